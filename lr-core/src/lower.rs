//! Turns a `Spec` into a `Grammar`: resolves names, and writes out all sugar as plain BNF.
//!
//! No pass stops at an error. Each carries on with a stand-in that causes no second message, so one
//! run finds every mistake, and the result still has its tokens, entry points and actions.

mod assemble;
mod derivations;
mod drafts;
mod forms;
mod graph;
mod inlining;
pub mod limits;
mod mentions;
mod names;
pub mod nearest;
mod options;
mod recipes;
mod tails;
mod tokens;
mod tree;
mod values;

use std::collections::HashSet;

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::ids::Loc;
use crate::spec::Spec;
pub(crate) use names::spell;

/// The result of lowering.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The grammar. After an error its recipes may be wrong, but its terminals, its entry points
    /// and every action that can be typed are there.
    pub grammar: Grammar,
    /// Every mistake that was found.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the productions are those that the user meant, so that tables may be built. An error
    /// about a value, a setting or a cycle leaves this true.
    pub is_sound: bool,
    /// Whether a rule derives itself without reading input. No parser may then be run.
    pub is_cyclic: bool,
}

/// Lowers `spec`, as far as its mistakes allow.
pub fn lower(spec: &Spec) -> Lowered {
    lower_writing_out(spec, limits::FEW_FORMS)
}

/// The same, but an alternative gets helpers for its tails only past `few_forms` forms. Tests move
/// this bound, to compare the two ways.
pub fn lower_writing_out(spec: &Spec, few_forms: u64) -> Lowered {
    let report = &mut Report { is_sound: !spec.is_partial, ..Report::default() };
    options::check(spec, report);
    let mut names = names::Names::declare(spec, report);
    let mut mentions = mentions::check(&mut names, report);
    names.add_error_and_end();
    let markers = tokens::annotate(&mut names, &mut mentions, report);
    let entries = names.entry_points(report);

    let mut tree = tree::Tree::build(&names, &markers, &mentions.endless_templates, report);
    let mut types = values::Types::new(spec, &mut names.terminals);
    values::type_actions(&mut tree, &mut types, &names.terminals, report);
    let measures = inlining::measure(&mut tree, report);

    let mut writer = forms::Writer::new(&tree, &measures, &mut names.terminals, types, report);
    writer.few_forms = few_forms;
    let (mut drafts, semantics) = writer.write(&entries);
    derivations::remove_unfinished(spec, &mut drafts, report);
    let grammar = assemble::assemble(drafts, names.terminals.clone(), semantics);
    let is_cyclic = derivations::report_cycles(spec, &grammar, report);

    // After a misspelling, the name that was meant looks unused.
    if report.is_sound && !spec.allow_unused {
        mentions.warn_of_unused(&names, &markers, &entries, report);
    }
    let diagnostics = std::mem::take(&mut report.diagnostics);
    Lowered { grammar, diagnostics, is_sound: report.is_sound, is_cyclic }
}

/// The diagnostics so far.
#[derive(Default)]
struct Report {
    diagnostics: Vec<Diagnostic>,
    /// A mistake in a template or an inline rule is met once for each copy.
    seen: HashSet<(Loc, String)>,
    is_sound: bool,
}

impl Report {
    /// Reports something that leaves the productions as the user meant them.
    fn add(&mut self, diagnostic: Diagnostic) {
        if self.seen.insert((diagnostic.loc, diagnostic.message.clone())) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an error after which tables would mislead.
    fn reject(&mut self, diagnostic: Diagnostic) {
        self.is_sound = false;
        self.add(diagnostic);
    }
}

/// Names in backquotes, as in "`a`, `b` and `c`". A long list ends in a count.
fn listed(names: &[impl AsRef<str>]) -> String {
    const MOST_SHOWN: usize = 6;
    let mut parts: Vec<_> =
        names.iter().take(MOST_SHOWN).map(|name| format!("`{}`", name.as_ref())).collect();
    if names.len() > MOST_SHOWN {
        parts.push(format!("{} more", names.len() - MOST_SHOWN));
    }
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}
