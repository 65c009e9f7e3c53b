//! The curve that a surface cuts on the component `z = 0` of the fibre: its parts, their special points and their places.

use super::Step;
use super::patch::{Patch, X, Y, Z, in_plane, power};
use crate::algebra::adjoin::Root;
use crate::algebra::bivariate::{self, exact_quotient, rows, slice};
use crate::algebra::{Extension, LaurentRing, Poly, Univariate, plane_factors};
use crate::curves::{Equation, places};
use crate::ring::{FiniteField, Residue, ResidueField, Ring};
use crate::support::{Result, Work};

/// An irreducible curve on `z = 0` that lies in the surface.
pub(super) struct Part {
    pub(super) curve: Equation,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    /// The surface is regular wherever the section is smooth.
    Simple,
    /// It is a multiple component, and the surface is regular along it where this is not 0.
    Multiple(Equation),
    /// The surface is singular all along it.
    Singular,
}

/// A closed point of the plane.
pub(super) type Point = (ResidueField, [Residue; 2]);

/// `f/g`, if `g` divides `f`.
fn divided(field: &FiniteField, f: &Equation, g: &Equation) -> Option<Equation> {
    if f.terms().len() == 0 {
        return Some(f.clone());
    }
    let quotient = (0..2).all(|i| f.highest()[i] >= g.highest()[i]).then(|| exact_quotient(field, f, g))?;
    (LaurentRing::new(field.clone()).mul(&quotient, g) == *f).then_some(quotient)
}

impl Patch {
    /// The equation on `z = 0`.
    pub(super) fn section(&mut self, work: &Work) -> Step<Equation> {
        Ok(in_plane(&self.leading(power(Z, 1), 1, work)?.1))
    }

    /// What the surface is like along an irreducible factor `g` of its `section`.
    pub(super) fn part(&self, section: &Equation, g: Equation, work: &Work) -> Step<Part> {
        let field = &self.field;
        let Some(rest) = divided(field, section, &g).and_then(|once| divided(field, &once, &g)) else {
            return Ok(Part { curve: g, kind: Kind::Simple });
        };
        // The equation is g²·rest + z·slope.
        let [lifted, rest] = [&g, &rest].map(|f| self.lift(&f.moved(|[i, j]| [i, j, 0])));
        let main = self.product(&self.product(&lifted, &lifted, work)?, &rest, work)?;
        let mut difference = self.ring.sub(&self.equation.filtered(|m| m[Z] < 2), &main);
        let slope = in_plane(&self.leading_of(&mut difference, power(Z, 1), 2, work)?.1);
        let kind = if divided(field, &slope, &g).is_some() { Kind::Singular } else { Kind::Multiple(slope) };
        Ok(Part { curve: g, kind })
    }

    /// The curves on `z = 0` through the origin along which the surface is singular.
    pub(super) fn singular_curves(&mut self, work: &Work) -> Step<Vec<Equation>> {
        let (section, ring) = (self.section(work)?, LaurentRing::new(self.field.clone()));
        let axes = [[1, 0], [0, 1]].into_iter().zip(section.lowest()).filter(|axis| axis.1 > 1);
        let (mut curves, rest): (Vec<_>, _) =
            (axes.map(|axis| ring.with_integers([(axis.0, 1)])).collect(), section.cleared());
        if rest.terms().all(|([i, j], _)| i + j > 1) {
            curves.extend(plane_factors::irreducible_factors(&self.field, &rest, work)?);
        }
        let mut found = Vec::new();
        for g in curves.into_iter().filter(|g| g.coefficient([0, 0]).is_none()) {
            let part = self.part(&section, g, work)?;
            found.extend(matches!(part.kind, Kind::Singular).then_some(part.curve));
        }
        Ok(found)
    }
}

/// The polynomial in `y` that `f` is where `x` is the generator of `above`.
fn fibre(above: &ResidueField, f: &Equation) -> Vec<Residue> {
    places::fibre_above(above, &rows(&above.base, f))
}

/// The points at which `x` is the generator of `above`, and `y` a root of a polynomial that is not zero.
fn points_above(above: &ResidueField, ordinates: &[Residue], work: &Work) -> Result<Vec<Point>> {
    let point = |y: Root<FiniteField>| (y.field.clone(), [y.embed(&above.generator()), y.value]);
    Ok(Root::all(above, ordinates, work)?.into_iter().map(point).collect())
}

/// The points at which any of some `systems` vanishes, and `x` is no root of the `holes`. The first equation of each
/// system is irreducible, and does not divide all the others.
pub(super) fn zeros(
    field: &FiniteField,
    systems: &[Vec<Equation>],
    holes: &[Poly<FiniteField>],
    work: &Work,
) -> Result<Vec<Point>> {
    let (ring, mut abscissas, mut points) = (Univariate(field), Vec::new(), Vec::new());
    for system in systems {
        let mut common = Vec::new();
        for other in &system[1..] {
            let eliminated = match system[0].highest()[Y] {
                0 => slice(field, &system[0], Y, 0),
                _ => bivariate::resultant(field, &system[0], other, work)?,
            };
            common = ring.metered_gcd(&eliminated, &common, work)?;
        }
        for factor in ring.metered_factors(&common, work)? {
            abscissas.extend((!holes.contains(&factor) && !abscissas.contains(&factor)).then_some(factor));
        }
    }
    for factor in abscissas {
        let above = Extension::new(field.clone(), factor);
        let ring = Univariate(&above);
        let common = |system: &Vec<Equation>| {
            system.iter().fold(Vec::new(), |common, f| ring.gcd(&fibre(&above, f), &common))
        };
        let ordinates =
            systems.iter().fold(vec![above.one()], |product, system| ring.mul(&product, &common(system)));
        points.extend(points_above(&above, &ordinates, work)?);
    }
    Ok(points)
}

/// The degrees of the places of an irreducible curve that lie at infinity, at some `points`, or over the `holes`. It is
/// not itself a line over a hole.
pub(super) fn missing_places(
    field: &FiniteField,
    g: &Equation,
    points: &[Point],
    holes: &[Poly<FiniteField>],
    work: &Work,
) -> Result<Vec<usize>> {
    let ([width, height], mut degrees) = (g.highest(), Vec::new());
    let mut add = |g: &Equation, points: &[Point]| {
        let found = |(above, point): &Point| places::degrees_at(g, above, point, work);
        points.iter().try_for_each(|point| found(point).map(|own| degrees.extend(own)))
    };
    let over = |g: &Equation, hole: &Poly<FiniteField>| {
        let above = Extension::new(field.clone(), hole.clone());
        points_above(&above, &fibre(&above, g), work)
    };
    add(g, points)?;
    holes.iter().try_for_each(|hole| add(g, &over(g, hole)?))?;
    if width == 0 || height == 0 {
        degrees.push((width + height) as usize);
        return Ok(degrees);
    }
    // In the other charts of P¹ × P¹: where only x is infinite, where only y is, and where both are.
    let (origin, far) = (vec![field.zero(), field.one()], g.moved(|[i, j]| [width - i, j]));
    add(&far, &over(&far, &origin)?)?;
    let high = g.moved(|[i, j]| [height - j, i]);
    add(&high, &over(&high, &origin)?)?;
    let trivial = Extension::trivial(field.clone());
    add(&high.moved(|m| [m[X], width - m[Y]]), &[(trivial.clone(), [trivial.zero(), trivial.zero()])])?;
    Ok(degrees)
}
