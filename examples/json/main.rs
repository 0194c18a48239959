//! Parses a JSON file and says what it holds: `cargo run --release --example json -- FILE`.
//!
//! The exit status is 1 for bad JSON, and 2 if there is no file to read. `-` is standard input.

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use grammar::{Json, json};

fn main() -> ExitCode {
    common::check_file(|name, file| {
        let text = common::text(name, file)?;
        match json::value::parse(text) {
            Ok(root) => Ok(summary(&root)),
            Err(error) => Err(error.report(text).file(name).to_string()),
        }
    })
}

fn summary(root: &Json) -> String {
    let (mut count, mut deepest, mut waiting) = (0_usize, 0, vec![(root, 1)]);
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
    format!("valid JSON: values {count}, depth {deepest}\n")
}
