//! The moves of the parser: shift and reduce, on a borrowed stack.

use crate::generated::{Acted, Actions, Failure, Integer, Made, Stack, Syntax, impossible};
use crate::hint::seldom;
use crate::span::{Span, SpanField};
use crate::stack::{self, Slot};

/// Why the driver returned.
pub enum Stop<E> {
    /// The input is a sentence, and its value is in the first slot.
    Accepted,
    /// The lookahead cannot come next.
    Rejected,
    /// The source has no token for now.
    Starved,
    /// There is no free slot. Nothing was half done, so the driver can go on once there is one.
    Full,
    /// The action that made the top symbol called `$error()`.
    Raised,
    /// The lookahead is a rare one, which the fast loop leaves to the slow path.
    Deferred,
    /// An action or a conversion returned an error.
    Failed(E, Span),
}

/// What actions tell the parser.
#[derive(Clone, Copy)]
pub struct Signals {
    pub(crate) errok: bool,
    pub(crate) raised: bool,
}

impl Signals {
    /// `$errok()`: the next syntax error is listed, however soon it comes.
    pub fn errok(&mut self) {
        self.errok = true;
    }

    /// `$error()`: once the action returns, its text is a syntax error.
    pub fn error(&mut self) {
        self.raised = true;
    }
}

/// The stack as it was when the lookahead was read, from which the expected tokens follow.
///
/// Reductions only lower the stack, so its old states are still there. An empty rule may take a
/// slot again, and first saves the old states of the slots from there on in their shadows.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(crate) depth: usize,
    pub(crate) code: usize,
    /// The old states of the slots from here on are in their shadows.
    pub(crate) shadowed: usize,
}

impl Mark {
    #[inline(always)]
    pub(crate) const fn new(depth: usize, code: usize) -> Self {
        Self { depth, code, shadowed: depth }
    }
}

/// What the driver notes as it goes, and only errors read.
pub(crate) struct Notes {
    pub(crate) mark: Mark,
    pub(crate) signals: Signals,
    /// The tokens shifted since `error` was, up to 255. Kept only if there are `error` rules.
    pub(crate) shifts: u8,
    /// No slot below this has been pushed since the last error. Likewise.
    pub(crate) untouched: usize,
}

/// Where a reduction leads.
#[derive(Clone, Copy)]
pub enum Goto {
    /// To this code, from every state.
    Always(usize),
    /// Wherever this nonterminal's gotos say.
    Via(usize),
}

/// The code that makes the values of some reductions, given which member of that family this is.
/// See [`Actions::act`].
pub type Arm<A> = fn(&mut A, usize, &mut Stack<A>, &mut Signals) -> Made<A>;

/// The arm of a reduction whose value, if any, is already in place.
pub fn idle<A: Actions>(_: &mut A, _: usize, _: &mut Stack<A>, _: &mut Signals) -> Made<A> {
    Ok(())
}

/// Calls the one of `arms` that makes the value of `reduction`.
#[inline(always)]
pub fn call<A: Actions>(
    arms: &[Arm<A>],
    reduction: usize,
    member: usize,
    actions: &mut A,
    stack: &mut Stack<A>,
    signals: &mut Signals,
) -> Made<A> {
    arms.get(reduction).map_or(Ok(()), |arm| arm(actions, member, stack, signals))
}

/// The parser in motion. It is a local of the driver, so its fields live in registers.
pub struct Cursor<'m, A: Actions> {
    pub(crate) slots: &'m mut Stack<A>,
    pub(crate) depth: usize,
    pub(crate) code: usize,
    pub(crate) notes: &'m mut Notes,
}

