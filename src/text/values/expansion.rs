//! Multiplies a formula out, to a rational function of its symbols, within the limits.

use super::formula::{Formula, Kind};
use super::meter::Meter;
use super::scalars::Scalars;
use crate::algebra::fraction::{Fraction, Fractions, Overflow};
use crate::algebra::{Monomial, Multivariate, multivariate};
use crate::number_field::{NumberField, outline};
use crate::ring::Ring;
use crate::support::limits;
use crate::text::syntax::{Fault, Place, Read, Word, refuse};
use dashu_ratio::RBig;
use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

pub(crate) type Polynomial<F> = multivariate::Polynomial<<F as Ring>::Element>;

/// What the symbols and the generator of a formula stand for.
pub(crate) struct Meanings<'a, F: Scalars> {
    pub(crate) field: &'a F,
    pub(crate) symbols: Vec<(Word, Polynomial<F>)>,
    /// The generator, or why there is none to use.
    pub(crate) generator: Result<F::Element, String>,
}

impl<'a, F: Scalars> Meanings<'a, F> {
    /// These symbols as the variables, in order, with no generator.
    pub(crate) fn of_variables(field: &'a F, variables: &[Word]) -> Self {
        let ring = Multivariate(field.clone());
        let symbols =
            variables.iter().enumerate().map(|(i, name)| (name.clone(), ring.variable(i))).collect();
        Self { field, symbols, generator: Err("the generator of a field cannot stand here".into()) }
    }

    pub(crate) fn expand(&self, formula: &Formula, meter: &Meter) -> Read<Fraction<F>> {
        meter.spend(formula.size, formula.at)?;
        let values = Fractions { ring: Multivariate(self.field.clone()), size: F::size, products: 0 };
        Expansion { meanings: self, values, meter }.value(formula)
    }
}

/// The value of a formula that is a rational number.
pub(crate) fn rational(formula: &Formula, meter: &Meter) -> Read<Option<RBig>> {
    if !formula.is_constant || !formula.ground.is_rational() {
        return Ok(None);
    }
    let value = Meanings::of_variables(&NumberField::rationals(), &[]).expand(formula, meter)?.numerator;
    Ok(Some(value.get(&Monomial::ONE).map_or(RBig::ZERO, |c| c[0].clone())))
}

pub(crate) fn integer(formula: &Formula, meter: &Meter) -> Read<BigInt> {
    if let (Kind::Integer(value), true) = (&formula.kind, formula.ground.is_rational()) {
        return meter.spend(value.iter_u64_digits().len(), formula.at).map(|()| value.clone());
    }
    match rational(formula, meter)? {
        Some(value) if value.is_int() => Ok(outline(value.numerator())),
        _ => refuse(formula.at, "an integer should be here"),
    }
}

/// The coefficients of a polynomial in one variable, constant term first, and the name of that variable.
pub(crate) fn univariate<F: Scalars>(
    formula: &Formula,
    field: &F,
    meter: &Meter,
) -> Read<(Vec<F::Element>, Word)> {
    let variables: Vec<Word> = formula.symbols(meter)?.into_keys().collect();
    let [name] = &variables[..] else {
        return refuse(formula.at, "there must be a polynomial in one variable");
    };
    let value = Meanings::of_variables(field, &variables).expand(formula, meter)?;
    if value.denominator.is_some() || multivariate::lowest(&value.numerator).degree() < 0 {
        return refuse(formula.at, "there is a denominator or a negative exponent");
    }
    let degree = multivariate::degree(&value.numerator);
    meter.spend(degree as usize, formula.at)?;
    let coefficient =
        |i: i64| value.numerator.get(&Monomial::power(0, i)).cloned().unwrap_or_else(|| field.zero());
    Ok(((0..=degree).map(coefficient).collect(), name.clone()))
}

struct Expansion<'a, F: Scalars> {
    meanings: &'a Meanings<'a, F>,
    values: Fractions<F>,
    meter: &'a Meter,
}

fn past_limit(overflow: Overflow, at: Place) -> Fault {
    let what = match overflow {
        Overflow::Exponent => format!("an exponent is past the limit of {}", limits::EXPONENT),
        Overflow::Size => format!(
            "the expansion is past the limit on size: {} terms, or {} products of terms",
            limits::TERMS,
            limits::EXPANSION
        ),
    };
    Fault::limit(at, what)
}

