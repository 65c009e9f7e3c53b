use crate::common::{curves, seeded};
use proptest::prelude::*;
use toric_zeta::ring::FiniteField;
use toric_zeta::{Curve, ErrorKind};

const PIECES: [&str; 48] = [
    "x", "y", "z", "a", "X", "z2", "x_1", "$.1", "F.", "0", "1", "2", "7", "99999", "+", "-", "*", "/", "^",
    "**", "=", "(", ")", "{", "}", "[", ",", ".", ";", ":", " ", "\n", "\\", "\\frac", "\\cdot", "\\alpha",
    "Mod", "Eq", "²", "⁻", "₁", "_", "_{", "−", "α", "$", "𝑥", "\u{0}",
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_is_read_or_refused(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..12), noise in "\\PC{0,2}") {
        for text in [pieces.concat(), pieces.join(&noise)] {
            let attempts = [Curve::parse("7", &text), Curve::parse("3^2", &text), Curve::parse(&text, "x + y"), Curve::parse_with_modulus("7^2", &text, "x + y")];
            for attempt in attempts {
                match attempt {
                    Ok(curve) => prop_assert_eq!(&Curve::parse_over(curve.field(), &curve.to_string())?, &curve),
                    Err(error) => prop_assert!(error.kind() != ErrorKind::Internal && !error.to_string().is_empty()),
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn a_printed_curve_reads_back(curve in curves()) {
        prop_assert_eq!(&Curve::parse_over(curve.field(), &curve.to_string())?, &curve);
    }
}

#[test]
fn other_spellings_of_one_curve() {
    let expected = Curve::parse("7^2", "y^2 = x^3 + a*x + 4").unwrap();
    for text in [
        r"$y^{2} = x^{3} + \alpha \, x + \frac{1}{2}$",
        r"\[ y^2 = x\left(x^2 + \alpha\right) + 4. \]",
        "Eq(y**2, x**3 + a*x + 4)",
        "Mod(1, 7)*y^2 = x^3 + Mod(a, a^2 + 6*a + 3)*x + Mod(4, 7)",
        "Elliptic Curve defined by y^2 = x^3 + z2*x + 4 over Finite Field in z2 of size 7^2",
        "f := y^2 - x^3 - k.1*x - 4;",
        "C: 𝑦² = 𝑥³ + 𝑎𝑥 + 2²",
        "x₂^2 = x₁^(2 + 1) + ax₁ + 4",
        "x1^2*x2 = x0^3 + a*x0*x2^2 + 4*x2^3",
        "$.2^2 = $.1^3 + a*$.1 + 4",
        "y^2 = x^3 + a^49000000000000000000000000000000/a^48999999999999999999999999999999*x + 4",
    ] {
        assert_eq!(Curve::parse("7^2", text).as_ref(), Ok(&expected), "{text}");
    }
    for field in [
        "49",
        "7²",
        "GF(7, 2)",
        "GF(7**2, 'a')",
        r"\mathbb{F}_{7^2}",
        "F49",
        "GF(7)^2",
        "F_7^2",
        " FiniteField(49) ",
    ] {
        assert_eq!(field.parse::<FiniteField>().as_ref(), Ok(expected.field()), "{field}");
    }
}

#[test]
fn ambiguous_text_is_called_so() {
    for text in [
        "y^2 = x^3 + 1/2x",
        "y^2 = x^2^3 + 1",
        "y2 = x5 + 1",
        "y^2 = x^3 + a*x + z2",
        "y^2 = x^2 + t*x",
        "y^2 = x^3 + z5",
    ] {
        let error = Curve::parse("7^2", text).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input && error.to_string().contains("ambiguous"),
            "{text}: {error}"
        );
    }
}

#[test]
fn a_syntax_error_points_at_the_place() {
    let message = |text| Curve::parse("7", text).unwrap_err().to_string();
    assert_eq!(
        message("y² = (x^5 + 1"),
        "this bracket is not closed, at character 6\n  y² = (x^5 + 1\n       ^"
    );
    assert!(message("y^2 =\n x^5 + * 1").ends_with("\n   x^5 + * 1\n         ^"));
}

#[test]
fn limits_are_limits() {
    let deep = format!("{}x{} + y", "(".repeat(20_000), ")".repeat(20_000));
    for text in [
        &deep,
        "x^10001 + y",
        "x^9000*x^9000 + y",
        "(x + y + 1)^9000",
        &format!("x^{}2 + y", "(2^".repeat(300)),
    ] {
        assert_eq!(Curve::parse("1009", text).unwrap_err().kind(), ErrorKind::Limit);
    }
    assert!(Curve::parse("7", &format!("{}x + y", "-".repeat(100_000))).is_ok());
}
