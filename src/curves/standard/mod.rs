//! The standard model of a curve, as the relation between two ratios of its forms. `docs/models.md` has the list.
//!
//! A relation is exact: it holds at more points than it could have as zeros. So the curve maps onto the model, and the
//! caller need only check that the genus is the same.

mod forms;
mod samples;

pub(crate) use forms::Forms;
pub(crate) use samples::{Quotient, Samples};

use super::{Equation, Normalisation, PlaneModel};
use crate::algebra::{Bivariate, LaurentRing, Univariate, crout};
use crate::ring::{FieldElement, Finite, FiniteField, Ring};
use crate::support::{Result, Work};
use crate::text::write;

/// The fibres that are searched for a rational point in genus 1.
const FIBRES: u64 = 200;

/// The functions `x` and `y` of a model, and its equation.
pub(crate) struct Image {
    map: [Quotient<Equation>; 2],
    pub(crate) equation: Equation,
}

/// The monomials up to a total degree, in the order of their degrees.
pub(crate) fn triangle(degree: i64) -> Vec<[i64; 2]> {
    (0..=degree).flat_map(|total| (0..=total).map(move |j| [total - j, j])).collect()
}

/// The monomials up to these degrees, row by row.
fn rectangle(width: i64, height: i64) -> Vec<[i64; 2]> {
    (0..=height).flat_map(|j| (0..=width).map(move |i| [i, j])).collect()
}

/// `t = h₂/h₁` and `u = dt/ω₁`, for two forms `ω = h·dx/f_y`. If `t` has degree 2, then `u²` is a function of it.
pub(crate) fn abscissa_and_slope<R: Ring>(
    scalars: &R,
    f: &Bivariate<R>,
    [first, second]: [&Bivariate<R>; 2],
) -> [Quotient<Bivariate<R>>; 2] {
    let ring = LaurentRing::new(scalars.clone());
    let along = |h: &Bivariate<R>| {
        ring.sub(
            &ring.mul(&ring.derivative(h, 0), &ring.derivative(f, 1)),
            &ring.mul(&ring.derivative(h, 1), &ring.derivative(f, 0)),
        )
    };
    let wronskian = ring.sub(&ring.mul(first, &along(second)), &ring.mul(second, &along(first)));
    [Quotient::new(second, first), Quotient { power: 3, ..Quotient::new(&wronskian, first) }]
}

/// The monomials of the relation between those two on a double cover of this genus, and a bound on its zeros.
pub(crate) fn double_cover_support(genus: usize) -> (Vec<[i64; 2]>, usize) {
    let (g, canonical) = (genus as i64, (2 * genus - 2).max(2));
    let support = (0..=2 * g + 2).map(|i| [i, 0]).chain((0..=(2 * g - 4).max(0)).map(|i| [i, 2])).collect();
    // All poles are at the zeros of ω₁: t has simple ones, and u at most triple ones.
    (support, (2 * genus + 2).max(6) * canonical)
}

struct Finder<'a> {
    curve: &'a Normalisation,
    work: &'a Work,
}

