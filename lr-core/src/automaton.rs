//! An LR automaton with its lookaheads: the same type for every method, with nothing resolved.

use crate::bits::TerminalSet;
use crate::ids::{IdVec, NonterminalId, ProductionId, StateId, TerminalId};

/// A production with a dot in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols are before the dot.
    pub dot: u32,
}

/// A finished production, and the tokens on which it is reduced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reduction {
    /// The production.
    pub production: ProductionId,
    /// The tokens.
    pub lookaheads: TerminalSet,
}

/// One state. Every list is in ascending order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// The items that its closure starts from.
    pub kernel: Vec<Item>,
    /// Where each token leads.
    pub shifts: Vec<(TerminalId, StateId)>,
    /// Where each rule leads.
    pub gotos: Vec<(NonterminalId, StateId)>,
    /// What it can reduce.
    pub reductions: Vec<Reduction>,
    /// Whether it holds `$accept = rule . $end`. In a conflict that counts as a shift of `$end`,
    /// but `$end` is then not among the shifts: there is no state after it.
    pub accepts: bool,
}

/// The states. Entry point `i` starts in state `i`.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The states.
    pub states: IdVec<StateId, State>,
}
