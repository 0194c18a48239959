//! The textbook grammars in which one input has two trees.

use lr_macros::grammar;

grammar! {
    mod ambiguous_operators;
    %skip " ";
    %token ID = r"[a-z]+";

    pub expr
        = expr "+" expr
        | expr "*" expr
        | ID
        ;
}

grammar! {
    mod dangling_else;
    %skip " ";
    %token ID = r"[a-z]+";

    pub program = statements;
    statements = statement | statements ";" statement;
    statement
        = ID ":=" ID
        | "while" ID "do" statement
        | "begin" statements "end"
        | "if" ID "then" statement
        | "if" ID "then" statement "else" statement
        ;
}

grammar! {
    mod maybe_word;
    %skip " ";
    %token WORD = r"[a-z]+";

    pub sequence = %empty | maybe_word | sequence WORD;
    maybe_word = %empty | WORD;
}

grammar! {
    mod two_readings;

    pub program = first | second;
    first = "x";
    second = "x";
}

grammar! {
    mod cyclic_lists;

    pub sequence = %empty | sequence words | sequence redirects;
    words = %empty | words "word";
    redirects = %empty | redirects ">";
}

fn main() {}
