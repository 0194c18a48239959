//! Chooses the fixes to offer for each cause.
//!
//! A fix is offered only once a [`trial`](super::trial) has shown that the cause's conflicts are
//! gone, that none is new, and that every example of every cause still parses. The first fix of a
//! cause is also tried along with the first fixes of the causes before it, so all can be pasted.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::change::Change;
use super::classify::Finding;
use super::facts::Facts;
use super::group::{self, Clash, Group, Topic};
use super::ranking::{Planner, Strategy};
use super::search::Branch;
use super::simulate::{Follow, count_parses};
use super::trial::{Trials, Variant};
use super::{Example, Kind, Subject};
use crate::grammar::{Grammar, NonterminalKind, Symbol};
use crate::ids::NonterminalId;
use crate::spec::{Associativity, Dialect, Spec};
use crate::table::Conflict;

/// How often `#[inline]` is tried further out, when it only moves a conflict to the rule's user.
const INLINE_ROUNDS: usize = 3;

const STRATEGIES: [Strategy; 5] = [
    Strategy::Customary,
    Strategy::Grouping(Associativity::Left),
    Strategy::Grouping(Associativity::Right),
    Strategy::Shift,
    Strategy::Reduce,
];

/// What a fix does to a cause's examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The input keeps the reading with this index, and loses the other.
    Picks(usize),
    /// Every input parses.
    Parses,
    /// The input becomes a syntax error, which is what `%nonassoc` is for.
    Rejects,
}

/// A fix that has been verified.
pub struct Offer {
    pub changes: Vec<Change>,
    pub outcome: Outcome,
    /// The earlier cause whose fix this is too.
    pub shared_with: Option<usize>,
}

/// All that can be done about one cause.
#[derive(Default)]
pub struct Advice {
    pub offers: Vec<Offer>,
    /// Why `%expect` is not among them: an example that it would make a syntax error.
    pub lost_to_expect: Option<Example>,
    /// Whether the limit on trials kept some fix from being tried.
    pub is_cut_short: bool,
}

/// A first fix.
struct Adopted {
    cause: usize,
    changes: Vec<Change>,
    variant: Rc<Variant>,
}

pub struct Adviser<'a> {
    subject: Subject<'a>,
    facts: &'a Facts<'a>,
    planner: Planner<'a>,
    trials: Trials<'a>,
    groups: &'a [Group],
    /// The findings of the first groups: those that get an error.
    findings: &'a [Finding],
    examples: Vec<Example>,
    /// The first of them that does not parse if conflicts are left to their defaults.
    lost_to_defaults: Option<Example>,
    /// Sets of causes that need a precedence for the same tokens, and so must be fixed as one.
    families: Vec<Vec<usize>>,
    adopted: Vec<Adopted>,
    /// The grammar with every first fix so far.
    together: Option<Rc<Variant>>,
}

impl<'a> Adviser<'a> {
    pub fn new(
        subject: Subject<'a>,
        facts: &'a Facts<'a>,
        trials: Trials<'a>,
        groups: &'a [Group],
        findings: &'a [Finding],
    ) -> Self {
        let examples: Vec<_> = findings.iter().flat_map(Finding::examples).collect();
        let is_lost =
            |it: &&Example| count_parses(facts.grammar, facts.table, it, Follow::First) != Some(1);
        let mut adviser = Self {
            subject,
            facts,
            planner: Planner::new(subject.spec, facts),
            trials,
            groups,
            findings,
            lost_to_defaults: examples.iter().find(is_lost).cloned(),
            examples,
            families: Vec::new(),
            adopted: Vec::new(),
            together: None,
        };
        adviser.families = group::connected((0..groups.len()).map(|cause| {
            let is_ambiguous = findings.get(cause).is_some_and(|it| it.kind == Kind::Ambiguous);
            let is_kin =
                adviser.may_rank(cause) && (is_ambiguous || groups[cause].topic != Topic::Other);
            let clashes =
                if is_kin { adviser.clashes(&groups[cause].conflicts) } else { Vec::new() };
            clashes.into_iter().flat_map(|clash| adviser.planner.handles(clash)).flatten().collect()
        }));
        adviser
    }

    /// The shift/reduce and reduce/reduce conflicts that the first fixes leave, if there are any fixes.
    pub fn counts_left(&self) -> Option<(usize, usize)> {
        let table = &self.together.as_ref()?.table;
        Some((table.shift_reduce_count(), table.reduce_reduce_count()))
    }

