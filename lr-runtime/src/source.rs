//! Where the driver gets tokens: text, chunks of text, or the user's own lexer.

use core::marker::PhantomData;
use core::mem;

use crate::error::Cause;
use crate::generated::{Actions, Classify, Convert, Converted, Syntax};
use crate::item::{LexError, LexErrorPolicy, Seal, TokenItem};
use crate::lexer::{ChunkLexer, Lexeme, Lexer, Lexicon, Limit, Text};
use crate::span::Span;

/// A token that has been read and not yet shifted.
pub struct Lookahead<T> {
    /// Its column in the tables.
    pub(crate) kind: usize,
    pub(crate) span: Span,
    pub(crate) token: T,
}

/// A stream of tokens for the grammar of `A`.
pub trait Source<A: Actions>: Sized {
    /// What a token's value is made from, besides its span.
    type Token;

    /// Whether the driver reduces for a token only once a short probe shows that it will be taken.
    /// It leaves any other pending, and stops as if starved.
    const IS_PROBED: bool = false;

    /// The next token, or `None` if the caller must bring more input. The end repeats.
    fn next(&mut self, actions: &mut A) -> Option<Lookahead<Self::Token>>;

    /// Moves all of its state out, if that is cheap, to be put back later. A local whose address
    /// nothing else sees can live in registers.
    #[inline(always)]
    fn detach(&mut self) -> Option<Self> {
        None
    }

    /// Whether `token` is one for the slow path, so that the fast one need not ask what it is again.
    #[inline(always)]
    fn is_rare(_token: &Self::Token) -> bool {
        false
    }

    /// Hears the stack's depth before each token is read.
    #[inline(always)]
    fn note_depth(&mut self, _depth: usize) {}

    /// The kind of `token` now, if that can have changed since it was read.
    fn classify(&self, _actions: &mut A, _token: &Self::Token) -> Option<usize> {
        None
    }

    /// The value of `lookahead`, as it is shifted as a token of this `kind`.
    fn value(
        &mut self,
        actions: &mut A,
        kind: usize,
        lookahead: Lookahead<Self::Token>,
    ) -> Converted<A>;

    /// Why `token`, the last one read, is in the column of what is no token.
    fn fault(&mut self, token: &mut Self::Token) -> (Cause, Option<A::Error>);

    /// The end of what has been read.
    fn position(&self) -> usize;
}

impl From<Lexeme> for Lookahead<()> {
    #[inline(always)]
    fn from(Lexeme { kind, start, end }: Lexeme) -> Self {
        Self { kind, span: Span { start, end }, token: () }
    }
}

/// Slicing a token's text checks UTF-8, which the fast layout spends a little code to avoid.
#[inline(always)]
fn has_no_use_for_text<'t, L: Lexicon, A: Convert<&'t L::Text>>(kind: usize) -> bool {
    L::tables().is_fast() && !A::converts(kind)
}

fn lexer_fault<E>(limit: Option<Limit>) -> (Cause, Option<E>) {
    (limit.map_or(Cause::Invalid, Cause::Lexer), None)
}

impl<'t, L: Lexicon, A: Convert<&'t L::Text>> Source<A> for Lexer<'t, L> {
    type Token = ();

    #[inline(always)]
    fn next(&mut self, _: &mut A) -> Option<Lookahead<()>> {
        Some(Lexer::next(self).into())
    }

    #[inline(always)]
    fn value(&mut self, actions: &mut A, kind: usize, lookahead: Lookahead<()>) -> Converted<A> {
        if has_no_use_for_text::<L, A>(kind) {
            return Ok(None);
        }
        let span = lookahead.span;
        actions.convert(kind, self.text().part(span.start, span.end), span)
    }

    fn fault(&mut self, (): &mut ()) -> (Cause, Option<A::Error>) {
        lexer_fault(self.limit())
    }

    fn position(&self) -> usize {
        Lexer::position(self)
    }
}

/// One chunk of a text.
pub(crate) struct Chunk<'c, L: Lexicon> {
    pub(crate) lexer: &'c mut ChunkLexer<L>,
    pub(crate) bytes: &'c [u8],
    pub(crate) is_last: bool,
}

impl<L: Lexicon, A: for<'t> Convert<&'t L::Text>> Source<A> for Chunk<'_, L> {
    type Token = ();

    #[inline(always)]
    fn next(&mut self, _: &mut A) -> Option<Lookahead<()>> {
        self.lexer.next(&mut self.bytes, self.is_last).map(Lookahead::from)
    }

    #[inline(always)]
    fn value(&mut self, actions: &mut A, kind: usize, lookahead: Lookahead<()>) -> Converted<A> {
        if has_no_use_for_text::<L, A>(kind) {
            return Ok(None);
        }
        actions.convert(kind, self.lexer.token_text(), lookahead.span)
    }

    fn fault(&mut self, (): &mut ()) -> (Cause, Option<A::Error>) {
        lexer_fault(self.lexer.limit())
    }

    fn position(&self) -> usize {
        self.lexer.position()
    }
}

/// What the user's own lexer gave.
pub enum Own<T, E> {
    /// A token.
    Token(T),
    /// An error.
    Invalid(E),
    /// Nothing: the input has ended, or the error has been taken.
    Nothing,
}

/// A lookahead from the user's own lexer, whose tokens have type `T`.
pub(crate) type OwnLookahead<T, A> = Lookahead<OwnToken<T, A>>;

