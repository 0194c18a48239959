//! `%repair`, case by case, and how it meets the other features.

use std::ops::Range;

use lr_macros::grammar;
use lr_runtime::{Edit, ErrorKind};

use crate::shown;

grammar! {
    mod calc;
    %repair;
    %max_nodes 5_000;
    %param log: &mut Vec<String>;
    %skip " ";
    %token NUM "number": i64 = r"[0-9]" => { log.push($text.to_owned()); $text.parse().unwrap() };
    %token NAME "name" = r"[a-z]";
    %placeholder NUM => { log.push("placeholder".to_owned()); 0 };
    %left "+";
    %left "*";

    pub expr: i64
        = NUM
        | "$" NAME            { 100 }
        | "(" inner:expr ")"  { log.push(format!("{:?}", $span)); inner }
        | a:expr "+" b:expr   { log.push("+".to_owned()); a + b }
        | a:expr "*" b:expr   { log.push("*".to_owned()); a * b }
        ;
}

/// The value, and each error's repair in words.
macro_rules! repaired {
    ($recovered:expr) => {{
        let recovered = $recovered;
        let repairs = recovered.errors.iter().map(|error| error.repair());
        let words = repairs.map(|repair| repair.map_or("none".to_owned(), |it| it.to_string()));
        (recovered.value, words.collect::<Vec<_>>().join(" | "))
    }};
}

fn calculate(text: &str) -> (Option<i64>, String) {
    repaired!(calc::expr::recover(text, &mut Vec::new()))
}

#[test]
fn each_error_tells_its_repair_in_words() {
    assert_eq!(calculate("2 * (3 + 4"), (Some(14), "insert `)`".to_owned()));
    assert_eq!(calculate("2 * 3) + 4 + 1 1"), (Some(12), "delete `)` | insert `+`".to_owned()));
    assert_eq!(calculate(""), (Some(0), "insert number".to_owned()));
    assert_eq!(calculate("(2 +"), (Some(2), "insert number, insert `)`".to_owned()));
    assert_eq!(
        shown(&calc::expr::recover("(1", &mut Vec::new()).errors),
        ["unexpected end of input at 2..2, expected `)`, `+` or `*`; repair: insert `)`"]
    );
}

#[test]
fn each_error_tells_its_repair_as_data() {
    let errors = calc::expr::recover("(1 + 2  @ €@ ", &mut Vec::new()).errors;
    assert_eq!((errors[0].kind(), errors[0].span()), (ErrorKind::InvalidToken, 8..9));
    let edits: Vec<_> = errors[0].repair().unwrap().edits().collect();
    assert!(
        matches!(
            edits[..],
            [
                Edit::Insert { token: ")", at: 6, .. },
                Edit::Delete { token: "invalid token", span: Range { start: 8, end: 14 }, .. },
            ]
        ),
        "{edits:?}"
    );
    assert_eq!(errors[0].clone(), errors[0]);
}

#[test]
fn parse_and_the_push_parser_do_not_repair() {
    let (log, mut errors) = (&mut Vec::new(), Vec::new());
    let error = calc::expr::parse("1 1", log).unwrap_err();
    assert!(error.repair().is_none());
    let mut parser = calc::expr::Parser::new();
    assert!(!parser.feed_with("1 1 ", log, |error| errors.push(error)));
    assert_eq!(errors, [error]);
}

#[test]
fn the_callback_form_repairs() {
    let (log, mut errors) = (&mut Vec::new(), Vec::new());
    assert_eq!(calc::expr::recover_with("(1 2", log, |error| errors.push(error)), Some(3));
    assert_eq!(errors, calc::expr::recover("(1 2", log).errors);
}

#[test]
fn actions_run_once_and_only_for_the_repaired_input() {
    let mut log = Vec::new();
    // A reduction for the `)` would have made this (1 + 2) * 3.
    assert_eq!(calc::expr::recover("1 + 2 ) * 3", &mut log).value, Some(7));
    assert_eq!(log, ["1", "2", "3", "*", "+"]);
    log.clear();
    calc::expr::recover("(1 +  ", &mut log).value.unwrap();
    assert_eq!(log, ["1", "placeholder", "+", "0..4"]);
}

#[test]
fn a_value_is_never_invented_unasked() {
    // One edit would do, if a name could be inserted.
    assert_eq!(calculate("1 + $"), (None, "none".to_owned()));
}

