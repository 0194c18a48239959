//! Finds the cheapest edits that let parsing go on, and of those the one that gets furthest.
//!
//! The search is breadth first by the number of edits. Of two paths to the same node only the first
//! is kept, so the order of the moves alone decides between repairs that are equally good.

use alloc::vec::Vec;

use super::input::Ahead;
use super::interner::Interner;
use super::stacks::{Links, Place, Stacks};
use crate::generated::{Mend, Syntax};
use crate::probe::View;
use crate::source::Source;

/// A repair is whole once this many tokens of the input have followed its last edit.
const SHIFTS: u8 = 3;

/// Repairs that get this many tokens past the error are equally good.
const HORIZON: usize = 2_000;

/// One step of a repair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    /// Takes this token, which the input does not have.
    Insert(u32),
    /// Passes over the next token of the input.
    Delete,
    /// Takes the next token of the input.
    Shift,
}

/// Where a sequence of moves leads.
#[derive(Clone, Copy)]
struct Node {
    place: Place,
    /// The tokens of the input that it has shifted or deleted.
    position: usize,
    /// The tokens shifted since the last edit.
    shifts: u8,
    /// The move that led here, and the index of the node that it left.
    last: Move,
    parent: u32,
}

/// The memory of searches, kept from one error to the next.
pub(super) struct Search {
    links: Links,
    nodes: Vec<Node>,
    seen: Interner<4>,
}

impl Search {
    pub(super) const fn new() -> Self {
        Self { links: Links::new(), nodes: Vec::new(), seen: Interner::new() }
    }

    /// Forgets what rests on slots from `untouched` on.
    pub(super) fn forget_from(&mut self, untouched: usize) {
        self.links.forget_from(untouched);
    }

    /// The best repair, up to its last edit. What it costs is taken from `budget`.
    pub(super) fn run<A: Mend, S: Source<A>>(
        &mut self,
        real: &View<'_, A::Syntax, A::Value>,
        input: &mut Ahead<'_, A, S>,
        budget: &mut usize,
    ) -> Option<Vec<Move>> {
        self.nodes.clear();
        self.seen.clear();
        let mut run = Run {
            stacks: Stacks::new(real, &mut self.links),
            input,
            nodes: &mut self.nodes,
            seen: &mut self.seen,
            repairs: Vec::new(),
            left: 0,
        };
        run.spending(budget, Run::find_cheapest);
        run.spending(budget, Run::keep_furthest);
        let mut index = run.repairs.first()?.index;

        let mut moves = Vec::new();
        while index > 0 {
            let Node { last, parent, .. } = run.nodes[index];
            if last != Move::Shift || !moves.is_empty() {
                moves.push(last);
            }
            index = parent as usize;
        }
        moves.reverse();
        Some(moves)
    }
}

/// A node that ends a repair, and how far parsing has come from there.
#[derive(Clone, Copy)]
struct Candidate {
    index: usize,
    place: Place,
    position: usize,
}

/// One search.
struct Run<'r, 'i, A: Mend, S: Source<A>> {
    stacks: Stacks<'r, A::Syntax, A::Value>,
    input: &'r mut Ahead<'i, A, S>,
    nodes: &'r mut Vec<Node>,
    seen: &'r mut Interner<4>,
    repairs: Vec<Candidate>,
    /// The nodes that the present phase may still visit.
    left: usize,
}

impl<A: Mend, S: Source<A>> Run<'_, '_, A, S> {
    /// Lets `phase` visit up to `%max_nodes` of the nodes in `budget`.
    fn spending(&mut self, budget: &mut usize, phase: fn(&mut Self)) {
        self.left = A::MAX_NODES.min(*budget);
        *budget -= self.left;
        phase(self);
        *budget += self.left;
    }

    /// Fills `repairs` with all that have the fewest edits, or those found before the limit.
    fn find_cheapest(&mut self) {
        let place = self.stacks.start();
        self.nodes.push(Node { place, position: 0, shifts: 0, last: Move::Shift, parent: 0 });
        let mut level = 0..1;
        while self.repairs.is_empty() && !level.is_empty() {
            for index in level.clone() {
                if self.left == 0 {
                    return;
                }
                self.edit(index);
            }
            level = level.end..self.nodes.len();
        }
    }

    /// Tries every edit from the node at `index`. Those that lose or invent the least come first.
    fn edit(&mut self, index: usize) {
        let node = self.nodes[index];
        let from = Node { shifts: 0, parent: index as u32, ..node };
        self.insert(A::BARE_TOKENS, from);
        let token = self.input.token(node.position, &mut self.left);
        if token.is_some_and(|token| token != A::Syntax::TABLES.end) {
            self.follow(Node { position: node.position + 1, last: Move::Delete, ..from });
        }
        self.insert(A::PLACEHOLDERS, from);
    }

    fn insert(&mut self, tokens: &[u32], from: Node) {
        // Inserting first and deleting then comes to the same.
        if from.last == Move::Delete {
            return;
        }
        for &token in tokens {
            if let Some(place) = self.stacks.shift(from.place, token as usize) {
                self.follow(Node { place, last: Move::Insert(token), ..from });
            }
        }
    }

    /// Adds `node`, and those that shifting the input leads to from it, which cost no more.
    fn follow(&mut self, mut node: Node) {
        while self.left > 0 {
            self.left -= 1;
            let Node { place, position, shifts, last, .. } = node;
            let history = usize::from(shifts) * 2 + usize::from(last == Move::Delete);
            if !self.seen.insert([place.stack, place.code, position, history]) {
                return;
            }
            let index = self.nodes.len();
            self.nodes.push(node);
            let is_whole = match self.input.token(position, &mut self.left) {
                _ if shifts == SHIFTS => true,
                Some(token) if token != A::Syntax::TABLES.end => {
                    let Some(place) = self.stacks.read(place, token) else { return };
                    let (position, shifts, parent) = (position + 1, shifts + 1, index as u32);
                    node = Node { place, position, shifts, last: Move::Shift, parent };
                    continue;
                }
                Some(_) => self.stacks.can_end(place, &mut self.left),
                // The lexer met a limit, which is an error of its own.
                None => self.left > 0,
            };
            if is_whole {
                self.repairs.push(Candidate { index, place, position });
            }
            return;
        }
    }

    /// Parses on from all `repairs` in step, and keeps those that last longest. Most soon come to
    /// the same stack, and the race is over once one is left.
    fn keep_furthest(&mut self) {
        let nearest = self.repairs.iter().map(|repair| repair.position).min().unwrap_or(0);
        for position in nearest..HORIZON {
            if self.repairs.len() < 2 || self.left < self.repairs.len() {
                return;
            }
            self.left -= self.repairs.len();
            let Some(token) = self.input.token(position, &mut self.left) else { return };
            let is_end = token == A::Syntax::TABLES.end;
            self.seen.clear();
            let mut kept = 0;
            for at in 0..self.repairs.len() {
                let mut repair = self.repairs[at];
                if is_end {
                    if !self.stacks.can_end(repair.place, &mut self.left) {
                        continue;
                    }
                } else if repair.position == position {
                    let Some(place) = self.stacks.read(repair.place, token) else { continue };
                    (repair.place, repair.position) = (place, position + 1);
                }
                if self.seen.insert([repair.place.stack, repair.place.code, repair.position, 0]) {
                    self.repairs[kept] = repair;
                    kept += 1;
                }
            }
            if kept == 0 {
                return;
            }
            self.repairs.truncate(kept);
            if is_end {
                return;
            }
        }
    }
}
