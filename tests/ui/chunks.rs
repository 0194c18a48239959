//! Chunks for a grammar whose values borrow from the input.

lr_macros::grammar! {
    mod words;
    %token WORD = r"[a-z]+";
    pub word: &'input str = WORD;
}

fn main() {
    let _ = words::word::Parser::new().feed("borrowed");
}
