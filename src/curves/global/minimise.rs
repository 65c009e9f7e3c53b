//! Undoes a linear substitution whose determinant has large prime divisors, without factoring it.
//!
//! Modulo such a prime the form is a cone, or else its Hessian mostly is: the derivatives along some directions vanish.
//! Dividing those directions by the prime gives a smaller discriminant. Compare Elsenhans and Stoll, *Minimization of
//! hypersurfaces*. Nothing rests on success here, since any substitution gives a model of the curve.

use super::{GlobalEquation, narrowed, primitive};
use crate::algebra::{Monomial, Multivariate, Polynomial, bivariate, multivariate};
use crate::curves::{CyclicCover, plane};
use crate::number_field::divisors::{coprime_base, price, rough_part};
use crate::number_field::{Number, NumberField, bits, content};
use crate::ring::Ring;
use crate::support::{Result, Work};
use dashu_int::ops::{ExtendedGcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::collections::{BTreeMap, BTreeSet};

type Form = Polynomial<Number>;
type Rows = Vec<Vec<IBig>>;

fn content_of(form: &Form) -> RBig {
    content(&mut form.values().flatten())
}

/// A triangular basis of the lattice that some integer vectors span. A row is zero where the rank falls short.
fn triangular(vectors: Rows, length: usize, work: &Work) -> Result<Rows> {
    let mut basis = vec![vec![IBig::ZERO; length]; length];
    for mut vector in vectors {
        for (i, row) in basis.iter_mut().enumerate() {
            if vector[i].is_zero() {
                continue;
            }
            let words = row.iter().chain(&vector).map(|c| c.as_sign_words().1.len()).max().unwrap_or(0);
            price(30.0, words * 64, work)?;
            let (divisor, s, t) = (&row[i]).gcd_ext(&vector[i]);
            let (a, b) = (&row[i] / &divisor, &vector[i] / &divisor);
            for (above, below) in row.iter_mut().zip(&mut vector) {
                (*above, *below) = (&s * &*above + &t * &*below, &a * &*below - &b * &*above);
            }
        }
    }
    Ok(basis)
}

struct Minimiser<'a> {
    ring: Multivariate<NumberField>,
    variables: usize,
    work: &'a Work,
}

