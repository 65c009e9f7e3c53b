//! Harley's solver for the linear equations of a lift, which involve σ.

use super::{Element, Pause, Tables, Teichmuller, lifted};
use crate::algebra::{self, univariate::Univariate};
use crate::ring::backend::Word;
use crate::ring::{AdicRing, Finite, FiniteField, Ring, Row, Unramified, Zp};
use crate::support::error::{Result, ensure};
use std::collections::BTreeMap;
use std::sync::Arc;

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
    /// The p-th roots of the first p powers of the generator.
    roots: Vec<Element<Zp<Word>>>,
}

impl Solver {
    pub(crate) fn new(field: &FiniteField) -> Result<Self> {
        let (p, modulus) = (field.characteristic() as usize, field.modulus());
        // The root of the generator is also a simple root of the modulus, in which X^p is the generator.
        let part = |k: usize| field.element(&modulus.iter().skip(k).step_by(p).copied().collect::<Vec<_>>());
        let mut pure = vec![field.zero(); p + 1];
        (pure[0], pure[p]) = (field.neg(&field.generator()), field.one());
        let linear = Univariate(field).gcd(&pure, &Univariate(field).trimmed((0..p).map(part).collect()));
        ensure(linear.len() == 2, "the generator has no simple p-th root")?;
        let (words, root) =
            (Zp::new(field.prime(), (1u64 << 62).ilog(field.prime()))?, field.neg(&linear[0]));
        Ok(Self {
            roots: algebra::powers(field, &root).take(p).map(|root| lifted(&words, &root)).collect(),
            words,
        })
    }

    fn root(&self, ring: &Teichmuller<Zp<Word>>, a: &Element<Zp<Word>>) -> Element<Zp<Word>> {
        let p = self.roots.len();
        let part = |k: i64| {
            Row::new(
                &ring.base,
                0,
                (k..ring.degree()).step_by(p).map(|i| a.get(i).copied().unwrap_or(0)).collect(),
            )
        };
        let parts: Vec<_> = (1..p as i64).map(part).collect();
        ring.combined(&parts.iter().zip(&self.roots[1..]).collect::<Vec<_>>(), part(0))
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
        let Tables { tail, reciprocal, strides } = &*wide.tables;
        let strides = strides.iter().map(|stride| wide.carried(stride, &words)).collect();
        let tables = Arc::new(Tables {
            tail: wide.carried(tail, &words),
            reciprocal: wide.carried(reciprocal, &words),
            strides,
        });
        let small =
            Teichmuller { base: words.clone(), field: ring.field.clone(), finest: tables.clone(), tables };
        let inner = Halving::new(&small, &wide.carried(factor, &words), &narrow, 1);
        let root = |_, side: &Element<Zp<Word>>| pause().map(|()| self.root(&inner.0[&1].0, side));
        let on_words = |digits, side: &Element<R>| {
            Ok(small.carried(&inner.solve(digits, &wide.carried(side, &words), 1, &root)?, &ring.base))
        };
        outer.solve(digits, &ring.truncate(side), most, &on_words)
    }
}
