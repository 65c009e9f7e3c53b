//! Curves and fields as their sources print them.

use crate::common::*;
use proptest::prelude::*;
use toric_zeta::ring::{FieldElement, FiniteField, Ring};
use toric_zeta::{Curve, ErrorKind};

/// How a program or a book prints a polynomial.
struct Style {
    variables: [&'static str; 2],
    /// With `#` for the degree of the field.
    generator: &'static str,
    times: &'static str,
    power: fn(i64) -> String,
    brackets: [&'static str; 2],
    /// With `@` for the polynomial and `#` for the size of the field.
    frame: &'static str,
}

const SAGE: Style = Style {
    variables: ["x", "y"],
    generator: "z#",
    times: "*",
    power: |e| format!("^{e}"),
    brackets: ["(", ")"],
    frame: "@",
};
const LATEX: Style = Style {
    generator: r"\alpha",
    times: " ",
    power: |e| format!("^{{{e}}}"),
    brackets: [r"\left(", r"\right)"],
    frame: "$@ = 0$",
    ..SAGE
};
const STYLES: [Style; 12] = [
    SAGE,
    Style { frame: "Affine Plane Curve over Finite Field of size # defined by @", ..SAGE },
    Style { variables: ["x0", "x1"], generator: "a", frame: "Curve(@)", ..SAGE },
    Style { generator: "F.1", frame: "Curve over GF(#) defined by\n@", ..SAGE },
    Style { variables: ["$.1", "$.2"], generator: "k.1", frame: "f := @;", ..SAGE },
    Style { variables: ["x[1]", "x[2]"], generator: "o", ..SAGE },
    Style { variables: ["x(1)", "x(2)"], generator: "a", ..SAGE },
    Style { generator: "a", power: |e| format!("**{e}"), frame: "Eq(@, 0)", ..SAGE },
    LATEX,
    Style {
        times: r" \cdot ",
        brackets: [r"\left\{", r"\right\}"],
        frame: r"\[ C \colon @ = 0 \text{ over } \mathbb{F}_{#}. \]",
        ..LATEX
    },
    Style { variables: ["x_{1}", "x_{2}"], brackets: [r"\big[", r"\big]"], ..LATEX },
    Style {
        generator: "α",
        times: "",
        power: |e| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(e as usize).unwrap().into(),
        frame: "C: @ = 0",
        ..SAGE
    },
];

impl Style {
    fn product(&self, coefficient: String, powers: &[(&str, i64)]) -> String {
        let power = |&(name, e): &(&str, i64)| {
            format!("{name}{}", if e > 1 { (self.power)(e) } else { String::new() })
        };
        let powers: Vec<String> = powers.iter().filter(|power| power.1 > 0).map(power).collect();
        let coefficient = (coefficient != "1" || powers.is_empty()).then_some(coefficient);
        coefficient.into_iter().chain(powers).collect::<Vec<_>>().join(self.times)
    }

    fn element(&self, c: &FieldElement) -> String {
        let generator = self.generator.replace('#', &c.len().to_string());
        let terms = c.iter().enumerate().rev().filter(|term| *term.1 != 0);
        match &terms
            .map(|(i, digit)| self.product(digit.to_string(), &[(&generator, i as i64)]))
            .collect::<Vec<_>>()[..]
        {
            [] => "0".into(),
            [only] => only.clone(),
            terms => self.brackets.join(&terms.join(" + ")),
        }
    }

    fn print(&self, curve: &Curve) -> String {
        let term = |([i, j], c): ([i64; 2], _)| {
            self.product(self.element(c), &[(self.variables[0], i), (self.variables[1], j)])
        };
        let terms: Vec<String> = curve.equation().terms().rev().map(term).collect();
        self.frame.replace('#', &curve.field().order().to_string()).replace('@', &terms.join(" + "))
    }
}

/// The same up to a sign.
fn is_same(found: &Curve, expected: &Curve) -> bool {
    let field = expected.field();
    found == expected
        || *found == Curve::new(field, expected.equation().terms().map(|(m, c)| (m, field.neg(c)))).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_polynomial_in_any_style_reads_back(curve in curves()) {
        for text in STYLES.iter().map(|style| style.print(&curve)) {
            prop_assert_eq!(Curve::parse(&curve.field().to_string(), &text), Ok(curve.clone()), "{}", text);
        }
    }

    #[test]
    fn constructors_and_lists_read_back(field in fields(), seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [a, f, h] = [5, 7, 4].map(|count| (0..count).map(|_| unit(&field, &mut rng)).collect::<Vec<_>>());
        let row = |c: &[FieldElement], j: i64, sign: i64| c.iter().zip(0..).map(|(c, i)| ([i, j], field.times(c, sign))).collect::<Vec<_>>();
        let cover = |f: &[FieldElement], h: &[FieldElement]| Curve::new(&field, [row(f, 0, -1), row(h, 1, 1), row(&[field.one()], 2, 1)].concat()).unwrap();
        let (elliptic, double) = (cover(&[a[4].clone(), a[3].clone(), a[1].clone(), field.one()], &[a[2].clone(), a[0].clone()]), cover(&f, &h));
        let style = Style { generator: "a", ..SAGE };
        let list = |c: &[FieldElement]| format!("[{}]", c.iter().map(|c| style.element(c)).collect::<Vec<_>>().join(", "));
        let written = |c: &[FieldElement]| style.print(&Curve::new(&field, row(c, 0, 1)).unwrap());
        let (q, [a, listed_f, listed_h], [f, h]) = (field.order(), [&a, &f, &h].map(|c| list(c)), [&f, &h].map(|c| written(c)));
        for (text, expected) in [
            (a.clone(), &elliptic),
            (format!("ellinit({a})"), &elliptic),
            (format!("E = EllipticCurve(GF({q}), {a})"), &elliptic),
            (format!("E := EllipticCurve([GF({q}) | {});", &a[1..]), &elliptic),
            (format!("[{listed_f}, {listed_h}]"), &double),
            (format!("HyperellipticCurve(R({listed_f}), R({listed_h}))"), &double),
            (format!("HyperellipticCurve({f}, {h})"), &double),
            (format!("[{f}, {h}]"), &double),
            (format!("Hyperelliptic Curve over Finite Field of size {q} defined by y^2 + ({h})*y = {f}"), &double),
        ] {
            prop_assert!(is_same(&Curve::parse(&q.to_string(), &text)?, expected), "{}", text);
        }
    }

    #[test]
    fn bits_are_coefficients_in_characteristic_two(degree in 2usize..40, seed: u64) {
        let field = FiniteField::new(2, degree)?;
        let c = unit(&field, &mut fastrand::Rng::with_seed(seed));
        let bits = |digits: &[u64]| digits.iter().rev().fold(0, |high, digit| 2 * high + digit);
        let found = Curve::parse_with_modulus(&format!("2^{degree}"), &format!("{:#x}", bits(field.modulus())), &format!("y^2 + x*y = x^3 + {:#X}", bits(&c)))?;
        prop_assert_eq!((found.field(), found.equation().coefficient([0, 0])), (&field, Some(&c)));
    }
}

#[test]
fn text_that_invites_a_misreading_has_its_right_value() {
    for (field, text, plain) in [
        ("11", "x[1]^4 + x[2]^4 + x[3]^4", "x^4 + y^4 + 1"),
        ("11", "x(1)^4 + x(2)^4 + x(3)^4", "x^4 + y^4 + 1"),
        ("7", r"y^2 = x\left\{x^2+1\right\}", "y^2 = x^3 + x"),
        ("16", "y^2 + x*y = x^3 + x^2 + 0xa", "y^2 + x*y = x^3 + x^2 + a^3 + a"),
        ("7", "-y^2 + x^3 + 1//2", "x^3 + 4 - y^2"),
        ("7", "y^3 - y = (x^2 - 1)/(x^2 + x)", "x^-1 - 1 + y^3 - y"),
        ("7", "y^2 = x^6 + 3*x*z^5 + z^6", "y^2 = x^6 + 3*x + 1"),
    ] {
        assert_eq!(Curve::parse(field, text), Curve::parse(field, plain), "{text}");
    }
    let sages = Curve::parse("16411^2", "y^2 = x^3 + z2*x + 20").unwrap();
    assert_eq!(sages.zeta().unwrap().trace(), 27103.into());
}

#[test]
fn text_with_no_one_reading_is_refused_with_its_cause() {
    for (field, modulus, text, words) in [
        ("9", Some("t^2+1"), "y^2 = t^5 + a*t + 1", "ambiguous"),
        ("7", None, "Elliptic Curve defined by y^2 = x^3 + x + 1 over Finite Field of size 11", "11"),
        ("110023^2", None, "y^2 = x^3 + z2*x + 20", "give the modulus"),
        ("7", None, "2\ty^2 = x^3 + 1", "ambiguous"),
        ("7", None, "y^2 = x^3 + 1 (2)", "ambiguous"),
        ("7", None, "y^2 = f(x)", "function"),
        ("7", None, r"y^2 = \sqrt{x} + 1", "sqrt"),
    ] {
        let error = Curve::read(Some(field), modulus, text).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{text}: {error}");
    }
}
