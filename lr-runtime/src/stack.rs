//! The parser's stack, and how actions reach into it.
//!
//! Every slot is initialised, and those above the top hold no value. So a token with no value is
//! shifted by writing a state alone, and whatever is left is dropped with the storage.

use core::mem;

use crate::generated::{Integer, Syntax, impossible};
use crate::span::{Span, SpanField};

/// One symbol on the stack.
pub struct Slot<G: Syntax, V> {
    /// The state *before* the symbol. The state after the top symbol is in a register, so a
    /// reduction that takes a symbol writes no state.
    pub(crate) state: G::State,
    /// What `state` was when the lookahead was read, if an empty rule has taken the slot since.
    pub(crate) shadow: G::State,
    pub(crate) span: G::Span,
    pub(crate) value: Option<V>,
}

impl<G: Syntax, V> Slot<G, V> {
    pub(crate) const UNUSED: Self =
        Self { state: G::State::ZERO, shadow: G::State::ZERO, span: G::Span::UNUSED, value: None };

    /// Stores into a slot that holds no value, without the test that an assignment would make.
    #[inline(always)]
    pub(crate) fn fill(&mut self, value: Option<V>) {
        debug_assert!(self.value.is_none());
        mem::forget(mem::replace(&mut self.value, value));
    }
}

/// Stands beside each value in the enum of all types. rustc tracks only the moves of what has a
/// destructor: once a value without one is taken out, it would still call that of the whole enum.
pub struct Tracked;

impl Drop for Tracked {
    #[inline(always)]
    fn drop(&mut self) {}
}

/// Where the slots live.
pub trait Storage<T> {
    /// A stack that has not been used.
    const NEW: Self;
    /// Every slot.
    fn slots(&self) -> &[T];
    /// Every slot.
    fn slots_mut(&mut self) -> &mut [T];
    /// Adds slots, unless the limit has been reached.
    fn grow(&mut self) -> bool;
}

impl<G: Syntax, V, const N: usize> Storage<Slot<G, V>> for [Slot<G, V>; N] {
    const NEW: Self = [Slot::UNUSED; N];

    #[inline(always)]
    fn slots(&self) -> &[Slot<G, V>] {
        self
    }

    #[inline(always)]
    fn slots_mut(&mut self) -> &mut [Slot<G, V>] {
        self
    }

    #[inline(always)]
    fn grow(&mut self) -> bool {
        false
    }
}

/// The slot that is `back` from the end: 1 is the top.
#[cfg_attr(not(debug_assertions), inline(always))]
fn slot<G: Syntax, V>(stack: &mut [Slot<G, V>], back: usize) -> &mut Slot<G, V> {
    // `get_mut` would leave a test for null behind.
    let index = stack.len().wrapping_sub(back);
    if index < stack.len() { &mut stack[index] } else { impossible::<G>() }
}

/// The slots of the symbols that `reduction` takes, or the one that an empty rule was given.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn handle<G: Syntax, V>(stack: &mut [Slot<G, V>], reduction: usize) -> &mut [Slot<G, V>] {
    let length = G::TABLES.lengths.at(reduction).max(usize::from(G::HAS_EMPTY_RULES));
    match stack.split_at_mut_checked(stack.len().wrapping_sub(length)) {
        Some((_, handle)) => handle,
        None => impossible::<G>(),
    }
}

/// Tells the optimiser the length of a [`handle`], so that each slot is at a constant offset.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn exactly<G: Syntax, V>(handle: &mut [Slot<G, V>], length: usize) -> &mut [Slot<G, V>] {
    // After a test for equality it would count from the end of the stack again.
    match handle.split_at_mut_checked(length) {
        Some((handle, _)) => handle,
        None => impossible::<G>(),
    }
}

/// Moves the value out of the slot that is `back` from the end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn take<G: Syntax, V>(stack: &mut [Slot<G, V>], back: usize) -> Option<V> {
    slot(stack, back).value.take()
}

/// Moves `value` into the empty slot that is `back` from the end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn put<G: Syntax, V>(stack: &mut [Slot<G, V>], back: usize, value: V) {
    slot(stack, back).fill(Some(value));
}

/// Stands for a value of the wrong type. It is not dropped, or every place that takes a value would
/// hold the code to drop any other.
#[inline(always)]
pub fn mismatch<G: Syntax, V>(value: Option<V>) -> ! {
    mem::forget(value);
    impossible::<G>()
}

/// The span of `count` slots, from the one that is `back` from the end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn span<G: Syntax, V>(stack: &[Slot<G, V>], back: usize, count: usize) -> Span {
    let first = stack.len().wrapping_sub(back);
    let after = stack.get(first.wrapping_sub(1)).map_or(0, |slot| slot.span.get().end);
    let slots = stack.get(first..first.wrapping_add(count)).unwrap_or(&[]);
    Span::joined(after, slots.iter().map(|slot| slot.span.get()))
}