impl Finder<'_> {
    fn image(
        &self,
        map: [Quotient<Equation>; 2],
        support: &[[i64; 2]],
        zeros: usize,
    ) -> Result<Option<Image>> {
        let samples = Samples::new(&self.curve.field, &self.curve.equation, &map, zeros, self.work)?;
        Ok(samples.relation(support, self.work)?.map(|equation| Image { map, equation }))
    }

    /// The degree of the canonical class: no ratio of regular forms has more poles.
    fn canonical(&self) -> usize {
        2 * self.curve.genus - 2
    }

    /// An equation that is quadratic in `y`, if the ratio of these forms has degree 2.
    fn double_cover(&self, pencil: [&Equation; 2]) -> Result<Option<Image>> {
        let Normalisation { field, equation: f, genus, .. } = self.curve;
        if field.characteristic() > 2 {
            let (support, zeros) = double_cover_support(*genus);
            self.work.spend(8.0 * (pencil[0].terms().len() * f.terms().len()) as f64, field.degree())?;
            return self.image(abscissa_and_slope(field, f, pencil), &support, zeros);
        }
        // In characteristic 2 the slope is a function of t. One of the old coordinates is not.
        let ring = LaurentRing::new(field.clone());
        for (variable, degree) in [([1, 0], f.highest()[1]), ([0, 1], f.highest()[0])] {
            let map = [
                Quotient::new(pencil[1], pencil[0]),
                Quotient::new(&ring.with_integers([(variable, 1)]), &ring.one()),
            ];
            match self.image(map, &rectangle(degree, 2), degree as usize * (self.canonical().max(2) + 2))? {
                Some(image) if image.equation.highest()[1] < 2 => {}
                found => return Ok(found),
            }
        }
        Ok(None)
    }

    /// The image in the plane of a net of forms, which has this degree or less.
    fn plane(&self, net: &[Equation], degree: usize) -> Result<Option<Image>> {
        let quotients = [1, 2].map(|i| Quotient::new(&net[i], &net[0]));
        self.image(quotients, &triangle(degree as i64), degree * self.canonical())
    }

    /// In genus 4, the model on the rulings of the quadric through the canonical curve, if they are rational. The `net`
    /// vanishes at a point `P`, and `other` does not. So the quadric is `other·L + Q`, for `L` the tangent plane at `P`
    /// and `Q` a form in the net, and the lines through `P` are the factors of `Q` modulo `L`.
    fn trigonal(&self, net: &[Equation], other: &Equation) -> Result<Option<Image>> {
        const PRODUCTS: [[i64; 3]; 9] = [
            [0, 0, 1],
            [1, 0, 1],
            [0, 1, 1],
            [0, 0, 0],
            [1, 0, 0],
            [0, 1, 0],
            [2, 0, 0],
            [1, 1, 0],
            [0, 2, 0],
        ];
        let (field, ring) = (&self.curve.field, LaurentRing::new(self.curve.field.clone()));
        let quadric = |net: &[Equation]| -> Result<Option<Vec<FieldElement>>> {
            let ratios = [&net[1], &net[2], other].map(|h| Quotient::new(h, &net[0]));
            let samples =
                Samples::new(field, &self.curve.equation, &ratios, 2 * self.canonical(), self.work)?;
            let found = samples.relation_among(&PRODUCTS.each_ref().map(|m| &m[..]), self.work)?;
            Ok(found.map(|found| {
                (0..PRODUCTS.len()).map(|i| found.get(i).cloned().unwrap_or_else(|| field.zero())).collect()
            }))
        };
        let combination = |weights: &[FieldElement], forms: &[Equation]| {
            let scaled =
                forms.iter().zip(weights).map(|(h, weight)| ring.mapped(h, |c| field.mul(c, weight)));
            scaled.fold(ring.zero(), |sum, term| ring.add(&sum, &term))
        };
        let Some(first) = quadric(net)? else { return Ok(None) };
        let Some(replaced) = first[..3].iter().position(|c| !field.is_zero(c)) else { return Ok(None) };
        let mut net = net.to_vec();
        net[replaced] = combination(&first[..3], &net);
        net.swap(0, replaced);
        let Some(second) = quadric(&net)? else { return Ok(None) };
        // The zeros of c₀·a² + c₁·a·b + c₂·b², as the forms in a and b that vanish there.
        let (binary, polynomials) = (Univariate(field).trimmed(second[6..].to_vec()), Univariate(field));
        let finite =
            polynomials.metered_factors(&binary, self.work)?.into_iter().filter(|factor| factor.len() == 2);
        let lines: Vec<Vec<FieldElement>> =
            finite.chain((binary.len() < 3).then(|| vec![field.one(), field.zero()])).collect();
        let ratio = |weights: &[FieldElement]| Quotient::new(&combination(weights, &net[1..]), &net[0]);
        let zeros = 6 * self.canonical();
        match &lines[..] {
            [first, second] => self.image([ratio(first), ratio(second)], &rectangle(3, 3), zeros),
            [only] => {
                let cone: Vec<[i64; 2]> =
                    rectangle(6, 3).into_iter().filter(|[i, j]| i + 2 * j <= 6).collect();
                let across = Quotient::new(&net[if field.is_zero(&only[1]) { 2 } else { 1 }], &net[0]);
                self.image([ratio(only), across], &cone, zeros)
            }
            _ => Ok(None),
        }
    }

    fn higher_genus(&self, attempt: usize) -> Result<Option<Image>> {
        let (genus, forms) = (self.curve.genus, Forms::regular(self.curve, self.work)?);
        let all = forms.polynomials();
        if genus == 3
            && let Some(image) =
                self.plane(&all, 4)?.filter(|image| super::plane::degree(&image.equation) == 4)
        {
            return Ok(Some(image));
        }
        if attempt == 0
            && may_be_hyperelliptic(self.curve)
            && let Some(pencil) = forms.cut_to(2, 0, self.work)?.map(|pencil| pencil.polynomials())
            && let Some(image) = self.double_cover([&pencil[0], &pencil[1]])?
        {
            return Ok(Some(image));
        }
        let is_worth = genus == 4 || (genus > 4 && is_large(self.curve));
        let Some(net) = is_worth.then(|| forms.cut_to(3, attempt, self.work)).transpose()?.flatten() else {
            return Ok(None);
        };
        let mut span = crout::Span::new(&self.curve.field);
        let outside = net.basis.iter().chain(&forms.basis).filter(|form| span.insert(form).is_none()).nth(3);
        if let Some(other) = outside.filter(|_| genus == 4)
            && let Some(image) = self.trigonal(&net.polynomials(), &forms.polynomial(other))?
        {
            return Ok(Some(image));
        }
        self.plane(&net.polynomials(), genus + 1)
    }
}

