//! Runs the statements of a text in order, and keeps its equations and its curve.

use super::definitions::{Head, Position, Survey};
use super::expression::Evaluator;
use crate::support::ErrorKind;
use crate::text::functions::curves;
use crate::text::syntax::tree::{Kind, Node, Operand, Operator, Precedence, Program, Separator, Statement};
use crate::text::syntax::{Read, Word, refuse, words};
use crate::text::values::formula::{Kind as Operation, extends};
use crate::text::values::{Constants, Curve, Formula, List, Meter, Value};
use std::collections::BTreeSet;
use std::rc::Rc;

pub(super) const TWO_CURVES: &str =
    "there are two curves here; keep one, or give it a name and end with that";

pub(super) struct Script<'a> {
    pub(super) evaluator: Evaluator<'a>,
    survey: Survey,
    /// Whether `f = polynomial` may be a definition. If not, it is an equation in one more variable.
    substitutes: bool,
    /// The equations that stand by themselves, and their symbols.
    pub(super) equations: Vec<Formula>,
    pub(super) free: BTreeSet<Word>,
    /// The same, cut before each line that starts with a minus sign. `None` if they have sides or other separators.
    pub(super) lines: Option<Vec<Formula>>,
    /// The last curve that was built, shown or asked about.
    pub(super) curve: Option<Rc<Curve>>,
    /// Whether that is a bare list.
    is_listed: bool,
    /// Whether each of the equations is only a name, so that the text has chosen among its definitions.
    pub(super) are_names: bool,
    /// The field after `over` or `mod`.
    pub(super) stated: Constants,
    /// The last polynomial that was defined by `f = …`.
    pub(super) side: Option<Word>,
}

impl<'a> Script<'a> {
    pub(super) fn run(
        program: &Program,
        generators: &[Word],
        substitutes: bool,
        meter: &'a Meter,
    ) -> Read<Self> {
        let mut script = Self {
            evaluator: Evaluator::new(program, Some(generators), meter),
            survey: Survey::of(program),
            substitutes,
            equations: Vec::new(),
            free: BTreeSet::new(),
            lines: Some(Vec::new()),
            curve: None,
            is_listed: false,
            are_names: true,
            stated: Constants::Rational,
            side: None,
        };
        for (index, (statement, separator)) in program.statements.iter().enumerate() {
            let (position, before) = (Position::of(program, index), script.equations.len());
            script.statement(statement, position)?;
            if script.equations.len() > before && *separator != Separator::Line && !position.is_last {
                script.lines = None;
            }
        }
        Ok(script)
    }

    fn statement(&mut self, statement: &Statement, position: Position) -> Read<()> {
        let value = match statement {
            Statement::Variables(names) => {
                self.evaluator.scope.variables.extend(names.iter().cloned());
                return Ok(());
            }
            Statement::Modulo(prime) if matches!(self.evaluator.last, Some(Value::Outcome(_))) => {
                return refuse(prime.at, "`mod` names the field of a curve, and no curve stands before it");
            }
            Statement::Over(field) | Statement::Modulo(field) => return self.state(field),
            Statement::Label(field) => return self.label(field),
            Statement::Assignment { names, generators, value: node } => {
                let value = self.sides(node, position)?;
                if let Some(name) = names.iter().find(|name| self.is_too_late(name, &value)) {
                    return refuse(
                        node.at,
                        format!("`{}` is defined after an equation that has it", words::shown(name)),
                    );
                }
                self.evaluator.assign(names, generators, value, position.index, node.at)?
            }
            Statement::Value(node) => match self.definition(node, position)? {
                Some(value) => value,
                None => self.bare(node, position)?,
            },
        };
        self.evaluator.scope.meter.spend(value.size(), statement.node().map_or(0, |node| node.at))?;
        value.subject().into_iter().try_for_each(|curve| self.choose(curve))?;
        self.evaluator.last = Some(value);
        Ok(())
    }

