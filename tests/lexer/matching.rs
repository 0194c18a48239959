//! Longest match, ties, fragments, skips, the end of input, and hostile texts.

use lr_runtime::{ErrorKind, TokenKind};

use super::text;
use crate::{named, parsed};

grammar! {
    mod code;
    %error core::num::ParseIntError;
    %fragment DIGITS = r"[0-9]+";
    %fragment FRACTION = r"\.(?&DIGITS)";
    %skip r"[ \n]+";
    %skip r"//[^\n]*";
    %skip r"/\*([^*]|\*+[^*/])*\*+/";
    %token INT "integer": u8 = r"(?&DIGITS)" => crate::owned($text).parse()?;
    %token FLOAT = r"(?&DIGITS)(?&FRACTION)";
    %token HEX = r"[a-f]+";
    %token NAME = r"[a-z]+";
    %token STRING: usize = r#""([^"\\]|\\.)*""# => $span.len();
    %token EOF = %end;

    pub range: (u8, u8) = a:INT ".." b:INT (";" | EOF) { (a, b) };
    pub length: usize = STRING;
    pub others = (FLOAT | HEX | NAME | "if" | "/" | "*")*;
}

fn lex(source: &str) -> Vec<(&'static str, &str)> {
    named(code::tokens(text(source)), source)
}

#[test]
fn a_failed_match_returns_to_the_last_good_one() {
    assert_eq!(lex("7..9"), [("integer", "7"), ("..", ".."), ("integer", "9")]);
    assert_eq!(lex("7.9..1.")[..3], [("FLOAT", "7.9"), ("..", ".."), ("integer", "1")]);
}

#[test]
fn the_longest_wins_then_a_literal_then_the_earlier() {
    let tokens = [("if", "if"), ("NAME", "iffy"), ("HEX", "face"), ("NAME", "facet")];
    assert_eq!(lex("if iffy face facet"), tokens);
}

#[test]
fn a_rule_may_take_the_end_of_input() {
    for source in ["7..9", "7..9;", "7 /* to */ .. 9 // end"] {
        assert_eq!(parsed!(code::range, source), Ok((7, 9)));
    }
    let error = parsed!(code::range, "7..9 9").unwrap_err();
    assert_eq!(error.expected().collect::<Vec<_>>(), [";", "end of input"]);
    let error = parsed!(code::range, "7..  ").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 5..5));
}

#[test]
fn a_conversion_may_fail() {
    let error = code::range::parse(text("1..256")).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::User, 3..6));
}

#[test]
fn skipped_and_invalid_text_fills_the_gaps_between_tokens() {
    let tokens: Vec<_> = code::tokens(text("a  /**/@// b")).with_skipped().collect();
    let expected = [
        (TokenKind::Token("HEX"), 0..1),
        (TokenKind::Skipped(0), 1..3),
        (TokenKind::Skipped(2), 3..7),
        (TokenKind::Invalid, 7..8),
        (TokenKind::Skipped(1), 8..12),
    ];
    assert_eq!(tokens, expected);
}

#[test]
fn a_huge_token_and_a_million_comments_need_no_call_stack() {
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(|| {
        let string = format!("\"{}\"", "a".repeat(5_000_000));
        assert_eq!(code::length::parse(text(&string)), Ok(string.len()));
        assert_eq!(code::length::parse(text(&("//\n".repeat(1_000_000) + "\"\""))), Ok(2));
    });
    thread.unwrap().join().unwrap();
}

#[test]
fn many_unclosed_comments_are_refused_and_a_few_are_not() {
    assert_eq!(code::others::parse(text(&"/* ".repeat(100))), Ok(()));
    let error = code::others::parse(text(&"/* ".repeat(10_000))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
}
