//! The public items of release 41494a4. This file must compile as it stands against every later release.

#![allow(dead_code, clippy::type_complexity)]

use num_rational::Ratio;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{ControlFlow, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use toric_zeta::backend::{Backend, Big, Fixed, Word};
use toric_zeta::cohomology::{self, *};
use toric_zeta::laurent::{Laurent, LaurentRing};
use toric_zeta::polytope::{Edge, Polygon, Polytope};
use toric_zeta::ring::*;
use toric_zeta::{
    BackendChoice, BigInt, BigUint, Curve, Error, ErrorKind, EulerFactor, Faces, Method, Model, Options,
};
use toric_zeta::{
    Plan, Progress, RationalCurve, RationalFunction, Result, Solution, Stage, ZetaFunction, hensel,
    nullstellensatz,
};

/// Each function, called from one with its released signature.
#[rustfmt::skip]
mod functions {
    use super::*;

    fn backend_new<T: Backend>(modulus: &[u64]) -> Option<T> { T::new(modulus) }
    fn backend_decode<T: Backend>(this: &T, words: &[u64]) -> T::Residue { T::decode(this, words) }
    fn backend_encode<T: Backend>(this: &T, a: &T::Residue, words: &mut [u64]) { T::encode(this, a, words) }
    fn backend_add<T: Backend>(this: &T, a: &T::Residue, b: &T::Residue) -> T::Residue { T::add(this, a, b) }
    fn backend_sub<T: Backend>(this: &T, a: &T::Residue, b: &T::Residue) -> T::Residue { T::sub(this, a, b) }
    fn backend_mul<T: Backend>(this: &T, a: &T::Residue, b: &T::Residue) -> T::Residue { T::mul(this, a, b) }
    fn backend_div_rem<T: Backend>(this: &T, a: &T::Residue) -> (T::Residue, T::Residue) { T::div_rem(this, a) }
    fn backend_is_zero<T: Backend>(this: &T, a: &T::Residue) -> bool { T::is_zero(this, a) }
    fn backend_dot<T: Backend>(this: &T, a: &[T::Residue], b: &[T::Residue]) -> T::Residue { T::dot(this, a, b) }
    fn frobenius_matrix_ring<R: Unramified>(this: &FrobeniusMatrix<R>) -> &R { <FrobeniusMatrix<R>>::ring(this) }
    fn frobenius_matrix_precision<R: Unramified>(this: &FrobeniusMatrix<R>) -> u32 { <FrobeniusMatrix<R>>::precision(this) }
    fn frobenius_matrix_rows<R: Unramified>(this: &FrobeniusMatrix<R>) -> &[Vec<R::Element>] { <FrobeniusMatrix<R>>::rows(this) }
    fn frobenius_matrix_basis<R: Unramified>(this: &FrobeniusMatrix<R>) -> &[Laurent<R::Element, 2>] { <FrobeniusMatrix<R>>::basis(this) }
    fn frobenius_matrix_q_power<R: Unramified>(this: &FrobeniusMatrix<R>) -> FrobeniusMatrix<R> { <FrobeniusMatrix<R>>::q_power(this) }
    fn frobenius_matrix_characteristic_polynomial<R: Unramified>(this: &FrobeniusMatrix<R>) -> Result<Vec<R::Element>> { <FrobeniusMatrix<R>>::characteristic_polynomial(this) }
    fn cohomology_frobenius_matrix<B: Backend>(curve: &NondegenerateCurve, precision: u32, options: &Options) -> Result<FrobeniusMatrix<Zq<B>>> { cohomology::frobenius_matrix::<B>(curve, precision, options) }
    fn cohomology_frobenius<R: Unramified>(this: &Cohomology<R>, options: &Options) -> Result<FrobeniusMatrix<R>> { <Cohomology<R>>::frobenius(this, options) }
    fn cohomology_new<R: Unramified>(curve: &NondegenerateCurve, ring: R) -> Result<Cohomology<R>> { <Cohomology<R>>::new(curve, ring) }
    fn cohomology_ring<R: Unramified>(this: &Cohomology<R>) -> &R { <Cohomology<R>>::ring(this) }
    fn cohomology_equation<R: Unramified>(this: &Cohomology<R>) -> &Laurent<R::Element, 2> { <Cohomology<R>>::equation(this) }
    fn cohomology_dimension<R: Unramified>(this: &Cohomology<R>) -> usize { <Cohomology<R>>::dimension(this) }
    fn cohomology_basis<R: Unramified>(this: &Cohomology<R>) -> Vec<Laurent<R::Element, 2>> { <Cohomology<R>>::basis(this) }
    fn cohomology_d<R: Unramified>(this: &Cohomology<R>, g: &Laurent<R::Element, 2>) -> Result<Laurent<R::Element, 2>> { <Cohomology<R>>::d(this, g) }
    fn cohomology_normal_form<R: Unramified>(this: &Cohomology<R>, h: &Laurent<R::Element, 2>) -> Result<Laurent<R::Element, 2>> { <Cohomology<R>>::normal_form(this, h) }
    fn cohomology_reduce<R: Unramified>(this: &Cohomology<R>, h: &Laurent<R::Element, 2>) -> Result<Reduction<R::Element>> { <Cohomology<R>>::reduce(this, h) }
    fn cohomology_reduce_with_exact_part<R: Unramified>(this: &Cohomology<R>, h: &Laurent<R::Element, 2>) -> Result<Reduction<R::Element>> { <Cohomology<R>>::reduce_with_exact_part(this, h) }
    fn cohomology_frobenius_lift<R: Unramified>(this: &Cohomology<R>, options: &Options) -> Result<[Laurent<R::Element, 2>; 2]> { <Cohomology<R>>::frobenius_lift(this, options) }
    fn cohomology_working_precision(curve: &NondegenerateCurve, wanted: u32) -> u32 { cohomology::working_precision(curve, wanted) }
    fn curve_new(field: &FiniteField, terms: impl IntoIterator<Item = ([i64; 2], FieldElement)>) -> Result<Curve> { Curve::new(field, terms) }
    fn curve_parse(field: &str, equation: &str) -> Result<Curve> { Curve::parse(field, equation) }
    fn curve_parse_with_modulus(field: &str, modulus: &str, equation: &str) -> Result<Curve> { Curve::parse_with_modulus(field, modulus, equation) }
    fn curve_parse_over(field: &FiniteField, equation: &str) -> Result<Curve> { Curve::parse_over(field, equation) }
    fn curve_field(this: &Curve) -> &FiniteField { Curve::field(this) }
    fn curve_equation(this: &Curve) -> &Laurent<FieldElement, 2> { Curve::equation(this) }
    fn curve_faces(this: &Curve) -> Result<Faces> { Curve::faces(this) }
    fn curve_plan(this: &Curve, options: &Options) -> Result<Plan> { Curve::plan(this, options) }
    fn curve_zeta(this: &Curve) -> Result<ZetaFunction> { Curve::zeta(this) }
    fn curve_zeta_with(this: &Curve, options: &Options) -> Result<ZetaFunction> { Curve::zeta_with(this, options) }
    fn curve_zeta_on<B: Backend>(this: &Curve, options: &Options) -> Result<ZetaFunction> { Curve::zeta_on::<B>(this, options) }
    fn curve_torus_zeta(this: &Curve, zeta: &ZetaFunction) -> Result<RationalFunction> { Curve::torus_zeta(this, zeta) }
    fn model_curve(this: &Model) -> &Curve { Model::curve(this) }
    fn model_steps(this: &Model) -> &[String] { Model::steps(this) }
    fn model_polygon(this: &Model) -> &Polygon { Model::polygon(this) }
    fn model_genus(this: &Model) -> usize { Model::genus(this) }
    fn model_nondegenerate(this: &Model) -> Option<&NondegenerateCurve> { Model::nondegenerate(this) }
    fn place_degree(this: &Place) -> usize { Place::degree(this) }
    fn nondegenerate_curve_new(curve: &Curve) -> Result<NondegenerateCurve> { NondegenerateCurve::new(curve) }
    fn nondegenerate_curve_in_setting(curve: &Curve, setting: Setting) -> Result<NondegenerateCurve> { NondegenerateCurve::in_setting(curve, setting) }
    fn nondegenerate_curve_field(this: &NondegenerateCurve) -> &FiniteField { NondegenerateCurve::field(this) }
    fn nondegenerate_curve_equation(this: &NondegenerateCurve) -> &Laurent<FieldElement, 2> { NondegenerateCurve::equation(this) }
    fn nondegenerate_curve_substitution(this: &NondegenerateCurve) -> [[i64; 2]; 2] { NondegenerateCurve::substitution(this) }
    fn nondegenerate_curve_setting(this: &NondegenerateCurve) -> Setting { NondegenerateCurve::setting(this) }
    fn nondegenerate_curve_polygon(this: &NondegenerateCurve) -> &Polygon { NondegenerateCurve::polygon(this) }
    fn nondegenerate_curve_genus(this: &NondegenerateCurve) -> usize { NondegenerateCurve::genus(this) }
    fn nondegenerate_curve_boundary_places(this: &NondegenerateCurve) -> Vec<Place> { NondegenerateCurve::boundary_places(this) }
    fn nondegenerate_curve_riemann_roch_basis(this: &NondegenerateCurve, multiple: u32) -> Result<Vec<[i64; 2]>> { NondegenerateCurve::riemann_roch_basis(this, multiple) }
    fn rational_curve_parse(equation: &str) -> Result<RationalCurve> { RationalCurve::parse(equation) }
    fn rational_curve_genus(this: &RationalCurve) -> usize { RationalCurve::genus(this) }
    fn rational_curve_reduction(this: &RationalCurve, prime: u64) -> Result<Curve> { RationalCurve::reduction(this, prime) }
    fn rational_curve_euler_factor(this: &RationalCurve, prime: u64, options: &Options) -> Result<EulerFactor> { RationalCurve::euler_factor(this, prime, options) }
    fn error_kind_name(this: ErrorKind) -> &'static str { ErrorKind::name(this) }
    fn error_new(kind: ErrorKind, message: impl Into<String>) -> Error { Error::new(kind, message) }
    fn error_kind(this: &Error) -> ErrorKind { Error::kind(this) }
    fn hensel_newton<R: AdicRing>(ring: &R, start: Vec<R::Element>, known: u32, residual: impl FnMut(&R, &[R::Element]) -> Result<Vec<R::Element>>, solve: impl FnMut(&R, &[R::Element], &[R::Element]) -> Result<Vec<R::Element>>) -> Result<Vec<R::Element>> { hensel::newton::<R>(ring, start, known, residual, solve) }
    fn hensel_inverse<R: AdicRing>(ring: &R, a: &R::Element, start: R::Element, known: u32) -> Result<R::Element> { hensel::inverse::<R>(ring, a, start, known) }
    fn hensel_root<R: AdicRing>(ring: &R, coefficients: &[R::Element], start: &R::Element, slope_inverse: &R::Element) -> Result<R::Element> { hensel::root::<R>(ring, coefficients, start, slope_inverse) }
    fn hensel_simple_root<R: AdicRing + LocalRing>(ring: &R, coefficients: &[R::Element], start: &R::Element) -> Result<R::Element> { hensel::simple_root::<R>(ring, coefficients, start) }
    fn laurent_terms<E, const D: usize>(this: &Laurent<E, D>) -> impl DoubleEndedIterator<Item = ([i64; D], &E)> + ExactSizeIterator + Clone { <Laurent<E, D>>::terms(this) }
    fn laurent_support<E, const D: usize>(this: &Laurent<E, D>) -> Vec<[i64; D]> { <Laurent<E, D>>::support(this) }
    fn laurent_coefficient<E, const D: usize>(this: &Laurent<E, D>, exponent: [i64; D]) -> Option<&E> { <Laurent<E, D>>::coefficient(this, exponent) }
    fn laurent_ring_new<R: Ring, const D: usize>(coefficients: R) -> LaurentRing<R, D> { <LaurentRing<R, D>>::new(coefficients) }
    fn laurent_ring_coefficients<R: Ring, const D: usize>(this: &LaurentRing<R, D>) -> &R { <LaurentRing<R, D>>::coefficients(this) }
    fn laurent_ring_polynomial<R: Ring, const D: usize>(this: &LaurentRing<R, D>, terms: impl IntoIterator<Item = ([i64; D], R::Element)>) -> Laurent<R::Element, D> { <LaurentRing<R, D>>::polynomial(this, terms) }
    fn laurent_ring_with_integers<R: Ring, const D: usize>(this: &LaurentRing<R, D>, terms: impl IntoIterator<Item = ([i64; D], i64)>) -> Laurent<R::Element, D> { <LaurentRing<R, D>>::with_integers(this, terms) }
    fn laurent_ring_mapped<R: Ring, const D: usize, E>(this: &LaurentRing<R, D>, f: &Laurent<E, D>, map: impl Fn(&E) -> R::Element) -> Laurent<R::Element, D> { <LaurentRing<R, D>>::mapped::<E>(this, f, map) }
    fn laurent_ring_log_derivative<R: Ring, const D: usize>(this: &LaurentRing<R, D>, f: &Laurent<R::Element, D>, variable: usize) -> Laurent<R::Element, D> { <LaurentRing<R, D>>::log_derivative(this, f, variable) }
    fn stage_name(this: Stage) -> &'static str { Stage::name(this) }
    fn nullstellensatz_cofactors<R: LocalRing, const D: usize>(ring: &LaurentRing<R, D>, polytope: &Polytope<D>, generators: &[Laurent<R::Element, D>], target: &Laurent<R::Element, D>) -> Result<Vec<Laurent<R::Element, D>>> { nullstellensatz::cofactors::<R, D>(ring, polytope, generators, target) }
    fn nullstellensatz_certificate<R: LocalRing, const D: usize>(ring: &LaurentRing<R, D>, f: &Laurent<R::Element, D>) -> Result<Vec<Laurent<R::Element, D>>> { nullstellensatz::certificate::<R, D>(ring, f) }
    fn nullstellensatz_with_derivatives<R: Ring, const D: usize>(ring: &LaurentRing<R, D>, f: &Laurent<R::Element, D>) -> Vec<Laurent<R::Element, D>> { nullstellensatz::with_derivatives::<R, D>(ring, f) }
    fn nullstellensatz_degenerate_face<R: LocalRing, const D: usize>(ring: &LaurentRing<R, D>, polytope: &Polytope<D>, generators: &[Laurent<R::Element, D>]) -> Result<Option<Vec<[i64; D]>>> { nullstellensatz::degenerate_face::<R, D>(ring, polytope, generators) }
    fn nullstellensatz_cofactors_within<R: LocalRing, const D: usize>(ring: &LaurentRing<R, D>, generators: &[Laurent<R::Element, D>], supports: &[Vec<[i64; D]>], target: &Laurent<R::Element, D>) -> Result<Option<Vec<Laurent<R::Element, D>>>> { nullstellensatz::cofactors_within::<R, D>(ring, generators, supports, target) }
    fn method_name(this: Method) -> &'static str { Method::name(this) }
    fn backend_choice_name(this: BackendChoice) -> &'static str { BackendChoice::name(this) }
    fn options_method(this: Options, method: Method) -> Options { Options::method(this, method) }
    fn options_backend(this: Options, backend: BackendChoice) -> Options { Options::backend(this, backend) }
    fn options_lift(this: Options, lift: LiftKind) -> Options { Options::lift(this, lift) }
    fn options_extra_precision(this: Options, extra_precision: u32) -> Options { Options::extra_precision(this, extra_precision) }
    fn options_max_memory(this: Options, max_memory: u64) -> Options { Options::max_memory(this, max_memory) }
    fn options_progress(this: Options, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Options { Options::progress(this, hook) }
    fn polytope_hull<const D: usize>(points: &[[i64; D]]) -> Result<Polytope<D>> { <Polytope<D>>::hull(points) }
    fn polytope_vertices<const D: usize>(this: &Polytope<D>) -> &[[i64; D]] { <Polytope<D>>::vertices(this) }
    fn polytope_contains<const D: usize>(this: &Polytope<D>, point: [i64; D], multiple: u32) -> bool { <Polytope<D>>::contains(this, point, multiple) }
    fn polytope_lattice_points<const D: usize>(this: &Polytope<D>, multiple: u32) -> Result<Vec<[i64; D]>> { <Polytope<D>>::lattice_points(this, multiple) }
    fn polytope_faces<const D: usize>(this: &Polytope<D>) -> Vec<Vec<[i64; D]>> { <Polytope<D>>::faces(this) }
    fn edge_end(this: &Edge) -> [i64; 2] { Edge::end(this) }
    fn edge_normal(this: &Edge) -> [i64; 2] { Edge::normal(this) }
    fn polygon_hull(points: &[[i64; 2]]) -> Result<Polygon> { Polygon::hull(points) }
    fn polygon_vertices(this: &Polygon) -> &[[i64; 2]] { Polygon::vertices(this) }
    fn polygon_edges(this: &Polygon) -> &[Edge] { Polygon::edges(this) }
    fn polygon_boundary_count(this: &Polygon) -> usize { Polygon::boundary_count(this) }
    fn polygon_genus(this: &Polygon) -> usize { Polygon::genus(this) }
    fn polygon_has_in_interior(this: &Polygon, point: [i64; 2]) -> bool { Polygon::has_in_interior(this, point) }
    fn polygon_interior_points(this: &Polygon) -> Vec<[i64; 2]> { Polygon::interior_points(this) }
    fn polygon_polytope(this: &Polygon) -> Polytope<2> { Polygon::polytope(this) }
    fn modulus_source_name(this: ModulusSource) -> &'static str { ModulusSource::name(this) }
    fn finite_field_new(prime: u64, degree: usize) -> Result<FiniteField> { FiniteField::new(prime, degree) }
    fn finite_field_with_modulus(prime: u64, modulus: &[u64]) -> Result<FiniteField> { FiniteField::with_modulus(prime, modulus) }
    fn finite_field_characteristic(this: &FiniteField) -> u64 { FiniteField::characteristic(this) }
    fn finite_field_degree(this: &FiniteField) -> usize { FiniteField::degree(this) }
    fn finite_field_order(this: &FiniteField) -> BigUint { FiniteField::order(this) }
    fn finite_field_modulus(this: &FiniteField) -> &[u64] { FiniteField::modulus(this) }
    fn finite_field_modulus_source(this: &FiniteField) -> ModulusSource { FiniteField::modulus_source(this) }
    fn finite_field_generator(this: &FiniteField) -> FieldElement { FiniteField::generator(this) }
    fn finite_field_element(this: &FiniteField, coefficients: &[u64]) -> FieldElement { FiniteField::element(this, coefficients) }
    fn laws_samples<R: Ring>(ring: &R, generators: &[R::Element], count: usize) -> Vec<R::Element> { laws::samples::<R>(ring, generators, count) }
    fn laws_ring<R: Ring>(r: &R, samples: &[R::Element]) -> Result<()> { laws::ring::<R>(r, samples) }
    fn laws_local_ring<R: LocalRing>(r: &R, samples: &[R::Element]) -> Result<()> { laws::local_ring::<R>(r, samples) }
    fn laws_valuation_ring<R: ValuationRing>(r: &R, samples: &[R::Element]) -> Result<()> { laws::valuation_ring::<R>(r, samples) }
    fn laws_unramified<R: Unramified>(r: &R, samples: &[R::Element]) -> Result<()> { laws::unramified::<R>(r, samples) }
    fn laws_backend<B: Backend>() -> Result<()> { laws::backend::<B>() }
    fn sum_new(terms: Vec<(usize, usize)>) -> Sum { Sum::new(terms) }
    fn sum_within(this: Sum, window: Range<i64>) -> Sum { Sum::within(this, window) }
    fn row_new<E: Clone + Send + Sync, R: Ring<Element = E>>(ring: &R, offset: i64, coefficients: Vec<E>) -> Row<E> { <Row<E>>::new::<R>(ring, offset, coefficients) }
    fn row_exponents<E: Clone + Send + Sync>(this: &Row<E>) -> Range<i64> { <Row<E>>::exponents(this) }
    fn row_coefficients<E: Clone + Send + Sync>(this: &Row<E>) -> &[E] { <Row<E>>::coefficients(this) }
    fn truncated_series_new<F: Field>(field: F, precision: u32) -> TruncatedSeries<F> { <TruncatedSeries<F>>::new(field, precision) }
    fn truncated_series_element<F: Field>(this: &TruncatedSeries<F>, coefficients: Vec<F::Element>) -> Vec<F::Element> { <TruncatedSeries<F>>::element(this, coefficients) }
    fn ring_integer<T: Ring>(this: &T, value: i64) -> T::Element { T::integer(this, value) }
    fn ring_add<T: Ring>(this: &T, a: &T::Element, b: &T::Element) -> T::Element { T::add(this, a, b) }
    fn ring_sub<T: Ring>(this: &T, a: &T::Element, b: &T::Element) -> T::Element { T::sub(this, a, b) }
    fn ring_mul<T: Ring>(this: &T, a: &T::Element, b: &T::Element) -> T::Element { T::mul(this, a, b) }
    fn ring_zero<T: Ring>(this: &T) -> T::Element { T::zero(this) }
    fn ring_one<T: Ring>(this: &T) -> T::Element { T::one(this) }
    fn ring_is_zero<T: Ring>(this: &T, a: &T::Element) -> bool { T::is_zero(this, a) }
    fn ring_neg<T: Ring>(this: &T, a: &T::Element) -> T::Element { T::neg(this, a) }
    fn ring_add_assign<T: Ring>(this: &T, a: &mut T::Element, b: &T::Element) { T::add_assign(this, a, b) }
    fn ring_times<T: Ring>(this: &T, a: &T::Element, factor: i64) -> T::Element { T::times(this, a, factor) }
    fn ring_big_integer<T: Ring>(this: &T, value: &BigInt) -> T::Element { T::big_integer(this, value) }
    fn ring_pow<T: Ring>(this: &T, a: &T::Element, exponent: u64) -> T::Element { T::pow(this, a, exponent) }
    fn ring_dot<T: Ring>(this: &T, a: &[T::Element], b: &[T::Element]) -> T::Element { T::dot(this, a, b) }
    fn ring_dots<T: Ring>(this: &T, rows: &[&[T::Element]], columns: &[&[T::Element]]) -> Vec<T::Element> { T::dots(this, rows, columns) }
    fn ring_convolve<T: Ring>(this: &T, factors: &[&Row<T::Element>], sums: &[Sum]) -> Vec<Row<T::Element>> { T::convolve(this, factors, sums) }
    fn ring_weight<T: Ring>(this: &T) -> usize { T::weight(this) }
    fn local_ring_inverse<T: LocalRing>(this: &T, a: &T::Element) -> Option<T::Element> { T::inverse(this, a) }
    fn local_ring_is_unit<T: LocalRing>(this: &T, a: &T::Element) -> bool { T::is_unit(this, a) }
    fn adic_ring_precision<T: AdicRing>(this: &T) -> u32 { T::precision(this) }
    fn adic_ring_with_precision<T: AdicRing>(this: &T, digits: u32) -> T { T::with_precision(this, digits) }
    fn adic_ring_truncate<T: AdicRing>(this: &T, a: &T::Element) -> T::Element { T::truncate(this, a) }
    fn adic_ring_valuation<T: AdicRing>(this: &T, a: &T::Element) -> u32 { T::valuation(this, a) }
    fn adic_ring_shift_up<T: AdicRing>(this: &T, a: &T::Element, digits: u32) -> T::Element { T::shift_up(this, a, digits) }
    fn adic_ring_shift_down<T: AdicRing>(this: &T, a: &T::Element, digits: u32) -> T::Element { T::shift_down(this, a, digits) }
    fn adic_ring_divide_exactly<T: AdicRing>(this: &T, a: &T::Element, digits: u32) -> Option<T::Element> { T::divide_exactly(this, a, digits) }
    fn valuation_ring_residue_field<T: ValuationRing>(this: &T) -> T::ResidueField { T::residue_field(this) }
    fn valuation_ring_residue<T: ValuationRing>(this: &T, a: &T::Element) -> <T::ResidueField as Ring>::Element { T::residue(this, a) }
    fn valuation_ring_lift<T: ValuationRing>(this: &T, a: &<T::ResidueField as Ring>::Element) -> T::Element { T::lift(this, a) }
    fn unramified_backend_name<T: Unramified>(this: &T) -> &'static str { T::backend_name(this) }
    fn unramified_coordinates<T: Unramified>(this: &T, a: &T::Element) -> Vec<BigUint> { T::coordinates(this, a) }
    fn unramified_frobenius_of_generator<T: Unramified>(this: &T) -> T::Element { T::frobenius_of_generator(this) }
    fn unramified_substitute<T: Unramified>(this: &T, elements: &[T::Element], image: &T::Element) -> Vec<T::Element> { T::substitute(this, elements, image) }
    fn unramified_frobenius<T: Unramified>(this: &T, elements: &[T::Element]) -> Vec<T::Element> { T::frobenius(this, elements) }
    fn const_zp_ring<const P: u64, const N: u32, const LIMBS: usize>() -> Result<Zp<ConstBackend<P, N, LIMBS>>> { <ConstZp<P, N, LIMBS>>::ring() }
    fn const_zq_ring<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize>() -> Result<Zq<ConstBackend<P, N, LIMBS>, ConstZq<P, N, M, LIMBS>>> { <ConstZq<P, N, M, LIMBS>>::ring() }
    fn const_zq_generator<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize>() -> ConstZq<P, N, M, LIMBS> { <ConstZq<P, N, M, LIMBS>>::generator() }
    fn zp_new<B: Backend>(prime: u64, precision: u32) -> Result<Zp<B>> { <Zp<B>>::new(prime, precision) }
    fn zq_new<B: Backend, S: Storage<B::Residue>>(field: &FiniteField, precision: u32) -> Result<Zq<B, S>> { <Zq<B, S>>::new(field, precision) }
    fn zq_generator<B: Backend, S: Storage<B::Residue>>(this: &Zq<B, S>) -> S { <Zq<B, S>>::generator(this) }
    fn solution_svg(this: &Solution, caption: &str) -> String { Solution::svg(this, caption) }
    fn finite_field_modulus_text(this: &FiniteField) -> Option<String> { FiniteField::modulus_text(this) }
    fn zeta_function_new(characteristic: u64, degree: usize, l_polynomial: Vec<BigInt>) -> Result<ZetaFunction> { ZetaFunction::new(characteristic, degree, l_polynomial) }
    fn zeta_function_characteristic(this: &ZetaFunction) -> u64 { ZetaFunction::characteristic(this) }
    fn zeta_function_field_degree(this: &ZetaFunction) -> usize { ZetaFunction::field_degree(this) }
    fn zeta_function_field_order(this: &ZetaFunction) -> BigUint { ZetaFunction::field_order(this) }
    fn zeta_function_genus(this: &ZetaFunction) -> usize { ZetaFunction::genus(this) }
    fn zeta_function_l_polynomial(this: &ZetaFunction) -> &[BigInt] { ZetaFunction::l_polynomial(this) }
    fn zeta_function_characteristic_polynomial(this: &ZetaFunction) -> Vec<BigInt> { ZetaFunction::characteristic_polynomial(this) }
    fn zeta_function_point_counts(this: &ZetaFunction, count: usize) -> Vec<BigInt> { ZetaFunction::point_counts(this, count) }
    fn zeta_function_points(this: &ZetaFunction, k: usize) -> BigInt { ZetaFunction::points(this, k) }
    fn zeta_function_jacobian_order(this: &ZetaFunction, k: usize) -> BigInt { ZetaFunction::jacobian_order(this, k) }
    fn zeta_function_base_change(this: &ZetaFunction, k: usize) -> ZetaFunction { ZetaFunction::base_change(this, k) }
    fn zeta_function_without_places(this: &ZetaFunction, degrees: impl IntoIterator<Item = usize>) -> RationalFunction { ZetaFunction::without_places(this, degrees) }
    fn zeta_function_p_rank(this: &ZetaFunction) -> usize { ZetaFunction::p_rank(this) }
    fn zeta_function_newton_slopes(this: &ZetaFunction) -> Vec<Ratio<i64>> { ZetaFunction::newton_slopes(this) }
    fn zeta_function_isogeny_label(this: &ZetaFunction) -> String { ZetaFunction::isogeny_label(this) }
    fn zeta_function_frobenius_angles(this: &ZetaFunction) -> Vec<f64> { ZetaFunction::frobenius_angles(this) }
    fn nondegenerate_curve_digits_needed(this: &NondegenerateCurve) -> u32 { NondegenerateCurve::digits_needed(this) }
    fn nondegenerate_curve_zeta_over<R: Unramified>(this: &NondegenerateCurve, ring: R, options: &Options) -> Result<ZetaFunction> { NondegenerateCurve::zeta_over::<R>(this, ring, options) }
    fn plan_model(this: &Plan) -> &Model { Plan::model(this) }
    fn plan_method(this: &Plan) -> Method { Plan::method(this) }
    fn plan_precision(this: &Plan) -> Option<u32> { Plan::precision(this) }
    fn plan_backend(this: &Plan) -> Option<&'static str> { Plan::backend(this) }
    fn plan_estimated_seconds(this: &Plan) -> f64 { Plan::estimated_seconds(this) }
    fn plan_estimated_bytes(this: &Plan) -> u64 { Plan::estimated_bytes(this) }
    fn plan_run(this: &Plan) -> Result<Solution> { Plan::run(this) }
    fn plan_run_on<B: Backend>(this: &Plan) -> Result<Solution> { Plan::run_on::<B>(this) }
}

#[cfg(feature = "serde")]
fn batch(row: &str, options: &Options) -> (u32, usize, [Option<String>; 2], String) {
    use toric_zeta::batch::{Answer, Defaults, LONGEST_ROW, VERSION};
    let defaults = Defaults::default();
    let answer: Answer = Answer::of_row(0u64, row, &defaults, options);
    let outcome: std::result::Result<&Solution, &Error> = answer.outcome();
    let _ = (serde_json::to_string(&answer), outcome.map(serde_json::to_string));
    (VERSION, LONGEST_ROW, [defaults.field.clone(), defaults.modulus.clone()], defaults.input_hash(row))
}

#[rustfmt::skip]
mod fields {
    use super::*;

    fn place(a: Place) -> (Edge, Vec<FieldElement>) { (a.edge, a.polynomial) }
    fn faces(a: Faces) -> (Polygon, Vec<(Edge, bool)>, Option<String>) { (a.polygon, a.edges, a.singularity) }
    fn sum(a: Sum) -> (Vec<(usize, usize)>, Range<i64>) { (a.terms, a.window) }
    fn progress(a: Progress) -> (Stage, f64) { (a.stage, a.fraction) }
    fn fraction(a: RationalFunction) -> [Vec<BigInt>; 2] { [a.numerator, a.denominator] }
    fn solution(a: Solution) -> (ZetaFunction, Model, Method, Option<&'static str>, Option<u32>) { (a.zeta, a.model, a.method, a.backend, a.precision) }
    fn edge(a: Edge) -> ([i64; 2], [i64; 2], i64) { (a.start, a.step, a.length) }
    fn reduction<E>(a: Reduction<E>) -> (Vec<E>, u32, i64, Option<Laurent<E, 2>>) { (a.coordinates, a.scale, a.precision, a.exact_part) }
    fn factors(zeta: ZetaFunction) -> [EulerFactor; 3] { [EulerFactor::Good(zeta), EulerFactor::GenusDrops(0usize), EulerFactor::NoModel(String::new())] }
    fn constants<B: Backend, M: ConstModulus, S: Storage<u64>>() -> (&'static str, &'static [u64], Option<usize>, Option<M::Degree>) { (B::NAME, M::COEFFICIENTS, S::LENGTH, None) }
}

/// A ring and a backend with only the methods that were required.
#[derive(Clone, Debug)]
struct Own<T>(T);

#[rustfmt::skip]
mod implementations {
    use super::*;

    impl<R: Ring> Ring for Own<R> {
        type Element = R::Element;
        fn integer(&self, value: i64) -> R::Element { self.0.integer(value) }
        fn add(&self, a: &R::Element, b: &R::Element) -> R::Element { self.0.add(a, b) }
        fn sub(&self, a: &R::Element, b: &R::Element) -> R::Element { self.0.sub(a, b) }
        fn mul(&self, a: &R::Element, b: &R::Element) -> R::Element { self.0.mul(a, b) }
    }
    impl<R: LocalRing> LocalRing for Own<R> {
        fn inverse(&self, a: &R::Element) -> Option<R::Element> { self.0.inverse(a) }
    }
    impl<R: Field> Field for Own<R> {}
    impl<R: AdicRing> AdicRing for Own<R> {
        fn precision(&self) -> u32 { self.0.precision() }
        fn with_precision(&self, digits: u32) -> Self { Self(self.0.with_precision(digits)) }
        fn truncate(&self, a: &R::Element) -> R::Element { self.0.truncate(a) }
        fn valuation(&self, a: &R::Element) -> u32 { self.0.valuation(a) }
        fn shift_up(&self, a: &R::Element, digits: u32) -> R::Element { self.0.shift_up(a, digits) }
        fn shift_down(&self, a: &R::Element, digits: u32) -> R::Element { self.0.shift_down(a, digits) }
    }
    impl<R: Unramified> ValuationRing for Own<R> {
        type ResidueField = FiniteField;
        fn residue_field(&self) -> FiniteField { self.0.residue_field() }
        fn residue(&self, a: &R::Element) -> FieldElement { self.0.residue(a) }
        fn lift(&self, a: &FieldElement) -> R::Element { self.0.lift(a) }
    }
    impl<R: Unramified> Unramified for Own<R> {
        fn backend_name(&self) -> &'static str { "own" }
        fn coordinates(&self, a: &R::Element) -> Vec<BigUint> { self.0.coordinates(a) }
        fn frobenius_of_generator(&self) -> R::Element { self.0.frobenius_of_generator() }
        fn substitute(&self, elements: &[R::Element], image: &R::Element) -> Vec<R::Element> { self.0.substitute(elements, image) }
    }
    impl<B: Backend> Backend for Own<B> {
        type Residue = B::Residue;
        const NAME: &'static str = "own";
        fn new(modulus: &[u64]) -> Option<Self> { B::new(modulus).map(Self) }
        fn decode(&self, words: &[u64]) -> B::Residue { self.0.decode(words) }
        fn encode(&self, a: &B::Residue, words: &mut [u64]) { self.0.encode(a, words) }
        fn add(&self, a: &B::Residue, b: &B::Residue) -> B::Residue { self.0.add(a, b) }
        fn sub(&self, a: &B::Residue, b: &B::Residue) -> B::Residue { self.0.sub(a, b) }
        fn mul(&self, a: &B::Residue, b: &B::Residue) -> B::Residue { self.0.mul(a, b) }
        fn div_rem(&self, a: &B::Residue) -> (B::Residue, B::Residue) { self.0.div_rem(a) }
    }
}

fn traits_of_types() {
    fn shared<T: Clone + Debug + Send + Sync>() {}
    fn plain<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn equal<T: Clone + Debug + Eq + Send + Sync>() {}
    fn hashed<T: Eq + Hash>() {}
    fn choice<T: Copy + Debug + Default + Eq + std::str::FromStr<Err = Error>>() {}
    fn shown<T: std::fmt::Display>() {}
    fn unramified<R: Unramified>() {}
    fn field<F: Field>() {}
    shared::<(Plan, Options, FrobeniusMatrix<Zq<Word>>, Reduction<u64>)>();
    plain::<(Model, Solution, NondegenerateCurve, RationalCurve, Curve, ZetaFunction, FiniteField, Error)>();
    equal::<(
        Curve,
        Faces,
        Place,
        EulerFactor,
        FiniteField,
        RationalFunction,
        Polygon,
        Polytope<3>,
        Error,
        Sum,
        Row<u64>,
    )>();
    hashed::<(ZetaFunction, Stage, ErrorKind, FieldElement)>();
    let _ = (
        choice::<Method>,
        choice::<BackendChoice>,
        shown::<Curve>,
        shown::<FiniteField>,
        shown::<Edge>,
        shown::<Error>,
    );
    let _ = (
        unramified::<Zp<Big>>,
        unramified::<Zq<Fixed<4>>>,
        unramified::<Own<Zq<Own<Word>>>>,
        field::<FiniteField>,
        field::<Rationals>,
    );
}

#[test]
fn variants_keep_their_names_and_numbers() {
    use {ErrorKind as E, ModulusSource as M, Stage as S};
    let methods = [Method::Auto, Method::Cohomology, Method::Enumerate].map(|v| (v as usize, v.name()));
    let backends = [BackendChoice::Auto, BackendChoice::Word, BackendChoice::Fixed, BackendChoice::Big]
        .map(|v| (v as usize, v.name()));
    let kinds = [E::Input, E::Curve, E::Limit, E::Cancelled, E::Internal].map(|v| (v as usize, v.name()));
    let sources = [M::Prime, M::Conway, M::Search, M::Given].map(|v| (v as usize, v.name()));
    let stages = [
        S::Model,
        S::Enumeration,
        S::Basis,
        S::Nullstellensatz,
        S::Lift,
        S::Forms,
        S::Reduction,
        S::Polynomial,
    ];
    for (found, names) in [
        (&methods[..], "auto cohomology enumerate"),
        (&backends, "auto word fixed big"),
        (&kinds, "input curve limit cancelled internal"),
        (&sources, "prime conway search given"),
        (
            &stages.map(|v| (v as usize, v.name())),
            "model enumeration basis nullstellensatz lift forms reduction polynomial",
        ),
    ] {
        assert_eq!(found, names.split(' ').enumerate().collect::<Vec<_>>());
    }
    assert_eq!(
        [Setting::Torus as u8, Setting::Plane as u8, LiftKind::Small as u8, LiftKind::FixedDirection as u8],
        [0, 1, 0, 1]
    );
}
