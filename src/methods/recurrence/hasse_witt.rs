//! Frobenius modulo p, from the coefficients of `x^(p − 1)` over a few fibres.
//!
//! Modulo p, ψ is the Cartier operator, and takes a regular form `h·dx/f_y` to another, `h′·dx/f_y`. The first sample
//! over a fibre is the value of `h′/f_y` there, and needs no division by p.

use super::forest::{Integral, last_step};
use super::halfway::Halfway;
use crate::algebra::{Extension, Laurent, LaurentRing, Lines, Univariate, crout, matrix};
use crate::geometry::Polygon;
use crate::kernel::Integers;
use crate::ring::{LocalRing, Operators, Ring, Word, Zp};
use crate::support::{Error, Modulus, Result, sort};
use num_bigint::BigInt;

/// The fibres are chosen among the integers up to this size.
const FIBRES: i64 = 12;
/// How many more fibres are compared than are needed.
const SPARE_FIBRES: usize = 3;
/// The size of a matrix at which its products cost as much as its transforms.
const BALANCED_SIZE: f64 = 20.0;
/// The entries that the rest of the work at a node is worth.
const NODE_ENTRIES: f64 = 14.0;
/// A last prime at which the fibres are compared.
const TYPICAL_PRIME: u64 = 1 << 16;

/// The equation over one value of `x`.
struct Fibre {
    x: i64,
    /// `f(x, ·)`.
    polynomial: Integers,
    halfway: Halfway,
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

impl Modulo {
    /// From equations that list the weights of the `genus` unknowns, and then a right-hand side for each form.
    pub(super) fn from_equations(field: &Field, rows: &Lines<Field>, genus: usize) -> Result<Self> {
        let matrix = crout::express(field, &matrix::transposed(rows), genus, genus)
            .ok_or_else(|| Error::internal("the samples belong to no regular form"))?;
        let trace = (0..genus).fold(0, |sum, i| field.add(&sum, &matrix[i][i]));
        let determinant = (genus == 2).then(|| {
            field.sub(&field.mul(&matrix[0][0], &matrix[1][1]), &field.mul(&matrix[0][1], &matrix[1][0]))
        });
        Ok(Self { trace, determinant })
    }
}

/// The equation over one `x` for `y² = F(x)`, from `F(x)` and the sample of each form. Here `f_y^(p − 1)` is the
/// quadratic character of `F(x)`.
pub(super) fn double_cover_equation(
    field: &Field,
    prime: u64,
    x: u64,
    value: u64,
    samples: &[u64],
) -> Vec<u64> {
    let character = field.pow(&value, prime / 2);
    let powers = (0..samples.len() as u64).map(|i| field.pow(&x, i));
    powers.chain(samples.iter().map(|sample| field.mul(sample, &character))).collect()
}

impl Fibre {
    fn new(f: &Laurent<BigInt, 2>, x: i64, monomials: &[[i64; 2]]) -> Option<Self> {
        let ring = LaurentRing::new(Operators::default());
        let images = [ring.with_integers([([1, 0], 1), ([0, 0], x)]), ring.with_integers([([0, 1], 1)])];
        let moved = ring.substitute(f, &images);
        let coefficient = |j: i64| moved.coefficient([0, j]).cloned().unwrap_or_default();
        let polynomial = Integers::new(1, &(0..=f.highest()[1]).map(coefficient).collect::<Vec<_>>());
        moved.coefficient([0, f.highest()[1]])?;
        Some(Self { x, polynomial, halfway: Halfway::new(&moved, x, monomials)? })
    }

