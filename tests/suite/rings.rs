use toric_zeta::backend::{Backend, Big, Fixed, Word};
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::*;

#[test]
fn the_backends_obey_the_laws() {
    assert_eq!(
        [laws::backend::<Word>(), laws::backend::<Fixed<1>>(), laws::backend::<Fixed<2>>()],
        [Ok(()), Ok(()), Ok(())]
    );
    assert_eq!([laws::backend::<Fixed<6>>(), laws::backend::<Big>()], [Ok(()), Ok(())]);
}

#[test]
fn fixed_width_division_at_and_around_powers_of_two() {
    let (mut rng, words) = (fastrand::Rng::with_seed(1), |n: u128| [n as u64, (n >> 64) as u64]);
    for modulus in (2..128).flat_map(|bits| [(1u128 << bits) - 1, 1 << bits, (1 << bits) + 1]) {
        let backend = Fixed::<2>::new(&words(modulus)[..if modulus >> 64 == 0 { 1 } else { 2 }]).unwrap();
        let residue = |n: u128| backend.decode(&words(n));
        for a in [0, modulus - 1, modulus, u128::MAX, rng.u128(..)] {
            assert_eq!(backend.div_rem(&residue(a)), (residue(a / modulus), residue(a % modulus)));
        }
        let minus_one = [residue(modulus - 1); 2];
        assert_eq!(backend.mul(&minus_one[0], &minus_one[1]), residue(1));
        assert_eq!(backend.dot(&minus_one, &minus_one), residue(2));
    }
}

/// A backend whose products are wrong for large numbers.
#[derive(Clone, Debug)]
struct Overflowing(Word);

impl Backend for Overflowing {
    type Residue = u64;
    const NAME: &'static str = "overflowing";
    fn new(modulus: &[u64]) -> Option<Self> {
        Word::new(modulus).map(Self)
    }
    fn decode(&self, words: &[u64]) -> u64 {
        words[0]
    }
    fn encode(&self, a: &u64, words: &mut [u64]) {
        words[0] = *a;
    }
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(a, b)
    }
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.0.sub(a, b)
    }
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.0.div_rem(&a.wrapping_mul(*b)).1
    }
    fn div_rem(&self, a: &u64) -> (u64, u64) {
        self.0.div_rem(a)
    }
}

#[test]
fn the_laws_catch_a_broken_backend() {
    assert!(laws::backend::<Overflowing>().unwrap_err().to_string().contains("mul is the integer product"));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cubic;

impl ConstModulus for Cubic {
    type Degree = typenum::U3;
    const COEFFICIENTS: &[u64] = &[1, 2, 0];
}

#[test]
fn rings_fixed_in_the_type_obey_the_laws_and_agree_with_their_operators() {
    type Element = ConstZq<3, 50, Cubic, 2>;
    let ring = Element::ring().unwrap();
    let samples = laws::samples(&ring, &[Element::generator()], 8);
    assert_eq!(laws::unramified(&ring, &samples), Ok(()));
    assert_eq!(laws::ring(&Operators::<Element>::default(), &samples), Ok(()));
    for (a, b) in samples.iter().zip(samples.iter().rev()) {
        assert_eq!(a * b - a, ring.sub(&ring.mul(a, b), a));
    }
    assert!(ConstZp::<6, 2>::ring().is_err());
}

#[test]
fn the_other_rings_obey_the_laws() {
    let field = FiniteField::new(2, 61).unwrap();
    assert_eq!(laws::local_ring(&field, &laws::samples(&field, &[field.generator()], 8)), Ok(()));
    let series = TruncatedSeries::new(FiniteField::new(5, 1).unwrap(), 6);
    assert_eq!(
        laws::valuation_ring(&series, &laws::samples(&series, &[series.shift_up(&series.one(), 1)], 8)),
        Ok(())
    );
    let rationals = Rationals::default();
    assert_eq!(laws::local_ring(&rationals, &laws::samples(&rationals, &[], 6)), Ok(()));
    let laurent = LaurentRing::new(Zp::<Word>::new(3, 2).unwrap());
    assert_eq!(
        laws::ring(&laurent, &laws::samples(&laurent, &[laurent.with_integers([([1, -1], 1)])], 5)),
        Ok(())
    );
}

#[test]
fn a_field_past_the_conway_table_has_a_fixed_modulus() {
    let [last, past] = [109_987, 110_023].map(|prime| FiniteField::new(prime, 2).unwrap());
    assert_eq!(last.modulus_source(), ModulusSource::Conway);
    assert_eq!((past.modulus_source(), past.modulus()), (ModulusSource::Search, &[1, 0, 1][..]));
    assert_eq!(FiniteField::new(2, 163).unwrap().modulus_text().unwrap(), "a^163 + a^7 + a^6 + a^3 + 1");
}
