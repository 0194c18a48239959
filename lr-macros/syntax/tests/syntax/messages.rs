//! Every message, from `mistakes.txt`: one mistake is one error, at the marked tokens.

use std::fmt::Write;

use crate::outline::{parse, range};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/syntax/mistakes.txt");

/// The case as it should stand in the file, given what the reader says.
fn render(case: &str) -> String {
    let (header, body) = case.strip_prefix("! ").map_or(("mod g; ", case), |body| ("", body));
    let marked = format!("{header}{body}");
    let source = marked.replace(['«', '»'], "");
    let parsed = parse(&source);
    let mut text = format!("{case}\n");
    if parsed.diagnostics.len() != 1 {
        writeln!(text, "    WRONG: {} messages", parsed.diagnostics.len()).unwrap();
    }
    for error in &parsed.diagnostics {
        let at = range(&parsed, error.loc);
        let found =
            format!("{}«{}»{}", &source[..at.start], &source[at.clone()], &source[at.end..]);
        if found != marked {
            writeln!(text, "    WRONG: points at {found}").unwrap();
        }
        writeln!(text, "    error: {}", error.message).unwrap();
        for note in &error.notes {
            let kind = format!("{:?}", note.kind).to_lowercase();
            let note = note.render(|loc| source[range(&parsed, loc)].to_owned());
            writeln!(text, "    {kind}: {note}").unwrap();
        }
    }
    text
}

#[test]
fn each_mistake_has_one_message() {
    let expected = std::fs::read_to_string(CASES).unwrap().replace('\r', "");
    let mut actual = String::new();
    for line in expected.lines().filter(|line| !line.starts_with("    ")) {
        let is_comment = line.is_empty() || line.starts_with("# ");
        actual += &if is_comment { format!("{line}\n") } else { render(line) };
    }
    if std::env::var_os("LR_BLESS").is_some() {
        std::fs::write(CASES, &actual).unwrap();
    } else {
        for (number, (actual, expected)) in actual.lines().zip(expected.lines()).enumerate() {
            assert_eq!(actual, expected, "mistakes.txt:{}", number + 1);
        }
        assert_eq!(actual.len(), expected.len());
    }
    assert!(!actual.contains("WRONG"));
}
