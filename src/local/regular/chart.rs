//! A chart of the threefold in which a plane curve is resolved, and the changes of coordinates that prepare a blow-up.

use super::Step;
use super::intersections::Intersections;
use super::patch::{Function, Patch, X, Y, Z};
use super::section::Point;
use crate::algebra::{Extension, LaurentRing, Univariate, plane_factors};
use crate::curves::Equation;
use crate::ring::Ring;
use crate::support::{Error, Result, Work};

/// A patch of the threefold, with its intersection numbers.
#[derive(Clone)]
pub(super) struct Chart {
    pub(super) patch: Patch,
    pub(super) numbers: Intersections,
    /// How many more blow-ups may follow one another.
    pub(super) depth_left: i64,
}

fn no_graph() -> Error {
    Error::limit("the model is singular along a curve that is no graph of a rational function")
}

/// A curve through the origin along which the surface is singular.
pub(super) struct Branch {
    /// The order of the coordinates in which it lies on `z = 0`, and is a graph over the `x`-axis if it is one at all.
    pub(super) order: [usize; 3],
    pub(super) curve: Equation,
}

impl Branch {
    pub(super) fn is_graph(&self) -> bool {
        self.curve.highest()[Y] == 1 && self.curve.coefficient([0, 1]).is_some()
    }

    /// Whether it is a graph over this axis alone.
    pub(super) fn is_bent(&self) -> bool {
        self.is_graph() && self.curve.highest()[X] > 1
    }
}

impl Chart {
    /// The same in coordinates that are the old ones in this order.
    pub(super) fn permuted(&self, order: [usize; 3]) -> Self {
        let patch = self.patch.moved(&|m| order.map(|i| m[i]), [0; 3]);
        Self { patch, numbers: self.numbers.permuted(order), depth_left: self.depth_left }
    }

    /// Takes a coordinate for no component of the fibre any more.
    pub(super) fn forget(&mut self, variable: usize) {
        self.numbers.forget(variable);
        self.patch.truncate_along(variable, 0);
    }

    /// The chart about a closed point of `z = 0`.
    pub(super) fn about(&mut self, (above, point): &Point, work: &Work) -> Result<Self> {
        let is_origin = point.iter().all(|c| above.is_zero(c));
        let numbers = if is_origin { self.numbers.take_origin() } else { self.numbers.of_point() };
        let (patch, coordinates) = self.patch.extended(above, point, work)?;
        let mut chart = Self { patch, numbers, depth_left: self.depth_left };
        let moved = || [X, Y].into_iter().filter(|&variable| !above.is_zero(&point[variable]));
        moved().for_each(|variable| chart.forget(variable));
        moved().try_for_each(|variable| chart.patch.translate(variable, &coordinates[variable], work))?;
        Ok(chart)
    }

    /// Makes the graph `a(x)·y + b(x) = 0` the `x`-axis, where `a` is a unit. Then `z` is scaled by a power of `a`, so
    /// that the function p stays a polynomial.
    pub(super) fn straighten(&mut self, graph: &Equation, work: &Work) -> Result<()> {
        if graph.support() == [[0, 1]] {
            return Ok(());
        }
        self.forget(Y);
        let patch = &self.patch;
        let [b, a] = [0, 1].map(|j| patch.lift(&graph.filtered(|m| m[Y] == j).moved(|[i, _]| [i, 0, 0])));
        let ratio = |m: [i64; 3]| (m[Y] as u64).div_ceil(m[Z] as u64) as i64;
        let scale = patch.prime.terms().map(|term| ratio(term.0)).max().unwrap_or(0);
        let cleared = patch.equation.terms().map(|(m, _)| m[Y] - scale * m[Z]).fold(0, i64::max);
        let moved = |f: &Function, cleared: i64| {
            // The term y^j·z^k takes the factor a^(scale·k − j).
            let exponent = |m: [i64; 3]| cleared + scale * m[Z] - m[Y];
            let highest = f.terms().map(|term| exponent(term.0)).max().unwrap_or(0);
            let scaled = (0..=highest).rev().try_fold(Function::default(), |high, power| {
                let own = f.filtered(|m| exponent(m) == power);
                Ok::<_, Error>(patch.ring.add(&patch.product(&high, &a, work)?, &own))
            })?;
            patch.sheared(&scaled, &patch.ring.neg(&b), work)
        };
        (self.patch.equation, self.patch.prime) = (moved(&patch.equation, cleared)?, moved(&patch.prime, 0)?);
        Ok(())
    }

    /// The same over an extension on which an irreducible curve of `z = 0` has a component that is a graph, and that
    /// component. Some `others` are taken along.
    pub(super) fn with_graph(
        self,
        g: &Equation,
        others: &mut Vec<Equation>,
        work: &Work,
    ) -> Result<(Self, Equation)> {
        let (field, [width, height]) = (self.patch.field.clone(), g.highest());
        if width == 1 || height == 1 {
            return Ok((self, g.clone()));
        }
        for degree in [height, width].into_iter().filter(|&d| d > 1 && width % d == 0 && height % d == 0) {
            let modulus = Univariate(&field)
                .irreducibles()
                .find(|own| own.len() as i64 > degree)
                .ok_or_else(no_graph)?;
            let above = Extension::new(field.clone(), modulus);
            let constants =
                |f: &Equation| f.terms().map(|term| above.constant(term.1.clone())).collect::<Vec<_>>();
            let all: Vec<_> = others.iter().chain([g]).flat_map(constants).collect();
            let (patch, images) = self.patch.extended(&above, &all, work)?;
            let (ring, mut images) = (LaurentRing::new(patch.field.clone()), images.into_iter());
            let mut embedded = |f: &Equation| ring.polynomial(f.support().into_iter().zip(images.by_ref()));
            let mut curves: Vec<_> = others.iter().map(&mut embedded).collect();
            let mut factors = plane_factors::irreducible_factors(&patch.field, &embedded(g), work)?;
            if factors.len() as i64 == degree {
                curves.extend(factors.drain(1..));
                *others = curves;
                return Ok((Self { patch, ..self }, factors.remove(0)));
            }
        }
        Err(no_graph())
    }

    /// The singular curves through the origin. One that is a graph over either axis comes twice.
    pub(super) fn singular_branches(&self, work: &Work) -> Step<Vec<Branch>> {
        let mut found = Vec::new();
        for component in [Z, Y, X].into_iter().filter(|&component| self.patch.known[component] > 0) {
            let [u, w] = [1, 2].map(|step| (component + step) % 3);
            for curve in self.permuted([u, w, component]).patch.singular_curves(work)? {
                let swapped = Branch { order: [w, u, component], curve: curve.moved(|[i, j]| [j, i]) };
                let own = Branch { order: [u, w, component], curve };
                let is_kept = [own.is_graph() || !swapped.is_graph(), swapped.is_graph()];
                found
                    .extend([own, swapped].into_iter().zip(is_kept).filter(|both| both.1).map(|both| both.0));
            }
        }
        Ok(found)
    }

    /// The chart in which a branch is the `x`-axis, if it has the multiplicity `m` and that disturbs no component.
    pub(super) fn with_centre(&self, branch: &Branch, m: i64, work: &Work) -> Step<Option<Self>> {
        let is_free = branch.curve.terms().len() == 1 || !self.numbers.is_component(branch.order[Y]);
        if !is_free || !branch.is_graph() {
            return Ok(None);
        }
        let mut straight = self.permuted(branch.order);
        straight.straighten(&branch.curve, work)?;
        Ok((straight.patch.leading([0, 1, 1], m, work)?.0 == m).then_some(straight))
    }
}
