//! The push parsers: the caller brings each token or chunk, and the parser waits in between.

use crate::cursor::Stop;
use crate::error::{Cause, SyntaxError};
use crate::expected::{Expected, TokenSet};
use crate::generated::{Actions, Classify, Convert, Syntax};
use crate::item::TokenItem;
use crate::lexer::{ChunkLexer, Lexicon};
use crate::machine::{ErrorOf, Machine, Parsed};
use crate::probe::View;
use crate::recovery::{OnError, Recovery, never_stopping};
use crate::source::{Chunk, Count, Lookahead, OwnTokens, Pushed, Source};
use crate::span::Span;

/// What both push parsers keep between calls.
struct Paused<G: Syntax, V> {
    machine: Machine<G, V>,
    recovery: Recovery<G>,
    health: Health,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Health {
    Alive,
    /// A call is in progress, or a panic in an action has ended one.
    Busy,
    Failed,
}

impl<G: Syntax, V> Paused<G, V> {
    const fn new(start: usize) -> Self {
        Self { machine: Machine::new(start), recovery: Recovery::NEW, health: Health::Alive }
    }

    fn reset(&mut self, start: usize) {
        self.machine.reset(start);
        self.recovery.reset();
        self.health = Health::Alive;
    }

    fn expected(&self) -> Expected<G> {
        if self.health == Health::Alive { self.machine.view().expected() } else { TokenSet::EMPTY }
            .names()
    }

    /// Fails again with the error that ended the parse, if one has.
    fn check_alive(&self) -> Result<(), SyntaxError<G>> {
        match (self.health, &self.recovery.latest) {
            (Health::Alive, _) => Ok(()),
            (Health::Failed, Some(error)) => Err(error.clone()),
            _ => Err(SyntaxError::new(Cause::Poisoned, Span::nothing_at(0))),
        }
    }

    fn advance<A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &mut self,
        source: &mut S,
        actions: &mut A,
    ) -> Result<(), ErrorOf<A>> {
        self.check_alive()?;
        self.health = Health::Busy;
        let result = self.machine.advance(&mut None, source, actions);
        self.health = Health::Alive;
        if let Err(error) = &result {
            (self.health, self.recovery.latest) = (Health::Failed, Some(error.syntax.clone()));
        }
        result
    }

    fn advance_recovering<A: Actions<Syntax = G, Value = V>>(
        &mut self,
        source: &mut impl Source<A>,
        actions: &mut A,
        report: OnError<'_, A>,
    ) -> bool {
        if self.health == Health::Alive {
            self.health = Health::Busy;
            let is_alive = self.recovery.advance(&mut self.machine, source, actions, report);
            self.health = if is_alive { Health::Alive } else { Health::Failed };
        }
        self.health == Health::Alive
    }

    fn finish<A: Actions<Syntax = G, Value = V>>(
        &mut self,
        source: &mut impl Source<A>,
        actions: &mut A,
    ) -> Parsed<A> {
        self.advance(source, actions).map(|()| self.machine.take_result())
    }

    fn finish_recovering<A: Actions<Syntax = G, Value = V>>(
        &mut self,
        source: &mut impl Source<A>,
        actions: &mut A,
        report: OnError<'_, A>,
    ) -> Option<Option<V>> {
        self.advance_recovering(source, actions, report).then(|| self.machine.take_result())
    }
}

/// A push parser for the user's own tokens, from the code `START`.
pub struct TokenParser<G: Syntax, V, const START: usize> {
    paused: Paused<G, V>,
    count: Count,
}

impl<G: Syntax, V, const START: usize> TokenParser<G, V, START> {
    /// A parser at the start of an input.
    pub const NEW: Self = Self { paused: Paused::new(START), count: Count::START };

    /// Forgets the input so far, and keeps the storage.
    pub fn reset(&mut self) {
        self.paused.reset(START);
        self.count = Count::START;
    }

    /// The tokens that may come next.
    pub fn expected(&self) -> Expected<G> {
        self.paused.expected()
    }

    /// Takes one token, unless it cannot come next: then nothing changes.
    pub fn push<T, A: Classify<T, Syntax = G, Value = V>>(
        &mut self,
        item: impl TokenItem<T, A::LexError>,
        mut actions: A,
    ) -> Result<(), ErrorOf<A>> {
        self.paused.check_alive()?;
        let mut count = self.count;
        let lookahead: Lookahead<_> = count.read(item, &mut actions);
        if !self.paused.machine.view().admits(lookahead.kind) {
            let source = &mut OwnTokens::from_supply(Pushed::End, count);
            let pending = &mut Some(lookahead);
            let machine = &self.paused.machine;
            return Err(machine.error::<A, _>(Stop::Rejected, pending, source, View::expected));
        }
        self.count = count;
        let source = &mut OwnTokens::from_supply(Pushed::Token(Some(lookahead)), count);
        self.paused.advance(source, &mut actions)
    }

