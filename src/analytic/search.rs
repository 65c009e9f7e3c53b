//! The sign, and the factors and exponents that are not known, from the functional equation `θ(1/t) = ε·t²·θ(t)`.
//!
//! The theta series is linear in the Dirichlet series of each unknown factor. So the part that is prime to the unknown
//! primes is tabulated once for each conductor, and a choice of factors is a short multilinear form in that table.

use super::conductors::Conductors;
use super::dirichlet::DirichletSeries;
use super::gamma::GammaFactor;
use super::kernel::{self, Kernel, LOWEST, TERM_SECONDS, cutoff};
use super::samples::EFFORTS;
use crate::support::budget::duration;
use crate::support::{Error, Pause, Result, Setting, Stage, optional};
use std::rc::Rc;
use std::time::Instant;

/// The `t` of the search, and those that then confirm a fit. The later ones see further terms, and part several fits.
const SEARCHED: f64 = 1.1;
const CONFIRMED: [f64; 3] = [1.04, 1.16, 1.22];
const PARTING: [f64; 3] = [2.0, 4.0, 8.0];
/// The `t` at which the defect of the chosen fit is measured. They play no part in the choice.
const FRESH: [f64; 2] = [1.07, 1.19];
/// The greatest defect of a fit, relative to the size of the terms.
const TOLERANCE: f64 = 2e-9;
/// The seconds for one product in a form, and for making one candidate ready. The bytes of that, and of each of its numbers.
const PRODUCT_SECONDS: f64 = 1e-9;
const CANDIDATE_SECONDS: f64 = 1e-6;
const CANDIDATE_BYTES: [f64; 2] = [200.0, 16.0];
/// Unless the caller gives a limit, the seconds that go into a search whose largest conductor is out of reach, and
/// those after which the caller is told of that.
const GAMBLE_SECONDS: f64 = 300.0;
const WORTH_A_WARNING: f64 = 20.0;

pub(crate) type Factors = Rc<Vec<Vec<f64>>>;

/// A prime at which something is not known.
pub(crate) trait Unknown {
    fn prime(&self) -> u64;

    /// The exponents that it may have in the conductor, ascending.
    fn exponents(&self) -> &[u32];

    /// About how many `factors` go with an exponent. It is quick.
    fn count(&self, exponent: u32) -> f64;

    /// About how long the search for those takes, apart from a fixed time for each that it finds.
    fn seconds(&self, exponent: u32) -> f64;

    /// For an exponent, the polynomials by which the known series may have to be divided.
    fn factors(&self, exponent: u32) -> Result<Factors>;
}

/// A choice for which the functional equation holds.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub(crate) gamma: GammaFactor,
    pub(crate) sign: i8,
    /// The exponent and the factor at each unknown prime.
    pub(crate) choices: Vec<(u32, Vec<f64>)>,
    /// The greatest relative defect at values of `t` that did not help to choose it.
    pub(crate) defect: f64,
}

/// The outcome of a search.
pub(crate) enum Fits {
    One(Fit),
    None,
    Several(usize),
}

/// The first terms of `1/polynomial`.
fn inverse(polynomial: &[f64], terms: usize) -> Vec<f64> {
    let mut series = vec![1.0];
    while series.len() < terms {
        series.push(-polynomial[1..].iter().zip(series.iter().rev()).map(|(c, b)| c * b).sum::<f64>());
    }
    series
}

/// The two sides of the functional equation for the known series at each product of powers of the unknown primes. The
/// power of the last prime runs fastest.
struct Table {
    sides: Vec<[f64; 2]>,
    /// How many powers of each prime count.
    lengths: Vec<usize>,
    /// The size of the terms.
    size: f64,
}

impl Table {
    fn defects(&self, sign: i8) -> Vec<f64> {
        self.sides.iter().map(|[left, right]| (left - f64::from(sign) * right) / self.size).collect()
    }
}

/// Sums over the powers of the first prime, with these weights.
fn contract(table: &[f64], weights: &[f64], sums: &mut Vec<f64>) {
    let width = table.len() / weights.len();
    sums.clear();
    sums.resize(width, 0.0);
    for (row, weight) in table.chunks(width).zip(weights) {
        sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum += weight * entry);
    }
}

