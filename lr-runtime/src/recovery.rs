//! yacc's error recovery: pop to a state that shifts `error`, drop tokens until one fits, and stay
//! quiet until three have been shifted.
//!
//! Each round shifts a token, drops one, or is one of the few retries that [`Retries`] allows.

use core::mem;

use crate::cursor::{Mark, Stop};
use crate::error::{Cause, Error, SyntaxError};
use crate::expected::TokenSet;
use crate::forks::Forking;
use crate::generated::{Actions, Integer, Syntax};
use crate::heap::Vec;
use crate::lexer::Limit;
use crate::machine::{ErrorOf, Machine};
use crate::probe::Memory;
use crate::source::{Lookahead, Source};
use crate::span::{Span, SpanField};
use crate::stack::Storage;
use crate::tables::Step;

/// The tokens that must be shifted after an error before the next is listed.
const QUIET_SHIFTS: u8 = 3;

/// The most errors that `recover` lists. The last of so many says that the parse ended there.
const MAX_ERRORS: usize = 10_000;

/// What `recover` made of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovered<T, E> {
    /// The value, if the parser reached the end.
    pub value: Option<T>,
    /// The errors, in order. It is empty only if `parse` would succeed.
    pub errors: Vec<E>,
}

/// Parses all of `source` from the code `start`, and lists the errors.
pub fn recover<A: Actions, S: Source<A>, T>(
    start: usize,
    source: S,
    actions: A,
    result: impl FnOnce(Option<A::Value>) -> T,
) -> Recovered<T, ErrorOf<A>> {
    listing::<A, T>(|report| recover_while(start, source, actions, report).map(result))
}

