//! The places at one point, by Newton polygons.
//!
//! For each edge with normal `(a, b)`, the change `x = T^a·S^c`, `y = T^b·S^d` with `ad − bc = ±1` leaves a
//! polynomial in `S` on `T = 0`. A simple root is a place. At a repeated root, `S` is translated and the
//! search goes on. No root of a coefficient is taken, so wild ramification needs no special case.

use super::fields::Root;
use super::{Equation, Work};
use crate::algebra::{Laurent, LaurentRing, Univariate, pairing};
use crate::geometry::{Edge, check_exponents, convex_hull};
use crate::ring::{Finite, Residue, ResidueField, Ring};
use crate::support::Result;
use num_integer::Integer;

type Germ = Laurent<Residue, 2>;

/// One change of coordinates, to `T` and `S − shift`.
#[derive(Clone, Debug)]
pub(super) struct Change {
    /// The powers of `T` in the two earlier coordinates.
    pub(super) orders: [i64; 2],
    /// Those of `S`. They are not negative.
    pub(super) units: [i64; 2],
    pub(super) shift: Residue,
}

/// A curve near a point, and the changes that led there.
#[derive(Clone, Debug)]
pub(super) struct Local {
    pub(super) field: ResidueField,
    /// The point in `P¹ × P¹`. The first coordinates are `x − x₀` or `1/x`, and the same for `y`.
    pub(super) centre: [Option<Residue>; 2],
    pub(super) changes: Vec<Change>,
    /// The equation in the last coordinates.
    pub(super) germ: Germ,
    /// The order of `dx/f_y` over that of the germ's own form, for each order of the last `T`.
    gain: i64,
}

/// A place. Its local parameter `t` is the last `T`.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub(super) local: Local,
    /// Whether the last `S` is constant. Otherwise it is the simple root of the germ, which is not yet translated.
    pub(super) is_straight: bool,
    /// The orders of `x` and `y`.
    pub(crate) orders: [i64; 2],
    /// The order of `dx/f_y`.
    pub(crate) form_order: i64,
}

/// `f` with `shift` added to one variable.
fn translated(field: &ResidueField, f: &Germ, variable: usize, shift: &Residue, work: &Work) -> Result<Germ> {
    if field.is_zero(shift) {
        return Ok(f.clone());
    }
    let oriented = |[i, j]: [i64; 2]| if variable == 1 { [i, j] } else { [j, i] };
    let (turned, mut terms) = (f.moved(oriented), Vec::new());
    for line in turned.terms().collect::<Vec<_>>().chunk_by(|a, b| a.0[0] == b.0[0]) {
        let ([other, degree], _) = line[line.len() - 1];
        work.spend((degree as f64 + 2.0).powi(2), field.absolute_degree())?;
        let mut dense = vec![field.zero(); degree as usize + 1];
        line.iter().for_each(|&([_, j], c)| dense[j as usize] = c.clone());
        let moved = Univariate(field).translated(dense, shift);
        terms.extend(moved.into_iter().zip(0..).map(|(c, j)| (oriented([other, j]), c)));
    }
    Ok(LaurentRing::new(field.clone()).polynomial(terms))
}

impl Local {
    pub(super) fn at(
        field: &ResidueField,
        f: &Equation,
        centre: &[Option<Residue>; 2],
        work: &Work,
    ) -> Result<Self> {
        let signs = centre.each_ref().map(|coordinate| if coordinate.is_some() { 1 } else { -1 });
        let flipped = f.moved(|[i, j]| [signs[0] * i, signs[1] * j]).cleared();
        let mut germ = LaurentRing::new(field.clone()).mapped(&flipped, |c| field.constant(c.clone()));
        for (variable, shift) in centre.iter().enumerate() {
            germ = shift
                .as_ref()
                .map_or(Ok(germ.clone()), |shift| translated(field, &germ, variable, shift, work))?;
        }
        Ok(Self { field: field.clone(), centre: centre.clone(), changes: Vec::new(), germ, gain: 0 })
    }

