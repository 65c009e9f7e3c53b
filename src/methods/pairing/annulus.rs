//! Truncated Laurent series over an unramified extension: the functions on the annulus around a place.

use crate::algebra::{Extension, LaurentRing, hensel};
use crate::geometry::{CoordinateRing, Element, Function};
use crate::ring::{AdicRing, LocalRing, Residue, ResidueField, Ring, Row, Unramified, ValuationRing};
use crate::support::{EVERYTHING, length, parallel};
use std::sync::Arc;

/// The ring `W[[t]][π]/(t^cut, π^M)`, where `π = p/t^slope` and `W` is unramified over `R`.
///
/// Give `p^v·t^i` the *weight* `slope·v + i`. An element is a Laurent polynomial whose terms have weights that are not
/// negative, taken modulo `p^M` and modulo the weights from `cut` on. It is stored as one polynomial over `R`
/// for each power of the generator of `W`, so that products go to the kernel in one batch.
#[derive(Clone, Debug)]
pub(crate) struct Annulus<R: Ring> {
    pub(crate) planes: CoordinateRing<R>,
    field: ResidueField,
    /// `R` at each precision from 1 on.
    coarser: Arc<[R]>,
    pub(crate) slope: i64,
    pub(crate) cut: i64,
}

pub(crate) type Series<R> = Element<R>;

impl<R: Unramified> Annulus<R> {
    /// The power series modulo `t`, for `W` with this residue field.
    pub(crate) fn new(scalars: &R, field: &ResidueField) -> Self {
        // In degree 1 no element has a term in the generator, so any modulus serves that does not vanish at 0.
        let modulus: Vec<R::Element> = match field.degree() {
            1 => vec![scalars.one(); 2],
            _ => field.modulus().iter().map(|c| scalars.lift(c)).collect(),
        };
        Self::with_modulus(scalars, field.clone(), modulus)
    }

    /// The power series modulo `t^cut` over an étale algebra of degree at least 2. The slope is 0, so π is p.
    pub(crate) fn power_series(algebra: &Extension<R>, cut: i64) -> Self {
        let ring = Self::with_modulus(&algebra.base, algebra.residue_field(), algebra.modulus().to_vec());
        Self { slope: 0, cut, ..ring }
    }

    fn with_modulus(scalars: &R, field: ResidueField, modulus: Vec<R::Element>) -> Self {
        let equation = LaurentRing::new(scalars.clone()).polynomial((-1..).map(|j| [0, j]).zip(modulus));
        Self {
            planes: CoordinateRing::new(scalars.clone(), &equation),
            field,
            coarser: (1..=scalars.precision()).map(|digits| scalars.with_precision(digits)).collect(),
            slope: 1,
            cut: 1,
        }
    }

    pub(crate) fn with_slope(&self, slope: i64) -> Self {
        Self { slope: slope.max(1), ..self.clone() }
    }

    pub(crate) fn with_cut(&self, cut: i64) -> Self {
        Self { cut, ..self.clone() }
    }

    /// The series with these residues as the coefficients of `1, t^step, t^(2·step), …`.
    pub(crate) fn lifted(&self, residues: &[Residue], step: usize) -> Series<R> {
        let scalars = &self.planes.scalars;
        let plane = |power: usize| {
            let mut coefficients = vec![scalars.zero(); (residues.len() * step).min(self.cut as usize)];
            let slots = coefficients.iter_mut().step_by(step);
            slots.zip(residues).for_each(|(slot, c)| *slot = scalars.lift(&c[power]));
            Row::new(scalars, 0, coefficients)
        };
        self.canonical(Function { rows: (0..self.field.degree()).map(plane).collect() })
    }

    fn residue(&self, a: &Series<R>, exponent: i64) -> Residue {
        (0..self.field.degree() as i64)
            .map(|power| self.planes.scalars.residue(&self.planes.coefficient(a, [exponent, power])))
            .collect()
    }

    /// A series that is the p-th power of `a` modulo p.
    pub(crate) fn pth_power(&self, a: &Series<R>) -> Series<R> {
        let p = self.field.base.characteristic();
        let exponents = 0..a.exponents().end.min(self.cut / p as i64 + 1);
        let powers = exponents.map(|i| self.field.pow(&self.residue(a, i), p)).collect::<Vec<_>>();
        self.lifted(&powers, p as usize)
    }

