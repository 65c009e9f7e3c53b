//! Searches all the plane quartics over `F_2` for a curve of genus 3 with the most points.

use toric_zeta::ring::{FiniteField, Ring};
use toric_zeta::{Curve, Options, Result, zeta_functions};

fn main() -> Result<()> {
    let field = FiniteField::new(2, 1)?;
    let monomials: Vec<[i64; 2]> = (0..=4).flat_map(|i| (0..=4 - i).map(move |j| [i, j])).collect();
    let quartic = |bits: i64| {
        Curve::new(&field, monomials.iter().zip(0..).map(|(&m, i)| (m, field.integer(bits >> i & 1))))
    };
    let family = (1..1 << monomials.len()).filter_map(|bits| quartic(bits).ok());
    let smooth = zeta_functions(family, &Options::default()).filter_map(|(curve, zeta)| {
        zeta.ok().filter(|zeta| zeta.genus() == 3).map(|zeta| (zeta.points(1), curve))
    });
    if let Some((points, curve)) = smooth.max_by(|a, b| a.0.cmp(&b.0)) {
        println!("{curve} = 0 has {points} points");
    }
    Ok(())
}
