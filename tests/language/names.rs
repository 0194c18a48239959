//! The user's names never break the expansion, and no generated name hides one.

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    pub struct Result;
    pub struct Option;
    pub struct Vec;
    pub struct Ok;
    pub struct Err;
    pub struct Some;
    pub struct None;
    pub struct Default;
    pub struct Range;
    pub struct usize;
    pub struct u8;
    pub struct bool;
    pub struct str;
    pub trait IntoIterator {}
    pub trait FnMut {}
    pub trait Copy {}
    pub mod core {}
    pub mod std {}
    pub mod alloc {}
    pub mod lr_runtime {}
    pub fn drop() {}
    // A constant or a unit struct would turn a variable of the same name into a pattern.
    pub struct input;
    pub struct token;
    pub const text: () = ();
    pub const chunk: () = ();
    pub const out: () = ();
    pub const on_error: () = ();
    macro_rules! unreachable {
        () => {};
    }
    macro_rules! vec {
        () => {};
    }

    ::lr_macros::grammar! {
        pub mod lexed;
        %token WORD = r"[a-z]+";
        pub s: (Result, Option, Vec, Ok, i32)
            = w:WORD* n:"!"? { let _ = n; (Result, Option, Vec, Ok, w.len() as i32) }
            | error "?" { (Result, Option, Vec, Ok, -1) };
    }

    ::lr_macros::grammar! {
        pub mod own;
        %stack 4;
        %input char;
        %param factor: u32;
        %token DIGIT: u32 = c if c.is_ascii_digit() => c as u32 - 48;
        pub s: u32 = d:DIGIT { d * factor };
    }
}

#[test]
fn the_prelude_may_be_shadowed() {
    assert_eq!(shadowed::lexed::s::parse("a!").map(|all| all.4), Ok(1));
    assert_eq!(shadowed::own::s::parse(['4'], 2), Ok(8));
}

#[no_implicit_prelude]
mod bare {
    ::lr_macros::grammar! {
        pub mod g;
        %token WORD = r"[a-z]+";
        pub s: usize = w:WORD ++ "," { w.len() };
    }
}

#[test]
fn the_prelude_may_be_absent() {
    assert_eq!(bare::g::s::parse("a,b"), Ok(2));
}

#[derive(Debug, PartialEq)]
struct Error(u8);
#[derive(Debug, PartialEq)]
struct SyntaxError;
#[derive(Debug, PartialEq)]
struct Parser(u8);
const STACK_DEPTH: u8 = 1;

mod expr {
    pub type Value = u8;
    pub const TEN: Value = 10;
}

fn parse(text: &str) -> u8 {
    text.parse().unwrap()
}

fn tokens() -> u8 {
    100
}

lr_macros::grammar! {
    mod generated;
    %stack 9;
    %error Error;
    %param parser: &Parser;
    %token NUM: expr::Value = r"[0-9]" => parse($text);

    pub expr: (Parser, SyntaxError)
        = n:NUM { (Parser(n + expr::TEN + tokens() + STACK_DEPTH + parser.0), SyntaxError) }
        | "!" { return Err(Error(3)) };
    pub tokens: expr::Value = stack:NUM state:NUM r#type:NUM input:NUM {
        parse(&format!("{stack}{state}")) + r#type + input
    };
    pub r#type: u8 = r#fn;
    r#fn: u8 = match;
    match: u8 = NUM;
    pub generated = "g";
    pub Parser: Parser = n:NUM { Parser(n) };
}

#[test]
fn the_user_may_have_every_name_that_is_generated() {
    let parser = &Parser(20);
    assert_eq!(generated::expr::parse("2", parser), Ok((Parser(133), SyntaxError)));
    assert_eq!(generated::expr::parse("!", parser).unwrap_err().into_user(), Some(Error(3)));
    assert_eq!(generated::tokens::parse("1234", parser), Ok(19));
    assert_eq!(generated::r#type::parse("5", parser), Ok(5));
    assert_eq!(generated::generated::parse("g", parser), Ok(()));
    assert_eq!(generated::Parser::parse("6", parser), Ok(Parser(6)));
}

const LEVEL: &str = "outer";

mod inner {
    const LEVEL: &str = "inner";
    type Levels = [&'static str; 6];

    lr_macros::grammar! {
        pub mod paths;
        %error super::Error;
        pub s: (self::Levels, super::Parser) = "x" {
            use super::{LEVEL as IMPORTED, Parser};
            struct Local(&'static str);
            impl Local {
                fn get(self) -> &'static str { self.0 }
            }
            mod nested {
                const LEVEL: &str = "nested";
                pub const OWN: [&str; 3] = [self::LEVEL, super::LEVEL, super::super::LEVEL];
            }
            let local = Local(self::super::LEVEL).get();
            assert_eq!(nested::OWN, ["nested", "inner", "outer"]);
            ([LEVEL, self::LEVEL, super::LEVEL, crate::names::LEVEL, IMPORTED, local], Parser(0))
        };
    }
}

#[test]
fn self_and_super_mean_what_they_mean_beside_the_macro() {
    let (levels, _) = inner::paths::s::parse("x").unwrap();
    assert_eq!(levels, ["inner", "inner", "outer", "outer", "outer", "outer"]);
}
