//! A basis of `H¹` of the complete curve: forms `h·dx/f_y` with no residues, on which the pairing has rank `2g`.

use super::annulus::Annulus;
use super::annulus::Series;
use super::end::End;
use super::primitives::{Primitives, traces};
use super::sheet::{Lifted, Sheet};
use crate::algebra::laurent::{LaurentRing, pairing};
use crate::algebra::matrix::{self, Lines};
use crate::curves::places::Normalisation;
use crate::ring::{Ring, Unramified, twisted};
use crate::support::error::{Result, ensure};
use crate::support::monitor::{Monitor, Stage};
use crate::support::{parallel, sort};

/// How often the list of monomials may grow.
const ROUNDS: usize = 6;
/// How often it grows for the sake of a lattice with a smaller index.
const PATIENT_ROUNDS: usize = 2;

/// A curve's equation lifted anyhow, and its ends.
pub(crate) struct LiftedCurve<'a, R: Ring> {
    pub(crate) scalars: R,
    pub(crate) equation: Lifted<R>,
    pub(crate) curve: &'a Normalisation,
    pub(crate) ends: &'a [End],
    pub(crate) monitor: &'a Monitor,
}

pub(crate) struct Basis<R: Ring> {
    /// The monomials that the polynomials `h` use.
    pub(crate) monomials: Vec<[i64; 2]>,
    /// The coefficients of each `h`.
    pub(crate) weights: Lines<R>,
    /// `p^scale·⟨ω_i, ω_j⟩`, as entry `i` of line `j`.
    pub(crate) gram: Lines<R>,
    pub(crate) scale: u32,
    /// The greatest valuation of an elementary divisor of `gram`.
    pub(crate) index: u32,
}

/// The first monomials `x^i·y^j` with `j` below the degree in `y`, by the poles of their forms.
pub(crate) fn candidates(curve: &Normalisation, ends: &[End], round: usize) -> Vec<[i64; 2]> {
    let [width, height] = curve.equation.highest();
    let poles = |monomial: [i64; 2]| -> i64 {
        ends.iter()
            .map(|end| end.degree() as i64 * (-end.form_order - pairing(end.orders, monomial)).max(0))
            .sum()
    };
    // Each pole of the first form or of a coordinate may cost a monomial for its residue.
    let residues =
        ends.iter().filter(|end| end.form_order < 0 || end.orders != [0, 0]).map(End::degree).sum::<usize>();
    let count = (5 * curve.genus / 2 + residues + 1) * (2 + round * (round + 1) / 2) / 2;
    let columns = width + count as i64;
    let mut monomials: Vec<[i64; 2]> = (0..height).flat_map(|j| (0..columns).map(move |i| [i, j])).collect();
    sort::by_key(&mut monomials, |&monomial| (poles(monomial), monomial));
    monomials.truncate(count);
    monomials
}

/// The exponent of the greatest power of p up to `order`.
pub(crate) fn digits_lost(prime: u64, order: i64) -> u32 {
    (order.max(1) as u64).ilog(prime)
}

impl<'a, R: Unramified> LiftedCurve<'a, R> {
    pub(crate) fn new(scalars: R, curve: &'a Normalisation, ends: &'a [End], monitor: &'a Monitor) -> Self {
        let equation = LaurentRing::new(scalars.clone()).mapped(&curve.equation, |c| scalars.lift(c));
        Self { scalars, equation, curve, ends, monitor }
    }

    /// `f^σ`.
    pub(crate) fn twisted(&self) -> Lifted<R> {
        twisted(&self.scalars, &self.equation)
    }

    pub(crate) fn prime(&self) -> u64 {
        self.curve.field.characteristic()
    }

