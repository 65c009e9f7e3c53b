//! Equations over a number field as they were given, before anything is known of their curve.

use super::{primitive, reduced, saturation};
use crate::curves::{Curve, places};
use crate::number_field::{self, Number, NumberField, Prime, content};
use crate::support::{Error, Result, Work};
use crate::text::{Equations, Found, Global, Warnings, write};

#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub(crate) field: NumberField,
    /// Each polynomial has coprime integer coordinates.
    pub(crate) equations: Equations<Number>,
    pub(super) warnings: Warnings,
    /// What the hashes in stored files cover, where that is not the text of these equations.
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    pub(crate) hashed: Option<String>,
}

impl Given {
    pub(crate) fn new(field: NumberField, mut equations: Equations<Number>) -> Result<Self> {
        match &mut equations {
            Equations::Plane(f) if f.terms().len() == 0 => return Err(Error::curve("the equation is zero")),
            Equations::Plane(f) => *f = primitive(&field, f),
            Equations::System(system) => {
                for f in system.equations.iter_mut().chain(&mut system.denominators) {
                    let unit = content(&mut f.values().flatten());
                    f.values_mut().flatten().for_each(|c| *c = &*c / &unit);
                }
            }
        }
        Ok(Self { field, equations, warnings: Warnings::default(), hashed: None })
    }

    pub(crate) fn of_text(Found { field, equations: (equations, system), warnings }: Global) -> Result<Self> {
        let hashed = system.and_then(|system| Some(Self::new(field.clone(), system).ok()?.stored_text()));
        Ok(Self { warnings, hashed, ..Self::new(field, equations)? })
    }

    /// Each polynomial as text.
    pub(super) fn texts(&self) -> Vec<String> {
        match &self.equations {
            Equations::Plane(f) => vec![write::equation(f)],
            Equations::System(system) => {
                system.equations.iter().map(|f| write::polynomial(f, &system.names)).collect()
            }
        }
    }

    /// One text for all the equations. The hashes in stored files rest on its every letter.
    pub(super) fn stored_text(&self) -> String {
        let Equations::Plane(f) = &self.equations else { return self.texts().join(", ") };
        let coefficient =
            |c: &Number| if c.len() == 1 { c[0].to_string() } else { format!("({})", write::element(c)) };
        write::joined(f.terms().map(|([i, j], c)| format!("{}*x^{i}*y^{j}", coefficient(c))), " + ")
    }

    /// Whether two have the same polynomials, where one in the plane may have the other sign.
    #[cfg(feature = "serde")]
    pub(crate) fn has_the_equations_of(&self, other: &Self) -> bool {
        use crate::ring::Ring;
        match (&self.equations, &other.equations) {
            (Equations::Plane(f), Equations::Plane(g)) => {
                f == g || crate::algebra::LaurentRing::new(self.field.clone()).neg(f) == *g
            }
            _ => self.texts() == other.texts(),
        }
    }

    /// A text that determines the curve.
    pub(super) fn identity(&self) -> String {
        format!("{} over {}", self.stored_text(), write::element(self.field.modulus()))
    }

    /// Large primes that the equations cannot choose.
    pub(crate) fn witnesses(&self) -> impl Iterator<Item = Prime> {
        number_field::witnesses(&self.field, &self.identity()).map(|mut primes| primes.swap_remove(0))
    }

    /// The curve of the equations modulo a prime. For a system it need not be the reduction of their curve.
    pub(crate) fn modulo(&self, prime: &Prime, work: &Work) -> Result<Curve> {
        match &self.equations {
            Equations::Plane(f) => reduced(f, prime),
            Equations::System(system) => {
                Curve::of_system(prime.residue_field().clone(), saturation::equations(system, prime)?, work)
            }
        }
    }

    /// A refusal for a factor in one monomial, with that factor over the number field.
    pub(crate) fn with_factor_named(&self, refusal: Error, work: &Work) -> Error {
        let Equations::Plane(f) = &self.equations else { return refusal };
        places::components::with_factor_named(refusal, &self.field, f, &write::equation, work)
    }
}
