//! The environment: what each name stands for, and a value as the type that its place asks for.

use super::constants::Constants;
use super::expansion::integer;
use super::finite::Description;
use super::formula::{Formula, Ground, Kind};
use super::meter::Meter;
use super::size;
use super::value::{Ring, Value};
use crate::support::{ErrorKind, limits};
use crate::text::syntax::tree::{Bracket, NO_DECIMALS};
use crate::text::syntax::words::{self, shown};
use crate::text::syntax::{Dialect, Fault, Place, Read, Word, refuse};
use num_bigint::BigInt;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

const RATIONALS: [&str; 7] = ["Q", "QQ", "ZZ", "qq", "Rationals", "rationals", "RationalField"];
/// The words of a program that are no variables.
const LITERALS: [&str; 5] = ["true", "false", "True", "False", "None"];
/// What stands before the size in a name such as `F_7`, in lower case.
const FINITE: [&str; 5] = ["f", "gf", "ff", "finitefield", "galoisfield"];

pub(crate) struct Binding {
    pub(crate) value: Value,
    /// The `x` and `y` of `f(x, y) = …`.
    pub(crate) parameters: Vec<Word>,
    /// The number of the statement that made it, and the place.
    pub(crate) statement: usize,
    pub(crate) at: Place,
    pub(crate) is_used: Cell<bool>,
}

impl Binding {
    pub(crate) fn new(value: Value, statement: usize, at: Place) -> Self {
        Self { value, parameters: Vec::new(), statement, at, is_used: Cell::new(false) }
    }
}

