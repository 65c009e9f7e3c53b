//! The matrix of Frobenius of a curve as it is written, on a basis of the caller's choice.

use crate::algebra::{Laurent, LaurentRing};
use crate::curves::p_adic::{
    Based, Embedding, Function, LiftedModel, PAdicCurve, PlaneFunction, Polynomial, published,
};
use crate::methods::cohomology::{Cohomology, Goal, Primitives, cost_of_digits, with_enough_digits};
use crate::methods::rebase::Rebased;
use crate::methods::recurrence::{Evaluator, OnLift};
use crate::methods::{Arithmetic, Context, Method, Options, Proof, Task};
use crate::ring::{Rationals, Unramified};
use crate::support::{Error, Result, Stage, optional};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

/// No ring has more digits.
const MOST_DIGITS: u32 = 1 << 16;

/// The matrix of the p-th power Frobenius on `H¹` of a [`PAdicCurve`]. It is `rows/p^scale`, and σ-linear.
///
/// With the feature `serde` it serialises as the command's JSON.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frobenius {
    /// The curve.
    pub curve: PAdicCurve,
    /// Its genus. The basis has twice as many forms, or more if it is one of an affine part.
    pub genus: usize,
    /// For each form of the basis, the `g` with which it is `g·dx/f_y`.
    pub basis: Vec<PlaneFunction>,
    /// Column `j` is the image of form `j`. An entry is its coefficients on the powers of `a`, each in `[0, p^precision)`.
    pub rows: Vec<Vec<Vec<BigUint>>>,
    /// The digits of each entry, all of them proved.
    pub precision: u32,
    /// The least power of p that makes the matrix integral.
    pub scale: u32,
    /// The method that was used.
    pub method: Method,
    /// The exact parts, if they were asked for.
    pub exact_parts: Option<ExactParts>,
}

/// The functions `h_j` with `Φ*η_j = Σ M_ij·η_i + dh_j`, on a model `F(X, Y) = 0` of the curve.
///
/// `Φ` is a lift of Frobenius on the model's affine part, and `η_j` is form `j` of the basis less an exact form. If the
/// given coordinates serve, then `F` is a multiple of `f`, and a form with no affine pole is its own `η`.
/// The first two variables of each polynomial here are `X` and `Y`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExactParts {
    /// `F`.
    pub equation: Polynomial,
    /// The given `x` and `y`.
    pub coordinates: [PlaneFunction; 2],
    /// The `G_j` with `η_j = G_j·dX/F_Y`.
    pub forms: Vec<Polynomial>,
    /// The `u_j` for which form `j` of the basis is `η_j + du_j`.
    pub removed: Vec<PlaneFunction>,
    /// `Φ(X)` and `Φ(Y)`. Here and below, each coefficient is right modulo `p^precision`.
    pub lift: [Polynomial; 2],
    /// The `h_j`, each up to a constant. Their coefficients may have powers of p as denominators.
    pub primitives: Vec<Polynomial>,
}

/// What a run gives, in numbers that belong to no ring.
struct Digits {
    rows: Vec<Vec<Vec<BigUint>>>,
    scale: u32,
    /// The lift and the primitives.
    exact: Option<([Polynomial; 2], Vec<Polynomial>)>,
}

#[derive(Clone, Copy)]
struct Job<'a> {
    based: &'a Based,
    wanted: u32,
    with_exact_parts: bool,
    context: &'a Context,
}

impl Job<'_> {
    fn digits<R: Unramified>(self, embedding: &Embedding<'_, R>, found: &Rebased<R>) -> Result<Digits> {
        let columns = &found.matrix.columns;
        let entries =
            embedding.coordinates(&crate::algebra::matrix::transposed(columns).concat(), self.wanted)?;
        Ok(Digits {
            rows: entries.chunks(columns.len()).map(<[_]>::to_vec).collect(),
            scale: found.matrix.scale,
            exact: None,
        })
    }

    /// `f` times `p^exponent`, to the digits that are wanted.
    fn polynomial<R: Unramified>(
        self,
        embedding: &Embedding<'_, R>,
        f: &Laurent<R::Element, 2>,
        exponent: i64,
    ) -> Result<Polynomial> {
        let Ok(digits @ 1..) = u32::try_from(i64::from(self.wanted) - exponent) else {
            return Ok(Polynomial::default());
        };
        let factor = BigRational::from(BigInt::from(self.based.model.field.prime())).pow(exponent as i32);
        let coordinates =
            embedding.coordinates(&f.terms().map(|term| term.1.clone()).collect::<Vec<_>>(), digits)?;
        let pairs = f.support().into_iter().zip(coordinates);
        let terms =
            pairs.flat_map(|([i, j], own)| own.into_iter().zip(0..).map(move |(c, k)| ([i, j, k], c)));
        Ok(LaurentRing::new(Rationals::default())
            .polynomial(terms.map(|(m, c)| (m, &factor * BigInt::from(c)))))
    }
}

