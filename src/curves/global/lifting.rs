//! Models over a number field, found modulo large primes, reconstructed, and then checked exactly.

use super::lattice::integer_basis;
use super::{GlobalEquation, RationalCurve, Reading, primitive, reduced, saturation};
use crate::algebra::bivariate::{self, Bivariate, of_rows};
use crate::algebra::groebner::Ideal;
use crate::algebra::multivariate::{Monomial, Polynomial};
use crate::algebra::{self, Extension, LaurentRing, crout};
use crate::curves::places::Normalisation;
use crate::curves::standard::{
    self, Forms, Quotient, Samples, abscissa_and_slope, double_cover_support, triangle,
};
use crate::curves::system::Origin;
use crate::curves::weierstrass::{Weierstrass, short_cubic};
use crate::curves::{Equation, PlaneModel, plane, search};
use crate::ring::number_field::{Number, NumberField, Q};
use crate::ring::prime_ideal::{Image, PrimeIdeal, reconstruct};
use crate::ring::{Field, FieldElement, LocalRing, Ring};
use crate::support::{ErrorKind, Result, Work, ensure};
use crate::text::System;
use dashu_ratio::RBig;

/// A rational point of a conic is sought up to this height. After the reduction of the forms, a conic is small.
const CONIC_HEIGHT: i128 = 300;

/// The shape and the coefficients of an equation, scaled so that the last is 1.
fn flattened(ideal: &PrimeIdeal, f: &Equation) -> Option<(Vec<i64>, Vec<FieldElement>)> {
    let inverse = ideal.field.inverse(f.terms().next_back()?.1)?;
    Some((f.support().concat(), f.terms().map(|term| ideal.field.mul(term.1, &inverse)).collect()))
}

fn unflattened(field: &NumberField, shape: &[i64], coefficients: &[Number]) -> GlobalEquation {
    LaurentRing::new(field.clone())
        .polynomial(shape.chunks(2).map(|m| [m[0], m[1]]).zip(coefficients.iter().cloned()))
}

/// The plane model that the system has modulo every large prime.
///
/// Modulo a prime the map is proved to be birational. The exact check is that the relation cuts out, over the number
/// field, zeros whose closure holds that reduction. So it vanishes on the curve, the map is not constant there, and the
/// image has the full genus.
pub(super) fn projection(
    curve: &RationalCurve,
    system: &System<Number>,
    reading: &Reading,
    work: &Work,
) -> Result<Option<GlobalEquation>> {
    let (field, mut first, mut last) = (&curve.field, None, None);
    let mut image = |ideal: &PrimeIdeal| {
        let plane = match curve.as_written(&ideal.field, &|c| ideal.reduce(c), &work.fresh()) {
            Err(error) if error.kind() == ErrorKind::Curve => return Ok(None),
            plane => plane?,
        };
        let is_usual = |origin: &&Origin| {
            (&origin.space, &origin.patch) == (&reading.space, &reading.patch)
                && origin.places.as_ref().is_some_and(|places| places.genus == curve.genus)
        };
        let Some((origin, (shape, mut residues))) =
            plane.origin().filter(is_usual).zip(flattened(ideal, plane.equation()))
        else {
            return Ok(None);
        };
        let own = origin.map.each_ref().map(|form| form.keys().copied().collect::<Vec<Monomial>>());
        residues.extend(origin.map.iter().flat_map(|form| form.values().cloned()));
        last = Some((ideal.clone(), origin.clone(), plane.equation().clone()));
        Ok((*first.get_or_insert_with(|| own.clone()) == own).then_some((shape, residues)))
    };
    let found = reconstruct(field, &curve.identity(), &mut image, work)?;
    let (Some((shape, numbers)), Some(monomials), Some((prime, origin, relation))) = (found, first, last)
    else {
        return Ok(None);
    };
    let (f, mut rest) =
        (primitive(field, &unflattened(field, &shape, &numbers)), numbers[shape.len() / 2..].iter().cloned());
    let map: [Polynomial<Number>; 2] = monomials.map(|own| own.into_iter().zip(rest.by_ref()).collect());
    let zeros = on_relation(curve.ideal(system, reading, work)?, &f, &map, &work.fresh())?;
    let modulo = origin.patch.ideal(&prime.field, &origin.system, &work.fresh())?;
    let modulo = on_relation(&modulo, &relation, &origin.map, &work.fresh())?;
    // An integral basis reduces to that of the closure's fibre, which lies in the zeros modulo the prime.
    let is_integral =
        zeros.basis().iter().all(|g| saturation::reduced(g, &prime.field, &|c| prime.reduce(c)).is_some());
    let is_on_it = is_integral && zeros.size(&work.fresh())? == modulo.size(&work.fresh())?;
    ensure(is_on_it, "a system does not map to its plane model").map(|()| Some(f))
}

