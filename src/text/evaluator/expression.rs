//! The values of expressions.

use crate::text::functions::{self, extensions, generators};
use crate::text::syntax::tree::{Bracket, Kind, Node, Operand, Operator, Precedence};
use crate::text::syntax::{Fault, Place, Read, Word, refuse};
use crate::text::values::formula::Kind as Operation;
use crate::text::values::{Formula, Ground, List, Scope, Text, Value};

pub(super) struct Evaluator<'a> {
    pub(super) scope: Scope<'a>,
    /// The value of the last statement.
    pub(super) last: Option<Value>,
    /// Whether a polynomial with a name has been given arguments.
    pub(super) has_applied: bool,
}

/// A value with the factors that are written against it, as `x` is against `y` in `xy` and against the brackets in
/// `x(x + 1)`. An exponent belongs to the last alone.
pub(super) struct Factors {
    pub(super) leading: Vec<Formula>,
    pub(super) last: Value,
    /// The word that `last` is, if nothing has been applied to it.
    pub(super) word: Option<Word>,
}

impl From<Value> for Factors {
    fn from(last: Value) -> Self {
        Self { leading: Vec::new(), last, word: None }
    }
}

/// Arithmetic on numbers and on what is not computed is not computed either. With a variable it is an error, since it could
/// be an equation.
pub(super) fn outcome<'v>(values: impl Iterator<Item = &'v Value> + Clone) -> Option<Value> {
    let is_number = |value: &Value| {
        matches!(value, Value::Decimal(_)) || matches!(value, Value::Formula(c) if c.is_constant)
    };
    let outcomes = values.filter(|value| !is_number(value));
    outcomes
        .clone()
        .all(|value| matches!(value, Value::Outcome(_)))
        .then(|| outcomes.max_by_key(|value| value.subject().is_some()).cloned())?
}

