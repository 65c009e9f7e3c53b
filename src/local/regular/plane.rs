//! The regular model of a smooth plane curve, by blowing up the plane over the integers until the surface in it is regular.
//!
//! A singular curve of the surface is blown up at its generic point, and each special point decides for itself. There a
//! smooth curve is blown up if it has the point's multiplicity, and else the point. Only graphs of rational functions are
//! taken as centres, and no proof is known to us that this ends, so the search is metered.

use super::chart::{Branch, Chart};
use super::intersections::Intersections;
use super::patch::{Patch, X, Y, Z, in_plane, power};
use super::section::{self, Kind, Part};
use super::{Step, Tally, minimal};
use crate::algebra::bivariate::{self, of_rows, rows, slice};
use crate::algebra::{Extension, LaurentRing, Poly, Univariate, plane_factors};
use crate::curves::{Equation, GlobalEquation, plane};
use crate::local::residue_curve::ResidueCurve;
use crate::local::{LocalMethod, Proof, Proved, Reply, Site};
use crate::methods::Context;
use crate::number_field::Completion;
use crate::ring::{FiniteField, Ring};
use crate::support::{Error, Result, Work};

/// A chain of blow-ups may be as long as the value of the discriminant, and this much more.
const SPARE_DEPTH: i64 = 20;

/// Irreducible polynomials in `x`, over whose roots a patch owns no point.
type Holes = Vec<Poly<FiniteField>>;

pub(in crate::local) struct ByPlaneModel;

impl LocalMethod for ByPlaneModel {
    fn proof(&self) -> Proof {
        Proof::RegularModel
    }

    fn offer<'a>(&self, site: &Site<'a>, _: &Proved<'a>) -> Result<Reply<'a>> {
        let work = site.context.work().longer(1.0, "the search for a regular model");
        let found = || {
            let Some(form) = site.curve.plane_form(&work)? else { return Ok(None) };
            let prime = site.prime.completion(&work)?;
            let (f, discriminant) = minimal::equation(prime, form, &work)?;
            resolved(prime, &f, discriminant, site.context, &work)?.finish(site).map(Some)
        };
        // The factor and the exponent then stay as the other methods left them.
        Reply::of_search(found())
            .map(|reply| if let Reply::GaveUp(error) = reply { Reply::LeftOpen(error) } else { reply })
    }
}

/// The model of a primitive equation whose discriminant has this value.
fn resolved(
    prime: &Completion,
    f: &GlobalEquation,
    discriminant: i64,
    context: &Context,
    work: &Work,
) -> Result<Tally> {
    let degree = plane::degree(f);
    Tally::with_enough_digits(discriminant, &|precision| {
        let patch = Patch::new(prime, f, precision, work)?;
        let chart = |map: &dyn Fn([i64; 3]) -> [i64; 3]| Chart {
            patch: patch.in_chart(map),
            numbers: Intersections::of_plane(degree),
            depth_left: discriminant + SPARE_DEPTH,
        };
        let mut infinity = chart(&|[i, j, k]| [i, degree - i - j, k]);
        infinity.numbers.lines = 1;
        let pending = vec![
            Piece::Surface(chart(&|m| m), Holes::new()),
            Piece::Axis(infinity, Holes::new()),
            Piece::Origin(chart(&|[i, j, k]| [j, degree - i - j, k])),
        ];
        Resolution { tally: Tally::new(discriminant), pending, precision, context, work }.finish()
    })
}

/// The part of the threefold's fibre that one chart accounts for.
enum Piece {
    /// The plane `z = 0`, without the lines over some holes.
    Surface(Chart, Holes),
    /// The `x`-axis, without some holes.
    Axis(Chart, Holes),
    Origin(Chart),
}

/// The polynomial `x`.
fn origin(field: &FiniteField) -> Poly<FiniteField> {
    vec![field.zero(), field.one()]
}

struct Resolution<'a> {
    tally: Tally,
    pending: Vec<Piece>,
    /// The most digits that are kept along a component.
    precision: i64,
    context: &'a Context,
    work: &'a Work,
}

