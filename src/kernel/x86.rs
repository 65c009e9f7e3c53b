//! The AVX2 and AVX-512 vectors, through `pulp`'s safe wrappers.

use super::lanes::{Doubles, Lanes, Line, Register, Vectorised, Wide};
use pulp::x86::{V3, V4};
use std::arch::x86_64::{__m256d, __m512d};

pub(super) struct Call<W, L>(pub(super) W, pub(super) L);

impl<W: Vectorised, L: Lanes> pulp::NullaryFnOnce for Call<W, L> {
    type Output = ();

    #[inline(always)]
    fn call(self) {
        self.0.run(self.1);
    }
}

impl Doubles for V4 {
    type Vector = __m512d;

    #[inline(always)]
    fn splat(self, value: f64) -> __m512d {
        self.avx512f._mm512_set1_pd(value)
    }

    #[inline(always)]
    fn add(self, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_add_pd(a, b)
    }

    #[inline(always)]
    fn sub(self, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_sub_pd(a, b)
    }

    #[inline(always)]
    fn mul(self, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_mul_pd(a, b)
    }

    #[inline(always)]
    fn mul_add(self, a: __m512d, b: __m512d, c: __m512d) -> __m512d {
        self.avx512f._mm512_fmadd_pd(a, b, c)
    }

    #[inline(always)]
    fn mul_sub(self, a: __m512d, b: __m512d, c: __m512d) -> __m512d {
        self.avx512f._mm512_fmsub_pd(a, b, c)
    }
}

impl Wide for V4 {}

impl Lanes for V4 {
    type Register = Self;

    #[inline(always)]
    fn register(self) -> Self {
        self
    }

    #[inline(always)]
    fn load(self, line: Line) -> __m512d {
        pulp::cast(line)
    }

    #[inline(always)]
    fn store(self, a: __m512d) -> Line {
        pulp::cast(a)
    }

    #[inline(always)]
    fn transpose(self, mut rows: [__m512d; 8]) -> [__m512d; 8] {
        let x = self.avx512f;
        for i in [0, 2, 4, 6] {
            let (a, b) = (rows[i], rows[i + 1]);
            (rows[i], rows[i + 1]) = (x._mm512_unpacklo_pd(a, b), x._mm512_unpackhi_pd(a, b));
        }
        for (i, j) in [(0, 2), (1, 3), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)] {
            let (a, b) = (rows[i], rows[j]);
            (rows[i], rows[j]) = (x._mm512_shuffle_f64x2::<0x88>(a, b), x._mm512_shuffle_f64x2::<0xdd>(a, b));
        }
        rows
    }
}

type Pair = [__m256d; 2];

#[inline(always)]
fn transpose_four(lanes: V3, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
    let x = lanes.avx;
    let (even, odd) = (x._mm256_unpacklo_pd(a, b), x._mm256_unpackhi_pd(a, b));
    let (next_even, next_odd) = (x._mm256_unpacklo_pd(c, d), x._mm256_unpackhi_pd(c, d));
    [
        x._mm256_permute2f128_pd::<0x20>(even, next_even),
        x._mm256_permute2f128_pd::<0x20>(odd, next_odd),
        x._mm256_permute2f128_pd::<0x31>(even, next_even),
        x._mm256_permute2f128_pd::<0x31>(odd, next_odd),
    ]
}

/// One AVX2 register: half a line.
#[derive(Clone, Copy)]
pub(super) struct Half(V3);

impl Doubles for Half {
    type Vector = __m256d;

    #[inline(always)]
    fn splat(self, value: f64) -> __m256d {
        self.0.avx._mm256_set1_pd(value)
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        self.0.avx._mm256_add_pd(a, b)
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        self.0.avx._mm256_sub_pd(a, b)
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        self.0.avx._mm256_mul_pd(a, b)
    }

    #[inline(always)]
    fn mul_add(self, a: __m256d, b: __m256d, c: __m256d) -> __m256d {
        self.0.fma._mm256_fmadd_pd(a, b, c)
    }

    #[inline(always)]
    fn mul_sub(self, a: __m256d, b: __m256d, c: __m256d) -> __m256d {
        self.0.fma._mm256_fmsub_pd(a, b, c)
    }
}

impl Register for Half {
    const PARTS: usize = 2;

    #[inline(always)]
    fn read(self, line: &Line, part: usize) -> __m256d {
        pulp::cast(line.as_chunks::<4>().0[part])
    }

    #[inline(always)]
    fn write(self, line: &mut Line, part: usize, a: __m256d) {
        line.as_chunks_mut::<4>().0[part] = pulp::cast(a);
    }

    #[inline(always)]
    fn write_transposed(self, lines: &mut [Line; 8], part: usize, r: [__m256d; 8]) {
        for half in 0..2 {
            let block =
                transpose_four(self.0, [r[4 * half], r[4 * half + 1], r[4 * half + 2], r[4 * half + 3]]);
            for i in 0..4 {
                self.write(&mut lines[4 * part + i], half, block[i]);
            }
        }
    }
}

impl Doubles for V3 {
    type Vector = Pair;

    #[inline(always)]
    fn splat(self, value: f64) -> Pair {
        [Half(self).splat(value); 2]
    }

    #[inline(always)]
    fn add(self, a: Pair, b: Pair) -> Pair {
        [Half(self).add(a[0], b[0]), Half(self).add(a[1], b[1])]
    }

    #[inline(always)]
    fn sub(self, a: Pair, b: Pair) -> Pair {
        [Half(self).sub(a[0], b[0]), Half(self).sub(a[1], b[1])]
    }

    #[inline(always)]
    fn mul(self, a: Pair, b: Pair) -> Pair {
        [Half(self).mul(a[0], b[0]), Half(self).mul(a[1], b[1])]
    }

    #[inline(always)]
    fn mul_add(self, a: Pair, b: Pair, c: Pair) -> Pair {
        [Half(self).mul_add(a[0], b[0], c[0]), Half(self).mul_add(a[1], b[1], c[1])]
    }

    #[inline(always)]
    fn mul_sub(self, a: Pair, b: Pair, c: Pair) -> Pair {
        [Half(self).mul_sub(a[0], b[0], c[0]), Half(self).mul_sub(a[1], b[1], c[1])]
    }
}

impl Lanes for V3 {
    type Register = Half;

    #[inline(always)]
    fn register(self) -> Half {
        Half(self)
    }

    #[inline(always)]
    fn load(self, line: Line) -> Pair {
        pulp::cast(line)
    }

    #[inline(always)]
    fn store(self, a: Pair) -> Line {
        pulp::cast(a)
    }

    #[inline(always)]
    fn transpose(self, rows: [Pair; 8]) -> [Pair; 8] {
        let mut columns = rows;
        for (upper, left) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let r = &rows[4 * upper..];
            let block = transpose_four(self, [r[0][left], r[1][left], r[2][left], r[3][left]]);
            for i in 0..4 {
                columns[4 * left + i][upper] = block[i];
            }
        }
        columns
    }
}
