//! Sorting that is quick to compile.
//!
//! Every user compiles this crate, and `std` makes a copy of its sort for each type and each closure:
//! a seventh of all our code. These share one copy, which sorts indices. Lists of plain integers in
//! hot loops still use `std`'s own.

use crate::lists::CollectVec;

use std::cmp::Ordering;

/// Stable sorts.
pub(crate) trait Order<T> {
    /// Sorts the items.
    fn order(&mut self)
    where
        T: Ord;

    /// Sorts the items by `key`, which is called once for each.
    fn order_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order(&mut self)
    where
        T: Ord,
    {
        let swaps = swaps(self.len(), &|one, other| self[one].cmp(&self[other]));
        apply(self, &swaps);
    }

    fn order_by<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push(key(item));
        }
        apply(self, &swaps(keys.len(), &|one, other| keys[one].cmp(&keys[other])));
    }
}

/// For each place in turn, the one to swap it with.
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut swaps = (0..length).collect_vec();
    swaps.sort_by(|&one, &other| compare(one, other));
    for place in 0..length {
        // An item from an earlier place has been swapped away, perhaps more than once.
        while swaps[place] < place {
            swaps[place] = swaps[swaps[place]];
        }
    }
    swaps
}

fn apply<T>(items: &mut [T], swaps: &[usize]) {
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other);
    }
}

#[cfg(test)]
mod tests {
    use super::Order;

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..200 {
            let mut ours: Vec<_> = (0..length).map(|index| (rng.u8(..9), index)).collect();
            let (mut whole, mut theirs) = (ours.clone(), ours.clone());
            ours.order_by(|item| item.0);
            whole.order();
            theirs.sort_by_key(|item| item.0);
            assert_eq!((&ours, &whole), (&theirs, &theirs));
        }
    }
}
