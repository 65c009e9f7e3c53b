//! Double covers of conics, and the double covers of the line that they become over quadratic extensions.

use super::{Given, GlobalEquation, RationalCurve};
use crate::algebra::adjoin::Root;
use crate::algebra::bivariate::rows;
use crate::algebra::{LaurentRing, Multivariate, Poly, Polynomial, Univariate, multivariate};
use crate::curves::CyclicCover;
use crate::curves::cover::without_powers;
use crate::number_field::{Number, NumberField, Prime, Q, content};
use crate::ring::{LocalRing, Ring};
use crate::support::{Error, Result, Work, is_prime, locked, sort};
use crate::text::{Equations, System};
use dashu_ratio::RBig;
use std::sync::{Arc, Mutex};

/// The primes that are asked whether a number is a square.
const WITNESS_BOUND: u64 = 500;

/// The curve `y² = a(x) + b(x)·s` over the conic `s² = A·x² + C`.
#[derive(Debug)]
pub(crate) struct ConicCover {
    field: NumberField,
    genus: usize,
    /// `A` and `C`.
    pub(crate) conic: [Number; 2],
    /// `a` and `b`.
    parts: [Poly<NumberField>; 2],
    splittings: Mutex<Vec<Arc<Splitting>>>,
}

/// The curve over the field of the points in which a line meets the conic.
pub(crate) struct Splitting {
    /// That field is the one of its square root.
    pub(crate) radicand: Number,
    root: Root<Q>,
    pub(crate) curve: RationalCurve,
}

impl std::fmt::Debug for Splitting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.curve.fmt(f)
    }
}

impl Splitting {
    /// A prime of the larger field above one of the curve's own.
    pub(crate) fn prime_above(&self, prime: &Prime, work: &Work) -> Result<Prime> {
        let generator = prime.generator(work)?.map(|generator| self.root.embed(&generator));
        for above in Prime::above(self.curve.field(), prime.characteristic(), work)? {
            let completion = above.completion(work)?;
            if generator.as_ref().is_none_or(|generator| completion.value(generator) > 0) {
                return Ok(above);
            }
        }
        Err(Error::internal("no prime lies above a prime"))
    }
}

/// Whether some small prime shows that a number is no square.
fn is_no_square(field: &NumberField, number: &Number) -> bool {
    let mut primes =
        (3..WITNESS_BOUND).filter(|&p| is_prime(p)).filter_map(|p| Prime::by_dedekind(field, p)).flatten();
    primes.any(|prime| {
        prime.reduce_to_word(number).is_some_and(|own| own != 0 && !prime.words().is_square(own))
    })
}

impl ConicCover {
    /// The curve of this genus with the equation `c·y⁴ + m·y² + n`, if its quotient by `y ↦ −y` is a conic.
    pub(super) fn new(
        field: &NumberField,
        f: &GlobalEquation,
        genus: usize,
        work: &Work,
    ) -> Result<Option<Self>> {
        let is_biquadratic =
            |f: &GlobalEquation| f.highest()[1] == 4 && f.terms().all(|term| term.0[1] % 2 == 0);
        for f in [f.cleared(), f.moved(|[i, j]| [j, i]).cleared()].into_iter().filter(is_biquadratic) {
            let (ring, rows) = (Univariate(field), rows(field, &f));
            let twice = ring.scale(&rows[4], &field.integer(2));
            let discriminant = ring.sub(
                &ring.mul(&rows[2], &rows[2]),
                &ring.scale(&ring.mul(&twice, &rows[0]), &field.integer(2)),
            );
            let split = without_powers(field, &discriminant, 2, work)?;
            if split.rest.len() == 3 {
                // Up to a square, y² is 2c·(√discriminant − m).
                let parts = [ring.sub(&[], &rows[2]), split.root].map(|part| ring.mul(&part, &twice));
                return Self::tidied(field, genus, split.rest, parts, work).map(Some);
            }
        }
        Ok(None)
    }

