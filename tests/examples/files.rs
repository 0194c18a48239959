//! What the examples that read a file have in common.

use std::fs;
use std::path::Path;

use crate::run::{check, example, feed};

#[test]
fn misuse_is_status_2() {
    for name in ["json", "lua", "sql", "template"] {
        let bare = feed(&mut example(name), "");
        assert!(bare.status == 2 && bare.errors.starts_with(&format!("usage: {name} FILE")));
        let absent = feed(example(name).arg("no such file"), "");
        assert!(absent.status == 2 && absent.errors.contains("cannot read no such file"));
    }
}

#[test]
fn an_error_names_the_file() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bad input.txt");
    fs::write(&path, "\n${ ? }").unwrap();
    for (name, column) in [("json", 1), ("lua", 1), ("sql", 1), ("template", 4)] {
        let errors = feed(example(name).arg(&path), "").failure();
        assert!(errors.contains(&format!("{}:2:{column}", path.display())), "{errors}");
    }
}

#[test]
fn files_from_windows_read_the_same() {
    for (name, text) in [("json", "[1,\n2]\n"), ("lua", "--a\nf()\n"), ("sql", "--a\nselect 1\n")] {
        let saved = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        assert_eq!(check(name, saved).success(), check(name, text).success());
    }
}

#[test]
fn another_encoding_is_named() {
    for name in ["json", "sql", "template"] {
        assert_eq!(
            check(name, b"\n\"caf\xE9\"").failure(),
            "-:2:5: error: the text is not UTF-8\n 2 | \"caf<E9>\"\n   |     ^^^^\n"
        );
    }
    for name in ["json", "lua", "sql", "template"] {
        assert!(check(name, b"\xFF\xFE1\0").failure().contains("UTF-16: save it as UTF-8"));
    }
}
