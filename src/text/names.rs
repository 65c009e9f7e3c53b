//! Decides which names in an equation are coordinates, and which one is the field's generator.

use super::evaluator::Reading;
use super::letters::{Letters, refuse_residues};
use super::plane::{COORDINATES, Plane};
use super::syntax::words::{self, shown};
use super::syntax::{Fault, Read, Word, refuse};
use super::system::{Equations, Several};
use super::values::formula::{Kind, symbols};
use super::values::{Description, Formula, Meter, NamedField, NamedNumberField, Names, Scalars};
use crate::algebra::Laurent;
use crate::number_field::{Number, NumberField};
use crate::ring::{FieldElement, ModulusSource};
use crate::support::{Error, ErrorKind};

/// Whether some program calls the generator so: Magma `F.1`, Sage `z5`, Oscar `o`, and people `a`.
fn is_conventional(name: &str, names: &Names, degree: usize) -> bool {
    let has = |other: &str| names.contains_key(other);
    let is_magma = name.strip_suffix(".1").is_some_and(|parent| !has(&format!("{parent}.2")));
    let is_sage =
        name.starts_with('z') && name.replace('_', "") == format!("z{degree}") && !has("z1") && !has("z_1");
    is_magma || is_sage || name == "a" || name == "α" || (name == "o" && names.len() > 2)
}

fn either(name: &str, names: &Names) -> Fault {
    let why = "is ambiguous: a coordinate, or the field's generator? Rename one of them";
    Fault::input(names[name], format!("`{}` {why}", shown(name)))
}

/// A field, as far as it decides what the names in an equation stand for.
struct Context<'a, F: Scalars> {
    field: &'a F,
    /// The generator and the degree, unless the field has no generator to name.
    generator: Option<(F::Element, usize)>,
    /// The names that the description of the field gives the generator.
    declared: Vec<Word>,
    /// Why no name but `a` can stand for the generator, if that is so.
    unknown: Option<String>,
    reading: &'a Reading,
    meter: &'a Meter,
}

/// The symbols of some equations, parted into the generator and the rest.
struct Symbols {
    coordinates: Names,
    generators: Vec<Word>,
    /// Whether the equations use the generator, by a symbol or by a name that the text has defined.
    has_generator: bool,
}

/// The names that a finite field gives its generator.
pub(super) fn declared(description: &Description) -> Vec<Word> {
    let variable = description.variable.iter().filter(|name| !COORDINATES.contains(&&***name));
    description.generators.iter().chain(variable).cloned().collect()
}

impl<'a, F: Scalars> Context<'a, F> {
    /// For a finite field or a lift of it, which has this `generator`.
    fn named(
        named: &NamedField,
        field: &'a F,
        generator: F::Element,
        reading: &'a Reading,
        meter: &'a Meter,
    ) -> Self {
        let residues = &named.field;
        Self {
            field,
            generator: (residues.modulus_source() != ModulusSource::Prime)
                .then(|| (generator, residues.degree())),
            declared: declared(&named.description),
            unknown: (residues.modulus_source() == ModulusSource::Search)
                .then(|| format!("no Conway polynomial is known for GF({residues})")),
            reading,
            meter,
        }
    }
}

pub(super) fn over_field(
    reading: &Reading,
    named: &NamedField,
    meter: &Meter,
) -> Read<Equations<FieldElement>> {
    Context::named(named, &named.field, named.field.generator(), reading, meter).read()
}

