use crate::run::{LONG, Outcome, example, feed};

fn fill(text: &str) -> Outcome {
    feed(example("template").arg("-").env("WHO", " Wörld ").env_remove("UNSET"), text)
}

#[test]
fn each_mode_has_its_own_tokens() {
    for (text, filled) in [
        ("", ""),
        ("a \"b\" } /* c */ or $ $${WHO}\r\n", "a \"b\" } /* c */ or $ ${WHO}\r\n"),
        ("<${WHO}${ WHO | trim | upper }>", "< Wörld WÖRLD>"),
        (r#"${ "} /* \" \${ $ " }"#, r#"} /* " ${ $ "#),
        (r#"${ "a${ "b${ WHO | length }" + "c" }d" }e"#, "ab7cde"),
        (r#"${ /* } /* " */ ** */ "a" }"#, "a"),
        (r#"${ "a${UNSET}" or "b" + "c" | upper }"#, "bC"),
    ] {
        assert_eq!(fill(text).success(), filled);
    }
}

#[test]
fn errors_point_into_the_text() {
    assert_eq!(
        fill("Dear\n\t${ UNSET },").failure(),
        "-:2:2: error: `UNSET` is not set\n 2 |     ${ UNSET },\n   |     ^^^^^^^^^^\n"
    );
    for (text, start) in [
        ("${ WHO | loud }", "-:1:10: error: no filter is called `loud`"),
        ("${ \"a }", "-:1:8: error: unexpected end of input, expected text, `${` or `\"`"),
        ("${ WHO /* /* */ }", "-:1:18: error: unexpected end of input"),
    ] {
        let errors = fill(text).failure();
        assert!(errors.starts_with(start), "{errors}");
    }
}

#[test]
fn long_and_deep_templates_need_no_call_stack() {
    assert_eq!(fill(&format!("${{WHO{}}}", "+WHO".repeat(LONG))).success().len(), 8 * (LONG + 1));
    let nested = |depth| "${\"".repeat(depth) + "a" + &"\"}".repeat(depth);
    assert_eq!(fill(&nested(1000)).success(), "a");
    assert!(fill(&nested(20_000)).failure().contains("depth limit"));
}
