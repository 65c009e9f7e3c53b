//! The standard model of a curve of genus 1 to 3 over a number field, from its regular forms.

use super::lattice::integer_basis;
use super::lifting::{Lifter, unflattened};
use super::{GlobalEquation, RationalCurve, reduced};
use crate::algebra::bivariate::{self, of_rows};
use crate::algebra::{LaurentRing, Univariate, crout};
use crate::curves::standard::{self, Forms, Quotient, abscissa_and_slope, double_cover_support, triangle};
use crate::curves::{Normalisation, PlaneModel, Weierstrass, plane, search, short_cubic};
use crate::number_field::{Prime, Q};
use crate::ring::{LocalRing, Ring};
use crate::support::{ErrorKind, Result, Work};
use dashu_ratio::RBig;

/// A rational point of a conic is sought up to this height. After the reduction of the forms, a conic is small.
const CONIC_HEIGHT: i128 = 300;

/// The pencils of lines that are tried on a conic with no rational point. One that a symmetry fixes may not do.
const PENCILS: [[[i64; 3]; 2]; 6] = [
    [[1, 0, 0], [0, 1, 0]],
    [[1, 0, 0], [0, 0, 1]],
    [[0, 1, 0], [0, 0, 1]],
    [[1, 0, 0], [0, 1, 1]],
    [[1, 0, 1], [0, 1, 1]],
    [[1, 0, 1], [0, 1, 2]],
];

impl Lifter<'_> {
    /// `None` at a bad prime.
    fn places(&self, ideal: &Prime) -> Result<Option<Normalisation>> {
        match Normalisation::new(ideal.residue_field(), self.modulo(self.f, ideal), &self.work.fresh()) {
            Err(error) if error.kind() == ErrorKind::Curve => Ok(None),
            found => Ok(Some(found?).filter(|places| places.genus == self.curve.genus)),
        }
    }

    /// The polynomials of a basis of the regular forms, with integer coordinates.
    fn forms(&self) -> Result<Option<Vec<GlobalEquation>>> {
        let mut image = |ideal: &Prime| {
            let Some(places) = self.places(ideal)? else { return Ok(None) };
            let forms = Forms::regular(&places, &self.work.fresh())?;
            Ok(Some((forms.monomials.concat(), forms.basis.concat())))
        };
        let Some((shape, mut numbers)) = self.reconstruct(&mut image)? else { return Ok(None) };
        if self.field.degree() == 1 {
            let basis = integer_basis(numbers.chunks(shape.len() / 2).map(<[_]>::concat).collect());
            numbers = basis.concat().into_iter().map(|c| vec![c]).collect();
        }
        Ok(Some(numbers.chunks(shape.len() / 2).map(|h| unflattened(self.field, &shape, h)).collect()))
    }

    /// The Jacobian of a curve of genus 1, from the invariants of its form `h·dx/f_y`.
    fn jacobian(&self, h: &GlobalEquation) -> Result<Option<GlobalEquation>> {
        let mut image = |ideal: &Prime| {
            let Some(places) = self.places(ideal)? else { return Ok(None) };
            let Some((_, cover)) = standard::genus_one(&places, &self.work.fresh())? else { return Ok(None) };
            // The echelon form ends in 1, so `h` is its last coefficient times that.
            let (field, scale) =
                (ideal.residue_field(), h.terms().next_back().and_then(|term| ideal.reduce(term.1)));
            let Some(scale) = scale.and_then(|scale| field.inverse(&field.neg(&field.mul(&scale, &scale))))
            else {
                return Ok(None);
            };
            let quartic = Univariate(field).scale(&bivariate::slice(field, &cover.equation, 1, 0), &scale);
            Ok(Some((Vec::new(), Weierstrass::of_double_cover(field, &quartic).c_invariants().into())))
        };
        let Some((_, invariants)) = self.reconstruct(&mut image)? else { return Ok(None) };
        let cubic = short_cubic(self.field, &[invariants[0].clone(), invariants[1].clone()]);
        Ok(Some(of_rows(self.field, &[cubic, Vec::new(), vec![self.field.integer(-1)]])))
    }

    fn double_cover(&self, pencil: [&GlobalEquation; 2]) -> Result<Option<GlobalEquation>> {
        let (support, zeros) = double_cover_support(self.curve.genus);
        self.relation(&abscissa_and_slope(self.field, self.f, pencil), &support, zeros)
    }

    /// The model, if it keeps the genus. That modulo a prime is a lower bound, and the curve's own an upper one.
    fn of_full_genus(&self, model: Option<GlobalEquation>) -> Result<Option<GlobalEquation>> {
        let Some((f, ideal)) = model.as_ref().zip(self.curve.given.witnesses().next()) else {
            return Ok(None);
        };
        let genus = search::genus(&PlaneModel::new(&reduced(f, &ideal)?), self.work);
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
        // With no rational point the least degree over the line is 4.
        let support: Vec<[i64; 2]> = (0..3).flat_map(|k| (0..=12 - 6 * k).map(move |i| [i, 2 * k])).collect();
        for pencil in PENCILS {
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
pub(super) fn standard_model(
    curve: &RationalCurve,
    f: &GlobalEquation,
    work: &Work,
) -> Result<Option<GlobalEquation>> {
    let lifter = Lifter { curve, field: curve.field(), f, work };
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
