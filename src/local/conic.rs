//! A double cover of a conic, through the double covers of the line that it becomes over quadratic extensions.
//!
//! If the prime splits in one of those, nothing changes. Otherwise the unramified one keeps the exponent. It and two
//! ramified ones lie in a biquadratic field, whose Brauer relation gives the factor.

use super::regular::root_degrees;
use super::residue_curve::SpecialFibre;
use super::{LocalMethod, Proof, Proved, Reply, Site};
use crate::algebra::Valuation;
use crate::curves::global::{ConicCover, Splitting};
use crate::number_field::{Completion, Number, Q, flat};
use crate::ring::{Finite, LocalRing, Ring};
use crate::support::{Error, Result, Work, ensure, optional};
use std::sync::Arc;

/// The digits of a random line are below this.
const SMALL_DIGITS: u64 = 8;
/// So many lines are tried for a point of the conic, before three extensions are sought in its place.
const TRIES_FOR_A_POINT: usize = 40;

/// What a prime does in the field of a square root.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Behaviour {
    Splits,
    Inert,
    Ramifies,
}

/// For a number that is not 0. At 2 it is divided by squares, which bring it ever nearer to 1.
fn behaviour(prime: &Completion, radicand: &Number) -> Behaviour {
    let (field, k) = (prime.field(), &prime.residues);
    let by_roots =
        |h, f| if root_degrees(k, &h, &f).len() == 2 { Behaviour::Splits } else { Behaviour::Inert };
    let leading = |a: &Number| prime.leading(a).map(|(value, c)| (value, flat(&c)));
    let over_square =
        |a: &Number, root: &Number| field.mul(a, &field.inverse(&field.mul(root, root)).unwrap_or_default());
    let Some((value, c)) = leading(radicand).filter(|own| own.0 % 2 == 0) else { return Behaviour::Ramifies };
    let Some((e, two)) = leading(&field.integer(2)).filter(|own| own.0 > 0) else {
        return by_roots(k.zero(), c);
    };
    let mut unit = over_square(radicand, &prime.element(value / 2, &k.pth_root(&c)));
    while let Some((value, c)) = leading(&field.sub(&unit, &field.one())).filter(|own| own.0 <= 2 * e) {
        if value == 2 * e {
            // The root is 1 + π^e·y, where y² + (2/π^e)·y = c.
            return by_roots(two, c);
        } else if value % 2 == 1 {
            return Behaviour::Ramifies;
        }
        unit = over_square(&unit, &field.add(&field.one(), &prime.element(value / 2, &k.pth_root(&c))));
    }
    Behaviour::Splits
}

/// Seeks extensions that split the conic and behave in a given way at one prime.
struct Search<'a> {
    cover: &'a ConicCover,
    prime: &'a Completion,
    rng: fastrand::Rng,
    work: &'a Work,
}

impl Search<'_> {
    /// The terms of its radicand have about the same value. Digits up to the value of 4 decide its class.
    fn random_line(&mut self) -> [Number; 3] {
        let (prime, field, k) = (self.prime, self.prime.field(), &self.prime.residues);
        let [a, c] = self.cover.conic.each_ref().map(|own| prime.value(own));
        [c, a, a + c].map(|value| {
            let digit = |place: i64| {
                let digits: Vec<_> =
                    (0..k.degree()).map(|_| self.rng.u64(..k.characteristic().min(SMALL_DIGITS))).collect();
                prime.element(place - value.div_euclid(2), &k.with_digits(&digits))
            };
            (0..2 + prime.value(&field.integer(4)))
                .map(digit)
                .fold(field.zero(), |sum, term| field.add(&sum, &term))
        })
    }

    /// One whose radicand times a `factor` has this behaviour, if some `tries` find it.
    fn find(&mut self, wanted: Behaviour, factor: &Number, tries: usize) -> Result<Option<Arc<Splitting>>> {
        let (prime, field) = (self.prime, self.prime.field());
        let fits = |radicand: &Number| {
            !field.is_zero(radicand) && behaviour(prime, &field.mul(radicand, factor)) == wanted
        };
        let mut found = self.cover.splittings().into_iter().find(|known| fits(&known.radicand));
        for _ in 0..tries {
            if found.is_some() {
                break;
            }
            self.work.euclid(10 * field.degree() * prime.ramification(), Q.weight())?;
            let line = self.random_line();
            if fits(&self.cover.radicand(&line)) {
                found = self.cover.split_by(&line, self.work)?;
            }
        }
        Ok(found)
    }

    /// The same for as long as the meter allows. A conic has points over every quadratic extension of a local field.
    fn surely(&mut self, wanted: Behaviour, factor: &Number) -> Result<Arc<Splitting>> {
        self.find(wanted, factor, usize::MAX)?
            .ok_or_else(|| Error::internal("a search ends before its meter"))
    }
}

