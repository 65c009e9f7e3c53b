//! Finds exact coordinates in which a curve over `Z_q` is a lift of a nondegenerate one, with the same polygon.
//!
//! Every change is birational and drops no component, so only the final test needs a proof.

use super::change::{Changed, Substitution};
use super::field::{Exact, LocalField};
use crate::algebra::bivariate::{fibre, rows, slice, split_content, with_derivative};
use crate::algebra::{LaurentRing, Perfect, Univariate, pairing};
use crate::curves::nondegenerate::{Degeneracy, Verdict};
use crate::curves::{Chart, Curve, Equation, NondegenerateCurve, PlaneModel, Setting, check_size, search};
use crate::geometry::{Polygon, Unimodular, convex_hull, reduced_frame};
use crate::number_field::Number;
use crate::ring::{Finite, Random, Ring};
use crate::support::{Error, ErrorKind, Result, Work};

/// How many exact singularities are moved to the boundary, one after another.
const DEPTH: usize = 4;
/// How many affine changes are tried after each, and how many of those have the least coefficients.
const TRIALS: usize = 120;
const SMALL_TRIALS: usize = 40;
/// The given coordinates are kept unless their chart is this many times as complex as the best.
const WORTH_A_CHANGE: f64 = 2.0;
const SWAP: Unimodular = Unimodular([[0, 1], [1, 0]]);

/// An exact equation in the generators of a chart. It is integral, lies in the polygon, and reduces to that of `reduction`.
#[derive(Clone, Debug)]
pub(crate) struct LiftedModel {
    pub(crate) field: LocalField,
    pub(crate) changed: Changed,
    pub(crate) reduction: NondegenerateCurve,
}

/// A search for the first model from which `accept` makes something.
pub(super) struct Search<'a, T> {
    pub(super) field: &'a LocalField,
    pub(super) accept: &'a dyn Fn(LiftedModel) -> Result<Option<T>>,
    pub(super) work: &'a Work,
}

fn reduction(field: &LocalField, f: &Exact) -> Equation {
    LaurentRing::new(field.residues.clone())
        .mapped(&field.primitive(std::slice::from_ref(f)).0[0], |c| field.residue(c))
}

