//! The coefficients of a curve over `Z_q`, held exactly in a number field in which p is inert.

use crate::algebra::{self, Laurent, LaurentRing, Lines, crout, hensel, matrix};
use crate::number_field::{self, Number, NumberField, inline, outline};
use crate::ring::{Big, FieldElement, FiniteField, Ring, Unramified, Zp, centred};
use crate::support::{Error, Modulus, Result, Work};
use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;
use num_bigint::BigUint;

/// A Laurent polynomial in two variables over that number field.
pub(crate) type Exact = Laurent<Number, 2>;

/// `Q(a)` inside `Q_q`. The minimal polynomial of `a` is p-integral, and reduces to the modulus of the residue field.
#[derive(Clone, Debug)]
pub(crate) struct LocalField {
    pub(crate) exact: NumberField,
    pub(crate) residues: FiniteField,
}

/// The coordinates up to the last that is not 0.
fn length(a: &Number) -> usize {
    a.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1)
}

impl LocalField {
    pub(crate) fn prime(&self) -> u64 {
        self.residues.characteristic()
    }

    pub(crate) fn polynomials(&self) -> LaurentRing<NumberField, 2> {
        LaurentRing::new(self.exact.clone())
    }

    /// The least valuation among some numbers, unless they are all 0.
    pub(crate) fn valuation<'a>(&self, numbers: impl IntoIterator<Item = &'a Number>) -> Option<i64> {
        numbers.into_iter().flatten().filter_map(|c| number_field::valuation(c, self.prime())).min()
    }

    pub(crate) fn power_of_p(&self, exponent: i64) -> Number {
        self.exact.constant(number_field::prime_power(self.prime(), exponent))
    }

    pub(crate) fn scaled(&self, f: &Exact, factor: &Number) -> Exact {
        self.polynomials().mapped(f, |c| self.exact.mul(c, factor))
    }

    /// The polynomials times the one power of p that makes them integral and not all multiples of p, and its exponent.
    pub(crate) fn primitive(&self, polynomials: &[Exact]) -> (Vec<Exact>, i64) {
        let exponent =
            -self.valuation(polynomials.iter().flat_map(|f| f.terms().map(|term| term.1))).unwrap_or(0);
        (polynomials.iter().map(|f| self.scaled(f, &self.power_of_p(exponent))).collect(), exponent)
    }

    /// The residue of an integral number.
    pub(crate) fn residue(&self, a: &Number) -> FieldElement {
        a.iter().map(|c| number_field::residue(c, Modulus::new(self.prime())).unwrap_or(0)).collect()
    }

    /// The least lift of a residue.
    pub(crate) fn lift(&self, a: &FieldElement) -> Number {
        a.iter().map(|&digit| RBig::from(centred(digit, self.prime()))).collect()
    }

    /// To be called before so many `products` of numbers as long and as dense as any of these.
    pub(crate) fn spend<'a>(
        &self,
        products: f64,
        numbers: impl IntoIterator<Item = &'a Number>,
        work: &Work,
    ) -> Result<()> {
        /// A product of fractions with its gcd costs as much as one of integers that are this many words longer.
        const GCD_WORDS: usize = 16;
        let (mut bits, mut terms, mut span) = (0, 1, 1);
        for a in numbers {
            bits = a.chunks(1).map(number_field::bits).fold(bits, usize::max);
            terms = terms.max(a.iter().filter(|c| !c.is_zero()).count());
            span = span.max(length(a));
        }
        // The coordinates that are 0 cost a little too.
        work.spend(products * (self.exact.degree() * span) as f64, 1)?;
        work.spend(products * terms.pow(2) as f64, GCD_WORDS + bits / u64::BITS as usize)
    }

    /// The same before some inversions, in which the numbers grow by their degree in `a`.
    pub(crate) fn spend_inverting(&self, count: usize, numbers: &[Number], work: &Work) -> Result<()> {
        let degree = numbers.iter().map(|a| length(a).saturating_sub(1)).max().unwrap_or(0);
        self.spend((count * degree.pow(2)) as f64, numbers, work)
    }

    /// Gaussian elimination in the first `width` entries of some lines, always on the earliest pivot that is nearest to a
    /// unit. Returns the places of the lines with a pivot, and the valuation of each. The other lines then start with zeros.
    pub(super) fn eliminate(
        &self,
        lines: &mut Lines<NumberField>,
        width: usize,
        work: &Work,
    ) -> Result<Vec<(usize, i64)>> {
        let (exact, mut pivots, mut free) =
            (&self.exact, Vec::new(), (0..lines.len()).collect::<Vec<usize>>());
        loop {
            let mut entries = free
                .iter()
                .flat_map(|&line| (0..width).map(move |place| (line, place)))
                .filter_map(|(line, place)| {
                    self.valuation([&lines[line][place]]).map(|valuation| (valuation, line, place))
                });
            let unit = entries.clone().find(|entry| entry.0 == 0);
            let Some((valuation, line, place)) =
                unit.or_else(|| entries.by_ref().min_by_key(|entry| entry.0.abs()))
            else {
                return Ok(pivots);
            };
            free.retain(|&other| other != line);
            let (source, inverse) = (lines[line].clone(), self.inverse(&lines[line][place], work)?);
            for &other in &free {
                let factor = exact.mul(&lines[other][place], &inverse);
                if !exact.is_zero(&factor) {
                    self.spend(source.len() as f64, &source, work)?;
                    let entries = lines[other].iter_mut().zip(&source);
                    entries.for_each(|(entry, term)| *entry = exact.sub(entry, &exact.mul(&factor, term)));
                }
            }
            pivots.push((line, valuation));
        }
    }

    /// A basis of the relations among some lines, by that elimination.
    pub(super) fn relations(&self, lines: &Lines<NumberField>, work: &Work) -> Result<Lines<NumberField>> {
        let (width, units) = (lines[0].len(), matrix::identity(&self.exact, lines.len()));
        let mut lines = lines.iter().zip(units).map(|(line, unit)| [line.clone(), unit].concat()).collect();
        let pivots = self.eliminate(&mut lines, width, work)?;
        let free = lines.into_iter().enumerate().filter(|line| pivots.iter().all(|pivot| pivot.0 != line.0));
        Ok(free.map(|(_, mut line)| line.split_off(width)).collect())
    }

    /// The inverse of a number that is not 0.
    pub(crate) fn inverse(&self, a: &Number, work: &Work) -> Result<Number> {
        self.spend_inverting(1, std::slice::from_ref(a), work)?;
        algebra::LocalRing::inverse(&self.exact, a).ok_or_else(|| Error::internal("an exact pivot is 0"))
    }
}