    fn state(&mut self, node: &Node) -> Read<()> {
        let field = self.evaluator.value(node).and_then(|field| self.evaluator.field(&field, node.at));
        let field = field.map_err(|fault| fault.prefixed("the field cannot be read: "))?;
        if field.tower.is_some() {
            return refuse(
                node.at,
                "a finite field or a number field should be here, and this is a function field",
            );
        }
        self.evaluator.scope.note_generators(&field.constants);
        self.stated = self.stated.agreed_with(&field.constants)?;
        Ok(())
    }

    /// A label is a field only if it reads as one.
    fn label(&mut self, node: &Node) -> Read<()> {
        let field = self.evaluator.value(node).and_then(|value| match value {
            Value::Name(..) | Value::Field(_) | Value::Formula(_) => {
                self.evaluator.scope.field(&value, node.at)
            }
            _ => refuse(node.at, "this is no field"),
        });
        match field {
            Ok(_) => return self.state(node),
            Err(fault) if fault.kind() != ErrorKind::Input => return Err(fault),
            Err(_) => {}
        }
        Ok(())
    }

    fn choose(&mut self, curve: Rc<Curve>) -> Read<()> {
        match &self.curve {
            Some(earlier) if extends(&curve.equations, &earlier.equations) => {}
            Some(_) if self.is_listed => return refuse(curve.at, TWO_CURVES),
            Some(_) => self
                .evaluator
                .scope
                .warn("the text has several curves, and the last one that it uses is taken".into()),
            None => {}
        }
        self.curve = Some(curve);
        Ok(())
    }

    /// Whether an earlier equation has a name as a symbol, so that it would not get this value.
    fn is_too_late(&self, name: &Word, value: &Value) -> bool {
        self.free.contains(name) && matches!(value, Value::Formula(_) | Value::Name(..) | Value::Outcome(_))
    }

    /// The value of `name = …`, if that is a definition.
    fn definition(&mut self, node: &Node, position: Position) -> Read<Option<Value>> {
        let Some((head, sides)) = Head::split(node).filter(|found| found.1.len() <= 2) else {
            return Ok(None);
        };
        if let [side] = sides
            && head.parameters.is_empty()
            && side.node.word() == Some(head.name)
            && words::letters(head.name).is_none_or(|letters| letters.len() == 1)
        {
            // GP's `t = 't` frees a name.
            self.evaluator.scope.bindings.remove(head.name);
            return Ok(Some(Value::Outcome(None)));
        }
        let value = self.evaluator.right_side(&head, sides)?;
        if self.is_too_late(head.name, &value) {
            return Ok(None);
        } else if !self.evaluator.is_declaration(&head, &value, sides) {
            let polynomial = self.evaluator.scope.equation(&value, node.at)?;
            let is_plain = self.substitutes && head.parameters.is_empty() && sides.len() == 1;
            if !is_plain
                || !self.evaluator.is_definition(
                    head.name,
                    &polynomial,
                    position,
                    &self.survey,
                    &self.free,
                )?
            {
                return Ok(None);
            }
            self.side = Some(head.name.clone());
        }
        self.evaluator.define(head, value, position.index).map(Some)
    }

    /// The value of a statement. A chain of sides may have names among them, as in `y^2 = f(x) = …`, or be the system
    /// `f = g = 0`.
    fn sides(&mut self, node: &Node, position: Position) -> Read<Value> {
        let Kind::Operation(Precedence::Relation, sides) = &node.kind else {
            return self.evaluator.value(node);
        };
        if sides.len() == 2 {
            return self.evaluator.value(node);
        }
        let scope = &self.evaluator.scope;
        let is_name = |side: &&Operand| {
            Head::of(&side.node).is_some_and(|head| {
                words::is_label(head.name)
                    && !scope.bindings.contains_key(head.name)
                    && !self.free.contains(head.name)
                    && !self.survey.is_used_after(head.name, position.index)
            })
        };
        let (last, before) = sides.split_last().expect("a relation has sides");
        let before: Vec<&Operand> = before.iter().filter(|side| !is_name(side)).collect();
        let formulas =
            before.iter().map(|side| self.evaluator.formula(&side.node)).collect::<Read<Vec<Formula>>>()?;
        match (&formulas[..], self.evaluator.formula(&last.node)?) {
            ([left], right) => Ok(Value::Equation(left.minus(&right)?)),
            ([_, _, ..], right) if right.is_zero() => {
                Ok(Curve::new(formulas, false, &Default::default(), node.at)?.into())
            }
            _ => refuse(sides[2].at, "an equation has one equals sign"),
        }
    }

