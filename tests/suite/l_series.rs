//! L-functions from Euler factors alone. The known values are from PARI's `lfun` and `lfunzeros`.

use std::ops::ControlFlow;
use toric_zeta::analytic::{Complex64, FunctionalEquation, LSeries};
use toric_zeta::{BigInt, ErrorKind, Options, RationalCurve, Result};

/// Kronecker's symbol at a prime.
fn kronecker(d: i64, p: u64) -> f64 {
    let roots = (0..2 * p as i64).filter(|x| (x * x - d) % (4 * p as i64) == 0).count();
    roots as f64 - 1.0
}

fn character(d: i64) -> impl FnMut(u64, usize) -> Result<Vec<f64>> + Send {
    move |p, _| Ok(vec![1.0, -kronecker(d, p)])
}

/// The factor of a symmetric power, where the inverse roots have this sum and this product.
fn symmetric_power(power: i32, sum: f64, product: f64) -> Vec<f64> {
    let root = Complex64::from(sum * sum - 4.0 * product).sqrt();
    let [alpha, beta] =
        if product == 0.0 { [sum.into(), Complex64::ZERO] } else { [(sum + root) / 2.0, (sum - root) / 2.0] };
    let times = |f: Vec<Complex64>, k: i32| {
        let inverse_root = alpha.powi(power - k) * beta.powi(k);
        f.iter()
            .chain([&Complex64::ZERO])
            .zip([&Complex64::ZERO].into_iter().chain(&f))
            .map(|(own, lower)| own - lower * inverse_root)
            .collect()
    };
    (0..=power).fold(vec![Complex64::ONE], times).iter().map(|c| c.re).collect()
}

/// For an elliptic curve of prime conductor.
fn power_of(
    equation: &str,
    conductor: u64,
    power: i32,
) -> impl FnMut(u64, usize) -> Result<Vec<f64>> + Send + use<> {
    let curve = RationalCurve::parse(equation).unwrap();
    move |p, _| {
        let trace = i32::try_from(curve.local_factor(p, &Options::default())?.trace().unwrap()).unwrap();
        Ok(symmetric_power(power, trace.into(), if p == conductor { 0.0 } else { p as f64 }))
    }
}

/// Ramanujan's function, by Niebur's formula.
fn tau(n: u64) -> f64 {
    let sigma = |n: i128| (1..=n).filter(|d| n % d == 0).sum::<i128>();
    let n = i128::from(n);
    let term = |i: i128| i * i * (35 * i * i - 52 * i * n + 18 * n * n) * sigma(i) * sigma(n - i);
    (n.pow(4) * sigma(n) - 24 * (1..n).map(term).sum::<i128>()) as f64
}

/// Compares the order and the leading coefficient at the centre, the value 0.3 to the left of it at height 5, and the zeros.
fn compare(
    equation: FunctionalEquation,
    factor: impl FnMut(u64, usize) -> Result<Vec<f64>> + Send + 'static,
    centre: f64,
    (rank, leading): (usize, f64),
    [re, im]: [f64; 2],
    zeros: [f64; 3],
) {
    let l = LSeries::new(&equation, factor, &Options::default()).unwrap();
    // The known values have 14 digits.
    let agrees = |difference: f64, error: f64| difference.abs() <= error + 2e-13 && error < 1e-7;
    assert_eq!(
        (l.analytic_rank(), l.root_number()),
        (rank, if rank % 2 == 0 { 1 } else { -1 }),
        "{equation:?}"
    );
    assert!(
        agrees(l.leading_coefficient().value - leading, l.leading_coefficient().error),
        "{equation:?}: {:?}",
        l.leading_coefficient()
    );
    let value = l.at(Complex64::new(centre - 0.3, 5.0)).unwrap();
    assert!(agrees((value.value - Complex64::new(re, im)).norm(), value.error), "{equation:?}: {value:?}");
    for (zero, known) in l.zeros(3).unwrap().iter().zip(zeros) {
        assert!(agrees(zero.value - known, zero.error), "{equation:?}: {zero:?}");
    }
}

#[test]
fn dirichlet_characters_and_a_cubic_field() {
    let even = |degree: usize, conductor: u32| FunctionalEquation::new(degree, 0, conductor);
    compare(
        even(1, 5),
        character(5),
        0.5,
        (0, 0.23175094750402),
        [2.1407973855238, -1.6262688552792],
        [6.6484533447277, 9.8314444328867, 11.9588456260835],
    );
    compare(
        even(1, 163).gamma_shifts([1]),
        character(-163),
        0.5,
        (0, 0.068531758296075),
        [6.2755348838153, -6.6599170205557],
        [0.2029013374988, 2.3685339467881, 4.0550685388139],
    );
    let cubic = |p: u64, _| {
        let roots = (0..p as i64).filter(|x| (x.pow(3) - 4 * x - 1) % p as i64 == 0).count();
        Ok(vec![1.0, 1.0 - roots as f64, kronecker(229, p)])
    };
    compare(
        even(2, 229).gamma_shifts([0, 0]),
        cubic,
        0.5,
        (0, 0.2938268346542),
        [4.9036931307063, -2.4499173707744],
        [2.6141234502127, 4.2946145625226, 5.6281876140511],
    );
}

