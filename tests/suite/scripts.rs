//! Curves and fields as lines of Sage, Magma and GP.

use crate::common::{element, fields, seeded, unit};
use crate::known::rows;
use proptest::prelude::*;
use serde_json::Value;
use toric_zeta::ring::{FieldElement, FiniteField, Ring};
use toric_zeta::{Curve, ErrorKind, Options, RationalCurve};

/// `<f>` and `<h>` are written out in `x` and the generator `<g>`, `<F>` and `<H>` are their lists, and `<m>` is the modulus
/// in `t`, whose list is `<M>`.
const OVER_FINITE_FIELDS: [&str; 12] = [
    "S.<t> = GF(<p>)[]\nk.<<g>> = GF(<p>^<n>, modulus=<m>)\nR.<x> = k[]  # the line\nC = HyperellipticCurve(<f>, <h>); C",
    "sage: k = GF(<q>, name='<g>', modulus=<M>); <g> = k.gen()\nsage: x = polygen(k)\nsage: f = <f>\nsage: h = <h>\n\
     sage: HyperellipticCurve(f, h).genus()\n2",
    "k.<<g>> = GF(<q>, modulus=<M>); R = k['x']; HyperellipticCurve(R(<F>), h=R(<H>)).count_points(2)",
    "k.<<g>> = GF(<p>).extension(<m>); K.<x> = FunctionField(k); R.<Y> = K[]; L.<y> = K.extension(Y^2 + (<h>)*Y - (<f>))",
    "P<t> := PolynomialRing(GF(<p>)); k<<g>> := ext<GF(<p>) | <m>>; R<x> := PolynomialRing(k);\n\
     C := HyperellipticCurve(R!<F>, R!<H>); // the curve\n#Points(C);",
    "> p := <p>; k<<g>> := ext<GF(p) | Polynomial(GF(p), <M>)>;\n> A<x,y> := AffineSpace(k, 2);\n\
     > C := Curve(A, y^2 + (<h>)*y -\n(<f>));\n> Genus(C);\n2\n> ZetaFunction(ProjectiveClosure(C));",
    "P<t> := PolynomialRing(GF(<p>)); k<<g>> := quo<P | <m>>; F<x> := RationalFunctionField(k); \
     K<y> := FunctionField(Polynomial([-(<f>), <h>, 1])); print Genus(K);",
    "<g> = ffgen(Mod(1, <p>)*(<m>), '<g>); hyperellcharpoly([<f>, <h>]*<g>^0)",
    "? <g> = ffgen(Mod(Polrev(<M>), <p>)); \\\\ the field\n? f = Polrev(<F>)\n%2 = x^5\n? h = Pol(Vecrev(<H>));\n? hyperellcharpoly([f, h])",
    "k.<<g>> = GF(<q>, modulus=<M>); f(x) = <f>; h(x) = <h>; y^2 + h(x)*y = f(x)",
    "C: y^2 + (<h>)y = f(x) = <f> over GF(<p>)[<g>]/(<g-modulus>)",
    "k, <g> = finite_field(<p>, <n>, \"<g>\", <m>); R, (x, y) = polynomial_ring(k, [:x, :y]); ideal(R, [y^2 + (<h>)*y - (<f>)])",
];
/// `<A>` lists the a-invariants as polynomials in `<g>`, and `<L>` as lists, each between `<(` and `)>`.
const OVER_NUMBER_FIELDS: [(&str, [&str; 2]); 6] = [
    (
        "R.<x> = PolynomialRing(QQ); K.<<g>> = NumberField(R(<M>))\nE = EllipticCurve(<L>)\nE.conductor().norm()",
        ["K(", ")"],
    ),
    ("K = nfinit(Polrev(<M>));\nE = ellinit(<L>, K);\nellglobalred(E)[1]", ["Polrev(", ")"]),
    (
        "R<x> := PolynomialRing(Rationals()); K<<g>> := NumberField(R!<M>);\nE := EllipticCurve(<L>);\nConductor(E);",
        ["K!", ""],
    ),
    ("K = bnfinit(<g-modulus>); ellinit(<A>, K)", ["", ""]),
    ("t = polygen(QQ); K.<<g>> = NumberField(<m>); EllipticCurve(K, <A>)", ["", ""]),
    (
        "P<t> := PolynomialRing(Integers()); K<<g>> := ext<Rationals() | <m>>; ChangeRing(EllipticCurve(<A>), K);",
        ["", ""],
    ),
];
const GENERATORS: [&str; 6] = ["a", "w", "z2", "alpha", "gen1", "u"];

