//! Which actions run, in what order, and with what values.

use lr_macros::grammar;
use lr_runtime::ErrorKind;

type Log = Vec<String>;

/// A value that cannot be cloned.
#[derive(Debug, PartialEq)]
struct Unique(String);

/// One grammar under several settings. It needs to see past any number of `x`.
macro_rules! deferring {
    ($($name:ident { $($setting:tt)* })*) => {$(
        grammar! {
            mod $name;
            %glr;
            $($setting)*
            %param log: &mut Log;
            %skip " ";

            pub lines: Vec<Unique> = line ++ ",";
            line: Unique
                = a:left m:<usize>{ log.push(format!("saw {}", a.0)); 7 } xs:x* "l" end:"!"? {
                    log.push("line".to_owned());
                    Unique(format!("{} {m} {xs:?} {}", a.0, end.is_some()))
                }
                | a:right x* "r" { log.push("other".to_owned()); a };
            left: Unique = head { log.push("left".to_owned()); Unique("L".to_owned()) };
            right: Unique = head { log.push("right".to_owned()); Unique("R".to_owned()) };
            head = "h" { log.push("head".to_owned()) };
            x: u8 = "x" { log.push("x".to_owned()); 1 } | "y" { log.push("y".to_owned()); 2 };
        }
    )*

        #[test]
        fn only_the_survivor_acts_and_in_the_deterministic_order() {
            $(
                let mut log = Log::new();
                let lines = $name::lines::parse("hxy l!, hy r, h l", &mut log).unwrap();
                let expected = ["L 7 [1, 2] true", "R", "L 7 [] false"];
                assert_eq!(lines, expected.map(|text| Unique(text.to_owned())));
                let expected = "head left saw L x y line head right y other head left saw L line";
                assert_eq!(log.join(" "), expected);

                log.clear();
                let error = $name::lines::parse("hxy,", &mut log).unwrap_err();
                assert_eq!(error.expected().collect::<Vec<_>>(), ["l", "r", "x", "y"]);
                assert_eq!(log, ["head"]);
            )*
        }
    };
}

deferring! {
    by_lalr {}
    by_lr0 { %method lr0; %tables small; }
    by_lr1 { %method lr1; }
}

fn either(a: String, b: String) -> String {
    format!("[{a}|{b}]")
}

fn other(a: String, _: String) -> String {
    a
}

fn neither((): (), (): ()) {}

grammar! {
    mod choosing;
    %glr;
    %param log: &mut Log;
    %skip " ";
    %token N = r"[0-9]";
    %left "*";

    pub sum: String
        = a:sum "+" b:sum %merge either { log.push(format!("{a}+{b}")); format!("({a}+{b})") }
        | n:N { log.push(n.to_owned()); n.to_owned() };

    pub bare: String = a:bare "-" b:bare { a + &b } | a:bare "*" b:bare { format!("({a}*{b})") } | n:N { n.to_owned() };

    pub pick: String
        = "a" p %dprec 1 | "a" q %dprec 3 | "a" r %dprec 2
        | "b" r %dprec 2 %merge either | "b" q %dprec 1 %merge either | "b" p %dprec 2 %merge either
        | "c" p %merge either | "c" q %merge other
        | "d" p %dprec 1 | "d" q
        | "e" p %dprec 2 | "e" vague %dprec 1;
    pub unit: String = p %dprec 1 | q %dprec 2;
    vague: String = q | r;
    p: String = N { log.push("p".to_owned()); "p".to_owned() };
    q: String = N { log.push("q".to_owned()); "q".to_owned() };
    r: String = N { log.push("r".to_owned()); "r".to_owned() };

    // The two readings reach `word` in different states.
    pub apart: String = "<" a:word %merge either { a } | open b:word %merge either { b + "'" };
    open = "<";
    word: String = "w" { log.push("word".to_owned()); "w".to_owned() };

    pub middle: String
        = a:sum m:<String>{ format!("<{a}>") } "+" b:sum ";" %merge either { m + &b };

    pub silent = p %merge neither {} | q %merge neither {};

    // Nothing that merged readings share holds this, so it needs no `Clone`.
    pub outer: Unique = a:sum "." { Unique(a) };
}

#[test]
fn merges_come_in_order_and_a_shared_action_runs_once() {
    let mut log = Log::new();
    assert_eq!(choosing::sum::parse("1+2+3", &mut log).unwrap(), "[((1+2)+3)|(1+(2+3))]");
    assert_eq!(log, ["1", "2", "1+2", "3", "(1+2)+3", "2+3", "1+(2+3)"]);

    log.clear();
    choosing::outer::parse("1+2+3+4+5.", &mut log).unwrap();
    // Five numbers, and one action for each way to split each stretch of them.
    assert_eq!(log.len(), 5 + 4 + 3 * 2 + 2 * 3 + 4);

    log.clear();
    assert_eq!(choosing::apart::parse("<w", &mut log).unwrap(), "[w|w']");
    assert_eq!(log, ["word"]);

    log.clear();
    choosing::silent::parse("1", &mut log).unwrap();
    assert_eq!(log, ["p", "q"]);
}

