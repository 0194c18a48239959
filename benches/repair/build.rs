//! Writes the Lua example's grammar without `%repair`, to compare the two on valid input.

use std::path::Path;
use std::{env, fs};

const GRAMMAR: &str = "../../examples/lua/grammar.rs";

fn main() {
    println!("cargo::rerun-if-changed={GRAMMAR}");
    let is_left_out = |line: &str| {
        ["//!", "%repair", "%placeholder"].iter().any(|start| line.trim_start().starts_with(start))
    };
    let grammar = fs::read_to_string(GRAMMAR).unwrap();
    let plain: Vec<_> = grammar.lines().filter(|line| !is_left_out(line)).collect();
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("plain.rs"), plain.join("\n")).unwrap();
}
