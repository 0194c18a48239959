//! Ways to fill a `Vec` that are quick to compile.
//!
//! Every user compiles this crate unoptimised. There, each `collect` or `extend` becomes some fifteen
//! functions of its own, for the special cases of `std`. Each of these is one plain loop.

/// `collect`, for a `Vec`.
pub trait CollectVec: Iterator + Sized {
    /// The items, in order.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut all = Vec::new();
        for item in self {
            all.push(item);
        }
        all
    }
}

impl<I: Iterator> CollectVec for I {}

/// `extend`, for a `Vec`.
pub trait PushAll<T> {
    /// Appends the items, in order.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// `iter().map(..).collect()`, for a slice.
pub trait Mapped<T> {
    /// What `each` gives for each item, in order.
    fn mapped<'s, U>(&'s self, each: impl FnMut(&'s T) -> U) -> Vec<U>
    where
        T: 's;
}

impl<T> Mapped<T> for [T] {
    fn mapped<'s, U>(&'s self, mut each: impl FnMut(&'s T) -> U) -> Vec<U> {
        let (mut all, mut rest) = (Vec::with_capacity(self.len()), self);
        while let [item, others @ ..] = rest {
            all.push(each(item));
            rest = others;
        }
        all
    }
}