    /// The advice for a cause. Causes must come in order.
    pub fn advise(&mut self, cause: usize) -> Advice {
        let mut advice = Advice::default();
        if self.trials.is_cyclic {
            return advice;
        }
        let Group { topic, conflicts } = &self.groups[cause];
        let kind = self.findings[cause].kind;
        let is_settled =
            |it: &&Adopted| conflicts.iter().all(|&index| self.trials.is_gone(&it.variant, index));
        if let Some(earlier) = self.adopted.iter().find(is_settled) {
            let (changes, outcome) =
                (earlier.changes.clone(), self.outcome(cause, &earlier.variant));
            advice.offers.push(Offer { changes, outcome, shared_with: Some(earlier.cause) });
        } else {
            if let Topic::Method(method) = *topic {
                self.try_offer(cause, &[cause], vec![Change::Method(method)], &mut advice);
            }
            if self.may_rank(cause) {
                let family = self.families.iter().find(|family| family.contains(&cause));
                let family: Vec<_> =
                    family.into_iter().flatten().copied().filter(|&it| it >= cause).collect();
                self.rank(cause, &family, &mut advice);
                if advice.offers.is_empty() && family.len() > 1 {
                    self.rank(cause, &[cause], &mut advice);
                }
            }
            if advice.offers.is_empty() && matches!(kind, Kind::Lookahead | Kind::Unknown) {
                self.inline(cause, &mut advice);
            }
            advice.is_cut_short = advice.offers.is_empty() && self.trials.is_spent();
        }
        self.follow_all(cause, &mut advice);
        self.expect(cause, &mut advice);
        advice
    }

    fn conflicts(&self, causes: &[usize]) -> Vec<usize> {
        causes.iter().flat_map(|&cause| &self.groups[cause].conflicts).copied().collect()
    }

    fn cells(&self, conflicts: &'a [usize]) -> impl Iterator<Item = &'a Conflict> + use<'a> {
        let table = self.subject.table;
        conflicts.iter().map(|&index| &table.conflicts[index])
    }

    fn clashes(&self, conflicts: &[usize]) -> Vec<Clash> {
        distinct_clashes(self.facts, conflicts.iter().map(|&it| &self.subject.table.conflicts[it]))
    }

    /// Whether precedence could settle a cause without making a valid input fail.
    fn may_rank(&self, cause: usize) -> bool {
        let group = &self.groups[cause];
        !matches!(group.topic, Topic::Method(_))
            && self.findings.get(cause).is_none_or(|finding| finding.kind != Kind::Lookahead)
            && self.cells(&group.conflicts).all(|conflict| conflict.has_shift)
    }

    fn markers(&self) -> Vec<String> {
        let changes = self.adopted.iter().flat_map(|adopted| &adopted.changes);
        changes
            .filter_map(|it| if let Change::Prec(_, name) = it { Some(name.clone()) } else { None })
            .collect()
    }

    /// Offers precedence for the causes in `scope`.
    fn rank(&mut self, cause: usize, scope: &[usize], advice: &mut Advice) {
        let conflicts = self.conflicts(scope);
        let (clashes, markers) = (self.clashes(&conflicts), self.markers());
        if let Some(changes) = self.inline_operators(&conflicts, &clashes, &markers) {
            self.try_offer(cause, scope, changes, advice);
            if !advice.offers.is_empty() {
                return;
            }
        }
        // One table is enough for several operators. One operator gets a fix for each reading.
        let wanted =
            if scope.len() == 1 && self.findings[cause].kind == Kind::Ambiguous { 2 } else { 1 };
        let mut tried = Vec::new();
        for strategy in STRATEGIES {
            let plan =
                self.planner.plan(&clashes, strategy, &markers).filter(|it| !tried.contains(it));
            if let Some(changes) = plan.filter(|_| advice.offers.len() < wanted) {
                tried.push(changes.clone());
                self.try_offer(cause, scope, changes, advice);
            }
        }
        let shown = self.clashes(&[self.findings[cause].conflict]);
        if advice.offers.len() == 2 && shown.iter().all(|&it| self.planner.is_comparison(it)) {
            let plan =
                self.planner.plan(&clashes, Strategy::Grouping(Associativity::Nonassoc), &markers);
            let own = self.findings[cause].examples();
            if let Some(changes) = plan
                && let Some(variant) = self.trials.build(&changes)
                && self.trials.unsettled(&variant, &conflicts).is_empty()
                && self
                    .examples
                    .iter()
                    .all(|example| variant.parses(example) != own.contains(example))
            {
                advice.offers.push(Offer { changes, outcome: Outcome::Rejects, shared_with: None });
            }
        }
    }

