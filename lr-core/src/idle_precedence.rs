//! Warns of precedence lines that settle no conflict.
//!
//! A line is of use once any decision has compared its level. That its associativity never matters,
//! as a prefix operator's does not, is no fault.

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::spec::Spec;
use crate::table::ActionTable;

/// One warning for each idle line, unless one of `earlier` already points at it.
pub(crate) fn warnings(
    spec: &Spec,
    grammar: &Grammar,
    table: &ActionTable,
    earlier: &[Diagnostic],
) -> Vec<Diagnostic> {
    if spec.allow_unused {
        return Vec::new();
    }
    // A line that only unused rules mention is not idle: the warning about them says enough.
    let mut is_idle = vec![false; spec.precedence.len()];
    for production in grammar.productions.iter() {
        let tokens = production.rhs.iter().filter_map(|symbol| symbol.terminal());
        let of_tokens = tokens.filter_map(|token| grammar.terminals[token].precedence);
        for precedence in of_tokens.chain(production.precedence) {
            is_idle[precedence.level as usize] = true;
        }
    }
    for resolution in &table.resolutions {
        let token = grammar.terminals[resolution.terminal].precedence;
        let production = grammar.productions[resolution.production].precedence;
        for precedence in token.into_iter().chain(production) {
            is_idle[precedence.level as usize] = false;
        }
    }

    let mut warnings = Vec::new();
    for (line, is_idle) in spec.precedence.iter().zip(is_idle) {
        let is_on_line = |other: &Diagnostic| {
            other.loc == line.loc || line.symbols.iter().any(|name| name.loc == other.loc)
        };
        if is_idle && !line.allow_unused && !earlier.iter().any(is_on_line) {
            let message =
                format!("this `{}` line settles no conflict", line.associativity.directive());
            let help = "precedence only chooses between a shift and a reduction: remove the line";
            warnings.push(Diagnostic::warning(line.loc, message).help(help));
        }
    }
    warnings
}
