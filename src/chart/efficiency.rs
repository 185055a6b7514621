//! The chart of A-efficiency against block size, with the paper's levels and thresholds.

use super::canvas::{self, ACCENT, Canvas, Frame, GUIDE, MUTED, Point, STROKES, Stroke};
use super::legend::Legend;
use crate::blocks::evaluate::EfficiencyCurve;
use crate::limits::Limit;
use crate::words::{self, LEVELS, grouped};
use plotters::style::text_anchor::HPos;
use std::ops::Range;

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
    /// Its short name.
    pub label: String,
    /// What more the legend says of it, if anything.
    pub about: String,
    /// Its figures.
    pub curve: EfficiencyCurve,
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

    /// Its thresholds, as the legend has them.
    pub fn threshold_labels(&self) -> Vec<String> {
        let thresholds = self.curve.thresholds().into_iter().flatten().zip(THRESHOLD_NAMES);
        std::iter::once(format!("k₀ = {}", self.curve.k0()))
            .chain(thresholds.map(|(k, name)| format!("{name} = {k}")))
            .collect()
    }

    /// Its whole name.
    pub fn name(&self) -> String {
        let bound = if self.curve.class().is_some() {
            ""
        } else {
            ", by the sharper bound"
        };
        match self.about.as_str() {
            "" => format!("{}{bound}", self.label),
            about => format!("{} · {about}{bound}", self.label),
        }
    }
}

/// A range with round ends that holds the efficiencies. Round ends keep the axis still through most edits.
fn fitted(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let highest = values.clone().fold(0.0, f64::max);
    let lowest = values.fold(highest, f64::min);
    // In thousandths, so that a level at an end of the range is exactly there.
    let [lowest, highest] = [lowest, highest].map(|value| value * 1_000.0);
    let fits = |step: &f64| highest - lowest <= 8.0 * step;
    let step = [5.0, 10.0, 20.0, 50.0].into_iter().find(fits).unwrap_or(100.0);
    let [start, end] =
        [(lowest / step - 0.15).floor(), (highest / step + 0.15).ceil()].map(|steps| steps * step / 1_000.0);
    start.max(0.0)..end.min(1.0)
}

