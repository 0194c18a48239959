//! The command line of the examples that check a file.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

/// Reads the file that the one argument names, or standard input for `-`, and gives its name and
/// contents to `check`. That returns what to print: a result, or a report of errors.
///
/// The exit status is 1 after errors, and 2 if there is no file to read.
pub fn check_file(check: impl FnOnce(&str, &[u8]) -> Result<String, String>) -> ExitCode {
    let (status, written) = match read().map(|(name, bytes)| check(&name, &bytes)) {
        Ok(Ok(result)) => (0, writeln!(io::stdout(), "{result}")),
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
