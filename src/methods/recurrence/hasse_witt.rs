//! Frobenius modulo p for all primes of a range, from the coefficients of `x^(p − 1)` over a few fibres.
//!
//! Modulo p, ψ is the Cartier operator, and takes a regular form `h·dx/f_y` to another, `h′·dx/f_y`. The first sample
//! over a fibre is the value of `h′/f_y` there, and needs no division by p.

use super::forest::{Forest, Integral, LEAF, Pause, product_of};
use super::samples::Evaluator;
use super::step::Step;
use crate::algebra::crout;
use crate::algebra::extension::Extension;
use crate::algebra::laurent::{Laurent, LaurentRing};
use crate::algebra::matrix::{self, Lines};
use crate::algebra::univariate::Univariate;
use crate::geometry::polytope::Polygon;
use crate::kernel::{Divisor, Integers};
use crate::ring::Unramified;
use crate::ring::backend::Word;
use crate::ring::{LocalRing, Rationals, Ring, Zp};
use crate::support::error::{Error, Result};
use crate::support::{parallel, sort};
use num_bigint::BigInt;
use num_rational::BigRational;

/// The fibres are chosen among the integers up to this size.
const FIBRES: i64 = 12;
/// The steps of the first tree. Each next one has as many as all before it, up to the limit, so results start at once.
const FIRST_TREE: u64 = 1 << 10;

/// The equation over one value of `x`.
struct Fibre {
    x: i64,
    /// `f(x, ·)`.
    polynomial: Integers,
    recurrences: Vec<Integral>,
}

/// A curve over the rationals whose regular forms are the monomials inside its polygon.
pub(crate) struct Source {
    monomials: Vec<[i64; 2]>,
    fibres: Vec<Fibre>,
    /// Whether the equation is `y² = F(x)`.
    is_double_cover: bool,
}

/// The trace of Frobenius modulo p, and in genus 2 its determinant on the regular forms.
pub(crate) struct Modulo {
    pub(crate) trace: u64,
    pub(crate) determinant: Option<u64>,
}

type Field = Zp<Word>;

impl Fibre {
    fn new(f: &Laurent<BigRational, 2>, x: i64, monomials: &[[i64; 2]]) -> Option<Self> {
        let (rationals, ring) = (Rationals::default(), LaurentRing::new(Rationals::default()));
        let moved = ring.substitute(
            f,
            &[ring.with_integers([([1, 0], 1), ([0, 0], x)]), ring.with_integers([([0, 1], 1)])],
        );
        let coefficient = |j: i64| moved.coefficient([0, j]).map_or(BigInt::ZERO, BigRational::to_integer);
        let polynomial = Integers::new(1, &(0..=f.highest()[1]).map(coefficient).collect::<Vec<_>>());
        moved.coefficient([0, f.highest()[1]])?;
        Some(Self {
            x,
            polynomial,
            recurrences: Step::all(&rationals, &moved, monomials)?.iter().map(Integral::new).collect(),
        })
    }

    /// The work for each step of a range that ends at `last`, in bits of entries.
    fn weight(&self, last: u64) -> f64 {
        let weight = |recurrence: &Integral| {
            let size = recurrence.step.size() as f64;
            size * size * (1.0 + size / 20.0) * recurrence.growth(last)
        };
        self.recurrences.iter().map(weight).sum()
    }

    /// The coefficient of `s^(p − 1)` in `(x + s)^i·y^j/f_y`, as a combination of the first terms of the rows of `y^j`'s recurrence.
    fn sample(&self, field: &Field, [i, j]: [i64; 2], states: &[&Lines<Field>], sheets: usize) -> Vec<u64> {
        let mut sample = vec![0; sheets];
        for (recurrence, states) in self.recurrences.iter().zip(states) {
            let Some((_, window)) = recurrence.step.windows.iter().find(|window| window.0 as i64 == j) else {
                continue;
            };
            let binomial = Univariate(field).translated(
                matrix::unit_vector(field, i as usize + 1, i as usize).collect(),
                &field.integer(self.x),
            );
            for ((row, _), state) in recurrence.step.windows.iter().zip(*states) {
                sample[*row] = field.dot(&binomial, &state[window.clone()]);
            }
        }
        sample
    }
}

