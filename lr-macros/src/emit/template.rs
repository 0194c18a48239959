//! The two macros in which generated code is written. Both take the syntax of `quote!`, and give
//! local variables that the user's code cannot see.
//!
//! `quote!` becomes a call for each token, which every user must compile. `passage!` keeps its tokens
//! as one string and reads that when it runs, which makes this crate quicker to compile.

use lr_core::lists::CollectVec;
use proc_macro2::{Delimiter, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::TokenStreamExt;

use super::rewrite::{is_punct, regroup};

/// For code that is made for each rule or token.
macro_rules! code {
    ($($tokens:tt)*) => {
        quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*)
    };
}

/// For code that is made a few times at most. A repetition has its separator inside: `#(#items,)*`.
macro_rules! passage {
    ($($tokens:tt)*) => {{
        let values = &mut Vec::new();
        push_values!(values: $($tokens)*);
        $crate::emit::template::fill(stringify!($($tokens)*), values)
    }};
}

/// Pushes the value of each `#name` and `#(...)*`, in order. It sees each token with the one before.
macro_rules! push_values {
    ($values:ident: $($tokens:tt)*) => {
        push_values!($values (. $($tokens)*) ($($tokens)* .))
    };
    ($values:ident ($($before:tt)*) ($($token:tt)*)) => {
        $(push_value!($values $before $token);)*
    };
}

macro_rules! push_value {
    ($values:ident # $name:ident) => { $values.push(quote::ToTokens::to_token_stream(&$name)) };
    ($values:ident # ($($each:tt)*)) => { $values.push(code!(#($($each)*)*)) };
    ($values:ident $before:tt ($($inner:tt)*)) => { push_values!($values: $($inner)*) };
    ($values:ident $before:tt [$($inner:tt)*]) => { push_values!($values: $($inner)*) };
    ($values:ident $before:tt {$($inner:tt)*}) => { push_values!($values: $($inner)*) };
    ($values:ident $before:tt $token:tt) => {};
}

/// The tokens of `text`, with the next of `values` for each `#name` and `#(...)*`.
pub fn fill(text: &str, mut values: &[TokenStream]) -> TokenStream {
    fill_level(text.parse().expect("it was made from tokens"), &mut values)
}

fn fill_level(level: TokenStream, values: &mut &[TokenStream]) -> TokenStream {
    let tokens = level.into_iter().collect_vec();
    let (mut filled, mut rest) = (TokenStream::new(), tokens.as_slice());
    while let [first, after @ ..] = rest {
        if let Some(length) = placeholder_length(rest) {
            filled.extend(values[0].clone());
            (*values, rest) = (&values[1..], &rest[length..]);
            continue;
        }
        let mut token = match first {
            TokenTree::Group(group) => regroup(group, fill_level(group.stream(), values)),
            // In `:#path`, it must not join the `::` that the value may start with.
            TokenTree::Punct(mark) if placeholder_length(after).is_some() => {
                Punct::new(mark.as_char(), Spacing::Alone).into()
            }
            _ => first.clone(),
        };
        token.set_span(Span::mixed_site());
        filled.append(token);
        rest = after;
    }
    filled
}

/// How many tokens the `#name` or `#(...)*` at the start of `tokens` has.
fn placeholder_length(tokens: &[TokenTree]) -> Option<usize> {
    match tokens {
        [mark, ..] if !is_punct(mark, '#') => None,
        [_, TokenTree::Ident(_), ..] => Some(2),
        [_, TokenTree::Group(each), star, ..] if each.delimiter() == Delimiter::Parenthesis => {
            assert!(is_punct(star, '*'), "a repetition has its separator inside");
            Some(3)
        }
        _ => None,
    }
}
