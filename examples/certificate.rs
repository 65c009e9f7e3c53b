//! A Nullstellensatz certificate in three variables, modulo `5^20`.

use toric_zeta::backend::Word;
use toric_zeta::laurent::LaurentRing;
use toric_zeta::nullstellensatz::{certificate, with_derivatives};
use toric_zeta::ring::{Ring, Zp};

fn main() -> toric_zeta::Result<()> {
    let ring = LaurentRing::new(Zp::<Word>::new(5, 20)?);
    // x + y + z + 2/(xyz) + 1
    let f = ring.with_integers([
        ([1, 0, 0], 1),
        ([0, 1, 0], 1),
        ([0, 0, 1], 1),
        ([-1, -1, -1], 2),
        ([0, 0, 0], 1),
    ]);
    let cofactors = certificate(&ring, &f)?;
    assert_eq!(ring.dot(&cofactors, &with_derivatives(&ring, &f)), ring.one());
    for (name, cofactor) in ["f", "x·f_x", "y·f_y", "z·f_z"].iter().zip(&cofactors) {
        println!("the cofactor of {name} has the support {:?}", cofactor.support());
    }
    Ok(())
}
