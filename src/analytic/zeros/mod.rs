//! The first zeros on the critical line: a scan for them, and the argument principle, which shows that none was missed.

mod count;
mod refine;
mod scan;

use super::Real;
use super::dirichlet::DirichletSeries;
use super::gamma::GammaFactor;
use super::samples::{EFFORTS, Effort, Samples};
use crate::support::{Error, ErrorKind, Result};
use count::{counted, expected};
use scan::Scan;

/// The digits that every printed number has, unless it is a zero that lies very near another.
pub(crate) const DIGITS: usize = 8;
/// The least height of a scan.
const FIRST_HEIGHT: f64 = 0.05;
/// The factor by which the height grows while too few zeros lie below it.
const GROWTH: f64 = 1.08;
/// The seconds that a greater effort may take only to part some zeros, or to give near ones all their digits. Where more
/// than a share of them are blurred, the function most likely has a repeated factor, and they will not part.
const PARTING_SECONDS: f64 = 10.0;
const REPEATED_SHARE: f64 = 0.25;
const REPEATED_SECONDS: f64 = 0.3;

/// What is asked for.
pub(super) struct Question<'a> {
    pub(super) gamma: &'a GammaFactor,
    pub(super) sign: i8,
    pub(super) rank: usize,
    /// At least 1.
    pub(super) count: usize,
}

impl Question<'_> {
    /// A scan from this `height` on until it has the zeros, if the argument principle confirms it, and only near zeros
    /// lack digits. Each height is priced first.
    fn scan(
        &self,
        height: &mut f64,
        effort: Effort,
        most_seconds: f64,
        source: &mut DirichletSeries,
    ) -> Result<Option<Scan>> {
        let &Self { gamma, sign, rank, count } = self;
        // If many more are due than show, they are lost in the noise.
        let first = *height;
        while expected(gamma, *height) <= (2 * (count + rank + gamma.count()) + 4) as f64 {
            let values = scan::values(gamma, *height) + f64::from(count::STEPS);
            let seconds = Samples::seconds(gamma, *height, effort, values, source)?;
            source.budget().at_most(most_seconds).afford(seconds, 0.0, "; ask for fewer zeros")?;
            let samples = Samples::new(gamma, sign, *height, effort, source)?;
            let mut scan = Scan::new(samples, &source.budget())?;
            if scan.end_in_a_gap(count) {
                let all = counted(&scan.samples, scan.samples.height, &source.budget())?;
                let is_complete =
                    all.is_some_and(|all| (all - (rank + 2 * scan.zeros.len()) as f64).abs() < 0.5);
                return Ok((is_complete && scan.blurred(count).all(|place| scan.has_neighbour(place)))
                    .then_some(scan));
            }
            *height *= GROWTH;
        }
        *height = first;
        Ok(None)
    }

    /// If some zeros are blurred, the scan with the greatest of these `efforts` that takes little time.
    fn sharpened(
        &self,
        scan: Scan,
        mut height: f64,
        efforts: &[Effort],
        source: &mut DirichletSeries,
    ) -> Result<Scan> {
        let blurred = scan.blurred(self.count).count();
        let seconds = if blurred as f64 > REPEATED_SHARE * scan.zeros.len() as f64 {
            REPEATED_SECONDS
        } else {
            PARTING_SECONDS
        };
        for &effort in efforts.iter().rev().take_while(|_| blurred > 0) {
            match self.scan(&mut height, effort, seconds, source) {
                Ok(Some(sharper)) => return Ok(sharper),
                Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                _ => {}
            }
        }
        Ok(scan)
    }

    /// The first positive ordinates, and samples whose height lies past them. Zeros that double precision does not part
    /// come as a cluster, each with its radius as the error.
    pub(super) fn answer(&self, source: &mut DirichletSeries) -> Result<(Vec<Real>, Samples)> {
        let (count, mut height) = (self.count, FIRST_HEIGHT);
        while expected(self.gamma, height) < count as f64 + self.rank as f64 / 2.0 {
            height *= GROWTH.sqrt();
        }
        for (place, &effort) in EFFORTS.iter().enumerate() {
            if let Some(scan) = self.scan(&mut height, effort, f64::INFINITY, source)? {
                let Scan { mut zeros, samples } =
                    self.sharpened(scan, height, &EFFORTS[place + 1..], source)?;
                zeros.truncate(count);
                return Ok((zeros, samples));
            }
        }
        Err(Error::limit(format!(
            "the first {count} zeros are past the limit of double precision: they were not all found on the line to {DIGITS} digits; ask for fewer"
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analytic::FunctionalEquation;
    use crate::analytic::tests::{ZEROS, series};

    #[test]
    fn zeros_are_given_only_if_the_count_confirms_them() {
        let equation = FunctionalEquation::new(1, 0, 4u32).gamma_shifts([1]);
        let first = |rank: usize| {
            let mut source = series(&equation, |p| vec![1.0, -[0.0, 1.0, 0.0, -1.0][p as usize % 4]]);
            Question { gamma: &equation.gamma_factor().unwrap(), sign: 1, rank, count: 2 }
                .answer(&mut source)
                .map(|found| found.0)
        };
        let zeros = first(0).unwrap();
        assert!(
            zeros.len() == 2
                && zeros.iter().zip(ZEROS).all(|(zero, known)| (zero.value - known).abs() < 1e-8)
        );
        // Two more zeros are claimed at the centre than there are.
        assert_eq!(first(2).unwrap_err().kind(), ErrorKind::Limit);
    }
}
