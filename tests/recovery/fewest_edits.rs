//! Each repair is the cheapest, by a judge that tries every edited text on `parse`.

use fastrand::Rng;
use lr_macros::grammar;
use lr_runtime::{Edit, ErrorKind};

use crate::{random_text, shown};

/// Every token is one character, which is also its name. There are empty rules, merged lookaheads,
/// default reductions, `%nonassoc` and chains of unit rules.
macro_rules! language {
    ($name:ident $layout:ident) => {
        grammar! {
            mod $name;
            %repair;
            %tables $layout;
            %nonassoc "<";

            pub list: String = %empty { String::new() } | a:item b:list { format!("{a},{b}") };
            item: String = a:sign b:test ";" { format!("{a}{b}") } | "[" a:list "]" { format!("[{a}]") };
            sign: char = %empty { '+' } | "-" { '-' };
            test: String = sum | a:test "<" b:test { format!("({a}<{b})") };
            sum: String = atom | a:sum "-" b:atom { format!("({a}-{b})") };
            atom: String = "n" { "n".to_owned() } | "(" test ")";
        }
    };
}

language!(fast fast);
language!(small small);

const TOKENS: [&str; 8] = ["n", ";", "-", "<", "(", ")", "[", "]"];

/// Whether some sentence starts with `text`.
fn is_prefix(text: &str) -> bool {
    fast::list::parse(text).err().is_none_or(|error| error.kind() == ErrorKind::UnexpectedEnd)
}

/// Whether at most `edits` edits of `rest` let three more tokens, or the end, follow `done`.
fn can_mend(done: &str, rest: &str, edits: usize, shifts: usize) -> bool {
    if !is_prefix(done) {
        return false;
    }
    let (next, after) = rest.split_at(rest.len().min(1));
    let goes_on = if next.is_empty() {
        fast::list::parse(done).is_ok()
    } else {
        can_mend_after_shift(&format!("{done}{next}"), after, edits, shifts + 1)
    };
    goes_on
        || edits > 0
            && (!next.is_empty() && can_mend(done, after, edits - 1, 0)
                || TOKENS.iter().any(|new| can_mend(&format!("{done}{new}"), rest, edits - 1, 0)))
}

fn can_mend_after_shift(done: &str, rest: &str, edits: usize, shifts: usize) -> bool {
    if shifts == 3 { is_prefix(done) } else { can_mend(done, rest, edits, shifts) }
}

#[test]
fn no_repair_has_fewer_edits_and_the_value_is_that_of_the_edited_text() {
    let (mut rng, mut by_cost, mut ways_out) = (Rng::with_seed(1), [0; 5], 0);
    let pieces = [&TOKENS[..], &["n;", "n;", "n-n", "(n)", "[n;]", "n<n;"]].concat();
    for _ in 0..400 {
        let text = random_text(&mut rng, &pieces, 7);
        let (recovered, other) = (fast::list::recover(&text), small::list::recover(&text));
        assert_eq!(shown(&recovered.errors), shown(&other.errors), "{text}");

        let (mut done, mut copied) = (String::new(), 0);
        for error in &recovered.errors {
            let (edits, place) = (error.repair().expect(&text).edits(), error.span().start);
            done += &text[std::mem::replace(&mut copied, place)..place];
            let plain = fast::list::parse(&(done.clone() + &text[place..])).unwrap_err();
            assert_eq!(plain.span().start, done.len(), "{text}");
            assert!(plain.expected().eq(error.expected()), "{text}");
            let cost = edits.len().min(4);
            if can_mend(&done, &text[place..], cost - 1, 0) {
                // A way out has one edit more than the cheapest, and no error follows it.
                assert!(cost > 1 && !can_mend(&done, &text[place..], cost - 2, 0), "{text}");
                assert_eq!(Some(error), recovered.errors.last(), "{text}");
                ways_out += 1;
            }
            by_cost[cost] += 1;
            for edit in edits {
                let (span, new) = match edit {
                    Edit::Insert { token, at, .. } => (at..at, token),
                    Edit::Delete { span, .. } => (span, ""),
                    other => panic!("{other:?}"),
                };
                done += &text[std::mem::replace(&mut copied, span.end)..span.start];
                done += new;
            }
        }
        let value = fast::list::parse(&(done + &text[copied..])).expect(&text);
        assert_eq!((recovered.value, other.value), (Some(value.clone()), Some(value)), "{text}");
    }
    assert!(by_cost[1..].iter().all(|&count| count >= 10), "{by_cost:?}");
    assert!(ways_out * 20 < by_cost.iter().sum(), "{ways_out} of {by_cost:?}");
}

#[test]
fn what_is_remembered_of_a_deep_stack_stays_true() {
    let mut rng = Rng::with_seed(2);
    let run = "n;".repeat(40);
    let pieces = [&run, &run, "[n;n;", "[n;n;", "n;]n;", "n;]n;", "n;)n;n;", "n;n n;"];
    for _ in 0..40 {
        let text = random_text(&mut rng, &pieces, 25).replace(' ', "");
        let mut edited = text.clone();
        let recovered = fast::list::recover(&text);
        for error in &recovered.errors {
            let plain = fast::list::parse(&edited).unwrap_err();
            assert!(plain.expected().eq(error.expected()), "{text}");
            for edit in error.repair().expect(&text).edits() {
                // Counted from the end, which no edit so far has moved.
                let moved = |at: usize| edited.len() + at - text.len();
                match edit {
                    Edit::Insert { token, at, .. } => edited.insert_str(moved(at), token),
                    Edit::Delete { span, .. } => _ = edited.remove(moved(span.start)),
                    other => panic!("{other:?}"),
                }
            }
        }
        assert_eq!(fast::list::parse(&edited).ok(), recovered.value, "{text}");
    }
}
