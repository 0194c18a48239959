//! A calculator: `cargo run --example calc -- "2 * (3 + 4)"`.
//!
//! With no argument it evaluates a sample. With `-` it evaluates each line of standard input.

use std::process::ExitCode;
use std::{env, io};

use lr_macros::grammar;

grammar! {
    /// Arithmetic on floating-point numbers.
    mod calc;

    %error &'static str;
    %skip r"\s+";
    %token NUM "number": f64 = r"[0-9]+(\.[0-9]+)?" => $text.parse().map_err(|_| "bad number")?;

    %left "+" "-";
    %left "*" "/";
    %precedence NEG;
    %right "^";

    pub expr: f64
        = a:expr "+" b:expr    { a + b }
        | a:expr "-" b:expr    { a - b }
        | a:expr "*" b:expr    { a * b }
        | a:expr "/" b:expr    { if b == 0.0 { return Err("division by zero") } a / b }
        | a:expr "^" b:expr    { a.powf(b) }
        | "-" a:expr %prec NEG { -a }
        | "(" expr ")"
        | NUM
        ;
}

const SAMPLE: &str = "2 + 3 * (4 - 1) ^ 2";

fn main() -> ExitCode {
    let arguments: Vec<_> =
        env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let all_fine = match arguments.join(" ").as_str() {
        "" if arguments.is_empty() => {
            print!("{SAMPLE} = ");
            evaluate(SAMPLE)
        }
        "-" => evaluate_lines(),
        text => evaluate(text),
    };
    if all_fine { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn evaluate_lines() -> bool {
    let mut all_fine = true;
    for line in io::stdin().lines() {
        match line {
            Ok(line) => all_fine &= line.trim().is_empty() || evaluate(&line),
            Err(error) => {
                eprintln!("error: cannot read standard input: {error}");
                return false;
            }
        }
    }
    all_fine
}

fn evaluate(text: &str) -> bool {
    let result = calc::expr::parse(text);
    match &result {
        Ok(value) => println!("{value}"),
        Err(error) => eprintln!("{}", error.report(text)),
    }
    result.is_ok()
}
