//! The components of an affine curve, each with a birational plane model.
//!
//! Let two polynomials of degree `m` have no common zero at infinity on a curve of degree `d`. They map it finitely to
//! the plane, and `m·d` is the sum over its components of multiplicity × degree of the map × degree of the image. So an
//! irreducible relation of degree `m·d` proves that there is one component, and that the map is birational.

use crate::algebra::elimination::relation;
use crate::algebra::{
    Extension, Ideal, LaurentRing, Monomial, Polynomial, Univariate, bivariate, multivariate, plane_factors,
};
use crate::curves::plane::degree;
use crate::curves::search::separable;
use crate::curves::{Equation, Normalisation};
use crate::geometry::convex_hull;
use crate::ring::{FieldElement, Finite, FiniteField, Random, Ring};
use crate::support::{Error, ErrorKind, Result, Work};
use std::sync::Arc;

/// How many maps are tried of each degree. Only a tiny field needs more than the linear ones.
const ATTEMPTS: [usize; 3] = [40, 12, 12];

pub(crate) type Map = [Polynomial<FieldElement>; 2];

/// An irreducible curve among the zeros of an ideal.
pub(super) struct Component {
    /// An ideal with no other component of dimension 1.
    pub(super) ideal: Ideal<FiniteField>,
    pub(super) degree: usize,
    pub(super) map: Map,
    /// The image of the map.
    pub(super) equation: Equation,
    pub(super) places: Option<Arc<Normalisation>>,
}

/// The curves that were found, and whether points were met beside them.
#[derive(Default)]
pub(super) struct Components {
    pub(super) curves: Vec<Component>,
    pub(super) has_points: bool,
}

/// Two polynomials of this degree. The first attempts are simple, and only small fields get other than small integers.
fn attempt(ideal: &Ideal<FiniteField>, degree: usize, round: usize, rng: &mut fastrand::Rng) -> Map {
    let (ring, field, free) = (&ideal.ring, &ideal.ring.0, ideal.free_variables());
    let (size, is_simple) = (1 + round as i64 / 8, degree == 1 && round < free.len());
    let mut form = || {
        let mut sum = Polynomial::new();
        for &variable in &free {
            let is_small = field.degree() == 1 || round < 2 * free.len();
            let weight = if is_small { field.integer(rng.i64(-size..=size)) } else { field.random(rng) };
            ring.add_term(&mut sum, Monomial::power(variable, 1), weight);
        }
        sum
    };
    if is_simple {
        let first = free[free.len() - 1 - round];
        let rest = free.iter().filter(|&&v| v != first);
        let others = rest.fold(ring.zero(), |sum, &v| ring.add(&sum, &ring.variable(v)));
        return [ring.variable(first), others];
    }
    [0, 1].map(|_| {
        (0..2 * degree - 1).fold(ring.zero(), |sum, _| {
            ring.add(&sum, &(0..degree).fold(ring.one(), |product, _| ring.mul(&product, &form())))
        })
    })
}

/// The places of an equation, if that shows it to be absolutely irreducible. The variables may be exchanged for that.
pub(super) fn places(
    field: &FiniteField,
    equation: &mut Equation,
    map: &mut Map,
    work: &Work,
) -> Result<Option<Arc<Normalisation>>> {
    let [width, height] = equation.highest();
    let swapped = equation.moved(|[i, j]| [j, i]);
    if !separable(field, equation) || (width < height && separable(field, &swapped)) {
        *equation = swapped;
        map.reverse();
    }
    if equation.lowest() != [0, 0]
        || convex_hull(&equation.support()).len() < 3
        || !separable(field, equation)
    {
        return Ok(None);
    }
    match Normalisation::new(field, equation.clone(), work) {
        Err(error) if error.kind() == ErrorKind::Curve => Ok(None),
        found => found.map(|curve| Some(Arc::new(curve))),
    }
}

impl Components {
    /// Adds those of an ideal whose zeros have dimension 1 and this degree.
    pub(super) fn add(
        &mut self,
        ideal: &Ideal<FiniteField>,
        total: usize,
        rng: &mut fastrand::Rng,
        work: &Work,
    ) -> Result<()> {
        let (field, at_infinity) = (&ideal.ring.0, ideal.at_infinity());
        for (stretch, round) in ATTEMPTS
            .iter()
            .zip(1..)
            .flat_map(|(&count, stretch)| (0..count).map(move |round| (stretch, round)))
        {
            let mut map = attempt(ideal, stretch, round, rng);
            if at_infinity.with(&map, work)?.size(work)?.dimension > Some(0) {
                continue;
            }
            let mut equation = relation(ideal, &map, usize::MAX >> 1, work)?
                .ok_or_else(|| Error::internal("a curve has no image"))?;
            let is_full = |equation: &Equation, total: usize| degree(equation) as usize == stretch * total;
            if is_full(&equation, total)
                && let Some(places) = places(field, &mut equation, &mut map, work)?
            {
                self.curves.push(Component {
                    ideal: ideal.clone(),
                    degree: total,
                    map,
                    equation,
                    places: Some(places),
                });
                return Ok(());
            }
            let factors = plane_factors::irreducible_factors(field, &equation, work)?;
            if matches!(&factors[..], [only] if degree(only) == degree(&equation))
                && !is_full(&equation, total)
            {
                continue;
            }
            for mut equation in factors {
                let part = ideal.with(&[ideal.substitute(&equation, &map, work)?], work)?;
                let size = part.size(work)?;
                if size.dimension != Some(1) {
                    self.has_points = true;
                } else if is_full(&equation, size.degree) {
                    let mut map = map.clone();
                    let places = places(field, &mut equation, &mut map, work)?;
                    self.curves.push(Component { ideal: part, degree: size.degree, map, equation, places });
                } else {
                    self.add(&part, size.degree, rng, work)?;
                }
            }
            return Ok(());
        }
        Err(Error::limit("no birational map of the system to the plane was found within the limit"))
    }
}

