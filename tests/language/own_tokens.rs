//! Tokens from the user's own lexer.

use std::num::ParseIntError;

use logos::Logos;
use lr_macros::grammar;
use lr_runtime::ErrorKind::{InvalidToken, UnexpectedEnd, UnexpectedToken};

use crate::failure;

/// It has no trait at all.
enum Tok<'a> {
    Num(i64),
    Name(String),
    Text { body: &'a str, is_raw: bool },
    Plus,
    Minus,
    Comment,
}
use Tok::{Comment, Minus, Name, Num, Plus, Text};

grammar! {
    mod own;
    %input Tok<'input>;
    %param keyword: &str;

    %token SIGN "sign" = Tok::Plus | Minus;
    %token "0" = Tok::Num(0);
    %token DIGIT "digit": u8 = Tok::Num(n @ 1..=9) => n as u8;
    %token NUM "number": i64 = Tok::Num(n) if n > 0 => n;
    %token KEYWORD = Tok::Name(name) if name == keyword;
    %token NAME "name": String = Tok::Name(name) if !name.is_empty() => name;
    %token TEXT: (&'input str, usize) = Tok::Text { body, is_raw: false } => (body, $span.start);

    pub list: Vec<String> = i:item { vec![i] } | mut l:list "sign" i:item { l.push(i); l };
    item: String
        = "0" { "zero".into() }
        | "digit" { format!("digit {}", $1) }
        | NUM { format!("number {}", $1) }
        | KEYWORD { format!("keyword {:?}", $span) }
        | NAME
        | TEXT { format!("{:?}", $1) }
        ;
}

#[test]
fn patterns_are_tried_in_order_and_guards_see_bindings_and_parameters() {
    let tokens = [Num(0), Plus, Num(7), Minus, Num(70), Plus, Name("if".into())];
    let items = own::list::parse(tokens, "if").unwrap();
    assert_eq!(items, ["zero", "digit 7", "number 70", "keyword 6..7"]);
    assert_eq!(own::list::parse(vec![Name("if".into())], "do").unwrap(), ["if"]);
}

#[test]
fn a_token_that_fits_no_pattern_is_unexpected() {
    let all = "0 digit number KEYWORD name TEXT";
    for token in [Comment, Num(-1), Name(String::new()), Text { body: "", is_raw: true }] {
        let result = own::list::parse([Num(1), Plus, token], "if");
        assert_eq!(failure(result), (UnexpectedToken, 2..3, all.into()));
    }
}

#[test]
fn spans_are_indexes_or_the_lexers_own() {
    let end = |result| failure(result).1;
    assert_eq!(end(own::list::parse([Num(1), Plus], "")), 2..2);
    assert_eq!(end(own::list::parse([(Num(1), 3..5), (Plus, 8..9)], "")), 9..9);
    assert_eq!(end(own::list::parse(Vec::<Tok>::new(), "")), 0..0);

    let body = String::from("hi");
    let text = Text { body: &body, is_raw: false };
    assert_eq!(own::list::parse([(text, 4..8)], "").unwrap(), [r#"("hi", 4)"#]);
}

#[test]
fn a_lexers_error_is_an_invalid_token_and_is_dropped() {
    let tokens = [(Ok(Num(1)), 0..1), (Err(Comment), 2..6)];
    let error = own::list::parse(tokens, "").unwrap_err();
    assert!(error.user().is_none());
    assert_eq!(failure(Err::<(), _>(error)), (InvalidToken, 2..6, "sign end of input".into()));
}

#[test]
fn the_lexer_is_not_asked_again_after_its_end() {
    let mut tokens = [Some(Num(1)), None].into_iter();
    let lexer = std::iter::from_fn(|| tokens.next().expect("it was asked past its end"));
    assert_eq!(own::list::parse(lexer, "").unwrap(), ["digit 1"]);
}

#[test]
fn tokens_may_be_references_tuples_or_results() {
    grammar! {
        mod borrowed;
        %input &'input Tok<'input>;
        %token NAME: &'input str = Tok::Name(name) if name != "no" => name;
        %token NUM: i64 = &Tok::Num(n) => n;
        %token PLUS = Tok::Plus;
        pub entry: (&'input str, i64) = NAME PLUS NUM { ($1, $3) };
    }
    let tokens = vec![Name("a".into()), Plus, Num(1)];
    assert_eq!(borrowed::entry::parse(&tokens).unwrap(), ("a", 1));

    grammar! {
        mod tuples;
        %input (Result<u8, u8>, bool);
        %token ODD: u8 = (Ok(n), _) | (Err(n), true) if n % 2 == 1 => n;
        pub odd: u8 = ODD;
    }
    assert_eq!(tuples::odd::parse([(Err(3), true)]).unwrap(), 3);
    assert_eq!(failure(tuples::odd::parse([(Ok(2), true)])).0, UnexpectedToken);
}

#[test]
fn a_guard_is_any_expression_and_decides_when_the_token_is_read() {
    grammar! {
        mod scoped;
        %input Result<u8, u8>;
        %param known: &mut Vec<u8>;
        %token RANGE = Ok(n) if (n..9) == std::ops::Range { start: 0, end: 9 };
        %token KNOWN: u8 = Ok(n) | Err(n) if known.contains(&n) => n;
        pub s: u8 = scope KNOWN;
        scope = RANGE { known.clear() } | RANGE RANGE;
    }
    assert_eq!(scoped::s::parse([Ok(0), Err(3)], &mut vec![3]), Ok(3));
}

#[derive(Clone, Debug, Default, PartialEq)]
enum LexError {
    #[default]
    Stray,
    TooLarge,
}

impl From<ParseIntError> for LexError {
    fn from(_: ParseIntError) -> Self {
        Self::TooLarge
    }
}

#[derive(Debug, PartialEq)]
enum Problem {
    Lexer(LexError),
    Zero,
}

impl From<LexError> for Problem {
    fn from(error: LexError) -> Self {
        Self::Lexer(error)
    }
}

#[derive(Logos)]
#[logos(skip " +", error = LexError)]
enum Logo<'a> {
    #[regex("[0-9]+", |lexer| lexer.slice().parse())]
    Num(u8),
    #[regex("[a-z]+")]
    Name(&'a str),
    #[token("=")]
    Equals,
}

grammar! {
    mod setting;
    %input Logo<'input>;
    %error Problem;
    %lex_error LexError;
    %token NUM "number": u8 = Logo::Num(n) => if n == 0 { return Err(Problem::Zero) } else { n };
    %token NAME: &'input str = Logo::Name(name) => name;
    %token "=" = Logo::Equals;
    pub line: (&'input str, u8) = NAME "=" NUM { ($1, $3) };
}

#[test]
fn logos_plugs_in_and_lex_error_keeps_its_errors() {
    let parse = |text| setting::line::parse(Logo::lexer(text).spanned());
    assert_eq!(parse("width = 80").unwrap(), ("width", 80));
    assert_eq!(failure(parse("width =  ")), (UnexpectedEnd, 7..7, "number".into()));
    assert_eq!(failure(parse("width = 800")), (InvalidToken, 8..11, "number".into()));
    let user = |text| parse(text).unwrap_err().into_user().unwrap();
    assert_eq!(user("width = 800"), Problem::Lexer(LexError::TooLarge));
    assert_eq!(user("?"), Problem::Lexer(LexError::Stray));
    assert_eq!(user("width = 0"), Problem::Zero);
}

#[test]
fn lex_error_alone_is_also_the_error_type() {
    grammar! { mod alone; %input u8; %lex_error LexError; %token ONE = 1; pub one = ONE; }
    let error = alone::one::parse([(Err(LexError::Stray), 0..1)]).unwrap_err();
    assert_eq!(error.into_user(), Some(LexError::Stray));
    assert_eq!(alone::one::parse([1]), Ok(()));
}

#[test]
fn a_lexers_error_may_borrow_where_nothing_else_does() {
    grammar! {
        mod copied;
        %input u8;
        %lex_error &'input str;
        %error String;
        %token ONE = 1;
        pub one = ONE;
    }
    let error = copied::one::parse([(Err(String::from("bad").as_str()), 0..3)]).unwrap_err();
    assert_eq!(error.into_user().unwrap(), "bad");
}
