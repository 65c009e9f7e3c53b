//! Discriminants, up to sign: of a polynomial, of a double cover and of a smooth plane curve.

use super::GlobalEquation;
use crate::algebra::{Laurent, LaurentRing, Univariate};
use crate::curves::chart::plane_frames;
use crate::curves::plane;
use crate::curves::standard::triangle;
use crate::geometry::Polygon;
use crate::number_field::divisors::price;
use crate::number_field::{Number, NumberField, bits};
use crate::ring::{LocalRing, Ring};
use crate::support::{Result, Work, ensure};
use dashu_ratio::RBig;

/// A smooth curve in the projective plane.
#[derive(Debug)]
pub(crate) struct PlaneForm {
    pub(crate) equation: GlobalEquation,
    pub(crate) discriminant: Number,
}

fn longest<'a>(numbers: impl Iterator<Item = &'a Number>) -> usize {
    numbers.map(|c| bits(c)).max().unwrap_or(0)
}

/// That of a monic polynomial with no repeated root. Monic remainders keep Euclid's algorithm from swelling.
pub(crate) fn of_monic(field: &NumberField, monic: &[Number], work: &Work) -> Result<Number> {
    let ring = Univariate(field);
    let (mut a, mut b, mut product) = (monic.to_vec(), ring.derivative(monic), field.one());
    while let Some(leading) = b.last() {
        let (longest, products) = (longest(a.iter().chain(&b)), 4.0 * field.degree() as f64);
        price(products * ((a.len() - b.len() + 2) * b.len()) as f64, longest, work)?;
        price(products, bits(&product).max(longest * a.len()), work)?;
        product = field.mul(&product, &field.pow(leading, a.len() as u64 - 1));
        b = ring.monic(&b);
        (a, b) = (b.clone(), ring.rem(a, &b));
    }
    Ok(product)
}

/// That of `y² = f(x)`: `2^(4g)` times that of `f` as a form of degree `2g + 2`. It is a unit just where the curve over the
/// integers is smooth, in any equation `y² + h·y = f` that a shift of `y` gives.
pub(crate) fn of_double_cover(field: &NumberField, f: &[Number], work: &Work) -> Result<Number> {
    let (degree, genus) = (f.len() as u64 - 1, f.len() / 2 - 1);
    let of_roots = of_monic(field, &Univariate(field).monic(f), work)?;
    let leading = field.pow(&f[f.len() - 1], 2 * degree - if degree % 2 == 0 { 2 } else { 0 });
    Ok(field.scaled(&field.mul(&of_roots, &leading), &RBig::from(16).pow(genus as _)))
}

/// Up to sign, by Gauss's elimination.
fn determinant(field: &NumberField, mut rows: Vec<Vec<Number>>, work: &Work) -> Result<Number> {
    let mut product = field.one();
    for column in 0..rows.len() {
        let pivots = rows.iter().enumerate().filter(|row| !field.is_zero(&row.1[column]));
        let Some((place, _)) = pivots.min_by_key(|row| bits(&row.1[column])) else { return Ok(field.zero()) };
        let pivot = rows.swap_remove(place);
        let inverse = field.inverse(&pivot[column]).unwrap_or_default();
        for row in rows.iter_mut().filter(|row| !field.is_zero(&row[column])) {
            price(
                (10 * (row.len() - column) * field.degree()) as f64,
                longest(pivot[column..].iter()),
                work,
            )?;
            let factor = field.mul(&row[column], &inverse);
            for (entry, above) in
                row.iter_mut().zip(&pivot).skip(column).filter(|pair| !field.is_zero(pair.1))
            {
                *entry = field.sub(entry, &field.mul(&factor, above));
            }
        }
        product = field.mul(&product, &pivot[column]);
    }
    Ok(product)
}

