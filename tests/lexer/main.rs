//! The built-in lexer, through `grammar!`. The modules named in `variant!` are compiled once for
//! each layout and each type of text.

#![expect(clippy::duplicate_mod)]

/// A module whose `grammar!` adds `%tables $layout` and `%input $text`. `$d` is a dollar sign.
macro_rules! variant {
    ($d:tt $name:ident, $layout:ident, $text:tt) => {
        #[path = "."]
        mod $name {
            type Text = $text;

            macro_rules! grammar {
                ($d($d token:tt)*) => {
                    lr_macros::grammar! { $d($d token)* %tables $layout; %input $text; }
                };
            }

            fn text(text: &str) -> &Text {
                text.as_ref()
            }

            mod keywords;
            mod matching;
            mod modes;
            mod scanners;
        }
    };
}

variant!($ fast_str, fast, str);
variant!($ fast_bytes, fast, [u8]);
variant!($ small_str, small, str);
variant!($ small_bytes, small, [u8]);

mod fixed;
mod units;

use std::ops::Range;

use lr_runtime::TokenKind;

/// The name and the text of each token.
fn named(
    tokens: impl Iterator<Item = (TokenKind, Range<usize>)>,
    source: &str,
) -> Vec<(&'static str, &str)> {
    tokens.map(|(kind, span)| (kind.name(), &source[span])).collect()
}

fn owned(text: &(impl AsRef<[u8]> + ?Sized)) -> String {
    String::from_utf8(text.as_ref().to_vec()).unwrap()
}

/// Parses `$source` whole and fed a byte at a time, and gives the result that both must have.
#[macro_export]
macro_rules! parsed {
    ($($entry:ident)::+, $source:expr) => {{
        let (source, mut parser) = ($source, $($entry)::+::Parser::new());
        let bytes: &[u8] = source.as_ref();
        let fed = bytes.chunks(1).try_for_each(|byte| parser.feed(byte));
        let whole = $($entry)::+::parse(source.as_ref());
        assert_eq!(fed.and_then(|()| parser.finish()), whole);
        whole
    }};
}
