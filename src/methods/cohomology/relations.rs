//! The exact forms that lower the poles at one end of the `x`-line, made triangular.
//!
//! The *level* of the form `x^i·y^l·ω` is how far `(i, l)` lies beyond the centred polygon on this
//! side. Forms of level at most `k` are those whose poles exceed a logarithmic pole by at most the
//! poles of `x^±k`. The functions with at most those poles are spanned by shifts of the partial sums
//! `b_l = y^−l·Σ_{j ≥ l} F_j(x)·y^j`, and D maps the `d` functions of level `k` to the `d` forms of
//! level `k`. `docs/precision.md` proves both.

use super::derivation::Derivation;
use super::slots::Slots;
use crate::algebra::{Laurent, Lines, matrix};
use crate::curves::Chart;
use crate::geometry::{CoordinateRing, Element, Polygon};
use crate::ring::{Ring, ValuationRing};
use crate::support::{Error, Result, ensure, sort};
use num_rational::Ratio;
use std::ops::Range;

/// One relation for each slot of each positive level.
pub(super) struct Relations<R: Ring> {
    pub(super) slots: Slots,
    /// The largest ramification index of `x`: a level is worth at most this order of pole.
    pub(super) ramification: i64,
    /// Runs of slots with the same order of pole.
    pub(super) blocks: Vec<Range<usize>>,
    /// For each row `l`, the shift of `b_l` that has level 0.
    pub(super) functions: Vec<Element<R>>,
    /// For each row, the least level whose function has no pole at the other end.
    pub(super) widths: Vec<i64>,
    /// For each slot, the weights of the rows' functions in its relation.
    pub(super) weights: Lines<R>,
    /// The relation of a slot at level `k` is `k·slopes[slot] + intercepts[slot]` …
    pub(super) slopes: Lines<R>,
    pub(super) intercepts: Lines<R>,
    /// … except at the low levels `k`, where it is `low[k − 1][slot]`.
    pub(super) low: Vec<Lines<R>>,
    /// For each row, the differentials at the levels below its width, beyond the right of the polygon.
    pub(super) gaps: Vec<Element<R>>,
}

/// The pole of a form falls short of its level by the fractional part of its row's reach.
fn shortfall(reach: Ratio<i64>) -> Ratio<i64> {
    reach - reach.floor()
}

/// The functions of one side, with `D(x^(sign·k)·functions[r]) = x^(sign·k)·(k·slopes[r] + intercepts[r])`.
struct Side<'a, R: Ring> {
    ring: &'a CoordinateRing<R>,
    polygon: &'a Polygon,
    sign: i64,
    functions: Vec<Element<R>>,
    slopes: Vec<Element<R>>,
    intercepts: Vec<Element<R>>,
    widths: Vec<i64>,
}

/// An order of the slots, and combinations of the functions, in which the relations are triangular.
struct Triangle<R: Ring> {
    slots: Slots,
    blocks: Vec<Range<usize>>,
    weights: Lines<R>,
}

impl<R: ValuationRing> Side<'_, R> {
    /// The rows whose functions have the same fractional pole as the forms with this shortfall.
    fn members(&self, fraction: Ratio<i64>) -> Vec<usize> {
        let rows = self.ring.strip.clone().enumerate();
        rows.filter(|&(_, l)| shortfall(-self.polygon.reach(self.sign, l)) == fraction)
            .map(|(r, _)| r)
            .collect()
    }

    /// Block by block, recombines the functions and reorders the slots, so that the diagonal has powers of p.
    fn triangle(&self) -> Result<Triangle<R>> {
        let (ring, reach) = (self.ring, |l: i64| self.polygon.reach(self.sign, l));
        let mut order: Vec<i64> = ring.strip.clone().collect();
        sort::by_key(&mut order, |&l| shortfall(reach(l)));
        let mut slots = Slots {
            sign: self.sign,
            slots: order.iter().map(|&l| (l, reach(l).floor().to_integer())).collect(),
        };
        let (mut blocks, mut weights) = (Vec::new(), Vec::new());
        for run in order.chunk_by(|a, b| shortfall(reach(*a)) == shortfall(reach(*b))) {
            let (fraction, block) = (shortfall(reach(run[0])), weights.len()..weights.len() + run.len());
            // On a block, level k acts as (k − fraction) times one matrix. Take a unit multiple of that.
            let is_tame = ring.scalars.is_unit(&ring.scalars.integer(*fraction.denom()));
            let column = |r: usize| {
                let leading = if is_tame {
                    self.slopes[r].clone()
                } else {
                    ring.add(&self.slopes[r], &self.intercepts[r])
                };
                let unit = matrix::unit_vector(&ring.scalars, ring.rank(), r);
                slots.vector(ring, &leading, 0, 1).drain(block.clone()).chain(unit).collect()
            };
            let mut columns: Lines<R> = self.members(fraction).into_iter().map(column).collect();
            ensure(columns.len() == run.len(), "forms and functions do not match")?;
            let pivots =
                matrix::triangularise(&ring.scalars, &mut columns, run.len()).ok_or_else(too_coarse)?;
            let reordered: Vec<(i64, i64)> =
                pivots.iter().map(|pivot| slots.slots[block.start + pivot.row]).collect();
            slots.slots[block.clone()].copy_from_slice(&reordered);
            weights.extend(columns.into_iter().map(|mut column| column.split_off(run.len())));
            blocks.push(block);
        }
        Ok(Triangle { slots, blocks, weights })
    }

    /// How many levels a relation spans.
    fn depth(&self, slots: &Slots) -> Result<i64> {
        let levels =
            self.slopes.iter().chain(&self.intercepts).flat_map(|form| slots.levels(self.ring, form));
        let (lowest, highest) = levels.fold((0, 0), |(low, high), level| (level.min(low), level.max(high)));
        ensure(highest == 0, "a differential has too high a pole").map(|()| 1 - lowest)
    }

    /// The relation of row `r` at a level.
    ///
    /// A function with poles at both ends is a class of `H¹(O)`. Its differential is cut in two at the right of the
    /// polygon, and each end reduces with its own part.
    fn relation(&self, r: usize, level: i64) -> Element<R> {
        let (ring, polygon, sign) = (self.ring, self.polygon, self.sign);
        let whole = ring.add(&ring.times(&self.slopes[r], level), &self.intercepts[r]).shifted(sign * level);
        let beyond = |l: i64| polygon.reach(1, l).floor().to_integer() + 1;
        let own = |l: i64| if sign > 0 { beyond(l)..i64::MAX } else { i64::MIN..beyond(l) };
        if level < self.widths[r] { ring.cut(&whole, &own) } else { whole }
    }
}

