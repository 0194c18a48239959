//! Seeded random grammars, as text that both [`spec`] and bison read.

use fastrand::Rng;
use lr_core::grammar::Grammar;
use lr_core::spec::Spec;

use crate::notation::spec;

/// What the grammars are like. Every rule of one is reachable, and can finish.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// How many tokens the rules choose from: `'a'`, `'b'` and so on. At most 26.
    pub terminals: usize,
    /// The most rules: `N0`, `N1` and so on.
    pub nonterminals: usize,
    /// The most alternatives of a rule.
    pub alternatives: usize,
    /// The most symbols of an alternative, before any that are added to reach another rule.
    pub length: usize,
    /// Whether an alternative may be empty.
    pub empty_rules: bool,
    /// Whether there are precedence lines of all four kinds, and `%prec`.
    pub precedence: bool,
    /// Whether rules may hold `error`.
    pub error_rules: bool,
    /// How many of the first rules are entry points.
    pub entries: usize,
    /// How many more tokens are declared, among the others, and never used.
    pub unused_tokens: usize,
}

impl Default for Shape {
    /// Small enough to try every short string, with empty rules and nothing else.
    fn default() -> Self {
        Self {
            terminals: 3,
            nonterminals: 4,
            alternatives: 3,
            length: 3,
            empty_rules: true,
            precedence: false,
            error_rules: false,
            entries: 1,
            unused_tokens: 0,
        }
    }
}

/// A random grammar for which tables can be built. It may have conflicts.
#[derive(Clone, Debug)]
pub struct Sample {
    /// What [`random_text`] made it from.
    pub seed: u64,
    /// Its source, for a failing test to print.
    pub text: String,
    /// As it was written.
    pub spec: Spec,
    /// As it was lowered.
    pub grammar: Grammar,
}

/// The grammars of seeds 0, 1, 2 and so on without end, less those that have a cycle.
pub fn random_grammars(shape: Shape) -> impl Iterator<Item = Sample> {
    (0..).filter_map(move |seed| {
        let text = random_text(seed, shape);
        let spec = spec(&text);
        let lowered = lr_core::lower::lower(&spec);
        assert!(lowered.is_sound, "{text}\n{:#?}", lowered.diagnostics);
        (!lowered.is_cyclic).then_some(Sample { seed, text, spec, grammar: lowered.grammar })
    })
}

/// One grammar, which may have a cycle.
pub fn random_text(seed: u64, shape: Shape) -> String {
    let mut rng = Rng::with_seed(seed);
    let tokens: Vec<_> = ('a'..='z').take(shape.terminals).map(|c| format!("'{c}'")).collect();
    let mut declared = tokens.clone();
    for number in 0..shape.unused_tokens {
        declared.insert(rng.usize(..=declared.len()), format!("UNUSED{number}"));
    }
    let mut text = format!("%token {}\n", declared.join(" "));
    let ranked =
        if shape.precedence { write_precedence(&mut rng, &tokens, &mut text) } else { Vec::new() };
    text += "%start";
    text.extend((0..shape.entries).map(|entry| format!(" N{entry}")));
    text += "\n%%\n";
    for (number, alternatives) in rules(&mut rng, shape, &tokens).into_iter().enumerate() {
        let mut written = Vec::new();
        for symbols in alternatives {
            let mut words = if symbols.is_empty() { "%empty".into() } else { symbols.join(" ") };
            if !ranked.is_empty() && rng.usize(..4) == 0 {
                words += &format!(" %prec {}", ranked[rng.usize(..ranked.len())]);
            }
            written.push(words);
        }
        rng.shuffle(&mut written);
        text += &format!("N{number}: {} ;\n", written.join(" | "));
    }
    text
}

/// Returns the names that were given a level.
fn write_precedence(rng: &mut Rng, tokens: &[String], text: &mut String) -> Vec<String> {
    const DIRECTIVES: [&str; 6] =
        ["%left", "%left", "%right", "%right", "%nonassoc", "%precedence"];
    let mut ranked = [tokens, &["MARKER".to_owned()]].concat();
    ranked.retain(|_| rng.usize(..5) != 0);
    rng.shuffle(&mut ranked);
    let mut rest = &ranked[..];
    while !rest.is_empty() {
        let (level, others) = rest.split_at(rng.usize(1..=rest.len().min(2)));
        *text += &format!("{} {}\n", DIRECTIVES[rng.usize(..DIRECTIVES.len())], level.join(" "));
        rest = others;
    }
    ranked
}

/// A rule's first alternative holds only later rules, so all finish; and each rule is in some
/// earlier one, so all are reachable.
fn rules(rng: &mut Rng, shape: Shape, tokens: &[String]) -> Vec<Vec<Vec<String>>> {
    let count = rng.usize(shape.nonterminals.div_ceil(2)..=shape.nonterminals).max(shape.entries);
    let mut rules: Vec<Vec<Vec<String>>> = Vec::new();
    for number in 0..count {
        let name = format!("N{number}");
        if number >= shape.entries && !rules.iter().flatten().flatten().any(|used| *used == name) {
            let user = &mut rules[rng.usize(..number)];
            let alternative = rng.usize(..user.len());
            let symbols = &mut user[alternative];
            symbols.insert(rng.usize(..=symbols.len()), name);
        }
        let mut alternatives = Vec::new();
        for index in 0..rng.usize(1..=shape.alternatives).max(rng.usize(1..=shape.alternatives)) {
            let usable = if index == 0 { number + 1..count } else { 0..count };
            let is_empty = shape.empty_rules && rng.usize(..6) == 0;
            let length = if is_empty { 0 } else { rng.usize(1..=shape.length) };
            let symbol = |_| match rng.usize(..10) {
                0..4 if !usable.is_empty() => format!("N{}", rng.usize(usable.clone())),
                4 if shape.error_rules && index > 0 => "error".to_owned(),
                _ => tokens[rng.usize(..tokens.len())].clone(),
            };
            let symbols: Vec<_> = (0..length).map(symbol).collect();
            if !alternatives.contains(&symbols) {
                alternatives.push(symbols);
            }
        }
        rules.push(alternatives);
    }
    rules
}
