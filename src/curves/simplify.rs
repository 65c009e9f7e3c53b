//! Removes from a Kummer or Artin–Schreier equation the powers that do not change its curve.

use super::cover::{PowerFree, without_powers};
use super::model::PlaneModel;
use crate::algebra::Poly;
use crate::algebra::bivariate::{of_rows, rows};
use crate::geometry::Unimodular;
use crate::ring::{Finite, FiniteField, LocalRing, Ring};
use crate::support::{Result, Work};
use crate::text::write;

/// Shorter equations are cheap as they stand.
const WORTH_SIMPLIFYING: i64 = 16;

impl PlaneModel {
    /// An equation of lower degree, if this is `y^e = f(x)` or `y^(p^k) + c·y = f(x)`, in either variable.
    pub(crate) fn simplified(self, work: &Work) -> Result<Self> {
        let [width, height] = self.equation().cleared().highest();
        if width.max(height) < WORTH_SIMPLIFYING || width.min(height) < 3 {
            return Ok(self);
        }
        let plane_model =
            self.in_frame(if width < height { Unimodular::IDENTITY.swapped() } else { Unimodular::IDENTITY });
        if plane_model.equation().terms().any(|([i, j], _)| i > 0 && j > 0) {
            return Ok(self);
        }
        let mut rows = rows(self.field(), plane_model.equation());

        let used: Vec<usize> = (1..rows.len()).filter(|&j| !rows[j].is_empty()).collect();
        let step = match used[..] {
            [degree] => {
                let PowerFree { rest, root, .. } = without_powers(self.field(), &rows[0], degree, work)?;
                rows[0] = rest;
                (root.len() > 1).then(|| format!("substitute ({})*y for y", write::univariate(&root, "x")))
            }
            [1, degree] => plane_model.without_additive_powers(&mut rows, degree),
            _ => None,
        };
        let equation = of_rows(self.field(), &rows);
        // A component that became an axis would be lost.
        Ok(step
            .filter(|_| equation.lowest() == [0, 0])
            .map_or(self, |step| plane_model.then(equation, [step])))
    }

    /// Replaces each term in `x^(degree·i)` by one in `x^i`, if `degree` is a power of p.
    fn without_additive_powers(&self, rows: &mut [Poly<FiniteField>], degree: usize) -> Option<String> {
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
