//! The native half of the Python package. It converts arguments and results, and holds no mathematics.

mod running;

use pyo3::prelude::*;
use running::{Settings, raise};
use std::collections::BTreeMap;
use std::sync::Arc;
use toric_zeta::backend::Big;
use toric_zeta::batch::{Answer, Defaults};
use toric_zeta::cohomology::{self, NondegenerateCurve};
use toric_zeta::ring::Unramified;
use toric_zeta::{BigInt, BigUint, Curve, Error, ErrorKind, EulerFactor, Method, Solution, ZetaFunction};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The field, its modulus and the equation.
type Text = (String, Option<String>, String);
/// The characteristic, the field degree and the L-polynomial.
type Parts = (u64, usize, Vec<BigInt>);
/// The coordinates of an element of `Z_q`.
type Entry = Vec<BigUint>;

fn parse((field, modulus, equation): &Text) -> Result<Curve, Error> {
    match modulus {
        Some(modulus) => Curve::parse_with_modulus(field, modulus, equation),
        None => Curve::parse(field, equation),
    }
}

fn parts(zeta: &ZetaFunction) -> Parts {
    (zeta.characteristic(), zeta.field_degree(), zeta.l_polynomial().to_vec())
}

fn unwritable(error: serde_json::Error) -> Error {
    Error::new(ErrorKind::Internal, error.to_string())
}

/// The command's JSON, the exact parts, and the picture.
#[pyfunction]
fn solve(py: Python<'_>, text: Text, settings: &Settings) -> PyResult<(String, Parts, String)> {
    settings.run(py, move |job| {
        let plan = parse(&text)?.plan(&job.options)?;
        let solution: Solution = job.in_parallel(plan.estimated_seconds(), || plan.run())?;
        Ok((
            serde_json::to_string(&solution).map_err(unwritable)?,
            parts(&solution.zeta),
            solution.svg(&text.2),
        ))
    })
}

/// One result row of a batch, as JSON.
#[pyfunction]
fn answer(
    py: Python<'_>,
    index: u64,
    row: String,
    field: Option<String>,
    modulus: Option<String>,
    settings: &Settings,
) -> PyResult<String> {
    let mut defaults = Defaults::default();
    (defaults.field, defaults.modulus) = (field, modulus);
    settings.run(py, move |job| {
        serde_json::to_string(&Answer::of_row(index, &row, &defaults, &job.options)).map_err(unwritable)
    })
}

/// The points and the order of the Jacobian over the extension of degree `k`.
#[pyfunction]
fn orders(py: Python<'_>, zeta: Parts, k: std::num::NonZeroUsize) -> PyResult<(BigInt, BigInt)> {
    let extended =
        py.detach(|| ZetaFunction::new(zeta.0, zeta.1, zeta.2).map(|zeta| zeta.base_change(k.get())));
    extended.map(|zeta| (zeta.points(1), zeta.jacobian_order(1))).map_err(|error| raise(py, &error))
}

#[pyfunction]
fn angles(py: Python<'_>, zeta: Parts) -> PyResult<Vec<f64>> {
    py.detach(|| ZetaFunction::new(zeta.0, zeta.1, zeta.2).map(|zeta| zeta.frobenius_angles()))
        .map_err(|error| raise(py, &error))
}

/// The prime, the modulus, the model's equation, the rows and the basis.
type Matrix = (u64, Vec<u64>, String, Vec<Vec<Entry>>, Vec<BTreeMap<(i64, i64), Entry>>);

#[pyfunction]
fn frobenius(
    py: Python<'_>,
    text: Text,
    precision: u32,
    q_power: bool,
    settings: &Settings,
) -> PyResult<Matrix> {
    settings.run(py, move |job| {
        let given = parse(&text)?;
        let curve = NondegenerateCurve::new(&given).or_else(|error| {
            given
                .plan(&job.options.clone().method(Method::Cohomology))?
                .model()
                .nondegenerate()
                .cloned()
                .ok_or(error)
        })?;
        let matrix = job.in_parallel(f64::MAX, || {
            let matrix = cohomology::frobenius_matrix::<Big>(&curve, precision, &job.options)?;
            Ok(if q_power { matrix.q_power() } else { matrix })
        })?;
        let (ring, field) = (matrix.ring(), curve.field());
        let rows = matrix.rows().iter().map(|row| row.iter().map(|entry| ring.coordinates(entry)).collect());
        let basis = matrix
            .basis()
            .iter()
            .map(|form| form.terms().map(|([i, j], c)| ((i, j), ring.coordinates(c))).collect());
        let model = Curve::new(field, curve.equation().terms().map(|(exponent, c)| (exponent, c.clone())))?;
        Ok((
            field.characteristic(),
            field.modulus().to_vec(),
            model.to_string(),
            rows.collect(),
            basis.collect(),
        ))
    })
}

#[pyclass(frozen)]
struct RationalCurve(Arc<toric_zeta::RationalCurve>);

/// The status, and whichever of the genus, the L-polynomial and the reason it has.
type Factor = (&'static str, Option<usize>, Option<Vec<BigInt>>, Option<String>);

#[pymethods]
impl RationalCurve {
    #[new]
    fn new(py: Python<'_>, equation: String, settings: &Settings) -> PyResult<Self> {
        settings.run(py, move |_| Ok(Self(Arc::new(toric_zeta::RationalCurve::parse(&equation)?))))
    }

    /// `None` if `number` is no prime.
    fn factor(&self, py: Python<'_>, number: u64, settings: &Settings) -> PyResult<Option<Factor>> {
        if self.0.reduction(number).is_err_and(|error| error.kind() == ErrorKind::Input) {
            return Ok(None);
        }
        let curve = self.0.clone();
        settings.run(py, move |job| {
            let seconds =
                curve.reduction(number)?.plan(&job.options).map_or(0.0, |plan| plan.estimated_seconds());
            Ok(Some(match job.in_parallel(seconds, || curve.euler_factor(number, &job.options))? {
                EulerFactor::Good(zeta) => ("good", Some(zeta.genus()), Some(parts(&zeta).2), None),
                EulerFactor::GenusDrops(genus) => (
                    "genus_drops",
                    Some(genus),
                    None,
                    Some(format!("the genus drops from {} to {genus}", curve.genus())),
                ),
                EulerFactor::NoModel(reason) => ("no_model", None, None, Some(reason)),
                _ => ("no_model", None, None, None),
            }))
        })
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{RationalCurve, Settings, angles, answer, frobenius, orders, solve};

    #[pymodule_export]
    const ROW_VERSION: u32 = toric_zeta::batch::VERSION;
}