impl Evaluator<'_> {
    pub(super) fn value(&mut self, node: &Node) -> Read<Value> {
        let Factors { mut leading, last, .. } = self.factors(node)?;
        if leading.is_empty() {
            return Ok(last);
        }
        leading.push(self.scope.formula(&last, node.at)?);
        Ok(Formula::new(Operation::Product, leading, node.at)?.into())
    }

    pub(super) fn values(&mut self, nodes: &[Node]) -> Read<Vec<Value>> {
        let mut values = Vec::with_capacity(nodes.len());
        for node in nodes {
            values.push(self.value(node)?);
        }
        Ok(values)
    }

    pub(super) fn formula(&mut self, node: &Node) -> Read<Formula> {
        self.value(node).and_then(|value| self.scope.formula(&value, node.at))
    }

    pub(super) fn factors(&mut self, node: &Node) -> Read<Factors> {
        let at = node.at;
        self.scope.meter.spend_on_nodes(1, at)?;
        match &node.kind {
            Kind::Word(word) => {
                Ok(Factors { word: Some(word.clone()), ..self.scope.lookup(word, at).into() })
            }
            Kind::Negated(inner) => self.factors(inner).and_then(|factors| self.negated(factors, at)),
            Kind::Chain(head, suffixes) => self.chain(head, suffixes),
            Kind::Operation(Precedence::Relation, operands) => self.relation(operands).map(Factors::from),
            Kind::Operation(Precedence::Sum, operands) => self.sum(operands, at).map(Factors::from),
            Kind::Operation(_, operands) => self.product(operands, at).map(Factors::from),
            Kind::List(Bracket::Round, inner) if inner.len() == 1 => self.value(&inner[0]).map(Factors::from),
            Kind::Phrase(name, arguments) => self.call(name, None, arguments, at).map(Factors::from),
            _ => self.literal(node).map(Factors::from),
        }
    }

    fn literal(&mut self, node: &Node) -> Read<Value> {
        let at = node.at;
        Ok(match &node.kind {
            Kind::Number(number) => Formula::integer(number.clone(), at).into(),
            Kind::Bits(bits) => Formula::bits(bits.clone(), at).into(),
            Kind::Quoted(words, inside) => {
                let inside = (**inside).as_ref().map_err(Fault::clone).and_then(|node| self.value(node));
                let inside = inside.map(|value| value.unquoted().clone());
                Value::Text(Text { words: words.clone(), at, inside }.into())
            }
            Kind::LastResult => {
                self.last.clone().ok_or_else(|| Fault::input(at, "there is no earlier result"))?
            }
            Kind::List(bracket, entries) => List::new(self.values(entries)?, *bracket, at)?.into(),
            Kind::ListOver(ring, entries) => {
                let ground = self.value(ring).and_then(|ring| self.scope.ring(&ring, at))?.ground;
                let mut list = List::new(self.values(entries)?, Bracket::Square, at)?;
                list.ground = ground;
                list.into()
            }
            Kind::Named(names, field) => {
                let field = self.value(field)?;
                match &names[..] {
                    [] => field,
                    [name] => {
                        let ground = self.field(&field, at)?;
                        Value::Field(generators::generated_by(&mut self.scope, ground, name, at)?)
                    }
                    _ => return refuse(at, "a field has one generator"),
                }
            }
            _ => Value::Decimal(at),
        })
    }

    /// A value as a field, for which GP gives an element.
    pub(super) fn field(&self, value: &Value, at: Place) -> Read<Ground> {
        match value {
            Value::Formula(element) if matches!(element.kind, Operation::Generator(_)) => {
                Ok(element.ground.clone())
            }
            _ => self.scope.field(value, at),
        }
    }

    /// Takes a word that is not defined apart into its letters.
    pub(super) fn split(&self, factors: Factors) -> Read<Factors> {
        let Factors { mut leading, last: Value::Name(name, at), word: Some(_) } = factors else {
            return Ok(factors);
        };
        let mut letters = self.scope.letters(&name, at)?;
        let last = letters.pop().expect("a word has a letter");
        for letter in &letters {
            leading.push(self.scope.formula(letter, at)?);
        }
        let word = if let Value::Formula(letter) = &last { letter.as_symbol().cloned() } else { None };
        Ok(Factors { leading, last, word })
    }

    fn negated(&self, factors: Factors, at: Place) -> Read<Factors> {
        let Factors { leading, last, .. } = self.split(factors)?;
        let last = match last {
            Value::Outcome(_) | Value::Decimal(_) => last,
            _ => self.scope.formula(&last, at)?.negative()?.into(),
        };
        Ok(Factors { leading, last, word: None })
    }

    pub(super) fn relation(&mut self, operands: &[Operand]) -> Read<Value> {
        match operands {
            [only] => self.value(&only.node),
            [left, right] => {
                let sides = [self.value(&left.node)?, self.value(&right.node)?];
                if let Some(outcome) = outcome(sides.iter()) {
                    return Ok(outcome);
                }
                let left = self.scope.formula(&sides[0], left.node.at)?;
                Ok(Value::Equation(left.minus(&self.scope.formula(&sides[1], right.node.at)?)?))
            }
            _ => refuse(operands[2].at, "an equation has one equals sign"),
        }
    }

    fn sum(&mut self, operands: &[Operand], at: Place) -> Read<Value> {
        let mut values = Vec::with_capacity(operands.len());
        for operand in operands {
            values.push(self.value(&operand.node)?);
        }
        if let Some(outcome) = outcome(values.iter()) {
            return Ok(outcome);
        }
        let terms =
            values.iter().zip(operands).map(|(value, operand)| self.scope.formula(value, operand.node.at));
        Ok(Formula::new(Operation::Sum, terms.collect::<Read<_>>()?, at)?.into())
    }

    fn product(&mut self, operands: &[Operand], at: Place) -> Read<Value> {
        let mut all = Vec::with_capacity(operands.len());
        for operand in operands {
            all.push(self.factors(&operand.node)?);
        }
        self.multiplied(all, operands, at)
    }

    fn multiplied(&mut self, all: Vec<Factors>, operands: &[Operand], at: Place) -> Read<Value> {
        if let Some(outcome) = outcome(all.iter().map(|factors| &factors.last))
            .filter(|_| all.iter().all(|factors| factors.leading.is_empty()))
        {
            return Ok(outcome);
        } else if let [a, b] = &all[..]
            && a.leading.is_empty()
            && b.leading.is_empty()
            && let Some(value) = self.of_other_types(&a.last, operands[1].operator, &b.last, at)?
        {
            return Ok(value);
        }
        let mut parts = Vec::with_capacity(all.len());
        for (place, (factors, operand)) in all.into_iter().zip(operands).enumerate() {
            let Factors { leading, last, .. } = self.split(factors)?;
            let last = self.scope.formula(&last, operand.node.at)?;
            if operand.operator != Operator::Over {
                parts.extend(leading.into_iter().chain([last]));
                continue;
            }
            let beside = operands.get(place + 1).filter(|next| next.operator == Operator::Beside);
            if let Some(at) = (!leading.is_empty()).then_some(operand.node.at).or(beside.map(|next| next.at))
            {
                return refuse(
                    at,
                    "this is ambiguous: is the factor in the denominator? Write `*`, or brackets",
                );
            }
            parts.push(Formula::new(Operation::Inverse, vec![last], operand.at)?);
        }
        Ok(Formula::new(Operation::Product, parts, at)?.into())
    }

    /// A ring modulo a polynomial, and GP's list times an element of a field.
    fn of_other_types(&mut self, a: &Value, operator: Operator, b: &Value, at: Place) -> Read<Option<Value>> {
        match (a, operator, b) {
            (Value::Ring(ring), Operator::Over, _) => {
                let modulus = self.scope.formula(b, at)?;
                Ok(Some(Value::Field(extensions::quotient(&mut self.scope, ring, &modulus)?)))
            }
            (Value::List(list), Operator::Times, Value::Formula(scalar))
            | (Value::Formula(scalar), Operator::Times, Value::List(list))
                if list.entries.len() > 1
                    && !list.is_coerced
                    && scalar.is_constant
                    && (matches!(scalar.kind, Operation::Residue) || !scalar.ground.is_rational()) =>
            {
                if let (Operation::Residue, [one, prime]) = (&scalar.kind, &scalar.parts[..])
                    && matches!(&one.kind, Operation::Integer(one) if *one == 1.into())
                {
                    return functions::polynomials::over_prime_field(&self.scope, list, prime).map(Some);
                }
                let scaled = |entry: Formula| {
                    Ok(Formula::new(Operation::Product, vec![entry, scalar.clone()], at)?.into())
                };
                let entries =
                    functions::polynomials::coefficients(&self.scope, list)?.into_iter().map(scaled);
                Ok(Some(List::new(entries.collect::<Read<_>>()?, list.bracket, list.at)?.into()))
            }
            _ => Ok(None),
        }
    }

    /// A function of the table. For a method, the `receiver` is the first argument.
    pub(super) fn call(
        &mut self,
        name: &str,
        receiver: Option<Value>,
        arguments: &[Node],
        at: Place,
    ) -> Read<Value> {
        let rows = functions::rows(name);
        if rows.is_empty() {
            return Err(functions::unknown(name, at));
        }
        let (mut positional, mut keywords) = (Vec::from_iter(receiver), Vec::new());
        for argument in arguments {
            match keyword(argument).filter(|found| rows.iter().any(|row| row.has_keyword(found.0))) {
                Some((word, value)) => keywords.push((word.clone(), self.value(value)?)),
                None => positional.push(self.value(argument)?),
            }
        }
        functions::apply(&mut self.scope, name, &positional, &keywords, at)
    }
}

/// The two parts of `word = value`.
fn keyword(argument: &Node) -> Option<(&Word, &Node)> {
    match &argument.kind {
        Kind::Operation(Precedence::Relation, operands) => match &operands[..] {
            [left, right] if right.operator == Operator::Is => Some((left.node.word()?, &right.node)),
            _ => None,
        },
        _ => None,
    }
}
