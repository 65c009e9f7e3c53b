//! Eight doubles at a time, on whichever instruction set the processor has.

use std::sync::OnceLock;

/// The memory form of one vector.
pub(super) type Line = [f64; 8];

/// Arithmetic on vectors of doubles. A value proves that the instructions exist.
pub(super) trait Doubles: Copy {
    type Vector: Copy;
    fn splat(self, value: f64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a·b + c`, rounded once.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// `a·b − c`, rounded once.
    fn mul_sub(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    /// The portable lanes assert in debug builds that `a·b` is at most `bound` in size. The others run the same source.
    #[inline(always)]
    fn assert_product(self, _a: Self::Vector, _b: Self::Vector, _bound: f64) {}
}

/// Vectors that are a whole line.
pub(super) trait Lanes: Doubles {
    type Register: Register;
    fn register(self) -> Self::Register;
    fn load(self, line: Line) -> Self::Vector;
    fn store(self, a: Self::Vector) -> Line;
    fn transpose(self, rows: [Self::Vector; 8]) -> [Self::Vector; 8];
}

/// Vectors that are one register, which may be only a *part* of a line. Loops with many live values take the parts in turn.
pub(super) trait Register: Doubles {
    const PARTS: usize;
    fn read(self, line: &Line, part: usize) -> Self::Vector;
    fn write(self, line: &mut Line, part: usize, a: Self::Vector);
    /// Writes what one part of eight lines becomes in their transpose.
    fn write_transposed(self, lines: &mut [Line; 8], part: usize, rows: [Self::Vector; 8]);
}

/// Lanes whose line is one register.
pub(super) trait Wide: Lanes {}

impl<L: Wide> Register for L {
    const PARTS: usize = 1;

    #[inline(always)]
    fn read(self, line: &Line, _: usize) -> L::Vector {
        self.load(*line)
    }

    #[inline(always)]
    fn write(self, line: &mut Line, _: usize, a: L::Vector) {
        *line = self.store(a);
    }

    #[inline(always)]
    fn write_transposed(self, lines: &mut [Line; 8], _: usize, rows: [L::Vector; 8]) {
        let columns = self.transpose(rows);
        for i in 0..8 {
            lines[i] = self.store(columns[i]);
        }
    }
}

/// Work written once for every instruction set. `run` must be `#[inline(always)]`, and so must
/// everything it calls with vectors, or it is compiled without the instructions.
pub(super) trait Vectorised {
    fn run<L: Lanes>(self, lanes: L);
}

#[derive(Clone, Copy, Debug)]
pub(super) enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
}

impl InstructionSet {
    /// Everything this processor can run, slowest first.
    pub(super) fn available() -> Vec<Self> {
        let portable = std::iter::once(Self::Portable);
        #[cfg(target_arch = "x86_64")]
        let portable = portable
            .chain(pulp::x86::V3::try_new().map(Self::Avx2))
            .chain(pulp::x86::V4::try_new().map(Self::Avx512));
        #[cfg(target_arch = "aarch64")]
        let portable = portable.chain(pulp::aarch64::Neon::try_new().map(Self::Neon));
        portable.collect()
    }

    /// The widest one, or for benchmarks the widest up to what `TORIC_ZETA_INSTRUCTIONS` names.
    pub(super) fn best() -> Self {
        static BEST: OnceLock<InstructionSet> = OnceLock::new();
        *BEST.get_or_init(|| {
            let widest = match std::env::var("TORIC_ZETA_INSTRUCTIONS").as_deref() {
                Ok("portable") => 0,
                Ok("avx2") => 1,
                _ => 2,
            };
            Self::available().into_iter().take(widest + 1).next_back().unwrap_or(Self::Portable)
        })
    }

