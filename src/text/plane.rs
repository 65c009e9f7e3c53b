//! One equation as a plane curve: affine in two variables, or projective or weighted in three.

use super::letters::Letters;
use super::syntax::words::shown;
use super::syntax::{Read, Word, refuse};
use super::values::expansion::Meanings;
use super::values::{Formula, Meter, Names, Scalars};
use crate::algebra::fraction::Fraction;
use crate::algebra::{Laurent, Monomial, Multivariate, minus, pairing};
use crate::support::sort;
use num_integer::Integer;
use std::collections::BTreeSet;

pub(super) const COORDINATES: [&str; 4] = ["x", "y", "X", "Y"];
const NO_GENERATOR: &str = "this field has no generator to name";

/// A field and its generator, as the equations of one text use them.
pub(super) struct Plane<'a, F: Scalars> {
    pub(super) field: &'a F,
    pub(super) generator: Option<&'a F::Element>,
    /// The symbols that stand for it.
    pub(super) generators: &'a [Word],
    pub(super) is_extension: bool,
    pub(super) has_generator: bool,
    /// Whether there can be no third coordinate.
    pub(super) is_affine: bool,
    /// The symbols that the text has declared as variables.
    pub(super) declared: &'a BTreeSet<Word>,
    pub(super) meter: &'a Meter,
}

impl<F: Scalars> Plane<'_, F> {
    pub(super) fn hint(&self) -> &'static str {
        if self.is_extension {
            "the field's generator is `a`, or the variable of the modulus"
        } else {
            NO_GENERATOR
        }
    }

    /// With these symbols as the variables from the index `first` on.
    pub(super) fn meanings(&self, variables: &[&str], first: usize) -> Meanings<'_, F> {
        let ring = Multivariate(self.field.clone());
        let numbered =
            variables.iter().zip(first..).map(|(&name, index)| (name.into(), ring.variable(index)));
        let named = self.generators.iter().zip(self.generator);
        let symbols = numbered
            .chain(named.map(|(name, value)| (name.clone(), ring.term(Monomial::ONE, value.clone()))));
        Meanings {
            field: self.field,
            symbols: symbols.collect(),
            generator: self.generator.cloned().ok_or_else(|| NO_GENERATOR.into()),
        }
    }

    pub(super) fn read(&self, equation: &Formula, names: &Names) -> Read<(Laurent<F::Element, 2>, Letters)> {
        let mut variables: Vec<&str> = names.keys().map(|name| &**name).collect();
        sort::by_key(&mut variables, |name| !COORDINATES.contains(name));
        self.check_variables(&variables, names)?;
        let first = usize::from(variables == ["y"] || variables == ["Y"]);
        let Fraction { numerator: value, denominator } =
            self.meanings(&variables, first).expand(equation, self.meter)?;
        let in_plane = |axes: [usize; 2]| {
            let role = |index: usize| axes.iter().position(|&axis| axis == index);
            let letters = Letters {
                variables: variables
                    .iter()
                    .zip(first..)
                    .map(|(&name, index)| (name.into(), role(index)))
                    .collect(),
                generators: self.generators.to_vec(),
                has_denominator: denominator.is_some(),
            };
            (Multivariate(self.field.clone()).in_plane(&value, axes), letters)
        };
        let [_, _, third] = variables[..] else { return Ok(in_plane([0, 1])) };
        let support: Vec<[i64; 3]> =
            value.keys().map(|monomial| [0, 1, 2].map(|i| monomial.exponent(i))).collect();
        match self.dehomogenised(&support, &variables) {
            Ok(unit) => Ok(in_plane([[2, 1], [0, 2], [0, 1]][unit])),
            Err(why) => refuse(names[third], format!("`{}` {why} ({})", shown(third), self.hint())),
        }
    }

    fn check_variables(&self, variables: &[&str], names: &Names) -> Read<()> {
        let refuse = |name: &str, what: &str| refuse(names[name], format!("`{}` {what}", shown(name)));
        let is_free = |name: &&str| !self.declared.contains(*name);
        if let Some(name) = lost_exponent(variables).filter(is_free) {
            let hint = if self.is_extension { ", and the generator as `a`" } else { "" };
            refuse(name, &format!("is ambiguous: write a power with `^`, an index with `_`{hint}"))
        } else if let Some(name) = stray_index(variables).filter(is_free) {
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
        } else if let Some(name) = self.undeclared(variables) {
            refuse(name, &format!("is not among the variables that the text declares ({})", self.hint()))
        } else {
            Ok(())
        }
    }

    /// A third symbol beside the two variables of a declared plane.
    fn undeclared<'v>(&self, variables: &[&'v str]) -> Option<&'v str> {
        let free: Vec<&str> =
            variables.iter().copied().filter(|name| !self.declared.contains(*name)).collect();
        match free[..] {
            [name]
                if variables.len() == 3
                    && self.is_extension
                    && !self.has_generator
                    && !name.eq_ignore_ascii_case("z") =>
            {
                Some(name)
            }
            _ => None,
        }
    }

    /// Which of three variables is set to 1, or what is wrong with the third.
    fn dehomogenised(&self, support: &[[i64; 3]], variables: &[&str]) -> Result<usize, &'static str> {
        let is_declared = variables.iter().all(|name| self.declared.contains(*name));
        let is_indexed = variables.iter().all(|name| name.ends_with(|c: char| c.is_numeric() || c == ']'));
        let is_usual =
            is_declared || is_indexed || ["xyz", "uvw"].contains(&variables.concat().to_lowercase().as_str());
        let may_be_generator = self.is_extension && !self.has_generator && !is_declared;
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
