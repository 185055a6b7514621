//! A legend whose lines wrap to the chart's width. It is laid out first, since the chart's height depends on it.

use super::canvas::{self, Canvas, INK, LINE, Point, Stroke};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

/// Where the words start, past the sample of a line.
const INDENT: f64 = 32.0;

enum Symbol {
    Line(Stroke),
    Mark(&'static [Point], RGBColor),
    None,
}

pub struct Legend {
    width: f64,
    /// The level of the next line, in pixels.
    next: f64,
    items: Vec<(Symbol, String, Point)>,
}

impl Legend {
    pub fn new(top: f64, width: f64) -> Self {
        Self {
            width,
            next: top,
            items: Vec::new(),
        }
    }

    /// Names a line of the chart.
    pub fn line(&mut self, stroke: Stroke, name: &str) {
        let mut symbol = Some(Symbol::Line(stroke));
        for text in canvas::wrapped(name, self.width - INDENT) {
            self.items
                .push((symbol.take().unwrap_or(Symbol::None), text, (INDENT, self.next)));
            self.next += LINE;
        }
    }

    /// Names some marks, side by side as far as they fit.
    pub fn marks(&mut self, colour: RGBColor, marks: impl IntoIterator<Item = (&'static [Point], String)>) {
        let start = INDENT + 14.0;
        let mut x = start;
        for (corners, text) in marks {
            let width = canvas::width_of(&text);
            if x > start && x + width > self.width {
                x = start;
                self.next += LINE;
            }
            self.items.push((Symbol::Mark(corners, colour), text, (x, self.next)));
            x += width + 20.0;
        }
        self.next += LINE;
    }

    /// Where it ends.
    pub fn bottom(&self) -> f64 {
        self.next - LINE * 0.4
    }

    pub fn draw(&self, canvas: &Canvas) {
        for &(ref symbol, ref text, (x, y)) in &self.items {
            match *symbol {
                Symbol::Line(stroke) => canvas.line(&[(4.0, y), (x - 6.0, y)], stroke),
                Symbol::Mark(corners, colour) => canvas.mark((x - 9.0, y), corners, colour),
                Symbol::None => {}
            }
            canvas.text(text, (x, y), HPos::Left, INK);
        }
    }
}
