//! The syntax tree of SQL queries.
//!
//! Expressions refer to each other by index. `a OR b OR ...` is as deep as it is long, so a tree
//! of boxes would overflow the call stack when it is dropped; a flat list cannot.

use std::borrow::Cow;
use std::ops::Index;

/// A name without its quotes. One that had none is in lower case.
pub type Name<'t> = Cow<'t, str>;

/// Every expression and subquery of a text.
#[derive(Debug, Default)]
pub struct Tree<'t>(Vec<Expr<'t>>);

#[derive(Clone, Copy, Debug)]
pub struct ExprId(usize);

#[derive(Debug)]
pub struct Query<'t> {
    pub first: Select<'t>,
    /// Each further `SELECT`, after an operator such as `UNION ALL`.
    pub rest: Vec<(&'static str, Select<'t>)>,
    pub order: Vec<Order>,
    pub limit: Option<ExprId>,
    pub offset: Option<ExprId>,
}

#[derive(Debug)]
pub struct Select<'t> {
    pub is_distinct: bool,
    pub items: Vec<Aliased<'t>>,
    pub from: Vec<(Aliased<'t>, Vec<Join<'t>>)>,
    pub filter: Option<ExprId>,
    pub groups: Vec<ExprId>,
    pub having: Option<ExprId>,
}

/// A result column; or a table, which is an [`Expr::Path`] or an [`Expr::Query`].
#[derive(Debug)]
pub struct Aliased<'t> {
    pub value: ExprId,
    pub alias: Option<Name<'t>>,
}

#[derive(Debug)]
pub struct Join<'t> {
    /// Such as `LEFT`.
    pub kind: &'static str,
    pub table: Aliased<'t>,
    pub condition: Option<Condition<'t>>,
}

#[derive(Debug)]
pub enum Condition<'t> {
    On(ExprId),
    Using(Vec<Name<'t>>),
}

#[derive(Debug)]
pub struct Order {
    pub key: ExprId,
    pub is_descending: bool,
    pub has_nulls_first: Option<bool>,
}

#[derive(Debug)]
pub enum Expr<'t> {
    /// A number, a string with its quotes, `NULL`, `TRUE` or `FALSE`.
    Literal(&'t str),
    Path(Vec<Name<'t>>),
    /// `*`, after the path of any table.
    Star(Vec<Name<'t>>),
    Call {
        function: Name<'t>,
        is_distinct: bool,
        arguments: Vec<ExprId>,
    },
    Cast {
        value: ExprId,
        to: Name<'t>,
        sizes: Vec<&'t str>,
    },
    Case {
        subject: Option<ExprId>,
        arms: Vec<(ExprId, ExprId)>,
        otherwise: Option<ExprId>,
    },
    Query(Box<Query<'t>>),
    /// The right side of an `IN`.
    List(Vec<ExprId>),
    Prefix(&'static str, ExprId),
    Binary(ExprId, &'static str, ExprId),
    Between {
        value: ExprId,
        low: ExprId,
        high: ExprId,
    },
}

impl<'t> Tree<'t> {
    pub fn add(&mut self, expr: Expr<'t>) -> ExprId {
        self.0.push(expr);
        ExprId(self.0.len() - 1)
    }

    /// Adds `test`, under a `NOT` if the text had one.
    pub fn add_test(&mut self, not: Option<()>, test: Expr<'t>) -> ExprId {
        let test = self.add(test);
        not.map_or(test, |()| self.add(Expr::Prefix("NOT", test)))
    }
}

impl<'t> Index<ExprId> for Tree<'t> {
    type Output = Expr<'t>;

    fn index(&self, id: ExprId) -> &Expr<'t> {
        &self.0[id.0]
    }
}
