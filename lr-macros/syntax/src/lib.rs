//! Reads the `grammar!` language, for `lr-macros` and `lr-cli`.
//!
//! This crate is a part of those two. It has no stable interface of its own.

#![forbid(unsafe_code)]

extern crate proc_macro;

mod alternative;
mod attribute;
mod binding;
mod code;
mod cursor;
mod declaration;
mod directive;
mod fragment;
mod generics;
mod header;
mod lookahead;
mod reader;
mod rule;
mod rust;
mod symbol;
mod token;
mod token_declaration;

#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod parsed;

/// Reads what stands between the braces of `grammar! { ... }`. Mistakes are in the result's
/// `diagnostics`, beside all that could still be read.
#[doc(hidden)]
pub fn parse(tokens: proc_macro2::TokenStream) -> parsed::Parsed {
    reader::read(&token::convert(tokens))
}