pub(super) struct ByConic;

impl ByConic {
    fn proved<'a>(site: &Site<'a>, work: &Work) -> Result<Option<Proved<'a>>> {
        let Some(cover) = optional(site.curve.conic_cover(work))? else { return Ok(None) };
        let over = |splitting: &Splitting| {
            ensure(splitting.curve.genus() == site.curve.genus(), "a cover of a conic changes its genus")?;
            let prime = splitting.prime_above(site.prime, work)?;
            let Proved { fibre, exponent, .. } =
                Site { curve: &splitting.curve, prime: &prime, context: site.context }.settle_by_models()?;
            let fibre = fibre.ok_or_else(|| Error::internal("a double cover has no fibre"))?;
            Ok::<_, Error>((fibre.into_special(site.curve.genus()), exponent))
        };
        let mut search =
            Search { cover, prime: site.prime.completion(work)?, rng: fastrand::Rng::with_seed(1), work };
        let one = site.curve.field().one();
        if let Some(split) = search.find(Behaviour::Splits, &one, TRIES_FOR_A_POINT)? {
            return over(&split).map(|(fibre, exponent)| Some(site.proved(fibre, exponent)));
        }
        let (unramified, exponent) = over(&*search.surely(Behaviour::Inert, &one)?)?;
        if unramified.abelian + unramified.toric == 0 {
            return Ok(Some(site.proved(unramified, exponent)));
        }
        let second = search.surely(Behaviour::Ramifies, &one)?;
        let third = search.surely(Behaviour::Inert, &second.radicand)?;
        Ok(Some(
            site.proved(SpecialFibre::descended([unramified, over(&second)?.0, over(&third)?.0])?, exponent),
        ))
    }
}

impl LocalMethod for ByConic {
    fn proof(&self) -> Proof {
        Proof::RegularModel
    }

