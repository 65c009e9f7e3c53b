//! The matrix of Frobenius of a curve as it is written.

use crate::common::*;
use num_rational::BigRational;
use num_traits::{Pow, Zero};
use proptest::prelude::*;
use toric_zeta::backend::Big;
use toric_zeta::frobenius::{Frobenius, PAdicCurve, PlaneFunction, Polynomial};
use toric_zeta::laurent::{Laurent, LaurentRing};
use toric_zeta::ring::{AdicRing, LocalRing, Rationals, Ring, Unramified, Zq};
use toric_zeta::{BigInt, Curve, ErrorKind, Method, Options, Result, hensel};

type Entry = <Zq<Big> as Ring>::Element;
type Matrix = Vec<Vec<Entry>>;

fn compute(field: &str, equation: &str, basis: Option<&str>, digits: u32) -> Result<Frobenius> {
    let curve = PAdicCurve::parse(field, equation)?;
    curve.frobenius(
        digits,
        basis.map(|text| curve.read_basis(text)).transpose()?.as_deref(),
        &Options::default(),
    )
}

/// `Z_q`, with the root of the modulus as it is written.
struct Integers(Zq<Big>, Entry);

impl Integers {
    fn new(found: &Frobenius) -> Self {
        let ring = Zq::<Big>::new(found.curve.field(), found.precision).unwrap();
        let modulus: Vec<_> = found.curve.modulus().iter().map(|c| ring.big_integer(c.numer())).collect();
        let root = hensel::simple_root(&ring, &modulus, &ring.generator()).unwrap();
        Self(ring, root)
    }

    fn polynomial(&self, f: &Polynomial, factor: &BigInt) -> Laurent<Entry, 2> {
        let term = |([i, j, k], c): ([i64; 3], &BigRational)| {
            let (ring, c) = (&self.0, c * factor);
            let quotient =
                ring.mul(&ring.big_integer(c.numer()), &ring.inverse(&ring.big_integer(c.denom())).unwrap());
            ([i, j], ring.mul(&quotient, &ring.pow(&self.1, k as u64)))
        };
        LaurentRing::new(self.0.clone()).polynomial(f.terms().map(term))
    }

    fn matrix(&self, found: &Frobenius) -> Matrix {
        let step = |high: Entry, c: &toric_zeta::BigUint| {
            self.0.add(&self.0.mul(&high, &self.1), &self.0.big_integer(&c.clone().into()))
        };
        found
            .rows
            .iter()
            .map(|row| row.iter().map(|entry| entry.iter().rev().fold(self.0.zero(), step)).collect())
            .collect()
    }

    fn product(&self, a: &Matrix, b: &Matrix) -> Matrix {
        let column = |j: usize| b.iter().map(|row| row[j].clone()).collect::<Vec<_>>();
        a.iter().map(|row| (0..b.len()).map(|j| self.0.dot(row, &column(j))).collect()).collect()
    }

    fn conjugate(&self, a: &Matrix) -> Matrix {
        a.iter().map(|row| self.0.frobenius(row)).collect()
    }
}

/// The traces of the first `g` powers of the q-th power Frobenius, which fix the L-polynomial, against counts of points.
fn assert_counts(found: &Frobenius, curve: &Curve) {
    let (integers, zeta, degree) = (Integers::new(found), curve.zeta().unwrap(), curve.field().degree());
    let (ring, single) = (&integers.0, integers.matrix(found));
    let whole =
        (1..degree).fold(single.clone(), |later, _| integers.product(&single, &integers.conjugate(&later)));
    let mut power = whole.clone();
    assert_eq!(single.len(), 2 * zeta.genus());
    for k in 1..=zeta.genus() {
        let trace = (0..power.len()).fold(ring.zero(), |sum, i| ring.add(&sum, &power[i][i]));
        let expected = BigInt::from(zeta.field_order()).pow(k) + 1 - zeta.points(k);
        assert_eq!(trace, ring.shift_up(&ring.big_integer(&expected), found.scale * (k * degree) as u32));
        power = integers.product(&power, &whole);
    }
}

