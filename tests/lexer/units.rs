//! Where `str` and `[u8]` differ.

use lr_macros::grammar;
use lr_runtime::{ErrorKind, TokenKind};

use crate::named;

macro_rules! in_layout {
    ($layout:ident) => {
        mod $layout {
            use super::*;

            grammar! {
                mod chars;
                %tables $layout;
                %ignore_case "größe";
                %skip r"\s+";
                %token NAME = r"\p{XID_Start}\p{XID_Continue}*";
                pub names: Vec<&'input str> = NAME ++ ("→" | "größe");
            }

            grammar! {
                mod bytes;
                %input [u8];
                %tables $layout;
                %token ASCII = r"\w+";
                %token GREEK = r"(?u)\p{Greek}+";
                %token QUOTED = r"'[^']*'";
                pub items: Vec<&'input [u8]> = (ASCII | GREEK | QUOTED) ++ b"\xFF";
            }

            grammar! {
                mod rescans;
                %tables $layout;
                %token RUN = r"a*b";
                %token LONG = r"x\w{200}";
                pub all = ("a" | RUN | LONG)*;
            }

            #[test]
            fn classes_and_literals_are_unicode_on_str() {
                assert_eq!(
                    chars::names::parse("λ\u{2003}→名前 GRÖßE é").unwrap(),
                    ["λ", "名前", "é"]
                );
            }

            #[test]
            fn an_invalid_token_is_a_whole_character() {
                let error = chars::names::parse("x€x").unwrap_err();
                assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 1..4));
                let tokens = named(chars::tokens("x😀x"), "x😀x");
                assert_eq!(tokens, [("NAME", "x"), ("invalid token", "😀"), ("NAME", "x")]);
            }

            #[test]
            fn bytes_need_not_be_utf8() {
                let items = bytes::items::parse(b"a_1\xFF\xCE\xBB\xFF'\xFF\x00'").unwrap();
                assert_eq!(items, [&b"a_1"[..], "λ".as_bytes(), b"'\xFF\x00'"]);
                let error = bytes::items::parse("aé".as_bytes()).unwrap_err();
                assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 1..2));
            }

            #[test]
            fn a_counted_unicode_class_builds() {
                let source = format!("x{}", "é".repeat(200));
                assert!(rescans::tokens(&source).eq([(TokenKind::Token("LONG"), 0..401)]));
            }

            #[test]
            fn a_megabyte_that_would_take_quadratic_time_is_refused() {
                let error = rescans::all::parse(&"a".repeat(1_000_000)).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::LimitExceeded);
            }
        }
    };
}

in_layout!(fast);
in_layout!(small);
