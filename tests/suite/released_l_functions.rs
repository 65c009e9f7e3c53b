//! What release f4f6ca0 added to the public items. This file must compile as it stands against every later release.

#![allow(dead_code, clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};
use toric_zeta::*;

#[rustfmt::skip]
mod functions {
    use super::*;

    fn read_with(field: Option<&str>, modulus: Option<&str>, equation: &str, options: &Options) -> Result<Curve> { Curve::read_with(field, modulus, equation, options) }
    fn curve(this: &Curve, options: &Options) -> (Vec<String>, Result<Faces>, Result<usize>, Result<Vec<SingularPoint>>) { (this.equations(), this.faces_with(options), this.genus_with(options), this.singular_points_with(options)) }
    fn solution(a: Solution) -> Curve { a.curve }
    fn read(over: Option<&str>, equation: &str, options: &Options) -> Result<RationalCurve> { RationalCurve::read(over, equation, options) }
    fn rational_curve(this: &RationalCurve) -> (usize, Option<String>, Vec<String>) { (this.field_degree(), this.field_polynomial(), this.equations()) }
    fn questions(this: &RationalCurve, prime: u64, options: &Options) -> (Result<LocalFactor>, Result<BadReduction>, Result<LFunction>) { (this.local_factor(prime, options), this.bad_reduction(options), this.l_function(options)) }
    fn rows(this: &RationalCurve, range: RangeInclusive<u64>, only_traces: bool, bad_primes: bool, options: &Options) -> EulerFactors { this.rows(range, only_traces, bad_primes, options) }
    fn range(this: &mut EulerFactors, method: Method) -> (Result<RangePlan>, u64) { (this.plan(), this.answered_by(method)) }
    fn range_plan(a: RangePlan) -> (Option<Method>, bool, f64) { (a.method, a.is_shared, a.estimated_seconds) }
    fn local(a: Box<LocalFactor>) -> EulerFactor { EulerFactor::Local(a) }
    fn local_factor(this: &LocalFactor, ideal: &IdealFactor) -> (&'static str, BigUint, Option<Vec<BigInt>>, Option<BigInt>, Option<u32>) { (this.status(), this.norm(ideal), this.l_polynomial(), this.trace(), this.exponent()) }
    fn local_fields(a: LocalFactor) -> (u64, Vec<IdealFactor>) { (a.prime, a.ideals) }
    fn ideal(a: IdealFactor) -> (usize, usize, Vec<String>, &'static str, Option<Vec<BigInt>>, Option<BigInt>, Option<u32>) { (a.residue_degree, a.ramification, a.generators, a.status, a.l_polynomial, a.trace, a.exponent) }
    fn bad_reduction(a: BadReduction, options: &Options) -> (Result<LFunction>, Vec<LocalFactor>, Option<BigUint>) { (a.l_function(options), a.factors, a.unfactored) }
    fn bad_prime(a: BadPrime) -> (u64, u32, Vec<BigInt>, bool, bool) { (a.prime, a.exponent, a.l_polynomial, a.proved, a.factor_proved) }
    fn algebra(this: &LFunction) -> (&RationalCurve, &BadReduction, [BigUint; 2], [Vec<BadPrime>; 2]) { (this.curve(), this.bad_reduction(), [this.conductor(), this.conductor_norm()], [this.bad_primes(), this.presumed_good()]) }
    fn centre(this: &LFunction) -> (i8, usize, Real, f64) { (this.root_number(), this.analytic_rank(), this.leading_coefficient(), this.defect()) }
    fn analysis(this: &LFunction, count: usize, x: f64, digits: u32) -> (Result<Vec<Real>>, Result<[Real; 2]>, Result<Vec<i64>>, usize) { (this.zeros(count), this.value(x, x), this.coefficients(count), this.coefficients_needed(digits)) }
    fn picture(this: &LFunction, caption: &str, zeros: usize) -> Result<String> { this.svg(caption, zeros) }
    fn real(a: Real) -> (f64, f64, usize) { (a.value, a.error, a.digits()) }
    fn costs(scaled: Option<(&'static str, f64)>) -> Vec<(&'static str, f64)> { scale_cost_constant(scaled); cost_constants() }
}

#[cfg(feature = "serde")]
#[rustfmt::skip]
mod files {
    use super::*;
    use toric_zeta::batch::{self, Defaults, Key, Spelling};
    use toric_zeta::euler::{self, Kept, Listing, Store};

    fn summary<'a>(this: &'a LFunction, zeros: &'a [Real], coefficients: &'a [i64]) -> Summary<'a> { this.summary(zeros, coefficients) }
    fn reports(summary: Summary<'_>, bad: &BadReduction) -> ([String; 2], [Option<String>; 2]) { ([summary.to_string(), bad.to_string()], [serde_json::to_string(&summary).ok(), serde_json::to_string(bad).ok()]) }
    fn script(this: &LFunction, program: Listing, count: Option<usize>) -> Result<String> { this.script(program, count) }
    fn hash(curve: &RationalCurve, only_traces: bool, bad_primes: bool) -> String { euler::input_hash_of(curve, only_traces, bad_primes) }
    fn open(path: &std::path::Path, hash: String, range: RangeInclusive<u64>, resume: bool, each: &mut dyn FnMut(Kept)) -> Result<Store> { Store::open_hashed(path, hash, range, resume, each) }
    fn lines(this: &mut Store, start: u64) -> std::io::Result<String> { this.lines_from(start) }
    fn defaults(mut this: Defaults, text: &str) -> (Result<()>, Spelling, Option<Error>, Vec<(Key, String)>) { (this.column(text, text), this.spelling(text), this.doubt(text), this.columns) }
    fn cells<'a>(line: &'a str, defaults: &Defaults) -> (Vec<String>, Option<String>, &'a str) { (batch::cells(line, batch::DELIMITERS[0]), batch::row_of_line(line, defaults), batch::without_comment(line)) }
}

fn traits_of_types() {
    fn shared<T: Debug + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn compared<T: Clone + Eq>() {}
    fn copied<T: Copy + PartialEq>() {}
    fn cloned<T: Clone>() {}
    fn shown<T: Display>() {}
    let _ = (
        shared::<LFunction>,
        shared::<BadReduction>,
        shared::<BadPrime>,
        shared::<LocalFactor>,
        shared::<Real>,
        shared::<RangePlan>,
    );
    let _ = (
        compared::<LocalFactor>,
        compared::<IdealFactor>,
        compared::<BadPrime>,
        copied::<Real>,
        copied::<RangePlan>,
    );
    let _ = (cloned::<BadReduction>, shown::<Real>);
}

#[test]
fn variants_and_statuses_keep_their_names_and_numbers() {
    assert_eq!((Method::CanonicalLift as usize, Method::CanonicalLift.name()), (6, "canonical-lift"));
    assert_eq!([Stage::Coefficients, Stage::Theta].map(|v| v as usize), [10, 11]);
    let curve = RationalCurve::parse("y^2 = x^6 + 1").unwrap();
    let statuses = |bad_primes: bool| -> Vec<_> {
        curve.rows(3..=5, true, bad_primes, &Options::default()).map(|row| row.1.unwrap().status()).collect()
    };
    assert_eq!([statuses(false), statuses(true)], [["genus_drops", "good"], ["bad", "good"]]);
}
