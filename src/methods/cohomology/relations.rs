//! The exact forms that lower the poles at one end of the `x`-line, made triangular.
//!
//! The *level* of the form `x^i·y^l·ω` is how far `(i, l)` lies beyond the centred polygon on this
//! side. Forms of level at most `k` are those whose poles exceed a logarithmic pole by at most the
//! poles of `x^±k`. The functions with at most those poles are spanned by shifts of the partial sums
//! `b_l = y^−l·Σ_{j ≥ l} F_j(x)·y^j`, and D maps the `d` functions of level `k` to the `d` forms of
//! level `k`. `docs/precision.md` proves both.

use super::derivation::Derivation;
use crate::algebra::laurent::Laurent;
use crate::algebra::matrix::{self, Lines};
use crate::curves::chart::Chart;
use crate::geometry::coordinate_ring::{CoordinateRing, Element};
use crate::geometry::polytope::Polygon;
use crate::ring::{Ring, ValuationRing};
use crate::support::error::{Error, Result, ensure};
use num_rational::Ratio;
use std::ops::Range;

/// The monomials of one level come in `d` *slots*, highest pole first. A vector of a level lists
/// the slots of that level, then those of the next lower, and so on.
pub(super) struct Relations<R: Ring> {
    /// 1 at `x = ∞`, and −1 at `x = 0`.
    pub(super) sign: i64,
    /// The largest ramification index of `x`: a level is worth at most this order of pole.
    pub(super) ramification: i64,
    /// For each slot, its row and the value of `sign·i` at level 0.
    pub(super) slots: Vec<(i64, i64)>,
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

fn rows_by_shortfall(polygon: &Polygon, sign: i64, rows: Range<i64>) -> Vec<i64> {
    let mut order: Vec<i64> = rows.collect();
    order.sort_by_key(|&l| shortfall(polygon.reach(sign, l)));
    order
}

impl<R: ValuationRing> Relations<R> {
    pub(super) fn new(
        chart: &Chart,
        ring: &CoordinateRing<R>,
        derivation: &Derivation<R>,
        centred: &Laurent<R::Element, 2>,
        sign: i64,
    ) -> Result<Self> {
        let (polygon, rows) = (&chart.centred, ring.strip.clone());
        let reach = |l: i64| polygon.reach(sign, l);
        let partial_sum = |l: i64| {
            ring.function(
                &centred.filtered(|e| e[1] >= l).shifted([-sign * reach(l).ceil().to_integer(), -l]),
            )
        };
        let functions: Vec<Element<R>> = rows.clone().map(partial_sum).collect();
        let slopes: Vec<Element<R>> =
            derivation.slopes(ring, &functions).iter().map(|p| ring.times(p, sign)).collect();
        let intercepts = derivation.apply(ring, &functions);

        let order = rows_by_shortfall(polygon, sign, rows.clone());

        let mut relations = Self {
            sign,
            ramification: polygon.side(sign).map(|edge| edge.step[1].abs()).max().unwrap_or(1),
            slots: order.iter().map(|&l| (l, reach(l).floor().to_integer())).collect(),
            blocks: Vec::new(),
            widths: rows
                .clone()
                .map(|l| (reach(l).ceil() + polygon.reach(-sign, l).ceil()).to_integer())
                .collect(),
            functions,
            weights: Vec::new(),
            slopes: Vec::new(),
            intercepts: Vec::new(),
            low: Vec::new(),
            gaps: Vec::new(),
        };
        for run in order.chunk_by(|a, b| shortfall(reach(*a)) == shortfall(reach(*b))) {
            let fraction = shortfall(reach(run[0]));
            let members: Vec<usize> =
                (0..ring.rank()).filter(|&r| shortfall(-reach(rows.start + r as i64)) == fraction).collect();
            ensure(members.len() == run.len(), "forms and functions do not match")?;
            // On a block, level k acts as (k − fraction) times one matrix. Take a unit multiple of that.
            let tame = ring.scalars.is_unit(&ring.scalars.integer(*fraction.denom()));
            let leading =
                |r: usize| if tame { slopes[r].clone() } else { ring.add(&slopes[r], &intercepts[r]) };
            relations.add_block(ring, &members, &members.iter().map(|&r| leading(r)).collect::<Vec<_>>())?;
        }

        let levels = slopes.iter().chain(&intercepts).flat_map(|form| relations.levels(ring, form));
        let (lowest, highest) = levels.fold((0, 0), |(low, high), level| (level.min(low), level.max(high)));
        ensure(highest == 0, "a differential has too high a pole")?;
        let vectors = |relations: &Self, forms: &[Element<R>], level: i64| {
            let lines: Lines<R> =
                forms.iter().map(|form| relations.vector(ring, form, level, 1 - lowest)).collect();
            matrix::combine(&ring.scalars, &relations.weights, &lines)
        };
        (relations.slopes, relations.intercepts) =
            (vectors(&relations, &slopes, 0), vectors(&relations, &intercepts, 0));

        // A function with poles at both ends is a class of H¹(O). Its differential is cut in two at
        // the right of the polygon, and each end reduces with its own part.
        let beyond = |l: i64| polygon.reach(1, l).floor().to_integer() + 1;
        let own = |l: i64| if sign > 0 { beyond(l)..i64::MAX } else { i64::MIN..beyond(l) };
        let mut gaps = vec![Vec::new(); ring.rank()];
        for level in 1..relations.widths.iter().copied().max().unwrap_or(0) {
            let relation = |r: usize| {
                let whole = ring.add(&ring.times(&slopes[r], level), &intercepts[r]).shifted(sign * level);
                if level < relations.widths[r] { ring.cut(&whole, &own) } else { whole }
            };
            let forms: Vec<Element<R>> = (0..ring.rank()).map(relation).collect();
            relations.low.push(vectors(&relations, &forms, level));
            for (r, form) in
                forms.into_iter().enumerate().filter(|pair| sign > 0 && level < relations.widths[pair.0])
            {
                gaps[r].push(form);
            }
        }
        relations.gaps = gaps.concat();
        Ok(relations)
    }

