//! Positions pass `usize::MAX` after 64 KiB on a small processor. These builds check for overflow.

use std::ops::Range;

use lr_macros::grammar;
use lr_runtime::Tokens;
use lr_runtime::lexer::{ChunkLexer, Lexicon};

grammar! {
    mod words;
    %stack auto;
    %max_token 5;
    %skip r" +";
    %skip r"<[^>]*>";
    %token WORD = r"[a-zé]+";

    pub words = (WORD | "." | "...")*;
}

grammar! {
    mod lines;
    %input char;
    %stack auto;
    %param spans: &mut Vec<Range<usize>>;
    %token "x" = 'x';
    %token ";" = ';';

    pub lines = line*;
    line = nothing "x" "x" ";" { spans.push($span) } | error ";" { spans.push($span); $errok() };
    nothing = %empty;
}

/// Each token's kind, start and end, where the stream starts at `origin`.
fn lexed<L: Lexicon>(_: &Tokens<L>, origin: usize, text: &str) -> Vec<[usize; 3]> {
    let (mut lexer, mut found) = (ChunkLexer::<L>::starting_at(origin), Vec::new());
    for mut byte in text.as_bytes().chunks(1) {
        while let Some(lexeme) = lexer.next(&mut byte, false) {
            found.push([lexeme.kind, lexeme.start, lexeme.end]);
        }
    }
    found
}

#[test]
fn the_lexer_finds_the_same_tokens_wherever_positions_wrap() {
    let (lexicon, text) = (words::tokens(""), "abé ..?<a long comment> overlongword... z ");
    let from_zero = lexed(&lexicon, 0, text);
    assert_eq!(from_zero.len(), 7);
    for origin in (0..=text.len()).map(usize::wrapping_neg) {
        let moved = |&[kind, start, end]: &[usize; 3]| {
            [kind, start.wrapping_add(origin), end.wrapping_add(origin)]
        };
        assert_eq!(lexed(&lexicon, origin, text), Vec::from_iter(from_zero.iter().map(moved)));
    }
}

#[test]
fn spans_and_messages_wrap() {
    let text = "xx;x?x;xx;";
    // With 64 bits no token starts at `usize::MAX`. The firmware's checks try that with fewer.
    for origin in (0..=text.len()).map(|tokens| (2 * tokens).wrapping_neg()) {
        let place = |token: usize| (2 * token).wrapping_add(origin);
        let at = |start, end| place(start)..place(end);
        let (mut parser, mut spans, mut messages) = (lines::lines::Parser::new(), vec![], vec![]);
        for (index, token) in text.chars().enumerate() {
            let on_error = |error: lines::Error| messages.push(error.to_string());
            assert!(parser.push_with((token, at(index, index + 1)), &mut spans, on_error));
        }
        assert_eq!(spans, [at(0, 3), at(3, 7), at(7, 10)]);
        assert_eq!(messages, [format!("unexpected token at {:?}, expected `x`", at(4, 5))]);
    }
}
