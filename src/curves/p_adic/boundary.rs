//! The residues of forms at the places that a chart leaves out, and their cup products, exactly.

use super::change::{Changed, Function};
use super::field::Exact;
use super::search::LiftedModel;
use crate::algebra::bivariate::{rows, slice};
use crate::algebra::{Extension, Lines, Univariate, hensel, matrix};
use crate::geometry::{Edge, Unimodular};
use crate::number_field::{Number, NumberField};
use crate::ring::{AdicRing, LocalRing, Ring, TruncatedSeries};
use crate::support::{Error, Result, Work};
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// Three vectors for each of some forms, all linear in the form.
///
/// The cup product of two forms with no residues, `Σ Tr Res(ω·∫η)`, is `primitives[η]·duals[ω]`.
pub(super) struct Boundary {
    pub(super) residues: Lines<NumberField>,
    primitives: Lines<NumberField>,
    duals: Lines<NumberField>,
}

/// All the places of one edge at once: its polynomial's quotient ring, and series over that.
type Places = Extension<NumberField>;

/// For each form, its coefficients of `s^k·ds` for `k` from `−pole` to `pole − 2`. The edge lies on `s = 0`.
fn expansions(
    model: &LiftedModel,
    edge: &Edge,
    forms: &[Exact],
    work: &Work,
) -> Result<(Places, Lines<Places>)> {
    let (field, exact, f) = (&model.field, &model.field.exact, &model.changed.equation);
    let frame = Unimodular::with_rows(edge.normal(), &f.support()).swapped();
    let local = Changed::none(f.clone()).cleared_in(field, frame);
    let moved = |g: &Exact| Ok(local.form(field, Function::whole(field, g.clone()), work)?.above);
    let forms = forms.iter().map(moved).collect::<Result<Vec<Exact>>>()?;
    let pole = forms.iter().map(|g| -g.lowest()[0]).fold(1, i64::max);
    let length = 2 * pole as usize - 1;

    let mut on_edge = slice(exact, &local.equation, 0, 0);
    on_edge.drain(..on_edge.len() - 1 - edge.length as usize);
    field.spend_inverting(on_edge.len().pow(3), &on_edge, work)?;
    let places = Extension::new(exact.clone(), Univariate(exact).monic(&on_edge));
    let series = TruncatedSeries::new(places.clone(), length as u32);
    let constants = |row: Vec<Number>| series.element(row.into_iter().map(|c| places.constant(c)).collect());
    let equation: Vec<_> = rows(exact, &local.equation).into_iter().map(constants).collect();
    let (start, derivative) = (vec![places.generator()], Univariate(&series).derivative(&equation));
    let (residues, no_unit) =
        (series.with_precision(1), || Error::internal("an edge of the lift is degenerate"));
    let first = residues.inverse(&hensel::evaluate(&residues, &derivative, &start)).ok_or_else(no_unit)?;

    // The numbers of a series grow with their index, by the length of these.
    let coefficients = || f.terms().map(|term| term.1).chain(&first[0]);
    let product =
        (length as f64).powi(2) * (1.0 + length as f64 / GROWTH) * places.degree().pow(2) as f64 / 2.0;
    field.spend(product * NEWTON * equation.len() as f64, coefficients(), work)?;
    let t = hensel::root(&series, &equation, &start, &first)?;
    let slope = hensel::evaluate(&series, &derivative, &t);
    let mut quotients = BTreeMap::from([(0, hensel::inverse(&series, &slope, first.clone(), 1)?)]);
    for sign in [1, -1] {
        let furthest = forms.iter().flat_map(Exact::support).map(|m| sign * m[1]).fold(0, i64::max);
        let step =
            if sign > 0 || furthest == 0 { t.clone() } else { series.inverse(&t).ok_or_else(no_unit)? };
        for j in 0..furthest {
            field.spend(product, coefficients(), work)?;
            quotients.insert(sign * (j + 1), series.mul(&quotients[&(sign * j)], &step));
        }
    }
    let expand = |g: &Exact| {
        let products = (g.terms().len() * length * places.degree()) as f64;
        field.spend(products, g.terms().map(|term| term.1), work)?;
        let mut sum = vec![places.zero(); length];
        for ([i, j], c) in g.terms() {
            let slots = sum.iter_mut().skip((i + pole) as usize);
            slots
                .zip(&quotients[&j])
                .for_each(|(slot, term)| places.add_assign(slot, &places.scaled(term, c)));
        }
        Ok(sum)
    };
    let lines = forms.iter().map(expand).collect::<Result<_>>()?;
    Ok((places, lines))
}

