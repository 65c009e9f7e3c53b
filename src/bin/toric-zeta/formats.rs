//! A solution as text, for people and for other programs.

use toric_zeta::ring::{FiniteField, ModulusSource};
use toric_zeta::{Curve, Model, Solution};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Sage,
    Magma,
    Gp,
    Latex,
}

/// A polynomial as LaTeX writes it.
fn latex(polynomial: &str) -> String {
    let braced =
        |word: &str| word.split_once('^').map_or(word.into(), |(base, power)| format!("{base}^{{{power}}}"));
    polynomial.split([' ', '*']).map(braced).collect::<Vec<_>>().join(" ")
}

pub fn describe_field(field: &FiniteField) -> String {
    let source = match field.modulus_source() {
        ModulusSource::Conway => " (the Conway polynomial), assumed since none was given",
        ModulusSource::Search => {
            " (chosen by search, past the Conway table: Sage's and Magma's a may differ), assumed since none was given"
        }
        _ => "",
    };
    field.modulus_text().map_or("none, in a prime field".into(), |modulus| modulus + source)
}

/// The equation as it was read, or those of a system.
pub fn equations(curve: &Curve) -> String {
    curve.equations().iter().map(|f| format!("{f} = 0")).collect::<Vec<_>>().join(", ")
}

/// Lines of a name and a value.
pub fn table(rows: impl IntoIterator<Item = (&'static str, String)>) -> String {
    rows.into_iter().map(|(name, value)| format!("{name:16}{value}")).collect::<Vec<_>>().join("\n")
}

pub fn model_rows(model: &Model) -> impl Iterator<Item = (&'static str, String)> {
    let steps =
        model.steps().iter().enumerate().map(|(i, step)| (if i == 0 { "changes" } else { "" }, step.clone()));
    steps.chain([("model", format!("{} = 0", model.curve()))])
}

pub fn subfield_row(subfield: &FiniteField) -> (&'static str, String) {
    ("subfield", format!("GF({subfield}) holds the coefficients: computed there, then base-changed"))
}

fn text(solution: &Solution) -> String {
    let (zeta, field) = (&solution.zeta, solution.model.curve().field());
    let p_adic = solution.backend.zip(solution.precision);
    let arithmetic = p_adic.map(|(backend, digits)| format!(", {digits} digits on the backend {backend}"));
    let rows = [
        ("field", format!("GF({field})")),
        ("modulus", describe_field(field)),
        ("equation", equations(&solution.curve)),
        ("genus", zeta.genus().to_string()),
        ("L-polynomial", zeta.l_polynomial_text()),
        ("points", zeta.points(1).to_string()),
        ("Jacobian order", zeta.jacobian_order(1).to_string()),
        ("method", format!("{}{}", solution.method.name(), arithmetic.unwrap_or_default())),
    ];
    let rows = rows.into_iter().chain(solution.subfield.as_ref().map(subfield_row));
    let model: Vec<_> = model_rows(&solution.model).filter(|_| !solution.model.steps().is_empty()).collect();
    let summary = vec![("model", "in other coordinates, which `inspect` and --json show".into())];
    table(rows.chain(if model.iter().any(|row| row.1.len() > 200) { summary } else { model }))
}

impl Format {
    pub fn write(self, solution: &Solution) -> std::io::Result<String> {
        let (zeta, field) = (&solution.zeta, solution.model.curve().field());
        let (l, q) = (zeta.l_polynomial_text(), zeta.field_order());
        let note = format!(
            "{}: genus {} over GF({field}), modulus {}",
            equations(&solution.curve),
            zeta.genus(),
            describe_field(field)
        );
        let quotient = format!("L/((1 - T)*(1 - {q}*T))");
        Ok(match self {
            Self::Text => text(solution),
            Self::Json => serde_json::to_string(solution)?,
            Self::Sage => format!("# {note}\nT = polygen(ZZ, 'T')\nL = ZZ['T']({l})\nZ = {quotient}"),
            Self::Magma => {
                format!("// {note}\nR<T> := PolynomialRing(Integers());\nL := R!({l});\nZ := {quotient};")
            }
            Self::Gp => format!("\\\\ {note}\nT = 'T;\nL = {l};\nZ = {quotient};"),
            Self::Latex => format!("% {note}\nZ(T) = \\frac{{{}}}{{(1 - T)(1 - {q} T)}}", latex(&l)),
        })
    }
}
