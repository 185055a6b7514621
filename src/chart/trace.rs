//! The chart of a search's progress.

use super::canvas::{self, ACCENT, Frame, LINE, STROKES, Stroke};

/// A figure against time, with level lines to compare it with.
#[derive(Clone, Debug, PartialEq)]
pub struct TracePlot {
    /// What the figure is.
    pub title: String,
    /// (seconds, figure), in order of time.
    pub points: Vec<(f64, f64)>,
    /// Named levels, such as the bound.
    pub references: Vec<(String, f64)>,
}

impl TracePlot {
    /// The chart as an SVG document. Values that are not finite are left out: plotters would hang on them.
    pub fn svg(&self, width: f64) -> String {
        let points: Vec<(f64, f64)> = self
            .points
            .iter()
            .copied()
            .filter(|(x, y)| (x + y).is_finite())
            .collect();
        let references: Vec<&(String, f64)> = self.references.iter().filter(|(_, level)| level.is_finite()).collect();
        let values = || {
            points
                .iter()
                .map(|point| point.1)
                .chain(references.iter().map(|reference| reference.1))
        };
        let low = values().reduce(f64::min).unwrap_or(0.0);
        let high = values().reduce(f64::max).unwrap_or(1.0);
        let margin = ((high - low) * 0.1).max(0.001);
        let seconds = points.last().map_or(0.0, |point| point.0).max(0.05);
        let frame = Frame {
            left: 42.0,
            right: width - 12.0,
            top: 24.0,
            bottom: 124.0,
            x: 0.0..seconds,
            y: low - margin..high + margin,
        };
        let legend_top = frame.bottom + 48.0;
        canvas::svg(width, legend_top + LINE * (references.len() as f64 - 0.4), |canvas| {
            canvas.axes(&frame, 3, "Seconds", &self.title);
            for time in canvas::ticks(&frame.x, 5) {
                canvas.tick(
                    &frame,
                    frame.place(time, low).0,
                    &((time * 100.0).round() / 100.0).to_string(),
                );
            }
            for (row, ((label, level), stroke)) in references.iter().zip(&STROKES[1..]).enumerate() {
                let stroke = Stroke { width: 1.4, ..*stroke };
                canvas.line(&[frame.place(0.0, *level), frame.place(seconds, *level)], stroke);
                canvas.key((4.0, legend_top + LINE * row as f64), stroke, label);
            }
            let steps = points
                .windows(2)
                .flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)])
                .chain(points.last().copied());
            let steps: Vec<(f64, f64)> = steps.map(|(time, value)| frame.place(time, value)).collect();
            canvas.line(&steps, STROKES[0]);
            if let Some(&end) = steps.last() {
                canvas.dot(end, 3.0, ACCENT);
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_start_with_no_finite_figure_is_left_out() {
        let points = vec![(0.0, f64::INFINITY), (0.1, f64::NAN), (0.2, 0.96), (0.4, 0.97)];
        let svg = TracePlot {
            title: "A".to_owned(),
            points,
            references: vec![("Bound".to_owned(), 1.0)],
        }
        .svg(260.0);
        assert!(svg.contains("Bound") && svg.contains("1.000") && !svg.contains("NaN"));
    }
}
