//! Where a grammar may stand, and where its runtime may be.

use lr_macros::grammar;

/// Every kind of fragment that a grammar has a place for.
macro_rules! operators {
    (
        $(#[$attribute:meta])* $visibility:vis $name:ident<$lifetime:lifetime>, $ty:ty,
        $parameter:ident: $parameter_type:ty, $regex:literal, $depth:literal, $convert:path,
        $($operator:literal => |$a:ident, $b:ident| $value:expr,)* else $block:block
    ) => {
        grammar! {
            $(#[$attribute])*
            $visibility mod $name<$lifetime>;
            %param $parameter: $parameter_type;
            %param unit: &$lifetime $ty;
            %max_depth $depth;
            %token NUM: $ty = $regex => $convert($text) * unit;
            $(%left $operator;)*
            pub expr: $ty = NUM | "?" $block $(| $a:expr $operator $b:expr { $value })*;
            pub spanned: usize = e:expr { $span(e).len() + $span.start };
        }
    };
}

fn number(text: &str) -> i32 {
    text.parse().unwrap()
}

operators! {
    /// From a macro.
    pub(crate) calc<'a>, i32, calls: &mut u8, r"[0-9]+", 50, self::number,
    "+" => |a, b| a + b,
    "*" => |x, y| { *calls += 1; x * y },
    else { i32::from(*calls) }
}

#[test]
fn a_macro_rules_may_write_a_grammar_from_fragments() {
    let mut calls = 0;
    assert_eq!(calc::expr::parse("1+2*3+?", &mut calls, &1), Ok(8));
    assert_eq!(calc::spanned::parse("1+2", &mut calls, &1), Ok(3));
}

#[test]
fn patterns_and_the_crate_may_come_from_a_macro_rules() {
    macro_rules! matching {
        ($ty:ty, $pattern:pat, $guard:expr, $value:expr) => {
            grammar! {
                mod matched;
                %runtime $crate::places::facade::runtime;
                %input $ty;
                %token ONE: i32 = $pattern if $guard => 2 * $value + $crate::places::number("1");
                pub one: i32 = ONE;
            }
        };
    }
    matching!(Result<i32, i32>, Ok(n) | Err(n), n > 0 || n == -5, n + 1);
    assert_eq!(matched::one::parse([Err(3)]), Ok(9));
    assert!(matched::one::parse([Ok(0)]).is_err());
}

#[test]
fn a_fragment_stays_one_operand() {
    macro_rules! applying {
        ($ty:ty, $low:literal, $sum:expr, $function:expr, $wrap:path) => {
            grammar! {
                mod applied;
                pub all: Vec<i32> = "x" {
                    let start = <$ty>::try_from($span.start).unwrap();
                    let is_low = matches!(start, 7 | $low..=0);
                    let wrapped = $wrap(Some($sum)).unwrap_or(start);
                    vec![-$sum, $sum * 2, 9 - $sum, $sum.pow(2), $function(1), wrapped, is_low.into()]
                };
            }
        };
    }
    applying!(i32, -1, 1_i32 + 2_i32, |n| n + 1, std::convert::identity::<Option<i32>>);
    assert_eq!(applied::all::parse("x").unwrap(), [-3, 6, 6, 9, 2, 3, 1]);
}

#[test]
fn a_grammar_in_a_generic_method_sees_the_module_and_itself() {
    struct Holder<T>(T);
    impl<T: AsRef<str>> Holder<T> {
        fn value(&self) -> i32 {
            grammar! {
                mod local;
                %token NUM: i32 = r"[0-9]+" => number($text);
                %token QUOTED = r"'[0-9]+'";
                pub s: i32 = NUM | q:QUOTED { -local::s::parse(q.trim_matches('\'')).unwrap() };
            }
            local::s::parse(self.0.as_ref()).unwrap()
        }
    }
    assert_eq!(Holder("'12'").value(), -12);
}

pub(crate) mod facade {
    pub use lr_runtime as runtime;

    pub mod flat {
        pub use lr_runtime::*;
    }
}

extern crate lr_runtime as renamed;

#[test]
fn the_runtime_may_be_renamed_or_re_exported() {
    grammar! { mod by_name; %runtime renamed; pub s = "a"; }
    grammar! { mod by_path; %runtime self::facade::flat; pub s = "b"; }
    assert_eq!(by_name::s::parse("a"), Ok(()));
    assert_eq!(by_path::s::parse("a").unwrap_err().kind(), renamed::ErrorKind::InvalidToken);
}
