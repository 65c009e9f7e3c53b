//! One suite of benchmarks, run on every backend that holds the precision.

use criterion::{Criterion, criterion_group, criterion_main};
use std::hint::black_box;
use std::time::Duration;
use toric_zeta::backend::{Backend, Big, Fixed, Word};
use toric_zeta::cohomology::{Cohomology, NondegenerateCurve, working_precision};
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::{Ring, Row, Sum, Zq, laws};
use toric_zeta::{Curve, Options, Result, nullstellensatz};

fn suite<B: Backend>(criterion: &mut Criterion, field: &str) -> Result<()> {
    let curve = NondegenerateCurve::new(&Curve::parse(field, "y^2 = x^5 + a*x^3 + a^7*x + a^2 + 1")?)?;
    let ring = Zq::<B>::new(curve.field(), working_precision(&curve, curve.digits_needed()))?;
    let (h1, polynomials, options) =
        (Cohomology::new(&curve, ring.clone())?, LaurentRing::new(ring.clone()), Options::default());
    let samples = laws::samples(&ring, &[ring.generator()], 20).split_off(3);
    let dense: Vec<_> = samples.iter().cycle().map(|sample| ring.pow(sample, 8)).take(200).collect();
    let (row, form) =
        (Row::new(&ring, 0, dense.clone()), polynomials.polynomial((1..).map(|i| [i, 1]).zip(dense.clone())));
    let diamond =
        polynomials.polynomial([[1, 0], [0, 1], [-1, 0], [0, -1], [0, 0]].into_iter().zip(dense.clone()));

    let mut bench = |name: &str, work: &dyn Fn()| {
        criterion.bench_function(&format!("{field}/{name}/{}", B::NAME), |bencher| bencher.iter(work));
    };
    bench("add", &|| drop(black_box(ring.add(&dense[0], &dense[1]))));
    bench("mul", &|| drop(black_box(ring.mul(&dense[0], &dense[1]))));
    bench("product", &|| drop(black_box(ring.convolve(&[&row, &row], &[Sum::new(vec![(0, 1)])]))));
    bench("nullstellensatz", &|| assert!(nullstellensatz::certificate(&polynomials, &diamond).is_ok()));
    bench("lift", &|| assert!(h1.frobenius_lift(&options).is_ok()));
    bench("reduction", &|| assert!(h1.reduce(&form).is_ok()));
    bench("zeta", &|| assert!(curve.zeta_over(ring.clone(), &options).is_ok()));
    Ok(())
}

fn on_every_backend(criterion: &mut Criterion) -> Result<()> {
    suite::<Word>(criterion, "3^20")?;
    for field in ["3^20", "3^40"] {
        suite::<Fixed<2>>(criterion, field)?;
        suite::<Big>(criterion, field)?;
        #[cfg(feature = "gmp")]
        suite::<toric_zeta::backend::Gmp>(criterion, field)?;
    }
    Ok(())
}

fn all(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("the pool is built once");
    on_every_backend(criterion).expect("the workloads are valid");
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = all
}
criterion_main!(benches);
