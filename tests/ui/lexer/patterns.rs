use lr_macros::grammar;

grammar! {
    mod misleading;
    %skip r"/\*.*?\*/";
    %token DIGITS = r"[0-9]*";
    %token LINE = r"^#.*";
    %token WORD = r"(?&LETTER)+";
    pub any = DIGITS | LINE | WORD;
}

grammar! {
    mod shadowed;
    %token NAME = r"[a-z]+";
    %token HEX = r"[a-f]+";
    pub any = NAME | HEX;
}

grammar! {
    mod exploding;
    %token TAIL = r"(a|b)*a(a|b){30}";
    pub any = TAIL;
}

grammar! {
    mod modes;
    %mode string;
    %token QUOTE = "'" %push strnig;
    pub any = QUOTE;
}

grammar! {
    mod scanner;
    %token LONG = "[[" %scan closing;
    pub any = LONG;
}

fn closing(rest: &str) -> Option<usize> {
    rest.find("]]")
}

fn main() {
    // The items of a grammar with errors are still there.
    let _ = misleading::tokens("").count();
    let _ = shadowed::any::parse("");
}
