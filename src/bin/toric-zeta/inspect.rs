//! The `inspect` command.

use crate::arguments::Single;
use crate::failure::{Outcome, flag};
use crate::formats::{describe_field, equations, model_rows, subfield_row, table};
use crate::warnings::warn;
use std::io::{self, Write};
use toric_zeta::cohomology::Setting;
use toric_zeta::polytope::{Edge, Polygon};
use toric_zeta::{Curve, Faces, Method, Plan, SingularPoint};

/// The columns and rows that are worth drawing.
const CANVAS: [i64; 2] = [48, 40];

fn drawing(curve: &Curve, polygon: &Polygon) -> String {
    let range = |axis: usize| {
        let values = polygon.vertices().iter().map(|vertex| vertex[axis]);
        values.clone().min().unwrap_or(0)..=values.max().unwrap_or(0)
    };
    if (0..2).any(|axis| range(axis).end() - range(axis).start() > CANVAS[axis]) {
        return format!("The polygon is too large to draw. Its vertices are {:?}.", polygon.vertices());
    }
    let polytope = polygon.polytope();
    let mark = |point: [i64; 2]| match (
        curve.equation().coefficient(point).is_some(),
        polygon.has_in_interior(point),
    ) {
        (true, true) => " ◆",
        (false, true) => " ◇",
        (true, false) => " ●",
        _ if polytope.contains(point, 1) => " ○",
        _ => " ·",
    };
    let line = |j| format!("{j:>6} │{}\n", range(0).map(|i| mark([i, j])).collect::<String>());
    let rows: String = range(1).rev().map(line).collect();
    let axis =
        format!("       └{} x^{} to x^{}", "──".repeat(range(0).count()), range(0).start(), range(0).end());
    format!("{rows}{axis}\n\n       ● ○ boundary   ◆ ◇ interior   filled: a term of the equation")
}

fn face_rows(faces: &Faces) -> Vec<(&'static str, String)> {
    let verdict = |holds: bool| if holds { "nondegenerate" } else { "degenerate, with a repeated root" };
    let described = |(edge, holds): &(Edge, bool)| {
        ("", format!("{edge}, of length {}: {}", edge.length, verdict(*holds)))
    };
    let edges = faces.edges.iter().map(described);
    let whole =
        faces.singularity.as_ref().map_or("nondegenerate".into(), |place| format!("degenerate: {place}"));
    let counts =
        format!("{} interior and {} boundary points", faces.polygon.genus(), faces.polygon.boundary_count());
    let vertices = [("polygon", counts), ("faces", "the vertices: nondegenerate".into())];
    vertices.into_iter().chain(edges).chain([("", format!("the whole polygon: {whole}"))]).collect()
}

fn singular_rows(points: &[SingularPoint]) -> Vec<(&'static str, String)> {
    let describe = |point: &SingularPoint| {
        let degrees: Vec<String> = point.place_degrees.iter().map(usize::to_string).collect();
        let places = if degrees.len() == 1 { "one place of degree" } else { "places of degrees" };
        format!(
            "{}: degree {}, delta {}, {places} {}",
            point.location,
            point.degree,
            point.delta,
            degrees.join(", ")
        )
    };
    let lines =
        points.iter().map(describe).chain(points.is_empty().then(|| "none in the projective plane".into()));
    std::iter::once("singular points").chain(std::iter::repeat("")).zip(lines).collect()
}

fn plan_rows(plan: &Plan) -> Vec<(&'static str, String)> {
    let mut rows: Vec<_> =
        [("genus", plan.model().genus().to_string())].into_iter().chain(model_rows(plan.model())).collect();
    rows.push(("method", plan.method().name().into()));
    rows.extend(plan.subfield().map(subfield_row));
    let is_lifted = plan.method() == Method::Cohomology && plan.subfield().is_none();
    if let Some(curve) = is_lifted.then(|| plan.model().nondegenerate()).flatten() {
        let setting = if curve.setting() == Setting::Plane { "the affine plane" } else { "the torus" };
        rows.push(("setting", setting.into()));
    }
    rows.extend(plan.precision().map(|digits| ("precision", format!("{digits} p-adic digits"))));
    rows.push(("backend", plan.backend().unwrap_or("none").into()));
    let seconds = plan.estimated_seconds();
    let time =
        if seconds < 10.0 { format!("{:.0} ms", (1e3 * seconds).ceil()) } else { format!("{seconds:.0} s") };
    rows.push((
        "expected cost",
        format!("roughly {time} on one thread, and up to {} MiB", plan.estimated_bytes() >> 20),
    ));
    rows
}

pub fn run(arguments: &Single) -> Outcome {
    let ((curve, options, _watchdog), mut out) = (arguments.start()?, io::stdout());
    let field = curve.field();
    let heading = [
        ("field", format!("GF({field})")),
        ("modulus", describe_field(field)),
        ("equation", equations(&curve)),
    ];
    writeln!(out, "{}\n", table(heading))?;
    match curve.faces_with(&options) {
        Ok(faces) => writeln!(out, "{}\n\n{}\n", drawing(&curve, &faces.polygon), table(face_rows(&faces)))?,
        Err(error) => writeln!(out, "{}\n", table([("polygon", error.worded(flag).to_string())]))?,
    }
    let found = curve.singular_points_with(&options);
    let singular = found.map_or_else(
        |error| vec![("singular points", error.worded(flag).to_string())],
        |points| singular_rows(&points),
    );
    writeln!(out, "{}\n", table(singular))?;
    let plan = curve.plan(&options);
    if let Some(genus) = plan.as_ref().err().and_then(|_| curve.genus_with(&options).ok()) {
        writeln!(out, "{}", table([("genus", genus.to_string())]))?;
    }
    let plan = plan?;
    plan.warnings().iter().for_each(|message| warn(message));
    Ok(writeln!(out, "{}", table(plan_rows(&plan)))?)
}
