//! The messages that the manual quotes are the ones that its grammars get.

use crate::text::Text;

#[test]
fn each_grammar_that_fails_gets_the_message_after_it() {
    let page = include_str!("../../../docs/conflicts.md");
    let cases: Vec<_> = page.split("```rust,compile_fail\n").skip(1).collect();
    assert!(cases.len() >= 4);
    for case in cases {
        let between = |start, end| case.split_once(start).unwrap().1.split_once(end).unwrap().0;
        let text = Text::block(between("grammar! {", "}\n```"));
        assert_eq!(text.render(&text.causes()[0]), between("```text\n", "```"));
    }
}

#[test]
fn the_readmes_grammar_gets_its_message_without_the_precedence_of_times() {
    let page = include_str!("../../../README.md");
    let between = |start, end| page.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let text = Text::block(&between("grammar! {", "\n}\n").replace("    %left \"*\";\n", ""));
    let messages: String = text.causes().iter().map(|cause| text.render(cause)).collect();
    assert_eq!(messages, between("```text\n", "```"));
}
