//! Keeps recovery linear on a deep stack.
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

#[derive(Clone, Copy)]
struct Answer {
    depth: usize,
    code: usize,
    token: usize,
    is_admitted: bool,
}

/// What earlier probes found.
pub struct Shortcuts {
    /// The answers, by depth over [`STRIDE`].
    bands: Vec<Vec<Answer>>,
}

impl Memory for Shortcuts {
    const NEW: Self = Self { bands: Vec::new() };

    fn forget_from(&mut self, untouched: usize) {
        self.bands.truncate(untouched / STRIDE);
    }

    fn expected<G: Syntax, V>(&mut self, view: &View<'_, G, V>) -> TokenSet<G> {
        TokenSet::of(|token| {
            let (mut passed, mut last_band) = (Vec::new(), view.depth() / STRIDE);
            let is_admitted = view.admits_with(token, |depth, code| {
                // Only the first stop in each band is looked up or kept.
                if depth / STRIDE >= last_band {
                    return None;
                }
                last_band = depth / STRIDE;
                let mut answers = self.bands.get(last_band).into_iter().flatten();
                let known =
                    answers.find(|at| (at.depth, at.code, at.token) == (depth, code, token));
                if known.is_none() {
                    passed.push((depth, code));
                }
                known.map(|answer| answer.is_admitted)
            });
            for (depth, code) in passed {
                if self.bands.len() <= depth / STRIDE {
                    self.bands.resize_with(depth / STRIDE + 1, Vec::new);
                }
                self.bands[depth / STRIDE].push(Answer { depth, code, token, is_admitted });
            }
            is_admitted
        })
    }
}