    /// The one representative of a Laurent polynomial with no negative weights.
    pub(crate) fn canonical(&self, mut a: Series<R>) -> Series<R> {
        let (scalars, work) = (&self.planes.scalars, length(&a.exponents()) * self.planes.scalars.weight());
        parallel::chunks(&mut a.rows, 1, work, &|_, row| {
            let Row { offset, mut coefficients } = std::mem::take(&mut row[0]);
            let mut end = self.cut - offset;
            coefficients.truncate(end.max(0) as usize);
            for ring in &self.coarser[..scalars.precision() as usize - 1] {
                let [low, high] =
                    [end - self.slope, end].map(|index| index.clamp(0, coefficients.len() as i64) as usize);
                coefficients[low..high].iter_mut().for_each(|c| *c = ring.truncate(c));
                end -= self.slope;
            }
            row[0] = Row::new(scalars, offset, coefficients);
        });
        a
    }

    /// `factor` times each of `others`, right only below the exponent `end`.
    pub(crate) fn multiples_below(
        &self,
        factor: &Series<R>,
        others: &[&Series<R>],
        end: i64,
    ) -> Vec<Series<R>> {
        let (end, lowest) = (end.min(self.cut), others.iter().map(|other| other.exponents().start).min());
        let factor = self.planes.cut(factor, &|_| EVERYTHING.start..end - lowest.unwrap_or(0));
        let sums: Vec<_> = (0..others.len()).map(|i| vec![(i, others.len())]).collect();
        self.planes.products_within(&[others, &[&factor]].concat(), &sums, EVERYTHING.start..end)
    }

    /// The value of a polynomial, from the `powers` of the point from the first on: Paterson and Stockmeyer's rule.
    pub(crate) fn evaluate(&self, polynomial: &[Series<R>], powers: &[Series<R>]) -> Series<R> {
        let coefficients: Vec<Series<R>> = polynomial.iter().map(|c| self.truncate(c)).collect();
        // A block is a constant term and a sum of products. The last one takes in the leading term.
        let (step, degree) = (powers.len(), polynomial.len() - 1);
        let starts: Vec<usize> = (0..degree.max(1)).step_by(step).collect();
        let terms = |&start: &usize| {
            let end = if start + step >= degree { degree + 1 } else { start + step };
            (start + 1..end).map(|j| (step + j, j - start - 1)).collect()
        };
        let factors: Vec<&Series<R>> = powers.iter().chain(&coefficients).collect();
        let sums: Vec<Vec<(usize, usize)>> = starts.iter().map(terms).collect();
        let blocks = self.planes.products_within(&factors, &sums, EVERYTHING.start..self.cut);
        let mut value = self.zero();
        for (mut block, &start) in blocks.into_iter().zip(&starts).rev() {
            self.planes.add_assign(&mut block, &coefficients[start]);
            if !self.is_zero(&value) {
                self.planes.add_assign(&mut block, &self.mul(&value, &powers[step - 1]));
            }
            value = self.canonical(block);
        }
        value
    }

    /// For each list, the sum of its scalars times the `series` that they name. It is not made canonical.
    pub(crate) fn combinations(
        &self,
        lists: &[Vec<(R::Element, usize)>],
        series: &[&Series<R>],
    ) -> Vec<Series<R>> {
        let (scalars, mut constants) = (&self.planes.scalars, Vec::new());
        let mut term = |(c, index): &(R::Element, usize)| {
            constants.push(Row::new(scalars, 0, vec![c.clone()]));
            (constants.len() - 1, *index)
        };
        let sums: Vec<Vec<(usize, usize)>> =
            lists.iter().map(|list| list.iter().map(&mut term).collect()).collect();
        self.planes.combinations(&constants.iter().collect::<Vec<_>>(), series, &sums)
    }

    /// The rings in which Newton's iteration in the weight runs, each with at most twice the cut of the one before.
    /// They serve series whose terms of valuation `v` have weights of at least `rise·v`.
    pub(crate) fn doublings(&self, rise: i64) -> Vec<Self> {
        let (mut rings, mut cut) = (Vec::new(), self.cut);
        while cut > 1 {
            let digits = ((cut - 1) / rise + 1).min(self.precision().into());
            rings.push(self.with_precision(digits as u32).with_cut(cut));
            cut = (cut + 1) / 2;
        }
        rings.reverse();
        rings
    }

    /// The inverse modulo π and `t`.
    pub(crate) fn first_inverse(&self, a: &Series<R>) -> Option<Series<R>> {
        Some(self.with_precision(1).with_cut(1).lifted(&[self.field.inverse(&self.residue(a, 0))?], 1))
    }
}

impl<R: Unramified> Ring for Annulus<R> {
    type Element = Series<R>;

    fn integer(&self, value: i64) -> Series<R> {
        self.canonical(self.planes.integer(value))
    }

    fn add(&self, a: &Series<R>, b: &Series<R>) -> Series<R> {
        self.canonical(self.planes.add(a, b))
    }

    fn sub(&self, a: &Series<R>, b: &Series<R>) -> Series<R> {
        self.canonical(self.planes.sub(a, b))
    }