/// The integral numbers of a [`LocalField`] in a ring `Z_q/p^N`. That ring's own generator is another lift than `a`.
pub(crate) struct Embedding<'a, R: Ring> {
    ring: &'a R,
    /// The powers of `a` below the degree.
    powers: Vec<R::Element>,
}

fn fraction<R: Unramified>(ring: &R, c: &RBig) -> R::Element {
    let above = ring.big_integer(&outline(c.numerator()));
    let below = (!c.is_int()).then(|| ring.inverse(&ring.big_integer(&outline(c.denominator().as_ibig()))));
    below.map_or(above.clone(), |below| ring.mul(&above, &below.expect("the number is integral")))
}

impl<'a, R: Unramified> Embedding<'a, R> {
    pub(crate) fn new(field: &LocalField, ring: &'a R) -> Result<Self> {
        let degree = field.exact.degree();
        if degree == 1 {
            return Ok(Self { ring, powers: vec![ring.one()] });
        }
        let modulus: Vec<R::Element> = field.exact.modulus().iter().map(|c| fraction(ring, c)).collect();
        let root = hensel::simple_root(ring, &modulus, &ring.lift(&field.residues.generator()))?;
        Ok(Self { ring, powers: algebra::powers(ring, &root).take(degree).collect() })
    }

    pub(crate) fn number(&self, a: &Number) -> R::Element {
        self.ring.dot(&a.iter().map(|c| fraction(self.ring, c)).collect::<Vec<_>>(), &self.powers)
    }

    pub(crate) fn lines(&self, lines: &Lines<NumberField>) -> Lines<R> {
        lines.iter().map(|line| line.iter().map(|a| self.number(a)).collect()).collect()
    }

    pub(crate) fn polynomial(&self, f: &Exact) -> Laurent<R::Element, 2> {
        LaurentRing::new(self.ring.clone()).mapped(f, |c| self.number(c))
    }

    /// The coefficients of each element on the powers of `a`, modulo `p^digits`.
    pub(crate) fn coordinates(&self, elements: &[R::Element], digits: u32) -> Result<Vec<Vec<BigUint>>> {
        let (ring, degree) = (self.ring.with_precision(digits), self.powers.len());
        let own = |a: &R::Element| ring.coordinates(&ring.truncate(a));
        if degree == 1 {
            return Ok(elements.iter().map(own).collect());
        }
        let integers = Zp::<Big>::new(ring.residue_field().characteristic(), digits)?;
        let column = |a| own(a).into_iter().map(|c| inline(&c.into()).unsigned_abs()).collect();
        let columns: Lines<Zp<Big>> = self.powers.iter().chain(elements).map(column).collect();
        let solved = crout::express(&integers, &columns, degree, degree);
        let solved = solved.ok_or_else(|| Error::internal("the powers of the generator are no basis"))?;
        Ok(solved.iter().map(|line| line.iter().flat_map(|c| integers.coordinates(c)).collect()).collect())
    }
}