/// The places in the `lists` of series, one in each, at which the form is nearly 0.
fn vanishing(table: &[f64], lists: &[Vec<Vec<f64>>], pause: &Pause<'_>) -> Result<Vec<Vec<usize>>> {
    let (mut found, mut sums) = (Vec::new(), Vec::new());
    match lists {
        [] => found.extend((table[0].abs() < TOLERANCE).then(Vec::new)),
        [last] => {
            let fits = |place: &usize| {
                last[*place].iter().zip(table).map(|(a, b)| a * b).sum::<f64>().abs() < TOLERANCE
            };
            found.extend((0..last.len()).filter(fits).map(|place| vec![place]));
        }
        [first, rest @ ..] => {
            for (place, series) in first.iter().enumerate() {
                pause()?;
                contract(table, series, &mut sums);
                found.extend(
                    vanishing(&sums, rest, pause)?.into_iter().map(|later| [vec![place], later].concat()),
                );
            }
        }
    }
    Ok(found)
}

/// How many coefficients the table at `t` takes.
fn reach(gamma: &GammaFactor, t: f64) -> f64 {
    t * kernel::reach(gamma, 0.0, EFFORTS[0].tolerance)
}

/// How many powers of a prime lie within that, its 0th included.
fn powers(prime: u64, reach: f64) -> usize {
    (reach.ln() / (prime as f64).ln()) as usize + 1
}

struct Search<'a> {
    unknown: &'a [&'a dyn Unknown],
    source: &'a mut DirichletSeries,
    kernel: Kernel,
    /// The share of the conductors that have been tried.
    fraction: f64,
    start: Instant,
    has_warned: bool,
}

