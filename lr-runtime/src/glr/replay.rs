//! Runs the deferred actions: does the steps of the surviving stack on the ordinary stack.

use alloc::vec::Vec;

use super::graph::release;
use super::{Move, Of, Op, Pair, Plan};
use crate::cursor::{Cursor, Mark, Stop};
use crate::forks::{Forked, Merging};
use crate::generated::{Acted, Actions, Integer, Syntax, impossible};
use crate::machine::Machine;
use crate::span::{Span, SpanField};
use crate::stack::{Slot, Storage};
use crate::tables::Step;

/// A symbol that is off the stack.
pub(super) struct Held<V> {
    pub(super) span: Span,
    pub(super) value: Option<V>,
}

impl<V> Held<V> {
    const NOTHING: Self = Self { span: Span::nothing_at(0), value: None };

    #[inline(always)]
    fn copy_of<A: Actions<Value = V>>(slot: &Slot<A::Syntax, V>) -> Self {
        Self { span: slot.span.get(), value: slot.value.as_ref().map(merging::<A>().copy) }
    }
}

/// Does `plan`. `held` has the tokens since the split. Both are left empty.
pub(super) fn replay<G: Syntax, A: Actions<Syntax = G>>(
    plan: &mut Plan,
    held: &mut Vec<Held<A::Value>>,
    machine: &mut Machine<G, A::Value>,
    actions: &mut A,
) -> Acted<A> {
    let leaves = &mut machine.storage.slots_mut()[plan.floor()..machine.depth];
    if let Some(lowest) = leaves.first() {
        machine.code = lowest.state.widen();
    }
    held.extend(
        leaves.iter_mut().map(|slot| Held { span: slot.span.get(), value: slot.value.take() }),
    );
    held.rotate_right(leaves.len());
    held.resize_with(plan.places(), || Held::NOTHING);
    machine.depth = plan.floor();

    let mut done = 0;
    let result = with_room(machine, |cursor| {
        while let Some(&op) = plan.ops().get(done) {
            step(op, plan, held, cursor, actions)?;
            done += 1;
        }
        Ok(())
    });
    plan.clear();
    release(held);
    result
}

/// Does the shifts and reductions of `history`, from its end. Both lists are left empty.
#[inline]
pub(super) fn retrace<G: Syntax, A: Actions<Syntax = G>>(
    history: &mut Vec<Step>,
    held: &mut Vec<Held<A::Value>>,
    machine: &mut Machine<G, A::Value>,
    actions: &mut A,
) -> Acted<A> {
    let (mut steps, mut next_token) = (history.as_slice(), 0);
    let result = with_room(machine, |cursor| {
        while let [later @ .., step] = steps {
            match *step {
                Step::Reduce(reduction) => cursor.reduce_by_table(actions, reduction)?,
                Step::Shift(code) => push_next(held, &mut next_token, code as u32, cursor)?,
                _ => impossible::<G>(),
            }
            steps = later;
        }
        Ok(())
    });
    history.clear();
    held.clear();
    result
}

/// Builds what `pair` has loaded. `held` has the tokens since the split, and is left empty.
pub(super) fn merge_pair<G: Forked, A: Actions<Syntax = G>>(
    pair: &mut Pair,
    held: &mut Vec<Held<A::Value>>,
    machine: &mut Machine<G, A::Value>,
    actions: &mut A,
) -> Acted<A> {
    // A walk cannot be resumed, so it must find the stack full only at the limit.
    while machine.storage.slots().len() < machine.depth + held.len() && machine.storage.grow() {}
    // The copies come after the tokens.
    let (mut next_token, mut next_copy, mut earlier) = (0, held.len(), None);
    let result = with_room(machine, |cursor| {
        pair.walk(
            Of::<G>::TABLES,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |step| {
                match step {
                    Move::Shift(code) => return push_next(held, &mut next_token, code, cursor),
                    Move::Restore(code) => return push_next(held, &mut next_copy, code, cursor),
                    Move::Reduce(rule) => return cursor.reduce_by_table(actions, rule as usize),
                    Move::Share(count) => {
                        for slot in &cursor.slots[cursor.depth - count as usize..cursor.depth] {
                            held.push(Held::copy_of::<A>(slot));
                        }
                    }
                    Move::SetAside => earlier = pop(cursor),
                    Move::Merge(reduction) => merge(earlier.take(), reduction, cursor),
                }
                Ok(())
            },
        )
    });
    held.clear();
    result
}

/// Lends the stack to `moves`, and again after it has grown if they find it full.
#[inline(always)]
fn with_room<G: Syntax, A: Actions<Syntax = G>>(
    machine: &mut Machine<G, A::Value>,
    mut moves: impl FnMut(&mut Cursor<'_, A>) -> Acted<A>,
) -> Acted<A> {
    loop {
        let result = machine.with_cursor(&mut moves);
        if !matches!(result, Err(Stop::Full)) || !machine.storage.grow() {
            machine.notes.mark = Mark::new(machine.depth, machine.code);
            return result;
        }
    }
}

#[inline]
fn step<G: Syntax, A: Actions<Syntax = G>>(
    op: Op,
    plan: &mut Plan,
    held: &mut [Held<A::Value>],
    cursor: &mut Cursor<'_, A>,
    actions: &mut A,
) -> Acted<A> {
    match op {
        Op::Push { .. } if !cursor.has_room() => return Err(Stop::Full),
        Op::Push { place, code } => {
            let Held { span, value } = &mut held[place as usize];
            let is_shared = plan.take_use(place);
            cursor.push(
                *span,
                if is_shared { value.as_ref().map(merging::<A>().copy) } else { value.take() },
            );
            cursor.code = code as usize;
        }
        Op::Reduce(reduction) => return cursor.reduce_by_table(actions, reduction as usize),
        Op::Keep(place) if plan.is_used(place) => {
            held[place as usize] = Held::copy_of::<A>(&cursor.slots[cursor.depth - 1]);
        }
        Op::Keep(_) => {}
        Op::SetAside(place) => held[place as usize].value = pop(cursor),
        Op::Merge { place, reduction } => {
            merge(held[place as usize].value.take(), reduction, cursor);
        }
    }
    Ok(())
}

/// Pushes the symbol at `next`, and goes to `code`.
#[inline(always)]
fn push_next<A: Actions>(
    held: &mut [Held<A::Value>],
    next: &mut usize,
    code: u32,
    cursor: &mut Cursor<'_, A>,
) -> Acted<A> {
    if !cursor.has_room() {
        return Err(Stop::Full);
    }
    let Held { span, value } = &mut held[*next];
    cursor.push(*span, value.take());
    (cursor.code, *next) = (code as usize, *next + 1);
    Ok(())
}

#[inline(always)]
fn pop<A: Actions>(cursor: &mut Cursor<'_, A>) -> Option<A::Value> {
    cursor.depth -= 1;
    let slot = &mut cursor.slots[cursor.depth];
    cursor.code = slot.state.widen();
    slot.value.take()
}

/// Merges `earlier` into the top value, by the function of `reduction`.
#[inline(always)]
fn merge<A: Actions>(earlier: Option<A::Value>, reduction: u32, cursor: &mut Cursor<'_, A>) {
    let later = &mut cursor.slots[cursor.depth - 1].value;
    *later = (merging::<A>().merge)(reduction as usize, earlier, later.take());
}

#[inline(always)]
fn merging<A: Actions>() -> Merging<A::Value> {
    A::MERGING.unwrap_or_else(|| impossible::<A::Syntax>())
}
