//! The p-adic functions on every kind of ring, and the rings fixed in a type as numbers.

use crate::common::seeded;
use num_traits::{CheckedDiv, Inv, One, Pow, Zero};
use proptest::prelude::*;
use std::collections::HashSet;
use toric_zeta::backend::{Big, Fixed, Word};
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::*;
use toric_zeta::{BigInt, BigUint};

fn random<R: WittRing>(ring: &R, rng: &mut fastrand::Rng) -> R::Element {
    let field = ring.residue_field();
    (0..ring.precision()).fold(ring.zero(), |high, _| {
        let digits: Vec<u64> = (0..field.absolute_degree()).map(|_| rng.u64(..field.prime())).collect();
        ring.add(&ring.shift_up(&high, 1), &ring.lift(&field.with_digits(&digits)))
    })
}

/// The laws, the identities, and that a coarser ring gives the same digits.
pub fn functions<R: WittRing>(r: &R, seed: u64) {
    let (field, mut rng) = (r.residue_field(), fastrand::Rng::with_seed(seed));
    let (p, n, [a, b]) = (field.prime(), field.absolute_degree(), [0; 2].map(|_| random(r, &mut rng)));
    assert_eq!(laws::witt_ring(r, &[a.clone(), b.clone(), r.one()]), Ok(()));
    let conjugates: Vec<_> =
        std::iter::successors(Some(a.clone()), |c| r.sigma(std::slice::from_ref(c)).pop()).take(n).collect();
    assert_eq!(r.norm(&a), conjugates.iter().fold(r.one(), |product, c| r.mul(&product, c)));
    assert_eq!(r.trace(&a), conjugates.iter().fold(r.zero(), |sum, c| r.add(&sum, c)));
    assert!(r.as_integer(&r.norm(&a)).is_some() && r.as_integer(&r.trace(&a)).is_some());

    let root = r.teichmuller(&a);
    assert_eq!(
        (r.residue(&root), vec![r.pow(&root, p)]),
        (r.residue(&a), r.sigma(std::slice::from_ref(&root)))
    );
    assert_eq!(r.log(&root), r.is_unit(&a).then(|| r.zero()));
    assert_eq!(r.log(&r.mul(&a, &b)), r.log(&a).zip(r.log(&b)).map(|(a, b)| r.add(&a, &b)));
    assert_eq!(r.log(&r.norm(&a)), r.log(&a).map(|log| r.trace(&log)));

    let least = if p == 2 { 2 } else { 1 };
    let [u, v] = [&a, &b].map(|c| r.shift_up(c, least + rng.u32(..2)));
    let [first, second] = [&u, &v].map(|c| r.exp(c).unwrap());
    assert_eq!((r.exp(&r.add(&u, &v)), r.log(&first)), (Some(r.mul(&first, &second)), Some(u.clone())));
    assert_eq!(r.exp(&a).is_some(), r.valuation(&a) >= least.min(r.precision()));

    let c = r.shift_up(&a, rng.u32(..3));
    let square = r.mul(&c, &c);
    let found = r.sqrt(&square).unwrap();
    let right = match r.is_zero(&square) {
        true => r.precision().div_ceil(2),
        false => r.precision() - r.valuation(&c) - u32::from(p == 2),
    };
    assert_eq!(r.mul(&found, &found), square);
    assert!(r.valuation(&r.sub(&found, &c)).max(r.valuation(&r.add(&found, &c))) >= right);

    let coarse = r.with_precision(rng.u32(1..=r.precision()));
    let cut = |c: R::Element| coarse.truncate(&c);
    assert_eq!(coarse.log(&cut(a.clone())), r.log(&a).map(cut));
    assert_eq!((coarse.exp(&cut(u)), coarse.teichmuller(&cut(a))), (Some(cut(first)), cut(root)));
}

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
    Linear: U1 = [4];
    Binary: U5 = [1, 0, 1, 0, 0];
    Ternary: U4 = [2, 0, 0, 2];
    Long: U52 = [1; 52];
}

/// The operators against the ring on another backend, and both against the laws.
fn against_run_time<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize>(seed: u64) {
    let (fixed, mut rng) = (ConstZq::<P, N, M, LIMBS>::ring().unwrap(), fastrand::Rng::with_seed(seed));
    let other = Zq::<Big>::new(&fixed.residue_field(), N).unwrap();
    let [a, b] = [0; 2].map(|_| random(&fixed, &mut rng));
    let mut rng = fastrand::Rng::with_seed(seed);
    let [c, d] = [0; 2].map(|_| random(&other, &mut rng));
    let same = |own: Option<ConstZq<P, N, M, LIMBS>>, theirs: Option<Coordinates<_>>| {
        assert_eq!(own.map(|own| own.to_string()), theirs.map(|theirs| theirs.to_string()));
    };
    same(Some(&a * &b - &a), Some(other.sub(&other.mul(&c, &d), &c)));
    same(Some(ConstZq::generator()), Some(other.generator()));
    same(a.checked_div(&b), other.inverse(&d).map(|inverse| other.mul(&c, &inverse)));
    same(Some(a.frobenius() + a.norm() * 3 - a.trace()), {
        let scalars = other.sub(&other.times(&other.norm(&c), 3), &other.trace(&c));
        Some(other.add(&other.frobenius(std::slice::from_ref(&c))[0], &scalars))
    });
    same(a.log(), other.log(&c));
    same(a.sqrt(), other.sqrt(&c));
    same((&a * (P as i64).wrapping_mul(4)).exp(), other.exp(&other.times(&c, (P as i64).wrapping_mul(4))));
    same(Some(a.teichmuller()), Some(other.teichmuller(&c)));
    assert_eq!((a.valuation(), a.to_string().parse()), (other.valuation(&c), Ok(a.clone())));
    assert_eq!(laws::ring(&Operators::default(), &[a, b]), Ok(()));
}

