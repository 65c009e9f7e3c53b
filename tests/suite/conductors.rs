//! Conductors by algebra, and what a caller gives beside it.

use crate::common::seeded;
use proptest::prelude::*;
use toric_zeta::{BigInt, BigUint, Conductor, ErrorKind, Known, Options, Proof, RationalCurve};

/// It has genus 4, and no tame map at 3.
const UNDECIDED: &str = "x^3*y^3 + x^3 + y^3 = 1";

fn conductor(over: Option<&str>, equation: &str) -> Conductor {
    let options = Options::default();
    RationalCurve::read(over, equation, &options).and_then(|curve| curve.conductor(&options)).unwrap()
}

fn number(text: &str) -> BigUint {
    text.parse().unwrap()
}

fn exponents(conductor: &Conductor) -> Vec<(String, Option<u32>)> {
    conductor.bad_primes().iter().map(|bad| (bad.prime.to_string(), bad.exponent())).collect()
}

/// The first are PARI's `ellglobalred` and `ellrootno`. The others are products of elliptic curves, or as Fermat's quartic.
#[test]
fn known_curves_have_their_conductors_and_signs() {
    for (over, equation, value, norm, sign) in [
        (None, "y^2 + y = x^3 - x", "37", "37", Some(-1)),
        (None, "y^2 + x*y = x^3 - x^2 - 2*x - 1", "49", "49", Some(1)),
        (None, "x^3 + y^3 = 1", "27", "27", None),
        (Some("a^2 - a - 1"), "y^2 + x*y + a*y = x^3 + (a + 1)*x^2 + a*x", "775", "31", Some(1)),
        (Some("a^2 + 1"), "y^2 + y = x^3 - x^2", "1936", "121", Some(1)),
        (None, "y^2 = x^6 + 1", "1296", "1296", None),
        (None, "x^4 + y^4 = 1", "65536", "65536", None),
        (None, "x^3*y + y^3*z + z^3*x", "117649", "117649", None),
        (None, "x^2 + y^2 + 1", "1", "1", Some(1)),
    ] {
        let found = conductor(over, equation);
        assert_eq!(
            (found.value(), found.norm(), found.root_number()),
            (Some(number(value)), Some(number(norm)), sign),
            "{equation}"
        );
    }
}

#[test]
fn a_dear_factor_is_left_out_and_its_exponent_stays() {
    let found = conductor(None, "y^2 = x^7 + 101*x^2 + 37*x + 1009");
    let last = found.bad_primes().pop().unwrap();
    assert_eq!(
        (last.exponent(), last.l_polynomial, last.prime),
        (Some(1), None, number("16836296963486449"))
    );
    assert!(found.value().is_some() && found.refusal().is_none());
}

#[test]
fn primes_past_a_word_get_their_exponents() {
    let (prime, other) = ("(2^89 - 1)", "(2^107 - 1)");
    let last = |equation: String| exponents(&conductor(None, &equation)).pop().unwrap();
    let large = "618970019642690137449562111".to_string();
    // One node; a twist; a scaling that is no twist; and two roots that meet to the second order.
    assert!(
        exponents(&conductor(None, &format!("y^2 = x*(x^2 - 2*x + 1 - {prime})")))
            .contains(&(large.clone(), Some(1)))
    );
    assert_eq!(last(format!("y^2 = {prime}*(x^5 + 1)")), (large.clone(), Some(4)));
    assert_eq!(last(format!("y^2 = {prime}^2*(x^5 + 1)")), ("5".into(), Some(4)));
    let open = conductor(None, &format!("y^2 = x*(x - 1)*(x - {prime})"));
    assert!(exponents(&open).contains(&(large, None)) && open.value().is_none());

    let resisting = conductor(None, &format!("y^2 = {prime}*{other}*(x^5 + 1)"));
    assert_eq!(resisting.unfactored().map(BigUint::bits), Some(196));
    assert!(resisting.value().is_none() && resisting.known_part() > 1u8.into());
}

