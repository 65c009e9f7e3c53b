//! The prime divisors of large integers, as far as a short search goes.

use super::{ecm, outline};
use crate::support::primality::is_probable_prime;
use crate::support::{Result, Work, is_prime, optional, sort};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, Gcd};
use std::collections::BTreeSet;
use std::sync::LazyLock;

/// Divisors below this are found by trial.
const TRIAL: u64 = 1 << 12;
static SMALL_PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| (2..TRIAL).filter(|&n| is_prime(n)).collect());
/// The steps of Pollard's rho between two greatest common divisors, and before elliptic curves take over.
const RHO_BATCH: u64 = 1 << 8;
const RHO_STEPS: u64 = 1 << 14;

/// To be called before this many products modulo a number of this size, or as many tenths of Euclid's algorithm.
pub(crate) fn price(products: f64, bits: usize, work: &Work) -> Result<()> {
    /// The seconds of such a product: whatever its size, and for each pair of words.
    const SECONDS: [f64; 2] = [6e-8, 2e-9];
    work.spend_seconds(products * (SECONDS[0] + SECONDS[1] * (bits as f64 / 64.0).powi(2)))
}

/// A number that is not zero, without its prime divisors below [`TRIAL`]. Those are added to `primes`.
pub(crate) fn rough_part(mut number: UBig, primes: &mut BTreeSet<u64>) -> UBig {
    for &prime in &*SMALL_PRIMES {
        if number.is_one() {
            break;
        } else if &number % prime == 0 {
            number.remove(&prime.into());
            primes.insert(prime);
        }
    }
    number
}

/// The least number of which a rough one is a power.
fn least_root(mut number: UBig, work: &Work) -> Result<UBig> {
    /// A power of exponent `e` is one modulo every prime that is 1 modulo `e`. So many of those are asked first.
    const SIEVE: usize = 6;
    let mut exponent = 2;
    while exponent * TRIAL.ilog2() as usize <= number.bit_len() {
        work.spend((SIEVE * number.bit_len() / 1000) as f64, 1)?;
        let is_residue = |prime: u64| {
            crate::support::word::Modulus::new(prime).pow(&number % prime, (prime - 1) / exponent as u64) <= 1
        };
        let mut primes = (1..).map(|k| k * exponent as u64 + 1).filter(|&n| is_prime(n)).take(SIEVE);
        if is_prime(exponent as u64) && primes.all(is_residue) {
            price(100.0, number.bit_len(), work)?;
            let root = number.nth_root(exponent);
            if root.pow(exponent) == number {
                number = root;
                continue;
            }
        }
        exponent += 1;
    }
    Ok(number)
}

/// Numbers that are coprime and are no powers, of whose powers each of these rough ones is a product. The least comes first.
pub(crate) fn coprime_base(mut pending: Vec<UBig>, work: &Work) -> Result<Vec<UBig>> {
    let mut base: Vec<UBig> = Vec::new();
    while let Some(mut number) = pending.pop() {
        let mut place = 0;
        while place < base.len() && !number.is_one() {
            price(10.0, number.bit_len().max(base[place].bit_len()), work)?;
            let shared = (&number).gcd(&base[place]);
            if shared.is_one() {
                place += 1;
                continue;
            }
            let mut other = base.swap_remove(place);
            other.remove(&shared);
            number.remove(&shared);
            pending.extend([other, shared]);
        }
        base.extend(Some(number).filter(|number| !number.is_one()));
    }
    let mut base = base.into_iter().map(|number| least_root(number, work)).collect::<Result<Vec<_>>>()?;
    sort::by(&mut base, UBig::cmp);
    Ok(base)
}

