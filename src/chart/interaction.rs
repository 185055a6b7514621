//! The chart of variances against the entry-by-site variance.

use super::canvas::{self, Frame, GUIDE, LINE, STROKES};
use crate::sites::{Combined, Curve, Interaction};

/// Up to six named lines over [`Interaction::RANGE`].
#[derive(Clone, Debug, PartialEq)]
pub struct InteractionPlot {
    /// What the lines show.
    pub title: &'static str,
    /// Each name, with its (entry-by-site variance, variance) points.
    pub lines: Vec<(String, Vec<(f64, f64)>)>,
    /// The value that the figures beside the chart are for.
    pub marked: Interaction,
}

impl InteractionPlot {
    /// The points of one figure of `curve`.
    pub fn points(curve: &Curve, figure: fn(&Combined) -> f64) -> Vec<(f64, f64)> {
        curve.iter().map(|(at, figures)| (at.get(), figure(figures))).collect()
    }

    /// The chart as an SVG document.
    pub fn svg(&self, width: f64) -> String {
        let values = || self.lines.iter().flat_map(|line| &line.1).map(|point| point.1);
        let low = values().reduce(f64::min).unwrap_or(0.0);
        let high = values().reduce(f64::max).unwrap_or(1.0);
        let margin = ((high - low) * 0.06).max(0.05);
        let [first, .., last] = Interaction::RANGE;
        let frame = Frame {
            left: 42.0,
            right: width - 12.0,
            top: 24.0,
            bottom: 184.0,
            x: first.get()..last.get(),
            y: low - margin..high + margin,
        };
        let legend_top = frame.bottom + 48.0;
        canvas::svg(width, legend_top + LINE * (self.lines.len() as f64 - 0.4), |canvas| {
            canvas.axes(&frame, 2, "Entry-by-site variance, γ", self.title);
            for value in canvas::ticks(&frame.x, 5) {
                canvas.tick(&frame, frame.place(value, low).0, &value.to_string());
            }
            if self.marked.get() <= last.get() {
                let (x, _) = frame.place(self.marked.get(), low);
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
        let svg = InteractionPlot {
            title: "Variance",
            lines,
            marked: Interaction::default(),
        }
        .svg(300.0);
        assert!(
            ["Four sites", "One", "1.00", "5.00"]
                .iter()
                .all(|text| svg.contains(text)),
            "{svg}"
        );
    }
}
