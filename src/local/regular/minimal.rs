//! Coordinates in which a plane curve has a small discriminant at a prime, so that its model needs few blow-ups.
//!
//! Compare Elsenhans and Stoll, *Minimization of hypersurfaces*. Any coordinates give the same answer.

use crate::algebra::{Laurent, LaurentRing, Valuation, plane_factors};
use crate::curves::global::PlaneForm;
use crate::curves::{GlobalEquation, plane};
use crate::number_field::{Completion, Number, Q};
use crate::ring::{FieldElement, Finite, FiniteField, Ring};
use crate::support::{Result, Work};

/// The most points of the residue plane that are tried, and as many lines.
const MOST_POINTS: usize = 400;
/// How many steps may pass before the discriminant must have fallen. Quartics need no more.
const DETOUR: usize = 3;

type Form<E> = Laurent<E, 3>;
type Vector = [FieldElement; 3];

/// A new basis of the residue space, whose last vectors are then multiplied by the uniformiser.
struct Change {
    basis: [Vector; 3],
    scaled: usize,
}

/// The form in the basis with these vectors.
fn in_basis<R: Ring>(ring: &R, form: &Form<R::Element>, basis: &[[R::Element; 3]; 3]) -> Form<R::Element> {
    let forms = LaurentRing::new(ring.clone());
    let old = |i: usize| forms.polynomial((0..3).map(|j| (super::patch::power(j, 1), basis[j][i].clone())));
    forms.substitute(form, &[0, 1, 2].map(old))
}

fn unit_vector(field: &FiniteField, place: usize) -> Vector {
    std::array::from_fn(|i| field.integer((i == place).into()))
}

/// Points of the projective plane, each with the place of its first coordinate that is not 0. That coordinate is 1.
fn points(field: &FiniteField) -> impl Iterator<Item = (usize, Vector)> {
    let size = field.small_order().map_or(MOST_POINTS as u64, |q| q.min(MOST_POINTS as u64));
    let with_pivot = move |pivot: usize| {
        (0..size.pow(2 - pivot as u32)).map(move |index| {
            let mut point = unit_vector(field, pivot);
            (pivot + 1..3).for_each(|i| point[i] = field.nth(index / size.pow(2 - i as u32) % size));
            (pivot, point)
        })
    };
    (0..3).rev().flat_map(with_pivot).take(MOST_POINTS)
}

fn value_at(field: &FiniteField, form: &Form<FieldElement>, point: &Vector) -> FieldElement {
    let term = |(m, c): ([i64; 3], &FieldElement)| {
        (0..3).fold(c.clone(), |term, i| field.mul(&term, &field.pow(&point[i], m[i] as u64)))
    };
    form.terms().map(term).fold(field.zero(), |sum, term| field.add(&sum, &term))
}

/// The changes that close in on a singular point of a reduction, or on a line in it.
fn changes(field: &FiniteField, reduced: &Form<FieldElement>) -> Vec<Change> {
    let (ring, mut found) = (LaurentRing::new(field.clone()), Vec::new());
    let gradient = [0, 1, 2].map(|i| ring.derivative(reduced, i));
    for (pivot, point) in points(field) {
        let others = [1, 2].map(|step| (pivot + step) % 3);
        let vanishes = |form, point: &Vector| field.is_zero(&value_at(field, form, point));
        if gradient.iter().chain([reduced]).all(|form| vanishes(form, &point)) {
            let [second, third] = others.map(|i| unit_vector(field, i));
            found.push(Change { basis: [point.clone(), second, third], scaled: 2 });
        }
        let [first, second] = others.map(|i| {
            let mut on_line = unit_vector(field, i);
            on_line[pivot] = field.neg(&point[i]);
            on_line
        });
        let basis = [first, second, unit_vector(field, pivot)];
        if basis[..2].iter().all(|point| vanishes(reduced, point))
            && in_basis(field, reduced, &basis).lowest()[2] > 0
        {
            found.push(Change { basis, scaled: 1 });
        }
    }
    found
}

/// A form that is primitive at a prime, with the value of its discriminant.
#[derive(Clone)]
struct Model<'a> {
    prime: &'a Completion,
    form: Form<Number>,
    degree: i64,
    discriminant: i64,
}

