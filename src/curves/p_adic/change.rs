//! Birational changes of the plane over the number field, and what they do to functions and forms.

use super::field::{Exact, LocalField};
use crate::algebra::bivariate::{exact_quotient, of_rows, rows, split_content};
use crate::algebra::{Univariate, minus, plus};
use crate::geometry::Unimodular;
use crate::number_field::Number;
use crate::ring::Ring;
use crate::support::{Result, Work};

/// A rational function: a Laurent polynomial over a polynomial that is not 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Function {
    pub(crate) above: Exact,
    pub(crate) below: Exact,
}

impl Function {
    pub(crate) fn whole(field: &LocalField, above: Exact) -> Self {
        Self { above, below: field.polynomials().one() }
    }

    /// The quotient with no common factor in `x` alone, and with any monomial denominator moved up.
    pub(crate) fn new(field: &LocalField, above: &Exact, below: &Exact, work: &Work) -> Result<Self> {
        let (exact, shift) = (&field.exact, minus(above.lowest(), below.lowest()));
        let (mut above, mut below) = (above.cleared(), below.cleared());
        if below.terms().len() > 1 && above.terms().len() > 0 {
            let all = [rows(exact, &below), rows(exact, &above)].concat();
            let products = (below.highest()[0] as f64).powi(2) * all.len() as f64;
            field.spend(products, all.iter().flatten(), work)?;
            let common = of_rows(exact, &[split_content(exact, &all).0]);
            [above, below] = [above, below].map(|part| exact_quotient(exact, &part, &common));
        }
        if let [(_, constant)] = below.terms().collect::<Vec<_>>()[..] {
            let inverse = field.inverse(constant, work)?;
            return Ok(Self::whole(field, field.scaled(&above, &inverse).shifted(shift)));
        }
        Ok(Self { above: above.shifted(shift), below })
    }

    fn times(&self, field: &LocalField, above: &Exact, below: &Exact, work: &Work) -> Result<Self> {
        let ring = field.polynomials();
        Self::new(field, &ring.mul(&self.above, above), &ring.mul(&self.below, below), work)
    }
}

/// What the old coordinates are in the new.
#[derive(Clone, Debug)]
pub(super) enum Substitution {
    /// Each exponent goes to its image under the frame.
    Monomial(Unimodular),
    /// `(slope·y + shift)/divisor` for `y`, where all three are polynomials in `x`.
    Fibrewise { slope: Vec<Number>, shift: Vec<Number>, divisor: Vec<Number> },
}

impl Substitution {
    /// `y + shift(x)` for `y`.
    pub(super) fn shear(field: &LocalField, shift: Vec<Number>) -> Self {
        let one = vec![field.exact.one()];
        Self::Fibrewise { slope: one.clone(), shift: Univariate(&field.exact).trimmed(shift), divisor: one }
    }

    fn inverse(&self, field: &LocalField) -> Self {
        match self.clone() {
            Self::Monomial(frame) => Self::Monomial(frame.inverse()),
            Self::Fibrewise { slope, shift, divisor } => Self::Fibrewise {
                slope: divisor,
                shift: Univariate(&field.exact).sub(&[], &shift),
                divisor: slope,
            },
        }
    }

    /// The image of `f`. For a fibrewise substitution `f` has only powers of `y` from 0 to `height`, and the image is
    /// multiplied by the divisor to the power `height`.
    fn image(&self, field: &LocalField, f: &Exact, height: i64, work: &Work) -> Result<Exact> {
        let (exact, ring) = (&field.exact, field.polynomials());
        let (slope, shift, divisor) = match self {
            Self::Monomial(frame) => return Ok(f.moved(|exponent| frame.apply(exponent))),
            Self::Fibrewise { slope, shift, divisor } => (slope, shift, divisor),
        };
        let (linear, divisor) =
            (of_rows(exact, &[shift.clone(), slope.clone()]), of_rows(exact, std::slice::from_ref(divisor)));
        let (mut image, mut power) = (Exact::default(), ring.one());
        for j in (0..=height).rev() {
            let row = f.filtered(|exponent| exponent[1] == j).shifted([0, -j]);
            let products = image.terms().len() * linear.terms().len()
                + (row.terms().len() + divisor.terms().len()) * power.terms().len();
            field.spend(products as f64, image.terms().chain(power.terms()).map(|term| term.1), work)?;
            image = ring.add(&ring.mul(&image, &linear), &ring.mul(&row, &power));
            power = ring.mul(&power, &divisor);
        }
        Ok(image)
    }

