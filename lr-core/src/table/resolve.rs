//! From an automaton to its table: precedence, reachability, conflicts and default reductions.
//!
//! Each choice is the one that GNU bison makes, down to the order in which a state's reductions
//! meet its shifts, so that a grammar means the same to both.

use super::{ActionTable, Choice, Conflict, Resolution, Row, decide};
use crate::automaton::{Automaton, State};
use crate::bits::TerminalSet;
use crate::grammar::Grammar;
use crate::ids::{Id, IdVec, ProductionId, StateId};

/// Applies precedence to `automaton`, and drops the states that it leaves unreachable.
pub fn resolve(grammar: &Grammar, automaton: &Automaton) -> ActionTable {
    let mut table = ActionTable {
        rows: IdVec::default(),
        conflicts: Vec::new(),
        resolutions: Vec::new(),
        origins: automaton.states.ids().collect(),
    };
    for state in automaton.states.iter() {
        add_row(grammar, state, &mut table);
    }
    if table.resolutions.iter().any(|resolution| resolution.choice != Choice::Shift) {
        drop_unreachable(grammar, &mut table);
    }
    table
}

fn add_row(grammar: &Grammar, state: &State, table: &mut ActionTable) {
    let id = StateId::new(table.rows.len());
    let mut row =
        Row { state: state.clone(), errors: grammar.no_terminals(), default_reduction: None };
    match &*state.reductions {
        [] => {}
        [only] if state.shifts.is_empty() && !state.accepts => {
            row.default_reduction = Some(only.production);
        }
        _ => {
            let shifted = apply_precedence(grammar, id, &mut row, &mut table.resolutions);
            list_conflicts(grammar, id, &row.state, &shifted, &mut table.conflicts);
            for reduction in &mut row.state.reductions {
                reduction.lookaheads.subtract(&row.errors);
            }
            row.default_reduction = default_reduction(grammar, &row.state, shifted);
        }
    }
    table.rows.push(row);
}

/// Returns the tokens that are still shifted. A shift that has lost to one reduction is gone, and
/// so never meets a later one.
fn apply_precedence(
    grammar: &Grammar,
    state: StateId,
    row: &mut Row,
    resolutions: &mut Vec<Resolution>,
) -> TerminalSet {
    let mut shifted = row.state.shifted_terminals(grammar);
    let mut has_lost_a_shift = false;
    for reduction in &mut row.state.reductions {
        let production = reduction.production;
        let mut contested = reduction.lookaheads.clone();
        contested.intersect_with(&shifted);
        for terminal in contested.iter() {
            let ours = grammar.productions[production].precedence;
            let Some(choice) = decide(ours, grammar.terminals[terminal].precedence) else {
                continue;
            };
            if choice != Choice::Shift {
                shifted.remove(terminal);
                has_lost_a_shift = true;
            }
            if choice != Choice::Reduce {
                reduction.lookaheads.remove(terminal);
            }
            if choice == Choice::Error {
                row.errors.insert(terminal);
            }
            resolutions.push(Resolution { state, terminal, production, choice });
        }
    }
    if has_lost_a_shift {
        row.state.shifts.retain(|&(terminal, _)| shifted.contains(terminal));
        row.state.accepts &= shifted.contains(grammar.end());
    }
    shifted
}

fn list_conflicts(
    grammar: &Grammar,
    id: StateId,
    state: &State,
    shifted: &TerminalSet,
    conflicts: &mut Vec<Conflict>,
) {
    for terminal in state.contested_terminals(grammar, shifted).iter() {
        let reductions = (state.reductions.iter())
            .filter(|reduction| reduction.lookaheads.contains(terminal))
            .map(|reduction| reduction.production)
            .collect();
        let has_shift = shifted.contains(terminal);
        conflicts.push(Conflict { state: id, terminal, has_shift, reductions });
    }
}

/// The reduction that wins the most tokens, and the earlier of two that tie. A state that shifts
/// `error` has none, so that recovery starts there and not after it has been popped.
fn default_reduction(
    grammar: &Grammar,
    state: &State,
    mut taken: TerminalSet,
) -> Option<ProductionId> {
    if taken.contains(grammar.error()) {
        return None;
    }
    let (mut best, mut most, mut count) = (None, 0, taken.len());
    for reduction in &state.reductions {
        taken.union_with(&reduction.lookaheads);
        let won = taken.len() - count;
        count += won;
        if won > most {
            (best, most) = (Some(reduction.production), won);
        }
    }
    best
}

fn drop_unreachable(grammar: &Grammar, table: &mut ActionTable) {
    let mut is_reached: Box<[bool]> = vec![false; table.rows.len()].into();
    let mut pending: Vec<StateId> = table.rows.ids().take(grammar.entries.len()).collect();
    is_reached[..pending.len()].fill(true);
    while let Some(id) = pending.pop() {
        let state = &table.rows[id].state;
        reach(&state.shifts, &mut is_reached, &mut pending);
        reach(&state.gotos, &mut is_reached, &mut pending);
    }
    if !is_reached.contains(&false) {
        return;
    }

    table.origins = table.rows.ids().filter(|id| is_reached[id.index()]).collect();
    let mut renumbered = IdVec::from(vec![StateId(0); table.rows.len()]);
    for (new, &old) in table.origins.entries() {
        renumbered[old] = new;
    }
    let rows = std::mem::take(&mut table.rows).into_iter().zip(&is_reached);
    table.rows = rows.filter_map(|(row, is_reached)| is_reached.then_some(row)).collect();
    for Row { state, .. } in table.rows.iter_mut() {
        state.shifts.iter_mut().for_each(|(_, target)| *target = renumbered[*target]);
        state.gotos.iter_mut().for_each(|(_, target)| *target = renumbered[*target]);
    }
    let keep = |state: &mut StateId| {
        let is_kept = is_reached[state.index()];
        *state = renumbered[*state];
        is_kept
    };
    table.conflicts.retain_mut(|conflict| keep(&mut conflict.state));
    table.resolutions.retain_mut(|resolution| keep(&mut resolution.state));
}

fn reach<I>(mut transitions: &[(I, StateId)], is_reached: &mut [bool], pending: &mut Vec<StateId>) {
    while let [(_, target), others @ ..] = transitions {
        if !is_reached[target.0 as usize] {
            is_reached[target.0 as usize] = true;
            pending.push(*target);
        }
        transitions = others;
    }
}
