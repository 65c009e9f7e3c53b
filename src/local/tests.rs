//! What the tests of the local methods share, and the tests of the choice among them.

use super::*;
use crate::Options;
use num_bigint::BigInt;

/// The factor, and the bounds on the exponent.
pub(super) type Outcome = (Vec<i64>, RangeInclusive<u32>);

pub(super) fn small(polynomial: &[BigInt]) -> Vec<i64> {
    polynomial.iter().map(|c| i64::try_from(c).unwrap()).collect()
}

fn at_site<T>(curve: &RationalCurve, p: u64, ask: impl FnOnce(&Site<'_>) -> T) -> T {
    let context = Options::default().start();
    let prime = Prime::above(curve.field(), p, &context.work()).unwrap().remove(0);
    ask(&Site { curve, prime: &prime, context: &context })
}

/// What one method proves by itself of a curve over the rationals.
pub(super) fn alone(method: &dyn LocalMethod, equation: &str, p: u64) -> Option<Outcome> {
    alone_over(method, &RationalCurve::parse(equation).unwrap(), p)
}

/// The same over any field, at its first prime above p.
pub(super) fn alone_over(method: &dyn LocalMethod, curve: &RationalCurve, p: u64) -> Option<Outcome> {
    at_site(curve, p, |site| {
        let reply = method.offer(site, &Proved::within(site.any_exponent()));
        match reply.unwrap_or_else(|error| panic!("{curve} at {p}: {error}")) {
            Reply::Proved(Proved { fibre: Some(Fibre::Special(fibre)), exponent, .. }) => {
                Some((small(&fibre.polynomial(site.context).unwrap()), exponent))
            }
            _ => None,
        }
    })
}

/// Curves `y² = f(x)` of the full genus, whose branch points often meet modulo p.
pub(super) fn double_covers(degree: usize, p: u64, count: usize) -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(p + degree as u64);
    let random = move || {
        let mut near = || rng.i64(0..3) + rng.i64(-3..4) * (p as i64).pow(rng.u32(1..4));
        let quadratics: String =
            (0..degree / 2).map(|_| format!("*((x + {})^2 - ({}))", near().abs(), near())).collect();
        format!("y^2 = ({})*x^{}{quadratics}", near(), degree % 2)
    };
    let has_the_genus = move |equation: &String| {
        RationalCurve::parse(equation).is_ok_and(|curve| curve.genus() == (degree - 1) / 2)
    };
    std::iter::repeat_with(random).filter(has_the_genus).take(count)
}

#[test]
fn the_methods_are_asked_until_all_is_proved_or_none_is_left() {
    for (equation, p, has_factor, exponent) in [
        ("y^2 = x^5 + 1", 7, true, 0..=0),
        ("y^2 = x^3 + 1", 2, true, 2..=2),
        ("y^2 = x^5 + 7", 7, true, 4..=4),
        ("y^2 = x^5 + 5", 5, true, 9..=9),
        ("y^2 = x^6 + 1", 2, true, 4..=4),
        ("y^3 = x^4 - 1", 2, true, 6..=6),
        // It has no tame map, and is no double cover or plane curve.
        ("y^4 = x^6 + 2*x^2*y^2 + 4", 2, false, 0..=76),
        ("x^2 + y^2 = 2", 2, true, 0..=0),
    ] {
        let found = at_site(&RationalCurve::parse(equation).unwrap(), p, |site| {
            site.settle().map(|proved| (proved.fibre.is_some(), proved.exponent))
        });
        assert_eq!(found, Ok((has_factor, exponent)), "{equation} at {p}");
    }
}

#[test]
fn two_proofs_narrow_the_bounds_and_must_agree() {
    let both = |first, second| Proved::within(first).and(Proved::within(second));
    assert_eq!(both(2..=9, 0..=5).unwrap().exponent, 2..=5);
    assert!(both(2..=2, 3..=5).is_err());
}
