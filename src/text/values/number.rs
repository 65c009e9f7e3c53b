//! A number field, with the names of its generator.

use crate::algebra::Univariate;
use crate::number_field::{self, Number, NumberField, Q, irreducible};
use crate::ring::Ring;
use crate::support::{Error, Result, Work, limits};
use crate::text::syntax::{Word, words};
use crate::text::write;
use dashu_ratio::RBig;

/// No cyclotomic field of a greater order has a degree within the limit.
const LARGEST_ORDER: usize = 8 * limits::NUMBER_FIELD_DEGREE;
/// The most bits of a generator whose minimal polynomial is computed.
const LARGEST_GENERATOR: usize = 1 << 10;

/// A number field, with the names that an equation may give its generator.
#[derive(Clone, Debug)]
pub(crate) struct NamedNumberField {
    pub(crate) field: NumberField,
    pub(crate) generators: Vec<Word>,
    /// The variable of its polynomial.
    pub(crate) variable: Option<Word>,
    /// Whether it was written as `Q(√d)`, as the LMFDB writes it.
    pub(crate) is_surd: bool,
}

/// The cyclotomic polynomial of this order.
pub(crate) fn cyclotomic(order: usize) -> Vec<RBig> {
    let mut polynomial = vec![RBig::ZERO; order + 1];
    (polynomial[0], polynomial[order]) = (RBig::NEG_ONE, RBig::ONE);
    let divisors = (1..order).filter(|&divisor| order.is_multiple_of(divisor));
    divisors.fold(polynomial, |rest, divisor| Univariate(&Q).quotient(&rest, &cyclotomic(divisor)))
}

impl NamedNumberField {
    pub(crate) fn new(polynomial: &[RBig], mut generators: Vec<Word>) -> Result<Self> {
        let polynomial = Univariate(&Q).trimmed(polynomial.to_vec());
        if polynomial.len() < 2 {
            return Err(Error::input("the polynomial of a number field cannot be constant"));
        } else if polynomial.len() - 1 > limits::NUMBER_FIELD_DEGREE {
            let limit = limits::NUMBER_FIELD_DEGREE;
            return Err(Error::limit(format!("the degree of the number field is past the limit of {limit}")));
        }
        let monic = Univariate(&Q).monic(&polynomial);
        if let [constant, linear, _] = &monic[..]
            && linear.is_zero()
        {
            generators.push(words::radical(&-constant, 2));
            generators.extend(["i", "I"].iter().filter(|_| constant.is_one()).map(|&name| name.into()));
        }
        Ok(Self { field: NumberField::new(Q, monic), generators, variable: None, is_surd: false })
    }

    /// Refuses a reducible polynomial. Reading leaves this test, which may be long, to the end.
    pub(crate) fn require_irreducible(&self, work: &Work) -> Result<()> {
        let reworded = |error: Error| match error.is_short_search() {
            true => {
                Error::short_search("the test that the field's polynomial is irreducible is past its limit")
            }
            false => error,
        };
        match irreducible::proper_factor(self.field.modulus(), work).map_err(reworded)? {
            Some(factor) => Err(Error::input(format!(
                "the polynomial of the number field is reducible: it has the factor {}",
                write::element(&factor)
            ))),
            None => Ok(()),
        }
    }

    pub(crate) fn rationals() -> Self {
        Self { field: NumberField::rationals(), generators: Vec::new(), variable: None, is_surd: false }
    }

    /// The field of a `degree`-th root of a number.
    pub(crate) fn radical(radicand: &RBig, degree: usize) -> Result<Self> {
        let mut polynomial = vec![RBig::ZERO; degree + 1];
        (polynomial[0], polynomial[degree]) = (-radicand, RBig::ONE);
        Self::new(&polynomial, (degree > 2).then(|| words::radical(radicand, degree)).into_iter().collect())
    }

    pub(crate) fn cyclotomic(order: usize) -> Result<Self> {
        if order > LARGEST_ORDER {
            return Err(Error::limit(format!(
                "the order of the root of unity is past the limit of {LARGEST_ORDER}"
            )));
        }
        Self::new(
            &cyclotomic(order),
            ["ζ".into(), format!("ζ{order}"), format!("ζ_{order}")].map(Word::from).into(),
        )
    }

    /// The subfield that an element generates, with that element as its generator. Its minimal polynomial is the radical of
    /// the characteristic one, which Newton's identities give from the traces of its powers.
    pub(crate) fn subfield(self, element: &Number) -> Result<Self> {
        let (field, degree) = (&self.field, self.field.degree());
        if *element == field.generator() {
            return Ok(self);
        } else if number_field::bits(element) + number_field::bits(field.modulus()) > LARGEST_GENERATOR {
            return Err(Error::limit(
                "this generator is past the limit on size; give its minimal polynomial",
            ));
        }
        let basis = field.traces();
        let powers = crate::algebra::powers(field, element).skip(1).take(degree);
        let traces: Vec<RBig> = powers.map(|power| Q.dot(&power, &basis[..degree])).collect();
        let mut falling = vec![RBig::ONE];
        for k in 1..=degree {
            let sum = falling.iter().rev().zip(&traces).fold(RBig::ZERO, |sum, (c, trace)| sum + c * trace);
            falling.push(-sum / RBig::from(k));
        }
        let (ring, characteristic) = (Univariate(&Q), falling.into_iter().rev().collect::<Vec<_>>());
        let repeated = ring.gcd(&characteristic, &ring.derivative(&characteristic));
        Self::new(&ring.quotient(&characteristic, &repeated), Vec::new())
    }

    /// The LMFDB's polynomial for this field, if it was written as `Q(√d)` and that has another generator than `√d`.
    pub(crate) fn tabulated_polynomial(&self) -> Option<String> {
        let constant = (&self.field.modulus()[0] + RBig::ONE) / RBig::from(4u8);
        (self.is_surd && constant.is_int()).then(|| write::element(&[constant, RBig::NEG_ONE, RBig::ONE]))
    }

    /// All that two descriptions say, if they have one generator.
    pub(crate) fn agreed_with(mut self, other: &Self) -> Result<Self> {
        if self.field.modulus() != other.field.modulus() {
            let [own, other] = [&self, other].map(|named| write::element(named.field.modulus()));
            return Err(Error::input(format!("the number field is given twice, by {own} and by {other}")));
        }
        words::merge(&mut self.generators, &other.generators);
        Ok(Self { is_surd: self.is_surd && other.is_surd, ..self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_element_generates_the_field_of_its_minimal_polynomial() {
        let minimal = |named: Result<NamedNumberField>, element: &[i8]| {
            let element = element.iter().map(|&c| c.into()).collect();
            write::element(named.unwrap().subfield(&element).unwrap().field.modulus())
        };
        assert_eq!(minimal(NamedNumberField::radical(&2.into(), 2), &[1, 1]), "a^2 - 2*a - 1");
        assert_eq!(minimal(NamedNumberField::radical(&2.into(), 3), &[0, 0, 1]), "a^3 - 4");
        // ζ + 1/ζ, of order 5.
        assert_eq!(minimal(NamedNumberField::cyclotomic(5), &[-1, 0, -1, -1]), "a^2 + a - 1");
    }
}
