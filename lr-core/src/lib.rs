//! Builds LR parse tables.

#![forbid(unsafe_code)]

// What lr-syntax, lr-macros and lr-cli share. It is no part of the stable interface.
#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod bits;
#[doc(hidden)]
pub mod cells;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod digraph;
#[doc(hidden)]
pub mod endless;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod grammar;
#[doc(hidden)]
pub mod ids;
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod lexer;
#[doc(hidden)]
pub mod ll1;
#[doc(hidden)]
pub mod lower;
#[doc(hidden)]
pub mod lr0;
#[doc(hidden)]
pub mod operator;
#[doc(hidden)]
pub mod pack;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod semantics;
#[doc(hidden)]
pub mod sets;
#[doc(hidden)]
pub mod spec;
#[doc(hidden)]
pub mod stack_bound;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod tree;

mod flow;
mod idle_precedence;
mod ielr;
mod interner;
mod lalr;
mod lr1;
mod stack_graph;

pub use spec::{Associativity, Method};
