//! The chart of A-efficiency against block size, with the paper's levels and thresholds.

use super::canvas::{self, ACCENT, Canvas, Frame, GUIDE, INK, LINE, MUTED, Point, STROKES, Stroke};
use crate::blocks::evaluate::{Curve, LEVELS};
use crate::limits::Limit;
use plotters::style::text_anchor::HPos;

/// The marks of k0 and of each level's threshold: they differ in shape alone.
const MARKS: [&[Point]; 4] = [
    &[(-1.5, -5.5), (1.5, -5.5), (1.5, 5.5), (-1.5, 5.5)],
    &[(0.0, -4.5), (4.5, 3.5), (-4.5, 3.5)],
    &[(-3.3, -3.3), (3.3, -3.3), (3.3, 3.3), (-3.3, 3.3)],
    &[(0.0, -4.8), (4.8, 0.0), (0.0, 4.8), (-4.8, 0.0)],
];
const THRESHOLD_NAMES: [&str; 3] = ["k₀.₉₀", "k₀.₉₅", "k₀.₉₈"];
const SHARP: Stroke = Stroke {
    colour: ACCENT,
    width: 1.2,
    dash: Some((1.5, 2.5)),
};

/// One subdesign on the chart.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Its name in the legend.
    pub label: String,
    /// Its figures.
    pub curve: Curve,
}

impl Series {
    /// The paper's efficiency, or the sharper one outside the paper's class.
    pub fn at(&self, k: usize) -> Option<f64> {
        if self.curve.class().is_some() {
            self.curve.efficiency(k)
        } else {
            self.curve.sharp_efficiency(k)
        }
    }
}

/// The chart, laid out. The first series has its thresholds marked, and its sharper efficiency drawn too.
#[derive(Clone, Debug, PartialEq)]
pub struct EfficiencyPlot {
    series: Vec<Series>,
    current: Option<usize>,
    /// The smallest and largest block size on the axis.
    span: (usize, usize),
    frame: Frame,
    width: f64,
}

impl EfficiencyPlot {
    /// Lays it out for a `width` in pixels. `None` if there is no series.
    pub fn new(mut series: Vec<Series>, current: Option<usize>, width: f64) -> Option<Self> {
        series.truncate(STROKES.len());
        let first = series
            .iter()
            .map(|series| series.curve.k0())
            .min()?
            .min(current.unwrap_or(usize::MAX))
            .max(1);
        let latest_start = series.iter().map(|series| series.curve.k0()).max()?;
        let wanted = (latest_start * 2).max(current.unwrap_or(0) * 5 / 4).max(20);
        // A threshold stretches the axis only so far. Past that it is in the legend alone.
        let thresholds = series[0]
            .curve
            .thresholds()
            .into_iter()
            .flatten()
            .filter_map(|threshold| threshold.0);
        let last = thresholds
            .filter(|&k| k <= wanted * 8)
            .map(|k| k + k / 8)
            .fold(wanted, usize::max);
        let bottom = (width * 0.5).clamp(170.0, 290.0).round();
        let frame = Frame {
            left: 40.0,
            right: width - 36.0,
            top: 28.0,
            bottom,
            x: 0.0..1.0,
            y: 0.0..1.0,
        };
        let mut plot = Self {
            series,
            current,
            span: (first, last),
            frame,
            width,
        };
        let sizes = plot.sample_sizes();
        let values = plot
            .series
            .iter()
            .flat_map(|series| sizes.iter().filter_map(|&k| series.at(k)));
        let lowest = values.fold(LEVELS[0], f64::min);
        let start = plot.scaled(first);
        let end = plot.scaled(last);
        plot.frame.x = start - (end - start) * 0.03..end;
        plot.frame.y = (lowest - (1.0 - lowest) * 0.1).max(0.0)..1.0;
        Some(plot)
    }

    /// The series that are drawn.
    pub fn series(&self) -> &[Series] {
        &self.series
    }

    /// The smallest and largest block size on the axis.
    pub fn span(&self) -> (usize, usize) {
        self.span
    }

    /// The top and bottom of the data, in pixels.
    pub fn extent(&self) -> (f64, f64) {
        (self.frame.top, self.frame.bottom)
    }

    /// A long axis is logarithmic, so that the early rise and a distant k both show.
    fn is_logarithmic(&self) -> bool {
        self.span.1 > 8 * self.span.0
    }

    fn scaled(&self, k: usize) -> f64 {
        if self.is_logarithmic() {
            libm::log(k as f64)
        } else {
            k as f64
        }
    }

    /// The pixel across at which block size `k` lies.
    pub fn x_of(&self, k: usize) -> f64 {
        self.place(k, 1.0).0
    }