/// By Castelnuovo and Severi, a function of degree at most `g` on a hyperelliptic curve is a function of its `x`.
fn may_be_hyperelliptic(curve: &Normalisation) -> bool {
    let (degrees, genus) = (curve.equation.highest(), curve.genus as i64);
    degrees.iter().any(|&degree| degree > genus)
        && degrees.iter().all(|&degree| degree > genus || degree % 2 == 0)
}

/// Whether a plane curve of degree `g + 1` would be a smaller model.
fn is_large(curve: &Normalisation) -> bool {
    curve.equation.highest().iter().product::<i64>() > (curve.genus as i64 + 1).pow(2)
}

/// Whether there can be a standard model that is better than this one.
pub(crate) fn may_exist(curve: &Normalisation) -> bool {
    curve.genus > 0 && (curve.genus <= 4 || may_be_hyperelliptic(curve) || is_large(curve))
}

/// `x^degree·g(x₀ + 1/x, y)`.
fn inverted(field: &FiniteField, g: &Equation, x: &FieldElement, degree: i64) -> Equation {
    let own = crate::algebra::bivariate::rows(field, g);
    let rows: Vec<_> = own.into_iter().map(|row| Univariate(field).translated(row, x)).collect();
    crate::algebra::bivariate::of_rows(field, &rows).moved(|[i, j]| [degree - i, j])
}

/// In genus 1, a double cover from one rational place, with the change of `x` that comes first, if any. In odd
/// characteristic it is `y² = F(x)`, and `±dx/y` is the first of the [regular forms](Forms::regular).
pub(crate) fn genus_one(curve: &Normalisation, work: &Work) -> Result<Option<(Option<FieldElement>, Image)>> {
    let (field, f, form) =
        (&curve.field, &curve.equation, Forms::regular(curve, work)?.polynomials().remove(0));
    let from_infinity = |curve: &Normalisation, form: &Equation| -> Result<Option<Image>> {
        let Some(pole) = curve.branches().find(|branch| branch.degree() == 1 && branch.orders[0] < 0) else {
            return Ok(None);
        };
        let ring = LaurentRing::new(field.clone());
        let leading =
            |h: &Equation| h.terms().next_back().map_or_else(|| field.zero(), |term| term.1.clone());
        let is_another = |h: &Equation| {
            ring.mapped(h, |c| field.mul(c, &leading(form)))
                != ring.mapped(form, |c| field.mul(c, &leading(h)))
        };
        let other = Forms::with_double_pole(curve, pole, work)?.polynomials().into_iter().find(is_another);
        other.map_or(Ok(None), |other| Finder { curve, work }.double_cover([form, &other]))
    };
    if let Some(image) = from_infinity(curve, &form)? {
        return Ok(Some((None, image)));
    }
    for x in (0..field.small_order().unwrap_or(FIBRES).min(FIBRES)).map(|index| field.nth(index)) {
        let fibre = crate::algebra::bivariate::fibre(field, f, &x);
        if Univariate(field).is_separable(&fibre) && Univariate(field).metered_root(&fibre, work)?.is_some() {
            let width = f.highest()[0];
            let moved = Normalisation::new(field, inverted(field, f, &x, width), work)?;
            return Ok(
                from_infinity(&moved, &inverted(field, &form, &x, width - 2))?.map(|image| (Some(x), image))
            );
        }
    }
    Ok(None)
}

/// A model onto which the curve maps. A later `attempt` may succeed where an earlier one gave a lower genus.
pub(crate) fn model(
    plane_model: &PlaneModel,
    curve: &Normalisation,
    attempt: usize,
    work: &Work,
) -> Result<Option<PlaneModel>> {
    let found = match curve.genus {
        1 => genus_one(curve, work)?,
        _ => Finder { curve, work }.higher_genus(attempt)?.map(|image| (None, image)),
    };
    let Some((moved, Image { map, equation })) = found else { return Ok(None) };
    let describe = |Quotient { numerator, denominator, power }: &Quotient<Equation>| {
        let exponent = if *power > 1 { format!("^{power}") } else { String::new() };
        format!("({})/({}){exponent}", write::equation(numerator), write::equation(denominator))
    };
    let first = moved.map(|x| format!("substitute 1/x + {} for x", write::element(&x)));
    let step =
        format!("take the standard model, in the coordinates ({}, {})", describe(&map[0]), describe(&map[1]));
    Ok(Some(plane_model.then(equation, first.into_iter().chain([step]))))
}
