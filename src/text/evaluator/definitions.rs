//! Assignments, and whether `name = …` is one. In a list of equations such as `z = x*y; y^2 = x^3 + 1` it is not.

use super::expression::Evaluator;
use crate::support::limits;
use crate::text::functions::{self, Role, generators};
use crate::text::syntax::tree::{
    Bracket, Kind, Node, Operand, Operator, Precedence, Program, Separator, Statement, Suffix,
};
use crate::text::syntax::{Place, Read, Word, refuse, words};
use crate::text::values::formula::Kind as Operation;
use crate::text::values::{Binding, Constants, Formula, Meter, Ring, Scope, Value};
use std::collections::{BTreeMap, BTreeSet};

/// The names of the numbers that describe a field.
pub(super) const SIZES: [&str; 4] = ["p", "q", "n", "m"];

/// What is known of a text before it is evaluated.
#[derive(Default)]
pub(super) struct Survey {
    /// For each word, and each letter of one, the last statement that has it.
    last_use: BTreeMap<Word, usize>,
    /// The last statement that builds a curve with a function of the table.
    last_constructor: Option<usize>,
}

/// The left side of `name = …` or of `f(x, y) = …`.
pub(super) struct Head<'n> {
    pub(super) name: &'n Word,
    pub(super) parameters: Vec<Word>,
    pub(super) at: Place,
}

/// Where a statement stands among the others.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) index: usize,
    pub(super) is_beside_comma: bool,
    pub(super) is_last: bool,
}

impl Position {
    pub(super) fn of(program: &Program, index: usize) -> Self {
        let is_last = index + 1 == program.statements.len();
        let beside = &program.statements[index.saturating_sub(1)..index + usize::from(!is_last)];
        Self { index, is_beside_comma: beside.iter().any(|own| own.1 == Separator::Comma), is_last }
    }
}

fn calls_for(node: &Node, wanted: &dyn Fn(&str) -> bool) -> bool {
    let mut is_found = false;
    node.walk(&mut |node| {
        is_found |= node.calls().iter().any(|call| wanted(call.0));
        !is_found
    });
    is_found
}

fn words_of(node: &Node, visit: &mut dyn FnMut(&Word)) {
    node.walk(&mut |node| {
        node.word().into_iter().for_each(&mut *visit);
        true
    });
}

impl Survey {
    pub(super) fn of(program: &Program) -> Self {
        let mut survey = Self::default();
        let nodes = program
            .statements
            .iter()
            .enumerate()
            .skip(1)
            .filter_map(|(index, own)| Some((index, own.0.node()?)));
        for (index, node) in nodes {
            words_of(node, &mut |word| {
                let letters = words::letters(word).into_iter().flatten().map(|letter| letter.0);
                survey.last_use.extend(letters.chain([word.clone()]).map(|name| (name, index)));
            });
            if calls_for(node, &|name| functions::has_role(name, Role::Curve)) {
                survey.last_constructor = Some(index);
            }
        }
        survey
    }

    pub(super) fn is_used_after(&self, name: &Word, index: usize) -> bool {
        self.last_use.get(name).is_some_and(|&last| last > index)
    }
}

/// The words that name a generator or a variable somewhere in a text, and so are no products of letters anywhere.
fn whole_words(program: &Program) -> BTreeSet<Word> {
    let mut whole = BTreeSet::new();
    for (statement, _) in &program.statements {
        if let Statement::Assignment { generators: names, .. } | Statement::Variables(names) = statement {
            whole.extend(names.iter().cloned());
        }
        let Some(node) = statement.node() else { continue };
        node.walk(&mut |node| {
            if let Kind::Named(names, _) = &node.kind {
                whole.extend(names.iter().cloned());
            }
            let is_field = node.calls().iter().any(|call| functions::has_role(call.0, Role::Field));
            if is_field {
                words_of(node, &mut |word| _ = whole.insert(word.clone()));
            }
            !is_field
        });
    }
    whole
}

impl<'n> Head<'n> {
    pub(super) fn of(node: &'n Node) -> Option<Self> {
        let Kind::Chain(head, suffixes) = &node.kind else {
            return Some(Self { name: node.word()?, parameters: Vec::new(), at: node.at });
        };
        let name = head
            .word()
            .filter(|name| !name.starts_with(|c| "xyzXYZ".contains(c)) && functions::rows(name).is_empty())?;
        let [Suffix::Brackets(_, Bracket::Round, parameters)] = &suffixes[..] else { return None };
        let is_letter = |word: &&Word| words::letters(word).is_some_and(|letters| letters.len() == 1);
        let parameters =
            parameters.iter().map(|own| own.word().filter(is_letter).cloned()).collect::<Option<Vec<_>>>()?;
        (1..=limits::VARIABLES).contains(&parameters.len()).then_some(Self { name, parameters, at: node.at })
    }

