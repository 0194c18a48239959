//! What needs an allocator.

pub use alloc::vec::Vec;

use crate::edits::{EditStore, StoredEdit};
use crate::generated::Syntax;
pub use crate::glr::Generalised;
pub use crate::repair::{repair, repair_with};
pub use crate::shortcuts::Shortcuts;
use crate::stack::{Slot, Storage};

/// The slots of a new stack: enough for most short inputs, and quick to set up.
const FIRST_SLOTS: usize = 32;

/// A stack that grows up to `%max_depth`.
pub type Growing<G, V> = Vec<Slot<G, V>>;

impl<G: Syntax, V> Storage<Slot<G, V>> for Growing<G, V> {
    const NEW: Self = Self::new();

    #[inline(always)]
    fn slots(&self) -> &[Slot<G, V>] {
        self
    }

    #[inline(always)]
    fn slots_mut(&mut self) -> &mut [Slot<G, V>] {
        self
    }

    fn grow(&mut self) -> bool {
        let (old, new) =
            (self.len(), self.len().saturating_mul(2).max(FIRST_SLOTS).min(G::MAX_DEPTH));
        self.reserve_exact(new - old);
        self.resize_with(new, || Slot::UNUSED);
        new > old
    }
}

/// What an error keeps of its repair, under `%repair`.
pub type Edits = Vec<StoredEdit>;

impl EditStore for Edits {
    const NONE: Self = Self::new();

    fn edits(&self) -> &[StoredEdit] {
        self
    }
}

/// Expands to its first block with the `alloc` feature, and to its second without.
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}
