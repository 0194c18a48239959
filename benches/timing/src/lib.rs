//! How the benchmarks take a time. A shared machine only ever adds to one, so the best of several
//! counts; and it changes speed, so the rivals take turns.

#![forbid(unsafe_code)]

use std::hint::black_box;

use cpu_time::ThreadTime;

/// The result of `work`, and the seconds of CPU time that this thread spent on it.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    (black_box(work()), start.elapsed().as_secs_f64())
}

/// The least that `seconds` gives for each rival below `rivals`, over `rounds` turns of them all.
pub fn best_of_each(
    rounds: usize,
    rivals: usize,
    mut seconds: impl FnMut(usize) -> f64,
) -> Vec<f64> {
    let mut best = vec![f64::MAX; rivals];
    for _ in 0..rounds {
        for (rival, best) in best.iter_mut().enumerate() {
            *best = best.min(seconds(rival));
        }
    }
    best
}

/// The same, for `N` rivals.
pub fn best<const N: usize>(rounds: usize, seconds: impl FnMut(usize) -> f64) -> [f64; N] {
    let best = best_of_each(rounds, N, seconds);
    std::array::from_fn(|rival| best[rival])
}