type OwnToken<T, A> = Own<T, <<A as Classify<T>>::LexError as LexError>::Kept>;

/// How far the user's own lexer has come.
#[derive(Clone, Copy)]
pub struct Count {
    items: usize,
    /// The end of the last token.
    end: usize,
}

impl Count {
    pub(crate) const START: Self = Self { items: 0, end: 0 };

    /// Counts and classifies `item`.
    #[inline(always)]
    pub(crate) fn read<T, A: Classify<T>>(
        &mut self,
        item: impl TokenItem<T, A::LexError>,
        actions: &mut A,
    ) -> OwnLookahead<T, A> {
        let (token, span) = item.__split(self.items, Seal);
        *self = Self { items: self.items.wrapping_add(1), end: span.end };
        let (kind, token) = match token {
            Ok(token) => (actions.classify(&token), Own::Token(token)),
            Err(error) => (A::Syntax::TABLES.invalid(), Own::Invalid(error)),
        };
        Lookahead { kind, span, token }
    }

    #[inline(always)]
    fn end_of_input<T, A: Classify<T>>(self) -> OwnLookahead<T, A> {
        let span = Span { start: self.end, end: self.end };
        Lookahead { kind: A::Syntax::TABLES.end, span, token: Own::Nothing }
    }
}

/// Brings the user's own tokens of type `T` to a [`OwnTokens`].
pub trait Supply<T, A: Classify<T>>: Sized {
    /// The next token, or `None` if the caller must bring more.
    fn next(&mut self, count: &mut Count, actions: &mut A) -> Option<OwnLookahead<T, A>>;

    /// See [`Source::detach`].
    #[inline(always)]
    fn detach(&mut self) -> Option<Self> {
        None
    }
}

/// An iterator, until it has ended: it is not asked again.
impl<T, A: Classify<T>, I: Iterator<Item: TokenItem<T, A::LexError>>> Supply<T, A> for Option<I> {
    #[inline(always)]
    fn next(&mut self, count: &mut Count, actions: &mut A) -> Option<OwnLookahead<T, A>> {
        Some(match self.as_mut().and_then(I::next) {
            Some(item) => count.read(item, actions),
            None => {
                *self = None;
                count.end_of_input::<T, A>()
            }
        })
    }

    #[inline(always)]
    fn detach(&mut self) -> Option<Self> {
        (size_of::<I>() <= size_of::<[usize; 8]>()).then(|| self.take())
    }
}

/// What one call brings to a push parser. One type for all, so that they share one driver.
pub(crate) enum Pushed<L> {
    /// A token that has been counted, until the driver takes it.
    Token(Option<L>),
    End,
}

impl<T, A: Classify<T>> Supply<T, A> for Pushed<OwnLookahead<T, A>> {
    #[inline(always)]
    fn next(&mut self, count: &mut Count, _: &mut A) -> Option<OwnLookahead<T, A>> {
        match self {
            Self::Token(lookahead) => lookahead.take(),
            Self::End => Some(count.end_of_input::<T, A>()),
        }
    }
}

/// The user's own tokens, of type `T`.
pub struct OwnTokens<S, T> {
    supply: S,
    count: Count,
    token: PhantomData<T>,
}

impl<I: Iterator, T> OwnTokens<Option<I>, T> {
    /// A whole input.
    #[inline(always)]
    pub fn new(items: impl IntoIterator<IntoIter = I>) -> Self {
        Self::from_supply(Some(items.into_iter()), Count::START)
    }
}

impl<S, T> OwnTokens<S, T> {
    #[inline(always)]
    pub(crate) fn from_supply(supply: S, count: Count) -> Self {
        Self { supply, count, token: PhantomData }
    }
}

impl<T, A: Classify<T>, S: Supply<T, A>> Source<A> for OwnTokens<S, T> {
    type Token = OwnToken<T, A>;

    #[inline(always)]
    fn next(&mut self, actions: &mut A) -> Option<OwnLookahead<T, A>> {
        self.supply.next(&mut self.count, actions)
    }

    #[inline(always)]
    fn detach(&mut self) -> Option<Self> {
        Some(Self::from_supply(self.supply.detach()?, self.count))
    }

    #[inline(always)]
    fn is_rare(token: &Self::Token) -> bool {
        !matches!(token, Own::Token(_))
    }

    fn classify(&self, actions: &mut A, token: &Self::Token) -> Option<usize> {
        if let Own::Token(token) = token { Some(actions.classify(token)) } else { None }
    }

    #[inline(always)]
    fn value(
        &mut self,
        actions: &mut A,
        kind: usize,
        lookahead: Lookahead<Self::Token>,
    ) -> Converted<A> {
        match lookahead.token {
            Own::Token(token) => actions.convert(kind, token, lookahead.span),
            _ => Ok(None),
        }
    }

    fn fault(&mut self, token: &mut Self::Token) -> (Cause, Option<A::Error>) {
        if matches!(token, Own::Token(_)) {
            return (Cause::Unmatched, None);
        }
        match mem::replace(token, Own::Nothing) {
            Own::Invalid(error) => (Cause::Invalid, A::LexError::into_user(error)),
            _ => (Cause::Invalid, None),
        }
    }

    fn position(&self) -> usize {
        self.count.end
    }
}