    /// Recombines the functions of the rows `members`, and reorders the next slots, so that the
    /// `leading` forms become triangular with powers of p on the diagonal.
    fn add_block(
        &mut self,
        ring: &CoordinateRing<R>,
        members: &[usize],
        leading: &[Element<R>],
    ) -> Result<()> {
        let block = self.weights.len()..self.weights.len() + members.len();
        let column = |(&r, form): (&usize, &Element<R>)| {
            self.vector(ring, form, 0, 1)
                .drain(block.clone())
                .chain(matrix::unit_vector(&ring.scalars, ring.rank(), r))
                .collect()
        };
        let mut columns: Lines<R> = members.iter().zip(leading).map(column).collect();
        let pivots =
            matrix::triangularise(&ring.scalars, &mut columns, members.len()).ok_or_else(too_coarse)?;
        let reordered: Vec<(i64, i64)> =
            pivots.iter().map(|pivot| self.slots[block.start + pivot.row]).collect();
        self.slots[block.clone()].copy_from_slice(&reordered);
        self.weights.extend(columns.into_iter().map(|mut column| column.split_off(members.len())));
        self.blocks.push(block);
        Ok(())
    }
}

pub(super) fn too_coarse() -> Error {
    Error::limit("the ring has too few digits for this reduction")
}

impl<R: Ring> Relations<R> {
    /// The monomial of a slot at a level.
    pub(super) fn monomial(&self, level: i64, slot: usize) -> [i64; 2] {
        let (row, base) = self.slots[slot];
        [self.sign * (base + level), row]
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

    /// The levels of the two ends of each row of a form.
    pub(super) fn levels(&self, ring: &CoordinateRing<R>, form: &Element<R>) -> Vec<i64> {
        let ends = |&(row, base): &(i64, i64)| {
            let exponents = form.rows[(row - ring.strip.start) as usize].exponents();
            let both = [exponents.start, exponents.end - 1].map(|i| self.sign * i - base);
            both.into_iter().filter(move |_| !exponents.is_empty())
        };
        self.slots.iter().flat_map(ends).collect()
    }

    /// The vector of a form from `level` down, through `count` levels.
    fn vector(&self, ring: &CoordinateRing<R>, form: &Element<R>, level: i64, count: i64) -> Vec<R::Element> {
        let monomials = (0..count)
            .flat_map(|below| (0..self.slots.len()).map(move |slot| self.monomial(level - below, slot)));
        monomials.map(|monomial| ring.coefficient(form, monomial)).collect()
    }
}
