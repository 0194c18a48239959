//! Every message of lowering, in full. `messages.txt` holds grammars, each on a line that begins
//! with `>`, and under each what it must say. `LR_BLESS=1` rewrites the answers.

use lr_core::lower::lower;
use lr_core::spec::Dialect;

use crate::{read, report};

#[test]
fn each_mistake_has_its_message() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/lower/messages.txt");
    let expected = std::fs::read_to_string(path).unwrap();
    let cases = expected.lines().filter_map(|line| line.strip_prefix("> "));
    let answer = |text| {
        format!("> {text}\n{}", String::from_iter(report(text).into_iter().map(|it| it + "\n")))
    };
    let found = Vec::from_iter(cases.map(answer));
    if std::env::var_os("LR_BLESS").is_some() {
        return std::fs::write(path, found.join("\n")).unwrap();
    }
    for (found, expected) in found.iter().zip(expected.split("\n\n")) {
        assert_eq!(found.trim_end(), expected.trim_end());
    }
}

#[test]
fn a_yacc_file_is_only_warned_of_what_bison_lets_pass() {
    let mut spec = read(r#"pub s = "a" %dprec 1 | "b" %prec UNKNOWN | "c" %prec "a";"#).spec;
    spec.dialect = Dialect::Yacc;
    let found =
        Vec::from_iter(lower(&spec).diagnostics.into_iter().map(|it| (it.is_error(), it.message)));
    let expected = [
        "`%dprec` does nothing without `%glr-parser`",
        "`UNKNOWN` has no precedence for `%prec` to take",
    ];
    assert_eq!(found, expected.map(|message| (false, message.to_owned())));
}

#[test]
fn a_syntax_error_causes_no_second_message() {
    for text in [
        r#"mod g; pub s: u8 = t; t: u8 = "a" @ { 1 }; u = "b";"#,
        r#"mod g; pub s: u8 = N; %token N: u8 = ;"#,
        r#"mod g; pub s: u8 = t; pub t: = "a" { 1 };"#,
    ] {
        let parsed = lr_syntax::parse(text.parse().unwrap());
        assert_eq!(parsed.diagnostics.len(), 1, "{text}");
        assert_eq!(lower(&parsed.spec).diagnostics, [], "{text}");
    }
}