    fn apply(&self, field: &LocalField, function: &Function, work: &Work) -> Result<Function> {
        let raise = -function.above.lowest()[1].min(function.below.lowest()[1]);
        let [above, below] = [&function.above, &function.below].map(|part| part.shifted([0, raise]));
        let height = above.highest()[1].max(below.highest()[1]);
        let numerator = self.image(field, &above, height, work)?;
        Function::new(field, &numerator, &self.image(field, &below, height, work)?, work)
    }
}

/// An equation, and the changes that lead to it from the given one.
#[derive(Clone, Debug)]
pub(crate) struct Changed {
    pub(crate) equation: Exact,
    /// Each substitution, with the function that the old `dx/f_y` is of the new.
    steps: Vec<(Substitution, Function)>,
}

impl Changed {
    pub(super) fn none(equation: Exact) -> Self {
        Self { equation, steps: Vec::new() }
    }

    fn with(&self, equation: Exact, substitution: Substitution, factor: Function) -> Self {
        Self { equation, steps: self.steps.iter().cloned().chain([(substitution, factor)]).collect() }
    }

    /// In another frame, and times a `scalar` and the monomial `offset`. Up to the sign of the frame, a change of
    /// monomials keeps `dx/(x·y·f_y)`.
    pub(super) fn in_frame(
        &self,
        field: &LocalField,
        frame: Unimodular,
        offset: [i64; 2],
        scalar: &Number,
    ) -> Self {
        let equation =
            field.scaled(&self.equation.moved(|exponent| plus(frame.apply(exponent), offset)), scalar);
        let [[a, b], [c, d]] = frame.0;
        let term =
            (minus(plus(frame.apply([1, 1]), offset), [1, 1]), field.exact.times(scalar, a * d - b * c));
        let factor = Function::whole(field, field.polynomials().polynomial([term]));
        self.with(equation, Substitution::Monomial(frame), factor)
    }

    /// In another frame, as a polynomial with no monomial factor.
    pub(super) fn cleared_in(&self, field: &LocalField, frame: Unimodular) -> Self {
        let lowest = self.equation.moved(|exponent| frame.apply(exponent)).lowest();
        self.in_frame(field, frame, lowest.map(|low| -low), &field.exact.one())
    }

    /// After a fibrewise substitution in a polynomial equation, and a division by the `factor` in `x` that this leaves.
    pub(super) fn fibrewise(
        &self,
        field: &LocalField,
        substitution: Substitution,
        factor: &[Number],
        work: &Work,
    ) -> Result<Self> {
        let Substitution::Fibrewise { slope, divisor, .. } = &substitution else { return Ok(self.clone()) };
        let (exact, height) = (&field.exact, self.equation.highest()[1]);
        let [slope, divisor, factor] = [slope, divisor, factor].map(|row| of_rows(exact, &[row.to_vec()]));
        let equation =
            exact_quotient(exact, &substitution.image(field, &self.equation, height, work)?, &factor);
        // The old f is factor·F/divisor^height, and the old dy is slope/divisor times the new.
        let above = field.polynomials().mul(&slope, &field.polynomials().pow(&divisor, height as u64 - 1));
        Ok(self.with(equation, substitution, Function::new(field, &above, &factor, work)?))
    }

    /// A function of the given coordinates, in the new ones.
    pub(crate) fn function(&self, field: &LocalField, function: Function, work: &Work) -> Result<Function> {
        self.steps.iter().try_fold(function, |function, step| step.0.apply(field, &function, work))
    }

    /// The new `g` of the form `g·dx/f_y`.
    pub(crate) fn form(&self, field: &LocalField, g: Function, work: &Work) -> Result<Function> {
        self.steps.iter().try_fold(g, |g, (substitution, factor)| {
            substitution.apply(field, &g, work)?.times(field, &factor.above, &factor.below, work)
        })
    }

    /// The inverse of [`Self::form`].
    pub(crate) fn given_form(&self, field: &LocalField, g: Function, work: &Work) -> Result<Function> {
        self.steps.iter().try_rfold(g, |g, (substitution, factor)| {
            let moved = g.times(field, &factor.below, &factor.above, work)?;
            substitution.inverse(field).apply(field, &moved, work)
        })
    }
}
