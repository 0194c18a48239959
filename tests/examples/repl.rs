use crate::run::{example, feed};

fn session(input: impl AsRef<[u8]>) -> String {
    feed(&mut example("repl"), input).success()
}

#[test]
fn asks_for_more_and_lists_what_may_follow() {
    assert_eq!(
        session("let\nx = (1 +\r\n2\n) * 4\n\nx - 2"),
        "> may follow: name\n\
         . may follow: number name - (\n\
         . may follow: + - * / )\n\
         . 12\n\
         > > 10\n\
         > \n"
    );
}

#[test]
fn an_empty_line_or_the_end_gives_a_statement_up() {
    let report = "1:3: error: unexpected end of input, expected `+`, `-`, `*`, `/` or `)`\n 1 | (1\n   |   ^\n";
    assert_eq!(session("(1\n\n7\n"), format!("> may follow: + - * / )\n. {report}> 7\n> \n"));
    assert_eq!(session("(1\n"), format!("> may follow: + - * / )\n. {report}\n"));
}

#[test]
fn a_statement_with_an_error_assigns_nothing() {
    let output = session(b"let x = 1 )\nx\n1 / 0\n9223372036854775807 + 1\n\xFF\n5\n");
    for words in
        ["unexpected `)`", "`x` is not set", "by zero", "64 bits", "invalid token", "> 5\n"]
    {
        assert!(output.contains(words), "{words} in {output}");
    }
}
