//! Bases of `H¹` of a lifted model: the one that is taken by default, and the exact test of the caller's own.

use super::boundary::Boundary;
use super::field::Exact;
use super::poles::Affine;
use super::search::LiftedModel;
use crate::algebra::{Lines, matrix};
use crate::number_field::{NumberField, content};
use crate::support::{Error, Result, Work, sort};
use dashu_ratio::RBig;

/// The monomials of the default basis lie within this many widths of the polygon.
const WIDTHS: i64 = 3;

/// Forms `g·dX/F_Y` whose classes are a basis of the crystalline lattice, with some others in terms of them.
pub(crate) struct Lattice {
    pub(crate) forms: Vec<Exact>,
    /// Entry `i` of line `j` is the cup product of forms `i` and `j`. Its determinant is a unit.
    pub(crate) gram: Lines<NumberField>,
    /// The same for each of the others in place of form `j`.
    pub(crate) others: Lines<NumberField>,
}

impl LiftedModel {
    /// The monomials `g` with no pole on the chart, by their highest pole off it. The first `genus` are holomorphic.
    fn monomials(&self, work: &Work) -> Result<Vec<Exact>> {
        let (chart, affine) = (&self.reduction.chart, Affine::new(self, work)?);
        let (left, right) = chart.centred.extent([1, 0]);
        let reach = WIDTHS * (right - left);
        let row = |l: i64| (chart.first_regular(l).unwrap_or(-reach)..=reach).map(move |i| [i, l]);
        let mut monomials: Vec<[i64; 2]> = affine.ring.strip.clone().flat_map(row).collect();
        let excess =
            |m: [i64; 2]| chart.removed().map(|edge| edge.pole(m) - edge.pole(edge.start)).fold(-1, i64::max);
        sort::by_key(&mut monomials, |&m| (excess(m), m[1], m[0]));
        let form = |m| self.field.polynomials().with_integers([(affine.form_of(m), 1)]);
        Ok(monomials.into_iter().map(form).collect())
    }

    /// A basis of `H¹` of the complete curve: the holomorphic monomials, and as many forms with no residues and low poles.
    pub(crate) fn default_basis(&self, work: &Work) -> Result<Vec<Exact>> {
        let (field, genus, monomials) = (&self.field, self.reduction.genus(), self.monomials(work)?);
        let counts = std::iter::successors(Some(self.reduction.chart.dimension() + genus), |count| {
            (*count < monomials.len()).then_some(2 * count)
        });
        for forms in counts.map(|count| &monomials[..count.min(monomials.len())]) {
            let boundary = Boundary::new(self, forms, work)?;
            let weights = field.relations(&boundary.residues, work)?;
            let mut pairings =
                matrix::combine(&field.exact, &weights, &boundary.pairings(self, genus, work)?);
            let mut chosen: Vec<usize> =
                field.eliminate(&mut pairings, genus, work)?.into_iter().map(|pivot| pivot.0).collect();
            if chosen.len() == genus {
                chosen.sort_unstable();
                let form = |line: usize| {
                    let g = field
                        .polynomials()
                        .polynomial(forms.iter().flat_map(Exact::support).zip(weights[line].clone()));
                    let unit = RBig::ONE / content(&mut weights[line].iter().flatten());
                    field.scaled(&g, &field.exact.constant(unit))
                };
                return Ok(forms[..genus].iter().cloned().chain(chosen.into_iter().map(form)).collect());
            }
        }
        Err(Error::internal("the monomial forms do not span the cohomology"))
    }

    /// Refuses `2g` forms that are no basis of `H¹` of the complete curve, and more that are none of the affine part's.
    pub(crate) fn require_basis(&self, forms: &[Exact], work: &Work) -> Result<()> {
        let (field, size, boundary) =
            (&self.field, 2 * self.reduction.genus(), Boundary::new(self, forms, work)?);
        let has_residue = |residues: &Vec<_>| field.valuation(residues).is_some();
        if let Some(index) = boundary.residues.iter().position(has_residue).filter(|_| forms.len() == size) {
            return Err(with_residue(index));
        }
        let weights = field.relations(&boundary.residues, work)?;
        let mut gram = boundary.combined(self, &weights, work)?.pairings(self, weights.len(), work)?;
        let rank = field.eliminate(&mut gram, weights.len(), work)?.len() + forms.len() - weights.len();
        if rank < forms.len() {
            return Err(Error::input(format!(
                "the forms are no basis of H^1: a combination of them is exact, or 0; the rank that their residues and cup products show is {rank}"
            )));
        }
        Ok(())
    }

    /// The default basis, if it is integral with a unit Gram matrix. Then it spans the lattice, once p is above its poles.
    pub(crate) fn lattice(&self, others: &[Exact], work: &Work) -> Result<Option<Lattice>> {
        let forms = self.default_basis(work)?;
        let mut gram =
            Boundary::new(self, &[&forms, others].concat(), work)?.pairings(self, forms.len(), work)?;
        let others = gram.split_off(forms.len());
        let pivots = self.field.eliminate(&mut gram.clone(), forms.len(), work)?;
        let is_unimodular = self.field.valuation(gram.iter().flatten()) == Some(0)
            && pivots.len() == forms.len()
            && pivots.iter().all(|pivot| pivot.1 == 0);
        Ok(is_unimodular.then_some(Lattice { forms, gram, others }))
    }
}

pub(super) fn with_residue(index: usize) -> Error {
    Error::input(format!(
        "the forms are no basis of H^1: form {} has a pole with a residue, so it has no class on the complete curve",
        index + 1
    ))
}
