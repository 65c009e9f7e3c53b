//! A backend written from scratch, checked against the laws and then put to work.

use toric_zeta::backend::Backend;
use toric_zeta::ring::laws;
use toric_zeta::{Curve, Method, Options, Result};

/// Moduli below `2^32`.
#[derive(Clone, Debug)]
struct HalfWord(u64);

impl Backend for HalfWord {
    type Residue = u32;
    const NAME: &'static str = "half-word";

    fn new(modulus: &[u64]) -> Option<Self> {
        (modulus.len() == 1 && modulus[0] < 1 << 32).then_some(Self(modulus[0]))
    }

    fn decode(&self, words: &[u64]) -> u32 {
        words[0] as u32
    }

    fn encode(&self, a: &u32, words: &mut [u64]) {
        words[0] = u64::from(*a);
    }

    fn add(&self, a: &u32, b: &u32) -> u32 {
        ((u64::from(*a) + u64::from(*b)) % self.0) as u32
    }

    fn sub(&self, a: &u32, b: &u32) -> u32 {
        ((u64::from(*a) + self.0 - u64::from(*b)) % self.0) as u32
    }

    fn mul(&self, a: &u32, b: &u32) -> u32 {
        (u64::from(*a) * u64::from(*b) % self.0) as u32
    }

    fn div_rem(&self, a: &u32) -> (u32, u32) {
        (a / self.0 as u32, a % self.0 as u32)
    }
}

fn main() -> Result<()> {
    laws::backend::<HalfWord>()?;
    let curve = Curve::parse("2^9", "x^3*y + y^3 + a*x")?;
    let options = Options::default().method(Method::Cohomology);
    println!("L = {:?}", curve.zeta_on::<HalfWord>(&options)?.l_polynomial());
    print!("{}", curve.compare_backends_with::<HalfWord>(&options)?);
    Ok(())
}
