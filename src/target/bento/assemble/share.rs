//! Shares a total out to the cent.

use std::cmp::Reverse;

use bumpalo::Bump;

/// Shares in proportion to the weights, or equal ones if all are zero. Each is rounded down, and
/// the cents left over go to those that lost most by it, the earlier first.
pub fn divide<'a>(cents: u64, weights: &[u128], arena: &'a Bump) -> &'a [u64] {
    let all_zero = weights.iter().all(|weight| *weight == 0);
    let weight = |part: usize| weights[part] + u128::from(all_zero);
    let sum: u128 = (0..weights.len()).map(weight).sum();
    let exact = |part: usize| u128::from(cents) * weight(part);

    let shares = arena.alloc_slice_fill_with(weights.len(), |part| (exact(part) / sum) as u64);
    let losers =
        arena.alloc_slice_fill_with(weights.len(), |part| (Reverse(exact(part) % sum), part));
    losers.sort_unstable();
    let left_over = cents - shares.iter().sum::<u64>();
    losers.iter().take(left_over as usize).for_each(|(_, part)| shares[*part] += 1);
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shares(cents: u64, weights: &[u128]) -> Vec<u64> {
        divide(cents, weights, &Bump::new()).to_vec()
    }

    #[test]
    fn spare_cents_go_to_the_largest_remainders_then_to_the_first() {
        assert_eq!(shares(1000, &[1, 2]), [333, 667]);
        assert_eq!(shares(1001, &[5, 5, 5]), [334, 334, 333]);
        assert_eq!(shares(1, &[0, 3, 3]), [0, 1, 0]);
    }

    #[test]
    fn weights_of_zero_share_equally() {
        assert_eq!(shares(1000, &[0, 0, 0]), [334, 333, 333]);
        assert_eq!(shares(0, &[0, 0]), [0, 0]);
    }

    #[test]
    fn the_largest_amounts_do_not_overflow() {
        let (cents, weight) = (10_u64.pow(14), 10_u128.pow(16) * 1_000_000);
        assert_eq!(shares(cents, &[weight, weight * 3]), [cents / 4, cents / 4 * 3]);
    }
}
