//! The shift-reduce loop, laid out once for speed and once for size. Every way of parsing runs it.

use core::convert::Infallible;
use core::mem;

use crate::cursor::{Cursor, Mark, Stop};
use crate::generated::{Acted, Actions, Syntax};
use crate::hint::seldom;
use crate::probe::View;
use crate::source::{Lookahead, Source};

/// How many slots down the driver probes. Any further is left to a probe that has shortcuts.
const QUICK_PROBE: usize = 32;

/// Where a token waits that was read and not shifted.
type Pending<T> = Option<Lookahead<T>>;

/// Parses until something needs a decision. A token that was read and not shifted is left in
/// `pending`, which must be empty at first.
///
/// Shifts that follow each other have a loop of their own. As one of three inner loops it gets its
/// share of the registers, which as the outer one it would leave to the actions.
#[inline(always)]
pub(crate) fn run_fast<G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    cursor: &mut Cursor<'_, A>,
    pending: &mut Pending<S::Token>,
    source: &mut S,
    actions: &mut A,
) -> Result<Infallible, Stop<A::Error>> {
    let tables = G::TABLES;
    'between_tokens: loop {
        cursor.unmark();
        while cursor.code >= tables.reading {
            if let Err(stop) = actions.reduce(cursor.code - tables.reading, cursor) {
                cursor.mark();
                return Err(stop);
            }
        }
        let (lookahead, kind, mut action) = loop {
            source.note_depth(cursor.depth);
            let Some(lookahead) = source.next(actions) else {
                cursor.mark();
                return Err(Stop::Starved);
            };
            if S::is_rare(&lookahead.token) {
                cursor.mark();
                return leave(lookahead, pending, Stop::Deferred);
            }
            let here = Mark::new(cursor.depth, cursor.code);
            let kind = View::new(cursor.slots, &here).read_as(lookahead.kind);
            let action = tables.actions.get(cursor.code, kind);
            if action >= tables.codes() {
                break (lookahead, kind, action);
            }
            if !cursor.has_room() {
                cursor.mark();
                return leave(lookahead, pending, Stop::Full);
            }
            take(lookahead, kind, action, cursor, source, actions)?;
            if action >= tables.reading {
                continue 'between_tokens;
            }
        };
        // Most tokens are shifted at once, and need no mark.
        cursor.mark();
        if S::IS_PROBED && !is_sure(cursor, kind) {
            return leave(lookahead, pending, Stop::Starved);
        }
        while action >= tables.codes() {
            if let Err(stop) = actions.reduce(action - tables.codes(), cursor) {
                return leave(lookahead, pending, stop);
            }
            action = tables.action(cursor.code, kind);
        }
        if !cursor.has_room() {
            return leave(lookahead, pending, Stop::Full);
        }
        take(lookahead, kind, action, cursor, source, actions)?;
    }
}

/// As [`run_fast`], with one copy of each step.
#[inline(always)]
pub(crate) fn run_small<G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    cursor: &mut Cursor<'_, A>,
    pending: &mut Pending<S::Token>,
    source: &mut S,
    actions: &mut A,
) -> Result<Infallible, Stop<A::Error>> {
    loop {
        while cursor.code >= G::TABLES.reading {
            reduce(cursor.code - G::TABLES.reading, cursor, actions)?;
        }
        cursor.mark();
        source.note_depth(cursor.depth);
        let next =
            if G::IS_FIXED { next_out_of_line(source, actions) } else { source.next(actions) };
        shift::<true, G, A, S>(next.ok_or(Stop::Starved)?, cursor, pending, source, actions)?;
    }
}

