//! Reduction modulo D, to coordinates in a basis of the log-crystalline lattice.
//!
//! The basis is the monomials of the polygon, which are the forms with logarithmic poles, and then
//! one form for each class of `H¹(O)`. Frobenius preserves this lattice, so its matrix is integral.

use super::derivation::Derivation;
use super::relations::Relations;
use super::sweep::{Forms, Sweep};
use crate::algebra::{Laurent, Lines};
use crate::curves::Chart;
use crate::geometry::{CoordinateRing, Element};
use crate::ring::{Ring, Row, WittRing};
use crate::support::{Budget, Result, ensure, length, parallel};

/// Each thread writes its own band. Forms with fewer levels than this cost little more than that.
const WORTH_SPLITTING: usize = 24;

pub(super) struct Reducer<R: Ring> {
    prime: u64,
    /// The right side, and on the torus the left.
    sides: Vec<Relations<R>>,
    /// The monomials of the forms with logarithmic poles.
    pub(super) logarithmic: Vec<[i64; 2]>,
}

/// The coordinates of `p^scale` times some forms. Divided by `p^scale`, they are right modulo `p^(N − loss)`.
pub(super) struct Classes<R: Ring> {
    pub(super) coordinates: Lines<R>,
    pub(super) scale: u32,
    pub(super) loss: u32,
}

impl<R: WittRing> Reducer<R> {
    pub(super) fn new(
        chart: &Chart,
        ring: &CoordinateRing<R>,
        derivation: &Derivation<R>,
        f: &Laurent<R::Element, 2>,
        prime: u64,
    ) -> Result<Self> {
        let centred = chart.centre_of(f);
        let sides = chart.sides().iter().map(|&sign| Relations::new(chart, ring, derivation, &centred, sign));
        let row = |l: i64| {
            let first = chart.first_regular(l).unwrap_or(-chart.centred.reach(-1, l).floor().to_integer());
            (first..=chart.centred.reach(1, l).floor().to_integer()).map(move |i| [i, l])
        };
        let reducer = Self {
            prime,
            sides: sides.collect::<Result<_>>()?,
            logarithmic: ring.strip.clone().flat_map(row).collect(),
        };
        let size = reducer.logarithmic.len() + reducer.gaps().len();
        ensure(size == chart.dimension(), "the basis has the wrong size")?;
        Ok(reducer)
    }

    /// The rest of the basis.
    pub(super) fn gaps(&self) -> &[Element<R>] {
        &self.sides[0].gaps
    }

    /// The monomials beyond the polygon up to the highest level that the basis uses, lowest level first.
    pub(super) fn outer_monomials(&self) -> Vec<[i64; 2]> {
        let right = &self.sides[0];
        (1..=right.low.len() as i64)
            .flat_map(|k| (0..right.slots.len()).rev().map(move |slot| right.slots.monomial(k, slot)))
            .collect()
    }

    /// The classes of `forms`, which are split among the threads.
    pub(super) fn classes(
        &self,
        ring: &CoordinateRing<R>,
        Forms { quotients: forms, valuation }: Forms<'_, R::Element>,
        budget: &Budget,
    ) -> Result<Classes<R>> {
        let levels: usize = forms.iter().map(|form| length(&form.exponents())).sum();
        let work = levels * ring.scalars.weight();
        let threads =
            if levels < WORTH_SPLITTING * forms.len() { 1 } else { parallel::threads_for(20 * work) };
        let groups: Vec<&[Element<R>]> = forms.chunks(forms.len().div_ceil(threads).max(1)).collect();
        let reduce = |i: usize| {
            let forms = Forms { quotients: groups[i], valuation };
            Ok(self.coordinates(ring, &forms, &self.sweeps(ring, &forms, false, budget)?))
        };
        let parts = parallel::map(groups.len(), 20 * work, &reduce)
            .into_iter()
            .collect::<Result<Vec<Classes<R>>>>()?;
        let scale = parts.iter().map(|part| part.scale).max().unwrap_or(0);
        let rescaled = |part: &Classes<R>| -> Lines<R> {
            let line = |line: &Vec<R::Element>| {
                line.iter().map(|c| ring.scalars.shift_up(c, scale - part.scale)).collect()
            };
            part.coordinates.iter().map(line).collect()
        };
        let loss = parts.iter().map(|part| part.loss).max().unwrap_or(0);
        Ok(Classes { coordinates: parts.iter().flat_map(rescaled).collect(), scale, loss })
    }

