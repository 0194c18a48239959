//! `feed` agrees with `parse`, and `feed_with` with `recover`, wherever the chunks end.

use fastrand::Rng;
use lr_macros::grammar;
use lr_runtime::ErrorKind;

use crate::random_text;

macro_rules! streamed {
    ($name:ident $($declarations:tt)*) => {
        grammar! {
            mod $name;
            $($declarations)*
            %error std::num::ParseIntError;
            %max_token 80;
            %mode quoted;
            %skip r"\s+|/\*[^*]*\*/";
            %token NAME: String = r"[a-zé€𝄞]+" => format!("{}@{:?}", $text, $span);
            %token NUM: String = r"[0-9]+" => $text.parse::<u8>()?.to_string();
            %token REAL: String = r"[0-9]+\.[0-9]+" => $text.to_owned();
            %token OPEN = "<" %push quoted;
            %token CLOSE = ">" %in quoted %pop;
            %token TEXT: String = r"[^>]{1,3}" %in quoted => $text.to_owned();
            %fallback NAME: "let";

            pub lines: Vec<String> = line*;
            line: String
                = "let" a:NAME b:value ";" { format!("{a}={b}@{:?}", $span) }
                | e:error ";"              { format!("{e}@{:?}", $span) }
                ;
            value: String
                = NAME | REAL | NUM | a:NUM ".." b:NUM { a + &b }
                | "<" all:TEXT* ">" { all.concat() }
                | "(" value ")"
                | %empty { format!("{:?}", $span) }
                ;
        }
    };
}

streamed!(growing);
streamed!(fixed %stack 8;);

const PIECES: [&str; 16] = [
    "let a ",
    "let é€𝄞 ",
    "let let ",
    "let a 7..9;",
    "let b 1.5;",
    "let c<x€>;",
    ";",
    ";",
    "(",
    ")",
    "/*é*/",
    "/*",
    "999",
    "7.",
    "<",
    "→",
];

/// Every way to cut `length` bytes in two, then into single bytes, then at random.
fn cuttings(length: usize, rng: &mut Rng) -> Vec<Vec<usize>> {
    let mut cuttings: Vec<_> = (0..=length).map(|cut| vec![0, cut, length]).collect();
    cuttings.push((0..=length).collect());
    cuttings.push((0..=length).filter(|&at| at == 0 || at == length || rng.bool()).collect());
    cuttings
}

macro_rules! assert_chunks_agree {
    ($grammar:ident) => {
        let (mut rng, mut parser) = (Rng::with_seed(5), $grammar::lines::Parser::new());
        let (mut valid, mut mended) = (0, 0);
        for _ in 0..250 {
            let text = random_text(&mut rng, &PIECES, 5);
            let (parsed, recovered) =
                ($grammar::lines::parse(&text), $grammar::lines::recover(&text));
            valid += usize::from(parsed.is_ok());
            mended += usize::from(parsed.is_err() && recovered.value.is_some());
            for cuts in cuttings(text.len(), &mut rng) {
                let chunks = || cuts.windows(2).map(|cut| &text.as_bytes()[cut[0]..cut[1]]);
                let fed = chunks().try_for_each(|chunk| parser.feed(chunk));
                assert!(fed.is_ok() || fed.as_ref().err() == parsed.as_ref().err(), "{text:?}");
                match (parser.finish(), &parsed) {
                    // The user's own error was handed out by `feed`.
                    (Err(again), Err(error)) if fed.is_err() => {
                        assert_eq!((again.kind(), again.span()), (error.kind(), error.span()));
                    }
                    (finished, _) => assert_eq!(finished, parsed, "{text:?} {cuts:?}"),
                }

                let mut errors = Vec::new();
                chunks().for_each(|chunk| _ = parser.feed_with(chunk, |error| errors.push(error)));
                let value = parser.finish_with(|error| errors.push(error));
                assert_eq!((&value, &errors), (&recovered.value, &recovered.errors), "{text:?}");
            }
        }
        assert!(valid >= 20 && mended >= 20, "{valid} {mended}");
    };
}

#[test]
fn every_split_gives_what_the_whole_text_gives() {
    assert_chunks_agree!(growing);
}

#[test]
fn the_same_on_a_fixed_stack() {
    assert_chunks_agree!(fixed);
}

#[test]
fn a_token_past_the_limit_is_an_error_before_it_ends() {
    let mut parser = growing::lines::Parser::new();
    parser.feed(format!("let {} ;", "a".repeat(80))).unwrap();
    assert_eq!(parser.finish().unwrap().len(), 1);

    parser.feed("let ").unwrap();
    let error = (0..100).find_map(|_| parser.feed("a").err()).unwrap();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::LimitExceeded, 4));
    assert!(error.to_string().contains("`%max_token`"));
    assert_eq!(parser.feed(";"), Err(error));
}

#[test]
fn error_rules_get_past_a_token_that_is_too_long_and_skipped_text_has_no_limit() {
    let (mut parser, mut kinds) = (fixed::lines::Parser::new(), Vec::new());
    let text = format!("let {}; /*{0}*/ let b;", "a".repeat(500));
    assert!(parser.feed_with(text, |error| kinds.push(error.kind())));
    assert_eq!((parser.finish().unwrap().len(), kinds), (2, vec![ErrorKind::LimitExceeded]));
}

#[test]
fn bytes_that_are_not_utf8_are_an_invalid_token() {
    let mut parser = growing::lines::Parser::new();
    assert_eq!(parser.feed(b"let \xFF;").unwrap_err().span(), 4..5);
    parser.reset();
    parser.feed(b"let \xE2\x82").unwrap();
    assert_eq!(parser.finish().unwrap_err().kind(), ErrorKind::InvalidToken);
}

#[test]
fn expected_follows_the_last_whole_token() {
    let mut parser = growing::lines::Parser::new();
    assert!(parser.expected().eq(["let", "end of input"]));
    parser.feed("let a (7 ").unwrap();
    assert!(parser.expected().eq(["..", ")"]));
}
