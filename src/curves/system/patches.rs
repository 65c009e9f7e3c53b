//! Disjoint affine patches that cover all but finitely many zeros of a system.

use super::gradings::Space;
use crate::algebra::{Ideal, Monomial, Multivariate, Polynomial};
use crate::ring::{Field, Ring};
use crate::support::{Result, Work};
use crate::text::System;

/// An affine patch. It is the same over every field, so that a model can be found modulo primes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Patch {
    /// The variables that vanish on it.
    zero: Vec<usize>,
    /// The monomials, with exponents of any sign, that are 1 on it.
    one: Vec<Monomial>,
    /// A monomial that does not vanish on it, beyond what `one` implies.
    unit: Monomial,
    /// Whether the zeros of the system's denominators are removed.
    saturates: bool,
}

impl Patch {
    /// What does not vanish on the patch. If that is not constant, a last variable is its inverse.
    fn inverted<F: Field>(
        &self,
        ring: &Multivariate<F>,
        system: &System<F::Element>,
    ) -> Polynomial<F::Element> {
        let denominators = system.denominators.iter().filter(|_| self.saturates);
        denominators.fold(ring.monomial(self.unit), |product, f| ring.mul(&product, f))
    }

    pub(crate) fn ideal<F: Field>(
        &self,
        field: &F,
        system: &System<F::Element>,
        work: &Work,
    ) -> Result<Ideal<F>> {
        let (ring, mut variables) = (Multivariate(field.clone()), system.names.len());
        let mut equations = system.equations.clone();
        equations.extend(self.zero.iter().map(|&v| ring.variable(v)));
        for monomial in &self.one {
            let above = monomial.lcm(&Monomial::ONE);
            equations.push(ring.sub(&ring.monomial(above), &ring.monomial(above.over(monomial))));
        }
        if self.saturates || self.unit != Monomial::ONE {
            let denominators = system.denominators.iter().filter(|_| self.saturates);
            let (terms, degree) = denominators.fold((1.0, 0), |size, f| {
                (size.0 * f.len() as f64, size.1 + crate::algebra::multivariate::degree(f))
            });
            work.spend(terms + (degree as f64).powi(3), field.weight())?;
            equations.push(
                ring.sub(&ring.mul(&self.inverted(&ring, system), &ring.variable(variables)), &ring.one()),
            );
            variables += 1;
        }
        Ideal::new(field, variables, &equations, work)
    }

    /// The patch in words, and the names of its variables.
    pub(crate) fn describe<F: Field>(
        &self,
        field: &F,
        system: &System<F::Element>,
        write: &dyn Fn(&Polynomial<F::Element>) -> String,
    ) -> (Vec<String>, Vec<String>) {
        let (ring, mut names) = (Multivariate(field.clone()), system.names.clone());
        let zero = self.zero.iter().map(|&v| format!("{} = 0", system.names[v]));
        let conditions = zero
            .chain(self.one.iter().map(|&monomial| format!("{} = 1", write(&ring.monomial(monomial)))))
            .collect();
        names.push(format!("({})^-1", write(&self.inverted(&ring, system))));
        (conditions, names)
    }
}

/// The patches with their ideals. Each next one lies where a variable of an earlier chart vanishes.
pub(super) fn patches<F: Field>(
    field: &F,
    system: &System<F::Element>,
    space: &Space,
    work: &Work,
) -> Result<Vec<(Patch, Ideal<F>)>> {
    let (mut pending, mut found) = (vec![Patch::default()], Vec::new());
    let factors = if space.rank() > 1 { space.factors() } else { Vec::new() };
    while let Some(stratum) = pending.pop() {
        if factors.iter().any(|class| class.iter().all(|v| stratum.zero.contains(v))) {
            continue;
        }
        if !stratum.zero.is_empty()
            && stratum.ideal(field, system, work)?.size(work)?.dimension <= Some(space.rank())
        {
            continue;
        }
        let free: Vec<usize> = (0..system.names.len()).filter(|v| !stratum.zero.contains(v)).collect();
        let Some(chart) = space.chart(&free) else { continue };
        let mut patch = stratum.clone();
        for &(variable, _) in chart.iter().flatten() {
            if patch.unit.exponent(variable) == 0 {
                pending.push(Patch { zero: [&stratum.zero[..], &[variable]].concat(), ..patch.clone() });
                patch.unit = patch.unit.times(&Monomial::power(variable, 1));
            }
        }
        for powers in &chart {
            let monomial =
                powers.iter().fold(Monomial::ONE, |product, &(v, e)| product.times(&Monomial::power(v, e)));
            patch.one.push(monomial);
            patch.unit = if powers.len() == 1 { patch.unit.over(&monomial) } else { patch.unit };
        }
        let mut ideal = patch.ideal(field, system, work)?;
        for denominator in &system.denominators {
            patch.saturates = patch.saturates
                || ideal.with(std::slice::from_ref(denominator), work)?.size(work)?.dimension > Some(0);
        }
        if patch.saturates {
            ideal = patch.ideal(field, system, work)?;
        }
        found.push((patch, ideal));
    }
    Ok(found)
}
