//! The same curve on each built-in backend, stage by stage.

use toric_zeta::{Curve, Options, Result};

fn main() -> Result<()> {
    let curve = Curve::parse("5^9", "y^2 = x^5 + a*x^2 + 1")?;
    print!("{}", curve.compare_backends(&Options::default())?);
    Ok(())
}
