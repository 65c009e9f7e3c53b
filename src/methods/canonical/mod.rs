//! Genus 1 in the characteristics where `X₀(p)` has genus 0, by the canonical lift of Satoh, Harley and Kohel.
//!
//! `docs/canonical-lift.md` has the method and the proof of its precision.

mod correspondence;
mod norm;
mod special;

use super::arithmetic::erased_bytes;
use super::{
    Arithmetic, Context, Cost, KnownModels, Method, Offer, Outcome, RESIDENT, Reply, Rivals, Solver, Task,
    constants,
};
use crate::algebra::Univariate;
use crate::curves::Weierstrass;
use crate::kernel::transform_primes;
use crate::ring::teichmuller::{self, Teichmuller};
use crate::ring::{AdicRing, FieldElement, FiniteField, LocalRing, Ring, Unramified};
use crate::support::{Error, Modulus, Result, Stage, ensure};
use crate::weil::{self, ZetaFunction};
use correspondence::Correspondence;
use num_bigint::BigInt;
use num_integer::Integer;

/// Below this size, points may be too few to tell the twists of a supersingular curve apart.
const SMALLEST_FIELD: u64 = 1 << 10;
/// The trace is found to this many more bits than it has, so that Hasse's bound checks it.
const CHECKED_BITS: f64 = 20.0;

constants! {
    SET_UP = 3e-4;
    /// For each digit of the lift, and then for each coefficient, in the solver.
    DIGIT = 2e-5;
    DIGIT_COEFFICIENT = 3e-7;
    /// For each coefficient and each prime of a transform, in all products at the full precision.
    FULL_PRODUCTS = 8e-6;
    /// For each bit of `q` and each pair of coefficients, in the multiples of a point.
    POINT_STEP = 4e-9;
}

#[derive(Clone, Debug)]
pub(crate) struct ByCanonicalLift {
    curve: Weierstrass<FiniteField>,
    j: FieldElement,
    /// Those of the unit root.
    digits: u32,
}

impl ByCanonicalLift {
    /// The digits of the norm. Its square root loses one for p = 2.
    fn norm_digits(&self) -> u32 {
        self.digits + u32::from(self.curve.ring.characteristic() == 2)
    }

    fn working_digits(&self) -> u32 {
        self.norm_digits() + norm::spare_digits(self.curve.ring.characteristic(), self.norm_digits())
    }

    fn cost(&self, prime_field: &FiniteField, is_ordinary: bool) -> Cost {
        let (field, digits) = (&self.curve.ring, self.working_digits());
        let (p, n, primes) = (
            field.characteristic() as f64,
            field.degree() as f64,
            transform_primes(field.characteristic(), digits),
        );
        let lifting = (1.0 + p / 4.0)
            * (f64::from(digits) * (DIGIT.get() + DIGIT_COEFFICIENT.get() * n)
                + FULL_PRODUCTS.get() * n * primes);
        let seconds =
            SET_UP.get() + if is_ordinary { lifting } else { POINT_STEP.get() * n.powi(3) * p.log2() };
        // Each precision of the solver keeps its tables, and each factor of a product its transform.
        let bytes = n * (p + 8.0) * (30.0 * erased_bytes(prime_field, digits) + 100.0 * primes);
        Cost { seconds, preparation: 0.0, bytes: RESIDENT + bytes }
    }

    /// The unit root modulo p, or for p = 2 modulo 4.
    fn first_digits(&self) -> Result<BigInt> {
        let (field, p) = (&self.curve.ring, self.curve.ring.characteristic());
        if p == 2 {
            // On y² + x·y = x³ + A·x² + B there is a point of order 4 if A has trace 0.
            let [a1, a2, a3, ..] = &self.curve.a;
            let inverse = field.inverse(a1).ok_or_else(|| Error::internal("an ordinary curve has a₁ = 0"))?;
            let a = field.mul(&field.add(a2, &field.mul(a3, &inverse)), &field.mul(&inverse, &inverse));
            return Ok(if special::binary_trace(field, &a) == 0 { 1 } else { 3 }.into());
        }
        // The norm of the Hasse invariant.
        let (ring, [b2, b4, b6, ..]) = (Univariate(field), self.curve.b_invariants());
        let cubic = [b6, field.times(&b4, 2), b2, field.integer(4)];
        let power = (0..p / 2).fold(vec![field.one()], |power, _| ring.mul(&power, &cubic));
        let words = Modulus::new(p);
        Ok(Univariate(&words)
            .resultant(field.modulus(), &Univariate(&words).trimmed(power[p as usize - 1].to_vec()))
            .into())
    }