/// The part of the zeros of an ideal on which two functions satisfy a relation.
fn on_relation<F: Field>(
    ideal: &Ideal<F>,
    relation: &Bivariate<F>,
    map: &[Polynomial<F::Element>; 2],
    work: &Work,
) -> Result<Ideal<F>> {
    ideal.with(&[ideal.substitute(relation, map, work)?], work)
}

struct Lifter<'a> {
    curve: &'a RationalCurve,
    field: &'a NumberField,
    f: &'a GlobalEquation,
    work: &'a Work,
}

impl Lifter<'_> {
    fn reconstruct(&self, image: &mut Image<'_>) -> Result<Option<(Vec<i64>, Vec<Number>)>> {
        reconstruct(self.field, &self.curve.identity(), image, &self.work.fresh())
    }

    fn modulo(&self, f: &GlobalEquation, ideal: &PrimeIdeal) -> Equation {
        LaurentRing::new(ideal.field.clone())
            .mapped(f, |c| ideal.reduce(c).unwrap_or_else(|| ideal.field.zero()))
    }

    /// `None` at a bad prime.
    fn places(&self, ideal: &PrimeIdeal) -> Result<Option<Normalisation>> {
        match Normalisation::new(&ideal.field, self.modulo(self.f, ideal), &self.work.fresh()) {
            Err(error) if error.kind() == ErrorKind::Curve => Ok(None),
            found => Ok(Some(found?).filter(|places| places.genus == self.curve.genus)),
        }
    }

    /// The polynomials of a basis of the regular forms, with integer coordinates.
    fn forms(&self) -> Result<Option<Vec<GlobalEquation>>> {
        let mut image = |ideal: &PrimeIdeal| {
            let Some(places) = self.places(ideal)? else { return Ok(None) };
            let forms = Forms::regular(&places, &self.work.fresh())?;
            Ok(Some((forms.monomials.concat(), forms.basis.concat())))
        };
        let Some((shape, mut numbers)) = self.reconstruct(&mut image)? else { return Ok(None) };
        if self.field.degree() == 1 {
            let basis = integer_basis(numbers.chunks(shape.len() / 2).map(<[_]>::concat).collect());
            numbers = basis.concat().into_iter().map(|c| vec![c]).collect();
        }
        Ok(Some(
            numbers
                .chunks(shape.len() / 2)
                .map(|h| primitive(self.field, &unflattened(self.field, &shape, h)))
                .collect(),
        ))
    }

    /// The Jacobian of a curve of genus 1, from the invariants of its form `h·dx/f_y`.
    fn jacobian(&self, h: &GlobalEquation) -> Result<Option<GlobalEquation>> {
        let mut image = |ideal: &PrimeIdeal| {
            let Some(places) = self.places(ideal)? else { return Ok(None) };
            let Some((_, cover)) = standard::genus_one(&places, &self.work.fresh())? else { return Ok(None) };
            // The echelon form ends in 1, so `h` is its last coefficient times that.
            let (field, scale) = (&ideal.field, h.terms().next_back().and_then(|term| ideal.reduce(term.1)));
            let Some(scale) = scale.and_then(|scale| field.inverse(&field.neg(&field.mul(&scale, &scale))))
            else {
                return Ok(None);
            };
            let quartic = algebra::univariate::Univariate(field)
                .scale(&bivariate::slice(field, &cover.equation, 1, 0), &scale);
            Ok(Some((Vec::new(), Weierstrass::of_double_cover(field, &quartic).c_invariants().into())))
        };
        let Some((_, invariants)) = self.reconstruct(&mut image)? else { return Ok(None) };
        let cubic = short_cubic(self.field, &[invariants[0].clone(), invariants[1].clone()]);
        Ok(Some(of_rows(self.field, &[cubic, Vec::new(), vec![self.field.integer(-1)]])))
    }

    /// The first relation with this support between two quotients that have one denominator.
    fn relation(
        &self,
        map: &[Quotient<GlobalEquation>; 2],
        support: &[[i64; 2]],
        zeros: usize,
    ) -> Result<Option<GlobalEquation>> {
        let mut image = |ideal: &PrimeIdeal| {
            let quotient = |q: &Quotient<GlobalEquation>| Quotient {
                numerator: self.modulo(&q.numerator, ideal),
                denominator: self.modulo(&q.denominator, ideal),
                power: q.power,
            };
            let work = self.work.fresh();
            let samples = Samples::new(
                &ideal.field,
                &self.modulo(self.f, ideal),
                &map.each_ref().map(quotient),
                zeros,
                &work,
            )?;
            Ok(samples.relation(support, &work)?.and_then(|relation| flattened(ideal, &relation)))
        };
        let Some((shape, numbers)) = self.reconstruct(&mut image)? else { return Ok(None) };
        let relation = primitive(self.field, &unflattened(self.field, &shape, &numbers));
        ensure(self.holds(&relation, map)?, "a reconstructed relation does not hold").map(|()| Some(relation))
    }

    /// Whether the relation, with its denominator cleared, vanishes at more points than Bézout's theorem allows.
    fn holds(&self, relation: &GlobalEquation, [t, u]: &[Quotient<GlobalEquation>; 2]) -> Result<bool> {
        let (field, height, work) = (self.field, self.f.highest()[1] as usize, self.work.fresh());
        let weight = |[i, j]: [i64; 2]| i as usize + (j as u64 * u.power) as usize;
        let total = relation.support().into_iter().map(weight).max().unwrap_or(0);
        let each = [
            plane::degree(&t.numerator),
            plane::degree(&t.denominator),
            (plane::degree(&u.numerator) + u.power as i64 - 1) / u.power as i64,
        ];
        let zeros = total * (each.into_iter().max().unwrap_or(0) * plane::degree(self.f)) as usize;
        let abscissas = (0..).flat_map(|x| [x, -1 - x]).map(|x| field.integer(x));
        let fibres = abscissas
            .map(|x| (bivariate::fibre(field, self.f, &x), x))
            .filter(|fibre| fibre.0.len() == height + 1);
        for (fibre, x) in fibres.take(zeros / height + 1) {
            work.spend((4 * relation.terms().len() * height * height) as f64, field.degree() * Q.weight())?;
            // In z = y times the leading coefficient, no fractions occur. Each function is scaled by its weight.
            let powers: Vec<Number> = algebra::powers(field, &fibre[height]).take(3 * height + 1).collect();
            let scaled = |g: &[Number], top: usize| {
                g.iter().enumerate().map(|(j, c)| field.mul(c, &powers[top - j])).collect::<Vec<_>>()
            };
            let ring = Extension::new(
                field.clone(),
                [scaled(&fibre[..height], height - 1), vec![field.one()]].concat(),
            );
            let value = |g: &GlobalEquation, power: u64| {
                ring.reduced(scaled(&bivariate::fibre(field, g, &x), power as usize * height))
            };
            let [first, second, below] =
                [value(&t.numerator, 1), value(&u.numerator, u.power), value(&t.denominator, 1)];
            let table = |a: &Vec<Number>, highest: usize| {
                algebra::powers(&ring, a).take(highest + 1).collect::<Vec<_>>()
            };
            let tables = [
                table(&first, relation.highest()[0] as usize),
                table(&second, relation.highest()[1] as usize),
                table(&below, total),
            ];
            let mut sum = ring.zero();
            for (m, c) in relation.terms() {
                let monomial = ring.mul(
                    &ring.mul(&tables[0][m[0] as usize], &tables[2][total - weight(m)]),
                    &tables[1][m[1] as usize],
                );
                ring.add_assign(&mut sum, &ring.scaled(&monomial, c));
            }
            if !ring.is_zero(&sum) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn double_cover(&self, pencil: [&GlobalEquation; 2]) -> Result<Option<GlobalEquation>> {
        let (support, zeros) = double_cover_support(self.curve.genus);
        self.relation(&abscissa_and_slope(self.field, self.f, pencil), &support, zeros)
    }

    /// The model, if it keeps the genus. That modulo a prime is a lower bound, and the curve's own an upper one.
    fn of_full_genus(&self, model: Option<GlobalEquation>) -> Result<Option<GlobalEquation>> {
        let Some((f, ideal)) = model.as_ref().zip(self.curve.witnesses().next()) else { return Ok(None) };
        let genus =
            search::genus(&PlaneModel::new(&reduced(f, &ideal.field, &|c| ideal.reduce(c))?), self.work);
        match genus {
            Err(error) if error.kind() != ErrorKind::Curve => Err(error),
            genus => Ok(model.filter(|_| genus == Ok(self.curve.genus))),
        }
    }

    /// A curve of genus 3 whose canonical image is this conic.
    fn over_a_conic(
        &self,
        conic: &GlobalEquation,
        forms: &[GlobalEquation],
    ) -> Result<Option<GlobalEquation>> {
        let ring = LaurentRing::new(self.field.clone());
        let combination = |weights: &[RBig]| {
            let terms =
                forms.iter().zip(weights).map(|(h, weight)| ring.mapped(h, |c| self.field.scaled(c, weight)));
            terms.fold(ring.zero(), |sum, term| ring.add(&sum, &term))
        };
        if let Some(point) = conic_point(conic) {
            let lines = integer_basis(crout::kernel(&Q, &point.map(|c| vec![RBig::from(c)])));
            return self
                .of_full_genus(self.double_cover([&combination(&lines[0]), &combination(&lines[1])])?);
        }
        // With no rational point the least degree over the line is 4. A pencil that is fixed by a symmetry may not do.
        let support: Vec<[i64; 2]> = (0..3).flat_map(|k| (0..=12 - 6 * k).map(move |i| [i, 2 * k])).collect();
        for pencil in [
            [[1, 0, 0], [0, 1, 0]],
            [[1, 0, 0], [0, 0, 1]],
            [[0, 1, 0], [0, 0, 1]],
            [[1, 0, 0], [0, 1, 1]],
            [[1, 0, 1], [0, 1, 1]],
            [[1, 0, 1], [0, 1, 2]],
        ] {
            let [first, second] = pencil.map(|weights| combination(&weights.map(RBig::from)));
            let relation =
                self.relation(&abscissa_and_slope(self.field, self.f, [&first, &second]), &support, 12 * 4)?;
            if let Some(model) = self.of_full_genus(relation)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}

/// A small rational point `(1 : x : y)` of a conic with small integer coefficients.
fn conic_point(conic: &GlobalEquation) -> Option<[i128; 3]> {
    let small = |m: [i64; 2]| match conic.coefficient(m) {
        Some(c) if c[1..].iter().all(RBig::is_zero) => i32::try_from(c[0].numerator()).ok().map(i128::from),
        other => other.is_none().then_some(0),
    };
    let [zz, xz, yz, xx, xy, yy] = triangle(2).into_iter().map(small).collect::<Option<Vec<i128>>>()?[..]
    else {
        return None;
    };
    if yy == 0 {
        return Some([0, 0, 1]);
    }
    let pairs =
        (1..=CONIC_HEIGHT).flat_map(|high| (-high..=high).flat_map(move |low| [(high, low), (low, high)]));
    pairs.into_iter().find_map(|(z, x)| {
        let (linear, constant) = (yz * z + xy * x, zz * z * z + xz * x * z + xx * x * x);
        let discriminant = linear * linear - 4 * yy * constant;
        discriminant
            .checked_isqrt()
            .filter(|root| root * root == discriminant)
            .map(|root| [2 * yy * z, 2 * yy * x, root - linear])
    })
}

/// The standard model of the plane curve `f`, of genus 1 to 3.
pub(super) fn standard(
    curve: &RationalCurve,
    f: &GlobalEquation,
    work: &Work,
) -> Result<Option<GlobalEquation>> {
    let lifter = Lifter { curve, field: &curve.field, f, work };
    let Some(forms) = lifter.forms()? else { return Ok(None) };
    match &forms[..] {
        [only] => lifter.jacobian(only),
        [first, second] => lifter.of_full_genus(lifter.double_cover([first, second])?),
        _ => match lifter.relation(
            &[1, 2].map(|i| Quotient::new(&forms[i], &forms[0])),
            &triangle(4),
            4 * 4,
        )? {
            Some(conic) if plane::degree(&conic) == 2 => lifter.over_a_conic(&conic, &forms),
            quartic => lifter.of_full_genus(quartic),
        },
    }
}
