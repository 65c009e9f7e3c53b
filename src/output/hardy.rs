//! The picture of an L-function: Hardy's function on the critical line, with its zeros.

use super::svg::{ACCENT, FAINT, INK, document, dot, escaped, label, path};
use crate::global::LFunction;
use crate::support::Result;

/// The left and top of the drawing area, and its size.
const AREA: [f64; 4] = [70.0, 80.0, 830.0, 320.0];
/// The width of the label of a zero, within which the next gets none.
const LABEL_WIDTH: f64 = 44.0;

/// The multiples of a round step from `low` to `high`, with their labels.
fn ticks(low: f64, high: f64) -> impl Iterator<Item = (f64, String)> {
    let exponent = ((high - low) / 8.0).log10().floor();
    let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10f64.powf(exponent));
    let step = steps.into_iter().find(|step| (high - low) / step <= 9.0).unwrap_or(steps[3]);
    let decimals = -step.log10().floor() as usize;
    ((low / step).ceil() as i64..=(high / step).floor() as i64)
        .map(move |k| (k as f64 * step, format!("{:.decimals$}", k as f64 * step)))
}

impl LFunction {
    /// An SVG picture of the Z-function up to the first `zeros` positive zeros. The `caption` is shown as plain text.
    ///
    /// # Errors
    /// As for [`zeros`](Self::zeros).
    pub fn svg(&self, caption: &str, zeros: usize) -> Result<String> {
        let ((zeros, graph), [left, top, width, height]) = (self.series.graph(zeros)?, AREA);
        let end = graph[graph.len() - 1].0;
        let (low, high) =
            graph.iter().fold((0.0f64, 0.0f64), |(low, high), point| (low.min(point.1), high.max(point.1)));
        let (low, high) = (low - (high - low) / 10.0, high + (high - low) / 10.0);
        let place = |(t, z): (f64, f64)| (left + width * t / end, top + height * (high - z) / (high - low));
        let facts = format!(
            "conductor {}, root number {:+}, analytic rank {}",
            self.conductor(),
            self.root_number(),
            self.analytic_rank()
        );
        let mut parts = vec![
            label((470.0, 30.0), 16, &escaped(caption, 90)),
            label((470.0, 52.0), 13, &format!("Z(t) = ±|L(1 + it)|; {facts}")),
            label((470.0, 452.0), 12, "t; the picture rests on the functional equation"),
        ];
        for (z, text) in ticks(low, high) {
            let style = if z == 0.0 {
                r#"stroke="black""#.into()
            } else {
                format!(r#"stroke="{FAINT}" stroke-width="0.6""#)
            };
            parts.extend([
                path("polyline", [(0.0, z), (end, z)].map(place), &style),
                label((left - 26.0, place((0.0, z)).1 + 4.0), 12, &text),
            ]);
        }
        parts.extend(
            ticks(0.0, end).map(|(t, text)| label((place((t, 0.0)).0, top + height + 22.0), 12, &text)),
        );
        parts.push(path(
            "polyline",
            graph.into_iter().map(place),
            &format!(r#"fill="none" stroke="{INK}" stroke-width="2""#),
        ));
        parts.extend((self.analytic_rank() > 0).then(|| dot(place((0.0, 0.0)), 4.5, ACCENT)));
        let mut free = f64::MIN;
        for zero in zeros {
            let (x, y) = place((zero.value, 0.0));
            parts.push(dot((x, y), 4.5, ACCENT));
            if x > free {
                let text = label((x, y - 10.0), 12, &format!("{:.3}", zero.value));
                parts.push(format!(r#"<g fill="white" stroke="white" stroke-width="4">{text}</g><g fill="{ACCENT}">{text}</g>"#));
                free = x + LABEL_WIDTH;
            }
        }
        Ok(document(caption, &parts))
    }
}
