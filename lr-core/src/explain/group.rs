//! Sorts conflicts by cause, so that one mistake is one error.
//!
//! A conflict between two operators is put down to the one that lacks a precedence. Any other
//! conflicts have one cause if they end the same alternative in one state or before one token, or
//! set the same two alternatives against each other.

use std::collections::{BTreeMap, BTreeSet};

use super::facts::Facts;
use crate::grammar::{Grammar, NonterminalKind, Origin, Symbol};
use crate::ids::{NonterminalId, ProductionId, StateId, TerminalId};
use crate::sorting::Order;
use crate::spec::Method;
use crate::table::Conflict;

/// A reduction against a shift.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clash {
    pub production: ProductionId,
    pub token: TerminalId,
    /// If the two compete for an operand, the production that would take it as its first symbol.
    pub rival: Option<ProductionId>,
}

/// The clashes of a conflict: none unless it has a shift.
pub fn clashes(facts: &Facts, conflict: &Conflict) -> Vec<Clash> {
    let token = conflict.terminal;
    let reductions = conflict.reductions.iter().filter(|_| conflict.has_shift);
    let clash =
        |&production| Clash { production, token, rival: rival(facts, conflict, production) };
    reductions.map(clash).collect()
}

fn rival(facts: &Facts, conflict: &Conflict, production: ProductionId) -> Option<ProductionId> {
    let &[_, .., Symbol::Nonterminal(operand)] = facts.rhs(production) else { return None };
    let is_operand = |production| {
        let rule = facts.lhs(production);
        facts.is_left_corner(rule, operand) && !is_helper(facts.grammar, rule)
    };
    if !is_operand(production) {
        return None;
    }
    let with_dot = |state, dot| {
        let kernel = facts.state(state).kernel.iter();
        kernel.filter(move |item| item.dot == dot).map(|item| item.production)
    };
    // Those that take the token itself are quicker to find after its shift, where they are alone.
    let token = conflict.terminal;
    let after = facts.state(conflict.state).shift(token);
    after.and_then(|after| with_dot(after, 2).find(|&taker| is_operand(taker))).or_else(|| {
        with_dot(conflict.state, 1)
            .find(|&it| is_operand(it) && facts.can_start(&facts.rhs(it)[1..], token))
    })
}

/// Whether `rule` stands for sugar, and so has no name of its own.
pub fn is_helper(grammar: &Grammar, rule: NonterminalId) -> bool {
    !matches!(grammar.nonterminals[rule].kind, NonterminalKind::Rule(_))
}

/// The tokens among `symbols`.
pub fn tokens(symbols: &[Symbol]) -> impl DoubleEndedIterator<Item = TerminalId> {
    symbols.iter().filter_map(|&symbol| match symbol {
        Symbol::Terminal(token) => Some(token),
        Symbol::Nonterminal(_) => None,
    })
}

/// Whether `symbols` end with an operand, as those of an infix or a prefix operator do.
pub fn ends_open(symbols: &[Symbol]) -> bool {
    matches!(symbols.last(), Some(Symbol::Nonterminal(_)))
}

/// The rules that stand in an operator's place in `clashes` and hold nothing but tokens.
pub fn operator_rules(facts: &Facts, clashes: &[Clash]) -> BTreeSet<NonterminalId> {
    let is_tokens = |&production: &ProductionId| {
        let rhs = facts.rhs(production);
        !rhs.is_empty() && tokens(rhs).count() == rhs.len()
    };
    let operators = clashes.iter().filter_map(|it| Some([it.production, it.rival?])).flatten();
    let rules = operators.flat_map(|production| match *facts.rhs(production) {
        [Symbol::Nonterminal(first), Symbol::Nonterminal(second), ..] => vec![first, second],
        _ => Vec::new(),
    });
    rules
        .filter(|&rule| facts.grammar.nonterminals[rule].productions.iter().all(is_tokens))
        .collect()
}

/// What a group of conflicts is put down to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// An operator with no precedence.
    Operator(TerminalId),
    /// A `%precedence` line whose operators meet each other.
    Level(u32),
    /// An operator's alternative with no token in the operator's place.
    Tokenless(Origin),
    /// A method too weak. This is the weakest that is not.
    Method(Method),
    Other,
}

/// The conflicts that have one cause.
pub struct Group {
    pub topic: Topic,
    /// Indices of the table's conflicts, the best example first.
    pub conflicts: Vec<usize>,
}

