//! Bindings: the `a`, `mut a` or `(a, b)` before a symbol's colon, and the names they bring.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};

use crate::cursor::Cursor;
use crate::reader::{Read, Reader};
use crate::token::{self, Kind, Token};

pub struct Binding {
    pub pattern: TokenStream,
    /// The name, where the pattern is only that.
    pub variable: Option<Ident>,
    names: Vec<(String, Span)>,
}

/// The bindings of the items of an alternative that have been read.
#[derive(Default)]
pub struct Bindings {
    /// One for each item.
    pub items: Vec<Option<Binding>>,
    /// Whether a clash of names was reported, which rustc would report again in the actions.
    pub have_clash: bool,
}

impl Bindings {
    /// The index of the item that binds `name`, and the name's place.
    pub fn find(&self, name: &str) -> Option<(usize, Span)> {
        self.items.iter().enumerate().find_map(|(index, binding)| {
            let (_, span) = binding.as_ref()?.names.iter().find(|(bound, _)| bound == name)?;
            Some((index, *span))
        })
    }
}

impl Cursor<'_> {
    /// The position of the colon, if a binding comes next.
    pub fn after_binding(self) -> Option<Self> {
        let is_mutable = self.ahead(2).is(':') && self.is_word("mut") && self.ahead(1).is_name();
        let colon = self.ahead(1 + usize::from(is_mutable));
        let is_pattern = match self.kind()? {
            Kind::Group(delimiter) => !matches!(delimiter, Delimiter::Brace),
            kind => matches!(kind, Kind::Word(_) | Kind::RawWord(_)),
        };
        (is_pattern && colon.is_colon()).then_some(colon)
    }
}

/// The variables of a pattern. As in Rust's style, a name with a capital is taken for a constant.
fn variables(pattern: &[Token]) -> Vec<(String, Span)> {
    let mut names = Vec::new();
    token::walk(pattern, &mut |level, index, _| {
        let (token, next) = (&level[index], Cursor::new(level).ahead(index + 1));
        let is_path_or_field = next.is(':')
            || next.is('!')
            || matches!(next.kind(), Some(Kind::Group(kind)) if *kind != Delimiter::None);
        if let Some(name) = token.name()
            && !(is_path_or_field || token.is_keyword() || name.starts_with(char::is_uppercase))
        {
            names.push((name.to_owned(), token.span));
        }
    });
    names
}

impl Reader {
    /// Reads the name of a variable.
    pub fn variable(&mut self, at: &mut Cursor, wanted: &str) -> Read<Ident> {
        let found = at.peek().and_then(|token| Some((token, token.name()?, token.ident()?)));
        let Some((token, name, ident)) = found else { return Err(self.expected(*at, wanted)) };
        if token.is_keyword() {
            let error = self.error(token.span, format!("`{name}` cannot name a variable"));
            let is_escapable = token::can_be_raw(name) && !at.ahead(1).is_name();
            return Err(if is_escapable { error.help(format!("write `r#{name}`")) } else { error });
        }
        at.advance(1);
        Ok(ident)
    }

    /// Reads a binding and its colon, if one comes next. `_:` binds nothing.
    pub fn binding(&mut self, at: &mut Cursor) -> Read<Option<Binding>> {
        let Some(colon) = at.after_binding() else { return Ok(None) };
        let written = colon.since(*at);
        let contents;
        let tokens = match written {
            [fragment @ Token { kind: Kind::Group(Delimiter::None), .. }] => {
                contents = fragment.contents();
                &contents
            }
            _ => written,
        };
        *at = colon.ahead(1);
        let mut name = Cursor::new(tokens);
        if name.is_word("_") && tokens.len() == 1 {
            return Ok(None);
        }
        if tokens.len() == 2 {
            name.eat_word("mut");
        }
        let (variable, names) = match name.name() {
            Some(text) if name.ahead(1).is_at_end() => {
                let names = vec![(text.to_owned(), name.span())];
                (Some(self.variable(&mut name, "a name")?), names)
            }
            _ => (None, variables(tokens)),
        };
        Ok(Some(Binding { pattern: token::stream(written), variable, names }))
    }

    /// Adds the next item's binding, and reports the names that it would hide.
    pub fn bind(&mut self, bindings: &mut Bindings, binding: Option<Binding>) {
        for (name, span) in binding.as_ref().map_or(&[][..], |binding| &binding.names) {
            let parameter = self.parameters.iter().find(|(parameter, _)| parameter == name);
            let (message, note, other) = match (bindings.find(name), parameter) {
                (Some((_, first)), _) => {
                    ("is bound twice in this alternative", "it was first bound here", first)
                }
                (_, Some((_, declared))) => {
                    ("is already the name of a `%param`", "it is declared here", *declared)
                }
                _ => continue,
            };
            let error = self.error(*span, format!("`{name}` {message}"));
            let other = self.loc(other);
            self.report(error.note_at(other, note).help("rename one of them"));
            bindings.have_clash = true;
        }
        bindings.items.push(binding);
    }
}
