use lr_macros::grammar;

grammar! {
    mod right_recursion;
    %stack auto;

    pub list = "item" | "item" "," list;
}

grammar! {
    mod brackets;
    %stack auto;

    pub value = "null" | array;
    array = "[" (value ** ",") "]";
}

grammar! {
    mod right_associative;
    %stack auto;
    %right "^";

    pub power = power "^" power | "2";
}

grammar! {
    mod no_room;
    %stack 0;

    pub start = "a";
}

// The items are still there, so each mistake is one error.
const _: usize = right_recursion::STACK_DEPTH + brackets::STACK_DEPTH;

fn main() {}
