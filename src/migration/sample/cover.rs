//! Picks a few sets that between them hold as many kinds as can be found.
//!
//! The best choice is too costly to prove, so this picks greedily, then swaps while that helps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many sets the swapping may look at, so that it ends soon on any file.
const SWAP_EFFORT: usize = 5_000_000;

/// At most `most` of the sets, by index; an earlier set wins a tie. Kinds are below `kinds`.
pub fn pick(sets: &[Vec<usize>], kinds: usize, most: usize) -> Vec<usize> {
    let mut cover = Cover { sets, holders: vec![0; kinds], picked: Vec::new() };
    cover.pick_greedily(most);
    let mut effort = SWAP_EFFORT;
    while cover.holders.contains(&0) && cover.swap_for_better(&mut effort) {}
    cover.picked
}

struct Cover<'s> {
    sets: &'s [Vec<usize>],
    /// For each kind, how many picked sets have it.
    holders: Vec<usize>,
    picked: Vec<usize>,
}

impl Cover<'_> {
    fn gain(&self, set: usize) -> usize {
        self.sets[set].iter().filter(|kind| self.holders[**kind] == 0).count()
    }

    fn take(&mut self, set: usize) {
        self.sets[set].iter().for_each(|kind| self.holders[*kind] += 1);
    }

    /// Gains only ever fall, so a set whose last known gain still holds is the best one.
    fn pick_greedily(&mut self, most: usize) {
        let mut queue: BinaryHeap<_> =
            (0..self.sets.len()).map(|set| (self.gain(set), Reverse(set))).collect();
        while self.picked.len() < most
            && let Some((known, Reverse(set))) = queue.pop()
        {
            match self.gain(set) {
                0 => {}
                gain if gain < known => queue.push((gain, Reverse(set))),
                _ => {
                    self.take(set);
                    self.picked.push(set);
                }
            }
        }
    }

    /// Gives each place to the set that now adds most there. Says whether any place changed hands.
    fn swap_for_better(&mut self, effort: &mut usize) -> bool {
        let mut improved = false;
        for place in 0..self.picked.len() {
            let Some(left) = effort.checked_sub(self.sets.len()) else { return false };
            *effort = left;
            let holder = self.picked[place];
            self.sets[holder].iter().for_each(|kind| self.holders[*kind] -= 1);
            let merit = |set: &usize| (self.gain(*set), *set == holder, Reverse(*set));
            let best = (0..self.sets.len()).max_by_key(merit).unwrap_or(holder);
            self.take(best);
            self.picked[place] = best;
            improved |= best != holder;
        }
        improved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_set_gives_way_to_two_that_cover_all() {
        let sets = [vec![0, 1, 3, 4], vec![0, 1, 2], vec![3, 4, 5]];
        assert_eq!(pick(&sets, 6, 1), [0]);
        assert_eq!(pick(&sets, 6, 2), [2, 1]);
    }

    #[test]
    fn a_set_that_adds_nothing_is_not_picked() {
        assert_eq!(pick(&[vec![0], vec![0, 1], vec![], vec![1]], 2, 4), [1]);
    }
}