    /// `f` for each end, on all threads.
    pub(crate) fn at_ends<T: Send>(
        &self,
        f: &(dyn Fn(usize, &'a End) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        parallel::map(self.ends.len(), 1 << 16, &|index| f(index, &self.ends[index])).into_iter().collect()
    }

    /// The sum of one matrix for each end.
    pub(crate) fn sum_over_ends(
        &self,
        f: &(dyn Fn(usize, &'a End) -> Result<Lines<R>> + Sync),
    ) -> Result<Lines<R>> {
        let mut parts = self.at_ends(f)?;
        let mut sum = parts.pop().unwrap_or_default();
        parts.iter().for_each(|part| matrix::add_assign(&self.scalars, &mut sum, part));
        Ok(sum)
    }

    /// How far below its leading term a series with this slope reaches.
    pub(crate) fn tail(&self, slope: i64) -> i64 {
        slope * i64::from(self.scalars.precision() - 1)
    }

    /// `None` if the ring is too coarse to show the rank.
    pub(crate) fn basis(&self) -> Result<Option<Basis<R>>> {
        for round in 0..ROUNDS {
            let found = self.basis_among(&candidates(self.curve, self.ends, round))?;
            if let Some(basis) = found.filter(|basis| basis.index <= basis.scale || round >= PATIENT_ROUNDS) {
                return Ok(Some(basis));
            }
        }
        Ok(None)
    }

    /// A basis among the combinations of the forms of these monomials, if they span.
    fn basis_among(&self, monomials: &[[i64; 2]]) -> Result<Option<Basis<R>>> {
        let expansions = self.expand(monomials)?;
        let forms: Vec<&[Series<R>]> = expansions.iter().map(|expansion| &expansion.1[..]).collect();
        let second_kind = self.without_residues(&forms)?;
        if second_kind.len() < 2 * self.curve.genus {
            return Ok(None);
        }
        let (gram, scale) = self.gram(monomials, &expansions, &second_kind)?;
        self.choose(monomials, &second_kind, &gram, scale)
    }

    /// How far the pairing of two such forms reads their series at an end.
    fn reach(&self, end: &End, monomials: &[[i64; 2]]) -> i64 {
        end.pole(monomials) + self.tail(end.slope())
    }

    /// The forms at each end, with the ring of their series.
    fn expand(&self, monomials: &[[i64; 2]]) -> Result<Vec<Expansions<R>>> {
        let (scalars, reach) = (&self.scalars, |end: &End| self.reach(end, monomials));
        self.at_ends(&|_, end| {
            self.monitor.report(Stage::Basis, 0.0)?;
            let sheet = Sheet::new(
                scalars,
                &self.equation,
                end,
                2 * end.pole(monomials) + self.tail(end.slope().max(1)) + 1,
            )?;
            let mut forms = vec![sheet.ring.zero(); monomials.len()];
            sheet.forms(monomials, reach(end) + 1, &mut |places, row| {
                places.iter().zip(row).for_each(|(&place, form)| forms[place] = form);
                Ok(())
            })?;
            Ok((sheet.ring, forms))
        })
    }

    /// The pairings of some combinations with no residues, times p to the power that is returned with them.
    fn gram(
        &self,
        monomials: &[[i64; 2]],
        expansions: &[Expansions<R>],
        kernel: &Lines<R>,
    ) -> Result<(Lines<R>, u32)> {
        let (scalars, reach) = (&self.scalars, |end: &End| self.reach(end, monomials));
        let scale =
            digits_lost(self.prime(), self.ends.iter().map(|end| reach(end) + end.slope()).fold(1, i64::max));
        let lists = sparse(scalars, kernel);
        let gram = self.sum_over_ends(&|index, end| {
            self.monitor.report(Stage::Basis, 0.5)?;
            let (ring, forms) = &expansions[index];
            let forms = ring.combinations(&lists, &forms.iter().collect::<Vec<_>>());
            Ok(Primitives::new(ring, end, forms.clone(), -reach(end)..reach(end) + 1, scale)?.pair(forms))
        })?;
        let negated = matrix::map(&gram, &|entry| scalars.neg(entry));
        ensure(matrix::transposed(&gram) == negated, "the pairing is not alternating")?;
        Ok((gram, scale))
    }

    /// The `2g` combinations on which the pairing has the least valuation. `None` if its rank is lower.
    fn choose(
        &self,
        monomials: &[[i64; 2]],
        kernel: &Lines<R>,
        gram: &Lines<R>,
        scale: u32,
    ) -> Result<Option<Basis<R>>> {
        let (scalars, size) = (&self.scalars, 2 * self.curve.genus);
        let pivots = matrix::reduce_columns(scalars, &mut gram.clone(), kernel.len());
        ensure(pivots.len() <= size, "the pairing has a rank above twice the genus")?;
        let Some(last) = pivots.get(size - 1) else { return Ok(None) };

        let chosen: Vec<usize> = pivots.iter().map(|pivot| pivot.row).collect();
        let used: Vec<usize> = (0..monomials.len())
            .filter(|&m| chosen.iter().any(|&i| !scalars.is_zero(&kernel[i][m])))
            .collect();
        let part = |lines: &Lines<R>, places: &[usize]| -> Lines<R> {
            chosen.iter().map(|&i| places.iter().map(|&place| lines[i][place].clone()).collect()).collect()
        };
        Ok(Some(Basis {
            monomials: used.iter().map(|&m| monomials[m]).collect(),
            weights: part(kernel, &used),
            gram: part(gram, &chosen),
            scale,
            index: last.valuation,
        }))
    }

    /// The combinations with no residues of some forms, given at each end.
    fn without_residues(&self, forms: &[&[Series<R>]]) -> Result<Lines<R>> {
        let (scalars, count) = (&self.scalars, forms[0].len());
        let traces: Vec<R::Element> =
            self.ends.iter().flat_map(|end| traces(scalars, end).into_iter().take(end.degree())).collect();
        let column = |index: usize| {
            let planes = forms.iter().flat_map(|forms| &forms[index].rows);
            let mut column: Vec<R::Element> =
                planes.map(|plane| plane.get(0).cloned().unwrap_or_else(|| scalars.zero())).collect();
            ensure(
                scalars.is_zero(&scalars.dot(&column, &traces)),
                "the residues of a form do not sum to 0",
            )?;
            column.extend(matrix::unit_vector(scalars, count, index));
            Ok(column)
        };
        let mut columns = (0..count).map(column).collect::<Result<Lines<R>>>()?;
        let rank = matrix::reduce_columns(scalars, &mut columns, traces.len()).len();
        Ok(columns.drain(rank..).map(|mut column| column.split_off(traces.len())).collect())
    }
}

/// The ring of series at one end, and some forms in it.
type Expansions<R> = (Annulus<R>, Vec<Series<R>>);

/// The entries of each line that are not zero, with their places.
pub(crate) fn sparse<R: Ring>(scalars: &R, lines: &[Vec<R::Element>]) -> Vec<Vec<(R::Element, usize)>> {
    lines
        .iter()
        .map(|line| line.iter().cloned().zip(0..).filter(|entry| !scalars.is_zero(&entry.0)).collect())
        .collect()
}

impl<R: Unramified> Basis<R> {
    /// The forms of the basis on a sheet, right below the exponent `below`.
    pub(crate) fn expanded(&self, sheet: &Sheet<'_, R>, below: i64) -> Result<Vec<Series<R>>> {
        let (ring, mut sums) = (&sheet.ring, vec![sheet.ring.zero(); self.weights.len()]);
        sheet.forms(&self.monomials, below, &mut |places, forms| {
            let weights: Lines<R> = self
                .weights
                .iter()
                .map(|line| places.iter().map(|&place| line[place].clone()).collect())
                .collect();
            let parts =
                ring.combinations(&sparse(&ring.planes.scalars, &weights), &forms.iter().collect::<Vec<_>>());
            sums.iter_mut().zip(&parts).for_each(|(sum, part)| ring.planes.add_assign(sum, part));
            Ok(())
        })?;
        Ok(sums)
    }
}
