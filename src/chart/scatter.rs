//! A chart of many lines as points, in groups, with as many names as there is room for.

use super::canvas::{self, ACCENT, Canvas, Frame, INK, MUTED, Point, range_of, width_of};
use plotters::style::text_anchor::HPos;
use plotters::style::{Color, HSLColor, RGBColor};

/// The most characters of a name that are drawn.
const LONGEST: usize = 18;
const HEIGHT_OF_NAME: f64 = 13.0;

#[derive(Clone, Debug, PartialEq)]
pub struct ScatterPoint {
    pub name: String,
    /// Finite.
    pub at: (f64, f64),
    /// Each group has a colour, and a point in none is grey.
    pub group: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ScatterPlot {
    /// What the upright axis shows, and the level one.
    pub title: String,
    pub against: String,
    pub points: Vec<ScatterPoint>,
    /// Texts to write at places, the most important first. One that would cover another is left out.
    pub labels: Vec<(String, (f64, f64))>,
}

/// Hues a golden angle apart, which keeps any number of them distinct from their neighbours in the list.
fn colour_of(group: Option<usize>) -> RGBColor {
    match group {
        None => MUTED,
        Some(0) => ACCENT,
        Some(group) => {
            let (red, green, blue) = HSLColor((0.5 + 0.382 * group as f64).fract(), 0.6, 0.5).to_rgba().rgb();
            RGBColor(red, green, blue)
        }
    }
}

impl ScatterPlot {
    pub(super) fn frame(&self, width: f64) -> Frame {
        let y = range_of(self.points.iter().map(|point| point.at.1));
        let longest = [y.start, y.end].map(|value| width_of(&format!("{value:.0}")));
        Frame {
            left: 30.0 + longest[0].max(longest[1]).max(16.0),
            right: width - 12.0,
            top: 24.0,
            bottom: 24.0 + (0.6 * width).clamp(200.0, 320.0),
            x: range_of(self.points.iter().map(|point| point.at.0)),
            y,
        }
    }

    /// The point that is drawn nearest to a `place` on a chart of this `width`, if any is near.
    pub fn nearest(&self, width: f64, place: Point) -> Option<&ScatterPoint> {
        let frame = self.frame(width);
        let distance = |point: &ScatterPoint| {
            let (x, y) = frame.place(point.at.0, point.at.1);
            (x - place.0).hypot(y - place.1)
        };
        let near = self.points.iter().filter(|point| distance(point) < 20.0);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The chart as an SVG document.
    pub fn svg(&self, width: f64) -> String {
        let frame = self.frame(width);
        let radius = if self.points.len() > 400 { 2.2 } else { 3.2 };
        canvas::svg(width, frame.bottom + 38.0, |canvas| {
            self.draw_axes(canvas, &frame);
            let (grouped, plain): (Vec<_>, Vec<_>) = self.points.iter().partition(|point| point.group.is_some());
            for point in plain.into_iter().chain(grouped) {
                canvas.speck(frame.place(point.at.0, point.at.1), radius, colour_of(point.group));
            }
            self.draw_labels(canvas, &frame, width);
        })
    }

    pub(super) fn draw_axes(&self, canvas: &Canvas, frame: &Frame) {
        canvas.axes(
            frame,
            usize::from(frame.y.end - frame.y.start < 10.0),
            &self.against,
            &self.title,
        );
        canvas.level_ticks(frame);
    }

    pub(super) fn draw_labels(&self, canvas: &Canvas, frame: &Frame, width: f64) {
        let mut taken: Vec<(Point, f64)> = Vec::new();
        for (text, at) in &self.labels {
            let text = canvas::shortened(text, LONGEST);
            let (half, (x, y)) = (width_of(&text) / 2.0 + 2.0, frame.place(at.0, at.1));
            let (x, y) = (x.min(width - half).max(frame.left + half), y - 10.0);
            if taken
                .iter()
                .all(|(at, its)| (at.0 - x).abs() > half + its || (at.1 - y).abs() > HEIGHT_OF_NAME)
            {
                canvas.text(&text, (x, y), HPos::Center, INK);
                taken.push(((x, y), half));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_and_never_cover_each_other() {
        let places = [("<b>", 1.0), ("Hidden", 1.001), ("Far", 5.0)].map(|(name, x)| (name.to_owned(), (x, 2.0)));
        let point = |(name, at): (String, (f64, f64))| ScatterPoint {
            name,
            at,
            group: Some(3),
        };
        let plot = ScatterPlot {
            title: String::new(),
            against: String::new(),
            points: places.clone().map(point).into(),
            labels: places.into(),
        };
        let svg = plot.svg(400.0);
        assert!(svg.contains("&lt;b&gt;") && svg.contains("Far") && !svg.contains("Hidden") && !svg.contains("NaN"));
        let place = plot.frame(400.0).place(5.0, 2.0);
        assert_eq!(plot.nearest(400.0, place).map(|point| &*point.name), Some("Far"));
        assert_eq!(plot.nearest(400.0, (place.0 - 30.0, place.1)), None);
    }
}
