//! The classic grammars, against their known figures, sets, tables and traces.

use crate::support::{check, counts, expectations, grid, lr, textbook};

#[test]
fn figures() {
    let grammars = expectations(textbook("any").parent().unwrap());
    assert_eq!(grammars.len(), 21);
    for (path, row) in grammars {
        let figure = |key: &str| row[key].parse::<usize>().unwrap();
        let by = |method| counts(&path, &["--method", method]);
        let name = &row["name"];
        assert_eq!(by("lalr")[1..], ["lr0_states", "lalr_sr", "lalr_rr"].map(figure), "{name}");
        assert_eq!(by("ielr")[1..], ["ielr_states", "ielr_sr", "ielr_rr"].map(figure), "{name}");
        assert_eq!(by("lr1")[1], figure("lr1_states"), "{name}");
        assert_eq!(by("lr0")[1], figure("lr0_states"), "{name}");

        // These two columns leave precedence aside.
        let text = std::fs::read_to_string(&path).unwrap();
        let plain = ["%left", "%right", "%nonassoc"]
            .iter()
            .fold(text, |text, directive| text.replace(directive, "%token"));
        let plain = crate::support::scratch("plain.y", plain);
        assert_eq!(
            counts(&plain, &["--method", "slr"])[2..] == [0, 0],
            row["is_slr"] == "yes",
            "{name}"
        );
        let status = lr("table", &path, &["--method", "ll1"]).status;
        assert_eq!(status, i32::from(row["is_ll1"] == "no"), "{name}");
    }
}

#[test]
fn the_weakest_method_is_named() {
    for (name, method) in [
        ("parenthesised-sum", Some("lr0")),
        ("three-levels", Some("slr")),
        ("slr-shift-reduce", Some("lalr")),
        ("slr-reduce-reduce", Some("lalr")),
        ("mysterious", Some("ielr")),
        ("dangling-else", None),
    ] {
        for own in ["lalr", "lr1"] {
            assert_eq!(
                check(&textbook(name), &["--method", own])["weakest_method"].as_str(),
                method,
                "{name}"
            );
        }
    }
}

#[test]
fn a_cycle_is_an_error_that_keeps_its_counts() {
    let object = check(&textbook("cyclic-lists"), &[]);
    assert_eq!(object["states"], 6);
    assert!(object["diagnostics"][0]["message"].as_str().unwrap().contains("sequence"));
    assert_eq!(lr("check", &textbook("cyclic-lists"), &[]).status, 1);
}

#[test]
fn first_and_follow() {
    for (name, rule, set, expected) in [
        ("three-levels", "E", "FIRST:", "a b"),
        ("three-levels", "T", "FIRST:", "a b"),
        ("three-levels", "F", "FIRST:", "a b"),
        ("three-levels", "E", "FOLLOW:", "'+' $end"),
        ("three-levels", "T", "FOLLOW:", "'+' '*' $end"),
        ("three-levels", "F", "FOLLOW:", "'+' '*' $end"),
        ("sums-products", "E", "FOLLOW:", "'+' '-' $end"),
        ("sums-products", "T", "FOLLOW:", "'+' '-' '*' $end"),
        ("parenthesised-sum", "E", "FOLLOW:", "'+' ')' $end"),
    ] {
        let report = lr("report", &textbook(name), &[]).fine();
        let paragraph = report.split("\n\n").find(|found| found.starts_with(&format!("{rule}  (")));
        let line = paragraph.unwrap().lines().find_map(|line| line.trim().strip_prefix(set));
        assert_eq!(line.unwrap().trim(), expected, "{set} of {rule} in {name}");
    }
}

