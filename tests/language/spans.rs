//! `$span` in its three forms.

use std::ops::Range;

use crate::in_both_layouts;

type Span = Range<usize>;

in_both_layouts! {
    %skip r"\s+";
    %token WORD: Span = r"\p{Greek}+" => $span;

    pub padded: [Span; 5] = "[" d:declaration "]" { let [d0, d1, d2] = d; [$span, $span(d), d0, d1, d2] };
    declaration: [Span; 3] = before "v" after { [$span(1), $span, $span(3)] };
    before = %empty | "<";
    after = nothing nothing | ">";
    nothing = %empty;

    pub empty: [Span; 2] = e:own_span { [e, $span] };
    pub late: [Span; 2] = "a" e:own_span "b" { [e, $span(e)] };
    own_span: Span = nothing { $span };

    pub words: [Span; 3] = a:WORD chain { [a, $span(2), $span] };
    chain = link;
    link = "(" before ")" | link "." nothing;
}

macro_rules! assert_spans {
    ($rule:ident, $text:literal, $spans:expr) => {
        assert_eq!(fast::$rule::parse($text).unwrap(), $spans);
        assert_eq!(small::$rule::parse($text).unwrap(), $spans);
    };
}

#[test]
fn empty_symbols_do_not_stretch_a_span() {
    assert_spans!(padded, "[  v  ]", [0..7, 3..4, 1..1, 3..4, 4..4]);
    assert_spans!(padded, " [ <v > ] ", [1..9, 3..7, 3..4, 3..7, 6..7]);
}

#[test]
fn an_empty_symbol_is_at_the_end_of_the_token_before_it() {
    assert_spans!(late, " a   b", [2..2, 2..2]);
    assert_spans!(empty, "   ", [0..0, 0..0]);
}

#[test]
fn spans_count_bytes_and_pass_through_rules_with_no_action() {
    assert_spans!(words, " αβ ( ) . . ", [1..5, 6..13, 1..13]);
}
