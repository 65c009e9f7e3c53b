//! The native half of the Python package. It converts arguments and results, and holds no mathematics.

mod euler;
mod l_function;
mod running;
mod sweep;

use pyo3::prelude::*;
use running::{Settings, raise};
use std::collections::BTreeMap;
use toric_zeta::backend::Big;
use toric_zeta::cohomology::{self, NondegenerateCurve};
use toric_zeta::euler::Listing;
use toric_zeta::frobenius::PAdicCurve;
use toric_zeta::ring::Unramified;
use toric_zeta::{BigInt, BigUint, Curve, Error, ErrorKind, Known, Options, Solution, ZetaFunction};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The field, its modulus and the equation.
type Text = (Option<String>, Option<String>, String);
/// A conductor and some factors that the user knows.
type Facts = (Option<String>, Vec<String>);
/// The characteristic, the field degree and the L-polynomial.
type Parts = (u64, usize, Vec<BigInt>);
/// The coordinates of an element of `Z_q`.
type Entry = Vec<BigUint>;

fn parse((field, modulus, equation): &Text, options: &Options) -> Result<Curve, Error> {
    Curve::read_with(field.as_deref(), modulus.as_deref(), equation, options)
}

fn known((conductor, factors): Facts) -> Result<Known, Error> {
    let known = conductor.iter().try_fold(Known::default(), |known, text| known.read_conductor(text))?;
    factors.iter().try_fold(known, |known, text| known.read_factor(text))
}

fn parse_global(
    over: Option<&str>,
    equation: &str,
    facts: Facts,
    options: &Options,
) -> Result<toric_zeta::RationalCurve, Error> {
    Ok(toric_zeta::RationalCurve::read(over, equation, options)?.knowing(known(facts)?))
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
    settings.run(py, move |call| {
        let plan = parse(&text, &call.options)?.plan(&call.options)?;
        let solution: Solution = call.in_parallel(plan.estimated_seconds(), || plan.run())?;
        Ok((
            serde_json::to_string(&solution).map_err(unwritable)?,
            parts(&solution.zeta),
            solution.svg(&text.2),
        ))
    })
}

/// The command's JSON and its text.
#[pyfunction]
fn conductor(
    py: Python<'_>,
    over: Option<String>,
    equation: String,
    facts: Facts,
    settings: &Settings,
) -> PyResult<(String, String)> {
    settings.run(py, move |call| {
        let curve = parse_global(over.as_deref(), &equation, facts, &call.options)?;
        let found = call.in_parallel(f64::MAX, || curve.conductor(&call.options))?.worded(running::argument);
        Ok((serde_json::to_string(&found).map_err(unwritable)?, found.to_string()))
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
    settings.run(py, move |call| {
        let curve = NondegenerateCurve::find(&parse(&text, &call.options)?, &call.options)?;
        let matrix = call.in_parallel(f64::MAX, || {
            let matrix = cohomology::frobenius_matrix::<Big>(&curve, precision, &call.options)?;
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

/// The command's JSON, the entries by their coordinates, and the code for GP, Sage and Magma.
#[pyfunction]
fn frobenius_as_written(
    py: Python<'_>,
    text: Text,
    precision: u32,
    basis: Option<String>,
    settings: &Settings,
) -> PyResult<(String, Vec<Vec<Entry>>, [String; 3])> {
    settings.run(py, move |call| {
        let curve = PAdicCurve::read(text.0.as_deref(), text.1.as_deref(), &text.2, &call.options)?;
        let basis = basis.map(|basis| curve.read_basis(&basis)).transpose()?;
        let found =
            call.in_parallel(f64::MAX, || curve.frobenius(precision, basis.as_deref(), &call.options))?;
        let scripts = [Listing::Gp, Listing::Sage, Listing::Magma].map(|program| found.script(program));
        Ok((serde_json::to_string(&found).map_err(unwritable)?, found.rows, scripts))
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::euler::{Histogram, Primes, RationalCurve, Store, is_prime, listing};
    #[pymodule_export]
    use super::l_function::LFunction;
    #[pymodule_export]
    use super::sweep::{Sweep, answers};
    #[pymodule_export]
    use super::{Settings, angles, conductor, frobenius, frobenius_as_written, orders, solve};

    #[pymodule_export]
    const ROW_VERSION: u32 = toric_zeta::batch::VERSION;
}
