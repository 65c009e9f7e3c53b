//! A ring fixed in the type, with operators, through the whole algorithm.

use num_traits::{Pow, Zero};
use toric_zeta::cohomology::NondegenerateCurve;
use toric_zeta::ring::{ConstModulus, ConstZq, ValuationRing};
use toric_zeta::{Curve, Options, Result};

/// `a^5 + 2a + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Quintic;

impl ConstModulus for Quintic {
    type Degree = typenum::U5;
    const COEFFICIENTS: &[u64] = &[1, 2, 0, 0, 0];
}

/// `Z_243` modulo `3^14`.
type Element = ConstZq<3, 14, Quintic>;

fn main() -> Result<()> {
    // The modulus lifts with least coefficients, so 2 becomes −1.
    let a = Element::generator();
    assert!((a.pow(5) - a + 1).is_zero());
    let unit: Element = "3*a^2 + 1/2".parse()?;
    println!("1/({unit}) = {}, of norm {}", 1 / unit, (1 / unit).norm());
    println!("the Teichmüller lift of a is {}", a.teichmuller());

    let ring = Element::ring()?;
    let curve = Curve::parse_over(&ring.residue_field(), "y^2 = x^5 + a*x^2 + x + 2")?;
    let zeta = NondegenerateCurve::new(&curve)?.zeta_over(ring, &Options::default())?;
    assert_eq!(zeta, curve.zeta()?);
    println!("L = {:?}", zeta.l_polynomial());
    Ok(())
}