/// The rows of a table, with `.` for an empty cell.
fn rows(name: &str, method: &str) -> Vec<String> {
    let table = grid(&lr("table", &textbook(name), &["--method", method]).fine());
    let cell =
        |cell: &String| if cell.is_empty() { ".".to_owned() } else { cell.replace(' ', "_") };
    table.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_slr_table() {
    // The textbook's numbers for our states.
    let theirs = [0, 4, 5, 1, 2, 3, 6, 7, 8, 9];
    let renumber = |cell: &str| match cell.trim_start_matches('s').parse::<usize>() {
        Ok(state) => cell.replace(&state.to_string(), &theirs[state].to_string()),
        Err(_) => cell.to_owned(),
    };
    let rows = rows("three-levels", "slr");
    assert_eq!(rows[0], "State a b '+' '*' $end E T F");
    let mut rows: Vec<String> = rows[1..]
        .iter()
        .map(|row| row.split(' ').map(renumber).collect::<Vec<_>>().join(" "))
        .collect();
    rows.sort();
    assert_eq!(
        rows,
        [
            "0 s4 s5 . . . 1 2 3",
            "1 . . s6 . accept . . .",
            "2 . . r2 s7 r2 . . .",
            "3 . . r4 r4 r4 . . .",
            "4 . . r5 r5 r5 . . .",
            "5 . . r6 r6 r6 . . .",
            "6 s4 s5 . . . . 8 3",
            "7 s4 s5 . . . . . 9",
            "8 . . r1 s7 r1 . . .",
            "9 . . r3 r3 r3 . . .",
        ]
    );
}

#[test]
fn the_predictive_table() {
    assert_eq!(
        rows("factored", "ll1"),
        [
            "Rule num '+' '(' ')' $end",
            "S E_Rest . E_Rest . .",
            "Rest . '+'_S . %empty %empty",
            "E num . '('_S_')' . .",
        ]
    );
    let run = lr("table", &textbook("unfactored"), &["--method", "ll1"]);
    run.fails(1, "prefix");
    let factored = run.out.split_once("is LL(1):").unwrap().1;
    let mut rules: Vec<&str> = factored.trim().lines().map(str::trim).collect();
    rules.sort_unstable();
    assert_eq!(
        rules,
        ["E -> '(' S ')'", "E -> num", "S -> E S_rest", "S_rest -> %empty", "S_rest -> '+' S"]
    );
    lr("table", &textbook("three-levels"), &["--method", "ll1"]).fails(1, "left recursion");
}

#[test]
fn the_operator_relations() {
    assert_eq!(
        rows("ranked-operators", "operator"),
        ["Top id '+' '*' $end", "id . > > >", "'+' < > < >", "'*' < > > >", "$end < < < accept"]
    );
    lr("table", &textbook("factored"), &["--method", "operator"]).fails(1, "S: E Rest");
    lr("table", &textbook("ambiguous-operators"), &["--method", "operator"])
        .fails(1, "several relations");
}

/// The stack and the action of each step.
fn steps(name: &str, tokens: &str, method: &str) -> Vec<(String, String)> {
    let output = lr("trace", &textbook(name), &["--tokens", tokens, "--method", method]).fine();
    grid(&output)[1..].iter().map(|row| (row[1].clone(), row[3].clone())).collect()
}

fn reductions(name: &str, tokens: &str, method: &str) -> Vec<String> {
    let steps = steps(name, tokens, method);
    steps
        .iter()
        .filter_map(|(_, action)| Some(action.split_once("reduce ")?.1.to_owned()))
        .collect()
}

#[test]
fn traces() {
    let trace = steps("three-levels", "a + b * a", "slr");
    let actions: Vec<&str> = (trace.iter().map(|(_, action)| action))
        .map(|action| action.strip_prefix("reduce ").unwrap_or(action.split(' ').next().unwrap()))
        .collect();
    assert_eq!(
        actions.join(", "),
        "shift, F -> a, T -> F, E -> T, shift, shift, F -> b, T -> F, shift, shift, F -> a, \
         T -> T '*' F, E -> E '+' T, accept"
    );
    assert_eq!(trace[11].0, "0 E 3 '+' 6 [T 8 '*' 7 F 9]");
    assert_eq!(
        reductions("handles", "a b b c d e", "lalr"),
        ["A -> b", "A -> A b c", "B -> d", "S -> a A B e"]
    );
    assert_eq!(
        reductions("ranked-operators", "id + id * id", "operator"),
        ["E -> id", "E -> id", "E -> id", "E -> E '*' E", "E -> E '+' E"]
    );
    let predicted: Vec<String> =
        steps("factored", "num", "ll1").into_iter().map(|step| step.1).collect();
    assert_eq!(
        predicted,
        ["expand S -> E Rest", "expand E -> num", "match num", "expand Rest -> %empty", "accept"]
    );
}

#[test]
fn else_goes_to_the_nearest_if() {
    let tokens = "IF ID THEN IF ID THEN ID ASSIGN ID ELSE ID ASSIGN ID";
    let ifs: Vec<String> = reductions("dangling-else", tokens, "lalr");
    assert_eq!(ifs[2..4], ["stm -> IF ID THEN stm ELSE stm", "stm -> IF ID THEN stm"]);
}

#[test]
fn conflicts_are_where_the_books_say() {
    for (name, method, token, rivals) in [
        ("slr-shift-reduce", "slr", "c", "shift or reduce rule 4"),
        ("slr-reduce-reduce", "slr", "c", "reduce rule 4 or reduce rule 6"),
        ("mysterious", "lalr", "','", "reduce rule 6 or reduce rule 7"),
    ] {
        let report = lr("report", &textbook(name), &["--method", method]).out;
        let found: Vec<&str> =
            report.lines().filter_map(|line| line.strip_prefix("  conflict on ")).collect();
        assert_eq!(found.len(), 1, "{name}");
        assert!(found[0].starts_with(&format!("{token}: {rivals};")), "{name}: {found:?}");
    }
}
