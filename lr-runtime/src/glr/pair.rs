//! Plans a split of [`Strands`] that holds one merge, of two readings.
//!
//! Both readings take the same leaves in the same order. So going through their steps side by side
//! finds the symbols that they share, with no table of what has been seen.

use alloc::vec::Vec;

use super::strands::{Link, SHIFT};
use super::{Automaton, Op, Plan, Strands, TooHard};

/// A symbol that both readings hold, as indexes into their steps.
#[derive(Clone, Copy)]
struct Shared {
    /// Its last step in the earlier reading.
    last: usize,
    /// Its first and its last step in the later one.
    later: (usize, usize),
}

/// Room to work in.
#[derive(Default)]
pub struct Pair {
    /// The steps before the merged symbol, those of each reading, and those after it.
    parts: [Vec<Link>; 4],
    shared: Vec<Shared>,
}

impl Pair {
    /// Fills the empty `plan` for `stack`, if [`Strands::holds_merge`].
    pub fn plan(
        &mut self,
        automaton: &impl Automaton,
        (strands, base): (&Strands, impl Fn(usize) -> usize),
        stack: u32,
        plan: &mut Plan,
    ) -> Result<(), TooHard> {
        let positions = strands.divide(base, stack, &mut self.parts).ok_or(TooHard)?;
        self.find_shared(automaton);
        let [before, earlier, later, after] = &self.parts;

        // The places are the leaves, the earlier reading, and then the shared symbols.
        let aside = positions.len() as u32;
        let ops = plan.start(positions.start as usize, aside + 1 + self.shared.len() as u32);
        let mut leaves = 0..;
        let mut add = |ops: &mut Vec<Op>, &Link { code, reduction, .. }: &Link| {
            let leaf = if reduction == SHIFT { leaves.next() } else { None };
            ops.push(leaf.map_or(Op::Reduce(reduction), |place| Op::Push { place, code }));
        };
        before.iter().for_each(|step| add(ops, step));
        let mut shared = self.shared.iter().zip(aside + 1..).peekable();
        for (index, step) in earlier.iter().enumerate() {
            add(ops, step);
            if let Some((_, place)) = shared.next_if(|(shared, _)| shared.last == index) {
                ops.push(Op::Keep(place));
            }
        }
        ops.push(Op::SetAside(aside));
        // Every leaf is in a shared symbol, so only reductions stand between those.
        let mut next = 0;
        for (&Shared { later: (first, last), .. }, place) in self.shared.iter().zip(aside + 1..) {
            later[next..first].iter().for_each(|step| add(ops, step));
            ops.push(Op::Push { place, code: later[last].code });
            next = last + 1;
        }
        later[next..].iter().for_each(|step| add(ops, step));
        ops.push(Op::Merge { place: aside, reduction: later[later.len() - 1].reduction });
        after.iter().for_each(|step| add(ops, step));
        Ok(())
    }

    /// Lists the largest symbols that both readings hold.
    fn find_shared(&mut self, automaton: &impl Automaton) {
        let [_, earlier, later, _] = &self.parts;
        let length = |step: &Link| automaton.length(step.reduction as usize);
        let is_reduction = |step: &&Link| step.reduction != SHIFT;
        self.shared.clear();
        // `common` counts the symbols on top that are the same in both stacks.
        let (mut left, mut right, mut common) = (0, 0, 0);
        while let (Some(one), Some(other)) = (earlier.get(left), later.get(right)) {
            let mut first = right;
            match (one.reduction, other.reduction) {
                (SHIFT, SHIFT) => common += 1,
                (a, b) if a == b && length(one) <= common => {
                    let start = self.shared.len() - length(one);
                    first = self.shared[start].later.0;
                    self.shared.truncate(start);
                    common -= length(one) - 1;
                }
                _ => {
                    left += earlier[left..].iter().take_while(is_reduction).count();
                    right += later[right..].iter().take_while(is_reduction).count();
                    common = 0;
                    continue;
                }
            }
            self.shared.push(Shared { last: left, later: (first, right) });
            (left, right) = (left + 1, right + 1);
        }
    }
}
