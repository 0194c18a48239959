//! What a lexer remembers from one match to the next, and how a finished walk becomes a lexeme.

use super::text::next_boundary;
use super::{Lexeme, Lexicon, Limit, ModeChange, Rescans, Store, Text, Walk, invalid};

/// The modes, the budget and the last limit.
pub(super) struct Context<L: Lexicon> {
    mode: u8,
    outer_modes: L::Modes,
    pub(super) rescans: Rescans,
    pub(super) limit: Option<Limit>,
}

impl<L: Lexicon> Context<L> {
    pub(super) const NEW: Self =
        Self { mode: 0, outer_modes: L::Modes::EMPTY, rescans: Rescans::NEW, limit: None };

    /// Returns to [`Self::NEW`], but keeps any allocation.
    pub(super) fn reset(&mut self) {
        self.outer_modes.keep(0, 0);
        (self.mode, self.rescans, self.limit) = (0, Rescans::NEW, None);
    }

    #[inline(always)]
    pub(super) fn mode(&self) -> u8 {
        if L::tables().has_modes { self.mode } else { 0 }
    }

    /// Ends the walk that began at `start` of `text`. The lexeme's kind may be a skip's action.
    #[inline(always)]
    pub(super) fn conclude(&mut self, text: &[u8], start: usize, walk: Walk) -> Lexeme {
        let Walk { action, mut end, reach, .. } = walk;
        if action == invalid::<L>() {
            self.limit = None;
            end = start.wrapping_add(1);
            if L::Text::IS_UTF8 {
                end = next_boundary(text, end);
            }
        }
        if L::tables().has_long_rescans && reach > end && !self.rescans.go_back(reach, end) {
            return Lexeme { kind: self.refuse(Limit::Rescan), start, end: reach };
        }
        Lexeme { kind: self.perform(action), start, end }
    }

    /// Makes the change of mode of `action`, and returns its terminal or skip.
    #[inline(always)]
    pub(super) fn perform(&mut self, action: usize) -> usize {
        let Some(effect) = L::tables().effect(action) else { return action };
        let depth = self.outer_modes.held().len();
        match effect.change {
            None => {}
            Some(ModeChange::Push(_)) if depth >= L::MAX_MODES => {
                return self.refuse(Limit::ModeDepth);
            }
            Some(ModeChange::Push(mode)) => {
                self.outer_modes.append(&[self.mode]);
                self.mode = mode;
            }
            Some(ModeChange::Pop) => {
                if let Some(&outer) = self.outer_modes.held().last() {
                    self.mode = outer;
                    self.outer_modes.keep(0, depth.wrapping_sub(1));
                }
            }
            Some(ModeChange::Switch(mode)) => self.mode = mode,
        }
        effect.outcome
    }

    /// The kind of the end of the text. Inside a comment, that is first an error.
    #[inline(always)]
    pub(super) fn finish(&mut self) -> usize {
        if !L::tables().is_comment(self.mode()) {
            return L::END;
        }
        self.mode = 0;
        self.refuse(Limit::Unclosed)
    }

    /// Records `limit`, and returns the kind that reports it.
    #[inline(always)]
    pub(super) fn refuse(&mut self, limit: Limit) -> usize {
        self.limit = Some(limit);
        invalid::<L>()
    }
}

impl<L: Lexicon> Clone for Context<L> {
    fn clone(&self) -> Self {
        Self { outer_modes: self.outer_modes.clone(), ..*self }
    }
}

/// Adds to a match the `length` bytes of `rest` that its scanner claimed. The token is invalid if
/// `rest` has no such prefix, or if the scanner read all of it and found no end.
#[inline(always)]
pub(super) fn extend<L: Lexicon>(walk: &mut Walk, rest: &L::Text, length: Option<usize>) {
    match length {
        Some(length) if rest.part(0, length).bytes().len() == length => {
            walk.end = walk.end.wrapping_add(length);
        }
        Some(_) => walk.action = invalid::<L>(),
        None => {
            walk.action = invalid::<L>();
            walk.reach = walk.end.wrapping_add(rest.bytes().len());
        }
    }
}
