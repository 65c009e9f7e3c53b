//! The rings fixed in a type, beside the same rings on `Word`.

use crate::race::{Contestant, Race, contestant};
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
fn products<'a, R: Ring + 'a>(
    name: &'static str,
    (ring, generator): (&R, R::Element),
    multiply: impl Fn(&R::Element, &R::Element) -> R::Element + 'a,
) -> Contestant<'a> {
    let samples = laws::samples(ring, &[generator], BATCH + 4);
    let factors: Vec<R::Element> = samples[3..].iter().map(|sample| ring.pow(sample, 5)).collect();
    let mut results = factors.clone();
    contestant(name, move || {
        let pairs = black_box(&factors).windows(2);
        results.iter_mut().zip(pairs).for_each(|(result, pair)| *result = multiply(&pair[0], &pair[1]));
        black_box(&mut results);
    })
}

fn extension<M: ConstModulus>(race: &mut Race) -> Result<()> {
    let fixed = ConstZq::<3, DIGITS, M>::ring()?;
    let (field, options) = (fixed.residue_field(), Options::default());
    let (word, degree) = (Zq::<Word>::new(&field, DIGITS)?, field.degree());
    let on_words = products("word", (&word, word.generator()), |a, b| word.mul(a, b));
    let in_the_type = products("const", (&fixed, fixed.generator()), |a, b| a * b);
    race.run(&format!("const/degree {degree}/{BATCH} products"), vec![on_words, in_the_type]);

    let curve = NondegenerateCurve::new(&Curve::parse_over(&field, crate::workloads::GENUS_2)?)?;
    assert_eq!(curve.zeta_over(word.clone(), &options)?, curve.zeta_over(fixed.clone(), &options)?);
    let on_words = contestant("word", || curve.zeta_over(word.clone(), &options));
    let in_the_type = contestant("const", || curve.zeta_over(fixed.clone(), &options));
    race.run(&format!("const/degree {degree}/zeta"), vec![on_words, in_the_type]);
    Ok(())
}

pub fn all(race: &mut Race) -> Result<()> {
    let (word, fixed) = (Zp::<Word>::new(3, black_box(DIGITS))?, ConstZp::<3, DIGITS>::ring()?);
    let on_words = products("word", (&word, word.integer(7)), |a, b| word.mul(a, b));
    let in_the_type = products("const", (&fixed, fixed.integer(7)), |a, b| a * b);
    race.run(&format!("const/degree 1/{BATCH} products"), vec![on_words, in_the_type]);
    extension::<Four>(race)?;
    extension::<Eight>(race)?;
    extension::<Twenty>(race)
}