    /// The head of a statement, and the sides after it.
    pub(super) fn split(node: &'n Node) -> Option<(Self, &'n [Operand])> {
        match &node.kind {
            Kind::Operation(Precedence::Relation, sides) if sides[1].operator == Operator::Is => {
                Some((Self::of(&sides[0].node)?, &sides[1..]))
            }
            _ => None,
        }
    }
}

/// Whether a value can stand on a side of an equation.
fn is_polynomial(value: &Value) -> bool {
    match value.unquoted() {
        Value::List(list) => list.bracket != Bracket::Square && list.entries.len() == 1,
        inside => {
            matches!(inside, Value::Name(..) | Value::Formula(_) | Value::Decimal(_))
                && !matches!(value, Value::Text(_))
        }
    }
}

impl<'a> Evaluator<'a> {
    /// `generators` are names that were given with the field. With none at all, no word is a product.
    pub(super) fn new(program: &Program, generators: Option<&[Word]>, meter: &'a Meter) -> Self {
        let whole =
            generators.map(|names| whole_words(program).into_iter().chain(names.iter().cloned()).collect());
        let mut scope = Scope::new(meter, program.dialect, whole);
        scope.generators = generators.unwrap_or_default().to_vec();
        Self { scope, last: None, has_applied: false }
    }

    /// The value of the right side, in which the parameters stand for themselves.
    pub(super) fn right_side(&mut self, head: &Head<'_>, sides: &[Operand]) -> Read<Value> {
        let is_variable =
            |binding: &Binding| matches!(&binding.value, Value::Formula(f) if f.as_symbol().is_some());
        let hidden = head
            .parameters
            .iter()
            .filter(|name| self.scope.bindings.get(*name).is_some_and(|own| !is_variable(own)));
        let hidden: Vec<Word> = hidden.cloned().collect();
        let outer: Vec<_> = hidden.iter().filter_map(|name| self.scope.bindings.remove_entry(name)).collect();
        let value = self.relation(sides);
        self.scope.bindings.extend(outer);
        value
    }

    /// Whether `head = value` is surely a definition, whatever else the text holds.
    pub(super) fn is_declaration(&self, head: &Head<'_>, value: &Value, sides: &[Operand]) -> bool {
        let is_zero = matches!(value, Value::Formula(zero) if zero.is_zero());
        let is_program = |name: &str| {
            !["Mod", "sqrtn"].contains(&name) && name.len() > 2 && !functions::rows(name).is_empty()
        };
        if !head.parameters.is_empty() {
            !(is_zero && self.scope.bindings.contains_key(head.name))
        } else if let [side] = sides {
            let is_member = matches!(&side.node.kind, Kind::Chain(_, suffixes) if matches!(suffixes.last(), Some(Suffix::Generator(_))));
            let is_element = matches!(value, Value::Formula(element) if match &element.kind {
                Operation::Symbol(name) => is_member && self.scope.variables.contains(name) && !name.contains('.'),
                kind => matches!(kind, Operation::Generator(_)),
            });
            let is_list = value
                .as_list()
                .is_some_and(|list| list.entries.len() == 1 && words::rank(head.name).is_some());
            (!is_polynomial(value) && !is_list) || is_element || calls_for(&side.node, &is_program)
        } else {
            sides[1].operator == Operator::Equals
        }
    }

    /// Whether `name = polynomial` is a definition. Where it could also be an equation, substitution gives the same curve.
    /// `free` has the symbols of the equations so far.
    pub(super) fn is_definition(
        &self,
        name: &Word,
        polynomial: &Formula,
        position: Position,
        survey: &Survey,
        free: &BTreeSet<Word>,
    ) -> Read<bool> {
        let (symbols, earlier) = (polynomial.symbols(self.scope.meter)?, self.scope.bindings.get(name));
        let letters = words::letters(name).map_or(0, |letters| letters.len());
        let is_label = words::is_label(name) || letters == 0;
        let is_variable = self.scope.variables.contains(name);
        // As in `f = …; f = 0`, or `g = y^2; g = x^3 + 1`.
        let is_second_side = earlier
            .is_some_and(|own| polynomial.is_zero() || (!own.is_used.get() && !polynomial.is_constant));
        Ok(if free.contains(name) || symbols.contains_key(name) || self.scope.generators.contains(name) {
            false
        } else if survey.last_constructor.is_some_and(|last| last > position.index) {
            true
        } else if is_variable || words::rank(name).is_some() || is_second_side {
            false
        } else if is_label || (SIZES.contains(&&**name) && polynomial.is_constant) {
            true
        } else if earlier.is_some() || letters > 1 || position.is_beside_comma {
            false
        } else {
            // In `a = x^3 + y^2` a small letter may be the generator.
            let is_last_name = position.is_last && free.is_empty() && name.starts_with(char::is_uppercase);
            let coordinates =
                symbols.keys().filter(|own| &***own != "a" && !self.scope.generators.contains(own));
            let is_the_curve = is_last_name && coordinates.count() > 1;
            is_the_curve || survey.is_used_after(name, position.index)
        })
    }

    pub(super) fn bind(&mut self, name: &Word, value: Value, statement: usize, at: Place) {
        self.scope.bindings.insert(name.clone(), Binding::new(value, statement, at));
    }

