//! The shift-reduce loop. Every way of parsing runs this one.

use core::convert::Infallible;

use crate::cursor::{Cursor, Mark, Stop};
use crate::generated::{Acted, Actions, Syntax};
use crate::probe::View;
use crate::source::{Lookahead, Source};

/// Parses until something needs a decision. A token that was read and not shifted is left in
/// `pending`, and one found there is taken up first.
#[inline(always)]
pub(crate) fn run<G: Syntax, A: Actions<Syntax = G>, S: Source<A>>(
    cursor: &mut Cursor<'_, A>,
    pending: &mut Option<Lookahead<S::Token>>,
    source: &mut S,
    actions: &mut A,
) -> Result<Infallible, Stop<A::Error>> {
    let tables = G::TABLES;
    loop {
        let lookahead = if pending.is_some()
            && let Some(lookahead) = pending.take()
        {
            lookahead
        } else {
            while cursor.code >= tables.reading {
                reduce(cursor.code - tables.reading, cursor, actions)?;
            }
            cursor.notes.mark = Mark::new(cursor.depth, cursor.code);
            let view = View::new(cursor.slots, &cursor.notes.mark);
            let next = if G::IS_SMALL && G::IS_FIXED {
                next_out_of_line(source, &view, actions)
            } else {
                source.next_at(&view, actions)
            };
            next.ok_or(Stop::Starved)?
        };
        let kind = View::new(cursor.slots, &cursor.notes.mark).read_as(lookahead.kind);
        let target = loop {
            let action = tables.action(cursor.code, kind);
            let moved = match action.checked_sub(tables.codes()) {
                Some(reduction) => reduce(reduction, cursor, actions),
                None if cursor.has_room() => break action,
                None => Err(Stop::Full),
            };
            if let Err(stop) = moved {
                *pending = Some(lookahead);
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
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn reduce<A: Actions>(reduction: usize, cursor: &mut Cursor<'_, A>, actions: &mut A) -> Acted<A> {
    if A::Syntax::IS_SMALL && A::Syntax::IS_FIXED {
        reduce_out_of_line(reduction, cursor, actions)
    } else {
        actions.reduce(reduction, cursor)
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
    view: &View<'_, A::Syntax, A::Value>,
    actions: &mut A,
) -> Option<Lookahead<S::Token>> {
    source.next_at(view, actions)
}
