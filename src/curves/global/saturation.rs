//! The reduction of a system's curve at a prime.
//!
//! The equations cut out a scheme over the integers. Its fibre at p holds the reduction of the curve, and may hold
//! *vertical* components too, which lie over p alone. Such a curve can have any genus and any zeta function, so it must
//! not be taken for the reduction. `docs/systems.md` proves the three ways in which it is ruled out.

use super::not_integral;
use crate::algebra::{Ideal, Monomial, Polynomial, Size, multivariate};
use crate::curves::Curve;
use crate::curves::system::{Origin, Patch, Space};
use crate::number_field::{Number, NumberField, Prime};
use crate::ring::{Field, FieldElement, FiniteField, LocalRing, Ring};
use crate::support::{Result, Work, optional};
use crate::text::System;

/// The seconds that the degree of the homogenised equations may take. Without it they are saturated.
const DEGREE_SECONDS: f64 = 0.5;

/// How a system is read over its number field, and so at all but finitely many primes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    pub(super) space: Space,
    /// A patch in which the curve lies.
    pub(super) patch: Patch,
    flatness: Flatness,
}

/// What shows that the reduced equations have no vertical curve.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Flatness {
    /// There are only as many equations as the codimension.
    CompleteIntersection,
    /// Made homogeneous in their generic degrees, they have no larger component than the curve. They must keep this size.
    Degree { degrees: Vec<i64>, size: Size },
    /// Nothing does.
    Unknown,
}

/// `f` times the powers of a new least variable that give each term this degree.
fn homogenised<E: Clone>(f: &Polynomial<E>, degree: i64) -> Polynomial<E> {
    let raised = |m: &Monomial| {
        Monomial::from_fn(&|v| v.checked_sub(1).map_or(degree - m.degree(), |v| m.exponent(v)))
    };
    f.iter().map(|(m, c)| (raised(m), c.clone())).collect()
}

fn homogenised_size<F: Field>(
    field: &F,
    system: &System<F::Element>,
    degrees: &[i64],
    work: &Work,
) -> Result<Option<Size>> {
    let forms: Vec<_> =
        system.equations.iter().zip(degrees).map(|(f, &degree)| homogenised(f, degree)).collect();
    let work = work.within(DEGREE_SECONDS);
    optional(
        Ideal::new(field, system.names.len() + 1, &forms, &work)
            .and_then(|ideal| ideal.size(&work))
            .map(Some),
    )
}

impl Reading {
    /// That of a system modulo a large prime.
    pub(crate) fn new(field: &FiniteField, origin: &Origin, work: &Work) -> Result<Self> {
        let (system, rank) = (&origin.system, origin.space.rank());
        let flatness =
            if system.equations.iter().filter(|f| !f.is_empty()).count() + rank + 1 == system.names.len() {
                Flatness::CompleteIntersection
            } else {
                let degrees: Vec<i64> = system.equations.iter().map(multivariate::degree).collect();
                let size = homogenised_size(field, system, &degrees, work)?
                    .filter(|size| size.dimension == Some(rank + 2));
                size.map_or(Flatness::Unknown, |size| Flatness::Degree { degrees, size })
            };
        Ok(Self { space: origin.space.clone(), patch: origin.patch.clone(), flatness })
    }

    /// Whether every curve that the `reduced` equations have as a component is in the closure of the generic zeros.
    pub(super) fn is_flat(
        &self,
        field: &FiniteField,
        reduced: &System<FieldElement>,
        work: &Work,
    ) -> Result<bool> {
        Ok(match &self.flatness {
            Flatness::CompleteIntersection => true,
            Flatness::Degree { degrees, size } => {
                homogenised_size(field, reduced, degrees, work)? == Some(*size)
            }
            Flatness::Unknown => false,
        })
    }
}

/// How to reduce a number. `None` if it is not integral.
type Reducer<'a> = dyn Fn(&Number) -> Option<FieldElement> + 'a;

