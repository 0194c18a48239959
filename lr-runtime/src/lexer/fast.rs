//! The fast layout's way through the common tokens: one load and one branch for each byte.
//!
//! Its table is a second DFA, over bytes, that keeps no record of earlier matches. A cell is either
//! the offset of the next row or a [`Stop`] that already says which token ended. White space loops
//! on the start row, so a token and the space before it cost one unpredictable branch. Whatever is
//! rare (backing up, decoding, scanners, the end of the text) stops with [`Stop::Defer`], and the
//! compact tables match that token from its start.

use super::{Lexeme, Tables};

/// A byte in each lane of a word.
const ONES: u64 = u64::MAX / 0xFF;

/// The top bit of each lane.
const TOPS: u64 = ONES << 7;

/// Why the loop over bytes ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The compact tables must decide.
    Defer,
    /// This byte leads to the state of the [`Run`] with this index.
    Run(usize),
    /// A match with this action ends before this byte.
    Before(usize),
    /// A match with this action ends after this byte.
    After(usize),
}

impl Stop {
    /// Its cell, less the number of cells in the table, where there are so many `runs`.
    pub const fn code(self, runs: usize) -> usize {
        match self {
            Self::Run(run) => run,
            Self::Defer => runs,
            Self::Before(action) => runs + 1 + 2 * action,
            Self::After(action) => runs + 2 + 2 * action,
        }
    }
}

/// A state that loops on nearly every byte, as in a string or a comment. It is crossed a word at a
/// time, up to the first byte that may leave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The bytes below this one, which is at most 0x80, may leave it.
    pub below: u8,
    /// Whether bytes beyond ASCII may leave it.
    pub is_ascii: bool,
    /// So may these, which are ASCII.
    pub exits: [u8; 3],
}

impl Run {
    /// Its form in [`Tables::run_masks`].
    pub fn masks(self) -> [u64; 5] {
        let lanes = |byte: u8| ONES.wrapping_mul(u64::from(byte));
        let [a, b, c] = self.exits.map(lanes);
        [lanes(self.below), a, b, c, if self.is_ascii { TOPS } else { 0 }]
    }
}

impl Tables<'_> {
    /// The next match from `position` on, after any white space. If the fast table cannot tell,
    /// the error is where that match starts.
    #[inline(always)]
    pub(super) fn race(&self, mode: u8, text: &[u8], mut position: usize) -> Result<Lexeme, usize> {
        let home = (mode as usize).wrapping_mul(self.fast_classes);
        let (mut row, mut start) = (home, position);
        loop {
            let code = loop {
                if position >= text.len() {
                    return Err(start);
                }
                let class = self.fast_byte_classes.at(text[position] as usize);
                let cell = self.fast_rows.at(row.wrapping_add(class));
                if cell >= self.fast_cells {
                    break cell.wrapping_sub(self.fast_cells);
                }
                position = position.wrapping_add(1);
                start = core::hint::select_unpredictable(cell == home, position, start);
                row = cell;
            };
            if code > self.runs {
                let code = code.wrapping_sub(self.runs).wrapping_sub(1);
                return Ok(Lexeme { kind: code >> 1, start, end: position.wrapping_add(code & 1) });
            }
            if code == self.runs {
                return Err(start);
            }
            row = self.run_rows.at(code);
            position = self.cross(code, text, position.wrapping_add(1));
        }
    }

    #[inline(always)]
    fn cross(&self, run: usize, text: &[u8], mut position: usize) -> usize {
        let crate::cells::Cells::U8(masks) = self.run_masks else { return position };
        let Some(masks) = masks.as_chunks::<8>().0.as_chunks::<5>().0.get(run) else {
            return position;
        };
        let [below, a, b, c, high] = [0, 1, 2, 3, 4].map(|index| u64::from_le_bytes(masks[index]));
        while let Some(word) = text.get(position..).and_then(<[u8]>::first_chunk) {
            let word = u64::from_le_bytes(*word);
            let equal = |exit: u64| (word ^ exit).wrapping_sub(ONES);
            let low = word.wrapping_sub(below) | equal(a) | equal(b) | equal(c);
            let exits = (low & !word & TOPS) | (word & high);
            if exits != 0 {
                return position.wrapping_add((exits.trailing_zeros() >> 3) as usize);
            }
            position = position.wrapping_add(8);
        }
        position
    }
}
