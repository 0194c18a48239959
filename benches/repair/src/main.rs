//! Repairs broken Lua files with `%repair` and with lrpar, and times valid ones with and without.
//!
//! Arguments: the number of cases, and `alone` to leave lrpar out. lrpar gives up on a file after
//! half a second by the clock, so on a busy machine it repairs fewer.

#[path = "../../../tests/recovery/broken_lua.rs"]
mod broken_lua;
#[path = "../../../examples/lua/grammar.rs"]
mod grammar;
mod peer;
#[allow(dead_code)]
mod plain {
    include!(concat!(env!("OUT_DIR"), "/plain.rs"));
}
#[path = "../../../examples/lua/tree.rs"]
mod tree;

use broken_lua::Case;
use grammar::lua;
use lr_bench_timing::{best, timed};
use tree::Tree;

const CASES: usize = 2_100;

/// Each valid file is parsed this often in each way, and the best time counts.
const ROUNDS: usize = 9;

/// What became of one case.
struct Outcome {
    has_tree: bool,
    errors: usize,
    seconds: f64,
}

fn ours(case: &Case) -> Outcome {
    let (recovered, seconds) = timed(|| lua::chunk::recover(&case.text, &mut Tree::default()));
    let has_tree = recovered.value.is_some();
    if has_tree {
        let mended = broken_lua::mended(&case.text, &recovered.errors);
        assert!(lua::chunk::parse(&mended, &mut Tree::default()).is_ok());
    }
    Outcome { has_tree, errors: recovered.errors.len(), seconds }
}

/// Prints a row, and returns the total time.
fn summarize(name: &str, cases: &[Case], outcomes: &[Outcome]) -> f64 {
    let trees = outcomes.iter().filter(|outcome| outcome.has_tree).count();
    let singles = || cases.iter().zip(outcomes).filter(|(case, _)| case.edits == 1);
    let errors: usize = singles().map(|(_, outcome)| outcome.errors).sum();
    let mut times: Vec<_> = outcomes.iter().map(|outcome| outcome.seconds).collect();
    times.sort_by(f64::total_cmp);
    let total = times.iter().sum();
    println!(
        "{name:<8} {trees:>5} ({:.2}%) {:>16.3} {total:>9.2} {:>11.3} {:>10.1}",
        100.0 * trees as f64 / cases.len() as f64,
        errors as f64 / singles().count() as f64,
        times[times.len() / 2] * 1e3,
        times[times.len() - 1] * 1e3,
    );
    total
}

fn compare_on_valid(files: &[Vec<u8>]) {
    let ways: [fn(&[u8]) -> bool; 4] = [
        |file| plain::lua::chunk::parse(file, &mut Tree::default()).is_ok(),
        |file| lua::chunk::parse(file, &mut Tree::default()).is_ok(),
        |file| plain::lua::chunk::recover(file, &mut Tree::default()).errors.is_empty(),
        |file| lua::chunk::recover(file, &mut Tree::default()).errors.is_empty(),
    ];
    let mut totals = [0.0; 4];
    for file in files {
        let best: [f64; 4] = best(ROUNDS, |way| timed(|| assert!(ways[way](file))).1);
        totals.iter_mut().zip(best).for_each(|(total, best)| *total += best);
    }
    println!(
        "{} valid files, time with `%repair` over time without: parse {:.2}, recover {:.2}",
        files.len(),
        totals[1] / totals[0],
        totals[3] / totals[2],
    );
}

fn main() {
    let count = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(CASES);
    let is_alone = std::env::args().any(|argument| argument == "alone");
    let files = broken_lua::files();
    compare_on_valid(&files);

    let (cases, lrpar) = (broken_lua::cases(&files, count), peer::Lrpar::new());
    let (mut our_outcomes, mut their_outcomes) = (Vec::new(), Vec::new());
    for case in &cases {
        our_outcomes.push(ours(case));
        if !is_alone {
            let tokens = lrpar.tokens(&case.text);
            let ((has_tree, errors), seconds) = timed(|| lrpar.recover(&tokens));
            assert!(errors > 0, "lrpar's grammar has another language");
            their_outcomes.push(Outcome { has_tree, errors, seconds });
        }
    }
    println!("{count} cases:     trees  errors per single edit  total s   median ms   worst ms");
    let our_time = summarize("%repair", &cases, &our_outcomes);
    if !is_alone {
        assert!(files.iter().all(|file| lrpar.recover(&lrpar.tokens(file)) == (true, 0)));
        let their_time = summarize("lrpar", &cases, &their_outcomes);
        println!("our time over lrpar's: {:.3}", our_time / their_time);
    }
}
