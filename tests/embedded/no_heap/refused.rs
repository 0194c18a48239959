//! What needs an allocator. Each error is marked under its place.

#![no_std]

use lr_macros::grammar;

grammar! {
    pub mod growing;
    //      ^ the growing stack needs the `alloc` feature of `lr-runtime`
    %mode inner;
    %token OPEN = "(" %push inner;
    %token CLOSE = ")" %in inner %pop;
    pub start = OPEN CLOSE;
}

pub fn feed() {
    let _ = growing::start::Parser::new().feed("()");
}

grammar! {
    pub mod repaired;
    %stack 8;
       %repair;
    // ^ `%repair` needs the `alloc` feature
    pub start = "a";
}

grammar! {
    pub mod ambiguous;
       %glr;
    // ^ `%glr` needs the `alloc` feature
    pub start = "a";
}

grammar! {
    pub mod lists;
    %stack auto;
    %token N: u8 = r"[0-9]" => 0;

    pub unused = N+ ";" N* ";" (N ** ",");
    pub second_use: usize = all:N+ { all.len() };
    //                          ^ collecting this list needs the `alloc` feature
    pub third_use: u8 = all:N* { all.into_iter().sum() };
    //                      ^ collecting this list
    pub separated: usize = all:N ++ "," { all.iter().count() };
    //                         ^ collecting this list
    pub in_a_group: bool = all:("[" N+ "]")? { all.is_some() };
    //                              ^ collecting this list
    pub lent = all:N+ { let _ = all.first(); } ";";
    //             ^ collecting this list
    pub inlined: usize = "=" counted;
    #[inline]
    counted: usize = all:N* { all.len() };
    //                   ^ collecting this list
}

grammar! {
    pub mod fixed;
    %stack auto;
    pub start = "a";
}

pub fn list_errors() {
    let _ = fixed::start::recover("a");
    //      ^ `recover` needs the `alloc` feature of `lr-runtime`
}
