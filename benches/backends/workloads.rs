//! What the command `backends` times, on curves of several kinds.

use crate::race::{Contestant, Race};
use std::time::Duration;
use toric_zeta::backend::{Backend, Big, Fixed, Word};
use toric_zeta::ring::ConstBackend;
use toric_zeta::{Curve, Method, Options, Plan, Result, Timing};

pub const GENUS_2: &str = "y^2 = x^5 + a*x^3 + a^7*x + a^2 + 1";

type Run = fn(&Plan) -> Result<Timing>;

/// Each stage and the whole, on the ring that the command runs, on each plain backend that is wide enough, and on `C`,
/// which has its modulus in its type.
fn workload<C: Backend>(
    race: &mut Race,
    label: &str,
    method: Method,
    [field, equation]: [&str; 2],
) -> Result<()> {
    let plan = &Curve::parse(field, equation)?.plan(&Options::default().method(method))?;
    let mut runs: Vec<(&str, Run)> = vec![
        ("command", Plan::time),
        ("word", Plan::time_on::<Word>),
        ("const", Plan::time_on::<C>),
        ("fixed-2", Plan::time_on::<Fixed<2>>),
        ("fixed-6", Plan::time_on::<Fixed<6>>),
        ("big", Plan::time_on::<Big>),
        #[cfg(feature = "gmp")]
        ("gmp", Plan::time_on::<toric_zeta::backend::Gmp>),
    ];
    runs.retain(|run| run.1(plan).is_ok());
    for stage in plan.time()?.stages.iter().map(|stage| Some(stage.0)).chain([None]) {
        let time = move |timing: Timing| -> Duration {
            timing.stages.iter().filter(|own| stage.is_none_or(|stage| own.0 == stage)).map(|own| own.1).sum()
        };
        let contestant = |&(name, run): &(&'static str, Run)| -> Contestant<'_> {
            (name, Box::new(move |count| (0..count).map(|_| time(run(plan).expect("it ran before"))).sum()))
        };
        race.run(
            &format!("{label}/{}", stage.map_or("zeta", |stage| stage.name())),
            runs.iter().map(contestant).collect(),
        );
    }
    Ok(())
}

pub fn all(race: &mut Race) -> Result<()> {
    let binary = ["2^41", "y^2 + (x^2 + a)*y = x^5 + a^7*x^3 + a^3*x + 1"];
    let quartic = ["3^8", "y^4 + a*x^2*y + x^4 + x*y + a^3*x + 1"];
    let large_prime = ["1000003", "y^2 = x^7 + 5*x^4 + 3*x^3 + 7*x^2 + x + 11"];
    workload::<ConstBackend<2, 63>>(race, "characteristic 2", Method::Cohomology, binary)?;
    workload::<ConstBackend<3, 38>>(race, "genus 2", Method::Cohomology, ["3^20", GENUS_2])?;
    workload::<ConstBackend<3, 38>>(race, "quartic", Method::Cohomology, quartic)?;
    workload::<ConstBackend<1_000_003, 3>>(race, "large prime", Method::Recurrence, large_prime)?;
    workload::<ConstBackend<3, 80, 2>>(race, "high precision", Method::Cohomology, ["3^60", GENUS_2])
}
