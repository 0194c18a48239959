//! Puts a cause into words, for a reader who has never heard of an item or a state.

use super::brackets::{Excerpt, MARK, Style};
use super::change::Change;
use super::classify::Finding;
use super::facts::Facts;
use super::fix::{Advice, Offer, Outcome};
use super::group::{Group, Topic, blame, clashes};
use super::pattern::{self, Pattern};
use super::reading::{Move, Reading};
use super::search::Branch;
use super::simulate::Horizon;
use super::spell::{Speller, counted, elide};
use super::{Cause, Edit, Example, Fix, FixKind, Kind, Place, Subject};
use crate::diagnostic::Diagnostic;
use crate::grammar::{NonterminalKind, Symbol};
use crate::ids::{Loc, ProductionId};
use crate::table::Conflict;

/// The most characters of an example that a headline quotes.
const MAX_HEADLINE_EXAMPLE: usize = 70;

/// The most characters of an example on a line of its own.
const MAX_LINE: usize = 400;

const ORDINALS: [&str; 2] = ["first", "second"];

pub struct Wording<'w> {
    pub subject: Subject<'w>,
    pub facts: &'w Facts<'w>,
    pub group: &'w Group,
    pub finding: &'w Finding,
    pub advice: &'w Advice,
    /// The shift/reduce and reduce/reduce conflicts that the other causes' fixes leave.
    pub counts_left: Option<(usize, usize)>,
}