#[test]
fn a_mid_rule_action_sees_its_own_reading() {
    let value = choosing::middle::parse("1+2+3;", &mut Log::new());
    assert_eq!(value.unwrap(), "[<(1+2)>3|<1>(2+3)]");
}

#[test]
fn the_highest_dprec_wins_and_the_rest_run_no_action() {
    for (text, value, actions) in [("a1", "q", "q"), ("b1", "[r|p]", "rp"), ("e1", "p", "p")] {
        let mut log = Log::new();
        assert_eq!(choosing::pick::parse(text, &mut log).unwrap(), value);
        assert_eq!(log.concat(), actions);
    }
    assert_eq!(choosing::unit::parse("1", &mut Log::new()).unwrap(), "q");
}

#[test]
fn an_ambiguity_has_its_span_and_both_alternatives() {
    let mut log = Log::new();
    let error = choosing::pick::parse(" c 1 ", &mut log).unwrap_err();
    assert_eq!(
        (error.kind(), error.span(), error.expected().count()),
        (ErrorKind::Ambiguity, 1..4, 0)
    );
    assert_eq!(error.to_string(), r#"ambiguity between `pick = "c" p` and `pick = "c" q` at 1..4"#);
    assert_eq!(choosing::pick::parse("d1", &mut log).unwrap_err().kind(), ErrorKind::Ambiguity);
    assert!(log.is_empty());

    let error = choosing::bare::parse("1-2-3", &mut log).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"ambiguity between two readings of `bare = bare "-" bare` at 0..5"#
    );
    assert_eq!(choosing::bare::recover("1-2-3", &mut log).errors, [error]);
    assert_eq!(choosing::bare::parse("1*2*3", &mut log).unwrap(), "((1*2)*3)");
}

grammar! {
    mod placed;
    %glr;
    %error &'static str;
    %skip " ";
    %token NAME = r"[a-k]+";
    %token BAD: u8 = "#" => $text.parse().map_err(|_| "conversion")?;
    %fallback NAME: "let";

    pub spans: String
        = a:left b:gap c:NAME "!" { format!("{:?} {a} {:?} {c} {:?}", $span, $span(b), $span(c)) }
        | right gap NAME "?" { String::new() }
        | left gap BAD { String::new() }
        | right gap BAD "?" { String::new() }
        | right gap NAME "let" { "let".to_owned() };
    left: String = a:NAME { if a == "bad" { return Err("action") } format!("{:?}", $span) };
    right = NAME;
    gap = %empty;
}

#[test]
fn deferred_actions_have_their_spans() {
    assert_eq!(placed::spans::parse(" ab  cd !").unwrap(), "1..9 1..3 3..3 cd 5..7");
}

#[test]
fn only_an_action_that_runs_can_fail() {
    let failure =
        |text| placed::spans::parse(text).map_err(|error| (error.span(), error.into_user()));
    assert_eq!(failure("bad c !"), Err((0..3, Some("action"))));
    assert_eq!(failure("bad c ?"), Ok(String::new()));
    assert_eq!(failure("a # ?"), Err((2..3, Some("conversion"))));
}

#[test]
fn a_keyword_falls_back_only_if_no_reading_takes_it() {
    assert_eq!(placed::spans::parse("let let !").unwrap(), "0..9 0..3 3..3 let 4..7");
    assert_eq!(placed::spans::parse("a let let").unwrap(), "let");
}

grammar! {
    mod limited;
    %glr;
    %max_nodes 2000;
    %max_depth 20;

    pub pairs = pairs pairs %merge neither | "v";
    pub sixes = sixes sixes sixes sixes sixes sixes %merge neither | "v";
    pub deep = left nest "l" | right nest "r";
    left = "h";
    right = "h";
    nest = "x" | "x" nest;
}

#[test]
fn limits_give_errors_that_name_them() {
    assert_eq!(limited::pairs::parse(&"v".repeat(12)), Ok(()));
    let error = limited::pairs::parse(&"v".repeat(1000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
    assert_eq!(error.message().to_string(), "readings past the limit of 2000 nodes (`%max_nodes`)");

    // Here the forest fits, and its readings do not.
    let error = limited::sixes::parse(&"v".repeat(26)).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::LimitExceeded, 0..26));

    let deep = |depth| limited::deep::parse(&format!("h{}l", "x".repeat(depth)));
    assert_eq!(deep(19), Ok(()));
    assert!(deep(20).unwrap_err().to_string().contains("%max_depth"));
}
