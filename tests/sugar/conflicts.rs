//! Sugar that gives a conflict, or loses a precedence, where it is expanded carelessly.

use lr_macros::grammar;

grammar! {
    mod helpers;
    %token A = r"a";

    pub shared: usize = all:A+ "x" { all.len() } | A+ "y" { 0 };
    pub overlapping: u8 = "b"* "x" { 1 } | "b" "y" { 2 };
    pub optional_prefix: u8 = "b"? "c" "x" { 1 } | "c" "y" { 2 };
    #[allow(unused)]
    unused = A* A+ "b"* "b";
}

#[test]
fn equal_repetitions_are_one_and_options_are_written_out() {
    assert_eq!(["aax", "aay"].map(helpers::shared::parse), [Ok(2), Ok(0)]);
    assert_eq!(["x", "bx", "bbx", "by"].map(helpers::overlapping::parse), [1, 1, 1, 2].map(Ok));
    assert_eq!(["bcx", "cx", "cy"].map(helpers::optional_prefix::parse), [1, 1, 2].map(Ok));
}

grammar! {
    mod ranked;
    %token N: i32 = r"[0-9]" => i32::from($text.as_bytes()[0] - b'0');
    %left "+" "-";
    %left "*";
    %right "^";

    pub by_template: i32 = (a, b):infix<"+"> { a + b } | (a, b):infix<"*"> { a * b } | N;
    #[inline]
    infix<O>: (i32, i32) = (by_template O by_template);

    pub by_operator: i32 = a:by_operator f:operator b:by_operator { f(a, b) } | N;
    #[inline]
    operator: fn(i32, i32) -> i32 = "+" { |a, b| a + b } | "-" { |a, b| a - b } | "*" { |a, b| a * b };

    pub by_choice: String
        = a:by_choice ("+" | "*" | "^") b:by_choice { format!("({a} {b})") }
        | n:N { n.to_string() }
        ;

    pub with_options: i32
        = a:with_options "-" "\n"? b:with_options       { a - b }
        | a:with_options "*" ("\n" | "!")* b:with_options { a * b }
        | ("-" | "~") "\n"? a:with_options %prec "^"    { -a }
        | N
        ;
}

#[test]
fn precedence_is_taken_after_substitution() {
    assert_eq!(["2+3*4", "2*3+4"].map(ranked::by_template::parse), [Ok(14), Ok(10)]);
    assert_eq!(["2+3*4", "2*3+4", "9-3-2"].map(ranked::by_operator::parse), [14, 10, 4].map(Ok));
    assert_eq!(ranked::by_choice::parse("1+2*3^4^5+6").unwrap(), "((1 (2 (3 (4 5)))) 6)");
}

#[test]
fn options_and_repetitions_leave_the_precedence_alone() {
    let texts = ["9-\n3-2", "2*\n!3-4", "9-\n2*3", "~\n2-3"];
    assert_eq!(texts.map(ranked::with_options::parse), [4, 2, 3, -5].map(Ok));
}
