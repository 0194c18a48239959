//! The `lr` command.

#![forbid(unsafe_code)]

fn main() {}