pub(crate) struct Scope<'a> {
    pub(crate) meter: &'a Meter,
    pub(crate) dialect: Dialect,
    pub(crate) bindings: BTreeMap<Word, Binding>,
    /// The symbols that the text has declared as variables.
    pub(crate) variables: BTreeSet<Word>,
    /// The words that are one name, and no product of their letters. `None` if all are.
    pub(crate) whole: Option<BTreeSet<Word>>,
    /// The names of the generator that were given with the field, or with one that the text has named.
    pub(crate) generators: Vec<Word>,
    /// The fields that the text has given names to.
    pub(crate) fields: Vec<Constants>,
    /// A name that stands for the curve's field and is not defined, and whether the curve needs that field.
    pub(crate) undefined_field: Option<(Word, Place, bool)>,
    pub(crate) warnings: Vec<String>,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(meter: &'a Meter, dialect: Dialect, whole: Option<BTreeSet<Word>>) -> Self {
        let (bindings, variables) = Default::default();
        Self {
            meter,
            dialect,
            bindings,
            variables,
            whole,
            generators: Vec::new(),
            fields: Vec::new(),
            undefined_field: None,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn warn(&mut self, message: String) {
        /// No text gives more warnings.
        const MOST: usize = 8;
        if self.warnings.len() < MOST && !self.warnings.contains(&message) {
            self.warnings.push(message);
        }
    }

    pub(crate) fn note_generators(&mut self, field: &Constants) {
        /// No more names are kept.
        const MOST: usize = 64;
        words::merge(&mut self.generators, field.generators());
        self.generators.truncate(MOST);
    }

    pub(crate) fn lookup(&self, name: &Word, at: Place) -> Value {
        let Some(binding) = self.bindings.get(name) else {
            return if LITERALS.contains(&&**name) {
                Value::Outcome(None)
            } else {
                Value::Name(name.clone(), at)
            };
        };
        binding.is_used.set(true);
        binding.value.clone()
    }

    pub(crate) fn is_whole(&self, name: &Word) -> bool {
        name.chars().nth(1).is_none()
            || self.variables.contains(name)
            || self.whole.as_ref().is_none_or(|whole| whole.contains(name))
    }

    /// The factors of a word that is not defined. There is at least one.
    pub(crate) fn letters(&self, name: &Word, at: Place) -> Read<Vec<Value>> {
        let letters = match words::letters(name) {
            Some(letters) if !self.is_whole(name) || words::of_radical(&letters[0].0).is_some() => letters,
            _ if self.is_whole(name) => return Ok(vec![Formula::symbol(name.clone(), at).into()]),
            _ => {
                return refuse(
                    at,
                    format!("the word `{}` is not defined, and has no meaning in an equation", shown(name)),
                );
            }
        };
        self.meter.spend_on_nodes(2 * letters.len(), at)?;
        let letter = |(letter, before): (Word, usize)| match self.lookup(&letter, at + before) {
            Value::Name(name, at) => Formula::symbol(name, at).into(),
            value => value,
        };
        Ok(letters.into_iter().map(letter).collect())
    }

    /// A value as a polynomial, or a quotient of two.
    pub(crate) fn formula(&self, value: &Value, at: Place) -> Read<Formula> {
        match value {
            Value::Formula(formula) => Ok(formula.clone()),
            Value::Name(name, at) => {
                let letters = self.letters(name, *at)?;
                let factors = letters.iter().map(|letter| self.formula(letter, *at)).collect::<Read<_>>()?;
                Formula::of_all(Kind::Product, factors, *at)
            }
            Value::Text(text) => self.formula(text.inside.as_ref().map_err(Fault::clone)?, at),
            Value::List(list)
                if list.entries.len() == 1 && (!list.is_coerced || list.entries[0].as_list().is_none()) =>
            {
                self.formula(&list.entries[0], at)?.within(&list.ground)
            }
            Value::Variables(ring) if ring.variables.len() == 1 => self.variable(ring, 0, at),
            Value::Decimal(at) => refuse(*at, NO_DECIMALS),
            Value::Equation(_) => refuse(at, "a value should be here, and no equation"),
            _ => refuse(at, format!("a polynomial should be here, and this is {}", value.type_name())),
        }
    }

    /// The same for the difference of the sides of an equation.
    pub(crate) fn equation(&self, value: &Value, at: Place) -> Read<Formula> {
        match value.unquoted() {
            Value::Equation(formula) => Ok(formula.clone()),
            Value::List(list)
                if list.entries.len() == 1 && list.bracket != Bracket::Round && !list.is_coerced =>
            {
                self.equation(&list.entries[0], at)?.within(&list.ground)
            }
            _ => self.formula(value, at),
        }
    }

    pub(crate) fn integer(&self, value: &Value, at: Place) -> Read<BigInt> {
        integer(&self.formula(value, at)?, self.meter)
    }

    /// One of the variables of a ring, counted from 0.
    pub(crate) fn variable(&self, ring: &Ring, index: usize, at: Place) -> Read<Formula> {
        let name = match (ring.variables.get(index), ring.count) {
            (Some(name), _) => name.clone(),
            (None, None | Some(1)) if index == 0 => {
                fresh("x", &[&ring.outer, ring.ground.coordinates()].concat())
            }
            _ => return refuse(at, "this ring has no such variable"),
        };
        Formula::over(ring.ground.clone(), Kind::Symbol(name), Vec::new(), at)
    }

    /// The finite field with `size^degree` elements. A power is not multiplied out.
    pub(crate) fn finite_field(&self, size: &Formula, degree: &BigInt) -> Read<Description> {
        let value = |formula: &Formula| {
            integer(formula, self.meter).map_err(|fault| match fault.kind() {
                ErrorKind::Limit => size::too_large().into(),
                _ => fault,
            })
        };
        let (base, exponent) = match &size.kind {
            Kind::Power(exponent) if size.ground.is_rational() => {
                (value(&size.parts[0])?, &**exponent * degree)
            }
            _ => (value(size)?, degree.clone()),
        };
        // The search for roots and the test of primality are the long steps.
        let words = base.iter_u64_digits().len().min(2 * limits::FIELD_BITS / 64);
        self.meter.spend(64 * words.pow(2), size.at)?;
        let (prime, degree) = size::prime_power(&base, &exponent)?;
        Ok(Description::sized(prime, degree))
    }

    /// The integers modulo a prime.
    pub(crate) fn prime_field(&self, prime: &Formula) -> Read<Description> {
        let field = self.finite_field(prime, &1.into())?;
        match field.degree {
            1 => Ok(field),
            _ => refuse(
                prime.at,
                format!("the integers modulo {field} are no field; write GF({field}) for the field"),
            ),
        }
    }

    /// The field of a name such as `QQ`, `F_7`, `GF49`, `Z_7` or `F_p`, if it is one.
    pub(crate) fn field_named(&self, name: &Word, at: Place) -> Read<Option<Ground>> {
        let (stem, rest) = name.split_at(words::stem(name).len());
        let is_residues = (stem == "Z" && rest.starts_with('_')) || stem == "Zmod";
        let is_finite = FINITE.contains(&stem.to_lowercase().as_str());
        let size = match rest.trim_matches(['_', '[', ']']) {
            _ if RATIONALS.contains(&&**name) => return Ok(Some(Ground::default())),
            _ if ["Fp", "Fq"].contains(&&**name) => self.lookup(&name[1..].into(), at),
            size if is_finite || is_residues => match size.parse::<BigInt>() {
                Ok(size) => Formula::integer(size, at).into(),
                Err(_) => self.lookup(&size.into(), at),
            },
            _ => return Ok(None),
        };
        let Value::Formula(size) = size else { return Ok(None) };
        let field = if is_residues { self.prime_field(&size)? } else { self.finite_field(&size, &1.into())? };
        Ok(Some(Constants::from(field).into()))
    }

    /// A value as a field. A number is the size of one.
    pub(crate) fn field(&self, value: &Value, at: Place) -> Read<Ground> {
        let named = match value.unquoted() {
            Value::Field(ground) => Some(ground.clone()),
            Value::Name(name, at) => self.field_named(name, *at)?,
            Value::Formula(size) if size.is_constant => {
                Some(Constants::from(self.finite_field(size, &1.into())?).into())
            }
            Value::Formula(formula) => {
                formula.as_symbol().map_or(Ok(None), |name| self.field_named(name, at))?
            }
            Value::List(list) if list.entries.len() == 1 => Some(self.field(&list.entries[0], at)?),
            _ => None,
        };
        named.ok_or_else(|| {
            Fault::input(at, format!("a field should be here, and this is {}", value.type_name()))
        })
    }

    /// A value as a ring of coefficients. One that the text does not define says nothing of the field.
    pub(crate) fn ring(&self, value: &Value, at: Place) -> Read<Ring> {
        let ground = match value {
            Value::Ring(ring) => return Ok((**ring).clone()),
            // `F1` may be the name of any ring.
            Value::Name(name, at) => match self.field_named(name, *at) {
                Err(fault) if fault.kind() != ErrorKind::Input => return Err(fault),
                found => found.ok().flatten().unwrap_or_default(),
            },
            _ => self.field(value, at)?,
        };
        Ok(Ring { ground, ..Ring::default() })
    }

    /// The names in `'x y'`, `'x,y'`, `x` or a list of such.
    pub(crate) fn names(&self, value: &Value, at: Place) -> Read<Vec<Word>> {
        let is_name = |name: &Word| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || "_[]".contains(c))
        };
        let names: Vec<Word> = match value {
            Value::Name(name, _) => vec![name.clone()],
            Value::Formula(formula) => formula.as_symbol().into_iter().cloned().collect(),
            Value::Text(text) => {
                let parts = text.words.split([',', ' ']).filter(|part| !part.is_empty());
                self.meter.spend(text.words.len(), at)?;
                parts.map(|part| words::canonical(part.trim_start_matches('\\'))).collect()
            }
            Value::List(list) => {
                self.meter.spend(list.entries.len(), at)?;
                list.entries.iter().map(|entry| self.names(entry, at)).collect::<Read<Vec<_>>>()?.concat()
            }
            _ => Vec::new(),
        };
        if !names.is_empty() && names.iter().all(is_name) {
            Ok(names)
        } else {
            refuse(at, "a name should be here")
        }
    }

    /// A ring with these names for its variables. A name that the coefficients already use gets an index.
    pub(crate) fn with_variables(&mut self, ring: Ring, names: &[Word], at: Place) -> Read<Ring> {
        if names.len() + ring.outer.len() > limits::RING_VARIABLES {
            return Err(Fault::limit(
                at,
                format!("this ring is past the limit of {} variables", limits::RING_VARIABLES),
            ));
        }
        self.meter.spend((names.len() + ring.outer.len()).pow(2), at)?;
        let taken = [&ring.outer, ring.ground.coordinates()].concat();
        let variables: Vec<Word> = names.iter().map(|name| fresh(name, &taken)).collect();
        if (1..variables.len()).any(|i| variables[..i].contains(&variables[i])) {
            return refuse(at, "two variables have one name");
        }
        self.variables.extend(variables.iter().cloned());
        Ok(Ring { count: Some(variables.len()), variables, ..ring })
    }
}

/// The name itself, or with the first index that is not taken.
fn fresh(name: &str, taken: &[Word]) -> Word {
    let indexed = (1..).map(|index| format!("{name}_{index}").into());
    let mut names = std::iter::once(name.into()).chain(indexed);
    names.find(|name| !taken.contains(name)).unwrap_or_default()
}
