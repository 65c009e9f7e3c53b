//! What the command `backends` times, on curves of several kinds.

use crate::race::Race;
use std::time::Duration;
use toric_zeta::backend::{Backend, Big, Fixed, Word};
use toric_zeta::ring::ConstBackend;
use toric_zeta::{Curve, Method, Options, Plan, Result, Timing};

const GENUS_2: &str = "y^2 = x^5 + a*x^3 + a^7*x + a^2 + 1";

/// Each stage and the whole, unless the backend is too narrow.
fn stages(race: &mut Race, label: &str, contestant: &'static str, run: &dyn Fn() -> Result<Timing>) {
    let Ok(first) = run() else { return };
    for stage in first.stages.iter().map(|stage| Some(stage.0)).chain([None]) {
        let work = format!("{label}/{}", stage.map_or("zeta", |stage| stage.name()));
        let time = |timing: Timing| -> Duration {
            timing.stages.iter().filter(|own| stage.is_none_or(|stage| own.0 == stage)).map(|own| own.1).sum()
        };
        race.measure(&work, contestant, |count| {
            (0..count).map(|_| time(run().expect("it ran before"))).sum()
        });
    }
}

fn on<B: Backend>(race: &mut Race, label: &str, contestant: &'static str, plan: &Plan) {
    stages(race, label, contestant, &|| plan.time_on::<B>());
}

/// The ring that the command runs, each plain backend, and `C`, which has its modulus in its type.
fn workload<C: Backend>(
    race: &mut Race,
    label: &str,
    method: Method,
    [field, equation]: [&str; 2],
) -> Result<()> {
    let plan = Curve::parse(field, equation)?.plan(&Options::default().method(method))?;
    stages(race, label, "command", &|| plan.time());
    on::<Word>(race, label, "word", &plan);
    on::<Fixed<2>>(race, label, "fixed-2", &plan);
    on::<Fixed<6>>(race, label, "fixed-6", &plan);
    on::<Big>(race, label, "big", &plan);
    #[cfg(feature = "gmp")]
    on::<toric_zeta::backend::Gmp>(race, label, "gmp", &plan);
    on::<C>(race, label, "const", &plan);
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
