//! Harley's solver for the linear equations of a lift, which involve σ.

use super::lifting::carried;
use super::{Element, Pause, Teichmuller, lifted};
use crate::algebra::{self, Univariate, hensel};
use crate::kernel::Dense;
use crate::ring::{AdicRing, Finite, FiniteField, Ring, Row, Unramified, Word, Zp};
use crate::support::{Error, Result, ensure};
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// The equations `σ(δ) + factor·δ = side` for one factor that p divides, at the precisions that halving meets.
struct Halving<R: Ring>(BTreeMap<u32, (Teichmuller<R>, Element<R>)>);

type Base<'a, R> = &'a dyn Fn(u32, &Element<R>) -> Result<Element<R>>;

impl<R: Unramified> Halving<R> {
    /// Up to `least` digits the caller solves them.
    fn new(ring: &Teichmuller<R>, factor: &Element<R>, digits: &[u32], least: u32) -> Self {
        let (mut levels, mut pending) = (BTreeMap::new(), digits.to_vec());
        while let Some(digits) = pending.pop() {
            if let std::collections::btree_map::Entry::Vacant(place) = levels.entry(digits) {
                let coarse = ring.with_precision(digits);
                let factor = coarse.truncate(factor);
                place.insert((coarse, factor));
                pending.extend([digits.div_ceil(2), digits / 2].into_iter().filter(|_| digits > least));
            }
        }
        Self(levels)
    }

    /// The low half of the digits, and then the high half from what that leaves.
    fn solve(&self, digits: u32, side: &Element<R>, least: u32, base: Base<'_, R>) -> Result<Element<R>> {
        if digits <= least {
            return base(digits, side);
        }
        let ((ring, factor), half) = (&self.0[&digits], digits.div_ceil(2));
        let low = self.solve(half, &self.0[&half].0.truncate(side), least, base)?;
        let rest = ring.shift_down(&ring.sub(side, &ring.twisted(&low, factor)), half);
        Ok(ring.add(&low, &ring.shift_up(&self.solve(digits - half, &rest, least, base)?, half)))
    }
}

/// Solves `σ(δ) + factor·δ = side`, for a factor that p divides. Modulo p that is a p-th root.
pub(crate) struct Solver {
    /// `Z_p` to as many digits as fit in a word. Most of the work has no more.
    words: Zp<Word>,
    roots: Roots,
}

/// How p-th roots are taken.
enum Roots {
    /// From those of the first p powers of the generator.
    Products(Vec<Element<Zp<Word>>>),
    /// By their matrix. The equations then have a matrix too, up to this many digits.
    Matrix(Dense, u32),
}

/// All coefficients below the degree.
fn coefficients(ring: &Teichmuller<Zp<Word>>, a: &Element<Zp<Word>>) -> Vec<u64> {
    (0..ring.degree()).map(|i| a.get(i).copied().unwrap_or(0)).collect()
}

/// The p-th root of `a`, from the `roots` of the first p powers of the generator.
fn root(
    ring: &Teichmuller<Zp<Word>>,
    roots: &[Element<Zp<Word>>],
    a: &Element<Zp<Word>>,
) -> Element<Zp<Word>> {
    let all = coefficients(ring, a);
    let part = |k: usize| Row::new(&ring.base, 0, all.iter().skip(k).step_by(roots.len()).copied().collect());
    let parts: Vec<_> = (1..roots.len()).map(part).collect();
    ring.combined(&parts.iter().zip(&roots[1..]).collect::<Vec<_>>(), part(0))
}

/// The matrix of `δ ↦ σ(δ) + factor·δ`.
fn operator(ring: &Teichmuller<Zp<Word>>, factor: &Element<Zp<Word>>) -> Dense {
    let p = ring.field.characteristic();
    let mut matrix = Dense::new(p, ring.precision(), &coefficients(ring, &ring.tables.tail));
    matrix.add_orbit(&[1], p as usize, [0, 1]);
    matrix.add_orbit(&coefficients(ring, factor), 1, [0, 1]);
    matrix
}

