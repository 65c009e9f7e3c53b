//! What brackets, dots, subscripts and exponents do to the value before them. Its type decides.

use super::expression::{Evaluator, Factors, outcome};
use crate::number_field::outline;
use crate::text::functions::{self, number_fields, polynomials, rings};
use crate::text::syntax::tree::{Bracket, Kind, Node, Suffix};
use crate::text::syntax::words::{self, shown};
use crate::text::syntax::{Dialect, Place, Read, Word, refuse};
use crate::text::values::expansion::rational;
use crate::text::values::{Constants, Formula, Ground, List, Ring, Value, formula};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The first letters of what are commonly functions, and commonly rings.
const FUNCTIONS: &str = "fghpqFGHPQ";
const RINGS: &str = "FKkRP";
/// A longer word before a list is more likely a function than a ring.
const LONGEST_RING: usize = 3;

/// One pair of brackets after a value.
#[derive(Clone, Copy)]
struct Brackets<'n> {
    at: Place,
    bracket: Bracket,
    entries: &'n [Node],
}

/// Whether `name([…])` is an element of a ring that the text does not define.
fn is_ring_of(name: &str, entries: &[Node]) -> bool {
    let [Node { kind: Kind::List(Bracket::Square, coefficients), .. }] = entries else { return false };
    let is_short = name.len() <= LONGEST_RING && name != "Vec" && !name.starts_with('x');
    let is_factor = coefficients.len() == 1
        && (words::rank(name).is_some() || !name.starts_with(|c: char| c.is_uppercase() || c == 'k'));
    (is_short || name.to_lowercase().contains("ring")) && !is_factor
}

/// Sage's `F(0x53)` is an integer, and a standard means its bits.
fn refuse_bits(parent: &Value, value: &Value) -> Read<()> {
    match (parent, value) {
        (Value::Field(Ground { constants: Constants::Finite(own), .. }), Value::Formula(bits))
            if own.degree > 1 && matches!(bits.kind, formula::Kind::Bits(_)) =>
        {
            refuse(
                bits.at,
                "this is ambiguous: an integer, or the bits of an element? For those, write `from_integer`",
            )
        }
        _ => Ok(()),
    }
}

