//! Evaluates tokens to a rational function of their names, within the limits.

use super::lexer::{Source, Token};
use crate::algebra::fraction::{Fraction, Fractions, Overflow};
use crate::algebra::{Monomial, Multivariate, multivariate};
use crate::number_field::{self, Number, NumberField, outline};
use crate::ring::{Field, FiniteField, ModulusSource, Ring};
use crate::support::{Error, ErrorKind, Result, limits};
use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

/// The most bits of a power of a rational number.
const LARGEST_POWER: u64 = 1 << 19;

/// A field in which equations are read.
pub(super) trait Scalars: Field {
    /// `None` if the result is too large.
    fn big_power(&self, base: &Self::Element, exponent: &BigUint) -> Option<Self::Element>;
    /// What a product with this element counts against the limit on expansion.
    fn size(&self, element: &Self::Element) -> usize;
    fn division_by_zero(&self) -> String;
    /// What a hexadecimal or binary number stands for, or why that is not clear.
    fn of_bits(&self, bits: &BigUint) -> std::result::Result<Self::Element, String>;
}

impl Scalars for FiniteField {
    fn big_power(&self, base: &Self::Element, exponent: &BigUint) -> Option<Self::Element> {
        let exponent =
            if exponent.is_zero() { BigUint::ZERO } else { (exponent - 1u32) % (self.order() - 1u32) + 1u32 };
        if let Some(small) =
            exponent.to_usize().filter(|&small| small < self.degree() && *base == self.generator())
        {
            return Some((0..self.degree()).map(|i| (i == small).into()).collect());
        }
        Some(crate::algebra::big_power(self, base, &exponent))
    }

    fn size(&self, _: &Self::Element) -> usize {
        1 + self.degree().isqrt() / 4
    }

    fn division_by_zero(&self) -> String {
        format!("division by zero: {} is zero in this field, and so is this divisor", self.characteristic())
    }

    fn of_bits(&self, bits: &BigUint) -> std::result::Result<Self::Element, String> {
        if self.degree() == 1 || *bits < self.characteristic().into() {
            Ok(self.big_integer(&bits.clone().into()))
        } else if self.characteristic() != 2 {
            Err("this is ambiguous: the digits may mean an integer, or a polynomial in the generator".into())
        } else if bits.bits() > self.degree() as u64 {
            Err(format!("this has {} bits, and an element of GF({self}) has {}", bits.bits(), self.degree()))
        } else if self.modulus_source() == ModulusSource::Search {
            Err(format!(
                "bits depend on the modulus, and no Conway polynomial is known for GF({self}); give the modulus"
            ))
        } else {
            Ok((0..self.degree() as u64).map(|i| bits.bit(i).into()).collect())
        }
    }
}

impl Scalars for NumberField {
    fn big_power(&self, base: &Number, exponent: &BigUint) -> Option<Number> {
        let growth =
            number_field::bits(base) + if self.degree() > 1 { number_field::bits(self.modulus()) } else { 0 };
        let small = exponent.to_u32().map(u64::from);
        let exponent = small.filter(|&exponent| exponent * (growth as u64) < LARGEST_POWER)?;
        Some(self.pow(base, exponent))
    }

    fn size(&self, element: &Number) -> usize {
        1 + self.degree() + number_field::bits(element) / 64
    }

    fn division_by_zero(&self) -> String {
        "division by zero".into()
    }

    fn of_bits(&self, bits: &BigUint) -> std::result::Result<Number, String> {
        Ok(self.big_integer(&bits.clone().into()))
    }
}

pub(super) type Polynomial<F> = multivariate::Polynomial<<F as Ring>::Element>;
type Value<F> = Fraction<F>;

pub(super) struct Parser<'a, F: Scalars> {
    source: &'a Source<'a>,
    values: Fractions<F>,
    names: &'a [(String, Polynomial<F>)],
    next: usize,
    depth: usize,
}