/// A lift whose vertices may vanish modulo p.
fn lifts() -> impl Strategy<Value = (String, String)> {
    let fields = vec![(2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (5, 1), (5, 2), (7, 1), (11, 1)];
    // Each shape is the monomials of weight at most a degree, in a box: quartics, a cubic, double covers, and so on.
    let shapes = vec![
        [1, 1, 4, 4, 4],
        [1, 1, 4, 4, 4],
        [1, 1, 3, 3, 3],
        [2, 5, 10, 5, 2],
        [1, 3, 6, 6, 2],
        [3, 4, 12, 4, 3],
        [0, 0, 0, 3, 2],
    ];
    (prop::sample::select(fields), prop::sample::select(shapes), any::<u64>()).prop_map(
        |((p, n), [u, v, degree, width, height], seed)| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let monomials = (0..=width)
                .flat_map(|i| (0..=height).map(move |j| (i, j)))
                .filter(|(i, j)| u * i + v * j <= degree);
            let mut term = |(i, j)| match n {
                1 => format!("({})*x^{i}*y^{j}", rng.i32(-12..12)),
                _ => format!("({} + {}*a)*x^{i}*y^{j}", rng.i32(-12..12), rng.i32(0..4)),
            };
            (format!("{p}^{n}"), monomials.map(&mut term).collect::<Vec<_>>().join(" + "))
        },
    )
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn it_gives_the_l_polynomial_and_follows_a_change_of_basis((field, equation) in lifts(), seed: u64) {
        let found = compute(&field, &equation, None, 24);
        prop_assume!(!found.as_ref().is_err_and(|error| error.kind() == ErrorKind::Curve));
        let (found, mut rng) = (found?, fastrand::Rng::with_seed(seed));
        assert_counts(&found, &Curve::parse(&field, &equation)?);

        // Form j gains a multiple of an earlier one, and the last is multiplied by p.
        let (integers, size, p) = (Integers::new(&found), found.basis.len(), found.curve.field().characteristic() as i64);
        let (ring, generator) = (&integers.0, if found.curve.field().degree() > 1 { "a" } else { "0" });
        let mut change: Matrix = vec![vec![ring.zero(); size]; size];
        let mut form = |j: usize| {
            let (own, earlier, c) = (if j + 1 == size { p } else { 1 }, rng.usize(..j.max(1)), rng.i64(0..9) * j.min(1) as i64);
            change[earlier][j] = ring.times(&ring.add(&integers.1, &ring.one()), c);
            change[j][j] = ring.integer(own);
            format!("{own}*({}) + {c}*({generator} + 1)*({})", found.basis[j], found.basis[earlier])
        };
        let basis = (0..size).map(&mut form).collect::<Vec<_>>().join(", ");
        let other = compute(&field, &equation, Some(&basis), 24)?;
        let raised = |a: Matrix, scale: u32| a.concat().iter().map(|c| ring.shift_up(c, scale)).collect::<Vec<_>>();
        prop_assert_eq!(
            raised(integers.product(&change, &integers.matrix(&other)), found.scale),
            raised(integers.product(&integers.matrix(&found), &integers.conjugate(&change)), other.scale)
        );
    }

    #[test]
    fn the_recurrence_agrees_with_the_cohomology((field, equation) in lifts(), digits in 1u32..4) {
        let curve = PAdicCurve::parse(if field.ends_with('1') { "211" } else { "211^2" }, &equation)?;
        let [first, second] = [Method::Recurrence, Method::Cohomology].map(|method| curve.frobenius(digits, None, &by(method)));
        prop_assume!(first.as_ref().is_ok_and(|first| first.method == Method::Recurrence));
        prop_assert_eq!(first?.rows, second?.rows);
    }
}

