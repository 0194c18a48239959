use lr_macros::grammar;

struct Unique;

fn first(a: u8, _: u8) -> u8 {
    a
}

fn too_few(a: u8) -> u8 {
    a
}

grammar! {
    mod shares_a_value_without_clone;
    %glr;
    pub sum: u8 = sum "+" sum %merge first { 0 } | leaf { 1 };
    leaf: Unique = "x" { Unique };
}

grammar! {
    mod merges_with_the_wrong_function;
    %glr;
    pub sum: u8 = sum "+" sum %merge too_few { 0 } | "x" { 1 };
    pub calm: u16 = "x" %merge first { 1 };
}

fn main() {}
