//! Attributes: which ones each statement takes, and which silence our warnings.

use proc_macro2::{Delimiter, TokenStream};

use crate::cursor::Cursor;
use crate::parsed::Place;
use crate::reader::Reader;
use crate::token::{self, Kind, Token};

pub struct Attribute {
    pub kind: AttributeKind,
    pub place: Place,
    /// The whole attribute, with its `#`.
    pub tokens: TokenStream,
}

#[derive(PartialEq)]
pub enum AttributeKind {
    Doc,
    Lint { allows_unused: bool },
    Inline,
    Other,
}

pub fn allows_unused(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|found| found.kind == AttributeKind::Lint { allows_unused: true })
}

fn classify(brackets: &Token) -> AttributeKind {
    let mut contents = brackets.contents();
    if let [fragment @ Token { kind: Kind::Group(Delimiter::None), .. }] = &contents[..] {
        contents = fragment.contents();
    }
    match (contents.first().and_then(Token::name), &contents[..]) {
        (Some("doc"), [_, _, ..]) => AttributeKind::Doc,
        (Some("inline"), [_]) => AttributeKind::Inline,
        (
            Some(level @ ("allow" | "expect" | "warn" | "deny" | "forbid")),
            [_, lints @ Token { kind: Kind::Group(Delimiter::Parenthesis), .. }],
        ) => {
            let lints = lints.contents();
            let mut paths = lints.split(|token| matches!(token.kind, Kind::Punct(',', _)));
            let is_ours = |path: &[Token]| {
                matches!(path, [lint] if matches!(
                    lint.name(),
                    Some("unused" | "dead_code" | "deprecated" | "warnings")
                ))
            };
            AttributeKind::Lint { allows_unused: level == "allow" && paths.any(is_ours) }
        }
        _ => AttributeKind::Other,
    }
}

impl Reader {
    pub fn attributes(&mut self, at: &mut Cursor) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        let mut has_inner = false;
        loop {
            let mut after = *at;
            let is_attribute = after.eat('#');
            let is_inner = after.eat('!');
            let Some(brackets) = after.eat_group(Delimiter::Bracket).filter(|_| is_attribute)
            else {
                return attributes;
            };
            let place = after.place_since(*at);
            if !is_inner {
                let tokens = token::stream(after.since(*at));
                attributes.push(Attribute { kind: classify(brackets), place, tokens });
            } else if !std::mem::replace(&mut has_inner, true) {
                let error = self.error(place, "a grammar takes no inner attributes");
                self.report(error.help("write `#[...]` or `///` before the header"));
            }
            *at = after;
        }
    }

    /// Reports each attribute that a rule, or else a declaration, does not take.
    pub fn check_attributes(&mut self, attributes: &[Attribute], is_rule: bool) {
        for attribute in attributes {
            let (what, allowed) = match attribute.kind {
                AttributeKind::Other if is_rule => {
                    ("rule", "doc comments, lint levels and `#[inline]`")
                }
                AttributeKind::Other | AttributeKind::Inline if !is_rule => {
                    ("declaration", "doc comments and lint levels")
                }
                _ => continue,
            };
            let error = self.error(attribute.place, format!("a {what} cannot have this attribute"));
            self.report(error.note(format!("it takes {allowed}")));
        }
    }
}