    /// The block size nearest to the pixel `x`.
    pub fn k_at(&self, x: f64) -> usize {
        let Frame {
            left, right, x: range, ..
        } = &self.frame;
        let scaled = range.start + (x - left) / (right - left) * (range.end - range.start);
        let k = if self.is_logarithmic() {
            libm::exp(scaled)
        } else {
            scaled
        };
        (k.round() as usize).clamp(self.span.0, self.span.1)
    }

    fn place(&self, k: usize, efficiency: f64) -> Point {
        self.frame.place(self.scaled(k), efficiency)
    }

    /// Enough block sizes for a smooth line: every one at first, then steps of about 4%.
    fn sample_sizes(&self) -> Vec<usize> {
        let mut sizes: Vec<usize> = std::iter::successors(Some(self.span.0), |k| Some(k + 1 + k / 25))
            .take_while(|&k| k < self.span.1)
            .collect();
        sizes.extend(
            self.series
                .iter()
                .map(|series| series.curve.k0())
                .chain([self.span.1])
                .chain(self.current),
        );
        sizes.sort_unstable();
        sizes.dedup();
        sizes
    }

    /// The values, with a header row: every block size, unless there are thousands.
    pub fn table(&self) -> Vec<Vec<String>> {
        let header = |series: &Series| ["A_eff", "sharper A_eff"].map(|name| format!("{name}: {}", series.label));
        let mut rows = vec![
            std::iter::once("k".to_owned())
                .chain(self.series.iter().flat_map(header))
                .collect(),
        ];
        let is_long = self.span.1 - self.span.0 > Limit::Blocks.most();
        for k in if is_long {
            self.sample_sizes()
        } else {
            (self.span.0..=self.span.1).collect()
        } {
            let values = self
                .series
                .iter()
                .flat_map(|it| [it.curve.efficiency(k), it.curve.sharp_efficiency(k)]);
            let cells = values.map(|value| {
                value
                    .map(|value| crate::words::efficiency(value, 6))
                    .unwrap_or_default()
            });
            rows.push(std::iter::once(k.to_string()).chain(cells).collect());
        }
        rows
    }

    /// The thresholds of the first series, as the legend has them.
    pub fn threshold_labels(&self) -> Vec<String> {
        let curve = &self.series[0].curve;
        let thresholds = curve.thresholds().into_iter().flatten().zip(THRESHOLD_NAMES);
        std::iter::once(format!("k₀ = {}", curve.k0()))
            .chain(thresholds.map(|(k, name)| format!("{name} = {k}")))
            .collect()
    }