impl Source {
    /// `None` unless the polygon has `genus` interior points, and enough fibres are étale.
    pub(crate) fn new(f: &Laurent<BigInt, 2>, genus: usize) -> Option<Self> {
        let polygon =
            Polygon::hull(&f.support()).ok().filter(|polygon| polygon.genus() == genus && genus > 0)?;
        let monomials: Vec<[i64; 2]> =
            polygon.interior_points().into_iter().map(|[i, j]| [i - 1, j - 1]).collect();
        let needed = monomials.iter().map(|m| m[0] as usize + 1).max()?;
        let rational = LaurentRing::new(Rationals::default()).mapped(f, |c| c.clone().into());
        let abscissas = (0..=FIBRES.max(needed as i64)).flat_map(|x| [x, -1 - x]);
        let mut fibres: Vec<Fibre> =
            abscissas.filter_map(|x| Fibre::new(&rational, x, &monomials)).take(needed + 3).collect();
        sort::by(&mut fibres, |a, b| a.weight(1 << 16).total_cmp(&b.weight(1 << 16)));
        fibres.truncate(needed);
        let is_double_cover = f.terms().all(|(m, c)| m[1] == 0 || (m == [0, 2] && *c == 1.into()));
        (fibres.len() == needed).then_some(Self { monomials, fibres, is_double_cover })
    }

    /// The expected time for primes up to `last`, however few they are.
    pub(crate) fn seconds(&self, last: u64) -> f64 {
        super::cost::forest(last, self.fibres.iter().map(|fibre| fibre.weight(last)).sum())
    }

    fn recurrences(&self) -> impl Iterator<Item = &Integral> {
        self.fibres.iter().flat_map(|fibre| &fibre.recurrences)
    }

    /// The equations `h′(x, z^p) = f_y(z)^p·sample` over one fibre, with the unknown coefficients of `h′` first.
    fn equations(
        &self,
        field: &Field,
        prime: u64,
        fibre: &Fibre,
        states: &[&Lines<Field>],
    ) -> Option<Lines<Field>> {
        let polynomial = fibre.polynomial.modulo(prime);
        let sheets = polynomial.len() - 1;
        let power = |i: i64| field.pow(&field.integer(fibre.x), i as u64);
        let samples = self.monomials.iter().map(|&monomial| fibre.sample(field, monomial, states, sheets));
        if self.is_double_cover {
            // Here f_y^(p − 1) is the quadratic character of F(x).
            let character = field.pow(&field.neg(&polynomial[0]), prime / 2);
            let sides = samples.map(|sample| field.mul(&sample[0], &character));
            return Some(vec![self.monomials.iter().map(|m| power(m[0])).chain(sides).collect()]);
        }
        field.inverse(&polynomial[sheets])?;
        let ring = Extension::new(field.clone(), Univariate(field).monic(&polynomial));
        let slope = Univariate(field).derivative(&polynomial);
        let (image, inverse) =
            (ring.pow(&ring.generator(), prime), ring.inverse(&ring.evaluate(&slope, &ring.generator()))?);
        let factor = ring.mul(&ring.evaluate(&slope, &image), &inverse);
        let unknowns =
            self.monomials.iter().map(|&[i, j]| ring.scaled(&ring.pow(&image, j as u64), &power(i)));
        Some(matrix::transposed(
            &unknowns.chain(samples.map(|sample| ring.mul(&sample, &factor))).collect::<Vec<_>>(),
        ))
    }

    /// The same as a forest gives, at the one good prime of `ring`, which has one digit.
    pub(super) fn at_one_prime<R: Unramified>(
        &self,
        ring: &R,
        prime: u64,
        evaluator: Evaluator,
        report: &(dyn Fn(f64) -> Result<()> + Sync),
    ) -> Result<Option<Modulo>> {
        let (count, mut found) = (self.recurrences().count() as f64, Vec::<Lines<Field>>::new());
        for Integral { step, denominator, .. } in self.recurrences() {
            let Some(inverse) = ring.inverse(&ring.big_integer(denominator)) else { return Ok(None) };
            let reduced = |lines: &[Vec<BigInt>]| -> Lines<R> {
                lines
                    .iter()
                    .map(|line| line.iter().map(|c| ring.mul(&ring.big_integer(c), &inverse)).collect())
                    .collect()
            };
            let step = Step {
                windows: step.windows.clone(),
                constants: reduced(&step.constants),
                slopes: reduced(&step.slopes),
            };
            let first = step
                .windows
                .iter()
                .map(|(_, window)| matrix::unit_vector(ring, step.size(), window.start).collect())
                .collect();
            let done = found.len() as f64;
            let states = evaluator
                .run(ring, &step, first, (prime, 1), &|fraction| report((done + fraction) / count))?
                .remove(0);
            found.push(
                states.iter().map(|state| state.iter().map(|c| ring.residue(c)[0]).collect()).collect(),
            );
        }
        self.modulo(prime, &found.iter().collect::<Vec<_>>())
    }

