//! Keeps recovery and repair linear on a deep stack.
//!
//! To learn whether a token is expected, a probe may reduce the whole stack, as the end of input
//! does in a right-recursive list. With an error in each item that would take quadratic time, so
//! answers are remembered every few slots, for as long as the stack below them stays.

use alloc::vec::Vec;

use crate::expected::TokenSet;
use crate::generated::Syntax;
use crate::probe::{Memory, View};

/// The slots from one remembered answer to the next.
const STRIDE: usize = 32;

/// A depth, a code and a token.
type Question = (usize, usize, usize);

/// What earlier probes found.
pub struct Answers<T> {
    /// The answers, by depth over [`STRIDE`].
    bands: Vec<Vec<(Question, T)>>,
}

/// The way of one probe down the stack.
pub(crate) struct Trail {
    token: usize,
    band: usize,
    /// What it asked in vain.
    unanswered: Vec<Question>,
}

impl Trail {
    #[inline]
    pub(crate) const fn new(token: usize, depth: usize) -> Self {
        Self { token, band: depth / STRIDE, unanswered: Vec::new() }
    }
}

impl<T: Copy> Answers<T> {
    pub(crate) const EMPTY: Self = Self { bands: Vec::new() };

    /// Forgets what rests on slots from `untouched` on.
    pub(crate) fn forget(&mut self, untouched: usize) {
        self.bands.truncate(untouched / STRIDE);
    }

    /// What a probe found that came this way before. Only the first stop in each band counts.
    #[inline]
    pub(crate) fn look_up(&self, trail: &mut Trail, depth: usize, code: usize) -> Option<T> {
        if depth / STRIDE >= trail.band {
            return None;
        }
        trail.band = depth / STRIDE;
        let question = (depth, code, trail.token);
        let known = self.bands.get(trail.band).into_iter().flatten().find(|it| it.0 == question);
        if known.is_none() {
            trail.unanswered.push(question);
        }
        known.map(|&(_, answer)| answer)
    }

    /// Keeps what the probe found in the end.
    #[inline]
    pub(crate) fn learn(&mut self, trail: Trail, answer: T) {
        for question in trail.unanswered {
            let band = question.0 / STRIDE;
            if self.bands.len() <= band {
                self.bands.resize_with(band + 1, Vec::new);
            }
            self.bands[band].push((question, answer));
        }
    }
}

/// Whether tokens could come next.
pub type Shortcuts = Answers<bool>;

impl Shortcuts {
    /// Whether the parser would shift `token`, or accept on it.
    pub(crate) fn admits<G: Syntax, V>(&mut self, view: &View<'_, G, V>, token: usize) -> bool {
        let mut trail = Trail::new(token, view.depth());
        let answer = view.admits_with(token, |depth, code| self.look_up(&mut trail, depth, code));
        self.learn(trail, answer);
        answer
    }
}

impl Memory for Shortcuts {
    const NEW: Self = Self::EMPTY;

    fn forget_from(&mut self, untouched: usize) {
        self.forget(untouched);
    }

    fn expected<G: Syntax, V>(&mut self, view: &View<'_, G, V>) -> TokenSet<G> {
        TokenSet::of(|token| self.admits(view, token))
    }
}
