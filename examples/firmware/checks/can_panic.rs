//! The control of the link test: an action that can panic, so this must not link.

#![no_std]
#![no_main]

lr_macros::grammar! {
    mod quotient;

    %input [u8];
    %stack auto;
    %token DIGIT: i32 = r"[0-9]" => $text.first().map_or(0, |digit| (digit & 15).into());

    pub quotient: i32 = a:DIGIT "/" b:DIGIT { a / b };
}

#[cortex_m_rt::entry]
fn main() -> ! {
    firmware::prompt::serve(|line| quotient::quotient::parse(line).map_err(|error| error.span()))
}
