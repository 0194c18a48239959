//! lrpar with CPCT+. It is given its tokens ready made, and builds no tree: both save it time.

use std::fmt;

use cfgrammar::Span;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrpar::{LexError, Lexeme, Lexer, LexerTypes, NonStreamingLexer, RTParserBuilder};
use lrtable::{Minimiser, StateTable};

use crate::grammar::lua;

pub struct Lrpar {
    grammar: YaccGrammar<u32>,
    table: StateTable<u32>,
}

impl Lrpar {
    pub fn new() -> Self {
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar = YaccGrammar::new(kind, include_str!("lua.y")).unwrap();
        let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).unwrap();
        Self { grammar, table }
    }

    pub fn tokens(&self, text: &[u8]) -> Tokens {
        let tokens = lua::tokens(text).map(|(kind, span)| {
            let id = self.grammar.token_idx(kind.name()).expect("edits leave every token whole");
            Token::new(id.0, span.start, span.len())
        });
        Tokens(tokens.collect())
    }

    /// Whether it came to the end, and how many errors it reported.
    pub fn recover(&self, tokens: &Tokens) -> (bool, usize) {
        let parser = RTParserBuilder::<u32, Tokens>::new(&self.grammar, &self.table);
        let (tree, errors) = parser.parse_map(tokens, &|_| (), &|_, _| ());
        (tree.is_some(), errors.len())
    }
}

#[derive(Clone, Debug)]
pub struct Tokens(Vec<Token>);

impl LexerTypes for Tokens {
    type LexemeT = Token;
    type StorageT = u32;
    type LexErrorT = Token;
}

impl Lexer<Self> for Tokens {
    fn iter<'a>(&'a self) -> Box<dyn Iterator<Item = Result<Token, Token>> + 'a> {
        Box::new(self.0.iter().copied().map(Ok))
    }
}

// Only messages need these, and none is printed.
impl NonStreamingLexer<'static, Self> for Tokens {
    fn span_str(&self, _: Span) -> &'static str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'static str {
        ""
    }

    fn line_col(&self, _: Span) -> ((usize, usize), (usize, usize)) {
        ((1, 1), (1, 1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    id: u32,
    start: usize,
    length: usize,
    is_inserted: bool,
}

impl Lexeme<u32> for Token {
    fn new(id: u32, start: usize, length: usize) -> Self {
        Self { id, start, length, is_inserted: false }
    }

    fn new_faulty(id: u32, start: usize, length: usize) -> Self {
        Self { id, start, length, is_inserted: true }
    }

    fn tok_id(&self) -> u32 {
        self.id
    }

    fn span(&self) -> Span {
        Span::new(self.start, self.start + self.length)
    }

    fn faulty(&self) -> bool {
        self.is_inserted
    }
}

impl fmt::Display for Token {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, out)
    }
}

impl std::error::Error for Token {}

impl LexError for Token {
    fn span(&self) -> Span {
        Lexeme::span(self)
    }
}
