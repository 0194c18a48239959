//! Hands the parse from the ordinary driver to the graph at a fork, and back when the stacks join.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use super::replay::{Held, replay};
use super::{Fault, Graph, NodeId, Packed, Plan};
use crate::cursor::{Mark, Stop};
use crate::error::Cause;
use crate::forks::{Forked, Forking, Forks, Split};
use crate::generated::{Acted, Actions, Integer};
use crate::machine::Machine;
use crate::probe::View;
use crate::source::{Lookahead, Source};
use crate::span::{Span, SpanField};
use crate::stack::Storage;
use crate::tables::Tables;

/// Stands for any reduction whose number is too large for an error to hold.
const UNNAMED: u16 = u16::MAX;

/// The [`Forking`] of a grammar with forks.
pub enum Generalised {}

/// What the parser keeps from its first fork on.
pub struct Stacks<V> {
    graph: Graph,
    plan: Plan,
    /// The tokens that the graph has shifted.
    held: Vec<Held<V>>,
    /// Whether the stacks would have taken each token, if recovery has just replaced them.
    expected: Vec<bool>,
    fault: Option<(Cause, Span)>,
}

/// What stands on the ordinary stack, for a [`View`].
#[derive(Clone, Copy, Default)]
pub enum Seen<'m> {
    #[default]
    Nothing,
    Graph(&'m Graph),
    /// Stacks that have failed, and of which only [`Stacks::expected`] is left.
    Gone(&'m [bool]),
}

impl<V> Split for Option<Box<Stacks<V>>> {
    const NEW: Self = None;
}

/// The tables of `G`.
struct Of<G>(PhantomData<G>);

impl<G: Forked> Of<G> {
    const TABLES: &Self = &Self(PhantomData);
}

impl<G: Forked> Packed for Of<G> {
    #[inline(always)]
    fn tables(&self) -> &Tables<'_> {
        G::TABLES
    }

    #[inline(always)]
    fn forks(&self) -> &Forks<'_> {
        G::FORKS
    }
}

impl<G: Forked<Forking = Self>> Forking<G> for Generalised {
    type Split<V> = Option<Box<Stacks<V>>>;
    type Seen<'m> = Seen<'m>;

    #[inline]
    fn see<V>(split: &Self::Split<V>) -> Seen<'_> {
        match split {
            Some(stacks) if stacks.graph.is_started() => Seen::Graph(&stacks.graph),
            Some(stacks) if !stacks.expected.is_empty() => Seen::Gone(&stacks.expected),
            _ => Seen::Nothing,
        }
    }

    #[inline]
    fn admits<V>(view: &View<'_, G, V>, code: usize, token: usize) -> Option<bool> {
        let probe = |graph: &Graph| {
            let top = (view.depth(), view.code());
            graph.admits(Of::<G>::TABLES, |depth| view.state(depth), top, token)
        };
        match view.split {
            Seen::Nothing => is_fork::<G>(code, token).then(|| probe(&Graph::default())),
            Seen::Graph(graph) => Some(probe(graph)),
            Seen::Gone(expected) => Some(expected[token]),
        }
    }

    #[inline]
    fn drive<A: Actions<Syntax = G>, S: Source<A>>(
        machine: &mut Machine<G, A::Value>,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Stop<A::Error> {
        if let Some(stacks) = &mut machine.split {
            stacks.expected.clear();
        }
        loop {
            let mut fork_token = None;
            if !matches!(machine.view().split, Seen::Graph(_)) {
                let stop = machine.drive_one_stack(pending, source, actions);
                let (Stop::Rejected, Some(lookahead)) = (&stop, &pending) else { return stop };
                let token = machine.view().read_as(lookahead.kind);
                if !is_fork::<G>(machine.code, token) {
                    return stop;
                }
                fork_token = Some(token);
            }
            let mut stacks = machine.split.take().unwrap_or_else(Stacks::new);
            let result = stacks.follow(fork_token, machine, pending, source, actions);
            machine.split = Some(stacks);
            if let Err(stop) = result {
                return stop;
            }
        }
    }

    fn fault<V>(split: &Self::Split<V>) -> Option<(Cause, Span)> {
        split.as_ref()?.fault
    }

    fn describe(out: &mut fmt::Formatter<'_>, cause: Cause) -> fmt::Result {
        let Cause::Ambiguous(first, second) = cause else {
            return write!(out, "readings past the limit of {} nodes (`%max_nodes`)", G::MAX_NODES);
        };
        let name = |reduction| G::ALTERNATIVES.get(usize::from(reduction));
        match [first, second].map(|each| name(each).filter(|_| each != UNNAMED)) {
            [Some(only), _] if first == second => {
                write!(out, "ambiguity between two readings of `{only}`")
            }
            [Some(first), Some(second)] => {
                write!(out, "ambiguity between `{first}` and `{second}`")
            }
            _ => out.write_str("ambiguity"),
        }
    }

    fn keep_one_stack<A: Actions<Syntax = G>>(
        stop: Stop<A::Error>,
        machine: &mut Machine<G, A::Value>,
        actions: &mut A,
    ) -> Stop<A::Error> {
        if !G::HAS_ERROR_RULES || !matches!(stop, Stop::Rejected) {
            return stop;
        }
        let is_stuck =
            |stacks: &mut Box<Stacks<_>>| stacks.graph.is_started() && stacks.fault.is_none();
        let Some(mut stacks) = machine.split.take_if(is_stuck) else { return stop };
        let result = stacks.retreat(machine, actions);
        machine.split = Some(stacks);
        result.err().unwrap_or(stop)
    }
}

