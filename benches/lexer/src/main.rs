//! Prints the built-in lexer's time as a ratio to a peer's, from interleaved runs.
//!
//! Lexing is timed against logos; more Lua files may be given as arguments. Building a lexer is
//! timed against regex-automata, with both unoptimised as in a user's macro.

mod building;
mod inputs;
mod languages;

use std::hint::black_box;
use std::ops::Range;

use cpu_time::ThreadTime;
use logos::Logos;

/// The least CPU time of each of `runs`, in seconds, over `rounds` turns of all of them.
fn best_times<const N: usize>(rounds: usize, runs: [&dyn Fn() -> usize; N]) -> [f64; N] {
    let mut best = [f64::MAX; N];
    for _ in 0..rounds {
        for (run, best) in runs.iter().zip(&mut best) {
            let start = ThreadTime::now();
            black_box(run());
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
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
    ($label:expr, $language:ident, $text:expr) => {{
        use languages::$language::{Token, fast, small};
        let text: &str = &$text;
        let fast = || fast::tokens(black_box(text)).map(|(kind, span)| (kind.name(), span));
        let small = || small::tokens(black_box(text)).map(|(kind, span)| (kind.name(), span));
        let name = |token: Result<Token, ()>| token.map_or("invalid token", Token::name);
        let logos =
            || Token::lexer(black_box(text)).spanned().map(|(kind, span)| (name(kind), span));
        let valid = |token: &(&str, _)| token.0 != "invalid token";
        assert!(fast().eq(small()) && fast().eq(logos()) && fast().all(|token| valid(&token)));
        let runs: [&dyn Fn() -> usize; 3] =
            [&|| checksum(logos()), &|| checksum(fast()), &|| checksum(small())];
        let [peer, fast, small] = best_times(25, runs);
        let speed = text.len() as f64 / 1e6 / peer;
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
        let files: Vec<String> = files.into_iter().collect::<Result<_, _>>().expect("a UTF-8 file");
        compare!("Lua, from files", lua, files.join("\n"));
    }
    building::compare();
}
