//! Which of the values of a text is its curve, and which field that is over.

use super::parts::field_of_sizes;
use super::script::{Script, TWO_CURVES};
use crate::support::{Error, sort};
use crate::text::functions::curves;
use crate::text::syntax::tree::Program;
use crate::text::syntax::words::{self, shown};
use crate::text::syntax::{Dialect, Place, Read, Word, refuse};
use crate::text::values::{Binding, Constants, Curve, Formula, Ground, Meter, Value};
use crate::text::write::joined;
use std::collections::BTreeSet;

/// What a text says, before its symbols have their meanings.
pub(crate) struct Reading {
    /// With the field that the text names for it.
    pub(crate) curve: Curve,
    /// The equations to try if the lines of the only one are no curve together.
    pub(crate) lines: Option<Vec<Formula>>,
    /// The symbols that the text has declared as variables.
    pub(crate) variables: BTreeSet<Word>,
    /// As in [`Scope`](crate::text::values::Scope).
    pub(crate) undefined_field: Option<(Word, Place, bool)>,
    pub(crate) warnings: Vec<String>,
    /// Whether its equations have the values of definitions that could also be equations.
    pub(crate) is_substituted: bool,
}

impl Reading {
    /// `generators` are the names that were given with the field.
    pub(crate) fn of(program: &Program, generators: &[Word], meter: &Meter) -> Read<Self> {
        Script::run(program, generators, true, meter).and_then(Self::of_script)
    }

    /// The same curve with each such definition as an equation.
    pub(crate) fn as_system(program: &Program, generators: &[Word], meter: &Meter) -> Read<Self> {
        Script::run(program, generators, false, meter).and_then(Self::of_script)
    }

    fn of_script(mut script: Script<'_>) -> Read<Self> {
        let is_substituted =
            script.side.is_some() && !script.equations.is_empty() && !script.evaluator.has_applied;
        let is_constructed = script.curve.is_some();
        let (mut curve, lines) = match (script.curve.take(), script.equations.first()) {
            (Some(_), Some(equation)) => return refuse(equation.at, TWO_CURVES),
            (Some(curve), None) => ((*curve).clone(), None),
            (None, Some(_)) => script.of_equations()?,
            (None, None) => (script.of_definitions()?, None),
        };
        curve.constants = script.field(&curve.constants, is_constructed)?;
        let scope = script.evaluator.scope;
        let (variables, undefined_field, warnings) = (scope.variables, scope.undefined_field, scope.warnings);
        Ok(Self { curve, lines, variables, undefined_field, warnings, is_substituted })
    }
}

