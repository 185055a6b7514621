//! What the charts share: colours, a frame with axes, and a legend.
//!
//! plotters rounds to whole pixels, so everything is drawn enlarged and the SVG's `viewBox` scales it back. Axes are
//! drawn here because plotters' own measure each label through the DOM, which costs a layout for every one.

use plotters::coord::Shift;
use plotters::coord::ranged1d::{BoldPoints, Ranged};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::cell::RefCell;
use std::ops::Range;

// The light theme's colours. `style/base.css` finds elements by these values to give them the current theme's.
pub const INK: RGBColor = RGBColor(0x1c, 0x26, 0x29);
pub const MUTED: RGBColor = RGBColor(0x56, 0x64, 0x69);
pub const RULE: RGBColor = RGBColor(0xdc, 0xe2, 0xe3);
pub const PAPER: RGBColor = RGBColor(0xff, 0xff, 0xff);
pub const ACCENT: RGBColor = RGBColor(0x0b, 0x6e, 0x6e);
pub const SECOND: RGBColor = RGBColor(0xb4, 0x53, 0x09);

/// Colours and dashes for several lines: each differs in both, for grey printers and colour-blind readers.
pub const STROKES: [Stroke; 6] = [
    Stroke {
        colour: ACCENT,
        width: 2.2,
        dash: None,
    },
    Stroke {
        colour: SECOND,
        width: 1.8,
        dash: Some((7.0, 3.0)),
    },
    Stroke {
        colour: RGBColor(0x3b, 0x5b, 0xc0),
        width: 1.8,
        dash: Some((2.0, 2.5)),
    },
    Stroke {
        colour: RGBColor(0xa2, 0x3b, 0x82),
        width: 1.8,
        dash: Some((12.0, 3.0)),
    },
    Stroke {
        colour: INK,
        width: 1.2,
        dash: None,
    },
    Stroke {
        colour: MUTED,
        width: 2.4,
        dash: Some((4.0, 5.0)),
    },
];
pub const GRID: Stroke = Stroke {
    colour: RULE,
    width: 1.0,
    dash: None,
};
pub const GUIDE: Stroke = Stroke {
    colour: MUTED,
    width: 0.8,
    dash: Some((3.0, 3.0)),
};

const ENLARGEMENT: f64 = 5.0;
const FONT_SIZE: f64 = 11.5;
/// The height of a line of the legend.
pub const LINE: f64 = 18.0;

/// A point in CSS pixels from the top left.
pub type Point = (f64, f64);

/// How a line is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    pub colour: RGBColor,
    pub width: f64,
    /// The lengths of a dash and of a gap.
    pub dash: Option<(f64, f64)>,
}

/// Where data lie on the page.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub x: Range<f64>,
    pub y: Range<f64>,
}

impl Frame {
    pub fn place(&self, x: f64, y: f64) -> Point {
        let share = |value: f64, range: &Range<f64>| (value - range.start) / (range.end - range.start);
        (
            self.left + share(x, &self.x) * (self.right - self.left),
            self.bottom - share(y, &self.y) * (self.bottom - self.top),
        )
    }
}

/// A range that has all the `values`, with a margin.
pub fn range_of(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.reduce(f64::max).unwrap_or(1.0);
    let margin = if high - low > 1e-9 * high.abs().max(1e-9) {
        0.06 * (high - low)
    } else {
        1.0
    };
    low - margin..high + margin
}

/// A user's `text` in at `most` so many letters, with none that SVG refuses.
pub fn shortened(text: &str, most: usize) -> String {
    let mut letters: Vec<char> = text
        .chars()
        .filter(|&it| !it.is_control() && !matches!(it, '\u{fffe}' | '\u{ffff}'))
        .collect();
    if letters.len() > most {
        letters.splice(most.saturating_sub(1).., ['…']);
    }
    String::from_iter(letters)
}

/// At most `count` round values in `range`, which must be finite.
pub fn ticks(range: &Range<f64>, count: usize) -> Vec<f64> {
    RangedCoordf64::from(range.clone()).key_points(BoldPoints(count))
}

/// About how wide `text` is drawn, in the widest of the usual fonts.
pub fn width_of(text: &str) -> f64 {
    text.chars().count() as f64 * FONT_SIZE * 0.56
}

