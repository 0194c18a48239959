//! How long a rule gets once it must start with a given token.
//!
//! An example shows the conflict's token itself, so the search must open rules down to it. Knowing
//! that cost ahead keeps it from trying every cheaper context first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::facts::Facts;
use crate::grammar::Symbol;
use crate::ids::{IdVec, NonterminalId, TerminalId};

/// For each rule, the fewest symbols that follow `token` when the rule is opened down to it. Those
/// that may be empty do not count, and a rule that cannot start with `token` has none.
pub fn tail_lengths(facts: &Facts, token: TerminalId) -> IdVec<NonterminalId, usize> {
    let rules = &facts.grammar.nonterminals;
    facts.charge(2 * rules.len());
    let mut users = BTreeMap::<Symbol, Vec<_>>::new();
    for (rule, nonterminal) in rules.entries() {
        if !facts.sets.first[rule].contains(token) {
            continue;
        }
        for &production in &nonterminal.productions {
            let rhs = facts.rhs(production);
            facts.charge(16 + rhs.len());
            let solid = rhs.iter().filter(|&&symbol| !facts.is_nullable(symbol)).count();
            for &symbol in rhs {
                let is_solid = !facts.is_nullable(symbol);
                if facts.can_start(&[symbol], token) {
                    users.entry(symbol).or_default().push((rule, solid - usize::from(is_solid)));
                }
                if is_solid {
                    break;
                }
            }
        }
    }
    let mut lengths: IdVec<_, _> = vec![None; rules.len()].into();
    let mut queue = BinaryHeap::from([Reverse((0, Symbol::Terminal(token)))]);
    while let Some(Reverse((length, symbol))) = queue.pop() {
        if let Symbol::Nonterminal(rule) = symbol {
            lengths[rule].get_or_insert(length);
        }
        for (user, more) in users.remove(&symbol).unwrap_or_default() {
            queue.push(Reverse((length + more, Symbol::Nonterminal(user))));
        }
    }
    lengths.iter().map(|length| length.unwrap_or(0)).collect()
}
