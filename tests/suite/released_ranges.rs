//! What release 55baed7 added to the public items. This file must compile as it stands against every later release.

#![allow(dead_code, clippy::type_complexity)]

use std::fmt::Debug;
use std::ops::RangeInclusive;
use toric_zeta::cohomology::NondegenerateCurve;
use toric_zeta::ring::FiniteField;
use toric_zeta::*;

#[rustfmt::skip]
mod functions {
    use super::*;

    fn read(field: Option<&str>, modulus: Option<&str>, equation: &str) -> Result<Curve> { Curve::read(field, modulus, equation) }
    fn genus(this: &Curve) -> Result<usize> { this.genus() }
    fn singular_points(this: &Curve) -> Result<Vec<SingularPoint>> { this.singular_points() }
    fn singular_point(a: SingularPoint) -> (String, usize, usize, Vec<usize>) { (a.location, a.degree, a.delta, a.place_degrees) }
    fn find(curve: &Curve, options: &Options) -> Result<NondegenerateCurve> { NondegenerateCurve::find(curve, options) }
    fn max_seconds(this: Options, seconds: f64) -> Options { this.max_seconds(seconds) }
    fn subfield(plan: &Plan, solution: Solution) -> (Option<&FiniteField>, Option<FiniteField>) { (plan.subfield(), solution.subfield) }
    fn trace(this: &ZetaFunction) -> BigInt { this.trace() }
    fn many(curves: Vec<Curve>, options: &Options) -> Vec<(Curve, Result<ZetaFunction>)> { zeta_functions(curves, options).collect() }
    fn euler_factors(this: &RationalCurve, range: RangeInclusive<u64>, options: &Options) -> EulerFactors { this.euler_factors(range, options) }
    fn traces(this: &RationalCurve, range: RangeInclusive<u64>, options: &Options) -> EulerFactors { this.traces(range, options) }
    fn reason(this: &RationalCurve, factor: &EulerFactor) -> Option<String> { this.reason(factor) }
    fn rows(mut this: EulerFactors) -> (usize, Option<(u64, Result<EulerFactor>)>) { (this.ready(), this.next()) }
    fn factor(this: &EulerFactor, trace: BigInt) -> (&'static str, Option<BigInt>, EulerFactor) { (this.status(), this.trace(), EulerFactor::Trace(trace)) }
    fn histogram(genus: usize, prime: u64, trace: &BigInt, caption: &str) -> (Vec<f64>, String) {
        let mut this = TraceHistogram::new(genus);
        this.add(prime, trace);
        (this.moments(), this.svg(caption))
    }
}

#[cfg(feature = "serde")]
#[rustfmt::skip]
mod files {
    use super::*;
    use toric_zeta::batch::{Answer, Defaults, Key, Spelling};
    use toric_zeta::euler::{Kept, Listing, Row, Store};

    fn hash(curve: &RationalCurve, only_traces: bool) -> (u32, String) { (euler::VERSION, euler::input_hash(curve, only_traces)) }
    fn row(curve: &RationalCurve, prime: u64, factor: &Result<EulerFactor>, hash: &str) -> Row { Row::new(curve, prime, factor).stored(hash) }
    fn fields(a: Row) -> (Option<String>, u64, &'static str, Option<&'static str>) { (serde_json::to_string(&a).ok(), a.prime, a.status, a.error_kind) }
    fn listing(a: Listing, row: &Row, numbers: &[String]) -> ([&'static str; 2], [String; 2], [Listing; 2]) { ([a.opening(), a.closing()], [a.line(row), a.entry(2u64, numbers, true)], [Listing::Gp, Listing::Sage]) }
    fn kept(a: Kept) -> (u64, Option<BigInt>, Option<String>) { (a.prime, a.trace, a.error_kind) }
    fn open(path: &std::path::Path, curve: &RationalCurve, range: RangeInclusive<u64>, each: &mut dyn FnMut(Kept)) -> Result<Store> { Store::open(path, curve, range, true, true, each) }
    fn store(mut this: Store) -> (std::io::Result<()>, RangeInclusive<u64>, Result<()>) { (std::io::Write::flush(&mut this), this.left(), this.finish()) }
    fn refused(row: &str, defaults: &Defaults, why: &str) -> (Answer, Vec<String>) { (Answer::refused(0u64, row, defaults, why), defaults.earlier_hashes(row, true)) }
    fn spelling(key: &str) -> (Spelling, Option<Key>) { (Spelling::of(key), None) }
}

fn traits_of_types() {
    fn shared<T: Clone + Debug + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    fn sent<T: Iterator + Send>() {}
    fn shown<T: std::fmt::Display>() {}
    let _ = (
        shared::<TraceHistogram>,
        shared::<SingularPoint>,
        shared::<RationalCurve>,
        sent::<EulerFactors>,
        shown::<RationalCurve>,
    );
}

#[test]
fn variants_keep_their_names_and_numbers() {
    let methods = [Method::Residues, Method::Recurrence, Method::Orders].map(|v| (v as usize, v.name()));
    assert_eq!(methods, [(3, "residues"), (4, "recurrence"), (5, "orders")]);
    assert_eq!(
        [Stage::Residues, Stage::Recurrence].map(|v| (v as usize, v.name())),
        [(8, "residues"), (9, "recurrence")]
    );
}
