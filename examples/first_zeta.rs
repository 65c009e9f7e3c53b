//! A first zeta function.

use toric_zeta::{Curve, Result};

fn main() -> Result<()> {
    let zeta = Curve::parse("3^10", "y^4 + a*x^2*y + x^4 + x*y + a^3*x + 1")?.zeta()?;
    println!("genus {}, L = {:?}", zeta.genus(), zeta.l_polynomial());
    println!("{} points, and {} over the quadratic extension", zeta.points(1), zeta.points(2));
    println!("the Jacobian has order {} and p-rank {}", zeta.jacobian_order(1), zeta.p_rank());
    Ok(())
}
