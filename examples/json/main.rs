//! Parses a JSON file and says what it holds: `cargo run --release --example json -- FILE`.
//!
//! The exit status is 1 for bad JSON, and 2 if there is no file to read. `-` is standard input.

mod grammar;

use std::io::{self, Read};
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use grammar::{Json, json};

fn main() -> ExitCode {
    let mut arguments = env::args_os().skip(1).map(PathBuf::from);
    let (Some(path), None) = (arguments.next(), arguments.next()) else {
        eprintln!("usage: json FILE");
        return ExitCode::from(2);
    };
    let mut bytes = Vec::new();
    let read = match path.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => fs::File::open(&path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    if let Err(error) = read {
        eprintln!("error: cannot read {}: {error}", path.display());
        return ExitCode::from(2);
    }
    match summarise(&bytes) {
        Ok(summary) => {
            println!("{summary}");
            ExitCode::SUCCESS
        }
        Err(((line, column), message)) => {
            eprintln!("{}:{line}:{column}: error: {message}", path.display());
            ExitCode::FAILURE
        }
    }
}

/// What the file holds, or the line and column of its first error and what that is.
fn summarise(bytes: &[u8]) -> Result<String, ((usize, usize), String)> {
    // Windows tools write a byte-order mark, which the RFC lets a parser ignore.
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let text = str::from_utf8(bytes).map_err(|error| {
        let before = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        ((before.matches('\n').count() + 1, column), "the text is not UTF-8".to_owned())
    })?;
    let root = json::value::parse(text)
        .map_err(|error| (error.line_column(text), error.message().to_string()))?;

    let (mut count, mut deepest, mut waiting) = (0_usize, 0, vec![(&root, 1)]);
    while let Some((value, depth)) = waiting.pop() {
        (count, deepest) = (count + 1, deepest.max(depth));
        match value {
            Json::Array(items) => waiting.extend(items.iter().map(|item| (item, depth + 1))),
            Json::Object(members) => {
                waiting.extend(members.iter().map(|(_, item)| (item, depth + 1)))
            }
            _ => {}
        }
    }
    Ok(format!("valid JSON: values {count}, depth {deepest}"))
}