struct ByCohomology<'a>(Job<'a>, Goal);

impl Task for ByCohomology<'_> {
    type Output = Proof<Digits>;

    fn run<R: Unramified>(self, ring: R) -> Result<Proof<Digits>> {
        let (Self(job, goal), LiftedModel { field, changed, reduction }) = (&self, &self.0.based.model);
        job.context.budget.report(Stage::Basis, 0.0)?;
        let (embedding, (forms, raised)) =
            (Embedding::new(field, &ring)?, field.primitive(&job.based.regular()));
        let forms: Vec<_> = forms.iter().map(|g| embedding.polynomial(g)).collect();
        let cohomology =
            Cohomology::with_equation(reduction, ring.clone(), embedding.polynomial(&changed.equation))?;
        cohomology.frobenius_on(&forms, *goal, job.context)?.and_then(|found| {
            let digits = job.digits(&embedding, &found)?;
            if !job.with_exact_parts {
                return Ok(Proof::Proved(digits));
            }
            // The forms were multiplied by a power of p, and so are their exact parts.
            let wanted = job.wanted + raised.max(0) as u32;
            cohomology.primitives(&forms, &found, wanted, job.context)?.and_then(
                |Primitives { lift, functions, scale }| {
                    let lift =
                        [job.polynomial(&embedding, &lift[0], 0)?, job.polynomial(&embedding, &lift[1], 0)?];
                    let primitives =
                        functions.iter().map(|h| job.polynomial(&embedding, h, -raised - i64::from(scale)));
                    Ok(Proof::Proved(Digits {
                        exact: Some((lift, primitives.collect::<Result<_>>()?)),
                        ..digits
                    }))
                },
            )
        })
    }
}

struct ByRecurrence<'a>(Job<'a>, &'a OnLift<'a>, u32, Evaluator);

impl Task for ByRecurrence<'_> {
    type Output = Proof<Option<Digits>>;

    fn run<R: Unramified>(self, ring: R) -> Result<Self::Output> {
        let Self(job, plan, digits, evaluator) = self;
        plan.run(&ring, [digits, job.wanted], evaluator, job.context)?.and_then(|found| {
            Ok(Proof::Proved(Some(job.digits(&Embedding::new(&job.based.model.field, &ring)?, &found)?)))
        })
    }
}

