//! The budget that keeps longest match linear.
//!
//! A walk that runs past its last match and fails has read bytes that the next walk reads again.
//! With the tokens `a` and `a*b`, a text of `a`s makes that quadratic. Reps ("Maximal-munch
//! tokenization in linear time", 1998) cures it with memory in proportion to the text; a lexer
//! that must run without a heap counts those bytes instead, and refuses to go past a budget.

use super::saturate;

/// The bytes that any text may have read again.
pub const RESCAN_ALLOWANCE: usize = saturate(1 << 20);

/// What each byte of the text seen so far adds to that.
pub const RESCANS_PER_BYTE: usize = 16;

/// What is left of the budget.
#[derive(Clone, Copy, Debug)]
pub struct Rescans {
    /// The bytes before this offset have been paid into `credit`.
    frontier: usize,
    credit: usize,
}

impl Rescans {
    /// The budget at the start of a text.
    pub const NEW: Self = Self { frontier: 0, credit: RESCAN_ALLOWANCE };

    /// Pays for going back from `reach` to `end`, unless the budget does not cover that.
    #[inline]
    pub fn go_back(&mut self, reach: usize, end: usize) -> bool {
        self.earn(reach);
        let Some(left) = self.credit.checked_sub(reach.wrapping_sub(end)) else { return false };
        self.credit = left;
        true
    }

    /// Makes `origin` the new offset 0.
    #[inline]
    pub(super) fn rebase(&mut self, origin: usize) {
        self.earn(origin);
        self.frontier = self.frontier.wrapping_sub(origin);
    }

    #[inline]
    fn earn(&mut self, reach: usize) {
        if let Some(fresh) = reach.checked_sub(self.frontier) {
            self.credit = self.credit.saturating_add(fresh.saturating_mul(RESCANS_PER_BYTE));
            self.frontier = reach;
        }
    }
}
