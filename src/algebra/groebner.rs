//! Gröbner bases by Buchberger's algorithm, with the criteria of Gebauer and Möller.

use super::{Field, Monomial, Multivariate, Polynomial, Ring, hilbert};
use crate::support::{Error, Result, Work, limits};

/// What the update of one term costs, in products of small field elements.
const TERM: f64 = 5.0;

/// The rule `leading → tail`, for the monic polynomial `leading − tail`.
#[derive(Clone, Debug)]
struct Rule<E> {
    leading: Monomial,
    tail: Polynomial<E>,
}

/// An ideal of the polynomials in some variables over a field, with its reduced Gröbner basis.
#[derive(Clone, Debug)]
pub(crate) struct Ideal<F: Field> {
    pub(crate) ring: Multivariate<F>,
    pub(crate) variables: usize,
    rules: Vec<Rule<F::Element>>,
}

/// Two rules, and the least monomial to which both apply.
struct Pair {
    lcm: Monomial,
    rules: [usize; 2],
}

/// The size of the zeros of an ideal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    /// `None` if there are no zeros.
    pub(crate) dimension: Option<usize>,
    /// The degree of the components of that dimension, with their multiplicities.
    pub(crate) degree: usize,
}

impl<F: Field> Ideal<F> {
    /// The ideal of some polynomials with no negative exponents.
    pub(crate) fn new(
        field: &F,
        variables: usize,
        generators: &[Polynomial<F::Element>],
        work: &Work,
    ) -> Result<Self> {
        Self { ring: Multivariate(field.clone()), variables, rules: Vec::new() }.with(generators, work)
    }

    /// The ideal with more generators.
    pub(crate) fn with(&self, generators: &[Polynomial<F::Element>], work: &Work) -> Result<Self> {
        let (mut ideal, mut pairs) = (self.clone(), Vec::<Pair>::new());
        // A rule is idle once a later one applies wherever it does.
        let mut is_idle = vec![false; self.rules.len()];
        let mut waiting: Vec<&Polynomial<F::Element>> = generators.iter().filter(|f| !f.is_empty()).collect();
        crate::support::sort::by(&mut waiting, |a, b| b.keys().next_back().cmp(&a.keys().next_back()));
        loop {
            // The normal strategy: the least leading monomial first.
            work.spend(pairs.len() as f64 / TERM, 1)?;
            let least = (0..pairs.len()).min_by_key(|&i| &pairs[i].lcm);
            let is_due = |f: &mut &Polynomial<F::Element>| {
                least.is_none_or(|i| f.keys().next_back() <= Some(&pairs[i].lcm))
            };
            let next = match (waiting.pop_if(is_due), least) {
                (Some(generator), _) => generator.clone(),
                (None, Some(i)) => ideal.s_polynomial(&pairs.swap_remove(i))?,
                (None, None) => return ideal.reduced(&is_idle, work),
            };
            let mut rest = ideal.normal_form(next, work)?;
            let Some((leading, c)) = rest.pop_last() else { continue };
            let field = &ideal.ring.0;
            let factor =
                field.neg(&field.inverse(&c).ok_or_else(|| Error::internal("a coefficient is no unit"))?);
            rest.values_mut().for_each(|c| *c = field.mul(c, &factor));
            ideal.update_pairs(&mut pairs, &mut is_idle, leading, work)?;
            ideal.rules.push(Rule { leading, tail: rest });
        }
    }

    fn s_polynomial(&self, pair: &Pair) -> Result<Polynomial<F::Element>> {
        if pair.lcm.degree() > limits::EXPONENT {
            return Err(Error::limit(format!(
                "a Gröbner basis has a degree past the limit of {}",
                limits::EXPONENT
            )));
        }
        let mut difference = Polynomial::new();
        for (rule, sign) in pair.rules.map(|index| &self.rules[index]).into_iter().zip([1, -1]) {
            let factor = self.ring.0.integer(sign);
            let shift = pair.lcm.over(&rule.leading);
            self.ring.add_multiple(&mut difference, &factor, &shift, &rule.tail);
        }
        Ok(difference)
    }

