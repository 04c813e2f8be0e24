//! Finding an item by key: without allocating in a short list, and in constant time in a long one.

use std::hash::Hash;

use foldhash::HashMap;

const LONGEST_SCAN: usize = 16;

pub struct Index<'i, T, K> {
    items: &'i [T],
    key: fn(&T) -> K,
    first: Option<HashMap<K, usize>>,
}

impl<'i, T, K: Hash + Eq> Index<'i, T, K> {
    pub fn new(items: &'i [T], key: fn(&T) -> K) -> Self {
        // Backwards, so that the first item of a key is the one that stays.
        let keyed = || items.iter().enumerate().rev().map(|(at, item)| (key(item), at)).collect();
        Self { items, key, first: (items.len() > LONGEST_SCAN).then(keyed) }
    }

    /// The first item with this key.
    #[inline]
    pub fn find(&self, key: &K) -> Option<&'i T> {
        self.find_before(key, self.items.len())
    }

    /// An earlier item with the same key as the one at this place.
    #[inline]
    pub fn earlier_twin(&self, at: usize) -> Option<&'i T> {
        if at == 0 { None } else { self.find_before(&(self.key)(&self.items[at]), at) }
    }

    #[inline]
    fn find_before(&self, key: &K, end: usize) -> Option<&'i T> {
        let items = &self.items[..end];
        match &self.first {
            Some(first) => items.get(*first.get(key)?),
            None => items.iter().find(|item| (self.key)(item) == *key),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_lists_give_the_first_of_a_key() {
        for length in [8, 10 * LONGEST_SCAN] {
            let items: Vec<usize> = (0..length).collect();
            let index = Index::new(&items, |item| item % 3);
            assert_eq!(index.find(&2), Some(&2));
            assert_eq!(index.find(&3), None);
            assert_eq!(index.earlier_twin(2), None);
            assert_eq!(index.earlier_twin(7), Some(&1));
        }
    }
}