    /// The chart as an SVG document.
    pub fn svg(&self) -> String {
        let first = &self.series[0];
        let mut lines: Vec<(String, Stroke, Vec<Point>)> = Vec::new();
        let sizes = self.sample_sizes();
        let points = |value: &dyn Fn(usize) -> Option<f64>| {
            sizes
                .iter()
                .filter_map(|&k| value(k).map(|efficiency| self.place(k, efficiency)))
                .collect()
        };
        for (series, stroke) in self.series.iter().zip(STROKES) {
            let bound = if series.curve.class().is_some() {
                ""
            } else {
                ", by the sharper bound"
            };
            lines.push((format!("{}{bound}", series.label), stroke, points(&|k| series.at(k))));
        }
        if first.curve.class().is_some() {
            lines.insert(
                1,
                (
                    "The same, by the sharper bound".to_owned(),
                    SHARP,
                    points(&|k| first.curve.sharp_efficiency(k)),
                ),
            );
        }
        let labels = self.threshold_labels();
        let legend_top = self.frame.bottom + 52.0;
        let keys_top = legend_top + LINE * labels.len().div_ceil(2) as f64 + 4.0;
        let svg = canvas::svg(self.width, keys_top + LINE * (lines.len() as f64 - 0.4), |canvas| {
            self.draw_axes(canvas);
            for (row, (label, stroke, points)) in lines.iter().enumerate().rev() {
                canvas.line(points, *stroke);
                canvas.key((4.0, keys_top + LINE * row as f64), *stroke, label);
            }
            self.draw_current(canvas);
            self.draw_thresholds(canvas);
            for (index, (label, mark)) in labels.iter().zip(MARKS).enumerate() {
                let x = 9.0 + (index % 2) as f64 * (self.width / 2.0 - 4.0).min(190.0);
                let y = legend_top + (index / 2) as f64 * LINE;
                canvas.mark((x, y), mark);
                canvas.text(label, (x + 10.0, y), HPos::Left, INK);
            }
        });
        // Unicode has no subscript decimal point, so the names are set with real subscripts.
        let lowered =
            |level: f64| format!(r#"k<tspan dy="14" font-size="80%">{level:.2}</tspan><tspan dy="-14"> =</tspan>"#);
        THRESHOLD_NAMES.iter().zip(LEVELS).fold(svg, |svg, (name, level)| {
            svg.replace(&format!("{name} ="), &lowered(level))
        })
    }

    fn draw_axes(&self, canvas: &Canvas) {
        let frame = &self.frame;
        let (first, last) = self.span;
        let title = if self.is_logarithmic() {
            "Block size, k (log scale)"
        } else {
            "Block size, k"
        };
        canvas.axes(frame, 2, title, "A-efficiency");
        let sizes: Vec<usize> = if self.is_logarithmic() {
            (0..7)
                .flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)))
                .collect()
        } else {
            canvas::ticks(&(first as f64..last as f64), 8)
                .into_iter()
                .map(|k| k.round() as usize)
                .collect()
        };
        for k in sizes.into_iter().filter(|k| (first..=last).contains(k)) {
            canvas.tick(frame, self.x_of(k), &k.to_string());
        }
        let mut free = f64::INFINITY;
        for level in LEVELS {
            let y = self.place(first, level).1;
            canvas.line(&[(frame.left, y), (frame.right, y)], GUIDE);
            // On a tall axis the levels crowd together, and their labels move up to make room.
            free = y.min(free - 11.0);
            canvas.text(&format!("{level:.2}"), (frame.right + 6.0, free), HPos::Left, MUTED);
        }
    }

    fn draw_current(&self, canvas: &Canvas) {
        let Some(k) = self.current else { return };
        let x = self.x_of(k);
        canvas.line(
            &[(x, self.frame.top - 4.0), (x, self.frame.bottom)],
            Stroke {
                width: 1.0,
                ..STROKES[0]
            },
        );
        // Blocks that are unequal, or have no singles, may be smaller than the curve's first.
        if let Some(efficiency) = self.series[0].at(k) {
            canvas.dot(self.place(k, efficiency), 4.0, ACCENT);
        }
        let label_x = x.clamp(self.frame.left + 52.0, self.frame.right);
        canvas.text(
            &format!("k = {k}"),
            (label_x, self.frame.top - 12.0),
            HPos::Center,
            ACCENT,
        );
    }

    fn draw_thresholds(&self, canvas: &Canvas) {
        let curve = &self.series[0].curve;
        canvas.mark((self.x_of(curve.k0()), self.frame.bottom), MARKS[0]);
        for ((threshold, level), mark) in curve.thresholds().into_iter().flatten().zip(LEVELS).zip(&MARKS[1..]) {
            if let Some(k) = threshold.0.filter(|&k| k <= self.span.1) {
                let (x, y) = self.place(k, level);
                canvas.line(&[(x, y), (x, self.frame.bottom)], GUIDE);
                canvas.mark((x, y), mark);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;
    use crate::blocks::evaluate::evaluate;

    fn cycle(label: &str, k: usize) -> EfficiencyPlot {
        let design = Subdesign {
            blocks: 4,
            pairs: vec![(0, 1), (1, 2), (2, 3), (3, 0)],
        }
        .filled(k)
        .unwrap();
        let series = Series {
            label: label.to_owned(),
            curve: evaluate(&design).curve.unwrap(),
        };
        EfficiencyPlot::new(vec![series], Some(k), 360.0).unwrap()
    }

    #[test]
    fn a_pixel_leads_back_to_its_block_size_on_short_and_long_axes() {
        for k in [5, 120] {
            let plot = cycle("Cycle", k);
            assert_eq!(plot.is_logarithmic(), k == 120);
            assert!((3..=k).all(|k| plot.k_at(plot.x_of(k)) == k));
        }
    }

    #[test]
    fn the_thresholds_are_labelled_and_a_name_stays_text() {
        let plot = cycle("<b>x</b>", 10);
        let svg = plot.svg();
        // Table 1 gives (3, 3, 4, X) for (u, b) = (4, 4).
        assert_eq!(plot.threshold_labels()[..3], ["k₀ = 3", "k₀.₉₀ = 3", "k₀.₉₅ = 4"]);
        for label in [
            "k₀ = 3",
            "0.98</tspan>",
            "=</tspan> X (",
            "k = 10",
            "&lt;b&gt;x&lt;/b&gt;",
        ] {
            assert!(svg.contains(label), "{label} is missing");
        }
        assert!(svg.starts_with(r#"<svg width="360""#));
    }

    #[test]
    fn the_trials_own_block_size_is_marked_even_below_the_curve() {
        let plot = cycle("Cycle", 2);
        assert_eq!((plot.span().0, plot.series()[0].at(2)), (2, None));
        assert!(plot.svg().contains("k = 2"));
    }

    #[test]
    fn the_table_has_a_row_for_each_block_size() {
        let table = cycle("Cycle", 10).table();
        assert_eq!(table[0], ["k", "A_eff: Cycle", "sharper A_eff: Cycle"]);
        assert_eq!((table[1][0].as_str(), table.len()), ("3", 19));
    }
}
