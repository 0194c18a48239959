//! Keeps the grouping of a `macro_rules!` fragment in the user's code.
//!
//! A fragment arrives in invisible brackets, which rustc ignores once a procedural macro has put the
//! tokens around it together again. `2 * $sum` would silently become `2 * a + b`.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenTree};

use crate::token;

/// `group` in real parentheses, if it is a fragment that a neighbour could tear apart.
///
/// It may be an expression, a type or a pattern, and all of those take parentheses. The kinds that
/// do not, such as items and attributes, never stand beside an operator.
pub fn parenthesised(
    before: &[TokenTree],
    group: &Group,
    next: Option<&TokenTree>,
) -> Option<Group> {
    if group.delimiter() != Delimiter::None {
        return None;
    }
    let is_at_risk = match &token::trees(group.stream())[..] {
        // `-1` may be the end of a range pattern, which takes no parentheses.
        [minus, TokenTree::Literal(_)] if is_any(minus, "-") => next.is_some_and(is_lone_dot),
        tokens => {
            (ends_with_operator(before) || next.is_some_and(continues_operand))
                && tokens.iter().any(is_loose)
        }
    };
    is_at_risk.then(|| {
        let mut visible = Group::new(Delimiter::Parenthesis, group.stream());
        // As the macro's own, they are never linted as needless.
        visible.set_span(Span::mixed_site().located_at(group.span()));
        visible
    })
}

fn is_any(token: &TokenTree, marks: &str) -> bool {
    matches!(token, TokenTree::Punct(punct) if marks.contains(punct.as_char()))
}

fn is_lone_dot(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(dot) if dot.as_char() == '.' && dot.spacing() == Spacing::Alone)
}

fn ends_with_operator(before: &[TokenTree]) -> bool {
    match before {
        [.., first, last] if is_any(last, "=") => {
            matches!(first, TokenTree::Punct(first)
                if first.spacing() == Spacing::Joint && "=!<>".contains(first.as_char()))
        }
        [.., first, TokenTree::Ident(last)] => last == "mut" && is_any(first, "&"),
        [.., last] => is_any(last, "+-*/%&|^!<>@"),
        [] => false,
    }
}

fn continues_operand(next: &TokenTree) -> bool {
    match next {
        TokenTree::Punct(_) => is_lone_dot(next) || is_any(next, "+-*/%&|^!<>=?"),
        TokenTree::Ident(word) => word == "as",
        TokenTree::Group(group) => {
            matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket)
        }
        TokenTree::Literal(_) => false,
    }
}

/// Whether `token`, at the top of a fragment, could bind less tightly than a neighbour.
fn is_loose(token: &TokenTree) -> bool {
    match token {
        TokenTree::Ident(word) => {
            ["as", "break", "if", "match", "return"].iter().any(|keyword| word == keyword)
        }
        TokenTree::Group(group) => group.delimiter() == Delimiter::None,
        _ => is_any(token, "+-*/%&|^!<>=."),
    }
}
