//! What is kept after a mistake.

use lr_core::spec::TokenPattern;

use crate::outline::{parse, rules, spelling};

#[test]
fn the_rest_of_the_grammar_survives() {
    const BLANK: &str = "{::core::unreachable!()}";
    for (body, errors, kept, is_partial, lost) in [
        (
            "pub s: u8 = A {1} | a: | B?* {2} | C {3}; t = D;",
            2,
            "pub s: u8 = A {1} | C {3}; t = D;",
            true,
            "",
        ),
        ("pub s: u8 = ?; t = s;", 1, "pub s: u8 = ; t = s;", true, ""),
        (
            "s: u8 = a:A {a} t: u8 = B %left A u = C;",
            3,
            "s: u8 = A {a}; t: u8 = B; u = C;",
            false,
            "",
        ),
        ("s = A {$2} | B {$1};", 1, "s = A BLANK | B {__value1};", false, ""),
        ("s = a:A a:B {a} | a:A {a};", 1, "s = A B BLANK | A {a};", false, ""),
        ("s = A => {1} | B => f(|| 2) | C => {3};", 3, "s = A {1} | C {3};", true, ""),
        ("pub s: Vec< = A; t: a b | c; u = t;", 2, "pub s = ; u = t;", true, "s t"),
        ("%token A B C; %token D \"d\": & = \"x\"; s = A;", 2, "s = A;", true, "B C A D 'd'"),
        ("s = A {p}; %param p: ;", 1, "s = A BLANK;", true, ""),
        ("pub l<X> = X; pub Error = A;", 2, "l<X> = X; Error = A;", true, ""),
        ("%union { int i; } %type <i> s %% s = A;", 3, "s = A;", false, ""),
    ] {
        let parsed = parse(&format!("mod g; {body}"));
        assert_eq!(parsed.diagnostics.len(), errors, "{body}: {:?}", parsed.diagnostics);
        assert_eq!(rules(&parsed), kept.replace("BLANK", BLANK));
        assert_eq!(parsed.spec.is_partial, is_partial, "{body}");
        let names: Vec<_> = parsed.spec.lost_names.iter().map(spelling).collect();
        assert_eq!(names.join(" "), lost);
    }
}

#[test]
fn a_half_typed_line_leaves_the_next_rule_whole() {
    let of_rules = ["t", "t:", "t: Vec<", "t: Vec<u8>", "t: &", "%token X =", "%token X: u8 ="];
    let of_any = [&of_rules[..], &["t<", "%tok", "%token X", "%token X:"]].concat();
    for (lines, rule) in [(&of_rules[..], "s: u8 = A {1};"), (&of_any, "pub s: u8 = A {1};")] {
        for line in lines {
            let parsed = parse(&format!("mod g; {line}\n{rule}"));
            assert_eq!(rules(&parsed), rule, "{line}");
            assert_eq!(parsed.diagnostics.len(), 1, "{line}: {:?}", parsed.diagnostics);
        }
    }
}

#[test]
fn a_broken_token_keeps_its_name_and_type() {
    let parsed = parse("mod g; %token A: u8 = 3 => 1; %tokne B = \"b\";");
    let tokens = &parsed.spec.tokens;
    assert!(tokens[0].ty.is_some() && matches!(tokens[0].pattern, TokenPattern::Unknown));
    assert!(matches!(tokens[1].pattern, TokenPattern::Text(_)));
}

#[test]
fn the_header_is_kept_whenever_it_has_a_name() {
    for (source, has_header) in
        [("", false), ("s = A;", false), ("s = A; mod g;", true), ("mod g<;", true)]
    {
        let parsed = parse(source);
        assert_eq!(
            (parsed.diagnostics.len(), parsed.header.is_some()),
            (1, has_header),
            "{source}"
        );
    }
}

#[test]
fn later_passes_add_no_message() {
    const GRAMMAR: &str = r#"mod g; %skip " " %push m; %mode m; %skip "!" %in m %pop; %fragment D = r"[0-9]";
        %token N: u8 = r"(?&D)" => 1; %left "+" P; %glr;
        pub s: u8 = s "+" s { 1 } | l<t> { 2 } | "-" s %prec P; t: u8 = N; l<X>: Vec<X> = "[" X* "]";"#;
    for (good, broken) in [
        ("", ""),
        ("%mode m;", "%mode m 3;"),
        ("r\"[0-9]\"", "3"),
        ("D = r", "D r"),
        ("N: u8 =", "N: u8< ="),
        ("=> 1", "=>"),
        ("=> 1", "=> $1"),
        ("= r\"(?&D)\"", "= Tok::N"),
        ("%token", "%tokn"),
        ("%left \"+\" P", "%left \"+\" 3 P"),
        ("%left \"+\" P", "%left 3 \"+\" P"),
        ("%left", "%frobnicate"),
        ("pub s: u8 =", "pub s: u8< ="),
        ("pub s: u8 =", "pub s:"),
        ("t: u8 = N", "t: u8 = N?*"),
        ("t: u8 = N", "t: N"),
        ("t: u8 = N;", "t: u8 = N"),
        ("l<X>:", "l<X:"),
        ("l<X>:", "pub l<X>:"),
        ("X* ", "X*? "),
    ] {
        assert!(GRAMMAR.contains(good), "{good}");
        let parsed = parse(&GRAMMAR.replacen(good, broken, 1));
        assert_eq!(parsed.diagnostics.len(), usize::from(good != broken), "{broken}");
        assert_eq!(lr_core::pipeline::compile(&parsed.spec).diagnostics, [], "{broken}");
    }
}