/// The value of integer arithmetic.
pub(super) fn integer(source: &Source<'_>) -> Result<BigInt> {
    let value = as_integer(&Parser::expression(source, &NumberField::rationals(), &[])?.numerator);
    value.ok_or_else(|| source.error(ErrorKind::Input, 0, "an integer should be here"))
}

fn as_integer(constant: &Polynomial<NumberField>) -> Option<BigInt> {
    let Some(value) = constant.get(&Monomial::ONE) else { return Some(BigInt::ZERO) };
    value[0].is_int().then(|| outline(value[0].numerator()))
}

/// The coefficients of a polynomial in one variable, constant term first, and the name of that variable.
pub(super) fn univariate<F: Scalars>(source: &Source<'_>, field: &F) -> Result<(Vec<F::Element>, String)> {
    let [name] = source.names().into_keys().collect::<Vec<&str>>()[..] else {
        return Err(Error::input("there must be a polynomial in one variable"));
    };
    let value = Parser::equation(source, field, &[(name.into(), Multivariate(field.clone()).variable(0))])?;
    if value.denominator.is_some() || multivariate::lowest(&value.numerator).degree() < 0 {
        return Err(Error::input("there is a denominator or a negative exponent"));
    }
    let coefficient =
        |i: i64| value.numerator.get(&Monomial::power(0, i)).cloned().unwrap_or_else(|| field.zero());
    Ok(((0..=multivariate::degree(&value.numerator)).map(coefficient).collect(), name.into()))
}

impl<'a, F: Scalars> Parser<'a, F> {
    /// The left side minus the right, with the given value for each name.
    pub(super) fn equation(
        source: &'a Source<'a>,
        field: &F,
        names: &'a [(String, Polynomial<F>)],
    ) -> Result<Value<F>> {
        let values = Fractions { ring: Multivariate(field.clone()), size: F::size, products: 0 };
        let mut parser = Self { source, values, names, next: 0, depth: 0 };
        let (left, right) = if parser.take(&Token::Word("Eq")) {
            parser.pair()?
        } else {
            (
                parser.sum()?,
                if parser.take(&Token::Sign('=')) { parser.sum()? } else { Polynomial::<F>::new().into() },
            )
        };
        match parser.peek() {
            Token::End => {
                let right = parser.values.neg(right);
                parser.values.add(left, &right).map_err(|overflow| parser.past_limit(overflow, 0))
            }
            Token::Sign(')' | ']' | '}') => Err(parser.refuse("this bracket closes nothing")),
            Token::Sign('=') => Err(parser.refuse("an equation has one equals sign")),
            _ => Err(parser.refuse("the equation should end here")),
        }
    }

    /// The same for a text that may be no equation.
    pub(super) fn expression(
        source: &'a Source<'a>,
        field: &F,
        names: &'a [(String, Polynomial<F>)],
    ) -> Result<Value<F>> {
        match source.tokens.iter().position(|token| matches!(token.0, Token::Sign('=') | Token::Word("Eq"))) {
            Some(place) => {
                Err(source.error(ErrorKind::Input, place, "a value should be here, and no equation"))
            }
            None => Self::equation(source, field, names),
        }
    }