/// `None` if a coefficient is not integral.
pub(super) fn reduced(
    f: &Polynomial<Number>,
    field: &FiniteField,
    reduce: &Reducer<'_>,
) -> Option<Polynomial<FieldElement>> {
    let terms = f.iter().map(|(m, c)| Some((*m, reduce(c)?))).collect::<Option<Vec<_>>>()?;
    Some(terms.into_iter().filter(|term| !field.is_zero(&term.1)).collect())
}

/// The integral polynomials of an ideal over a number field, at one prime.
struct Saturation<'a> {
    ideal: &'a Ideal<NumberField>,
    residues: &'a FiniteField,
    reduce: &'a Reducer<'a>,
    work: &'a Work,
}

impl Saturation<'_> {
    /// A monomial whose coefficient has the least valuation, the leading one if that will do, and `f` over that coefficient.
    fn primitive(&self, f: &Polynomial<Number>) -> Result<(Monomial, Polynomial<Number>)> {
        let (ring, field) = (&self.ideal.ring, &self.ideal.ring.0);
        self.work.spend(3.0 * f.len() as f64, field.weight())?;
        let (mut pivot, mut factor) = (Monomial::ONE, None);
        for (monomial, c) in f.iter().rev() {
            if factor.as_ref().is_none_or(|factor| (self.reduce)(&field.mul(c, factor)).is_none()) {
                (pivot, factor) = (*monomial, field.inverse(c));
            }
        }
        let factor = factor.unwrap_or_else(|| field.one());
        Ok((pivot, ring.mapped(f, &|c| field.mul(c, &factor))))
    }

    /// The reduction of the form of a primitive polynomial.
    fn form(&self, f: &Polynomial<Number>) -> Result<Polynomial<FieldElement>> {
        reduced(&homogenised(f, multivariate::degree(f)), self.residues, self.reduce).ok_or_else(not_integral)
    }

    /// An ideal with the same curves as the fibre of the closure in projective space.
    ///
    /// Each monomial less its normal form is in the ideal. Gauss's elimination, with pivots of the least valuation, turns
    /// these into a basis of its integral polynomials, degree by degree, until their reductions leave the generic degree.
    fn fibre(&self) -> Result<Ideal<FiniteField>> {
        let (ring, work, variables) = (&self.ideal.ring, self.work, self.ideal.variables);
        let wanted = Size { dimension: Some(2), ..self.ideal.size(work)? };
        let generators = self.ideal.basis();
        let seeds =
            generators.iter().map(|f| self.form(&self.primitive(f)?.1)).collect::<Result<Vec<_>>>()?;
        let mut fibre = Ideal::new(self.residues, variables + 1, &seeds, work)?;
        let (mut monomials, mut exchanged) =
            (vec![Monomial::ONE], Vec::<(Monomial, Polynomial<Number>)>::new());
        while fibre.size(work)? != wanted {
            work.spend((monomials.len() * variables) as f64, 1)?;
            monomials = next_degree(&monomials, variables);
            let mut forms = Vec::new();
            for &monomial in &monomials {
                let own = ring.monomial(monomial);
                let mut f = ring.sub(&own, &self.ideal.normal_form(own.clone(), work)?);
                for (pivot, row) in &exchanged {
                    let Some(c) = f.get(pivot).map(|c| ring.0.neg(c)) else { continue };
                    work.spend(2.0 * row.len() as f64, ring.0.weight())?;
                    ring.add_multiple(&mut f, &c, &Monomial::ONE, row);
                }
                if !f.is_empty() {
                    let (pivot, f) = self.primitive(&f)?;
                    forms.push(self.form(&f)?);
                    // No later row has this monomial, so only another pivot must be eliminated from them.
                    exchanged.extend((pivot != monomial).then_some((pivot, f)));
                }
            }
            fibre = fibre.with(&forms, work)?;
        }
        Ok(fibre)
    }
}

