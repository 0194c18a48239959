//! The format of parser tables.
//!
//! The parser's position is a *code*. Codes below `reading` are states that look at a token. Each
//! code from there on is a *reduction* to do without reading one, so a state that can only reduce
//! needs no row, and the shift or goto that leads to it names the reduction itself. A state that
//! can only reduce an empty rule stays on the stack and has gotos, so it has a reduction to itself.
//!
//! An action below `codes` shifts and moves to that code. From there on come the reductions, then
//! [`Tables::accept`] and [`Tables::reject`].

use core::hint::select_unpredictable;

use crate::cells::Cells;
use crate::hint::seldom;

/// The tables of one grammar.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    /// The token for the end of input. `error` is just before it, and just after it is the column
    /// for input that is no token.
    pub end: usize,
    /// The number of states that read a token.
    pub reading: usize,
    /// The number of reductions.
    pub reductions: usize,
    /// An action, by reading state and token.
    pub actions: Matrix<'t>,
    /// A code, by nonterminal and state. Only the gotos that a state has may be looked up.
    pub gotos: Matrix<'t>,
    /// How many symbols each reduction takes.
    pub lengths: Cells<'t>,
    /// The nonterminal that each reduction gives, as its row of `gotos`.
    pub nonterminals: Cells<'t>,
    /// For each token, one more than the token that it falls back to, or 0. Empty if none does.
    pub fallbacks: Cells<'t>,
}

/// What the parser does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Takes the token and moves to this code.
    Shift(usize),
    /// Does this reduction.
    Reduce(usize),
    /// Has a whole sentence.
    Accept,
    /// Has a syntax error.
    Reject,
}

impl Tables<'_> {
    /// yacc's recovery token.
    #[inline(always)]
    pub const fn error(&self) -> usize {
        self.end - 1
    }

    /// The column for input that is no token.
    #[inline(always)]
    pub const fn invalid(&self) -> usize {
        self.end + 1
    }

    /// The number of codes.
    #[inline(always)]
    pub const fn codes(&self) -> usize {
        self.reading + self.reductions
    }

    /// The number that stands among the reductions for accepting.
    #[inline(always)]
    pub const fn accept(&self) -> usize {
        self.reductions
    }

    /// The number that stands among the reductions for a syntax error.
    #[inline(always)]
    pub const fn reject(&self) -> usize {
        self.reductions + 1
    }

    /// The action at any code.
    #[inline(always)]
    pub fn action(&self, code: usize, token: usize) -> usize {
        if code < self.reading {
            self.actions.get(code, token)
        } else {
            code.wrapping_add(self.reductions)
        }
    }

    /// The action at any code, decoded.
    #[inline(always)]
    pub fn step(&self, code: usize, token: usize) -> Step {
        self.decode(self.action(code, token))
    }

    /// The fork that `action` is, if any: see [`crate::forks`].
    #[inline(always)]
    pub const fn fork(&self, action: usize) -> Option<usize> {
        action.checked_sub(self.codes() + self.reject() + 1)
    }

    /// What `action` stands for. A fork rejects.
    #[inline(always)]
    pub fn decode(&self, action: usize) -> Step {
        match action.checked_sub(self.codes()) {
            None => Step::Shift(action),
            Some(reduction) if reduction < self.reductions => Step::Reduce(reduction),
            Some(other) if other == self.accept() => Step::Accept,
            Some(_) => Step::Reject,
        }
    }

    /// The code after `reduction`, when it uncovers `state`.
    #[inline(always)]
    pub fn goto(&self, state: usize, reduction: usize) -> usize {
        self.gotos.get(self.nonterminals.at(reduction), state)
    }

    /// The token that `token` is read as where it cannot come next.
    #[inline(always)]
    pub fn fallback(&self, token: usize) -> Option<usize> {
        self.fallbacks.get(token)?.checked_sub(1)
    }
}

/// A table of integers in two dimensions.
#[derive(Clone, Copy, Debug)]
pub enum Matrix<'t> {
    /// Every cell, row after row or column after column. With steps of 1 the rows overlap: each has
    /// the number of its first place, and its cells lie where those of the others are never read.
    Dense {
        /// How far apart the rows of a column are, and the columns of a row.
        steps: [usize; 2],
        /// The cells.
        cells: Cells<'t>,
    },
    /// The cells that differ from their row's default, with the rows slid into each other's gaps
    /// (Tarjan and Yao, "Storing a Sparse Table"). A row may list only how it differs from another.
    Sparse {
        /// The length of a row.
        columns: usize,
        /// Where each row's last column would be, plus one. Only equal rows have equal ends.
        ends: Cells<'t>,
        /// The same for the row that each one falls back to. Empty if none does.
        parent_ends: Cells<'t>,
        /// Each row's default.
        defaults: Cells<'t>,
        /// The column that each place holds, or `columns` if it is a gap.
        checks: Cells<'t>,
        /// The cell at each place.
        cells: Cells<'t>,
    },
    /// The same, laid out for speed: what is read together lies together, every place that a lookup
    /// can reach exists, and so no branch depends on the cell.
    Interleaved {
        /// Each row's default, its parent's first place and its own, in 16, 16 and 32 bits.
        rows: &'t [[u8; 8]],
        /// The column that each place holds, then its cell, in 16 bits each.
        places: &'t [[u8; 4]],
        /// Whether any row has a parent.
        has_parents: bool,
    },
}

impl Matrix<'_> {
    /// The cell at `row` and `column`.
    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> usize {
        match self {
            Self::Dense { steps: [down, across], cells } => {
                cells.at(column.wrapping_mul(*across).wrapping_add(row.wrapping_mul(*down)))
            }
            Self::Sparse { columns, ends, parent_ends, defaults, checks, cells } => {
                let offset = column.wrapping_sub(*columns);
                let own = ends.at(row).wrapping_add(offset);
                if checks.get(own) == Some(column) {
                    return cells.at(own);
                }
                if let Some(parent_end) = parent_ends.get(row) {
                    let inherited = parent_end.wrapping_add(offset);
                    if checks.get(inherited) == Some(column) {
                        return cells.at(inherited);
                    }
                }
                defaults.at(row)
            }
            Self::Interleaved { rows, places, has_parents } => {
                let Some(&[d0, d1, p0, p1, ref own @ ..]) = rows.get(row) else {
                    seldom();
                    return 0;
                };
                let mut cell = usize::from(u16::from_le_bytes([d0, d1]));
                if *has_parents {
                    cell = overlay(places, u16::from_le_bytes([p0, p1]).into(), column, cell);
                }
                overlay(places, u32::from_le_bytes(*own) as usize, column, cell)
            }
        }
    }
}

/// The cell in `column` of the row whose places start at `first`, or else `otherwise`.
#[inline(always)]
fn overlay(places: &[[u8; 4]], first: usize, column: usize, otherwise: usize) -> usize {
    let Some(&place) = places.get(first.wrapping_add(column)) else {
        seldom();
        return 0;
    };
    let place = u32::from_le_bytes(place);
    select_unpredictable(place as u16 == column as u16, (place >> 16) as usize, otherwise)
}
