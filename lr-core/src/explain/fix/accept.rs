//! The fixes that accept a conflict and leave the table as it is: `%glr` and `%expect`.

use super::{Advice, Adviser, Outcome};
use crate::explain::budget::{Budget, PARSE_STEPS};
use crate::explain::change::Change;
use crate::explain::facts::Facts;
use crate::explain::search::Branch;
use crate::explain::simulate::{Follow, count_parses};
use crate::explain::{Example, Kind};
use crate::spec::Located;

/// Whether `example` parses if a shift wins each conflict, or else the first rule.
pub fn parses_by_default(facts: &Facts, example: &Example) -> bool {
    has_one_parse(facts, example, Follow::First)
}

fn has_one_parse(facts: &Facts, example: &Example, follow: Follow) -> bool {
    let budget = &mut Budget::new(PARSE_STEPS);
    count_parses(facts.grammar, facts.table, example, follow, budget) == Some(1)
}

impl Adviser<'_> {
    /// The right count for each kind of conflict that `cause` has, with the count that is declared.
    fn recounts(&self, cause: usize) -> impl Iterator<Item = (Change, Option<Located<usize>>)> {
        let (options, totals) = (&self.subject.spec.options, self.facts.totals);
        let cells = || self.cells(&self.groups[cause].conflicts);
        let recount =
            |is_had: bool, declared: Option<Located<usize>>, count, change: fn(_) -> _| {
                (is_had && declared.is_none_or(|it| it.value != count))
                    .then(|| (change(count), declared))
            };
        let (shifts, reductions) = (totals.shift_reduce, totals.reduce_reduce);
        let has_reductions = cells().any(|it| it.reductions.len() > 1);
        recount(cells().any(|it| it.has_shift), options.expect, shifts, Change::Expect)
            .into_iter()
            .chain(recount(has_reductions, options.expect_rr, reductions, Change::ExpectRr))
    }

    /// Offers `%glr`, where the text that follows settles the matter.
    pub(super) fn follow_all(&self, cause: usize, advice: &mut Advice) {
        let (options, finding) = (&self.subject.spec.options, &self.findings[cause]);
        let examples = finding.examples();
        if matches!(finding.kind, Kind::Lookahead | Kind::Unknown)
            && (options.glr.is_none() && options.stack.is_none() && options.repair.is_none())
            && !examples.is_empty()
            && examples.iter().all(|it| has_one_parse(self.facts, it, Follow::All))
        {
            // A count that is given is checked under `%glr` too.
            let recounts = self.recounts(cause).filter_map(|(change, old)| old.and(Some(change)));
            let changes = [Change::Glr].into_iter().chain(recounts).collect();
            advice.offer(changes, Outcome::Parses);
        }
    }

    /// Offers `%expect`, unless what it picks makes an example fail.
    pub(super) fn expect(&self, cause: usize, advice: &mut Advice) {
        let finding = &self.findings[cause];
        if self.subject.spec.options.glr.is_some() {
            return;
        }
        if !self.defaults_parse {
            advice.lost_to_expect =
                finding.examples().into_iter().find(|it| !parses_by_default(self.facts, it));
            return;
        }
        let changes: Vec<_> = self.recounts(cause).map(|(change, _)| change).collect();
        let shown = &self.subject.table.conflicts[finding.conflict];
        let default =
            if shown.has_shift { Branch::Shift } else { Branch::Reduce(shown.reductions[0]) };
        let picked = finding.branches.iter().position(|&branch| branch == default);
        let outcome = picked
            .filter(|_| finding.kind == Kind::Ambiguous)
            .map_or(Outcome::Parses, Outcome::Picks);
        if !changes.is_empty() && self.defaults_halt {
            advice.offer(changes.into(), outcome);
        }
    }
}
