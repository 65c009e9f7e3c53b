//! The first floors of a tower of Garcia and Stichtenoth over `F_4`, each given as a system of equations.

use toric_zeta::{Curve, Result};

fn main() -> Result<()> {
    let mut equations = Vec::new();
    for floor in 1..=3 {
        let (lower, upper) = (format!("x{floor}"), format!("x{}", floor + 1));
        equations.push(format!("({upper}^2 + {upper})*({lower} + 1) = {lower}^2"));
        let zeta = Curve::parse("4", &equations.join(", "))?.zeta()?;
        println!("floor {}: genus {}, {} points", floor + 1, zeta.genus(), zeta.points(1));
    }
    Ok(())
}
