//! The matrix of Frobenius.

use super::evaluation::multiples;
use super::lift::Lift;
use super::relations::too_coarse;
use super::{Cohomology, NondegenerateCurve, precision};
use crate::backend::Backend;
use crate::coordinate_ring::Element;
use crate::error::{Error, Result};
use crate::laurent::{Laurent, minus, plus};
use crate::matrix::{self, Lines};
use crate::monitor::{Monitor, Stage};
use crate::options::Options;
use crate::parallel;
use crate::ring::{AdicRing, Ring, Unramified, Zq};

/// The matrix of a power of Frobenius on the basis of a [`Cohomology`], to a proved precision.
#[derive(Clone, Debug)]
pub struct FrobeniusMatrix<R: Ring> {
    ring: R,
    rows: Lines<R>,
    basis: Vec<Laurent<R::Element, 2>>,
    /// The exponent `k` of the map `a ↦ a^(p^k)`: 1, or the degree of the field.
    power: usize,
}

impl<R: Unramified> FrobeniusMatrix<R> {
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
        let power = self.ring.residue_field().degree();
        Self { rows: matrix::norm(&self.ring, &self.rows, power / self.power), power, ..self.clone() }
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
        let polynomials = crate::laurent::LaurentRing::new(ring.clone());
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
/// If the genus or `precision` is 0, the backend is too narrow, or the job is past the memory limit.
pub fn frobenius_matrix<B: Backend>(
    curve: &NondegenerateCurve,
    precision: u32,
    options: &Options,
) -> Result<FrobeniusMatrix<Zq<B>>> {
    if precision == 0 {
        return Err(Error::input("the precision must be at least 1"));
    }
    let matrix = super::with_enough_digits(curve, precision, options, &|digits| {
        let matrix =
            Cohomology::new(curve, Zq::<B>::new(curve.field(), digits)?)?.proved_frobenius(options)?;
        Ok(matrix.map(|matrix| (matrix.precision(), matrix)))
    })?;
    Ok(matrix.truncated(precision))
}

/// Monomial forms whose classes generate a lattice that contains the basis.
struct Spanning<R: Ring> {
    monomials: Vec<[i64; 2]>,
    /// For each basis form, the integral weights of the monomials that give its class.
    weights: Lines<R>,
    loss: u32,
}

impl<R: Unramified> Cohomology<R> {
    /// The matrix of the p-th power Frobenius, with as many proved digits as this ring yields.
    ///
    /// Of the options, the lift and the progress hook apply.
    ///
    /// # Errors
    /// A limit error if no digit can be proved; [`working_precision`](super::working_precision) says how many to take.
    pub fn frobenius(&self, options: &Options) -> Result<FrobeniusMatrix<R>> {
        self.proved_frobenius(options)?.ok_or_else(too_coarse)
    }

    /// The algorithm. `None` if the ring is too coarse to prove a digit.
    pub(crate) fn proved_frobenius(&self, options: &Options) -> Result<Option<FrobeniusMatrix<R>>> {
        let (ring, scalars, monitor) = (&self.functions, self.ring(), &options.monitor);
        if scalars.precision() == 1 {
            return Ok(None);
        }
        let (lift, spanning) =
            parallel::join(self.work(), || Lift::new(self, options.lift, monitor), || self.spanning());
        let (lift, Some(spanning)) = (lift?, spanning?) else { return Ok(None) };
        let (forms, tail) = parallel::join(
            self.work(),
            || self.pull_back(&lift, &spanning.monomials, monitor),
            || {
                precision::tail_loss(
                    &self.curve.chart,
                    ring,
                    &lift,
                    self.curve.field().characteristic(),
                    &spanning.monomials,
                )
            },
        );
        monitor.report(Stage::Reduction, 0.0)?;
        let classes = self.reducer.classes(ring, &forms?, monitor)?;
        monitor.report(Stage::Polynomial, 0.0)?;

        let loss = tail.max(classes.loss).max(spanning.loss);
        if loss >= scalars.precision() {
            return Ok(None);
        }
        let conjugates = scalars.frobenius(&spanning.weights.concat());
        let weights: Lines<R> = conjugates.chunks(self.dimension()).map(<[_]>::to_vec).collect();
        let proved = scalars.with_precision(scalars.precision() - loss + classes.scale);
        let entry = |scaled: &R::Element| proved.divide_exactly(&proved.truncate(scaled), classes.scale);
        let scaled = matrix::transposed(&matrix::combine(scalars, &weights, &classes.coordinates));
        let rows = scaled.iter().map(|row| row.iter().map(entry).collect()).collect::<Option<Lines<R>>>();
        let rows = rows.ok_or_else(|| Error::internal("Frobenius does not preserve the lattice"))?;
        Ok(Some(
            FrobeniusMatrix { ring: scalars.clone(), rows, basis: self.basis(), power: 1 }
                .truncated(scalars.precision() - loss),
        ))
    }