/// All the monomials of the next degree, given all of one degree.
fn next_degree(monomials: &[Monomial], variables: usize) -> Vec<Monomial> {
    let mut next = Vec::new();
    for monomial in monomials {
        let last = (0..variables).rfind(|&v| monomial.exponent(v) > 0).unwrap_or(0);
        next.extend((last..variables).map(|v| monomial.times(&Monomial::power(v, 1))));
    }
    next
}

/// The one curve in the reduction of the zeros of `ideal`, which have dimension 1. `shown` is what its equations are said to be.
pub(super) fn saturated(
    ideal: &Ideal<NumberField>,
    shown: System<FieldElement>,
    prime: &Prime,
    work: &Work,
) -> Result<Curve> {
    // The pivots are chosen by what is integral at this very prime, whatever the others above p.
    let (residues, completion) = (prime.residue_field(), prime.completion(work)?);
    let reduce = &|c: &Number| prime.reduce(c).or_else(|| completion.residue(c, 0));
    let fibre = Saturation { ideal, residues, reduce, work }.fibre()?;
    let mut names = [&["(homogenising)".to_string()], &shown.names[..], &["(inverse)".to_string()]].concat();
    names.truncate(fibre.variables);
    let system = System { names, equations: fibre.basis(), denominators: Vec::new() };
    let curve =
        Curve::of_system_in(residues.clone(), system, &Space::projective(fibre.variables), &work.fresh())?;
    Ok(curve.with_equations(shown))
}

/// The equations of a system modulo a prime.
pub(super) fn equations(system: &System<Number>, prime: &Prime) -> Result<System<FieldElement>> {
    let all = |polynomials: &[Polynomial<Number>]| {
        polynomials
            .iter()
            .map(|f| reduced(f, prime.residue_field(), &|c| prime.reduce(c)))
            .collect::<Option<Vec<_>>>()
            .ok_or_else(not_integral)
    };
    Ok(System {
        names: system.names.clone(),
        equations: all(&system.equations)?,
        denominators: all(&system.denominators)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Budget;
    use crate::text::{self, Equations};

    /// The fibre of the closure of a system's affine zeros at 7.
    fn fibre(system: &str) -> Ideal<FiniteField> {
        let Ok(text::Found { field, equations: (Equations::System(system), _), .. }) =
            text::over_number_field(None, system, &Budget::usual())
        else {
            panic!()
        };
        let (prime, work) = (Prime::above(&field, 7, &Work::default()).unwrap().remove(0), Work::default());
        let ideal = Ideal::new(&field, system.names.len(), &system.equations, &work).unwrap();
        Saturation {
            ideal: &ideal,
            residues: prime.residue_field(),
            reduce: &|c| prime.reduce(c),
            work: &work,
        }
        .fibre()
        .unwrap()
    }

    /// The flat limit of the twisted cubic `(t, t², 7t³)` is a conic in `z = 0`, and a line at infinity.
    #[test]
    fn a_twisted_cubic_falls_apart_and_keeps_its_degree() {
        let (fibre, work) = (fibre("y = x^2, z = 7*x*y"), Work::default());
        let size = |variable: usize| {
            fibre.with(&[fibre.ring.variable(variable)], &work).unwrap().size(&work).unwrap()
        };
        assert_eq!(fibre.size(&work), Ok(Size { dimension: Some(2), degree: 3 }));
        assert_eq!([size(0), size(1)], [1, 2].map(|degree| Size { dimension: Some(2), degree }));
    }

    /// Two skew lines that meet modulo 7. Their equations then cut out a plane.
    #[test]
    fn a_vertical_surface_is_removed() {
        let size = fibre("x*(x - 7), x*(z - 7*y - 7), (x - 7)*z, z*(z - 7*y - 7)").size(&Work::default());
        assert_eq!(size, Ok(Size { dimension: Some(2), degree: 2 }));
    }

    #[test]
    fn every_monomial_comes_once() {
        let cubes = (0..3).fold(vec![Monomial::ONE], |monomials, _| next_degree(&monomials, 4));
        assert_eq!([cubes.len(), cubes.iter().collect::<std::collections::BTreeSet<_>>().len()], [20, 20]);
    }
}