#[test]
fn it_agrees_with_pari_and_with_kedlayas_series() {
    for row in crate::known::rows(include_str!("../data/frobenius.jsonl")) {
        let (text, flags) = (|key: &str| row[key].as_str().unwrap(), &row["flags"]);
        let found = compute(
            text("field"),
            text("equation"),
            flags[3].as_str(),
            flags[1].as_str().unwrap().parse().unwrap(),
        )
        .unwrap();
        let matrix: Vec<Vec<String>> =
            found.rows.iter().map(|row| row.iter().map(|entry| entry[0].to_string()).collect()).collect();
        assert_eq!(
            (&serde_json::json!(matrix), u64::from(found.scale)),
            (&row["matrix"], row["scale"].as_u64().unwrap_or(0)),
            "{}",
            row["label"]
        );
    }
}

#[test]
fn it_is_the_same_in_other_coordinates() {
    let usual = compute("7", "y^2 = x^5 + 5*x + 1", None, 9).unwrap();
    let spellings = [
        ("v^2 = u^5 + 5*u + 1", "[1, u, u^2, u^3]"),
        ("x^2 = y^5 + 5*y + 1", "1, y, y^2, y^3"),
        ("y^2*z^3/49 = (x^5 + 5*x*z^4 + z^5)/49", "z, x, x^2, x^3"),
        // The polygon grows, a vertex vanishes modulo 7, and the curve gets a singular point.
        ("(y + x^4)^2 = x^5 + 5*x + 1", "1, x, x^2, x^3"),
        ("y^2 = (x + 7)*(1 + 5*(x + 7)^4 + (x + 7)^5)", "x + 7, 1, 1/(x + 7), (x + 7)^-2"),
        ("y^2 = (7*x + 1)^5*x^6/x^5 + 5*(7*x + 1)*x^5 + x^6", "x, 7*x + 1, (7*x + 1)^2/x, (7*x + 1)^3/x^2"),
        ("y^2 = (x - 2)^2*(x^5 + 5*x + 1)", "x - 2, x*(x - 2), x^2*(x - 2), x^3*(x - 2)"),
        ("(x + 3)^2*y^2 = x^5 + 5*x + 1", "x + 3, x*(x + 3), x^2*(x + 3), x^3*(x + 3)"),
        // The last form gains d(y) and d(1/y).
        ("y^2 = x^5 + 5*x + 1", "1, x, x^2, x^3 + (5*x^4 + 5)*(1 - 1/y^2)"),
    ];
    for (equation, basis) in spellings {
        assert_eq!(compute("7", equation, Some(basis), 9).unwrap().rows, usual.rows, "{equation}");
    }
    assert_eq!(compute("7", "HyperellipticCurve(t^5 + 5*t + 1)", None, 9).unwrap().rows, usual.rows);

    // A curve over Z_p, moved by the generator.
    let basis = "1, x + w, (x + w)^2, (x + w)^3";
    let moved = PAdicCurve::read(
        Some("49"),
        Some("w^2 + 21*w + 8"),
        "y^2 = (x + w)^5 + 5*(x + w) + 1",
        &Options::default(),
    )
    .unwrap();
    let rows = moved.frobenius(9, Some(&moved.read_basis(basis).unwrap()), &Options::default()).unwrap().rows;
    assert!(
        rows.concat()
            .iter()
            .zip(usual.rows.concat())
            .all(|(entry, own)| entry[0] == own[0] && entry[1].is_zero())
    );
}

