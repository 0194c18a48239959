//! Patterns are tried in order, and rustc tells of one that the earlier ones leave nothing to.

#![deny(unreachable_patterns)]

pub enum Tok {
    Name(String),
    Number(u8),
    Plus,
}

lr_macros::grammar! {
    mod shadowed;
    %input Tok;
    %token IF = Tok::Name(name) if name == "if";
    %token NAME: String = Tok::Name(name) => name;
    %token NUMBER: u8 = Tok::Number(number) => number;
    %token ZERO = Tok::Number(0);
    %token ANY = _;
    %token PLUS = Tok::Plus;
    pub s = IF NAME NUMBER ZERO ANY PLUS;
}

fn main() {}
