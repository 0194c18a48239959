//! Seeded texts that do not repeat, so that no branch predictor can learn them.

use std::fmt::Write;

use fastrand::Rng;

const TEXTS: usize = 64;
const BYTES: usize = 64 << 10;

/// Appends random pieces of a language to a text.
struct Writer {
    rng: Rng,
    text: String,
    is_indented: bool,
}

/// JSON values, one after another: on one line each, or indented.
pub fn json(is_indented: bool) -> Vec<String> {
    Writer::fill(is_indented, |writer| writer.json(0))
}

/// Lua statements.
pub fn lua() -> Vec<String> {
    Writer::fill(true, |writer| writer.statement(0))
}

impl Writer {
    fn fill(is_indented: bool, item: impl Fn(&mut Self)) -> Vec<String> {
        let mut writer = Self { rng: Rng::with_seed(1), text: String::new(), is_indented };
        let text = |_| {
            while writer.text.len() < BYTES {
                item(&mut writer);
                writer.text.push('\n');
            }
            std::mem::take(&mut writer.text)
        };
        (0..TEXTS).map(text).collect()
    }

    fn put(&mut self, text: &str) {
        self.text += text;
    }

    fn one_of(&mut self, choices: &[&str]) {
        self.text += self.rng.choice(choices).unwrap();
    }

    fn line(&mut self, depth: usize) {
        if self.is_indented {
            write!(self.text, "\n{:1$}", "", 2 * depth).unwrap();
        }
    }

    fn word(&mut self) {
        for _ in 0..self.rng.usize(1..11) {
            self.text.push(self.rng.lowercase());
        }
    }

    fn words(&mut self, most: usize) {
        self.word();
        for _ in 0..self.rng.usize(..most) {
            match self.rng.u8(..30) {
                0 => self.one_of(&["\\n", "\\\"", "é", "€"]),
                _ => self.put(" "),
            }
            self.word();
        }
    }

    fn string(&mut self, most_words: usize) {
        self.put("\"");
        self.words(most_words);
        self.put("\"");
    }

    fn number(&mut self) {
        let digits = self.rng.u32(1..7);
        write!(self.text, "{}", self.rng.u32(..10_u32.pow(digits))).unwrap();
        if self.rng.u8(..4) == 0 {
            write!(self.text, ".{}", self.rng.u32(..1000)).unwrap();
        }
    }

    fn json(&mut self, depth: usize) {
        match self.rng.u8(if depth < 2 {
            7..10
        } else if depth < 6 {
            0..10
        } else {
            0..7
        }) {
            0..3 => self.string(4),
            3..6 => self.number(),
            6 => self.one_of(&["true", "false", "null"]),
            kind => {
                let is_object = kind > 7;
                self.put(if is_object { "{" } else { "[" });
                for index in 0..self.rng.usize(..7) {
                    self.put(if index == 0 { "" } else { "," });
                    self.line(depth + 1);
                    if is_object {
                        self.string(1);
                        self.put(if self.is_indented { ": " } else { ":" });
                    }
                    self.json(depth + 1);
                }
                self.line(depth);
                self.put(if is_object { "}" } else { "]" });
            }
        }
    }

    fn name(&mut self) {
        self.word();
        self.text.push(if self.rng.bool() { self.rng.digit(10) } else { 'x' });
    }

    fn call(&mut self, depth: usize) {
        self.name();
        if self.rng.bool() {
            self.one_of(&[".", ":"]);
            self.name();
        }
        self.put("(");
        for index in 0..self.rng.usize(..4) {
            self.put(if index == 0 { "" } else { ", " });
            self.expression(depth + 1);
        }
        self.put(")");
    }

    fn expression(&mut self, depth: usize) {
        match self.rng.u8(..if depth < 3 { 12 } else { 7 }) {
            0..3 => self.name(),
            3 | 4 => self.number(),
            5 => self.string(4),
            6 => self.one_of(&["nil", "true", "false", "{}", "..."]),
            7 | 8 => self.call(depth),
            9 => {
                self.name();
                self.put("[");
                self.expression(depth + 1);
                self.put("]");
            }
            _ => {
                self.expression(depth + 1);
                self.one_of(&[" + ", " - ", " * ", " == ", " ~= ", " < ", " .. ", " and ", " or "]);
                self.expression(depth + 1);
            }
        }
    }

    fn statement(&mut self, depth: usize) {
        match self.rng.u8(..if depth < 4 { 10 } else { 7 }) {
            0..4 => {
                self.one_of(&["local ", ""]);
                self.name();
                self.put(" = ");
                self.expression(0);
            }
            4 | 5 => self.call(0),
            6 => {
                self.put("-- ");
                self.words(9);
            }
            kind => {
                let (open, close) = [("if ", " then"), ("while ", " do"), ("for k, v in ", " do")]
                    [usize::from(kind - 7)];
                self.put(open);
                self.expression(0);
                self.put(close);
                for _ in 0..self.rng.usize(1..5) {
                    self.line(depth + 1);
                    self.statement(depth + 1);
                }
                self.line(depth);
                self.put("end");
            }
        }
    }
}
