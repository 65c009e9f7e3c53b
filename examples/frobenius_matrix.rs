//! A matrix of Frobenius, and the reduction of a form.

use toric_zeta::backend::Word;
use toric_zeta::cohomology::{Cohomology, NondegenerateCurve, working_precision};
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::Zp;
use toric_zeta::{Curve, Options, Result};

fn main() -> Result<()> {
    let curve = NondegenerateCurve::new(&Curve::parse("7", "y^2 = x^5 + 3x + 1")?)?;
    let ring = Zp::<Word>::new(7, working_precision(&curve, 5))?;
    let h1 = Cohomology::new(&curve, ring.clone())?;

    let frobenius = h1.frobenius(&Options::default())?;
    println!("Frobenius modulo 7^{}:", frobenius.precision());
    frobenius.rows().iter().for_each(|row| println!("  {row:6?}"));

    // x^6·y stands for the form x^5·dx/f_y.
    let reduction = h1.reduce_with_exact_part(&LaurentRing::new(ring).with_integers([([6, 1], 1)]))?;
    println!("7^{} times x^5·dx/2y has the coordinates {:?}", reduction.scale, reduction.coordinates);
    println!("and the exact part {:?}", reduction.exact_part);
    Ok(())
}
