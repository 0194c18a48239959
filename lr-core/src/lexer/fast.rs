//! Builds the fast layout's table over bytes, which `lr_runtime::lexer` describes.
//!
//! The table only ever gives the match that the DFA gives, or defers to it.

use std::collections::HashMap;

use lr_runtime::lexer::{Run, Stop};

use super::Lexer;
use super::dfa::NONE;

/// The most states that are crossed a word at a time. The earliest found, so the shallowest, are.
const MAX_RUNS: usize = 32;

/// A state is crossed a word at a time if at most this many printable characters leave it.
const MAX_EXITS: usize = 3;

/// The fast table, before its cells are narrowed.
pub(super) struct FastTable {
    pub classes: usize,
    pub byte_classes: Vec<u32>,
    pub rows: Vec<u32>,
    /// Each run, with the offset of its row.
    pub runs: Vec<(Run, u32)>,
}

/// What a column of the table stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Column {
    /// The one-byte units of a class.
    Class(u32),
    /// The first byte of a character beyond ASCII.
    Lead,
    /// A later byte of one. Only a state that its first byte led to sees it, and stays.
    Tail,
}

impl Lexer {
    /// The number of cells in the fast table.
    pub(super) fn fast_cells(&self) -> usize {
        (self.dfa.modes + self.inner_states().count()) * self.columns().0.len()
    }

    pub(super) fn fast_table(&self) -> FastTable {
        let dfa = &self.dfa;
        let (columns, byte_classes) = self.columns();
        let mut wide: Vec<u32> = dfa.alphabet.wide_runs().iter().map(|run| run.1).collect();
        wide.sort_unstable();
        wide.dedup();

        // Each mode has a row to start from, apart from its start state, which a loop may enter.
        let inner: Vec<usize> = self.inner_states().collect();
        let offset = |row: usize| (row * columns.len()) as u32;
        let mut offsets = vec![NONE; dfa.states()];
        let mut runs = Vec::new();
        for (row, &state) in (dfa.modes..).zip(&inner) {
            offsets[state] = offset(row);
            if runs.len() < MAX_RUNS {
                runs.extend(self.run(state, &wide).map(|run| (run, state)));
            }
        }
        let cells = offset(dfa.modes + inner.len());
        let stop = |stop: Stop| cells + stop.code(runs.len()) as u32;
        let defer = stop(Stop::Defer);
        let finish = |state: usize, how: fn(usize) -> Stop| match dfa.actions[state] {
            action if action == NONE || self.has_scanner(action as usize) => defer,
            action => stop(how(action as usize)),
        };
        let arrival =
            |state| if dfa.is_final(state) { finish(state, Stop::After) } else { offsets[state] };
        let mut arrivals: Vec<u32> = (0..dfa.states()).map(arrival).collect();
        for (index, &(_, state)) in runs.iter().enumerate() {
            arrivals[state] = stop(Stop::Run(index));
        }

        let mut rows = Vec::with_capacity(cells as usize);
        for (row, state) in (0..dfa.modes).chain(inner.iter().copied()).enumerate() {
            let (targets, failure) = (dfa.row(state), finish(state, Stop::Before));
            let cell = |target: u32| match target {
                NONE => failure,
                _ if row < dfa.modes && self.is_space(row, target as usize) => offset(row),
                _ if row >= dfa.modes && target as usize == state => offset(row),
                _ => arrivals[target as usize],
            };
            for &column in &columns {
                rows.push(match column {
                    Column::Class(class) => cell(targets[class as usize]),
                    Column::Tail => offset(row),
                    Column::Lead => match common_target(targets, &wide) {
                        Some(target) if target == NONE || !dfa.is_final(target as usize) => {
                            cell(target)
                        }
                        _ => defer,
                    },
                });
            }
        }
        let runs = runs.into_iter().map(|(run, state)| (run, offsets[state])).collect();
        FastTable { classes: columns.len(), byte_classes, rows, runs }
    }

    /// The states that a transition can enter and another can leave.
    fn inner_states(&self) -> impl Iterator<Item = usize> {
        (0..self.dfa.states()).filter(|&state| !self.dfa.is_final(state))
    }

    /// The columns, and the index among them of each byte's.
    fn columns(&self) -> (Vec<Column>, Vec<u32>) {
        let (mut columns, mut indices) = (Vec::new(), HashMap::new());
        let byte_classes = (0..0x100).map(|byte| {
            let column = match byte {
                0x80..=0xBF if self.is_utf8 => Column::Tail,
                0xC0.. if self.is_utf8 => Column::Lead,
                _ => Column::Class(self.dfa.alphabet.class(byte)),
            };
            *indices.entry(column).or_insert_with(|| {
                columns.push(column);
                columns.len() as u32 - 1
            })
        });
        let byte_classes = byte_classes.collect();
        (columns, byte_classes)
    }

    /// Whether `state` is a skip that is as well taken a unit at a time from the start of `mode`.
    fn is_space(&self, mode: usize, state: usize) -> bool {
        let dfa = &self.dfa;
        let loops_as_it_starts =
            |(&own, &start): (&u32, &u32)| own == NONE || (own as usize == state && start == own);
        (self.end..self.first_effect).contains(&(dfa.actions[state] as usize))
            && dfa.row(state).iter().zip(dfa.row(mode)).all(loops_as_it_starts)
    }

    /// How to cross `state` a word at a time, if it loops on nearly all of ASCII.
    fn run(&self, state: usize, wide: &[u32]) -> Option<Run> {
        let dfa = &self.dfa;
        if !dfa.successors[state].contains(&(state as u32)) {
            return None;
        }
        let row = dfa.row(state);
        let leaves = |byte: &u8| row[dfa.alphabet.class((*byte).into()) as usize] != state as u32;
        let mut exits: Vec<u8> = (0..0x80).filter(leaves).collect();
        // Stopping early is harmless, so control characters may be taken as one range.
        let mut below = 0;
        while exits.len() > MAX_EXITS && exits[0] <= b' ' {
            below = exits.remove(0) + 1;
        }
        let is_ascii = match self.is_utf8 {
            true => common_target(row, wide) != Some(state as u32),
            false => (0x80..=0xFF).any(|byte| leaves(&byte)),
        };
        let exit = |index: usize| exits.get(index).or(exits.first()).copied().unwrap_or(0);
        (exits.len() <= MAX_EXITS).then(|| Run { below, is_ascii, exits: [0, 1, 2].map(exit) })
    }
}

/// The target of all of `classes` in `row`, if they have the same.
fn common_target(row: &[u32], classes: &[u32]) -> Option<u32> {
    let first = row[classes[0] as usize];
    classes.iter().all(|&class| row[class as usize] == first).then_some(first)
}
