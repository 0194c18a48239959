//! Bindings, `$n`, default values, and when actions run.

use std::cell::RefCell;

use lr_macros::grammar;

use crate::in_both_layouts;

#[derive(Debug, PartialEq)]
struct Point {
    x: u8,
    y: u8,
}

grammar! {
    mod values;
    %error &'static str;
    %token N: u8 = r"[0-9]" => $text.as_bytes()[0] - b'0';
    %token WORD = r"[a-z]+";

    pair: (u8, u8) = N "," N { ($1, $3) };
    nested: ((u8, u8), Point) = pair ";" pair { ($1, Point { x: $3.0, y: $3.1 }) };
    unit = "!";

    pub bound: Vec<u8> = mut a:N ":" (b, mut c):pair _:N { a += 1; c += 1; vec![a, b, c] };
    pub fields: [u8; 3] = nested { [$1.0.1, $1.1.x, $1.1.y.pow(2)] };
    pub mixed: u8 = a:N (b, _):pair { a + $1 + b + $2.1 };
    pub units: ((), ()) = a:unit b:"?" { (a, b) };
    pub in_macros: String = a:WORD N { format!("{a}{}{:?}", $2, vec![$2; 2]) };
    pub in_closures: u8 = N N { (0..$1).map(|i| i * $2).sum() };
    pub glued: u8 = "+"a:N "+"b:N { a + b };
    pub text: &'input str = "(" unit WORD ")";
    pub chained: u8 = "[" inner "]";
    inner: u8 = "-" "-" N | N "-";
    pub untyped = N WORD;
    pub boxed: Box<dyn Fn(u8) -> u8> = n:N { Box::new(move |m| n + m) };
    pub early: u8 = n:N {
        if n == 0 {
            return Err("zero");
        }
        if n == 1 {
            return Ok(100);
        }
        n.checked_sub(3).ok_or("small")?
    };
    pub never: u8 = N { return Err("always") };
}

#[test]
fn bindings_are_patterns() {
    assert_eq!(values::bound::parse("1:2,34").unwrap(), [2, 2, 4]);
    assert_eq!(values::units::parse("!?").unwrap(), ((), ()));
    assert_eq!(values::glued::parse("+1+2").unwrap(), 3);
}

#[test]
fn positions_work_with_fields_bindings_macros_and_closures() {
    assert_eq!(values::fields::parse("1,2;3,4").unwrap(), [2, 3, 16]);
    assert_eq!(values::mixed::parse("12,4").unwrap(), 8);
    assert_eq!(values::in_macros::parse("ab7").unwrap(), "ab7[7, 7]");
    assert_eq!(values::in_closures::parse("32").unwrap(), 6);
}

#[test]
fn with_no_action_the_only_value_is_the_rules() {
    assert_eq!(values::text::parse("(!ab)").unwrap(), "ab");
    assert_eq!(values::chained::parse("[--4]").unwrap(), 4);
    assert_eq!(values::chained::parse("[5-]").unwrap(), 5);
    assert_eq!(values::untyped::parse("1a"), Ok(()));
}

#[test]
fn an_action_is_the_body_of_a_function_that_returns_a_result() {
    let early = |text| values::early::parse(text).map_err(|error| error.into_user().unwrap());
    assert_eq!(["0", "1", "2", "5"].map(early), [Err("zero"), Ok(100), Err("small"), Ok(2)]);
    assert_eq!(values::never::parse("1").unwrap_err().user(), Some(&"always"));
    assert_eq!(values::boxed::parse("3").unwrap()(4), 7);
}

type Log = RefCell<String>;

in_both_layouts! {
    %input char;
    %param log: &Log;
    %token N = 'n' => log.borrow_mut().push_str("shift ");
    %token "+" = '+';
    %token "!" = '!';
    %token ";" = ';';

    pub lines = start | lines line;
    start = { log.borrow_mut().push_str("start ") };
    line = sum ";" { log.borrow_mut().push_str("line ") };
    sum = term | sum "+" term { log.borrow_mut().push_str("sum ") };
    term = N { log.borrow_mut().push_str("term ") } | N "!";
}

/// Each token as it is read, and each action as it runs.
fn events(text: &str) -> String {
    let logs = [Log::default(), Log::default()];
    let tokens = |index: usize| {
        let log = &logs[index];
        text.chars().inspect(move |token| log.borrow_mut().extend([*token, ' ']))
    };
    let accepted = fast::lines::parse(tokens(0), &logs[0]).is_ok();
    assert_eq!(small::lines::parse(tokens(1), &logs[1]).is_ok(), accepted);
    assert_eq!(logs[0], logs[1]);
    logs[0].take() + if accepted { "accept" } else { "reject" }
}

#[test]
fn a_state_with_one_reduction_reads_no_token() {
    assert_eq!(
        events("n+n!;n;"),
        "start n shift + term n shift ! sum ; line n shift ; term line accept"
    );
}

#[test]
fn default_reductions_run_before_an_error_and_no_token_is_read_or_converted_after_it() {
    assert_eq!(events("n+nn;"), "start n shift + term n shift n term sum reject");
    assert_eq!(events("n?;"), "start n shift ? term reject");
}
