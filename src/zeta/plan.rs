//! What will be done for a curve, decided before any long work starts.

use super::{Determinant, ZetaFunction, built_in, checked, enumerate, on, weil};
use crate::backend::Backend;
use crate::cohomology::precision::forecast;
use crate::cohomology::{Goal, NondegenerateCurve, Proof, Route, with_enough_digits};
use crate::cost::{Cost, LARGEST_COUNTED_FIELD};
use crate::curve::{Curve, Model};
use crate::error::{Error, Result};
use crate::monitor::Stage;
use crate::options::{Method, Options};
use crate::polytope::reduced_frame;

/// The model, method, precision and backend chosen for a curve, with the expected cost.
///
/// ```
/// use toric_zeta::{Curve, Method, Options};
/// let plan = Curve::parse("3^10", "y^2 = x^5 + a*x + 1")?.plan(&Options::default())?;
/// assert_eq!((plan.method(), plan.backend()), (Method::Cohomology, Some("word")));
/// assert_eq!(plan.run()?.zeta.genus(), 2);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    model: Model,
    options: Options,
    /// The working precision, if the method is cohomology and the genus is positive.
    digits: Option<u32>,
    method: Method,
    cost: Cost,
}

/// A zeta function, and how it was obtained. With the feature `serde` it serialises as the command's JSON.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The zeta function of the smooth projective model.
    pub zeta: ZetaFunction,
    /// The model that was used.
    pub model: Model,
    /// The method that was used; never `Auto`.
    pub method: Method,
    /// The backend, if there was p-adic arithmetic.
    pub backend: Option<&'static str>,
    /// The working precision in p-adic digits, if there was p-adic arithmetic.
    pub precision: Option<u32>,
}

/// Below this many seconds, a search for a cheaper model costs more than it saves.
const WORTH_IMPROVING: f64 = 0.008;

type Runner<'a> = dyn Fn(&NondegenerateCurve, u32, Goal) -> Result<Proof<Determinant>> + Sync + 'a;

impl Plan {
    pub(crate) fn new(curve: &Curve, options: &Options) -> Result<Self> {
        options.monitor.report(Stage::Model, 0.0)?;
        let mut plan = Self::for_model(Model::find(curve, options)?, options)?;
        if plan.digits.is_some() && plan.cost.seconds > WORTH_IMPROVING {
            plan = Self::for_model(plan.model.improved(options)?, options)?;
        }
        plan.cost.check(options)?;
        Ok(plan)
    }

    fn for_model(model: Model, options: &Options) -> Result<Self> {
        let (field, genus, f) = (model.field(), model.genus(), model.equation());
        let (bottom, top) = model.polygon().extent(reduced_frame(model.polygon().vertices()).0[1]);
        let counting = Cost::of_enumeration(field, genus.max(1), f.terms().len(), top - bottom);
        let countable =
            (field.characteristic() as f64).powf((field.degree() * genus) as f64) <= LARGEST_COUNTED_FIELD;
        let lifting = model.nondegenerate().filter(|_| options.method != Method::Enumerate).map(|curve| {
            let [quick, tight] = [Route::Quick, Route::Tight].map(|route| {
                let goal = Goal { digits: curve.digits_needed(), route };
                let digits = forecast(&curve.chart, field.characteristic(), goal)
                    .saturating_add(options.extra_precision);
                (digits, Cost::of_cohomology(field, &curve.chart, digits))
            });
            if quick.1.check(options).is_ok() { quick } else { tight }
        });
        let prefer_counting = |cost: Cost| {
            options.method == Method::Auto
                && countable
                && counting.check(options).is_ok()
                && (counting.seconds < cost.seconds || cost.check(options).is_err())
        };
        let (method, digits, cost) = match lifting {
            _ if genus == 0 => {
                let method =
                    if options.method == Method::Cohomology { Method::Cohomology } else { Method::Enumerate };
                (method, None, Cost { seconds: 0.0, bytes: 0.0 })
            }
            Some((digits, cost)) if !prefer_counting(cost) => (Method::Cohomology, Some(digits), cost),
            _ if countable => (Method::Enumerate, None, counting),
            _ => {
                let why = if options.method == Method::Enumerate {
                    ""
                } else {
                    "the field is too small to hold a good model, and "
                };
                let size = format!("{}^{}", field.characteristic(), field.degree() * genus);
                return Err(Error::limit(format!(
                    "{why}counting needs the field of {size} elements, past the limit of 2^26"
                )));
            }
        };
        Ok(Self { model, options: options.clone(), digits, method, cost })
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The method; never `Auto`.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The working precision in p-adic digits, if there is p-adic arithmetic. A run takes more if its proof needs them.
    pub fn precision(&self) -> Option<u32> {
        self.digits
    }

    /// The built-in backend, if there is p-adic arithmetic.
    pub fn backend(&self) -> Option<&'static str> {
        self.digits.map(|digits| built_in(self.options.backend, self.model.field(), digits).1)
    }

    /// A rough estimate of the time on one thread.
    pub fn estimated_seconds(&self) -> f64 {
        self.cost.seconds
    }

    /// A rough estimate of the peak memory, meant to err on the high side.
    pub fn estimated_bytes(&self) -> u64 {
        self.cost.bytes as u64
    }

    /// Computes and checks the zeta function.
    ///
    /// # Errors
    /// If the chosen backend is too narrow, the hook cancels, or a self-check fails.
    pub fn run(&self) -> Result<Solution> {
        self.run_with(&|curve, digits, goal| {
            built_in(self.options.backend, curve.field(), digits).0(curve, digits, goal, &self.options)
        })
    }

    /// The same on the backend `B`, whatever the options say.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_on<B: Backend>(&self) -> Result<Solution> {
        self.run_with(&|curve, digits, goal| on::<B>(curve, digits, goal, &self.options))
    }

    fn run_with(&self, runner: &Runner<'_>) -> Result<Solution> {
        // A long job moves onto the pool once, so that its many short loops need not wake it.
        if self.cost.seconds > WORTH_IMPROVING {
            rayon::scope(|_| self.solve(runner))
        } else {
            self.solve(runner)
        }
    }

    fn solve(&self, runner: &Runner<'_>) -> Result<Solution> {
        let (model, method) = (self.model.clone(), self.method);
        let Some(curve) = self.model.nondegenerate().filter(|_| self.digits.is_some()) else {
            let l = enumerate::l_polynomial(
                model.field(),
                model.equation(),
                model.polygon(),
                &self.options.monitor,
            )?;
            return Ok(Solution {
                zeta: checked(model.field(), l)?,
                model,
                method,
                backend: None,
                precision: None,
            });
        };
        let attempt = |digits: u32, goal: Goal| runner(curve, digits, goal);
        let determinant = with_enough_digits(
            curve,
            weil::digits_needed(curve.field(), curve.genus()),
            &self.options,
            &attempt,
        )?;
        let (backend, precision) = (Some(determinant.backend), Some(determinant.working_digits));
        Ok(Solution { zeta: determinant.zeta(curve)?, model, method, backend, precision })
    }
}