    /// Frobenius is cheap on monomials, so choose just enough of them.
    fn spanning(&self) -> Result<Option<Spanning<R>>> {
        let (ring, scalars, size) = (&self.functions, self.ring(), self.dimension());
        let outer = self.reducer.outer_monomials();
        let classes = self.reducer.classes(
            ring,
            &outer.iter().map(|&m| ring.monomial(m)).collect::<Vec<_>>(),
            &Monitor::default(),
        )?;
        let candidates = [&self.reducer.logarithmic[..], &outer].concat();
        let scaled_unit = |i: usize| {
            matrix::unit_vector(scalars, size, i)
                .map(|c| scalars.shift_up(&c, classes.scale))
                .collect::<Vec<_>>()
        };
        let lines =
            (0..self.reducer.logarithmic.len()).map(scaled_unit).chain(classes.coordinates.iter().cloned());
        let tracked = |(i, line): (usize, Vec<R::Element>)| {
            line.into_iter().chain(matrix::unit_vector(scalars, candidates.len(), i)).collect()
        };
        let mut columns: Lines<R> = lines.enumerate().map(tracked).collect();
        let Some(pivots) = matrix::triangularise(scalars, &mut columns, size) else { return Ok(None) };
        let target =
            |i: usize| scaled_unit(i).into_iter().chain(candidates.iter().map(|_| scalars.zero())).collect();
        let Some(cleared) = matrix::clear(scalars, &columns, &pivots, (0..size).map(target).collect()) else {
            return Ok(None);
        };
        let used: Vec<usize> = (0..candidates.len())
            .filter(|i| columns[..size].iter().any(|c| !scalars.is_zero(&c[size + i])))
            .collect();
        let weights =
            cleared.iter().map(|line| used.iter().map(|i| scalars.neg(&line[size + i])).collect()).collect();
        Ok(Some(Spanning {
            monomials: used.iter().map(|&i| candidates[i]).collect(),
            weights,
            loss: classes.loss,
        }))
    }

    /// `Φ*(m·ω)/ω` for each monomial `m` of the strip. Here `m·ω = (m·c/XY)·dX/f_Y`.
    fn pull_back(
        &self,
        lift: &Lift<R>,
        monomials: &[[i64; 2]],
        monitor: &Monitor,
    ) -> Result<Vec<Element<R>>> {
        let (chart, whole) = (&self.curve.chart, &self.functions);
        let ring = whole.with_precision(whole.precision() - 1);
        let wanted: Vec<[i64; 2]> =
            monomials.iter().map(|&m| minus(plus(chart.to_generators(m), chart.centre), [1, 1])).collect();
        let images: Vec<Element<R>> = lift.images.iter().map(|image| ring.truncate(image)).collect();
        let forms = multiples(&ring, &images, lift.pullback.clone(), &wanted, &|done| {
            monitor.report(Stage::Forms, done)
        })?;
        Ok(forms.into_iter().map(|form| whole.shift_up(&form, 1)).collect())
    }
}
