//! What the yacc reader makes of each form that real files hold, and of broken ones.

use std::fmt::Write;

use lr_cli::yacc::{self, YaccFile};
use lr_core::Method;
use lr_core::spec::{ItemKind, Spelling, TokenPattern};

fn name(spelling: &Spelling) -> &str {
    let Spelling::Identifier(name) = spelling else { panic!("the reader gives only identifiers") };
    name
}

fn sound(text: impl AsRef<[u8]>) -> YaccFile {
    let file = yacc::read("test", text.as_ref());
    assert_eq!(file.diagnostics, []);
    file
}

/// The rules on one line, with `@` for a mid-rule action and `!` for a final one.
fn rules(file: &YaccFile) -> String {
    let mut out = String::new();
    for rule in &file.spec.rules {
        out += &rule.name.value;
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            out += if index == 0 { ":" } else { " |" };
            for item in &alternative.items {
                let text =
                    if let ItemKind::Symbol(symbol) = &item.kind { name(symbol) } else { "@" };
                write!(out, " {text}").unwrap();
            }
            if let Some(token) = &alternative.prec {
                write!(out, " %prec {}", name(&token.value)).unwrap();
            }
            out += if alternative.action.is_some() { " !" } else { "" };
        }
        out += "; ";
    }
    out.trim_end().to_owned()
}

fn tokens(file: &YaccFile) -> Vec<(&str, Option<&str>)> {
    let tokens = file.spec.tokens.iter();
    tokens
        .map(|token| (name(&token.name.value), token.display.as_ref().map(|d| &*d.value)))
        .collect()
}

/// Each diagnostic as `line: message`.
fn messages(text: impl AsRef<[u8]>) -> Vec<String> {
    let file = yacc::read("test", text.as_ref());
    let line = |loc| file.source.start_of(loc).line;
    file.diagnostics.iter().map(|found| format!("{}: {}", line(found.loc), found.message)).collect()
}

#[test]
fn rules_take_every_old_and_new_form() {
    for (text, expected) in [
        ("a: b | ; b: 'x'", "a: b |; b: 'x';"),
        ("a: b b: 'x' a: %empty", "a: b; b: 'x'; a:;"),
        ("a: 'x' ; | 'y' ;; | 'z';;", "a: 'x' | 'y' | 'z';"),
        ("a[out]: b[l] {}[m] b [ r ] b[x] /* c */ : error", "a: b @ b; b: error;"),
        ("a: {} {} <int>{} 'x' {} {}", "a: @ @ @ 'x' @ !;"),
        ("a: 'x' {} %prec 'y' | %prec 'y' 'x' = {}", "a: 'x' %prec 'y' ! | 'x' %prec 'y' !;"),
        ("a: %?{ ok } 'x'", "a: @ 'x';"),
        ("a: T; %token T; %left T; b.c-d: T %type <x> a e: T", "a: T; b.c-d: T; e: T;"),
        (r"a: '\x41' '\101' 'A' '\n' '\012' '\'' '\a'", r"a: 'A' 'A' 'A' '\n' '\n' '\'' '\007';"),
        ("a: YYerror YYEOF\n%%\nanything ' { \" /*", "a: error YYEOF;"),
    ] {
        assert_eq!(rules(&sound(format!("%%\n{text}"))), expected, "{text}");
    }
}

#[test]
fn code_may_hold_anything() {
    for code in [
        r#"{ "}" '}' '\'' "\"}" '"' }"#,
        "{ /* don't } */ // \" }\n }",
        "{ // goes on \\\n } \n }",
        "{ $<tag>$ = $<a<b>>0 + $-1 + @$ + 1'000; \n }",
        "{ <% %> a <<% b; {{}} é }",
    ] {
        let file =
            sound(format!("%{{ \"%}}\" }} /* %}} */ %}}\n%union u {code}\n%%\na: {code} 'x'"));
        assert_eq!(rules(&file), "a: @ 'x';");
        assert_eq!(*file.remarks.code, [code]);
    }
}

