//! Stands in for what needs an allocator, when there is none.
//!
//! A grammar that uses any of this has had a compile error that names the feature. These keep that
//! error the only one.

use core::iter;
use core::marker::PhantomData;
use core::ops::Deref;

pub use crate::forks::Deterministic as Generalised;
pub use crate::recovery::{recover as repair, recover_with as repair_with};
use crate::stack::Slot;

/// In place of `alloc`'s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vec<T>(PhantomData<T>);

impl<T> Vec<T> {
    /// In place of `alloc`'s.
    #[allow(clippy::new_without_default)]
    pub const fn new() -> Self {
        Self(PhantomData)
    }

    /// In place of `alloc`'s.
    pub fn push(&mut self, _: T) {}
}

impl<T> Deref for Vec<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &[]
    }
}

impl<T> IntoIterator for Vec<T> {
    type Item = T;
    type IntoIter = iter::Empty<T>;

    fn into_iter(self) -> Self::IntoIter {
        iter::empty()
    }
}

/// In place of the growing stack.
pub type Growing<G, V> = [Slot<G, V>; 0];

/// In place of recovery's memory.
pub type Shortcuts = ();

/// In place of an error's repair.
pub type Edits = ();

/// Expands to its first block with the `alloc` feature, and to its second without.
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}
