//! The matrix of Frobenius for a lift of the caller's own, by the recurrence and an exact form.

use super::classes::{deepest, poles_are_low, reach};
use super::cost::{self, Outline};
use super::fibre::{Ansatz, Sampling, fits};
use super::samples::Evaluator;
use super::{fit_fibre, sizes, with_fibre};
use crate::algebra::{Laurent, LaurentRing, Lines, Scaled, divided, matrix};
use crate::curves::p_adic::{Embedding, Exact, Lattice, LiftedModel, exact_work};
use crate::curves::{Curve, Normalisation, PlaneModel, Setting};
use crate::methods::pairing::basis::{Basis, LiftedCurve};
use crate::methods::pairing::end::End;
use crate::methods::pairing::lattice::check_similitude;
use crate::methods::rebase::{Frame, Rebased};
use crate::methods::{Context, Cost, Proof};
use crate::ring::{FieldElement, Ring, Unramified};
use crate::support::{Error, Result};
use std::collections::BTreeSet;

/// A model in the plane that is monic in `Y`, with what the recurrence needs of it.
pub(crate) struct OnLift<'a> {
    model: &'a LiftedModel,
    /// The value of `X` that is moved to 0, and the reduction after that.
    fibre: FieldElement,
    curve: Normalisation,
    sizes: Vec<(usize, usize)>,
    depth: u64,
    lattice: Lattice,
    /// The monomials of the lattice's forms, wherever the fibre is, and how many polygons they reach beyond the first.
    monomials: Vec<[i64; 2]>,
    extra: u32,
}

impl<'a> OnLift<'a> {
    /// `None` if the recurrence does not apply to these `2g` forms, or would not give `digits` digits within the time to beat.
    pub(crate) fn new(
        model: &'a LiftedModel,
        forms: &[Exact],
        digits: u32,
        to_beat: f64,
        context: &Context,
    ) -> Result<Option<Self>> {
        let (reduction, work) = (&model.reduction, context.work());
        let (field, polygon, genus) = (reduction.field(), reduction.polygon(), reduction.genus());
        let is_monic = reduction.setting() == Setting::Plane && reduction.chart.shear == 0;
        if !is_monic
            || forms.len() != 2 * genus
            || !poles_are_low(polygon, field.characteristic(), digits, 1, 0)
            || cost::least(field, genus, digits) >= to_beat
        {
            return Ok(None);
        }
        let given = PlaneModel::new(&Curve::of_equation(field.clone(), reduction.equation().clone())?);
        let Some((fibre, moved)) = fit_fibre(field, reduction.equation()).zip(with_fibre(given)) else {
            return Ok(None);
        };
        let sizes = sizes(&moved, &work)?;
        if cost::cheapest(field, &Outline { polygon, genus, sizes: &sizes, depth: 2 }, digits, context)
            .1
            .seconds
            >= to_beat
        {
            return Ok(None);
        }
        let curve = Normalisation::new(field, moved.equation().clone(), &work)?;
        let depth = deepest(&curve, &End::special(&curve, &work)?);
        let Some(lattice) = model.lattice(forms, &exact_work(&work))? else { return Ok(None) };
        let rows =
            lattice.forms.iter().flat_map(Exact::support).flat_map(|[i, j]| (0..=i).map(move |i| [i, j]));
        let monomials: Vec<[i64; 2]> = rows.collect::<BTreeSet<_>>().into_iter().collect();
        let extra = reach(polygon, &monomials).filter(|_| fits(polygon, &monomials, field.characteristic()));
        Ok(extra.map(|extra| Self { model, fibre, curve, sizes, depth, lattice, monomials, extra }))
    }

    /// The working precision, evaluator and cost for `digits` digits on the lattice. `None` if p is too small for them.
    pub(crate) fn price(&self, digits: u32, context: &Context) -> Option<(u32, Evaluator, Cost)> {
        let (field, polygon) = (&self.curve.field, self.model.reduction.polygon());
        let outline = Outline { polygon, genus: self.curve.genus, sizes: &self.sizes, depth: self.depth };
        poles_are_low(polygon, field.characteristic(), digits, self.depth, self.extra).then(|| {
            let (evaluator, cost) = cost::cheapest(field, &outline, digits, context);
            let loss = Ansatz::widened(polygon, digits, self.extra).loss(field.characteristic());
            (digits + loss, evaluator, cost)
        })
    }

    /// The matrix on the caller's forms to `wanted` digits, from `digits` digits on the lattice. `ring` has the working precision.
    pub(crate) fn run<R: Unramified>(
        &self,
        ring: &R,
        [digits, wanted]: [u32; 2],
        evaluator: Evaluator,
        context: &Context,
    ) -> Result<Proof<Rebased<R>>> {
        let (field, polygon, coarse) =
            (&self.model.field, self.model.reduction.polygon(), ring.with_precision(digits));
        let (fine, embedding) = (Embedding::new(field, ring)?, Embedding::new(field, &coarse)?);
        let gram = embedding.lines(&self.lattice.gram);
        let in_lattice = |pairings: &Lines<R>| {
            divided(&coarse, &gram, pairings)
                .map(|found| found.0)
                .ok_or_else(|| Error::internal("the Gram matrix is singular"))
        };
        let factor = field.power_of_p(-field.valuation(self.lattice.others.iter().flatten()).unwrap_or(0));
        let classes = in_lattice(
            &embedding.lines(&matrix::map(&self.lattice.others, &|c| field.exact.mul(c, &factor))),
        )?;
        let Some(frame) = Frame::new(&coarse, &classes.columns, digits) else {
            return Ok(Proof::Short(digits));
        };
        if let missing @ 1.. = frame.lacks(wanted) {
            return Ok(Proof::Short(missing));
        }

        let polynomials = LaurentRing::new(ring.clone());
        let images = [
            polynomials.polynomial([([1, 0], ring.one()), ([0, 0], ring.lift(&self.fibre))]),
            polynomials.with_integers([([0, 1], 1)]),
        ];
        let moved = |f: &Exact| polynomials.substitute(&fine.polynomial(f), &images);
        let weights = |g: Laurent<R::Element, 2>| {
            let entry = |&m| g.coefficient(m).map_or_else(|| coarse.zero(), |c| coarse.truncate(c));
            self.monomials.iter().map(entry).collect()
        };
        let weights = self.lattice.forms.iter().map(moved).map(weights).collect();
        let basis =
            Basis { monomials: self.monomials.clone(), weights, gram: gram.clone(), scale: 0, index: 0 };
        let equation = moved(&self.model.changed.equation);
        let lifted = |scalars: &R| LiftedCurve {
            equation: LaurentRing::new(scalars.clone()).mapped(&equation, |c| scalars.truncate(c)),
            scalars: scalars.clone(),
            curve: &self.curve,
            ends: &[],
            budget: &context.budget,
        };
        let (lift, ansatz) = (lifted(&coarse), Ansatz::widened(polygon, digits, self.extra));
        let sampling = Sampling::new(&lift, &lifted(ring), &basis, polygon, ansatz)?;
        let pairings =
            sampling.by_exact_forms(&sampling.expansion()?, &sampling.decimated(evaluator)?, self.extra)?;
        let Scaled { columns, .. } =
            pairings.ok_or_else(|| Error::internal("the samples belong to no class"))?;
        let frobenius = in_lattice(&columns)?;
        check_similitude(&coarse, &frobenius, &gram)?;
        frame.rebase(&frobenius.columns, digits, wanted)
    }
}
