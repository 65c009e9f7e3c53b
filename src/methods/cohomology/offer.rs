//! When the paper's method applies, on which model, and at what cost.

use super::determinant::Attempt;
use super::precision::forecast;
use super::{Goal, NondegenerateCurve, Route, with_enough_digits};
use crate::curves::search::Search;
use crate::curves::{Chart, Curve, Model};
use crate::kernel::transform_primes;
use crate::methods::arithmetic::element_bytes;
use crate::methods::{
    Arithmetic, Context, Cost, KnownModels, Method, Offer, Options, Outcome, RESIDENT, Reply, Rivals, Solver,
    constants,
};
use crate::ring::FiniteField;
use crate::support::Result;
use crate::weil;

constants! {
    /// No run is shorter.
    SET_UP = 1e-3;
    /// One entry of a transform in all the products, over a prime field and over an extension.
    PRIME_PRODUCT = 1.3e-8;
    EXTENSION_PRODUCT = 2.5e-8;
    /// The fixed part of the calls to the kernel for one form and one row, likewise.
    PRIME_CALLS = 4.5e-5;
    EXTENSION_CALLS = 1.5e-4;
    /// One term of the linear algebra.
    MATRIX_TERM = 1e-7;
}

/// The share of the length that a symmetry does not divide.
const ASYMMETRIC_SHARE: f64 = 0.1;
/// What is held: functions beyond two for each form, their transforms beyond three for each row, and matrices.
const HELD_FUNCTIONS: f64 = 30.0;
const HELD_SPECTRA: f64 = 8.0;
const HELD_MATRICES: f64 = 70.0;
/// The share of all that which is held at one time.
const PEAK_SHARE: f64 = 0.38;
/// The most bytes by which the allocator rounds up, and those of each further thread's buffers.
const ROUNDING_BYTES: f64 = 7e6;
const THREAD_BYTES: f64 = 4e6;
/// Below this many seconds, a search for a smaller model costs more than it saves.
const WORTH_IMPROVING: f64 = 0.016;
/// The most by which a smaller model divides the time.
const BEST_IMPROVEMENT: f64 = 8.0;

#[derive(Clone, Debug)]
pub(crate) struct ByCohomology(NondegenerateCurve);

pub(super) fn cost(field: &FiniteField, chart: &Chart, symmetry: i64, digits: u32) -> Cost {
    let (element, primes) = (element_bytes(field, digits), transform_primes(field.characteristic(), digits));
    let (p, n, digits) = (field.characteristic() as f64, field.degree() as f64, f64::from(digits));
    let (dimension, rank) = (chart.dimension() as f64, chart.rank() as f64);

    // The p-th powers of the equation's terms are long before any digit is added.
    let length = p
        * (digits * chart.size() + 2.0 * chart.polygon.volume() as f64)
        * (ASYMMETRIC_SHARE + (1.0 - ASYMMETRIC_SHARE) / symmetry as f64);
    let spectra = size_of::<f64>() as f64 * primes * (2.0 * n - 1.0) * (HELD_SPECTRA + 3.0 * rank);
    let matrices = HELD_MATRICES * dimension * dimension * element;
    let work = PEAK_SHARE * (length * (element * (2.0 * dimension + HELD_FUNCTIONS) + spectra) + matrices);

    let threads = rayon::current_num_threads() as f64;
    let slack = work.min(ROUNDING_BYTES) * threads.min(2.0)
        + work.min(THREAD_BYTES) * (threads - 1.0)
        + work * threads.log2() / 4.0;

    let (each, overhead) = if n == 1.0 {
        (PRIME_PRODUCT.get(), PRIME_CALLS.get())
    } else {
        (EXTENSION_PRODUCT.get(), EXTENSION_CALLS.get())
    };
    let products = each * length * chart.complexity() / chart.size() * (2.0 * n - 1.0) * primes;
    let calls = dimension * rank / symmetry as f64 * (digits * n).powf(0.25);
    let set_up = SET_UP.get() + overhead * calls + dimension.powi(3) * n * primes * MATRIX_TERM.get();
    Cost { seconds: set_up + products, preparation: 0.0, bytes: RESIDENT + work + slack }
}

/// The working precision and the cost: of the quick route, or of the tight one if only that fits.
fn estimate(field: &FiniteField, chart: &Chart, symmetry: i64, context: &Context) -> (u32, Cost) {
    let [quick, tight] = [Route::Quick, Route::Tight].map(|route| {
        let goal = Goal { digits: weil::digits_needed(field, chart.genus()), route };
        let digits = forecast(chart, field.characteristic(), goal).saturating_add(context.extra_precision);
        (digits, cost(field, chart, symmetry, digits))
    });
    if quick.1.check_memory(context).is_ok() { quick } else { tight }
}

impl Solver for ByCohomology {
    fn offer(known: &KnownModels<'_>, rivals: Rivals) -> Result<Reply<Self>> {
        let to_beat = rivals.to_beat;
        if to_beat <= SET_UP.get() {
            return Ok(Reply::Slower);
        }
        let (context, field) = (known.context, known.model.field());
        let price = |model: &Model| {
            model.nondegenerate().map(|curve| estimate(field, &curve.chart, curve.symmetry(), context))
        };
        if known.may_have_nondegenerate() && to_beat.is_finite() {
            // No model of this genus has a simpler polygon.
            let simplest = [[0, 0], [2 * known.model.genus() as i64 + 1, 0], [0, 2]];
            if estimate(field, &Chart::candidates(&simplest)?[0], 1, context).1.seconds >= to_beat {
                return Ok(Reply::Slower);
            }
        }
        let Some(mut model) = known.nondegenerate(rivals)? else {
            let is_unsettled = known.may_have_nondegenerate() && rivals.may_defer;
            return Ok(if is_unsettled { Reply::Later } else { Reply::Instead(Method::Residues) });
        };
        if price(&model)
            .is_some_and(|(_, cost)| (WORTH_IMPROVING..BEST_IMPROVEMENT * to_beat).contains(&cost.seconds))
        {
            model = Search::new(&context.work()).smallest(model)?;
        }
        let Some((curve, (digits, cost))) = model.nondegenerate().cloned().zip(price(&model)) else {
            return Ok(Reply::Instead(Method::Residues));
        };
        let offer = Offer { job: Self(curve), model, cost, digits: Some(digits) };
        Ok(Reply::checked(offer, Cost::check_given, context))
    }

    fn run(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Outcome> {
        let curve = &self.0;
        with_enough_digits(curve, curve.digits_needed(), context, &|digits, goal| {
            arithmetic.run_tuned(curve.field(), digits, Attempt { curve, goal, context })
        })
    }
}

impl NondegenerateCurve {
    /// The curve itself if it is nondegenerate as written, and otherwise a model of it that is.
    ///
    /// # Errors
    /// Those of [`new`](Self::new), if no such model is found.
    pub fn find(curve: &Curve, options: &Options) -> Result<Self> {
        options.run(&|context| {
            Self::among(curve, None, &context.work()).or_else(|error| {
                let model = KnownModels::new(curve, &context.with_method(Method::Cohomology))?
                    .standardised(f64::INFINITY)?
                    .nondegenerate(Rivals::NONE)?;
                model.and_then(|model| model.nondegenerate().cloned()).ok_or(error)
            })
        })
    }
}
