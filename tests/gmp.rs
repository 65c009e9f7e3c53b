//! The optional GMP backend.

use toric_zeta::backend::Gmp;
use toric_zeta::{Curve, Options, ring::laws};

#[test]
fn gmp_obeys_the_laws_and_gives_the_same_zeta_function() {
    assert_eq!(laws::backend::<Gmp>(), Ok(()));
    let curve = Curve::parse("2^70", "y^2 + x*y = x^3 + a").unwrap();
    let comparison = curve.compare_backends(&Options::default()).unwrap();
    let timing = comparison.timings.iter().find(|timing| timing.backend == "gmp").unwrap();
    assert_eq!(timing.zeta, curve.zeta().unwrap());
}