/// The topic of a conflict between operators, and the production that is at fault.
pub fn blame(facts: &Facts, conflict: &Conflict) -> Option<(Topic, ProductionId)> {
    let grammar = facts.grammar;
    let [Clash { production, token, rival: Some(rival) }] = clashes(facts, conflict)[..] else {
        return None;
    };
    let tokenless =
        |at: ProductionId| Some((Topic::Tokenless(grammar.productions[at].origin?), at));
    let is_unranked = |token: &TerminalId| grammar.terminals[*token].precedence.is_none();
    if facts.rhs(rival)[1] != Symbol::Terminal(token) {
        return tokenless(rival);
    }
    let precedence = grammar.productions[production].precedence;
    if precedence.is_none() && (!is_unranked(&token) || ends_open(facts.rhs(rival))) {
        // `a ? b : c` is one operator, known by its first token, and so is `if a then b else c`.
        let own = || tokens(facts.rhs(production));
        return match own().next().filter(is_unranked).or(own().next_back()) {
            Some(operator) => Some((Topic::Operator(operator), production)),
            None => tokenless(production),
        };
    }
    match precedence {
        Some(precedence) if !is_unranked(&token) => {
            Some((Topic::Level(precedence.level), production))
        }
        _ => Some((Topic::Operator(token), rival)),
    }
}

/// An alternative, or the helper of some sugar in it.
type Written = (Option<Origin>, Option<NonterminalId>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Topic(Topic),
    InState(Written, StateId),
    BeforeToken(Written, TerminalId),
    Pair(Written, Written),
}

/// Groups `conflicts`, in the order of the source.
pub fn by_cause(facts: &Facts, conflicts: &[usize]) -> Vec<Group> {
    let grammar = facts.grammar;
    let written = |&production: &ProductionId| -> Written {
        let rule = facts.lhs(production);
        (grammar.productions[production].origin, is_helper(grammar, rule).then_some(rule))
    };
    let blames: Vec<_> =
        conflicts.iter().map(|&index| blame(facts, &facts.table.conflicts[index])).collect();
    let keys = conflicts.iter().zip(&blames).map(|(&index, blame)| {
        let conflict = &facts.table.conflicts[index];
        if let Some((topic, _)) = *blame {
            return vec![Key::Topic(topic)];
        }
        let ended: Vec<_> = conflict.reductions.iter().map(written).collect();
        let mut keys: Vec<_> = ended[1..].iter().map(|&other| Key::Pair(ended[0], other)).collect();
        for &one in ended.iter().filter(|_| conflict.has_shift) {
            keys.extend([
                Key::InState(one, conflict.state),
                Key::BeforeToken(one, conflict.terminal),
            ]);
        }
        keys
    });
    let mut groups = Vec::new();
    for mut members in connected(keys) {
        members.order_by(|&member| {
            let conflict = &facts.table.conflicts[conflicts[member]];
            let ended = facts.rhs(conflict.reductions[0]);
            let token = Symbol::Terminal(conflict.terminal);
            // An operator against itself shows the matter best.
            let is_mixed = blames[member].is_some()
                && !(ended.contains(&token) && matches!(ended[0], Symbol::Nonterminal(_)));
            (
                conflict.terminal == grammar.error(),
                is_mixed,
                facts.distance[conflict.state],
                conflict.reductions[0],
            )
        });
        let first = &facts.table.conflicts[conflicts[members[0]]];
        let (topic, culprit) = blames[members[0]].unwrap_or((Topic::Other, first.reductions[0]));
        let conflicts = members.iter().map(|&member| conflicts[member]).collect();
        groups.push((culprit, Group { topic, conflicts }));
    }
    groups.order_by(|&(culprit, _)| culprit);
    groups.into_iter().map(|(_, group)| group).collect()
}

/// The indices of `keys`, in sets that are linked by the keys that they share.
pub fn connected<K: Ord>(keys: impl Iterator<Item = Vec<K>>) -> Vec<Vec<usize>> {
    fn root(parents: &mut [usize], mut member: usize) -> usize {
        while parents[member] != member {
            parents[member] = parents[parents[member]];
            member = parents[member];
        }
        member
    }
    let (mut parents, mut holders) = (Vec::new(), BTreeMap::new());
    for (member, keys) in keys.enumerate() {
        parents.push(member);
        for key in keys {
            let holder = *holders.entry(key).or_insert(member);
            let (one, other) = (root(&mut parents, holder), root(&mut parents, member));
            parents[one.max(other)] = one.min(other);
        }
    }
    let mut sets = BTreeMap::<usize, Vec<usize>>::new();
    for member in 0..parents.len() {
        sets.entry(root(&mut parents, member)).or_default().push(member);
    }
    sets.into_values().collect()
}
