//! `%mode`, `%in`, `%push`, `%pop` and `%switch`.

use lr_runtime::{ErrorKind, TokenKind};

use super::text;
use crate::{owned, parsed};

grammar! {
    mod script;
    %mode string comment raw;
    %max_depth 100;

    %skip r"\s+";
    %token NAME: String = r"[a-z]+" => owned($text).to_uppercase();
    %token OPEN "opening quote" = "'" %push string;
    %token "}" = "}" %pop;

    %token TEXT: String = r"[^'$]+" %in string => owned($text);
    %token "${" = "${" %in string %push initial;
    %token CLOSE "closing quote" = "'" %in string %pop;

    %skip "/*" %in initial comment %push comment;
    %skip "*/" %in comment %pop;
    %skip r"[^*/]+|[*/]" %in comment;

    %skip "__END__" %switch raw;
    %token DATA: String = r"(?s).+" %in raw => owned($text);

    pub sum: String = terms:term ++ "+" data:DATA? { terms.concat() + &data.unwrap_or_default() };
    term: String = NAME | OPEN parts:(TEXT | "${" sum "}")* CLOSE { parts.concat() };
}

#[test]
fn interpolation_nests() {
    assert_eq!(parsed!(script::sum, "a + ' b${ c + 'é${d}}' } /*'").unwrap(), "A bCéD} /*");
}

#[test]
fn comments_nest() {
    assert_eq!(parsed!(script::sum, "a /* b /* ' */ * / c */ + d").unwrap(), "AD");
}

#[test]
fn a_switch_holds_to_the_end() {
    assert_eq!(parsed!(script::sum, "a __END__ '}\n").unwrap(), "A '}\n");
}

#[test]
fn a_mode_has_only_its_own_tokens() {
    let error = parsed!(script::sum, "'a$b'").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 2..3));
}

#[test]
fn an_unclosed_string_is_an_unexpected_end() {
    let error = parsed!(script::sum, "'a").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
    assert!(error.expected().any(|name| name == "closing quote"));
}

#[test]
fn an_unclosed_comment_is_an_unexpected_end() {
    let error = parsed!(script::sum, "a /* /* */").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 10..10));
}

#[test]
fn a_pop_with_nothing_to_return_to_is_left_to_the_parser() {
    let error = parsed!(script::sum, "a }").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 2..3));
}

#[test]
fn modes_nest_up_to_the_depth_limit() {
    let nested = |depth| format!("{}{}a", "/* ".repeat(depth), "*/".repeat(depth));
    assert_eq!(parsed!(script::sum, nested(100)).unwrap(), "A");
    let error = parsed!(script::sum, nested(101)).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::LimitExceeded, 300..302));
    let first = script::tokens(text(&nested(101))).next();
    assert_eq!(first, Some((TokenKind::LimitExceeded, 300..302)));
}

#[test]
fn a_reset_returns_to_the_initial_mode() {
    let mut parser = script::sum::Parser::new();
    parser.feed("'a${'").unwrap();
    parser.reset();
    parser.feed("b").unwrap();
    assert_eq!(parser.finish().unwrap(), "B");
}

grammar! {
    mod page;
    %mode code;
    %default_mode code;
    %token PLAIN: String = r"[^<]+" %in initial => owned($text);
    %token "<" = "<" %in initial %push code;
    %token ">" = ">" %pop;
    %skip " ";

    pub parts: Vec<String> = (PLAIN | "<" "a" "b" ">" PLAIN)*;
}

#[test]
fn patterns_without_a_mode_are_in_the_default_one() {
    assert_eq!(parsed!(page::parts, "a <a b> b>").unwrap(), ["a ", " b>"]);
}