fn polynomial(coefficients: &[impl ToString], variable: &str) -> String {
    let terms = coefficients.iter().enumerate().map(|(i, c)| format!("({})*{variable}^{i}", c.to_string()));
    terms.collect::<Vec<_>>().join(" + ")
}

fn list(entries: &[impl ToString]) -> String {
    format!("[{}]", entries.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "))
}

fn filled(template: &str, slots: &[(&str, String)]) -> String {
    slots
        .iter()
        .fold(template.into(), |text: String, (slot, value)| text.replace(&format!("<{slot}>"), value))
}

/// The same field with a random modulus, of degree at least 2.
fn with_any_modulus(field: &FiniteField, rng: &mut fastrand::Rng) -> FiniteField {
    let (p, n) = (field.characteristic(), field.degree().max(2));
    let candidate = || (0..=n).map(|i| if i == n { 1 } else { rng.u64(..p) }).collect::<Vec<_>>();
    std::iter::repeat_with(candidate).find_map(|modulus| FiniteField::with_modulus(p, &modulus).ok()).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_curve_and_its_field_read_back_in_each_dialect(field in fields(), seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (field, generator) = (with_any_modulus(&field, &mut rng), GENERATORS[rng.usize(..GENERATORS.len())]);
        let [f, h] = [6, 3].map(|count| (0..count).map(|i| if i % 2 == 0 { unit(&field, &mut rng) } else { element(&field, &mut rng) }).collect::<Vec<_>>());
        let row = |c: &[FieldElement], j: i64, sign: i64| c.iter().zip(0..).map(|(c, i)| ([i, j], field.times(c, sign))).collect::<Vec<_>>();
        let expected = Curve::new(&field, [row(&f, 0, -1), row(&h, 1, 1), row(&[field.one()], 2, 1)].concat())?;
        let [f, h] = [f, h].map(|c| c.iter().map(|c| polynomial(c, generator)).collect::<Vec<_>>());
        let slots = [
            ("f", polynomial(&f, "x")), ("h", polynomial(&h, "x")), ("F", list(&f)), ("H", list(&h)),
            ("m", polynomial(field.modulus(), "t")), ("M", list(field.modulus())), ("g-modulus", polynomial(field.modulus(), generator)),
            ("p", field.characteristic().to_string()), ("n", field.degree().to_string()), ("q", field.order().to_string()), ("g", generator.into()),
        ];
        for text in OVER_FINITE_FIELDS.map(|template| filled(template, &slots)) {
            let found = Curve::read(None, None, &text);
            prop_assert_eq!(found.as_ref().map(|curve| (curve, curve.warnings())), Ok((&expected, &[][..])), "{}", text);
        }
    }

    #[test]
    fn a_curve_over_a_number_field_reads_back_in_each_dialect(seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (degree, generator) = (rng.usize(2..5), GENERATORS[rng.usize(..GENERATORS.len())]);
        // Eisenstein's criterion holds at 2.
        let modulus: Vec<i64> = (0..=degree).map(|i| if i == degree { 1 } else { 4 * rng.i64(-3..4) + 2 }).collect();
        let invariants = [(); 5].map(|()| (0..degree).map(|_| rng.i64(-9..10)).collect::<Vec<_>>());
        let [a1, a2, a3, a4, a6] = invariants.each_ref().map(|c| polynomial(c, "a"));
        let plain = format!("y^2 + ({a1})*x*y + ({a3})*y = x^3 + ({a2})*x^2 + ({a4})*x + {a6}");
        let parts = |curve: RationalCurve| (curve.field_polynomial(), curve.equations(), curve.warnings().to_vec());
        let expected = parts(RationalCurve::read(Some(&polynomial(&modulus, "a")), &plain, &Options::default())?);
        for (template, [open, close]) in OVER_NUMBER_FIELDS {
            let slots = [
                ("A", list(&invariants.each_ref().map(|c| polynomial(c, generator)))),
                ("L", list(&invariants.each_ref().map(|c| format!("{open}{}{close}", list(c))))),
                ("m", polynomial(&modulus, "t")), ("M", list(&modulus)), ("g-modulus", polynomial(&modulus, generator)), ("g", generator.into()),
            ];
            let text = filled(template, &slots);
            prop_assert_eq!(RationalCurve::parse(&text).map(parts), Ok(expected.clone()), "{}", text);
        }
    }
}

#[test]
fn scripts_with_known_answers() {
    for row in rows(include_str!("../data/scripts.jsonl")) {
        let (text, label) = (row["equation"].as_str().unwrap(), &row["label"]);
        let found = match row["field"].as_str() {
            Some(field) => Curve::parse(field, text).map(|curve| {
                let l: Value = curve.zeta().unwrap().l_polynomial().iter().map(ToString::to_string).collect();
                (row["l_polynomial"].is_null() || l == row["l_polynomial"], curve.warnings().len())
            }),
            None => RationalCurve::read(row["over"].as_str(), text, &Options::default()).map(|curve| {
                let expected = row["conductor"].as_str().or(row["conductor_norm"].as_str());
                let conductor =
                    || curve.l_function(&Options::default()).unwrap().conductor_norm().to_string();
                (expected.is_none_or(|expected| conductor() == expected), curve.warnings().len())
            }),
        };
        match found {
            Ok(found) => assert!(
                row["refusal"].is_null() && found == (true, row["warns"].is_boolean().into()),
                "{label}"
            ),
            Err(error) => {
                let may =
                    row["refusal"].is_string() || (row["may_refuse"].is_string() && row["warns"].is_null());
                assert!(may && error.kind() == ErrorKind::Input, "{label}: {error}");
            }
        }
    }
}

#[test]
fn a_definition_is_substituted_and_an_equation_is_kept() {
    let equations =
        |text: &str| Curve::parse("7", text).unwrap_or_else(|error| panic!("{text}: {error}")).equations();
    for (text, plain) in [
        ("f = x^5 + 1; y^2 = f(x + 1)", "y^2 = (x + 1)^5 + 1"),
        ("n = 5; c = 3; y^2 = x^n + cx + 1", "y^2 = x^5 + 3*x + 1"),
        ("u = x^2 + 1; HyperellipticCurve(u^3 + x)", "y^2 = (x^2 + 1)^3 + x"),
        ("f = y^2 - x^3 - z; g = z^2 - x; f, g", "y^2 - x^3 - z, z^2 - x"),
        ("genus2red(x^5 + x + 1, 3)", "y^2 = x^5 + x + 1"),
        ("f, h = x^5 + 1, x; HyperellipticCurve(Evaluate(f, x + 1), h)", "y^2 + x*y = (x + 1)^5 + 1"),
        (
            "p = next_prime(6); A.<x,y> = AffineSpace(GF(p), 2); Curve(y^2 - prod([x, x - 1, x - 2]), A)",
            "y^2 = x*(x - 1)*(x - 2)",
        ),
        (
            "R.<x,y> = PolynomialRing(GF(7), n, order=TermOrder('wdeglex', (2, 3))); y^2 - x^3 - 1",
            "y^2 = x^3 + 1",
        ),
        ("g = y^2; g = x^3 + 1", "y^2 = x^3 + 1"),
        ("z = x*y; y^2 = x^3 + 1", "z - x*y, y^2 - x^3 - 1"),
        ("xy = zw; xy + z^2 = 1; w = x + 1", "x*y - z*w, x*y + z^2 - 1, w - x - 1"),
        ("one := [x^4 + y^4 + 1]; two := [x^3*y + y^3 + x]; one;", "x^4 + y^4 + 1"),
        (
            "fh := [[0,1,1],[1,0,0,1]]; R<x> := PolynomialRing(GF(7)); HyperellipticCurve(R![c : c in fh[1]], R!fh[2]);",
            "[x^2 + x, x^3 + 1]",
        ),
        ("R.<x,y,a> = GF(7)[]; y^2*a - x^3 - a^3", "y^2 - x^3 - 1"),
        ("sage: E = EllipticCurve([1, 2])\nsage: E.ainvs()\n(0, 0, 0, 1, 2)", "[1, 2]"),
        (
            "F<x> := FunctionField(GF(7)); R<y> := PolynomialRing(F); K<y> := ext<F | y^2 - x^3 - 1>; u := y;\n\
             R<y> := PolynomialRing(K); L<z> := ext<K | y^2 - u>; Genus(K); Genus(L);",
            "y^2 - x^3 - 1, z^2 - y",
        ),
        (
            "Ideal of Polynomial ring of rank 3 over GF(7)\nOrder: Lexicographical\nVariables: x[1], x[2], x[3]\n\
             Inhomogeneous, Dimension >0\nBasis:\n[\n  x[2]^2 - x[1]^3 - 1,\n  x[3]^2 - x[1]\n]",
            "x[2]^2 - x[1]^3 - 1, x[3]^2 - x[1]",
        ),
    ] {
        assert_eq!(equations(text), equations(plain), "{text}");
    }
}

#[test]
fn the_variable_of_a_modulus_stays_a_variable() {
    let text = "P<t> := PolynomialRing(GF(7)); F<w> := ext<GF(7) | t^2 + 1>; y^2 = t^3 + w; z^2 = t";
    let plain = Curve::parse_with_modulus("49", "a^2 + 1", "y^2 = t^3 + a, z^2 = t").unwrap();
    assert_eq!(Curve::read(None, None, text).unwrap().equations(), plain.equations());
}

#[test]
fn a_generator_may_be_a_side_of_an_equation() {
    let expected = Curve::parse("49", "-(x^3 + 3*y^2) + a").unwrap();
    for text in [
        "a = x^3 + 3(y^2)",
        "α = x^3 + 3y^2",
        "k.<g> = GF(49); g = x^3 + 3y^2",
        "B = x^3 + 3y^2 over GF(49, 'B')",
    ] {
        assert_eq!(Curve::parse("49", text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn nothing_in_a_script_is_dropped() {
    for (field, text, words) in [
        ("7", "E = EllipticCurve([1, 2]); E.quadratic_twist(3)", "`quadratic_twist` is not known"),
        ("7", "ElipticCurve([1, 2])", "the nearest is `EllipticCurve`"),
        ("7", "E = EllipticCurve([1, 2]); y^2 = x^5 + 1", "two curves"),
        ("7", "[1, 2]\n[3, 4]", "two curves"),
        ("7", "f = y^2 - x^3 - z; g = z^2 - x", "any of `f`, `g`"),
        ("7", "f = y^2 - x^3 - w; z^2 = x", "no equation uses it"),
        ("7", "E = ellinit([1, 2], 7); ellinit([ellap(E), 1])", "not computed"),
        ("7", "y^2 = x^3 + 1; z^2 = x + Genus(C)", "not computed"),
        ("7", "ellinit([1, 2], nextprime(7))", "ambiguous"),
        ("7", "R.<x> = GF(7)[]; HyperellipticCurve(x^5 + 7//2)", "rounds down"),
        ("256", "F.<w> = GF(256); EllipticCurve([1, 0, 0, 0, F(0x53)])", "ambiguous"),
        ("49", "y^2 = x^3 + a; a := 3;", "after an equation"),
        ("7", "y^2 = h = x^3 + 1; z^2 = h", "one equals sign"),
        ("7", "Ideal of Twisted ring of rank 2 over GF(11)\nBasis:\n[y^2 - x^3 - 1]", "polynomial ring"),
        ("7", "ideal(f, z^2 - x)", "`f` is not defined"),
        ("7", "f = x^5 + 1 // 2 + x  # a note\nHyperellipticCurve(f)", "should be here"),
        ("49", r"y^2 = x^3 + a \\ \text{where } a^2 = -1", "`where`"),
        ("7", "E = EllipticCurve(GF(49), [1, 2]); E.change_ring(GF(7))", "two fields"),
        ("7", "HyperellipticCurve(f)", "`f` is not defined"),
        ("7", "HyperellipticCurve(GF(7))", "a finite field"),
        ("7", "b := 10 mod 7; EllipticCurve([1, b]);", "`mod`"),
        ("7", "v = [1, 2, 3]; EllipticCurve([v[1], 1])", "ambiguous"),
        ("7", "R<x> := PolynomialRing(GF(7)); HyperellipticCurve(R![2*c : c in [1, 1]]);", "no loops"),
        ("7", "y^2 = x^3 + x'y", "quotation mark"),
        ("7", "y^2 = x^3 + K([1, 2])", "not defined"),
        ("7", r"y^2 = 2*\(x^3 + 1\)", "whole formula"),
        (
            "7",
            "K.<x> = FunctionField(GF(7)); R.<y> = K[]; L.<y> = K.extension(y^2 - x^3 - 1); Curve(z^2 - y)",
            "function field",
        ),
        ("49", "F.<a> = GF(49); K.<b> = GF(49, modulus=x^2 + 1); EllipticCurve([a, b])", "twice"),
        ("49", "P<x> := PolynomialRing(GF(7)); HyperellipticCurve(x^5 + 1)", "the text says GF(7)"),
        ("49", "y^2 = x^3 + t*x, z^2 = x", "generator"),
        ("110023^2", "F.<w> = GF(110023^2); EllipticCurve([F([0, 1]), 1])", "give the modulus"),
    ] {
        let error = Curve::parse(field, text).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{text}: {error}");
    }
}

#[test]
fn the_limits_of_a_script_are_limits() {
    let repeated = |start: &str, line: &str, count: usize| format!("{start}{}y^2 = f", line.repeat(count));
    for text in [
        repeated("f = x; ", "f = f + 1; ", 2000),
        repeated("f = x + 1; ", "f = f*f; ", 60),
        repeated("f = x + 1; ", "f = f(f); ", 60),
        repeated("f := [1, 1]; ", "f := [f, f]; ", 60),
        repeated("f = x; ", "k = GF(2^16000 + 1 - 1); ", 1),
        format!("y^2 = x over {}7", "finite field of degree ".repeat(150)),
        format!("y^2 = {}", "x + ".repeat(1 << 21)),
    ] {
        assert_eq!(Curve::parse("7", &text).unwrap_err().kind(), ErrorKind::Limit, "{}", &text[..40]);
    }
}

#[cfg(feature = "cli")]
#[test]
fn a_doubt_about_the_reading_reaches_standard_error_and_the_json() {
    let (pair, surd) = ("(x^2 + x, x^3 + 1)", ["--over", "Q(sqrt(5))", "[1, a + 1, a, a, 0]"]);
    for (arguments, words) in [
        (vec!["compute", "--field", "7", pair], "(h, f)"),
        (vec!["frobenius", "--field", "7", "--precision", "2", pair], "(h, f)"),
        (vec!["l-function", "--zeros", "0", pair], "(h, f)"),
        ([&["euler-factors", "--primes", "7..7"], &surd[..]].concat(), "a^2 - a - 1"),
    ] {
        let json = if arguments[0] == "euler-factors" { &["--format", "json"][..] } else { &["--json"] };
        let (status, out, error) = crate::command::run(&[&arguments, json].concat());
        let warnings = &serde_json::from_str::<Value>(&out).unwrap_or_else(|_| panic!("{error}"))["warnings"];
        assert!(
            status == 0 && warnings[0].as_str().unwrap().contains(words) && error.matches(words).count() == 1,
            "{error}"
        );
    }
}