fn against_integers<const P: u64, const N: u32, const LIMBS: usize>(a: &BigInt, b: &BigInt, small: i64) {
    let modulus = BigInt::from(P).pow(N);
    let reduced = |n: BigInt| (n % &modulus + &modulus) % &modulus;
    let [u, v] = [a, b].map(ConstZp::<P, N, LIMBS>::from);
    assert_eq!(BigInt::from(u * v - u + small), reduced(a * b - a + small));
    assert_eq!((small * -u).to_string(), reduced(-a * small).to_string());
    assert_eq!(u.inverse().map(BigInt::from), reduced(a.clone()).modinv(&modulus));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_functions_obey_their_identities(p in prop::sample::select(vec![2u64, 2, 3, 5, 101]), n in 1usize..6, digits in 1u32..40, seed: u64) {
        let field = FiniteField::new(p, n)?;
        functions(&Zq::<Big>::new(&field, digits)?, seed);
        functions(&Zq::<Fixed<2>>::new(&field, digits.min(19))?, seed);
        functions(&Zp::<Word>::new(p, digits.min(9))?, seed);
    }

    #[test]
    fn the_laws_hold_on_random_rings(p in prop::sample::select(vec![2u64, 3, 7, 65_537]), n in 1usize..5, digits in 1u32..4, seed: u64) {
        let (ring, mut rng) = (Zq::<Word>::new(&FiniteField::new(p, n)?, digits)?, fastrand::Rng::with_seed(seed));
        let samples: Vec<_> = (0..4).map(|_| random(&ring, &mut rng)).collect();
        laws::unramified(&ring, &samples)?;
        laws::finite_field(&ring.residue_field(), &samples.iter().map(|a| ring.residue(a)).collect::<Vec<_>>())?;
    }

    #[test]
    fn integers_fixed_in_a_type_agree_with_big_integers(a: [u32; 7], b: i128, small: i64) {
        let (a, b) = (BigInt::from(BigUint::from_slice(&a)) * small.signum(), BigInt::from(b));
        against_integers::<3, 38, 1>(&a, &b, small);
        against_integers::<3, 40, 1>(&a, &b, small);
        against_integers::<2, 63, 1>(&a, &b, small);
        against_integers::<2, 64, 2>(&a, &b, small);
        against_integers::<7, 2, 3>(&a, &b, small);
        against_integers::<10, 50, 3>(&a, &b, small);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn rings_fixed_in_a_type_agree_with_those_of_run_time(seed: u64) {
        against_run_time::<3, 38, Ternary, 1>(seed);
        against_run_time::<2, 100, Binary, 2>(seed);
        against_run_time::<7, 5, Linear, 1>(seed);
        functions(&ConstZq::<2, 100, Binary, 2>::ring()?, seed);
    }
}

#[test]
fn a_long_modulus_and_a_reducible_one_multiply_too() {
    // The 53rd cyclotomic polynomial is irreducible at 3, and not at 7.
    assert!(ConstZq::<3, 20, Long>::generator().pow(53).is_one());
    assert!(ConstZq::<7, 20, Long>::ring().is_err() && ConstZq::<7, 20, Long>::generator().pow(53).is_one());
    assert!((ConstZp::<5, 0>::from(i64::MAX) * 3).is_zero());
}

#[test]
fn they_behave_as_numbers() {
    type Scalar = ConstZp<3, 4>;
    type Element = ConstZq<3, 4, Ternary>;
    let (a, two) = (Element::generator(), Scalar::from(2));
    let mut sum: Element = [a, a * a].iter().sum();
    sum += 1;
    sum *= &two;
    sum /= 4;
    sum -= a / two;
    assert_eq!((sum.to_string(), "(a^2 + 1)/2".parse()), ("41*a^2 + 41".into(), Ok(sum)));
    assert_eq!([a, a, a.inv()].into_iter().product::<Element>(), a.pow(-1).pow(-1));
    assert_eq!((a.pow(4), 1 - a + (a - 1)), (a.pow(3u8) + 1, Element::zero()));
    assert_eq!(Vec::<BigInt>::from(-a), [0, 80, 0, 0].map(BigInt::from));
    assert_eq!((format!("{two:>3}"), two.checked_div(&3.into())), ("  2".into(), None));
    assert_eq!(HashSet::from([a, a + 81, a + 1]).len(), 2);
    for text in ["", "1/3", "a", "x", "1 = 1", "1.5", "2 3"] {
        assert!(text.parse::<Scalar>().is_err(), "{text}");
    }
    assert!("1/(a + 1)".parse::<Element>().is_err());
}

#[test]
fn elements_and_polynomials_print_as_they_are_read() {
    let field = FiniteField::new(3, 2).unwrap();
    let terms = [([2, 0], field.element(&[1, 2])), ([-1, 1], field.one()), ([0, 0], field.generator())];
    let f = LaurentRing::new(field.clone()).polynomial(terms);
    assert_eq!(f.to_string(), "(2*a + 1)*x^2 + a + x^-1*y");
    assert_eq!(toric_zeta::Curve::parse_over(&field, &f.to_string()).unwrap().equation(), &f);
    let rational = LaurentRing::new(Rationals::default()).with_integers([([1], -1), ([0], -2)]);
    assert_eq!((rational.to_string(), field.zero().to_string()), ("-x - 2".into(), "0".into()));
}
