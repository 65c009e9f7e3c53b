//! The generator of a field, and its names.

use super::row::Arguments;
use crate::text::syntax::{Place, Read, Word, refuse};
use crate::text::values::formula::Kind;
use crate::text::values::{Formula, Ground, Ring, Scope, Tower, Value};

/// A field with the name that an argument gives its generator.
pub(super) fn named(scope: &mut Scope<'_>, given: &Arguments, slot: usize, field: Ground) -> Read<Value> {
    Ok(Value::Field(match given.name(slot, scope)? {
        Some(name) => generated_by(scope, field, &name, given.at)?,
        None => field,
    }))
}

/// The same field with this name for its generator, which for a function field is the last coordinate.
pub(crate) fn generated_by(scope: &mut Scope<'_>, field: Ground, name: &Word, at: Place) -> Read<Ground> {
    let Some((last, below)) = field.coordinates().split_last() else {
        return Ok(field.constants.generated_by(name)?.into());
    };
    let ring = Ring { outer: below.to_vec(), ..Ring::default() };
    let name = scope.with_variables(ring, std::slice::from_ref(name), at)?.variables.remove(0);
    let mut equations = field.equations().to_vec();
    if let Some(top) = equations.last_mut().filter(|_| name != *last) {
        *top = top.substituted(&[(last.clone(), Formula::symbol(name.clone(), at))], scope.meter)?;
    }
    let tower = Tower { coordinates: [below, &[name]].concat(), equations };
    Ok(Ground { tower: Some(tower.into()), constants: field.constants })
}

/// The generator of a field, with the name that the text gives it.
pub(crate) fn generator_of(field: &Ground, name: Option<Word>, at: Place) -> Read<Formula> {
    let kind = match field.coordinates().last() {
        Some(last) => Kind::Symbol(last.clone()),
        None if field.constants.is_rational() => {
            return refuse(at, "the rationals have no generator to name");
        }
        None => Kind::Generator(name),
    };
    Formula::over(field.clone(), kind, Vec::new(), at)
}
