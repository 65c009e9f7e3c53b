//! The linear recurrence for the coefficients `u_j(m)` of the series `y^j/f_y` over `x = 0`.
//!
//! The coefficient of `x^m·dx/x` is a residue, so it vanishes on the exact forms `d(b_l)·x^−m + b_l·d(x^−m)`, where
//! `b_l = Σ_{j ≥ l} a_j(x)·y^(j − l)`. That gives `d` equations for the `d` newest coefficients.

use crate::algebra::{Laurent, LaurentRing, Lines, Steps, crout, matrix};
use crate::ring::{LocalRing, Ring, Unramified};
use crate::support::{Error, Result};
use std::ops::Range;

/// The most steps that share one inversion.
const BATCH: u64 = 512;

/// `m·u_j(m) = Σ (constants − m·slopes)·state`, for some rows `j` that depend on no others.
///
/// The *state* lists, for each of those rows in turn, `u_j(m − 1), u_j(m − 2), …` as far back as its window.
#[derive(Clone, Debug)]
pub(crate) struct Step<E> {
    /// Each row `j`, and its places in the state.
    pub(crate) windows: Vec<(usize, Range<usize>)>,
    pub(crate) constants: Vec<Vec<E>>,
    pub(crate) slopes: Vec<Vec<E>>,
}

/// The polynomials `B` and `x·C` of degree below `d` in `y` with `d(x^−m·b_l) = x^−m·(x·C − m·B)·dx/(x·f_y)`.
pub(super) fn relation<R: Ring>(ring: &R, f: &Laurent<R::Element, 2>, l: i64) -> [Laurent<R::Element, 2>; 2] {
    let polynomials = LaurentRing::new(ring.clone());
    let [f_x, f_y] = [0, 1].map(|variable| polynomials.derivative(f, variable));
    let upper = |g: &Laurent<R::Element, 2>, l: i64| g.filtered(|m| m[1] >= l).shifted([0, -l]);
    let b = upper(f, l);
    let [b_x, b_y] = [0, 1].map(|variable| polynomials.neg(&polynomials.derivative(&b, variable)));
    // The multiples of f take away the high powers of y.
    let slope = polynomials.sub(&polynomials.mul(&b, &f_y), &polynomials.mul(&upper(&f_y, l), f));
    let constant = polynomials.sub(&polynomials.mul(&f_x, &b_y), &polynomials.mul(&f_y, &b_x));
    let constant =
        polynomials.sub(&constant, &polynomials.times(&polynomials.mul(&upper(&f_x, l + 1), f), l));
    [slope, constant.shifted([1, 0])]
}

impl<E: Clone + Send + Sync> Step<E> {
    /// The independent recurrences that give the coefficients of the forms `x^i·y^j·dx/f_y`. For `y^e = f(x)` each
    /// has one row. `None` if `f` is ramified over `x = 0`.
    pub(crate) fn all<R: LocalRing<Element = E>>(
        ring: &R,
        f: &Laurent<E, 2>,
        forms: &[[i64; 2]],
    ) -> Option<Vec<Self>> {
        let (polynomials, rank) = (LaurentRing::new(ring.clone()), f.highest()[1] as usize);
        let mut relations: Vec<_> = (1..rank as i64).map(|l| relation(ring, f, l)).collect();
        // The function 1 gives a shorter relation than b_d does.
        relations.push([polynomials.derivative(f, 1), polynomials.zero()]);
        let of_relations = relations.iter().flatten().map(|part| part.highest()[0]);
        let reach = of_relations.chain(forms.iter().map(|m| m[0] + 1)).max()? as usize;
        // Each equation has the slopes of the newest terms, then the two parts of each older term.
        let equation = |[slope, constant]: &[Laurent<E, 2>; 2]| {
            let entry = |part: &Laurent<E, 2>, k: usize, j: usize| {
                part.coefficient([k as i64, j as i64]).cloned().unwrap_or_else(|| ring.zero())
            };
            let older = (0..rank)
                .flat_map(|j| (1..=reach).flat_map(move |k| [entry(constant, k, j), entry(slope, k, j)]));
            (0..rank).map(|j| entry(slope, 0, j)).chain(older).collect()
        };
        let equations = relations.iter().map(equation).collect::<Vec<Vec<E>>>();
        let solved = crout::express(ring, &matrix::transposed(&equations), rank, rank)?;
        let entry = |row: usize, j: usize, k: usize, part: usize| &solved[2 * (j * reach + k) + part][row];
        let span = |row: usize, j: usize| {
            (0..reach)
                .rfind(|&k| (0..2).any(|part| !ring.is_zero(entry(row, j, k, part))))
                .map_or(0, |k| k + 1)
        };

        let (mut steps, mut is_taken) = (Vec::new(), vec![false; rank]);
        for start in forms.iter().map(|form| form[1] as usize) {
            let mut rows: Vec<usize> =
                (!std::mem::replace(&mut is_taken[start], true)).then_some(start).into_iter().collect();
            while let Some(j) =
                (0..rank).find(|&j| !is_taken[j] && rows.iter().any(|&row| span(row, j) + span(j, row) > 0))
            {
                is_taken[j] = true;
                rows.push(j);
            }
            let mut windows: Vec<(usize, Range<usize>)> = Vec::new();
            for &j in &rows {
                let wanted = forms.iter().filter(|form| form[1] == j as i64).map(|form| form[0] as usize + 1);
                let (first, length) = (
                    windows.last().map_or(0, |last| last.1.end),
                    rows.iter().map(|&row| span(row, j)).chain(wanted).fold(1, usize::max),
                );
                windows.push((j, first..first + length));
            }
            let line = |row: usize, part: usize| {
                windows
                    .iter()
                    .flat_map(|(j, window)| (0..window.len()).map(move |k| entry(row, *j, k, part).clone()))
                    .collect()
            };
            let [constants, slopes] = [0, 1].map(|part| rows.iter().map(|&row| line(row, part)).collect());
            steps.extend((!rows.is_empty()).then_some(Self { windows, constants, slopes }));
        }
        Some(steps)
    }