#[test]
fn symmetric_powers_of_elliptic_curves() {
    let (first, second) = ("y^2 + y = x^3 - x^2", "y^2 + y = x^3 - x");
    compare(
        FunctionalEquation::new(3, 2, 121u32),
        power_of(first, 11, 2),
        1.5,
        (0, 0.89339604610199),
        [-1.4376609532897, 0.92203492772203],
        [3.8992814947713, 4.7345954580752, 6.1894773875721],
    );
    compare(
        FunctionalEquation::new(4, 3, 50653u32).gamma_shifts([-1, 0, 0, 1]),
        power_of(second, 37, 3),
        2.0,
        (1, 2.4686422904211),
        [12.7279625146132, -2.4556882909326],
        [1.3281461520329, 2.1240548499156, 3.1411236656673],
    );
    compare(
        FunctionalEquation::new(5, 4, 14641u32).gamma_shifts([-2, -1, 0, 0, 1]),
        power_of(first, 11, 4),
        2.5,
        (0, 0.60580039205433),
        [12.3466793962229, 13.1194212921935],
        [1.487812609092, 2.8656031859569, 3.3913776615083],
    );
}

#[test]
fn a_modular_form_of_weight_12_and_its_square() {
    let power = |power: i32| move |p: u64, _| Ok(symmetric_power(power, tau(p), (p as f64).powi(11)));
    compare(
        FunctionalEquation::new(2, 11, 1u32),
        power(1),
        6.0,
        (0, 0.79212283864603),
        [1.4350282049347, 0.19506166637404],
        [9.2223793999211, 13.9075498613921, 17.4427769782345],
    );
    compare(
        FunctionalEquation::new(3, 22, 1u32).gamma_shifts([-10, 0, 1]),
        power(2),
        11.5,
        (0, 0.50554937522271),
        [2.183708575259, -0.70077328513491],
        [7.0702241402874, 10.326317865613, 12.2142179336065],
    );
}

#[test]
fn the_trivial_zeros_follow_the_gamma_factor() {
    let l = LSeries::new(
        &FunctionalEquation::new(1, 0, 4u32).gamma_shifts([1]),
        character(-4),
        &Options::default(),
    )
    .unwrap();
    // Half of Euler's numbers.
    for (s, expected) in [(0.0, 0.5), (-1.0, 0.0), (-2.0, -0.5), (-3.0, 0.0), (-4.0, 2.5)] {
        assert!((l.at(s).unwrap().value - expected).norm() < 1e-10, "{s}");
    }
}

#[test]
fn wrong_data_is_refused_with_its_cause() {
    let refusal = |equation: FunctionalEquation, d: i64| {
        LSeries::new(&equation, character(d), &Options::default()).unwrap_err()
    };
    let of = |conductor: u32| FunctionalEquation::new(1, 0, conductor);
    for (error, kind, words) in [
        (refusal(of(4), -4), ErrorKind::Input, "does not hold"),
        (refusal(of(6), 5), ErrorKind::Input, "does not hold"),
        (refusal(of(1), 1), ErrorKind::Input, "pole"),
        (refusal(of(0), 5), ErrorKind::Input, "positive"),
        (refusal(of(5).gamma_shifts([0, 1]), 5), ErrorKind::Input, "as many"),
        (refusal(of(5).gamma_shifts([-1]), 5), ErrorKind::Input, "least"),
        (refusal(FunctionalEquation::new(usize::MAX, 0, 5u32), 5), ErrorKind::Limit, "degree"),
        (
            refusal(FunctionalEquation::new(1, 0, BigInt::from(10).pow(400).into_parts().1), 5),
            ErrorKind::Limit,
            "coefficients",
        ),
        (
            LSeries::new(&of(5), |_, _| Ok(vec![2.0]), &Options::default()).unwrap_err(),
            ErrorKind::Input,
            "start with 1",
        ),
    ] {
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
    let stopping = Options::default().progress(|_| ControlFlow::Break(()));
    assert_eq!(LSeries::new(&of(5), character(5), &stopping).unwrap_err().kind(), ErrorKind::Cancelled);
}
