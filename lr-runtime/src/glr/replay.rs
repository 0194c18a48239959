//! Runs the deferred actions: does the steps of the surviving stack on the ordinary stack.

use alloc::vec::Vec;

use super::graph::release;
use super::{Op, Plan};
use crate::cursor::{Cursor, Mark, Stop};
use crate::generated::{Acted, Actions, Integer, Syntax, impossible};
use crate::machine::Machine;
use crate::span::{Span, SpanField};
use crate::stack::Storage;
use crate::tables::Step;

/// A symbol that is off the stack.
pub(super) struct Held<V> {
    pub(super) span: Span,
    pub(super) value: Option<V>,
}

impl<V> Held<V> {
    const NOTHING: Self = Self { span: Span::nothing_at(0), value: None };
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
    let (mut steps, mut tokens) = (history.as_slice(), held.iter_mut());
    let result = with_room(machine, |cursor| {
        while let [later @ .., step] = steps {
            match *step {
                Step::Reduce(reduction) => cursor.reduce_by_table(actions, reduction)?,
                _ if !cursor.has_room() => return Err(Stop::Full),
                step => {
                    let (Step::Shift(code), Some(token)) = (step, tokens.next()) else {
                        impossible::<G>()
                    };
                    cursor.push(token.span, token.value.take());
                    cursor.code = code;
                }
            }
            steps = later;
        }
        Ok(())
    });
    history.clear();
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
    let top = cursor.depth.wrapping_sub(1);
    let merging = || A::MERGING.unwrap_or_else(|| impossible::<G>());
    match op {
        Op::Push { .. } if !cursor.has_room() => return Err(Stop::Full),
        Op::Push { place, code } => {
            let Held { span, value } = &mut held[place as usize];
            let is_shared = plan.take_use(place);
            cursor.push(
                *span,
                if is_shared { value.as_ref().map(merging().copy) } else { value.take() },
            );
            cursor.code = code as usize;
        }
        Op::Reduce(reduction) => return cursor.reduce_by_table(actions, reduction as usize),
        Op::Keep(place) if plan.is_used(place) => {
            let slot = &cursor.slots[top];
            held[place as usize] =
                Held { span: slot.span.get(), value: slot.value.as_ref().map(merging().copy) };
        }
        Op::Keep(_) => {}
        Op::SetAside(place) => {
            let slot = &mut cursor.slots[top];
            held[place as usize].value = slot.value.take();
            (cursor.depth, cursor.code) = (top, slot.state.widen());
        }
        Op::Merge { place, reduction } => {
            let (earlier, later) =
                (held[place as usize].value.take(), &mut cursor.slots[top].value);
            *later = (merging().merge)(reduction as usize, earlier, later.take());
        }
    }
    Ok(())
}