impl<F: Scalars> Expansion<'_, F> {
    /// An operation on fractions, whose products count as steps.
    fn metered(
        &mut self,
        at: Place,
        operation: impl FnOnce(&mut Fractions<F>) -> Result<Fraction<F>, Overflow>,
    ) -> Read<Fraction<F>> {
        let before = self.values.products;
        let value = operation(&mut self.values).map_err(|overflow| past_limit(overflow, at))?;
        self.meter.spend(self.values.products - before, at).map(|()| value)
    }

    fn constant(&self, value: F::Element) -> Fraction<F> {
        self.values.ring.term(Monomial::ONE, value).into()
    }

    fn value(&mut self, formula: &Formula) -> Read<Fraction<F>> {
        let (at, parts) = (formula.at, &formula.parts[..]);
        match &formula.kind {
            Kind::Sum => self.sum(parts),
            Kind::Product => self.product(parts),
            Kind::Listed => self.listed(&parts[0], &parts[1..]),
            Kind::Negative => self.value(&parts[0]).map(|value| self.values.neg(value)),
            Kind::Inverse => self.value(&parts[0]).and_then(|value| self.inverse(&value, at)),
            Kind::Power(exponent) => self.value(&parts[0]).and_then(|base| self.power(base, exponent, at)),
            Kind::Residue if self.value(&parts[1])?.numerator.is_empty() => self.value(&parts[0]),
            _ => self.leaf(formula),
        }
    }

    fn leaf(&self, formula: &Formula) -> Read<Fraction<F>> {
        let field = self.meanings.field;
        let value = match &formula.kind {
            Kind::Integer(number) => {
                self.meter.spend(number.iter_u64_digits().len(), formula.at)?;
                Ok(field.big_integer(number))
            }
            Kind::Bits(bits) => field.of_bits(bits),
            Kind::Generator(_) => self.meanings.generator.clone(),
            Kind::Symbol(name) => match self.meanings.symbols.iter().find(|known| known.0 == *name) {
                Some((_, value)) => return Ok(value.clone().into()),
                None => Err(format!("`{name}` has no value here")),
            },
            _ => Err("the modulus of this `Mod` is not zero in the field".into()),
        };
        value.map(|value| self.constant(value)).map_err(|why| Fault::input(formula.at, why))
    }

    fn add(&mut self, sum: Fraction<F>, term: &Fraction<F>, at: Place) -> Read<Fraction<F>> {
        let field = self.meanings.field;
        let steps =
            term.numerator.iter().map(|(m, c)| sum.numerator.get(m).map_or(1, |own| field.sum_steps(own, c)));
        self.meter.spend(steps.sum(), at)?;
        self.metered(at, |values| values.add(sum, term))
    }

    fn sum(&mut self, terms: &[Formula]) -> Read<Fraction<F>> {
        let Some((first, rest)) = terms.split_first() else { return Ok(Polynomial::<F>::new().into()) };
        let mut sum = self.value(first)?;
        for term in rest {
            let value = self.value(term)?;
            sum = self.add(sum, &value, term.at)?;
        }
        Ok(sum)
    }

    fn product(&mut self, factors: &[Formula]) -> Read<Fraction<F>> {
        let mut product = self.value(&factors[0])?;
        for factor in &factors[1..] {
            let value = self.value(factor)?;
            product = self.metered(factor.at, |values| values.mul(&product, &value))?;
        }
        Ok(product)
    }

    fn listed(&mut self, variable: &Formula, coefficients: &[Formula]) -> Read<Fraction<F>> {
        let (base, mut sum) = (self.value(variable)?, Polynomial::<F>::new().into());
        for (exponent, coefficient) in coefficients.iter().enumerate() {
            let at = coefficient.at;
            let (c, power) = (self.value(coefficient)?, self.raise(&base, &exponent.into(), at)?);
            let term = self.metered(at, |values| values.mul(&c, &power))?;
            sum = self.add(sum, &term, at)?;
        }
        Ok(sum)
    }

    fn inverse(&mut self, value: &Fraction<F>, at: Place) -> Read<Fraction<F>> {
        if value.numerator.is_empty() {
            return refuse(at, self.meanings.field.division_by_zero());
        }
        self.metered(at, |values| values.inverse(value))
    }

    fn power(&mut self, base: Fraction<F>, exponent: &BigInt, at: Place) -> Read<Fraction<F>> {
        let base = if exponent.is_negative() { self.inverse(&base, at)? } else { base };
        self.raise(&base, exponent.magnitude(), at)
    }

    fn raise(&mut self, base: &Fraction<F>, exponent: &BigUint, at: Place) -> Read<Fraction<F>> {
        let (field, small) =
            (self.meanings.field, exponent.to_i64().filter(|&small| small <= limits::EXPONENT));
        if base.denominator.is_none() && base.numerator.len() <= 1 {
            let first = base.numerator.first_key_value();
            let (monomial, mut c) =
                first.map_or((Monomial::ONE, field.zero()), |term| (*term.0, term.1.clone()));
            let factor = if monomial == Monomial::ONE { Some(0) } else { small };
            let factor = factor.filter(|factor| factor * monomial.size() <= limits::EXPONENT);
            let factor = factor.ok_or_else(|| past_limit(Overflow::Exponent, at))?;
            if c != field.one() {
                c = field.big_power(&c, exponent).ok_or_else(|| past_limit(Overflow::Size, at))?;
                self.meter.spend(field.power_steps(&c, exponent.bits()), at)?;
            }
            return Ok(self
                .values
                .ring
                .term(Monomial::from_fn(&|i| factor * monomial.exponent(i)), c)
                .into());
        }
        let small = small.ok_or_else(|| past_limit(Overflow::Size, at))?;
        let mut power = self.values.ring.one().into();
        for bit in (0..i64::BITS - small.leading_zeros()).rev() {
            power = self.metered(at, |values| values.mul(&power, &power))?;
            if small >> bit & 1 == 1 {
                power = self.metered(at, |values| values.mul(&power, base))?;
            }
        }
        Ok(power)
    }
}
