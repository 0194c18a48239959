//! Spans of sugar, and of the rules around it.

use std::ops::Range;

use lr_macros::grammar;

type Spans = Vec<Range<usize>>;

grammar! {
    mod spans;
    %skip " ";

    pub parts: Spans = "[" a:"a"? ("b" "c"?) "d" ** "," "]"
        { let _ = a; vec![$span(a), $span(3), $span(4), $span] };

    pub padded: Range<usize> = "[" inner "]";
    inner: Range<usize> = "p"? "q"* "v" ("r" | "s")? { $span };

    pub inlined: Spans = "[" (here "," here?) "]" { [$2.0].into_iter().chain($2.1).collect() };
    #[inline]
    here: Range<usize> = "a" "b"? { $span };

    pub nothing: Spans = a:empty "x" b:empty "y" c:empty { vec![a, b, c, $span] };
    #[inline]
    empty: Range<usize> = %empty { $span };

    pub each: Spans = "[" located<("a" "b"*)> ** "," "]";
    located<X>: Range<usize> = X { $span(1) };

    pub middle: Spans = "a"? "b"+ m:<Spans>{ vec![$span(1), $span(2), $span] } "c" { [m, vec![$span(m)]].concat() };
}

#[test]
fn a_part_runs_from_its_first_token_to_its_last() {
    assert_eq!(spans::parts::parse(" [ a b c d , d ] "), Ok(vec![3..4, 5..8, 9..14, 1..16]));
}

#[test]
fn an_absent_part_is_empty_at_the_end_of_the_token_before_it() {
    assert_eq!(spans::parts::parse(" [  b  ] "), Ok(vec![2..2, 4..5, 5..5, 1..8]));
    assert_eq!(spans::nothing::parse(" x  y "), Ok(vec![0..0, 2..2, 5..5, 1..5]));
}

#[test]
fn absent_parts_do_not_stretch_a_rule() {
    assert_eq!(["[  v  ]", "[ q v s ]"].map(spans::padded::parse), [Ok(3..4), Ok(2..7)]);
}

#[test]
fn an_inline_rule_or_a_template_sees_its_own_span() {
    assert_eq!(spans::inlined::parse("[ a b , a ]"), Ok(vec![2..5, 8..9]));
    assert_eq!(spans::each::parse("[ a b b , a ]"), Ok(vec![2..7, 10..11]));
}

#[test]
fn a_mid_rule_action_sees_what_is_before_it() {
    assert_eq!(spans::middle::parse(" a b b c"), Ok(vec![1..2, 3..6, 1..6, 6..6]));
    assert_eq!(spans::middle::parse(" b c"), Ok(vec![0..0, 1..2, 1..2, 2..2]));
}
