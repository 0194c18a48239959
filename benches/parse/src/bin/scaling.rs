//! Shows that time is linear in the input, and that the parser's own memory follows only its depth.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lr_bench_timing::{best, timed};

lr_macros::grammar! {
    mod sums;

    %skip r"\s+";
    %token NUMBER: u64 = r"[0-9]+" => $text.len() as u64;
    %left "+";

    pub sum: u64 = a:sum "+" b:sum { a + b } | "(" sum ")" | NUMBER;
}

static ALLOCATED: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A sum of so many random terms, some of them in brackets.
fn text(terms: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let term = |_| match rng.u8(..4) {
        0 => format!("({} + {})", rng.u16(..), rng.u8(..)),
        _ => rng.u32(..).to_string(),
    };
    (0..terms).map(term).collect::<Vec<_>>().join(" + ")
}

fn main() {
    let texts = [200_000, 2_000_000].map(text);
    let mut bytes = [0; 2];
    let best: [f64; 2] = best(7, |index| {
        let before = ALLOCATED.load(Relaxed);
        let (_, seconds) = timed(|| sums::sum::parse(&texts[index]).unwrap());
        bytes[index] = ALLOCATED.load(Relaxed) - before;
        seconds
    });
    println!(
        "\nten times the input: {:.1} times the time; {} bytes allocated, and then {}",
        best[1] / best[0],
        bytes[0],
        bytes[1]
    );
}
