//! Many steps of a recurrence modulo a number below `2^49`, with the states across the lanes and no division.

use super::lanes::{InstructionSet, Lanes, Line, Modular, Vectorised};
use super::primes::{CEILING, centred};
use super::stages::weighted_sum;
use std::ops::Range;

/// Step `m` multiplies a state by `m` and moves it up one place. Then it puts `(constants − m·slopes)·state`, of the
/// state before, in the places `starts`, of which 0 is one.
pub(crate) struct Stepping {
    instructions: InstructionSet,
    modulus: u64,
    starts: Vec<usize>,
    /// The rows one after another.
    constants: Vec<Line>,
    slopes: Vec<Line>,
}

impl Stepping {
    /// `None` if the modulus is too large.
    pub(crate) fn new(modulus: u64, starts: &[usize], constants: &[u64], slopes: &[u64]) -> Option<Self> {
        let line =
            |words: &[u64]| std::array::from_fn(|i| words.get(i).map_or(0.0, |&word| centred(word, modulus)));
        let [constants, slopes] = [constants, slopes].map(|words| words.chunks(8).map(line).collect());
        let instructions = InstructionSet::best();
        (modulus < CEILING).then(|| Self {
            instructions,
            modulus,
            starts: starts.to_vec(),
            constants,
            slopes,
        })
    }

    /// Takes the states through some steps, and returns the product of their numbers.
    pub(crate) fn run(&self, states: &mut [Vec<u64>], steps: Range<u64>) -> u64 {
        let (word, mut product) = (|value: f64| (value as i64).rem_euclid(self.modulus as i64) as u64, 1.0);
        for group in states.chunks_mut(8) {
            let line = |place: usize| {
                std::array::from_fn(|i| group.get(i).map_or(0.0, |state| centred(state[place], self.modulus)))
            };
            let mut lines: Vec<Line> = (0..group[0].len()).map(line).collect();
            self.instructions.run(Group {
                stepping: self,
                lines: &mut lines,
                steps: steps.clone(),
                product: &mut product,
            });
            for (lane, state) in group.iter_mut().enumerate() {
                state.iter_mut().zip(&lines).for_each(|(entry, line)| *entry = word(line[lane]));
            }
        }
        word(product)
    }
}

/// Eight states, with a line for each place.
struct Group<'a> {
    stepping: &'a Stepping,
    lines: &'a mut [Line],
    steps: Range<u64>,
    product: &'a mut f64,
}

impl Vectorised for Group<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self { stepping, lines, steps, product } = self;
        let (m, one) = (Modular::new(l, stepping.modulus as f64), l.splat(1.0));
        let (mut number, mut numbers) =
            (l.splat(centred(steps.start % stepping.modulus, stepping.modulus)), one);
        let (mut weights, mut newest) = (stepping.constants.clone(), vec![[0.0; 8]; stepping.starts.len()]);
        for (weight, slope) in weights.iter_mut().zip(&stepping.slopes) {
            *weight = l.store(m.reduce(l.sub(l.load(*weight), m.mul(number, l.load(*slope)))));
        }
        for _ in steps {
            for (row, newest) in weights.as_flattened().chunks_exact(lines.len()).zip(&mut newest) {
                *newest = l.store(weighted_sum(m, row, lines, 1));
            }
            for place in (1..lines.len()).rev() {
                lines[place] = l.store(m.mul(l.load(lines[place - 1]), number));
            }
            for (&start, newest) in stepping.starts.iter().zip(&newest) {
                lines[start] = *newest;
            }
            for (weight, slope) in weights.iter_mut().zip(&stepping.slopes) {
                *weight = l.store(m.reduce(l.sub(l.load(*weight), l.load(*slope))));
            }
            (numbers, number) = (m.mul(numbers, number), m.reduce(l.add(number, one)));
        }
        *product = l.store(numbers)[0];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
    }

    #[test]
    fn every_instruction_set_agrees_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(7);
        for (modulus, size, count) in [(49, 3, 1), (101u64.pow(5), 17, 9), (CEILING - 1, 31, 16)] {
            let mut words = |count: usize| -> Vec<u64> {
                (0..count)
                    .map(|_| if rng.bool() { modulus / 2 + rng.u64(..2) } else { rng.u64(..modulus) })
                    .collect()
            };
            let (starts, constants, slopes) = ([0, 2], words(2 * size), words(2 * size));
            let (first, steps): (Vec<Vec<u64>>, _) =
                ((0..count).map(|_| words(size)).collect(), modulus / 2 - 3..modulus / 2 + 4);
            let step = |state: Vec<u64>, m: u64| {
                let weight = |i: usize| constants[i] + modulus - mul_mod(m, slopes[i], modulus);
                let entry = |place: usize| match starts.iter().position(|&start| start == place) {
                    Some(row) => {
                        (0..size).map(|i| mul_mod(weight(row * size + i), state[i], modulus)).sum::<u64>()
                            % modulus
                    }
                    None => mul_mod(state[place - 1], m, modulus),
                };
                (0..size).map(entry).collect()
            };
            let expected: Vec<Vec<u64>> =
                first.iter().map(|state| steps.clone().fold(state.clone(), step)).collect();
            for instructions in InstructionSet::available() {
                let stepping = Stepping {
                    instructions,
                    ..Stepping::new(modulus, &starts, &constants, &slopes).unwrap()
                };
                let mut states = first.clone();
                let product = stepping.run(&mut states, steps.clone());
                assert_eq!(product, steps.clone().fold(1, |product, m| mul_mod(product, m, modulus)));
                assert_eq!(states, expected, "{modulus}, {instructions:?}");
            }
        }
    }
}
