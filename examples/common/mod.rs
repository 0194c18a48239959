//! The command line of the examples that check a file.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use lr_runtime::Report;

/// Reads the file that the one argument names, or standard input for `-`, and gives its name and
/// contents to `check`. That returns the output, or a report of errors.
///
/// The exit status is 1 after errors, and 2 if there is no file to read.
pub fn check_file(check: impl FnOnce(&str, &[u8]) -> Result<String, String>) -> ExitCode {
    let outcome = read().map(|(name, bytes)| match bytes[..] {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
            Err(format!("{name}:1:1: error: the text is UTF-16: save it as UTF-8"))
        }
        _ => check(&name, &bytes),
    });
    let (status, written) = match outcome {
        Ok(Ok(result)) => (0, write!(io::stdout(), "{result}")),
        Ok(Err(report)) => (1, writeln!(io::stderr(), "{report}")),
        Err(misuse) => (2, writeln!(io::stderr(), "{misuse}")),
    };
    // A reader such as `head` may leave early.
    let is_lost = written.is_err_and(|error| error.kind() != io::ErrorKind::BrokenPipe);
    ExitCode::from(if is_lost { 2 } else { status })
}

fn read() -> Result<(String, Vec<u8>), String> {
    let mut arguments = env::args_os().skip(1).map(PathBuf::from);
    let (Some(path), None) = (arguments.next(), arguments.next()) else {
        return Err(format!("usage: {} FILE (or - for standard input)", env!("CARGO_CRATE_NAME")));
    };
    let mut bytes = Vec::new();
    let read = match path.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => fs::File::open(&path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|error| format!("error: cannot read {}: {error}", path.display()))?;
    Ok((path.display().to_string(), bytes))
}

/// The text of the file `name`, without the byte-order mark that Windows tools write.
#[allow(dead_code, reason = "Lua source is bytes")]
pub fn text<'f>(name: &str, file: &'f [u8]) -> Result<&'f str, String> {
    let file = file.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(file);
    str::from_utf8(file).map_err(|error| {
        let start = error.valid_up_to();
        Report::new(file, start..start + 1, "the text is not UTF-8").file(name).to_string()
    })
}
