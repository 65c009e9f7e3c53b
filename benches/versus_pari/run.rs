//! One run in a process of its own, so that start-up and peak memory count.

use crate::Outcome;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Instant;
use toric_zeta::ring::FiniteField;
use toric_zeta::{Curve, Method, Options};

pub const ROUNDS: usize = 3;

/// The label, the genus, and what [`Workload::random`] needs.
pub type Family = (&'static str, usize, &'static str, fn(i64, i64) -> bool);

pub const GENUS_2: Family = ("genus 2", 2, "@", |i, j| 2 * i + 5 * j <= 10);
pub const QUARTIC: Family = ("quartic", 3, "@", |i, j| i + j <= 4);
/// It has four nodes, and no nondegenerate model.
pub const NODAL_SEXTIC: Family = (
    "nodal-sextic",
    6,
    "(@)*(x^2 + x + 3)^2 + (@)*(x^2 + x + 3)*(y^2 + y - 1) + (@)*(y^2 + y - 1)^2",
    |i, j| i + j <= 2,
);

#[derive(Serialize, Deserialize)]
pub struct Workload {
    pub label: String,
    pub field: String,
    pub modulus: Option<String>,
    pub equation: String,
    pub genus: usize,
    pub l_polynomial: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
pub struct Run {
    /// Of the whole process.
    pub seconds: f64,
    pub mebibytes: Option<u64>,
    /// The seconds of each stage, from the parsed curve on.
    pub stages: BTreeMap<String, f64>,
}

pub fn piped(command: &mut Command, input: &str) -> Outcome<String> {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("{command:?}: {error}"))?;
    child.stdin.take().ok_or("no pipe")?.write_all(input.as_bytes())?;
    Ok(String::from_utf8(child.wait_with_output()?.stdout)?)
}

pub fn child(threads: usize, method: Method) -> Outcome {
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    let row: Workload = serde_json::from_reader(std::io::stdin())?;
    let curve = row.curve()?;
    let marks = Arc::new(Mutex::new(vec![("model", Instant::now())]));
    let record = marks.clone();
    let options = Options::default().method(method).progress(move |progress| {
        record.lock().into_iter().for_each(|mut marks| marks.push((progress.stage.name(), Instant::now())));
        ControlFlow::Continue(())
    });
    let zeta = curve.zeta_with(&options)?;
    let l: Vec<String> = zeta.l_polynomial().iter().map(ToString::to_string).collect();
    assert!(
        zeta.genus() == row.genus && row.l_polynomial.is_none_or(|known| known == l),
        "{} is wrong",
        row.label
    );
    let (mut marks, mut stages) = (marks.lock().map_err(|_| "a hook panicked")?, BTreeMap::new());
    marks.push(("", Instant::now()));
    marks.windows(2).for_each(|pair| {
        *stages.entry(pair[0].0.into()).or_default() += (pair[1].1 - pair[0].1).as_secs_f64()
    });
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next()?.parse::<u64>().ok());
    Ok(serde_json::to_writer(
        std::io::stdout(),
        &Run { seconds: 0.0, mebibytes: peak.map(|kib| kib / 1024), stages },
    )?)
}

impl Workload {
    /// A curve of this genus. Each `@` of `template` is a random polynomial on the monomials `x^i·y^j` that `keep` accepts.
    pub fn random(
        (label, genus, template, keep): Family,
        field: &str,
        rng: &mut fastrand::Rng,
    ) -> Outcome<Self> {
        let parsed: FiniteField = field.parse()?;
        for _ in 0..1000 {
            let mut equation = template.to_string();
            while equation.contains('@') {
                let mut element =
                    || parsed.element(&(0..parsed.degree()).map(|_| rng.u64(..)).collect::<Vec<u64>>());
                let monomials = (0..100).map(|index| [index % 10, index / 10]).filter(|&[i, j]| keep(i, j));
                let polynomial = Curve::new(&parsed, monomials.map(|monomial| (monomial, element())));
                equation = equation.replacen('@', &polynomial.map_or("0".into(), |f| f.to_string()), 1);
            }
            if Curve::parse(field, &equation).and_then(|curve| curve.genus()) == Ok(genus) {
                let label = format!("{label}/{field}");
                return Ok(Self {
                    label,
                    field: field.into(),
                    modulus: None,
                    equation,
                    genus,
                    l_polynomial: None,
                });
            }
        }
        Err(format!("no {label} was found over {field}").into())
    }

    pub fn curve(&self) -> Outcome<Curve> {
        Ok(Curve::read(Some(&self.field), self.modulus.as_deref(), &self.equation)?)
    }

    pub fn run(&self, threads: &str, method: Method) -> Outcome<Run> {
        let start = Instant::now();
        let report = piped(
            Command::new(std::env::current_exe()?).args(["--child", threads, method.name()]),
            &serde_json::to_string(self)?,
        )?;
        Ok(Run { seconds: start.elapsed().as_secs_f64(), ..serde_json::from_str(&report)? })
    }

    /// The best of a few runs on one thread.
    pub fn best(&self, method: Method) -> Outcome<Run> {
        fastest((0..ROUNDS).map(|_| self.run("1", method)).collect::<Outcome<_>>()?)
    }
}

pub fn fastest(runs: Vec<Run>) -> Outcome<Run> {
    Ok(runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or("no run")?)
}

impl Run {
    pub fn memory(&self) -> String {
        self.mebibytes.map_or("?".into(), |size| size.to_string())
    }

    /// The seconds without the start of the process and the reading.
    pub fn working(&self) -> f64 {
        self.stages.values().sum()
    }
}