impl Job<'_> {
    /// `None` if the recurrence does not apply, or is the slower.
    fn by_recurrence(self) -> Result<Option<Digits>> {
        let (model, context) = (&self.based.model, self.context);
        let rival = cost_of_digits(&model.reduction, self.wanted);
        let to_beat = match context.method {
            Method::Recurrence => f64::INFINITY,
            _ => rival.check_memory(context).map_or(f64::INFINITY, |cost| cost.seconds),
        };
        if context.method == Method::Cohomology || self.with_exact_parts {
            return Ok(None);
        }
        let Some(plan) = optional(OnLift::new(model, &self.based.regular(), self.wanted, to_beat, context))?
        else {
            return Ok(None);
        };
        Proof::with_enough_digits(self.wanted.saturating_add(context.extra_precision), &|digits| {
            let Some((working, evaluator, cost)) =
                plan.price(digits, context).filter(|price| price.2.seconds < to_beat)
            else {
                return Ok(Proof::Proved(None));
            };
            let _share = context.budget.reserve(cost.check(context)?.bytes as u64)?;
            context.backend.run(&model.field.residues, working, ByRecurrence(self, &plan, digits, evaluator))
        })
    }

    fn by_cohomology(self) -> Result<Digits> {
        let (curve, context) = (&self.based.model.reduction, self.context);
        let _share =
            context.budget.reserve(cost_of_digits(curve, self.wanted).check_given(context)?.bytes as u64)?;
        with_enough_digits(curve, self.wanted, context, &|digits, goal| {
            // The exact parts lose as many digits again as the matrix does, and need the matrix to that many more.
            let digits = if self.with_exact_parts { digits + (digits - self.wanted) } else { digits };
            context.backend.run_tuned(curve.field(), digits, ByCohomology(self, goal))
        })
    }

    fn exact_parts(self, (lift, primitives): ([Polynomial; 2], Vec<Polynomial>)) -> Result<ExactParts> {
        let (LiftedModel { field, changed, .. }, forms, work) =
            (&self.based.model, &self.based.forms, self.context.work());
        let coordinate = |exponent| {
            let given = Function::whole(field, field.polynomials().with_integers([(exponent, 1)]));
            changed.function(field, given, &work).map(|moved| PlaneFunction::of(&moved))
        };
        Ok(ExactParts {
            equation: published(&changed.equation),
            coordinates: [coordinate([1, 0])?, coordinate([0, 1])?],
            forms: forms.iter().map(|form| published(&form.regular)).collect(),
            removed: forms.iter().map(|form| PlaneFunction::of(&form.primitive)).collect(),
            lift,
            primitives,
        })
    }
}

impl PAdicCurve {
    /// Reads a curve whose field and modulus may be left out, as [`Curve::read_with`](crate::Curve::read_with) does.
    ///
    /// # Errors
    /// If the text cannot be read, is a system, or is past a limit.
    pub fn read(
        field: Option<&str>,
        modulus: Option<&str>,
        equation: &str,
        options: &Options,
    ) -> Result<Self> {
        options.run(&|context| Self::read_within(field, modulus, equation, &context.work()))
    }

    /// The matrix of Frobenius to `precision` digits, on the forms `g·dx/f_y` for each `g` of the basis.
    ///
    /// A basis is `2g` forms of the second kind, or a basis of `H¹` of the affine curve. The default is `x^i·dx/2y` for
    /// `y² = F(x)` of odd degree, and otherwise starts with the holomorphic forms.
    ///
    /// # Errors
    /// An input error if the forms are no basis, and a curve error if no model with nondegenerate reduction is found.
    pub fn frobenius(
        &self,
        precision: u32,
        basis: Option<&[PlaneFunction]>,
        options: &Options,
    ) -> Result<Frobenius> {
        options.run(&|context| self.solve(precision, basis, false, context))
    }

    /// The same with the [`ExactParts`], which Coleman integrals need. Its cost is linear in p.
    ///
    /// # Errors
    /// As for [`frobenius`](Self::frobenius).
    pub fn frobenius_with_exact_parts(
        &self,
        precision: u32,
        basis: Option<&[PlaneFunction]>,
        options: &Options,
    ) -> Result<Frobenius> {
        options.run(&|context| self.solve(precision, basis, true, context))
    }

    fn solve(
        &self,
        wanted: u32,
        basis: Option<&[PlaneFunction]>,
        with_exact_parts: bool,
        context: &Context,
    ) -> Result<Frobenius> {
        if wanted == 0 {
            return Err(Error::input("the precision must be at least 1"));
        } else if wanted > MOST_DIGITS {
            return Err(Error::limit(format!("the precision is past the limit of {MOST_DIGITS} digits")));
        }
        let based = self.based(basis, &context.work())?;
        let job = Job { based: &based, wanted, with_exact_parts, context };
        let (method, Digits { rows, scale, exact }) = rayon::scope(|_| match job.by_recurrence()? {
            Some(digits) => Ok::<_, Error>((Method::Recurrence, digits)),
            None => {
                context.announce(Method::Cohomology);
                Ok((Method::Cohomology, job.by_cohomology()?))
            }
        })?;
        Ok(Frobenius {
            curve: self.clone(),
            genus: based.model.reduction.genus(),
            basis: based.given.iter().map(PlaneFunction::of).collect(),
            rows,
            precision: wanted,
            scale,
            method,
            exact_parts: exact.map(|exact| job.exact_parts(exact)).transpose()?,
        })
    }
}