impl Evaluator<'_> {
    pub(super) fn chain(&mut self, head: &Node, suffixes: &[Suffix]) -> Read<Factors> {
        let mut factors = self.factors(head)?;
        for suffix in suffixes {
            factors = match suffix {
                &Suffix::Brackets(at, bracket, ref entries) => {
                    self.brackets(factors, Brackets { at, bracket, entries }, head.at)?
                }
                Suffix::Power(at, exponent) => self.power(factors, exponent, *at)?,
                _ => self.member(factors, suffix, head.at)?,
            };
        }
        Ok(factors)
    }

    fn member(&mut self, factors: Factors, suffix: &Suffix, at: Place) -> Read<Factors> {
        if !factors.leading.is_empty() {
            return refuse(
                at,
                "this is ambiguous: does what follows belong to the last factor? Write `*`, or brackets",
            );
        }
        let parent = factors.last;
        Ok(match suffix {
            Suffix::Method(at, name, arguments) => self.call(name, Some(parent), arguments, *at)?.into(),
            Suffix::Generator(index) => self.generator(&parent, index, at)?.into(),
            Suffix::Subscript(index) => self.subscript(&parent, index)?,
            Suffix::Coerce(node) => {
                self.value(node).and_then(|value| self.coerced(&parent, &value, at))?.into()
            }
            Suffix::Brackets(..) | Suffix::Power(..) => parent.into(),
        })
    }

    /// An exponent is read over the rationals, not in the field. `1/n` is a root of a number.
    fn power(&mut self, factors: Factors, exponent: &Node, at: Place) -> Read<Factors> {
        let (Factors { leading, last, .. }, value) = (self.split(factors)?, self.value(exponent)?);
        if let Some(outcome) = outcome([&last, &value].into_iter()).filter(|_| leading.is_empty()) {
            return Ok(outcome.into());
        }
        let base = self.scope.formula(&last, at)?;
        let last = match &exponent.kind {
            Kind::Number(plain) => base.power(plain.clone(), at)?.into(),
            _ => match rational(&self.scope.formula(&value, exponent.at)?, self.scope.meter)? {
                Some(power) if power.is_int() => base.power(outline(power.numerator()), at)?.into(),
                Some(power) if base.is_constant && outline(power.numerator()).is_one() => {
                    polynomials::radical(&self.scope, &base, &outline(power.denominator().as_ibig()), at)?
                }
                _ => return refuse(exponent.at, "an exponent must be an integer"),
            },
        };
        Ok(Factors { leading, last, word: None })
    }

    /// Magma counts from 1, and Sage from 0. Sage always names its variables.
    fn generator(&self, parent: &Value, index: &BigInt, at: Place) -> Read<Value> {
        let first = match parent {
            Value::Curve(_) | Value::Outcome(_) => return Ok(Value::Outcome(parent.subject())),
            Value::Ring(ring) if ring.variables.first().is_some_and(|name| !name.contains('.')) => {
                self.scope.dialect == Dialect::Magma
            }
            Value::Ring(_) | Value::Field(_) => !index.is_zero(),
            _ => true,
        };
        rings::generator(&self.scope, parent, &(index - u8::from(first)), at)
    }

    /// `F_{3^5}`, or an index that a font has parted from its letter.
    fn subscript(&mut self, parent: &Value, index: &Node) -> Read<Factors> {
        let Value::Name(name, at) = parent else { return refuse(index.at, "only a name takes a subscript") };
        let size = self.formula(index)?;
        Ok(match &**name {
            "F" | "GF" | "FF" => Value::field(self.scope.finite_field(&size, &1.into())?).into(),
            "Z" | "ZZ" => Value::field(self.scope.prime_field(&size)?).into(),
            _ => {
                let word: Word = format!("{name}_{}", self.scope.integer(&size.into(), index.at)?).into();
                self.scope.meter.spend(word.len(), *at)?;
                Factors { last: self.scope.lookup(&word, *at), leading: Vec::new(), word: Some(word) }
            }
        })
    }

    /// Magma's `R!value`. A ring that the text does not define changes no number.
    fn coerced(&self, parent: &Value, value: &Value, at: Place) -> Read<Value> {
        match parent {
            Value::Curve(_) | Value::Outcome(_) => Ok(Value::Outcome(parent.subject())),
            Value::Field(_) | Value::Ring(_) => rings::element(&self.scope, parent, value, at),
            Value::Name(..) if value.as_list().is_some() => rings::element(&self.scope, parent, value, at),
            Value::Name(name, _) if name.starts_with(|c| RINGS.contains(c)) => {
                Ok(self.scope.formula(value, at)?.into())
            }
            _ => refuse(at, format!("a ring should stand before `!`, and this is {}", parent.type_name())),
        }
    }

    fn brackets(&mut self, factors: Factors, brackets: Brackets<'_>, start: Place) -> Read<Factors> {
        let Brackets { at, bracket, entries } = brackets;
        let value = match (&factors.last, bracket) {
            (Value::Name(name, _), Bracket::Round) if name.len() > 1 && !functions::rows(name).is_empty() => {
                self.call(name, None, entries, start)?
            }
            (Value::Name(name, _), _) => match self.after_a_ring_name(name, brackets, start)? {
                Some(value) => value,
                None if bracket == Bracket::Round
                    && words::letters(name).is_none()
                    && !self.is_generator(name) =>
                {
                    return Err(functions::unknown(name, start));
                }
                None => return self.after_a_polynomial(factors, brackets, start),
            },
            (Value::Formula(_), _) => return self.after_a_polynomial(factors, brackets, start),
            (Value::Field(_) | Value::Ring(_), Bracket::Round) if entries.len() == 1 => {
                let value = self.value(&entries[0])?;
                refuse_bits(&factors.last, &value)?;
                rings::element(&self.scope, &factors.last, &value, at)?
            }
            (Value::Field(_) | Value::Ring(_), Bracket::Square) => {
                let (base, names) = (self.scope.ring(&factors.last, at)?, self.values(entries)?);
                self.adjoined(base, &names, at)?
            }
            (Value::List(list), Bracket::Square) if entries.len() == 1 => self.entry(list, &entries[0])?,
            (Value::Curve(_) | Value::Outcome(_), _) => {
                self.values(entries).map(|_| Value::Outcome(factors.last.subject()))?
            }
            (other, _) => return refuse(at, format!("these brackets cannot follow {}", other.type_name())),
        };
        Ok(value.into())
    }

    /// Whether a word is a name of the generator.
    fn is_generator(&self, name: &Word) -> bool {
        self.scope.generators.contains(name)
    }

    /// `Q(√2)`, `GF[2^41]`, `QQ[x]` and `R([…])`.
    fn after_a_ring_name(
        &mut self,
        name: &Word,
        brackets: Brackets<'_>,
        start: Place,
    ) -> Read<Option<Value>> {
        let (Brackets { at, bracket, entries }, parent) = (brackets, Value::Name(name.clone(), start));
        let is_index = matches!(entries, [Node { kind: Kind::Number(_), .. }]);
        Ok(match (&**name, bracket, entries) {
            ("Q" | "QQ" | "q" | "qq", Bracket::Round, [element]) if !is_index || name.len() > 1 => {
                let element = self.formula(element)?;
                match number_fields::adjoined(&element, self.scope.meter)? {
                    Some(field) => Some(Value::field(field)),
                    // One letter may be a coordinate.
                    None if name.len() == 1 && self.scope.whole.is_some() => None,
                    None if element.is_constant => Some(element.into()),
                    None => return refuse(element.at, number_fields::UNKNOWN_GENERATOR),
                }
            }
            ("Q" | "QQ", Bracket::Round, [_, _, ..]) => return refuse(at, number_fields::UNKNOWN_GENERATOR),
            ("GF" | "FF" | "gf" | "FiniteField", Bracket::Square | Bracket::Curly, _) => {
                Some(self.call(name, None, entries, start)?)
            }
            (_, Bracket::Round, [list]) if is_ring_of(name, entries) => {
                Some(self.value(list).and_then(|list| rings::element(&self.scope, &parent, &list, at))?)
            }
            (_, Bracket::Square, _) if !is_index => {
                let ground = self.scope.ring(&parent, at)?.ground;
                let is_quoted = entries.iter().all(|entry| matches!(entry.kind, Kind::Quoted(..)));
                if !is_quoted && ground.is_rational() && !["Q", "QQ", "ZZ"].contains(&&**name) {
                    return Ok(None);
                }
                let names = self.values(entries)?;
                Some(self.adjoined(Ring { ground, ..Ring::default() }, &names, at)?)
            }
            _ => None,
        })
    }

    /// `K[]`, `K['x, y']`, or Sage's `QQ[sqrt(2)]`.
    fn adjoined(&mut self, base: Ring, entries: &[Value], at: Place) -> Read<Value> {
        if let [element @ (Value::Name(..) | Value::Formula(_))] = entries
            && base.ground.is_rational()
            && base.variables.is_empty()
            && let Ok(element) = self.scope.formula(element, at)
            && let Some(field) = number_fields::adjoined(&element, self.scope.meter)?
        {
            return Ok(Value::field(field));
        }
        let names =
            entries.iter().map(|entry| self.scope.names(entry, at)).collect::<Read<Vec<_>>>()?.concat();
        let ring = rings::above(base);
        Ok(if names.is_empty() { ring } else { self.scope.with_variables(ring, &names, at)? }.into())
    }

    fn entry(&mut self, list: &List, index: &Node) -> Read<Value> {
        let first = match self.scope.dialect {
            Dialect::Magma | Dialect::Gp => 1,
            Dialect::Sage => 0,
            Dialect::Unknown => {
                return refuse(index.at, "this index is ambiguous: Sage counts from 0, and GP from 1");
            }
        };
        let place = self.value(index).and_then(|value| self.scope.integer(&value, index.at))? - first;
        match usize::try_from(place)
            .ok()
            .and_then(|place| list.entries.get(place))
            .filter(|_| !list.is_coerced)
        {
            Some(entry) if list.ground.is_rational() => Ok(entry.clone()),
            Some(entry) => Ok(self.scope.formula(entry, index.at)?.within(&list.ground)?.into()),
            None => refuse(index.at, "the list has no such entry"),
        }
    }

    /// An index after a variable, the arguments of a polynomial that has a name, or else a factor.
    fn after_a_polynomial(
        &mut self,
        factors: Factors,
        brackets: Brackets<'_>,
        start: Place,
    ) -> Read<Factors> {
        let Brackets { at, bracket, entries } = brackets;
        let is_defined = factors.word.as_ref().is_some_and(|word| self.scope.bindings.contains_key(word));
        let Factors { mut leading, last, word } = self.split(factors)?;
        let before = self.scope.formula(&last, start)?;
        if let Some(name) = word.as_ref().filter(|_| is_defined && bracket == Bracket::Round)
            && let Some(value) = self.evaluated(name, &before, entries, at)?
        {
            return Ok(Factors { leading, last: value.into(), word: None });
        }
        let variable = word.as_ref().filter(|_| before.as_symbol().is_some());
        let is_function =
            |name: &str| bracket == Bracket::Round || name.starts_with(|c| FUNCTIONS.contains(c));
        let last = match (variable, entries) {
            (Some(name), [Node { kind: Kind::Number(index), .. }]) => {
                Formula::symbol(format!("{name}[{index}]"), before.at)
            }
            (Some(name), [only])
                if is_function(name) && only.word().is_some_and(|word| self.is_one_name(word)) =>
            {
                return refuse(
                    before.at,
                    format!("`{}` looks like a function; write it out, or write `*`", shown(name)),
                );
            }
            (_, [factor]) => {
                leading.push(before);
                self.formula(factor)?
            }
            (Some(name), _) => {
                return refuse(before.at, format!("the function `{}` is not defined", shown(name)));
            }
            _ => return refuse(at, "one factor should be in these brackets"),
        };
        Ok(Factors { leading, last: last.into(), word: None })
    }

    fn is_one_name(&self, word: &Word) -> bool {
        self.scope.is_whole(word) || words::letters(word).is_none_or(|letters| letters.len() == 1)
    }

    /// `f(…)` for a polynomial that the text has defined. `None` if `f` is a variable or a constant, which only multiply.
    fn evaluated(
        &mut self,
        name: &Word,
        f: &Formula,
        arguments: &[Node],
        at: Place,
    ) -> Read<Option<Formula>> {
        let mut parameters = self.scope.bindings[name].parameters.clone();
        if parameters.is_empty() {
            let Ground { constants, .. } = &f.ground;
            parameters = f.symbols(self.scope.meter)?.into_keys().collect();
            parameters.retain(|own| {
                let is_generator =
                    constants.generators().contains(own) || self.is_generator(own) || &**own == "a";
                !is_generator || self.scope.variables.contains(own)
            });
            if parameters.is_empty() || f.as_symbol().is_some() {
                return Ok(None);
            } else if parameters.len() > 1
                && !arguments.iter().map(Node::word).eq(parameters.iter().map(Some))
            {
                return refuse(
                    at,
                    format!(
                        "the order of the variables of `{0}` is not clear; define it as {0}(x, y) = …",
                        shown(name)
                    ),
                );
            }
        }
        if arguments.len() != parameters.len() {
            return refuse(at, format!("`{}` takes {} arguments", shown(name), parameters.len()));
        }
        let mut values = Vec::new();
        for (parameter, argument) in parameters.into_iter().zip(arguments) {
            values.push((parameter, self.formula(argument)?));
        }
        self.has_applied = true;
        f.substituted(&values, self.scope.meter).map(Some)
    }
}
