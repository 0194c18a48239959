//! Marks the cells that GLR must follow, which `lr_runtime::forks` describes.
//!
//! Those are the conflicts, and also the empty reductions that could pile up for ever, as hidden
//! left recursion lets them. In the graph of stacks such a pile is a mere loop.

use std::collections::HashMap;

use lr_runtime::forks::Forks;

use super::PackedReduction;
use super::graph::{self, Graph, Move, Target};
use super::reductions::Reductions;
use crate::cells::CellBuf;
use crate::digraph::Relation;
use crate::grammar::Grammar;
use crate::ids::{Id, StateId};
use crate::sets;
use crate::sorting::set_of;
use crate::table::{Action, ActionTable};

/// See [`Forks`], which documents the fields.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct ForksBuf {
    pub starts: CellBuf,
    pub actions: CellBuf,
    pub productions: CellBuf,
    pub dprecs: CellBuf,
    pub merges: CellBuf,
}

impl ForksBuf {
    /// `forks` has each fork's actions, as ACTION would hold them.
    pub(super) fn new(
        grammar: &Grammar,
        forks: &[Vec<u32>],
        reductions: &[PackedReduction],
    ) -> Self {
        let mut starts = vec![0];
        forks.iter().for_each(|fork| starts.push(starts[starts.len() - 1] + fork.len() as u32));
        let ids = || reductions.iter().filter_map(|reduction| reduction.production);
        let productions = || ids().map(|id| &grammar.productions[id]);
        Self {
            starts: CellBuf::new(&starts),
            actions: CellBuf::new(&forks.concat()),
            productions: CellBuf::new(&ids().map(|id| id.0).collect::<Vec<_>>()),
            dprecs: ranks(productions().map(|each| each.dprec).collect()),
            merges: ranks(productions().map(|each| each.merge.map(|merge| merge.0)).collect()),
        }
    }

    /// The forks as the runtime reads them.
    pub fn view(&self) -> Forks<'_> {
        Forks {
            starts: self.starts.view(),
            actions: self.actions.view(),
            productions: self.productions.view(),
            dprecs: self.dprecs.view(),
            merges: self.merges.view(),
        }
    }
}

/// Each value's rank from 1, or 0 for none.
fn ranks(values: Vec<Option<u32>>) -> CellBuf {
    let order = Vec::from_iter(set_of(values.iter().flatten()));
    let rank = |value: u32| order.partition_point(|&&other| other <= value) as u32;
    CellBuf::new(&values.iter().map(|value| value.map_or(0, rank)).collect::<Vec<_>>())
}

/// States of which every endless pile of empty symbols holds one.
pub(super) fn piling_states(grammar: &Grammar, table: &ActionTable) -> Vec<StateId> {
    let nullable = sets::nullable(grammar);
    let mut empty_gotos = Vec::new();
    for (id, row) in table.rows.entries() {
        let gotos = row.state.gotos.iter().filter(|goto| nullable.contains(goto.0));
        empty_gotos.extend(gotos.map(|goto| (id.0, goto.1.0)));
    }
    let mut states = Vec::new();
    while let Err(cycle) = Relation::new(table.rows.len(), &empty_gotos).longest_path() {
        // A fork needs a token, so a state that reads one anyway is the best.
        let reads = |&state: &StateId| table.rows[state].immediate_reduction().is_none();
        let state = cycle.iter().map(|&state| StateId::new(state)).find(reads);
        let state = state.unwrap_or(StateId::new(cycle[0]));
        empty_gotos.retain(|goto| goto.0 != state.0);
        states.push(state);
    }
    states
}

/// Puts the forks into `graph`, and returns the moves of each.
pub(super) fn add(
    graph: &mut Graph,
    grammar: &Grammar,
    table: &ActionTable,
    reductions: &Reductions,
    piling: &[StateId],
) -> Vec<Vec<Move>> {
    let targets = graph::targets(grammar, table, reductions);
    let node_of = |state: StateId| match targets[state.index()] {
        Target::Node(node) => Some(node as usize),
        Target::Reduce(_) => None,
    };
    let (mut forks, mut numbers) = (Vec::new(), HashMap::new());
    let mut fork = |moves: Vec<Move>| {
        Move::Fork(*numbers.entry(moves.clone()).or_insert_with(|| {
            forks.push(moves);
            forks.len() as u32 - 1
        }))
    };
    // Recovery looks only for a shift in the column of `error`, and that is the move it has.
    for conflict in table.conflicts.iter().filter(|each| each.terminal != grammar.error()) {
        let actions = table.rows[conflict.state].actions(grammar, conflict.terminal);
        let moves = actions.map(|action| match action {
            Action::Shift(state) => Move::Shift(targets[state.index()]),
            Action::Reduce(production) => Move::Reduce(reductions.of_production[production]),
            Action::Accept => Move::Accept,
            Action::Error => Move::Reject,
        });
        let moves: Vec<Move> = moves.collect();
        let Some(node) = node_of(conflict.state).filter(|_| moves.len() > 1) else { continue };
        let (listed, entry) = (&mut graph.nodes[node].moves, (conflict.terminal, fork(moves)));
        match listed.binary_search_by_key(&conflict.terminal, |&(terminal, _)| terminal) {
            Ok(index) => listed[index] = entry,
            Err(index) => listed.insert(index, entry),
        }
    }
    for node in piling.iter().filter_map(|&state| node_of(state)) {
        let node = &mut graph.nodes[node];
        node.reads = true;
        for step in node.moves.iter_mut().map(|(_, step)| step).chain([&mut node.default]) {
            if matches!(*step, Move::Reduce(rule) if reductions.all[rule as usize].length == 0) {
                *step = fork(vec![*step]);
            }
        }
    }
    forks
}
