//! A generated module, and `lr-runtime`. Add to this file, and never edit what is in it.

use std::fmt::Debug;
use std::hash::Hash;
use std::iter::FusedIterator;
use std::num::ParseIntError;
use std::ops::Range;

use lr_macros::grammar;
use lr_runtime::{Edit, Error, ErrorKind, Expected, Recovered, Repair, Report, SyntaxError};
use lr_runtime::{TokenItem, TokenKind, Tokens};

grammar! {
    mod text;
    %error ParseIntError;
    %repair;
    %skip " ";
    %token NUM "number": u8 = r"[0-9]+" => $text.parse()?;
    %placeholder NUM => 9;

    pub item: u8 = "(" NUM ")";
}

grammar! {
    mod own;
    %input char;
    %stack auto;
    %param caught: &mut Option<own::SyntaxError>;
    %token A = 'a';
    %token STOP = ';';

    pub line: bool = A STOP { true } | e:error STOP { *caught = Some(e); false };
}

fn is_data<T: Clone + Debug + Eq + Send + Sync>(_: &T) {}
fn is_plain<T: Copy + Debug + Eq + Hash + Send + Sync>(_: T) {}
fn is_error<T: std::error::Error + Clone + Eq + Send + Sync + 'static>(_: &T) {}
fn is_iterator<T: FusedIterator + Clone + Debug>(_: &T) {}
fn is_parser<T: Default + Debug + Send>(_: &T) {}

#[test]
fn errors() {
    let source = "(\n";
    let error: text::Error = text::item::parse(source).unwrap_err();
    let _: &Error<_, ParseIntError> = &error;
    is_error(&error);
    is_plain(error.kind());
    assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 1..2));
    assert_eq!(error.line_column(source), (1, 2));
    let expected: Expected<_> = error.expected();
    is_iterator(&expected);
    assert!(expected.eq(["number"]));
    let report = Report::new(source.as_bytes(), error.span(), error.message().to_string());
    assert_eq!(error.report(source).to_string(), report.clone().to_string());
    assert!(report.file("name").to_string().starts_with("name:1:2"));

    let kind = |source| text::item::parse(source).unwrap_err().kind();
    assert_eq!([kind(")"), kind("(")], [ErrorKind::UnexpectedToken, ErrorKind::UnexpectedEnd]);
    let error = text::item::parse("(256)").unwrap_err();
    assert_eq!((error.kind(), error.user().is_some()), (ErrorKind::User, true));
    assert_eq!(error.into_user(), "256".parse::<u8>().err());
}

#[test]
fn syntax_errors() {
    let (mut caught, mut listed) = (None, None);
    let value = own::line::recover_with("aa;".chars(), &mut caught, |error| listed = Some(error));
    let error: SyntaxError<_> = caught.unwrap();
    is_error(&error);
    assert_eq!(
        (value, error.kind(), error.span()),
        (Some(false), ErrorKind::UnexpectedToken, 1..2)
    );
    assert!(error.expected().eq(["STOP"]) && error.repair().is_none());
    assert_eq!(error.line_column("aa;"), (1, 2));
    assert!(error.report("aa;").to_string().contains(&error.message().to_string()));
    assert_eq!(Some(own::Error::from(error)), listed);
}

#[test]
fn repairs() {
    let recovered: Recovered<u8, text::Error> = text::item::recover("()");
    is_data(&recovered);
    let Recovered { value, errors, .. } = recovered;
    let repair: Repair<'_, _> = errors[0].repair().unwrap();
    assert_eq!((value, repair.edits().len()), (Some(9), 1));
    assert!(repair.to_string().contains("number") && format!("{repair:?}").contains("number"));
    assert!(matches!(repair.edits().next(), Some(Edit::Insert { token: "number", at: 1, .. })));

    let errors = text::item::recover("(1))").errors;
    let edit = errors[0].repair().unwrap().edits().next_back().unwrap();
    is_data(&edit);
    assert!(matches!(edit, Edit::Delete { token: ")", span: Range { end: 4, .. }, .. }));
}

#[test]
fn feeding() {
    let mut parser = const { text::item::Parser::new() };
    is_parser(&parser);
    assert_eq!((parser.feed("(1"), parser.feed(b"2)")), (Ok(()), Ok(())));
    assert_eq!(parser.finish(), Ok(12));
    assert!(!parser.feed_with(")", drop));
    parser.reset();
    assert!(parser.expected().eq(["("]));
    assert_eq!(parser.finish_with(drop), None);
}

#[test]
fn pushing() {
    fn push(parser: &mut own::line::Parser, item: impl TokenItem<char>) -> Result<(), own::Error> {
        parser.push(item, &mut None)
    }
    let mut parser = own::line::Parser::new();
    assert_eq!(push(&mut parser, 'a'), Ok(()));
    assert!(parser.push_with((';', 1..2), &mut None, drop));
    assert_eq!(parser.finish(&mut None), Ok(true));
    assert_eq!(parser.finish_with(&mut None, drop), None);
    assert_eq!(own::STACK_DEPTH, 2_usize);
}

#[test]
fn the_lexer_alone() {
    let tokens: Tokens<'_, _> = text::tokens("1 ?");
    is_iterator(&tokens);
    let kinds = [TokenKind::Token("number"), TokenKind::Skipped(0), TokenKind::Invalid];
    assert!(tokens.with_skipped().eq(kinds.into_iter().zip([0..1, 1..2, 2..3])));
    is_plain(TokenKind::LimitExceeded);
    assert_eq!([kinds[0].name(), &kinds[0].to_string()], ["number"; 2]);
}

#[test]
fn importing_token_item_hides_no_method() {
    assert_eq!(String::from("a b").split(' ').count(), 2);
}
