//! The recurrence's offer for a range of primes: remainder forests, and in genus 2 the order of the Jacobian.

use super::hasse_witt::Source;
use super::trees::{TreeStates, Trees};
use crate::algebra::LaurentRing;
use crate::curves::Branching;
use crate::methods::orders::jacobian;
use crate::methods::{Context, Family, Found, RangeOffer, RangeSolver, SharedWork, Wanted};
use crate::number_field::{Number, Prime, bits, outline};
use crate::ring::Operators;
use crate::support::{Result, Stage};
use crate::weil;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The most memory that a forest takes, whatever the limit.
const FOREST_BYTES: f64 = 1.5e9;
/// The primes in an interval have about this many bits for each of its numbers.
const BITS_PER_NUMBER: f64 = std::f64::consts::LOG2_E;
/// Past these a forest never pays.
const LARGEST_GENUS: usize = 30;
const LARGEST_PRIME: u64 = 1 << 40;
const LONGEST_COEFFICIENT: usize = 1 << 13;

pub(super) struct Forests {
    source: Source,
    genus: usize,
    branching: Arc<Branching>,
    /// `F`, if the whole factor of `y² = F(x)` is wanted in genus 2.
    sextic: Option<Vec<Number>>,
    wanted: Wanted,
}

struct Growing {
    forests: Arc<Forests>,
    trees: Trees,
    latest: TreeStates,
}

impl Forests {
    pub(super) fn new(family: &Family<'_>) -> Option<Self> {
        let &Family { genus, wanted, model, .. } = family;
        let sextic =
            model.cover.as_ref().filter(|cover| cover.degree == 2 && genus == 2 && wanted == Wanted::Factor);
        let is_enough = wanted == Wanted::Trace || genus == 1 || sextic.is_some();
        (is_enough && genus <= LARGEST_GENUS && family.field.degree() == 1).then_some(())?;
        model.equation.terms().all(|term| bits(term.1) <= LONGEST_COEFFICIENT).then_some(())?;
        let integral =
            LaurentRing::new(Operators::default()).mapped(&model.equation, |c| outline(c[0].numerator()));
        let sextic = sextic.map(|cover| cover.branching.clone());
        Some(Self {
            source: Source::new(&integral, genus)?,
            genus,
            branching: family.branching.clone(),
            sextic,
            wanted,
        })
    }
}

impl RangeSolver for Forests {
    fn offer(&self, numbers: &RangeInclusive<u64>, context: &Context) -> Option<RangeOffer> {
        let length =
            Trees::capacity(&self.source, context.budget.memory().min(FOREST_BYTES) / 2.0) / BITS_PER_NUMBER;
        let last = numbers.start().saturating_add(length as u64).min(*numbers.end());
        (last < LARGEST_PRIME).then(|| RangeOffer {
            last,
            seconds: self.source.seconds(last),
            is_shared: true,
        })
    }

    fn start(self: Arc<Self>, primes: Vec<u64>) -> Option<Box<dyn SharedWork>> {
        Some(Box::new(Growing {
            trees: Trees::new(&self.source, primes),
            forests: self,
            latest: TreeStates::default(),
        }))
    }
}

impl SharedWork for Growing {
    fn advance(&mut self, context: &Context) -> Result<usize> {
        self.latest =
            self.trees.next(&self.forests.source, &|| context.budget.report(Stage::Recurrence, 0.0))?;
        Ok(self.latest.primes.len())
    }

    fn answer(&self, place: usize, ideal: &Prime) -> Result<Option<Found>> {
        let (Forests { source, genus, branching, sextic, wanted }, prime) =
            (&*self.forests, ideal.characteristic());
        // One digit fixes the trace only if p is above 4g·√p.
        if prime <= 16 * (genus * genus) as u64 || !branching.is_good(ideal) {
            return Ok(None);
        }
        let Some(modulo) = self.latest.modulo(source, place)? else { return Ok(None) };
        let trace = weil::trace_from_residue(&modulo.trace.into(), &prime.into(), &prime.into(), *genus)?;
        let Ok(trace) = i64::try_from(trace) else { return Ok(None) };
        let Some(f) = sextic else { return Found::new(prime, trace, None, *wanted).map(Some) };
        let middle = || {
            let reduced = ideal.reduce_to_words(f)?;
            jacobian::middle_coefficient(ideal.words(), &reduced, -trace, modulo.determinant?)
        };
        middle().map(|middle| Found::new(prime, trace, Some(middle), *wanted)).transpose()
    }
}
