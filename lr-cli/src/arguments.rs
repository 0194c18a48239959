//! The command line, and its help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use lr_core::Method;

/// Check, explain, trace, draw, import and export LR grammars.
#[derive(Parser)]
#[command(
    name = "lr",
    version,
    after_help = "\
Examples:
  lr check src/parser.rs
  lr report parse.y --html > report.html
  lr trace src/calc.rs --text '1 + 2'
  lr import parse.y > src/parser.rs

Exit status: 0 fine, 1 the grammar or the input is at fault, 2 misuse."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Give the macro's errors and warnings, without compiling
    #[command(after_help = "\
Examples:
  lr check src/parser.rs
  lr check parse.y --method ielr --json")]
    Check {
        #[command(flatten)]
        input: LrInput,
        /// Print one JSON object, with the counts and the diagnostics
        #[arg(long)]
        json: bool,
    },

    /// List the rules, sets and states, and how each conflict was settled
    #[command(after_help = "\
Examples:
  lr report src/parser.rs | less
  lr report parse.y --html > report.html")]
    Report {
        #[command(flatten)]
        input: LrInput,
        /// Print one web page, where states, rules and symbols link to each other
        #[arg(long)]
        html: bool,
    },

    /// Print the parse table, as textbooks do
    #[command(after_help = "\
Examples:
  lr table expr.y --method slr
  lr table expr.y --method ll1")]
    Table {
        #[command(flatten)]
        input: AnyInput,
    },

    /// Show the stack, the input and the action at each step, and then the tree
    #[command(after_help = "\
Examples:
  lr trace src/calc.rs --text '1 + 2 * 3'
  lr trace expr.y --tokens 'id + id' --method operator")]
    Trace {
        #[command(flatten)]
        input: AnyInput,
        #[command(flatten)]
        sentence: Sentence,
        /// The entry point to parse from [default: the first]
        #[arg(long, value_name = "RULE")]
        start: Option<String>,
    },

    /// Print the automaton in Graphviz's DOT
    #[command(after_help = "\
Examples:
  lr graph expr.y | dot -Tsvg > expr.svg
  lr graph parse.y --state 42 --depth 2 | dot -Tsvg > 42.svg")]
    Graph {
        #[command(flatten)]
        input: LrInput,
        /// Draw only this state's neighbourhood
        #[arg(long, value_name = "N")]
        state: Option<u32>,
        /// How many transitions that neighbourhood reaches, forwards or backwards
        #[arg(long, value_name = "N", default_value_t = 1, requires = "state")]
        depth: usize,
    },

    /// Print a yacc or bison file as a grammar! block
    #[command(after_help = "Example:\n  lr import parse.y > src/parser.rs")]
    Import {
        /// A yacc or bison file, or - for standard input
        file: PathBuf,
    },

    /// Print a grammar! block as a file for bison
    #[command(after_help = "Example:\n  lr export src/parser.rs > parse.y")]
    Export {
        #[command(flatten)]
        file: File,
    },
}

/// Which grammar.
#[derive(Args)]
pub struct File {
    /// A Rust file that holds grammar! blocks, a yacc or bison file, or - for standard input
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// Pick one block of the file, by the name after its `mod` or by that name's line
    #[arg(long, value_name = "NAME")]
    pub grammar: Option<String>,
}

/// Which grammar, and by which LR method.
#[derive(Args)]
pub struct LrInput {
    #[command(flatten)]
    pub file: File,
    /// Build the tables by this method [default: the grammar's own]
    #[arg(long, value_name = "M", ignore_case = true, value_parser = choices(lr_methods()))]
    pub method: Option<Method>,
}

/// Which grammar, and by which technique.
#[derive(Args)]
pub struct AnyInput {
    #[command(flatten)]
    pub file: File,
    /// Parse by this method [default: the grammar's own]
    #[arg(long, value_name = "M", ignore_case = true, value_parser = choices(techniques()))]
    pub method: Option<Technique>,
}

/// What to parse.
#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Sentence {
    /// The names of tokens, with spaces between them; a literal needs no quotes
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    pub tokens: Option<String>,
    /// Text for the grammar's built-in lexer
    #[arg(long, allow_hyphen_values = true)]
    pub text: Option<std::ffi::OsString>,
}

/// A way to parse.
#[derive(Clone, Copy)]
pub enum Technique {
    Lr(Method),
    Glr,
    Ll1,
    Operator,
}

impl AnyInput {
    /// The LR method that was asked for, if one was.
    pub fn lr_method(&self) -> Option<Method> {
        if let Some(Technique::Lr(method)) = self.method { Some(method) } else { None }
    }
}

fn lr_methods() -> Vec<(&'static str, Method)> {
    Method::ALL.iter().map(|&method| (method.name(), method)).collect()
}

fn techniques() -> Vec<(&'static str, Technique)> {
    let lr = lr_methods().into_iter().map(|(name, method)| (name, Technique::Lr(method)));
    lr.chain([("glr", Technique::Glr), ("ll1", Technique::Ll1), ("operator", Technique::Operator)])
        .collect()
}

fn choices<T: Copy + Send + Sync + 'static>(
    named: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(named.iter().map(|(name, _)| *name)).try_map(move |given| {
        let found = named.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        found.map(|(_, value)| *value).ok_or("no such method")
    })
}