    /// The same curve after a change, over the field of `root`.
    fn changed(&self, root: &Root, orders: [i64; 2], units: [i64; 2], germ: &Germ) -> Self {
        let earlier =
            self.changes.iter().map(|change| Change { shift: root.embed(&change.shift), ..*change });
        let depth = self.germ.terms().map(|term| pairing(term.0, orders)).min().unwrap_or(0);
        Self {
            field: root.field.clone(),
            centre: self.centre.each_ref().map(|coordinate| coordinate.as_ref().map(|c| root.embed(c))),
            changes: earlier.chain([Change { orders, units, shift: root.value.clone() }]).collect(),
            germ: LaurentRing::new(root.field.clone()).mapped(germ, |c| root.embed(c)),
            // dx∧dy/F is T^(a + b − 1 − depth) times a unit times dT∧dS/G.
            gain: self.gain * orders[0] + orders[0] + orders[1] - 1 - depth,
        }
    }

    /// The place at which the germ's own form has this order.
    fn into_branch(self, own_order: i64, is_straight: bool, degrees: [i64; 2]) -> Branch {
        let inner: i64 = self.changes.iter().skip(1).map(|change| change.orders[0]).product();
        let local = self.changes.first().map_or([1, 0], |first| first.orders.map(|order| order * inner));
        let orders: [i64; 2] = std::array::from_fn(|i| match &self.centre[i] {
            None => -local[i],
            Some(value) => local[i] * i64::from(self.field.is_zero(value)),
        });
        // Inverting a variable of degree n multiplies the form by its inverse to the power n − 2.
        let inverted: i64 = (0..2).map(|i| (-orders[i]).max(0) * (degrees[i] - 2)).sum();
        Branch { form_order: self.gain + own_order + inverted, local: self, is_straight, orders }
    }
}

/// The places through the origin of `start`, for an equation of the given degrees in `x` and `y`.
pub(super) fn branches(start: Local, degrees: [i64; 2], work: &Work) -> Result<Vec<Branch>> {
    let (mut pending, mut found) = (vec![start], Vec::new());
    while let Some(local) = pending.pop() {
        let (field, support) = (&local.field, local.germ.support());
        check_exponents(&support, 1 << 24)?;
        work.spend(20.0 * (support.len() + local.changes.len()) as f64, 1)?;
        if local.germ.lowest()[1] > 0 {
            let contact = support.iter().filter(|m| m[1] == 1).map(|m| m[0]).min().unwrap_or(0);
            found.push(local.clone().into_branch(-contact, true, degrees));
        }
        let hull = convex_hull(&support);
        let edges = hull.iter().zip(hull.iter().cycle().skip(1)).map(|(&a, &b)| Edge::between(a, b));
        for edge in edges.filter(|edge| edge.normal().iter().all(|&entry| entry > 0)) {
            let (orders, units) = (edge.normal(), complement(edge.normal()));
            let germ = local.germ.moved(|m| [pairing(m, orders), pairing(m, units)]).cleared();
            let lowest = germ.support()[0][1];
            let coefficient =
                |j: i64| germ.coefficient([0, lowest + j]).cloned().unwrap_or_else(|| field.zero());
            let on_edge: Vec<Residue> = (0..=edge.length).map(coefficient).collect();
            let slope = Univariate(field).derivative(&on_edge);
            for root in Root::all(field, &on_edge, work)? {
                let mut next = local.changed(&root, orders, units, &germ);
                let slope: Vec<Residue> = slope.iter().map(|c| root.embed(c)).collect();
                if root.field.is_zero(&Univariate(&root.field).evaluate(&slope, &root.value)) {
                    next.germ = translated(&root.field, &next.germ, 1, &root.value, work)?;
                    pending.push(next);
                } else {
                    found.push(next.into_branch(0, false, degrees));
                }
            }
        }
    }
    Ok(found)
}

/// The least `(c, d)`, not negative, with `ad − bc = ±1`.
fn complement([a, b]: [i64; 2]) -> [i64; 2] {
    if a == 1 {
        return [0, 1];
    }
    let inverse = b.extended_gcd(&a).x.rem_euclid(a);
    if 2 * inverse <= a {
        [inverse, (b * inverse - 1) / a]
    } else {
        [a - inverse, (b * (a - inverse) + 1) / a]
    }
}

impl Branch {
    pub(crate) fn field(&self) -> &ResidueField {
        &self.local.field
    }

    /// The degree over the curve's field.
    pub(crate) fn degree(&self) -> usize {
        self.field().degree()
    }

    /// The ramification index of `x`.
    pub(crate) fn ramification(&self) -> i64 {
        self.local.changes.iter().map(|change| change.orders[0]).product()
    }

    /// The order of the monomial `x^i·y^j`.
    pub(crate) fn order(&self, monomial: [i64; 2]) -> i64 {
        pairing(self.orders, monomial)
    }
}
