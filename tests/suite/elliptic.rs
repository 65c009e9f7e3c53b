//! The canonical lift, against the lift of Frobenius.

use crate::common::{by, element, on_polygon, seeded, unit};
use proptest::prelude::*;
use toric_zeta::polytope::Polygon;
use toric_zeta::ring::{FiniteField, Ring};
use toric_zeta::{BackendChoice, Curve, Method};

const FIELDS: [(u64, usize); 11] =
    [(2, 10), (2, 13), (2, 70), (3, 7), (3, 12), (5, 5), (5, 12), (7, 4), (7, 6), (13, 3), (13, 4)];

fn compare(curve: &Curve, backend: BackendChoice) {
    let solution = curve.plan(&by(Method::CanonicalLift).backend(backend)).unwrap().run().unwrap();
    let expected = curve.zeta_with(&by(Method::Cohomology)).unwrap();
    assert_eq!(
        (solution.method, solution.zeta),
        (Method::CanonicalLift, expected),
        "{curve} over {}",
        curve.field()
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_shape_of_genus_one(size in 0..FIELDS.len(), shape in 0usize..5, big: bool, seed: u64) {
        let shapes: [&[[i64; 2]]; 5] = [&[[0, 0], [3, 0], [0, 2]], &[[0, 0], [4, 0], [0, 2]], &[[0, 0], [3, 0], [0, 3]], &[[0, 0], [2, 0], [2, 2], [0, 2]], &[[0, 0], [2, 1], [1, 2]]];
        let curve = on_polygon(&FiniteField::new(FIELDS[size].0, FIELDS[size].1)?, &Polygon::hull(shapes[shape])?, seed);
        prop_assume!(curve.genus() == Ok(1));
        compare(&curve, if big { BackendChoice::Big } else { BackendChoice::Auto });
    }
}

/// Supersingular curves, those with more automorphisms, and every other invariant in the prime field.
#[test]
fn twists_of_curves_over_the_prime_field() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (p, n) in FIELDS.into_iter().filter(|field| field.1 < 20) {
        let field = FiniteField::new(p, n).unwrap();
        for round in 0..12 {
            let (d, [b, c]) = (unit(&field, &mut rng), [0; 2].map(|_| element(&field, &mut rng)));
            let scaled = |factor: i64, power: u64| field.times(&field.pow(&d, power), factor);
            let terms = match (p, round % 3) {
                (2, 0) => vec![([1, 1], field.one()), ([2, 0], b), ([0, 0], field.one())],
                (2, _) => vec![([0, 1], d.clone()), ([1, 0], b), ([0, 0], c)],
                (3, 0) => vec![([2, 0], d.clone()), ([0, 0], scaled(1 + round % 2, 3))],
                (3, _) => vec![([1, 0], d.clone()), ([0, 0], c)],
                (_, 0) => vec![([1, 0], scaled(1, 2)), ([0, 0], scaled(1 + round / 3, 3))],
                (_, 1) => vec![([1, 0], d.clone())],
                _ => vec![([0, 0], d.clone())],
            };
            let curve =
                Curve::new(&field, terms.into_iter().chain([([0, 2], field.one()), ([3, 0], field.one())]))
                    .unwrap();
            if curve.genus() == Ok(1) {
                compare(&curve, BackendChoice::Auto);
            }
        }
    }
}

/// The curve B-163 of FIPS 186-4, whose order is published there.
#[test]
fn a_standard_binary_curve() {
    let equation = "y^2 + x*y = x^3 + x^2 + 0x20a601907b8c953ca1481eb10512f78744a3205fd";
    let solution = Curve::parse_with_modulus("2^163", "a^163 + a^7 + a^6 + a^3 + 1", equation)
        .unwrap()
        .plan(&by(Method::Auto))
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(solution.method, Method::CanonicalLift);
    assert_eq!(
        (solution.zeta.jacobian_order(1) / 2u32).to_string(),
        "5846006549323611672814742442876390689256843201587"
    );
}