/// `text` in lines that fit a `width`, broken between words unless one is too long.
pub fn wrapped(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let most = ((width / width_of(" ")) as usize).max(1);
    let words: Vec<Vec<char>> = text.split(' ').map(|word| word.chars().collect()).collect();
    for word in words.iter().flat_map(|word| word.chunks(most)).map(String::from_iter) {
        match lines.last_mut() {
            Some(line) if width_of(line) + width_of(" ") + width_of(&word) <= width => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines
}

/// A chart being drawn.
pub struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    /// The dashes of each line so far. plotters would make an element of every dash, and the page would be slow.
    dashes: RefCell<Vec<Option<(f64, f64)>>>,
}

/// The SVG of what `paint` draws on a canvas of this size.
pub fn svg(width: f64, height: f64, paint: impl FnOnce(&Canvas)) -> String {
    let mut text = String::new();
    let (wide, high) = pixel((width, height));
    let dashes = {
        let canvas = Canvas {
            area: SVGBackend::with_string(&mut text, (wide as u32, high as u32)).into_drawing_area(),
            dashes: RefCell::default(),
        };
        canvas.area.fill(&PAPER).expect(INFALLIBLE);
        paint(&canvas);
        canvas.dashes.take()
    };
    let attributes = dashes.into_iter().map(|dash| {
        dash.map(pixel).map_or(String::new(), |(dash, gap)| {
            format!(r#"stroke-dasharray="{dash} {gap}" "#)
        })
    });
    let pieces = text
        .split_inclusive("<polyline ")
        .zip(attributes.chain([String::new()]));
    let text: String = pieces.map(|(piece, attribute)| format!("{piece}{attribute}")).collect();
    text.replacen(
        &format!(r#"width="{wide}" height="{high}""#),
        &format!(r#"width="{width}" height="{height}""#),
        1,
    )
}

const INFALLIBLE: &str = "drawing to a string cannot fail";

fn pixel((x, y): Point) -> (i32, i32) {
    ((x * ENLARGEMENT).round() as i32, (y * ENLARGEMENT).round() as i32)
}

impl Canvas<'_> {
    pub fn line(&self, points: &[Point], stroke: Stroke) {
        let style = stroke.colour.stroke_width((stroke.width * ENLARGEMENT) as u32);
        let points: Vec<(i32, i32)> = points.iter().copied().map(pixel).collect();
        self.dashes.borrow_mut().push(stroke.dash);
        self.area.draw(&PathElement::new(points, style)).expect(INFALLIBLE);
    }

    pub fn dot(&self, at: Point, radius: f64, colour: RGBColor) {
        for (radius, colour) in [(radius + 1.5, PAPER), (radius, colour)] {
            self.area
                .draw(&Circle::new(pixel(at), (radius * ENLARGEMENT) as i32, colour.filled()))
                .expect(INFALLIBLE);
        }
    }

    /// One of many, which show through each other.
    pub fn speck(&self, at: Point, radius: f64, colour: RGBColor) {
        let circle = Circle::new(pixel(at), (radius * ENLARGEMENT) as i32, colour.mix(0.75).filled());
        self.area.draw(&circle).expect(INFALLIBLE);
    }

    /// A filled shape, with `corners` about `at`.
    pub fn mark(&self, at: Point, corners: &[Point], colour: RGBColor) {
        let corners: Vec<(i32, i32)> = corners.iter().map(|(x, y)| pixel((at.0 + x, at.1 + y))).collect();
        self.area
            .draw(&Polygon::new(corners, colour.filled()))
            .expect(INFALLIBLE);
    }

    pub fn text(&self, text: &str, at: Point, align: HPos, colour: RGBColor) {
        // plotters' SVG back end divides a font's size by 1.24.
        let font = ("sans-serif", FONT_SIZE * ENLARGEMENT * 1.24).into_font();
        self.area
            .draw_text(text, &font.color(&colour).pos(Pos::new(align, VPos::Center)), pixel(at))
            .expect(INFALLIBLE);
    }

    /// Level grid lines with their values to `decimals` places or as many more as they need, and the axes' titles.
    pub fn axes(&self, frame: &Frame, decimals: usize, x_title: &str, y_title: &str) {
        let values = ticks(&frame.y, ((frame.bottom - frame.top) as usize / 30).max(4));
        let is_whole = |value: f64| (value - value.round()).abs() < 1e-6;
        let suffices = |places: &usize| values.iter().all(|value| is_whole(value * 10_f64.powi(*places as i32)));
        let decimals = (decimals..decimals + 2).find(suffices).unwrap_or(decimals + 2);
        for value in values {
            let (_, y) = frame.place(frame.x.start, value);
            self.line(&[(frame.left, y), (frame.right, y)], GRID);
            self.text(
                &format!("{value:.decimals$}"),
                (frame.left - 7.0, y),
                HPos::Right,
                MUTED,
            );
        }
        self.line(
            &[(frame.left, frame.bottom), (frame.right, frame.bottom)],
            Stroke { colour: MUTED, ..GRID },
        );
        self.text(y_title, (2.0, 8.0), HPos::Left, MUTED);
        self.text(
            x_title,
            ((frame.left + frame.right) / 2.0, frame.bottom + 29.0),
            HPos::Center,
            MUTED,
        );
    }

    /// A value on the level axis.
    pub fn tick(&self, frame: &Frame, x: f64, label: &str) {
        self.line(
            &[(x, frame.bottom), (x, frame.bottom + 4.0)],
            Stroke { colour: MUTED, ..GRID },
        );
        self.text(label, (x, frame.bottom + 13.0), HPos::Center, MUTED);
    }

    /// Round values along the level axis.
    pub fn level_ticks(&self, frame: &Frame) {
        for value in ticks(&frame.x, (((frame.right - frame.left) / 55.0) as usize).max(3)) {
            self.tick(
                frame,
                frame.place(value, 0.0).0,
                &((value * 1e6).round() / 1e6 + 0.0).to_string(),
            );
        }
    }

    /// One line of the legend.
    pub fn key(&self, at: Point, stroke: Stroke, label: &str) {
        self.line(&[at, (at.0 + 22.0, at.1)], stroke);
        self.text(label, (at.0 + 28.0, at.1), HPos::Left, INK);
    }
}