    /// The curve of this genus that is given by a conic, and by an equation that is quadratic in one more variable.
    pub(super) fn of_system(
        field: &NumberField,
        system: &System<Number>,
        genus: usize,
        work: &Work,
    ) -> Result<Option<Self>> {
        let ([first, second], count) = (&system.equations[..], system.names.len()) else { return Ok(None) };
        let degree_in = |f: &Polynomial<Number>, variable: usize| multivariate::highest(f).exponent(variable);
        for (conic, other) in
            [(first, second), (second, first)].into_iter().filter(|own| multivariate::degree(own.0) == 2)
        {
            let (mut plane, outside): (Vec<_>, Vec<_>) =
                (0..count).partition(|&variable| degree_in(conic, variable) > 0);
            // The last has a square. Any third one of a projective conic is set to 1.
            sort::by_key(&mut plane, |&variable| degree_in(conic, variable));
            let is_plane = count == 3 || (count == 4 && conic.keys().all(|monomial| monomial.degree() == 2));
            let (&[.., x, y], &[w], true) = (&plane[..], &outside[..], is_plane) else { continue };
            if degree_in(conic, y) != 2 || degree_in(other, w) != 2 {
                continue;
            }
            work.spend((other.len() as f64).powi(2) * field.degree() as f64, Q.weight())?;
            let (forms, ring) = (Multivariate(field.clone()), LaurentRing::new(field.clone()));
            let coefficient = |k: i64| {
                let terms = other.iter().filter(|term| term.0.exponent(w) == k);
                forms.in_plane(&terms.map(|(monomial, c)| (*monomial, c.clone())).collect(), [x, y])
            };
            let product = ring.times(&ring.mul(&coefficient(0), &coefficient(2)), 4);
            let discriminant = ring.sub(&ring.pow(&coefficient(1), 2), &product);
            return Self::of_function(field, &forms.in_plane(conic, [x, y]), &discriminant, genus, work);
        }
        Ok(None)
    }

    /// The cover by the root of a function on a `conic` with a term in `y²`, if it has this genus.
    fn of_function(
        field: &NumberField,
        conic: &GlobalEquation,
        u: &GlobalEquation,
        genus: usize,
        work: &Work,
    ) -> Result<Option<Self>> {
        let (ring, conic) = (Univariate(field), rows(field, conic));
        let Some(over) = conic.get(2).and_then(|row| field.inverse(&field.times(row.first()?, 2))) else {
            return Ok(None);
        };
        // With y = s − l, the conic is s² = q.
        let l = ring.scale(&conic[1], &over);
        let q = ring.sub(&ring.mul(&l, &l), &ring.scale(&conic[0], &field.times(&over, 2)));
        let mut parts = [Vec::new(), Vec::new()];
        for row in rows(field, u).iter().rev() {
            let [a, b] = &parts;
            work.euclid(a.len() + b.len() + row.len(), field.degree() * Q.weight())?;
            parts =
                [ring.add(row, &ring.sub(&ring.mul(b, &q), &ring.mul(a, &l))), ring.sub(a, &ring.mul(b, &l))];
        }
        if q.len() != 3 || !ring.is_separable(&q) || parts.iter().all(Vec::is_empty) {
            return Ok(None);
        }
        let cover = Self::tidied(field, genus, q, parts, work)?;
        // The zeros of a system may have several components. The genus shows that this one is the curve.
        Ok((cover.first_splitting(work)?.curve.genus() == genus).then_some(cover))
    }

    /// For `y² = a + b·s` over `s² = q`. It removes the squares that `a` and `b` share, and centres `q`.
    fn tidied(
        field: &NumberField,
        genus: usize,
        q: Poly<NumberField>,
        mut parts: [Poly<NumberField>; 2],
        work: &Work,
    ) -> Result<Self> {
        let ring = Univariate(field);
        let shared = without_powers(field, &ring.metered_gcd(&parts[0], &parts[1], work)?, 2, work)?;
        parts = parts.map(|part| ring.quotient(&part, &ring.mul(&shared.root, &shared.root)));
        if ring.rem(shared.rest, &q).is_empty() {
            parts = parts.map(|part| ring.quotient(&part, &q));
        }
        let centre = field.mul(&q[1], &field.inverse(&field.times(&q[2], -2)).unwrap_or_default());
        let (q, parts) = (ring.translated(q, &centre), parts.map(|part| ring.translated(part, &centre)));
        let conic = [q[2].clone(), q[0].clone()];
        Ok(Self { field: field.clone(), genus, conic, parts, splittings: Mutex::default() })
    }

    /// The line `γ·s = α·x + β` meets the conic in the field of the square root of this.
    pub(crate) fn radicand(&self, line: &[Number; 3]) -> Number {
        let (field, [a, c]) = (&self.field, &self.conic);
        let [alpha, beta, gamma] = line.each_ref().map(|own| field.mul(own, own));
        field.add(&field.mul(a, &beta), &field.mul(c, &field.sub(&alpha, &field.mul(a, &gamma))))
    }