    /// `name = value`, or `f(x, y) = value`.
    pub(super) fn define(&mut self, head: Head<'_>, value: Value, index: usize) -> Read<Value> {
        let value = self.assign(std::slice::from_ref(head.name), &[], value, index, head.at)?;
        self.scope
            .bindings
            .get_mut(head.name)
            .into_iter()
            .for_each(|own| own.parameters.clone_from(&head.parameters));
        Ok(value)
    }

    /// `names<generators> := value`. Oscar gives the generators as further names.
    pub(super) fn assign(
        &mut self,
        names: &[Word],
        generators: &[Word],
        value: Value,
        index: usize,
        at: Place,
    ) -> Read<Value> {
        let (first, others) = names.split_first().expect("an assignment has a name");
        let further = if generators.is_empty() { others } else { generators };
        let mut bound: Vec<(&Word, Value)> = Vec::new();
        let value = match value {
            Value::Variables(ring) => {
                let ring = self.named_ring(&ring, names, ring.variables.is_empty(), at)?;
                for (place, name) in names.iter().enumerate() {
                    self.bind(name, self.scope.variable(&ring, place, at)?.into(), index, at);
                }
                return Ok(Value::Variables(ring.into()));
            }
            Value::Ring(ring) => {
                let unnamed =
                    ring.count.filter(|&count| count > 1 && further.is_empty() && ring.variables.is_empty());
                let numbered: Vec<Word> =
                    (1..=unnamed.unwrap_or(0)).map(|i| format!("{first}.{i}").into()).collect();
                let is_named = generators.is_empty() && !ring.variables.is_empty();
                let ring = self.named_ring(
                    &ring,
                    if unnamed.is_some() { &numbered } else { further },
                    !is_named,
                    at,
                )?;
                // Oscar's `R, x = …` may have one name for all the variables, which then take indices.
                for (place, name) in
                    further.iter().enumerate().filter(|_| further.len() == ring.variables.len())
                {
                    bound.push((name, self.scope.variable(&ring, place, at)?.into()));
                }
                ring.into()
            }
            Value::Field(_) | Value::Name(..) if further.len() == 1 => {
                let (field, name) = (self.scope.field(&value, at)?, &further[0]);
                let field = generators::generated_by(&mut self.scope, field, name, at)?;
                bound.push((name, generators::generator_of(&field, Some(name.clone()), at)?.into()));
                Value::Field(field)
            }
            Value::Curve(_) | Value::Outcome(_) => {
                bound.extend(
                    others.iter().chain(generators).map(|name| (name, Value::Outcome(value.subject()))),
                );
                value
            }
            Value::List(list)
                if generators.is_empty() && names.len() > 1 && list.entries.len() == names.len() =>
            {
                bound.extend(others.iter().zip(list.entries[1..].iter().cloned()));
                list.entries[0].clone()
            }
            _ if !further.is_empty() => {
                return refuse(at, format!("these names do not fit {}", value.type_name()));
            }
            Value::Formula(element)
                if matches!(element.kind, Operation::Generator(None)) && !element.ground.is_rational() =>
            {
                let field = generators::generated_by(&mut self.scope, element.ground.clone(), first, at)?;
                generators::generator_of(&field, Some(first.clone()), at)?.into()
            }
            Value::Name(name, at) => match self.scope.ring(&Value::Name(name.clone(), at), at)?.ground {
                ground if !ground.is_rational() || ["QQ", "ZZ"].contains(&&*name) => Value::Field(ground),
                _ => self.scope.formula(&Value::Name(name, at), at)?.into(),
            },
            value => value,
        };
        self.declare_field(&value);
        for (name, value) in bound.into_iter().chain([(first, value.clone())]) {
            self.bind(name, value, index, at);
        }
        Ok(value)
    }

    /// A ring with these names for its variables, if it `takes` them and there are any.
    fn named_ring(&mut self, ring: &Ring, names: &[Word], takes: bool, at: Place) -> Read<Ring> {
        match ring.variables.len() {
            _ if takes && !names.is_empty() => self.scope.with_variables(ring.clone(), names, at),
            count if names.len() > 1 && count != names.len() => {
                refuse(at, format!("this has {count} variables, and there are {} names", names.len()))
            }
            _ => Ok(ring.clone()),
        }
    }

    /// Notes the field of a value, for a curve that names none.
    pub(super) fn declare_field(&mut self, value: &Value) {
        /// More fields than this surely disagree.
        const MOST: usize = 64;
        let constants: &Constants = match value {
            Value::Field(ground) => &ground.constants,
            Value::Ring(ring) => &ring.ground.constants,
            Value::Formula(element) if matches!(element.kind, Operation::Generator(_)) => {
                &element.ground.constants
            }
            _ => return,
        };
        self.scope.note_generators(constants);
        if !constants.is_rational() {
            self.scope.fields.drain(..self.scope.fields.len().saturating_sub(MOST));
            self.scope.fields.push(constants.clone());
        }
    }
}
