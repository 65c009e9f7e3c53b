//! What the method needs to know about an end modulo p: how fast series converge there, and where they start.

use crate::algebra::{Extension, pairing};
use crate::curves::places::price_expansion;
use crate::curves::{Branch, Equation, Normalisation};
use crate::ring::flattening::Flattening;
use crate::ring::{FieldElement, Residue, ResidueField, Ring};
use crate::support::{Result, Work, sort};

/// A place at which `x` or `y` has a pole, or `f_y` vanishes. `docs/residues.md` derives the slope.
#[derive(Clone, Debug)]
pub(crate) struct End {
    pub(crate) field: ResidueField,
    /// Whether it lies at a singular or infinite point. At the others every form `h·dx/f_y` is regular, on the lift too.
    pub(crate) is_special: bool,
    /// The orders of `x` and `y`.
    pub(crate) orders: [i64; 2],
    /// The order of `dx/f_y` modulo p.
    pub(crate) form_order: i64,
    /// The least order of a term of `f`.
    pub(crate) floor: i64,
    /// By how much the order of `y·f_y` exceeds that.
    pub(crate) depth: i64,
    /// No other sheet agrees with this one's `y` beyond this relative order.
    pub(crate) contact: i64,
    /// The units of `x` and `y`, far enough to fix the place and its parameter.
    pub(crate) units: [Vec<Residue>; 2],
}

impl End {
    /// All the ends, where the [`special`](Self::special) ones are known.
    pub(crate) fn with_ramified(special: &[Self], curve: &Normalisation, work: &Work) -> Result<Vec<Self>> {
        let points = curve.ramified_points(work)?;
        Self::of(special.to_vec(), &mut points.iter().flat_map(|point| &point.branches), false, curve, work)
    }

    /// Those at singular and infinite points.
    pub(crate) fn special(curve: &Normalisation, work: &Work) -> Result<Vec<Self>> {
        Self::of(Vec::new(), &mut curve.branches(), true, curve, work)
    }

    fn of(
        mut ends: Vec<Self>,
        branches: &mut dyn Iterator<Item = &Branch>,
        is_special: bool,
        curve: &Normalisation,
        work: &Work,
    ) -> Result<Vec<Self>> {
        for branch in branches {
            ends.push(Self::new(branch, is_special, &curve.equation, work)?);
        }
        sort::by_key(&mut ends, |end| -end.weight());
        Ok(ends)
    }

    fn new(branch: &Branch, is_special: bool, f: &Equation, work: &Work) -> Result<Self> {
        let (field, floor) = (branch.field(), f.terms().map(|term| branch.order(term.0)).min().unwrap_or(0));
        let mut terms = if branch.orders == [0, 0] { 5 } else { 2 };
        loop {
            price_expansion(work, branch, terms, f.terms().len())?;
            let expansion = branch.expansion(terms)?;
            let orders = expansion.taylor_orders(f, floor);
            let depth = i64::from(orders[1]);
            let contact = |(&order, k): (&u32, i64)| (depth - i64::from(order) + k - 1).div_euclid(k);
            let contact = orders[2..].iter().zip(1..).map(contact).fold(0, i64::max);
            // The order of t·dx/dt over that of x.
            let is_term = |(c, i): &(&Residue, i64)| !field.is_zero(&field.times(c, branch.orders[0] + i));
            let different =
                expansion.units[0].iter().zip(0..).find(is_term).map_or(terms as i64, |term| term.1);
            let needed = (depth + contact).max(different + contact.max(different)) as usize + 1;
            if needed <= terms {
                let units = expansion.units.map(|unit| unit.into_iter().take(needed).collect());
                let (orders, form_order) = (branch.orders, branch.form_order);
                return Ok(Self {
                    field: field.clone(),
                    is_special,
                    orders,
                    form_order,
                    floor,
                    depth,
                    contact,
                    units,
                });
            }
            terms = needed;
        }
    }

    pub(crate) fn degree(&self) -> usize {
        self.field.degree()
    }

    /// The same end over a field in which it is rational.
    pub(crate) fn flattened(&self, flattening: &Flattening) -> Self {
        let units =
            self.units.each_ref().map(|unit| unit.iter().map(|c| vec![flattening.image(c)]).collect());
        Self { field: Extension::trivial(flattening.field.clone()), units, ..*self }
    }

    /// For a rational end with a slope, its coordinates other than 0 and ∞.
    pub(crate) fn rational_point(&self) -> Option<[Option<FieldElement>; 2]> {
        let coordinate = |axis: usize| (self.orders[axis] == 0).then(|| self.units[axis][0][0].clone());
        (self.degree() == 1 && self.slope() > 0 && self.orders.contains(&0)).then(|| [0, 1].map(coordinate))
    }

    /// A term of valuation `v` in a series has a pole of order at most `slope·v` more than its leading term.
    pub(crate) fn slope(&self) -> i64 {
        self.depth + self.contact
    }

    /// The size of its series, for each digit.
    pub(crate) fn weight(&self) -> i64 {
        self.slope() * self.degree() as i64
    }

    /// A lower bound on the order of `x^i·y^j·(y·f_y)^−power·dx/x`, as a multiple of `dt/t`.
    pub(crate) fn order(&self, monomial: [i64; 2], power: i64) -> i64 {
        pairing(self.orders, monomial) - power * (self.floor + self.depth)
    }

    /// The greatest such pole among the forms `x^i·y^j·dx/f_y`, or 0.
    pub(crate) fn pole(&self, monomials: &[[i64; 2]]) -> i64 {
        monomials.iter().map(|&[i, j]| -self.order([i + 1, j + 1], 1)).fold(0, i64::max)
    }
}
