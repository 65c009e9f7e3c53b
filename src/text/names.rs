//! Decides which names in an equation are coordinates, and which one is the field's generator.

use super::field::NamedField;
use super::letters::{Letters, refuse_residues};
use super::lexer::{Names, Piece, Source, Token, Words};
use super::number_field::NamedNumberField;
use super::parser::{Parser, Polynomial, Scalars};
use super::statement::Statement;
use super::system::{self, Equations};
use crate::algebra::fraction::Fraction;
use crate::algebra::{Laurent, Monomial, Multivariate, minus, pairing};
use crate::number_field::{Number, NumberField};
use crate::ring::{FieldElement, ModulusSource};
use crate::support::{Error, ErrorKind, Result, sort};
use num_integer::Integer;

const COORDINATES: [&str; 4] = ["x", "y", "X", "Y"];

/// Whether some program calls the generator so: Magma `F.1`, Sage `z5`, Oscar `o`, and people `a`.
fn is_conventional(name: &str, names: &Names<'_, '_>, degree: usize) -> bool {
    let has = |other: String| names.contains_key(other.as_str());
    let is_magma = name.strip_suffix(".1").is_some_and(|parent| !has(format!("{parent}.2")));
    let is_sage = name.replace('_', "") == format!("z{degree}") && !has("z1".into()) && !has("z_1".into());
    is_magma || is_sage || name == "a" || name == "α" || (name == "o" && names.len() > 2)
}

/// The name of the generator, if the equation uses one.
fn generator<'s>(names: &Names<'s, '_>, declared: &[String], degree: usize) -> Result<Option<&'s str>> {
    let is_declared = |name: &&str| declared.iter().any(|declared| declared == name);
    let (mut candidates, others): (Vec<&str>, Vec<&str>) = names.keys().copied().partition(is_declared);
    let (conventional, others): (Vec<&str>, Vec<&str>) =
        others.into_iter().partition(|name| is_conventional(name, names, degree));
    // Beside a declared generator and two coordinates, `a` can only be a third coordinate.
    if candidates.is_empty() || others.len() < 2 {
        candidates.extend(conventional);
    }
    match candidates[..] {
        [] => Ok(None),
        [first, second, ..] => Err(names[second].refuse(&format!(
            "this is ambiguous: both `{first}` and `{second}` could be the field's generator"
        ))),
        [name] if names.len() == 2 && (COORDINATES.contains(&name) || names.contains_key("b")) => {
            Err(either(name, names))
        }
        [name]
            if name == "a" && names.contains_key("b") && names.contains_key("c") && !is_declared(&name) =>
        {
            Err(either(name, names))
        }
        [name] => Ok(Some(name)),
    }
}

fn either(name: &str, names: &Names<'_, '_>) -> Error {
    names[name]
        .refuse(&format!("`{name}` is ambiguous: a coordinate, or the field's generator? Rename one of them"))
}

/// A field, as far as it decides what the names in an equation stand for.
struct Context<'f, F: Scalars> {
    field: &'f F,
    /// The generator and the degree, unless the field has no generator to name.
    generator: Option<(F::Element, usize)>,
    /// The names that the description of the field gives the generator.
    declared: Vec<String>,
    /// Why no name but `a` can stand for the generator, if that is so.
    unknown: Option<String>,
}

impl<'f, F: Scalars> Context<'f, F> {
    /// For a finite field or a lift of it, which has this `generator`.
    fn named(named: &NamedField, field: &'f F, generator: F::Element) -> Self {
        let (residues, description) = (&named.field, &named.description);
        let variable = description.variable.iter().filter(|name| !COORDINATES.contains(&name.as_str()));
        Self {
            field,
            generator: (residues.modulus_source() != ModulusSource::Prime)
                .then(|| (generator, residues.degree())),
            declared: description.generators.iter().chain(variable).cloned().collect(),
            unknown: (residues.modulus_source() == ModulusSource::Search)
                .then(|| format!("no Conway polynomial is known for GF({residues})")),
        }
    }
}

pub(super) fn over_field(statement: &Statement<'_>, named: &NamedField) -> Result<Equations<FieldElement>> {
    Context::named(named, &named.field, named.field.generator()).read(statement)
}

