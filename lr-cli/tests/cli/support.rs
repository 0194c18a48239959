//! Runs the command, and reads what it prints.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use lr_core::grammar::Grammar;
use lr_core::spec::Spec;
use lr_core::table::{self, ActionTable};
use lr_core::{automaton, lower};
use lr_syntax::parsed::Parsed;
use serde_json::Value;

/// What a program did.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().expect("a signal killed it");
        Self { status, out: text(&output.stdout), err: text(&output.stderr) }
    }

    /// The output of a run that must have gone well.
    #[track_caller]
    pub fn fine(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert!(self.status == status && self.err.contains(message), "{self:#?}");
    }
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lr"));
    command.env_remove("CLICOLOR_FORCE");
    command
}

/// Runs `lr SUBCOMMAND FILE OPTIONS...`.
pub fn lr(subcommand: &str, file: &Path, options: &[&str]) -> Run {
    Run::of(command().arg(subcommand).arg(file).args(options))
}

/// What `lr check --json` prints.
pub fn check(file: &Path, options: &[&str]) -> Value {
    let run = lr("check", file, &[options, &["--json"]].concat());
    serde_json::from_str(&run.out).unwrap_or_else(|error| panic!("{error}: {run:#?}"))
}

/// Rules, states, shift/reduce conflicts and reduce/reduce conflicts.
pub fn counts(file: &Path, options: &[&str]) -> [usize; 4] {
    let object = check(file, options);
    let count = |key| object[key].as_u64().unwrap_or_else(|| panic!("{object:#}")) as usize;
    ["rules", "states", "shift_reduce", "reduce_reduce"].map(count)
}

/// A path that only the calling test uses.
pub fn scratch_path(name: &str) -> PathBuf {
    let test = std::thread::current().name().unwrap_or("main").replace("::", "-");
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test).join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    path
}

pub fn scratch(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = scratch_path(name);
    std::fs::write(&path, content).unwrap();
    path
}

pub fn textbook(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/textbook/{name}.y"))
}

/// Each grammar that the `expected.tsv` of `folder` lists, with its row.
pub fn expectations(folder: &Path) -> Vec<(PathBuf, HashMap<String, String>)> {
    let text = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let headings = lines.next().unwrap();
    let rows = lines.map(|cells| headings.clone().zip(cells).collect::<HashMap<_, _>>());
    rows.map(|row| (folder.join(format!("{}.y", row["name"])), row)).collect()
}

/// The grammar and its table, without the cost of explaining conflicts.
pub fn tables(spec: &Spec) -> (Grammar, ActionTable) {
    let lowered = lower::lower(spec);
    assert!(lowered.is_sound, "{:#?}", lowered.diagnostics);
    let automaton = automaton::build(&lowered.grammar, spec.options.method()).unwrap();
    let table = table::resolve(&lowered.grammar, &automaton);
    (lowered.grammar, table)
}

/// The block that ends the output of `lr import`.
pub fn imported_block(text: &str) -> Parsed {
    let body = text.split_once("grammar! {").unwrap().1.trim_end().strip_suffix('}').unwrap();
    let parsed = lr_syntax::parse(body.parse().unwrap());
    assert_eq!(parsed.diagnostics, []);
    parsed
}

/// The cells of the first table in `output`, the headings first. Cells are found by column.
pub fn grid(output: &str) -> Vec<Vec<String>> {
    let lines: Vec<&str> = output.lines().collect();
    let rule = lines.iter().position(|line| line.starts_with("---")).unwrap();
    let headings = lines[rule - 1];
    let mut starts: Vec<usize> = headings.match_indices(' ').map(|(at, _)| at + 1).collect();
    starts.retain(|&at| !headings[at..].starts_with([' ', '|']));
    starts.insert(0, 0);
    let cells = |line: &&str| {
        let cell = |(index, &start): (usize, &usize)| {
            let end = starts.get(index + 1).map_or(line.len(), |&end| end.min(line.len()));
            line.get(start..end).unwrap_or("").trim_end_matches([' ', '|']).to_owned()
        };
        starts.iter().enumerate().map(cell).collect()
    };
    let body = lines[rule + 1..].iter().take_while(|line| !line.is_empty());
    [headings].iter().chain(body).map(cells).collect()
}
