//! Every value is dropped exactly once, however the parse ends.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use lr_macros::grammar;
use lr_runtime::ErrorKind;

/// Counts live values, and makes one step of the parse go wrong.
#[derive(Default)]
struct Ledger {
    live: Cell<isize>,
    steps: Cell<usize>,
    failing_step: Option<usize>,
    panics: bool,
}

/// It is not `Clone`, so the parser can only move it.
struct Value<'a>(&'a Ledger);

impl Ledger {
    fn value(&self) -> Value<'_> {
        self.live.set(self.live.get() + 1);
        Value(self)
    }

    fn step(&self) -> Result<Value<'_>, Value<'_>> {
        match Some(self.steps.replace(self.steps.get() + 1)) == self.failing_step {
            // Unlike `panic!`, this prints nothing.
            true if self.panics => resume_unwind(Box::new(())),
            true => Err(self.value()),
            false => Ok(self.value()),
        }
    }
}

impl Drop for Value<'_> {
    fn drop(&mut self) {
        self.0.live.set(self.0.live.get() - 1);
    }
}

macro_rules! counting {
    ($name:ident $($declarations:tt)*) => {
        grammar! {
            mod $name<'a>;
            $($declarations)*
            %input (char, Value<'a>);
            %param ledger: &'a Ledger;
            %error Value<'a>;
            %token N: Value<'a> = ('n', value) => { ledger.step()?; value };
            %token "(" = ('(', _);
            %token ")": Value<'a> = (')', value) => value;
            %token "," = (',', _);

            pub list: Value<'a> = item | a:list "," item { ledger.step()?; a };
            item: Value<'a> = N | "(" empty b:list ignored ")" { drop(b); ledger.step()? };
            empty: Value<'a> = { ledger.step()? };
            ignored = %empty | N N;
        }
    };
}

counting!(fast %tables fast; %max_depth 12;);
counting!(small %tables small; %max_depth 12;);
counting!(fixed %stack 12;);

/// Parses `text` each way, and gives how that ended: `None` is a panic.
fn run(text: &str, failing_step: Option<usize>, panics: bool) -> Option<Result<(), ErrorKind>> {
    macro_rules! outcome {
        ($name:ident) => {{
            let ledger = Ledger { failing_step, panics, ..Ledger::default() };
            let tokens: Vec<_> = text.chars().map(|kind| (kind, ledger.value())).collect();
            let result = catch_unwind(AssertUnwindSafe(|| $name::list::parse(tokens, &ledger)));
            let outcome = result.ok().map(|result| {
                let is_held = result.as_ref().err().is_none_or(|error| error.user().is_some());
                assert_eq!(ledger.live.get(), isize::from(is_held), "{text}, {failing_step:?}");
                result.map(drop).map_err(|error| error.kind())
            });
            assert_eq!(ledger.live.get(), 0, "{text}, {failing_step:?}");
            outcome
        }};
    }
    let outcome = outcome!(fast);
    assert_eq!([outcome!(small), outcome!(fixed)], [outcome; 2]);
    outcome
}

const TEXT: &str = "n,(n,(nnn),n),n";

#[test]
fn after_success_a_syntax_error_anywhere_and_a_full_stack() {
    assert_eq!(run(TEXT, None, false), Some(Ok(())));
    for at in 0..TEXT.len() {
        let text = format!("{}?{}", &TEXT[..at], &TEXT[at..]);
        assert_eq!(run(&text, None, false), Some(Err(ErrorKind::UnexpectedToken)));
    }
    assert_eq!(run("n,(n,(nn", None, false), Some(Err(ErrorKind::UnexpectedEnd)));
    assert_eq!(run("n,(n,(n,(n,(n))))", None, false), Some(Err(ErrorKind::LimitExceeded)));
}

#[test]
fn after_an_error_or_a_panic_in_any_action_or_conversion() {
    // Seven conversions, four commas, and two actions for each of two brackets.
    for step in 0..15 {
        assert_eq!(run(TEXT, Some(step), false), Some(Err(ErrorKind::User)));
        assert_eq!(run(TEXT, Some(step), true), None);
    }
    assert_eq!(run(TEXT, Some(15), true), Some(Ok(())));
}