/// The products of series in Newton's iteration, for each row of the equation.
const NEWTON: f64 = 2.0;
/// The terms of a series after which its numbers cost twice as much.
const GROWTH: f64 = 50.0;

impl Boundary {
    /// For forms `g·dX/F_Y` that are regular on the chart.
    pub(super) fn new(model: &LiftedModel, forms: &[Exact], work: &Work) -> Result<Self> {
        let (chart, exact, none) =
            (&model.reduction.chart, &model.field.exact, vec![Vec::new(); forms.len()]);
        let mut boundary = Self { residues: none.clone(), primitives: none.clone(), duals: none };
        for edge in chart.removed() {
            let (places, lines) = expansions(model, &chart.uncentred(edge), forms, work)?;
            let traces = places.traces();
            for (index, line) in lines.iter().enumerate() {
                work.pause()?;
                let middle = line.len() / 2;
                boundary.residues[index].extend_from_slice(&line[middle]);
                // The term at `place` has a primitive with the exponent `place − middle`, and meets its mirror image.
                for place in (0..line.len()).filter(|&place| place != middle) {
                    let divisor = exact.constant(RBig::ONE / RBig::from(place as i64 - middle as i64));
                    boundary.primitives[index].extend(places.scaled(&line[place], &divisor));
                    let mirror = &line[line.len() - 1 - place];
                    boundary.duals[index]
                        .extend((0..places.degree()).map(|power| exact.dot(mirror, &traces[power..])));
                }
            }
        }
        Ok(boundary)
    }

    /// The same for some combinations of the forms.
    pub(super) fn combined(
        &self,
        model: &LiftedModel,
        weights: &Lines<NumberField>,
        work: &Work,
    ) -> Result<Self> {
        let exact = &model.field.exact;
        let combine = |lines: &Lines<NumberField>| -> Result<Lines<NumberField>> {
            let sum = |weights: &Vec<Number>| {
                let mut sum = vec![vec![exact.zero(); lines[0].len()]];
                for (weight, line) in weights.iter().zip(lines).filter(|term| !exact.is_zero(term.0)) {
                    model.field.spend(line.len() as f64, line, work)?;
                    matrix::add_assign(exact, &mut sum, &[Univariate(exact).scale(line, weight)]);
                }
                Ok(sum.remove(0))
            };
            weights.iter().map(sum).collect()
        };
        Ok(Self {
            residues: combine(&self.residues)?,
            primitives: combine(&self.primitives)?,
            duals: combine(&self.duals)?,
        })
    }

    /// For each form, its cup products with the first `count`.
    pub(super) fn pairings(
        &self,
        model: &LiftedModel,
        count: usize,
        work: &Work,
    ) -> Result<Lines<NumberField>> {
        let exact = &model.field.exact;
        let pair = |primitive: &Vec<Number>, dual: &Vec<Number>| {
            let terms = primitive.iter().zip(dual).filter(|(a, b)| !exact.is_zero(a) && !exact.is_zero(b));
            model.field.spend(terms.clone().count() as f64, terms.clone().map(|term| term.0), work)?;
            Ok(terms.fold(exact.zero(), |sum, (a, b)| exact.add(&sum, &exact.mul(a, b))))
        };
        self.duals
            .iter()
            .map(|dual| self.primitives[..count].iter().map(|primitive| pair(primitive, dual)).collect())
            .collect()
    }
}