    /// Those that have been made so far.
    pub(crate) fn splittings(&self) -> Vec<Arc<Splitting>> {
        locked(&self.splittings).clone()
    }

    /// Any one, by a line with small coefficients.
    pub(crate) fn first_splitting(&self, work: &Work) -> Result<Arc<Splitting>> {
        if let Some(known) = locked(&self.splittings).first() {
            return Ok(known.clone());
        }
        for beta in 0.. {
            if let Some(found) = self.split_by(&[0, beta, 1].map(|c| self.field.integer(c)), work)? {
                return Ok(found);
            }
        }
        unreachable!("the meter ends the search")
    }

    /// The curve over the field that a line gives. `None` if the line is special, or that may be the curve's own field.
    pub(crate) fn split_by(&self, line: &[Number; 3], work: &Work) -> Result<Option<Arc<Splitting>>> {
        let (base, radicand) = (&self.field, self.radicand(line));
        work.euclid(self.parts[0].len() * self.parts[1].len().max(self.genus) * base.degree(), Q.weight())?;
        if base.is_zero(&line[2]) || !is_no_square(base, &radicand) {
            return Ok(None);
        }
        let (denominator, square) =
            (RBig::from(content(&mut radicand.iter()).denominator().clone()), |c: &RBig| c * c);
        let modulus = vec![base.scaled(&radicand, &-square(&denominator)), base.zero(), base.one()];
        let root = Root::with_trials(
            base,
            modulus,
            &|attempt, rng| rng.i64(..).rem_euclid(2 + attempt as i64).into(),
            work,
        )?;
        let (field, [alpha, beta, gamma]) = (&root.field, line.each_ref().map(|own| root.embed(own)));
        let leading = field.sub(
            &field.mul(&alpha, &alpha),
            &field.mul(&root.embed(&self.conic[0]), &field.mul(&gamma, &gamma)),
        );
        let (Some(over_leading), Some(over_gamma)) = (field.inverse(&leading), field.inverse(&gamma)) else {
            return Ok(None);
        };
        let radical = field.scaled(&root.value, &(RBig::ONE / denominator));
        let x = field.mul(&field.sub(&field.mul(&gamma, &radical), &field.mul(&alpha, &beta)), &over_leading);
        let s = field.mul(&field.add(&field.mul(&alpha, &x), &beta), &over_gamma);
        let cover = CyclicCover::new(field, 2, &self.on_the_line(&root, [x, s]), work)?;
        let given = Given::new(field.clone(), Equations::Plane(cover.equation(field)))?;
        let found =
            Arc::new(Splitting { radicand, curve: RationalCurve::of_genus(given, cover.genus, None), root });
        locked(&self.splittings).push(found.clone());
        Ok(Some(found))
    }

    /// Up to a square, `a + b·s` as a polynomial in the slope `t` of the lines through a point `(x₀, s₀)` of the conic.
    fn on_the_line(&self, root: &Root<Q>, [x0, s0]: [Number; 2]) -> Poly<NumberField> {
        let (field, ring, a) = (&root.field, Univariate(&root.field), root.embed(&self.conic[0]));
        // The other point has x − x₀ = (2A·x₀ − 2s₀·t)/(t² − A).
        let (step, below) = (
            [field.times(&field.mul(&a, &x0), 2), field.times(&s0, -2)],
            [field.neg(&a), field.zero(), field.one()],
        );
        let x = ring.add(&ring.scale(&below, &x0), &step);
        let s = ring.add(&ring.scale(&below, &s0), &ring.mul(&step, &[field.zero(), field.one()]));
        let cleared = |part: &Poly<NumberField>, degree: usize| {
            let (mut sum, mut power) = (Vec::new(), vec![field.one()]);
            for i in (0..=degree).rev() {
                sum = ring.add(
                    &ring.mul(&sum, &x),
                    &part.get(i).map_or(Vec::new(), |c| ring.scale(&power, &root.embed(c))),
                );
                power = ring.mul(&power, &below);
            }
            sum
        };
        let degree = self.parts[0].len().saturating_sub(1).max(self.parts[1].len()).next_multiple_of(2);
        ring.add(&cleared(&self.parts[0], degree), &ring.mul(&s, &cleared(&self.parts[1], degree - 1)))
    }
}