impl Search<'_> {
    /// A prime whose factor is known has one power, its 0th.
    fn table(&mut self, gamma: &GammaFactor, t: f64, has_powers: &[bool]) -> Result<Table> {
        let (end, count) = (cutoff(gamma, 0.0, EFFORTS[0].tolerance), reach(gamma, t));
        let (budget, mut shifts, mut lengths) = (self.source.budget(), vec![gamma.log_scale()], Vec::new());
        for (unknown, &has_powers) in self.unknown.iter().zip(has_powers) {
            let step = (unknown.prime() as f64).ln();
            let length = if has_powers { powers(unknown.prime(), count) } else { 1 };
            shifts =
                shifts.iter().flat_map(|shift| (0..length).map(move |k| shift + k as f64 * step)).collect();
            lengths.push(length);
        }
        let (a, pause) = (self.source.up_to(count)?, || budget.report(Stage::Theta, self.fraction));
        let (mut sides, mut size) = (Vec::new(), None);
        for shift in shifts {
            let left = self.kernel.theta(a, shift - t.ln(), end, &pause)?;
            let right = self.kernel.theta(a, shift + t.ln(), end, &pause)?;
            sides.push([left.value.re, t * t * right.value.re]);
            size.get_or_insert(left.size);
        }
        Ok(Table { sides, lengths, size: size.unwrap_or(1.0) })
    }

    /// The relative defect of a fit at `t`.
    fn defect(&mut self, fit: &Fit, t: f64) -> Result<f64> {
        let has_powers: Vec<bool> = fit.choices.iter().map(|choice| choice.1.len() > 1).collect();
        let table = self.table(&fit.gamma, t, &has_powers)?;
        let (mut rest, mut sums) = (table.defects(fit.sign), Vec::new());
        for (choice, &length) in fit.choices.iter().zip(&table.lengths) {
            contract(&rest, &inverse(&choice.1, length), &mut sums);
            std::mem::swap(&mut rest, &mut sums);
        }
        Ok(rest[0].abs())
    }

    /// Keeps the fits that also hold at `t`.
    fn confirm(&mut self, fits: &mut Vec<Fit>, t: f64) -> Result<()> {
        for fit in std::mem::take(fits) {
            if self.defect(&fit, t)? < TOLERANCE {
                fits.push(fit);
            }
        }
        Ok(())
    }

    /// An estimate of the seconds for [`at`](Self::at), unless it is past the budget.
    fn price(&mut self, gamma: &GammaFactor, exponents: &[u32]) -> Result<f64> {
        let count = reach(gamma, SEARCHED);
        let coefficients = self.source.seconds(count)?;
        let (mut listed, mut choices, mut entries, mut terms, mut products) = (0.0, 1.0, 1.0, count, 0.0);
        let (mut bytes, mut searches) = (0.0, 0.0);
        for (unknown, &exponent) in self.unknown.iter().zip(exponents) {
            let (own, prime) = (unknown.count(exponent), unknown.prime());
            let length = if own > 1.0 { powers(prime, count) as f64 } else { 1.0 };
            searches += unknown.seconds(exponent);
            // Each choice so far is contracted with the table that the later primes leave.
            products = (products + choices * own) * length;
            (listed, choices, entries) = (listed + own, choices * own, entries * length);
            terms *= if own > 1.0 { prime as f64 / (prime - 1) as f64 } else { 1.0 };
            bytes += own * (CANDIDATE_BYTES[0] + CANDIDATE_BYTES[1] * (length + 2.0 * gamma.half_degree()));
        }
        let seconds = coefficients
            + searches
            + 2.0 * (TERM_SECONDS * (terms + entries) + PRODUCT_SECONDS * products)
            + CANDIDATE_SECONDS * listed;
        let refused = |error: Error| match choices > 1.0 {
            true => error.prefixed(&format!("the undecided factors have about {choices:.1e} candidates: ")),
            false => error,
        };
        self.source.budget().afford(seconds, bytes, "").map(|()| seconds).map_err(refused)
    }

    /// The fits with these exponents.
    fn at(&mut self, gamma: &GammaFactor, exponents: &[u32]) -> Result<Vec<Fit>> {
        let factors =
            self.unknown.iter().zip(exponents).map(|(unknown, &exponent)| unknown.factors(exponent));
        let factors = factors.collect::<Result<Vec<_>>>()?;
        let has_powers: Vec<bool> =
            factors.iter().map(|list| list.iter().any(|factor| factor.len() > 1)).collect();
        let (table, budget) = (self.table(gamma, SEARCHED, &has_powers)?, self.source.budget());
        let (fraction, mut fits) = (self.fraction, Vec::new());
        let pause = || budget.report(Stage::Theta, fraction);
        let inverses = |(list, &length): (&Factors, &usize)| {
            list.iter().map(|factor| pause().map(|()| inverse(factor, length))).collect::<Result<Vec<_>>>()
        };
        let lists = factors.iter().zip(&table.lengths).map(inverses).collect::<Result<Vec<_>>>()?;
        for sign in [1, -1] {
            for places in vanishing(&table.defects(sign), &lists, &pause)? {
                let listed = places.iter().zip(&factors).zip(exponents);
                let choices = listed.map(|((&place, list), &exponent)| (exponent, list[place].clone()));
                fits.push(Fit { gamma: gamma.clone(), sign, choices: choices.collect(), defect: 0.0 });
            }
        }
        CONFIRMED.into_iter().try_for_each(|t| self.confirm(&mut fits, t))?;
        Ok(fits)
    }

    /// Says when a search that may not end within the default limit has taken some time, and gives it up after more.
    /// The `next` conductor would take these `seconds`.
    fn weigh_gamble(&mut self, next: &GammaFactor, seconds: f64, conductors: &Conductors) -> Result<()> {
        let (budget, total) = (self.source.budget(), self.start.elapsed().as_secs_f64() + seconds);
        let (log_conductor, exponents) = conductors.largest();
        if budget.limits_time()
            || total <= if self.has_warned { GAMBLE_SECONDS } else { WORTH_A_WARNING }
            || optional(self.price(&next.with_conductor(log_conductor), &exponents).map(Some))?.is_some()
        {
            return Ok(());
        }
        let [least, most] = [next.log_conductor, log_conductor].map(|log| log / std::f64::consts::LN_10);
        let state = format!(
            "algebra leaves the conductor open, from 10^{least:.1} up to 10^{most:.1}, which is out of reach"
        );
        if total > GAMBLE_SECONDS {
            return Err(Error::limit(format!(
                "{state}. The least alone needs an estimated {}, and such a search gets {} in all",
                duration(seconds),
                duration(GAMBLE_SECONDS)
            ))
            .advising(Setting::MaxSeconds));
        }
        budget.warn(&format!("{state}; the search goes on for at most {}", duration(GAMBLE_SECONDS)));
        self.has_warned = true;
        Ok(())
    }

    /// All the fits at the least conductor that has one, and at those for which the coefficients at hand then suffice.
    fn climb(&mut self, known: &GammaFactor, least: f64) -> Result<Vec<Fit>> {
        let mut conductors = Conductors::new(known.log_conductor, self.unknown);
        let mut found = Vec::new();
        while let Some((log_conductor, exponents)) = conductors.next() {
            let gamma = &known.with_conductor(log_conductor);
            self.fraction = conductors.fraction();
            self.source.budget().report(Stage::Theta, self.fraction)?;
            if log_conductor < least {
                continue;
            } else if !found.is_empty() && reach(gamma, CONFIRMED[2]) > self.source.known() as f64 {
                break;
            }
            let seconds = self.price(gamma, &exponents)?;
            self.weigh_gamble(gamma, seconds, &conductors)?;
            found.extend(self.at(gamma, &exponents)?);
        }
        Ok(found)
    }
}