    fn peek(&self) -> &'a Token {
        &self.source.tokens[self.next].0
    }

    fn take(&mut self, token: &Token) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found);
        found
    }

    fn error_at(&self, kind: ErrorKind, token: usize, what: &str) -> Error {
        self.source.error(kind, token, what)
    }

    fn refuse(&self, what: &str) -> Error {
        self.error_at(ErrorKind::Input, self.next, what)
    }

    fn past_limit(&self, overflow: Overflow, token: usize) -> Error {
        let what = match overflow {
            Overflow::Exponent => format!("an exponent is past the limit of {}", limits::EXPONENT),
            Overflow::Size => format!(
                "the expansion is past the limit on size: {} terms, or {} products of terms",
                limits::TERMS,
                limits::EXPANSION
            ),
        };
        self.error_at(ErrorKind::Limit, token, &what)
    }

    /// Whether the signs here, if any, make a minus.
    fn signs(&mut self) -> bool {
        let mut negative = false;
        while let Token::Sign(sign @ ('+' | '-')) = self.peek() {
            negative ^= *sign == '-';
            self.next += 1;
        }
        negative
    }

    fn sum(&mut self) -> Result<Value<F>> {
        let mut sum = self.product()?;
        while matches!(self.peek(), Token::Sign('+' | '-')) {
            let term = self.product()?;
            sum = self.values.add(sum, &term).map_err(|overflow| self.past_limit(overflow, self.next))?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Value<F>> {
        let (mut product, mut divided) = (self.power()?, false);
        loop {
            let place = self.next;
            let divides = self.take(&Token::Sign('/'));
            if !divides && !self.take(&Token::Sign('*')) {
                match self.peek() {
                    Token::Number(_) | Token::Bits(_) => {
                        return Err(self.refuse("an operator is missing before this number"));
                    }
                    Token::Name(_) | Token::Word(_) | Token::Sign('(' | '[' | '{') if divided => {
                        return Err(self.refuse(
                            "this is ambiguous: is the factor in the denominator? Write `*`, or brackets",
                        ));
                    }
                    Token::Name(_) | Token::Word(_) | Token::Sign('(' | '[' | '{') => {}
                    _ => return Ok(product),
                }
            }
            let factor = self.power()?;
            let factor = if divides { self.inverse(&factor, place)? } else { factor };
            (product, divided) = (self.multiply(&product, &factor, place)?, divides);
        }
    }

    fn inverse(&mut self, value: &Value<F>, place: usize) -> Result<Value<F>> {
        if self.values.ring.is_zero(&value.numerator) {
            return Err(self.error_at(ErrorKind::Input, place, &self.values.ring.0.division_by_zero()));
        }
        self.values.inverse(value).map_err(|overflow| self.past_limit(overflow, place))
    }

    fn multiply(&mut self, a: &Value<F>, b: &Value<F>, place: usize) -> Result<Value<F>> {
        self.values.mul(a, b).map_err(|overflow| self.past_limit(overflow, place))
    }

    fn constant(&self, value: F::Element) -> Value<F> {
        self.values.ring.term(Monomial::ONE, value).into()
    }

    fn power(&mut self) -> Result<Value<F>> {
        let (negative, mut value, place) = (self.signs(), self.atom()?, self.next);
        if self.take(&Token::Sign('^')) {
            let exponent = self.exponent()?;
            if *self.peek() == Token::Sign('^') {
                return Err(self.refuse("a power of a power is ambiguous; write brackets"));
            }
            let base = if exponent.is_negative() { self.inverse(&value, place)? } else { value };
            value = self.raise(&base, exponent.magnitude(), place)?;
        }
        Ok(if negative { self.values.neg(value) } else { value })
    }

    /// An exponent is read over the rationals, not in the field.
    fn exponent(&mut self) -> Result<BigInt> {
        let (negative, place) = (self.signs(), self.next);
        if let Token::Number(plain) = self.peek() {
            self.next += 1;
            return Ok(if negative { -plain } else { plain.clone() });
        }
        let values = Fractions {
            ring: Multivariate(NumberField::rationals()),
            size: NumberField::size,
            products: self.values.products,
        };
        let mut inner = Parser { source: self.source, values, names: &[], next: place, depth: self.depth };
        let value = as_integer(&inner.atom()?.numerator);
        (self.next, self.values.products) = (inner.next, inner.values.products);
        match value {
            Some(value) => Ok(if negative { -value } else { value }),
            None => Err(self.error_at(ErrorKind::Input, place, "an exponent must be an integer")),
        }
    }

    fn raise(&mut self, base: &Value<F>, exponent: &BigUint, place: usize) -> Result<Value<F>> {
        let (field, small) =
            (&self.values.ring.0, exponent.to_i64().filter(|&small| small <= limits::EXPONENT));
        if base.denominator.is_none() && base.numerator.len() <= 1 {
            let first = base.numerator.first_key_value();
            let (monomial, c) = first.map_or((Monomial::ONE, field.zero()), |term| (*term.0, term.1.clone()));
            let factor = if monomial == Monomial::ONE { Some(0) } else { small };
            let factor = factor.filter(|factor| factor * monomial.size() <= limits::EXPONENT);
            let factor = factor.ok_or_else(|| self.past_limit(Overflow::Exponent, place))?;
            let raised = Monomial::from_fn(&|i| factor * monomial.exponent(i));
            let c = if c == field.one() {
                c
            } else {
                field.big_power(&c, exponent).ok_or_else(|| self.past_limit(Overflow::Size, place))?
            };
            return Ok(self.values.ring.term(raised, c).into());
        }
        let (small, mut power) =
            (small.ok_or_else(|| self.past_limit(Overflow::Size, place))?, self.values.ring.one().into());
        for bit in (0..i64::BITS - small.leading_zeros()).rev() {
            power = self.multiply(&power, &power, place)?;
            if small >> bit & 1 == 1 {
                power = self.multiply(&power, base, place)?;
            }
        }
        Ok(power)
    }

    fn atom(&mut self) -> Result<Value<F>> {
        let (place, token) = (self.next, self.peek());
        if self.depth == limits::NESTING {
            let message = format!("the nesting is past the limit of {}", limits::NESTING);
            return Err(self.error_at(ErrorKind::Limit, place, &message));
        }
        (self.next, self.depth) = (place + 1, self.depth + 1);
        let refuse = |parser: &Self, what: &str| parser.error_at(ErrorKind::Input, place, what);
        let value = match token {
            Token::Number(number) => self.constant(self.values.ring.0.big_integer(number)),
            Token::Bits(bits) => {
                self.constant(self.values.ring.0.of_bits(bits).map_err(|why| refuse(self, &why))?)
            }
            Token::Name(name) => self
                .names
                .iter()
                .find(|known| known.0 == *name)
                .ok_or_else(|| refuse(self, "an exponent must be an integer"))?
                .1
                .clone()
                .into(),
            Token::Sign(open @ ('(' | '[' | '{')) => {
                let inside = self.sum()?;
                self.close(*open, place).map(|()| inside)?
            }
            Token::Word("frac") if *self.peek() == Token::Sign('{') => {
                let (numerator, denominator) = (self.atom()?, self.atom()?);
                let inverse = self.inverse(&denominator, place)?;
                self.multiply(&numerator, &inverse, place)?
            }
            Token::Word("Mod") => match self.pair()? {
                (value, modulus) if self.values.ring.is_zero(&modulus.numerator) => value,
                _ => return Err(refuse(self, "the modulus of this `Mod` is not zero in the field")),
            },
            Token::End => return Err(refuse(self, "the text ends where a term should be")),
            _ => return Err(refuse(self, "a number, a variable or a bracket should be here")),
        };
        self.depth -= 1;
        Ok(value)
    }

    fn close(&mut self, open: char, place: usize) -> Result<()> {
        let closing = Token::Sign(match open {
            '(' => ')',
            '[' => ']',
            _ => '}',
        });
        if self.take(&closing) {
            Ok(())
        } else {
            Err(self.error_at(ErrorKind::Input, place, "this bracket is not closed"))
        }
    }

    /// `(first, second)`.
    fn pair(&mut self) -> Result<(Value<F>, Value<F>)> {
        let place = self.next;
        let first = if self.take(&Token::Sign('(')) {
            self.sum()?
        } else {
            return Err(self.refuse("`(` should be here"));
        };
        let second = if self.take(&Token::Sign(',')) {
            self.sum()?
        } else {
            return Err(self.refuse("`,` should be here"));
        };
        self.close('(', place).map(|()| (first, second))
    }
}
