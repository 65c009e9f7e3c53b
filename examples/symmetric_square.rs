//! The symmetric square of an elliptic curve: an L-function that no curve has, from Euler factors of our own.

use toric_zeta::analytic::{FunctionalEquation, LSeries};
use toric_zeta::{FactorKind, Options, RationalCurve, Result};

fn main() -> Result<()> {
    // This curve has the conductor 11, so its symmetric square has 11².
    let curve = RationalCurve::parse("y^2 + y = x^3 - x^2")?;
    let factor = move |prime: u64, _terms: usize| {
        let local = curve.local_factor(prime, &Options::default())?;
        let trace = local.trace().and_then(|trace| i32::try_from(trace).ok()).map_or(f64::NAN, f64::from);
        let (p, sum) = (prime as f64, trace * trace - prime as f64);
        // The inverse roots α and β give α², αβ = p and β². At a node α is ±1, and β is missing.
        Ok(if local.kind() == FactorKind::Good {
            vec![1.0, -sum, p * sum, -p.powi(3)]
        } else {
            vec![1.0, -1.0]
        })
    };
    let l = LSeries::new(&FunctionalEquation::new(3, 2, 121u32), factor, &Options::default())?;
    println!("sign {:+}; the functional equation holds to {:.0e}", l.root_number(), l.defect());
    println!("L(2) = {}", l.at(2.0)?.parts()[0]);
    for zero in l.zeros(3)? {
        println!("a zero at 3/2 + {zero}i");
    }
    Ok(())
}
