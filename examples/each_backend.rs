//! The same curve on each backend. Only the type argument changes.

use std::time::Instant;
use toric_zeta::backend::{Backend, Big, Fixed, Word};
use toric_zeta::{Curve, Options, Result, ZetaFunction};

fn timed<B: Backend>(curve: &Curve) -> Result<ZetaFunction> {
    let start = Instant::now();
    let zeta = curve.zeta_on::<B>(&Options::default())?;
    println!("{:6}{} points in {:?}", B::NAME, zeta.points(1), start.elapsed());
    Ok(zeta)
}

fn main() -> Result<()> {
    let curve = Curve::parse("5^9", "y^2 = x^5 + a*x^2 + 1")?;
    let answers = [timed::<Word>(&curve)?, timed::<Fixed<2>>(&curve)?, timed::<Big>(&curve)?];
    assert!(answers.iter().all(|zeta| *zeta == answers[0]));
    Ok(())
}