#[test]
fn of_equally_cheap_repairs_the_one_that_gets_furthest_wins() {
    // Inserting `+` comes first, and fails only at the end.
    assert_eq!(calculate("1 ( + 2 + 3 + 4"), (Some(10), "delete `(`".to_owned()));
    assert_eq!(calculate("1 + * 2 + 3 + 4)").1, "delete `*` | delete `)`");
    assert_eq!(calculate("(1 + ) 2 + 3 + 4)"), (Some(10), "delete `)`".to_owned()));
}

#[test]
fn thousands_of_unclosed_brackets_meet_the_limit() {
    assert_eq!(calculate(&("(".repeat(5_000) + "1")), (None, "none".to_owned()));
    let (value, words) = calculate(&("(".repeat(10) + "1"));
    assert_eq!((value, words), (Some(1), ["insert `)`"; 8].join(", ") + " and 2 more"));
}

grammar! {
    mod script;
    %repair;
    %stack 12;
    %max_nodes 2_000;
    %mode quoted;
    %skip " ";
    %token NAME "name" = r"[a-z]+";
    %token OPEN = "<" %push quoted;
    %token CLOSE = ">" %in quoted %pop;
    %token TEXT "text" = r"[^>]+" %in quoted;
    %fallback NAME: "set";

    pub lines: String = %empty { String::new() } | all:lines one:line { all + &one };
    line: String = "set" name:NAME "=" value ";" { name.to_owned() } | error ";" { "?".to_owned() };
    value = NAME | "<" TEXT ">" | "[" value "]";
}

#[test]
fn error_rules_take_over_where_there_is_no_repair() {
    let text = "set a = b; set = = = = = = = = = = = = = = = = = = = =;";
    let recovered = script::lines::recover(text);
    assert_eq!(repaired!(recovered), (Some("a?".to_owned()), "none".to_owned()));
    let recovered = script::lines::recover("set a b; set c = d; set e = f");
    assert_eq!(
        repaired!(recovered),
        (Some("ace".to_owned()), "insert `=` | insert `;`".to_owned())
    );
}

#[test]
fn the_search_reads_keywords_as_their_fallback() {
    let recovered = script::lines::recover("set set set; set b = set;");
    assert_eq!(repaired!(recovered), (Some("setb".to_owned()), "insert `=`".to_owned()));
}

#[test]
fn edits_leave_the_lexers_modes_alone() {
    let recovered = script::lines::recover("set a <x; y>; set b = <z");
    let words = "insert `=` | insert `>`, insert `;`".to_owned();
    assert_eq!(repaired!(recovered), (Some("ab".to_owned()), words));
}

#[test]
fn a_full_stack_is_not_repaired() {
    let recovered = script::lines::recover("set a [[[[[[[[[[[[b]]]]]]]]]]]];");
    let kinds: Vec<_> = recovered.errors.iter().map(|error| error.kind()).collect();
    assert_eq!(kinds, [ErrorKind::UnexpectedToken, ErrorKind::LimitExceeded]);
}

enum Token {
    Word(String),
    Type,
    End,
}

grammar! {
    mod typedefs;
    %repair;
    %input Token;
    %lex_error u8;
    %param types: &mut Vec<String>;
    %token "type" = Token::Type;
    %token ";" = Token::End;
    %token TYPE = Token::Word(ref word) if types.contains(word);
    %token NAME: String = Token::Word(word) => word;

    pub unit: Vec<String> = declaration*;
    declaration: String
        = "type" name:NAME ";" { types.push(name.clone()); name }
        | TYPE NAME ";"
        ;
}

/// `!` is the lexer's error 7.
fn tokens(text: &str) -> impl Iterator<Item = (Result<Token, u8>, Range<usize>)> {
    text.split(' ').enumerate().map(|(index, word)| {
        let token = match word {
            "!" => Err(7),
            ";" => Ok(Token::End),
            "type" => Ok(Token::Type),
            _ => Ok(Token::Word(word.to_owned())),
        };
        (token, index..index + 1)
    })
}

#[test]
fn your_own_lexers_error_is_kept_and_tokens_read_ahead_see_later_actions() {
    let recovered = typedefs::unit::recover(tokens("! type t ; t x ;"), &mut Vec::new());
    assert_eq!(recovered.errors[0].user(), Some(&7));
    let names = vec!["t".to_owned(), "x".to_owned()];
    assert_eq!(repaired!(recovered), (Some(names), "delete invalid token".to_owned()));
}
