//! A basis of `H¹` of the complete curve: forms `h·dx/f_y` with no residues, on which the pairing has rank `2g`.

use super::annulus::{Annulus, Series};
use super::end::End;
use super::primitives::{Primitives, traces};
use super::sheet::Sheet;
use crate::algebra::{Bivariate, LaurentRing, Lines, matrix, pairing};
use crate::curves::Normalisation;
use crate::ring::{Ring, Unramified, twisted};
use crate::support::{Budget, Result, Stage, ensure, parallel, sort};

/// How often the list of monomials may grow.
const ROUNDS: usize = 6;
/// How often it grows for the sake of a lattice with a smaller index.
const PATIENT_ROUNDS: usize = 2;

/// A curve's equation lifted anyhow, and its ends.
pub(crate) struct LiftedCurve<'a, R: Ring> {
    pub(crate) scalars: R,
    pub(crate) equation: Bivariate<R>,
    pub(crate) curve: &'a Normalisation,
    pub(crate) ends: &'a [End],
    pub(crate) budget: &'a Budget,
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

/// What a special end knows about the forms of some monomials.
pub(crate) struct Share<R: Ring> {
    /// For each form, the coordinates of its residue.
    residues: Lines<R>,
    /// The trace of each coordinate.
    traces: Vec<R::Element>,
    /// The end's part of the Gram matrix, with the residues left out.
    pairings: Lines<R>,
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

/// The power of p that makes the pairings of the forms of these monomials integral, at a precision of `digits`.
pub(crate) fn gram_scale(ends: &[End], monomials: &[[i64; 2]], prime: u64, digits: u32) -> u32 {
    let special = ends.iter().filter(|end| end.is_special);
    let poles = special.map(|end| end.pole(monomials) + end.slope() * i64::from(digits));
    digits_lost(prime, poles.fold(1, i64::max))
}

impl<'a, R: Unramified> LiftedCurve<'a, R> {
    pub(crate) fn new(scalars: R, curve: &'a Normalisation, ends: &'a [End], budget: &'a Budget) -> Self {
        let equation = LaurentRing::new(scalars.clone()).mapped(&curve.equation, |c| scalars.lift(c));
        Self { scalars, equation, curve, ends, budget }
    }

    /// `f^σ`.
    pub(crate) fn twisted(&self) -> Bivariate<R> {
        twisted(&self.scalars, &self.equation)
    }

    pub(crate) fn prime(&self) -> u64 {
        self.curve.field.characteristic()
    }

    /// `f` for each end, on all threads.
    pub(crate) fn at_ends<T: Send>(&self, f: &(dyn Fn(&'a End) -> Result<T> + Sync)) -> Result<Vec<T>> {
        parallel::map(self.ends.len(), 1 << 16, &|index| f(&self.ends[index])).into_iter().collect()
    }

    /// How far below its leading term a series with this slope reaches.
    pub(crate) fn tail(&self, slope: i64) -> i64 {
        slope * i64::from(self.scalars.precision() - 1)
    }

    /// How far the pairing of two forms of these monomials reads their series at an end.
    fn reach(&self, end: &End, monomials: &[[i64; 2]]) -> i64 {
        end.pole(monomials) + self.tail(end.slope())
    }

    fn scale(&self, monomials: &[[i64; 2]]) -> u32 {
        gram_scale(self.ends, monomials, self.prime(), self.scalars.precision())
    }

    /// `None` if the ring is too coarse to show the rank.
    pub(crate) fn basis(&self) -> Result<Option<Basis<R>>> {
        for round in 0..ROUNDS {
            let monomials = candidates(self.curve, self.ends, round);
            let shares = self.at_ends(&|end| {
                if !end.is_special {
                    return Ok(None);
                }
                self.budget.report(Stage::Basis, 0.0)?;
                let cut = 2 * end.pole(&monomials) + self.tail(end.slope().max(1)) + 1;
                let sheet = Sheet::new(&self.scalars, &self.equation, end, cut)?;
                let forms = sheet.forms(&monomials, self.reach(end, &monomials) + 1);
                self.share(end, &sheet.ring, &monomials, &forms).map(Some)
            })?;
            let found = self.basis_among(&monomials, shares.into_iter().flatten().collect())?;
            if let Some(basis) = found.filter(|basis| basis.index <= basis.scale || round >= PATIENT_ROUNDS) {
                return Ok(Some(basis));
            }
        }
        Ok(None)
    }

    /// From the `forms` of some monomials at a special end.
    pub(crate) fn share(
        &self,
        end: &End,
        ring: &Annulus<R>,
        monomials: &[[i64; 2]],
        forms: &[Series<R>],
    ) -> Result<Share<R>> {
        self.budget.report(Stage::Basis, 0.5)?;
        let window = -self.reach(end, monomials)..self.reach(end, monomials) + 1;
        let forms: Vec<Series<R>> =
            forms.iter().map(|form| ring.planes.cut(form, &|_| window.clone())).collect();
        let residue = |form: &Series<R>| {
            (0..end.degree() as i64).map(|power| ring.planes.coefficient(form, [0, power])).collect()
        };
        Ok(Share {
            residues: forms.iter().map(residue).collect(),
            traces: traces(&self.scalars, end)[..end.degree()].to_vec(),
            pairings: Primitives::new(ring, end, &forms, window, self.scale(monomials))?.pair(forms),
        })
    }

    /// A basis among the combinations of the forms of these monomials, if they span.
    pub(crate) fn basis_among(
        &self,
        monomials: &[[i64; 2]],
        shares: Vec<Share<R>>,
    ) -> Result<Option<Basis<R>>> {
        let (scalars, second_kind) = (&self.scalars, self.without_residues(monomials.len(), &shares)?);
        if second_kind.len() < 2 * self.curve.genus {
            return Ok(None);
        }
        let pairings = matrix::sum(scalars, shares.into_iter().map(|share| share.pairings).collect());
        let gram = between(scalars, &second_kind, &second_kind, &pairings);
        let negated = matrix::map(&gram, &|entry| scalars.neg(entry));
        ensure(matrix::transposed(&gram) == negated, "the pairing is not alternating")?;
        self.choose(monomials, &second_kind, &gram, self.scale(monomials))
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

    /// The combinations of `count` forms that have no residues.
    fn without_residues(&self, count: usize, shares: &[Share<R>]) -> Result<Lines<R>> {
        let (scalars, mut columns) = (&self.scalars, Vec::new());
        let traces: Vec<R::Element> = shares.iter().flat_map(|share| share.traces.clone()).collect();
        for index in 0..count {
            let mut column: Vec<R::Element> =
                shares.iter().flat_map(|share| share.residues[index].clone()).collect();
            let total = scalars.dot(&column, &traces);
            ensure(scalars.is_zero(&total), "the residues of a form do not sum to 0")?;
            column.extend(matrix::unit_vector(scalars, count, index));
            columns.push(column);
        }
        let rank = matrix::reduce_columns(scalars, &mut columns, traces.len()).len();
        Ok(columns.drain(rank..).map(|mut column| column.split_off(traces.len())).collect())
    }
}

/// A table of `pairings`, for combinations of its lines and of its entries.
pub(crate) fn between<R: Ring>(
    ring: &R,
    lines: &Lines<R>,
    entries: &Lines<R>,
    pairings: &Lines<R>,
) -> Lines<R> {
    matrix::combine(ring, &matrix::combine(ring, lines, pairings), &matrix::transposed(entries))
}
