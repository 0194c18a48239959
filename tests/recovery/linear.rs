//! Inputs that would take quadratic time. Nothing is timed: each takes a moment, or else an hour.

use fastrand::Rng;
use lr_macros::grammar;

use crate::random_text;

macro_rules! right_recursive {
    ($name:ident $($declarations:tt)*) => {
        grammar! {
            mod $name;
            $($declarations)*

            pub list: usize = %empty { 0 } | item rest:list { rest + 1 };
            item = "n" ";" | "!" error ";" | "{" list "}" | "[" list "]";
        }
    };
}

right_recursive!(recovering %max_depth 1_000_000;);
right_recursive!(repairing %max_depth 1_000_000; %repair; %max_nodes 20_000;);
right_recursive!(fixed %stack 1_000;);

/// Items that make the stack deep.
const DEPTH: usize = 100_000;

const ERRORS: usize = 5_000;

#[test]
fn errors_on_a_deep_stack_do_not_each_walk_it() {
    // Whether `}` is expected after `error ";"` is known only at the bottom of the stack.
    let text = "n;".repeat(DEPTH) + &"!;n;".repeat(ERRORS);
    let recovered = recovering::list::recover(&text);
    assert_eq!((recovered.value, recovered.errors.len()), (Some(DEPTH + 2 * ERRORS), ERRORS));

    let text = "n;".repeat(DEPTH) + &"}n;n;".repeat(ERRORS);
    let recovered = repairing::list::recover(&text);
    assert_eq!(recovered.errors.len(), ERRORS);
    assert!(recovered.value.is_some());
}

#[test]
fn dropped_tokens_do_not_each_walk_the_stack() {
    let text = "n;".repeat(DEPTH) + "!" + &"}@".repeat(DEPTH) + ";";
    assert_eq!(recovering::list::recover(&text).value, Some(DEPTH + 1));
}

#[test]
fn a_long_run_of_invalid_tokens_is_one_edit() {
    let recovered = repairing::list::recover(&format!("n{};", "@".repeat(10_000)));
    assert_eq!(recovered.errors[0].repair().unwrap().to_string(), "delete invalid token");
}

#[test]
fn searches_that_fail_share_one_budget() {
    // Only an `error` rule gets past `!`, so each search would go to its limit.
    let text = "!;n;".repeat(500);
    let recovered = repairing::list::recover(&text);
    assert_eq!((recovered.value, recovered.errors.len()), (Some(1_000), 500));
}

#[test]
fn what_recovery_remembers_of_a_deep_stack_stays_true() {
    // A fixed stack remembers nothing.
    let (mut rng, run) = (Rng::with_seed(3), "n;".repeat(20));
    let pieces = [&run, &run, &run, "{", "[", "}", "]", "!;n;", "!;n;", "@"];
    let mut errors = 0;
    for _ in 0..150 {
        let text = "!;[".to_owned() + &random_text(&mut rng, &pieces, 40);
        let (growing, fixed) = (recovering::list::recover(&text), fixed::list::recover(&text));
        assert_eq!(crate::shown(&growing.errors), crate::shown(&fixed.errors), "{text}");
        errors += fixed.errors.len();
    }
    assert!(errors > 300, "{errors}");
}
