//! Fills in a template from the environment, with a lexer of four modes:
//! `echo 'Hello, ${ WHO or "dear ${ USER | upper }" }!' | cargo run --example template -- -`.

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::env;
use std::process::ExitCode;

use grammar::template;

fn main() -> ExitCode {
    let variables = env::vars_os()
        .map(|(name, value)| (name.to_string_lossy().into(), value.to_string_lossy().into()))
        .collect();
    common::check_file(|name, file| {
        let text = common::text(name, file)?;
        template::document::parse(text, &variables)
            .map_err(|error| error.report(text).file(name).to_string())
    })
}
