//! From a curve to its zeta function: choose a model, a method and a backend, compute, and check.

mod enumerate;
mod function;
mod logarithms;
mod plan;
pub(crate) mod weil;

pub use function::{RationalFunction, ZetaFunction};
pub use plan::{Plan, Solution};

use crate::backend::{Backend, Big, Fixed, Word};
use crate::cohomology::precision::{forecast, spare};
use crate::cohomology::{Cohomology, Goal, NondegenerateCurve, Proof, Route};
use crate::error::{Error, Result, ensure};
use crate::monitor::Stage;
use crate::options::{BackendChoice, Options};
use crate::parallel;
use crate::ring::{FiniteField, Inline, Unramified, Zp, Zq};
use num_bigint::BigInt;
use num_traits::Zero;

/// `det(1 − T·F)` for the q-th power Frobenius `F`, with its proved digits.
struct Determinant {
    coefficients: Vec<BigInt>,
    /// The degrees of the places that are missing from the affine part.
    boundary: Vec<usize>,
    digits: u32,
    working_digits: u32,
    backend: &'static str,
}

/// The whole p-adic algorithm on one ring.
fn determinant<R: Unramified>(
    curve: &NondegenerateCurve,
    ring: R,
    goal: Goal,
    options: &Options,
) -> Result<Proof<Determinant>> {
    let (working_digits, backend) = (ring.precision(), ring.backend_name());
    options.monitor.report(Stage::Basis, 0.0)?;
    let cohomology = Cohomology::new(curve, ring)?;
    let frobenius = match cohomology.proved_frobenius(goal, options)? {
        Ok(frobenius) => frobenius,
        Err(short) => return Ok(Err(short)),
    };
    let work = (cohomology.dimension() * curve.field().degree()).pow(2);
    let (characteristic, boundary) =
        parallel::join(work, || frobenius.q_power().characteristic_polynomial(), || curve.boundary_degrees());
    let integer = |c: &R::Element| {
        let mut coordinates = frobenius.ring().coordinates(c);
        ensure(coordinates[1..].iter().all(Zero::is_zero), "the characteristic polynomial is not over Z_p")?;
        Ok(BigInt::from(coordinates.swap_remove(0)))
    };
    let coefficients = characteristic?.iter().rev().map(integer).collect::<Result<_>>()?;
    Ok(Ok(Determinant { coefficients, boundary, digits: frobenius.precision(), working_digits, backend }))
}

impl Determinant {
    fn zeta(self, curve: &NondegenerateCurve) -> Result<ZetaFunction> {
        let field = curve.field();
        let modulus = BigInt::from(field.characteristic()).pow(self.digits);
        checked(
            field,
            weil::from_digits(
                self.coefficients,
                &modulus,
                &field.order().into(),
                curve.genus(),
                &self.boundary,
            )?,
        )
    }
}

fn checked(field: &FiniteField, l: Vec<BigInt>) -> Result<ZetaFunction> {
    ZetaFunction::new(field.characteristic(), field.degree(), l)
        .map_err(|_| Error::internal("the roots have the wrong size"))
}

type Runner = fn(&NondegenerateCurve, u32, Goal, &Options) -> Result<Proof<Determinant>>;

fn on<B: Backend>(
    curve: &NondegenerateCurve,
    digits: u32,
    goal: Goal,
    options: &Options,
) -> Result<Proof<Determinant>> {
    determinant(curve, Zq::<B>::new(curve.field(), digits)?, goal, options)
}

fn on_bare_words(
    curve: &NondegenerateCurve,
    digits: u32,
    goal: Goal,
    options: &Options,
) -> Result<Proof<Determinant>> {
    determinant(curve, Zp::<Word>::new(curve.field().characteristic(), digits)?, goal, options)
}

fn on_inline_words(
    curve: &NondegenerateCurve,
    digits: u32,
    goal: Goal,
    options: &Options,
) -> Result<Proof<Determinant>> {
    determinant(curve, Zq::<Word, Inline>::new(curve.field(), digits)?, goal, options)
}

/// The built-in backend for a choice and a precision, and its name.
fn built_in(choice: BackendChoice, field: &FiniteField, digits: u32) -> (Runner, &'static str) {
    use BackendChoice as Choice;
    let bits = f64::from(digits) * (field.characteristic() as f64).log2();
    let words = if field.characteristic().checked_pow(digits).is_some() {
        1
    } else {
        ((bits + 1e-6) / 64.0) as u64 + 1
    };
    match (choice, words) {
        (Choice::Word, _) | (Choice::Auto, 1) => match field.degree() {
            1 => (on_bare_words, Word::NAME),
            ..=Inline::CAPACITY => (on_inline_words, Word::NAME),
            _ => (on::<Word>, Word::NAME),
        },
        (Choice::Big, _) | (Choice::Auto, 7..) => (on::<Big>, Big::NAME),
        (_, ..=2) => (on::<Fixed<2>>, Fixed::<2>::NAME),
        (_, 3) => (on::<Fixed<3>>, Fixed::<3>::NAME),
        _ => (on::<Fixed<6>>, Fixed::<6>::NAME),
    }
}

impl NondegenerateCurve {
    /// The proved p-adic digits of Frobenius that determine the zeta function.
    pub fn digits_needed(&self) -> u32 {
        weil::digits_needed(self.field(), self.genus())
    }

    /// The zeta function, by cohomology over a ring of the caller's own, such as one fixed in a type.
    ///
    /// Of the options, the lift and the progress hook apply. A ring with a few digits more than
    /// [`working_precision`](crate::cohomology::working_precision) advises can be twice as fast.
    ///
    /// # Errors
    /// If the ring has another residue field, or too few digits to prove the result.
    pub fn zeta_over<R: Unramified>(&self, ring: R, options: &Options) -> Result<ZetaFunction> {
        if self.genus() == 0 {
            return checked(self.field(), vec![1.into()]);
        }
        let (given, needed, p) = (ring.precision(), self.digits_needed(), self.field().characteristic());
        for route in [Route::Quick, Route::Tight] {
            let goal = Goal { digits: needed, route };
            if route == Route::Quick && given + spare(p, needed) < forecast(&self.chart, p, goal) {
                continue;
            } else if let Ok(determinant) = determinant(self, ring.clone(), goal, options)? {
                return determinant.zeta(self);
            }
        }
        let advised = crate::cohomology::working_precision(self, needed).max(given + 1);
        Err(Error::limit(format!("the ring has {given} digits, and this curve needs about {advised}")))
    }
}