impl<V> Stacks<V> {
    fn new() -> Box<Self> {
        let (graph, plan) = Default::default();
        Box::new(Self { graph, plan, held: Vec::new(), expected: Vec::new(), fault: None })
    }

    /// Parses until the stacks join. `fork_token` is how the lookahead is read, if they split now.
    fn follow<G: Forked<Forking = Generalised>, A: Actions<Syntax = G, Value = V>, S: Source<A>>(
        &mut self,
        mut fork_token: Option<usize>,
        machine: &mut Machine<G, V>,
        pending: &mut Option<Lookahead<S::Token>>,
        source: &mut S,
        actions: &mut A,
    ) -> Acted<A> {
        if fork_token.is_some() {
            let top = (machine.depth, machine.code);
            self.graph.start(Of::<G>::TABLES, base(machine), top, G::MAX_NODES);
        }
        loop {
            let lookahead = match pending {
                Some(lookahead) => lookahead,
                None => pending.insert(source.next(actions).ok_or(Stop::Starved)?),
            };
            let span = lookahead.span;
            let token = fork_token.take().unwrap_or_else(|| {
                machine.view().with(Seen::Graph(&self.graph)).read_as(lookahead.kind)
            });
            self.reduce::<G, A>(machine, Some(token), span)?;
            if let Some(top) = self.graph.accepting() {
                self.join(top, machine, actions)?;
                return Err(Stop::Accepted);
            }
            let (_, target) = self.graph.shifts().next().ok_or(Stop::Rejected)?;
            if let Some(top) = self.graph.survivor() {
                self.join(top, machine, actions)?;
                make_room::<G, A>(machine)?;
            }

            let Some(lookahead) = pending.take() else { continue };
            let value = source.value(actions, token, lookahead);
            let value = value.map_err(|error| Stop::Failed(error, span))?;
            if token != G::TABLES.end {
                machine.notes.shifts = machine.notes.shifts.saturating_add(1);
            }
            if !self.graph.is_started() {
                push::<G, A>(machine, Held { span, value }, target);
                return Ok(());
            }
            self.held.push(Held { span, value });
            self.graph.shift();
            // From here on a view must see the ordinary stack as it is under the graph.
            machine.notes.mark = Mark::new(machine.depth, machine.code);

            self.reduce::<G, A>(machine, None, span)?;
            if let Some(top) = self.graph.survivor() {
                return self.join(top, machine, actions);
            }
        }
    }

