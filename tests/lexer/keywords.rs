//! `%ignore_case` and `%fallback`.

use lr_runtime::ErrorKind;

use super::text;
use crate::{named, owned, parsed};

grammar! {
    mod query;
    %ignore_case;
    %fallback NAME: "desc" "order" "by";
    %skip " ";
    %token NAME "name": String = r"[a-zA-Z]+" => owned($text);

    pub select: String = "select" columns:column ++ "," order:order? {
        columns.join("+") + &order.unwrap_or_default()
    };
    column: String = name:NAME alias:NAME? { alias.unwrap_or(name) };
    order: String = "order" "by" name:NAME down:"desc"? {
        format!("{}{name}", if down.is_some() { '>' } else { '<' })
    };

    pub script: Vec<String> = (statement ";")*;
    statement: String = select | "desc" NAME | error { "?".into() };
}

grammar! {
    mod some;
    %ignore_case "begin" HEX;
    %skip " ";
    %token HEX = r"0x[0-9a-f]+";
    %token NAME = r"[a-zA-Z]+";

    pub any = "begin" | "end" | HEX | NAME;
}

#[test]
fn a_keyword_in_any_case_beats_a_name_and_keeps_its_own() {
    let source = "SeLeCt selects";
    assert_eq!(
        named(query::tokens(text(source)), source),
        [("select", "SeLeCt"), ("name", "selects")]
    );
    let error = parsed!(query::select, "SELECT a ORDER a").unwrap_err();
    assert_eq!(error.expected().collect::<Vec<_>>(), ["by"]);
}

#[test]
fn only_the_listed_tokens_ignore_case() {
    let names = some::tokens(text("BEGIN END end 0XfF")).map(|(kind, _)| kind.name());
    assert_eq!(names.collect::<Vec<_>>(), ["begin", "NAME", "end", "HEX"]);
}

#[test]
fn a_keyword_that_cannot_come_next_is_a_name_with_its_own_text() {
    let select = |source: &str| parsed!(query::select, source).unwrap();
    assert_eq!(select("select Order, BY"), "Order+BY");
    assert_eq!(select("select desc order by desc desc"), "desc>desc");
    // After `a` a default reduction waits, and must not be taken for a keyword that fails later.
    assert_eq!(select("select a desc order by by"), "desc<by");
}

#[test]
fn a_keyword_that_can_come_next_stays_one() {
    let error = parsed!(query::select, "select a order").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn other_keywords_are_reserved_and_errors_name_the_keyword() {
    let error = parsed!(query::select, "select select").unwrap_err();
    assert_eq!(error.expected().collect::<Vec<_>>(), ["name"]);
    let error = parsed!(query::select, "select a b desc").unwrap_err();
    assert!(error.to_string().starts_with("unexpected `desc`"), "{error}");
}

#[test]
fn keywords_fall_back_after_recovery() {
    let recovered = query::script::recover(text("desc desc; select , by; select by;"));
    assert_eq!(recovered.value.unwrap(), ["desc", "?", "by"]);
    assert_eq!(recovered.errors.len(), 1);
}