/// One equation over a number field that lifts the `named` one, and its letters.
pub(super) fn over_lift(
    statement: &Statement<'_>,
    named: &NamedField,
    lift: &NumberField,
) -> Result<(Laurent<Number, 2>, Letters)> {
    let context = Context::named(named, lift, lift.generator());
    let single = (!statement.pieces.is_empty())
        .then(|| Source::new(&statement.pieces, Words::Only(&context.declared)));
    single.iter().flatten().try_for_each(|source| refuse_residues(source, lift))?;
    let (Equations::Plane(_), Some(source)) = (context.read(statement)?, single) else {
        return Err(Error::curve("this needs one equation in a plane, and no system"));
    };
    let (equation, mut letters) = context.plane(statement, &source?)?;
    let usual = ["a".into()].into_iter().chain(context.declared);
    letters.generators.extend(usual.filter(|_| context.generator.is_some()));
    Ok((equation, letters))
}

pub(super) fn over_number_field(
    statement: &Statement<'_>,
    named: &NamedNumberField,
) -> Result<Equations<Number>> {
    let (field, is_named) = (&named.field, !named.field.modulus()[0].is_zero());
    // The degree is given as 0, since Sage's name `z2` is that of a finite field's generator only.
    let generator = is_named.then(|| (field.generator(), 0));
    Context { field, generator, declared: named.generators.clone(), unknown: None }.read(statement)
}

impl<F: Scalars> Context<'_, F> {
    fn read(&self, statement: &Statement<'_>) -> Result<Equations<F::Element>> {
        let single =
            (!statement.pieces.is_empty() || statement.system.is_empty()).then(|| self.single(statement));
        match single {
            Some(Err(error)) if error.kind() == ErrorKind::Input && !statement.system.is_empty() => {
                self.several(statement).map_err(|_| error)
            }
            Some(result) => result,
            None => self.several(statement),
        }
    }

    /// The generator's name among `names`, with its value.
    fn generator<'s>(
        &self,
        statement: &Statement<'_>,
        names: &Names<'s, '_>,
    ) -> Result<Option<(&'s str, F::Element)>> {
        if let Some((name, place)) = names.iter().find(|name| statement.constant(name.0).is_some()) {
            return Err(place.refuse(&format!("write the value of `{name}` here")));
        }
        let Some((value, degree)) = &self.generator else { return Ok(None) };
        let Some(name) = generator(names, &self.declared, *degree)? else { return Ok(None) };
        let is_own = ["a", "α"].contains(&name) && !self.declared.iter().any(|declared| declared == name);
        match self.unknown.as_ref().filter(|_| !is_own) {
            Some(why) => Err(names[name].refuse(&format!(
                "`{name}` promises another program's generator, and {why}; give the modulus"
            ))),
            None => Ok(Some((name, value.clone()))),
        }
    }

    fn single(&self, statement: &Statement<'_>) -> Result<Equations<F::Element>> {
        if statement.pieces.is_empty() {
            return Err(Error::input("there is no equation"));
        }
        let source = Source::new(&statement.pieces, Words::Only(&self.declared))?;
        let generator = self.generator(statement, &source.names())?;
        self.require_unambiguous(statement, &source, generator.as_ref().map(|found| found.0))?;
        self.plane(statement, &source).map(|found| Equations::Plane(found.0)).or_else(|error| {
            let on_a_quadric = system::on_a_product_of_lines(self.field, &source, generator);
            on_a_quadric.filter(|_| !statement.is_affine).map(Equations::System).ok_or(error)
        })
    }

    /// Refuses a generator's name that also reads as the third of three coordinates.
    fn require_unambiguous(
        &self,
        statement: &Statement<'_>,
        source: &Source<'_>,
        generator: Option<&str>,
    ) -> Result<()> {
        let names = source.names();
        let reader =
            Reader { source, field: self.field, is_extension: false, is_affine: statement.is_affine };
        let is_triple =
            ["abc", "uvw", "xyz", "XYZ"].contains(&names.keys().copied().collect::<String>().as_str());
        match generator.filter(|_| is_triple && reader.read(names.clone(), None).is_ok()) {
            Some(name) => Err(either(name, &names)),
            None => Ok(()),
        }
    }

    fn plane(
        &self,
        statement: &Statement<'_>,
        source: &Source<'_>,
    ) -> Result<(Laurent<F::Element, 2>, Letters)> {
        let (names, is_extension) =
            (source.names(), self.generator.as_ref().is_some_and(|found| found.1 != 1));
        let generator = self.generator(statement, &names)?;
        Reader { source, field: self.field, is_extension, is_affine: statement.is_affine }
            .read(names, generator)
    }

    fn several(&self, statement: &Statement<'_>) -> Result<Equations<F::Element>> {
        let source = |&part| Source::new(&[Piece::Given(part)], Words::Only(&self.declared));
        let sources = statement.system.iter().map(source).collect::<Result<Vec<Source<'_>>>>()?;
        let generator = self.generator(statement, &system::names(&sources))?;
        system::read(self.field, &sources, generator).map(Equations::System)
    }
}

