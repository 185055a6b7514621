//! A chart of a few named lines: variances against the entry-by-site variance, or a variogram.

use super::canvas::{self, Frame, GUIDE, LINE, STROKES};
use crate::sites::{Combined, Curve, Interaction};

/// A name, with its points.
pub type NamedLine = (String, Vec<(f64, f64)>);

/// Up to six lines, whose points are finite.
#[derive(Clone, Debug, PartialEq)]
pub struct LinePlot {
    /// What the lines show.
    pub title: &'static str,
    /// What they show it against. That axis starts at 0.
    pub against: &'static str,
    pub lines: Vec<NamedLine>,
    /// A value on that axis to mark.
    pub marked: Option<f64>,
}

impl LinePlot {
    /// Lines over the entry-by-site variance, with the one `marked` that the figures beside the chart are for.
    pub fn over_interaction(title: &'static str, lines: Vec<NamedLine>, marked: Interaction) -> Self {
        Self {
            title,
            against: "G×E variance, γ",
            lines,
            marked: Some(marked.get()),
        }
    }

    /// The points of one figure of `curve`.
    pub fn points(curve: &Curve, figure: fn(&Combined) -> f64) -> Vec<(f64, f64)> {
        curve.iter().map(|(at, figures)| (at.get(), figure(figures))).collect()
    }

    /// The chart as an SVG document.
    pub fn svg(&self, width: f64) -> String {
        let points = || self.lines.iter().flat_map(|line| &line.1);
        let low = points().map(|point| point.1).reduce(f64::min).unwrap_or(0.0);
        let high = points().map(|point| point.1).reduce(f64::max).unwrap_or(1.0);
        let margin = ((high - low) * 0.06).max(0.05);
        let last = points().map(|point| point.0).fold(1.0, f64::max);
        let frame = Frame {
            left: 42.0,
            right: width - 12.0,
            top: 24.0,
            bottom: 184.0,
            x: 0.0..last,
            y: low - margin..high + margin,
        };
        let legend_top = frame.bottom + 48.0;
        canvas::svg(width, legend_top + LINE * (self.lines.len() as f64 - 0.4), |canvas| {
            canvas.axes(&frame, 2, self.against, self.title);
            for value in canvas::ticks(&frame.x, 7) {
                canvas.tick(
                    &frame,
                    frame.place(value, low).0,
                    &((value * 100.0).round() / 100.0).to_string(),
                );
            }
            if let Some(marked) = self.marked.filter(|&marked| marked <= last) {
                let (x, _) = frame.place(marked, low);
                canvas.line(&[(x, frame.top), (x, frame.bottom)], GUIDE);
            }
            for (row, ((name, points), stroke)) in self.lines.iter().zip(STROKES).enumerate() {
                canvas.line(
                    &points.iter().map(|&(x, y)| frame.place(x, y)).collect::<Vec<_>>(),
                    stroke,
                );
                canvas.key((4.0, legend_top + LINE * row as f64), stroke, name);
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_line_is_named_and_the_axis_covers_them_all() {
        let lines = vec![
            ("Four sites".to_owned(), vec![(0.0, 1.0), (2.0, 2.0)]),
            ("One".to_owned(), vec![(0.0, 1.0), (2.0, 5.0)]),
        ];
        let svg = LinePlot::over_interaction("Variance", lines, Interaction::default()).svg(300.0);
        assert!(
            ["Four sites", "One", "1.00", "5.00"]
                .iter()
                .all(|text| svg.contains(text)),
            "{svg}"
        );
    }
}
