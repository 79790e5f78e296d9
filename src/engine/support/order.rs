//! Ordering that is cheap to compile, for all but the busiest paths.
//!
//! The standard stable sort is about 10 KB of machine code, made anew for each closure that it is
//! given. Collecting into a `BTreeMap` or a `BTreeSet` calls it too.

use std::cmp::Ordering;

/// A stable sort. `key` is called for each comparison.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let mut sources = places(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
    for start in 0..items.len() {
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start || source == at {
                break;
            }
            items.swap(at, source);
            at = source;
        }
    }
}

/// Where each item of the sorted list comes from.
fn places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<_> = (0..count).collect();
    places.sort_by(|a, b| compare(*a, *b));
    places
}

/// Collects into an ordered map or set. Of equal keys, the last one's value stays.
pub fn gather<C: Default + Extend<T>, T>(items: impl IntoIterator<Item = T>) -> C {
    let mut all = C::default();
    all.extend(items);
    all
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #[test]
        fn sorts_as_the_standard_library_does(mut items: Vec<(u8, u8)>) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0 % 8);
            super::sort_by_key(&mut items, |item| item.0 % 8);
            assert_eq!(items, expected);
        }
    }
}