    /// For `expr = expr op expr`: `#[inline]` on `op`, and a precedence for what then needs one.
    fn inline_operators(
        &mut self,
        conflicts: &[usize],
        clashes: &[Clash],
        markers: &[String],
    ) -> Option<Vec<Change>> {
        let Subject { spec, grammar, .. } = self.subject;
        let operators = operator_rules(self.facts, clashes).into_iter();
        let rules: BTreeSet<_> =
            operators.filter_map(|rule| inlinable(spec, grammar, rule)).collect();
        let mut changes: Vec<_> = rules.into_iter().map(Change::Inline).collect();
        if changes.is_empty() {
            return None;
        }
        let variant = self.trials.build(&changes)?;
        let facts = Facts::new(&variant.grammar, &variant.table);
        let left = distinct_clashes(&facts, self.trials.unsettled(&variant, conflicts).into_iter());
        changes.extend(Planner::new(&variant.spec, &facts).plan(
            &left,
            Strategy::Customary,
            markers,
        )?);
        Some(changes)
    }

    /// Offers `#[inline]` on the rules that end too early, which puts the decision off.
    fn inline(&mut self, cause: usize, advice: &mut Advice) {
        let (Subject { spec, grammar, .. }, conflicts) =
            (self.subject, &self.groups[cause].conflicts);
        let ending = |grammar: &Grammar, cells: Vec<&Conflict>| -> Vec<usize> {
            let productions = cells.into_iter().flat_map(|conflict| &conflict.reductions);
            productions
                .filter_map(|&it| inlinable(spec, grammar, grammar.productions[it].lhs))
                .collect()
        };
        let mut rules = BTreeSet::new();
        let mut more = ending(grammar, self.cells(conflicts).collect());
        for _ in 0..INLINE_ROUNDS {
            let known = rules.len();
            rules.extend(more);
            let changes: Vec<_> = rules.iter().copied().map(Change::Inline).collect();
            let variant = if rules.len() > known { self.trials.build(&changes) } else { None };
            let Some(variant) = variant else { return };
            let left = self.trials.unsettled(&variant, conflicts);
            if left.is_empty() {
                return self.judge(cause, &[cause], changes, variant, advice);
            }
            more = ending(&variant.grammar, left);
        }
    }

    fn try_offer(
        &mut self,
        cause: usize,
        scope: &[usize],
        changes: Vec<Change>,
        advice: &mut Advice,
    ) {
        if let Some(variant) = self.trials.build(&changes) {
            self.judge(cause, scope, changes, variant, advice);
        }
    }

    fn works(&self, variant: &Variant, scope: &[usize]) -> bool {
        let findings = scope.iter().filter_map(|&cause| self.findings.get(cause));
        let mut inputs = self.examples.iter().chain(findings.flat_map(|finding| &finding.guards));
        self.trials.unsettled(variant, &self.conflicts(scope)).is_empty()
            && inputs.all(|it| variant.parses(it))
    }

    /// Offers `changes` if they settle the causes in `scope`, and do what no earlier offer does.
    fn judge(
        &mut self,
        cause: usize,
        scope: &[usize],
        changes: Vec<Change>,
        variant: Variant,
        advice: &mut Advice,
    ) {
        let outcome = self.outcome(cause, &variant);
        if advice.offers.iter().any(|offer| offer.outcome == outcome)
            || !self.works(&variant, scope)
        {
            return;
        }
        if advice.offers.is_empty() {
            let variant = Rc::new(variant);
            let mut together = Rc::clone(&variant);
            if !self.adopted.is_empty() {
                let mut all: Vec<_> =
                    self.adopted.iter().flat_map(|it| it.changes.clone()).collect();
                all.extend(
                    changes.iter().filter(|it| !all.contains(it)).cloned().collect::<Vec<_>>(),
                );
                let causes: Vec<_> =
                    self.adopted.iter().map(|it| it.cause).chain([cause]).collect();
                match self.trials.build(&all).filter(|all| self.works(all, &causes)) {
                    Some(all) => together = Rc::new(all),
                    None => return,
                }
            }
            self.together = Some(together);
            self.adopted.push(Adopted { cause, changes: changes.clone(), variant });
        }
        advice.offers.push(Offer { changes, outcome, shared_with: None });
    }

    fn outcome(&self, cause: usize, variant: &Variant) -> Outcome {
        let readings = self.findings[cause].readings.each_ref();
        match readings.map(|reading| variant.allows(reading.as_ref()?)) {
            _ if self.findings[cause].kind != Kind::Ambiguous => Outcome::Parses,
            [Some(true), Some(false)] => Outcome::Picks(0),
            [Some(false), Some(true)] => Outcome::Picks(1),
            _ => Outcome::Parses,
        }
    }

