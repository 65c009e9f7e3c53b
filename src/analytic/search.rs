//! The sign, and the factors and exponents that are not known, from the functional equation `θ(1/t) = ε·t²·θ(t)`.
//!
//! The theta series is linear in the Dirichlet series of each unknown factor. So the part that is prime to the unknown
//! primes is tabulated once for each conductor, and a choice of factors is a short multilinear form in that table.

use super::kernel::{Kernel, cutoff};
use super::samples::EFFORTS;
use super::{Coefficients, Shape};
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use crate::support::sort;

/// The `t` of the search, and those that then confirm a fit. The later ones see further terms, and part several fits.
const SEARCHED: f64 = 1.1;
const CONFIRMED: [f64; 3] = [1.04, 1.16, 1.22];
const PARTING: [f64; 3] = [2.0, 4.0, 8.0];
/// The greatest defect of a fit, relative to the size of the terms.
const TOLERANCE: f64 = 2e-9;
/// By Mestre's bound, which assumes the same conjectures, the conductor is above this to the power `G`.
const LEAST_CONDUCTOR: f64 = 10.0;
/// The most conductors, and the most products for the choices at one.
const MOST_CONDUCTORS: usize = 1 << 21;
const MOST_PRODUCTS: f64 = 2e11;
/// The table of the kernel starts at this `u`, below that of any conductor within reach.
const LOWEST: f64 = -24.0;

/// A prime at which something is not known.
pub(crate) struct Unknown<'a> {
    pub(crate) prime: u64,
    /// The exponents that it may have in the conductor.
    pub(crate) exponents: Vec<u32>,
    /// For such an exponent, the polynomials by which the known series may have to be divided.
    pub(crate) factors: Box<dyn Fn(u32) -> Result<Vec<Vec<f64>>> + 'a>,
}

/// A choice for which the functional equation holds.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub(crate) shape: Shape,
    pub(crate) sign: i8,
    /// The exponent and the factor at each unknown prime.
    pub(crate) choices: Vec<(u32, Vec<f64>)>,
    /// The greatest relative defect at the values of `t` that the search did not use.
    pub(crate) defect: f64,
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
        self.sides.iter().map(|[left, right]| (left - f64::from(sign) * right) / self.size).gather()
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
fn vanishing(
    table: &[f64],
    lists: &[Vec<Vec<f64>>],
    pause: &dyn Fn() -> Result<()>,
) -> Result<Vec<Vec<usize>>> {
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

struct Search<'a> {
    unknown: &'a [Unknown<'a>],
    source: &'a mut dyn Coefficients,
    kernel: Kernel,
}

