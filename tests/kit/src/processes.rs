//! Checks that take a process of their own.

use std::ffi::OsStr;
use std::process::Command;
use std::{env, thread};

/// Runs the calling test again in twenty processes, whose hash seeds and addresses differ.
///
/// # Panics
///
/// If it comes to another `output` in one of them.
pub fn assert_same_in_fresh_processes(output: &str) {
    const IS_CHILD: &str = "LR_PRINT_OUTPUT";
    if env::var_os(IS_CHILD).is_some() {
        return print!("{output}");
    }
    for _ in 0..20 {
        let mut child = Command::new(env::current_exe().unwrap());
        child.args([thread::current().name().unwrap(), "--exact", "--nocapture"]);
        let theirs = String::from_utf8(child.env(IS_CHILD, "1").output().unwrap().stdout).unwrap();
        assert!(theirs.contains(output), "ours:\n{output}\ntheirs:\n{theirs}");
    }
}

/// A command for `program`, which the system ends at 1 GiB of address space or a minute of CPU time.
/// Time on the clock would depend on what else the machine is doing.
pub fn capped(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -v 1048576 && ulimit -t 60 && exec "$0" "$@""#]).arg(program);
    command
}
