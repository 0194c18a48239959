//! Actions in the middle of an alternative.

use lr_macros::grammar;

grammar! {
    mod scopes;
    %error String;
    %param names: &mut Vec<String>;
    %skip " ";
    %token W: String = r"[A-Z]+" => $text.to_owned();

    pub term: usize
        = "fn" new:W ** "," outer:<usize>{ names.extend_from_slice(new); names.len() - new.len() }
          "." body:term { names.truncate(outer); body }
        | name:W { names.iter().position(|it| *it == name).ok_or(name)? }
        | "(" a:term b:term? ")" { a * 10 + b.unwrap_or(0) }
        ;

    pub lent: String
        = a:W? "," (b, c):(W ("=" W)?) seen:<String>{ format!("{a:?} {b} {c:?}") }
          ":" d:W* again:<usize>{ seen.len() + $1.iter().count() + d.len() } "!"?
            { format!("{seen} | {a:?} {b} {c:?} {d:?} {again}") };

    pub shared: Option<String> = W { names.push($1.clone()) } "," ("=" W)? { $4 };

    pub failing = "!"? w:W { if w == "NO" { Err(w.clone())? } } ";";

    pub leading: Vec<usize> = depth<W>+;
    depth<X>: usize = <usize>{ names.len() } x:X { names.push(x.clone()) } ";" { $1 };

    pub in_inline: (String, String) = (checked "," checked);
    #[inline]
    checked: String = w:W { names.push(w.to_lowercase()) } "!"? { w };
}

#[test]
fn it_runs_before_the_symbols_after_it() {
    let mut names = Vec::new();
    assert_eq!(scopes::term::parse("fn A, B. (fn C. C fn. B)", &mut names), Ok(21));
    assert!(names.is_empty());
    let error = scopes::term::parse("(fn A. A A)", &mut names).unwrap_err();
    assert_eq!((error.span(), error.user().unwrap().as_str()), (9..10, "A"));
}

#[test]
fn it_borrows_earlier_values_and_gives_them_back() {
    let read = |text| scopes::lent::parse(text, &mut Vec::new()).unwrap().replace('"', "");
    assert_eq!(read("A, B = C : D E !"), "Some(A) B Some(C) | Some(A) B Some(C) [D, E] 24");
    assert_eq!(read(", B :"), "None B None | None B None [] 11");
}

#[test]
fn forms_that_agree_before_it_share_it() {
    let mut names = Vec::new();
    assert_eq!(scopes::shared::parse("A,", &mut names), Ok(None));
    assert_eq!(scopes::shared::parse("B, = C", &mut names), Ok(Some("C".to_owned())));
    assert_eq!(names, ["A", "B"]);
}

#[test]
fn its_error_ends_the_parse_before_the_next_token() {
    assert_eq!(scopes::failing::parse("! YES;", &mut Vec::new()), Ok(()));
    let error = scopes::failing::parse("! NO ?", &mut Vec::new()).unwrap_err();
    assert_eq!((error.span(), error.user().unwrap().as_str()), (0..4, "NO"));
}

#[test]
fn it_may_stand_first_in_a_template_or_in_an_inline_rule() {
    assert_eq!(scopes::leading::parse("A; B; C;", &mut Vec::new()), Ok(vec![0, 1, 2]));
    let mut names = Vec::new();
    assert_eq!(scopes::in_inline::parse("A!, B", &mut names), Ok(("A".into(), "B".into())));
    assert_eq!(names, ["a", "b"]);
}
