//! The rings fixed in a type, beside the same rings on `Word`.

use crate::race::Race;
use std::hint::black_box;
use toric_zeta::backend::Word;
use toric_zeta::cohomology::NondegenerateCurve;
use toric_zeta::ring::{ConstModulus, ConstZp, ConstZq, Ring, ValuationRing, Zp, Zq, laws};
use toric_zeta::{Curve, Options, Result};

const DIGITS: u32 = 38;
/// The products in one iteration.
const BATCH: usize = 64;

/// Conway polynomials over `F_3`.
macro_rules! moduli {
    ($($name:ident: $degree:ident = $coefficients:expr;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        struct $name;

        impl ConstModulus for $name {
            type Degree = typenum::$degree;
            const COEFFICIENTS: &[u64] = &$coefficients;
        }
    )*};
}

moduli! {
    Four: U4 = [2, 0, 0, 2];
    Eight: U8 = [2, 2, 2, 0, 1, 2, 0, 0];
    Twenty: U20 = [2, 1, 0, 2, 2, 2, 0, 0, 1, 1, 1, 1, 0, 2, 0, 0, 0, 0, 0, 0];
}

/// Independent products of well-mixed elements.
fn products<R: Ring>(
    race: &mut Race,
    (degree, contestant): (usize, &'static str),
    (ring, generator): (&R, R::Element),
    multiply: impl Fn(&R::Element, &R::Element) -> R::Element,
) {
    let samples = laws::samples(ring, &[generator], BATCH + 4);
    let factors: Vec<R::Element> = samples[3..].iter().map(|sample| ring.pow(sample, 5)).collect();
    let mut results = factors.clone();
    race.run(&format!("const/degree {degree}/{BATCH} products"), contestant, || {
        let pairs = black_box(&factors).windows(2);
        results.iter_mut().zip(pairs).for_each(|(result, pair)| *result = multiply(&pair[0], &pair[1]));
        black_box(&mut results);
    });
}

fn extension<M: ConstModulus>(race: &mut Race) -> Result<()> {
    let fixed = ConstZq::<3, DIGITS, M>::ring()?;
    let (field, options) = (fixed.residue_field(), Options::default());
    let (word, degree) = (Zq::<Word>::new(&field, DIGITS)?, field.degree());
    products(race, (degree, "word"), (&word, word.generator()), |a, b| word.mul(a, b));
    products(race, (degree, "const"), (&fixed, fixed.generator()), |a, b| a * b);

    let curve = NondegenerateCurve::new(&Curve::parse_over(&field, "y^2 = x^5 + a*x^3 + a^7*x + a^2 + 1")?)?;
    assert_eq!(curve.zeta_over(word.clone(), &options)?, curve.zeta_over(fixed.clone(), &options)?);
    let work = format!("const/degree {degree}/zeta");
    race.run(&work, "word", || curve.zeta_over(word.clone(), &options));
    race.run(&work, "const", || curve.zeta_over(fixed.clone(), &options));
    Ok(())
}

pub fn all(race: &mut Race) -> Result<()> {
    let (word, fixed) = (Zp::<Word>::new(3, black_box(DIGITS))?, ConstZp::<3, DIGITS>::ring()?);
    products(race, (1, "word"), (&word, word.integer(7)), |a, b| word.mul(a, b));
    products(race, (1, "const"), (&fixed, fixed.integer(7)), |a, b| a * b);
    extension::<Four>(race)?;
    extension::<Eight>(race)?;
    extension::<Twenty>(race)
}
