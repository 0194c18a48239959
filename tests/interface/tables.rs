//! `lr-core`. Add to this file, and never edit what is in it.

use std::fmt::Debug;
use std::hash::Hash;

use lr_core::{Action, Associativity, Conflict, END, Error, Grammar, GrammarBuilder, Method};
use lr_core::{Node, ParseError, Production, State, Table, Tree};

fn is_shared<T: Clone + Debug + Send + Sync>(_: &T) {}
fn is_view<T: Copy + Debug + Send + Sync>(_: T) {}
fn is_plain<T: Copy + Debug + Eq + Hash>(_: T) {}
fn is_error<T: std::error::Error + Clone + Eq + Send + Sync + 'static>(_: &T) {}

fn grammar() -> Grammar {
    let mut builder: GrammarBuilder = Grammar::builder();
    is_shared(&builder);
    builder
        .precedence(Associativity::Nonassoc, &["<"])
        .precedence(Associativity::Left, &["-"])
        .precedence(Associativity::Right, &["^"])
        .precedence(Associativity::Unspecified, &["negation"])
        .production("e", &["n"])
        .production("e", &["e", "-", "e"])
        .production_with_precedence("e", &["-", "e"], "negation")
        .entry("e")
        .build()
        .unwrap()
}

#[test]
fn grammars() {
    let grammar = grammar();
    is_shared(&grammar);
    is_plain(Associativity::Left);
    assert!(grammar.tokens().eq(["n", "-"]));
    assert_eq!(grammar.is_nullable("e"), Some(false));
    assert_eq!(
        (grammar.first("e"), grammar.follow("e")),
        (Some(vec!["n", "-"]), Some(vec!["-", END]))
    );

    let production: Production<'_> = grammar.productions().nth(2).unwrap();
    is_view(production);
    assert_eq!((production.index(), production.rule(), production.symbols().len()), (2, "e", 2));
    assert_eq!(production.to_string(), "e = - e");

    let error: Error = GrammarBuilder::default().build().unwrap_err();
    is_error(&error);
}

#[test]
fn methods() {
    let methods = [Method::Lr0, Method::Slr, Method::Lalr, Method::Ielr, Method::Lr1];
    is_plain(Method::Lr0);
    assert!(methods.is_sorted() && methods.iter().all(|method| Method::ALL.contains(method)));
    assert_eq!(methods.map(Method::name), ["lr0", "slr", "lalr", "ielr", "lr1"]);
    assert_eq!(Method::default(), Method::Lalr);
}

#[test]
fn tables() {
    let grammar = grammar();
    let table: Table<'_> = grammar.table(Method::Lalr).unwrap();
    is_shared(&table);
    let start: State<'_> = table.start("e").unwrap();
    is_view(start);
    assert_eq!((start.number(), table.states().len(), start.actions().count()), (0, 7, 2));

    let Some(Action::Shift(next)) = start.action("n") else { panic!("no shift") };
    let (next, first) = (table.state(next).unwrap(), grammar.productions().next().unwrap());
    assert!(next.kernel().eq([(first, 1)]));
    assert_eq!(next.action(END), Some(Action::Reduce(first)));
    let last = start.goto("e").unwrap();
    assert!(start.gotos().eq([("e", last)]));
    assert_eq!(table.state(last).unwrap().action(END), Some(Action::Accept));
    is_view(Action::Accept);
}

#[test]
fn conflicts() {
    let grammar = Grammar::builder().production("s", &["s", "s"]).production("s", &["x"]).build();
    let grammar = grammar.unwrap();
    let table = grammar.table(Method::Lalr).unwrap();
    let conflict: Conflict<'_> = table.conflicts().next().unwrap();
    is_view(conflict);
    assert_eq!(
        (conflict.token(), conflict.has_shift(), conflict.reductions().len()),
        ("x", true, 1)
    );
    assert!(table.state(conflict.state()).is_some());
}

#[test]
fn trees() {
    let grammar = grammar();
    let table = grammar.table(Method::Lalr).unwrap();
    let tree: Tree<'_> = table.parse("e", ["-", "n"]).unwrap();
    is_shared(&tree);
    assert_eq!(tree.to_string(), "e(- e(n))");
    assert!(tree.reductions().map(Production::index).eq([0, 2]));
    let root: Node<'_> = tree.root();
    is_view(root);
    assert_eq!((root.name(), root.production().map(Production::index)), ("e", Some(2)));
    assert!(root.children().rev().map(Node::position).eq([None, Some(0)]));

    let error = |entry, tokens: &[&str]| table.parse(entry, tokens).unwrap_err();
    assert_eq!(error("n", &[]), ParseError::UnknownEntry);
    assert_eq!(error("e", &["?"]), ParseError::UnknownToken(0));
    assert_eq!(error("e", &["n", "n"]), ParseError::UnexpectedToken(1));
    assert_eq!(error("e", &["-"]), ParseError::UnexpectedEnd);
    is_error(&ParseError::Endless(0));
}