    /// The trace, from a unit root that is right up to a root of unity.
    fn trace_from(&self, root: &BigInt) -> Result<BigInt> {
        let (p, q) = (BigInt::from(self.curve.ring.characteristic()), BigInt::from(self.curve.ring.order()));
        let (modulus, first, failed) =
            (p.pow(self.digits), self.first_digits()?, || Error::internal("the unit root is no unit"));
        let unity = match p.is_even() {
            true => BigInt::from(if (root - &first).is_multiple_of(&4.into()) { 1 } else { -1 }),
            false => (first * root.modinv(&p).ok_or_else(failed)?).modpow(&modulus, &modulus),
        };
        let root = (root * unity).mod_floor(&modulus);
        weil::trace_from_residue(&(&q * root.modinv(&modulus).ok_or_else(failed)? + root), &modulus, &q, 1)
    }
}

impl Solver for ByCanonicalLift {
    fn offer(known: &KnownModels<'_>, Rivals { to_beat, .. }: Rivals) -> Result<Reply<Self>> {
        let (model, field, context) = (&known.model, known.model.field(), known.context);
        let is_large = field.small_order().is_none_or(|q| q >= SMALLEST_FIELD);
        let Some(correspondence) =
            Correspondence::new(field.characteristic()).filter(|_| model.genus() == 1 && is_large)
        else {
            return Ok(Reply::Instead(Method::Cohomology));
        };
        if to_beat <= SET_UP.get() {
            return Ok(Reply::Slower);
        }
        let Some(curve) = Weierstrass::of(field, model.equation(), &context.work())? else {
            return Ok(Reply::Instead(Method::Cohomology));
        };
        let j = curve.j_invariant().ok_or_else(|| Error::internal("the Jacobian is singular"))?;
        let checked = (CHECKED_BITS / (field.characteristic() as f64).log2()).ceil() as u32;
        let job = Self {
            digits: (weil::digits_needed(field, 1) + checked)
                .saturating_add(context.extra_precision.min(1 << 24)),
            curve,
            j,
        };
        let is_ordinary = !field.is_zero(&correspondence.start(field, &job.j));
        let cost = job.cost(&FiniteField::new(field.characteristic(), 1)?, is_ordinary);
        let digits = (is_ordinary && special::with_automorphisms(field, &job.j).is_none())
            .then(|| job.working_digits());
        Ok(Reply::checked(Offer { job, model: model.clone(), cost, digits }, Cost::check, context))
    }

    fn run(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Outcome> {
        let (field, p) = (&self.curve.ring, self.curve.ring.characteristic());
        let correspondence =
            Correspondence::new(p).ok_or_else(|| Error::internal("a prime has no correspondence"))?;
        let (trace, arithmetic) = if field.is_zero(&correspondence.start(field, &self.j)) {
            (special::supersingular_trace(&self.curve, context)?, None)
        } else if let Some(cubic) = special::with_automorphisms(field, &self.j) {
            (self.trace_from(&special::unit_root(field, cubic, self.digits)?)?, None)
        } else {
            let lifting = Lifting { job: self, correspondence, context };
            let (root, used) = arithmetic.run(&FiniteField::new(p, 1)?, self.working_digits(), lifting)?;
            (self.trace_from(&root)?, Some(used))
        };
        Ok(Outcome {
            zeta: ZetaFunction::checked(field, vec![1.into(), -trace, field.order().into()])?,
            arithmetic,
        })
    }
}

struct Lifting<'a> {
    job: &'a ByCanonicalLift,
    correspondence: Correspondence,
    context: &'a Context,
}

impl Task for Lifting<'_> {
    /// The unit root up to a root of unity, and the arithmetic.
    type Output = (BigInt, (&'static str, u32));

    fn run<R: Unramified>(self, base: R) -> Result<Self::Output> {
        let (field, digits, budget) = (&self.job.curve.ring, self.job.norm_digits(), &self.context.budget);
        // The solver finds each digit of the modulus, and then of the lift.
        let done = std::cell::Cell::new(0);
        let pause = |more: u32| {
            let fraction = f64::from(done.replace(done.get() + more)) / f64::from(2 * digits);
            budget.report(Stage::Lift, fraction.min(1.0))
        };
        let solver = teichmuller::Solver::new(field)?;
        let ring = Teichmuller::new(&base, field, digits + 1, &solver, &pause)?;
        let start = self.correspondence.start(field, &self.job.j);
        let multiplier =
            self.correspondence.multiplier(&ring.with_precision(digits + 1), &start, &solver, &pause)?;
        let logarithm = norm::logarithm(&ring, field.characteristic(), digits, &multiplier, &|_| {
            budget.report(Stage::Polynomial, 0.0)
        })?;
        ensure(field.characteristic() > 2 || logarithm.is_multiple_of(&8.into()), "the norm is no square")?;
        let root = norm::inverse_square_root(field.characteristic(), &logarithm, self.job.digits)?;
        Ok((root, (base.backend_name(), base.precision())))
    }
}
