//! Spaces of forms `h·dx/f_y` on a curve, cut out by orders at its places.

use crate::algebra::{LaurentRing, Lines, crout, matrix};
use crate::curves::places::components::vanishing;
use crate::curves::{Branch, Equation, Normalisation};
use crate::geometry::Polygon;
use crate::ring::FiniteField;
use crate::support::{Result, Work, ensure};

/// The fibres that are searched for places, beyond two for each place that is needed.
const SPARE_FIBRES: usize = 24;

/// The polynomials `h` of a space of forms.
#[derive(Clone)]
pub(crate) struct Forms<'a> {
    curve: &'a Normalisation,
    pub(crate) monomials: Vec<[i64; 2]>,
    /// The coefficients of each. From [`regular`](Self::regular) it is the reduced echelon basis, which is unique.
    pub(crate) basis: Lines<FiniteField>,
}

impl<'a> Forms<'a> {
    /// The combinations of `monomials` with at least the given order at each special place.
    fn with_orders(
        curve: &'a Normalisation,
        monomials: Vec<[i64; 2]>,
        order: &dyn Fn(&Branch) -> i64,
        work: &Work,
    ) -> Result<Self> {
        let mut conditions = Vec::new();
        for branch in curve.branches() {
            conditions.extend(vanishing(branch, &monomials, order(branch) - branch.form_order, work)?);
        }
        work.spend((conditions.len() * monomials.len().pow(2)) as f64 / 3.0, curve.field.degree())?;
        let mut columns = matrix::transposed(&conditions);
        columns.resize(monomials.len(), Vec::new());
        Ok(Self { curve, basis: crout::kernel(&curve.field, &columns), monomials })
    }

    pub(crate) fn regular(curve: &'a Normalisation, work: &Work) -> Result<Self> {
        let polygon = Polygon::hull(&curve.equation.support())?;
        work.spend((polygon.genus() * curve.genus) as f64, 1)?;
        let monomials = polygon.interior_points().into_iter().map(|[i, j]| [i - 1, j - 1]).collect();
        let forms = Self::with_orders(curve, monomials, &|_| 0, work)?;
        ensure(forms.basis.len() == curve.genus, "the regular forms are not as many as the genus")
            .map(|()| forms)
    }

    /// Those with at most a double pole at a special place above `x = ∞`, and no other pole.
    pub(super) fn with_double_pole(curve: &'a Normalisation, pole: &Branch, work: &Work) -> Result<Self> {
        let [width, height] = curve.equation.highest();
        let monomials = (0..=width).flat_map(|i| (0..height).map(move |j| [i, j])).collect();
        Self::with_orders(curve, monomials, &|branch| if std::ptr::eq(branch, pole) { -2 } else { 0 }, work)
    }

    pub(crate) fn polynomial(&self, weights: &[crate::ring::FieldElement]) -> Equation {
        LaurentRing::new(self.curve.field.clone())
            .polynomial(self.monomials.iter().copied().zip(weights.iter().cloned()))
    }

    pub(super) fn polynomials(&self) -> Vec<Equation> {
        self.basis.iter().map(|weights| self.polynomial(weights)).collect()
    }

    /// Those that vanish to this order at a place.
    fn vanishing_at(&self, place: &Branch, order: i64, work: &Work) -> Result<Self> {
        let field = &self.curve.field;
        let conditions = vanishing(place, &self.monomials, order - place.form_order, work)?;
        let products = self.basis.len() * self.monomials.len() * (conditions.len() + self.basis.len());
        work.spend(products as f64, field.degree())?;
        let values =
            |form: &Vec<_>| conditions.iter().map(|row| crate::ring::Ring::dot(field, row, form)).collect();
        let kernel = crout::kernel(field, &self.basis.iter().map(values).collect::<Vec<_>>());
        Ok(Self { basis: matrix::combine(field, &kernel, &self.basis), ..self.clone() })
    }

    /// A subspace of exactly this dimension, of the forms that vanish on a divisor. `None` if a tiny field has too few
    /// places. Each `attempt` starts at other places.
    pub(super) fn cut_to(&self, dimension: usize, attempt: usize, work: &Work) -> Result<Option<Self>> {
        let (mut space, mut known) = (self.clone(), Vec::new());
        let excess = self.basis.len().saturating_sub(dimension);
        let mut cut = |place: &Branch, order: i64| -> Result<bool> {
            if space.basis.len() > dimension {
                let smaller = space.vanishing_at(place, order, work)?;
                space = if smaller.basis.len() >= dimension { smaller } else { space.clone() };
            }
            Ok(space.basis.len() == dimension)
        };
        let mut places = self.curve.small_places(attempt, 2 * excess + SPARE_FIBRES, excess, work);
        let mut is_done = excess == 0;
        while !is_done && let Some(place) = places.next().transpose()? {
            is_done = cut(&place, 1)?;
            known.push(place);
        }
        for order in 2..=2 * excess as i64 {
            for place in &known {
                is_done = is_done || cut(place, order)?;
            }
        }
        Ok(is_done.then_some(space))
    }
}
