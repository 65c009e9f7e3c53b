//! The operator `D` on normal forms, where `dh = D(h)·ω`.

use crate::algebra::Laurent;
use crate::curves::Chart;
use crate::geometry::{CoordinateRing, Element};
use crate::ring::{AdicRing, Ring, Row};

pub(super) struct Derivation<R: Ring> {
    /// `y^l·D(x)/x` for each row `l` of the strip, then `D(y^l)` for each.
    table: Vec<Element<R>>,
}

impl<R: AdicRing> Derivation<R> {
    pub(super) fn new(chart: &Chart, ring: &CoordinateRing<R>, f: &Laurent<R::Element, 2>) -> Self {
        let [of_x, of_y] = chart.derivation(&ring.scalars, f);
        let of_power = |l: i64| match l {
            0 => ring.zero(),
            _ => ring.times(&ring.function(&of_y.shifted([0, l])), l),
        };
        let rows = ring.strip.clone();
        Self {
            table: rows
                .clone()
                .map(|l| ring.function(&of_x.shifted([0, l])))
                .chain(rows.map(of_power))
                .collect(),
        }
    }

    /// `D(h)` for each `h`, at any precision up to that of the tables.
    pub(super) fn apply(&self, ring: &CoordinateRing<R>, functions: &[Element<R>]) -> Vec<Element<R>> {
        let scaled: Vec<Element<R>> =
            functions.iter().map(|h| ring.map(h, &|i, c| ring.scalars.times(c, i))).collect();
        let rows = scaled.iter().zip(functions).flat_map(|(scaled, h)| scaled.rows.iter().chain(&h.rows));
        self.combine(ring, rows.collect(), self.table.len())
    }

    /// `h·D(x)/x` for each `h`, so that `D(x^k·h) = x^k·(k·h·D(x)/x + D(h))`.
    pub(super) fn slopes(&self, ring: &CoordinateRing<R>, functions: &[Element<R>]) -> Vec<Element<R>> {
        self.combine(ring, functions.iter().flat_map(|h| &h.rows).collect(), ring.rank())
    }

    fn combine(&self, ring: &CoordinateRing<R>, rows: Vec<&Row<R::Element>>, each: usize) -> Vec<Element<R>> {
        let sums: Vec<Vec<(usize, usize)>> =
            (0..rows.len() / each).map(|h| (0..each).map(|l| (h * each + l, l)).collect()).collect();
        let table: Vec<Element<R>> = self.table[..each].iter().map(|entry| ring.truncate(entry)).collect();
        ring.combinations(&rows, &table.iter().collect::<Vec<_>>(), &sums)
    }
}