/// The chart, laid out. Each series has its thresholds marked, and the first has its sharper efficiency drawn too.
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
        let thresholds = series
            .iter()
            .flat_map(|series| series.curve.thresholds().into_iter().flatten())
            .filter_map(|threshold| threshold.0);
        let last = thresholds
            .filter(|&k| k <= wanted * 8)
            .map(|k| k + k / 8)
            .fold(wanted, usize::max);
        let bottom = (width * 0.62).clamp(210.0, 460.0).round();
        let frame = Frame {
            left: 46.0,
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
        let sharper = sizes.iter().filter_map(|&k| plot.series[0].curve.sharp_efficiency(k));
        let range = fitted(values.chain(sharper));
        let start = plot.scaled(first);
        let end = plot.scaled(last);
        plot.frame.x = start - (end - start) * 0.03..end;
        plot.frame.y = range;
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
        let efficiencies = |series: &Series| ["A_eff", "sharper A_eff"].map(|name| format!("{name}: {}", series.label));
        let header = std::iter::once("k".to_owned())
            .chain(self.series.iter().flat_map(efficiencies))
            .chain(self.series.iter().map(|series| format!("v: {}", series.label)));
        let mut rows = vec![header.collect()];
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
            let cells = values.map(|value| value.map(|value| words::efficiency(value, 6)).unwrap_or_default());
            let entries = self
                .series
                .iter()
                .map(|it| it.curve.entries(k).map(|v| v.to_string()).unwrap_or_default());
            rows.push(std::iter::once(k.to_string()).chain(cells).chain(entries).collect());
        }
        rows
    }

    /// The chart as an SVG document.
    pub fn svg(&self) -> String {
        let sizes = self.sample_sizes();
        let points = |value: &dyn Fn(usize) -> Option<f64>| -> Vec<Point> {
            let place = |&k: &usize| Some(self.place(k, value(k)?));
            sizes.iter().filter_map(place).collect()
        };
        let mut lines = Vec::new();
        let mut legend = Legend::new(self.frame.bottom + 52.0, self.width);
        for (index, (series, stroke)) in self.series.iter().zip(STROKES).enumerate() {
            lines.push((stroke, points(&|k| series.at(k))));
            legend.line(stroke, &series.name());
            legend.marks(stroke.colour, MARKS.into_iter().zip(series.threshold_labels()));
            if index == 0 && series.curve.class().is_some() {
                lines.push((SHARP, points(&|k| series.curve.sharp_efficiency(k))));
                legend.line(SHARP, "The same, by the sharper bound");
            }
        }
        let svg = canvas::svg(self.width, legend.bottom(), |canvas| {
            self.draw_axes(canvas);
            for (stroke, points) in lines.iter().rev() {
                canvas.line(points, *stroke);
            }
            self.draw_current(canvas);
            for (series, stroke) in self.series.iter().zip(STROKES).rev() {
                self.draw_thresholds(canvas, series, stroke);
            }
            legend.draw(canvas);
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
        for level in LEVELS
            .into_iter()
            .filter(|level| (frame.y.start..=frame.y.end).contains(level))
        {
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
        let label = match self.series[0].curve.entries(k) {
            Some(v) => format!("k = {k}, v = {}", grouped(v as u64)),
            None => format!("k = {k}"),
        };
        // It keeps clear of the axis's title.
        let half = canvas::width_of(&label) / 2.0;
        let label_x = x.max(82.0 + half).min(self.width - half);
        canvas.text(&label, (label_x, self.frame.top - 12.0), HPos::Center, ACCENT);
    }

    /// Each mark lies on its own curve. Where several share a block size, the highest level stands for them all.
    fn draw_thresholds(&self, canvas: &Canvas, series: &Series, stroke: Stroke) {
        let levels = series
            .curve
            .thresholds()
            .into_iter()
            .flatten()
            .map(|threshold| threshold.0);
        let sizes: Vec<Option<usize>> = [Some(series.curve.k0())].into_iter().chain(levels).collect();
        for (index, (&size, mark)) in sizes.iter().zip(MARKS).enumerate() {
            if let Some(k) = size.filter(|&k| k <= self.span.1)
                && let Some(efficiency) = series.at(k)
                && !sizes[index + 1..].contains(&size)
            {
                canvas.mark(self.place(k, efficiency), mark, stroke.colour);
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
            about: "a ring of four blocks, each linked to the next by one entry".to_owned(),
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
        assert_eq!(
            plot.series()[0].threshold_labels()[..3],
            ["k₀ = 3", "k₀.₉₀ = 3", "k₀.₉₅ = 4"]
        );
        for label in [
            "k₀ = 3",
            "0.98</tspan>",
            "=</tspan> X (",
            "k = 10, v = 36",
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
        assert_eq!(table[0], ["k", "A_eff: Cycle", "sharper A_eff: Cycle", "v: Cycle"]);
        assert_eq!([&table[1][0], &table[1][3], &table[8][3]], ["3", "8", "36"]);
        assert_eq!(table.len(), 19);
    }

    #[test]
    fn the_scale_fits_the_curves() {
        let rounded = |values: &[f64]| {
            let range = fitted(values.iter().copied());
            [range.start, range.end].map(|end| (end * 1_000.0).round())
        };
        assert_eq!(rounded(&[0.962, 0.9935]), [960.0, 995.0]);
        assert_eq!(rounded(&[0.58, 0.67]), [560.0, 680.0]);
        assert_eq!(rounded(&[1.0, 1.0]), [995.0, 1_000.0]);
        assert_eq!(rounded(&[0.01, 0.99]), [0.0, 1_000.0]);
    }

    #[test]
    fn no_two_values_on_a_tall_axis_read_the_same() {
        let plot = EfficiencyPlot::new(cycle("Cycle", 10).series, None, 1_000.0).unwrap();
        let svg = plot.svg();
        let ticks = svg.split("<text").filter(|text| text.contains(r#"text-anchor="end""#));
        let labels: Vec<f64> = ticks
            .map(|text| text.lines().nth(1).unwrap().parse().unwrap())
            .collect();
        assert!(
            labels.len() > 6 && labels.is_sorted_by(|low, high| low < high),
            "{labels:?}"
        );
    }

    #[test]
    fn a_long_name_is_wrapped_and_a_dashed_line_is_one_element() {
        let svg = cycle("Cycle", 10).svg();
        assert!(svg.contains("Cycle · a ring") && !svg.contains("each linked to the next by one entry"));
        assert!(svg.contains("one entry"));
        assert_eq!(canvas::wrapped("An_unbroken_name x", 60.0), ["An_unbrok", "en_name x"]);
        // The sharper curve, and its sample in the legend.
        assert_eq!(svg.matches(r#"<polyline stroke-dasharray="8 13" "#).count(), 2);
    }
}