impl Minimiser<'_> {
    fn mul(&self, a: &Form, b: &Form) -> Result<Form> {
        let longest = a.values().chain(b.values()).map(|c| bits(c)).max().unwrap_or(0);
        price((10 * a.len() * b.len() * self.ring.0.degree().pow(2)) as f64, longest, self.work)?;
        Ok(self.ring.mul(a, b))
    }

    fn gradient(&self, form: &Form) -> Vec<Form> {
        (0..self.variables).map(|v| self.ring.derivative(form, v)).collect()
    }

    fn hessian(&self, form: &Form) -> Result<Form> {
        let m: Vec<Vec<Form>> = self.gradient(form).iter().map(|first| self.gradient(first)).collect();
        let minor = |a: usize, b: usize| {
            Ok(self.ring.sub(&self.mul(&m[0][a], &m[1][b])?, &self.mul(&m[0][b], &m[1][a])?))
        };
        let Some(last) = m.get(2) else { return minor(0, 1) };
        (0..3).try_fold(Form::new(), |sum, k| {
            Ok(self.ring.add(&sum, &self.mul(&last[k], &minor((k + 1) % 3, (k + 2) % 3)?)?))
        })
    }

    /// A triangular basis of the conditions on a direction for the derivative of the primitive form along it to be integral.
    fn conditions(&self, form: &Form) -> Result<Rows> {
        let (unit, mut conditions) = (content_of(form), BTreeMap::new());
        for (variable, derivative) in self.gradient(form).iter().enumerate() {
            for (monomial, c) in derivative {
                for (place, coordinate) in c.iter().enumerate() {
                    let condition = conditions
                        .entry((*monomial, place))
                        .or_insert_with(|| vec![IBig::ZERO; self.variables]);
                    condition[variable] = (coordinate / &unit).numerator().clone();
                }
            }
        }
        triangular(conditions.into_values().collect(), self.variables, self.work)
    }

    /// The form in a basis of the directions that meet triangular conditions, if that lowers its discriminant.
    fn in_dual_basis(&self, form: &Form, conditions: &Rows) -> Result<Option<Form>> {
        let (ring, scalar) = (&self.ring, |c: RBig| self.ring.term(Monomial::ONE, self.ring.0.constant(c)));
        // The conditions are the new variables, and back substitution gives the old ones.
        let mut old = vec![Form::new(); self.variables];
        for (i, row) in conditions.iter().enumerate().rev() {
            let later = (i + 1..self.variables).map(|j| ring.mul(&scalar(row[j].clone().into()), &old[j]));
            let rest = later.fold(ring.variable(i), |rest, term| ring.sub(&rest, &term));
            old[i] = ring.mul(&scalar(RBig::ONE / &row[i]), &rest);
        }
        let mut moved = Form::new();
        for (monomial, c) in form {
            let mut factors =
                (0..self.variables).flat_map(|v| std::iter::repeat_n(&old[v], monomial.exponent(v) as usize));
            let term = factors
                .try_fold(ring.term(Monomial::ONE, c.clone()), |term, factor| self.mul(&term, factor))?;
            ring.add_assign(&mut moved, &term);
        }
        let index: UBig = (0..self.variables).map(|i| (&conditions[i][i]).unsigned_abs()).product();
        let loss = (content_of(form) / content_of(&moved)).pow(self.variables as _);
        Ok((loss < RBig::from(index.pow(multivariate::degree(form) as usize))).then_some(moved))
    }

    /// A better form, if `guide` is a cone modulo some large number.
    fn step(&self, form: &Form, guide: &Form) -> Result<Option<Form>> {
        let conditions = self.conditions(guide)?;
        let index: UBig = (0..self.variables).map(|i| (&conditions[i][i]).unsigned_abs()).product();
        let rough = |number: UBig| (!number.is_zero()).then(|| rough_part(number, &mut BTreeSet::new()));
        let Some(index) = rough(index).filter(|index| !index.is_one()) else { return Ok(None) };
        // The coefficients tell apart the primes that divide the index to different powers.
        let unit = content_of(form);
        let shared =
            form.values().flatten().map(|c| dashu_int::ops::Gcd::gcd((c / &unit).numerator(), &index));
        for modulus in coprime_base(shared.chain([index.clone()]).collect(), self.work)? {
            let multiple =
                |i: usize| (0..self.variables).map(|j| IBig::from(&modulus * u8::from(i == j))).collect();
            let modulo = conditions.iter().cloned().chain((0..self.variables).map(multiple)).collect();
            if let Some(better) = self.in_dual_basis(form, &triangular(modulo, self.variables, self.work)?)? {
                return Ok(Some(better));
            }
        }
        Ok(None)
    }
}

/// A binary or ternary form after a rational substitution that lowers its discriminant at large primes, if one is found.
fn minimised(field: &NumberField, form: &Form, variables: usize, work: &Work) -> Result<Option<Form>> {
    let (minimiser, mut best) = (Minimiser { ring: Multivariate(field.clone()), variables, work }, None);
    loop {
        let current = best.as_ref().unwrap_or(form);
        let better = match minimiser.step(current, current)? {
            None => minimiser.step(current, &minimiser.hessian(current)?)?,
            better => better,
        };
        match better {
            None => return Ok(best),
            better => best = better,
        }
    }
}

/// The same for the form of a cover's polynomial, whose degree is a multiple of the cover's.
pub(crate) fn cover(
    field: &NumberField,
    cover: &CyclicCover<Number>,
    work: &Work,
) -> Result<Option<CyclicCover<Number>>> {
    let degree = (cover.branching.len() - 1).next_multiple_of(cover.degree) as i64;
    let terms = cover.branching.iter().zip(0..).filter(|term| !field.is_zero(term.0));
    let form = terms
        .map(|(c, i)| (Monomial::power(0, i).times(&Monomial::power(1, degree - i)), c.clone()))
        .collect();
    let Some(form) = minimised(field, &form, 2, work)? else { return Ok(None) };
    let affine = Multivariate(field.clone()).in_plane(&form, [0, 2]);
    Ok(Some(CyclicCover { branching: bivariate::slice(field, &affine, 1, 0), ..cover.clone() }))
}

/// The same for a plane curve.
pub(crate) fn plane(field: &NumberField, f: &GlobalEquation, work: &Work) -> Result<Option<GlobalEquation>> {
    let degree = plane::degree(f);
    let monomial =
        |[i, j]: [i64; 2]| Monomial::from_fn(&|v| [i, j, degree - i - j].get(v).copied().unwrap_or(0));
    let form = minimised(field, &f.terms().map(|(m, c)| (monomial(m), c.clone())).collect(), 3, work)?;
    Ok(form.map(|form| narrowed(&primitive(field, &Multivariate(field.clone()).in_plane(&form, [0, 1])))))
}
