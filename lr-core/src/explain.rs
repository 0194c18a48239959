//! Checks `%expect`, and explains the conflicts that it does not cover.

use crate::automaton::Automaton;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::spec::Spec;
use crate::table::ActionTable;

/// What there is to say about a grammar's conflicts.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The errors, in order.
    pub diagnostics: Vec<Diagnostic>,
}

/// The errors for the conflicts of `table`, which is `automaton` after precedence.
pub fn report(spec: &Spec, grammar: &Grammar, _: &Automaton, table: &ActionTable) -> Report {
    let options = &spec.options;
    let shift_reduce = table.conflicts.iter().filter(|conflict| conflict.has_shift).count();
    let reduce_reduce = table.conflicts.iter().map(|conflict| conflict.reductions.len() - 1).sum();
    let mut diagnostics = Vec::new();
    let mut is_reported = |expected: Option<crate::spec::Located<usize>>, found, kind| {
        let Some(expected) = expected else { return options.glr.is_none() };
        if expected.value != found {
            let message = format!("expected {} {kind} conflicts, found {found}", expected.value);
            diagnostics.push(Diagnostic::error(expected.loc, message));
        }
        false
    };
    let shifts = is_reported(options.expect, shift_reduce, "shift/reduce");
    let reductions = is_reported(options.expect_rr, reduce_reduce, "reduce/reduce");
    for conflict in &table.conflicts {
        if shifts && conflict.has_shift || reductions && conflict.reductions.len() > 1 {
            let token = &grammar.terminals[conflict.terminal].name;
            let first = &grammar.productions[conflict.reductions[0]];
            let other = match conflict.reductions.get(1) {
                Some(&second) => {
                    format!("end `{}`", grammar.nonterminals[grammar.productions[second].lhs].name)
                }
                None => "read on".to_owned(),
            };
            let rule = &grammar.nonterminals[first.lhs].name;
            let message = format!("before `{token}`, the parser could end `{rule}` or {other}");
            diagnostics.push(Diagnostic::error(first.loc, message));
        }
    }
    Report { diagnostics }
}
