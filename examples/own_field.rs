//! A field written from scratch, checked against the laws and then put under the whole algorithm.

use toric_zeta::backend::Word;
use toric_zeta::cohomology::{NondegenerateCurve, working_precision};
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::{Field, Finite, LocalRing, Ring, Witt, laws};
use toric_zeta::{Curve, Options, Result};

/// `F_(2^n)` for `n < 64`. Bit `i` of a word is the coefficient of `a^i`, and this word is the modulus.
#[derive(Clone, Debug)]
struct Binary(u64);

impl Ring for Binary {
    type Element = u64;

    fn integer(&self, value: i64) -> u64 {
        value as u64 & 1
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        (0..self.0.ilog2())
            .rev()
            .fold(0, |high, bit| (high << 1).min((high << 1) ^ self.0) ^ (a * (b >> bit & 1)))
    }
}

impl LocalRing for Binary {
    fn inverse(&self, a: &u64) -> Option<u64> {
        (*a != 0).then(|| self.pow(a, (1 << self.0.ilog2()) - 2))
    }
}

impl Field for Binary {}

impl Finite for Binary {
    fn prime(&self) -> u64 {
        2
    }

    fn absolute_degree(&self) -> usize {
        self.0.ilog2() as usize
    }

    fn digits(&self, a: &u64) -> Vec<u64> {
        (0..self.0.ilog2()).map(|bit| a >> bit & 1).collect()
    }

    fn with_digits(&self, digits: &[u64]) -> u64 {
        digits.iter().rev().fold(0, |high, digit| high << 1 | digit)
    }
}

fn main() -> Result<()> {
    // a^31 + a^3 + 1.
    let field = Binary(1 << 31 | 0b1001);
    laws::finite_field(&field, &laws::samples(&field, &[0b10], 12))?;

    // y^2 + (x^2 + a)·y = x^5 + 0x5eed·x + 1.
    let terms = [([0, 2], 1), ([2, 1], 1), ([0, 1], 0b10), ([5, 0], 1), ([1, 0], 0x5eed), ([0, 0], 1)];
    let curve = Curve::over(&field, &LaurentRing::new(field.clone()).polynomial(terms))?;
    let model = NondegenerateCurve::new(&curve)?;

    let ring = Witt::<_, Word>::new(field, working_precision(&model, model.digits_needed()))?;
    let zeta = model.zeta_over(ring, &Options::default())?;
    assert_eq!(zeta, curve.zeta()?);
    println!("{curve} has L = {:?}", zeta.l_polynomial());
    Ok(())
}
