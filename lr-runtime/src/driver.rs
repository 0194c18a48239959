//! The shift-reduce loop. Every way of parsing runs this one.

use core::convert::Infallible;
use core::mem;

use crate::cursor::{Cursor, Mark, Stop};
use crate::generated::{Acted, Actions, Syntax};
use crate::probe::View;
use crate::source::{Lookahead, Source};

/// How many slots down the driver probes. Any further is left to a probe that has shortcuts.
const QUICK_PROBE: usize = 32;

/// Parses until something needs a decision. A token that was read and not shifted is left in
/// `pending`, which must be empty at first.
#[inline(always)]
pub(crate) fn run<G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    cursor: &mut Cursor<'_, A>,
    pending: &mut Option<Lookahead<S::Token>>,
    source: &mut S,
    actions: &mut A,
) -> Result<Infallible, Stop<A::Error>> {
    loop {
        while cursor.code >= G::TABLES.reading {
            reduce::<true, A>(cursor.code - G::TABLES.reading, cursor, actions)?;
        }
        cursor.notes.mark = Mark::new(cursor.depth, cursor.code);
        source.note_depth(cursor.depth);
        let next = if G::IS_SMALL && G::IS_FIXED {
            next_out_of_line(source, actions)
        } else {
            source.next(actions)
        };
        shift::<true, G, A, S>(next.ok_or(Stop::Starved)?, cursor, pending, source, actions)?;
    }
}

/// Does the reductions that `lookahead` calls for and shifts it, or else leaves it in `pending`.
///
/// [`run`] has the hot copy. A token that was left pending goes through another, since a second way
/// into that loop would hide from the optimiser where each token came from.
#[inline(always)]
pub(crate) fn shift<const IS_HOT: bool, G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    lookahead: Lookahead<S::Token>,
    cursor: &mut Cursor<'_, A>,
    pending: &mut Option<Lookahead<S::Token>>,
    source: &mut S,
    actions: &mut A,
) -> Acted<A> {
    let tables = G::TABLES;
    let kind = View::new(cursor.slots, &cursor.notes.mark).read_as(lookahead.kind);
    let target = match reduce_for::<IS_HOT, G, A, S>(kind, cursor, actions) {
        Ok(target) => target,
        Err(stop) => {
            // It is empty, and an assignment would test that.
            mem::forget(pending.replace(lookahead));
            return Err(stop);
        }
    };
    let span = lookahead.span;
    let value = source.value(actions, kind, lookahead);
    cursor.push(span, value.map_err(|error| Stop::Failed(error, span))?);
    cursor.code = target;
    // The end can be shifted again and again, so it is no sign that recovery gets anywhere.
    if G::HAS_ERROR_RULES && kind != tables.end {
        cursor.notes.shifts = cursor.notes.shifts.saturating_add(1);
    }
    Ok(())
}

/// Does the reductions that `token` calls for, and returns the code that its shift leads to.
#[inline(always)]
fn reduce_for<const IS_HOT: bool, G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    token: usize,
    cursor: &mut Cursor<'_, A>,
    actions: &mut A,
) -> Result<usize, Stop<A::Error>> {
    let tables = G::TABLES;
    let mut action = tables.action(cursor.code, token);
    if IS_HOT && S::IS_PROBED && action >= tables.codes() && !is_sure(cursor, token) {
        return Err(Stop::Starved);
    }
    loop {
        // Two copies of the lookup are predicted better than one, and firmware has room for one.
        if G::IS_SMALL {
            action = tables.action(cursor.code, token);
        }
        let Some(reduction) = action.checked_sub(tables.codes()) else { break };
        reduce::<IS_HOT, A>(reduction, cursor, actions)?;
        if !G::IS_SMALL {
            action = tables.action(cursor.code, token);
        }
    }
    if cursor.has_room() { Ok(action) } else { Err(Stop::Full) }
}

/// Whether a short probe shows that `token`, which has just been read, will be taken.
#[inline(always)]
fn is_sure<A: Actions>(cursor: &Cursor<'_, A>, token: usize) -> bool {
    let floor = cursor.depth.saturating_sub(QUICK_PROBE);
    View::new(cursor.slots, &Mark::new(cursor.depth, cursor.code))
        .admits_with(token, |depth, _| (depth < floor).then_some(false))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn reduce<const IS_HOT: bool, A: Actions>(
    reduction: usize,
    cursor: &mut Cursor<'_, A>,
    actions: &mut A,
) -> Acted<A> {
    if A::Syntax::IS_SMALL && A::Syntax::IS_FIXED {
        reduce_out_of_line(reduction, cursor, actions)
    } else if IS_HOT {
        actions.reduce(reduction, cursor)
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
    actions.reduce(reduction, cursor)
}

/// A microcontroller has too few registers for the lexer and the driver at once.
#[inline(never)]
fn next_out_of_line<A: Actions, S: Source<A>>(
    source: &mut S,
    actions: &mut A,
) -> Option<Lookahead<S::Token>> {
    source.next(actions)
}
