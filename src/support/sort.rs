//! One stable sort for all short lists. The standard one is compiled anew for each comparison, at about 9 kB of code.

use std::cmp::Ordering;

/// Sorts a list stably.
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps(items.len(), &|i, j| compare(&items[i], &items[j]));
    swaps.into_iter().enumerate().for_each(|(i, j)| items.swap(i, j));
}

/// The same, by a key that is found once for each item.
pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let keys: Vec<K> = items.iter().map(key).collect();
    let swaps = swaps(keys.len(), &|i, j| keys[i].cmp(&keys[j]));
    swaps.into_iter().enumerate().for_each(|(i, j)| items.swap(i, j));
}

/// For each place in turn, the place to swap it with.
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&i, &j| compare(i, j));
    for i in 0..length {
        // An item that stood further left has been swapped away, perhaps several times.
        while sources[i] < i {
            sources[i] = sources[sources[i]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..100 {
            let mut items: Vec<(u8, usize)> = (0..length).map(|i| (rng.u8(..20), i)).collect();
            let (mut compared, mut keyed) = (items.clone(), items.clone());
            items.sort_by_key(|item| item.0);
            super::by(&mut compared, |a, b| a.0.cmp(&b.0));
            super::by_key(&mut keyed, |item| item.0);
            assert_eq!((&compared, &keyed), (&items, &items));
        }
    }
}
