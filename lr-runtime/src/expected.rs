//! Sets of tokens, and their names.

use core::fmt;
use core::iter::FusedIterator;

use crate::generated::{Array, Syntax};

/// A set of the grammar's tokens.
pub struct TokenSet<G: Syntax>(G::TokenBits);

impl<G: Syntax> TokenSet<G> {
    pub(crate) const EMPTY: Self = Self(G::TokenBits::ZEROS);

    /// The tokens, but for `error`, that pass `test`.
    #[inline(always)]
    pub(crate) fn of(mut test: impl FnMut(usize) -> bool) -> Self {
        // The set is never read here, so the optimiser drops all this if nobody else reads it.
        let (mut set, mut bits) = (Self::EMPTY, 0_u8);
        for token in (0..G::TABLES.invalid()).rev() {
            bits = bits << 1 | u8::from(token != G::TABLES.error() && test(token));
            if let Some(byte) = set.0.as_mut().get_mut(token / 8) {
                *byte = bits;
            }
        }
        set
    }

    pub(crate) fn contains(&self, token: usize) -> bool {
        self.0.as_ref().get(token / 8).is_some_and(|byte| byte >> (token % 8) & 1 != 0)
    }

    /// The first member from `token` on whose name no earlier member has.
    fn first_from(&self, token: usize) -> Option<usize> {
        let is_twin = |a, b| self.contains(b) && name::<G>(a) == name::<G>(b);
        (token..G::NAMES.len()).find(|&a| self.contains(a) && !(0..a).any(|b| is_twin(a, b)))
    }

    /// The members, each name once.
    pub(crate) fn members(self) -> impl Iterator<Item = usize> + Clone {
        core::iter::successors(self.first_from(0), move |token| self.first_from(token + 1))
    }

    pub(crate) fn names(self) -> Expected<G> {
        Expected { set: self, next: 0 }
    }
}

impl<G: Syntax> Clone for TokenSet<G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Syntax> Copy for TokenSet<G> {}

impl<G: Syntax> PartialEq for TokenSet<G> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

pub(crate) fn name<G: Syntax>(token: usize) -> &'static str {
    G::NAMES.get(token).copied().unwrap_or("")
}

/// Writes a token's name for a message: literal text is quoted, with control characters escaped.
pub(crate) fn write_token<G: Syntax>(out: &mut fmt::Formatter<'_>, token: usize) -> fmt::Result {
    use fmt::Write;

    if !TokenSet::<G>(G::LITERALS).contains(token) {
        return out.write_str(name::<G>(token));
    }
    out.write_char('`')?;
    for character in name::<G>(token).chars() {
        match character {
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            '\t' => out.write_str("\\t")?,
            '\0'..='\x1F' | '\x7F' => {
                out.write_str("\\x")?;
                for digit in [character as u32 >> 4, character as u32 & 15] {
                    out.write_char(char::from_digit(digit, 16).unwrap_or('0'))?;
                }
            }
            _ => out.write_char(character)?,
        }
    }
    out.write_char('`')
}

/// The names of the tokens that could come next, in the order of their declaration or first use,
/// with `end of input` last.
pub struct Expected<G: Syntax> {
    set: TokenSet<G>,
    next: usize,
}

impl<G: Syntax> Iterator for Expected<G> {
    type Item = &'static str;

    fn next(&mut self) -> Option<&'static str> {
        let token = self.set.first_from(self.next)?;
        self.next = token + 1;
        Some(name::<G>(token))
    }
}

impl<G: Syntax> FusedIterator for Expected<G> {}

impl<G: Syntax> Clone for Expected<G> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<G: Syntax> fmt::Debug for Expected<G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.clone()).finish()
    }
}