/// A proper divisor of a composite number, by Brent's form of Pollard's rho and then by elliptic curves. Only the meter ends the search.
fn divisor(number: &UBig, work: &Work) -> Result<UBig> {
    let ring = ConstDivisor::new(number.clone());
    for shift in 1u64.. {
        // A whole batch may meet every divisor at once. Then the later walks take shorter ones.
        let (batch, shift) = ((RHO_BATCH / shift.pow(4)).max(1), ring.reduce(shift));
        let (mut hare, mut tortoise, mut product) = (ring.reduce(2u8), ring.reduce(2u8), ring.reduce(1u8));
        for step in 1u64.. {
            if step > RHO_STEPS {
                return ecm::divisor(number, work);
            }
            hare = hare.sqr() + &shift;
            product *= &hare - &tortoise;
            if step.is_power_of_two() {
                tortoise = hare.clone();
            }
            if step % batch == 0 {
                price((2 * batch + 10) as f64, number.bit_len(), work)?;
                match product.residue().gcd(number) {
                    divisor if divisor == *number => break,
                    divisor if !divisor.is_one() => return Ok(divisor),
                    _ => {}
                }
            }
        }
    }
    unreachable!("the meter ends the search")
}

/// The prime divisors of some numbers.
#[derive(Default)]
pub(crate) struct Divisors {
    /// Those below `2^63`.
    pub(crate) primes: BTreeSet<u64>,
    /// Larger primes, and the numbers that resisted factoring.
    pub(crate) rest: Vec<UBig>,
    /// Those of them that are probable primes.
    pub(crate) large_primes: BTreeSet<UBig>,
}

impl Divisors {
    /// Takes in those of some rough numbers, but for the parts that do not `matter`. It searches for about these `seconds`.
    pub(crate) fn add(
        &mut self,
        numbers: Vec<UBig>,
        matters: &dyn Fn(&UBig) -> bool,
        seconds: f64,
        work: &Work,
    ) -> Result<()> {
        let (mut pending, search) = (coprime_base(numbers, work)?, work.lasting(seconds));
        pending.reverse();
        while let Some(number) = pending.pop() {
            if !matters(&number) {
                continue;
            } else if let Ok(word) = u64::try_from(&number)
                && !(word >> 63 == 1 && is_prime(word))
            {
                self.primes.extend(
                    num_prime::nt_funcs::factorize64(word)
                        .into_keys()
                        .filter(|&prime| matters(&prime.into())),
                );
                continue;
            }
            let mut split = || {
                // The test of a large prime is no part of the search, so that no earlier one leaves it undone.
                price(4.0 * number.bit_len() as f64, number.bit_len(), &work.lasting(seconds))?;
                if is_probable_prime(outline(&number.clone().into()).magnitude()) {
                    self.large_primes.insert(number.clone());
                    return Ok(None);
                }
                divisor(&number, &search).map(Some)
            };
            match optional(split())? {
                Some(divisor) => {
                    pending.extend(coprime_base(vec![&number / &divisor, divisor], work)?.into_iter().rev())
                }
                None => self.rest.push(number),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mersenne(exponent: usize) -> UBig {
        UBig::from(2u8).pow(exponent) - 1u8
    }

    #[test]
    fn what_numbers_share_needs_no_search() {
        let [p, q, r] = [89, 107, 127].map(mersenne);
        let numbers = vec![p.pow(6) * q.pow(4), p.pow(2) * r.pow(35), UBig::ONE];
        assert_eq!(coprime_base(numbers, &Work::default()), Ok(vec![p, q, r]));
    }

    #[test]
    fn small_divisors_are_found_and_the_rest_is_kept() {
        let (small, hard) = ([4099, 4111, 1_000_003, 2_147_483_647u64], mersenne(89) * mersenne(107));
        let number = small.iter().fold(hard.pow(2) * 12u8, |product, &prime| product * prime);
        let (mut found, ignored) = (Divisors::default(), mersenne(521) * mersenne(607));
        let rough = vec![rough_part(number, &mut found.primes), mersenne(127), ignored.clone()];
        found.add(rough, &|part| *part != ignored, 0.1, &Work::default()).unwrap();
        assert_eq!(found.primes, small.into_iter().chain([2, 3]).collect());
        assert_eq!(found.rest, [mersenne(127), hard]);
    }
}
