//! A factor, measured and cut into digits that fit doubles.

use super::modulus::{Modulus, subtract, unrolled};
use super::{Layout, Packed};
use std::ops::Range;

pub(super) const DIGIT_BITS: usize = 48;
const TWO_TO_52: f64 = (1u64 << 52) as f64;
/// Factors up to this many coefficients are read with signs, so small negative numbers stay small. The
/// first number that is not small ends the attempt.
const SIGNED_LENGTH: usize = 64;

pub(super) struct Operand {
    pub(super) exponents: Range<i64>,
    /// Every integer is below `2^bits` in size.
    pub(super) bits: usize,
    /// One plane of `plane` doubles for each digit, lowest first, `Layout::pitch` to a coefficient.
    pub(super) digits: Vec<f64>,
    pub(super) plane: usize,
    /// From the highest exponent inwards: each exponent at which the valuation reaches a new low.
    high: Vec<(u32, i64)>,
    /// The same from the lowest exponent, with the exponents negated.
    low: Vec<(u32, i64)>,
}

impl Operand {
    pub(super) fn new(packed: Packed, target: &Modulus, layout: Layout) -> Self {
        unrolled!(target.width, Self::measure, packed, target, layout)
    }

    /// Signed digits of at most `2^bits` in size, as the coefficients of a polynomial over the integers.
    pub(super) fn of_digits(digits: &[i64], bits: usize) -> Self {
        let mut plane = crate::support::memory::with_room(digits.len() + 8);
        plane.extend(digits.iter().map(|&digit| digit as f64).chain([0.0; 8]));
        let last = digits.len() as i64 - 1;
        let [high, low] = [last, 0].map(|end| if last < 0 { Vec::new() } else { vec![(0, end)] });
        Self { exponents: 0..last + 1, bits, plane: plane.len(), digits: plane, high, low }
    }

    /// Residues as they are, taken to be as large as the modulus, with no support to shorten.
    pub(super) fn unmeasured(words: &[u64], target: &Modulus, layout: Layout) -> Self {
        unrolled!(target.width, Self::cut, 0, words, target.value.bits() as usize, layout)
    }

    #[inline(always)]
    fn cut(offset: i64, words: &[u64], bits: usize, layout: Layout, width: usize) -> Self {
        let size = layout.degree * width;
        let (count, planes) = (words.len() / size, bits.div_ceil(DIGIT_BITS));
        let plane = count * layout.pitch + 8;
        let mut digits = crate::support::memory::zeros(planes * plane);
        // With no gaps between the coefficients, they are one run.
        let (run, pitch) =
            if layout.pitch == layout.degree { (words.len().max(1), plane) } else { (size, layout.pitch) };
        for (index, plane) in digits.chunks_exact_mut(plane).enumerate() {
            let (word, shift) = ((index * DIGIT_BITS / 64).min(width - 1), index * DIGIT_BITS % 64);
            let next = (word + 1).min(width - 1);
            let spill = if next > word && shift > 0 { u64::MAX } else { 0 };
            for (numbers, slots) in words.chunks(run).zip(plane.chunks_mut(pitch)) {
                for (number, slot) in numbers.chunks_exact(width).zip(slots) {
                    let digit = number[word] >> shift | (number[next] << ((64 - shift) % 64) & spill);
                    // Under the exponent of 2^52, the low bits of a double are an integer.
                    *slot = f64::from_bits(digit & ((1 << DIGIT_BITS) - 1) | TWO_TO_52.to_bits()) - TWO_TO_52;
                }
            }
        }
        Self {
            exponents: offset..offset + count as i64,
            bits,
            digits,
            plane,
            high: Vec::new(),
            low: Vec::new(),
        }
    }

    #[inline(always)]
    fn measure(packed: Packed, target: &Modulus, layout: Layout, width: usize) -> Self {
        let Packed { offset, mut words } = packed;
        let size = layout.degree * width;
        let count = words.len() / size;
        let (mut stack, mut heap) = ([0; 8], vec![0; if width > 8 { width } else { 0 }]);
        let scratch = if width > 8 { &mut heap[..] } else { &mut stack[..width] };
        let mut stairs = [Vec::new(), Vec::new()];
        for (steps, sign) in stairs.iter_mut().zip([1, -1]) {
            let mut least = target.digits;
            for step in 0..count {
                let i = if sign > 0 { count - 1 - step } else { step };
                // A lone coefficient has no support to shorten.
                let valuation = if count == 1 {
                    0
                } else {
                    target.valuation(&words[i * size..][..size], least, scratch, width)
                };
                if valuation < least {
                    least = valuation;
                    steps.push((valuation, sign * (offset + i as i64)));
                }
                if least == 0 {
                    break;
                }
            }
        }
        let mut negative = Vec::new();
        let is_small = |number: &[u64]| {
            let (top, bit) = (target.small_bits / 64, target.small_bits % 64);
            number[top.min(width - 1)] >> bit == 0
                && number[(top + 1).min(width)..].iter().all(|&word| word == 0)
        };
        for (i, number) in words.chunks_exact_mut(width).enumerate().take_while(|_| count <= SIGNED_LENGTH) {
            if !is_small(number) {
                subtract(&target.words[..width], number, scratch);
                if !is_small(scratch) {
                    break;
                }
                number.copy_from_slice(scratch);
                negative.push(i);
            }
        }
        scratch.fill(0);
        for number in words.chunks_exact(width) {
            scratch.iter_mut().zip(number).for_each(|(any, word)| *any |= word);
        }
        let bits = scratch
            .iter()
            .rposition(|&word| word != 0)
            .map_or(1, |i| 64 * i + scratch[i].ilog2() as usize + 1);
        let [high, low] = stairs;
        let mut operand = Self { high, low, ..Self::cut(offset, &words, bits, layout, width) };
        for plane in operand.digits.chunks_exact_mut(operand.plane) {
            negative.iter().for_each(|i| plane[i / layout.degree * layout.pitch + i % layout.degree] *= -1.0);
        }
        operand
    }

    /// The exponents outside which every product of two coefficients vanishes modulo `p^digits`.
    ///
    /// For overconvergent factors this is half of the formal support, and the other half may wrap
    /// around in a cyclic convolution unharmed.
    pub(super) fn product_support(&self, other: &Self, digits: u32) -> Range<i64> {
        let reach = |ours: &[(u32, i64)], theirs: &[(u32, i64)]| {
            let furthest = |&(valuation, exponent): &(u32, i64)| {
                theirs
                    .get(theirs.partition_point(|step| step.0 + valuation >= digits))
                    .map(|step| step.1 + exponent)
            };
            ours.iter().filter_map(furthest).max()
        };
        match (reach(&self.low, &other.low), reach(&self.high, &other.high)) {
            (Some(low), Some(high)) => -low..high + 1,
            _ => 0..0,
        }
    }
}