#[test]
fn the_generator_is_a_root_of_the_modulus_as_it_is_written() {
    let rows = |modulus, equation| {
        let curve = PAdicCurve::read(Some("25"), modulus, equation, &Options::default()).unwrap();
        curve.frobenius(6, None, &Options::default()).unwrap().rows.concat()
    };
    let constants = |rows: Vec<Vec<toric_zeta::BigUint>>| {
        rows.into_iter().map(|entry| entry[0].clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        constants(rows(Some("a^2 - 17"), "y^2 = x^3 + a^2*x + 1")),
        constants(rows(None, "y^2 = x^3 + 17*x + 1"))
    );
    assert_eq!(rows(None, "y^2 = x^3 + (a^2 + 4*a + 19)*x + 1"), rows(None, "y^2 = x^3 + 17*x + 1"));
}

#[test]
fn degenerate_equations_find_a_model() {
    for (field, equation) in [
        ("7", "(x^2 + y^2)^2 + x^3 + x*y + y + 3"),
        ("5", "5*x^4 + x^3*y + 10*y^4 + y^3 + x + 15"),
        ("11", "(y + x^2)^3 = x^4 + x + 1"),
        ("13", "(x - 20)^2 - (y - 1/2)^2 + (x - 20)^4 + 3*(y - 1/2)^4 + (x - 20)*(y - 1/2)^2"),
        ("2", "y^2 + (x^2 + x + 1)*y = 2*x^6 + x^5 + x"),
        ("2", "(y + x^4)^2 + (y + x^4) = x^5 + 2*x"),
        ("3^2", "y^2 = 3*x^6 + x^5 + a*x + 3"),
    ] {
        assert_counts(&compute(field, equation, None, 20).unwrap(), &Curve::parse(field, equation).unwrap());
    }
}

#[test]
fn an_even_degree_has_a_basis_of_its_affine_curve_too() {
    let found = compute("7", "y^2 = x^4 + 3*x + 8", Some("1, x, x^2"), 4).unwrap();
    let entries: Vec<String> = found.rows.concat().iter().map(|entry| entry[0].to_string()).collect();
    // PARI's hyperellpadicfrobenius.
    assert_eq!(entries, ["1505", "462", "1222", "0", "7", "0", "112", "749", "895"]);
}

#[test]
fn what_has_no_matrix_is_refused_with_the_reason() {
    use ErrorKind::{Curve, Input, Limit};
    for (equation, basis, kind, words) in [
        ("y^2 = x^3 + x + 1", Some("1"), Input, "dimension 2"),
        ("y^2 = x^3 + x + 1", Some("1, x, x^2"), Input, "dimension 2"),
        ("y^2 = x^3 + x + 1", Some("x, x + 3*x^2 + 1"), Input, "exact"),
        ("y^2 = x^3 + x + 1", Some("1, 0"), Input, "exact"),
        ("y^2 = x^3 + x + 1", Some("1, 1/x"), Input, "form 2 has a pole with a residue"),
        ("y^2 = x^4 + x + 1", Some("1, x + 0*y"), Input, "form 2 has a pole with a residue"),
        ("y^2 = x^4 + x + 1", Some("1, x^2 + 7^40*x"), Input, "residue"),
        ("y^2 = x^3 + x + 1", Some("1, 1/(y^2 - x^3 - x - 1)"), Input, "0 on the curve"),
        ("y^2 = x^3 + x + 1", Some("dx/y, x*dx/y"), Input, "write only g"),
        ("y^2 = x^3 + x + 1", Some("1, x = 2"), Input, "no equation"),
        ("y^2 = (x^3 + x + 1)/(x + 2)", Some("1, x"), Input, "denominator"),
        ("y^2 = x^3 + x + 1", Some("1, y^9000"), Limit, "max_seconds"),
        ("y^2 = x^3 + 7", None, Curve, "genus 0"),
        ("y^2 = x^5 + x^2 + 7", None, Curve, "modulo 7"),
        ("(1 + 7*x)*(y^2 - x^3 - 1)", None, Curve, "reducible"),
        ("x^2 + y^2 = 1", None, Curve, "genus 0"),
        ("y^2 = x^3 + 1, z^2 = x", None, Curve, "system"),
    ] {
        let error = compute("7", equation, basis, 5).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{equation}, {basis:?}: {error}");
    }
    // Forms that are nearly dependent are still a basis.
    assert!(compute("7", "y^2 = x^3 + x + 1", Some("1, 1 + 7^40*x"), 5).unwrap().scale > 30);
}

/// `G(Φ)·D(ΦX) = F_Y^σ(Φ)·(Σ M·G + D(h))` modulo `F`, for models in the plane that are monic in `Y`.
#[test]
fn the_exact_parts_complete_the_images() {
    for (field, equation, basis) in [
        ("5", "y^2 = x^3 + 7*x + 11", "5, x/25 + 1/y^2*(3*x^2 + 7)"),
        ("3", "y^2 = x^5 + 2*x + 4", "1, x, x^2, x^3"),
        ("2^2", "y^2 + y = x^3 + a*x + 2", "a, x + 3*a"),
    ] {
        let curve = PAdicCurve::parse(field, equation).unwrap();
        let basis: Vec<PlaneFunction> = curve.read_basis(basis).unwrap();
        let found = curve.frobenius_with_exact_parts(12, Some(&basis), &Options::default()).unwrap();
        assert_eq!(found.rows, curve.frobenius(12, Some(&basis), &Options::default()).unwrap().rows);
        let (parts, integers) = (found.exact_parts.as_ref().unwrap(), Integers::new(&found));
        let (ring, one, p) = (
            LaurentRing::new(integers.0.clone()),
            BigInt::from(1),
            BigInt::from(curve.field().characteristic()),
        );
        assert_eq!(parts.equation, curve.equation());
        assert_eq!(
            parts.coordinates[0].numerator,
            LaurentRing::new(Rationals::default()).with_integers([([1, 0, 0], 1)])
        );

        let (f, lift) = (
            integers.polynomial(&parts.equation, &one),
            parts.lift.each_ref().map(|image| integers.polynomial(image, &one)),
        );
        let reduced = |mut h: Laurent<Entry, 2>| {
            while let Some(top) = h.support().iter().map(|m| m[1]).max().filter(|&top| top >= 2) {
                let quotient = ring.polynomial(
                    h.terms().filter(|term| term.0[1] == top).map(|([i, j], c)| ([i, j - 2], c.clone())),
                );
                h = ring.sub(&h, &ring.mul(&quotient, &f));
            }
            h
        };
        let derivative = |h: &Laurent<Entry, 2>, axis: usize| {
            ring.mul(
                &ring.log_derivative(h, axis),
                &ring.with_integers([([0, 1].map(|i| -i64::from(i == axis)), 1)]),
            )
        };
        let d = |h: &Laurent<Entry, 2>| {
            ring.sub(
                &ring.mul(&derivative(&f, 1), &derivative(h, 0)),
                &ring.mul(&derivative(&f, 0), &derivative(h, 1)),
            )
        };
        let image = |h: &Laurent<Entry, 2>| {
            substitute(
                &ring,
                &ring.mapped(h, |c| integers.0.frobenius(std::slice::from_ref(c)).remove(0)),
                &lift,
            )
        };
        assert!(ring.is_zero(&reduced(image(&f))));

        // This power of p clears every denominator, and still leaves digits to compare.
        let (clearing, matrix) = (p.clone().pow(7u32 - found.scale), integers.matrix(&found));
        let whole = &clearing * p.clone().pow(found.scale);
        for (j, (form, primitive)) in parts.forms.iter().zip(&parts.primitives).enumerate() {
            let term = |(row, g): (&Vec<Entry>, &Polynomial)| {
                ring.mapped(&integers.polynomial(g, &clearing), |c| integers.0.mul(c, &row[j]))
            };
            let right = matrix
                .iter()
                .zip(&parts.forms)
                .map(term)
                .fold(d(&integers.polynomial(primitive, &whole)), |sum, term| ring.add(&sum, &term));
            let left = ring.mul(&reduced(image(&integers.polynomial(form, &whole))), &d(&lift[0]));
            assert!(!ring.is_zero(&reduced(left.clone())));
            assert_eq!(reduced(left), reduced(ring.mul(&image(&derivative(&f, 1)), &right)), "{equation}");
        }
    }
}
