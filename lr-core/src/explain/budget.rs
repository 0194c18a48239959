//! The limits of an explanation. They count steps, so the output is the same on every machine.

/// The most causes that get an error each. The rest are counted.
pub const MAX_CAUSES: usize = 10;

/// The most tokens in an example.
pub const MAX_EXAMPLE_TOKENS: usize = 2_000;

/// Steps for a first look at one conflict. Nearly every ambiguity is found within them.
pub const QUICK_STEPS: usize = 20_000;

/// Steps for making whole inputs of what a search has found, even with its last step.
pub const READING_STEPS: usize = 60_000;

/// Steps for the proof that more lookahead settles one conflict.
pub const LOOKAHEAD_STEPS: usize = 30_000;

/// Steps for the search for an ambiguity that the first look missed.
pub const DEEP_STEPS: usize = 400_000;

/// Steps for all the searches of [`MAX_CAUSES`] causes: under a second, unoptimised.
pub const TOTAL_STEPS: usize = 1_500_000;

/// Steps for parsing one example. Only a table that reduces without end uses them up.
pub const PARSE_STEPS: usize = 500_000;

/// The table entries that may be rebuilt to try the fixes of [`MAX_CAUSES`] causes.
pub const TRIAL_ENTRIES: usize = 1_500_000;

/// How many fixes are tried however large the table is.
pub const MIN_TRIALS: usize = 8;

/// How many times the totals an explanation of every cause may take.
pub const ALL_CAUSES_FACTOR: usize = 20;

/// The steps that are left.
pub struct Budget(usize);

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self(steps)
    }

    pub fn left(&self) -> usize {
        self.0
    }

    /// Takes `steps`, and tells whether any are left.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps);
        self.0 > 0
    }

    /// Runs `work` on at most `steps` of this budget.
    pub fn lend<T>(&mut self, steps: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let lent = steps.min(self.0);
        let mut loan = Self(lent);
        let result = work(&mut loan);
        self.0 -= lent - loan.0;
        result
    }
}
