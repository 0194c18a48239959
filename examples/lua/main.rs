//! Parses a Lua 5.4 file and says what it holds: `cargo run --release --example lua -- FILE`.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod tree;

use std::process::ExitCode;

use grammar::{lua, without_preamble};
use tree::Tree;

fn main() -> ExitCode {
    common::check_file(|name, file| {
        let (source, mut tree) = (without_preamble(file), Tree::default());
        match lua::chunk::parse(source, &mut tree) {
            Ok(_) => Ok(format!("valid Lua: {}\n", tree.summary())),
            Err(error) => Err(error.report(source).file(name).to_string()),
        }
    })
}