/// Runs `parse`, and lists the errors that it reports.
pub(crate) fn listing<A: Actions, T>(
    parse: impl FnOnce(OnError<'_, A>) -> Option<T>,
) -> Recovered<T, ErrorOf<A>> {
    let (mut errors, mut count) = (Vec::new(), 0);
    let value = parse(&mut |error: ErrorOf<A>| {
        count += 1;
        let has_room = count < MAX_ERRORS;
        let cause = Cause::TooManyErrors;
        errors.push(if has_room {
            error
        } else {
            SyntaxError::new(cause, error.syntax.span).into()
        });
        has_room
    });
    Recovered { value, errors }
}

/// Parses all of `source` from the code `start`, and hands each error to `on_error`.
pub fn recover_with<A: Actions, S: Source<A>>(
    start: usize,
    source: S,
    actions: A,
    on_error: impl FnMut(ErrorOf<A>),
) -> Option<Option<A::Value>> {
    recover_while(start, source, actions, &mut never_stopping(on_error))
}

/// Adapts the user's callback to an [`OnError`] that always goes on.
pub(crate) fn never_stopping<E>(mut on_error: impl FnMut(E)) -> impl FnMut(E) -> bool {
    move |error| {
        on_error(error);
        true
    }
}

/// Takes an error, and tells whether to go on. It is `dyn` so that callbacks share one recovery.
pub(crate) type OnError<'r, A> = &'r mut dyn FnMut(ErrorOf<A>) -> bool;

fn recover_while<A: Actions, S: Source<A>>(
    start: usize,
    mut source: S,
    mut actions: A,
    report: OnError<'_, A>,
) -> Option<Option<A::Value>> {
    let (mut machine, mut recovery) = (Machine::new(start), Recovery::NEW);
    let is_alive = recovery.advance(&mut machine, &mut source, &mut actions, report);
    is_alive.then(|| machine.take_result())
}

/// What recovery carries from one error to the next.
pub(crate) struct Recovery<G: Syntax> {
    /// The latest error: the value of `error`, or the reason why the parse ended.
    pub(crate) latest: Option<SyntaxError<G>>,
    retries: Retries,
    /// Whether a token was dropped at the last error, so that the next error is at another.
    has_dropped: bool,
    memory: G::Memory,
}

impl<G: Syntax> Recovery<G> {
    pub(crate) const NEW: Self =
        Self { latest: None, retries: Retries::NEW, has_dropped: false, memory: G::Memory::NEW };

    pub(crate) fn reset(&mut self) {
        // The rest is written at each error before it is read, or forgotten then.
        self.latest = None;
    }

    /// Parses until the source is used up. Tells whether the parse is still alive.
    pub(crate) fn advance<A: Actions<Syntax = G>, S: Source<A>>(
        &mut self,
        machine: &mut Machine<G, A::Value>,
        source: &mut S,
        actions: &mut A,
        report: OnError<'_, A>,
    ) -> bool {
        let mut pending = None;
        loop {
            let stop = machine.drive(&mut pending, source, actions);
            let stop = G::Forking::keep_one_stack(stop, machine, actions);
            if matches!(stop, Stop::Accepted | Stop::Starved) {
                return true;
            }
            if !self.resume(stop, machine, &mut pending, source, report) {
                return false;
            }
        }
    }

    /// Reports the error that `stop` stands for, and shifts `error`. Tells whether that worked.
    pub(crate) fn resume<A: Actions<Syntax = G>, S: Source<A>>(
        &mut self,
        stop: Stop<A::Error>,
        machine: &mut Machine<G, A::Value>,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        report: OnError<'_, A>,
    ) -> bool {
        let is_raised = G::HAS_SIGNALS && matches!(stop, Stop::Raised);
        let errok = G::HAS_SIGNALS && mem::take(&mut machine.notes.signals.errok);
        let shifts = machine.notes.shifts;
        let landing = if G::HAS_ERROR_RULES { find_landing(machine, is_raised) } else { None };
        if G::HAS_SIGNALS && (shifts > 0 || self.has_dropped) {
            self.retries = Retries::NEW;
        }
        let may_retry = G::HAS_SIGNALS && landing.is_none_or(|at| self.retries.allow(at));
        let keeps_token = (errok || is_raised) && may_retry;
        let is_listed = shifts >= QUIET_SHIFTS || errok && may_retry;
        let is_value = shifts > 0 && A::ERROR_VALUE.is_some();

        self.memory.forget_from(mem::replace(&mut machine.notes.untouched, usize::MAX));
        let error = machine.error(stop, pending, source, |view| {
            if is_listed || is_value { self.memory.expected(view) } else { TokenSet::EMPTY }
        });
        // The view had these slots from their shadows: what was learnt is not of today's stack.
        self.memory.forget_from(machine.notes.mark.shadowed);

        let is_fatal = is_fatal(error.syntax.cause) || G::Forking::fault(&machine.split).is_some();
        if is_listed || is_value || is_fatal {
            self.latest = Some(error.syntax.clone());
        }
        let span = error.syntax.span;
        let may_go_on = if is_listed || is_fatal { report(error) } else { true };
        let Some(Landing { depth, target, .. }) = landing.filter(|_| may_go_on && !is_fatal) else {
            return false;
        };

        let mut skipped = pop_to(machine, depth);
        self.has_dropped = shifts == 0 && !keeps_token;
        if self.has_dropped {
            match pending.take() {
                Some(Lookahead { kind, span, .. }) if kind != G::TABLES.end => {
                    skipped = skipped.then(span);
                }
                _ => return false,
            }
        }
        let has_room = self.shift_error::<A>(machine, skipped, target);
        if !has_room {
            let error = SyntaxError::new(Cause::Depth, span);
            self.latest = Some(error.clone());
            report(Error::from(error));
        }
        has_room
    }

    /// Pushes `error` and moves to `target`, if there is room.
    fn shift_error<A: Actions<Syntax = G>>(
        &self,
        machine: &mut Machine<G, A::Value>,
        span: Span,
        target: usize,
    ) -> bool {
        if machine.depth == machine.storage.slots().len() && !machine.storage.grow() {
            return false;
        }
        let value = A::ERROR_VALUE.and_then(|wrap| self.latest.clone().map(wrap));
        machine.with_cursor::<A, ()>(|cursor| cursor.push(span, value));
        machine.code = target;
        machine.notes.mark = Mark::new(machine.depth, target);
        machine.notes.shifts = 0;
        true
    }
}

/// Whether nothing recovers from an error of this cause.
pub(crate) fn is_fatal(cause: Cause) -> bool {
    matches!(cause, Cause::User | Cause::Depth | Cause::Lexer(Limit::Rescan | Limit::ModeDepth))
}

/// A state on the stack that can shift `error`.
#[derive(Clone, Copy)]
struct Landing {
    depth: usize,
    state: usize,
    /// The code that `error` leads to.
    target: usize,
}

/// The landings so far at one token. yacc keeps the token after `yyerrok` and `YYERROR`, and then
/// loops for ever if it comes round to the same state.
struct Retries {
    lowest: usize,
    last_state: usize,
    /// How many were no lower than an earlier one.
    sideways: u8,
}

impl Retries {
    const NEW: Self = Self { lowest: usize::MAX, last_state: 0, sideways: 0 };

    /// The most that may be sideways, which ends a loop through several states.
    const MOST_SIDEWAYS: u8 = 8;

    /// Notes `landing`, and tells whether it may get further than those before.
    fn allow(&mut self, Landing { depth, state, .. }: Landing) -> bool {
        let is_other_state = mem::replace(&mut self.last_state, state) != state;
        if depth < self.lowest {
            self.lowest = depth;
            return true;
        }
        self.sideways = self.sideways.saturating_add(1);
        is_other_state && self.sideways <= Self::MOST_SIDEWAYS
    }
}

/// The highest landing. With `drops_top`, the top symbol must go.
fn find_landing<G: Syntax, V>(machine: &Machine<G, V>, drops_top: bool) -> Option<Landing> {
    let (mut depth, mut code, mut may_land) = (machine.depth, machine.code, !drops_top);
    loop {
        if may_land && let Step::Shift(target) = G::TABLES.step(code, G::TABLES.error()) {
            return Some(Landing { depth, state: code, target });
        }
        depth = depth.checked_sub(1)?;
        (code, may_land) = (machine.storage.slots().get(depth)?.state.widen(), true);
    }
}

/// Drops the symbols from `depth` on, the top one first, and returns their span.
fn pop_to<G: Syntax, V>(machine: &mut Machine<G, V>, depth: usize) -> Span {
    let mut popped = Span::nothing_at(machine.top_span().end);
    while machine.depth > depth {
        machine.depth -= 1;
        if let Some(slot) = machine.storage.slots_mut().get_mut(machine.depth) {
            machine.code = slot.state.widen();
            popped = slot.span.get().then(popped);
            slot.value = None;
        }
    }
    popped
}