    /// The class of one form, and `g` such that `p^scale·form` is that class plus `D(g)`.
    pub(super) fn with_exact_part(
        &self,
        ring: &CoordinateRing<R>,
        form: &Element<R>,
        budget: &Budget,
    ) -> Result<(Classes<R>, Element<R>)> {
        let forms = &Forms::new(std::slice::from_ref(form));
        let sweeps = self.sweeps(ring, forms, true, budget)?;
        let (classes, mut exact) = (self.coordinates(ring, forms, &sweeps), ring.zero());
        for (side, sweep) in self.sides.iter().zip(&sweeps) {
            for (r, function) in side.functions.iter().enumerate() {
                // On the right, the low levels are basis forms and no differentials.
                let first = if side.slots.sign > 0 { side.widths[r].max(1) } else { 1 };
                let exponents =
                    if side.slots.sign > 0 { first..sweep.levels().end } else { 1 - sweep.levels().end..0 };
                let weight = |i: i64| {
                    ring.scalars
                        .shift_up(&sweep.weight(0, side.slots.sign * i, r), classes.scale - sweep.scale())
                };
                let multiplier = ring.of_row(Row::from_fn(&ring.scalars, exponents, weight));
                ring.add_assign(&mut exact, &ring.mul(&multiplier, function));
            }
        }
        Ok((classes, exact))
    }

    fn sweeps<'a>(
        &'a self,
        ring: &'a CoordinateRing<R>,
        forms: &Forms<'a, R::Element>,
        keeps_weights: bool,
        budget: &Budget,
    ) -> Result<Vec<Sweep<'a, R>>> {
        let sweep = |side| Sweep::run(side, ring, self.prime, Forms { ..*forms }, keeps_weights, budget);
        self.sides.iter().map(sweep).collect()
    }

    fn coordinates(
        &self,
        ring: &CoordinateRing<R>,
        forms: &Forms<'_, R::Element>,
        sweeps: &[Sweep<'_, R>],
    ) -> Classes<R> {
        let (scalars, widths) = (&ring.scalars, &self.sides[0].widths);
        let scale = sweeps.iter().map(|sweep| sweep.scale()).max().unwrap_or(0);
        let aligned =
            |sweep: &Sweep<'_, R>, value: &R::Element| scalars.shift_up(value, scale - sweep.scale());
        let line = |(i, form): (usize, &Element<R>)| {
            let logarithmic = self.logarithmic.iter().map(|monomial| {
                let taken =
                    sweeps.iter().filter_map(|sweep| Some(aligned(sweep, &sweep.taken.get(monomial)?[i])));
                let own = scalars.shift_up(&ring.coefficient(form, *monomial), scale + forms.valuation);
                taken.fold(own, |rest, taken| scalars.sub(&rest, &taken))
            });
            // The two parts of a cut differential have opposite classes.
            let gap = |(r, level): (usize, i64)| {
                let right = aligned(&sweeps[0], &sweeps[0].weight(i, level, r));
                sweeps[1..].iter().fold(right, |c, left| {
                    scalars.sub(&c, &aligned(left, &left.weight(i, widths[r] - level, r)))
                })
            };
            logarithmic
                .chain((0..widths.len()).flat_map(|r| (1..widths[r]).map(move |level| (r, level))).map(gap))
                .collect()
        };
        let loss = sweeps.iter().map(|sweep| sweep.loss()).fold(scale, u32::max);
        Classes { coordinates: forms.quotients.iter().enumerate().map(line).collect(), scale, loss }
    }
}
