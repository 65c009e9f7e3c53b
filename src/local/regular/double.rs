//! The regular model of a double cover, at any prime: blow up the line, and normalise the cover over it.
//!
//! The patches have the coordinates `x` and `z` of the line's model, and the equation `y² + h·y = f`. Liu proved that
//! this ends, in *Modèles entiers des courbes hyperelliptiques sur un corps de valuation discrète*.

use super::patch::{Form, Patch, X, Y, Z, in_plane, power};
use super::quadratic::{Quadratic, root_degrees};
use super::{Step, Tally};
use crate::algebra::bivariate::{of_rows, slice};
use crate::algebra::{LaurentRing, Univariate, Valuation};
use crate::local::{LocalMethod, Proof, Proved, Reply, Site};
use crate::number_field::{Completion, Number};
use crate::ring::{Finite, Ring};
use crate::support::{Result, Work};

pub(in crate::local) struct ByDoubleCover;

impl LocalMethod for ByDoubleCover {
    fn proof(&self) -> Proof {
        Proof::RegularModel
    }

    fn offer<'a>(&self, site: &Site<'a>, _: &Proved<'a>) -> Result<Reply<'a>> {
        let work = site.context.work();
        let found = || {
            let Some(cover) = site.curve.double_cover(&work)? else { return Ok(None) };
            let prime = site.prime.completion(&work)?;
            let discriminant = prime.value(site.curve.cover_discriminant(cover, &work)?);
            resolved(prime, &cover.branching, discriminant, &work)?.finish(site).map(Some)
        };
        Reply::of_search(found())
    }
}

/// The model of `y² = f(x)`, where the discriminant of that equation has this value.
fn resolved(prime: &Completion, f: &[Number], discriminant: i64, work: &Work) -> Result<Tally> {
    let (field, ring, weight) = (prime.field(), Univariate(prime.field()), f.len() as i64 / 2);
    let scaled = prime.least_value(&mut f.iter()).div_euclid(2);
    let f = ring.scale(f, &field.neg(&prime.power(-scaled)));
    let equation = of_rows(field, &[ring.scale(&f, &prime.power(-scaled)), Vec::new(), vec![field.one()]]);
    Tally::with_enough_digits(discriminant, &|precision| {
        let mut line = Patch::new(prime, &equation, precision, work)?;
        let m = multiplicity(&mut line, power(Z, 1), work)?;
        // The discriminant has the degree 4g + 2 in f, and y has the weight g + 1.
        let tally = Tally::new(discriminant - 2 * (scaled + m) * (4 * weight - 2));
        let line = divided(&line, &|[i, j, k]| [i, j, k + m * j], m);
        let points = vec![line.in_chart(&|[i, j, k]| [2 * weight - i - weight * j, j, k])];
        let mut resolution = Resolution { tally, points, work };
        resolution.visit_line(line)?;
        while let Some(point) = resolution.points.pop() {
            resolution.visit_point(point)?;
        }
        Ok(resolution.tally)
    })
}

/// The patch after a monomial change that gives a new line `z = 0`, along which `y` has the order `m`.
fn divided(patch: &Patch, map: &dyn Fn([i64; 3]) -> [i64; 3], m: i64) -> Patch {
    let mut patch = patch.moved(map, power(Z, 2 * m));
    patch.truncate(power(Z, patch.known[Z]));
    patch
}

/// The `u` for which a leading form `y² + h·y − f` is `(y − u)²`, if there is one.
fn repeated_root(patch: &Patch, form: &Form) -> Option<Form> {
    let (field, rest) = (&patch.field, form.filtered(|m| m[Y] < 2));
    let is_square = |m: [i64; 3]| field.characteristic() == 2 && m.iter().all(|e| e % 2 == 0);
    let root =
        || LaurentRing::new(field.clone()).mapped(&rest.moved(|m| m.map(|e| e / 2)), |c| field.pth_root(c));
    rest.terms().all(|term| is_square(term.0)).then(root)
}

/// The greatest order `m` that `y` can be given along the line `z = 0`, or at the origin, as the `weights` of `x` and `z`
/// say. It moves `y` until it has that order, and the leading form of `f` is no square unless `h` has a lower order.
fn multiplicity(patch: &mut Patch, mut weights: [i64; 3], work: &Work) -> Step<i64> {
    loop {
        let (m, form) = (weights[Y], patch.leading(weights, i64::MAX, work)?.1);
        let Some(root) = repeated_root(patch, &form) else { return Ok(m) };
        if root.terms().len() > 0 {
            patch.equation = patch.sheared(&patch.equation, &patch.lift(&root), work)?;
        }
        weights[Y] += 1;
        if patch.leading(weights, 2 * m + 2, work)?.0 < 2 * m + 2 {
            return Ok(m);
        }
    }
}

struct Resolution<'a> {
    tally: Tally,
    /// The patches about the points of the line's model that are still to be visited.
    points: Vec<Patch>,
    work: &'a Work,
}

impl Resolution<'_> {
    /// Adds the cover over the affine line `z = 0`, along which it is normal, but for its doubtful points.
    fn visit_line(&mut self, mut patch: Patch) -> Step {
        let (field, work) = (patch.field.clone(), self.work);
        let (ring, mut form) = (Univariate(&field), in_plane(&patch.leading(power(Z, 1), 1, work)?.1));
        let cover = Quadratic {
            field: &field,
            h: slice(&field, &form, Y, 1),
            f: ring.sub(&[], &slice(&field, &form, Y, 0)),
        };
        let suspects = if cover.h.is_empty() && cover.f.is_empty() {
            // The fibre is a double line, and the model is regular where f/z is not 0.
            form = in_plane(&patch.leading([0, 1, 1], i64::MAX, work)?.1);
            slice(&field, &form, Y, 0)
        } else {
            cover.singular_abscissas()
        };
        let holes = ring.metered_factors(&suspects, work)?;
        cover.add_to(&mut self.tally.pieces, patch.degree, &holes, work)?;
        for hole in holes {
            self.points.push(patch.at_root(&hole, work)?);
        }
        Ok(())
    }

    /// Adds the cover over the origin if it is regular there, and else blows that point up.
    fn visit_point(&mut self, mut patch: Patch) -> Step {
        let (m, degree) = (multiplicity(&mut patch, [1, 0, 1], self.work)?, patch.degree);
        if m == 0 {
            let (field, form) = (patch.field.clone(), patch.leading([1, 0, 1], 1, self.work)?.1);
            let [f, h] = [0, 1].map(|j| form.coefficient(power(Y, j)).map_or(field.zero(), |c| field.neg(c)));
            root_degrees(&field, &h, &f).iter().for_each(|own| self.tally.pieces.add_point(degree * own));
            return Ok(());
        }
        patch.spend_visit(self.work)?;
        self.tally.discriminant -= 2 * (m - 1) * (2 * m + 1) * degree as i64;
        // The new line has the coordinate x/z, and z/x at its infinity.
        let chart = |kept: usize| divided(&patch, &|e| [e[kept], e[Y], e[X] + e[Z] + m * e[Y]], m);
        self.points.push(chart(Z));
        self.visit_line(chart(X))
    }
}
