//! The NEON vectors, through `pulp`'s safe wrappers. Every aarch64 processor has them, so no dispatch is needed.

use super::lanes::{Doubles, Lanes, Line, Register};
use std::arch::aarch64::float64x2_t;

/// `N` registers of two doubles. A line has four, and half of one leaves as many live values as AVX2 does.
#[derive(Clone, Copy)]
pub(super) struct Neon<const N: usize>(pub(super) pulp::aarch64::Neon);

/// An operation on each register of its operands.
macro_rules! each {
    ($name:ident($($operand:ident),*) = |$x:ident| $result:expr) => {
        #[inline(always)]
        fn $name(self, $($operand: Self::Vector),*) -> Self::Vector {
            let ($x, mut result) = (self.0.neon, self.splat(0.0));
            for i in 0..N {
                $(let $operand = $operand[i];)*
                result[i] = $result;
            }
            result
        }
    };
}

impl<const N: usize> Doubles for Neon<N> {
    type Vector = [float64x2_t; N];

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        [self.0.neon.vdupq_n_f64(value); N]
    }

    each!(add(a, b) = |x| x.vaddq_f64(a, b));
    each!(sub(a, b) = |x| x.vsubq_f64(a, b));
    each!(mul(a, b) = |x| x.vmulq_f64(a, b));
    each!(mul_add(a, b, c) = |x| x.vfmaq_f64(c, a, b));
    each!(mul_sub(a, b, c) = |x| x.vfmaq_f64(x.vnegq_f64(c), a, b));
}

impl<const N: usize> Neon<N> {
    /// The lines of the transpose that one register of eight rows becomes.
    #[inline(always)]
    fn columns(self, rows: &[[float64x2_t; N]; 8], register: usize) -> [[float64x2_t; 4]; 2] {
        let (x, mut columns) = (self.0.neon, [[rows[0][0]; 4]; 2]);
        for pair in 0..4 {
            let (a, b) = (rows[2 * pair][register], rows[2 * pair + 1][register]);
            (columns[0][pair], columns[1][pair]) = (x.vzip1q_f64(a, b), x.vzip2q_f64(a, b));
        }
        columns
    }
}

impl Register for Neon<2> {
    const PARTS: usize = 2;

    #[inline(always)]
    fn read(self, line: &Line, part: usize) -> Self::Vector {
        pulp::cast(line.as_chunks::<4>().0[part])
    }

    #[inline(always)]
    fn write(self, line: &mut Line, part: usize, a: Self::Vector) {
        line.as_chunks_mut::<4>().0[part] = pulp::cast(a);
    }

    #[inline(always)]
    fn write_transposed(self, lines: &mut [Line; 8], part: usize, rows: [Self::Vector; 8]) {
        lines.as_chunks_mut::<4>().0[part] = pulp::cast([self.columns(&rows, 0), self.columns(&rows, 1)]);
    }
}

impl Lanes for Neon<4> {
    type Register = Neon<2>;

    #[inline(always)]
    fn register(self) -> Neon<2> {
        Neon(self.0)
    }

    #[inline(always)]
    fn load(self, line: Line) -> Self::Vector {
        pulp::cast(line)
    }

    #[inline(always)]
    fn store(self, a: Self::Vector) -> Line {
        pulp::cast(a)
    }

    #[inline(always)]
    fn transpose(self, rows: [Self::Vector; 8]) -> [Self::Vector; 8] {
        pulp::cast([
            self.columns(&rows, 0),
            self.columns(&rows, 1),
            self.columns(&rows, 2),
            self.columns(&rows, 3),
        ])
    }
}
