//! Evaluates tokens to a Laurent polynomial in at most three variables, within the limits.

use super::lexer::{Source, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::laurent::{Laurent, LaurentRing};
use crate::limits;
use crate::ring::{Field, FiniteField, Rationals, Ring};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// A field in which equations are read.
pub(super) trait Scalars: Field {
    /// `None` if the result is too large.
    fn big_power(&self, base: &Self::Element, exponent: &BigUint) -> Option<Self::Element>;
    /// What a product with this element counts against the limit on expansion.
    fn size(&self, element: &Self::Element) -> usize;
    fn division_by_zero(&self) -> String;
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
        Some((0..exponent.bits()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, base) } else { square }
        }))
    }

    fn size(&self, _: &Self::Element) -> usize {
        1 + self.degree().isqrt() / 4
    }

    fn division_by_zero(&self) -> String {
        format!("division by zero: {} is zero in this field, and so is this divisor", self.characteristic())
    }
}

impl Scalars for Rationals {
    fn big_power(&self, base: &BigRational, exponent: &BigUint) -> Option<BigRational> {
        let exponent = exponent.to_u32().filter(|&exponent| {
            u64::from(exponent) * (base.numer().bits() + base.denom().bits()) < 1 << 19
        })?;
        Some(BigRational::new_raw(base.numer().pow(exponent), base.denom().pow(exponent)))
    }

    fn size(&self, element: &BigRational) -> usize {
        2 + (element.numer().bits() + element.denom().bits()) as usize / 64
    }

    fn division_by_zero(&self) -> String {
        "division by zero".into()
    }
}

pub(super) type Value<F> = Laurent<<F as Ring>::Element, 3>;

pub(super) struct Parser<'a, F: Scalars> {
    source: &'a Source,
    ring: LaurentRing<F, 3>,
    names: &'a [(String, Value<F>)],
    next: usize,
    depth: usize,
    products: usize,
}

