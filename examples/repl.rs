//! A calculator that reads a line at a time: `cargo run --example repl`.
//!
//! After a line that is not yet a statement, such as `let x = (1 +`, it lists what may follow and
//! waits for more. An empty line gives the statement up.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use lr_macros::grammar;
use lr_runtime::ErrorKind;

grammar! {
    /// Integer arithmetic with variables.
    mod language;

    %error String;
    %param variables: &HashMap<String, i64>;

    %skip r"\s+";
    %token NUM "number": i64 = r"[0-9]+" => fit($text.parse().ok())?;
    %token NAME "name" = r"[_\p{XID_Start}]\p{XID_Continue}*";

    %left "+" "-";
    %left "*" "/";
    %precedence NEG;

    // The caller assigns: an action may run although the text after it is wrong.
    pub statement: (Option<&'input str>, i64) = (("let" NAME "=")? expr);

    expr: i64
        = a:expr "+" b:expr    { fit(a.checked_add(b))? }
        | a:expr "-" b:expr    { fit(a.checked_sub(b))? }
        | a:expr "*" b:expr    { fit(a.checked_mul(b))? }
        | a:expr "/" b:expr    { if b == 0 { Err("division by zero")? } fit(a.checked_div(b))? }
        | "-" a:expr %prec NEG { fit(a.checked_neg())? }
        | name:NAME            { *variables.get(name).ok_or(format!("`{name}` is not set"))? }
        | "(" expr ")"
        | NUM
        ;
}

fn fit(number: Option<i64>) -> Result<i64, &'static str> {
    number.ok_or("the number does not fit in 64 bits")
}

fn main() -> ExitCode {
    match converse(&mut io::stdin().lock(), &mut io::stdout()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn converse(input: &mut impl BufRead, out: &mut impl Write) -> io::Result<()> {
    let (mut variables, mut text) = (HashMap::new(), String::new());
    loop {
        write!(out, "{}", if text.is_empty() { "> " } else { ". " })?;
        out.flush()?;
        let mut line = Vec::new();
        let is_over = input.read_until(b'\n', &mut line)? == 0;
        let is_blank = line.trim_ascii().is_empty();
        text += &String::from_utf8_lossy(&line);
        if !text.trim().is_empty() {
            match language::statement::parse(&text, &variables) {
                Ok((name, value)) => {
                    writeln!(out, "{value}")?;
                    variables.extend(name.map(|name| (name.to_owned(), value)));
                }
                Err(error) if error.kind() == ErrorKind::UnexpectedEnd && !is_blank => {
                    writeln!(
                        out,
                        "may follow: {}",
                        error.expected().collect::<Vec<_>>().join(" ")
                    )?;
                    continue;
                }
                Err(error) => writeln!(out, "{}", error.report(text.trim_end()))?,
            }
        }
        text.clear();
        if is_over {
            return writeln!(out);
        }
    }
}