impl Search<'_> {
    /// A prime whose factor is known has one power, its 0th.
    fn table(&mut self, shape: Shape, t: f64, has_powers: &[bool]) -> Result<Table> {
        let (end, count) =
            (cutoff(shape, 0.0, EFFORTS[0].tolerance), t * shape.reach(0.0, EFFORTS[0].tolerance));
        let (a, mut shifts, mut lengths) = (self.source.up_to(count)?, vec![shape.log_scale()], Vec::new());
        for (unknown, &has_powers) in self.unknown.iter().zip(has_powers) {
            let step = (unknown.prime as f64).ln();
            let length = if has_powers { (count.ln() / step) as usize + 1 } else { 1 };
            shifts =
                shifts.iter().flat_map(|shift| (0..length).map(move |k| shift + k as f64 * step)).gather();
            lengths.push(length);
        }
        let thetas: Vec<_> = shifts
            .iter()
            .map(|shift| [shift - t.ln(), shift + t.ln()].map(|u| self.kernel.theta(a, u, end)))
            .gather();
        let sides = thetas.iter().map(|[left, right]| [left.value.re, t * t * right.value.re]).gather();
        Ok(Table { sides, lengths, size: thetas[0][0].size })
    }

    /// Keeps the fits that also hold at `t`.
    fn confirm(&mut self, fits: &mut Vec<Fit>, t: f64) -> Result<()> {
        for fit in fits.iter_mut() {
            let table = self.table(
                fit.shape,
                t,
                &fit.choices.iter().map(|choice| choice.1.len() > 1).gather::<Vec<bool>>(),
            )?;
            let (mut rest, mut sums) = (table.defects(fit.sign), Vec::new());
            for (choice, &length) in fit.choices.iter().zip(&table.lengths) {
                contract(&rest, &inverse(&choice.1, length), &mut sums);
                std::mem::swap(&mut rest, &mut sums);
            }
            fit.defect = fit.defect.max(rest[0].abs());
        }
        fits.retain(|fit| fit.defect < TOLERANCE);
        Ok(())
    }

    /// The fits with these exponents.
    fn at(&mut self, shape: Shape, exponents: &[u32], fraction: f64) -> Result<Vec<Fit>> {
        let factors = self
            .unknown
            .iter()
            .zip(exponents)
            .map(|(unknown, &exponent)| (unknown.factors)(exponent))
            .gather::<Result<Vec<_>>>()?;
        let table = self.table(
            shape,
            SEARCHED,
            &factors.iter().map(|list| list.iter().any(|factor| factor.len() > 1)).gather::<Vec<bool>>(),
        )?;
        let products = factors.iter().map(|list| list.len() as f64).product::<f64>()
            * table.lengths.last().map_or(1.0, |&length| length as f64);
        if products > MOST_PRODUCTS {
            return Err(Error::limit(format!(
                "the search for the undecided factors needs {products:.1e} products, past the limit of {MOST_PRODUCTS:.0e}"
            )));
        }
        let lists: Vec<Vec<Vec<f64>>> = factors
            .iter()
            .zip(&table.lengths)
            .map(|(list, &length)| list.iter().map(|factor| inverse(factor, length)).gather())
            .gather();
        let mut fits = Vec::new();
        for sign in [1, -1] {
            self.source.report(fraction)?;
            for places in vanishing(&table.defects(sign), &lists, &|| self.source.report(fraction))? {
                let choices = places
                    .iter()
                    .zip(&factors)
                    .zip(exponents)
                    .map(|((&place, list), &exponent)| (exponent, list[place].clone()));
                fits.push(Fit { shape, sign, choices: choices.gather(), defect: 0.0 });
            }
        }
        CONFIRMED.into_iter().try_for_each(|t| self.confirm(&mut fits, t))?;
        Ok(fits)
    }
}

/// All the fits at the least conductor that has one, and at those for which the coefficients at hand then suffice.
/// `known` has the conductor without the unknown primes.
pub(crate) fn fits(known: Shape, unknown: &[Unknown<'_>], source: &mut dyn Coefficients) -> Result<Vec<Fit>> {
    let mut conductors = vec![(known.log_conductor, Vec::new())];
    for Unknown { prime, exponents, .. } in unknown {
        if conductors.len() * exponents.len() > MOST_CONDUCTORS {
            return Err(Error::limit(format!(
                "the undecided primes allow more conductors than the limit of {MOST_CONDUCTORS}"
            )));
        }
        let longer = |(size, earlier): &(f64, Vec<u32>)| {
            exponents
                .iter()
                .map(|&e| (size + f64::from(e) * (*prime as f64).ln(), [&earlier[..], &[e]].concat()))
                .gather::<Vec<_>>()
        };
        conductors = conductors.iter().flat_map(longer).gather();
    }
    let least = known.factors as f64 * LEAST_CONDUCTOR.ln();
    conductors.retain(|conductor| conductor.0 > least);
    sort::by(&mut conductors, |a, b| a.0.total_cmp(&b.0));
    let end = cutoff(Shape { log_conductor: least, ..known }, 0.0, EFFORTS[0].tolerance);
    let (mut search, mut found) =
        (Search { unknown, source, kernel: Kernel::new(known.factors, 0.0, LOWEST..end) }, Vec::new());
    for (place, (log_conductor, exponents)) in conductors.iter().enumerate() {
        let shape = Shape { log_conductor: *log_conductor, ..known };
        if !found.is_empty()
            && CONFIRMED[2] * shape.reach(0.0, EFFORTS[0].tolerance) > search.source.known() as f64
        {
            break;
        }
        found.extend(search.at(shape, exponents, place as f64 / conductors.len() as f64)?);
    }
    for t in PARTING {
        if found.len() > 1 {
            search.confirm(&mut found, t)?;
        }
    }
    Ok(found)
}
