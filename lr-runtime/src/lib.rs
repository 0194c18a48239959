//! The shift-reduce driver behind `lr_macros::grammar!`.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

#[doc(hidden)]
pub mod cells;
#[doc(hidden)]
pub mod lexer;
