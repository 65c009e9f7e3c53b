//! Removes from a Kummer or Artin–Schreier equation the powers that do not change its curve.

use super::model::Draft;
use super::places::rows;
use crate::algebra::laurent::LaurentRing;
use crate::algebra::univariate::Univariate;
use crate::geometry::polytope::Unimodular;
use crate::ring::{FieldElement, Finite, LocalRing, Ring};
use crate::text::write;

type Polynomial = Vec<FieldElement>;

/// Shorter equations are cheap as they stand.
const WORTH_SIMPLIFYING: i64 = 16;

impl Draft {
    /// An equation of lower degree, if this is `y^e = f(x)` or `y^(p^k) + c·y = f(x)`, in either variable.
    pub(crate) fn simplified(self) -> Self {
        let [width, height] = self.equation().cleared().highest();
        if width.max(height) < WORTH_SIMPLIFYING || width.min(height) < 3 {
            return self;
        }
        let draft =
            self.in_frame(if width < height { Unimodular::IDENTITY.swapped() } else { Unimodular::IDENTITY });
        let mut rows = rows(self.field(), draft.equation());
        let used: Vec<usize> = (1..rows.len()).filter(|&j| !rows[j].is_empty()).collect();
        let step = match used[..] {
            _ if used.iter().any(|&j| rows[j].len() > 1) => None,
            [degree] => draft.without_powers(&mut rows[0], degree),
            [1, degree] => draft.without_additive_powers(&mut rows, degree),
            _ => None,
        };
        let terms = rows
            .into_iter()
            .zip(0..)
            .flat_map(|(row, j)| row.into_iter().zip(0..).map(move |(c, i)| ([i, j], c)));
        let equation = LaurentRing::new(self.field().clone()).polynomial(terms);
        // A component that became an axis would be lost.
        step.filter(|_| equation.lowest() == [0, 0]).map_or(self, |step| draft.then(equation, [step]))
    }

    /// Divides `f` by the `degree`-th powers that it has.
    fn without_powers(&self, f: &mut Polynomial, degree: usize) -> Option<String> {
        let (ring, mut removed) = (Univariate(self.field()), vec![self.field().one()]);
        let mut factor = ring.radical(&ring.gcd(f, &ring.derivative(f)));
        while factor.len() > 1 {
            let mut rest = f.clone();
            for _ in 0..degree {
                factor = ring.gcd(&rest, &factor);
                rest = ring.quotient(&rest, &factor);
            }
            *f = (0..degree).fold(std::mem::take(f), |f, _| ring.quotient(&f, &factor));
            removed = ring.mul(&removed, &factor);
        }
        (removed.len() > 1).then(|| format!("substitute ({})*y for y", write::univariate(&removed, "x")))
    }

    /// Replaces each term in `x^(degree·i)` by one in `x^i`, if `degree` is a power of p.
    fn without_additive_powers(&self, rows: &mut [Polynomial], degree: usize) -> Option<String> {
        let (field, p) = (self.field(), self.field().characteristic());
        let roots = Some((degree as u64).ilog(p)).filter(|&k| p.pow(k) == degree as u64)?;
        let (linear, inverse) = (rows[1][0].clone(), field.inverse(&field.neg(&rows[degree][0]))?);
        let mut shift = vec![field.zero(); rows[0].len() / degree + 1];
        for i in (1..rows[0].len().div_ceil(degree)).rev() {
            let leading = std::mem::replace(&mut rows[0][degree * i], field.zero());
            shift[i] = (0..roots).fold(field.mul(&leading, &inverse), |c, _| field.pth_root(&c));
            field.add_assign(&mut rows[0][i], &field.mul(&linear, &shift[i]));
        }
        shift
            .iter()
            .any(|c| !field.is_zero(c))
            .then(|| format!("substitute y + {} for y", write::univariate(&shift, "x")))
    }
}
