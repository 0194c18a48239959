//! Reads the `grammar!` language, for `lr-macros` and `lr-cli`.
//!
//! This crate is a part of those two. It has no stable interface of its own.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod parsed;
