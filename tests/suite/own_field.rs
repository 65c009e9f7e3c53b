//! A field of the caller's own, on a basis that is no power basis, under the whole algorithm.

use crate::common::*;
use proptest::prelude::*;
use toric_zeta::backend::Word;
use toric_zeta::cohomology::{Cohomology, NondegenerateCurve};
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::*;
use toric_zeta::{Curve, ErrorKind, Options};

/// A field whose digits are the partial sums of the usual ones, and whose last digit is spoiled on request.
#[derive(Clone, Debug)]
struct Summed(FiniteField, bool);

impl Ring for Summed {
    type Element = Vec<u64>;

    fn integer(&self, value: i64) -> Vec<u64> {
        self.0.integer(value).to_vec()
    }

    fn add(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.0.add(&self.0.with_digits(a), &self.0.with_digits(b)).to_vec()
    }

    fn sub(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.0.sub(&self.0.with_digits(a), &self.0.with_digits(b)).to_vec()
    }

    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.0.mul(&self.0.with_digits(a), &self.0.with_digits(b)).to_vec()
    }
}

impl LocalRing for Summed {
    fn inverse(&self, a: &Vec<u64>) -> Option<Vec<u64>> {
        self.0.inverse(&self.0.with_digits(a)).map(|inverse| inverse.to_vec())
    }
}

impl Field for Summed {}

impl Finite for Summed {
    fn prime(&self) -> u64 {
        self.0.characteristic()
    }

    fn absolute_degree(&self) -> usize {
        self.0.degree()
    }

    fn digits(&self, a: &Vec<u64>) -> Vec<u64> {
        (1..=a.len()).map(|end| (a[..end].iter().sum::<u64>() + u64::from(self.1)) % self.prime()).collect()
    }

    fn with_digits(&self, digits: &[u64]) -> Vec<u64> {
        let before = std::iter::once(&0).chain(digits);
        digits.iter().zip(before).map(|(sum, before)| (sum + self.prime() - before) % self.prime()).collect()
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn it_gives_the_same_zeta_function(curve in curves(), seed: u64) {
        let field = Summed(curve.field().clone(), false);
        let f = LaurentRing::new(field.clone()).mapped(curve.equation(), |c| c.to_vec());
        let model = NondegenerateCurve::new(&Curve::over(&field, &f)?);
        prop_assume!(model.is_ok());
        let ring = Witt::<_, Word>::new(field.clone(), (63.0 / (field.prime() as f64).log2()).min(30.0) as u32)?;
        let residues = laws::samples(&field, &[curve.field().generator().to_vec()], 6);
        laws::finite_field(&field, &residues)?;
        laws::witt_ring(&ring, &residues.iter().map(|a| ring.pow(&ring.lift(a), 50)).collect::<Vec<_>>())?;
        crate::numbers::functions(&ring, seed);
        prop_assert_eq!(model?.zeta_over(ring, &Options::default())?, curve.zeta()?);
    }
}

#[test]
fn broken_digits_and_another_generator_are_refused() {
    let field = FiniteField::new(3, 3).unwrap();
    let broken = Summed(field.clone(), true);
    assert!(
        laws::finite_field(&broken, &laws::samples(&broken, &[], 4))
            .unwrap_err()
            .to_string()
            .contains("digits")
    );

    let curve = NondegenerateCurve::new(&Curve::parse_over(&field, "y^2 = x^3 + a*x + 1").unwrap()).unwrap();
    let ring = Witt::<_, Word>::new(Summed(field, false), 9).unwrap();
    assert_eq!(Cohomology::new(&curve, ring).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_plan_runs_over_the_rings_that_the_caller_builds() {
    let plan =
        Curve::parse("2003", "y^2 = x^7 + x + 1").unwrap().plan(&by(toric_zeta::Method::Recurrence)).unwrap();
    assert_eq!(plan.run_over(Zq::<Word>::new).unwrap().zeta, plan.run().unwrap().zeta);
    let error = plan.run_over(|field, _| Zq::<Word>::new(field, 1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
}
