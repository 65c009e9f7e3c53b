//! Relations among functions on a curve, from their values on enough fibres.

use crate::algebra::bivariate::rows;
use crate::algebra::plane_factors::etale_fibre;
use crate::algebra::{Extension, LaurentRing, Span, Univariate};
use crate::curves::Equation;
use crate::ring::{FieldElement, FiniteField, LocalRing, Residue, ResidueField, Ring};
use crate::support::{Result, Work};

/// The function `numerator/denominator^power`.
#[derive(Clone)]
pub(crate) struct Quotient<P> {
    pub(crate) numerator: P,
    pub(crate) denominator: P,
    pub(crate) power: u64,
}

impl<P: Clone> Quotient<P> {
    pub(crate) fn new(numerator: &P, denominator: &P) -> Self {
        Self { numerator: numerator.clone(), denominator: denominator.clone(), power: 1 }
    }
}

/// The coordinate ring of one fibre, and the values of some functions in it.
struct Sample {
    ring: Extension<ResidueField>,
    values: Vec<Vec<Residue>>,
}

/// Some functions at more points than a relation among them could have as zeros.
pub(crate) struct Samples<'a> {
    field: &'a FiniteField,
    fibres: Vec<Sample>,
    points: usize,
}

impl<'a> Samples<'a> {
    /// The functions on the curve `f` at more than `zeros` smooth points, none of them a pole.
    pub(crate) fn new(
        field: &'a FiniteField,
        f: &Equation,
        functions: &[Quotient<Equation>],
        zeros: usize,
        work: &Work,
    ) -> Result<Self> {
        let (own, mut samples) = (rows(field, f), Self { field, fibres: Vec::new(), points: 0 });
        let parts: Vec<_> =
            functions.iter().map(|q| [&q.numerator, &q.denominator].map(|g| rows(field, g))).collect();
        let terms: usize =
            functions.iter().map(|q| q.numerator.terms().len() + q.denominator.terms().len()).sum();
        let polynomials = Univariate(field);
        let mut abscissas = polynomials.irreducibles();
        while samples.points <= zeros
            && let Some(abscissa) = abscissas.next()
        {
            let base = Extension::new(field.clone(), abscissa);
            let products = (8 * functions.len() * own.len().pow(2) + terms) * base.degree().pow(2);
            work.spend(products as f64, field.degree())?;
            let Some(fibre) = etale_fibre(&base, &own) else { continue };
            let ring = Extension::new(base.clone(), fibre);
            let value = |rows: &[Vec<FieldElement>]| {
                ring.reduced(rows.iter().map(|row| base.reduced(row.clone())).collect())
            };
            let quotient = |(function, [above, below]): (&Quotient<Equation>, &[Vec<_>; 2])| {
                Some(ring.mul(&value(above), &ring.pow(&ring.inverse(&value(below))?, function.power)))
            };
            if let Some(values) = functions.iter().zip(&parts).map(quotient).collect() {
                samples.points += base.degree() * ring.degree();
                samples.fibres.push(Sample { ring, values });
            }
        }
        Ok(samples)
    }

    /// The first relation among these monomials in the functions, as one coefficient for each up to its last.
    pub(super) fn relation_among(
        &self,
        monomials: &[&[i64]],
        work: &Work,
    ) -> Result<Option<Vec<FieldElement>>> {
        let mut powers: Vec<Vec<Vec<Vec<Residue>>>> =
            self.fibres.iter().map(|fibre| vec![vec![fibre.ring.one()]; fibre.values.len()]).collect();
        let mut span = Span::new(self.field);
        for monomial in monomials {
            let sheets = self.fibres.first().map_or(0, |fibre| fibre.ring.degree());
            work.spend((self.points * (span.rank() / 2 + 16 * sheets)) as f64, self.field.degree())?;
            let mut column = Vec::with_capacity(self.points);
            for (Sample { ring, values }, powers) in self.fibres.iter().zip(&mut powers) {
                let mut product = ring.one();
                for ((value, powers), &exponent) in values.iter().zip(powers).zip(*monomial) {
                    while powers.len() <= exponent as usize {
                        powers.push(ring.mul(&powers[powers.len() - 1], value));
                    }
                    product = ring.mul(&product, &powers[exponent as usize]);
                }
                column.extend(product.concat());
            }
            if let Some(relation) = span.relation(&column) {
                return Ok(Some(relation));
            }
        }
        Ok(None)
    }

    /// The same for two functions, as an equation in them.
    pub(crate) fn relation(&self, support: &[[i64; 2]], work: &Work) -> Result<Option<Equation>> {
        let found = self.relation_among(&support.iter().map(|m| &m[..]).collect::<Vec<_>>(), work)?;
        Ok(found.map(|relation| {
            LaurentRing::new(self.field.clone()).polynomial(support.iter().copied().zip(relation))
        }))
    }
}