impl<R: ValuationRing> Relations<R> {
    pub(super) fn new(
        chart: &Chart,
        ring: &CoordinateRing<R>,
        derivation: &Derivation<R>,
        centred: &Laurent<R::Element, 2>,
        sign: i64,
    ) -> Result<Self> {
        let polygon = &chart.centred;
        let reach = |sign: i64, l: i64| polygon.reach(sign, l).ceil().to_integer();
        let partial_sum =
            |l: i64| ring.function(&centred.filtered(|e| e[1] >= l).shifted([-sign * reach(sign, l), -l]));
        let functions: Vec<Element<R>> = ring.strip.clone().map(partial_sum).collect();
        let side = Side {
            slopes: derivation.slopes(ring, &functions).iter().map(|slope| ring.times(slope, sign)).collect(),
            intercepts: derivation.apply(ring, &functions),
            widths: ring.strip.clone().map(|l| reach(sign, l) + reach(-sign, l)).collect(),
            ring,
            polygon,
            sign,
            functions,
        };
        let Triangle { slots, blocks, weights } = side.triangle()?;
        let depth = side.depth(&slots)?;
        let vectors = |forms: &[Element<R>], level: i64| {
            let lines: Lines<R> = forms.iter().map(|form| slots.vector(ring, form, level, depth)).collect();
            matrix::combine(&ring.scalars, &weights, &lines)
        };
        let of_level = |level: i64| (0..ring.rank()).map(|r| side.relation(r, level)).collect::<Vec<_>>();
        let low: Vec<Vec<Element<R>>> =
            (1..side.widths.iter().copied().max().unwrap_or(0)).map(of_level).collect();
        let cut = (0..ring.rank()).flat_map(|r| {
            low.iter().take((side.widths[r] - 1).max(0) as usize).map(move |forms| forms[r].clone())
        });
        Ok(Self {
            ramification: polygon.side(sign).map(|edge| edge.step[1].abs()).max().unwrap_or(1),
            slopes: vectors(&side.slopes, 0),
            intercepts: vectors(&side.intercepts, 0),
            gaps: cut.take_while(|_| sign > 0).collect(),
            low: low.iter().zip(1..).map(|(forms, level)| vectors(forms, level)).collect(),
            functions: side.functions,
            widths: side.widths,
            slots,
            blocks,
            weights,
        })
    }
}

pub(super) fn too_coarse() -> Error {
    Error::limit("the ring has too few digits for this reduction")
}

impl<R: Ring> Relations<R> {
    /// How many entries of the levels above reach into a level.
    pub(super) fn history(&self) -> usize {
        self.slopes[0].len() - self.slots.len()
    }

    /// One entry in the vector of the relation of a slot at a level. There are no relations below level 1.
    pub(super) fn entry(&self, scalars: &R, level: i64, slot: usize, index: usize) -> R::Element {
        match usize::try_from(level - 1).map(|k| self.low.get(k)) {
            Err(_) => scalars.zero(),
            Ok(Some(low)) => low[slot][index].clone(),
            Ok(None) => {
                scalars.add(&scalars.times(&self.slopes[slot][index], level), &self.intercepts[slot][index])
            }
        }
    }
}
