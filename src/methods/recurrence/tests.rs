use super::*;
use crate::curves::Curve;
use crate::methods::{BackendChoice, Options};
use crate::ring::{FiniteField, Random};

#[test]
fn the_evaluators_agree_with_each_other_and_with_the_lift_of_frobenius() {
    let (mut rng, mut compared) = (fastrand::Rng::with_seed(13), 0);
    let shapes: [fn(i64, i64) -> bool; 4] = [
        |i, j| 2 * i + 5 * j <= 10,
        |i, j| (j == 0 && i < 5) || [i, j] == [0, 3],
        |i, j| i + j <= 4,
        |i, j| i <= 3 && j <= 2,
    ];
    for (round, (prime, degree)) in [(211, 1), (173, 2), (401, 1)].into_iter().cycle().take(12).enumerate() {
        let field = FiniteField::new(prime, degree).unwrap();
        // Every third curve is sparse, so that leading coefficients and discriminants vanish at x = 0.
        let support = (0..36).map(|index| [index % 6, index / 6]).filter(|&[i, j]| shapes[round % 4](i, j));
        let terms = support
            .filter(|&[i, j]| round % 3 > 0 || i + j > 1 || j == 1)
            .map(|m| (m, field.random(&mut rng)));
        let (curve, options) = (Curve::new(&field, terms).unwrap(), Options::default());
        let Reply::Offer(offer) =
            ByRecurrence::offer(&KnownModels::new(&curve, &options.start()).unwrap(), Rivals::NONE).unwrap()
        else {
            continue;
        };
        let expected = curve.zeta_with(&options.clone().method(Method::Cohomology)).unwrap();
        for evaluator in [
            Evaluator::Steps,
            Evaluator::Segments,
            Evaluator::Giant(giant::longest_stride(prime)),
            Evaluator::Giant(9),
        ] {
            let job = ByRecurrence { evaluator, ..offer.job.clone() };
            assert_eq!(
                job.run(&options.start(), BackendChoice::Auto).unwrap().zeta,
                expected,
                "{curve}, {evaluator:?}"
            );
        }
        compared += 1;
    }
    assert_eq!(compared, 12);
}