impl Script<'_> {
    /// The definitions that could be a curve, in the order of the text.
    fn definitions(&self) -> Vec<(&Word, &Binding)> {
        let could_be = |own: &(&Word, &Binding)| match own.1.value.unquoted() {
            Value::Formula(f) => f.parts.iter().any(|part| !part.is_constant),
            Value::List(list) => {
                !list.entries.is_empty()
                    && !list
                        .entries
                        .iter()
                        .any(|entry| matches!(entry.unquoted(), Value::Text(_) | Value::Outcome(_)))
            }
            inside => matches!(inside, Value::Equation(_)),
        };
        let mut found: Vec<_> = self.evaluator.scope.bindings.iter().filter(could_be).collect();
        sort::by_key(&mut found, |own| own.1.statement);
        found
    }

    /// A definition that no equation uses is one more equation, if its name is only a label, as in `f := …; z^2 = x`.
    fn of_equations(&mut self) -> Read<(Curve, Option<Vec<Formula>>)> {
        let (scope, definitions) = (&self.evaluator.scope, self.definitions());
        let (mut equations, mut warnings) = (Vec::new(), Vec::new());
        for &(name, own) in definitions.iter().filter(|own| !own.1.is_used.get() && !self.are_names) {
            let unused = format!("`{}` is defined, and no equation uses it", shown(name));
            let Ok(formula) = scope.equation(&own.value, own.at) else { return refuse(own.at, unused) };
            let symbols = formula.symbols(scope.meter)?;
            if definitions.len() == 1
                && symbols.len() > 1
                && (scope.dialect == Dialect::Magma || !own.parameters.is_empty())
            {
                equations.push(formula);
            } else if matches!(own.value, Value::Equation(_))
                || symbols.keys().any(|symbol| !self.free.contains(symbol) && &**symbol != "a")
            {
                return refuse(own.at, format!("{unused}; add its name as an equation, or remove it"));
            } else {
                warnings.push(unused);
            }
        }
        warnings.into_iter().for_each(|warning| self.evaluator.scope.warn(warning));
        let lines =
            self.lines.take().filter(|lines| lines.len() > self.equations.len() && equations.is_empty());
        equations.append(&mut self.equations);
        let at = equations[0].at;
        // A wrong cut can only shrink the zeros of several polynomials, to the same curve or to none.
        let (equations, lines) = match lines {
            Some(lines) if equations.len() > 1 => (lines, None),
            lines => (equations, lines),
        };
        Ok((Curve::new(equations, false, &Ground::default(), at)?, lines))
    }

    /// The one definition that nothing else is built from.
    fn of_definitions(&mut self) -> Read<Curve> {
        /// An error shows no more names.
        const SHOWN: usize = 6;
        let mut found = self.definitions();
        if found.iter().any(|own| !own.1.is_used.get()) {
            found.retain(|own| !own.1.is_used.get());
        } else {
            // Something was only computed from each, as in `f = …; factor(f)`.
            let scope = &self.evaluator.scope;
            let symbols =
                |own: &Binding| scope.equation(&own.value, own.at).and_then(|f| f.symbols(scope.meter));
            found.retain(|own| symbols(own.1).is_ok_and(|symbols| symbols.len() > 1));
        }
        let (name, value, at) = match found[..] {
            [] => return Err(Error::input("there is no equation").into()),
            [(name, own)] => (name.clone(), own.value.clone(), own.at),
            [.., (_, last)] => {
                let names = joined(found.iter().rev().take(SHOWN).rev().map(|own| shown(own.0)), "`, `");
                return refuse(
                    last.at,
                    format!(
                        "the curve could be any of `{names}`; end the text with the names of its equations"
                    ),
                );
            }
        };
        let scope = &mut self.evaluator.scope;
        if let Some(list) = value.as_list().filter(|list| list.entries.len() > 1 && !list.is_coerced) {
            let curve = curves::of_list(scope, &value, list)?.as_curve();
            return Ok((*curve.expect("a list gives a curve")).clone());
        }
        let mut equation = scope.equation(&value, at)?;
        if self.side.as_ref() == Some(&name) && words::is_label(&name) {
            if equation.symbols(scope.meter)?.len() < 2 {
                let why = "is ambiguous: a coordinate, or the name of a polynomial? Write an equation such as y^2 = …";
                return refuse(at, format!("`{}` {why}", shown(&name)));
            }
            // `f = g` has the sides `0` and `g`. The hashes in stored files rest on that sign.
            equation = equation.negative()?;
        }
        Curve::new(vec![equation], false, &Ground::default(), at)
    }

    /// The field of a curve that has its `own`. One that has none takes the field that the text declares.
    fn field(&mut self, own: &Constants, is_constructed: bool) -> Read<Constants> {
        let scope = &mut self.evaluator.scope;
        let mut field = own.agreed_with(&self.stated)?;
        if field.is_rational() {
            field = scope.fields.iter().try_fold(field, |field, declared| field.agreed_with(declared))?;
            if is_constructed && matches!(field, Constants::Number(_)) && scope.undefined_field.is_none() {
                scope.warn(format!(
                    "the curve is taken over {field}, which the text defines and its constructor does not name; for the \
                     rationals, remove that field"
                ));
            }
        } else if matches!(&field, Constants::Finite(own) if own.fixed.is_none() && own.generators.is_empty())
        {
            // A bare size is the field of that size that the text has described.
            field = scope
                .fields
                .iter()
                .fold(field, |field, declared| field.agreed_with(declared).unwrap_or(field));
        }
        Ok(if field.is_rational() { field_of_sizes(scope)?.map_or(field, Constants::from) } else { field })
    }
}
