//! The conductors that some unknown primes allow, in ascending order. They are made as they are asked for, since most
//! searches end early in a list that may be very long.

use super::search::Unknown;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Conductors {
    /// The logarithm of the known part.
    known: f64,
    /// For each prime, its logarithm and its exponents.
    primes: Vec<(f64, Vec<u32>)>,
    /// The bits of a logarithm, which order as it does, and the place of each exponent in its list.
    waiting: BinaryHeap<Reverse<(u64, Vec<usize>)>>,
    given: f64,
}

impl Conductors {
    pub(super) fn new(known: f64, unknown: &[&dyn Unknown]) -> Self {
        let listed = |unknown: &&dyn Unknown| ((unknown.prime() as f64).ln(), unknown.exponents().to_vec());
        let primes = unknown.iter().map(listed).collect();
        let mut conductors = Self { known, primes, waiting: BinaryHeap::new(), given: 0.0 };
        conductors.push(vec![0; unknown.len()]);
        conductors
    }

    fn at(&self, places: &[usize]) -> (f64, Vec<u32>) {
        let exponents: Vec<u32> =
            self.primes.iter().zip(places).map(|(prime, &place)| prime.1[place]).collect();
        let terms = self.primes.iter().zip(&exponents);
        (terms.fold(self.known, |sum, (prime, &e)| sum + prime.0 * f64::from(e)), exponents)
    }

    fn push(&mut self, places: Vec<usize>) {
        self.waiting.push(Reverse((self.at(&places).0.abs().to_bits(), places)));
    }

    pub(super) fn largest(&self) -> (f64, Vec<u32>) {
        self.at(&self.primes.iter().map(|prime| prime.1.len() - 1).collect::<Vec<_>>())
    }

    /// The share that has been given.
    pub(super) fn fraction(&self) -> f64 {
        self.given / self.primes.iter().map(|prime| prime.1.len() as f64).product::<f64>()
    }
}

/// The logarithm of each conductor, with the exponents of the unknown primes.
impl Iterator for Conductors {
    type Item = (f64, Vec<u32>);

    fn next(&mut self) -> Option<Self::Item> {
        let Reverse((_, places)) = self.waiting.pop()?;
        // Only the last prime that was raised, or a later one, is raised again. So each choice is reached once.
        for index in places.iter().rposition(|&place| place > 0).unwrap_or(0)..places.len() {
            if places[index] + 1 < self.primes[index].1.len() {
                let mut raised = places.clone();
                raised[index] += 1;
                self.push(raised);
            }
        }
        self.given += 1.0;
        Some(self.at(&places))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analytic::search::Factors;
    use crate::support::error::Result;

    impl Unknown for (u64, Vec<u32>) {
        fn prime(&self) -> u64 {
            self.0
        }

        fn exponents(&self) -> &[u32] {
            &self.1
        }

        fn count(&self, _: u32) -> f64 {
            1.0
        }

        fn seconds(&self, _: u32) -> f64 {
            0.0
        }

        fn factors(&self, _: u32) -> Result<Factors> {
            Ok(vec![vec![1.0]].into())
        }
    }

    #[test]
    fn each_conductor_comes_once_and_in_order() {
        let unknown: [&dyn Unknown; 3] = [&(2, vec![0, 1, 2, 3]), &(3, vec![0, 1, 2]), &(5, vec![1, 2])];
        let found: Vec<u64> =
            Conductors::new(7f64.ln(), &unknown).map(|found| found.0.exp().round() as u64).collect();
        assert_eq!(found, (35..=12_600).filter(|n| n % 35 == 0 && 12_600 % n == 0).collect::<Vec<_>>());
    }
}
