//! Times the construction of a lexer with many keywords and a Unicode identifier.

use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};

const KEYWORDS: usize = 480;
const NAME: &str = r"[\p{XID_Start}_]\p{XID_Continue}*";

pub fn compare() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut patterns = std::collections::BTreeSet::<String>::new();
    while patterns.len() < KEYWORDS {
        patterns.insert((0..rng.usize(3..12)).map(|_| rng.lowercase()).collect());
    }
    let keywords: String = patterns.iter().map(|keyword| format!("| {keyword:?}")).collect();
    let source = format!(r#"mod m; %token NAME = r"{NAME}"; pub word = NAME {keywords};"#);
    let spec = lr_syntax::parse(source.parse().unwrap()).spec;
    let grammar = lr_core::lower::lower(&spec).grammar;
    let patterns: Vec<&str> = patterns.iter().map(String::as_str).chain([NAME]).collect();

    let ours = |(): &()| {
        let lexer = lr_core::lexer::build(&spec, &grammar).unwrap();
        lexer.pack(lexer.layout()).bytes()
    };
    let peer = |(): &()| {
        let config =
            dense::Config::new().start_kind(StartKind::Anchored).match_kind(MatchKind::All);
        dense::Builder::new().configure(config).build_many(&patterns).unwrap().memory_usage()
    };
    let [peer, ours] = crate::best_times(2, &[()], [&peer, &ours]);
    println!("{KEYWORDS} keywords and a Unicode identifier, unoptimised:");
    println!("regex-automata {peer:.3} s, ours {ours:.3} s, ratio {:.3}", ours / peer);
}
