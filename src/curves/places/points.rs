//! The closed points of `P¹ × P¹` at which places are sought.

use super::branches::{Branch, Local, branches};
use super::fields::Root;
use super::{Equation, Normalisation, Work, rows, with_derivative};
use crate::algebra::{Extension, LaurentRing, Poly, Univariate};
use crate::ring::{FieldElement, Finite, FiniteField, Residue, ResidueField, Ring};
use crate::support::Result;

/// A closed point of the curve, with the places at it.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) field: ResidueField,
    /// Its `x` and `y`, where `None` is infinity.
    pub(crate) coordinates: [Option<Residue>; 2],
    pub(crate) branches: Vec<Branch>,
}

impl Point {
    pub(crate) fn is_affine(&self) -> bool {
        self.coordinates.iter().all(Option::is_some)
    }
}

/// `g(x, ·)` at the generator of `field`, from the coefficients of `g` in `y`.
pub(crate) fn fibre_above(field: &ResidueField, rows: &[Poly<FiniteField>]) -> Vec<Residue> {
    let value = |row: &Poly<FiniteField>| field.reduced(row.clone());
    Univariate(field).trimmed(rows.iter().map(value).collect())
}

impl Normalisation {
    fn derivative(&self, variable: usize) -> Equation {
        LaurentRing::new(self.field.clone()).derivative(&self.equation, variable)
    }

    /// One root of each irreducible factor.
    fn abscissas(&self, polynomial: &[FieldElement], work: &Work) -> Result<Vec<(ResidueField, Residue)>> {
        let root = |factor: Poly<FiniteField>| {
            let field = Extension::new(self.field.clone(), factor);
            (field.clone(), field.generator())
        };
        Ok(self.polynomials().metered_factors(polynomial, work)?.into_iter().map(root).collect())
    }

    /// A polynomial that vanishes at the `x` of every singular affine point.
    fn singular_abscissas(&self, work: &Work) -> Result<Poly<FiniteField>> {
        let ring = self.polynomials();
        let repeated = ring.long_gcd(&self.discriminant, &ring.derivative(&self.discriminant), work)?;
        // In characteristic 2 every branch point is a repeated root, so a second resultant sorts them out.
        Ok(match self.field.characteristic() == 2 && repeated.len() > 1 {
            true => {
                ring.long_gcd(&repeated, &with_derivative(&self.field, &self.equation, 0, work)?, work)?
            }
            false => repeated,
        })
    }

    pub(super) fn special_points(&self, work: &Work) -> Result<Vec<Point>> {
        let (trivial, mut points) = (Extension::trivial(self.field.clone()), Vec::new());
        let (coefficients, [width, height]) = (rows(&self.field, &self.equation), self.equation.highest());
        let at_infinity = coefficients
            .iter()
            .map(|row| row.get(width as usize).map_or(trivial.zero(), |c| vec![c.clone()]));
        for y in Root::all(&trivial, &Univariate(&trivial).trimmed(at_infinity.collect()), work)? {
            points.push(self.point(y.field, [None, Some(y.value)], work)?);
        }
        if self.equation.coefficient([width, height]).is_none() {
            points.push(self.point(trivial, [None, None], work)?);
        }
        for (field, x) in self.abscissas(&coefficients[height as usize], work)? {
            points.push(self.point(field, [Some(x), None], work)?);
        }
        points.extend(self.critical_points(&self.singular_abscissas(work)?, true, work)?);
        Ok(points)
    }

    /// The smooth affine points at which `f_y` vanishes.
    pub(crate) fn ramified_points(&self, work: &Work) -> Result<Vec<Point>> {
        self.critical_points(&self.discriminant, false, work)
    }

    /// The affine points with `f_y = 0` over the roots of `abscissas`: the singular ones, or the others.
    fn critical_points(&self, abscissas: &[FieldElement], singular: bool, work: &Work) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        if abscissas.len() == 1 {
            return Ok(points);
        }
        let all = [&self.equation, &self.derivative(1), &self.derivative(0)].map(|g| rows(&self.field, g));
        for (field, x) in self.abscissas(abscissas, work)? {
            work.spend((all[0].len() as f64).powi(2) * 3.0, field.absolute_degree())?;
            let (ring, [f, f_y, f_x]) =
                (Univariate(&field), all.each_ref().map(|rows| fibre_above(&field, rows)));
            let critical = ring.radical(&ring.gcd(&f, &f_y));
            let on_both = ring.gcd(&critical, &f_x);
            let ordinates = if singular { on_both } else { ring.quotient(&critical, &on_both) };
            for y in Root::all(&field, &ordinates, work)? {
                points.push(self.point(y.field.clone(), [Some(y.embed(&x)), Some(y.value)], work)?);
            }
        }
        Ok(points)
    }

    /// Places of at most this degree: those at smooth points of some `fibres`, and then the special ones. Over a large
    /// field only rational ones are sought. Each `attempt` starts at another fibre.
    pub(crate) fn small_places<'a>(
        &'a self,
        attempt: usize,
        fibres: usize,
        highest: usize,
        work: &'a Work,
    ) -> impl Iterator<Item = Result<Branch>> + 'a {
        /// A field of this size has enough rational points.
        const AMPLE: u64 = 256;
        let (coefficients, is_small) =
            (rows(&self.field, &self.equation), self.field.small_order().is_some_and(|q| q < AMPLE));
        let polynomials = Univariate(&self.field);
        let mut abscissas: Vec<Poly<FiniteField>> =
            polynomials.irreducibles().take_while(|m| m.len() <= highest.min(3) + 1).take(fibres).collect();
        let turn = (attempt * highest).checked_rem(abscissas.len()).unwrap_or(0);
        abscissas.rotate_left(turn);
        let above = move |abscissa: Poly<FiniteField>| -> Result<Vec<Branch>> {
            let field = Extension::new(self.field.clone(), abscissa);
            let (mut fibre, mut found) = (fibre_above(&field, &coefficients), Vec::new());
            if !is_small {
                let root = Univariate(&self.field).metered_root(&fibre.concat(), work)?;
                fibre = root.map_or(vec![field.one()], |root| vec![vec![self.field.neg(&root)], field.one()]);
            }
            for y in Root::all(&field, &fibre, work)?.into_iter().filter(|y| y.field.degree() <= highest) {
                let coordinates = [Some(y.embed(&field.generator())), Some(y.value)];
                found.extend(self.point(y.field.clone(), coordinates, work)?.branches);
            }
            Ok(found)
        };
        let smooth = abscissas.into_iter().map(above).flat_map(|found| {
            found.map_or_else(|error| vec![Err(error)], |places| places.into_iter().map(Ok).collect())
        });
        smooth.chain(self.branches().filter(move |branch| branch.degree() <= highest).cloned().map(Ok))
    }

    fn point(&self, field: ResidueField, coordinates: [Option<Residue>; 2], work: &Work) -> Result<Point> {
        let local = Local::at(&field, &self.equation, &coordinates, work)?;
        let branches = branches(local, self.equation.highest(), work)?;
        Ok(Point { field, coordinates, branches })
    }
}
