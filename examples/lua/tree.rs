//! The syntax tree of a Lua chunk.
//!
//! Nodes refer to each other by index. `1 + 1 + ...` is as deep as it is long, so a tree of boxes
//! would overflow the call stack when it is dropped or printed; two flat lists cannot.

#![allow(dead_code, reason = "the tree holds the whole program, and a summary reads little of it")]

use std::ops::Index;

/// A piece of the source, as it was written. Lua's strings need not be UTF-8.
pub type Text<'t> = &'t [u8];

/// Every expression and block of a chunk. A node comes after those that it refers to.
#[derive(Debug, Default, PartialEq)]
pub struct Tree<'t> {
    pub exprs: Vec<Expr<'t>>,
    pub blocks: Vec<Block<'t>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExprId(usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockId(usize);

pub type Block<'t> = Vec<Statement<'t>>;

#[derive(Debug, PartialEq)]
pub enum Statement<'t> {
    Empty,
    Assign { targets: Vec<ExprId>, values: Vec<ExprId> },
    Call(ExprId),
    Label(Text<'t>),
    Break,
    Goto(Text<'t>),
    Do(BlockId),
    While { condition: ExprId, body: BlockId },
    Repeat { body: BlockId, until: ExprId },
    If { branches: Vec<(ExprId, BlockId)>, otherwise: Option<BlockId> },
    For { name: Text<'t>, start: ExprId, limit: ExprId, step: Option<ExprId>, body: BlockId },
    ForIn { names: Vec<Text<'t>>, values: Vec<ExprId>, body: BlockId },
    Function { path: Vec<Text<'t>>, method: Option<Text<'t>>, function: ExprId },
    LocalFunction { name: Text<'t>, function: ExprId },
    Local { variables: Vec<Local<'t>>, values: Vec<ExprId> },
    Return(Vec<ExprId>),
}

#[derive(Debug, PartialEq)]
pub struct Local<'t> {
    pub name: Text<'t>,
    pub attribute: Option<Text<'t>>,
}

#[derive(Debug, PartialEq)]
pub enum Expr<'t> {
    Nil,
    Bool(bool),
    Number(Text<'t>),
    /// With its quotes or brackets, and its escapes.
    String(Text<'t>),
    Vararg,
    Function {
        parameters: Vec<Text<'t>>,
        is_vararg: bool,
        body: BlockId,
    },
    Table(Vec<Field<'t>>),
    Name(Text<'t>),
    Index {
        table: ExprId,
        key: ExprId,
    },
    Member {
        table: ExprId,
        name: Text<'t>,
    },
    Call {
        callee: ExprId,
        method: Option<Text<'t>>,
        arguments: Vec<ExprId>,
    },
    /// Parentheses have a meaning: they keep only the first of several values.
    Parenthesized(ExprId),
    Unary(Unary, ExprId),
    Binary(ExprId, Binary, ExprId),
}

#[derive(Debug, PartialEq)]
pub enum Field<'t> {
    Keyed(ExprId, ExprId),
    Named(Text<'t>, ExprId),
    Positional(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Not,
    Length,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Or,
    And,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    NotEqual,
    Equal,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

impl<'t> Tree<'t> {
    pub fn expr(&mut self, expr: Expr<'t>) -> ExprId {
        self.exprs.push(expr);
        ExprId(self.exprs.len() - 1)
    }

    pub fn block(&mut self, block: Block<'t>) -> BlockId {
        self.blocks.push(block);
        BlockId(self.blocks.len() - 1)
    }

    /// How much there is of each thing, in words.
    pub fn summary(&self) -> String {
        let statements: usize = self.blocks.iter().map(Vec::len).sum();
        let functions = self.exprs.iter().filter(|expr| matches!(expr, Expr::Function { .. }));
        let (functions, exprs) = (functions.count(), self.exprs.len());
        format!("statements {statements}, functions {functions}, expressions {exprs}")
    }
}

impl<'t> Index<ExprId> for Tree<'t> {
    type Output = Expr<'t>;

    fn index(&self, id: ExprId) -> &Expr<'t> {
        &self.exprs[id.0]
    }
}

impl<'t> Index<BlockId> for Tree<'t> {
    type Output = Block<'t>;

    fn index(&self, id: BlockId) -> &Block<'t> {
        &self.blocks[id.0]
    }
}
