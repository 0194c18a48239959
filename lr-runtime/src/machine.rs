//! A parser at rest: its stack and its place in the tables.

use crate::cursor::{Cursor, Mark, Notes, Signals, Stop};
use crate::driver;
use crate::error::{Cause, Error, SyntaxError};
use crate::expected::TokenSet;
use crate::forks::{Forking, Split, SplitOf};
use crate::generated::{Acted, Actions, Syntax, impossible};
use crate::probe::View;
use crate::source::{Lookahead, Source};
use crate::span::{Span, SpanField};
use crate::stack::{Slot, Storage};

/// The error type of the grammar of `A`.
pub type ErrorOf<A> = Error<<A as Actions>::Syntax, <A as Actions>::Error>;

/// The value of the entry point, if it has one, or why there is none.
pub type Parsed<A> = Result<Option<<A as Actions>::Value>, ErrorOf<A>>;

/// Parses all of `source` from the code `start`, and stops at the first error.
#[inline]
pub fn parse<A: Actions, S: Source<A>>(start: usize, mut source: S, mut actions: A) -> Parsed<A> {
    let mut machine = Machine::<A::Syntax, A::Value>::new(start);
    machine.storage.grow();
    machine.advance(&mut None, &mut source, &mut actions)?;
    Ok(machine.take_result())
}

/// A stack of values of type `V`, and a place in the tables of `G`.
pub struct Machine<G: Syntax, V> {
    pub(crate) storage: G::Storage<V>,
    pub(crate) depth: usize,
    pub(crate) code: usize,
    pub(crate) notes: Notes,
    pub(crate) split: SplitOf<G, V>,
}

impl Notes {
    const fn new(start: usize) -> Self {
        let signals = Signals { errok: false, raised: false };
        Self { mark: Mark::new(0, start), signals, shifts: u8::MAX, untouched: 0 }
    }
}

impl<G: Syntax, V> Machine<G, V> {
    #[inline(always)]
    pub(crate) const fn new(start: usize) -> Self {
        Self {
            storage: G::Storage::NEW,
            depth: 0,
            code: start,
            notes: Notes::new(start),
            split: Split::NEW,
        }
    }

    /// Drops every value and starts again, with the same storage.
    pub(crate) fn reset(&mut self, start: usize) {
        // An action that failed or panicked may have left values anywhere, but a slot is never used
        // before the one below it has been.
        for slot in self.storage.slots_mut().iter_mut().take(self.depth) {
            *slot = Slot::UNUSED;
        }
        (self.depth, self.code, self.notes) = (0, start, Notes::new(start));
        self.split = Split::NEW;
    }

    /// The stack as it was when the lookahead was read, or as it is if none has been.
    pub(crate) fn view(&self) -> View<'_, G, V> {
        View::new(self.storage.slots(), &self.notes.mark).with(G::Forking::see(&self.split))
    }

    /// The value of an accepted input.
    pub(crate) fn take_result(&mut self) -> Option<V> {
        self.storage.slots_mut().first_mut().and_then(|slot| slot.value.take())
    }

    /// Lends the stack to `moves`.
    #[inline(always)]
    pub(crate) fn with_cursor<A: Actions<Syntax = G, Value = V>, T>(
        &mut self,
        moves: impl FnOnce(&mut Cursor<'_, A>) -> T,
    ) -> T {
        let slots = self.storage.slots_mut();
        // If an action panics, the true depth is lost, and `reset` must clear every slot.
        let depth = core::mem::replace(&mut self.depth, slots.len());
        let mut cursor = Cursor { slots, depth, code: self.code, notes: &mut self.notes };
        let result = moves(&mut cursor);
        (self.depth, self.code) = (cursor.depth, cursor.code);
        result
    }

    /// Parses until something needs a decision.
    #[inline(always)]
    pub(crate) fn drive<A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &mut self,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Stop<A::Error> {
        G::Forking::drive(self, pending, source, actions)
    }

    /// Runs the driver, and grows the stack for it up to the limit.
    #[inline(always)]
    pub(crate) fn drive_one_stack<A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &mut self,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Stop<A::Error> {
        loop {
            let resumed =
                if pending.is_some() { self.resume(pending, source, actions) } else { Ok(()) };
            match resumed.err().unwrap_or_else(|| self.run(pending, source, actions)) {
                Stop::Full if self.storage.grow() => {}
                Stop::Deferred if !G::IS_SMALL => {}
                stop => return stop,
            }
        }
    }

    /// Shifts the token that was left pending.
    #[inline(never)]
    fn resume<A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &mut self,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Acted<A> {
        let Some(lookahead) = pending.take() else { return Ok(()) };
        self.with_cursor(|cursor| {
            driver::shift::<false, G, A, S>(lookahead, cursor, pending, source, actions)
        })
    }

    /// The one copy of the driver for this source, which all entry points share.
    fn run<A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &mut self,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Stop<A::Error> {
        // Out of line, a closure would keep the cursor in memory.
        if const { G::IS_SMALL } {
            let Err(stop) = self.with_cursor(
                #[inline(always)]
                |cursor| driver::run_small(cursor, pending, source, actions),
            );
            return stop;
        }
        let mut detached = source.detach();
        let Err(stop) = self.with_cursor(
            #[inline(always)]
            |cursor| {
                driver::run_fast(cursor, pending, detached.as_mut().unwrap_or(source), actions)
            },
        );
        if let Some(detached) = detached {
            *source = detached;
        }
        stop
    }

    /// Parses until the source is used up, without recovery.
    #[inline(always)]
    pub(crate) fn advance<A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &mut self,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Result<(), ErrorOf<A>> {
        match self.drive(pending, source, actions) {
            Stop::Accepted | Stop::Starved => Ok(()),
            stop => Err(self.error(stop, pending, source, View::expected)),
        }
    }

    /// The error that `stop` stands for. `expected` is asked only for a syntax error.
    #[cold]
    pub(crate) fn error<'m, A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &'m self,
        stop: Stop<A::Error>,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        expected: impl FnOnce(&View<'m, G, V>) -> TokenSet<G>,
    ) -> ErrorOf<A> {
        if let Some((cause, span)) = G::Forking::fault(&self.split) {
            return SyntaxError::new(cause, span).into();
        }
        let (cause, span, user) = match (stop, pending) {
            (Stop::Rejected, Some(Lookahead { kind, span, token })) => {
                let (cause, user) = match *kind {
                    kind if kind < G::TABLES.end => (Cause::Unexpected(kind as u32), None),
                    kind if kind == G::TABLES.end => (Cause::End, None),
                    _ => source.fault(token),
                };
                if !matches!(cause, Cause::Lexer(_)) {
                    let expected = expected(&self.view());
                    let syntax = SyntaxError { expected, ..SyntaxError::new(cause, *span) };
                    return Error { syntax, user };
                }
                (cause, *span, user)
            }
            (Stop::Failed(error, span), _) => (Cause::User, span, Some(error)),
            (Stop::Full, Some(lookahead)) => (Cause::Depth, lookahead.span, None),
            (Stop::Full, None) => (Cause::Depth, Span::nothing_at(source.position()), None),
            (Stop::Raised, _) if G::HAS_SIGNALS => (Cause::Raised, self.top_span(), None),
            _ => impossible::<G>(),
        };
        Error { syntax: SyntaxError::new(cause, span), user }
    }

    /// The span of the top symbol, or the empty one at the start.
    pub(crate) fn top_span(&self) -> Span {
        let top = self.storage.slots().get(self.depth.wrapping_sub(1));
        top.map_or(Span::nothing_at(0), |slot| slot.span.get())
    }
}
