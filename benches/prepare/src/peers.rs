//! A module for each generator, which writes a workload in its language.

pub mod bison;
pub mod lalrpop;
pub mod lemon;
pub mod lr;

use crate::actions::Task;

/// What every C parser starts with. `benches/parse/src/values.rs` is the same in Rust.
fn c_prelude(task: Task) -> String {
    let value = if task == Task::Tree { "Node *" } else { "uint64_t" };
    format!("{}typedef {value} Value;\n", include_str!("peers/values.h"))
}
