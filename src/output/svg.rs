//! A picture of a solution: the Newton polygon, the eigenvalues of Frobenius, and the p-adic slopes.

use crate::geometry::Polygon;
use crate::plan::Solution;
use crate::weil::ZetaFunction;
use num_traits::ToPrimitive;

/// The side of a panel's drawing area.
const SIDE: f64 = 240.0;
pub(super) const INK: &str = "#1f4e79";
pub(super) const ACCENT: &str = "#c2410c";
pub(super) const FAINT: &str = "#b6bec7";

/// The first characters of `text`, safe as XML content.
pub(super) fn escaped(text: &str, limit: usize) -> String {
    let shown = text.chars().take(limit).chain(text.chars().nth(limit).map(|_| '…'));
    let escape = |c: char| match c {
        '<' | '>' | '&' | '"' | '\'' => format!("&#{};", c as u32),
        c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => " ".into(),
        c => c.into(),
    };
    shown.map(escape).collect()
}

pub(super) fn dot((x, y): (f64, f64), radius: f64, colour: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{colour}"/>"#)
}

pub(super) fn path(element: &str, points: impl IntoIterator<Item = (f64, f64)>, style: &str) -> String {
    let points: Vec<String> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<{element} points="{}" {style}/>"#, points.join(" "))
}

pub(super) fn label((x, y): (f64, f64), size: u32, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" text-anchor="middle">{text}</text>"#)
}

/// A picture of one wide panel.
pub(super) fn document(caption: &str, parts: &[String]) -> String {
    let (size, title, parts) = (r#"width="940" height="470""#, escaped(caption, 90), parts.join("\n"));
    let frame = r#"xmlns="http://www.w3.org/2000/svg" viewBox="0 0 940 470" font-family="sans-serif""#;
    format!("<svg {frame} {size}>\n<title>{title}</title>\n<rect {size} fill=\"white\"/>\n{parts}\n</svg>\n")
}

fn panel(index: u32, title: &str, note: &str, body: &[String]) -> String {
    let (title, note) =
        (label((SIDE / 2.0, -22.0), 14, title), label((SIDE / 2.0, SIDE + 34.0), 12, &escaped(note, 44)));
    format!("<g transform=\"translate({},110)\">{title}\n{}\n{note}</g>\n", 40 + 310 * index, body.join("\n"))
}

fn polygon_panel(polygon: &Polygon, support: &[[i64; 2]]) -> String {
    let [(left, right), (bottom, top)] = [[1, 0], [0, 1]].map(|axis| polygon.extent(axis));
    let unit = SIDE / (right - left).max(top - bottom) as f64;
    let place = |[i, j]: [i64; 2]| {
        let across = SIDE / 2.0 + unit * (2 * i - left - right) as f64 / 2.0;
        (across, SIDE / 2.0 - unit * (2 * j - bottom - top) as f64 / 2.0)
    };
    let style = format!(r##"fill="#e3edf7" stroke="{INK}" stroke-width="2" stroke-linejoin="round""##);
    let (mut body, radius) = (
        vec![path("polygon", polygon.vertices().iter().map(|&v| place(v)), &style)],
        (unit / 3.0).clamp(0.6, 7.0),
    );
    if unit > 4.0 {
        body.extend((left..=right).flat_map(|i| (bottom..=top).map(move |j| dot(place([i, j]), 1.5, FAINT))));
    }
    body.extend(polygon.interior_points().into_iter().map(|point| dot(place(point), radius, ACCENT)));
    body.extend(support.iter().map(|&point| dot(place(point), radius * 0.55, INK)));
    let note = format!("blue: terms; orange: {} interior", polygon.genus());
    panel(0, "Newton polygon of the model", &note, &body)
}

fn eigenvalue_panel(zeta: &ZetaFunction) -> String {
    let (half, style) = (SIDE / 2.0, format!(r#"fill="none" stroke="{FAINT}""#));
    let mut body = vec![
        path("polyline", [(-8.0, half), (SIDE + 8.0, half)], &style),
        path("polyline", [(half, -8.0), (half, SIDE + 8.0)], &style),
        format!(r#"<circle cx="{half}" cy="{half}" r="{half}" fill="none" stroke="{INK}"/>"#),
    ];
    let mut angles: Vec<f64> =
        zeta.frobenius_angles().into_iter().flat_map(|angle| [angle, -angle]).collect();
    angles.iter_mut().for_each(|angle| *angle = (*angle + 1e-4).rem_euclid(std::f64::consts::TAU));
    crate::support::sort::by(&mut angles, f64::total_cmp);
    for equal in angles.chunk_by(|a, b| b - a < 1e-4) {
        let at = |radius: f64| (half + radius * equal[0].cos(), half - radius * equal[0].sin());
        body.push(dot(at(half), 5.0, ACCENT));
        body.extend(
            (equal.len() > 1).then(|| {
                label((at(half - 22.0).0, at(half - 22.0).1 + 4.0), 12, &format!("×{}", equal.len()))
            }),
        );
    }
    panel(1, "Eigenvalues of Frobenius", "on the circle of radius √q", &body)
}

fn slope_panel(zeta: &ZetaFunction) -> String {
    let (genus, slopes) = (zeta.genus().max(1) as f64, zeta.newton_slopes());
    let place = |x: f64, y: f64| (SIDE * x / (2.0 * genus), SIDE * (1.0 - y / genus));
    let (mut corners, mut reached, mut notes) = (vec![place(0.0, 0.0)], (0.0, 0.0), Vec::new());
    for run in slopes.chunk_by(|a, b| a == b) {
        reached =
            (reached.0 + run.len() as f64, reached.1 + run.len() as f64 * run[0].to_f64().unwrap_or(0.0));
        corners.push(place(reached.0, reached.1));
        notes.push(format!("{} (×{})", run[0], run.len()));
    }
    let extremes = [place(0.0, 0.0), place(genus, 0.0), place(2.0 * genus, genus)];
    let mut body = vec![
        path("polygon", extremes, &format!(r#"fill="none" stroke="{FAINT}" stroke-dasharray="4 4""#)),
        path("polyline", corners.clone(), &format!(r#"fill="none" stroke="{INK}" stroke-width="2.5""#)),
    ];
    body.extend(corners.into_iter().map(|corner| dot(corner, 4.0, ACCENT)));
    panel(2, "p-adic slopes of L", &notes.join(", "), &body)
}

impl Solution {
    /// An SVG picture of the model's polygon, the eigenvalues of Frobenius and the p-adic slopes.
    /// The `caption` is shown as plain text, shortened if it is long.
    pub fn svg(&self, caption: &str) -> String {
        let (zeta, caption) = (&self.zeta, escaped(caption, 90));
        let summary =
            format!("genus {} over GF({}), p-rank {}", zeta.genus(), self.model.field(), zeta.p_rank());
        let parts = [
            format!("<title>{caption}</title>\n<rect width=\"940\" height=\"410\" fill=\"white\"/>\n"),
            label((470.0, 30.0), 16, &caption),
            label((470.0, 52.0), 13, &summary),
            polygon_panel(self.model.polygon(), &self.model.equation().support()),
            eigenvalue_panel(zeta),
            slope_panel(zeta),
        ];
        let frame = r#"xmlns="http://www.w3.org/2000/svg" width="940" height="410" viewBox="0 0 940 410" font-family="sans-serif""#;
        format!("<svg {frame}>\n{}</svg>\n", parts.concat())
    }
}
