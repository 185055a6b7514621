//! Estimates as a histogram, under the normal curve that theory expects of them.

use super::canvas::{self, Frame, GUIDE, INK, MUTED, STROKES, Stroke};
use plotters::style::text_anchor::HPos;

const BINS: usize = 48;
/// The axis runs this far each way from the true value.
const REACH: f64 = 12.0;
const TALLEST: f64 = 0.32;

/// One method's estimates.
pub struct Histogram<'a> {
    /// The estimates.
    pub values: &'a [f64],
    /// The true value.
    pub truth: f64,
    /// The variance that theory gives them.
    pub variance: f64,
    /// Which of the charts' colours it takes.
    pub colour: usize,
}

impl Histogram<'_> {
    /// The chart as an SVG document. All such charts share their axes, so that they can be compared.
    pub fn svg(&self, width: f64) -> String {
        let x = self.truth - REACH..self.truth + REACH;
        let frame = Frame {
            left: 10.0,
            right: width - 10.0,
            top: 16.0,
            bottom: 112.0,
            x,
            y: 0.0..TALLEST,
        };
        let step = 2.0 * REACH / BINS as f64;
        let mut counts = [0.0; BINS];
        for value in self.values.iter().filter(|value| frame.x.contains(value)) {
            counts[(((value - frame.x.start) / step) as usize).min(BINS - 1)] += 1.0;
        }
        // The first few are drawn as bricks, rather than as towers that leave the chart.
        let scale = 1.0 / (self.values.len().max(40) as f64 * step);
        let bar = Stroke {
            colour: STROKES[self.colour].colour,
            width: (frame.right - frame.left) / BINS as f64 - 1.0,
            dash: None,
        };
        let density = |x: f64| {
            libm::exp(-(x - self.truth).powi(2) / (2.0 * self.variance))
                / (std::f64::consts::TAU * self.variance).sqrt()
        };
        canvas::svg(width, frame.bottom + 22.0, |canvas| {
            for (bin, count) in counts.into_iter().enumerate().filter(|(_, count)| *count > 0.0) {
                let x = frame.x.start + (bin as f64 + 0.5) * step;
                canvas.line(
                    &[frame.place(x, 0.0), frame.place(x, (count * scale).min(TALLEST))],
                    bar,
                );
            }
            let curve = (0..=160).map(|point| frame.x.start + f64::from(point) * REACH / 80.0);
            canvas.line(
                &curve.map(|x| frame.place(x, density(x))).collect::<Vec<_>>(),
                Stroke {
                    colour: INK,
                    width: 1.2,
                    dash: None,
                },
            );
            let (centre, _) = frame.place(self.truth, 0.0);
            canvas.line(&[(centre, frame.top), (centre, frame.bottom)], GUIDE);
            canvas.text("the true difference", (centre, 7.0), HPos::Center, MUTED);
            for tick in canvas::ticks(&frame.x, 7) {
                canvas.tick(
                    &frame,
                    frame.place(tick, 0.0).0,
                    &format!("{tick:.0}").replace('-', "−"),
                );
            }
        })
    }
}
