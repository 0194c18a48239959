//! Runs a program with little memory and time, to see that a limit acts before either is gone.

use std::ffi::OsStr;
use std::process::Command;

/// A command for `program`, which the system ends at 1 GiB of address space or a minute of CPU time.
/// Time on the clock would depend on what else the machine is doing.
pub fn capped(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -v 1048576 && ulimit -t 60 && exec "$0" "$@""#]).arg(program);
    command
}