    /// Takes one token, with recovery. Tells whether the parse is still alive.
    pub fn push_with<T, A: Classify<T, Syntax = G, Value = V>>(
        &mut self,
        item: impl TokenItem<T, A::LexError>,
        mut actions: A,
        on_error: impl FnMut(ErrorOf<A>),
    ) -> bool {
        let lookahead = self.count.read(item, &mut actions);
        let source = &mut OwnTokens::from_supply(Pushed::Token(Some(lookahead)), self.count);
        self.paused.advance_recovering(source, &mut actions, &mut never_stopping(on_error))
    }

    /// Ends the input, and resets.
    pub fn finish<T, A: Classify<T, Syntax = G, Value = V>>(
        &mut self,
        mut actions: A,
    ) -> Parsed<A> {
        let result =
            self.paused.finish(&mut OwnTokens::from_supply(Pushed::End, self.count), &mut actions);
        self.reset();
        result
    }

    /// Ends the input, with recovery, and resets.
    pub fn finish_with<T, A: Classify<T, Syntax = G, Value = V>>(
        &mut self,
        mut actions: A,
        on_error: impl FnMut(ErrorOf<A>),
    ) -> Option<Option<V>> {
        let source = &mut OwnTokens::from_supply(Pushed::End, self.count);
        let result =
            self.paused.finish_recovering(source, &mut actions, &mut never_stopping(on_error));
        self.reset();
        result
    }
}

/// A push parser for chunks of text, from the code `START`.
pub struct TextParser<G: Syntax + Lexicon, V, const START: usize> {
    paused: Paused<G, V>,
    lexer: ChunkLexer<G>,
}

/// Actions whose values borrow nothing from the text.
pub trait Unborrowed<G: Lexicon, V>: for<'t> Convert<&'t G::Text, Syntax = G, Value = V> {}

impl<G: Lexicon, V, A: for<'t> Convert<&'t G::Text, Syntax = G, Value = V>> Unborrowed<G, V> for A {}

impl<G: Syntax + Lexicon, V, const START: usize> TextParser<G, V, START> {
    /// A parser at the start of an input.
    pub const NEW: Self = Self { paused: Paused::new(START), lexer: ChunkLexer::new() };

    /// Forgets the input so far, and keeps the storage.
    pub fn reset(&mut self) {
        self.paused.reset(START);
        self.lexer.reset();
    }

    /// The tokens that may come after the last whole one.
    pub fn expected(&self) -> Expected<G> {
        self.paused.expected()
    }

    /// Takes a chunk.
    pub fn feed<A: Unborrowed<G, V>>(
        &mut self,
        bytes: &[u8],
        mut actions: A,
    ) -> Result<(), ErrorOf<A>> {
        self.paused
            .advance(&mut Chunk { lexer: &mut self.lexer, bytes, is_last: false }, &mut actions)
    }

    /// Takes a chunk, with recovery. Tells whether the parse is still alive.
    pub fn feed_with<A: Unborrowed<G, V>>(
        &mut self,
        bytes: &[u8],
        mut actions: A,
        on_error: impl FnMut(ErrorOf<A>),
    ) -> bool {
        let source = &mut Chunk { lexer: &mut self.lexer, bytes, is_last: false };
        self.paused.advance_recovering(source, &mut actions, &mut never_stopping(on_error))
    }

    /// Ends the input, and resets.
    pub fn finish<A: Unborrowed<G, V>>(&mut self, mut actions: A) -> Parsed<A> {
        let source = &mut Chunk { lexer: &mut self.lexer, bytes: &[], is_last: true };
        let result = self.paused.finish(source, &mut actions);
        self.reset();
        result
    }

    /// Ends the input, with recovery, and resets.
    pub fn finish_with<A: Unborrowed<G, V>>(
        &mut self,
        mut actions: A,
        on_error: impl FnMut(ErrorOf<A>),
    ) -> Option<Option<V>> {
        let source = &mut Chunk { lexer: &mut self.lexer, bytes: &[], is_last: true };
        let result =
            self.paused.finish_recovering(source, &mut actions, &mut never_stopping(on_error));
        self.reset();
        result
    }
}
