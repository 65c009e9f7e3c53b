//! Curves given by several equations, and standard models.

use crate::common::{by, curve_of, curves, seeded, substitute, unit};
use proptest::prelude::*;
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::FiniteField;
use toric_zeta::{Curve, ErrorKind, Method};

/// A random combination of some monomials, as text.
fn combination(field: &FiniteField, monomials: &[&str], rng: &mut fastrand::Rng) -> String {
    let mut term = |monomial: &&str| {
        let digits: Vec<String> = unit(field, rng)
            .iter()
            .enumerate()
            .map(|(i, c)| if i == 0 { c.to_string() } else { format!("{c}*a^{i}") })
            .collect();
        format!("({})*{monomial}", digits.join(" + "))
    };
    monomials.iter().map(&mut term).collect::<Vec<_>>().join(" + ")
}

/// The curve without negative exponents or a monomial factor.
fn cleared(curve: &Curve) -> Curve {
    let low = [0, 1].map(|axis| curve.equation().support().iter().map(|m| m[axis]).min().unwrap());
    Curve::new(
        curve.field(),
        curve.equation().terms().map(|([i, j], c)| ([i - low[0], j - low[1]], c.clone())),
    )
    .unwrap()
}

fn is_small(curve: &Curve) -> bool {
    curve.genus().is_ok_and(|genus| (1..4).contains(&genus))
        && cleared(curve).equation().support().iter().all(|m| m[0] + m[1] < 6)
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The graph of two functions, in coordinates in which no equation is the plane curve's own.
    #[test]
    fn a_plane_curve_in_four_space_keeps_its_zeta_function(curve in curves(), seed: u64) {
        prop_assume!(is_small(&curve));
        let (field, mut rng) = (curve.field(), fastrand::Rng::with_seed(seed));
        let (g, h) = (combination(field, &["x*y", "x", "1"], &mut rng), combination(field, &["y^2", "x"], &mut rng));
        let graph = format!("{}, z - ({g}), w - ({h})", cleared(&curve));
        let system = graph.replace('x', "(u + z)").replace('y', "(v + w)");
        let embedded = Curve::parse(&field.to_string(), &system)?;
        prop_assert_eq!(embedded.zeta()?, curve.zeta()?, "{} over {}", system, field);
    }

    #[test]
    fn a_disguised_curve_gets_a_model_for_the_lift(curve in curves(), seed: u64) {
        prop_assume!(is_small(&curve));
        let (ring, mut rng) = (LaurentRing::new(curve.field().clone()), fastrand::Rng::with_seed(seed));
        let mut random = |support: &[[i64; 2]]| ring.polynomial(support.iter().map(|&m| (m, unit(curve.field(), &mut rng))).collect::<Vec<_>>());
        let images = [random(&[[1, 0], [0, 2], [0, 0]]), random(&[[0, 1], [0, 0]])];
        let moved = curve_of(curve.field(), &substitute(&ring, cleared(&curve).equation(), &images));
        prop_assume!(moved.genus().is_ok());
        prop_assert_eq!(moved.zeta_with(&by(Method::Cohomology))?, curve.zeta()?, "{} over {}", &moved, curve.field());
    }
}

#[test]
fn every_spelling_of_a_system_is_one_curve() {
    let zeta = |text: &str| {
        Curve::parse("11", text)
            .and_then(|curve| curve.zeta())
            .unwrap_or_else(|error| panic!("{text}: {error}"))
    };
    let expected = zeta("y^2 = x^3 + x + 1, z^2 = x^3 + 2");
    assert_eq!(expected.genus(), 4);
    for text in [
        "y^2 = x^3 + x + 1; z^2 = x^3 + 2",
        "y^2 = x^3 + x + 1\nz^2 = x^3 + 2",
        "[y^2 - x^3 - x - 1, z^2 - x^3 - 2]",
        "y^2*w - x^3 - x*w^2 - w^3, y^2 - z^2 - x*w + w^2",
        "Ideal (y^2 - x^3 - x - 1, z^2 - x^3 - 2) of Multivariate Polynomial Ring in x, y, z over Finite Field of size 11",
    ] {
        assert_eq!(zeta(text), expected, "{text}");
    }
}

#[test]
fn what_is_no_curve_is_refused_with_the_cause() {
    for (text, words) in [
        ("y^2 = x^3 + 1, y^2 = x^3 + 2 + z - z", "empty"),
        ("x*y = 1 + z, w*z = x + 1", "dimension 2"),
        ("y^2 = x^3 + x + 1, z^2 = x^3 + x + 1", "degree"),
    ] {
        let error = Curve::parse("7", text).and_then(|curve| curve.zeta()).unwrap_err();
        assert!(error.kind() == ErrorKind::Curve && error.to_string().contains(words), "{text}: {error}");
    }
}
