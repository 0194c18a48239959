//! The `lr` command.

#![forbid(unsafe_code)]

fn main() -> std::process::ExitCode {
    lr_cli::run(&std::env::args_os().collect::<Vec<_>>())
}