struct Reader<'s, 'a, F> {
    source: &'s Source<'a>,
    field: &'s F,
    is_extension: bool,
    is_affine: bool,
}

impl<F: Scalars> Reader<'_, '_, F> {
    fn hint(&self) -> &'static str {
        match self.is_extension {
            true => "the field's generator is `a`, or the variable of the modulus",
            false => "this field has no generator to name",
        }
    }

    fn read(
        &self,
        mut names: Names<'_, '_>,
        generator: Option<(&str, F::Element)>,
    ) -> Result<(Laurent<F::Element, 2>, Letters)> {
        if self.source.tokens.len() == 1 {
            return Err(Error::input("there is no equation"));
        }
        names.retain(|name, _| generator.as_ref().is_none_or(|generator| generator.0 != *name));
        let assigned = self.assigned(&names)?;
        names.retain(|name, _| Some(*name) != assigned);
        let mut variables: Vec<&str> = names.keys().copied().collect();
        sort::by_key(&mut variables, |name| !COORDINATES.contains(name));
        self.check_variables(&variables, &names)?;

        let ring = Multivariate(self.field.clone());
        let first = usize::from(variables == ["y"] || variables == ["Y"]);
        let numbered = variables.iter().zip(first..);
        let mut values: Vec<(String, Polynomial<F>)> =
            numbered.map(|(name, index)| (name.to_string(), ring.variable(index))).collect();
        values.extend(
            generator.iter().map(|(name, value)| (name.to_string(), ring.term(Monomial::ONE, value.clone()))),
        );
        values.extend(assigned.map(|name| (name.into(), Polynomial::<F>::new())));
        let Fraction { numerator: value, denominator } = Parser::equation(self.source, self.field, &values)?;
        let in_plane = |axes: [usize; 2]| {
            let role = |index: usize| axes.iter().position(|&axis| axis == index);
            let letters = Letters {
                variables: variables
                    .iter()
                    .zip(first..)
                    .map(|(name, index)| (name.to_string(), role(index)))
                    .collect(),
                generators: generator.iter().map(|found| found.0.into()).collect(),
                has_denominator: denominator.is_some(),
            };
            (ring.in_plane(&value, axes), letters)
        };
        let [_, _, third] = variables[..] else { return Ok(in_plane([0, 1])) };
        let support: Vec<[i64; 3]> =
            value.keys().map(|monomial| [0, 1, 2].map(|i| monomial.exponent(i))).collect();
        match self.dehomogenised(&support, &variables, generator.is_some()) {
            Ok(unit) => Ok(in_plane([[2, 1], [0, 2], [0, 1]][unit])),
            Err(why) => Err(names[third].refuse(&format!("`{third}` {why} ({})", self.hint()))),
        }
    }

    /// The `f` of `f = …`, where that names the polynomial.
    fn assigned<'s>(&self, names: &Names<'s, '_>) -> Result<Option<&'s str>> {
        let [(first @ Token::Name(name), place), (Token::Sign('='), _), rest @ ..] = &self.source.tokens[..]
        else {
            return Ok(None);
        };
        let is_label =
            name.starts_with(|c| "fghFGHCE".contains(c)) && rest.iter().all(|token| token.0 != *first);
        match names.get_key_value(name.as_str()).filter(|_| is_label) {
            Some(_) if names.len() <= 2 => Err(place.refuse(&format!("`{name}` is ambiguous: a coordinate, or the name of a polynomial? Write an equation such as y^2 = …"))),
            found => Ok(found.map(|found| *found.0)),
        }
    }

    fn check_variables(&self, variables: &[&str], names: &Names<'_, '_>) -> Result<()> {
        let refuse = |name: &str, what: &str| Err(names[name].refuse(&format!("`{name}` {what}")));
        if let Some(name) = lost_exponent(variables) {
            let hint = if self.is_extension { ", and the generator as `a`" } else { "" };
            refuse(name, &format!("is ambiguous: write a power with `^`, an index with `_`{hint}"))
        } else if let Some(name) = stray_index(variables) {
            refuse(
                name,
                "is ambiguous: an indexed variable, or a product? Index all the variables, or write `*`",
            )
        } else if let Some(name) = variables.get(2).filter(|_| self.is_affine) {
            refuse(name, &format!("is neither a coordinate nor a coefficient ({})", self.hint()))
        } else if let Some(name) = variables.get(3) {
            refuse(
                name,
                &format!("is a fourth variable, and one equation of a curve has two ({})", self.hint()),
            )
        } else {
            Ok(())
        }
    }

    /// Which of three variables is set to 1, or what is wrong with the third.
    fn dehomogenised(
        &self,
        support: &[[i64; 3]],
        variables: &[&str],
        has_generator: bool,
    ) -> std::result::Result<usize, &'static str> {
        let is_indexed = variables.iter().all(|name| name.ends_with(|c: char| c.is_numeric() || c == ']'));
        let is_usual = is_indexed || ["xyz", "uvw"].contains(&variables.concat().to_lowercase().as_str());
        let may_be_generator = self.is_extension && !has_generator;
        let steps: Vec<[i64; 3]> = support.iter().map(|&point| minus(point, support[0])).collect();
        if steps.iter().all(|&step| pairing(step, [1; 3]) == 0) {
            return if is_usual || !may_be_generator {
                Ok(2)
            } else {
                Err("is ambiguous: a third coordinate is `z`")
            };
        }
        let fits = |weights: &[i64; 3]| {
            let is_nonlinear = |i: usize| weights[i] == 1 || support.iter().any(|point| point[i] > 1);
            let ones = weights.iter().filter(|&&weight| weight == 1).count();
            is_usual && (0..3).all(is_nonlinear) && (ones == 2 || (weights[2] == 1 && !may_be_generator))
        };
        let unit =
            weights(&steps).filter(fits).and_then(|weights| weights.iter().rposition(|&weight| weight == 1));
        unit.ok_or("is a third variable in an equation that is not homogeneous")
    }
}

