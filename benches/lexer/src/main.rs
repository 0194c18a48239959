//! Prints the built-in lexer's time as a ratio to a peer's, from interleaved runs.
//!
//! Lexing is timed against logos; more Lua files may be given as arguments. Building a lexer is
//! timed against regex-automata, with both unoptimised as in a user's macro.

mod building;
mod inputs;
mod languages;

use std::hint::black_box;
use std::ops::Range;

use logos::Logos;
use lr_bench_timing::{best_of_each, timed};

/// The CPU time of each of `runs` for all of `inputs`, in seconds. Each input counts with its best
/// of `rounds`, since on a busy machine only a short run is ever left in peace.
fn best_times<T, const N: usize>(
    rounds: usize,
    inputs: &[T],
    runs: [&dyn Fn(&T) -> usize; N],
) -> [f64; N] {
    let count = inputs.len();
    let best = best_of_each(rounds, N * count, |case| {
        timed(|| runs[case / count](black_box(&inputs[case % count]))).1
    });
    std::array::from_fn(|run| best[run * count..][..count].iter().sum())
}

/// Depends on the kind and on both ends of every token.
#[inline(never)]
fn checksum(tokens: impl Iterator<Item = (&'static str, Range<usize>)>) -> usize {
    let mut sum = 0_usize;
    for (name, span) in tokens {
        sum = sum.rotate_left(1) ^ name.len() ^ span.start.wrapping_add(span.end);
    }
    sum
}

macro_rules! compare {
    ($label:expr, $language:ident, $texts:expr) => {{
        use languages::$language::{Token, fast, small};
        type Item = (&'static str, Range<usize>);
        fn fast(text: &str) -> impl Iterator<Item = Item> {
            fast::tokens(text).map(|(kind, span)| (kind.name(), span))
        }
        fn small(text: &str) -> impl Iterator<Item = Item> {
            small::tokens(text).map(|(kind, span)| (kind.name(), span))
        }
        fn logos(text: &str) -> impl Iterator<Item = Item> {
            let name = |token: Result<Token, ()>| token.map_or("error", Token::name);
            Token::lexer(text).spanned().map(move |(kind, span)| (name(kind), span))
        }
        let texts: Vec<String> = $texts;
        for text in &texts {
            assert_eq!(fast(text).zip(logos(text)).find(|(ours, peer)| ours != peer), None);
            assert!(fast(text).count() == logos(text).count() && fast(text).eq(small(text)));
        }
        let [peer, fast, small] = best_times(
            20,
            &texts,
            [&|text| checksum(logos(text)), &|text| checksum(fast(text)), &|text| {
                checksum(small(text))
            }],
        );
        let speed = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6 / peer;
        println!("{:<16}{speed:>12.0}{:>8.2}{:>8.2}", $label, fast / peer, small / peer);
    }};
}

fn main() {
    println!("{:<16}{:>12}{:>8}{:>8}", "time / logos's", "logos MB/s", "fast", "small");
    compare!("JSON, compact", json, inputs::json(false));
    compare!("JSON, indented", json, inputs::json(true));
    compare!("Lua", lua, inputs::lua());
    let files: Vec<_> = std::env::args().skip(1).map(std::fs::read_to_string).collect();
    if !files.is_empty() {
        let files = files.into_iter().collect::<Result<_, _>>().expect("a UTF-8 file");
        compare!("Lua, from files", lua, files);
    }
    building::compare();
}
