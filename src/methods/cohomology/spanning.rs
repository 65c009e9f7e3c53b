//! Frobenius is cheap on monomial forms. This chooses just enough of them to give the basis.

use super::sweep::Forms;
use super::{Classes, Cohomology, Route, Setting};
use crate::algebra::{LaurentRing, Lines, matrix, minus, plus};
use crate::geometry::Element;
use crate::ring::{Ring, ValuationRing, WittRing};
use crate::support::{Budget, Result, sort};
use num_rational::Ratio;

/// Monomial forms whose classes generate a lattice that contains `p^index` times the basis.
pub(super) struct Spanning<R: Ring> {
    pub(super) route: Route,
    /// The monomials `m` of the forms: in the generators for `m·dX`, and in the strip for `m·ω`.
    pub(super) monomials: Vec<[i64; 2]>,
    /// For each basis form, the integral weights of the monomials that give `p^index` times its class,
    /// with σ applied since Frobenius is σ-linear.
    pub(super) weights: Lines<R>,
    pub(super) index: u32,
    /// The digits that are uncertain in the classes of the monomials.
    pub(super) loss: u32,
}

/// The fewest leading `columns` that generate a lattice which contains `p^(N − 1)` times each unit vector.
fn enough<R: ValuationRing>(ring: &R, columns: &[Vec<R::Element>], height: usize) -> Option<usize> {
    let mut reduced: Lines<R> = Vec::new();
    let suffices = |column: &Vec<R::Element>| {
        reduced.push(column.iter().map(|entry| ring.truncate(entry)).collect());
        reduced.len() >= height && matrix::triangularise(ring, &mut reduced, height).is_some()
    };
    columns.iter().position(suffices).map(|last| last + 1)
}

impl<R: WittRing> Cohomology<R> {
    /// Forms `m·ω`, which give the basis itself. `None` if the ring is too coarse.
    pub(super) fn spanning_multiples_of_omega(&self, budget: &Budget) -> Result<Option<Spanning<R>>> {
        let (ring, outer) = (&self.functions, self.reducer.outer_monomials());
        let forms: Vec<Element<R>> = outer.iter().map(|&m| ring.monomial(m)).collect();
        let classes = self.reducer.classes(ring, Forms::new(&forms), budget)?;
        let known = (0..self.reducer.logarithmic.len()).map(|i| self.scaled_unit(i, classes.scale));
        let candidates = [&self.reducer.logarithmic[..], &outer].concat();
        let columns = known.chain(classes.coordinates).collect();
        Ok(self
            .weigh(Route::Tight, &candidates, columns, classes.scale, classes.loss)
            .filter(|found| found.index == 0))
    }

    /// Forms `m·dX` with low poles and an index of at most `spare`, if there are any.
    pub(super) fn spanning_differentials(&self, spare: u32, budget: &Budget) -> Result<Option<Spanning<R>>> {
        let (chart, ring, size) = (&self.curve.chart, &self.functions, self.dimension());
        // dX is f_Y·(X·Y/c)·ω.
        let unit = LaurentRing::new(self.ring().clone()).derivative(&self.equation, 1);
        let form = |&m: &[i64; 2]| chart.function(ring, &unit.shifted(minus(plus(m, [1, 1]), chart.centre)));
        for count in [2 * size, 4 * size + 8] {
            let candidates = self.lowest_differentials(count);
            let forms: Vec<Element<R>> = candidates.iter().map(form).collect();
            let mut classes = self.reducer.classes(ring, Forms::new(&forms), budget)?;
            if classes.loss + spare >= self.ring().precision() {
                break;
            }
            let coarse = self.ring().with_precision(classes.scale + spare + 1);
            if let Some(count) = enough(&coarse, &classes.coordinates, size) {
                classes.coordinates.truncate(count);
                let Classes { coordinates, scale, loss, .. } = classes;
                return Ok(self.weigh(Route::Quick, &candidates, coordinates, scale, loss));
            }
        }
        Ok(None)
    }

    /// The `count` monomials `m` with the lowest poles in `m·dX`, leaving out the exact `X^i·dX`.
    fn lowest_differentials(&self, count: usize) -> Vec<[i64; 2]> {
        let (chart, is_torus) = (&self.curve.chart, self.curve.setting() == Setting::Torus);
        let level = |m: [i64; 2]| {
            let leading = chart.to_strip(plus(m, [1, 0]));
            chart.removed().map(|edge| Ratio::new(edge.pole(leading), edge.step[1].abs())).max()
        };
        let [width, height] = [[1, 0], [0, 1]].map(|axis| 3 * chart.polygon.extent(axis).1 + 2);
        let columns = if is_torus { -width } else { 0 }..=width;
        let rectangle = columns.flat_map(|i| (1..=height).map(move |j| [i, j]));
        let mut monomials: Vec<[i64; 2]> = rectangle.chain(is_torus.then_some([-1, 0])).collect();
        sort::by_key(&mut monomials, |&m| (level(m), m[1], m[0].abs()));
        monomials.truncate(count);
        monomials
    }

    fn scaled_unit(&self, index: usize, scale: u32) -> Vec<R::Element> {
        matrix::unit_vector(self.ring(), self.dimension(), index)
            .map(|c| self.ring().shift_up(&c, scale))
            .collect()
    }

    /// Picks a basis of the lattice of the first `candidates`, whose classes are `columns` over `p^scale`.
    fn weigh(
        &self,
        route: Route,
        candidates: &[[i64; 2]],
        mut columns: Lines<R>,
        scale: u32,
        loss: u32,
    ) -> Option<Spanning<R>> {
        let (scalars, size, count) = (self.ring(), self.dimension(), columns.len());
        let indexed = columns.iter_mut().zip(0..);
        indexed.for_each(|(column, i)| column.extend(matrix::unit_vector(scalars, count, i)));
        let pivots = matrix::triangularise(scalars, &mut columns, size)?;
        let index = pivots.last()?.valuation.saturating_sub(scale);
        let target = |i: usize| [self.scaled_unit(i, scale + index), vec![scalars.zero(); count]].concat();
        let cleared = matrix::clear(scalars, &columns, &pivots, (0..size).map(target).collect())?;
        let used: Vec<usize> =
            (0..count).filter(|i| columns[..size].iter().any(|c| !scalars.is_zero(&c[size + i]))).collect();
        let weights: Vec<R::Element> =
            cleared.iter().flat_map(|line| used.iter().map(|i| scalars.neg(&line[size + i]))).collect();
        let weights = scalars.sigma(&weights).chunks(used.len()).map(<[_]>::to_vec).collect();
        Some(Spanning {
            route,
            monomials: used.iter().map(|&i| candidates[i]).collect(),
            weights,
            index,
            loss,
        })
    }
}
