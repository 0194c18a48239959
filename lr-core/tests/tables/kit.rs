//! The judges, against known answers and one another.

use lr_core::grammar::Symbol;
use lr_testkit::{Sentences, Shape, all_strings, count_derivations, count_parses, grammar};
use lr_testkit::{language, nonterminal, random_grammars, tokens};

#[test]
fn parses_are_counted() {
    let pairs = grammar("T: T T | v");
    let counts =
        (1..=8).map(|length| count_parses(&pairs, 0, &tokens(&pairs, &"v ".repeat(length))));
    assert_eq!(Vec::from_iter(counts), [1, 1, 2, 5, 14, 42, 132, 429]);
    let rule = nonterminal(&pairs, "T");
    assert_eq!(count_derivations(&pairs, rule, &[Symbol::Nonterminal(rule); 3]), 2);

    let tails = grammar("S: a S B B | a; B: %empty | b");
    let count = |input| count_parses(&tails, 0, &tokens(&tails, input));
    assert_eq!(["a a a", "a a b", "a a a b b", "b"].map(count), [1, 2, 6, 0]);
}

#[test]
fn the_judges_agree_with_each_other_and_with_the_generator() {
    for sample in random_grammars(Shape::default()).take(40) {
        let (grammar, text) = (&sample.grammar, &sample.text);
        let language = language(grammar, 0, 3);
        for string in all_strings(grammar, 3) {
            assert_eq!(count_parses(grammar, 0, &string) > 0, language.contains(&string), "{text}");
        }
        let mut sentences = Sentences::new(grammar, sample.seed);
        let shortest = sentences.generate(0, 0).unwrap().len();
        for size in [3, 6, 9] {
            let sentence = sentences.generate(0, size).unwrap();
            assert!(sentence.len() <= size.max(shortest), "{text}");
            assert!(count_parses(grammar, 0, &sentence) > 0, "{text}");
        }
    }
}

#[test]
fn sentences_come_near_their_size() {
    let values = grammar("V: n | '[' ']' | '[' L ']' | error; L: V | L ',' V");
    let length = Sentences::new(&values, 1).generate(0, 5000).unwrap().len();
    assert!((4900..=5000).contains(&length), "{length}");
    assert_eq!(Sentences::new(&grammar("S: a error"), 1).generate(0, 5), None);
}