impl<T> Search<'_, T> {
    /// The charts of this equation itself.
    fn test(&self, changed: &Changed) -> Result<Option<T>> {
        let (field, f) = (self.field, &changed.equation);
        let reduced = reduction(field, f);
        if convex_hull(&reduced.support()).len() < 3 {
            return Ok(None);
        }
        let mut charts = Chart::candidates(&f.support())?;
        charts.retain(|chart| {
            // In the plane the origin belongs to the polygon anyway.
            let moved = chart.in_generators(&reduced);
            let is_kept = |&vertex: &[i64; 2]| {
                moved.coefficient(vertex).is_some() || (chart.setting == Setting::Plane && vertex == [0, 0])
            };
            chart.genus() > 0 && chart.polygon.vertices().iter().all(is_kept)
        });
        check_size(&charts)?;
        let is_given = |chart: &Chart| chart.setting == Setting::Plane && chart.frame == Unimodular::IDENTITY;
        let given = charts.iter().position(|chart| {
            is_given(chart) && chart.complexity() <= WORTH_A_CHANGE * charts[0].complexity()
        });
        given.into_iter().for_each(|place| charts[..=place].rotate_right(1));
        for chart in &charts {
            let reduction = match NondegenerateCurve::test(
                &field.residues,
                &reduced,
                std::slice::from_ref(chart),
                self.work,
            ) {
                Ok(Verdict::Good(reduction)) => reduction,
                Ok(Verdict::Degenerate(Degeneracy::Torus(_))) => break,
                Err(error) if error.kind() != ErrorKind::Curve => return Err(error),
                _ => continue,
            };
            let moved = chart.in_generators(f);
            let top = moved.terms().max_by_key(|term| chart.to_strip(term.0)[1]).map(|term| term.1);
            let scalar =
                field.inverse(top.ok_or_else(|| Error::internal("the equation is 0"))?, self.work)?;
            let changed = changed.in_frame(field, chart.frame, chart.offset, &scalar);
            if let Some(found) = (self.accept)(LiftedModel { field: field.clone(), changed, reduction })? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// `y + shifts[1](x)` for `y`, and then `x + shifts[0](y)` for `x`. `None` if a component would become an axis.
    fn sheared(&self, changed: &Changed, shifts: [Vec<Number>; 2]) -> Result<Option<Changed>> {
        let (field, mut changed) = (self.field, changed.clone());
        for shift in shifts.into_iter().rev() {
            let shear = Substitution::shear(field, shift);
            changed = changed.fibrewise(field, shear, &[field.exact.one()], self.work)?;
            if changed.equation.lowest() != [0, 0] {
                return Ok(None);
            }
            changed = changed.cleared_in(field, SWAP);
        }
        Ok(Some(changed))
    }

    /// Moves the axes. A chart can then take either for the line at infinity, which gives every projective change of a
    /// plane curve, and every Möbius change of a box or of a double cover.
    fn with_other_axes(&self, changed: &Changed, genus: usize) -> Result<Option<T>> {
        let (field, f, mut rng) = (self.field, &changed.equation, fastrand::Rng::with_seed(0));
        let degree = f.support().iter().map(|[i, j]| i + j).max().unwrap_or(0);
        let is_plane = (degree - 1) * (degree - 2) / 2 == genus as i64;
        let kinds = if is_plane { 4 } else { 3 };
        for trial in 0..TRIALS {
            let mut entry = |is_used: bool| match (is_used, trial < SMALL_TRIALS) {
                (false, _) => field.exact.zero(),
                (true, true) => field.exact.integer(rng.i64(-2..=2)),
                (true, false) => field.lift(&field.residues.random(&mut rng)),
            };
            // In turn: x moves, y moves, both do, and both turn too.
            let kind = trial % kinds;
            let shifts = [kind != 1, kind != 0].map(|moves| vec![entry(moves), entry(kind == 3)]);
            if let Some(found) =
                self.sheared(changed, shifts)?.map(|moved| self.test(&moved)).transpose()?.flatten()
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The monic product of the distinct factors that are repeated in a polynomial other than 0.
    fn repeated_part(&self, polynomial: &[Number]) -> Result<Vec<Number>> {
        let exact = &self.field.exact;
        self.field.spend((polynomial.len() as f64).powi(2), polynomial, self.work)?;
        self.field.spend_inverting(1, &polynomial[polynomial.len() - 1..], self.work)?;
        let repeated = Univariate(exact).quotient(polynomial, &exact.radical(polynomial, self.work)?);
        exact.radical(&repeated, self.work)
    }

    /// `s` and `Δ/s²`, which has no repeated factor, and no factor `p²`.
    fn without_squares(&self, mut discriminant: Vec<Number>) -> Result<[Vec<Number>; 2]> {
        let (field, ring) = (self.field, Univariate(&self.field.exact));
        let mut root = vec![field.exact.one()];
        loop {
            let factor = self.repeated_part(&discriminant)?;
            if factor.len() == 1 {
                let half = field.valuation(&discriminant).unwrap_or(0).div_euclid(2);
                return Ok([
                    ring.scale(&root, &field.power_of_p(half)),
                    ring.scale(&discriminant, &field.power_of_p(-2 * half)),
                ]);
            }
            (root, discriminant) =
                (ring.mul(&root, &factor), ring.quotient(&discriminant, &ring.mul(&factor, &factor)));
        }
    }

    /// `a·y² + b·y + c` as `y² + h·y = F`, where `h² + 4F` is the discriminant without its squares, and `h` is 0 for odd p.
    fn as_double_cover(&self, changed: &Changed) -> Result<Option<Changed>> {
        let (field, ring) = (self.field, Univariate(&self.field.exact));
        let narrow = changed.cleared_in(field, reduced_frame(&convex_hull(&changed.equation.support())));
        let parts = rows(&field.exact, &narrow.equation);
        let [c, b, a] = &parts[..] else { return Ok(None) };
        let products = parts.iter().map(|row| row.len().pow(2) as f64).sum();
        field.spend(products, parts.iter().flatten(), self.work)?;
        let times = |row: &[Number], factor: i64| ring.scale(row, &field.exact.integer(factor));
        let discriminant = ring.sub(&ring.mul(b, b), &times(&ring.mul(a, c), 4));
        if split_content(&field.exact, &parts).0.len() > 1 || discriminant.is_empty() {
            return Err(Error::curve("the equation is reducible in characteristic 0"));
        }
        let [s, rest] = self.without_squares(discriminant)?;
        let root = |c: &Number| field.lift(&field.residues.pth_root(&field.residue(c)));
        let h = if field.prime() == 2 {
            ring.trimmed(rest.iter().step_by(2).map(root).collect())
        } else {
            Vec::new()
        };
        // With 2a·y + b = s·(2Y + h), the equation times 4a² is 4a·s²·(Y² + h·Y − F).
        let factor = times(&ring.mul(a, &ring.mul(&s, &s)), 4);
        let substitution = Substitution::Fibrewise {
            slope: times(&s, 2),
            shift: ring.sub(&ring.mul(&s, &h), b),
            divisor: times(a, 2),
        };
        narrow.fibrewise(field, substitution, &factor, self.work).map(Some)
    }

    /// The one repeated root of a polynomial, if it has just one that is not 0.
    fn repeated_root(&self, polynomial: &[Number]) -> Result<Option<Number>> {
        let exact = &self.field.exact;
        let Some(order) = polynomial.iter().position(|c| !exact.is_zero(c)) else { return Ok(None) };
        let repeated = self.repeated_part(&polynomial[order..])?;
        Ok((repeated.len() == 2).then(|| exact.neg(&repeated[0])))
    }

    /// The one root that is repeated in `a` and that `b` has too. Radicals find it, since Euclid's algorithm would swell.
    fn shared_root(&self, a: &[Number], b: &[Number]) -> Result<Option<Number>> {
        let exact = &self.field.exact;
        match (a, b) {
            ([], _) => Ok(None),
            (_, []) => self.repeated_root(a),
            _ => self.repeated_root(
                &Univariate(exact).mul(&self.repeated_part(a)?, &exact.radical(b, self.work)?),
            ),
        }
    }

    /// Moves to a vertex a rational point at which the exact equation is degenerate: on an edge, or in the torus.
    fn with_degeneracy_moved(&self, changed: &Changed) -> Result<Option<Changed>> {
        let (field, exact, f) = (self.field, &self.field.exact, &changed.equation);
        for edge in Polygon::hull(&f.support())?.edges().iter().filter(|edge| edge.length > 1) {
            let [along, across] = Unimodular::with_rows(edge.normal(), &f.support()).0;
            let framed =
                changed.cleared_in(field, Unimodular([across, along.map(|c| c * pairing(along, edge.step))]));
            if let Some(root) = self.repeated_root(&slice(exact, &framed.equation, 0, 0))? {
                return self.sheared(&framed, [Vec::new(), vec![root]]);
            }
        }
        // Each step of the resultant multiplies polynomials as long as itself, whose numbers have grown with the rows.
        let [width, height] = f.highest().map(|degree| degree as f64);
        field.spend((width * height).powi(2) * height.powi(3), f.terms().map(|term| term.1), self.work)?;
        let leading = slice(exact, f, 1, f.highest()[1]);
        let discriminant = Univariate(exact).quotient(&with_derivative(exact, f, 1, self.work)?, &leading);
        let Some(x) = self.shared_root(&discriminant, &with_derivative(exact, f, 0, self.work)?)? else {
            return Ok(None);
        };
        let y =
            self.shared_root(&fibre(exact, f, &x), &fibre(exact, &field.polynomials().derivative(f, 0), &x))?;
        self.sheared(changed, [vec![x], y.into_iter().collect()])
    }

    /// Only the charts of the given equation, and of one that is known to be a model.
    pub(super) fn test_given(&self, f: &Exact, known: &LiftedModel) -> Result<Option<T>> {
        self.test(&Changed::none(f.clone()))?
            .map_or_else(|| self.test(&known.changed), |found| Ok(Some(found)))
    }

    /// What `accept` makes of the first model that it takes.
    ///
    /// # Errors
    /// If the reduction is no irreducible curve, has genus 0, or has no such model.
    pub(super) fn run(&self, f: &Exact) -> Result<T> {
        let mut changed = Changed::none(f.clone());
        if let Some(found) = self.test(&changed)? {
            return Ok(found);
        }
        let (genus, mut least) = (genus_of_reduction(self.field, f, self.work)?, usize::MAX);
        for _ in 0..=DEPTH {
            changed = changed.cleared_in(self.field, Unimodular::IDENTITY);
            let cover = self.as_double_cover(&changed)?;
            let start = cover.as_ref().unwrap_or(&changed);
            let Ok(interior) = Polygon::hull(&start.equation.support()).map(|polygon| polygon.genus()) else {
                break;
            };
            least = least.min(interior);
            if let Some(found) = self.test(start)? {
                return Ok(found);
            } else if interior == genus
                && let Some(found) = self.with_other_axes(start, genus)?
            {
                return Ok(found);
            } else if cover.is_some() {
                break;
            }
            let Some(moved) = self.with_degeneracy_moved(&changed)? else { break };
            changed = moved;
        }
        Err(refusal(self.field, f, [genus, least], &self.work.fresh()))
    }
}

fn genus_of_reduction(field: &LocalField, f: &Exact, work: &Work) -> Result<usize> {
    let (curve, p) = (Curve::of_equation(field.residues.clone(), reduction(field, f))?, field.prime());
    match search::genus(&PlaneModel::new(&curve), work) {
        Ok(0) if Polygon::hull(&f.support()).is_ok_and(|polygon| polygon.genus() > 0) => {
            Err(Error::curve(format!(
                "modulo {p} the equation is singular or loses terms, and has genus 0, so it has no matrix of Frobenius"
            )))
        }
        Ok(0) => Err(Error::curve("the curve has genus 0, so its H^1 is 0")),
        Err(error) if error.kind() == ErrorKind::Curve => {
            Err(curve.with_factor_named(error, work).prefixed(&format!("modulo {p}, ")))
        }
        found => found,
    }
}

/// Why the search found no model, from the genus of the reduction and the fewest interior points of a polygon that it met.
fn refusal(field: &LocalField, f: &Exact, [genus, interior]: [usize; 2], work: &Work) -> Error {
    let (reduced, p) = (reduction(field, f), field.prime());
    let outcome = Curve::of_equation(field.residues.clone(), reduced)
        .and_then(|curve| NondegenerateCurve::among(&curve, None, work));
    let reason = match outcome {
        Err(error) if error.kind() == ErrorKind::Curve => format!("modulo {p} {error}"),
        Err(error) => return error,
        Ok(_) => {
            format!("{p} divides a coefficient at a vertex of the Newton polygon, which shrinks modulo {p}")
        }
    };
    let outcome = match genus < interior {
        true => format!(
            "the reduction has genus {genus}, and every exact model that was found has a polygon of genus at least {interior}"
        ),
        false => "no change of coordinates that lifts was found to mend that".into(),
    };
    Error::curve(format!("this needs a model with nondegenerate reduction, but {reason}; {outcome}"))
}
