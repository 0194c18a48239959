//! The textbook grammars that need more lookahead, or a stronger method.

use lr_macros::grammar;

grammar! {
    mod nullable_prefix;
    %skip " ";

    pub start = prefix "b" "c" | "a" prefix "c" "b";
    prefix = "b" | "c" | %empty;
}

grammar! {
    mod mysterious;
    %skip " ";
    %token ID = r"[a-z]+";

    pub definition = parameters result ",";
    parameters = ty | names ":" ty;
    result = ty | name ":" ty;
    ty = ID;
    name = ID;
    names = name | name "," names;
}

grammar! {
    mod slr_shift_reduce;
    %method slr;
    %skip " ";

    pub start = item "b" | "d" "c" | "b" item "c";
    item = "d";
}

grammar! {
    mod slr_reduce_reduce;
    %method slr;
    %skip " ";

    pub start = "b" short "e" | "b" long "d" | short "c";
    short = "d";
    long = head "c";
    head = "d";
}

grammar! {
    mod sums_products;
    %method lr0;
    %skip " ";

    pub sum = sum "+" product | product;
    product = product "*" "n" | "n";
}

// A count that is too low is an error of its own, and the conflicts are still explained.
grammar! {
    mod wrong_count;
    %expect 1;
    %skip " ";

    pub start = label ":" "a" | "x" ":" "b" | label "=" "a" | "x" "=" "b";
    label = "x";
}

fn main() {}
