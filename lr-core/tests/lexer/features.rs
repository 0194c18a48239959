//! Longest match, ties, case, fragments, modes, scanners and the budget of rescans.

use lr_core::lexer::TokenizeErrorKind;
use lr_core::spec::{Input, Layout};
use lr_runtime::lexer::Limit;

use crate::engines::{LAYOUTS, Roomy, agreed, chunked, lex, load, whole};
use crate::patterns::{INVALID, Patterns};

#[test]
fn a_failed_walk_returns_to_the_last_match() {
    let lexer = Patterns::new().regex("[0-9]+").regex(r"[0-9]+\.[0-9]+").literal("..").build();
    assert_eq!(lex(&lexer, "7..9"), [(0, "7"), (2, ".."), (0, "9")]);
    assert_eq!(lex(&lexer, "7.9..1."), [(1, "7.9"), (2, ".."), (0, "1"), (INVALID, ".")]);
}

#[test]
fn an_invalid_token_is_one_character_or_one_byte() {
    let text = Patterns::new().literal("x").build();
    assert_eq!(agreed(&text, "x€x"), [(Ok(0), 0..1), (Ok(INVALID), 1..4), (Ok(0), 4..5)]);
    assert_eq!(text.tokenize("x€x".as_bytes()).unwrap_err().span, 1..4);
    let bytes = Patterns::on(Input::Bytes).literal("x").build();
    assert_eq!(agreed(&bytes, "é".as_bytes()), [(Ok(INVALID), 0..1), (Ok(INVALID), 1..2)]);
}

#[test]
fn a_lexer_with_no_pattern_finds_nothing() {
    assert_eq!(lex(&Patterns::new().build(), "a"), [(INVALID, "a")]);
}

#[test]
fn a_literal_wins_a_tie_and_then_the_earlier_pattern() {
    let lexer = Patterns::new().skip("[ x]").regex("[a-f]+").regex("[a-z]+");
    let lexer = lexer.literal("if").literal("add").ignoring_case().build();
    assert_eq!(
        lex(&lexer, "if iffy x fee add aDD"),
        [(2, "if"), (1, "iffy"), (0, "fee"), (3, "add"), (3, "aDD")]
    );
}

#[test]
fn ascii_letters_of_a_literal_fold_only_to_ascii() {
    let lexer = Patterns::new().literal("sé").ignoring_case().regex("k+").ignoring_case().build();
    assert_eq!(lex(&lexer, "SÉkKſ"), [(0, "SÉ"), (1, "kK"), (INVALID, "ſ")]);
    assert_eq!(lex(&lexer, "ſé"), [(INVALID, "ſ"), (INVALID, "é")]);
}

#[test]
fn unicode_classes_agree_with_the_standard_library() {
    let characters = ('\0'..'\u{3100}').chain(['\u{D7FF}', '\u{E000}', '\u{FFFF}', char::MAX]);
    let text: String = characters.collect();
    let item = |(at, letter): (usize, char)| {
        (Ok(usize::from(!letter.is_whitespace())), at..at + letter.len_utf8())
    };
    let expected: Vec<_> = text.char_indices().map(item).collect();
    let patterns = |input| Patterns::on(input).regex(r"(?u)\s").regex(r"(?u)\S").build();
    assert_eq!(agreed(&patterns(Input::Str), &*text), expected);
    assert_eq!(agreed(&patterns(Input::Bytes), text.as_bytes()), expected);
}

#[test]
fn on_bytes_unicode_is_off_unless_asked_for() {
    let lexer =
        Patterns::on(Input::Bytes).regex(r"\w+").regex(r"(?u)#\w+").literal(b"\xFF").build();
    let items =
        [(Ok(1), 0..4), (Ok(2), 4..5), (Ok(0), 5..6), (Ok(INVALID), 6..7), (Ok(INVALID), 7..8)];
    assert_eq!(agreed(&lexer, &b"#a\xC3\xA9\xFFa\xC3\xA9"[..]), items);
}

#[test]
fn a_fragment_is_a_group_with_its_own_spacing() {
    let lexer = Patterns::new()
        .fragment("PAIR", "(?&AB) (?&AB)")
        .fragment("AB", "(?x) a | b # either")
        .regex("(?x) < (?&PAIR)+ >")
        .regex(r"(?i)=(?&AB)")
        .regex(r"[(?&AB)]")
        .build();
    assert_eq!(lex(&lexer, "<a bb a>=B&:"), [(0, "<a bb a>"), (1, "=B"), (2, "&"), (INVALID, ":")]);
}

fn interpolation() -> Patterns {
    let code = Patterns::new().mode("string").literal("'").push("string").literal("}").pop();
    let code = code.regex("[a-z]+").skip(" +");
    let string = code.literal("'").within(&["string"]).pop().regex("[^'{]+").within(&["string"]);
    string.literal("{").within(&["string"]).push("initial")
}

