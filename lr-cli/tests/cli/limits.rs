//! Each limit on a grammar in `docs/limits.md`, under a cap on memory and time. `lr check` runs the
//! passes of the macro. `tests/limits` of the workspace has the limits of generated parsers.

#![cfg(target_os = "linux")]

use crate::support::{Run, scratch};

fn check(name: &str, text: &str) -> Run {
    let mut command = lr_testkit::capped(env!("CARGO_BIN_EXE_lr"));
    Run::of(command.env_remove("CLICOLOR_FORCE").arg("check").arg(scratch(name, text)))
}

#[track_caller]
fn refuses(grammar: &str, message: &str) {
    check("g.rs", &format!("grammar! {{\nmod g;\n{grammar}\n}}")).fails(1, message);
}

#[track_caller]
fn refuses_regex(regex: &str, message: &str) {
    refuses(&format!(r#"%token T = r"{regex}"; pub s = T;"#), message);
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn nest(open: &str, inner: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inner + &close.repeat(depth)
}

#[test]
fn files() {
    check("g.y", &" ".repeat((16 << 20) + 1)).fails(1, "larger than the limit of 16 MiB");
    check("g.rs", &nest("(", "", ")", 100_000)).fails(1, "deeper than the limit of 500");
}

#[test]
fn alternatives() {
    for (part, message) in [
        ("'a'\n", "more symbols than the limit of 10000"),
        ("'a' {}\n", "more mid-rule actions than the limit of 100"),
    ] {
        let parts = part.repeat(20_000);
        check("g.y", &format!("%%\ns: {parts};")).fails(1, message);
        refuses(&format!("pub s = {parts};"), message);
    }
}

#[test]
fn nesting() {
    refuses(&format!("pub s = {};", nest("(", "'a'", ")", 400)), "may nest 32 deep");
    refuses(&format!("pub s = {};", nest("t<", "'a'", ">", 10_000)), "may nest 32 deep");
    refuses(&format!("pub s: {} = 'a';", nest("Vec<", "u8", ">", 10_000)), "may nest 32 deep");
}

#[test]
fn numbers() {
    refuses("%stack 1048577; pub s = 'a';", "1048576");
    refuses("%max_token 1073741825; pub s = 'a';", "1073741824");
    refuses("%max_depth 4294967296; pub s = 'a';", "4294967295");
    refuses("%glr; %max_nodes 4294967296; pub s = 'a';", "4294967295");
}

#[test]
fn inline_rules_and_options() {
    let options = each(60, |n| format!(r#""k{n}"?"#));
    refuses(&format!("%glr; pub s = {options} %merge f;"), "more than 4096 forms");
    let doubling = each(60, |n| format!("#[inline] r{n} = r{0} r{0};", n + 1));
    refuses(&format!("pub s = r0; {doubling} r60 = 'x';"), "10000 symbols");
    let chain = each(1000, |n| format!("#[inline] r{n} = r{};", n + 1));
    refuses(&format!("pub s = r0; {chain} r1000 = 'x';"), "64 deep");
}

#[test]
#[ignore = "slow"]
fn all_that_is_written_out() {
    let choice = each(1000, |n| format!(r#"| "k{n}" "a" "b" "c" "d" "e" "f" "g" "h""#));
    let uses = each(2000, |n| format!(r#"| "u{n}" wide"#));
    refuses(&format!("pub s = {uses}; #[inline] wide = {choice};"), "500000");
}

#[test]
fn templates() {
    let with = |step: &str| {
        let rule = |n| format!("t{n}<X> = {};", step.replace('@', &format!("t{}", n + 1)));
        format!("pub s = t0<'x'>; {} t100<X> = X;", each(100, rule))
    };
    refuses(&with("@<(X X)>"), "arguments may hold 2000 symbols");
    refuses(&with("@<X+>"), "arguments may nest 64 deep");
    refuses(&with("@<(X 'a')> | @<(X 'b')>"), "5000 instances");
    refuses(&with(&format!("@<(X 'a')> | @<(X 'b')> {}", "'c' ".repeat(100))), "may hold 200000");
}

#[test]
#[ignore = "slow"]
fn states() {
    // Each rule is still open after any letter but its own, so there is a state for each subset.
    let rule = |own| {
        let others = (0..24).filter(|&other| other != own).map(|it| format!(r#"| "a{it}" r{own}"#));
        format!(r#"r{own} = "b{own}" {};"#, String::from_iter(others))
    };
    let grammar = format!("pub s = {}; {}", each(24, |own| format!("| r{own}")), each(24, rule));
    refuses(&grammar, "more than 100000 states");
}

#[test]
#[ignore = "slow"]
fn large_states() {
    // Each of 20,000 states can shift each of 5,000 words: 100 million transitions.
    let words = each(5_000, |n| format!("| w{n}"));
    let tokens = each(5_000, |n| format!("%token w{n}"));
    let long = "word ".repeat(10_000);
    let grammar = format!("{tokens}%%\ns: 'a' {} | 'b' {0};\nword: 'w' {words};", &long[5..]);
    check("g.y", &grammar).fails(1, "more than 20000000 entries");
}

#[test]
#[ignore = "slow"]
fn conflicts() {
    let tokens = each(2_000, |n| format!("%token t{n}"));
    let operators = format!("e: 'n' {};", each(2_000, |n| format!("| e t{n} e")));
    // Fewer than a million reductions, but hundreds of them want each token.
    let empty_rules = format!(
        "s: x t; x: 'x' {}; t: 't' {};\n{}",
        each(900, |n| format!("| e{n}")),
        each(900, |n| format!("| t{n}")),
        each(900, |n| format!("e{n}: %empty;"))
    );
    for rules in [operators, empty_rules] {
        check("g.y", &format!("{tokens}%%\n{rules}")).fails(1, "more than 1000000 conflicts");
    }
}

#[test]
fn patterns() {
    refuses_regex("((a{1000}){1000}){1000}", "200000 parts");
    refuses_regex(&"a".repeat(100_001), "longer than 100000 bytes");
    refuses_regex(&nest("(", "a", ")", 10_000), "(250)");
    let fragments = each(1000, |n| format!(r#"%fragment F{n} = r"(?&F{})";"#, n + 1));
    refuses(&format!("{fragments} %fragment F1000 = r\"a\"; pub s = 'a';"), "more than 50 deep");
    refuses(&format!("%mode {}; pub s = 'a';", each(1000, |n| format!("m{n}"))), "256 modes");
}

#[test]
#[ignore = "slow"]
fn the_lexers_automaton() {
    refuses_regex("(a|b)*a(a|b){30}", "30000 states");
    refuses_regex("(x?){20000}y", "20000000 steps");
}

#[test]
fn diagnostics() {
    let count = |run: Run| run.err.lines().filter(|line| line.starts_with("error")).count();
    let broken = check("g.y", &format!("%%\n{}", "s: 'a' = ;\n".repeat(10_000)));
    assert!((20..=21).contains(&count(broken)));
    let unknown = each(1000, |n| format!("u{n}"));
    let unknown = check("g.rs", &format!("grammar! {{ mod g; pub s = {unknown}; }}"));
    assert!((200..=201).contains(&count(unknown)));
}
