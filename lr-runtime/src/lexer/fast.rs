//! The fast layout's way through the common tokens.
//!
//! It is a second DFA, over bytes, that keeps no record of earlier matches. A cell is either the
//! offset of the next row or a [`Stop`] that already says which token ended. The first byte has a
//! table of its own, which passes over white space and ends one-byte tokens at once. Whatever is
//! rare (backing up, decoding, scanners, the end of the text) is left to the compact tables, which
//! match that token from its start.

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
    /// This first byte is a skip on its own.
    Space,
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
            Self::Space => runs + 1,
            Self::Before(action) => runs + 2 + 2 * action,
            Self::After(action) => runs + 3 + 2 * action,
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
    /// The next match from `start` on, after any white space. If the fast tables cannot tell, the
    /// error is where that match starts.
    #[inline(always)]
    pub(super) fn race(&self, mode: u8, text: &[u8], mut start: usize) -> Result<Lexeme, usize> {
        let defer = self.fast_cells.wrapping_add(self.runs);
        let (space, first_match) = (defer.wrapping_add(1), defer.wrapping_add(2));
        let mut cell;
        loop {
            if start >= text.len() {
                return Err(start);
            }
            cell = self.fast_starts.at((mode as usize) << 8 | text[start] as usize);
            if cell != space {
                break;
            }
            start = start.wrapping_add(1);
        }
        // A branch, so that the next token's start need not wait for this one's cell.
        if cell > space {
            let kind = cell.wrapping_sub(first_match) >> 1;
            return Ok(Lexeme { kind, start, end: start.wrapping_add(1) });
        }
        let mut position = start;
        loop {
            position = position.wrapping_add(1);
            let mut row = cell;
            if cell >= self.fast_cells {
                if cell >= first_match {
                    let code = cell.wrapping_sub(first_match);
                    let end = position.wrapping_sub(1).wrapping_add(code & 1);
                    return Ok(Lexeme { kind: code >> 1, start, end });
                }
                if cell == defer {
                    return Err(start);
                }
                let run = cell.wrapping_sub(self.fast_cells);
                (row, position) = (self.run_rows.at(run), self.cross(run, text, position));
            }
            if position >= text.len() {
                return Err(start);
            }
            let class = self.fast_byte_classes.at(text[position] as usize);
            let Some(next) = self.fast_rows.get(row.wrapping_add(class)) else { return Err(start) };
            cell = next;
        }
    }

    /// The first offset from `position` on whose byte may leave `run`, or one near the text's end.
    #[inline(always)]
    fn cross(&self, run: usize, text: &[u8], mut position: usize) -> usize {
        let crate::cells::Cells::U8(masks) = self.run_masks else { return position };
        let Some(masks) = masks.as_chunks().0.as_chunks().0.get(run) else { return position };
        let [below, a, b, c, high] = *masks;
        let lanes = u64::from_le_bytes;
        while let Some(&word) = text.get(position..).and_then(<[u8]>::first_chunk) {
            // An ASCII lane borrows, and so sets its top bit, if it is too low or equals an exit.
            // A borrow can also mark the lanes after it, but only the first mark is used.
            let word = lanes(word);
            let equals = |exit| (word ^ lanes(exit)).wrapping_sub(ONES);
            let borrows = word.wrapping_sub(lanes(below)) | equals(a) | equals(b) | equals(c);
            let exits = borrows & !word & TOPS | word & lanes(high);
            if exits != 0 {
                return position.wrapping_add((exits.trailing_zeros() >> 3) as usize);
            }
            position = position.wrapping_add(8);
        }
        position
    }
}