    /// A statement that defines nothing. A name that is used again, or that follows a curve, is only shown.
    fn bare(&mut self, node: &Node, position: Position) -> Read<Value> {
        let value = self.sides(node, position)?;
        let scope = &self.evaluator.scope;
        let is_shown = node.word().filter(|name| scope.bindings.contains_key(*name)).is_some_and(|name| {
            let is_number = matches!(&value, Value::Formula(number) if number.is_constant);
            let is_again = !position.is_beside_comma
                && !scope.variables.contains(name)
                && self.survey.is_used_after(name, position.index);
            is_number || is_again || self.curve.is_some()
        });
        match value.unquoted() {
            _ if is_shown => {}
            Value::Field(_) | Value::Ring(_) | Value::Variables(_) if node.word().is_none() => {
                self.evaluator.declare_field(&value);
            }
            Value::Field(_) | Value::Ring(_) | Value::Variables(_) | Value::Curve(_) | Value::Outcome(_) => {}
            Value::List(list) if is_of_results(list) => return shown_list(list, scope.meter),
            Value::List(list) if list.entries.len() != 1 && !list.is_coerced => {
                let curve = curves::of_list(&mut self.evaluator.scope, &value, list)?;
                self.is_listed = true;
                return Ok(curve);
            }
            _ => self.equation(node, &value)?,
        }
        Ok(value)
    }

    fn equation(&mut self, node: &Node, value: &Value) -> Read<()> {
        let scope = &self.evaluator.scope;
        let equation = scope.equation(value, node.at)?;
        self.free.extend(equation.symbols(scope.meter)?.into_keys());
        match (&mut self.lines, &node.kind) {
            (lines, _) if matches!(value, Value::Equation(_)) => *lines = None,
            (Some(lines), Kind::Operation(Precedence::Sum, operands)) => {
                let terms: Vec<_> = equation.parts.iter().zip(operands).collect();
                for line in terms.chunk_by(|_, next| next.1.operator != Operator::PlusOnNewLine) {
                    lines.push(Formula::of_all(
                        Operation::Sum,
                        line.iter().map(|term| term.0.clone()).collect(),
                        line[0].1.at,
                    )?);
                }
            }
            (lines, _) => lines.iter_mut().for_each(|lines| lines.push(equation.clone())),
        }
        self.are_names &= node.word().is_some();
        self.equations.push(equation);
        Ok(())
    }
}

/// Whether a list has curves or results, and nothing that could be an equation.
fn is_of_results(list: &List) -> bool {
    let is_result = |entry: &Value| matches!(entry, Value::Outcome(_)) || entry.subject().is_some();
    let is_number = |entry: &Value| matches!(entry, Value::Formula(c) if c.is_constant);
    list.entries.iter().any(is_result)
        && list.entries.iter().all(|entry| is_result(entry) || is_number(entry))
}

/// Such a list shows one curve.
fn shown_list(list: &List, meter: &Meter) -> Read<Value> {
    meter.spend(list.entries.iter().map(Value::size).sum(), list.at)?;
    let mut curves = list.entries.iter().filter_map(Value::subject);
    let first = curves.next();
    let is_same = |a: &Curve, b: &Curve| {
        extends(&a.equations, &b.equations) && a.constants.to_string() == b.constants.to_string()
    };
    match curves
        .all(|curve| first.as_ref().is_some_and(|first| is_same(first, &curve) && is_same(&curve, first)))
    {
        true => Ok(Value::Outcome(first)),
        false => refuse(list.at, TWO_CURVES),
    }
}
