//! Frank Lübeck's table of Conway polynomials, for the primes below 110 000.
//!
//! `conway.txt` has a line for each prime: the prime, then one polynomial for each known degree
//! from 2 on. A polynomial is its coefficients below the leading 1, constant term first, separated
//! by commas, each as the residue of least size, and with nothing written for 0.

const TABLE: &str = include_str!("conway.txt");

/// The Conway polynomial, constant term first, if the table has it.
pub(super) fn polynomial(prime: u64, degree: usize) -> Option<Vec<u64>> {
    let key = format!("{prime} ");
    let line = TABLE.lines().find_map(|line| line.strip_prefix(&key))?;
    let entry = line.split(' ').find(|entry| entry.split(',').count() == degree)?;
    let coefficient = |text: &str| text.parse::<i64>().unwrap_or(0).rem_euclid(prime as i64) as u64;
    Some(entry.split(',').map(coefficient).chain([1]).collect())
}

#[cfg(test)]
mod tests {
    use crate::ring::{FiniteField, Ring};

    #[test]
    fn entries_are_irreducible_and_compatible_with_their_subfields() {
        for (prime, small, large) in
            [(2u64, 3, 12), (3, 4, 20), (7, 2, 6), (101, 2, 4), (16381, 2, 4), (65521, 2, 4)]
        {
            let field = FiniteField::with_modulus(prime, &super::polynomial(prime, large).unwrap()).unwrap();
            let norm =
                field.pow(&field.generator(), (prime.pow(large as u32) - 1) / (prime.pow(small as u32) - 1));
            let horner = |value, &c| field.add(&field.mul(&value, &norm), &field.element(&[c]));
            assert_eq!(
                super::polynomial(prime, small).unwrap().iter().rev().fold(field.zero(), horner),
                field.zero()
            );
        }
    }
}
