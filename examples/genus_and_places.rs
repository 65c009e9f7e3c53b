//! The genus of a singular equation, and the places above its singular points.

use toric_zeta::{Curve, Result};

fn main() -> Result<()> {
    for (field, equation) in [("2^5", "y^8 + y = x^2*(x^8 + x)"), ("7", "(x^2 + 1)^2*(x + 2) = y^3 + y^2")] {
        let curve = Curve::parse(field, equation)?;
        println!(
            "{equation} has genus {} and {} points over GF({field})",
            curve.genus()?,
            curve.zeta()?.points(1)
        );
        for point in curve.singular_points()? {
            println!(
                "  {}: delta {}, places of degrees {:?}",
                point.location, point.delta, point.place_degrees
            );
        }
    }
    Ok(())
}