// These are inlined only in optimised builds: elsewhere every copy would have its own locals, and
// a large grammar's frame would overflow the call stack.
impl<G: Syntax, A: Actions<Syntax = G>> Cursor<'_, A> {
    /// Whether there is a free slot.
    #[inline(always)]
    pub(crate) fn has_room(&self) -> bool {
        self.depth < self.slots.len()
    }

    /// Notes the stack as it is, before the reductions for a token or where the driver stops.
    #[inline(always)]
    pub(crate) fn mark(&mut self) {
        self.notes.mark = Mark::new(self.depth, self.code);
    }

    /// Spares empty rules the care of a mark that nothing will read.
    #[inline(always)]
    pub(crate) fn unmark(&mut self) {
        if G::HAS_EMPTY_RULES {
            self.notes.mark.shadowed = 0;
        }
    }

    /// Pushes a symbol into the free slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push(&mut self, span: Span, value: Option<A::Value>) {
        let Some(slot) = self.slots.get_mut(self.depth) else { impossible::<G>() };
        slot.state = G::State::narrow(self.code);
        slot.span = G::Span::keep(span);
        // Whether a token has a value is hard to predict, and a few words are quick to store.
        let is_light = !G::IS_SMALL && size_of::<Option<A::Value>>() <= size_of::<[usize; 4]>();
        if is_light || value.is_some() {
            slot.fill(value);
        }
        if G::HAS_ERROR_RULES && !G::IS_FIXED {
            self.notes.untouched = self.notes.untouched.min(self.depth);
        }
        self.depth = self.depth.wrapping_add(1);
    }

    /// Reduces `length` symbols, with this `member` of `arm` to make the value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce(
        &mut self,
        actions: &mut A,
        member: usize,
        length: usize,
        goto: Goto,
        arm: Arm<A>,
    ) -> Acted<A> {
        self.reduce_with(
            length,
            goto,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |stack, signals| arm(actions, member, stack, signals),
        )
    }

    /// Reduces `length` symbols whose value, if any, is already in place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn keep(&mut self, length: usize, goto: Goto) -> Acted<A> {
        self.reduce_with(length, goto, |_, _| Ok(()))
    }

    /// Stops for the number past the reductions that accepts or rejects.
    #[inline(always)]
    pub fn stop(&self, reduction: usize) -> Acted<A> {
        seldom();
        Err(if reduction == G::TABLES.accept() { Stop::Accepted } else { Stop::Rejected })
    }

    /// Does `reduction`, with its length and its gotos from the tables.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn reduce_by_table(&mut self, actions: &mut A, reduction: usize) -> Acted<A> {
        let Some(length) = G::TABLES.lengths.get(reduction) else { return self.stop(reduction) };
        let goto = Goto::Via(G::TABLES.nonterminals.at(reduction));
        self.reduce_with(
            length,
            goto,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |stack, signals| actions.act(reduction, stack, signals),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce_with(
        &mut self,
        mut length: usize,
        goto: Goto,
        act: impl FnOnce(&mut Stack<A>, &mut Signals) -> Made<A>,
    ) -> Acted<A> {
        if G::HAS_EMPTY_RULES && length == 0 {
            self.push_empty()?;
            length = 1;
        }
        let Some(stack) = self.slots.get_mut(..self.depth) else { impossible::<G>() };
        let first = stack.len().wrapping_sub(length);
        let Some(uncovered) = stack.get(first).map(|slot| slot.state.widen()) else {
            impossible::<G>()
        };
        // The goto comes first: the next step waits for it, and not for the value.
        self.code = match goto {
            Goto::Always(code) => code,
            Goto::Via(nonterminal) => G::TABLES.gotos.get(nonterminal, uncovered),
        };
        if let Err(failure) = act(stack, &mut self.notes.signals) {
            seldom();
            return Err(failure.stop());
        }
        if G::Span::IS_KEPT && length > 1 {
            let span = G::Span::keep(stack::span(stack, length, length));
            if let Some(slot) = stack.get_mut(first) {
                slot.span = span;
            }
        }
        self.depth = first.wrapping_add(1);
        if G::HAS_SIGNALS && self.notes.signals.raised {
            self.notes.signals.raised = false;
            return Err(Stop::Raised);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_empty(&mut self) -> Acted<A> {
        if !self.has_room() {
            return Err(Stop::Full);
        }
        let mark = &mut self.notes.mark;
        while self.depth < mark.shadowed {
            mark.shadowed -= 1;
            if let Some(Slot { state, shadow, .. }) = self.slots.get_mut(mark.shadowed) {
                *shadow = *state;
            }
        }
        let below = self.slots.get(self.depth.wrapping_sub(1));
        self.push(Span::nothing_at(below.map_or(0, |slot| slot.span.get().end)), None);
        Ok(())
    }
}
