//! Yacc grammars of about 300 rules, each made to use up one of the explainer's budgets.

/// Each with its name.
pub fn all() -> [(&'static str, String); 3] {
    [("palindromes", palindromes()), ("towers", towers()), ("operators", operators())]
}

/// Sixty causes that no search can settle, so every step is spent.
fn palindromes() -> String {
    let uses: Vec<_> = (0..60).map(|it| format!("\"k{it}\" p{it}")).collect();
    let rule = |it| format!("p{it}: 'a' p{it} 'a' | 'b' p{it} 'b' | 'c' p{it} 'c' | 'a' 'a';\n");
    format!("%%\ns: {};\n{}", uses.join(" | "), (0..60).map(rule).collect::<String>())
}

/// Two interlocking towers of operator levels, which match the same text until its last token.
fn towers() -> String {
    const LEVELS: usize = 73;
    let mut text = "%%\ns: a0 'x' | b0 'y';\n".to_owned();
    for (own, other) in [('a', 'b'), ('b', 'a')] {
        for level in 0..LEVELS {
            let next = level + 1;
            text +=
                &format!("{own}{level}: {own}{level} \"op{level}\" {own}{next} | {own}{next};\n");
        }
        text += &format!("{own}{LEVELS}: 'n' | '(' {own}0 ')' | '[' {other}0 ']' \"end_{own}\";\n");
    }
    text
}

/// Forty operators with no precedence among other rules, so each fix that is tried is a large table.
fn operators() -> String {
    let statements = (0..260).map(|it| format!(" | s \"k{it}\" '(' e ')'"));
    let operators = (0..40).map(|it| format!(" | e \"op{it}\" e"));
    format!(
        "%%\ns: %empty{};\ne: 'n'{};\n",
        statements.collect::<String>(),
        operators.collect::<String>()
    )
}