    /// Offers `%glr`, where the text that follows settles the matter. It leaves the table as it is.
    fn follow_all(&self, cause: usize, advice: &mut Advice) {
        let (Subject { spec, grammar, table, .. }, finding) = (self.subject, &self.findings[cause]);
        let options = &spec.options;
        let examples = finding.examples();
        if matches!(finding.kind, Kind::Lookahead | Kind::Unknown)
            && (options.glr.is_none() && options.stack.is_none() && options.repair.is_none())
            && !examples.is_empty()
            && examples.iter().all(|it| count_parses(grammar, table, it, Follow::All) == Some(1))
        {
            advice.offers.push(Offer {
                changes: vec![Change::Glr],
                outcome: Outcome::Parses,
                shared_with: None,
            });
        }
    }

    /// Offers `%expect`, unless what it picks makes an example fail.
    fn expect(&self, cause: usize, advice: &mut Advice) {
        let (Subject { spec, grammar, table, .. }, finding) = (self.subject, &self.findings[cause]);
        if spec.options.glr.is_some() {
            return;
        }
        if let Some(lost) = &self.lost_to_defaults {
            let is_lost = |it: &Example| count_parses(grammar, table, it, Follow::First) != Some(1);
            advice.lost_to_expect =
                finding.examples().into_iter().find(is_lost).or(Some(lost.clone()));
            return;
        }
        let cells = || self.cells(&self.groups[cause].conflicts);
        let is_wanted = |declared: Option<usize>, count| declared != Some(count);
        let (shifts, reductions) = (table.shift_reduce_count(), table.reduce_reduce_count());
        let mut changes = Vec::new();
        if cells().any(|it| it.has_shift)
            && is_wanted(spec.options.expect.map(|it| it.value), shifts)
        {
            changes.push(Change::Expect(shifts));
        }
        if cells().any(|it| it.reductions.len() > 1)
            && is_wanted(spec.options.expect_rr.map(|it| it.value), reductions)
        {
            changes.push(Change::ExpectRr(reductions));
        }
        let shown = &table.conflicts[finding.conflict];
        let default =
            if shown.has_shift { Branch::Shift } else { Branch::Reduce(shown.reductions[0]) };
        let picked = finding.branches.iter().position(|&branch| branch == default);
        let outcome = picked
            .filter(|_| finding.kind == Kind::Ambiguous)
            .map_or(Outcome::Parses, Outcome::Picks);
        if !changes.is_empty() {
            advice.offers.push(Offer { changes, outcome, shared_with: None });
        }
    }
}

fn distinct_clashes<'c>(
    facts: &Facts,
    conflicts: impl Iterator<Item = &'c Conflict>,
) -> Vec<Clash> {
    let clashes: BTreeSet<_> =
        conflicts.flat_map(|conflict| group::clashes(facts, conflict)).collect();
    clashes.into_iter().collect()
}

/// The rules that stand in an operator's place in `clashes` and hold nothing but tokens.
pub fn operator_rules(facts: &Facts, clashes: &[Clash]) -> BTreeSet<NonterminalId> {
    let is_tokens = |rhs: &[Symbol]| !rhs.is_empty() && group::tokens(rhs).count() == rhs.len();
    let operators =
        clashes.iter().filter_map(|clash| Some([clash.production, clash.rival?])).flatten();
    let symbols = operators.flat_map(|production| match facts.rhs(production) {
        rhs @ [_, _] => rhs,
        rhs => &rhs[1..2],
    });
    let rules = symbols
        .filter_map(|&it| if let Symbol::Nonterminal(rule) = it { Some(rule) } else { None });
    let productions = |rule: NonterminalId| facts.grammar.nonterminals[rule].productions.iter();
    rules.filter(|&rule| productions(rule).all(|&it| is_tokens(facts.rhs(it)))).collect()
}

/// The index in the [`Spec`] of `rule`, if it could take `#[inline]`.
fn inlinable(spec: &Spec, grammar: &Grammar, rule: NonterminalId) -> Option<usize> {
    let nonterminal = &grammar.nonterminals[rule];
    let NonterminalKind::Rule(index) = nonterminal.kind else { return None };
    let holds_itself = |&it| grammar.productions[it].rhs.contains(&Symbol::Nonterminal(rule));
    let is_entry = grammar.entries.iter().any(|entry| entry.nonterminal == rule);
    (spec.dialect == Dialect::Macro
        && !is_entry
        && !nonterminal.productions.iter().any(holds_itself))
    .then_some(index)
}