#[test]
fn what_is_given_fills_the_gaps_and_is_checked() {
    let options = Options::default();
    let with = |equation: &str, known: Known| RationalCurve::parse(equation).unwrap().knowing(known);
    let given = |value: &str| Known::default().read_conductor(value).unwrap();
    let open = conductor(None, UNDECIDED);
    assert_eq!(
        (open.value(), open.bad_primes().iter().filter(|bad| bad.exponent().is_none()).count()),
        (None, 1)
    );

    let l = with(UNDECIDED, Known::default()).l_function(&options).unwrap();
    let value = l.conductor().to_string();
    let filled = with(UNDECIDED, given(&value)).conductor(&options).unwrap();
    assert!(filled.is_given() && filled.value() == Some(l.conductor()));
    assert_eq!(filled.bad_primes().iter().filter(|bad| bad.proof == Some(Proof::Given)).count(), 1);

    let known = l
        .bad_primes()
        .into_iter()
        .fold(given(&value), |known, bad| known.factor(bad.prime, bad.l_polynomial).unwrap());
    let again = with(UNDECIDED, known).l_function(&options).unwrap();
    assert!((again.leading_coefficient().value - l.leading_coefficient().value).abs() < 1e-8);
    let marks: Vec<_> =
        again.bad_primes().iter().map(|bad| (bad.proved, bad.exponent_given, bad.factor_given)).collect();
    assert_eq!(marks, [(true, false, false), (false, true, true)]);

    let factor = |text: &str| Known::default().read_factor(text).unwrap();
    let narrowed = with(UNDECIDED, factor("3: 1")).conductor(&options).unwrap();
    assert!(narrowed.value().is_none() && !narrowed.is_given());
    let elliptic = "y^2 + y = x^3 - x";
    for (equation, known) in [
        (elliptic, given("74")),
        (elliptic, given("37^2")),
        (elliptic, given("1")),
        (elliptic, given("37*101")),
        (elliptic, factor("37: 1 - T")),
        (elliptic, factor("5: 1 + 5*T^2")),
        (UNDECIDED, given(&format!("5*{value}"))),
        (UNDECIDED, given(&format!("3^99*{value}"))),
        (UNDECIDED, factor("3: 1 + 7*T + 3*T^2")),
    ] {
        let curve = with(equation, known.clone());
        assert_eq!(
            curve.conductor(&options).map(drop).map_err(|error| error.kind()),
            Err(ErrorKind::Input),
            "{known:?}"
        );
        assert_eq!(
            curve.l_function(&options).map(drop).map_err(|error| error.kind()),
            Err(ErrorKind::Input),
            "{known:?}"
        );
    }
    let wrong = with(UNDECIDED, given(&format!("3*{value}"))).l_function(&options).unwrap_err();
    assert!(wrong.to_string().contains("does not hold with what is given"), "{wrong}");
    let agreeing =
        with(elliptic, given("37").read_factor("5: 1 + 2*T + 5*T^2").unwrap()).conductor(&options).unwrap();
    assert!(!agreeing.is_given());
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The functional equation then checks every exponent, every factor and any sign that algebra gives.
    #[test]
    fn small_conductors_satisfy_the_functional_equation(h in prop::array::uniform4(0i64..2), f in prop::array::uniform6(-2i64..3)) {
        let sum = |c: &[i64]| c.iter().enumerate().map(|(i, c)| format!("({c})*x^{i}")).collect::<Vec<_>>().join(" + ");
        let curve = RationalCurve::parse(&format!("y^2 + ({})*y = {}", sum(&h), sum(&f)));
        prop_assume!(curve.as_ref().is_ok_and(|curve| curve.genus() == 2));
        let (curve, options) = (curve.unwrap(), Options::default());
        let found = curve.conductor(&options).unwrap();
        prop_assume!(found.value().unwrap() < 3_000_000u32.into());
        let l = curve.l_function(&options).unwrap();
        prop_assert!(l.bad_primes().iter().all(|bad| bad.proved) && Some(l.conductor()) == found.value());
    }

    /// The change has a determinant that is a power of 2, or of 3.
    #[test]
    fn a_quartic_keeps_its_conductor_in_other_coordinates(
        c in prop::array::uniform5(-3i64..4),
        scales in prop::array::uniform2(prop::sample::select(vec![1, 2, 3, 4, 9])),
        shifts in prop::array::uniform3(-2i64..3),
    ) {
        let quartic = |x: &str, y: &str| format!("{x}^4 + ({})*{y}^4 + ({})*{x}^2*{y} + ({})*{x}*{y}^2 + ({})*{y} + ({})", c[0], c[1], c[2], c[3], c[4]);
        prop_assume!(RationalCurve::parse(&quartic("x", "y")).is_ok_and(|curve| curve.genus() == 3));
        let moved = quartic(&format!("({}*x + ({})*y + ({}))", scales[0], shifts[0], shifts[1]), &format!("({}*y + ({}))", scales[1], shifts[2]));
        let facts = |equation: &str| {
            let small = conductor(None, equation).bad_primes().into_iter().filter(|bad| bad.prime < 100u8.into());
            small.map(|bad| (bad.exponent().unwrap(), bad.prime, bad.l_polynomial.unwrap())).collect::<Vec<(_, _, Vec<BigInt>)>>()
        };
        prop_assert_eq!(facts(&quartic("x", "y")), facts(&moved));
    }
}
