//! Tries a fix: edits the grammar, builds its table again, and compares.

use std::collections::{BTreeMap, BTreeSet};

use super::budget::MIN_TRIALS;
use super::change::{self, Change};
use super::group::is_helper;
use super::reading::Reading;
use super::simulate::{Follow, count_parses};
use super::{Example, Subject};
use crate::automaton::{self, Conflicts};
use crate::grammar::{Grammar, Origin};
use crate::ids::{IdVec, ProductionId, TerminalId};
use crate::lower::{Lowered, lower};
use crate::sorting::set_of;
use crate::spec::{Dialect, Method, Spec};
use crate::table::{self, ActionTable, Conflict};

/// An alternative, and whether it is some sugar in it that ends.
type Ending = (Option<Origin>, bool);

/// Two actions in conflict on a token, in terms that outlast a change to the grammar. `None` is
/// the shift.
type Dispute = (TerminalId, Ending, Option<Ending>);

fn disputes(grammar: &Grammar, conflict: &Conflict, token: TerminalId) -> Vec<Dispute> {
    let ending = |&id: &ProductionId| {
        let production = &grammar.productions[id];
        (production.origin, is_helper(grammar, production.lhs))
    };
    let endings: Vec<_> = conflict.reductions.iter().map(ending).collect();
    let mut disputes = Vec::new();
    for (index, &first) in endings.iter().enumerate() {
        disputes.extend(conflict.has_shift.then_some((token, first, None)));
        disputes
            .extend(endings[..index].iter().map(|&it| (token, first.min(it), Some(first.max(it)))));
    }
    disputes
}

/// The grammar with some changes made.
pub struct Variant {
    pub spec: Spec,
    pub grammar: Grammar,
    pub table: ActionTable,
    /// The id here of each token of the original.
    tokens: IdVec<TerminalId, TerminalId>,
    /// Whether the ids of its tokens and productions are the original's.
    is_same_bnf: bool,
    /// The disputes of each conflict.
    disputes: Vec<Vec<Dispute>>,
    all_disputes: BTreeSet<Dispute>,
}

impl Variant {
    pub fn parses(&self, example: &Example) -> bool {
        let tokens = example.tokens.iter().map(|&token| self.tokens[token]).collect();
        let example = Example { tokens, ..*example };
        count_parses(&self.grammar, &self.table, &example, Follow::All)
            .is_some_and(|count| count > 0)
    }

    /// Whether it still has `reading`, unless its rules are too different to tell.
    pub fn allows(&self, reading: &Reading) -> Option<bool> {
        self.is_same_bnf.then(|| reading.first_forbidden(&self.grammar, &self.table).is_none())
    }
}

/// Builds variants of one grammar, up to a limit.
pub struct Trials<'s> {
    subject: Subject<'s>,
    disputes: Vec<Vec<Dispute>>,
    all_disputes: BTreeSet<Dispute>,
    /// The errors that the grammar has apart from its conflicts. A fix must add none.
    errors: usize,
    /// Whether a rule derives itself. Nothing that is tried here mends that.
    pub is_cyclic: bool,
    /// What a trial costs that needs no new automaton, and what all may still cost.
    cost: usize,
    entries_left: usize,
}

impl<'s> Trials<'s> {
    /// `entries` is how many table entries may be built in all.
    pub fn new(subject: Subject<'s>, entries: usize) -> Self {
        let Subject { grammar, table, automaton, .. } = subject;
        let disputes: Vec<_> =
            table.conflicts.iter().map(|it| disputes(grammar, it, it.terminal)).collect();
        let all_disputes = disputes.iter().flatten().copied().collect();
        let transitions: usize =
            automaton.states.iter().map(|it| 4 + it.shifts.len() + it.gotos.len()).sum();
        let cost = 1_000 + transitions + 20 * (grammar.productions.len() + table.conflicts.len());
        let lowered = lower(subject.spec);
        let (errors, is_cyclic) = (count_errors(&lowered), lowered.is_cyclic);
        let entries_left = entries.max(MIN_TRIALS * cost);
        Self { subject, disputes, all_disputes, errors, is_cyclic, cost, entries_left }
    }

    /// Whether some trial may have been refused for its cost.
    pub fn is_spent(&self) -> bool {
        self.entries_left == 0
    }

    fn pay(&mut self, trials: usize) -> Option<()> {
        let had_any = self.entries_left > 0;
        self.entries_left = self.entries_left.saturating_sub(trials * self.cost);
        had_any.then_some(())
    }