    fn mul(&self, a: &Series<R>, b: &Series<R>) -> Series<R> {
        let second = usize::from(!std::ptr::eq(a, b));
        self.canonical(
            self.planes.products_within(&[a, b], &[vec![(0, second)]], EVERYTHING.start..self.cut).remove(0),
        )
    }

    fn is_zero(&self, a: &Series<R>) -> bool {
        self.planes.is_zero(a)
    }

    fn weight(&self) -> usize {
        self.planes.scalars.weight()
    }
}

impl<R: Unramified> LocalRing for Annulus<R> {
    fn inverse(&self, a: &Series<R>) -> Option<Series<R>> {
        let step =
            |inverse: Series<R>, ring: &Self| hensel::refined_inverse(ring, &ring.truncate(a), &inverse);
        let start = self.with_precision(1).doublings(1).iter().fold(self.first_inverse(a)?, step);
        hensel::inverse(self, a, start, 1).ok()
    }
}

impl<R: Unramified> AdicRing for Annulus<R> {
    fn precision(&self) -> u32 {
        self.planes.precision()
    }

    fn with_precision(&self, digits: u32) -> Self {
        match digits == self.precision() {
            true => self.clone(),
            false => Self { planes: self.planes.with_precision(digits), ..self.clone() },
        }
    }

    fn truncate(&self, a: &Series<R>) -> Series<R> {
        let kept = |row: &Row<R::Element>| {
            let count = (self.cut - row.offset).max(0) as usize;
            Row {
                offset: row.offset,
                coefficients: row
                    .coefficients
                    .iter()
                    .take(count)
                    .map(|c| self.planes.scalars.truncate(c))
                    .collect(),
            }
        };
        self.canonical(Function { rows: a.rows.iter().map(kept).collect() })
    }

    fn valuation(&self, a: &Series<R>) -> u32 {
        self.planes.valuation(a)
    }

    fn shift_up(&self, a: &Series<R>, digits: u32) -> Series<R> {
        self.planes.shift_up(a, digits).shifted(-self.slope * i64::from(digits))
    }

    fn shift_down(&self, a: &Series<R>, digits: u32) -> Series<R> {
        self.planes.shift_down(a, digits).shifted(self.slope * i64::from(digits))
    }

    fn divide_exactly(&self, a: &Series<R>, digits: u32) -> Option<Series<R>> {
        Some(self.planes.divide_exactly(a, digits)?.shifted(self.slope * i64::from(digits)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::extension::Extension;
    use crate::ring::{FiniteField, Zp, backend::Word, laws};

    #[test]
    fn power_series_over_a_split_algebra_have_inverses() {
        // The modulus is (z − 2)·(z − 3) modulo p, and no lift of that. Residues modulo p³ fill most of a word.
        let scalars = Zp::<Word>::new(1_000_003, 3).unwrap();
        let modulus = [6 + 1_000_003, -5, 1].map(|c| scalars.integer(c)).into();
        let ring = Annulus::power_series(&Extension::new(scalars, modulus), 9);
        let (z, field) = (ring.lifted(&[ring.field.generator()], 1), &ring.field);
        assert_eq!(ring.mul(&z, &ring.sub(&ring.integer(5), &z)), ring.integer(6 + 1_000_003));
        assert_eq!(ring.inverse(&ring.sub(&z, &ring.integer(2))), None);
        for constant in 1..9 {
            let a = ring.add(&z, &ring.lifted(&[field.integer(constant), field.generator()], 1));
            assert_eq!(ring.mul(&a, &ring.inverse(&a).unwrap()), ring.one());
        }
    }

    #[test]
    fn truncated_laurent_series_obey_the_laws() {
        let base = FiniteField::new(3, 1).unwrap();
        let field = Extension::new(base.clone(), vec![base.one(), base.zero(), base.one()]);
        let ring = Annulus::new(&Zp::<Word>::new(3, 4).unwrap(), &field).with_slope(2).with_cut(11);
        let pi = ring.shift_up(&ring.one(), 1);
        let generators = [ring.lifted(&[field.generator(), field.one()], 1), ring.add(&pi, &ring.one())];
        let samples = laws::samples(&ring, &generators, 6);
        assert_eq!(laws::local_ring(&ring, &samples), Ok(()));
        assert_eq!(pi.exponents(), -2..-1);
        for a in &samples {
            assert_eq!(ring.shift_up(a, 2), ring.mul(a, &ring.mul(&pi, &pi)));
            assert_eq!(
                ring.add(&ring.shift_up(&ring.shift_down(a, 2), 2), &ring.with_precision(2).truncate(a)),
                *a
            );
        }
    }
}
