//! The modular correspondence on `X₀(p)`, and its fixed point under σ.
//!
//! A Hauptmodul `x` gives the two ends of an isogeny as `j = N(x)/x` and `j = D(x)/x^p`, where `D` is `N` under the
//! involution `x ↦ p^s/x`. The canonical lift solves `H(x, σx) = 0` for `H(x, y) = N(x)·y^p − x·D(y)`.

use crate::algebra::{hensel, powers_up_to, stretched_product};
use crate::ring::teichmuller::{Approximation, Element, Pause, Solver, Teichmuller};
use crate::ring::{AdicRing, FieldElement, FiniteField, LocalRing, Ring, Unramified};
use crate::support::{Error, Result};

/// `N = A·B³` for each prime, with the constant terms first. They are Fricke's, as in Maier, *On rationally
/// parametrized modular equations*.
const NUMERATORS: [(u64, &[i64], &[i64]); 5] = [
    (2, &[1], &[16, 1]),
    (3, &[27, 1], &[3, 1]),
    (5, &[1], &[5, 10, 1]),
    (7, &[49, 13, 1], &[1, 5, 1]),
    (13, &[13, 5, 1], &[1, 19, 20, 7, 1]),
];

pub(super) struct Correspondence {
    prime: usize,
    /// The coefficients of `N` and of `D`.
    numerator: Vec<i64>,
    dual: Vec<i64>,
}

fn not_etale() -> Error {
    Error::internal("the correspondence is not étale at an ordinary curve")
}

/// The value of a polynomial, or of its derivative, from the powers of the point.
fn value<R: Ring>(ring: &R, polynomial: &[i64], powers: &[R::Element], is_derivative: bool) -> R::Element {
    let terms = polynomial.iter().zip(0..).skip(is_derivative.into()).zip(powers);
    terms.fold(ring.zero(), |sum, ((c, i), power)| {
        ring.add(&sum, &ring.times(power, if is_derivative { c * i } else { *c }))
    })
}

impl Correspondence {
    pub(super) fn new(prime: u64) -> Option<Self> {
        let &(_, simple, cubed) = NUMERATORS.iter().find(|entry| entry.0 == prime)?;
        let numerator = (0..3).fold(simple.to_vec(), |numerator, _| stretched_product(&numerator, cubed, 1));
        // The constant term of N is p^s.
        let scaled = |(i, c): (usize, &i64)| if i == 0 { 1 } else { c * numerator[0].pow(i as u32 - 1) };
        Some(Self {
            prime: prime as usize,
            dual: numerator.iter().enumerate().map(scaled).rev().collect(),
            numerator,
        })
    }

    /// The Hauptmodul of Frobenius on a curve with this invariant. It is 0 if the curve is supersingular.
    pub(super) fn start(&self, field: &FiniteField, j: &FieldElement) -> FieldElement {
        field.sub(j, &field.integer(self.numerator[1]))
    }

    fn powers<R: Ring>(&self, ring: &R, x: &R::Element) -> Vec<R::Element> {
        powers_up_to(ring, x.clone(), self.prime + 1)
    }

    /// `N(x)`, `x`, `y^p` and `−D(y)`, for `y = σx`.
    fn parts<R: Unramified>(&self, ring: &Teichmuller<R>, powers: &[Element<R>]) -> [Element<R>; 4] {
        let [numerator, dual] =
            [&self.numerator, &self.dual].map(|polynomial| value(ring, polynomial, powers, false));
        [numerator, powers[1].clone(), ring.frobenius(&powers[self.prime]), ring.frobenius(&ring.neg(&dual))]
    }

    /// `∂H/∂x`, which p divides, and `∂H/∂y`, which is a unit.
    fn slopes<R: Unramified>(
        &self,
        ring: &Teichmuller<R>,
        powers: &[Element<R>],
        parts: &[Element<R>; 4],
    ) -> [Element<R>; 2] {
        let [numerator, dual] =
            [&self.numerator, &self.dual].map(|polynomial| value(ring, polynomial, powers, true));
        let by_y = [ring.times(&powers[self.prime - 1], self.prime as i64), ring.neg(&dual)]
            .map(|part| ring.frobenius(&part));
        [ring.add(&ring.mul(&numerator, &parts[2]), &parts[3]), ring.dot(&parts[..2], &by_y)]
    }

    /// The fixed point to the precision of the ring.
    fn lift<R: Unramified>(
        &self,
        ring: &Teichmuller<R>,
        mut root: Approximation<R>,
        solver: &Solver,
        pause: Pause<'_>,
    ) -> Result<Approximation<R>> {
        let mut iteration = hensel::Newton::new(ring, vec![root.point.clone()], root.known);
        while let Some(step) = iteration.next_step() {
            let (fine, coarse) = (&step.fine, &step.coarse);
            let powers = self.powers(fine, &iteration.point[0]);
            let parts = self.parts(fine, &powers);
            let errors = step.errors(vec![fine.dot(&parts[..2], &parts[2..])]).map_err(|_| not_etale())?;
            let powers: Vec<Element<R>> =
                powers[..=self.prime].iter().map(|power| coarse.truncate(power)).collect();
            let [by_x, by_y] = self.slopes(coarse, &powers, &parts.map(|part| coarse.truncate(&part)));
            let inverse = root.invert(coarse, &by_y)?;
            let side = coarse.mul(&coarse.truncate(&errors[0]), &inverse);
            iteration.correct(&step, vec![solver.solve(coarse, &coarse.mul(&by_x, &inverse), &side, pause)?]);
        }
        (root.point, root.known) = (iteration.point.remove(0), ring.precision());
        Ok(root)
    }

    /// `u^p/σ(u)` to one digit less than the ring, where `dy/dx = p·u` at the fixed point above `start`.
    pub(super) fn multiplier<R: Unramified>(
        &self,
        ring: &Teichmuller<R>,
        start: &FieldElement,
        solver: &Solver,
        pause: Pause<'_>,
    ) -> Result<Element<R>> {
        let small = ring.on_words(&solver.words_towards(ring.precision()));
        let rough = self.lift(&small, Approximation::new(small.lift(start)), solver, pause)?;
        let root = self.lift(ring, rough.carried(&small.base, &ring.base), solver, pause)?;
        let powers = self.powers(ring, &root.point);
        let [by_x, by_y] = self.slopes(ring, &powers, &self.parts(ring, &powers));
        let (ring, above) = (
            ring.with_precision(ring.precision() - 1),
            ring.divide_exactly(&ring.neg(&by_x), 1).ok_or_else(not_etale)?,
        );
        let (below, p) = (ring.truncate(&by_y), self.prime as u64);
        let twisted = |a: &Element<R>, b: &Element<R>| ring.mul(&ring.pow(a, p), &ring.frobenius(b));
        Ok(ring.mul(&twisted(&above, &below), &ring.inverse(&twisted(&below, &above)).ok_or_else(not_etale)?))
    }
}