    #[inline]
    fn reduce<G: Forked, A: Actions<Syntax = G, Value = V>>(
        &mut self,
        machine: &Machine<G, V>,
        token: Option<usize>,
        span: Span,
    ) -> Acted<A> {
        let reduced = self.graph.reduce(Of::<G>::TABLES, base(machine), token);
        reduced.map_err(|_| self.fail(Cause::Nodes, span))
    }

    /// Makes the oldest stack under `top` the ordinary one.
    fn join<G: Forked, A: Actions<Syntax = G, Value = V>>(
        &mut self,
        top: NodeId,
        machine: &mut Machine<G, V>,
        actions: &mut A,
    ) -> Acted<A> {
        if let Err(fault) = self.plan.make(Of::<G>::TABLES, &self.graph, top) {
            let (cause, leaves) = match fault {
                Fault::Ambiguous(edge, rivals) => {
                    let [first, second] = rivals.map(|rival| rival.try_into().unwrap_or(UNNAMED));
                    (Cause::Ambiguous(first, second), self.graph.leaves(edge))
                }
                Fault::TooManyNodes => (Cause::Nodes, self.plan.floor()..self.graph.position(top)),
            };
            return Err(self.fail(cause, self.span(machine, leaves)));
        }
        self.graph.clear();
        let result = replay(&mut self.plan, &mut self.held, machine, actions);
        self.plan.clear();
        result
    }

    /// After a syntax error, joins at the best node for recovery. What was read after that node
    /// becomes one symbol with no value, for recovery to pop.
    fn retreat<G: Forked<Forking = Generalised>, A: Actions<Syntax = G, Value = V>>(
        &mut self,
        machine: &mut Machine<G, V>,
        actions: &mut A,
    ) -> Acted<A> {
        let view = machine.view().with(Seen::Graph(&self.graph));
        self.expected.extend((0..=G::TABLES.invalid()).map(|token| view.admits(token)));
        let (stuck, refuge) = self.graph.refuge(Of::<G>::TABLES, G::TABLES.error());
        let dropped = self.graph.position(refuge)..self.graph.position(stuck);
        let (span, code) = (self.span(machine, dropped.clone()), self.graph.code(stuck));
        self.join(refuge, machine, actions)?;
        if !dropped.is_empty() {
            make_room::<G, A>(machine)?;
            push::<G, A>(machine, Held { span, value: None }, code);
        }
        Ok(())
    }

    fn fail<E>(&mut self, cause: Cause, span: Span) -> Stop<E> {
        self.fault = Some((cause, span));
        Stop::Rejected
    }

    /// The span of the leaves at these positions.
    fn span<G: Forked>(&self, machine: &Machine<G, V>, leaves: Range<usize>) -> Span {
        let leaf = |position: usize| match position.checked_sub(machine.depth) {
            Some(index) => self.held[index].span,
            None => machine.storage.slots()[position].span.get(),
        };
        let after = leaves.start.checked_sub(1).map_or(0, |before| leaf(before).end);
        Span::joined(after, leaves.map(leaf))
    }
}

#[inline(always)]
fn is_fork<G: Forked>(code: usize, token: usize) -> bool {
    G::TABLES.fork(G::TABLES.action(code, token)).is_some()
}

/// The state above each number of symbols on the ordinary stack.
#[inline(always)]
fn base<G: Forked, V>(machine: &Machine<G, V>) -> impl Fn(usize) -> usize {
    |depth| machine.storage.slots()[depth].state.widen()
}

fn make_room<G: Forked, A: Actions<Syntax = G>>(machine: &mut Machine<G, A::Value>) -> Acted<A> {
    let has_room = machine.depth < machine.storage.slots().len() || machine.storage.grow();
    if has_room { Ok(()) } else { Err(Stop::Full) }
}

fn push<G: Forked, A: Actions<Syntax = G>>(
    machine: &mut Machine<G, A::Value>,
    Held { span, value }: Held<A::Value>,
    code: usize,
) {
    machine.with_cursor::<A, ()>(|cursor| cursor.push(span, value));
    machine.code = code;
}
