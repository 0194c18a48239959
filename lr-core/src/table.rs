//! The action table: an automaton after precedence, with the conflicts that are left.

use crate::automaton::State;
use crate::bits::TerminalSet;
use crate::ids::{IdVec, ProductionId, StateId, TerminalId};

/// One state's actions.
#[derive(Clone, Debug)]
pub struct Row {
    /// The state, less the shifts and lookaheads that precedence took out. A conflict that is left
    /// still has all its actions here: GLR follows them all, and any other parser takes the shift,
    /// or else the first reduction.
    pub state: State,
    /// The tokens that `%nonassoc` made errors. They have no action, and take no default.
    pub errors: TerminalSet,
    /// What is reduced on a token with no action, by bison's rule `lr.default-reduction most`.
    pub default_reduction: Option<ProductionId>,
}

/// A cell with several actions that precedence did not settle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The row.
    pub state: StateId,
    /// The column.
    pub terminal: TerminalId,
    /// Whether one action is a shift.
    pub has_shift: bool,
    /// The reductions, in ascending order.
    pub reductions: Vec<ProductionId>,
}

/// What precedence chose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The token binds tighter, or is `%right`.
    Shift,
    /// The production binds tighter, or the token is `%left`.
    Reduce,
    /// The token is `%nonassoc`.
    Error,
}

/// A shift/reduce conflict that precedence settled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolution {
    /// The row.
    pub state: StateId,
    /// The column.
    pub terminal: TerminalId,
    /// The reduction.
    pub production: ProductionId,
    /// What was chosen.
    pub choice: Choice,
}

/// The unoptimised table. States that precedence made unreachable are gone and the rest are
/// renumbered in order, so entry point `i` still starts in state `i`.
#[derive(Clone, Debug)]
pub struct ActionTable {
    /// The rows.
    pub rows: IdVec<StateId, Row>,
    /// The conflicts that are left, by state and then by token.
    pub conflicts: Vec<Conflict>,
    /// The conflicts that precedence settled, by state.
    pub resolutions: Vec<Resolution>,
}