/// One equation over a number field that lifts the `named` one, and its letters.
pub(super) fn over_lift(
    reading: &Reading,
    named: &NamedField,
    lift: &NumberField,
    meter: &Meter,
) -> Read<(Laurent<Number, 2>, Letters)> {
    let (context, equations) =
        (Context::named(named, lift, lift.generator(), reading, meter), &reading.curve.equations);
    equations.iter().try_for_each(|equation| refuse_residues(equation, lift, meter))?;
    let Equations::Plane(_) = context.read()? else {
        return Err(Error::curve("this needs one equation in a plane, and no system").into());
    };
    let symbols = context.symbols(equations)?;
    let (equation, mut letters) = context.plane(&symbols).read(&equations[0], &symbols.coordinates)?;
    let usual = ["a".into()].into_iter().chain(context.declared.iter().cloned());
    letters.generators.extend(usual.filter(|_| context.generator.is_some()));
    Ok((equation, letters))
}

/// The equations, and whether they call the generator `a` though nothing has given it that name.
pub(super) fn over_number_field(
    reading: &Reading,
    named: &NamedNumberField,
    meter: &Meter,
) -> Read<(Equations<Number>, bool)> {
    let (field, is_named) = (&named.field, !named.field.modulus()[0].is_zero());
    // The degree is given as 0, since Sage's name `z2` is that of a finite field's generator only.
    let generator = is_named.then(|| (field.generator(), 0));
    let context =
        Context { field, generator, declared: named.generators.clone(), unknown: None, reading, meter };
    let equations = context.read()?;
    let is_unnamed = |name: &Word| !named.generators.contains(name);
    let mut has_unnamed =
        named.is_surd && context.symbols(&reading.curve.equations)?.generators.iter().any(is_unnamed);
    for equation in reading.curve.equations.iter().filter(|_| named.is_surd) {
        equation.walk(meter, &mut |node| {
            has_unnamed |= matches!(node.kind, Kind::Generator(None)) && node.ground.is_rational()
        })?;
    }
    Ok((equations, has_unnamed))
}