/// The only positive, coprime weights that give each of the `steps` between exponents the weight 0.
fn weights(steps: &[[i64; 3]]) -> Option<[i64; 3]> {
    let a = steps.iter().find(|&&step| step != [0; 3])?;
    let cross = |b: &[i64; 3]| {
        std::array::from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
    };
    let normal: [i64; 3] = steps.iter().map(cross).find(|&normal| normal != [0; 3])?;
    let content =
        normal.iter().fold(0, |content, entry| entry.gcd(&content)) * if normal[0] < 0 { -1 } else { 1 };
    let weights = normal.map(|entry| entry / content);
    (weights.iter().all(|&weight| weight > 0) && steps.iter().all(|&step| pairing(step, weights) == 0))
        .then_some(weights)
}

/// A name such as `x[2]`, unless there are several and all the variables are that letter with an index.
fn stray_index<'a>(variables: &[&'a str]) -> Option<&'a str> {
    let suspect = variables.iter().copied().find(|name| name.ends_with(']'))?;
    let stem = &suspect[..=suspect.find('[')?];
    (variables.len() < 2 || !variables.iter().all(|name| name.starts_with(stem))).then_some(suspect)
}

/// A name such as `x5`, which is more likely a power that lost its superscript than a variable.
/// Only a whole family `x0, x1, …` or `x1, x2, …` is taken as variables.
fn lost_exponent<'a>(variables: &[&'a str]) -> Option<&'a str> {
    let mut candidates = variables.iter().copied();
    let suspect =
        candidates.find(|name| name.ends_with(|c: char| c.is_ascii_digit()) && !name.contains(['_', '.']))?;
    let stem = suspect.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_family =
        |start: usize| variables.iter().zip(start..).all(|(name, index)| *name == format!("{stem}{index}"));
    (variables.len() < 2 || !(is_family(0) || is_family(1))).then_some(suspect)
}
