use crate::common::{fields, seeded, unit};
use proptest::prelude::*;
use toric_zeta::backend::Word;
use toric_zeta::laurent::LaurentRing;
use toric_zeta::polytope::Polytope;
use toric_zeta::ring::{AdicRing, Ring, Unramified, ValuationRing, Zp, Zq};
use toric_zeta::{ErrorKind, hensel};

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn teichmuller_lifts_are_roots_that_frobenius_raises(field in fields(), digits in 1u32..12, seed: u64) {
        let (ring, start) = (Zq::<Word>::new(&field, digits)?, unit(&field, &mut fastrand::Rng::with_seed(seed)));
        let q = field.characteristic().pow(field.degree() as u32);
        let polynomial: Vec<_> = (0..q).map(|i| ring.integer(i64::from(i == q - 1) - i64::from(i == 0))).collect();
        let root = hensel::simple_root(&ring, &polynomial, &ring.lift(&start))?;
        prop_assert_eq!((ring.pow(&root, q - 1), ring.residue(&root)), (ring.one(), start));
        prop_assert_eq!(ring.pow(&root, field.characteristic()), ring.frobenius(&[root]).remove(0));
    }

    #[test]
    fn the_papers_lemma_converges_at_its_rate(p in prop::sample::select(vec![2u64, 3, 5]), a in 0u32..2, b in 1u32..3, seed: u64) {
        let (scalars, mut rng) = (Zp::<Word>::new(p, 5)?, fastrand::Rng::with_seed(seed));
        let (ring, gamma) = (LaurentRing::new(scalars.clone()), Polytope::hull(&[[-1, -1], [1, 0], [0, 1]])?);
        let mut h: Vec<_> = (0..4).map(|k| ring.with_integers(gamma.lattice_points(a * k + b).unwrap().into_iter().map(|point| (point, rng.i64(0..99))))).collect();
        (h[0], h[1]) = (ring.shift_up(&h[0], 1), ring.add(&ring.shift_up(&h[1], 1), &ring.one()));
        let root = hensel::root(&ring, &h, &ring.zero(), &ring.one())?;
        prop_assert!(ring.is_zero(&h.iter().rev().fold(ring.zero(), |high, c| ring.add(&ring.mul(&high, &root), c))));
        for (point, c) in root.terms() {
            let outside = (0..).take_while(|&m| !gamma.contains(point, m)).last().unwrap_or(0);
            prop_assert!(2 * (a + b) * scalars.valuation(c) >= outside);
        }
    }
}

#[test]
fn a_bad_start_is_an_error() {
    let ring = Zp::<Word>::new(5, 6).unwrap();
    let kind = |polynomial: [i64; 3], start| {
        hensel::simple_root(&ring, &polynomial.map(|c| ring.integer(c)), &start).unwrap_err().kind()
    };
    assert_eq!([kind([1, 0, 1], 1), kind([5, 0, 1], 0)], [ErrorKind::Input; 2]);
    assert!(hensel::inverse(&ring, &2, 2, 1).is_err());
}
