//! The equations `y² + h·y = f` of a double cover that are minimal at a prime above 2, or nearly so.
//!
//! The moves are those of Liu, *Modèles entiers des courbes hyperelliptiques sur un corps de valuation discrète*.

use crate::algebra::bivariate::of_rows;
use crate::algebra::{Univariate, Valuation};
use crate::curves::GlobalEquation;
use crate::number_field::{Completion, Number, Q};
use crate::ring::{Finite, Ring};
use crate::support::{Result, Work};

/// The most equations that are returned, and the most residues that are tried as the centre of a smaller disc.
const MOST_EQUATIONS: usize = 12;
const MOST_RESIDUES: u64 = 256;

#[derive(Clone)]
struct Cover {
    h: Vec<Number>,
    f: Vec<Number>,
}

impl Cover {
    /// Changes `y` so that the model is normal, and returns the value by which `y` was scaled.
    fn normalise(&mut self, prime: &Completion) -> i64 {
        let (ring, residues, mut scaled) = (Univariate(prime.field()), &prime.residues, 0);
        loop {
            let [h, f] = [&self.h, &self.f].map(|g| prime.least_value(&mut g.iter()));
            let depth = h.min(f.div_euclid(2));
            let factor = prime.power(-depth);
            (self.h, self.f, scaled) = (
                ring.scale(&self.h, &factor),
                ring.scale(&ring.scale(&self.f, &factor), &factor),
                scaled + depth,
            );
            let reduced: Vec<_> = self.f.iter().filter_map(|c| prime.residue(c, 0)).collect();
            if h == depth || f > 2 * depth || !Univariate(residues).derivative(&reduced).is_empty() {
                return scaled;
            }
            // The fibre is y² = s², so y − s is small.
            let s = ring.trimmed(
                reduced.iter().step_by(2).map(|c| prime.element(0, &residues.pth_root(c))).collect(),
            );
            self.f = ring.sub(&self.f, &ring.mul(&s, &ring.add(&s, &self.h)));
            self.h = ring.add(&self.h, &ring.add(&s, &s));
        }
    }

    /// The models over the next smaller discs, each with a multiple of the growth of its discriminant's value.
    fn neighbours(
        &self,
        prime: &Completion,
        weight: usize,
        with_infinity: bool,
        work: &Work,
    ) -> Result<Vec<(i64, Self)>> {
        let (field, ring, uniformiser) = (prime.field(), Univariate(prime.field()), prime.power(1));
        let reversed = |g: &[Number], degree: usize| {
            (0..=degree).rev().map(|i| g.get(i).cloned().unwrap_or_else(|| field.zero())).collect()
        };
        let far =
            with_infinity.then(|| Self { h: reversed(&self.h, weight), f: reversed(&self.f, 2 * weight) });
        let count = prime.residues.small_order().map_or(MOST_RESIDUES, |q| q.min(MOST_RESIDUES));
        let mut found = Vec::new();
        for (cover, index) in (0..count).map(|index| (self, index)).chain(far.as_ref().map(|far| (far, 0))) {
            work.euclid(4 * weight * field.degree(), Q.weight())?;
            let centre = prime.element(0, &prime.residues.nth(index));
            let moved = |g: &[Number]| {
                let shifted = ring.translated(g.to_vec(), &centre);
                let terms = shifted.into_iter().zip(crate::algebra::powers(field, &uniformiser));
                ring.trimmed(terms.map(|(c, power)| field.mul(&c, &power)).collect())
            };
            let mut inner = Self { h: moved(&cover.h), f: moved(&cover.f) };
            found.push((weight as i64 - 2 * inner.normalise(prime), inner));
        }
        Ok(found)
    }
}

/// A minimal equation of `y² = f(x)`, and then those near it whose discriminant is hardly larger.
pub(super) fn equations(
    prime: &Completion,
    f: &[Number],
    genus: usize,
    work: &Work,
) -> Result<Vec<GlobalEquation>> {
    let (field, mut start) = (prime.field(), Cover { h: Vec::new(), f: f.to_vec() });
    start.normalise(prime);
    while let Some((_, smaller)) =
        start.neighbours(prime, genus + 1, true, work)?.into_iter().find(|found| found.0 < 0)
    {
        start = smaller;
    }
    let (mut covers, mut next) = (vec![start], 0);
    while next < covers.len() && covers.len() < MOST_EQUATIONS {
        let near = covers[next].neighbours(prime, genus + 1, next == 0, work)?;
        covers.extend(near.into_iter().filter(|found| found.0 <= 1).map(|found| found.1));
        next += 1;
    }
    let equation = |Cover { h, f }| of_rows(field, &[Univariate(field).sub(&[], &f), h, vec![field.one()]]);
    Ok(covers.into_iter().map(equation).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curves::global::reduced;
    use crate::number_field::{NumberField, Prime};

    /// The curve `y² + (x³ + 1)·y = x² + x` has conductor 249, so a minimal equation is smooth at 2.
    #[test]
    fn a_good_model_at_2_is_found_from_any_disguise() {
        let (field, work) = (NumberField::rationals(), Work::default());
        let (ring, prime) = (Univariate(&field), Prime::above(&field, 2, &work).unwrap().remove(0));
        let sextic = [1, 4, 4, 2, 0, 0, 1].map(|c| field.integer(c));
        for (numerator, denominator, twist) in [
            ([0, 1], [1, 0], 1),
            ([3, 8], [1, 0], 16),
            ([0, 1], [4, 0], 1),
            ([1, 1], [9, 1], 4),
            ([2, 1], [0, 16], 1),
        ] {
            let [above, below] =
                [numerator, denominator].map(|line| ring.trimmed(line.map(|c| field.integer(c)).into()));
            let term = |i: usize| {
                (0..6).fold(vec![field.times(&sextic[i], twist)], |term, k| {
                    ring.mul(&term, if k < i { &above } else { &below })
                })
            };
            let f = (0..7).fold(Vec::new(), |sum, i| ring.add(&sum, &term(i)));
            let found = equations(prime.completion(&work).unwrap(), &f, 2, &work).unwrap();
            let zeta = reduced(&found[0], &prime).unwrap().zeta().unwrap();
            assert_eq!(
                zeta.l_polynomial(),
                [1, 2, 3, 4, 4].map(Into::into),
                "{numerator:?} over {denominator:?}"
            );
            assert_eq!(found.len(), 1, "a smooth model has no neighbour as small");
        }
    }

    /// The involution `x ↦ 4/x` of `y² = (x³ + 1)·(x³ + 64)` swaps two discs, whose models are equally small.
    #[test]
    fn the_near_models_are_given_too() {
        let (field, work) = (NumberField::rationals(), Work::default());
        let prime = Completion::above(&field, 2, &work).unwrap().remove(0);
        let f = [64, 0, 0, 65, 0, 0, 1].map(|c| field.integer(c));
        assert!(equations(&prime, &f, 2, &work).unwrap().len() > 1);
    }
}
