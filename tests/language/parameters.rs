//! `%param` in all its forms.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::Write;

use lr_macros::grammar;

#[derive(Clone, Copy)]
struct Options<'a> {
    unit: &'a str,
}

struct Scope<'a>(Vec<&'a str>);

#[test]
fn every_action_and_conversion_sees_every_parameter_with_its_type() {
    grammar! {
        mod all;
        %param radix: u32;
        %param names: &HashMap<&str, u32>;
        %param out: &mut dyn Write;
        %param options: Options<'_>;
        %param double: fn(&u32) -> u32;
        %param visit: &mut dyn FnMut(&str) -> &str;
        %param counter: Option<&Cell<u32>>;

        %token NUM: u32 = r"[0-9]+" => u32::from_str_radix($text, radix).unwrap();
        %token NAME: u32 = r"[a-z]+" => names[visit($text)];

        pub sum: u32 = s:terms { write!(out, "{s}{}", options.unit).unwrap(); double(&s) };
        terms: u32 = term | a:terms "+" b:term { counter.unwrap().set(a); a + b };
        term: u32 = NUM | NAME;
    }
    let (names, mut out, counter) = (HashMap::from([("x", 4)]), String::new(), Cell::new(0));
    let options = Options { unit: &String::from("cm") };
    let sum = all::sum::parse(
        "11+xy",
        2,
        &names,
        &mut out,
        options,
        |n| n * 2,
        &mut |name| &name[..1],
        Some(&counter),
    );
    assert_eq!((sum.unwrap(), out.as_str(), counter.get()), (14, "7cm", 3));
}

#[test]
fn a_mutable_reference_is_reborrowed_and_may_keep_the_input() {
    grammar! {
        mod collect;
        %param scope: &mut Scope<'input>;
        %token WORD = r"[a-z]+";
        pub words = word | words "," word;
        word = w:WORD { scope.0.push(w) };
    }
    let text = String::from("a,bc");
    let scope = &mut Scope(Vec::new());
    collect::words::parse(&text, scope).unwrap();
    collect::words::parse("d", scope).unwrap();
    assert_eq!(scope.0, ["a", "bc", "d"]);
}

#[test]
fn a_value_may_borrow_from_a_parameter() {
    grammar! {
        mod lookup<'a>;
        %param words: &'a [String];
        %token INDEX: &'a str = r"[0-9]" => &words[$text.parse::<usize>().unwrap()];
        pub word: &'a str = INDEX;
    }
    let words = ["zero".to_owned(), "one".to_owned()];
    let word = lookup::word::parse(&String::from("1"), &words).unwrap();
    assert_eq!(word, "one");
}

type Log<'a> = &'a mut Vec<u8>;

#[test]
fn parameters_may_have_the_names_of_generated_ones() {
    grammar! {
        mod clash;
        %param input: u8;
        %param on_error: u8;
        %param chunk: u8;
        %param r#type: &mut Log<'_>;
        pub s: u8 = t:t { r#type.push(on_error + chunk); t };
        t: u8 = "x" { input * 2 };
    }
    let mut log = Vec::new();
    assert_eq!(clash::s::parse("x", 4, 1, 2, &mut &mut log).unwrap(), 8);
    assert_eq!(clash::s::recover_with("x", 5, 3, 4, &mut &mut log, drop), Some(10));
    assert_eq!(log, [3, 7]);
}
