//! The textbook expansion: a fresh rule for each piece of sugar, and nothing inlined or shared.

use std::fmt::Write;

use lr_core::spec::{Item, ItemKind, Spec, Spelling};

use crate::reference::{rule_of, spell, substitute};

/// Rules without sugar that have the language of `spec`, whose templates must not be recursive.
pub fn expand(spec: &Spec) -> String {
    let mut expander = Expander { spec, text: String::new(), helpers: 0 };
    for rule in spec.rules.iter().filter(|rule| rule.parameters.is_empty()) {
        let choices =
            Vec::from_iter(rule.alternatives.iter().map(|it| expander.sequence(&it.items)));
        let visibility = if rule.is_pub { "pub" } else { "" };
        writeln!(expander.text, "{visibility} {} = {};", rule.name.value, choices.join(" | "))
            .unwrap();
    }
    expander.text
}

struct Expander<'s> {
    spec: &'s Spec,
    text: String,
    helpers: usize,
}

impl Expander<'_> {
    fn sequence(&mut self, items: &[Item]) -> String {
        let symbols = Vec::from_iter(items.iter().map(|item| self.symbol(item)));
        if symbols.is_empty() { "%empty".to_owned() } else { symbols.join(" ") }
    }

    fn symbol(&mut self, item: &Item) -> String {
        self.helpers += 1;
        let name = format!("helper{}", self.helpers);
        let choices = match &item.kind {
            ItemKind::Symbol(symbol @ (Spelling::Identifier(_) | Spelling::Literal(_))) => {
                return spell(symbol);
            }
            ItemKind::MidRule(..) => vec!["%empty".to_owned()],
            ItemKind::Option(item) => vec!["%empty".to_owned(), self.symbol(item)],
            ItemKind::Group(choices) => {
                choices.iter().map(|choice| self.sequence(choice)).collect()
            }
            ItemKind::Instance(..) => {
                let (rule, arguments) = rule_of(self.spec, item).unwrap();
                let alternatives = rule.alternatives.iter();
                alternatives
                    .map(|it| self.sequence(&substitute(&it.items, rule, arguments)))
                    .collect()
            }
            ItemKind::Repetition { item, separator, may_be_empty } => {
                let item = self.symbol(item);
                let separator = separator.as_ref().map(|it| self.symbol(it)).unwrap_or_default();
                writeln!(self.text, "{name}_more = %empty | {separator} {item} {name}_more;")
                    .unwrap();
                let empty = may_be_empty.then(|| "%empty".to_owned());
                empty.into_iter().chain([format!("{item} {name}_more")]).collect()
            }
        };
        writeln!(self.text, "{name} = {};", choices.join(" | ")).unwrap();
        name
    }
}
