//! `T (x);` declares `x`, or casts it to `T`. No amount of lookahead tells which, so `%glr` reads
//! both. One grammar settles the matter with `%dprec`, and the other keeps both with `%merge`.
//!
//! ```text
//! cargo run --example c_decl -- 'T (x) = y + z; T (x) + y;'
//! ```

use std::process::ExitCode;

use lr_macros::grammar;

/// The two grammars differ only in what follows the alternatives of `statement`.
macro_rules! statements {
    ($name:ident, [$($as_expression:tt)*], [$($as_declaration:tt)*]) => {
        grammar! {
            /// Statements of a language like C++. A type's name starts with a capital.
            pub mod $name;

            %glr;
            %expect_rr 1;
            %skip r"\s+";
            %token TYPE "a type" = r"[A-Z]\w*";
            %token NAME "a name" = r"[a-z_]\w*";

            %right "=";
            %left "+";

            /// Each statement as a tree.
            pub program: Vec<String> = statement*;

            statement: String
                = expression ";" $($as_expression)*
                | declaration $($as_declaration)*
                | error ";" { "error".to_owned() }
                ;

            expression: String
                = name:NAME                      { name.to_owned() }
                | ty:TYPE "(" a:expression ")"   { format!("cast({ty}, {a})") }
                | a:expression "+" b:expression  { format!("add({a}, {b})") }
                | a:expression "=" b:expression  { format!("assign({a}, {b})") }
                ;

            declaration: String
                = ty:TYPE name:declarator ";"                  { format!("declare({ty}, {name})") }
                | ty:TYPE name:declarator "=" a:expression ";" { format!("declare({ty}, {name}, {a})") }
                ;

            declarator: &'input str = NAME | "(" declarator ")";
        }
    };
}

// As in C++, whatever can be a declaration is one.
statements!(ranked, [%dprec 1], [%dprec 2]);

// A later pass, which knows the types, could choose.
statements!(merged, [%merge either], [%merge either]);

fn either(expression: String, declaration: String) -> String {
    format!("either({expression}, {declaration})")
}

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or_else(|| "T (x); T (x) + y; T x = y;".to_owned());
    let (ranked, merged) = (ranked::program::recover(&text), merged::program::recover(&text));
    for (title, statements) in [("%dprec", ranked.value), ("%merge", merged.value)] {
        println!("With {title}:");
        statements.iter().flatten().for_each(|statement| println!("  {statement}"));
    }
    ranked.errors.iter().for_each(|error| eprintln!("error: {error}"));
    if ranked.errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
