//! The tokens of JSON and of Lua, each declared once for both lexers.

/// Declares a module with our lexer in each layout and a logos lexer, for the same patterns.
///
/// Logos is set up for speed: variants with no data, `#[token]` for literals, `skip` for skips,
/// and its default code generator with `unsafe` on. Both give the same names.
macro_rules! language {
    (
        mod $name:ident;
        skips: $($skip:literal)*;
        literals: $($literal:ident $text:literal)*;
        regexes: $($token:ident $regex:literal)*;
        scanned: $($long:ident $opening:literal)?;
    ) => {
        pub mod $name {
            language!(@ours fast; $($skip)*; $($literal $text)* $($token $regex)*; $($long $opening)?);
            language!(@ours small; $($skip)*; $($literal $text)* $($token $regex)*; $($long $opening)?);

            #[derive(logos::Logos, Clone, Copy, Debug)]
            $(#[logos(skip($skip, allow_greedy = true))])*
            pub enum Token {
                $(#[token($text)] $literal,)*
                $(#[regex($regex)] $token,)*
                $(#[regex($opening, |lexer| {
                    super::long_bracket(lexer.slice(), lexer.remainder()).map(|end| lexer.bump(end))
                })] $long,)?
            }

            impl Token {
                #[inline(always)]
                pub fn name(self) -> &'static str {
                    const NAMES: &[&str] = &[$($text,)* $(stringify!($token),)* $(stringify!($long))?];
                    NAMES[self as usize]
                }
            }
        }
    };
    (@ours $layout:ident; $($skip:literal)*; $($token:ident $pattern:literal)*; $($long:ident $opening:literal)?) => {
        lr_macros::grammar! {
            pub mod $layout;
            %tables $layout;
            $(%skip $skip;)*
            $(%token $token = $pattern;)*
            $(%token $long = $opening %scan crate::languages::long_bracket;)?
            pub any = $(| $token)* $(| $long)?;
        }
    };
}

fn long_bracket(opening: &str, rest: &str) -> Option<usize> {
    let closing = opening.trim_start_matches('-').replace('[', "]");
    Some(rest.find(&closing)? + closing.len())
}

language! {
    mod json;
    skips: r"[ \t\r\n]+";
    literals: OpenBrace "{" CloseBrace "}" OpenBracket "[" CloseBracket "]" Colon ":" Comma ","
        True "true" False "false" Null "null";
    regexes: Number r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?"
        Text r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    scanned: ;
}

language! {
    mod lua;
    skips: r"[ \t\r\n]+" r"--([^\[\n][^\n]*|\[=*([^=\[\n][^\n]*)?)?";
    literals: And "and" Break "break" Do "do" Else "else" Elseif "elseif" End "end" False "false"
        For "for" Function "function" Goto "goto" If "if" In "in" Local "local" Nil "nil" Not "not"
        Or "or" Repeat "repeat" Return "return" Then "then" True "true" Until "until" While "while"
        Plus "+" Minus "-" Star "*" Slash "/" Slashes "//" Percent "%" Caret "^" Hash "#"
        Ampersand "&" Tilde "~" Bar "|" ShiftLeft "<<" ShiftRight ">>" Equal "==" Unequal "~="
        AtMost "<=" AtLeast ">=" Less "<" Greater ">" Assign "=" Open "(" Close ")" OpenBrace "{"
        CloseBrace "}" OpenBracket "[" CloseBracket "]" Colons "::" Semicolon ";" Colon ":"
        Comma "," Dot "." Concat ".." Ellipsis "...";
    regexes: Name r"[A-Za-z_][A-Za-z0-9_]*"
        Number r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|0[xX][0-9a-fA-F]+"
        Text r#""([^"\\\n]|\\(?s:.)|\\z[ \r\n]+)*"|'([^'\\\n]|\\(?s:.)|\\z[ \r\n]+)*'"#;
    scanned: LongText r"(--)?\[=*\[";
}