impl<'a, F: Scalars> Parser<'a, F> {
    /// The left side minus the right, with the given value for each name.
    pub(super) fn equation(
        source: &'a Source,
        field: &F,
        names: &'a [(String, Value<F>)],
    ) -> Result<Value<F>> {
        let mut parser =
            Self { source, ring: LaurentRing::new(field.clone()), names, next: 0, depth: 0, products: 0 };
        let (left, right) = if parser.take(&Token::Word("Eq")) {
            parser.pair()?
        } else {
            (parser.sum()?, if parser.take(&Token::Sign('=')) { parser.sum()? } else { Laurent::default() })
        };
        match parser.peek() {
            Token::End => Ok(parser.ring.sub(&left, &right)),
            Token::Sign(')' | ']' | '}') => Err(parser.refuse("this bracket closes nothing")),
            Token::Sign('=') => Err(parser.refuse("an equation has one equals sign")),
            _ => Err(parser.refuse("the equation should end here")),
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
        self.source.error(kind, self.source.tokens[token].1, what)
    }

    fn refuse(&self, what: &str) -> Error {
        self.error_at(ErrorKind::Input, self.next, what)
    }

    fn too_large(&self, token: usize) -> Error {
        let what = format!(
            "the expansion is past the limit on size: {} terms, or {} products of terms",
            limits::TERMS,
            limits::EXPANSION
        );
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
            self.ring.add_assign(&mut sum, &term);
            if sum.terms().len() > limits::TERMS {
                return Err(self.too_large(self.next));
            }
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
                    Token::Number(_) => return Err(self.refuse("an operator is missing before this number")),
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

    fn inverse(&self, value: &Value<F>, place: usize) -> Result<Value<F>> {
        let field = self.ring.coefficients();
        let inverse =
            value.terms().next().and_then(|(exponent, c)| Some((exponent.map(|e| -e), field.inverse(c)?)));
        match inverse {
            _ if value.terms().len() > 1 => Err(self.error_at(
                ErrorKind::Input,
                place,
                "only numbers and monomials can divide; clear this denominator",
            )),
            None => Err(self.error_at(ErrorKind::Input, place, &field.division_by_zero())),
            Some(term) => Ok(self.ring.polynomial([term])),
        }
    }

    fn multiply(&mut self, a: &Value<F>, b: &Value<F>, place: usize) -> Result<Value<F>> {
        let size =
            |value: &Value<F>| value.terms().map(|term| self.ring.coefficients().size(term.1)).sum::<usize>();
        self.products = self.products.saturating_add(size(a).saturating_mul(size(b)));
        let product = (self.products <= limits::EXPANSION).then(|| self.ring.mul(a, b));
        let product = product
            .filter(|product| product.terms().len() <= limits::TERMS)
            .ok_or_else(|| self.too_large(place))?;
        match [product.lowest(), product.highest()]
            .iter()
            .flatten()
            .all(|exponent| exponent.abs() <= limits::EXPONENT)
        {
            true => Ok(product),
            false => Err(self.exponent_too_large(place)),
        }
    }

    fn exponent_too_large(&self, place: usize) -> Error {
        self.error_at(
            ErrorKind::Limit,
            place,
            &format!("an exponent is past the limit of {}", limits::EXPONENT),
        )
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
        Ok(if negative { self.ring.neg(&value) } else { value })
    }

    /// An exponent is read over the rationals, not in the field.
    fn exponent(&mut self) -> Result<BigInt> {
        let (negative, place, ring) = (self.signs(), self.next, LaurentRing::new(Rationals::default()));
        let mut inner = Parser {
            source: self.source,
            ring,
            names: &[],
            next: place,
            depth: self.depth,
            products: self.products,
        };
        let value = inner.atom()?.coefficient([0; 3]).cloned().unwrap_or_default();
        (self.next, self.products) = (inner.next, inner.products);
        match value.is_integer() {
            true => Ok(if negative { -value.to_integer() } else { value.to_integer() }),
            false => Err(self.error_at(ErrorKind::Input, place, "an exponent must be an integer")),
        }
    }

    fn raise(&mut self, base: &Value<F>, exponent: &BigUint, place: usize) -> Result<Value<F>> {
        let (field, small) =
            (self.ring.coefficients(), exponent.to_i64().filter(|&small| small <= limits::EXPONENT));
        if base.terms().len() <= 1 {
            let (monomial, c) =
                base.terms().next().map_or(([0; 3], field.zero()), |term| (term.0, term.1.clone()));
            let raised = if monomial == [0; 3] {
                Some(monomial)
            } else {
                small.map(|small| monomial.map(|e| e * small))
            };
            let raised = raised
                .filter(|m| m.iter().all(|e| e.abs() <= limits::EXPONENT))
                .ok_or_else(|| self.exponent_too_large(place))?;
            let c = if c == field.one() {
                c
            } else {
                field.big_power(&c, exponent).ok_or_else(|| self.too_large(place))?
            };
            return Ok(self.ring.polynomial([(raised, c)]));
        }
        let (small, mut power) = (small.ok_or_else(|| self.too_large(place))?, self.ring.one());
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
            return Err(self.error_at(
                ErrorKind::Limit,
                place,
                &format!("the nesting is past the limit of {}", limits::NESTING),
            ));
        }
        (self.next, self.depth) = (place + 1, self.depth + 1);
        let refuse = |parser: &Self, what: &str| parser.error_at(ErrorKind::Input, place, what);
        let value = match token {
            Token::Number(number) => {
                self.ring.polynomial([([0; 3], self.ring.coefficients().big_integer(number))])
            }
            Token::Name(name) => self
                .names
                .iter()
                .find(|known| known.0 == *name)
                .ok_or_else(|| refuse(self, "an exponent must be an integer"))?
                .1
                .clone(),
            Token::Sign(open @ ('(' | '[' | '{')) => {
                let inside = self.sum()?;
                self.close(*open, place).map(|()| inside)?
            }
            Token::Word("frac") if *self.peek() == Token::Sign('{') => {
                let (numerator, denominator) = (self.atom()?, self.atom()?);
                self.multiply(&numerator, &self.inverse(&denominator, place)?, place)?
            }
            Token::Word("Mod") => match self.pair()? {
                (value, modulus) if self.ring.is_zero(&modulus) => value,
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
