use toric_zeta::ErrorKind;
use toric_zeta::backend::Word;
use toric_zeta::laurent::{Laurent, LaurentRing};
use toric_zeta::nullstellensatz::*;
use toric_zeta::polytope::Polytope;
use toric_zeta::ring::*;

fn simplex<const D: usize>(side: i64) -> Vec<[i64; D]> {
    (0..=D).map(|corner| std::array::from_fn(|i| if i == corner { side } else { 0 })).collect()
}

/// Random systems on the polytope, multiplied out.
fn solves<R: LocalRing, const D: usize>(scalars: &R, generator: &R::Element, vertices: &[[i64; D]]) {
    let (ring, polytope, mut rng) =
        (LaurentRing::new(scalars.clone()), Polytope::hull(vertices).unwrap(), fastrand::Rng::with_seed(3));
    let mut random = |multiple| {
        let mut coefficient =
            || scalars.add(&scalars.integer(rng.i64(-4..5)), &scalars.times(generator, rng.i64(-4..5)));
        ring.polynomial(
            polytope.lattice_points(multiple).unwrap().into_iter().map(|point| (point, coefficient())),
        )
    };
    let mut solved = 0;
    for _ in 0..30 {
        let (generators, target): (Vec<_>, _) = ((0..=D).map(|_| random(1)).collect(), random(D as u32 + 1));
        match cofactors(&ring, &polytope, &generators, &target) {
            Ok(found) => {
                assert_eq!(ring.dot(&found, &generators), target);
                assert!(
                    found.iter().flat_map(Laurent::support).all(|point| polytope.contains(point, D as u32))
                );
                solved += 1;
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Curve),
        }
        if solved == 2 {
            return;
        }
    }
    panic!("too few systems were solved over {scalars:?} in dimension {D}");
}

fn in_dimensions_one_to_four<R: LocalRing>(scalars: &R, generator: &R::Element) {
    solves(scalars, generator, &[[-2], [3]]);
    solves(scalars, generator, &[[-1, 0], [0, -1], [1, 1], [1, 0]]);
    solves(scalars, generator, &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1]]);
    solves(scalars, generator, &simplex::<4>(1));
}

#[test]
fn over_finite_fields() {
    let field = FiniteField::new(2, 4).unwrap();
    in_dimensions_one_to_four(&field, &field.generator());
}

#[test]
fn over_unramified_rings() {
    let ring = Zq::<Word>::new(&FiniteField::new(3, 2).unwrap(), 12).unwrap();
    in_dimensions_one_to_four(&ring, &ring.generator());
}

#[test]
fn over_the_rationals() {
    in_dimensions_one_to_four(&Rationals::default(), &Rationals::default().one());
}

#[test]
fn over_power_series() {
    let ring = TruncatedSeries::new(FiniteField::new(5, 1).unwrap(), 4);
    in_dimensions_one_to_four(&ring, &ring.shift_up(&ring.one(), 1));
}

#[test]
fn a_certificate_multiplies_out_and_a_degenerate_face_is_named() {
    let ring = LaurentRing::new(FiniteField::new(7, 1).unwrap());
    let f = ring.with_integers([
        ([1, 0, 0], 1),
        ([0, 1, 0], 1),
        ([0, 0, 1], 1),
        ([-1, -1, -1], 1),
        ([0, 0, 0], 1),
    ]);
    assert_eq!(ring.dot(&certificate(&ring, &f).unwrap(), &with_derivatives(&ring, &f)), ring.one());
    let tangent =
        ring.with_integers([([2, 0, 0], 1), ([1, 0, 0], 2), ([0, 0, 0], 1), ([0, 1, 0], 1), ([0, 0, 1], 1)]);
    let error = certificate(&ring, &tangent).unwrap_err();
    assert!(error.to_string().contains("[[0, 0, 0], [2, 0, 0]]"), "{error}");
}