#[test]
fn aliases_and_literals_get_one_name_each() {
    let file = sound(
        r#"%left "==" MARK
           %token <std::vector<a->b>> EQ 300 "==", NUM _("number"); %token END 0x0 "end" '-' "minus"
           %%
           a: "==" EQ "number" '+' "+" "end" YYEOF "minus" %prec "==""#,
    );
    assert_eq!(rules(&file), r#"a: EQ EQ NUM '+' "+" END END '-' %prec EQ;"#);
    assert_eq!(
        tokens(&file),
        [
            ("MARK", None),
            ("EQ", Some("==")),
            ("NUM", Some("number")),
            ("END", Some("end")),
            ("'-'", Some("minus")),
            ("'+'", Some("+")),
            ("\"+\"", Some("+")),
        ]
    );
    assert!(matches!(file.spec.tokens[3].pattern, TokenPattern::End));
    assert_eq!(name(&file.spec.precedence[0].symbols[0].value), "EQ");
    assert_eq!(file.remarks.tags["NUM"], "std::vector<a->b>");
}

#[test]
fn settings_are_read_and_the_rest_is_skipped() {
    let file = sound(
        r#"%require "3.2" %name-prefix="p" %pure_parser %define api.pure %define a.b {c}
           %code requires { x } %destructor { free($$); } <*> <> b %parse-param {int a} {int b}
           %define lr.type canonical-lr %expect 2 %expect_rr 3 %glr-parser %start b
           %%
           a: 'x' %dprec 2 %merge <f> | 'y' %merge <f>; b: a"#,
    );
    let options = &file.spec.options;
    assert_eq!(options.method(), Method::Lr1);
    assert_eq!((options.expect.unwrap().value, options.expect_rr.unwrap().value), (2, 3));
    assert!(options.glr.is_some());
    assert_eq!(file.spec.starts[0].value, "b");
    let [first, second] = &file.spec.rules[0].alternatives[..] else { panic!() };
    assert_eq!(first.dprec.unwrap().value, 2);
    assert_eq!(first.merge.unwrap().value, second.merge.unwrap().value);
}

#[test]
fn the_way_a_file_was_saved_makes_no_difference() {
    let text = "%token A // caf\u{E9}\n\x0C%%\na:\tA\n | b 'x'\nb: %oops\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        text.into(),
        format!("\u{FEFF}{}\x1A", text.replace('\n', "\r\n")).into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|latin1| latin1 as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(rules(&yacc::read("test", &bytes)), "a: A | b 'x'; b:;");
        assert_eq!(messages(bytes), ["5: unknown directive `%oops` is ignored"]);
    }
}

#[test]
fn a_broken_file_gets_its_line_and_cause() {
    for (text, expected) in [
        ("", "1: this file has no `%%`"),
        ("%token A\na: A;\nb: A;", "2: this file has no `%%`"),
        ("\n%%\n%%", "2: there is no rule after this `%%`"),
        ("%{\nint a;", "1: this `%{` is never closed by `%}`"),
        ("%%\na: 'x' {\n{ }", "2: this `{` is never closed by `}`"),
        ("%%\na: 'x' }", "2: this `}` closes nothing"),
        ("%%\n/* a", "2: this comment is never closed by `*/`"),
        ("%%\na: \"x\n\"", "2: this literal has no closing `\"` on its line"),
        ("%%\na: 'xy'", "2: single quotes hold one character; a string takes `\"`"),
        ("%%\na: '\\q'", "2: this is not an escape of C"),
        ("%%\na: \u{201C}x", "2: unexpected character `\u{201C}` (U+201C)"),
        ("%token <a\n%%", "1: this `<` is never closed by `>`"),
        ("%token\n%%\na:", "2: expected a symbol after `%token`, found `%%`"),
        ("%token A 1 B 1\n%%\na:", "1: two tokens have the number 1"),
        ("%expect 99999999999\n%%", "1: this number is too large"),
        ("%define lr.type lr2\n%%\na:", "1: `lr.type` must be `lalr`, `ielr` or `canonical-lr`"),
        ("a: 'x';\n%%\nb:", "1: a rule cannot stand before `%%`"),
        ("%%\na: 'x';\nb 'y';", "3: expected `:` after `b`, found `'y'`"),
        ("%%\na: 'x' %empty", "2: `%empty` in an alternative that has symbols"),
        ("%%\na: %prec 'x' %prec 'y'", "2: an alternative takes only one `%prec`"),
        ("%%\na: 'x' %prec a", "2: `%prec` takes a token, but `a` is a rule"),
        ("%token a\n%%\na: 'x'", "3: `a` is a token, so it has no rule"),
    ] {
        assert_eq!(messages(text), [expected], "{text}");
    }
    assert_eq!(messages("%%\na: 1;\nb: 'x';\nc: 2;").len(), 2);
}

#[test]
fn deep_nesting_does_not_recurse() {
    let (open, close) = ("{".repeat(100_000), "}".repeat(100_000));
    assert_eq!(rules(&sound(format!("%%\na: {open}{close}"))), "a: !;");
}