    pub(super) fn run(self, work: impl Vectorised) {
        match self {
            Self::Portable => work.run(Portable),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(lanes) => work.run(super::neon::Neon::<4>(lanes)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => lanes.vectorize(super::x86::Call(work, lanes)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => lanes.vectorize(super::x86::Call(work, lanes)),
        }
    }
}

#[derive(Clone, Copy)]
struct Portable;

impl Wide for Portable {}

impl Lanes for Portable {
    type Register = Self;

    fn register(self) -> Self {
        self
    }

    fn load(self, line: Line) -> Line {
        line
    }

    fn store(self, a: Line) -> Line {
        a
    }

    fn transpose(self, rows: [Line; 8]) -> [Line; 8] {
        std::array::from_fn(|i| std::array::from_fn(|j| rows[j][i]))
    }
}

impl Doubles for Portable {
    type Vector = Line;

    fn splat(self, value: f64) -> Line {
        [value; 8]
    }

    fn add(self, a: Line, b: Line) -> Line {
        std::array::from_fn(|i| a[i] + b[i])
    }

    fn sub(self, a: Line, b: Line) -> Line {
        std::array::from_fn(|i| a[i] - b[i])
    }

    fn mul(self, a: Line, b: Line) -> Line {
        std::array::from_fn(|i| a[i] * b[i])
    }

    fn mul_add(self, a: Line, b: Line, c: Line) -> Line {
        std::array::from_fn(|i| a[i].mul_add(b[i], c[i]))
    }

    fn mul_sub(self, a: Line, b: Line, c: Line) -> Line {
        std::array::from_fn(|i| a[i].mul_add(b[i], -c[i]))
    }

    fn assert_product(self, a: Line, b: Line, bound: f64) {
        debug_assert!(
            a.iter().zip(b).all(|(a, b)| (a * b).abs() <= bound),
            "{a:?} times {b:?} is past {bound}"
        );
    }
}

/// Arithmetic modulo a prime `P < 2^49` on integers held exactly in doubles.
///
/// Bounds in this module's callers are multiples of `P`. Integers up to 16 are exact.
#[derive(Clone, Copy)]
pub(super) struct Modular<L: Doubles> {
    pub(super) lanes: L,
    negated: L::Vector,
    pub(super) reciprocal: L::Vector,
    rounder: L::Vector,
}

/// Adding this to a double below `2^51` in size rounds it to an integer.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

impl<L: Doubles> Modular<L> {
    #[inline(always)]
    pub(super) fn new(lanes: L, prime: f64) -> Self {
        let (negated, reciprocal) = (lanes.splat(-prime), lanes.splat(1.0 / prime));
        Self { lanes, negated, reciprocal, rounder: lanes.splat(ROUNDER) }
    }

    /// With a prime for each lane.
    #[inline(always)]
    pub(super) fn of_part(lanes: L, primes: &Line, part: usize) -> Self
    where
        L: Register,
    {
        let (negated, reciprocal) =
            (lanes.read(&primes.map(|p| -p), part), lanes.read(&primes.map(|p| 1.0 / p), part));
        Self { lanes, negated, reciprocal, rounder: lanes.splat(ROUNDER) }
    }

    /// `a` minus the nearest multiple of `P`.
    #[inline(always)]
    pub(super) fn reduce(self, a: L::Vector) -> L::Vector {
        self.lanes.assert_product(a, self.reciprocal, (1u64 << 51) as f64);
        let quotient = self.lanes.sub(self.lanes.mul_add(a, self.reciprocal, self.rounder), self.rounder);
        self.lanes.mul_add(quotient, self.negated, a)
    }

    /// `a·b` modulo `P`. Needs `|a|·|b| ≤ 4`; the result is at most `1/2 + |a|·|b|/8`.
    #[inline(always)]
    pub(super) fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let high = self.lanes.mul(a, b);
        self.lanes.add(self.reduce(high), self.lanes.mul_sub(a, b, high))
    }

    /// Four such products in place, one step of each at a time.
    #[inline(always)]
    pub(super) fn mul_each(self, a: &mut [L::Vector; 4], b: [L::Vector; 4]) {
        let (l, mut high, mut quotient) = (self.lanes, b, b);
        for i in 0..4 {
            high[i] = l.mul(a[i], b[i]);
            l.assert_product(high[i], self.reciprocal, (1u64 << 51) as f64);
        }
        for i in 0..4 {
            quotient[i] = l.mul_add(high[i], self.reciprocal, self.rounder);
        }
        for i in 0..4 {
            a[i] = l.mul_sub(a[i], b[i], high[i]);
        }
        for quotient in &mut quotient {
            *quotient = l.sub(*quotient, self.rounder);
        }
        for i in 0..4 {
            high[i] = l.mul_add(quotient[i], self.negated, high[i]);
        }
        for i in 0..4 {
            a[i] = l.add(a[i], high[i]);
        }
    }
}
