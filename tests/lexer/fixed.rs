//! The lexer's memory under `%stack`, and `%max_token`.

use lr_macros::grammar;
use lr_runtime::ErrorKind;

grammar! {
    mod in_place;
    %stack 4;
    %max_token 8;
    %mode comment;
    %skip r" +";
    %skip "(" %in initial comment %push comment;
    %skip ")" %in comment %pop;
    %token WORD: usize = r"[a-z]+" => $text.len();

    pub total: usize = WORD | a:total b:WORD { a + b };
}

grammar! {
    mod on_heap;
    %max_token 100;
    %token WORD: usize = r"[a-z]+" => $text.len();

    pub length: usize = WORD;
}

#[test]
fn max_token_limits_fed_tokens_but_no_skip_and_no_whole_text() {
    let mut parser = in_place::total::Parser::new();
    parser.feed(format!("abcdefgh{}ab", " ".repeat(100))).unwrap();
    assert_eq!(parser.finish(), Ok(10));
    assert_eq!(parser.feed("abcdefghi ").unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(in_place::total::parse("abcdefghi "), Ok(9));
}

#[test]
fn max_token_limits_the_heap_too() {
    let mut parser = on_heap::length::Parser::new();
    parser.feed("a".repeat(100)).unwrap();
    assert_eq!(parser.finish(), Ok(100));
    let error = parser.feed("a".repeat(101)).unwrap_err();
    assert!(error.to_string().contains("%max_token"), "{error}");
}

#[test]
fn modes_nest_as_deep_as_the_stack() {
    assert_eq!(in_place::total::parse("(((())))ab"), Ok(2));
    let error = in_place::total::parse("((((()))))ab").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::LimitExceeded, 4..5));
}
