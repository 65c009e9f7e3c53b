//! Texts that hold no curve: a field, a modulus, or a list of functions.

use super::definitions::{Head, SIZES};
use super::expression::Evaluator;
use crate::text::functions::polynomials::coefficients;
use crate::text::syntax::tree::{Node, Program, Separator, Statement};
use crate::text::syntax::{Fault, Place, Read, Word, refuse};
use crate::text::values::formula::Kind as Operation;
use crate::text::values::{Description, Formula, Meter, Scope, Value};

/// The field that `p = 7`, `q = 49` or `p = 7, n = 2` stands for, unless the text uses those numbers for something else.
pub(super) fn field_of_sizes(scope: &Scope<'_>) -> Read<Option<Description>> {
    let [p, q, n, m] = SIZES.map(|name| match scope.bindings.get(name).map(|own| (&own.value, own)) {
        Some((Value::Formula(size), own)) if size.is_constant && size.ground.is_rational() => {
            Some((size, own))
        }
        _ => None,
    });
    let unused = [p, q, n, m].map(|size| size.filter(|size| !size.1.is_used.get()));
    let Some((_, first)) = unused.into_iter().flatten().next() else { return Ok(None) };
    let (size, degree) = match (q, p, unused[2].or(unused[3])) {
        (Some(size), _, None) | (None, Some(size), None) => (size.0, 1.into()),
        (None, Some(prime), Some(degree)) => (prime.0, scope.integer(&degree.0.clone().into(), first.at)?),
        _ => return refuse(first.at, "it is not clear what this number says about the field; write GF(…)"),
    };
    scope.finite_field(size, &degree).map(Some)
}

/// The last value of a text that is no curve, such as a field or a modulus. Only definitions stand before it, and no word
/// is a product. `convert` gives it its type.
pub(crate) fn last_value<T>(
    program: &Program,
    meter: &Meter,
    convert: impl FnOnce(&Scope<'_>, Value, Place) -> Read<T>,
) -> Read<T> {
    let (mut evaluator, mut at) = (Evaluator::new(program, None, meter), 0);
    for (index, (statement, _)) in program.statements.iter().enumerate() {
        let is_last = index + 1 == program.statements.len();
        at = statement.node().map_or(at, |node| node.at);
        evaluator.last = Some(match statement {
            Statement::Assignment { names, generators, value } => {
                let value = evaluator.value(value)?;
                evaluator.assign(names, generators, value, index, at)?
            }
            Statement::Value(node) => match evaluator.plain_definition(node, index, is_last)? {
                Some(value) => value,
                None if is_last => evaluator.value(node)?,
                None => return refuse(at, "only definitions may stand before the last value"),
            },
            _ => return refuse(at, "this has no place here"),
        });
    }
    let value = evaluator.last.take().ok_or_else(|| Fault::input(0, "there is nothing to read"))?;
    let is_size = |name: &&str| {
        evaluator.scope.bindings.get(*name).is_some_and(|own| own.statement + 1 == program.statements.len())
    };
    match SIZES.iter().any(is_size).then(|| field_of_sizes(&evaluator.scope)).transpose()?.flatten() {
        Some(field) => convert(&evaluator.scope, Value::field(field), at),
        None if matches!(&value, Value::Formula(own) if matches!(own.kind, Operation::Generator(_))) => {
            convert(&evaluator.scope, Value::Field(evaluator.field(&value, at)?), at)
        }
        None => convert(&evaluator.scope, value, at),
    }
}

impl Evaluator<'_> {
    /// In such a text `name = …` is an equation only at the end, and only in the one variable `name`.
    fn plain_definition(&mut self, node: &Node, index: usize, is_last: bool) -> Read<Option<Value>> {
        let Some((head, sides)) = Head::split(node) else { return Ok(None) };
        let value = self.right_side(&head, sides)?;
        if is_last && !self.is_declaration(&head, &value, sides) && !SIZES.contains(&&**head.name) {
            let symbols = self.scope.equation(&value, node.at)?.symbols(self.scope.meter)?;
            if symbols.keys().all(|name| name == head.name) {
                return Ok(None);
            }
        }
        self.define(head, value, index).map(Some)
    }
}

/// The polynomials of a text that only lists some, with commas between them.
pub(crate) fn bare_values(program: &Program, generators: &[Word], meter: &Meter) -> Read<Vec<Formula>> {
    let (mut evaluator, mut formulas) = (Evaluator::new(program, Some(generators), meter), Vec::new());
    for (index, (statement, separator)) in program.statements.iter().enumerate() {
        let is_parted = *separator == Separator::Comma || index + 1 == program.statements.len();
        let (Statement::Value(node), true) = (statement, is_parted) else {
            return refuse(
                statement.node().map_or(0, |node| node.at),
                "values with commas between them should be here",
            );
        };
        match evaluator.value(node)? {
            Value::List(list) if program.statements.len() == 1 && !list.is_coerced => {
                formulas = coefficients(&evaluator.scope, &list)?;
            }
            value => formulas.push(evaluator.scope.formula(&value, node.at)?),
        }
    }
    Ok(formulas)
}
