//! The shift-reduce driver behind `lr_macros::grammar!`.
//!
//! A crate that holds a grammar depends on this one, and rarely names it: a grammar's module has
//! its own names for [`Error`] and [`SyntaxError`].
//!
//! It is `no_std`, and has no dependencies and no recursion. Without the default feature `alloc`
//! it needs no allocator, and a grammar then needs `%stack`.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

// What lr-core and generated code use. It is no part of the stable interface.
#[doc(hidden)]
pub mod cells;
#[doc(hidden)]
pub mod forks;
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod glr;
#[doc(hidden)]
pub mod lexer;
#[doc(hidden)]
pub mod tables;

mod cursor;
mod driver;
mod edits;
mod error;
mod expected;
mod generated;
#[cfg_attr(not(feature = "alloc"), path = "no_heap.rs")]
mod heap;
mod hint;
mod item;
mod machine;
mod message;
mod position;
mod probe;
mod push;
mod recovery;
mod refusals;
#[cfg(feature = "alloc")]
mod repair;
mod report;
#[cfg(feature = "alloc")]
mod shortcuts;
mod source;
mod span;
mod stack;

pub use edits::{Edit, Repair};
pub use error::{Error, ErrorKind, SyntaxError};
pub use expected::Expected;
pub use item::TokenItem;
pub use lexer::{TokenKind, Tokens};
pub use recovery::Recovered;
pub use report::Report;

/// What only generated code calls. It is no part of the stable interface.
#[doc(hidden)]
pub mod __private {
    // The user's own `Ok` or `usize` may be in scope where generated code stands.
    pub use core::convert::Infallible;
    pub use core::marker::PhantomData;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u16, u32, usize};
    pub use core::result::Result::{self, Err, Ok};

    // A `%runtime` name that comes through a glob import could not be re-exported itself.
    pub use crate as runtime;
    pub use crate::cells::Cells;
    pub use crate::cursor::{Arm, Cursor, Goto, Signals, call, idle};
    pub use crate::forks::{Deterministic, Forked, Forks, Merging, copy_shared};
    pub use crate::generated::{
        Acted, Actions, Classify, Convert, Converted, ErrorValue, Made, Mend, Stack, Syntax,
        copy_param, impossible, infallible,
    };
    pub use crate::heap::{Edits, Generalised, Growing, Shortcuts, Vec, repair, repair_with};
    pub use crate::item::{Dropped, Kept};
    pub use crate::lexer::Lexer;
    pub use crate::machine::parse;
    pub use crate::push::{TextParser, TokenParser};
    pub use crate::recovery::{recover, recover_with};
    pub use crate::refusals::{HasAllocator, ValuesAreOwned};
    pub use crate::source::OwnTokens;
    pub use crate::span::Span;
    pub use crate::stack::{Slot, Tracked, exactly, handle, mismatch, put, span, take};
    pub use crate::tables::{Matrix, Tables};
}
