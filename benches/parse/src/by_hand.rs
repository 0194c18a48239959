//! Recursive descent for the small languages: the limit that no generated parser should pass.

use crate::values::Value;

/// A token, as its kind and its value. The kind of a literal is its [`label`].
pub trait Token {
    fn parts(self) -> (u64, u64);
}

const END: u64 = 0;
pub const NAME: u64 = 1;
pub const NUMBER: u64 = 2;
pub const STRING: u64 = 3;

/// The sum of the bytes of `text`. A production's label is that of all its literal text.
#[inline(always)]
pub const fn label(text: &str) -> u64 {
    let (mut sum, mut index) = (0, 0);
    while index < text.len() {
        sum += text.as_bytes()[index] as u64;
        index += 1;
    }
    sum
}

macro_rules! kinds {
    ($($name:ident = $text:literal),*) => { $(const $name: u64 = label($text);)* };
}

kinds! {
    NULL = "null", TRUE = "true", FALSE = "false", LET = "let", IF = "if", ELSE = "else",
    WHILE = "while", RETURN = "return", COMMA = ",", COLON = ":", SEMICOLON = ";", ASSIGN = "=",
    OPEN = "(", CLOSE = ")", OPEN_SQUARE = "[", CLOSE_SQUARE = "]", OPEN_CURLY = "{",
    CLOSE_CURLY = "}", OR = "||", AND = "&&", BAR = "|", AMPERSAND = "&", EQUAL = "==",
    UNEQUAL = "!=", LESS = "<", GREATER = ">", PLUS = "+", MINUS = "-", TIMES = "*", OVER = "/",
    MODULO = "%", NOT = "!"
}

pub fn json<V: Value>(tokens: impl Iterator<Item: Token>) -> V {
    Parser::whole(tokens, Parser::value)
}

pub fn statements<V: Value>(tokens: impl Iterator<Item: Token>) -> V {
    Parser::whole(tokens, Parser::statements)
}

struct Parser<I> {
    tokens: I,
    kind: u64,
    length: u64,
}

impl<I: Iterator<Item: Token>> Parser<I> {
    fn whole<V>(tokens: I, rule: impl FnOnce(&mut Self) -> V) -> V {
        let mut parser = Self { tokens, kind: END, length: 0 };
        parser.advance();
        let value = rule(&mut parser);
        assert_eq!(parser.kind, END);
        value
    }

    #[inline(always)]
    fn advance(&mut self) -> (u64, u64) {
        let taken = (self.kind, self.length);
        (self.kind, self.length) = self.tokens.next().map_or((END, 0), Token::parts);
        taken
    }

    #[inline(always)]
    fn eat(&mut self, kind: u64) -> bool {
        self.kind == kind && self.advance().0 == kind
    }

    #[inline(always)]
    fn expect(&mut self, kind: u64) -> u64 {
        assert!(self.kind == kind);
        self.advance().1
    }

    /// Items between commas, and then `close`.
    #[inline(always)]
    fn list<V: Value>(&mut self, close: u64, item: impl Fn(&mut Self) -> V) -> V {
        let mut list = item(self);
        while self.eat(COMMA) {
            list = V::make(COMMA, [list, item(self)]);
        }
        self.expect(close);
        list
    }

    fn value<V: Value>(&mut self) -> V {
        const ARRAY: u64 = OPEN_SQUARE + CLOSE_SQUARE;
        const OBJECT: u64 = OPEN_CURLY + CLOSE_CURLY;
        match self.advance() {
            (kind @ (NULL | TRUE | FALSE), _) => V::make(kind, []),
            (NUMBER | STRING, length) => V::leaf(length),
            (OPEN_SQUARE, _) if self.eat(CLOSE_SQUARE) => V::make(ARRAY, []),
            (OPEN_SQUARE, _) => V::make(ARRAY, [self.list(CLOSE_SQUARE, Self::value)]),
            (OPEN_CURLY, _) if self.eat(CLOSE_CURLY) => V::make(OBJECT, []),
            (OPEN_CURLY, _) => {
                let mut members = V::make(COLON, [self.key(), self.value()]);
                while self.eat(COMMA) {
                    members = V::make(COMMA + COLON, [members, self.key(), self.value()]);
                }
                self.expect(CLOSE_CURLY);
                V::make(OBJECT, [members])
            }
            _ => panic!("expected a value"),
        }
    }

    #[inline(always)]
    fn key<V: Value>(&mut self) -> V {
        let key = V::leaf(self.expect(STRING));
        self.expect(COLON);
        key
    }

    fn statements<V: Value>(&mut self) -> V {
        let mut list = V::make(0, []);
        while self.kind != END && self.kind != CLOSE_CURLY {
            list = V::make(0, [list, self.statement()]);
        }
        list
    }

    fn block<V: Value>(&mut self) -> V {
        self.expect(OPEN_CURLY);
        let statements = self.statements();
        self.expect(CLOSE_CURLY);
        V::make(OPEN_CURLY + CLOSE_CURLY, [statements])
    }

    fn statement<V: Value>(&mut self) -> V {
        let statement = if self.eat(IF) {
            let (condition, block) = (self.expression(0), self.block());
            if self.eat(ELSE) {
                return V::make(IF + ELSE, [condition, block, self.block()]);
            }
            return V::make(IF, [condition, block]);
        } else if self.eat(WHILE) {
            return V::make(WHILE, [self.expression(0), self.block()]);
        } else if self.eat(LET) {
            let name = V::leaf(self.expect(NAME));
            self.expect(ASSIGN);
            V::make(LET + ASSIGN + SEMICOLON, [name, self.expression(0)])
        } else if self.eat(RETURN) {
            V::make(RETURN + SEMICOLON, [self.expression(0)])
        } else {
            V::make(SEMICOLON, [self.expression(0)])
        };
        self.expect(SEMICOLON);
        statement
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn expression<V: Value>(&mut self, floor: u8) -> V {
        const UNARY: u8 = 9;
        let mut left = match self.advance() {
            (kind @ (NOT | MINUS), _) => V::make(kind, [self.expression(UNARY)]),
            (NAME, name) if self.eat(OPEN) => match self.eat(CLOSE) {
                true => V::make(OPEN + CLOSE, [V::leaf(name)]),
                false => {
                    let arguments = self.list(CLOSE, |parser| parser.expression(0));
                    V::make(OPEN + CLOSE, [V::leaf(name), arguments])
                }
            },
            (NAME | NUMBER, length) => V::leaf(length),
            (OPEN, _) => {
                let inner = self.expression(0);
                self.expect(CLOSE);
                V::make(OPEN + CLOSE, [inner])
            }
            _ => panic!("expected an expression"),
        };
        loop {
            let level = match self.kind {
                OR => 1,
                AND => 2,
                BAR => 3,
                AMPERSAND => 4,
                EQUAL | UNEQUAL => 5,
                LESS | GREATER => 6,
                PLUS | MINUS => 7,
                TIMES | OVER | MODULO => 8,
                _ => 0,
            };
            if level <= floor {
                return left;
            }
            let (operator, _) = self.advance();
            left = V::make(operator, [left, self.expression(level)]);
        }
    }
}
