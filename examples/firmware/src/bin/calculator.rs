//! A calculator on the serial port: `cargo run --release --bin calculator`. Ctrl-D ends it.

#![no_std]
#![no_main]

use firmware::prompt;
use lr_macros::grammar;

grammar! {
    /// Arithmetic on 32 bits, which wraps. Division by zero gives zero, as on a Cortex-M3.
    mod calc;

    %input [u8];
    %stack 24;
    %skip " ";
    %token NUM "number": i32 = r"[0-9]+" => decimal($text);

    %left "+" "-";
    %left "*" "/";
    %precedence NEG;

    pub expr: i32
        = a:expr "+" b:expr    { a.wrapping_add(b) }
        | a:expr "-" b:expr    { a.wrapping_sub(b) }
        | a:expr "*" b:expr    { a.wrapping_mul(b) }
        | a:expr "/" b:expr    { if b == 0 { 0 } else { a.wrapping_div(b) } }
        | "-" a:expr %prec NEG { a.wrapping_neg() }
        | "(" expr ")"
        | NUM
        ;
}

fn decimal(digits: &[u8]) -> i32 {
    digits.iter().fold(0, |sum, digit| sum.wrapping_mul(10).wrapping_add((digit & 15).into()))
}

#[cortex_m_rt::entry]
fn main() -> ! {
    prompt::serve(|line| calc::expr::parse(line).map_err(|error| error.span()))
}
