//! The traits that generated code implements.

use core::convert::Infallible;

use crate::cursor::{Cursor, Signals, Stop};
use crate::edits::EditStore;
use crate::error::SyntaxError;
use crate::forks::{Forking, Merging};
use crate::item::LexErrorPolicy;
use crate::probe::Memory;
use crate::span::{Span, SpanField};
use crate::stack::{Slot, Storage};
use crate::tables::Tables;

/// All that is constant about a grammar.
pub trait Syntax: Sized + 'static {
    /// The narrowest integer that holds a state.
    type State: Integer;
    /// [`Span`] if an action needs spans, and otherwise `()`.
    type Span: SpanField;
    /// The stack, for values of type `V`.
    type Storage<V>: Storage<Slot<Self, V>>;
    /// What recovery remembers between errors.
    type Memory: Memory;
    /// What an error keeps of its repair.
    type Edits: EditStore;
    /// What happens at a conflict that `%glr` keeps.
    type Forking: Forking<Self>;
    /// A bit for each token.
    type TokenBits: Array<u8>;
    /// Room for the most states that empty reductions can pile up before one token.
    type Scratch: Array<Self::State>;

    /// The parser's tables.
    const TABLES: &'static Tables<'static>;
    /// The most symbols that the stack holds.
    const MAX_DEPTH: usize;
    /// Whether the stack is in place, so that nothing may allocate or panic.
    const IS_FIXED: bool;
    /// Whether code size comes before speed.
    const IS_SMALL: bool;
    /// Whether some rule is empty.
    const HAS_EMPTY_RULES: bool;
    /// Whether some rule holds `error`.
    const HAS_ERROR_RULES: bool;
    /// Whether some action holds `$errok()` or `$error()`.
    const HAS_SIGNALS: bool;
    /// Each token's name.
    const NAMES: &'static [&'static str];
    /// A bit for each token whose name is its text, which messages quote.
    const LITERALS: Self::TokenBits;
}

/// A grammar's actions. The implementing type holds the `%param` values.
pub trait Actions: Sized {
    /// The grammar.
    type Syntax: Syntax;
    /// An enum of every type on the stack.
    type Value;
    /// The `%error` type.
    type Error;
    /// What an arm fails with.
    type Failure: Failure<Self::Error>;

    /// Makes the value of `reduction` from the top of `stack`, and leaves it in the slot of the
    /// first symbol with the others empty. An empty rule has been given a slot.
    fn act(
        &mut self,
        reduction: usize,
        stack: &mut Stack<Self>,
        signals: &mut Signals,
    ) -> Made<Self>;

    /// Does `reduction`. The `fast` layout overrides this, so that each length is a constant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce(&mut self, reduction: usize, cursor: &mut Cursor<'_, Self>) -> Acted<Self> {
        cursor.reduce_by_table(self, reduction)
    }

    /// The value of `error`, if an action takes it.
    const ERROR_VALUE: Option<ErrorValue<Self>> = None;

    /// What `%merge` does, if the grammar has any.
    const MERGING: Option<Merging<Self::Value>> = None;
}

/// An action's error with its span, or `Infallible` if no action can fail.
pub trait Failure<E> {
    /// Why the driver returns.
    fn stop(self) -> Stop<E>;
}

impl<E> Failure<E> for (E, Span) {
    #[inline(always)]
    fn stop(self) -> Stop<E> {
        Stop::Failed(self.0, self.1)
    }
}

impl<E> Failure<E> for Infallible {
    #[inline(always)]
    fn stop(self) -> Stop<E> {
        match self {}
    }
}

/// The used part of a parser's stack.
pub type Stack<A> = [Slot<<A as Actions>::Syntax, <A as Actions>::Value>];

/// The result of a reduction.
pub type Acted<A> = Result<(), Stop<<A as Actions>::Error>>;

/// The result of an arm. Where no action can fail it has no size, and so costs a call nothing.
pub type Made<A> = Result<(), <A as Actions>::Failure>;

/// The result of a conversion.
pub type Converted<A> = Result<Option<<A as Actions>::Value>, <A as Actions>::Error>;

/// Wraps a syntax error as a value for the stack.
pub type ErrorValue<A> = fn(SyntaxError<<A as Actions>::Syntax>) -> <A as Actions>::Value;

/// Turns a token of type `T` into its value: matched text, or one of the user's own tokens.
pub trait Convert<T>: Actions {
    /// Whether a token of this `kind` has a conversion, or a value that is used.
    fn converts(kind: usize) -> bool;

    /// Runs the conversion of the token of this `kind`.
    fn convert(&mut self, kind: usize, token: T, span: Span) -> Converted<Self>;
}

/// Tells the user's own tokens apart.
pub trait Classify<T>: Convert<T> {
    /// What becomes of the `E` in a `Result<T, E>`: `Dropped` or `Kept<E>`.
    type LexError: LexErrorPolicy<Self::Error>;

    /// The first token whose pattern matches, or [`Tables::invalid`].
    fn classify(&mut self, token: &T) -> usize;
}

/// What `%repair` may do.
pub trait Mend: Actions {
    /// The most nodes that one search visits.
    const MAX_NODES: usize;
    /// The tokens that have neither a value nor a placeholder.
    const BARE_TOKENS: &'static [u32];
    /// The tokens that have a placeholder.
    const PLACEHOLDERS: &'static [u32];

    /// The value of an inserted token of this `kind`.
    fn placeholder(&mut self, kind: usize) -> Converted<Self>;
}

/// An unsigned integer that stores a state.
pub trait Integer: Copy + Eq + Send + Sync + 'static {
    /// Zero.
    const ZERO: Self;
    /// Narrows a value that is known to fit.
    fn narrow(value: usize) -> Self;
    /// The value.
    fn widen(self) -> usize;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Integer for $integer {
            const ZERO: Self = 0;

            #[inline(always)]
            fn narrow(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn widen(self) -> usize {
                self as usize
            }
        }
    )*};
}

integers!(u8, u16, u32);

/// An array of a length that only the generated code knows.
pub trait Array<T>: AsRef<[T]> + AsMut<[T]> + Copy + Eq + Send + Sync + Unpin + 'static {
    /// All zeros.
    const ZEROS: Self;
}

impl<T: Integer + Unpin, const N: usize> Array<T> for [T; N] {
    const ZEROS: Self = [T::ZERO; N];
}

/// A `%param` that is no reference. The bound is what tells the user that it must be `Copy`.
#[inline(always)]
pub fn copy_param<T: Copy>(param: &T) -> T {
    *param
}

/// The value of an action in a grammar with no `%error`.
#[inline(always)]
pub fn infallible<T>(result: Result<T, Infallible>) -> T {
    let Ok(value) = result;
    value
}

/// Stands where safe Rust wants an arm for what correct tables rule out, such as a value of the
/// wrong type on the stack. A fixed stack promises that no panic is even linked, so there it halts.
#[cold]
#[inline(always)]
pub fn impossible<G: Syntax>() -> ! {
    if !G::IS_FIXED || cfg!(debug_assertions) {
        tables_are_wrong();
    }
    halt()
}

/// A call, because the optimiser merges equal calls and keeps every copy of a loop.
#[cold]
#[inline(never)]
fn halt() -> ! {
    loop {
        core::hint::spin_loop();
    }
}

#[cold]
#[inline(never)]
fn tables_are_wrong() -> ! {
    unreachable!("the parser's stack does not match its tables");
}
