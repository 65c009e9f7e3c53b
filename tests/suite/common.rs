//! Random curves, and the seeded property runner.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use toric_zeta::laurent::{Laurent, LaurentRing};
use toric_zeta::polytope::Polygon;
use toric_zeta::ring::{FieldElement, FiniteField, Ring};
use toric_zeta::{Curve, Method, Options};

/// `TORIC_ZETA_SCALE=50` runs fifty times the cases.
pub fn seeded(cases: u32) -> ProptestConfig {
    let scale = std::env::var("TORIC_ZETA_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let cases = cases * scale;
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_global_rejects: 200 * cases,
        max_local_rejects: 5000 * cases,
        ..Default::default()
    }
}

pub fn by(method: Method) -> Options {
    Options::default().method(method)
}

pub fn element(field: &FiniteField, rng: &mut fastrand::Rng) -> FieldElement {
    field.element(&(0..field.degree()).map(|_| rng.u64(..field.characteristic())).collect::<Vec<_>>())
}

pub fn unit(field: &FiniteField, rng: &mut fastrand::Rng) -> FieldElement {
    std::iter::repeat_with(|| element(field, rng)).find(|c| !field.is_zero(c)).unwrap()
}

/// Two thirds have characteristic 2 or 3.
pub fn fields() -> impl Strategy<Value = FiniteField> {
    let sizes = vec![
        (2, 1),
        (2, 2),
        (2, 3),
        (2, 4),
        (2, 5),
        (3, 1),
        (3, 1),
        (3, 2),
        (3, 2),
        (3, 3),
        (5, 1),
        (5, 2),
        (7, 1),
        (11, 1),
        (31, 1),
    ];
    prop::sample::select(sizes).prop_map(|(p, n)| FiniteField::new(p, n).unwrap())
}

pub fn countable(field: &FiniteField, genus: usize) -> bool {
    field.order().pow(genus as u32) <= 40_000u32.into()
}

pub fn on_polygon(field: &FiniteField, polygon: &Polygon, seed: u64) -> Curve {
    let mut rng = fastrand::Rng::with_seed(seed);
    let sparse = rng.u8(..4) == 0;
    let term = |point| match polygon.vertices().contains(&point) {
        true => (point, unit(field, &mut rng)),
        false if sparse && rng.bool() => (point, field.zero()),
        false => (point, element(field, &mut rng)),
    };
    Curve::new(field, polygon.polytope().lattice_points(1).unwrap().into_iter().map(term)).unwrap()
}

/// Curves of genus 1 to 7 on random polygons, whose points can be counted. Some are degenerate.
pub fn curves() -> impl Strategy<Value = Curve> {
    (fields(), vec([0i64..6, 0i64..5], 3..7), any::<u64>()).prop_filter_map(
        "genus",
        |(field, points, seed)| {
            let polygon = Polygon::hull(&points)
                .ok()
                .filter(|p| (1..=7).contains(&p.genus()) && countable(&field, p.genus()))?;
            Some(on_polygon(&field, &polygon, seed))
        },
    )
}

pub fn curve_of(field: &FiniteField, f: &Laurent<FieldElement, 2>) -> Curve {
    Curve::new(field, f.terms().map(|(exponent, c)| (exponent, c.clone()))).unwrap()
}

/// `f` at `images`, for a polynomial `f`.
pub fn substitute<R: Ring, const K: usize>(
    ring: &LaurentRing<R, 2>,
    f: &Laurent<R::Element, K>,
    images: &[Laurent<R::Element, 2>; K],
) -> Laurent<R::Element, 2> {
    let term = |(exponent, c): ([i64; K], &R::Element)| {
        (0..K).fold(ring.polynomial([([0, 0], c.clone())]), |term, i| {
            ring.mul(&term, &ring.pow(&images[i], exponent[i] as u64))
        })
    };
    f.terms().map(term).fold(ring.zero(), |sum, term| ring.add(&sum, &term))
}
