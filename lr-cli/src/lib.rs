//! The inside of the `lr` command, for its own tests and benchmarks. None of it is a stable interface.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod yacc;
