//! The `euler-factors` command.

use crate::arguments::Euler;
use crate::failure::{Outcome, status_of};
use crate::ordered::{self, Line, Tally};
use toric_zeta::{EulerFactor, Options, RationalCurve};

#[derive(Default, serde::Serialize)]
struct Record {
    prime: u64,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    genus: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    l_polynomial: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_kind: Option<&'static str>,
}

fn line(curve: &RationalCurve, prime: u64, options: &Options) -> Outcome<Line> {
    let blank = Record { prime, status: "no_model", ..Record::default() };
    let record = match curve.euler_factor(prime, options) {
        Ok(EulerFactor::Good(zeta)) => {
            let l_polynomial = Some(zeta.l_polynomial().iter().map(ToString::to_string).collect());
            Record { status: "good", genus: Some(zeta.genus()), l_polynomial, ..blank }
        }
        Ok(EulerFactor::GenusDrops(genus)) => {
            let reason = Some(format!("the genus drops from {} to {genus}", curve.genus()));
            Record { status: "genus_drops", genus: Some(genus), reason, ..blank }
        }
        Ok(EulerFactor::NoModel(reason)) => Record { reason: Some(reason), ..blank },
        Ok(_) => blank,
        Err(error) => Record {
            status: "error",
            error: Some(error.to_string()),
            error_kind: Some(error.kind().name()),
            ..blank
        },
    };
    Ok(Line {
        text: serde_json::to_string(&record).map_err(std::io::Error::from)?,
        status: record.error_kind.map_or(0, status_of),
    })
}

pub fn run(arguments: &Euler) -> Outcome {
    let (curve, options, mut tally) =
        (RationalCurve::parse(&arguments.equation)?, arguments.work.options(), Tally::default());
    let primes = arguments.primes.clone().filter(|&n| primal_check::miller_rabin(n)).map(Ok);
    ordered::run(
        primes,
        arguments.work.threads(),
        move |prime| line(&curve, prime, &options),
        std::io::stdout(),
        &mut tally,
    )?;
    tally.outcome()
}
