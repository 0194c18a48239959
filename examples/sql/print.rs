//! Writes a query with every name quoted and every operation in parentheses, which shows how it
//! was read. What is still to write waits in a list, so a deep tree needs no deep call stack.

use self::Piece::Text;
use super::tree::{Aliased, Condition, Expr, ExprId, Join, Name, Order, Query, Select, Tree};

pub fn print(tree: &Tree, query: &Query) -> String {
    let (mut text, mut waiting) = (String::new(), vec![query.piece()]);
    while let Some(piece) = waiting.pop() {
        match piece {
            Piece::Text(part) => text.push_str(part),
            Piece::Name(name) => text.extend(["\"", &name.replace('"', "\"\""), "\""]),
            Piece::Expr(id) => waiting.push(tree[id].piece()),
            Piece::Row(pieces) => waiting.extend(pieces.into_iter().rev()),
        }
    }
    text
}

enum Piece<'a> {
    Text(&'a str),
    Name(&'a str),
    Expr(ExprId),
    Row(Vec<Piece<'a>>),
}

/// Spells out a node, but none of the expressions below it.
trait Spell {
    fn piece(&self) -> Piece<'_>;
}

macro_rules! row {
    ($($piece:expr),*) => { Piece::Row(vec![$($piece),*]) };
}

/// `opening`, then `items` with `separator` between them; or nothing if there are none.
fn list<'a, T: Spell + 'a>(
    opening: &'a str,
    items: impl IntoIterator<Item = &'a T>,
    separator: &'a str,
) -> Piece<'a> {
    let before = std::iter::once(opening).chain(std::iter::repeat(separator));
    Piece::Row(before.zip(items).flat_map(|(text, item)| [Text(text), item.piece()]).collect())
}

fn only_if(is_present: bool, text: &str) -> Piece<'_> {
    Text(if is_present { text } else { "" })
}

impl Spell for &str {
    fn piece(&self) -> Piece<'_> {
        Text(self)
    }
}

impl Spell for Name<'_> {
    fn piece(&self) -> Piece<'_> {
        Piece::Name(self)
    }
}

impl Spell for ExprId {
    fn piece(&self) -> Piece<'_> {
        Piece::Expr(*self)
    }
}

impl Spell for Query<'_> {
    fn piece(&self) -> Piece<'_> {
        let rest =
            self.rest.iter().map(|(op, next)| row![Text(" "), Text(op), Text(" "), next.piece()]);
        row![
            self.first.piece(),
            Piece::Row(rest.collect()),
            list(" ORDER BY ", &self.order, ", "),
            list(" LIMIT ", &self.limit, ""),
            list(" OFFSET ", &self.offset, "")
        ]
    }
}

impl Spell for Select<'_> {
    fn piece(&self) -> Piece<'_> {
        row![
            list(if self.is_distinct { "SELECT DISTINCT " } else { "SELECT " }, &self.items, ", "),
            list(" FROM ", &self.from, ", "),
            list(" WHERE ", &self.filter, ""),
            list(" GROUP BY ", &self.groups, ", "),
            list(" HAVING ", &self.having, "")
        ]
    }
}

impl Spell for Aliased<'_> {
    fn piece(&self) -> Piece<'_> {
        row![self.value.piece(), list(" AS ", &self.alias, "")]
    }
}

impl Spell for (Aliased<'_>, Vec<Join<'_>>) {
    fn piece(&self) -> Piece<'_> {
        row![self.0.piece(), list(" ", &self.1, " ")]
    }
}

impl Spell for Join<'_> {
    fn piece(&self) -> Piece<'_> {
        let condition = match &self.condition {
            None => Text(""),
            Some(Condition::On(test)) => row![Text(" ON "), test.piece()],
            Some(Condition::Using(names)) => row![list(" USING (", names, ", "), Text(")")],
        };
        row![Text(self.kind), Text(" JOIN "), self.table.piece(), condition]
    }
}

impl Spell for Order {
    fn piece(&self) -> Piece<'_> {
        row![
            self.key.piece(),
            only_if(self.is_descending, " DESC"),
            only_if(self.has_nulls_first == Some(true), " NULLS FIRST"),
            only_if(self.has_nulls_first == Some(false), " NULLS LAST")
        ]
    }
}

/// An arm of a `CASE`.
impl Spell for (ExprId, ExprId) {
    fn piece(&self) -> Piece<'_> {
        row![Text("WHEN "), self.0.piece(), Text(" THEN "), self.1.piece()]
    }
}

impl Spell for Expr<'_> {
    fn piece(&self) -> Piece<'_> {
        let inside = match self {
            Expr::Literal(text) => return Text(text),
            Expr::Path(names) => return list("", names, "."),
            Expr::Star(names) => {
                return row![list("", names, "."), only_if(!names.is_empty(), "."), Text("*")];
            }
            Expr::Call { function, is_distinct, arguments } => {
                let opening = Text(if *is_distinct { "(DISTINCT " } else { "(" });
                return row![function.piece(), opening, list("", arguments, ", "), Text(")")];
            }
            Expr::Cast { value, to, sizes } => {
                let to = row![to.piece(), list("(", sizes, ", "), only_if(!sizes.is_empty(), ")")];
                return row![Text("CAST("), value.piece(), Text(" AS "), to, Text(")")];
            }
            Expr::Case { subject, arms, otherwise } => {
                let cases = row![list(" ", arms, " "), list(" ELSE ", otherwise, "")];
                return row![Text("CASE"), list(" ", subject, ""), cases, Text(" END")];
            }
            Expr::Query(query) => query.piece(),
            Expr::List(items) => list("", items, ", "),
            Expr::Prefix(op, a) => row![Text(op), Text(" "), a.piece()],
            Expr::Binary(a, op, b) => row![a.piece(), Text(" "), Text(op), Text(" "), b.piece()],
            Expr::Between { value, low, high } => {
                row![value.piece(), Text(" BETWEEN "), low.piece(), Text(" AND "), high.piece()]
            }
        };
        row![Text("("), inside, Text(")")]
    }
}