    /// The grammar with `changes`, unless they make an error or the limit is reached.
    pub fn build(&mut self, changes: &[Change]) -> Option<Variant> {
        self.pay(1)?;
        let original = self.subject.grammar;
        let spec = change::apply(self.subject.spec, changes);
        let lowered = lower(&spec);
        if !lowered.is_sound || lowered.is_cyclic || count_errors(&lowered) > self.errors {
            return None;
        }
        let grammar = lowered.grammar;
        let (tokens, originals) = match_tokens(original, &grammar)?;
        let is_same_bnf = tokens.entries().all(|(old, &new)| old == new)
            && original.productions.len() == grammar.productions.len()
            && (original.productions.iter().zip(grammar.productions.iter()))
                .all(|(old, new)| old.lhs == new.lhs && old.rhs == new.rhs);
        let method = spec.options.method();
        // IELR alone looks at precedence while it builds its states.
        let table = if is_same_bnf
            && method == self.subject.spec.options.method()
            && method != Method::Ielr
        {
            table::resolve(&grammar, self.subject.automaton)
        } else {
            self.pay(if method >= Method::Ielr { 3 } else { 1 });
            let conflicts = spec.options.glr.map_or(Conflicts::Settled, |_| Conflicts::Followed);
            table::resolve(&grammar, &automaton::build_for(&grammar, method, conflicts).ok()?)
        };
        let disputes =
            table.conflicts.iter().map(|it| disputes(&grammar, it, originals[it.terminal]));
        let disputes: Vec<_> = disputes.collect();
        let all_disputes = disputes.iter().flatten().copied().collect();
        Some(Variant { spec, grammar, table, tokens, is_same_bnf, disputes, all_disputes })
    }

    /// Whether nothing is left in `variant` of the original's conflict with this index.
    pub fn is_gone(&self, variant: &Variant, conflict: usize) -> bool {
        !self.disputes[conflict].iter().any(|dispute| variant.all_disputes.contains(dispute))
    }

    /// Takes out of `conflicts` those that only the method makes, with the weakest that does not.
    pub fn take_artefacts(&mut self, conflicts: &mut Vec<usize>) -> Option<(Method, Vec<usize>)> {
        let Subject { spec, table, .. } = self.subject;
        let own = spec.options.method();
        // Merging states, as LALR does, can only set reductions against each other.
        let has_reductions = conflicts.iter().any(|&it| table.conflicts[it].reductions.len() > 1);
        if own > Method::Lalr || own == Method::Lalr && !has_reductions {
            return None;
        }
        let exact = self.build(&[Change::Method(Method::Ielr)])?;
        let artefacts: Vec<_> =
            conflicts.extract_if(.., |&mut it| self.is_gone(&exact, it)).collect();
        artefacts.first()?;
        // A yacc file has no way to ask for SLR.
        let weaker = [Method::Slr, Method::Lalr].into_iter();
        let mut weaker =
            weaker.filter(|&it| it > own && (it != Method::Slr || spec.dialect == Dialect::Macro));
        let method = weaker.find(|&method| {
            let variant = self.build(&[Change::Method(method)]);
            variant.is_some_and(|variant| artefacts.iter().all(|&it| self.is_gone(&variant, it)))
        });
        Some((method.unwrap_or(Method::Ielr), artefacts))
    }

    /// The conflicts of `variant` that are new, or are what is left of `conflicts`.
    pub fn unsettled<'v>(&self, variant: &'v Variant, conflicts: &[usize]) -> Vec<&'v Conflict> {
        let ours = set_of(conflicts.iter().flat_map(|&index| &self.disputes[index]));
        let is_open = |it: &Dispute| ours.contains(it) || !self.all_disputes.contains(it);
        let all = variant.table.conflicts.iter().zip(&variant.disputes);
        all.filter(|(_, disputes)| disputes.iter().any(is_open))
            .map(|(conflict, _)| conflict)
            .collect()
    }
}

fn count_errors(lowered: &Lowered) -> usize {
    lowered.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
}

type TokenMap = IdVec<TerminalId, TerminalId>;

/// The new id of each old token, and the old id of each new one. A precedence line may be a
/// literal's first use, which moves it.
fn match_tokens(old: &Grammar, new: &Grammar) -> Option<(TokenMap, TokenMap)> {
    let map = |from: &Grammar, to: &Grammar| -> Option<TokenMap> {
        let ids: BTreeMap<_, _> =
            to.terminals.entries().map(|(id, it)| ((it.declaration, &it.name), id)).collect();
        from.terminals.iter().map(|it| ids.get(&(it.declaration, &it.name)).copied()).collect()
    };
    Some((map(old, new)?, map(new, old)?))
}