/// How many coefficients the search needs at least, for any multiple of a known conductor whose logarithm is at `least` this.
pub(crate) fn fewest_coefficients(known: &GammaFactor, least: f64) -> f64 {
    reach(&known.with_conductor(least.max(known.log_conductor)), SEARCHED)
}

/// The one choice for which the functional equation holds. `known` has the conductor without the unknown primes.
/// No conductor is tried whose logarithm is below `least`.
pub(crate) fn fit(
    known: &GammaFactor,
    least: f64,
    unknown: &[&dyn Unknown],
    source: &mut DirichletSeries,
) -> Result<Fits> {
    // In high genus even the table of the kernel is slow, so the shortest series that could do is priced before it.
    source.seconds(fewest_coefficients(known, least))?;
    let end = cutoff(&known.with_conductor(least), 0.0, EFFORTS[0].tolerance);
    let kernel = Kernel::new(known, 0.0, LOWEST..end, &source.budget())?;
    let mut search =
        Search { unknown, source, kernel, fraction: 0.0, start: Instant::now(), has_warned: false };
    let mut found = search.climb(known, least)?;
    for t in PARTING {
        if found.len() > 1 {
            search.confirm(&mut found, t)?;
        }
    }
    if found.len() > 1 {
        return Ok(Fits::Several(found.len()));
    }
    let Some(mut fit) = found.pop() else { return Ok(Fits::None) };
    for t in FRESH {
        fit.defect = fit.defect.max(search.defect(&fit, t)?);
    }
    Ok(if fit.defect < TOLERANCE { Fits::One(fit) } else { Fits::None })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analytic::FunctionalEquation;
    use crate::analytic::tests::series;

    /// A prime, its exponents, and the same factors for each.
    struct Listed(u64, Vec<u32>, Vec<Vec<f64>>);

    impl Unknown for Listed {
        fn prime(&self) -> u64 {
            self.0
        }

        fn exponents(&self) -> &[u32] {
            &self.1
        }

        fn count(&self, _: u32) -> f64 {
            self.2.len() as f64
        }

        fn seconds(&self, _: u32) -> f64 {
            0.0
        }

        fn factors(&self, _: u32) -> Result<Factors> {
            Ok(self.2.clone().into())
        }
    }

    /// The search for `y² + y = x³ − x`, of conductor 37 and sign −1, without its factors at 2 and 37.
    fn search(at_37: Listed, least: f64) -> Fits {
        let factor = |p: u64| {
            let points =
                (0..p * p).filter(|k| ((k / p).pow(2) + k / p + k % p) % p == (k % p).pow(3) % p).count();
            if p == 2 || p == 37 { vec![1.0] } else { vec![1.0, points as f64 - p as f64, p as f64] }
        };
        let at_2 = Listed(2, vec![0, 1, 2], (-2..=2).map(|a| vec![1.0, f64::from(a), 2.0]).collect());
        let mut source = series(&FunctionalEquation::new(2, 1, 1u32), factor);
        fit(&GammaFactor::of_dimension(1, 0.0), least.ln(), &[&at_2, &at_37], &mut source).unwrap()
    }

    #[test]
    fn the_sign_the_exponents_and_the_factors_are_found_together() {
        let Fits::One(fit) =
            search(Listed(37, vec![0, 1, 2], vec![vec![1.0], vec![1.0, -1.0], vec![1.0, 1.0]]), 10.0)
        else {
            panic!()
        };
        assert_eq!((fit.sign, fit.choices), (-1, vec![(0, vec![1.0, 2.0, 2.0]), (1, vec![1.0, 1.0])]));
        assert!((fit.gamma.log_conductor.exp() - 37.0).abs() < 1e-9 && fit.defect < 1e-10);
    }

    #[test]
    fn no_fit_and_two_fits_are_told_apart_from_one() {
        let right = || vec![1.0, 1.0];
        assert!(matches!(search(Listed(37, vec![0, 2], vec![right()]), 10.0), Fits::None));
        assert!(matches!(search(Listed(37, vec![1], vec![right()]), 38.0), Fits::None));
        assert!(matches!(search(Listed(37, vec![1], vec![right(), right()]), 10.0), Fits::Several(2)));
    }

    /// The points `t` and `1/t` give the same equation, and all of these lie above 1.
    #[test]
    fn the_defect_is_measured_at_points_of_its_own() {
        let used = [&[SEARCHED], &CONFIRMED[..], &PARTING].concat();
        assert!(FRESH.iter().all(|fresh| used.iter().all(|t| (t - fresh).abs() > 0.02)));
        assert!(
            FRESH.iter().all(|&fresh| 1.0 < fresh && fresh < CONFIRMED[2]),
            "they need no more coefficients"
        );
    }
}
