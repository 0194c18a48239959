//! Prints each parser's time as a ratio to bison's, from interleaved runs with equal checksums.
//!
//! With the arguments `WORKLOAD PARSER` it runs only that parser's checksums, for a profiler.

mod by_hand;
mod entrants;
mod values;
#[allow(warnings, clippy::all)]
#[rustfmt::skip]
#[path = "../../target/generated/mod.rs"]
mod workloads;

use entrants::{Entrant, Input, Job, Length};

const ROUNDS: usize = 15;

const JOBS: [(Job, &str); 5] = [
    (Job::Checksums(Length::Long), "Tokens to a checksum, one long input"),
    (Job::Checksums(Length::Short), "Tokens to checksums, inputs of 30 to 300 tokens"),
    (Job::Trees(Length::Long), "Tokens to a tree, one long input"),
    (Job::Trees(Length::Short), "Tokens to trees, inputs of 30 to 300 tokens"),
    (Job::Text, "Text to a checksum: bison has flex -Cf, lr its own lexer, the others logos"),
];

/// `ascent` is lalrpop's recursive ascent.
const PARSERS: [&str; 5] = ["lr", "Lemon", "lalrpop", "ascent", "by hand"];

/// One workload's least times, in nanoseconds a token.
struct Times {
    workload: &'static str,
    best: Vec<(Job, &'static str, f64)>,
}

impl Times {
    fn measure(workload: &'static str, input: &Input, mut entrants: Vec<Entrant>) -> Self {
        let mut digests: Vec<(Job, u64)> = Vec::new();
        let best = lr_bench_timing::best_of_each(ROUNDS, entrants.len(), |index| {
            let entrant = &mut entrants[index];
            let (seconds, digest) = (entrant.run)();
            digests.push((entrant.job, digest));
            let first = digests.iter().find(|first| first.0 == entrant.job).unwrap();
            assert_eq!(digest, first.1, "{} differs on {workload}", entrant.parser);
            seconds * 1e9 / input.tokens.len() as f64
        });
        let best = entrants.iter().zip(best).map(|(each, time)| (each.job, each.parser, time));
        Self { workload, best: best.collect() }
    }

    fn of(&self, job: Job, parser: &str) -> Option<f64> {
        self.best.iter().find(|each| (each.0, each.1) == (job, parser)).map(|each| each.2)
    }

    fn ratio(&self, job: Job, parser: &str) -> Option<f64> {
        Some(self.of(job, parser)? / self.of(job, "bison")?)
    }
}

fn main() {
    if let [workload, parser] = &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        let entrants = workloads::ALL.iter().find(|each| each.0 == workload).expect("a workload").1;
        let mut entrants = entrants(&Input::load(workload));
        entrants.retain(|each| each.parser == parser && each.job == JOBS[0].0);
        (entrants.first_mut().expect("a parser").run)();
        return;
    }
    let measure = |&(workload, entrants): &(_, entrants::Entrants)| {
        let input = Input::load(workload);
        Times::measure(workload, &input, entrants(&input))
    };
    let all: Vec<Times> = workloads::ALL.iter().map(measure).collect();
    let small: Vec<&Times> =
        all.iter().filter(|times| times.of(JOBS[0].0, "Lemon").is_some()).collect();
    let generated: Vec<&Times> = all.iter().filter(|times| times.workload != "real_lua").collect();
    for (job, title) in JOBS {
        println!(
            "\n{title}\n{:<16}{:>14}{}",
            "time / bison's",
            "bison ns/token",
            row(|name| Some(name.to_owned()))
        );
        for times in &all {
            let ratios = row(|parser| times.ratio(job, parser).map(|ratio| format!("{ratio:.2}")));
            println!("{:<16}{:>14.1}{ratios}", times.workload, times.of(job, "bison").unwrap());
        }
        for (label, group) in [("mean, small", &small), ("mean, generated", &generated)] {
            let mean = |parser: &str| {
                let logs = group.iter().map(|times| times.ratio(job, parser).map(f64::ln));
                Some(format!("{:.2}", (logs.sum::<Option<f64>>()? / group.len() as f64).exp()))
            };
            if !group.is_empty() {
                println!("{label:<30}{}", row(mean));
            }
        }
    }
}

fn row(cell: impl Fn(&str) -> Option<String>) -> String {
    PARSERS.iter().map(|parser| format!("{:>9}", cell(parser).unwrap_or_default())).collect()
}
