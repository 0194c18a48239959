//! Sixteen optional parts, which written out would be 65,536 alternatives.

use std::ops::Range;

use lr_macros::grammar;

const KEYS: &str = "abcdefghijklmnop";

grammar! {
    mod clauses;
    %error usize;
    %param log: &mut Vec<usize>;
    %skip " ";
    %token N: usize = r"[0-9]+" => $text.parse().unwrap();

    pub plain: ([Option<usize>; 16], [Range<usize>; 3])
        = "<" a:("a" N)? b:("b" N)? c:("c" N)? d:("d" N)? e:("e" N)? f:("f" N)?
          g:("g" N)? h:("h" N)? i:("i" N)? j:("j" N)? k:("k" N)? l:("l" N)?
          m:("m" N)? n:("n" N)? o:("o" N)? p:("p" N)?
            { ([a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p], [$span(h), $span(p), $span]) };

    pub enclosed: [Option<usize>; 16]
        = "<" a:part<"a">? b:part<"b">? c:part<"c">? d:part<"d">? e:part<"e">? f:part<"f">?
          g:part<"g">? h:part<"h">? i:part<"i">? j:part<"j">? k:part<"k">? l:part<"l">?
          m:part<"m">? n:part<"n">? o:part<"o">? p:part<"p">? ">"
            { [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] };

    #[inline]
    part<K>: usize = K n:N { log.push(n); if n == 99 { return Err($span.start) } n };
}

/// Seeded choices of parts, with none and all among them. Each part's value is its index.
fn cases() -> impl Iterator<Item = ([Option<usize>; 16], String)> {
    let mut rng = fastrand::Rng::with_seed(16);
    let masks = [0, u16::MAX].into_iter().chain((0..300).map(move |_| rng.u16(..)));
    masks.map(|mask| {
        let values = std::array::from_fn(|index| (mask >> index & 1 == 1).then_some(index));
        let parts = values.iter().flatten().map(|&at| format!(" {}{at:02}", &KEYS[at..=at]));
        (values, format!("<{}", parts.collect::<String>()))
    })
}

#[test]
fn each_part_has_its_value_and_its_span() {
    for (values, text) in cases() {
        let span = |index: usize| {
            let before = "<".len() + " a00".len() * values[..index].iter().flatten().count();
            if values[index].is_some() { before + 1..before + 4 } else { before..before }
        };
        let spans = [span(7), span(15), 0..text.len()];
        assert_eq!(
            clauses::plain::parse(&format!("{text}  "), &mut Vec::new()),
            Ok((values, spans))
        );
    }
}

#[test]
fn the_actions_of_the_parts_run_in_order_and_may_fail() {
    for (values, text) in cases() {
        let mut log = Vec::new();
        assert_eq!(clauses::enclosed::parse(&(text + ">"), &mut log), Ok(values));
        assert_eq!(log, Vec::from_iter(values.into_iter().flatten()));
    }
    let error = clauses::enclosed::parse("< a1 k99 p2 >", &mut Vec::new()).unwrap_err();
    assert_eq!((error.span(), error.into_user()), (5..8, Some(5)));
}

#[test]
fn only_later_parts_are_expected() {
    let error = clauses::enclosed::parse("< n1 c2 >", &mut Vec::new()).unwrap_err();
    assert_eq!((error.span(), error.expected().collect()), (5..6, vec!["o", "p", ">"]));
}