    /// Takes in the pairs with a new rule, and drops those that follow from others.
    fn update_pairs(
        &self,
        pairs: &mut Vec<Pair>,
        is_idle: &mut Vec<bool>,
        leading: Monomial,
        work: &Work,
    ) -> Result<()> {
        let (new, own) = (self.rules.len(), |index: usize| self.rules[index].leading);
        work.spend((new * new) as f64 / TERM + pairs.len() as f64, 1)?;
        pairs.retain(|pair| {
            !leading.divides(&pair.lcm)
                || pair.rules.iter().any(|&index| own(index).lcm(&leading) == pair.lcm)
        });
        let busy = (0..new).filter(|&i| !is_idle[i]);
        let mut fresh: Vec<Pair> =
            busy.map(|i| Pair { lcm: own(i).lcm(&leading), rules: [i, new] }).collect();
        let is_coprime = |pair: &Pair| own(pair.rules[0]).times(&leading) == pair.lcm;
        let mut kept: Vec<Pair> = Vec::new();
        while let Some(pair) = fresh.pop() {
            if is_coprime(&pair) || !fresh.iter().chain(&kept).any(|other| other.lcm.divides(&pair.lcm)) {
                kept.push(pair);
            }
        }
        pairs.extend(kept.into_iter().filter(|pair| !is_coprime(pair)));
        (0..new).for_each(|index| is_idle[index] |= leading.divides(&own(index)));
        is_idle.push(false);
        Ok(())
    }

    fn reduced(mut self, is_idle: &[bool], work: &Work) -> Result<Self> {
        let mut flags = is_idle.iter();
        self.rules.retain(|_| flags.next() == Some(&false));
        crate::support::sort::by_key(&mut self.rules, |rule| rule.leading);
        for index in 0..self.rules.len() {
            self.rules[index].tail = self.normal_form(self.rules[index].tail.clone(), work)?;
        }
        Ok(self)
    }

    /// The one polynomial in the class of `f` to which no rule applies.
    pub(crate) fn normal_form(
        &self,
        mut f: Polynomial<F::Element>,
        work: &Work,
    ) -> Result<Polynomial<F::Element>> {
        let mut rest = Polynomial::new();
        while let Some((monomial, c)) = f.pop_last() {
            match self.rules.iter().find(|rule| rule.leading.divides(&monomial)) {
                Some(rule) => {
                    let products = TERM * rule.tail.len() as f64 + self.rules.len() as f64 / TERM;
                    work.spend(products, self.ring.0.weight())?;
                    self.ring.add_multiple(&mut f, &c, &monomial.over(&rule.leading), &rule.tail);
                }
                None => drop(rest.insert(monomial, c)),
            }
        }
        Ok(rest)
    }

    /// The normal form of `g(x, y)`.
    pub(crate) fn substitute(
        &self,
        g: &super::laurent::Laurent<F::Element, 2>,
        [x, y]: &[Polynomial<F::Element>; 2],
        work: &Work,
    ) -> Result<Polynomial<F::Element>> {
        let step =
            |high: &Polynomial<F::Element>, factor: &Polynomial<F::Element>, low: &Polynomial<F::Element>| {
                work.spend(TERM * (high.len() * factor.len()) as f64, self.ring.0.weight())?;
                self.normal_form(self.ring.add(&self.ring.mul(factor, high), low), work)
            };
        let mut value = Polynomial::new();
        for row in super::bivariate::rows(&self.ring.0, g).into_iter().rev() {
            let mut own = Polynomial::new();
            for c in row.into_iter().rev() {
                own = step(&own, x, &self.ring.term(Monomial::ONE, c))?;
            }
            value = step(&value, y, &own)?;
        }
        Ok(value)
    }

    /// The reduced Gröbner basis.
    pub(crate) fn basis(&self) -> Vec<Polynomial<F::Element>> {
        self.rules.iter().map(|rule| self.ring.sub(&self.ring.monomial(rule.leading), &rule.tail)).collect()
    }

