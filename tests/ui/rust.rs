//! Mistakes in the Rust of a grammar: rustc's own message, once, at the user's line.

use lr_macros::grammar;

grammar! {
    mod types;
    %token NUM: u8 = r"[0-9]" => $text;
    pub sum: u8 = a:NUM "+" NUM {
        let total: u8 = a + $3;
        total > 9
    };
    pub position: bool = NUM { $1 };
    pub default: [u8; 2] = "(" NUM ")";
    pub untyped = NUM { 1 };
    pub pattern: u8 = (a, b):NUM { 0 };
}

grammar! {
    mod moves;
    %token WORD: String = r"[a-z]+" => $text.to_owned();
    pub twice: [String; 2] = w:WORD { [w, w] };
}

grammar! {
    mod parameter;
    %param names: Vec<String>;
    pub s: usize = "a" { names.len() } | "b" { 1 } | "c" { 2 };
}

fn main() {}
