//! The `backends` command.

use crate::arguments::Backends;
use crate::failure::{Outcome, flag};
use crate::formats::{describe_field, equations, table};
use serde_json::{Map, Value, json};
use std::io::{self, Write};
use toric_zeta::{Comparison, Curve, Timing};

fn text(curve: &Curve, comparison: &Comparison) -> String {
    let zeta = &comparison.timings[0].zeta;
    let head = table([
        ("field", format!("GF({})", curve.field())),
        ("modulus", describe_field(curve.field())),
        ("equation", equations(curve)),
        ("genus", zeta.genus().to_string()),
        ("L-polynomial", format!("{}, the same on each backend", zeta.l_polynomial_text())),
        ("method", comparison.method.name().into()),
    ]);
    format!("{head}\n\n{comparison}")
}

fn json(curve: &Curve, comparison: &Comparison) -> Value {
    let run = |timing: &Timing| {
        let stages =
            timing.stages.iter().map(|(stage, time)| (stage.name().into(), time.as_secs_f64().into()));
        json!({
            "backend": timing.backend,
            "precision": timing.precision,
            "seconds": timing.total.as_secs_f64(),
            "stages": stages.collect::<Map<String, Value>>(),
        })
    };
    let left_out =
        comparison.left_out.iter().map(|(name, error)| json!({"backend": name, "reason": error.to_string()}));
    let zeta = &comparison.timings[0].zeta;
    json!({
        "field": curve.field().to_string(),
        "modulus": curve.field().modulus_text(),
        "equation": curve.equations().join(", "),
        "genus": zeta.genus(),
        "l_polynomial": zeta.l_polynomial().iter().map(ToString::to_string).collect::<Vec<_>>(),
        "method": comparison.method.name(),
        "backends": comparison.timings.iter().map(run).collect::<Vec<_>>(),
        "left_out": left_out.collect::<Vec<_>>(),
    })
}

pub fn run(mut arguments: Backends) -> Outcome {
    // On one thread the stages do not overlap.
    arguments.single.work.threads.get_or_insert(1);
    let (curve, options, watchdog) = arguments.single.start()?;
    let mut comparison = curve.compare_backends(&options)?;
    comparison.left_out.iter_mut().for_each(|(_, error)| *error = error.clone().worded(flag));
    drop(watchdog);
    let report =
        if arguments.json { format!("{}\n", json(&curve, &comparison)) } else { text(&curve, &comparison) };
    Ok(io::stdout().write_all(report.as_bytes())?)
}