/// The resultant of three ternary forms of degree `n`, by Sylvester's determinant. See Gelfand, Kapranov and Zelevinsky,
/// *Discriminants, resultants and multidimensional determinants*, chapter 3, section 4.
fn resultant(field: &NumberField, forms: &[Laurent<Number, 3>; 3], n: i64, work: &Work) -> Result<Number> {
    let ring = LaurentRing::new(field.clone());
    let monomials = |degree: i64| triangle(degree as _).into_iter().map(move |[i, j]| [i, j, degree - i - j]);
    let mut rows: Vec<_> = monomials(n - 2).flat_map(|m| forms.iter().map(move |f| f.shifted(m))).collect();
    for m in monomials(n - 1) {
        price(
            (10 * forms[0].terms().len().pow(2) * field.degree()) as f64,
            longest(forms[0].terms().map(|term| term.1)),
            work,
        )?;
        // Each form is a sum of multiples of x^(a + 1), y^(b + 1) and z^(c + 1). The row is the determinant of those.
        let part = |f: &Laurent<Number, 3>, i: usize| {
            let own = f.filtered(|e| (0..3).find(|&k| e[k] > m[k]) == Some(i));
            own.shifted(std::array::from_fn(|k| if k == i { -m[k] - 1 } else { 0 }))
        };
        let [a, b, c] = forms.each_ref().map(|f| [0, 1, 2].map(|i| part(f, i)));
        let minor = |j: usize, k: usize| ring.sub(&ring.mul(&b[j], &c[k]), &ring.mul(&b[k], &c[j]));
        rows.push(ring.dot(&a, &[minor(1, 2), minor(2, 0), minor(0, 1)]));
    }
    let dense = |f: &Laurent<Number, 3>| {
        monomials(2 * n - 2).map(|m| f.coefficient(m).cloned().unwrap_or(field.zero())).collect()
    };
    determinant(field, rows.iter().map(dense).collect(), work)
}

impl PlaneForm {
    /// The curve of this genus with the equation `f`, if that is a smooth plane curve in some monomial coordinates.
    pub(crate) fn new(
        field: &NumberField,
        f: &GlobalEquation,
        genus: usize,
        work: &Work,
    ) -> Result<Option<Self>> {
        let frames = Polygon::hull(&f.support()).map_or(Vec::new(), |polygon| plane_frames(&polygon));
        let is_smooth =
            |g: &GlobalEquation| (plane::degree(g) - 1) * (plane::degree(g) - 2) == 2 * genus as i64;
        let mut moved = frames.into_iter().map(|frame| f.moved(|m| frame.apply(m)).cleared());
        let Some(equation) = moved.find(is_smooth).filter(|_| genus > 0) else { return Ok(None) };
        let (d, ring) = (plane::degree(&equation), LaurentRing::new(field.clone()));
        work.spend((d as f64).powi(4), field.degree())?;
        let form = equation.moved(|[i, j]| [i, j, d - i - j]);
        let resultant = resultant(field, &[0, 1, 2].map(|i| ring.derivative(&form, i)), d - 1, work)?;
        ensure(!field.is_zero(&resultant), "a smooth plane curve has the discriminant 0")?;
        let discriminant =
            field.scaled(&resultant, &(RBig::ONE / RBig::from(d).pow((d * d - 3 * d + 3) as _)));
        Ok(Some(Self { equation, discriminant }))
    }
}

#[cfg(test)]
mod tests {
    use crate::RationalCurve;
    use crate::support::Work;

    fn size(number: &crate::number_field::Number) -> String {
        number[0].to_string().replace('-', "")
    }

    /// The first three are PARI's `hyperelldisc`, times the `2^(8g + 4)` by which completing the square scales it.
    #[test]
    fn double_covers_have_the_usual_discriminant() {
        for (equation, discriminant) in [
            ("y^2 + y = x^3 - x", 37u64 << 12),
            ("y^2 + (x^3 + 1)*y = x^2 + x", 249 << 20),
            ("y^2 + (x^4 + x + 1)*y = -x^6 - 3*x^5 - 3*x^4 - x^3", 17957 << 28),
            ("y^2 = 3*x^5 + 1", (3u64.pow(6) * 5u64.pow(5)) << 8),
        ] {
            let (curve, work) = (RationalCurve::parse(equation).unwrap(), Work::default());
            let cover = curve.double_cover(&work).unwrap().unwrap();
            assert_eq!(size(curve.cover_discriminant(cover, &work).unwrap()), discriminant.to_string());
        }
    }

    /// Fermat's curve of degree `d` has `d^(3(d − 1)²)` over `d^(d² − 3d + 3)`, and Klein's has `7^7`.
    #[test]
    fn plane_curves_have_the_usual_discriminant() {
        for (equation, discriminant) in [
            ("y^2*z + y*z^2 = x^3 - x*z^2", 37u128),
            ("x^3*y + y^3*z + z^3*x", 7u128.pow(7)),
            ("(x + y)^4 + (y - 3*z)^4 + z^4", 4u128.pow(20)),
            ("x^5 + (y + 2*x)^5 + 1", 5u128.pow(35)),
        ] {
            let curve = RationalCurve::parse(equation).unwrap();
            let form = curve.plane_form(&Work::default()).unwrap().unwrap();
            assert_eq!(size(&form.discriminant), discriminant.to_string());
        }
    }
}
