//! The dot products of a linear recurrence, with every factor transformed only once.

use super::fast::{self, Packable};
use super::{AdicRing, Backend};
use crate::algebra::{Recurrence, Sliding, Steps};
use crate::kernel::{Band, NarrowBand, Stepping};
use std::ops::Range;

/// Over a prime field, the word products for each entry of a row that pay for a transform.
const WORTH_A_TRANSFORM: usize = 48;

struct Transformed<R> {
    ring: R,
    band: Band,
}

impl<R: Packable> Transformed<R> {
    fn take_in(&mut self, sequences: &[Vec<R::Element>], distance: usize) {
        let words =
            fast::pack(&self.ring, sequences.iter().map(|sequence| &sequence[sequence.len() - distance]));
        self.band.push(self.ring.base().0.multiplier(), &words);
    }
}

impl<R: Packable> Sliding<R::Element> for Transformed<R> {
    fn push(&mut self, sequences: &[Vec<R::Element>]) {
        self.take_in(sequences, 1);
    }

    fn step(&mut self) {
        self.band.step();
    }

    fn products(&mut self, rows: Range<usize>) -> Vec<R::Element> {
        let words = self.band.products(self.ring.base().0.multiplier(), rows);
        words.chunks_exact(self.ring.weight()).map(|words| self.ring.unpack(words)).collect()
    }
}

/// The kernel's way, unless the elements are too small to gain from it.
pub(super) fn transformed<'a, R: Packable + 'a>(
    ring: &R,
    recurrence: &Recurrence<'_, R::Element>,
) -> Option<Box<dyn Sliding<R::Element> + 'a>> {
    let (Recurrence { rows, steps, length, sequences }, (base, degree)) = (recurrence, ring.base());
    if degree == 1 && sequences.len() * ring.weight().pow(2) < WORTH_A_TRANSFORM {
        return None;
    }
    let words = |element: &R::Element| fast::pack(ring, std::iter::once(element));
    let line = |(row, steps): (&&[R::Element], &&[R::Element])| {
        row.iter().zip(*steps).map(|(entry, step)| [words(entry), words(step)]).collect()
    };
    let packed: Vec<Vec<[Vec<u64>; 2]>> = rows.iter().zip(steps).map(line).collect();
    let band = Band::new(base.multiplier(), base.precision(), &packed, sequences.len(), *length)?;
    let mut sliding = Transformed { ring: ring.clone(), band };
    let remembered = packed.iter().map(Vec::len).max()?.min(sequences.first()?.len());
    (1..=remembered).rev().for_each(|distance| sliding.take_in(sequences, distance));
    Some(Box::new(sliding))
}

/// Over a prime field, the fewest sequences that are worth the lanes.
const WORTH_THE_LANES: usize = 3;

struct Narrow<R> {
    ring: R,
    band: NarrowBand,
}

/// The modulus of a ring whose elements are one word each.
fn word_modulus<R: Packable>(ring: &R) -> Option<u64> {
    let base = ring.base().0;
    base.prime().checked_pow(base.precision()).filter(|_| ring.weight() == 1)
}

fn word<R: Packable>(ring: &R, a: &R::Element) -> u64 {
    let mut words = [0];
    ring.base().0.backend.encode(&R::residues(a)[0], &mut words);
    words[0]
}

impl<R: Packable> Narrow<R> {
    fn take_in(&mut self, sequences: &[Vec<R::Element>], distance: usize) {
        self.band
            .push(sequences.iter().map(|sequence| word(&self.ring, &sequence[sequence.len() - distance])));
    }
}

impl<R: Packable> Sliding<R::Element> for Narrow<R> {
    fn push(&mut self, sequences: &[Vec<R::Element>]) {
        self.take_in(sequences, 1);
    }

    fn step(&mut self) {
        self.band.step();
    }

    fn products(&mut self, rows: Range<usize>) -> Vec<R::Element> {
        self.band.products(rows).into_iter().map(|word| self.ring.unpack(&[word])).collect()
    }
}

/// The way for residues that fit a double.
pub(super) fn in_lanes<'a, R: Packable + 'a>(
    ring: &R,
    recurrence: &Recurrence<'_, R::Element>,
) -> Option<Box<dyn Sliding<R::Element> + 'a>> {
    let Recurrence { rows, steps, sequences, .. } = recurrence;
    let modulus = word_modulus(ring).filter(|_| sequences.len() >= WORTH_THE_LANES)?;
    let line = |(row, steps): (&&[R::Element], &&[R::Element])| {
        row.iter().zip(*steps).map(|(entry, step)| [word(ring, entry), word(ring, step)]).collect()
    };
    let packed: Vec<Vec<[u64; 2]>> = rows.iter().zip(steps).map(line).collect();
    let mut sliding =
        Narrow { ring: ring.clone(), band: NarrowBand::new(modulus, &packed, sequences.len())? };
    let remembered = packed.iter().map(Vec::len).max()?.min(sequences[0].len());
    (1..=remembered).rev().for_each(|distance| sliding.take_in(sequences, distance));
    Some(Box::new(sliding))
}

/// [`Ring::take_steps`](super::Ring) for residues that fit a double.
pub(super) fn steps_in_lanes<R: Packable>(
    ring: &R,
    steps: &Steps<'_, R::Element>,
    states: &mut [Vec<R::Element>],
) -> Option<R::Element> {
    let modulus = word_modulus(ring).filter(|_| !states.is_empty())?;
    let words = |line: &[R::Element]| fast::pack(ring, line.iter());
    let constants = words(&steps.constants.concat());
    let stepping = Stepping::new(modulus, &steps.starts, &constants, &words(&steps.slopes.concat()))?;
    let mut packed: Vec<Vec<u64>> = states.iter().map(|state| words(state)).collect();
    let product = stepping.run(&mut packed, steps.numbers.clone());
    states.iter_mut().flatten().zip(packed.concat()).for_each(|(entry, word)| *entry = ring.unpack(&[word]));
    Some(ring.unpack(&[product]))
}
