//! Readies one workload's input for each parser, and times one run of it.

use std::hint::black_box;
use std::ops::Range;
use std::rc::Rc;

use lr_bench_timing::timed;

use crate::values::{Node, Value};

/// Lists the parsers of one workload.
pub type Entrants = fn(&Input) -> Vec<Entrant>;

/// One long sentence, which holds many short ones.
pub struct Input {
    pub text: String,
    /// Each token's kind, and the length of its text.
    pub tokens: Vec<(usize, u64)>,
    short: Vec<Range<usize>>,
}

impl Input {
    pub fn load(workload: &str) -> Self {
        let read = |extension| {
            let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/generated");
            std::fs::read_to_string(format!("{folder}/{workload}.{extension}")).unwrap()
        };
        let (mut tokens, mut short, mut start) = (Vec::new(), Vec::new(), 0);
        for line in read("tokens").lines() {
            match line.split_once(' ') {
                Some((kind, length)) => {
                    tokens.push((kind.parse().unwrap(), length.parse().unwrap()))
                }
                None if line == "<" => start = tokens.len(),
                None => short.push(start..tokens.len()),
            }
        }
        Self { text: read("txt"), tokens, short }
    }

    fn sentences(&self, length: Length) -> Vec<&[(usize, u64)]> {
        match length {
            Length::Long => vec![&self.tokens],
            Length::Short => self.short.iter().map(|range| &self.tokens[range.clone()]).collect(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Long,
    Short,
}

/// What is timed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Checksums(Length),
    Trees(Length),
    Text,
}

/// One parser at one job.
pub struct Entrant {
    pub job: Job,
    pub parser: &'static str,
    /// Gives the seconds that parsing took, and a digest of its values.
    pub run: Box<dyn FnMut() -> (f64, u64)>,
}

/// A token for the parsers in C.
#[repr(C)]
pub struct CToken {
    kind: u32,
    value: u64,
}

type CParser<V> = unsafe extern "C" fn(*const CToken) -> V;

/// Collects the entrants of a workload whose tokens have type `T`.
pub struct Field<'i, T> {
    input: &'i Input,
    token: fn(usize, u64) -> T,
    pub entrants: Vec<Entrant>,
}

impl<'i, T: 'static> Field<'i, T> {
    pub fn new(input: &'i Input, token: fn(usize, u64) -> T) -> Self {
        Self { input, token, entrants: Vec::new() }
    }

    pub fn checksum(&mut self, parser: &'static str, parse: fn(&[T]) -> u64) {
        let token = self.token;
        self.tokens(Job::Checksums, parser, token, None, parse);
    }

    pub fn tree(&mut self, parser: &'static str, parse: fn(&[T]) -> Box<Node>) {
        let token = self.token;
        self.tokens(Job::Trees, parser, token, None, parse);
    }

    pub fn text(&mut self, parser: &'static str, parse: fn(&str) -> u64) {
        self.enter(Job::Text, parser, vec![self.input.text.clone()], move |text| parse(text));
    }

    pub fn checksum_in_c(&mut self, parser: &'static str, parse: CParser<u64>) {
        self.tokens_in_c(Job::Checksums, parser, parse);
    }

    pub fn tree_in_c(&mut self, parser: &'static str, parse: CParser<Box<Node>>) {
        self.tokens_in_c(Job::Trees, parser, parse);
    }

    pub fn text_in_c(
        &mut self,
        parser: &'static str,
        parse: unsafe extern "C" fn(*mut u8, usize) -> u64,
    ) {
        let text = [self.input.text.as_bytes(), &[0, 0]].concat();
        // SAFETY: flex scans in place a buffer that ends in two zeros, and restores what it writes.
        self.enter(Job::Text, parser, vec![text], move |text| unsafe {
            parse(text.as_mut_ptr(), text.len())
        });
    }

    fn tokens_in_c<V: Value>(
        &mut self,
        job: fn(Length) -> Job,
        parser: &'static str,
        parse: CParser<V>,
    ) {
        // bison keeps the kinds 0 to 2 for itself, of which 0 is the end.
        let token = |kind, value| CToken { kind: kind as u32 + 3, value };
        let end = || CToken { kind: 0, value: 0 };
        // SAFETY: the parser reads no further than the end, which each sentence is given.
        self.tokens(job, parser, token, Some(end), move |tokens| unsafe { parse(tokens.as_ptr()) });
    }

    fn tokens<U: 'static, V: Value>(
        &mut self,
        job: fn(Length) -> Job,
        parser: &'static str,
        token: impl Fn(usize, u64) -> U,
        end: Option<fn() -> U>,
        parse: impl Fn(&[U]) -> V + 'static,
    ) {
        let parse = Rc::new(parse);
        for length in [Length::Long, Length::Short] {
            let sentences = self.input.sentences(length).into_iter().map(|sentence| {
                let tokens = sentence.iter().map(|&(kind, length)| token(kind, length));
                tokens.chain(end.map(|end| end())).collect::<Vec<U>>()
            });
            let parse = parse.clone();
            self.enter(job(length), parser, sentences.collect(), move |tokens| parse(tokens));
        }
    }

    fn enter<S: 'static, V: Value>(
        &mut self,
        job: Job,
        parser: &'static str,
        mut sentences: Vec<S>,
        parse: impl Fn(&mut S) -> V + 'static,
    ) {
        let run = move || {
            let mut values = Vec::with_capacity(sentences.len());
            settle_heap();
            let ((), seconds) = timed(|| {
                values.extend(sentences.iter_mut().map(|sentence| parse(black_box(sentence))));
            });
            (seconds, values.into_iter().map(V::digest).fold(0, crate::values::mix))
        };
        self.entrants.push(Entrant { job, parser, run: Box::new(run) });
    }
}

/// A large request makes `malloc` join its free blocks, so that no run inherits the scattered
/// nodes of the last one's tree.
fn settle_heap() {
    black_box(Vec::<u8>::with_capacity(100_000));
}
