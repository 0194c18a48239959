// The pairs of features that `tests/matrix` leaves out.

use lr_macros::grammar;

grammar! {
    mod glr_on_a_fixed_stack;
    %glr;
    %stack 8;
    pub s = "a";
}

grammar! {
    mod glr_on_a_computed_stack;
    %glr;
    %stack auto;
    pub s = "a";
}

grammar! {
    mod glr_with_repair;
    %glr;
    %repair;
    pub s = "a";
}

fn main() {}