    fn offer<'a>(&self, site: &Site<'a>, _: &Proved<'a>) -> Result<Reply<'a>> {
        Reply::of_search(Self::proved(site, &site.context.work()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::RationalCurve;
    use crate::local::discs::ByDiscs;
    use crate::local::tate::ByTate;
    use crate::local::tests::{alone, alone_over};
    use crate::number_field::NumberField;

    #[test]
    fn square_classes_are_those_of_quadratic_reciprocity() {
        let field = NumberField::rationals();
        let at = |p: u64, numbers: [i64; 6]| {
            let prime = Completion::above(&field, p, &Work::default()).unwrap().remove(0);
            numbers.map(|number| behaviour(&prime, &field.integer(number)))
        };
        use Behaviour::*;
        assert_eq!(at(2, [17, -28, 5, -12, -1, 6]), [Splits, Splits, Inert, Inert, Ramifies, Ramifies]);
        assert_eq!(at(5, [-1, 100, 2, 75, 5, -250]), [Splits, Splits, Inert, Inert, Ramifies, Ramifies]);
    }

    /// Conics `s² = A·x² + C` that have no point at p, with covers that are often semistable there.
    fn covers(p: i64, rng: &mut fastrand::Rng) -> (String, [i64; 5]) {
        let conic =
            if p == 2 { "-x^2 - 1".into() } else { format!("{}*x^2 + {p}", if p == 7 { 3 } else { 2 }) };
        (conic, [0; 5].map(|_| rng.i64(-6..7) * p.pow(rng.u32(..3).min(rng.u32(..3)))))
    }

    #[test]
    fn at_tame_primes_the_descent_agrees_with_the_discs() {
        let (mut rng, mut lengths) = (fastrand::Rng::with_seed(2), std::collections::BTreeSet::new());
        for (p, over) in [(5, None), (7, None), (5, Some("a^2 + 1"))].into_iter().cycle().take(45) {
            let (q, [a, b, c, d, e]) = covers(p, &mut rng);
            let equation =
                format!("(y^2 - ({a})*x^4 - ({b})*x^2 - ({c}))^2 = (({d})*x^3 + ({e})*x + 1)^2*({q})");
            let Some(curve) = RationalCurve::read(over, &equation, &Default::default())
                .ok()
                .filter(|curve| curve.genus() == 3)
            else {
                continue;
            };
            let Some(own) = alone_over(&ByConic, &curve, p as u64) else { continue };
            assert_eq!(Some(&own), alone_over(&ByDiscs, &curve, p as u64).as_ref(), "{equation}");
            lengths.insert(own.0.len());
        }
        assert!(lengths.len() > 2, "{lengths:?}");
    }

    /// Its Jacobian is isogenous to the product of four, one for each character of the signs of `x` and `y`.
    #[test]
    fn a_system_of_high_genus_is_taken_as_it_stands() {
        use crate::local::regular::ByDoubleCover;
        let curve =
            RationalCurve::parse("x^2 + y^2 + z^2, w^2 + 2*w*x*y*z + (x*y*z)^2 = x^6 + 2*x^2*z^4 + 4*z^6")
                .unwrap();
        let quotient = |f: &str| format!("y^2 = {f}*(x^3 + 2*x + 4)");
        let parts =
            ["1", "x", "(-x - 1)", "x*(-x - 1)"].map(|f| alone(&ByDoubleCover, &quotient(f), 2).unwrap());
        let sum = parts.iter().map(|own| own.1.start()).sum();
        assert_eq!((curve.genus(), alone_over(&ByConic, &curve, 2).unwrap().1), (5, sum..=sum));
    }

    /// With `G` a quadratic in `x²`, the cover `y² = G` has three quotients of genus 1: by the signs of `s`, of `x` and `s`, and
    /// of `x`. Their Jacobians are those of `y² = G` and of `y² = u·G·q` in `u = x²`, and of `y² = G` as a function of `s`.
    #[test]
    fn at_2_and_3_it_is_the_sum_over_the_quotients() {
        let (mut rng, mut lengths) = (fastrand::Rng::with_seed(3), std::collections::BTreeSet::new());
        for p in [2, 3].into_iter().cycle().take(80) {
            let (q, [a, b, c, ..]) = covers(p, &mut rng);
            let g = |u: &str| format!("(({a})*{u}^2 + ({b})*{u} + ({c}))");
            let whole = format!("s^2 = {q}, y^2 = {}", g("(x^2)"));
            let Some(curve) = RationalCurve::parse(&whole).ok().filter(|curve| curve.genus() == 3) else {
                continue;
            };
            let Some((factor, exponent)) = alone_over(&ByConic, &curve, p as u64) else { continue };
            let in_s = if p == 2 { "(-x^2 - 1)" } else { "((x^2 - 3)/2)" };
            let quotients = [g("(x^2)"), format!("x*{}*({})", g("x"), q.replace("x^2", "x")), g(in_s)];
            let parts = quotients.map(|f| alone(&ByTate, &format!("y^2 = {f}"), p as u64).unwrap());
            let product = parts
                .iter()
                .fold(vec![1], |product, own| crate::algebra::stretched_product(&product, &own.0, 1));
            let sum = parts.iter().map(|own| own.1.start()).sum();
            assert_eq!((&factor, exponent), (&product, sum..=sum), "{whole} at {p}");
            lengths.insert((p, factor.len()));
        }
        assert!(lengths.len() > 4, "{lengths:?}");
    }
}
