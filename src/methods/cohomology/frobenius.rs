//! The matrix of Frobenius.

use super::lift::Lift;
use super::relations::too_coarse;
use super::sweep::Forms;
use super::{Cohomology, Goal, NondegenerateCurve, Proof, Route, precision};
use crate::algebra::{Laurent, Lines, matrix};
use crate::methods::{Context, Options};
use crate::ring::{AdicRing, Backend, Finite, Ring, WittRing, Zq, norm};
use crate::support::{Error, Result, Stage, parallel};

/// The matrix of a power of Frobenius on the basis of a [`Cohomology`], to a proved precision.
#[derive(Clone, Debug)]
pub struct FrobeniusMatrix<R: Ring> {
    ring: R,
    rows: Lines<R>,
    basis: Vec<Laurent<R::Element, 2>>,
    /// The exponent `k` of the map `a ↦ a^(p^k)`: 1, or the degree of the field.
    power: usize,
}

impl<R: WittRing> FrobeniusMatrix<R> {
    /// The ring of the entries. Its precision is the guaranteed one.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The number of p-adic digits that are proved in every entry.
    pub fn precision(&self) -> u32 {
        self.ring.precision()
    }

    /// The entries by rows. Column `j` holds the coordinates of the image of basis form `j`.
    pub fn rows(&self) -> &[Vec<R::Element>] {
        &self.rows
    }

    /// The basis, as in [`Cohomology::basis`], to the same precision.
    pub fn basis(&self) -> &[Laurent<R::Element, 2>] {
        &self.basis
    }

    /// The matrix of the q-th power Frobenius, `F·σ(F)⋯σ^(n−1)(F)`, to the same precision.
    pub fn q_power(&self) -> Self {
        let power = self.ring.residue_field().absolute_degree();
        Self { rows: norm(&self.ring, &self.rows, power / self.power), power, ..self.clone() }
    }

    /// The characteristic polynomial, constant term first, to the same precision.
    ///
    /// # Errors
    /// Only if a backend breaks the ring laws.
    pub fn characteristic_polynomial(&self) -> Result<Vec<R::Element>> {
        Ok(matrix::reversed_characteristic(&self.ring, self.rows.clone())?.into_iter().rev().collect())
    }

    fn truncated(self, digits: u32) -> Self {
        let ring = self.ring.with_precision(digits);
        let polynomials = crate::algebra::laurent::LaurentRing::new(ring.clone());
        let rows =
            self.rows.iter().map(|row| row.iter().map(|entry| ring.truncate(entry)).collect()).collect();
        Self {
            rows,
            basis: self.basis.iter().map(|form| polynomials.truncate(form)).collect(),
            ring,
            power: self.power,
        }
    }
}

/// The matrix of the p-th power Frobenius with exactly `precision` proved digits, on backend `B`.
///
/// ```
/// use toric_zeta::{Curve, Options, backend::Word, cohomology::*, ring::Ring};
/// let curve = NondegenerateCurve::new(&Curve::parse("5", "y^2 = x^3 + x + 1")?)?;
/// let matrix = frobenius_matrix::<Word>(&curve, 4, &Options::default())?;
/// assert_eq!(matrix.characteristic_polynomial()?, [5, 3, 1].map(|c| matrix.ring().integer(c)));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
///
/// # Errors
/// If the genus or `precision` is 0, the backend is too narrow, or the job is past a limit of the options.
pub fn frobenius_matrix<B: Backend>(
    curve: &NondegenerateCurve,
    precision: u32,
    options: &Options,
) -> Result<FrobeniusMatrix<Zq<B>>> {
    if precision == 0 {
        return Err(Error::input("the precision must be at least 1"));
    }
    let context = &options.start();
    let matrix = super::with_enough_digits(curve, precision, context, &|digits, goal| {
        Cohomology::new(curve, Zq::<B>::new(curve.field(), digits)?)?.proved_frobenius(goal, context)
    })?;
    Ok(matrix.truncated(precision))
}

impl<R: WittRing> Cohomology<R> {
    /// The matrix of the p-th power Frobenius, with as many proved digits as this ring yields.
    ///
    /// Of the options, the lift, the deadline and the progress hook apply. [`frobenius_matrix`] is faster, since it may
    /// spend a digit to save work.
    ///
    /// # Errors
    /// A limit error if no digit can be proved; [`working_precision`](super::working_precision) says how many to take.
    pub fn frobenius(&self, options: &Options) -> Result<FrobeniusMatrix<R>> {
        match self.proved_frobenius(Goal { digits: 1, route: Route::Tight }, &options.start())? {
            Proof::Proved(matrix) => Ok(matrix),
            Proof::Short(_) => Err(too_coarse()),
        }
    }

    /// The algorithm. It stops as soon as it is clear that the goal is out of reach.
    pub(crate) fn proved_frobenius(
        &self,
        goal: Goal,
        context: &Context,
    ) -> Result<Proof<FrobeniusMatrix<R>>> {
        let (ring, scalars, budget) = (&self.functions, self.ring(), &context.budget);
        let (total, p) = (scalars.precision(), self.curve.field().characteristic());
        let shortfall = |loss: u32| {
            (goal.digits + loss).checked_sub(total).filter(|&digits| digits > 0).map(Proof::Short)
        };
        if let Some(short) = shortfall(1) {
            return Ok(short);
        }
        let (lift, spanning) = parallel::join(
            self.work(),
            || {
                let digits = if goal.route == Route::Quick { total.div_ceil(2).max(2) } else { total };
                Lift::new(self, digits, context)
            },
            || match goal.route {
                Route::Quick => {
                    let has_room = total >= precision::forecast(&self.curve.chart, p, goal);
                    let spare = if has_room { precision::spare(p, goal.digits) } else { 0 };
                    self.spanning_differentials(spare, budget)
                }
                Route::Tight => self.spanning_multiples_of_omega(budget),
            },
        );
        let (lift, Some(spanning)) = (lift?, spanning?) else {
            return match goal.route {
                Route::Quick => self.proved_frobenius(Goal { route: Route::Tight, ..goal }, context),
                Route::Tight => Ok(Proof::Short(goal.digits)),
            };
        };
        let loss = precision::tail_loss(&self.curve.chart, &lift, p, total, &spanning).max(spanning.loss);
        if let Some(short) = shortfall(spanning.index + loss) {
            return Ok(short);
        }
        let forms = self.images(&lift, &spanning, budget)?;
        drop(lift);
        budget.report(Stage::Reduction, 0.0)?;
        let classes = self.reducer.classes(ring, Forms { quotients: &forms, valuation: 1 }, budget)?;
        budget.report(Stage::Polynomial, 0.0)?;

        let (loss, scale) = (spanning.index + loss.max(classes.loss), spanning.index + classes.scale);
        if let Some(short) = shortfall(loss) {
            return Ok(short);
        }

        let proved = scalars.with_precision(total - loss + scale);
        let entry = |scaled: &R::Element| proved.divide_exactly(&proved.truncate(scaled), scale);
        let scaled = matrix::transposed(&matrix::combine(scalars, &spanning.weights, &classes.coordinates));
        let rows = scaled.iter().map(|row| row.iter().map(entry).collect()).collect::<Option<Lines<R>>>();
        let rows = rows.ok_or_else(|| Error::internal("Frobenius does not preserve the lattice"))?;
        let matrix = FrobeniusMatrix { ring: scalars.clone(), rows, basis: self.basis(), power: 1 };
        Ok(Proof::Proved(matrix.truncated(total - loss)))
    }
}