#[test]
fn each_broken_hypothesis_is_named() {
    let ring = LaurentRing::new(Rationals::default());
    let (segment, x) = (Polytope::hull(&[[0], [1]]).unwrap(), |i| ring.with_integers([([i], 1)]));
    let message =
        |generators: &[_], target| cofactors(&ring, &segment, generators, &target).unwrap_err().to_string();
    assert!(message(&[x(0)], x(0)).contains("2 generators"));
    assert!(message(&[x(0), x(2)], x(0)).contains("generator 1"));
    assert!(message(&[x(0), x(1)], x(3)).contains("target"));
    assert!(certificate(&ring, &ring.add(&x(1), &x(2))).unwrap_err().to_string().contains("origin"));
    assert!(Polytope::hull(&[[0, 0], [1, 1], [2, 2]]).unwrap_err().to_string().contains("dimension 2"));
}

/// The least total degree of cofactors with `1 = h₀·f + h₁·f_x + h₂·f_y`.
fn least_degree<R: LocalRing>(ring: &LaurentRing<R, 2>, f: &Laurent<R::Element, 2>) -> u32 {
    let partial = |v: usize| {
        ring.mul(&ring.log_derivative(f, v), &ring.with_integers([([v as i64 - 1, -(v as i64)], 1)]))
    };
    let (generators, triangle) =
        ([f.clone(), partial(0), partial(1)], Polytope::hull(&simplex::<2>(1)).unwrap());
    let exists = |&degree: &u32| {
        cofactors_within(ring, &generators, &vec![triangle.lattice_points(degree).unwrap(); 3], &ring.one())
            .unwrap()
            .is_some()
    };
    (0..40).find(exists).unwrap()
}

#[test]
fn the_papers_degenerate_curve_needs_cofactors_of_quadratic_degree() {
    for (p, d) in [(2, 4), (2, 6), (3, 6)] {
        let ring = LaurentRing::new(FiniteField::new(p as u64, 1).unwrap());
        let f = ring.with_integers([([0, d + 1], 1), ([d - p, p], 1), ([0, 0], 1)]);
        assert!(i64::from(least_degree(&ring, &f)) >= d * d / p - d - 1);
        assert!(
            degenerate_face(&ring, &Polytope::hull(&f.support()).unwrap(), &with_derivatives(&ring, &f))
                .unwrap()
                .is_some()
        );
    }
}

#[test]
fn the_papers_conic_over_a_valuation_ring_has_no_bound_in_its_degree() {
    for m in [3, 5] {
        let series = TruncatedSeries::new(FiniteField::new(7, 1).unwrap(), m + 1);
        let (ring, t) = (LaurentRing::new(series.clone()), |k| series.shift_up(&series.one(), k));
        let f = ring.polynomial([
            ([0, 1], t(0)),
            ([1, 1], series.neg(&t(1))),
            ([2, 0], series.add(&t(m), &t(2))),
            ([0, 0], series.integer(-1)),
        ]);
        assert!(least_degree(&ring, &f) >= m - 1);
        assert!(
            degenerate_face(&ring, &Polytope::hull(&f.support()).unwrap(), &with_derivatives(&ring, &f))
                .unwrap()
                .is_some()
        );
    }
}

#[test]
fn the_papers_supports_are_always_degenerate_in_characteristic_p() {
    fn is_degenerate<const D: usize>(p: u64, support: &[[i64; D]]) -> bool {
        let ring = LaurentRing::new(FiniteField::new(p, 1).unwrap());
        let f = ring.with_integers(support.iter().map(|&point| (point, 1)));
        degenerate_face(&ring, &Polytope::hull(support).unwrap(), &with_derivatives(&ring, &f))
            .unwrap()
            .is_some()
    }
    assert!(is_degenerate(3, &simplex::<2>(3)) && !is_degenerate(5, &simplex::<2>(3)));
    let reeve = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 3]];
    assert!(is_degenerate(3, &reeve) && !is_degenerate(5, &reeve));
}
