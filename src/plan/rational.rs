//! A curve over a number field: its genus, and its reduction at one prime.

use super::Plan;
use super::factor::EulerFactor;
use crate::curves::Curve;
use crate::curves::cover::CyclicCover;
use crate::curves::global::{self, RationalCurve, Reading, Reducer};
use crate::geometry::polytope::Polygon;
use crate::methods::range::Found;
use crate::methods::{Context, KnownModels, Options};
use crate::ring::FiniteField;
use crate::ring::prime_ideal::PrimeIdeal;
use crate::support::{Error, ErrorKind, Result, optional};
use crate::text::{self, Equations};
use num_bigint::BigInt;
use std::cmp::Ordering;
use std::sync::Arc;

/// How many primes near `2^62` must agree on a genus that has no cheap proof.
const WITNESSES: usize = 4;

/// An equation modulo a prime.
pub(crate) enum Reduction<'a> {
    /// It has the full genus.
    Good(Box<(Curve, KnownModels<'a>)>),
    Bad(EulerFactor),
}

impl RationalCurve {
    /// Reads equations with rational coefficients, and finds the genus. The text may name a number field.
    ///
    /// The genus of a reduction is never above the true one, and is equal to it at all but finitely many primes. It is
    /// proved if it is that of the Newton polygon, or the curve is a cyclic cover. Otherwise it is the first on which four
    /// primes near `2^62` agree, which are drawn from SHA-256 of the equations. `docs/euler-factors.md` bounds the chance of error.
    ///
    /// # Errors
    /// If the text cannot be read, or is no absolutely irreducible curve at those primes.
    pub fn parse(equation: &str) -> Result<Self> {
        Self::read(None, equation, &Options::default())
    }

    /// The same `over` a number field, given by the minimal polynomial of its generator or as Sage, Magma or GP name it.
    /// The options bound the search for the genus, and can cancel it.
    ///
    /// ```
    /// let curve = toric_zeta::RationalCurve::read(Some("w^2 - w - 1"), "y^2 + y = x^3 + w*x", &Default::default())?;
    /// assert_eq!((curve.genus(), curve.field_degree()), (1, 2));
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), or if the polynomial is reducible.
    pub fn read(over: Option<&str>, equation: &str, options: &Options) -> Result<Self> {
        options.run(&|context| {
            let (field, given) = text::over_number_field(over, equation, &context.budget)?;
            let mut curve = Self::new(field, given)?;
            (curve.genus, curve.reading) = curve.generic_genus(context)?;
            Ok(curve)
        })
    }

    /// The genus if it follows from that of a reduction which is absolutely irreducible and has all the terms.
    fn proved_genus(&self, reduced: &Curve, genus: usize, context: &Context) -> Result<Option<usize>> {
        let Equations::Plane(f) = &*self.given else { return Ok(None) };
        if reduced.equation().terms().len() < f.terms().len() {
            return Ok(None);
        } else if genus == Polygon::hull(&f.support()).map_or(0, |polygon| polygon.genus()) {
            return Ok(Some(genus));
        }
        Ok(optional(CyclicCover::recognise(&self.field, f, &context.work()))?.map(|cover| cover.genus))
    }

    /// The genus, and for a system where its curve lies. Unless a prime proves it, it is the first outcome that enough primes give.
    fn generic_genus(&self, context: &Context) -> Result<(usize, Option<Arc<Reading>>)> {
        let mut outcomes = Vec::new();
        for ideal in self.witnesses() {
            let reduced = self.as_written(&ideal.field, &|c| ideal.reduce(c), &context.work());
            let outcome =
                reduced.and_then(|curve| Ok((KnownModels::unnamed(&curve, context)?.model.genus(), curve)));
            let (outcome, refusal) = match outcome {
                Ok((genus, curve)) => {
                    if let Some(proved) = self.proved_genus(&curve, genus, context)? {
                        return Ok((proved, None));
                    }
                    let reading =
                        curve.origin().map(|origin| Reading::new(&ideal.field, origin, &context.work()));
                    (Some((genus, reading.transpose()?.map(Arc::new))), None)
                }
                Err(error) if error.kind() == ErrorKind::Curve => (None, Some(error)),
                Err(error) => return Err(error),
            };
            outcomes.push(outcome.clone());
            if outcomes.iter().filter(|earlier| **earlier == outcome).count() < WITNESSES {
                continue;
            } else if let Some(refusal) = refusal {
                return Err(self
                    .with_factor_named(refusal, &context.work())
                    .prefixed("modulo large primes, "));
            } else if let Some(found) = outcome {
                return Ok(found);
            }
        }
        unreachable!("there is no last witness")
    }

    /// The equations, made primitive over the integers, modulo a prime. A curve that a system has only there is left out.
    ///
    /// # Errors
    /// If `prime` is no prime below `2^63`, or the curve is over a number field.
    pub fn reduction(&self, prime: u64) -> Result<Curve> {
        match PrimeIdeal::above(&self.field, prime)?.as_deref() {
            Some([ideal]) if self.field.degree() == 1 => {
                self.reduced(&ideal.field, &|c| ideal.reduce(c), &Options::default().start().work())
            }
            _ => Err(Error::input(
                "a curve over a number field has one reduction for each ideal above a prime",
            )),
        }
    }

    /// Why a prime has no factor, in words.
    pub fn reason(&self, factor: &EulerFactor) -> Option<String> {
        match factor {
            EulerFactor::Good(_) | EulerFactor::Trace(_) => None,
            EulerFactor::GenusDrops(genus) => Some(format!("the genus drops from {} to {genus}", self.genus)),
            EulerFactor::NoModel(reason) => Some(reason.clone()),
            EulerFactor::Local(local) => (local.status() == "undecided")
                .then(|| "no model was found that proves the factor at this prime".into()),
        }
    }

    /// Whether an equation modulo a prime has the curve's genus.
    pub(crate) fn judged<'a>(&self, reduced: Result<Curve>, context: &'a Context) -> Result<Reduction<'a>> {
        match reduced.and_then(|curve| Ok((KnownModels::new(&curve, context)?, curve))) {
            Err(error) if error.kind() == ErrorKind::Curve => {
                Ok(Reduction::Bad(EulerFactor::NoModel(error.to_string())))
            }
            Err(error) => Err(error),
            Ok((known, curve)) => match known.model.genus().cmp(&self.genus) {
                Ordering::Less => Ok(Reduction::Bad(EulerFactor::GenusDrops(known.model.genus()))),
                Ordering::Equal => Ok(Reduction::Good(Box::new((curve, known)))),
                Ordering::Greater => Err(Error::internal("the genus rises at a prime")),
            },
        }
    }

    /// The reduction of the standard model if that is new and good, and else that of the given equations.
    pub(crate) fn reduce<'a>(
        &self,
        field: &FiniteField,
        reduce: &Reducer<'_>,
        context: &'a Context,
    ) -> Result<Reduction<'a>> {
        if let Some(model) = self.standard(&context.work())?.filter(|model| model.is_new)
            && let good @ Reduction::Good(_) =
                self.judged(global::reduced(&model.equation, field, reduce), context)?
        {
            return Ok(good);
        }
        self.judged(self.reduced(field, reduce, &context.work()), context)
    }

    /// The expected seconds for a prime by itself: infinite past a limit, and `None` unless it is good and has an ideal of degree 1.
    pub(super) fn seconds_at(&self, prime: u64, context: &Context, only_trace: bool) -> Option<f64> {
        let ideal = PrimeIdeal::above(&self.field, prime)
            .ok()??
            .into_iter()
            .find(|ideal| ideal.field.degree() == 1)?;
        let plan = match self.reduce(&ideal.field, &|c| ideal.reduce(c), context) {
            Ok(Reduction::Bad(_)) => return None,
            Ok(Reduction::Good(good)) => Plan::of_reduction(*good, only_trace),
            Err(error) => Err(error),
        };
        Some(plan.map_or(f64::INFINITY, |plan| plan.estimated_seconds()))
    }
}

impl Plan {
    fn of_reduction((curve, mut known): (Curve, KnownModels<'_>), only_trace: bool) -> Result<Self> {
        let context = known.context;
        known.only_trace = only_trace;
        Self::of_known(&curve, known, context)
    }

    /// The zeta function of a good reduction, or only its trace.
    pub(crate) fn solve(good: (Curve, KnownModels<'_>), only_trace: bool) -> Result<Found> {
        let plan = Self::of_reduction(good, only_trace)?;
        if !only_trace {
            return Ok(Found::Zeta(plan.execute()?.zeta));
        }
        plan.context.announce(plan.method());
        plan.offer.job.as_ref().map_or(Ok(BigInt::ZERO), |job| job.trace(&plan.context)).map(Found::Trace)
    }
}