    /// The variables that no linear polynomial of the ideal eliminates.
    pub(crate) fn free_variables(&self) -> Vec<usize> {
        (0..self.variables)
            .filter(|&v| self.rules.iter().all(|rule| rule.leading != Monomial::power(v, 1)))
            .collect()
    }

    /// The ideal of the zeros at infinity: the terms of the highest degree in the basis are a basis of it.
    pub(crate) fn at_infinity(&self) -> Self {
        let mut top = self.clone();
        for Rule { leading, tail } in &mut top.rules {
            tail.retain(|monomial, _| monomial.degree() == leading.degree());
        }
        top
    }

    pub(crate) fn size(&self, work: &Work) -> Result<Size> {
        let (dimension, degree) =
            hilbert::size(self.rules.iter().map(|rule| rule.leading).collect(), self.variables, work)?;
        Ok(Size { dimension, degree })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::{FiniteField, Random};

    fn dense(
        ring: &Multivariate<FiniteField>,
        variables: usize,
        degree: u64,
        rng: &mut fastrand::Rng,
    ) -> Polynomial<crate::ring::FieldElement> {
        let all = (0..variables).fold(ring.one(), |sum, v| ring.add(&sum, &ring.variable(v)));
        let mut f = Polynomial::new();
        let monomials = (0..degree)
            .fold(ring.one(), |f, _| ring.mul(&f, &all).into_keys().map(|m| (m, ring.0.one())).collect());
        monomials.into_keys().for_each(|m| ring.add_term(&mut f, m, ring.0.random(rng)));
        f
    }

    #[test]
    fn general_equations_obey_bezout_and_the_basis_is_unique() {
        let (field, work, mut rng) =
            (FiniteField::new(32_003, 1).unwrap(), Work::default(), fastrand::Rng::with_seed(1));
        let ring = Multivariate(field.clone());
        for (variables, degrees) in [(3, &[2, 3][..]), (4, &[2, 2, 2]), (3, &[2, 2, 3]), (5, &[3, 2])] {
            let mut equations: Vec<_> =
                degrees.iter().map(|&d| dense(&ring, variables, d, &mut rng)).collect();
            let ideal = Ideal::new(&field, variables, &equations, &work).unwrap();
            let expected = Size {
                dimension: Some(variables - degrees.len()),
                degree: degrees.iter().product::<u64>() as usize,
            };
            assert_eq!(ideal.size(&work), Ok(expected));
            equations[0] =
                ring.add(&equations[0], &ring.mul(&equations[1], &dense(&ring, variables, 2, &mut rng)));
            let again = Ideal::new(&field, variables, &equations, &work).unwrap();
            assert!(
                ideal
                    .rules
                    .iter()
                    .map(|r| (r.leading, &r.tail))
                    .eq(again.rules.iter().map(|r| (r.leading, &r.tail)))
            );
        }
    }

    #[test]
    fn with_the_field_equations_the_degree_counts_the_points() {
        let (field, work, mut rng) =
            (FiniteField::new(3, 1).unwrap(), Work::default(), fastrand::Rng::with_seed(2));
        let ring = Multivariate(field.clone());
        for _ in 0..30 {
            let mut equations: Vec<_> = (0..rng.usize(1..4)).map(|_| dense(&ring, 3, 2, &mut rng)).collect();
            let value = |f: &Polynomial<crate::ring::FieldElement>, point: u64| {
                let power =
                    |m: &Monomial, v: usize| (point / 3u64.pow(v as u32) % 3).pow(m.exponent(v) as u32);
                f.iter().map(|(m, c)| c[0] * power(m, 0) * power(m, 1) * power(m, 2)).sum::<u64>() % 3
            };
            let points = (0..27).filter(|&point| equations.iter().all(|f| value(f, point) == 0)).count();
            equations.extend((0..3).map(|v| ring.sub(&ring.pow(&ring.variable(v), 3), &ring.variable(v))));
            let size = Ideal::new(&field, 3, &equations, &work).unwrap().size(&work).unwrap();
            assert_eq!(size, Size { dimension: (points > 0).then_some(0), degree: points });
        }
    }
}
