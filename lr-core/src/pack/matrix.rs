//! The owned side of the runtime's [`Matrix`], and the choice between its forms.

use lr_runtime::tables::Matrix;

use super::sparse;
use crate::cells::{CellBuf, width_of};
use crate::spec::Layout;

/// A `small` matrix is sparse only if that saves more than its lookup costs in code.
const SPARSE_CODE_BYTES: usize = 48;

/// Even a `fast` matrix is sparse past this many cells, which only canonical LR(1) reaches.
const MOST_DENSE_CELLS: usize = 1 << 22;

/// A column and its cell.
pub(super) type Entry = (u32, u32);

/// One row: a default, and the cells that differ from it in ascending order.
pub(super) struct Row {
    pub(super) default: u32,
    pub(super) entries: Vec<Entry>,
}

impl Row {
    /// A row of which only `entries` are ever read.
    pub(super) fn around_commonest(entries: &[Entry]) -> Self {
        let mut cells: Vec<u32> = entries.iter().map(|entry| entry.1).collect();
        cells.sort_unstable();
        let default = cells.chunk_by(u32::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
        Self {
            default,
            entries: entries.iter().copied().filter(|entry| entry.1 != default).collect(),
        }
    }
}

/// See [`Matrix`], which documents the fields.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum MatrixBuf {
    Dense {
        columns: usize,
        cells: CellBuf,
    },
    Sparse {
        columns: usize,
        ends: CellBuf,
        parent_ends: CellBuf,
        defaults: CellBuf,
        checks: CellBuf,
        cells: CellBuf,
    },
}

impl MatrixBuf {
    pub(super) fn new(rows: &[Row], columns: usize, layout: Layout) -> Self {
        let count = rows.len() * columns;
        if layout == Layout::Fast && count <= MOST_DENSE_CELLS {
            return dense(rows, columns);
        }
        let sparse = sparse::pack(rows, columns);
        if count > sparse.bytes() + SPARSE_CODE_BYTES {
            return sparse;
        }
        let dense = dense(rows, columns);
        if dense.bytes() > sparse.bytes() + SPARSE_CODE_BYTES { sparse } else { dense }
    }

    /// The matrix as the runtime reads it.
    pub fn view(&self) -> Matrix<'_> {
        match self {
            Self::Dense { columns, cells } => {
                Matrix::Dense { columns: *columns, cells: cells.view() }
            }
            Self::Sparse { columns, ends, parent_ends, defaults, checks, cells } => {
                Matrix::Sparse {
                    columns: *columns,
                    ends: ends.view(),
                    parent_ends: parent_ends.view(),
                    defaults: defaults.view(),
                    checks: checks.view(),
                    cells: cells.view(),
                }
            }
        }
    }

    /// Its size.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Dense { cells, .. } => cells.bytes.len(),
            Self::Sparse { ends, parent_ends, defaults, checks, cells, .. } => {
                [ends, parent_ends, defaults, checks, cells]
                    .iter()
                    .map(|list| list.bytes.len())
                    .sum()
            }
        }
    }
}

/// Writes the bytes directly, so that defaults are copied by `std`, which is always optimised.
fn dense(rows: &[Row], columns: usize) -> MatrixBuf {
    let mut all_bits = 0;
    for row in rows {
        let (entries, mut index) = (row.entries.as_slice(), 0);
        all_bits |= row.default;
        while index < entries.len() {
            all_bits |= entries[index].1;
            index += 1;
        }
    }
    let width = width_of(all_bits as usize);
    let mut bytes = Vec::with_capacity(rows.len() * columns * width);
    for row in rows {
        let mut line = row.default.to_le_bytes()[..width].repeat(columns);
        let (out, entries, mut index) = (line.as_mut_slice(), row.entries.as_slice(), 0);
        while index < entries.len() {
            let (column, mut cell) = entries[index];
            let mut at = column as usize * width;
            let end = at + width;
            while at < end {
                out[at] = cell as u8;
                cell >>= 8;
                at += 1;
            }
            index += 1;
        }
        bytes.append(&mut line);
    }
    MatrixBuf::Dense { columns, cells: CellBuf { width, bytes } }
}
