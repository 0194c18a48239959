//! Precedence, and the conflicts that `%expect` accepts.

use lr_macros::grammar;
use lr_runtime::ErrorKind::UnexpectedToken;

use crate::{failure, in_both_layouts};

in_both_layouts! {
    %token ATOM = r"[a-z]";
    %right '=';
    %nonassoc "<";
    %left "+" "-";
    %left "*";
    %precedence NEG;
    %right "^";
    %precedence "!";

    pub e: String
        = a:e "=" b:e { format!("({a}={b})") }
        | a:e "<" b:e { format!("({a}<{b})") }
        | a:e '+' b:e { format!("({a}+{b})") }
        | a:e "-" b:e { format!("({a}-{b})") }
        | a:e "*" b:e { format!("({a}*{b})") }
        | a:e "^" b:e { format!("({a}^{b})") }
        | "-" a:e %prec NEG { format!("(-{a})") }
        | "~" a:e { format!("(~{a})") } %prec "+"
        | a:e "!" { format!("({a}!)") }
        | "*" "=" a:e { format!("(*={a})") }
        | a:ATOM { a.to_owned() }
        ;
}

#[test]
fn levels_and_associativity_shape_the_tree() {
    for (text, tree) in [
        ("a-b+c", "((a-b)+c)"),
        ("a=b=c", "(a=(b=c))"),
        ("a+b*c<d", "((a+(b*c))<d)"),
        ("-a*b", "((-a)*b)"),
        ("-a^b^c!", "(-(a^(b^(c!))))"),
        ("~a*b+c", "((~(a*b))+c)"),
        // The last token decides, and not the first or the highest.
        ("*=a+b", "(*=(a+b))"),
        ("a<b=c<d", "((a<b)=(c<d))"),
    ] {
        assert_eq!(fast::e::parse(text).unwrap(), tree);
        assert_eq!(small::e::parse(text).unwrap(), tree);
    }
}

#[test]
fn nonassoc_is_an_error_and_is_not_expected() {
    let rest = (UnexpectedToken, 3..4, "= + - * ^ ! end of input".into());
    assert_eq!(failure(fast::e::parse("a<b<c")), rest);
    assert_eq!(failure(small::e::parse("a<b<c")), rest);
}

#[test]
fn a_default_reduction_does_not_erase_nonassoc() {
    in_both_layouts! { %nonassoc "<"; pub e = e "<" e | "n"; }
    assert!(fast::e::parse("n<n").is_ok() && small::e::parse("n<n").is_ok());
    let only_the_end = (UnexpectedToken, 3..4, "end of input".into());
    assert_eq!(failure(fast::e::parse("n<n<n")), only_the_end);
    assert_eq!(failure(small::e::parse("n<n<n")), only_the_end);
}

#[test]
fn in_expected_conflicts_the_shift_and_the_first_rule_win() {
    grammar! {
        mod settled;
        %expect 1;
        %expect-rr 1;
        pub statement: String
            = "i" a:statement { format!("if({a})") }
            | "i" a:statement "e" b:statement { format!("if({a},{b})") }
            | "x" { "x".into() }
            ;
        pub choice: u8 = second "." | first "." | second "!";
        first: u8 = "v" { 1 };
        second: u8 = "v" { 2 };
    }
    assert_eq!(settled::statement::parse("iixex").unwrap(), "if(if(x,x))");
    assert_eq!(settled::choice::parse("v.").unwrap(), 1);
    assert_eq!(settled::choice::parse("v!").unwrap(), 2);
}
