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
    pub starts: Vec<u32>,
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
        self.inner_states().count() * self.columns().0.len()
    }

    pub(super) fn fast_table(&self) -> FastTable {
        let dfa = &self.dfa;
        let (columns, byte_classes) = self.columns();
        let mut wide: Vec<u32> = dfa.alphabet.wide_runs().iter().map(|run| run.1).collect();
        wide.sort_unstable();
        wide.dedup();

        let inner: Vec<usize> = self.inner_states().collect();
        let offset = |row: usize| (row * columns.len()) as u32;
        let mut offsets = vec![NONE; dfa.states()];
        let mut runs = Vec::new();
        for (row, &state) in inner.iter().enumerate() {
            offsets[state] = offset(row);
            if runs.len() < MAX_RUNS {
                runs.extend(self.run(state, &wide).map(|run| (run, state)));
            }
        }
        let cells = offset(inner.len());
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

        let cells_of = |state: usize, is_start: bool| {
            let (targets, failure) = (dfa.row(state), finish(state, Stop::Before));
            let cell = |target: u32| match target {
                NONE => failure,
                _ if is_start && self.is_space(state, target as usize) => stop(Stop::Space),
                _ if target as usize == state => offsets[state],
                _ => arrivals[target as usize],
            };
            // Only a row can pass over the later bytes of a character.
            let wide_cell = common_target(targets, &wide)
                .map(cell)
                .filter(|&wide_cell| wide_cell == failure || wide_cell < defer);
            let column_cell = |column: &Column| match *column {
                Column::Class(class) => cell(targets[class as usize]),
                Column::Lead => wide_cell.unwrap_or(defer),
                Column::Tail => offsets[state],
            };
            columns.iter().map(column_cell).collect::<Vec<u32>>()
        };
        let (mut starts, mut rows) = (Vec::new(), Vec::with_capacity(cells as usize));
        for mode in 0..dfa.modes {
            let row = cells_of(mode, true);
            starts.extend(byte_classes.iter().map(|&column| row[column as usize]));
        }
        for &state in &inner {
            rows.extend_from_slice(&cells_of(state, false));
        }
        let runs = runs.into_iter().map(|(run, state)| (run, offsets[state])).collect();
        FastTable { byte_classes, starts, rows, runs }
    }

    /// The states that have a row.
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
