//! The modulus that PARI gives a finite field, which is no Conway polynomial.
//!
//! It is PARI's variant of Adleman and Lenstra's construction of irreducible polynomials. Each prime power in the
//! degree gives an element of that degree, as its matrix of multiplication. Their sum generates the field.

use super::meter::Meter;
use crate::algebra::matrix::{Lines, combine, identity, reversed_characteristic};
use crate::ring::{Ring, Word, Zp};
use crate::support::{Modulus, is_prime};
use crate::text::syntax::{Place, Read};
use num_integer::Integer;
use std::collections::BTreeMap;

type Field = Zp<Word>;

/// The products in a matrix that take as long as one step.
const PRODUCTS_PER_STEP: usize = 8;

/// Whether `r` is a prime, and p stays prime in the subfield of this degree of the field of the r-th roots of unity.
fn is_inert(p: u64, r: u64, degree: u64) -> bool {
    let order = |words: Modulus| (1..r).find(|&e| (r - 1).is_multiple_of(e) && words.pow(p % r, e) == 1);
    is_prime(r) && order(Modulus::new(r)).is_some_and(|order| ((r - 1) / order).gcd(&degree) == 1)
}

/// A Gauss period for the least such `r`, on the basis of its conjugates. `η·η_c` is the sum of the periods of `1 + x` over
/// the `x` in the coset `c`.
fn period(field: &Field, p: u64, degree: u64) -> Lines<Field> {
    let r = (1..).map(|k| k * degree + 1).find(|&r| is_inert(p, r, degree)).unwrap_or_default();
    let (words, length, mut cosets) = (Modulus::new(r), (r - 1) / degree, BTreeMap::new());
    let mut coset = |x: u64| {
        let next = cosets.len();
        *cosets.entry(words.pow(x, length)).or_insert(next)
    };
    let mut counts = vec![vec![0i64; degree as usize]; degree as usize];
    (1..r - 1).for_each(|x| counts[coset(x)][coset(x + 1)] += 1);
    // The period of 0 is the length of a coset, and the periods add up to −1.
    counts[coset(r - 1)].iter_mut().for_each(|count| *count -= length as i64);
    counts.iter().map(|row| row.iter().map(|&count| field.integer(count)).collect()).collect()
}

/// A root of `x^p − x − c`, on the basis of its powers over the field of `c`.
fn artin_schreier(field: &Field, p: usize, c: &Lines<Field>) -> Lines<Field> {
    let size = c.len();
    let entry = |i: usize, j: usize| match i.checked_sub((p - 1) * size) {
        None => field.integer((j == i + size).into()),
        Some(i) if j < size => c[i][j],
        Some(i) => field.integer((j == i + size).into()),
    };
    (0..p * size).map(|i| (0..p * size).map(|j| entry(i, j)).collect()).collect()
}

/// The tower of this degree, a power of p. It starts from `c = 1`, and a root `b` gives the next `c = b^(2p − 1) − b^p`.
fn tower(field: &Field, p: usize, degree: usize) -> Lines<Field> {
    let mut root = artin_schreier(field, p, &identity(field, 1));
    while root.len() < degree {
        let power =
            |exponent: usize| (1..exponent).fold(root.clone(), |power, _| combine(field, &power, &root));
        let (high, low) = (power(2 * p - 1), power(p));
        let difference =
            high.iter().zip(&low).map(|(a, b)| a.iter().zip(b).map(|(a, b)| field.sub(a, b)).collect());
        root = artin_schreier(field, p, &difference.collect());
    }
    root
}

/// The sum of elements of two fields, on the products of their bases.
fn sum(field: &Field, a: &Lines<Field>, b: &Lines<Field>) -> Lines<Field> {
    let size = b.len();
    let entry = |i: usize, j: usize| {
        let left = if i % size == j % size { a[i / size][j / size] } else { field.zero() };
        if i / size == j / size { field.add(&left, &b[i % size][j % size]) } else { left }
    };
    (0..a.len() * size).map(|i| (0..a.len() * size).map(|j| entry(i, j)).collect()).collect()
}

/// The modulus for a prime and a degree that are within the limits, constant term first.
pub(crate) fn paris_modulus(p: u64, degree: usize, meter: &Meter, at: Place) -> Read<Vec<u64>> {
    if degree > 1 && is_inert(p, degree as u64 + 1, degree as u64) {
        return Ok(vec![1; degree + 1]);
    }
    meter.spend(degree.pow(3) / PRODUCTS_PER_STEP + degree.pow(2), at)?;
    let field = Field::new(p, 1)?;
    let mut generator = vec![vec![field.zero()]];
    for prime in (2..=degree).filter(|&prime| degree.is_multiple_of(prime) && is_prime(prime as u64)) {
        let part = (1..)
            .map(|e| prime.pow(e))
            .take_while(|&part| degree.is_multiple_of(part))
            .last()
            .unwrap_or(prime);
        let element =
            if prime as u64 == p { tower(&field, prime, part) } else { period(&field, p, part as u64) };
        generator = sum(&field, &generator, &element);
    }
    Ok(reversed_characteristic(&field, generator)?.into_iter().rev().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::write;

    /// The values are those of `ffinit` in PARI 2.15.2.
    #[test]
    fn it_is_the_modulus_of_pari() {
        for (p, degree, expected) in [
            (7, 1, "a"),
            (3, 4, "a^4 + a^3 + a^2 + a + 1"),
            (101, 5, "a^5 + a^4 + 97*a^3 + 98*a^2 + 3*a + 1"),
            (2, 6, "a^6 + a^5 + a^3 + a^2 + 1"),
            (2, 8, "a^8 + a^6 + a^5 + a^4 + a^3 + a + 1"),
            (3, 9, "a^9 + a^6 + a^4 + a^2 + 2*a + 2"),
        ] {
            assert_eq!(write::element(&paris_modulus(p, degree, &Meter::default(), 0).unwrap()), expected);
        }
    }
}
