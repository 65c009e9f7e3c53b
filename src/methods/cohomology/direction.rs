//! Which combination of the derivatives the lift divides by.

use super::modulo_p::Reduced;
use crate::algebra::Univariate;
use crate::algebra::bivariate::slice;
use crate::geometry::Edge;
use crate::ring::Finite;

/// The pair `(A, B)`, chosen so that the divisor has its full pole at every removed place.
pub(super) enum Direction<T> {
    /// `(1, 0)`.
    X,
    /// `(0, 1)`.
    Y,
    /// `(λ·X, Y)`, or their p-th powers.
    Mixed(T),
}

/// On an edge with step `(i, j)`, `λ·X·f_X + μ·Y·f_Y` has its full pole unless `λ·i + μ·j = 0`.
///
/// Where `X` is finite and unramified, the pole that `f_Y` lacks does no harm. On an ordinary hyperelliptic curve of odd
/// degree in characteristic 2 it lacks only one order, which from genus 2 on costs less than a short `Φ(X)` saves. Both
/// count if `(0, 1)` is `preferred`.
pub(super) fn choose_direction<F: Finite>(curve: &Reduced<'_, F>, preferred: bool) -> Direction<F::Element> {
    let (field, chart, f) = (&curve.field, curve.chart, &curve.equation);
    let edges: Vec<Edge> = chart.removed().map(|edge| chart.uncentred(edge)).collect();
    let is_unramified = |edge: &Edge| {
        let [top, next] = [0, 1].map(|below| slice(field, f, 1, edge.start[1] - below));
        edge.step == [-1, 0] && Univariate(field).gcd(&top, &next).len() == 1
    };
    let genus = chart.genus();
    let lacks_little = genus > 1
        && edges.len() == 1
        && f.highest() == [2 * genus as i64 + 1, 2]
        && slice(field, f, 1, 1).len() > genus;
    let defect = |direction: &Direction<F::Element>| -> i64 {
        let leading = |edge: &Edge| match direction {
            Direction::X => field.integer(edge.step[0]),
            Direction::Y if preferred && (is_unramified(edge) || lacks_little) => field.one(),
            Direction::Y => field.integer(edge.step[1]),
            Direction::Mixed(lambda) => {
                field.add(&field.times(lambda, edge.step[0]), &field.integer(edge.step[1]))
            }
        };
        edges.iter().filter(|edge| field.is_zero(&leading(edge))).map(|edge| edge.length).sum()
    };
    let mixed =
        (1..edges.len() as u64 + 2).map(|index| field.nth(index)).filter(|lambda| !field.is_zero(lambda));
    let directions = [Direction::Y, Direction::X].into_iter().chain(mixed.map(Direction::Mixed));
    directions.min_by_key(defect).unwrap_or(Direction::Y)
}