/// Does the reductions that `lookahead` calls for and shifts it, or else leaves it in `pending`. The
/// mark is where it was read. It `IS_NEW` unless it has been pending before.
///
/// A token that was pending goes through a copy of its own, since a second way into the loop would
/// hide from the optimiser where each token came from.
#[inline(always)]
pub(crate) fn shift<const IS_NEW: bool, G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    lookahead: Lookahead<S::Token>,
    cursor: &mut Cursor<'_, A>,
    pending: &mut Pending<S::Token>,
    source: &mut S,
    actions: &mut A,
) -> Acted<A> {
    let kind = View::new(cursor.slots, &cursor.notes.mark).read_as(lookahead.kind);
    match reduce_for(kind, IS_NEW && S::IS_PROBED, cursor, actions) {
        Ok(target) => take(lookahead, kind, target, cursor, source, actions),
        Err(stop) => leave(lookahead, pending, stop),
    }
}

/// Does the reductions that `token` calls for, and returns the code that its shift leads to.
#[inline(always)]
fn reduce_for<G: Syntax, A: Actions<Syntax = G>>(
    token: usize,
    is_probed: bool,
    cursor: &mut Cursor<'_, A>,
    actions: &mut A,
) -> Result<usize, Stop<A::Error>> {
    let tables = G::TABLES;
    if is_probed && tables.action(cursor.code, token) >= tables.codes() && !is_sure(cursor, token) {
        return Err(Stop::Starved);
    }
    loop {
        let action = tables.action(cursor.code, token);
        match action.checked_sub(tables.codes()) {
            Some(reduction) => reduce(reduction, cursor, actions)?,
            None if cursor.has_room() => return Ok(action),
            None => return Err(Stop::Full),
        }
    }
}

/// Pushes `lookahead` into the free slot as a token of this `kind`, and moves to `target`.
#[inline(always)]
fn take<G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    lookahead: Lookahead<S::Token>,
    kind: usize,
    target: usize,
    cursor: &mut Cursor<'_, A>,
    source: &mut S,
    actions: &mut A,
) -> Acted<A> {
    let span = lookahead.span;
    let value = source.value(actions, kind, lookahead);
    cursor.push(span, value.map_err(|error| Stop::Failed(error, span))?);
    cursor.code = target;
    // The end can be shifted again and again, so it is no sign that recovery gets anywhere.
    if G::HAS_ERROR_RULES && kind != G::TABLES.end {
        cursor.notes.shifts = cursor.notes.shifts.saturating_add(1);
    }
    Ok(())
}

/// Leaves `lookahead` pending, and stops.
#[inline(always)]
fn leave<T, R, E>(
    lookahead: Lookahead<T>,
    pending: &mut Pending<T>,
    stop: Stop<E>,
) -> Result<R, Stop<E>> {
    seldom();
    // It is empty, and an assignment would test that.
    mem::forget(pending.replace(lookahead));
    Err(stop)
}

/// Whether a short probe shows that `token`, which has just been read, will be taken.
#[inline(always)]
fn is_sure<A: Actions>(cursor: &Cursor<'_, A>, token: usize) -> bool {
    let floor = cursor.depth.saturating_sub(QUICK_PROBE);
    View::new(cursor.slots, &Mark::new(cursor.depth, cursor.code))
        .admits_with(token, |depth, _| (depth < floor).then_some(false))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn reduce<A: Actions>(reduction: usize, cursor: &mut Cursor<'_, A>, actions: &mut A) -> Acted<A> {
    if A::Syntax::IS_SMALL && A::Syntax::IS_FIXED {
        reduce_out_of_line(reduction, cursor, actions)
    } else {
        cursor.reduce_by_table(actions, reduction)
    }
}

/// The loop reduces in two places, and firmware has room for one copy.
#[inline(never)]
fn reduce_out_of_line<A: Actions>(
    reduction: usize,
    cursor: &mut Cursor<'_, A>,
    actions: &mut A,
) -> Acted<A> {
    cursor.reduce_by_table(actions, reduction)
}

/// A microcontroller has too few registers for the lexer and the driver at once.
#[inline(never)]
fn next_out_of_line<A: Actions, S: Source<A>>(
    source: &mut S,
    actions: &mut A,
) -> Option<Lookahead<S::Token>> {
    source.next(actions)
}
