//! Text with `${ code }` in it. Code may hold a "string", and that may hold more `${ code }`.
//!
//! | Code | Value |
//! |---|---|
//! | `NAME` | That variable |
//! | `a + b` | Both, joined |
//! | `a or b` | `a`, or `b` if `a` needs a variable that is not set |
//! | `a \| upper` | `a` through a filter: `upper`, `lower`, `trim` or `length` |
//!
//! `$$` is one `$`. In a string, `\` takes the next character as it is. Comments in code nest.

use std::collections::HashMap;

use lr_macros::grammar;

/// Text, or the name of a variable that it needs and that is not set.
type Value<'t> = Result<String, &'t str>;

grammar! {
    /// Fills in a template as it reads it, so there is no tree.
    pub mod template;

    %error String;
    %param variables: &HashMap<String, String>;

    // The lexer starts in `initial`, which is the plain text here.
    %mode code string comment;
    %default_mode code;

    %token TEXT "text" = r"[^$]+" %in initial;
    %token STRING_TEXT "text" = r#"[^$"\\]+"# %in string;
    %token ESCAPE "text": &'input str = r"\\(?s:.)" %in string => &$text[1..];
    %token DOLLAR "text": &'input str = r"\$\$?" %in initial string => "$";
    %token "${" = "${" %in initial string %push code;
    %token "}" = "}" %pop;
    %token OPEN_QUOTE = "\"" %push string;
    %token CLOSE_QUOTE = "\"" %in string %pop;

    %token NAME "name" = r"[A-Za-z_][A-Za-z0-9_]*";
    %skip r"\s+";
    %skip "/*" %in code comment %push comment;
    %skip "*/" %in comment %pop;
    %skip r"[^/*]+|[/*]" %in comment;

    %left "or";
    %left "+";
    %precedence "|";

    /// The text, filled in.
    pub document: String
        = %empty                                { String::new() }
        | text:document more:(TEXT | DOLLAR)    { text + more }
        | text:document more:required           { text + &more }
        ;

    required: String = value:hole { value.map_err(|name| format!("`{name}` is not set"))? };

    hole: Value<'input> = "${" expr "}";

    expr: Value<'input>
        = a:expr "or" b:expr    { a.or(b) }
        | a:expr "+" b:expr     { join(a, b) }
        | a:expr "|" f:filter   { a.map(|text| f(&text)) }
        | name:NAME             { variables.get(name).cloned().ok_or(name) }
        | OPEN_QUOTE string CLOSE_QUOTE
        | "(" expr ")"
        ;

    string: Value<'input>
        = %empty                                        { Ok(String::new()) }
        | a:string b:(STRING_TEXT | ESCAPE | DOLLAR)    { a.map(|text| text + b) }
        | a:string b:hole                               { join(a, b) }
        ;

    filter: fn(&str) -> String = name:NAME {
        match name {
            "upper" => str::to_uppercase,
            "lower" => str::to_lowercase,
            "trim" => |text| text.trim().to_owned(),
            "length" => |text| text.chars().count().to_string(),
            _ => return Err(format!("no filter is called `{name}`: try upper, lower, trim or length")),
        }
    };
}

fn join<'t>(a: Value<'t>, b: Value<'t>) -> Value<'t> {
    Ok(a? + &b?)
}