impl<F: Scalars> Context<'_, F> {
    fn read(&self) -> Read<Equations<F::Element>> {
        let [only] = &self.reading.curve.equations[..] else {
            return self.several(&self.reading.curve.equations);
        };
        match (self.single(only), &self.reading.lines) {
            (Err(fault), Some(lines)) if fault.kind() == ErrorKind::Input => {
                self.several(lines).map_err(|_| fault)
            }
            (result, _) => result,
        }
    }

    /// The generator's name among the symbols, if it has one. `is_defined` says that the equations also use a name that the
    /// text has defined as the generator.
    fn generator_among<'n>(
        &self,
        names: &'n Names,
        degree: usize,
        is_defined: bool,
    ) -> Read<Option<&'n Word>> {
        // A declared variable is a coordinate, unless a lone equation has two without it and no other generator.
        let free = names.keys().filter(|name| !self.reading.variables.contains(*name)).count();
        let is_plane = free == 2 && !is_defined && self.reading.curve.equations.len() == 1;
        let is_open = |name: &Word| is_plane || !self.reading.variables.contains(name);
        let is_declared = |name: &&Word| is_open(name) && self.declared.contains(name);
        let (mut candidates, others): (Vec<&Word>, Vec<&Word>) = names.keys().partition(is_declared);
        let (conventional, others): (Vec<&Word>, Vec<&Word>) =
            others.into_iter().partition(|name| is_open(name) && is_conventional(name, names, degree));
        // Beside a declared generator and two coordinates, `a` can only be a third coordinate.
        if (candidates.is_empty() && !is_defined) || others.len() < 2 {
            candidates.extend(conventional);
        }
        match candidates[..] {
            [] => Ok(None),
            [first, second, ..] => refuse(
                names[second],
                format!(
                    "this is ambiguous: both `{}` and `{}` could be the field's generator",
                    shown(first),
                    shown(second)
                ),
            ),
            [name] if is_defined && !is_declared(&name) => Err(either(name, names)),
            [name] if names.len() == 2 && (COORDINATES.contains(&&**name) || names.contains_key("b")) => {
                Err(either(name, names))
            }
            [name]
                if &**name == "a"
                    && names.contains_key("b")
                    && names.contains_key("c")
                    && !is_declared(&name) =>
            {
                Err(either(name, names))
            }
            [name] => Ok(Some(name)),
        }
    }

    fn symbols(&self, equations: &[Formula]) -> Read<Symbols> {
        let (mut coordinates, mut is_defined, mut of_a_field, mut has_generator) =
            (symbols(equations, self.meter)?, false, None, false);
        for equation in equations {
            equation.walk(self.meter, &mut |node| {
                if let Kind::Generator(name) = &node.kind {
                    (is_defined, has_generator) = (is_defined || name.is_some(), true);
                    of_a_field = of_a_field.or((!node.ground.is_rational()).then_some(node.at));
                }
            })?;
        }
        let found = self.generator.as_ref().map(|own| self.generator_among(&coordinates, own.1, is_defined));
        let name = found.transpose()?.flatten().cloned();
        let foreign =
            name.as_ref().filter(|name| !["a", "α"].contains(&&***name) || self.declared.contains(name));
        if let Some((why, at)) =
            self.unknown.as_ref().zip(foreign.map(|name| coordinates[name]).or(of_a_field))
        {
            return refuse(
                at,
                format!("this name promises another program's generator, and {why}; give the modulus"),
            );
        }
        coordinates.retain(|own, _| Some(own) != name.as_ref());
        if let Some((root, at)) = coordinates.iter().find(|own| words::of_radical(own.0).is_some()) {
            return refuse(
                *at,
                format!(
                    "`{}` is not the generator of this field; give the field that it generates",
                    shown(root)
                ),
            );
        }
        Ok(Symbols {
            coordinates,
            has_generator: has_generator || name.is_some(),
            generators: name.into_iter().collect(),
        })
    }

    fn plane<'s>(&'s self, symbols: &'s Symbols) -> Plane<'s, F> {
        Plane {
            field: self.field,
            generator: self.generator.as_ref().map(|own| &own.0),
            generators: &symbols.generators,
            is_extension: self.generator.as_ref().is_some_and(|own| own.1 != 1),
            has_generator: symbols.has_generator,
            is_affine: self.reading.curve.is_affine,
            declared: &self.reading.variables,
            meter: self.meter,
        }
    }

    fn single(&self, equation: &Formula) -> Read<Equations<F::Element>> {
        let equations = std::slice::from_ref(equation);
        let symbols = self.symbols(equations)?;
        let plane = self.plane(&symbols);
        self.require_unambiguous(equation, &symbols)?;
        plane.read(equation, &symbols.coordinates).map(|found| Equations::Plane(found.0)).or_else(|fault| {
            let on_a_quadric = (!plane.is_affine && symbols.coordinates.len() == 4)
                .then(|| Several(&plane).on_a_product_of_lines(equation, &symbols.coordinates));
            on_a_quadric.flatten().map(Equations::System).ok_or(fault)
        })
    }

    /// Refuses a generator's name that also reads as the third of three coordinates.
    fn require_unambiguous(&self, equation: &Formula, symbols: &Symbols) -> Read<()> {
        let ([name], 2) = (&symbols.generators[..], symbols.coordinates.len()) else { return Ok(()) };
        let mut letters: Vec<&str> = symbols.coordinates.keys().chain([name]).map(|own| &**own).collect();
        letters.sort_unstable();
        if !["abc", "uvw", "xyz", "XYZ"].contains(&letters.concat().as_str()) {
            return Ok(());
        }
        let (all, plane) = (
            equation.symbols(self.meter)?,
            Plane { generators: &[], is_extension: false, ..self.plane(symbols) },
        );
        if plane.read(equation, &all).is_ok() { Err(either(name, &all)) } else { Ok(()) }
    }

    fn several(&self, equations: &[Formula]) -> Read<Equations<F::Element>> {
        let symbols = self.symbols(equations)?;
        Several(&self.plane(&symbols)).read(equations, &symbols.coordinates).map(Equations::System)
    }
}
