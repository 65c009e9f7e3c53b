//! A search for a curve of genus 2 whose Jacobian has prime order.

use num_traits::ToPrimitive;
use toric_zeta::{Curve, ErrorKind, Result};

fn main() -> Result<()> {
    for k in 1.. {
        let curve = Curve::parse("3^11", &format!("y^2 = x^5 + x^2 + a*x + a^{k}"))?;
        let order = match curve.zeta() {
            Ok(zeta) if zeta.genus() == 2 => zeta.jacobian_order(1),
            Err(error) if error.kind() != ErrorKind::Curve => return Err(error),
            _ => continue,
        };
        if order.to_u64().is_some_and(toric_zeta::ring::is_prime) {
            println!("the Jacobian of {curve} has the prime order {order}");
            break;
        }
    }
    Ok(())
}
