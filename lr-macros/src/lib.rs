//! The `grammar!` macro.

#![forbid(unsafe_code)]
