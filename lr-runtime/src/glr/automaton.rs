//! What the engine asks of a grammar's tables.

use crate::forks::Forks;
use crate::tables::{Step, Tables};

/// An LR automaton whose cells may hold several actions. Its grammar has no cycle.
pub trait Automaton {
    /// The number of codes.
    fn codes(&self) -> usize;
    /// What `code` reduces without reading a token.
    fn immediate_reduction(&self, code: usize) -> Option<usize>;
    /// A name for the actions at `code` on `token`.
    fn cell(&self, code: usize, token: usize) -> usize;
    /// The actions of `cell`. A syntax error has none, or only [`Step::Reject`].
    fn steps(&self, cell: usize) -> impl Iterator<Item = Step>;
    /// How many symbols `reduction` takes.
    fn length(&self, reduction: usize) -> usize;
    /// The nonterminal that `reduction` gives.
    fn nonterminal(&self, reduction: usize) -> usize;
    /// The code after `nonterminal` in the state `code`.
    fn goto(&self, code: usize, nonterminal: usize) -> usize;
    /// How `reduction` stands against other readings of its text.
    fn claim(&self, reduction: usize) -> Claim;
}

/// What an alternative says of other readings of its text.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    /// Its place in the source.
    pub production: usize,
    /// Its `%dprec`, or a number that compares alike.
    pub dprec: Option<usize>,
    /// A number for its `%merge` function.
    pub merge: Option<usize>,
}

/// Tables in the runtime's format.
pub trait Packed {
    /// The ordinary tables.
    fn tables(&self) -> &Tables<'_>;
    /// Their forks.
    fn forks(&self) -> &Forks<'_>;
}

// Inlined, so that generated tables fold into the engine as they do into the driver.
impl<P: Packed> Automaton for P {
    #[inline(always)]
    fn codes(&self) -> usize {
        self.tables().codes()
    }

    #[inline(always)]
    fn immediate_reduction(&self, code: usize) -> Option<usize> {
        code.checked_sub(self.tables().reading)
    }

    #[inline(always)]
    fn cell(&self, code: usize, token: usize) -> usize {
        self.tables().action(code, token)
    }

    #[inline(always)]
    fn steps(&self, cell: usize) -> impl Iterator<Item = Step> {
        let (fork, starts) = (self.tables().fork(cell), self.forks().starts);
        let places = fork.map_or(0..1, |fork| starts.at(fork)..starts.at(fork + 1));
        places.map(move |place| {
            self.tables().decode(if fork.is_some() { self.forks().actions.at(place) } else { cell })
        })
    }

    #[inline(always)]
    fn length(&self, reduction: usize) -> usize {
        self.tables().lengths.at(reduction)
    }

    #[inline(always)]
    fn nonterminal(&self, reduction: usize) -> usize {
        self.tables().nonterminals.at(reduction)
    }

    #[inline(always)]
    fn goto(&self, code: usize, nonterminal: usize) -> usize {
        self.tables().gotos.get(nonterminal, code)
    }

    #[inline(always)]
    fn claim(&self, reduction: usize) -> Claim {
        let Forks { productions, dprecs, merges, .. } = self.forks();
        Claim {
            production: productions.at(reduction),
            dprec: dprecs.at(reduction).checked_sub(1),
            merge: merges.at(reduction).checked_sub(1),
        }
    }
}