    /// The work for each step of a range that ends at `last`, in bits of entries.
    fn weight(&self, last: u64) -> f64 {
        let weight = |recurrence: &Integral| {
            let size = recurrence.size as f64;
            (size * size * (1.0 + size / BALANCED_SIZE) + NODE_ENTRIES) * recurrence.growth(last)
        };
        self.halfway.parts.iter().map(|part| weight(&part.recurrence)).sum()
    }
}

impl Source {
    /// `None` unless the polygon has `genus` interior points, and enough fibres are étale.
    pub(crate) fn new(f: &Laurent<BigInt, 2>, genus: usize) -> Option<Self> {
        let polygon =
            Polygon::hull(&f.support()).ok().filter(|polygon| polygon.genus() == genus && genus > 0)?;
        let mut monomials: Vec<[i64; 2]> =
            polygon.interior_points().into_iter().map(|[i, j]| [i - 1, j - 1]).collect();
        sort::by_key(&mut monomials, |&monomial| monomial);
        let needed = monomials.iter().map(|m| m[0] as usize + 1).max()?;
        let abscissas = (0..=FIBRES.max(needed as i64)).flat_map(|x| [x, -1 - x]);
        let mut fibres: Vec<Fibre> =
            abscissas.filter_map(|x| Fibre::new(f, x, &monomials)).take(needed + SPARE_FIBRES).collect();
        sort::by(&mut fibres, |a, b| a.weight(TYPICAL_PRIME).total_cmp(&b.weight(TYPICAL_PRIME)));
        fibres.truncate(needed);
        let is_double_cover = f.terms().all(|(m, c)| m[1] == 0 || (m == [0, 2] && *c == 1.into()));
        (fibres.len() == needed).then_some(Self { monomials, fibres, is_double_cover })
    }

    /// The expected time for primes up to `last`, however few they are.
    pub(crate) fn seconds(&self, last: u64) -> f64 {
        super::cost::forest(last_step(last), self.fibres.iter().map(|fibre| fibre.weight(last)).sum())
    }

    pub(super) fn recurrences(&self) -> impl Iterator<Item = &Integral> {
        self.fibres.iter().flat_map(|fibre| &fibre.halfway.parts).map(|part| &part.recurrence)
    }

    /// The equations `h′(x, z^p) = f_y(z)^p·sample` over one fibre, with the unknown coefficients of `h′` first.
    fn equations(
        &self,
        field: &Field,
        prime: u64,
        fibre: &Fibre,
        states: &[&Lines<Field>],
    ) -> Option<Lines<Field>> {
        let (polynomial, x) = (fibre.polynomial.modulo(prime), field.integer(fibre.x));
        let samples = fibre.halfway.samples(Modulus::new(prime), states);
        if self.is_double_cover {
            let value = field.neg(&polynomial[0]);
            return Some(vec![double_cover_equation(field, prime, x, value, &samples.concat())]);
        }
        field.inverse(polynomial.last()?)?;
        let ring = Extension::new(field.clone(), Univariate(field).monic(&polynomial));
        let slope = Univariate(field).derivative(&polynomial);
        let (image, inverse) =
            (ring.pow(&ring.generator(), prime), ring.inverse(&ring.evaluate(&slope, &ring.generator()))?);
        let factor = ring.mul(&ring.evaluate(&slope, &image), &inverse);
        let unknown = |&[i, j]: &[i64; 2]| ring.scaled(&ring.pow(&image, j as u64), &field.pow(&x, i as u64));
        let sides = samples.into_iter().map(|sample| ring.mul(&ring.reduced(sample), &factor));
        Some(matrix::transposed(&self.monomials.iter().map(unknown).chain(sides).collect::<Vec<_>>()))
    }

    /// From the states of each recurrence. `None` if the prime does not fit the fibres. It must be a good one.
    pub(super) fn modulo(&self, prime: u64, mut states: &[&Lines<Field>]) -> Result<Option<Modulo>> {
        let (field, genus, mut rows) = (Field::new(prime, 1)?, self.monomials.len(), Vec::new());
        if self.fibres.iter().any(|fibre| &fibre.halfway.denominator % prime == BigInt::ZERO)
            || prime <= 2 * (FIBRES as u64 + genus as u64) + 1
        {
            return Ok(None);
        }
        for fibre in &self.fibres {
            let own = states.split_off(..fibre.halfway.parts.len());
            let Some(own) = own.and_then(|own| self.equations(&field, prime, fibre, own)) else {
                return Ok(None);
            };
            rows.extend(own);
        }
        Modulo::from_equations(&field, &rows, genus).map(Some)
    }
}
