//! Steps over states without running actions, to learn whether a token can come next.
//!
//! This is the exploratory parse of Denny's lookahead correction. It makes the expected tokens
//! exact, whatever default reductions and merged states the tables have.

use crate::cursor::Mark;
use crate::expected::TokenSet;
use crate::forks::{Forking, SeenOf};
use crate::generated::{Array, Integer, Syntax};
use crate::stack::Slot;
use crate::tables::Step;

/// The states of the stack at a [`Mark`].
pub struct View<'m, G: Syntax, V> {
    slots: &'m [Slot<G, V>],
    mark: &'m Mark,
    /// Under `%glr`, the stacks that stand on this one.
    #[cfg_attr(not(feature = "alloc"), expect(dead_code))]
    pub(crate) split: SeenOf<'m, G>,
}

impl<'m, G: Syntax, V> View<'m, G, V> {
    #[inline(always)]
    pub(crate) fn new(slots: &'m [Slot<G, V>], mark: &'m Mark) -> Self {
        Self { slots, mark, split: Default::default() }
    }

    #[inline(always)]
    pub(crate) fn with(self, split: SeenOf<'m, G>) -> Self {
        Self { split, ..self }
    }

    /// The same view of a single stack, for a shorter time.
    #[cfg(feature = "alloc")]
    pub(crate) fn reborrow(&self) -> View<'_, G, V> {
        View::new(self.slots, self.mark)
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn depth(&self) -> usize {
        self.mark.depth
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn code(&self) -> usize {
        self.mark.code
    }

    /// The state before the symbol at `index`.
    #[inline(always)]
    pub(crate) fn state(&self, index: usize) -> usize {
        let is_shadowed = G::HAS_EMPTY_RULES && index >= self.mark.shadowed;
        self.slots
            .get(index)
            .map_or(0, |slot| if is_shadowed { slot.shadow } else { slot.state }.widen())
    }

    /// The token that `token` is here: itself, unless it cannot come next and has a fallback.
    #[inline(always)]
    pub(crate) fn read_as(&self, token: usize) -> usize {
        match G::TABLES.fallback(token) {
            Some(fallback) if !self.admits(token) => fallback,
            _ => token,
        }
    }

    /// Whether the parser would shift `token`, or accept on it.
    pub(crate) fn admits(&self, token: usize) -> bool {
        self.admits_with(token, |_, _| None)
    }

    /// The same. `shortcut` sees each depth and code that the probe comes to on the real stack, and
    /// may know the answer.
    #[inline(always)]
    pub(crate) fn admits_with(
        &self,
        token: usize,
        mut shortcut: impl FnMut(usize, usize) -> Option<bool>,
    ) -> bool {
        // The stack is the first `depth` real slots, then the first `piled` of the scratch.
        let (mut depth, mut code) = (self.mark.depth, self.mark.code);
        let (mut scratch, mut piled) = (G::Scratch::ZEROS, 0_usize);
        // Counting the steps proves that the loop ends, so firmware that never asks for the expected
        // tokens loses this code. No fixed stack takes so many.
        let mut steps_left = u32::MAX;
        while steps_left != 0 {
            steps_left -= u32::from(G::IS_FIXED);
            if let Some(answer) = G::Forking::admits(self, code, token) {
                return answer;
            }
            let reduction = match G::TABLES.step(code, token) {
                Step::Reduce(reduction) => reduction,
                step => return !matches!(step, Step::Reject),
            };
            let length = G::TABLES.lengths.at(reduction);
            if G::HAS_EMPTY_RULES && length <= piled {
                // Only reductions that never end can run out of scratch.
                let first = piled - length;
                let Some(place) = scratch.as_mut().get_mut(first) else { return false };
                if length == 0 {
                    *place = G::State::narrow(code);
                }
                (piled, code) = (first + 1, G::TABLES.goto(place.widen(), reduction));
                continue;
            }
            let first = depth.wrapping_add(piled).wrapping_sub(length);
            (depth, piled) = (first.wrapping_add(1), 0);
            code = G::TABLES.goto(self.state(first), reduction);
            if let Some(answer) = shortcut(depth, code) {
                return answer;
            }
        }
        false
    }

    /// Exactly the tokens that can come next.
    pub(crate) fn expected(&self) -> TokenSet<G> {
        TokenSet::of(|token| self.admits(token))
    }
}

/// What recovery remembers between errors: shortcuts for its probes, or nothing on a fixed stack, whose size
/// bounds every probe.
pub trait Memory {
    /// Nothing yet.
    const NEW: Self;

    /// Forgets what rests on slots from `untouched` on.
    fn forget_from(&mut self, untouched: usize);

    /// The tokens that can come next.
    fn expected<G: Syntax, V>(&mut self, view: &View<'_, G, V>) -> TokenSet<G>;
}

impl Memory for () {
    const NEW: Self = ();

    fn forget_from(&mut self, _: usize) {}

    fn expected<G: Syntax, V>(&mut self, view: &View<'_, G, V>) -> TokenSet<G> {
        view.expected()
    }
}
