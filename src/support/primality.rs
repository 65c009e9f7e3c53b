//! The one test of primality. It draws nothing at random, so every run gives the same answer.

use num_bigint::BigUint;
use num_prime::{PrimalityTestConfig, nt_funcs};

/// Whether each odd number from 3 up to this bound is prime, by Eratosthenes. The series of a table ask again and again.
const SIEVED: u64 = 1 << 16;
static SIEVE: [bool; SIEVED as usize / 2] = {
    let (mut sieve, mut odd) = ([true; SIEVED as usize / 2], 3);
    while odd * odd < SIEVED as usize {
        let mut multiple = odd * odd;
        while multiple < SIEVED as usize {
            (sieve[multiple / 2], multiple) = (false, multiple + 2 * odd);
        }
        odd += 2;
    }
    sieve
};

/// Whether a number is prime. The test is exact.
///
/// ```
/// assert!(toric_zeta::ring::is_prime((1 << 61) - 1));
/// ```
pub fn is_prime(number: u64) -> bool {
    match number {
        3..SIEVED => number % 2 == 1 && SIEVE[number as usize / 2],
        _ => nt_funcs::is_prime64(number),
    }
}

/// The same, and past a word the test of Baillie, Pomerance, Selfridge and Wagstaff, which no known composite passes.
pub(crate) fn is_probable_prime(number: &BigUint) -> bool {
    nt_funcs::is_prime(number, Some(PrimalityTestConfig::bpsw())).probably()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_trial_division_and_sees_through_pseudoprimes() {
        for n in 0..5000u64 {
            let expected = n > 1 && (2..n).all(|divisor| n % divisor != 0);
            assert_eq!([is_prime(n), is_probable_prime(&n.into())], [expected; 2], "{n}");
        }
        assert!((0..2 * SIEVED).all(|n| is_prime(n) == nt_funcs::is_prime64(n)));
        // The least strong pseudoprimes to the first 9 and the first 13 prime bases; and Fermat's F₇, which is one to base 2.
        assert!(!is_prime(3_825_123_056_546_413_051));
        assert!(!is_probable_prime(&"3317044064679887385961981".parse().unwrap()));
        let power = BigUint::from(2u32).pow(127);
        assert!(is_probable_prime(&(&power - 1u32)) && !is_probable_prime(&(2u32 * power + 1u32)));
    }
}
