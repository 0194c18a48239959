//! `Error` and `SyntaxError`.

use std::error::Error;
use std::num::ParseIntError;

use lr_macros::grammar;
use lr_runtime::ErrorKind::{InvalidToken, UnexpectedEnd, UnexpectedToken, User};

use crate::failure;

grammar! {
    mod g;
    %error ParseIntError;
    %skip " ";
    %token NUM "number": u8 = r"[0-9]+" => $text.parse()?;
    %token DIGITS = r"#[0-9]+";
    %token ARROW = "->";
    %token STAR "a star" = "*";

    pub merged = "p" v ";" | "[" v "]";
    v = "n";
    pub optional = "k" t ".";
    t = "n" | "n" "!";
    pub names = NUM | DIGITS | "->" | STAR | "k" | error ";";
    pub late: u8 = "k" n:inner "." { n };
    inner: u8 = "[" d:DIGITS "]" { d[1..].parse()? };
    pub hidden: u8 = "k" d:DIGITS { digits!(d) };
}

macro_rules! digits {
    ($text:expr) => {
        $text[1..].parse()?
    };
}
use digits;

#[test]
fn expected_holds_no_impossible_token_and_omits_no_possible_one() {
    assert_eq!(failure(g::merged::parse("p n")), (UnexpectedEnd, 3..3, ";".into()));
    assert_eq!(failure(g::merged::parse("p n ]")), (UnexpectedToken, 4..5, ";".into()));
    assert_eq!(failure(g::optional::parse("k n n")), (UnexpectedToken, 4..5, ". !".into()));
}

#[test]
fn a_token_goes_by_its_display_name_its_text_or_its_identifier() {
    let names: Vec<&'static str> = g::names::parse("").unwrap_err().expected().collect();
    assert_eq!(names, ["number", "DIGITS", "->", "a star", "k"]);
}

#[test]
fn parse_never_recovers() {
    assert_eq!(failure(g::names::parse("n ;")).1, 0..1);
}

#[test]
fn the_end_is_at_the_texts_end_and_an_invalid_token_is_one_character() {
    assert_eq!(failure(g::merged::parse("p   ")), (UnexpectedEnd, 4..4, "n".into()));
    assert_eq!(failure(g::merged::parse("p €€")), (InvalidToken, 2..5, "n".into()));
    assert_eq!(failure(g::merged::parse("p -x")), (InvalidToken, 2..3, "n".into()));
}

#[test]
fn the_users_error_has_the_span_of_its_token_or_alternative() {
    assert_eq!(failure(g::names::parse(" 256 ")), (User, 1..4, String::new()));
    assert_eq!(failure(g::late::parse("k [ #256 ] .")), (User, 2..10, String::new()));
    assert_eq!(failure(g::hidden::parse(" k #256")), (User, 1..7, String::new()));
    let (error, cause) = (g::names::parse("256").unwrap_err(), "256".parse::<u8>().unwrap_err());
    assert_eq!(error.user(), Some(&cause));
    assert_eq!(error.into_user(), Some(cause));
    assert_eq!(g::names::parse("").unwrap_err().into_user(), None);
}

#[test]
fn it_is_a_standard_error_that_outlives_the_input() {
    fn parse(text: String) -> Result<(), Box<dyn Error + Send + Sync + 'static>> {
        Ok(g::optional::parse(&text)?)
    }
    let error = parse("k n n".into()).unwrap_err();
    assert_eq!(error.to_string(), "unexpected `n` at 4..5, expected `.` or `!`");
    assert_eq!(
        format!("{:?}", error.downcast_ref::<g::Error>().unwrap()),
        r#"Error { kind: UnexpectedToken, span: 4..5, expected: [".", "!"], user: None }"#
    );
    let message = g::names::parse("256").unwrap_err().to_string();
    assert_eq!(message, "number too large to fit in target type at 0..3");
}

struct Opaque<'a>(&'a str);

#[test]
fn the_users_error_needs_no_trait_and_may_borrow() {
    grammar! {
        mod borrowing;
        %error Opaque<'input>;
        %token WORD = r"[a-z]+";
        pub s = w:WORD { return Err(Opaque(w)) };
    }
    let text = String::from("bad");
    let Err::<_, borrowing::Error<'_>>(error) = borrowing::s::parse(&text) else { panic!() };
    assert_eq!(error.into_user().map(|opaque| opaque.0), Some("bad"));
}

#[test]
fn a_syntax_error_is_clone_whatever_the_users_error_is() {
    grammar! {
        mod keeping;
        %error Opaque<'static>;
        pub s: Option<[keeping::SyntaxError; 2]> = "x" { None } | e:error { Some([e.clone(), e]) };
    }
    let [copy, original] = keeping::s::recover("").value.flatten().unwrap();
    assert_eq!((copy.kind(), copy.span()), (UnexpectedEnd, 0..0));
    assert_eq!(copy, original);
}

#[test]
fn a_byte_that_is_not_text_is_quoted_like_any_literal() {
    lr_macros::grammar! { mod frames; %input [u8]; pub frame = b"\xAA" b"\x00"; }
    let error = frames::frame::parse(b"\xAA\xAA").unwrap_err();
    assert_eq!(error.to_string(), r"unexpected `\xaa` at 1..2, expected `\x00`");
}
