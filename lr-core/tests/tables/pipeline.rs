//! The diagnostics of the passes that follow lowering.

use lr_core::automaton::MAX_STATES;
use lr_core::pipeline::compile;
use lr_testkit::spec;

/// Each diagnostic as the word that it points at, its message and its notes.
fn diagnostics(text: &str) -> Vec<String> {
    let render = |diagnostic: lr_core::diagnostic::Diagnostic| {
        let word = text[diagnostic.loc.0 as usize..].split_whitespace().next().unwrap();
        let notes: String =
            diagnostic.notes.iter().map(|note| format!("\n{}", note.text)).collect();
        format!("{:?} at {word}: {}{notes}", diagnostic.severity, diagnostic.message)
    };
    compile(&spec(text)).diagnostics.into_iter().map(render).collect()
}

#[track_caller]
fn assert_only(text: &str, parts: &[&str]) {
    let diagnostics = diagnostics(text);
    let is_as_expected =
        matches!(&*diagnostics, [it] if parts.iter().all(|part| it.contains(part)));
    assert!(is_as_expected, "{diagnostics:#?}");
}

#[test]
fn the_bound_is_there_only_if_it_is_asked_for() {
    assert_eq!(compile(&spec("%stack auto  S: a b")).stack_bound, Some(2));
    assert_eq!(compile(&spec("%stack 9  S: a b")).stack_bound, None);
    assert_eq!(diagnostics("%stack 9  S: a S | b"), [""; 0]);
}

#[test]
fn no_bound_shows_the_rule_that_nests() {
    assert_only(
        "%stack auto  S: x L; L: n | item ',' L",
        &["Error at item: `L` can nest", "`item \",\"`", "left recursion: `X+`", "`%stack N;`"],
    );
    assert_only(
        "%stack auto  V: n | '[' L ']'; L: k ':' V | L ',' k",
        &["can nest without end", "it nests through", "k \":\"", "\"[\"", "`%stack N;`"],
    );
}

#[test]
fn a_table_that_never_halts_is_refused_unless_glr_runs_it() {
    let rules = "R: Pad R '!' | 'v'; Pad: %empty %prec 'v'";
    assert_only(&format!("%left 'v'  {rules}"), &["Error", "an empty `Pad` for ever"]);
    assert_eq!(diagnostics(&format!("%glr %left 'v'  {rules}")), [""; 0]);
    assert_only("L: x | $end L y", &["the end of input for ever in `L`"]);
}

#[test]
fn a_cycle_is_one_error_whatever_is_expected_or_ranked() {
    for options in ["", "%expect 3 %expect-rr 3", "%left 'x'"] {
        let prec = if options.contains("%left") { "%prec 'x'" } else { "" };
        let text = format!("{options} L: I | L I; I: 'x' | %empty {prec}");
        assert_only(&text, &["Error", "`L`"]);
        assert!(compile(&spec(&text)).table.is_some());
    }
}

#[test]
fn a_precedence_line_that_settles_nothing_is_one_warning() {
    let text = "%left '+' %right '!'  E: E '+' E | n '!'";
    assert_only(text, &["Warning at %right", "settles no conflict"]);
    assert_only("%left '+' %right UNUSED  E: E '+' E | n", &["Warning", "UNUSED"]);
    assert_eq!(diagnostics("%left '+' %right NEG  E: E '+' E | '-' E %prec NEG | n"), [""; 0]);

    let (mut on_line, mut on_header) = (spec(text), spec(text));
    on_line.precedence[1].allow_unused = true;
    on_header.allow_unused = true;
    assert_eq!((compile(&on_line).diagnostics, compile(&on_header).diagnostics), (vec![], vec![]));
}

#[test]
fn too_many_states_under_lr1_is_an_error_that_names_ielr() {
    let count = MAX_STATES.ilog2();
    // Each level may add its own token to what can follow: a set of lookaheads for each subset.
    let level = |n| format!("L{n}: a L{0} O{n} | b L{0}; O{n}: %empty | t{n};", n + 1);
    let levels = String::from_iter((0..count).map(level));
    assert_only(&format!("%method lr1  {levels} L{count}: x"), &["Error at %method", "`ielr`"]);
    assert_eq!(diagnostics(&format!("%method ielr  {levels} L{count}: x")), [""; 0]);
}
