//! The distribution of the normalised traces of a curve over the rationals.

use super::svg::{ACCENT, FAINT, INK, document, escaped, label, path};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// The finest bins. A picture joins an odd number of them, so that 0 stays in the middle of one.
const BINS: usize = 3 * 5 * 7 * 9;
const MOMENTS: usize = 8;
/// The left and top of the drawing area, and its size.
const AREA: [f64; 4] = [70.0, 80.0, 820.0, 300.0];

/// The histogram of `a_p/√p` on `[−2g, 2g]`, with its moments, in constant memory.
#[derive(Clone, Debug)]
pub struct TraceHistogram {
    bound: f64,
    bins: Vec<u64>,
    /// The sums of the powers from 1 on.
    sums: [f64; MOMENTS],
}

impl TraceHistogram {
    /// An empty one, for a curve of this genus.
    pub fn new(genus: usize) -> Self {
        Self { bound: 2.0 * genus.max(1) as f64, bins: vec![0; BINS], sums: [0.0; MOMENTS] }
    }

    /// Counts the trace at one good prime.
    pub fn add(&mut self, prime: u64, trace: &BigInt) {
        let value = trace.to_f64().unwrap_or(0.0) / (prime as f64).sqrt();
        self.bins[(((value / self.bound + 1.0) / 2.0 * BINS as f64) as usize).min(BINS - 1)] += 1;
        self.sums.iter_mut().zip(1..).for_each(|(sum, k)| *sum += value.powi(k));
    }

    fn count(&self) -> u64 {
        self.bins.iter().sum()
    }

    /// The means of the first eight powers of the normalised traces.
    pub fn moments(&self) -> Vec<f64> {
        self.sums.iter().map(|sum| sum / self.count().max(1) as f64).collect()
    }

    /// An SVG picture. The `caption` is shown as plain text, shortened if it is long.
    pub fn svg(&self, caption: &str) -> String {
        let (count, [left, top, width, height]) = (self.count(), AREA);
        let is_filled = |joined: &usize| ((BINS / joined) as u64).pow(2) <= count;
        let joined = [7, 9, 15, 21, 27, 45].into_iter().find(is_filled).unwrap_or(63);
        let step = 2.0 * self.bound * joined as f64 / BINS as f64;
        let counts = self.bins.chunks(joined);
        let densities: Vec<f64> =
            counts.map(|bins| bins.iter().sum::<u64>() as f64 / count.max(1) as f64 / step).collect();
        let mut sorted = densities.clone();
        crate::support::sort::by(&mut sorted, |a, b| b.total_cmp(a));
        // A spike, as at 0 for complex multiplication, is cut off and labelled with its share.
        let ceiling = 1.1
            * if sorted[0] > 3.0 * sorted[1] && sorted[1] > 0.0 {
                1.3 * sorted[1]
            } else {
                sorted[0].max(0.01)
            };
        let place = |value: f64, density: f64| {
            let share = density.min(ceiling) / ceiling;
            (left + width * (value / self.bound + 1.0) / 2.0, top + height * (1.0 - share))
        };

        let mut parts = vec![
            label((470.0, 30.0), 16, &escaped(caption, 90)),
            label((470.0, 52.0), 13, &format!("density of a_p/√p at {count} good primes")),
        ];
        for density in (0..=4).map(|quarter| f64::from(quarter) * ceiling / 4.4) {
            let (start, end) = (place(-self.bound, density), place(self.bound, density));
            parts.push(path("polyline", [start, end], &format!(r#"stroke="{FAINT}" stroke-width="0.6""#)));
            parts.push(label((left - 26.0, start.1 + 4.0), 12, &format!("{density:.2}")));
        }
        for (index, &density) in densities.iter().enumerate().filter(|bar| *bar.1 > 0.0) {
            let [start, end] = [0.04, 0.96].map(|part| (index as f64 + part) * step - self.bound);
            let corners = [place(start, 0.0), place(start, density), place(end, density), place(end, 0.0)];
            let colour = if density > ceiling { ACCENT } else { INK };
            parts.push(path("polygon", corners, &format!(r#"fill="{colour}""#)));
            parts.extend((density > ceiling).then(|| {
                let share = format!("{:.1}% of all", 100.0 * density * step);
                label((corners[2].0 + 48.0, top + 12.0), 12, &share)
            }));
        }
        let ticks = (-4..=4).map(|tick| f64::from(tick) * self.bound / 4.0);
        parts.extend(
            ticks.map(|value| label((place(value, 0.0).0, top + height + 18.0), 12, &value.to_string())),
        );
        for (k, moment) in self.moments().into_iter().enumerate() {
            let middle = left + width * (k as f64 + 0.5) / MOMENTS as f64;
            parts.extend([
                label((middle, 432.0), 12, &format!("moment {}", k + 1)),
                label((middle, 450.0), 13, &format!("{moment:.3}")),
            ]);
        }
        document(caption, &parts)
    }
}
