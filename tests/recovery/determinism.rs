//! Where many repairs tie, every process picks the same, and lists the same expected tokens.

use crate::shown;

lr_macros::grammar! {
    mod sums;
    %repair;
    pub sum = term | sum ("+" | "-" | "*") term;
    term = "a" | "b" | "c" | "(" sum ")" | "[" sum "]";
}

#[test]
fn twenty_fresh_processes_repair_alike() {
    let errors = sums::sum::recover("(ab+c+a+*b+c+[a+b)+c+a+(").errors;
    assert!(errors.len() > 2 && errors.iter().all(|error| error.repair().is_some()));
    lr_testkit::assert_same_in_fresh_processes(&shown(&errors).join("\n"));
}