    /// The length of the state.
    pub(crate) fn size(&self) -> usize {
        self.windows.last().map_or(0, |last| last.1.end)
    }

    /// The rows `constants − m·slopes`.
    pub(super) fn newest_rows<R: Ring<Element = E>>(&self, ring: &R, m: &E) -> impl Iterator<Item = Vec<E>> {
        self.constants.iter().zip(&self.slopes).map(move |(constants, slopes)| {
            let pairs = constants.iter().zip(slopes);
            pairs.map(|(constant, slope)| ring.sub(constant, &ring.mul(m, slope))).collect()
        })
    }

    /// The rows of the matrix that takes a state to `m` times the next one, one after another.
    pub(crate) fn matrix<R: Ring<Element = E>>(&self, ring: &R, m: &E) -> Vec<E> {
        let (size, mut matrix) = (self.size(), Vec::with_capacity(self.size() * self.size() + 1));
        for ((_, window), row) in self.windows.iter().zip(self.newest_rows(ring, m)) {
            matrix.extend(row);
            for place in window.start + 1..window.end {
                matrix.extend(
                    (0..size).map(|source| if source + 1 == place { m.clone() } else { ring.zero() }),
                );
            }
        }
        matrix
    }

    /// Puts the newest terms in front of each window of each state.
    fn push(&self, states: &mut [Vec<E>], newest: Vec<E>) {
        let mut newest = newest.into_iter();
        for state in states {
            state.rotate_right(1);
            let windows = self.windows.iter().zip(newest.by_ref());
            windows.for_each(|((_, window), term)| state[window.start] = term);
        }
    }

    /// Takes some states through the given steps `m`, of which none is a multiple of p.
    pub(crate) fn advance<R: LocalRing<Element = E>>(
        &self,
        ring: &R,
        states: &mut [Vec<E>],
        steps: Range<u64>,
    ) -> Result<()> {
        let divides_by_p = || Error::internal("a step divides by p");
        let starts = self.windows.iter().map(|(_, window)| window.start).collect();
        let undivided =
            Steps { starts, constants: &self.constants, slopes: &self.slopes, numbers: steps.clone() };
        if let Some(product) = ring.take_steps(&undivided, states) {
            let inverse = ring.inverse(&product).ok_or_else(divides_by_p)?;
            states.iter_mut().flatten().for_each(|entry| *entry = ring.mul(entry, &inverse));
            return Ok(());
        }
        let mut weights: Lines<R> = self.slopes.clone();
        for first in steps.clone().step_by(BATCH as usize) {
            let numbers: Vec<E> =
                (first..steps.end.min(first + BATCH)).map(|m| ring.integer(m as i64)).collect();
            for inverse in matrix::inverses(ring, &numbers).ok_or_else(divides_by_p)? {
                for ((weights, constants), slopes) in
                    weights.iter_mut().zip(&self.constants).zip(&self.slopes)
                {
                    let parts = constants.iter().zip(slopes);
                    weights.iter_mut().zip(parts).for_each(|(weight, (constant, slope))| {
                        *weight = ring.sub(&ring.mul(constant, &inverse), slope)
                    });
                }
                self.push(states, ring.dots(&matrix::slices(states), &matrix::slices(&weights)));
            }
        }
        Ok(())
    }

    /// Takes them through one step `m`, which may be a multiple of p. The true series are integral, so the division is exact.
    pub(super) fn take<R: Unramified<Element = E>>(
        &self,
        ring: &R,
        states: &mut [Vec<E>],
        m: u64,
        prime: u64,
    ) -> Result<()> {
        let digits = (1..)
            .take_while(|&k| prime.checked_pow(k).is_some_and(|power| m.is_multiple_of(power)))
            .count() as u32;
        let inverse = ring.inverse(&ring.integer((m / prime.pow(digits)) as i64));
        let rows: Lines<R> = self.newest_rows(ring, &ring.integer(m as i64)).collect();
        let divide = |term: &E| Some(ring.mul(&ring.divide_exactly(term, digits)?, inverse.as_ref()?));
        let sums = ring.dots(&matrix::slices(states), &matrix::slices(&rows));
        let newest = sums.iter().map(divide).collect::<Option<Vec<E>>>();
        self.push(states, newest.ok_or_else(|| Error::internal("a series is not integral"))?);
        Ok(())
    }
}
