//! The value of each form, alone and nested.

use std::cell::Cell;

use lr_macros::grammar;

grammar! {
    mod forms;
    %skip " ";
    %token N: u8 = r"[0-9]" => $text.as_bytes()[0] - b'0';
    %token W = r"[A-Z]+";

    pub option: Option<u8> = N?;
    pub star: Vec<u8> = N*;
    pub plus: Vec<u8> = N+;
    pub any_separated: Vec<u8> = N ** ",";
    pub some_separated: Vec<u8> = N ++ ",";
    pub separator_with_a_value: Vec<(u8, u8)> = (N N) ++ (W | ":" ":");

    pub one_value: u8 = ("(" N ")");
    pub tuple: (u8, &'input str, u8) = (N "=" W N);
    pub choice: u8 = (N | "-" N | "(" (N | "+" N) ")");
    pub unused_choice: u8 = (W | N N | "!") ":" n:N { n };
    pub no_values: u8 = "+"? ("-" | "!")* N ";"+;
    pub bound_units: (Option<()>, Vec<()>, ()) = a:"+"? b:"-"* c:("!" "!") { (a, b, c) };

    pub nested: Vec<(&'input str, Option<Vec<Vec<u8>>>)> = (W ("(" (N+) ** "," ")")?) ** ";";
    pub option_of_option: Option<Option<u8>> = ("!" N?)?;
    pub option_of_list: Option<Vec<u8>> = (N+)?;
    pub list_of_options: Vec<Option<u8>> = (N?) ++ ",";

    pub patterns: Vec<u8> = (a, (b, _)):(N ("," N W)) mut rest:N* _:W? { rest.extend([a, b]); rest };
    pub positions: String = (N W) "," N? N ++ "," { format!("{} {} {:?} {:?}", $1.1, $1.0, $3, $4) };
}

#[test]
fn options_and_repetitions() {
    assert_eq!(["", "1"].map(forms::option::parse), [Ok(None), Ok(Some(1))]);
    assert_eq!(["", "1 2 3"].map(forms::star::parse), [Ok(vec![]), Ok(vec![1, 2, 3])]);
    assert_eq!(["1", "1 2 3"].map(forms::plus::parse), [Ok(vec![1]), Ok(vec![1, 2, 3])]);
    assert_eq!(["", "1,2"].map(forms::any_separated::parse), [Ok(vec![]), Ok(vec![1, 2])]);
    assert_eq!(["1", "1,2"].map(forms::some_separated::parse), [Ok(vec![1]), Ok(vec![1, 2])]);
    assert_eq!(
        forms::separator_with_a_value::parse("12 A 34::56"),
        Ok(vec![(1, 2), (3, 4), (5, 6)])
    );
}

#[test]
fn errors_name_tokens_and_no_helper() {
    let fault = |error: forms::Error| (error.span(), error.expected().collect::<Vec<_>>());
    assert_eq!(forms::option::parse("1 2").map_err(fault), Err((2..3, vec!["end of input"])));
    assert_eq!(forms::plus::parse("").map_err(fault), Err((0..0, vec!["N"])));
    assert_eq!(forms::any_separated::parse("1,").map_err(fault), Err((2..2, vec!["N"])));
    assert_eq!(
        forms::any_separated::parse(",1").map_err(fault),
        Err((0..1, vec!["N", "end of input"]))
    );
}

#[test]
fn a_repetition_takes_no_depth() {
    assert_eq!(forms::star::parse(&"1".repeat(30_000)).unwrap().len(), 30_000);
}

#[test]
fn groups_and_choices() {
    assert_eq!(forms::one_value::parse("(1)"), Ok(1));
    assert_eq!(forms::tuple::parse("1 = A 2"), Ok((1, "A", 2)));
    assert_eq!(["1", "-2", "(3)", "(+4)"].map(forms::choice::parse), [1, 2, 3, 4].map(Ok));
    assert_eq!(["A:1", "55:2", "!:3"].map(forms::unused_choice::parse), [1, 2, 3].map(Ok));
}

#[test]
fn symbols_with_no_value_give_one_only_when_bound() {
    assert_eq!(["1;", "+-!-2;;"].map(forms::no_values::parse), [Ok(1), Ok(2)]);
    assert_eq!(forms::bound_units::parse("+--!!"), Ok((Some(()), vec![(), ()], ())));
    assert_eq!(forms::bound_units::parse("!!"), Ok((None, vec![], ())));
}

#[test]
fn forms_nest() {
    assert_eq!(
        forms::nested::parse("A; B(); C(1 2, 3)"),
        Ok(vec![("A", None), ("B", Some(vec![])), ("C", Some(vec![vec![1, 2], vec![3]]))])
    );
    let options = [None, Some(None), Some(Some(1))];
    assert_eq!(["", "!", "!1"].map(forms::option_of_option::parse), options.map(Ok));
    assert_eq!(["", "12"].map(forms::option_of_list::parse), [Ok(None), Ok(Some(vec![1, 2]))]);
    assert_eq!(forms::list_of_options::parse(",1,"), Ok(vec![None, Some(1), None]));
}

#[test]
fn bindings_are_patterns_and_a_group_is_one_position() {
    assert_eq!(forms::patterns::parse("1, 2 A 3 4 B"), Ok(vec![3, 4, 1, 2]));
    assert_eq!(forms::positions::parse("1 A, 2 3, 4").unwrap(), "A 1 Some(2) [3, 4]");
    assert_eq!(forms::positions::parse("1 A, 3").unwrap(), "A 1 None [3]");
}

/// Counts itself in and out.
struct Live<'c>(&'c Cell<usize>);

impl Drop for Live<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

grammar! {
    mod counted<'c>;
    %param live: &'c Cell<usize>;
    %token X: Live<'c> = "x" => { live.set(live.get() + 1); Live(live) };

    pub ignored: usize = (X "," X)* "." { live.get() };
    pub kept: usize = _all:("(" X ++ (X ",") ")")* "." { live.get() };
}

#[test]
fn a_list_is_collected_only_if_it_is_used_and_nothing_leaks() {
    let live = Cell::new(0);
    assert_eq!(counted::ignored::parse("x,xx,xx,x.", &live), Ok(0));
    let text = "(xx,x)(x).";
    assert_eq!(counted::kept::parse(text, &live), Ok(3));
    for end in 0..text.len() {
        assert!(counted::kept::parse(&text[..end], &live).is_err());
        assert_eq!(live.get(), 0);
    }
}

macro_rules! separated {
    ($name:ident, $item:ident, $separator:literal) => {
        grammar! {
            mod $name;
            %token WORD = r"[a-z]+";
            pub lists: (Vec<&'input str>, Vec<&'input str>)
                = any:$item ** $separator "/" some:WORD ++ ($separator "!"?) { (any, some) };
        }
    };
}

separated!(dashed, WORD, "-");

#[test]
fn separators_work_inside_macro_rules() {
    assert_eq!(dashed::lists::parse("a-b/c-!d"), Ok((vec!["a", "b"], vec!["c", "d"])));
    assert_eq!(dashed::lists::parse("/c"), Ok((vec![], vec!["c"])));
}

/// Sugar's values are the standard library's, whatever the user has under those names.
#[allow(dead_code)]
mod shadowed {
    struct Vec;
    struct Option;
    struct Some;
    struct None;
    mod core {}
    mod alloc {}

    lr_macros::grammar! {
        pub mod names;
        %token W = r"[a-z]";
        pub all: String = list:W* "+" r#type:W? "+"stack:(W W) { format!("{list:?} {:?} {stack:?}", r#type) };
    }
}

#[test]
fn the_users_names_do_not_reach_into_sugar() {
    assert_eq!(shadowed::names::all::parse("a+b+cd").unwrap(), r#"["a"] Some("b") ("c", "d")"#);
}

grammar! {
    mod recovering;
    %token W = r"[a-z]";

    pub items: Vec<Option<&'input str>> = item<W> ++ ",";
    item<X>: Option<X> = X? | "(" (error | "!") ")" { None };
    pub faults: Vec<usize> = fault+;
    #[inline]
    fault: usize = "["? e:error ";" { e.span().start };
}

#[test]
fn error_rules_work_inside_sugar() {
    let recovered = recovering::items::recover("a,(bb),c");
    assert_eq!(recovered.value, Some(vec![Some("a"), None, Some("c")]));
    assert_eq!(recovered.errors.iter().map(|error| error.span().start).collect::<Vec<_>>(), [3]);
    assert_eq!(recovering::faults::recover("[ab;").value, Some(vec![1]));
}
