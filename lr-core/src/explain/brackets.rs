//! Shows readings on one line each, with brackets, and only the part in which they differ.

use std::ops::Range;

use super::group::is_helper;
use super::reading::{Move, Reading, shifted};
use crate::grammar::{Grammar, NonterminalKind};

/// The point of decision.
pub const MARK: &str = "•";

/// How much of a tree is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Its symbols alone.
    Flat,
    /// Brackets around each inner rule of several symbols: `(a "+" b) "+" c`.
    Grouped,
    /// Each rule by name, but for those that only pass another on: `call(name(ID) "(" ")")`.
    Named,
    /// Each rule, and each repetition too.
    Full,
}

/// Some moves of a reading, which make whole subtrees.
pub struct Excerpt<'r> {
    grammar: &'r Grammar,
    reading: &'r Reading,
    moves: Range<usize>,
}

/// How many symbols a move pops.
fn popped(grammar: &Grammar, played: Move) -> usize {
    match played {
        Move::Shift(_) => 0,
        Move::Reduce(id) | Move::Fill(id) => grammar.productions[id].rhs.len(),
    }
}

impl<'r> Excerpt<'r> {
    pub fn whole(grammar: &'r Grammar, reading: &'r Reading) -> Self {
        Self { grammar, reading, moves: 0..reading.moves.len() - 2 }
    }

    /// The smallest subtrees that hold the difference between two readings with one prefix.
    pub fn differing(grammar: &'r Grammar, readings: [&'r Reading; 2]) -> [Self; 2] {
        let decision = readings[0].decision;
        // The first move of each symbol that is on the stack at the decision.
        let mut starts = Vec::new();
        for (index, &played) in readings[0].moves[..decision].iter().enumerate() {
            let kept = starts.len() - popped(grammar, played);
            let start = starts.get(kept).copied().unwrap_or(index);
            starts.truncate(kept);
            starts.push(start);
        }
        let rests = readings.map(|reading| &reading.moves[decision..]);
        let texts = rests.map(|rest| rest.iter().filter_map(shifted).collect::<Vec<_>>());
        let mut floor = starts.len();
        let needed = if texts[0] == texts[1] {
            let same = rests[0]
                .iter()
                .rev()
                .zip(rests[1].iter().rev())
                .take_while(|(a, b)| a == b)
                .count();
            rests.map(|rest| rest.len() - same)
        } else {
            floor = floor.saturating_sub(1);
            let same = texts[0].iter().zip(&texts[1]).take_while(|(a, b)| a == b).count();
            rests.map(|rest| {
                let mut shifts = (0..rest.len()).filter(|&index| shifted(&rest[index]).is_some());
                shifts.nth(same).map_or(rest.len(), |index| index + 1)
            })
        };
        // Each side goes on until all above `floor` is one symbol, which may lower it for both.
        loop {
            let before = floor;
            let ends = [0, 1].map(|side| {
                let (mut depth, mut end) = (starts.len(), 0);
                for &played in &rests[side][..rests[side].len() - 2] {
                    if end >= needed[side] && depth == floor + 1 {
                        break;
                    }
                    depth -= popped(grammar, played);
                    floor = floor.min(depth);
                    (depth, end) = (depth + 1, end + 1);
                }
                floor = floor.min(depth - 1);
                decision + end
            });
            if floor == before {
                let start = starts.get(floor).copied().unwrap_or(decision);
                return [0, 1].map(|side| Self {
                    grammar,
                    reading: readings[side],
                    moves: start..ends[side],
                });
            }
        }
    }

    /// The name of the rule at its root.
    pub fn rule(&self) -> Option<&'r str> {
        let mut moves = self.reading.moves[self.moves.end.checked_sub(1)?..].iter();
        moves.find_map(|&played| {
            let (Move::Reduce(id) | Move::Fill(id)) = played else { return None };
            let rule = self.grammar.productions[id].lhs;
            (!is_helper(self.grammar, rule)).then(|| &self.grammar.nonterminals[rule].name[..])
        })
    }

    /// The excerpt in `style`. Any but [`Style::Flat`] has the mark.
    pub fn show(&self, style: Style) -> String {
        #[derive(Default)]
        struct Piece {
            text: String,
            is_bracketed: bool,
        }
        let grammar = self.grammar;
        let mut stack: Vec<Piece> = Vec::new();
        let mut wants_mark = style != Style::Flat;
        for index in self.moves.clone() {
            let played = self.reading.moves[index];
            let mut parts = stack.split_off(stack.len() - popped(grammar, played));
            parts.retain(|part| !part.text.is_empty());
            let (Move::Reduce(id) | Move::Fill(id)) = played else {
                let token = &grammar.terminals[shifted(&played).expect("it is no reduction")];
                let is_marked = index >= self.reading.decision && std::mem::take(&mut wants_mark);
                let name = if token.name == "$end" { "<end>" } else { &token.name };
                let text = if is_marked { format!("{MARK} {name}") } else { name.to_owned() };
                stack.push(Piece { text, is_bracketed: false });
                continue;
            };
            let lhs = grammar.productions[id].lhs;
            let (rule, is_sugar) = (&grammar.nonterminals[lhs], is_helper(grammar, lhs));
            let inside = parts.iter().map(|part| &part.text[..]).collect::<Vec<_>>().join(" ");
            let (is_root, is_decision) =
                (index + 1 == self.moves.end, index == self.reading.decision);
            let plain = |text| Piece { text, is_bracketed: false };
            let bracketed = |text| Piece { text, is_bracketed: true };
            let passes_on = matches!(parts[..], [] | [Piece { is_bracketed: true, .. }]);
            stack.push(match style {
                _ if matches!(played, Move::Fill(_)) => {
                    plain(if is_sugar || inside.is_empty() { inside } else { rule.name.clone() })
                }
                Style::Named | Style::Full if rule.kind == NonterminalKind::MidRule => {
                    plain(rule.name.clone())
                }
                Style::Grouped if parts.len() > 1 && !is_root && !is_sugar => {
                    bracketed(format!("({inside})"))
                }
                Style::Full if is_sugar => bracketed(format!("[{inside}]")),
                Style::Named | Style::Full
                    if !is_sugar
                        && (style == Style::Full || is_root || is_decision || !passes_on) =>
                {
                    bracketed(format!("{}({inside})", rule.name))
                }
                _ if parts.len() == 1 => parts.remove(0),
                _ => plain(inside),
            });
        }
        let mut texts: Vec<_> =
            stack.into_iter().map(|it| it.text).filter(|it| !it.is_empty()).collect();
        texts.extend(wants_mark.then(|| MARK.to_owned()));
        texts.join(" ")
    }
}
