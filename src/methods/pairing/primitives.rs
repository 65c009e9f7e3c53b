//! One end's share of the cup product `⟨η, ω⟩ = Σ Tr Res(ω·∫η)`.

use super::annulus::{Annulus, Series};
use super::end::End;
use crate::algebra::{Extension, Lines, matrix};
use crate::ring::{Ring, Row, Sum, Unramified};
use crate::support::{Error, Result, length, overlap, parallel};
use std::ops::Range;

/// The words of a line, and its fewest entries, in one matrix product. The kernel's spectra then stay in cache.
const DEPTH_WORDS: usize = 8192;
const LEAST_DEPTH: usize = 64;

/// `p^scale` times the primitives of some forms, as linear functions on the forms with exponents in a window.
pub(crate) struct Primitives<R: Ring> {
    scalars: R,
    window: Range<i64>,
    /// For each form, the weight of each coordinate of each coefficient in the window.
    weights: Lines<R>,
}

/// `p^scale/i` for each `i`, and 0 for 0. No `i` has more factors p than `scale`.
fn reciprocals<R: Unramified>(
    scalars: &R,
    prime: i64,
    exponents: impl Iterator<Item = i64>,
    scale: u32,
) -> Option<Vec<R::Element>> {
    let (mut units, mut shifts) = (Vec::new(), Vec::new());
    for mut i in exponents {
        let mut shift = if i == 0 { scalars.precision() } else { scale };
        while i != 0 && i % prime == 0 {
            (i, shift) = (i / prime, shift.checked_sub(1)?);
        }
        units.push(scalars.integer(if i == 0 { 1 } else { i }));
        shifts.push(shift);
    }
    let inverses = matrix::inverses(scalars, &units)?;
    Some(inverses.iter().zip(shifts).map(|(inverse, shift)| scalars.shift_up(inverse, shift)).collect())
}

/// The traces of the powers of the generator of an end's ring.
pub(crate) fn traces<R: Unramified>(scalars: &R, end: &End) -> Vec<R::Element> {
    Extension::above(scalars, &end.field).traces()
}

impl<R: Unramified> Primitives<R> {
    /// The `forms` are over `dt/t`. Their residues are left out.
    pub(crate) fn new(
        ring: &Annulus<R>,
        end: &End,
        forms: &[Series<R>],
        window: Range<i64>,
        scale: u32,
    ) -> Result<Self> {
        let (scalars, degree, prime) =
            (&ring.planes.scalars, end.degree(), end.field.base.characteristic() as i64);
        let reciprocals = reciprocals(scalars, prime, window.clone().map(|exponent| -exponent), scale);
        let reciprocals =
            reciprocals.ok_or_else(|| Error::internal("a primitive has too large a denominator"))?;
        let traces: Vec<Row<R::Element>> =
            traces(scalars, end).into_iter().map(|trace| Row::new(scalars, 0, vec![trace])).collect();
        let dual = |power: usize| {
            Sum::new((0..degree).map(|other| (power + other, traces.len() + other)).collect())
                .within(1 - window.end..1 - window.start)
        };
        let sums: Vec<Sum> = (0..degree).map(dual).collect();
        let weights = |form: &Series<R>| {
            let duals = (degree > 1)
                .then(|| scalars.convolve(&traces.iter().chain(&form.rows).collect::<Vec<_>>(), &sums));
            let mut weights = Vec::with_capacity(degree * length(&window));
            for plane in duals.as_ref().unwrap_or(&form.rows) {
                let weight = |(exponent, reciprocal): (i64, &R::Element)| {
                    plane.get(-exponent).map_or_else(|| scalars.zero(), |c| scalars.mul(c, reciprocal))
                };
                weights.extend(window.clone().zip(&reciprocals).map(weight));
            }
            weights
        };
        Ok(Self { scalars: scalars.clone(), weights: forms.iter().map(weights).collect(), window })
    }

    fn flat(&self, form: Series<R>) -> Vec<R::Element> {
        let (size, mut flat) =
            (length(&self.window), Vec::with_capacity(form.rows.len() * length(&self.window)));
        for plane in form.rows {
            let (start, kept) = (flat.len(), overlap(&self.window, &plane.exponents()));
            if !kept.is_empty() {
                flat.resize(start + (kept.start - self.window.start) as usize, self.scalars.zero());
                let skipped = (kept.start - plane.offset) as usize;
                flat.extend(plane.coefficients.into_iter().skip(skipped).take(length(&kept)));
            }
            flat.resize(start + size, self.scalars.zero());
        }
        flat
    }

    /// For each of `forms`, its pairing with each primitive.
    pub(crate) fn pair(&self, forms: Vec<Series<R>>) -> Lines<R> {
        let (scalars, forms): (&R, Lines<R>) =
            (&self.scalars, forms.into_iter().map(|form| self.flat(form)).collect());
        let total = self.weights.first().map_or(0, Vec::len);
        let depth = (DEPTH_WORDS / scalars.weight()).max(LEAST_DEPTH);
        let part = |index: usize| -> Lines<R> {
            let entries = depth * index..total.min(depth * (index + 1));
            let [rows, columns] = [&forms, &self.weights]
                .map(|lines| lines.iter().map(|line| &line[entries.clone()]).collect::<Vec<_>>());
            scalars.dots(&rows, &columns).chunks(columns.len()).map(<[_]>::to_vec).collect()
        };
        let mut sums = vec![vec![scalars.zero(); self.weights.len()]; forms.len()];
        let work = depth * forms.len() * self.weights.len() * scalars.weight();
        for part in parallel::map(total.div_ceil(depth), work, &part) {
            matrix::add_assign(scalars, &mut sums, &part);
        }
        sums
    }
}
