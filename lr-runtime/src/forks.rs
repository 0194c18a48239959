//! The tables that `%glr` adds, and the places where the rest of the runtime gives way to it.
//!
//! A *fork* is a cell of ACTION that the ordinary driver cannot do alone. Fork `n` is the action
//! `n + 1` past the one that rejects, so it stops that driver just as a syntax error does.

use core::fmt;

use crate::cells::Cells;
use crate::cursor::Stop;
use crate::error::Cause;
use crate::generated::{Actions, Syntax};
use crate::machine::Machine;
use crate::probe::View;
use crate::source::{Lookahead, Source};
use crate::span::Span;

/// The forks of one grammar, in whose tables each reduction is one production.
#[derive(Clone, Copy, Debug)]
pub struct Forks<'t> {
    /// Where each fork's actions start, and where the last one's end.
    pub starts: Cells<'t>,
    /// The actions, as ACTION would hold them.
    pub actions: Cells<'t>,
    /// Each reduction's production, in the order of the source.
    pub productions: Cells<'t>,
    /// The rank of each reduction's `%dprec` from 1, or 0 if it has none.
    pub dprecs: Cells<'t>,
    /// A number from 1 for each reduction's `%merge` function, or 0 if it has none.
    pub merges: Cells<'t>,
}

/// All that is constant about a grammar with forks.
pub trait Forked: Syntax {
    /// Its forks.
    const FORKS: &'static Forks<'static>;
    /// `%max_nodes`.
    const MAX_NODES: usize;
    /// Each reduction, as the user would write it.
    const ALTERNATIVES: &'static [&'static str];
}

/// What `%merge` does with values of type `V`.
pub struct Merging<V> {
    /// Calls a reduction's function on the values of an earlier reading and a later one.
    pub merge: fn(usize, Option<V>, Option<V>) -> Option<V>,
    /// Copies a value that merged readings share.
    pub copy: fn(&V) -> V,
}

/// A value that merged readings share. The bound is what tells the user that it must be `Clone`.
#[inline(always)]
pub fn copy_shared<T: Clone>(value: &T) -> T {
    value.clone()
}

/// How the parser of `G` treats forks. Every default is that of a grammar with none.
pub trait Forking<G: Syntax> {
    /// What the parser keeps beside its stack, for values of type `V`.
    type Split<V>: Split;
    /// What a `View` sees of that.
    type Seen<'m>: Copy + Default;

    /// What a `View` sees of `split`.
    #[inline(always)]
    fn see<V>(_split: &Self::Split<V>) -> Self::Seen<'_> {
        Default::default()
    }

    /// Whether some stack would shift `token`, if a probe of `view` that has come to `code` cannot
    /// tell: there are several stacks, or here is a fork.
    #[inline(always)]
    fn admits<V>(_view: &View<'_, G, V>, _code: usize, _token: usize) -> Option<bool> {
        None
    }

    /// Parses until something needs a decision.
    #[inline(always)]
    fn drive<A: Actions<Syntax = G>, S: Source<A>>(
        machine: &mut Machine<G, A::Value>,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Stop<A::Error> {
        machine.drive_one_stack(pending, source, actions)
    }

    /// The fatal error that the latest `Stop::Rejected` stands for, unless it is the lookahead's.
    #[inline(always)]
    fn fault<V>(_split: &Self::Split<V>) -> Option<(Cause, Span)> {
        None
    }

    /// Words the cause of a [`Self::fault`].
    #[inline(always)]
    fn describe(_out: &mut fmt::Formatter<'_>, _cause: Cause) -> fmt::Result {
        Ok(())
    }

    /// If `stop` is a syntax error, leaves one stack for recovery to pop. That runs actions, so the
    /// parser may then have stopped for an earlier reason.
    #[inline(always)]
    fn keep_one_stack<A: Actions<Syntax = G>>(
        stop: Stop<A::Error>,
        _machine: &mut Machine<G, A::Value>,
        _actions: &mut A,
    ) -> Stop<A::Error> {
        stop
    }
}

/// What a parser keeps beside its stack.
pub trait Split {
    /// Nothing yet.
    const NEW: Self;
}

impl Split for () {
    const NEW: Self = ();
}

/// The [`Forking`] of a grammar with no forks.
pub enum Deterministic {}

impl<G: Syntax> Forking<G> for Deterministic {
    type Split<V> = ();
    type Seen<'m> = ();
}

/// What the parser of `G` keeps beside its stack.
pub(crate) type SplitOf<G, V> = <<G as Syntax>::Forking as Forking<G>>::Split<V>;

/// What a view sees of that.
pub(crate) type SeenOf<'m, G> = <<G as Syntax>::Forking as Forking<G>>::Seen<'m>;
