//! The header's generics and its `where` clause.
//!
//! syn checks them. The parts are then cut from the user's own tokens, since the code with which syn
//! would print them again is a fifth of the time that every user spends compiling it.

use lr_core::lists::Mapped;

use crate::cursor::Cursor;
use crate::parsed::{Bounded, GenericKind, GenericParam, Generics};
use crate::reader::{Read, Reader};
use crate::token::{self, Token};

impl Reader {
    pub fn generics(&mut self, at: &mut Cursor) -> Read<Generics> {
        let mut generics = Generics::default();
        if at.is('<') {
            let start = *at;
            *at = self.close_angles(start)?;
            let tokens = at.since(start);
            let checked: syn::Generics =
                self.parse_with_syn(tokens, "the generics are not valid")?;
            let written = split(&tokens[1..tokens.len() - 1], ',');
            for (index, checked) in checked.params.iter().enumerate() {
                generics.params.push(param(checked, written[index]));
            }
        }
        if at.is_word("where") {
            let start = *at;
            at.skip_until(|at| at.is(';') || at.is('%') || at.is('#') || at.is_word("pub"));
            let tokens = at.since(start);
            let checked: syn::WhereClause =
                self.parse_with_syn(tokens, "the `where` clause is not valid")?;
            let written = split(&tokens[1..], ',');
            for (index, checked) in checked.predicates.iter().enumerate() {
                if let syn::WherePredicate::Type(_) = checked {
                    generics.type_predicates.push(bounded(written[index]));
                }
            }
            if !written.is_empty() {
                generics.where_clause = token::stream(tokens);
            }
        }
        Ok(generics)
    }
}

fn param(checked: &syn::GenericParam, written: &[Token]) -> GenericParam {
    let (kind, name) = match checked {
        syn::GenericParam::Lifetime(param) => (GenericKind::Lifetime, param.lifetime.to_string()),
        syn::GenericParam::Type(param) => (GenericKind::Type, param.ident.to_string()),
        syn::GenericParam::Const(param) => (GenericKind::Const, param.ident.to_string()),
    };
    let start = Cursor::new(written).after_attributes();
    let declaration = find(start, '=').since(start);
    let parts = bounded(&declaration[usize::from(kind == GenericKind::Const)..]);
    GenericParam { kind, name, declaration: token::stream(declaration), parts }
}

fn bounded(tokens: &[Token]) -> Bounded {
    let start = Cursor::new(tokens);
    let subject = find(start, ':').since(start);
    let bounds = split(tokens.get(subject.len() + 1..).unwrap_or_default(), '+');
    Bounded { subject: token::stream(subject), bounds: bounds.mapped(|bound| token::stream(bound)) }
}

/// The runs of `tokens` that `mark` separates or ends.
fn split(tokens: &[Token], mark: char) -> Vec<&[Token]> {
    let (mut at, mut runs) = (Cursor::new(tokens), Vec::new());
    while !at.is_at_end() {
        let end = find(at, mark);
        runs.push(end.since(at));
        at = end.ahead(1);
    }
    runs
}

/// The next `mark` that is outside `<` and `>` and no part of a `::`, or else the end.
fn find(mut at: Cursor, mark: char) -> Cursor {
    while !at.is_at_end() {
        at = match at.is('<').then(|| at.after_angles()).flatten() {
            Some(after) => after,
            None if at.is(':') && !at.is_colon() => at.ahead(2),
            None if at.is(mark) => break,
            None => at.ahead(1),
        };
    }
    at
}
