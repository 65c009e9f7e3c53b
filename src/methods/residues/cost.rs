//! The time and memory of the residues.

use super::images::image_pole;
use crate::curves::Normalisation;
use crate::kernel::transform_primes;
use crate::methods::arithmetic::{erased_bytes, words};
use crate::methods::pairing::basis::candidates;
use crate::methods::pairing::end::End;
use crate::methods::{Cost, RESIDENT, constants};
use crate::ring::FiniteField;
use crate::support::{limits, sort};

constants! {
    /// No run is shorter.
    SET_UP = 2e-3;
    /// For one coefficient in one product: each entry of its transform, and the handling of an element of several words.
    TRANSFORM_ENTRY = 1.4e-8;
    WIDE_ELEMENT = 4.5e-8;
    /// The search for the ends, over the square of the genus.
    PLACES = 5e-4;
    /// No run is shorter than this times `p·n²·g³`.
    LEAST = 3e-7;
    /// The isomorphism that flattens a tower, for each coordinate and each bit of its field.
    FLATTENING = 1.2e-6;
}

/// The coefficients that the overhead of an end is worth, in the images and in the basis.
const IMAGE_OVERHEAD: f64 = 60.0;
const BASIS_OVERHEAD: f64 = 100.0;
/// The degree of an end at which its products cost twice as much for each coefficient.
const DOUBLING_DEGREE: f64 = 16.0;
/// What a second floor adds to that, above a field that is no prime field.
const SECOND_FLOOR: f64 = 0.5;
/// The series and the transforms that an end holds, beyond those that grow with the curve.
const HELD_SERIES: f64 = 30.0;
const HELD_SPECTRA: f64 = 12.0;
/// The bytes of one entry of those transforms.
const SPECTRUM_BYTES: f64 = 32.0;

/// No curve of this genus takes less time. It has at least `2g` branch points.
pub(super) fn least(field: &FiniteField, genus: usize) -> f64 {
    SET_UP.get() + LEAST.get() * field.characteristic() as f64 * (field.degree().pow(2) * genus.pow(3)) as f64
}

/// The seconds for each coefficient of a series over the base ring, and each product.
fn unit_seconds(field: &FiniteField, digits: u32) -> f64 {
    let spectrum = transform_primes(field.characteristic(), digits) * (2 * field.degree() - 1) as f64;
    TRANSFORM_ENTRY.get() * spectrum
        + if words(field, digits) * field.degree() > 1 { WIDE_ELEMENT.get() } else { 0.0 }
}

/// About how many products of series one end takes.
fn products(curve: &Normalisation) -> f64 {
    let [width, height] = curve.equation.highest();
    (8 * height + width + 15) as f64 + 7.0 * curve.genus as f64
}

/// The coefficients of an image at an end.
fn size(curve: &Normalisation, end: &End, monomials: &[[i64; 2]], digits: u32) -> f64 {
    end.degree() as f64
        * (image_pole(end, monomials, curve.field.characteristic(), digits - 1) as f64 + IMAGE_OVERHEAD)
}

/// The seconds of an end in its tower of rings, and flattened.
fn alternatives(curve: &Normalisation, end: &End, monomials: &[[i64; 2]], digits: u32) -> [f64; 2] {
    let (field, degree) = (&curve.field, end.degree() as f64);
    // The survey and the first Newton steps work on series that are not stretched by p.
    let plain =
        image_pole(end, monomials, 1, digits) as f64 + if end.is_special { BASIS_OVERHEAD } else { 0.0 };
    let flat = (size(curve, end, monomials, digits) + degree * plain)
        * products(curve)
        * unit_seconds(field, digits);
    let has_two_floors = field.degree() > 1 && end.degree() > 1;
    let tower =
        flat * (1.0 + (degree - 1.0) / DOUBLING_DEGREE + if has_two_floors { SECOND_FLOOR } else { 0.0 });

    let absolute = field.degree() * end.degree();
    let bits = absolute as f64 * (field.characteristic() as f64).log2();
    let isomorphism = FLATTENING.get() * absolute as f64 * bits;
    let may_flatten = has_two_floors
        && !end.is_special
        && absolute <= limits::FIELD_DEGREE
        && bits <= limits::FIELD_BITS as f64;
    [tower, if may_flatten { flat + isomorphism + SET_UP.get() } else { f64::INFINITY }]
}

pub(super) fn is_worth_flattening(
    curve: &Normalisation,
    end: &End,
    monomials: &[[i64; 2]],
    digits: u32,
) -> bool {
    let [tower, flattened] = alternatives(curve, end, monomials, digits);
    flattened < tower
}

/// The seconds of each end.
pub(super) fn of_ends(curve: &Normalisation, ends: &[End], digits: u32) -> Vec<f64> {
    let monomials = candidates(curve, ends, 0);
    ends.iter().map(|end| alternatives(curve, end, &monomials, digits)).map(|[a, b]| a.min(b)).collect()
}

pub(super) fn whole(curve: &Normalisation, ends: &[End], digits: u32) -> Cost {
    let (field, monomials, genus) = (&curve.field, candidates(curve, ends, 0), curve.genus as f64);
    let mut sizes: Vec<f64> = ends.iter().map(|end| size(curve, end, &monomials, digits)).collect();
    sort::by(&mut sizes, |a, b| b.total_cmp(a));
    let held: f64 = sizes.iter().take(rayon::current_num_threads()).sum();
    let ([width, height], forms) =
        (curve.equation.highest().map(|degree| degree as f64), monomials.len() as f64);
    let (element, spectrum) = (erased_bytes(field, digits), SPECTRUM_BYTES * (2 * field.degree() - 1) as f64);
    let series = element * (4.0 * (forms + width + height) + HELD_SERIES)
        + spectrum * (3.0 * width + height + HELD_SPECTRA);
    // Each end leaves two tables of pairings.
    let tables = 2.0 * ends.len() as f64 * forms * forms * element;
    Cost {
        seconds: of_ends(curve, ends, digits).iter().sum::<f64>() + SET_UP.get(),
        preparation: PLACES.get() * genus * genus,
        bytes: RESIDENT + held * series + tables,
    }
}
