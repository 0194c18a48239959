//! Templates, with the header's generics, parameters and the user's own tokens.

use std::collections::BTreeMap;
use std::str::FromStr;

use lr_macros::grammar;

#[derive(Debug, PartialEq)]
enum Rose<T> {
    Leaf(T),
    Fork(Vec<Rose<T>>),
}

grammar! {
    mod generic<T> where T: FromStr + Ord;
    %error T::Err;
    %param depth: &mut usize;
    %skip " ";
    %token DIGITS = r"[0-9]+";
    %token W = r"[a-z]+";

    number: T = text:DIGITS { text.parse()? };

    between<L, X, R>: X = _:L x:X _:R { *depth += 1; x };
    commas<X>: Vec<X> = items:(X ++ "," ","?)? { items.unwrap_or_default() };
    map<K, V>: BTreeMap<K, V> = all:between<"{", commas<(K ":" V)>, "}"> { BTreeMap::<K, V>::from_iter(all) };
    rose<X>: Rose<X> = x:X { Rose::Leaf(x) } | all:between<"[", rose<X>*, "]"> { Rose::Fork(all) };
    list<X>: Vec<X> = all:X ** "," { all };
    many<X>: usize = X { 1 } | n:many<X> X { n + 1 };
    #[inline]
    or_default<X>: X = x:X? { x.unwrap_or_default() };
    alternating<A, B>: Vec<&'input str> = %empty { Vec::new() } | a:A mut rest:alternating<B, A> { rest.push(a); rest };

    pub table: BTreeMap<T, Rose<&'input str>> = map<number, rose<W>>;
    pub maps: BTreeMap<&'input str, BTreeMap<T, Option<T>>> = map<W, map<number, number?>>;
    pub counts: (usize, usize) = (many<"!"> many<(W number)>);
    pub defaults: (&'input str, Vec<T>) = (or_default<W> or_default<number+>);
    pub unit: Vec<()> = list<"!">;
    pub swapped: Vec<&'input str> = alternating<W, DIGITS>;
}

#[test]
fn templates_take_any_symbol_and_each_other() {
    use Rose::{Fork, Leaf};
    let mut depth = 0;
    assert_eq!(
        generic::table::parse::<u8>("{2: a, 1: [b []],}", &mut depth).unwrap(),
        BTreeMap::from([(1, Fork(vec![Leaf("b"), Fork(vec![])])), (2, Leaf("a"))])
    );
    assert_eq!(depth, 3);
    let maps = generic::maps::parse::<i64>("{a: {}, b: {1: 2, 3:}}", &mut depth).unwrap();
    assert_eq!(format!("{maps:?}"), r#"{"a": {}, "b": {1: Some(2), 3: None}}"#);
    assert_eq!(generic::unit::parse::<u8>("!, !", &mut depth), Ok(vec![(), ()]));
}

#[test]
fn a_template_may_recurse_and_be_inline() {
    assert_eq!(generic::counts::parse::<u8>("!!! a 1 b 2", &mut 0), Ok((3, 2)));
    assert_eq!(generic::swapped::parse::<u8>("a 1 b", &mut 0), Ok(vec!["b", "1", "a"]));
    assert!(generic::swapped::parse::<u8>("a b", &mut 0).is_err());
    assert_eq!(generic::defaults::parse::<u8>("a 1 2", &mut 0), Ok(("a", vec![1, 2])));
    assert_eq!(generic::defaults::parse::<u8>("", &mut 0), Ok(("", vec![])));
}

#[test]
fn an_error_leaves_through_every_level() {
    let error = generic::maps::parse::<u8>("{a: {1: 256}}", &mut 0).unwrap_err();
    assert_eq!((error.span(), error.into_user()), (8..11, "256".parse::<u8>().err()));
}

enum Token {
    Value(Box<i32>),
    Comma,
}

grammar! {
    mod own;
    %input Token;
    %token VALUE: Box<i32> = Token::Value(value) => value;
    %token "," = Token::Comma;

    pairs<X>: Vec<(X, Option<X>)> = (X X?) ** ",";
    pub all: Vec<(Box<i32>, Option<Box<i32>>)> = pairs<VALUE>;
}

#[test]
fn sugar_works_on_pushed_tokens_of_the_users_own() {
    let value = |number| Token::Value(Box::new(number));
    let mut parser = own::all::Parser::new();
    for token in [value(1), Token::Comma, value(2), value(3)] {
        parser.push(token).unwrap();
    }
    assert_eq!(parser.expected().collect::<Vec<_>>(), [",", "end of input"]);
    assert_eq!(format!("{:?}", parser.finish().unwrap()), "[(1, None), (2, Some(3))]");
}
