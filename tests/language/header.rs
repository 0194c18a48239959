//! Attributes, visibility, generics and entry points.

use std::fmt::Debug;
use std::ops::Add;
use std::str::FromStr;

use lr_macros::grammar;
use lr_runtime::ErrorKind::{UnexpectedToken, User};

use crate::failure;

#[test]
fn generics_reach_types_actions_and_the_error() {
    grammar! {
        #[allow(clippy::multiple_bound_locations)]
        mod sum<N: FromStr, const LIMIT: usize> where N: Add<Output = N>, N::Err: Debug;
        %error N::Err;
        %token NUM: N = r"[0-9.]+" => $text.parse()?;
        pub total: (N, usize) = t:terms { (t, LIMIT) };
        terms: N = NUM | a:terms "+" b:NUM { a + b };
    }
    assert_eq!(sum::total::parse::<u8, 7>("1+2").unwrap(), (3, 7));
    assert_eq!(sum::total::parse::<f32, 0>("1.5+2").unwrap(), (3.5, 0));
    let error: sum::Error<u8> = sum::total::parse::<u8, 7>("1+300").unwrap_err();
    assert_eq!((error.kind(), error.span()), (User, 2..5));
    assert_eq!(error.into_user(), "300".parse::<u8>().err());
}

#[test]
fn the_error_takes_only_the_generics_that_it_names() {
    grammar! {
        #[allow(clippy::multiple_bound_locations)]
        mod widened<Wide, N: Into<Wide> + FromStr> where N: PartialEq<Wide> + Debug;
        %error N::Err;
        %token NUM: N = r"[0-9]+" => $text.parse()?;
        pub number: Wide = n:NUM { n.into() };
    }
    let result: Result<u8, widened::Error<u8>> = widened::number::parse::<u8, u8>("256");
    assert_eq!(failure(result).0, User);
}

trait Builder {
    type Node;
    type Error;
    fn leaf(&mut self, text: &str) -> Result<Self::Node, Self::Error>;
}

impl Builder for usize {
    type Node = usize;
    type Error = ();
    fn leaf(&mut self, text: &str) -> Result<usize, ()> {
        *self += 1;
        Ok(text.len())
    }
}

#[test]
fn a_parameter_may_be_unsized_and_have_associated_types() {
    grammar! {
        mod built<B> where B: Builder + ?Sized;
        %param builder: &mut B;
        %error B::Error;
        %token WORD = r"[a-z]+";
        pub pair: [B::Node; 2] = a:WORD "," b:WORD { [builder.leaf(a)?, builder.leaf(b)?] };
    }
    let mut calls = 0;
    let builder: &mut dyn Builder<Node = usize, Error = ()> = &mut calls;
    assert_eq!(built::pair::parse("a,bcd", builder).unwrap(), [1, 3]);
    assert_eq!(calls, 2);
}

#[test]
fn lifetimes_may_be_bounded_and_input_may_be_declared() {
    grammar! {
        mod pick<'table, 'input: 'table, T: 'table + Copy = u8>;
        %param table: &'table [(&'table str, T)];
        %token WORD = r"[a-z]+";
        pub entry: (&'table str, Option<&'table T>)
            = w:WORD { (w, table.iter().find(|row| row.0 == w).map(|row| &row.1)) };
    }
    assert_eq!(pick::entry::parse("b", &[("a", 1), ("b", 2)]).unwrap(), ("b", Some(&2)));
}

#[test]
fn a_generic_may_appear_only_in_an_action_or_behind_a_reference() {
    grammar! {
        mod sized<'a, T, U>;
        %input &'a T;
        %token ANY: &'a T = any => any;
        pub first: (&'a T, usize) = a:ANY { (a, size_of::<U>()) };
    }
    assert_eq!(sized::first::parse::<_, u32>(&['x']).unwrap(), (&'x', 4));
}

#[test]
fn generics_may_come_from_a_macros_fragments() {
    macro_rules! table {
        ($life:lifetime, $ty:ident, $bound:path, $index:ty) => {
            grammar! {
                mod table<$life, $ty: $bound + $life> where $index: Sized;
                %error <$ty as FromStr>::Err;
                %param known: &$life [$ty];
                %token NUM: $ty = r"[0-9]+" => $text.parse()?;
                pub row: (&$life $ty, $ty) = n:NUM { (&known[0], n) };
            }
        };
    }
    table!('t, N, std::str::FromStr, Vec<N>);
    assert_eq!(table::row::parse("7", &[3_u8]).unwrap(), (&3, 7));
}

mod outer {
    pub(super) mod inner {
        #[derive(Debug, PartialEq)]
        struct Private;

        lr_macros::grammar! {
            pub(in crate::header) mod reachable;
            pub yes: bool = h:hidden { h == Private };
            hidden: Private = "y" { Private };
        }
    }
}

#[test]
fn visibility_goes_on_the_module_and_inner_rules_may_have_private_types() {
    assert!(outer::inner::reachable::yes::parse("y").unwrap());
}

#[test]
fn attributes_go_on_the_module_and_lint_levels_on_a_rules_actions() {
    grammar! { #[cfg(any())] mod chosen; pub s: u8 = "x" { 1 }; }
    grammar! {
        #[cfg(all())]
        #[allow(unused_mut)]
        mod chosen;
        /// Documented.
        #[allow(unused_variables)]
        pub s: u8 = ignored:"x" mut t:t { t };
        #[expect(non_snake_case)]
        t: u8 = "y" { let One = 1; One * 2 } | "z" { 3 };
    }
    assert_eq!(chosen::s::parse("xy").unwrap(), 2);
}

#[test]
fn each_entry_point_takes_its_own_language_and_nothing_after_it() {
    grammar! {
        mod answers;
        pub yes: bool = "y" { true };
        no: bool = "n" { false };
        %start no;
        pub both: (bool, bool) = | yes no { ($1, $2) } | no yes { ($1, $2) };
        pub nothing = %empty;
        %skip " ";
    }
    assert!(answers::yes::parse("y").unwrap());
    assert!(!answers::no::parse("n").unwrap());
    assert_eq!(answers::both::parse("n y").unwrap(), (false, true));
    assert_eq!(answers::nothing::parse(" "), Ok(()));
    for text in ["y n", "y y"] {
        assert_eq!(
            failure(answers::yes::parse(text)),
            (UnexpectedToken, 2..3, "end of input".into())
        );
    }
    assert_eq!(failure(answers::no::parse("y")), (UnexpectedToken, 0..1, "n".into()));
}

#[test]
fn a_grammar_may_have_no_token() {
    grammar! { mod void; pub s: u8 = { 7 }; }
    assert_eq!(void::s::parse("").unwrap(), 7);
    assert_eq!(void::s::parse("x").unwrap_err().span(), 0..1);
}