#[test]
fn modes_nest_and_a_pop_too_many_stays() {
    let kinds: Vec<_> =
        lex(&interpolation().build(), "} 'a { b 'c'} ' d").iter().map(|t| t.0).collect();
    assert_eq!(kinds, [1, 0, 4, 5, 2, 0, 4, 3, 1, 4, 3, 2]);
}

#[test]
fn modes_nest_only_to_their_limit() {
    let items = agreed(&interpolation().build(), "'{'{'a");
    assert_eq!(items[3..], [(Ok(5), 3..4), (Err(Limit::ModeDepth), 4..5), (Ok(2), 5..6)]);
}

#[test]
fn a_text_may_not_end_in_a_mode_that_only_skips_and_can_be_left() {
    let lexer = Patterns::new().mode("comment").mode("rest").skip("!").switch("rest");
    let lexer = lexer.skip("x").within(&["rest"]).skip("<").push("comment");
    let lexer = lexer.skip(">").within(&["comment"]).pop().build();
    assert_eq!(agreed(&lexer, "<>!x"), []);
    assert_eq!(agreed(&lexer, "<><"), [(Err(Limit::Unclosed), 3..3)]);
    assert_eq!(lexer.tokenize(b"<").unwrap_err().kind, TokenizeErrorKind::Unclosed);
}

#[test]
fn a_switch_is_not_undone_by_a_pop() {
    let lexer = Patterns::new().mode("b").skip(">").switch("b").literal("x");
    let lexer = lexer.literal("x").within(&["b"]).pop().build();
    assert_eq!(lex(&lexer, "x>xx"), [(0, "x"), (1, "x"), (1, "x")]);
}

#[test]
fn a_scanner_ends_its_token_or_skip() {
    let lexer = Patterns::new().regex("=+").scanned().skip("#").scanned().regex("[a-zé]").build();
    assert_eq!(lex(&lexer, "==é=b==a#=#c"), [(0, "==é=b=="), (1, "a"), (1, "c")]);
    assert_eq!(lex(&lexer, "#é"), [(INVALID, "#"), (1, "é")]);
    let long = format!("={}=", "é".repeat(700));
    assert_eq!(lex(&lexer, &long), [(0, &*long)]);
    let error = lexer.tokenize(b"a=b=").unwrap_err();
    assert_eq!(
        (error.kind, error.span, error.tokens.len()),
        (TokenizeErrorKind::NeedsScanner, 1..2, 1)
    );
}

#[test]
fn counted_unicode_classes_build() {
    let lexer = Patterns::new().regex(r"\w{200}").build();
    assert_eq!(agreed(&lexer, &*"é".repeat(201)), [(Ok(0), 0..400), (Ok(INVALID), 400..402)]);
}

#[test]
fn quadratic_rescans_are_refused_at_the_same_place_by_every_engine() {
    let cases = [
        (Patterns::new().literal("a").regex("a*b"), "a"),
        (
            Patterns::new().literal("/").literal("*").skip(r"/\*([^*]|\*+[^*/])*\*+/").skip(" "),
            "/* ",
        ),
        (Patterns::new().regex("<[^>]*>"), "<"),
    ];
    for (patterns, piece) in cases {
        let (lexer, text) = (patterns.build(), piece.repeat(9000 / piece.len()));
        assert!(lexer.has_limits());
        let items = agreed(&lexer, &*text);
        let (last, span) = items.last().unwrap();
        assert_eq!((*last, span.end), (Err(Limit::Rescan), text.len()));
        // The budget is a mebibyte and 16 times the text, and each try reads nearly all of it.
        assert_eq!(span.start / piece.len(), if piece.len() == 1 { 133 } else { 135 });
        assert!(agreed(&lexer, &text[..300]).iter().all(|item| item.0.is_ok()));
    }
}

#[test]
fn rescans_in_proportion_to_the_text_are_never_refused() {
    // Each line is read again about 15 times, which comes to more than the fixed allowance.
    let lexer = Patterns::new().literal("a").regex("a*b").skip("\n").build();
    let text = format!("{}\n", "a".repeat(31)).repeat(2500);
    load(&lexer, Layout::Small);
    assert!(whole::<Roomy<str>>(&text).iter().all(|item| item.0 == Ok(0)));
    assert!(chunked::<Roomy<str>>(text.as_bytes(), || 100).iter().all(|item| item.0 == Ok(0)));
}

#[test]
fn a_scanner_that_finds_no_end_pays_for_what_it_read() {
    let lexer = Patterns::new().regex("<[0-9]+>").scanned().regex("[0-9]+>").build();
    let text: String = (0..1500).map(|number| format!("<{number}>")).collect();
    for layout in LAYOUTS {
        load(&lexer, layout);
        let items = whole::<Roomy<str>>(&text);
        assert_eq!(items.last().unwrap().0, Err(Limit::Rescan));
        assert_eq!(chunked::<Roomy<str>>(text.as_bytes(), || 1000), items);
    }
}

#[test]
fn a_lexer_that_backs_up_by_a_constant_has_no_limit() {
    assert!(
        !Patterns::new().regex("[0-9]+").regex(r"[0-9]+\.[0-9]+").skip(r"\s+").build().has_limits()
    );
}
