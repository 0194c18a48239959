//! The `grammar!` language. Add to this file, and never edit what is in it.

use std::num::ParseIntError;
use std::ops::Range;

use lr_macros::grammar;
use lr_runtime::ErrorKind;

#[test]
fn precedence_and_conflicts() {
    grammar! {
        /// Arithmetic.
        pub(crate) mod calc;
        %runtime ::lr_runtime;
        %input str;
        %method lalr;
        %tables fast;
        %max_depth 20;
        %error ParseIntError;
        %param unit: i64;
        %skip " ";
        %token NUM "number": i64 = r"[0-9]+" => $text.parse::<i64>()? * unit;
        %token MINUS = '-';
        %nonassoc "<";
        %left MINUS;
        %right "^";
        %precedence NEG;
        %start expr;

        /// An expression.
        #[allow(clippy::cast_lossless)]
        expr: i64
            = | a:expr "<" b:expr  { (a < b) as i64 }
            | expr "-" expr        { $1 - $3 }
            | a:expr "^" b:expr    { a.pow(b as u32) }
            | "-" a:expr %prec NEG { -a }
            | "(" expr ")"
            | NUM
            ;
        #[allow(unused)]
        spare = NUM;
    }
    assert_eq!(calc::expr::parse("-1 - 2 ^ 1 ^ 2 - (3 < 4)", 1), Ok(-4));
    assert!(calc::expr::parse("1 < 2 < 3", 1).is_err());
    assert_eq!(calc::expr::parse(&"(".repeat(30), 1).unwrap_err().kind(), ErrorKind::LimitExceeded);

    grammar! { mod zero; %method lr0; %expect 1; pub s = s s | "x"; }
    grammar! { mod simple; %method slr; %expect_rr 1; pub s: u8 = "x" { 1 } | "x" { 2 }; }
    grammar! { mod minimal; %method ielr; %expect-rr 1; pub s = "x" | "x"; }
    grammar! { mod canonical; %method lr1; %tables small; %stack 4; pub s = "x"; }
    assert_eq!((zero::s::parse("xxx"), simple::s::parse("x")), (Ok(()), Ok(1)));
    assert_eq!((minimal::s::parse("x"), canonical::s::parse("x")), (Ok(()), Ok(())));
}

#[test]
fn symbols_and_actions() {
    grammar! {
        mod forms;
        %token D: u8 = r"[0-9]" => $text.as_bytes()[0] - b'0';

        pub lists: Vec<u8> = mut a:D* "a" b:D+ "b" c:D ** "," "c" d:D ++ "," {
            a.extend([b, c, d].concat());
            a
        };
        pub groups: u8 = (a, b):(D D) (D "," D) _:("+" | "-") c:("." D)? {
            a + b + $2.1 + c.unwrap_or(0)
        };
        pub middle: u8 = a:D twice:<u8>{ *a * 2 } { assert_eq!(*twice, 4) } b:wrapped<D> { twice + b };
        pub spans: [Range<usize>; 3] = a:"a" "b" nothing { [$span, $span(a), $span(2)] };
        #[inline]
        wrapped<X>: X = "[" X "]";
        nothing = %empty;
    }
    assert_eq!(forms::lists::parse("1a23bc4,5"), Ok(vec![1, 2, 3, 4, 5]));
    assert_eq!(forms::groups::parse("123,4-.5"), Ok(12));
    assert_eq!(forms::middle::parse("2[3]"), Ok(7));
    assert_eq!(forms::spans::parse("ab"), Ok([0..2, 0..1, 1..2]));
}

fn to_bar(_opening: &str, rest: &str) -> Option<usize> {
    Some(rest.find('|')? + 1)
}

#[test]
fn the_built_in_lexer() {
    grammar! {
        mod text;
        %mode code comment;
        %default_mode code;
        %fragment LETTER = r"[a-z]";
        %ignore_case "say";
        %fallback NAME: "say";
        %token OPEN = "<" %in initial %switch code;
        %token NAME = r"(?&LETTER)+";
        %token RAW = "|" %scan to_bar;
        %token EOF = %end;
        %skip " ";
        %skip "(" %in code comment %push comment;
        %skip ")" %in comment %pop;

        pub line: &'input str = OPEN "say" name:NAME RAW EOF { name };
    }
    assert_eq!(text::line::parse("<SAY (()) say |?|"), Ok("say"));

    grammar! { mod bytes; %input [u8]; %ignore_case; %max_token 4; pub s = "go" b"\xff"; }
    assert_eq!(bytes::s::parse(b"GO\xff"), Ok(()));
}

#[test]
fn your_own_lexer() {
    grammar! {
        mod own<T> where T: Copy + Default + PartialEq;
        %input Option<T>;
        %lex_error &'static str;
        %token ITEM: T = Some(item) if item != T::default() => item;
        %token "stop" = None;

        pub first: T = ITEM "stop";
    }
    assert_eq!(own::first::parse::<u8>([Some(7), None]), Ok(7));
    assert_eq!(own::first::parse::<u8>([(Some(0), 3..5)]).unwrap_err().span(), 3..5);
    assert_eq!(own::first::parse::<u8>([(Err("bad"), 0..1)]).unwrap_err().user(), Some(&"bad"));
}

#[test]
fn recovery() {
    grammar! {
        mod lines;
        pub all: Vec<usize> = line*;
        line: usize = "x" ";" { 0 } | "!" { $error(); 0 } | e:error ";" { $errok(); e.span().start };
    }
    let recovered = lines::all::recover("x;xx;!;");
    assert_eq!((recovered.value, recovered.errors.len()), (Some(vec![0, 3, 5]), 2));
}

#[test]
fn glr() {
    grammar! {
        mod readings;
        %glr;
        %max_nodes 1000;
        pub ranked: u8 = "x" %dprec 1 { 1 } | "x" { 2 } %dprec 2;
        pub merged: u8 = "x" %merge std::cmp::min { 3 } | "x" %merge std::cmp::min { 4 };
    }
    assert_eq!((readings::ranked::parse("x"), readings::merged::parse("x")), (Ok(2), Ok(3)));

    grammar! { mod vague; %glr-parser; pub s = "x" {} | "x" {}; }
    assert_eq!(vague::s::parse("x").unwrap_err().kind(), ErrorKind::Ambiguity);
}