impl Component {
    /// Whether it is a line, or splits into conjugate lines.
    pub(super) fn is_lines(&self, work: &Work) -> Result<bool> {
        let (field, f, total) = (&self.ideal.ring.0, &self.equation, degree(&self.equation));
        if self.degree == 1
            || self.places.is_some()
            || self.map.iter().any(|form| multivariate::degree(form) > 1)
        {
            return Ok(self.degree == 1);
        }
        // If the image has a line in one of its directions, then all its components are lines.
        let directions = bivariate::slice(field, &f.moved(|[i, j]| [i + j, j]), 0, total);
        let Some(direction) = Univariate(field).metered_factors(&directions, work)?.pop() else {
            return Ok(f.highest()[1] == 0);
        };
        let above = Extension::new(field.clone(), direction);
        work.spend((total as f64).powi(4), above.absolute_degree())?;
        let ring = LaurentRing::new(above.clone());
        // On the line of that slope with the intercept x, the abscissa is y.
        let line = [
            ring.with_integers([([0, 1], 1)]),
            ring.polynomial([([0, 1], above.generator()), ([1, 0], above.one())]),
        ];
        let restricted = ring.substitute(&ring.mapped(f, |c| above.constant(c.clone())), &line);
        Ok(bivariate::split_content(&above, &bivariate::rows(&above, &restricted)).0.len() > 1)
    }

    /// Whether the curve's function field is separable and algebraic over that of two variables. So they are not both
    /// constant on it, and not both p-th powers.
    ///
    /// The ideal is reduced along the curve. So that holds exactly if the Jacobian matrix in the other variables has
    /// independent columns there.
    fn is_separable_over(&self, pair: [usize; 2], work: &Work) -> Result<bool> {
        let (ideal, ring, free) = (&self.ideal, &self.ideal.ring, self.ideal.free_variables());
        let others: Vec<usize> = free.into_iter().filter(|v| !pair.contains(v)).collect();
        let gradient =
            |f: &Polynomial<FieldElement>| others.iter().map(|&v| ring.derivative(f, v)).collect::<Vec<_>>();
        // The linear polynomials only give the variables that are not free.
        let mut rows: Vec<_> =
            ideal.basis().iter().filter(|f| multivariate::degree(f) > 1).map(gradient).collect();
        for column in 0..others.len() {
            let pivot = loop {
                let Some(place) = rows.iter().position(|row| !row[column].is_empty()) else {
                    return Ok(false);
                };
                if ideal.with(&rows[place][column..=column], work)?.size(work)?.dimension < Some(1) {
                    break rows.remove(place);
                }
                rows[place][column].clear();
            };
            for row in &mut rows {
                for later in column + 1..others.len() {
                    let products =
                        pivot[column].len() * row[later].len() + row[column].len() * pivot[later].len();
                    work.spend(products as f64, ring.0.weight())?;
                    let minor = ring
                        .sub(&ring.mul(&pivot[column], &row[later]), &ring.mul(&row[column], &pivot[later]));
                    row[later] = ideal.normal_form(minor, work)?;
                }
            }
        }
        Ok(true)
    }

    /// Takes a smaller model, if a pair of variables gives one of the same genus. By Riemann and Hurwitz, from genus 2 on
    /// such a map is birational if it is separable and not constant. The relation alone shows neither: it may be that of the
    /// points beside the curve.
    pub(super) fn try_pairs(&mut self, work: &Work) -> Result<()> {
        let (field, free) = (self.ideal.ring.0.clone(), self.ideal.free_variables());
        let Some(genus) = self.places.as_ref().map(|curve| curve.genus).filter(|&genus| genus > 1) else {
            return Ok(());
        };
        let weight = |f: &Equation| f.highest()[0] * f.highest()[1] * degree(f);
        for (first, second) in
            free.iter().rev().flat_map(|&a| free.iter().rev().filter(move |&&b| b < a).map(move |&b| (a, b)))
        {
            let mut map = [first, second].map(|variable| self.ideal.ring.variable(variable));
            let Some(mut equation) = relation(&self.ideal, &map, degree(&self.equation) as usize, work)?
            else {
                continue;
            };
            let [width, height] = equation.highest();
            if weight(&equation) < weight(&self.equation)
                && (width - 1) * (height - 1) >= genus as i64
                && let Some(places) =
                    places(&field, &mut equation, &mut map, work)?.filter(|curve| curve.genus == genus)
                && self.is_separable_over([first, second], work)?
            {
                (self.map, self.equation, self.places) = (map, equation, Some(places));
            }
        }
        Ok(())
    }
}
