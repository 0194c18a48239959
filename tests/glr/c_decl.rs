//! The `c_decl` example, and the same grammar under bison's GLR.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

#[allow(dead_code)]
#[path = "../../examples/c_decl.rs"]
mod example;

use example::{merged, ranked};

#[test]
fn a_declaration_outranks_a_cast_or_is_merged_with_it() {
    let text = "T (x); T (x) + y; T ((x)); T (x) = y + z;";
    let (sum, nested) = ("add(cast(T, x), y)", "declare(T, x)");
    assert_eq!(
        ranked::program::parse(text).unwrap(),
        ["declare(T, x)", sum, nested, "declare(T, x, add(y, z))"]
    );
    let last = "either(assign(cast(T, x), add(y, z)), declare(T, x, add(y, z)))";
    assert_eq!(
        merged::program::parse(text).unwrap(),
        ["either(cast(T, x), declare(T, x))", sum, nested, last]
    );
}

/// Some statements, of which one in five has a token changed.
fn random_program(rng: &mut Rng) -> String {
    const STARTS: [&str; 6] = ["T ( x )", "U ( y )", "T ( ( x ) )", "T x", "x", "T ( x + y )"];
    const MORE: [&str; 5] = ["= y", "= T ( z )", "+ z", "+ U ( x = y )", "= x + y"];
    let mut program = String::new();
    for _ in 0..rng.usize(1..5) {
        let mut words: Vec<&str> = STARTS[rng.usize(..STARTS.len())].split(' ').collect();
        (0..rng.usize(..3)).for_each(|_| words.extend(MORE[rng.usize(..MORE.len())].split(' ')));
        if rng.usize(..5) == 0 {
            let at = rng.usize(..words.len());
            words[at] = ["(", ")", "=", "+", "T", "x", ";"][rng.usize(..7)];
        }
        program += &(words.join(" ") + " ; ");
    }
    program
}

/// What bison's parser prints for each line of the file `programs` in `folder`.
fn run_bison(folder: &Path, as_expression: &str, as_declaration: &str) -> String {
    let source = include_str!("c_decl.y").replace("AS_EXPRESSION", as_expression);
    fs::write(folder.join("c_decl.y"), source.replace("AS_DECLARATION", as_declaration)).unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(folder).output().expect("bison and gcc are installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run(Command::new("bison").args(["-o", "c_decl.c", "c_decl.y"]));
    run(Command::new("gcc").args(["-o", "c_decl", "c_decl.c"]));
    run(Command::new(folder.join("c_decl")).stdin(File::open(folder.join("programs")).unwrap()))
}

#[test]
#[ignore = "needs bison and gcc"]
fn results_equal_those_of_bison() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c_decl");
    let mut rng = Rng::with_seed(8);
    let programs: Vec<String> = (0..3000).map(|_| random_program(&mut rng)).collect();
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("programs"), programs.join("\n") + "\n").unwrap();

    let compare = |theirs: String, ours: fn(&str) -> Option<Vec<String>>, telling: &str| {
        assert_eq!(theirs.lines().count(), programs.len());
        assert!(theirs.matches(telling).count() > 500 && theirs.matches("error").count() > 500);
        for (program, theirs) in programs.iter().zip(theirs.lines()) {
            let ours = ours(program).map_or("failed".to_owned(), |all| all.join(";") + ";");
            let (ours, theirs): (Vec<_>, Vec<_>) =
                (ours.split(';').collect(), theirs.split(';').collect());
            assert_eq!(ours.len(), theirs.len(), "{program}");
            for at in 0..ours.len() {
                // If the very next token is wrong, bison deletes one stack before the other can
                // merge with it, and so loses a reading.
                let is_lost = ours.get(at + 1) == Some(&"error")
                    && ours[at].starts_with("either(")
                    && ours[at].ends_with(&format!(", {})", theirs[at]));
                assert!(ours[at] == theirs[at] || is_lost, "{program}: {ours:?} and {theirs:?}");
            }
        }
    };
    let theirs = run_bison(&folder, "%dprec 1", "%dprec 2");
    compare(theirs, |text| ranked::program::recover(text).value, "declare");
    let theirs = run_bison(&folder, "%merge <either>", "%merge <either>");
    compare(theirs, |text| merged::program::recover(text).value, "either");
}