impl<'a> Model<'a> {
    /// For any multiple of one. The discriminant has the degree `3(d − 1)²`.
    fn new(prime: &'a Completion, form: &Form<Number>, degree: i64, discriminant: i64) -> Self {
        let (field, content) = (prime.field(), prime.least_value(&mut form.terms().map(|term| term.1)));
        let factor = prime.power(-content);
        let form = LaurentRing::new(field.clone()).mapped(form, |c| field.mul(c, &factor));
        Self { prime, form, degree, discriminant: discriminant - 3 * (degree - 1).pow(2) * content }
    }

    fn reduced(&self) -> Form<FieldElement> {
        let field = &self.prime.residues;
        LaurentRing::new(field.clone())
            .mapped(&self.form, |c| self.prime.residue(c, 0).unwrap_or(field.zero()))
    }

    /// The discriminant has the weight `d(d − 1)²`.
    fn changed(&self, Change { basis, scaled }: &Change, work: &Work) -> Result<Self> {
        let (prime, field, degree) = (self.prime, self.prime.field(), self.degree);
        work.spend((degree + 1).pow(4) as f64 * field.degree().pow(2) as f64, Q.weight())?;
        let lifted =
            [0, 1, 2].map(|j| basis[j].each_ref().map(|c| prime.element((j + scaled > 2).into(), c)));
        let discriminant = self.discriminant + degree * (degree - 1).pow(2) * *scaled as i64;
        Ok(Self::new(prime, &in_basis(field, &self.form, &lifted), degree, discriminant))
    }

    /// A model with a smaller discriminant, within a few steps.
    fn smaller(&self, work: &Work) -> Result<Option<Self>> {
        // A step changes its value by a multiple of `(d − 1)²`.
        let (mut frontier, steps) =
            (vec![self.clone()], if self.discriminant < (self.degree - 1).pow(2) { 0 } else { DETOUR });
        for _ in 0..steps {
            for model in std::mem::take(&mut frontier) {
                work.spend(
                    MOST_POINTS as f64 * model.form.terms().len() as f64,
                    self.prime.residues.degree(),
                )?;
                for change in changes(&self.prime.residues, &model.reduced()) {
                    let next = model.changed(&change, work)?;
                    if next.discriminant < self.discriminant {
                        return Ok(Some(next));
                    } else if next.discriminant < self.discriminant + self.degree * (self.degree - 1).pow(2) {
                        frontier.push(next);
                    }
                }
            }
        }
        Ok(None)
    }

    /// The same with two vertices of the plane on a conic of the fibre, if it has one. That is then a graph in each chart.
    fn with_conic_as_graph(self, work: &Work) -> Result<Self> {
        let field = &self.prime.residues;
        let factors =
            plane_factors::irreducible_factors(field, &self.reduced().moved(|[i, j, _]| [i, j]), work)?;
        let Some(conic) = factors.iter().find(|g| plane::degree(g) == 2) else { return Ok(self) };
        let conic = conic.moved(|[i, j]| [i, j, 2 - i - j]);
        let mut on_conic =
            points(field).map(|point| point.1).filter(|point| field.is_zero(&value_at(field, &conic, point)));
        let (Some(second), Some(third)) = (on_conic.next(), on_conic.next()) else { return Ok(self) };
        let completes = |&i: &usize| {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            field.mul(&second[j], &third[k]) != field.mul(&second[k], &third[j])
        };
        match (0..3).find(completes) {
            Some(i) => {
                self.changed(&Change { basis: [unit_vector(field, i), second, third], scaled: 0 }, work)
            }
            None => Ok(self),
        }
    }
}

/// A primitive equation at a prime, and the value of its discriminant.
pub(super) fn equation(prime: &Completion, given: &PlaneForm, work: &Work) -> Result<(GlobalEquation, i64)> {
    let degree = plane::degree(&given.equation);
    let form = given.equation.moved(|[i, j]| [i, j, degree - i - j]);
    let mut model = Model::new(prime, &form, degree, prime.value(&given.discriminant));
    while let Some(smaller) = model.smaller(work)? {
        model = smaller;
    }
    let model = model.with_conic_as_graph(work)?;
    Ok((model.form.moved(|[i, j, _]| [i, j]), model.discriminant))
}
