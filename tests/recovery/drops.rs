//! However a parse ends, every value is dropped. Safe Rust rules out dropping one twice.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use fastrand::Rng;
use lr_macros::grammar;

use crate::random_text;

/// Its strong count is that of the values alive.
type Counted = Rc<()>;

struct Token(char, Counted);

grammar! {
    mod counting;
    %repair;
    %max_nodes 60;
    %max_depth 9;
    %input Token;
    %error Counted;
    %param seed: &Counted;
    %token VALUE: Counted = Token('v', value) => value;
    %token "(" = Token('(', _);
    %token ")" = Token(')', _);
    %token ";" = Token(';', _);
    %token "raise" = Token('r', _);
    %token FAIL: Counted = Token('f', value) => value;
    %token PANIC: Counted = Token('p', value) => value;
    %placeholder VALUE => seed.clone();

    pub list: Vec<Counted> = item*;
    item: Counted
        = a:VALUE <Counted>{ a.clone() } VALUE ";" { a }
        | "(" list ")"                             { seed.clone() }
        | a:VALUE "raise"                          { $error(); a }
        | VALUE a:FAIL                             { return Err(a) }
        | VALUE _a:PANIC                           { std::panic::resume_unwind(Box::new(())) }
        | _e:error ";"                             { seed.clone() }
        ;
}

#[test]
fn no_value_outlives_its_parse() {
    let (mut rng, seed) = (Rng::with_seed(4), Counted::default());
    let pieces = ["vv;", "vv;", "vv;", "(", "(", ")", "v", ";", "vr", "vf", "vp", "@"];
    let mut parser = counting::list::Parser::new();
    for _ in 0..1_500 {
        let text = random_text(&mut rng, &pieces, 12);
        let tokens = || text.chars().map(|kind| Token(kind, seed.clone()));
        let ways: [&mut dyn FnMut(); 3] = [
            &mut || drop(counting::list::parse(tokens(), &seed)),
            &mut || drop(counting::list::recover(tokens(), &seed)),
            &mut || {
                tokens().for_each(|token| _ = parser.push_with(token, &seed, drop));
                parser.finish_with(&seed, drop);
            },
        ];
        for way in ways {
            _ = catch_unwind(AssertUnwindSafe(way));
        }
        parser.reset();
        assert_eq!(Rc::strong_count(&seed), 1, "{text}");
    }
}

#[test]
fn a_parser_that_a_panic_went_through_says_so_until_it_is_reset() {
    let (seed, mut parser) = (Counted::default(), counting::list::Parser::new());
    let token = |kind| Token(kind, seed.clone());
    ";v".chars().for_each(|kind| assert!(parser.push_with(token(kind), &seed, drop)));
    assert!(catch_unwind(AssertUnwindSafe(|| parser.push(token('p'), &seed))).is_err());
    assert_eq!(parser.expected().count(), 0);
    assert_eq!(parser.finish(&seed).unwrap_err().kind(), lr_runtime::ErrorKind::User);
    assert_eq!(parser.finish(&seed), Ok(Vec::new()));
}