impl Resolution<'_> {
    fn finish(mut self) -> Step<Tally> {
        while let Some(piece) = self.pending.pop() {
            match piece {
                Piece::Surface(chart, holes) => self.visit_surface(chart, &holes)?,
                Piece::Axis(chart, holes) => self.visit_axis(chart, holes)?,
                Piece::Origin(chart) => self.visit_origin(chart)?,
            }
        }
        Ok(self.tally)
    }

    /// The chart in which `new` is the exceptional divisor, after the origin or a part of the `x`-axis with this Euler
    /// characteristic is blown up. The equation is known to the order `known` along that centre.
    fn blown_up(&self, chart: &Chart, euler: Option<i64>, new: usize, m: i64, known: i64) -> Result<Chart> {
        if chart.depth_left == 0 {
            return Err(Error::limit("a chain of blow-ups does not end"));
        }
        chart.patch.spend_visit(self.work)?;
        let order = |e: [i64; 3]| e[Y] + e[Z] + if euler.is_some() { 0 } else { e[X] };
        let mut patch = chart
            .patch
            .moved(&|e| std::array::from_fn(|i| if i == new { order(e) } else { e[i] }), power(new, m));
        patch.truncate_along(new, (known - m).min(self.precision));
        Ok(Chart { patch, numbers: chart.numbers.blown_up(euler, new, m), depth_left: chart.depth_left - 1 })
    }

    /// Resolves the surface along `z = 0`, but for the lines over some `holes`.
    fn visit_surface(&mut self, mut chart: Chart, holes: &[Poly<FiniteField>]) -> Step {
        let (field, work, section) = (chart.patch.field.clone(), self.work, chart.patch.section(self.work)?);
        let (ring, mut parts) = (LaurentRing::new(field.clone()), Vec::new());
        for g in plane_factors::irreducible_factors(&field, &section, work)? {
            if g.highest()[Y] > 0 || !holes.contains(&slice(&field, &g, Y, 0)) {
                parts.push(chart.patch.part(&section, g, work)?);
            }
        }
        let axes = [[1, 0], [0, 1]].map(|m| ring.with_integers([(m, 1)]));
        // The curves whose meetings with one part are special points.
        let others = |Part { curve, kind }: &Part| {
            let is_met = |&axis: &usize| matches!(kind, Kind::Singular) && chart.numbers.is_component(axis);
            let all = parts
                .iter()
                .map(|part| &part.curve)
                .chain([X, Y].into_iter().filter(is_met).map(|axis| &axes[axis]));
            all.filter(|other| *other != curve).cloned().collect::<Vec<_>>()
        };
        let (others, mut systems): (Vec<_>, _) = (parts.iter().map(others).collect(), vec![axes.to_vec()]);
        for (Part { curve, kind }, others) in parts.iter().zip(&others) {
            systems.push(vec![curve.clone(), ring.derivative(curve, X), ring.derivative(curve, Y)]);
            let slope = if let Kind::Multiple(slope) = kind { Some(slope) } else { None };
            systems.extend(others.iter().chain(slope).map(|other| vec![curve.clone(), other.clone()]));
        }
        let points = section::zeros(&field, &systems, holes, work)?;
        for point in &points {
            self.pending.push(Piece::Origin(chart.about(point, work)?));
        }
        for (Part { curve, kind }, others) in parts.into_iter().zip(others) {
            if let Kind::Singular = kind {
                self.visit_singular_curve(chart.clone(), &curve, others, holes)?;
                continue;
            }
            let (pieces, degree) = (&mut self.tally.pieces, chart.patch.degree);
            pieces.add_curve(&ResidueCurve::new(&field, &curve, self.context)?, degree);
            let places = section::missing_places(&field, &curve, &points, holes, work)?;
            places.into_iter().for_each(|place| pieces.remove_point(degree * place));
        }
        Ok(())
    }

    /// Resolves it along a singular curve `g` of `z = 0`, but for the origin, the `holes`, and where it meets `others`.
    fn visit_singular_curve(
        &mut self,
        chart: Chart,
        g: &Equation,
        mut others: Vec<Equation>,
        holes: &[Poly<FiniteField>],
    ) -> Step {
        let work = self.work;
        others.extend(holes.iter().map(|hole| of_rows(&chart.patch.field, std::slice::from_ref(hole))));
        let (mut chart, mut graph) = chart.with_graph(g, &mut others, work)?;
        let is_first = chart.numbers.is_first_plane();
        chart.numbers.lines =
            if is_first { plane::degree(&graph) } else { chart.numbers.lines * graph.highest()[Y] };
        if graph.highest()[Y] != 1 {
            chart = chart.permuted([Y, X, Z]);
            others.iter_mut().chain([&mut graph]).for_each(|f| *f = f.moved(|[i, j]| [j, i]));
        }
        let (field, mut holes) = (chart.patch.field.clone(), Holes::new());
        let mut missing = vec![rows(&field, &graph).swap_remove(1)];
        missing.extend(graph.coefficient([0, 0]).is_none().then(|| origin(&field)));
        for other in &others {
            missing.push(bivariate::resultant(&field, &graph, other, work)?);
        }
        for polynomial in missing {
            self.add_holes(&field, &polynomial, &mut holes)?;
        }
        chart.straighten(&graph, work)?;
        self.pending.push(Piece::Axis(chart, holes));
        Ok(())
    }

    /// Adds the factors of a polynomial to the `holes`, and gives those that are new.
    fn add_holes(
        &self,
        field: &FiniteField,
        polynomial: &Poly<FiniteField>,
        holes: &mut Holes,
    ) -> Result<Holes> {
        let mut new = Univariate(field).metered_factors(polynomial, self.work)?;
        new.retain(|factor| !holes.contains(factor));
        holes.extend(new.iter().cloned());
        Ok(new)
    }

    /// Resolves it along the `x`-axis, but for some `holes`.
    fn visit_axis(&mut self, mut chart: Chart, mut holes: Holes) -> Step {
        let (field, work, degree) = (chart.patch.field.clone(), self.work, chart.patch.degree);
        let (ring, (m, form)) = (Univariate(&field), chart.patch.leading([0, 1, 1], i64::MAX, work)?);
        // The multiplicity can be higher only where the whole leading form vanishes. The origin takes the shares.
        let mut special = bivariate::split_content(&field, &rows(&field, &in_plane(&form))).0;
        if m > 1 {
            special = ring.mul(&special, &origin(&field));
        }
        for hole in self.add_holes(&field, &special, &mut holes)? {
            let above = Extension::new(field.clone(), hole);
            self.pending
                .push(Piece::Origin(chart.about(&(above.clone(), [above.generator(), above.zero()]), work)?));
        }
        if m == 1 {
            self.tally.pieces.add_line(degree, &holes);
        }
        if m <= 1 {
            return Ok(());
        }
        chart.forget(X);
        let euler = 1 - holes.iter().map(|hole| hole.len() as i64 - 1).sum::<i64>();
        self.tally.discriminant += chart.numbers.change_along_axis(m, euler) * degree as i64;
        let known = chart.patch.known.iter().sum();
        let [surface, end] = [Z, Y].map(|new| self.blown_up(&chart, Some(euler), new, m, known));
        self.pending
            .extend([Piece::Surface(surface?, holes.clone()), Piece::Axis(end?.permuted([X, Z, Y]), holes)]);
        Ok(())
    }

    /// Resolves it at the origin.
    fn visit_origin(&mut self, mut chart: Chart) -> Step {
        let (m, degree) = (chart.patch.leading([1, 1, 1], i64::MAX, self.work)?.0, chart.patch.degree);
        if m <= 1 {
            (0..m).for_each(|_| self.tally.pieces.add_point(degree));
            return Ok(());
        }
        let branches = chart.singular_branches(self.work)?;
        for branch in &branches {
            if let Some(chart) = chart.with_centre(branch, m, self.work)? {
                let is_over_y = |own: &Branch| {
                    own.is_bent() && own.order[Z] == branch.order[X] && own.order[X] == branch.order[Y]
                };
                return Ok(self.blow_up_axis_at_origin(&chart, m, branches.iter().any(is_over_y))?);
            }
        }
        Ok(self.blow_up_origin(&chart, m, &branches)?)
    }

    /// Over the origin lies one line, with the coordinate `y/z`. It is `z/y` if a graph `is_over_y`, which then stays one.
    fn blow_up_axis_at_origin(&mut self, chart: &Chart, m: i64, is_over_y: bool) -> Result<()> {
        self.tally.discriminant += chart.numbers.change_along_axis(m, 1) * chart.patch.degree as i64;
        let (known, [main, other]) =
            (chart.patch.known[Y] + chart.patch.known[Z], if is_over_y { [Y, Z] } else { [Z, Y] });
        let [line, end] = [main, other].map(|new| self.blown_up(chart, Some(1), new, m, known));
        self.pending
            .extend([Piece::Axis(line?.permuted([other, X, main]), Holes::new()), Piece::Origin(end?)]);
        Ok(())
    }

    /// Over it lies a plane. Along an old component with no singular curve through the origin, no more digits are needed.
    fn blow_up_origin(&mut self, chart: &Chart, m: i64, branches: &[Branch]) -> Result<()> {
        self.tally.discriminant += Intersections::change_at_point(m) * chart.patch.degree as i64;
        // A direction lies in the chart of its last coordinate that is not 0. A graph stays one in that of its abscissa.
        let breaks = |order: &[usize; 3]| {
            let place = |variable: usize| order.iter().position(|&own| own == variable);
            let bent = branches.iter().filter(|own| own.is_bent());
            bent.filter(|own| place(own.order[X]) < place(own.order[Y])).count()
        };
        let orders = [[X, Y, Z], [Y, X, Z], [X, Z, Y], [Z, X, Y], [Y, Z, X], [Z, Y, X]];
        let order = orders.into_iter().min_by_key(breaks).unwrap_or([X, Y, Z]);
        let (chart, known) = (chart.permuted(order), chart.patch.known.iter().sum());
        let [point, line, plane] = [X, Y, Z].map(|new| {
            let mut next = self.blown_up(&chart, None, new, m, known)?;
            let is_idle = |&old: &usize| old != new && branches.iter().all(|own| own.order[Z] != order[old]);
            (0..3).filter(is_idle).for_each(|old| next.patch.truncate_along(old, 0));
            Ok::<_, Error>(next)
        });
        let line = Piece::Axis(line?.permuted([X, Z, Y]), Holes::new());
        self.pending.extend([Piece::Surface(plane?, Holes::new()), line, Piece::Origin(point?)]);
        Ok(())
    }
}