impl Wording<'_> {
    fn speller(&self) -> Speller<'_> {
        Speller { spec: self.subject.spec, grammar: self.subject.grammar }
    }

    fn conflict(&self) -> &Conflict {
        &self.subject.table.conflicts[self.finding.conflict]
    }

    fn loc(&self, production: ProductionId) -> Loc {
        self.subject.grammar.productions[production].loc
    }

    /// The conflict's token.
    fn token(&self) -> String {
        let (grammar, token) = (self.subject.grammar, self.conflict().terminal);
        if token == grammar.end() {
            "the end of input".to_owned()
        } else {
            format!("`{}`", grammar.terminals[token].name)
        }
    }

    /// The cause, worded. `earlier` holds those before it.
    pub fn cause(&self, earlier: &[Cause]) -> Cause {
        let productions = [0, 1].map(|side| self.production_of(side));
        let shown = self.shown();
        let culprit = blame(self.facts, self.conflict()).map(|(_, culprit)| culprit);
        let placed =
            usize::from(culprit == Some(productions[1]) && culprit != Some(productions[0]));
        let mut diagnostic = Diagnostic::error(self.loc(productions[placed]), self.headline());
        for side in 0..2 {
            let text = self.reading(side, productions[side], shown[side].as_deref());
            let is_elsewhere = side != placed
                && productions[side].0 as usize >= self.subject.grammar.entries.len();
            diagnostic = if is_elsewhere {
                diagnostic.note_at(self.loc(productions[side]), text)
            } else {
                diagnostic.note(text)
            };
        }
        diagnostic = diagnostic.note(self.verdict());

        let offers = &self.advice.offers;
        let fixes: Vec<_> = offers.iter().map(|offer| self.fix(offer, &shown)).collect();
        let is_mended = fixes.iter().any(|fix| !matches!(fix.kind, FixKind::Glr | FixKind::Expect));
        let is_inlined = fixes.iter().any(|fix| fix.kind == FixKind::Inline);
        match pattern::recognise(self.speller(), self.facts, self.finding, productions[1]) {
            // One precedence for all of a rule's operators builds, but is seldom what is wanted.
            Some(pattern)
                if !is_mended || !is_inlined && matches!(pattern, Pattern::OperatorRule(_)) =>
            {
                diagnostic = diagnostic.help(pattern.advice(self.speller()));
            }
            None if !is_mended => diagnostic = diagnostic.help(self.general_advice()),
            _ => {}
        }
        for (offer, fix) in offers.iter().zip(&fixes) {
            diagnostic = self.offer(diagnostic, offer, fix, earlier);
        }
        if let Some(lost) = self.advice.lost_to_expect.as_ref().filter(|_| !is_mended) {
            let text = format!(
                "`%expect` is no way out: the parser would then reject {}",
                self.input(lost)
            );
            diagnostic = diagnostic.note(text);
        }
        if self.advice.is_cut_short {
            diagnostic = diagnostic
                .note("there were no steps left to try fixes here: mend the errors above first");
        }
        let (kind, conflict) = (self.finding.kind, self.finding.conflict);
        let mut conflicts = self.group.conflicts.clone();
        conflicts.sort_unstable();
        Cause { diagnostic, kind, conflicts, conflict, examples: self.finding.examples(), fixes }
    }

    /// The production that a side ends, or that takes the token.
    fn production_of(&self, side: usize) -> ProductionId {
        let conflict = self.conflict();
        if let Branch::Reduce(production) = self.finding.branches[side] {
            return production;
        }
        let clashes = clashes(self.facts, conflict);
        let rival =
            clashes.iter().find(|it| Branch::Reduce(it.production) == self.finding.branches[0]);
        let taker = self.finding.readings[side].as_ref().and_then(|reading| self.taker(reading));
        rival.and_then(|clash| clash.rival).or(taker).unwrap_or_else(|| {
            self.facts.items_before(conflict.state, Symbol::Terminal(conflict.terminal))[0]
                .production
        })
    }

    /// The production that holds the token which `reading` shifts at the decision.
    fn taker(&self, reading: &Reading) -> Option<ProductionId> {
        let mut above = 0;
        for &played in &reading.moves[reading.decision + 1..] {
            if let Move::Reduce(production) | Move::Fill(production) = played {
                match usize::checked_sub(above, self.facts.rhs(production).len()) {
                    Some(left) => above = left,
                    None => return Some(production),
                }
            }
            above += 1;
        }
        None
    }

    fn excerpts(&self) -> [Option<Excerpt<'_>>; 2] {
        let grammar = self.subject.grammar;
        match &self.finding.readings {
            [Some(first), Some(second)] if self.finding.kind != Kind::Method => {
                Excerpt::differing(grammar, [first, second]).map(Some)
            }
            readings => readings.each_ref().map(|it| Some(Excerpt::whole(grammar, it.as_ref()?))),
        }
    }

    /// Each reading with brackets, in the plainest style that tells them apart.
    fn shown(&self) -> [Option<String>; 2] {
        let excerpts = self.excerpts();
        let show = |style| excerpts.each_ref().map(|it| it.as_ref().map(|it| it.show(style)));
        let is_long = |branch: &Branch| match *branch {
            Branch::Reduce(production) => self.facts.rhs(production).len() > 1,
            Branch::Shift => true,
        };
        let may_group = self.finding.kind == Kind::Ambiguous
            && self.finding.branches[1] == Branch::Shift
            && self.finding.branches.iter().all(is_long);
        let styles = [Style::Grouped, Style::Named].into_iter().skip(usize::from(!may_group));
        let unmarked =
            |text: &Option<String>| Some(text.as_ref()?.replace(&format!("{MARK} "), ""));
        let shown = styles.map(show).find(|[first, second]| unmarked(first) != unmarked(second));
        shown.unwrap_or_else(|| show(Style::Full)).map(|text| text.map(shorten))
    }

    fn headline(&self) -> String {
        let (token, excerpts) = (self.token(), self.excerpts());
        let rule = excerpts[0].as_ref().and_then(Excerpt::rule).unwrap_or("input");
        match self.finding.kind {
            Kind::Ambiguous => {
                match excerpts[0].as_ref().map(|it| it.show(Style::Flat)).unwrap_or_default() {
                    form if form.is_empty() => format!("an empty `{rule}` can be read in two ways"),
                    form if form.len() > MAX_HEADLINE_EXAMPLE => {
                        format!("some `{rule}` can be read in two ways")
                    }
                    form => format!("`{form}` can be read in two ways"),
                }
            }
            Kind::Method => {
                let method = self.subject.spec.options.method().name();
                format!(
                    "the method `{method}` is too weak to choose between two readings before {token}"
                )
            }
            Kind::Lookahead => {
                format!("the parser must look past {token} to choose between two readings")
            }
            Kind::Unknown => {
                format!("the parser cannot choose between two readings before {token}")
            }
        }
    }

    /// An input in backticks: as text if the lexer can spell it, and else as tokens.
    fn input(&self, example: &Example) -> String {
        let text = self.subject.lexer.and_then(|lexer| lexer.spell(&example.tokens));
        let names =
            || example.tokens.iter().map(|&it| self.subject.grammar.terminals[it].name.clone());
        match text {
            _ if example.tokens.is_empty() => "an empty input".to_owned(),
            Some(text) if text.contains(char::is_control) => {
                format!("`{}`", shorten(format!("{text:?}")))
            }
            Some(text) => format!("`{}`", shorten(text)),
            None => format!("`{}`", elide(names().collect())),
        }
    }

    fn reading(&self, side: usize, production: ProductionId, shown: Option<&str>) -> String {
        let (what, token) = (self.speller().production(production), self.token());
        let kind = self.subject.grammar.nonterminals[self.facts.lhs(production)].kind;
        let place =
            if shown.is_some() { format!("at the {MARK}") } else { format!("before {token}") };
        let action = match (self.finding.branches[side], kind) {
            (Branch::Shift, NonterminalKind::Accept) => format!("{what} ends {place}"),
            (Branch::Shift, _) => format!("{what} takes the {}", token.trim_start_matches("the ")),
            (_, NonterminalKind::MidRule) => format!("{what} runs {place}"),
            (_, NonterminalKind::Repetition) => format!("an element of {what} ends {place}"),
            _ if self.facts.rhs(production).is_empty() => format!("{what} matches nothing {place}"),
            _ => format!("{what} ends {place}"),
        };
        let mut text = format!("{} reading: {action}", ORDINALS[side]);
        match (shown, &self.finding.readings[side]) {
            (Some(shown), Some(reading)) => {
                text += &format!("\n  {shown}");
                if self.finding.kind != Kind::Ambiguous {
                    text += &format!("\n  as in {}", self.input(&reading.example()));
                }
            }
            _ if self.finding.kind == Kind::Method => {
                text += "\n  no input was found that needs this"
            }
            _ => {}
        }
        text
    }

    /// Which kind of conflict this is.
    fn verdict(&self) -> String {
        let speller = self.speller();
        let examples = self.finding.examples();
        match (self.finding.kind, self.finding.horizon) {
            (Kind::Ambiguous, _) => {
                let reason = match self.group.topic {
                    Topic::Operator(token) => {
                        format!(", because `{}` has no precedence", speller.grammar.terminals[token].name)
                    }
                    Topic::Level(_) => ", because `%precedence` does not say which way its operators group".to_owned(),
                    Topic::Tokenless(_) => ", because the alternative has no token to take a precedence from".to_owned(),
                    Topic::Method(_) | Topic::Other => String::new(),
                };
                format!("the grammar is ambiguous: {} has both readings{reason}", self.input(&examples[0]))
            }
            (Kind::Lookahead, Some(Horizon::Tokens(count))) if count > 1 => format!(
                "this is no ambiguity, but the choice needs more lookahead: {count} tokens after the {MARK}, where the parser sees one"
            ),
            (Kind::Lookahead, _) => format!(
                "this is no ambiguity, but the choice needs more lookahead: what settles it may come far after the {MARK}, and the parser sees one token"
            ),
            (Kind::Method, _) => "the grammar is not at fault: one token of lookahead is enough, but this method mixes up the places where a rule is used".to_owned(),
            (Kind::Unknown, _) if examples.is_empty() => "the search ran out of steps before it found an input that gets here, so it is not known whether the grammar is ambiguous".to_owned(),
            (Kind::Unknown, _) => "the search ran out of steps, so it is not known whether some input has both readings, or the parser only needs more lookahead".to_owned(),
        }
    }

    fn general_advice(&self) -> String {
        match self.finding.kind {
            Kind::Ambiguous => "change the rules so that only one reading is left, for example with a token that marks where the first ends".to_owned(),
            _ => format!("let both readings use the same rules up to the {MARK}, and part only at the token that tells them apart"),
        }
    }

    fn fix(&self, offer: &Offer, shown: &[Option<String>; 2]) -> Fix {
        let has = |wanted: fn(&Change) -> bool| offer.changes.iter().any(wanted);
        let kind = match offer.changes[0] {
            Change::Inline(_) => FixKind::Inline,
            Change::Method(_) => FixKind::Method,
            Change::Glr => FixKind::Glr,
            Change::Expect(_) | Change::ExpectRr(_) => FixKind::Expect,
            _ if has(|it| matches!(it, Change::Prec(..))) => FixKind::Prec,
            _ => FixKind::Precedence,
        };
        let meaning = match (offer.outcome, kind) {
            (Outcome::Picks(side), _) => {
                let reading =
                    shown[side].as_deref().unwrap_or_default().replace(&format!("{MARK} "), "");
                format!(
                    "the example gets the {} reading: {}",
                    ORDINALS[side],
                    reading.trim_end_matches([' ', '•'])
                )
            }
            (Outcome::Rejects, _) => "the example becomes a syntax error".to_owned(),
            (_, FixKind::Expect) => format!("the parser silently {}", self.default_choice()),
            (_, FixKind::Glr) => "the parser follows both readings until one fails".to_owned(),
            (_, FixKind::Inline) if self.finding.kind == Kind::Ambiguous => {
                "each operator then groups by its own precedence".to_owned()
            }
            _ if self.finding.examples().len() == 2 => "both inputs then parse".to_owned(),
            _ => "the example still parses".to_owned(),
        };
        let edits = offer.changes.iter().map(|change| change.edit(self.speller())).collect();
        Fix { kind, edits, meaning }
    }

    fn default_choice(&self) -> String {
        let conflict = self.conflict();
        match conflict.has_shift {
            true => format!("takes the {}", self.token().trim_start_matches("the ")),
            false => format!("ends {}", self.speller().production(conflict.reductions[0])),
        }
    }

    /// Adds the help for one fix: a line for each edit.
    fn offer(
        &self,
        mut diagnostic: Diagnostic,
        offer: &Offer,
        fix: &Fix,
        earlier: &[Cause],
    ) -> Diagnostic {
        let purpose = match (offer.outcome, fix.kind) {
            (_, FixKind::Expect) => return diagnostic.help(self.expect(offer, fix)),
            (Outcome::Picks(side), _) => format!("for the {} reading", ORDINALS[side]),
            (Outcome::Rejects, _) => "to make such input a syntax error".to_owned(),
            (_, FixKind::Glr) if self.finding.kind == Kind::Unknown => {
                "to follow both readings at run time, where an input that has both is an error"
                    .to_owned()
            }
            (_, FixKind::Glr) => "to follow both readings at run time until one fails".to_owned(),
            (_, FixKind::Inline) if self.finding.kind == Kind::Ambiguous => {
                "to let each operator group by its own precedence".to_owned()
            }
            (_, FixKind::Inline) => "to put the choice off until the parser can make it".to_owned(),
            _ if self.finding.examples().len() == 2 => "to parse both inputs".to_owned(),
            _ => "to settle this".to_owned(),
        };
        if let Some(cause) = offer.shared_with {
            let text =
                format!("the first fix of an error above settles this one too\n{}", fix.meaning);
            return diagnostic.help_at(earlier[cause].diagnostic.loc, text);
        }
        for (index, edit) in fix.edits.iter().enumerate() {
            let lead = if index == 0 { format!("{purpose}, ") } else { "and ".to_owned() };
            let text = lead + &self.instruction(edit);
            diagnostic = match edit.loc {
                Some(loc) => diagnostic.help_at(loc, text),
                None => diagnostic.help(text),
            };
        }
        diagnostic
    }

    fn instruction(&self, edit: &Edit) -> String {
        let (speller, text) = (self.speller(), &edit.text);
        let line = |level: usize| {
            let level = &speller.spec.precedence[level];
            let mut symbols: Vec<_> =
                level.symbols.iter().take(4).map(|it| it.value.clone()).collect();
            if level.symbols.len() > 4 {
                symbols[3] = crate::spec::Spelling::Identifier("...".to_owned());
            }
            format!("`{} {}`", level.associativity.directive(), speller.spellings(&symbols))
        };
        match (&edit.change, edit.place) {
            (&Change::Lines(slot, ref lines), place) => {
                let place = match place {
                    Place::AfterDeclaration => format!(" after {}", line(slot - 1)),
                    Place::BeforeDeclaration => format!(" before {}", line(slot)),
                    _ => String::new(),
                };
                match lines.len() {
                    1 => format!("add `{text}`{place}"),
                    _ => format!(
                        "add these lines{place}; a later one binds tighter\n  {}",
                        text.replace('\n', "\n  ")
                    ),
                }
            }
            (&Change::Join(level, _), _) => format!("add `{text}` to the line {}", line(level)),
            (&Change::Associate(level, _), _) => {
                format!("write `{text}` for `%precedence` in {}", line(level))
            }
            (&Change::Prec(origin, _), Place::ReplaceName) => {
                format!("name `{text}` in the `%prec` of `{}`", speller.alternative(origin))
            }
            (&Change::Prec(origin, _), _) => {
                format!("add `{text}` after `{}`", speller.alternative(origin))
            }
            (&Change::Inline(rule), _) => {
                format!("add `{text}` before the rule `{}`", speller.spec.rules[rule].name.value)
            }
            (_, Place::ReplaceDeclaration) => format!("change the declaration to `{text}`"),
            _ => format!("add `{text}`"),
        }
    }

    fn expect(&self, offer: &Offer, fix: &Fix) -> String {
        let quoted = |edits: &[Edit]| {
            edits.iter().map(|it| format!("`{}`", it.text)).collect::<Vec<_>>().join(" and ")
        };
        let picks = match offer.outcome {
            Outcome::Picks(side) => format!("picks the {} reading", ORDINALS[side]),
            _ => self.default_choice(),
        };
        let table = self.subject.table;
        let is_accepted = |it: &&Conflict| {
            offer.changes.iter().any(|change| match change {
                Change::Expect(_) => it.has_shift,
                _ => it.reductions.len() > 1,
            })
        };
        let others = table
            .conflicts
            .iter()
            .filter(is_accepted)
            .count()
            .saturating_sub(self.group.conflicts.len());
        let mut text = format!("as a last resort, {} silently {picks}", quoted(&fix.edits));
        if others > 0 {
            text += &format!(", and hides {}", counted(others, "other conflict"));
        }
        if let Some((shifts, reductions)) =
            self.counts_left.filter(|_| self.advice.offers.len() == 1)
        {
            let recount = |change: &Change| match change {
                Change::Expect(_) => Change::Expect(shifts).edit(self.speller()),
                _ => Change::ExpectRr(reductions).edit(self.speller()),
            };
            let later: Vec<_> = offer.changes.iter().map(recount).collect();
            if later != fix.edits {
                text += &format!(
                    "\nwith the first fix of each other error in place, that is {}",
                    quoted(&later)
                );
            }
        }
        text
    }
}

/// `text`, cut down to what stands around its mark, or to its start.
fn shorten(text: String) -> String {
    let characters: Vec<_> = text.chars().collect();
    if characters.len() <= MAX_LINE {
        return text;
    }
    let mark = text.find(MARK).map_or(0, |at| text[..at].chars().count());
    let start = mark.saturating_sub(MAX_LINE / 2).min(characters.len() - MAX_LINE);
    let kept: String = characters[start..start + MAX_LINE].iter().collect();
    let dots = |is_cut| if is_cut { "..." } else { "" };
    format!("{}{kept}{}", dots(start > 0), dots(start + MAX_LINE < characters.len()))
}
