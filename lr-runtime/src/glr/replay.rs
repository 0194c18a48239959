//! Runs the deferred actions: does the steps of a [`Plan`] on the ordinary stack.

use alloc::vec::Vec;

use super::graph::release;
use super::{Op, Plan};
use crate::cursor::{Cursor, Mark, Stop};
use crate::generated::{Acted, Actions, Integer, Syntax, impossible};
use crate::machine::Machine;
use crate::span::{Span, SpanField};
use crate::stack::Storage;

/// A symbol that is off the stack.
pub(super) struct Held<V> {
    pub(super) span: Span,
    pub(super) value: Option<V>,
}

impl<V> Held<V> {
    const NOTHING: Self = Self { span: Span::nothing_at(0), value: None };
}

/// Does `plan`. `held` has the tokens since the split, and is left empty.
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
    let result = loop {
        let result = machine.with_cursor(|cursor| {
            while let Some(&op) = plan.ops().get(done) {
                step(op, plan, held, cursor, actions)?;
                done += 1;
            }
            Ok(())
        });
        if !matches!(result, Err(Stop::Full)) || !machine.storage.grow() {
            break result;
        }
    };
    machine.notes.mark = Mark::new(machine.depth, machine.code);
    release(held);
    result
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
