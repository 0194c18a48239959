use crate::run::{Outcome, example, feed};

fn calc(arguments: &[&str]) -> Outcome {
    feed(example("calc").args(arguments), "")
}

#[test]
fn evaluates_a_sample_or_its_arguments() {
    assert_eq!(calc(&[]).success(), "2 + 3 * (4 - 1) ^ 2 = 29\n");
    assert_eq!(calc(&["1", "+", "2.5"]).success(), "3.5\n");
    for (text, value) in [("8 - 2 - 1", "5\n"), ("2 ^ 3 ^ 2", "512\n"), ("-2 ^ 2", "-4\n")] {
        assert_eq!(calc(&[text]).success(), value);
    }
}

#[test]
fn points_at_an_error() {
    let report = "1:5: error: division by zero\n 1 | 1 + 2 / 0\n   |     ^^^^^\n";
    assert_eq!(calc(&["1 + 2 / 0"]).failure(), report);
}

#[test]
fn goes_on_after_a_bad_line_of_standard_input() {
    let outcome = feed(example("calc").arg("-"), "1 + 1\r\n\n2 *\n6 / 4");
    assert_eq!((outcome.status, &*outcome.output), (1, "2\n1.5\n"));
    assert!(outcome.errors.contains("unexpected end of input"), "{}", outcome.errors);
}
