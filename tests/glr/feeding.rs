//! The push parser, the user's own tokens, and recovery.

use lr_macros::grammar;
use lr_runtime::ErrorKind;

/// It is neither `Clone` nor `Copy`.
enum Token {
    Word(String),
    Mark(char),
}

grammar! {
    mod pushed;
    %glr;
    %input Token;
    %param log: &mut Vec<String>;
    %token WORD: String = Token::Word(word) => word;
    %token "." = Token::Mark('.');
    %token "?" = Token::Mark('?');
    %token "," = Token::Mark(',');

    pub sentences: usize = all:sentence+ { all.len() };
    sentence: usize
        = a:subject b:WORD+ "." { log.push(format!("{a} says {b:?}")); 0 }
        | a:verb b:WORD+ "?" { log.push(format!("{a} asks {b:?}")); 0 }
        | a:verb b:WORD "," { log.push(format!("{a} calls {b}")); 0 }
        | error "." { log.push("skipped".to_owned()); 0 };
    subject: String = WORD;
    verb: String = WORD;
}

fn tokens(text: &str) -> impl Iterator<Item = Token> {
    text.split(' ').map(|word| match word.parse() {
        Ok(mark @ ('.' | '?' | ',')) => Token::Mark(mark),
        _ => Token::Word(word.to_owned()),
    })
}

#[test]
fn own_tokens_wait_for_their_reading() {
    let mut log = Vec::new();
    assert_eq!(pushed::sentences::parse(tokens("a b c . d e ?"), &mut log), Ok(2));
    assert_eq!(log, [r#"a says ["b", "c"]"#, r#"d asks ["e"]"#]);
}

#[test]
fn a_push_parser_expects_what_any_stack_does() {
    fn is_send_and_sync(_: &(impl Send + Sync)) {}

    let (mut parser, mut log) = (pushed::sentences::Parser::new(), Vec::new());
    let mut expected = Vec::new();
    for token in tokens("a b c") {
        parser.push(token, &mut log).unwrap();
        expected.push(parser.expected().collect::<Vec<_>>().join(" "));
    }
    assert_eq!(expected, ["WORD", "WORD . ? ,", "WORD . ?"]);
    is_send_and_sync(&parser);

    let error = parser.push(Token::Mark(','), &mut log).unwrap_err();
    assert_eq!((error.span(), error.expected().count()), (3..4, 3));
    assert!(log.is_empty());
    parser.push(Token::Mark('?'), &mut log).unwrap();
    assert_eq!(log, [r#"a asks ["b", "c"]"#]);
    assert_eq!(parser.finish(&mut log), Ok(1));
}

#[test]
fn a_push_parser_recovers_and_is_reset_in_a_split() {
    let (mut parser, mut log, mut errors) =
        (pushed::sentences::Parser::new(), Vec::new(), Vec::new());
    tokens("a b").for_each(|token| parser.push(token, &mut log).unwrap());
    assert_eq!(parser.finish(&mut log).unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    for token in tokens("a b c , d . e f ,") {
        assert!(parser.push_with(token, &mut log, |error| errors.push(error.to_string())));
    }
    assert_eq!(parser.finish(&mut log), Ok(2));
    assert_eq!(log, ["skipped", "e calls f"]);
    assert_eq!(errors, ["unexpected `,` at 3..4, expected WORD, `.` or `?`"]);
}

grammar! {
    mod mended;
    %glr;
    %skip " ";
    %token N: u32 = r"[0-9]+" => $text.parse().unwrap();
    %expect_rr 1;

    pub lines: Vec<String> = line*;
    line: String
        = a:list "(" b:item ++ "," ")" "l" { format!("{a}{b:?}") }
        | pair "(" N "," N ")" "r" { "pair".to_owned() }
        | e:error ";" { format!("{:?} skips {:?}", e.span(), $span(e)) };
    list: char = "h" { 'h' };
    pair = "h";
    item: u32 = n:N { if n == 13 { $error(); } n } | "[" error "]" { 0 } | "<" N "+" N ">" { 1 };
}

fn recovered(text: &str) -> (Vec<String>, Vec<String>) {
    let recovered = mended::lines::recover(text);
    (
        recovered.value.unwrap_or_default(),
        recovered.errors.iter().map(ToString::to_string).collect(),
    )
}

#[test]
fn chunks_may_end_anywhere_in_a_split() {
    let text = "h(10, 200)l h(3, 40)r";
    for size in 1..text.len() {
        let mut parser = mended::lines::Parser::new();
        text.as_bytes().chunks(size).for_each(|chunk| parser.feed(chunk).unwrap());
        assert_eq!(parser.finish().unwrap(), ["h[10, 200]", "pair"]);
    }
}

#[test]
fn recovery_pops_below_the_split() {
    let (lines, errors) = recovered("h(1)l h(1, 2) 3; h(4, 5)r");
    assert_eq!(lines, ["h[1]", "14..15 skips 6..15", "pair"]);
    assert_eq!(errors, ["unexpected N at 14..15, expected `l` or `r`"]);
}

#[test]
fn an_error_raised_by_a_deferred_action_is_recovered_from() {
    let (lines, errors) = recovered("h(13, 2)l; h(13, 2)r");
    assert_eq!((lines.len(), &*lines[1]), (2, "pair"));
    assert_eq!(errors, ["syntax error at 2..4"]);
}

grammar! {
    mod inside;
    %glr;
    %param log: &mut String;

    pub line: String
        = left "(" "x" "x" ")" "r" { "strict".to_owned() }
        | a:right "(" b:body ")" "l" { format!("{a}{b}") };
    left = "h" { log.push('L') };
    right: char = "h" { log.push('R'); 'h' };
    body: String = x x { "xx".to_owned() } | error { format!("{:?}", $span) };
    x = "x" { log.push('x') };
}

#[test]
fn recovery_keeps_the_reading_that_loses_least() {
    let mut log = String::new();
    let recovered = inside::line::recover("h(x()l", &mut log);
    assert_eq!((recovered.value.as_deref(), &*log), (Some("h2..4"), "R"));
    let errors: Vec<_> = recovered.errors.iter().map(ToString::to_string).collect();
    assert_eq!(errors, ["unexpected `(` at 3..4, expected `x`"]);
}

#[test]
fn recovery_ends_on_any_input_and_agrees_with_parse() {
    const WORDS: [&str; 14] =
        ["h(", "h(1,", "1", "13", ",", ")", ")l", ")r", "[", "]", ";", "<1+", "?", "h(1,2)"];
    let mut rng = fastrand::Rng::with_seed(8);
    for _ in 0..1500 {
        let words = (0..rng.usize(..9)).map(|_| WORDS[rng.usize(..WORDS.len())]);
        let text = words.collect::<Vec<_>>().join(" ");
        let recovered = mended::lines::recover(&text);
        match mended::lines::parse(&text) {
            Ok(lines) => assert_eq!((recovered.value, recovered.errors), (Some(lines), vec![])),
            Err(error) => assert_eq!(recovered.errors.first(), Some(&error), "{text}"),
        }
    }
}
