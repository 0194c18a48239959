//! The places where the fast loop stops and goes on: it must lose nothing that the small one keeps.

use lr_runtime::ErrorKind::{UnexpectedEnd, UnexpectedToken};

/// Gives its letters, and panics if it is asked after its end. `PADDING` makes it too large to move.
struct Letters<const PADDING: usize> {
    rest: Option<std::str::Chars<'static>>,
    _padding: [u8; PADDING],
}

impl<const PADDING: usize> Letters<PADDING> {
    fn new(text: &'static str) -> Self {
        Self { rest: Some(text.chars()), _padding: [0; PADDING] }
    }
}

impl<const PADDING: usize> Iterator for Letters<PADDING> {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        let letter = self.rest.as_mut().expect("it is asked after its end").next();
        if letter.is_none() {
            self.rest = None;
        }
        letter
    }
}

crate::in_both_layouts! {
    %input char;
    %token "(" = '('; %token ")" = ')'; %token ";" = ';';
    %token NAME = 'n'; %token END = %end;

    pub twice_ended = NAME END END;
    pub statements: usize = { 0 } | n:statements NAME ";" { n + 1 } | n:statements error ";" { n };

    // Alike actions of two rules, which lead to different states.
    pub pair: u8 = a:left b:right { a * 10 + b };
    left: u8 = "(" { 1 } | ")" { 2 };
    right: u8 = "(" { 3 } | ")" { 4 };
}

macro_rules! each_layout {
    ($($layout:ident: $tests:ident),*) => {$(
        mod $tests {
            use super::{Letters, UnexpectedEnd, UnexpectedToken, $layout as parser};

            #[test]
            fn an_iterator_is_not_asked_after_its_end() {
                assert_eq!(parser::twice_ended::parse(Letters::<0>::new("n")), Ok(()));
                assert_eq!(parser::twice_ended::parse(Letters::<100>::new("n")), Ok(()));
            }

            #[test]
            fn an_iterator_keeps_its_place_and_its_count_across_errors() {
                let text = "n;(;n;n;);n;n;n";
                let (small, large) = (Letters::<0>::new(text), Letters::<100>::new(text));
                for result in [parser::statements::recover(small), parser::statements::recover(large)] {
                    let errors = Vec::from_iter(result.errors.iter().map(|it| (it.kind(), it.span())));
                    let expected = [(UnexpectedToken, 2..3), (UnexpectedToken, 8..9), (UnexpectedEnd, 15..15)];
                    assert_eq!(errors, expected);
                }
            }

            #[test]
            fn a_shared_arm_takes_the_goto_of_its_own_rule() {
                let pairs = ["((", "()", ")(", "))"].map(|it| parser::pair::parse(it.chars()).unwrap());
                assert_eq!(pairs, [13, 14, 23, 24]);
            }
        }
    )*};
}

each_layout!(fast: when_fast, small: when_small);
