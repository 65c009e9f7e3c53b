//! The functions that only show or compute something. Their value is not computed, and no curve can be built from it.

use super::row::{Arguments, Function, Parameter, Role, Type, any};
use crate::text::syntax::Read;
use crate::text::values::{Scope, Value};

const fn questions(names: &'static str, meaning: &'static str) -> Function {
    const ANYTHING: &[Parameter] = &[any(Type::Anything)];
    Function { names, parameters: ANYTHING, role: Role::Question, meaning, apply: outcome }
}

pub(super) const TABLE: &[Function] = &[
    questions("print show latex inject_variables default TermOrder", "shows a value, or sets an option"),
    questions(
        "ellcard ellap ellsea ellan ellgroup cardinality order count_points Points RationalPoints NumberOfPoints \
         NumberOfRationalPoints NumberOfPlacesOfDegreeOne NumberOfPlacesOfDegreeOneECF number_of_rational_places Places ap anlist \
         aplist TraceOfFrobenius Trace frobenius_polynomial frobenius_matrix Frobenius charpoly LPolynomial ZetaFunction \
         zeta_series EulerFactor ClassNumber AbelianGroup IsSupersingular IsOrdinary ellissupersingular p_rank a_number \
         HasseWittInvariant Cartier_matrix Hasse_Witt no cyc random_point Random \
         NumberOfPlacesOfDegreeOneOverExactConstantField",
        "points and zeta functions",
    ),
    questions(
        "lfun lfuncreate lfuninit lfunzeros lfunan lfunrootres lfunorderzero lfuncheckfeq lfunparams elllseries ellL1 \
         ellanalyticrank ellglobalred elllocalred ellrootno ellbsd elltamagawa LSeries Dokchitser Evaluate CentralValue \
         LeadingCoefficient CheckFunctionalEquation Conductor RootNumber AnalyticRank BadPrimes LocalInformation local_data \
         TamagawaNumbers TamagawaNumber KodairaSymbols sha an period_lattice RealPeriod",
        "L-functions and reduction",
    ),
    questions(
        "Genus geometric_genus arithmetic_genus Degree Dimension Discriminant disc jInvariant j aInvariants ainvs \
         HyperellipticPolynomials DefiningPolynomial DefiningEquations IgusaInvariants IgusaClebschInvariants G2Invariants \
         IsSingular IsNonsingular is_smooth IsIrreducible IsAbsolutelyIrreducible IsHyperelliptic SingularPoints GroebnerBasis \
         AutomorphismGroup GeometricAutomorphismGroup Jacobian SimplifiedModel MinimalModel ReducedMinimalWeierstrassModel \
         WeierstrassModel short_weierstrass_model ellminimalmodel is_global_minimal_model has_cm cm_discriminant \
         HasComplexMultiplication",
        "invariants and other models",
    ),
    questions(
        "Rank RankBounds RankBound ellrank gens Generators ellgenerators Regulator TorsionSubgroup torsion_order elltors \
         MordellWeilGroup MordellWeilGroupGenus2 TwoSelmerGroup HasSquareSha IsLocallySolvable IntegralPoints isogeny_class \
         ellisomat modular_degree ModularForm q_eigenform",
        "rational points",
    ),
    questions(
        "factor Factorization Factorisation IsPrime Norm idealnorm Valuation Numerator Denominator Coefficients Roots \
         polroots polrecip poldisc polisirreducible Invariants IdentifyGroup lift len \
         Reverse subst Derivative",
        "more of a result",
    ),
];

fn outcome(_: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    Ok(Value::Outcome(given.all(0).iter().find_map(Value::subject)))
}