impl Solver {
    pub(crate) fn new(field: &FiniteField) -> Result<Self> {
        Self::with_dense_digits(field, Dense::most_digits(field.characteristic(), field.degree()))
    }

    pub(super) fn with_dense_digits(field: &FiniteField, digits: Option<u32>) -> Result<Self> {
        let (p, modulus) = (field.characteristic() as usize, field.modulus());
        // The root of the generator is also a simple root of the modulus, in which X^p is the generator.
        let part = |k: usize| field.element(&modulus.iter().skip(k).step_by(p).copied().collect::<Vec<_>>());
        let mut pure = vec![field.zero(); p + 1];
        (pure[0], pure[p]) = (field.neg(&field.generator()), field.one());
        let linear = Univariate(field).gcd(&pure, &Univariate(field).trimmed((0..p).map(part).collect()));
        ensure(linear.len() == 2, "the generator has no simple p-th root")?;
        let (words, root) =
            (Zp::new(field.prime(), (1u64 << 62).ilog(field.prime()))?, field.neg(&linear[0]));
        let powers = algebra::powers(field, &root).take(p);
        let Some(digits) = digits else {
            return Ok(Self {
                roots: Roots::Products(powers.map(|root| lifted(&words, &root)).collect()),
                words,
            });
        };
        let mut matrix = Dense::new(field.prime(), 1, &modulus[..field.degree()]);
        powers.enumerate().for_each(|(k, power)| matrix.add_orbit(&power, 1, [k, p]));
        Ok(Self { roots: Roots::Matrix(matrix, digits), words })
    }

    /// `Z_p` to the last precision that fits in a word, on the way of Newton's iteration to `digits`.
    pub(crate) fn words_towards(&self, digits: u32) -> Zp<Word> {
        self.words
            .with_precision(hensel::halves(digits).find(|&half| half <= self.words.precision()).unwrap_or(1))
    }

    pub(crate) fn solve<R: Unramified>(
        &self,
        ring: &Teichmuller<R>,
        factor: &Element<R>,
        side: &Element<R>,
        pause: Pause<'_>,
    ) -> Result<Element<R>> {
        let (digits, most) = (ring.precision(), self.words.precision());
        let outer = Halving::new(ring, factor, &[digits], most);
        let narrow: Vec<u32> = outer.0.range(..=most).map(|level| *level.0).collect();
        let (wide, factor) = &outer.0[&narrow[narrow.len() - 1]];
        let words = self.words.with_precision(wide.precision());
        let small = wide.on_words(&words);
        let least = if let Roots::Matrix(_, digits) = self.roots { digits } else { 1 };
        let inner = Halving::new(&small, &carried(factor, &ring.base, &words), &narrow, least);
        let (leaves, matrix) = (inner.0.range(..=least).next_back(), OnceCell::new());
        let (leaves, factor) = leaves.ok_or_else(|| Error::internal("halving does not end"))?.1;
        let leaf = |digits: u32, side: &Element<Zp<Word>>| {
            pause(digits)?;
            let ring = &inner.0[&digits].0;
            Ok(match &self.roots {
                Roots::Products(roots) => root(ring, roots, side),
                Roots::Matrix(inverse, _) => {
                    let matrix = matrix.get_or_init(|| operator(leaves, factor));
                    let solution = matrix.solve(inverse, &coefficients(ring, side), digits);
                    Row::new(&ring.base, 0, solution.into_iter().map(|c| ring.base.integer(c)).collect())
                }
            })
        };
        let on_words = |digits, side: &Element<R>| {
            let solution = inner.solve(digits, &carried(side, &ring.base, &words), least, &leaf)?;
            Ok(carried(&solution, &words, &ring.base))
        };
        outer.solve(digits, &ring.truncate(side), most, &on_words)
    }
}
