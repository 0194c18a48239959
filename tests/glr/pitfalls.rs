//! Faults that other GLR parsers have shipped.

use std::cell::Cell;
use std::rc::Rc;

use lr_macros::grammar;
use lr_runtime::ErrorKind;

fn add(a: u64, b: u64) -> u64 {
    a + b
}

fn both(mut a: Vec<String>, b: Vec<String>) -> Vec<String> {
    a.extend(b);
    a
}

grammar! {
    mod counting;
    %glr;

    pub hidden: u64 = nothing n:hidden "!" { n } | "v" { 1 };
    nothing = ;

    pub padded: u64 = pad n:padded "!" %merge add { n } | "v" { 1 };
    pad = %empty | "p";

    pub tails: Vec<String>
        = a:letter s:tails b:maybe c:maybe %merge both {
            s.iter().map(|s| format!("({a}{s}{b}{c})")).collect()
        }
        | letter { vec!["a".to_owned()] };
    letter: char = "a" { 'a' };
    maybe: char = %empty { '_' } | "b" { 'b' };

    pub pairs: u64 = a:pairs b:pairs %merge add { a * b } | "v" { 1 };
}

#[test]
fn hidden_left_recursion_ends() {
    assert_eq!(counting::hidden::parse("v"), Ok(1));
    assert_eq!(counting::hidden::parse("v!!"), Ok(1));
    assert_eq!(counting::padded::parse("v!!"), Ok(1));
    assert_eq!(counting::padded::parse("pv!!"), Ok(2));
    for (text, kind) in [
        ("", ErrorKind::UnexpectedEnd),
        ("!", ErrorKind::UnexpectedToken),
        ("?", ErrorKind::InvalidToken),
    ] {
        let error = counting::hidden::parse(text).unwrap_err();
        assert_eq!((error.kind(), error.expected().collect()), (kind, vec!["v"]));
    }
}

#[test]
fn empty_tails_keep_their_parses_and_values() {
    assert_eq!(counting::tails::parse("aaa").unwrap(), ["(a(aa__)__)"]);
    assert_eq!(counting::tails::parse("aab").unwrap(), ["(aab_)", "(aa_b)"]);
    let expected =
        ["(a(aabb)__)", "(a(aab_)b_)", "(a(aa_b)b_)", "(a(aab_)_b)", "(a(aa_b)_b)", "(a(aa__)bb)"];
    assert_eq!(counting::tails::parse("aaabb").unwrap(), expected);
}

#[test]
fn every_bracketing_is_counted() {
    let counts = (1..=8).map(|length| counting::pairs::parse(&"v".repeat(length)).unwrap());
    assert_eq!(counts.collect::<Vec<_>>(), [1, 1, 2, 5, 14, 42, 132, 429]);
    // The 35th Catalan number.
    assert_eq!(counting::pairs::parse(&"v".repeat(36)), Ok(3_116_285_494_907_301_262));
}

/// How many values have been made, and how many dropped.
#[derive(Default)]
struct Tally {
    made: Cell<usize>,
    dropped: Cell<usize>,
}

struct Counted(Rc<Tally>);

impl Counted {
    fn new(tally: &Rc<Tally>) -> Self {
        tally.made.set(tally.made.get() + 1);
        Self(Rc::clone(tally))
    }
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        Self::new(&self.0)
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.dropped.set(self.0.dropped.get() + 1);
    }
}

fn first(a: Counted, _: Counted) -> Counted {
    a
}

grammar! {
    mod dropping;
    %glr;
    %error ();
    %param tally: &Rc<Tally>;
    %token X: Counted = "x" => Counted::new(tally);

    pub line: Vec<Counted> = item*;
    item: Counted
        = left ";"
        | right "."
        | left "=" %merge first
        | right "=" %merge first
        | left "?"
        | right "?"
        | a:left "!" "!" { drop(a); return Err(()) }
        | right "!" "."
        | error ";" { Counted::new(tally) };
    left: Counted = X | a:left X { a };
    right: Counted = X | X a:right { a };
}

#[test]
fn each_value_is_dropped_once() {
    let endings = [";", ".", "=", "?", "!!", "!.", "!;", "#;", ""];
    for text in endings.iter().flat_map(|a| endings.map(|b| format!("xxx{a}xx{b}"))) {
        let tally = Rc::default();
        drop(dropping::line::parse(&text, &tally));
        drop(dropping::line::recover(&text, &tally));
        let mut parser = dropping::line::Parser::new();
        drop(parser.feed(&text, &tally));
        parser.reset();
        assert!(tally.made.get() >= 9, "{text}");
        assert_eq!(tally.made.get(), tally.dropped.get(), "{text}");
    }
}

grammar! {
    mod long;
    %glr;
    %max_depth 200_000;

    pub run: usize = left "l" | right "r" | left "m" %merge usize::max | right "m" %merge usize::max;
    left: usize = "x" { 1 } | n:left "x" { n + 1 };
    right: usize = "x" { 2 } | "x" n:right { n + 2 };
}

#[test]
fn a_split_of_100_000_tokens_needs_no_call_stack() {
    let parse =
        |last| long::run::parse(&("x".repeat(100_000) + last)).map_err(|error| error.kind());
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    let results = thread.spawn(move || ["l", "m", ""].map(parse)).unwrap().join().unwrap();
    assert_eq!(results, [Ok(100_000), Ok(200_000), Err(ErrorKind::UnexpectedEnd)]);
}