    /// `None` if the prime does not fit the fibres. It must be a good one.
    fn modulo(&self, prime: u64, states: &[&Lines<Field>]) -> Result<Option<Modulo>> {
        let (field, genus) = (Field::new(prime, 1)?, self.monomials.len());
        if self.recurrences().any(|recurrence| &recurrence.denominator % prime == BigInt::ZERO)
            || prime <= 2 * (FIBRES as u64 + genus as u64) + 1
        {
            return Ok(None);
        }
        let (mut rows, mut states) = (Vec::new(), states);
        for fibre in &self.fibres {
            let Some(own) = states
                .split_off(..fibre.recurrences.len())
                .and_then(|own| self.equations(&field, prime, fibre, own))
            else {
                return Ok(None);
            };
            rows.extend(own);
        }
        let matrix = crout::express(&field, &matrix::transposed(&rows), genus, genus)
            .ok_or_else(|| Error::internal("the samples belong to no regular form"))?;
        let trace = (0..genus).fold(0, |sum, i| field.add(&sum, &matrix[i][i]));
        let determinant = (genus == 2).then(|| {
            field.sub(&field.mul(&matrix[0][0], &matrix[1][1]), &field.mul(&matrix[0][1], &matrix[1][0]))
        });
        Ok(Some(Modulo { trace, determinant }))
    }
}

/// The forests of a [`Source`] for a list of primes.
pub(crate) struct HasseWitt {
    forests: Vec<Forest>,
    primes: Vec<u64>,
    /// The trees that are still to grow, the last one first.
    trees: Vec<PlannedTree>,
}

struct PlannedTree {
    /// The number at which its steps end.
    end: u64,
    /// The product of the primes after it. `None` if the next tree has no primes, since that tree's product is the same.
    later_primes: Option<Integers>,
}

/// What one tree found.
#[derive(Default)]
pub(crate) struct TreeStates {
    pub(crate) primes: Vec<u64>,
    /// For each recurrence and each prime, its states.
    states: Vec<Vec<Lines<Field>>>,
}

impl TreeStates {
    /// For the prime at this place, which must be a good one.
    pub(crate) fn modulo(&self, source: &Source, place: usize) -> Result<Option<Modulo>> {
        source
            .modulo(self.primes[place], &self.states.iter().map(|states| &states[place]).collect::<Vec<_>>())
    }
}

impl HasseWitt {
    /// The most bits that the primes of one forest may have together, within `bytes` of memory.
    pub(crate) fn capacity(source: &Source, bytes: f64) -> f64 {
        let entries: usize = source.recurrences().map(|recurrence| recurrence.step.size().pow(2)).sum();
        bytes / (6.0 * entries as f64 + 100.0)
    }

    /// For ascending primes, of which there is at least one.
    pub(crate) fn new(source: &Source, primes: Vec<u64>) -> Self {
        let last = primes[primes.len() - 1];
        let growth = source.recurrences().map(|recurrence| recurrence.growth(last)).fold(1.0, f64::max);
        // The product of a tree's steps is about as long as that of all the primes.
        let longest = ((primes.len() as f64 * (last as f64).log2() / growth) as u64)
            .max(FIRST_TREE)
            .next_multiple_of(LEAF);
        let ends = std::iter::successors(Some(last.min(1 + FIRST_TREE)), |&end| {
            (end < last).then(|| last.min(end + longest.min(end - 1)))
        });
        let ends: Vec<u64> = ends.collect();
        let mut trees: Vec<PlannedTree> = Vec::new();
        let mut product = None::<Integers>;
        for (index, &end) in ends.iter().enumerate().rev() {
            let up_to = |bound: u64| primes.partition_point(|&prime| prime <= bound);
            let in_next_tree = &primes[up_to(end)..up_to(ends.get(index + 1).copied().unwrap_or(end))];
            if !in_next_tree.is_empty() {
                let factor = product_of(in_next_tree);
                product = Some(product.map_or_else(|| factor.clone(), |product| product.times(&factor)));
            }
            trees.push(PlannedTree {
                end,
                later_primes: product.clone().filter(|_| !in_next_tree.is_empty()),
            });
        }
        Self { forests: source.recurrences().map(Forest::new).collect(), primes, trees }
    }

    /// Grows the next tree.
    pub(crate) fn next(&mut self, source: &Source, pause: &Pause<'_>) -> Result<TreeStates> {
        let PlannedTree { end, later_primes } =
            self.trees.pop().ok_or_else(|| Error::internal("a forest has no tree left"))?;
        let kept_later = || self.trees.iter().rev().find_map(|tree| tree.later_primes.clone());
        let later_primes = later_primes.or_else(kept_later).map(Divisor::new);
        let primes = self.primes[..self.primes.partition_point(|&prime| prime <= end)].to_vec();
        let mut tasks: Vec<_> =
            self.forests.iter_mut().zip(source.recurrences()).map(|task| (task, Ok(Vec::new()))).collect();
        parallel::chunks(&mut tasks, 1, 1 << 20, &|_, task| {
            let ((forest, recurrence), found) = &mut task[0];
            *found = forest.grow(recurrence, end, &primes, later_primes.as_ref(), pause);
        });
        let states = tasks.into_iter().map(|task| task.1).collect::<Result<_>>()?;
        self.primes.drain(..primes.len());
        Ok(TreeStates { states, primes })
    }
}
