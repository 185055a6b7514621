//! The pictures of a selection. In each, a chosen line is a coloured dot, a check a diamond, and any other line a speck.

use super::canvas::{
    self, ACCENT, Canvas, Frame, GRID, INK, MUTED, Point, SECOND, Stroke, range_of, shortened, width_of,
};
use super::{ScatterPlot, ScatterPoint};
use crate::selection::Selection;
use crate::words::{counted, listed};
use plotters::style::text_anchor::HPos;
use std::collections::{BTreeMap, HashSet};

/// The most rows of lines, and of families.
const LEADERS: usize = 20;
const FAMILIES: usize = 40;
/// The height of a row, and of what lies under the frame.
const ROW: f64 = 16.0;
const FOOT: f64 = 58.0;
const DIAMOND: [Point; 4] = [(0.0, -5.5), (5.5, 0.0), (0.0, 5.5), (-5.5, 0.0)];
/// The key's word for the checks, where each has its own mark.
const MARKS: &str = "Check";
const OF_CHECKS: Stroke = Stroke {
    colour: SECOND,
    width: 1.2,
    dash: Some((4.0, 3.0)),
};

/// Each has the traits that it shows, by their places in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SelectionPicture {
    /// The first is upright.
    TwoTraits(usize, usize),
    Leaders(usize),
    Families(usize),
}

/// What a place in a picture stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pointee {
    Line(usize),
    Family(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct DrawnPicture {
    pub svg: String,
    pub caption: String,
    pub spots: Vec<(Point, Pointee)>,
}

impl DrawnPicture {
    /// What is drawn nearest to a `place`, if anything is near.
    pub fn nearest(&self, place: Point) -> Option<&Pointee> {
        let distance = |spot: &&(Point, Pointee)| (spot.0.0 - place.0).hypot(spot.0.1 - place.1);
        let near = self.spots.iter().filter(|spot| distance(spot) < 40.0);
        Some(&near.min_by(|a, b| distance(a).total_cmp(&distance(b)))?.1)
    }

    pub fn place_of(&self, pointee: &Pointee) -> Option<Point> {
        Some(self.spots.iter().find(|spot| spot.1 == *pointee)?.0)
    }
}

/// Draws `lines` at their places, the chosen above the rest. A speck that another would hide is left out.
fn draw_lines(canvas: &Canvas, selection: &Selection, lines: &[(Point, usize)]) {
    let is_crowded = lines.len() > 400;
    let mut taken = HashSet::new();
    let layer = |line: usize| match selection.fates[line] {
        _ if selection.table.lines[line].is_check => 2,
        fate => usize::from(fate.is_chosen()),
    };
    for drawn in 0..3 {
        for &(at, _) in lines.iter().filter(|line| layer(line.1) == drawn) {
            match drawn {
                _ if !taken.insert((drawn, (at.0 / 3.0) as i32, (at.1 / 3.0) as i32)) => {}
                0 => canvas.speck(at, if is_crowded { 1.4 } else { 2.0 }, MUTED),
                1 => canvas.speck(at, if is_crowded { 2.8 } else { 3.6 }, ACCENT),
                _ => canvas.mark(at, &DIAMOND, SECOND),
            }
        }
    }
}

/// Under the frame. The checks are drawn as marks, or else their mean as a line.
fn draw_key(canvas: &Canvas, frame: &Frame, checks: Option<&str>) {
    let level = frame.bottom + FOOT - 9.0;
    canvas.speck((8.0, level), 3.6, ACCENT);
    canvas.text("Chosen", (16.0, level), HPos::Left, INK);
    canvas.speck((74.0, level), 2.0, MUTED);
    canvas.text("Not chosen", (81.0, level), HPos::Left, INK);
    match checks {
        Some(MARKS) => {
            canvas.mark((164.0, level), &DIAMOND, SECOND);
            canvas.text(MARKS, (174.0, level), HPos::Left, INK);
        }
        Some(label) => canvas.key((158.0, level), OF_CHECKS, label),
        None => {}
    }
}

fn as_spots(lines: Vec<(Point, usize)>) -> Vec<(Point, Pointee)> {
    lines.into_iter().map(|(at, line)| (at, Pointee::Line(line))).collect()
}

/// A picture with a named row for each thing, and one trait along it.
struct RowChart<'a> {
    selection: &'a Selection,
    of_trait: usize,
    names: Vec<String>,
    frame: Frame,
    width: f64,
}

impl<'a> RowChart<'a> {
    /// Its axis has all the `values`, and the checks' mean.
    fn new(selection: &'a Selection, of_trait: usize, names: Vec<String>, values: Vec<f64>, width: f64) -> Self {
        let longest = names.iter().map(|name| width_of(name)).fold(0.0, f64::max);
        let frame = Frame {
            // Names are often in capitals, which are wider than the usual letter.
            left: 1.2 * longest + 12.0,
            right: width - 14.0,
            top: 6.0,
            bottom: 6.0 + ROW * names.len() as f64,
            x: range_of(values.iter().copied().chain(selection.table.traits[of_trait].of_checks)),
            y: 0.0..1.0,
        };
        Self {
            selection,
            of_trait,
            names,
            frame,
            width,
        }
    }

    fn place(&self, row: usize, value: f64) -> Point {
        (
            self.frame.place(value, 0.0).0,
            self.frame.top + ROW * (row as f64 + 0.5),
        )
    }

    fn svg(&self, paint: impl FnOnce(&Canvas)) -> String {
        let (frame, figures) = (&self.frame, &self.selection.table.traits[self.of_trait]);
        canvas::svg(self.width, frame.bottom + FOOT, |canvas| {
            for (row, name) in self.names.iter().enumerate() {
                let level = self.place(row, 0.0).1;
                canvas.line(&[(frame.left, level), (frame.right, level)], GRID);
                canvas.text(name, (frame.left - 7.0, level), HPos::Right, INK);
            }
            canvas.line(
                &[(frame.left, frame.bottom), (frame.right, frame.bottom)],
                Stroke { colour: MUTED, ..GRID },
            );
            canvas.level_ticks(frame);
            canvas.text(
                &shortened(&figures.title, 36),
                ((frame.left + frame.right) / 2.0, frame.bottom + 29.0),
                HPos::Center,
                MUTED,
            );
            if let Some((x, _)) = figures.of_checks.map(|mean| frame.place(mean, 0.0)) {
                canvas.line(&[(x, frame.top), (x, frame.bottom)], OF_CHECKS);
            }
            paint(canvas);
            draw_key(canvas, frame, figures.of_checks.map(|_| "Checks’ mean"));
        })
    }
}

/// The best first, for a trait.
fn sort_by_merit<T>(rows: &mut [T], selection: &Selection, of_trait: usize, value: impl Fn(&T) -> f64) {
    let sign = if selection.table.traits[of_trait].is_lower_better {
        1.0
    } else {
        -1.0
    };
    rows.sort_by(|a, b| (sign * value(a)).total_cmp(&(sign * value(b))));
}

fn two_traits(selection: &Selection, [upright, level]: [usize; 2], width: f64) -> Option<DrawnPicture> {
    let table = &selection.table;
    let at = |&line: &usize| {
        Some((
            table.lines[line].value(level).zip(table.lines[line].value(upright))?,
            line,
        ))
    };
    let lines: Vec<(Point, usize)> = selection.order.iter().filter_map(at).collect();
    let is_check = |line: &&(Point, usize)| table.lines[line.1].is_check;
    let leaders = lines.iter().filter(|line| selection.fates[line.1].is_chosen()).take(3);
    let plot = ScatterPlot {
        title: shortened(&table.traits[upright].title, 36),
        against: shortened(&table.traits[level].title, 36),
        points: lines
            .iter()
            .map(|&(at, _)| ScatterPoint {
                name: String::new(),
                at,
                group: None,
            })
            .collect(),
        labels: lines
            .iter()
            .filter(is_check)
            .chain(leaders)
            .map(|&(at, line)| (table.lines[line].name.clone(), at))
            .collect(),
    };
    let frame = plot.frame(width);
    let has_checks = lines.iter().any(|line| is_check(&line));
    let placed: Vec<(Point, usize)> = lines.iter().map(|&((x, y), line)| (frame.place(x, y), line)).collect();
    let undrawn = selection.order.iter().filter(|line| at(line).is_none());
    let lacking = match &Vec::from_iter(undrawn.map(|&line| &table.lines[line].name))[..] {
        [] => String::new(),
        names => format!(" Not drawn, for want of a predicted value: {}.", listed(names, 4)),
    };
    (!lines.is_empty() && upright != level).then(|| DrawnPicture {
        svg: canvas::svg(width, frame.bottom + FOOT, |canvas| {
            plot.draw_axes(canvas, &frame);
            draw_lines(canvas, selection, &placed);
            plot.draw_labels(canvas, &frame, width);
            draw_key(canvas, &frame, has_checks.then_some(MARKS));
        }),
        caption: format!(
            "Each line’s predicted {} against its {}.{lacking}",
            table.traits[upright].name, table.traits[level].name
        ),
        spots: as_spots(placed),
    })
}

fn leaders(selection: &Selection, of_trait: usize, width: f64) -> Option<DrawnPicture> {
    let table = &selection.table;
    let ranked = selection.order.iter().filter(|&&line| selection.ranks[line].is_some());
    let mut rows: Vec<_> = ranked
        .filter_map(|&line| Some((line, table.lines[line].estimates[of_trait]?)))
        .take(LEADERS)
        .collect();
    sort_by_merit(&mut rows, selection, of_trait, |row| row.1.prediction);
    let ends: Vec<[f64; 2]> = rows
        .iter()
        .map(|(_, it)| [-2.0, 2.0].map(|errors| it.prediction + errors * it.standard_error.unwrap_or(0.0)))
        .collect();
    let names = rows.iter().map(|row| shortened(&table.lines[row.0].name, 16)).collect();
    let chart = RowChart::new(selection, of_trait, names, ends.concat(), width);
    let placed: Vec<_> = rows
        .iter()
        .enumerate()
        .map(|(row, (line, it))| (chart.place(row, it.prediction), *line))
        .collect();
    let intervals = match rows.first()?.1.standard_error {
        Some(_) => "with two standard errors either way",
        None => "for which the data give no standard error",
    };
    Some(DrawnPicture {
        svg: chart.svg(|canvas| {
            for (row, ends) in ends.iter().enumerate() {
                let colour = if selection.fates[rows[row].0].is_chosen() {
                    ACCENT
                } else {
                    MUTED
                };
                canvas.line(
                    &ends.map(|end| chart.place(row, end)),
                    Stroke {
                        colour,
                        width: 1.4,
                        dash: None,
                    },
                );
            }
            draw_lines(canvas, selection, &placed);
        }),
        caption: format!(
            "The {} with the best index: their {}, {intervals}.",
            counted(rows.len(), "line"),
            table.traits[of_trait].name
        ),
        spots: as_spots(placed),
    })
}

fn families(selection: &Selection, of_trait: usize, width: f64) -> Option<DrawnPicture> {
    let table = &selection.table;
    let mut families: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for line in selection
        .order
        .iter()
        .copied()
        .filter(|&line| !table.lines[line].is_check)
    {
        if let Some(family) = selection.family_of(line) {
            families.entry(family).or_default().push(line);
        }
    }
    let mut rows: Vec<_> = families
        .into_iter()
        .filter_map(|(name, lines)| Some((name, table.mean_of(&lines, of_trait)?, lines)))
        .collect();
    sort_by_merit(&mut rows, selection, of_trait, |row| row.1);
    let which = match rows.len() {
        0 => return None,
        1..=FAMILIES => "The families".to_owned(),
        all => format!("The best {FAMILIES} of {}", counted(all, "family")),
    };
    rows.truncate(FAMILIES);
    let chosen = |lines: &[usize]| lines.iter().filter(|&&line| selection.fates[line].is_chosen()).count();
    let names = rows
        .iter()
        .map(|(name, _, lines)| format!("{} {}/{}", shortened(name, 14), chosen(lines), lines.len()))
        .collect();
    let values = rows
        .iter()
        .flat_map(|row| &row.2)
        .filter_map(|&line| table.lines[line].value(of_trait));
    let chart = RowChart::new(selection, of_trait, names, values.collect(), width);
    let (mut placed, mut spots) = (Vec::new(), Vec::new());
    for (row, (name, _, lines)) in rows.iter().enumerate() {
        placed.extend(
            lines
                .iter()
                .filter_map(|&line| Some((chart.place(row, table.lines[line].value(of_trait)?), line))),
        );
        spots.push((
            (chart.frame.left / 2.0, chart.place(row, 0.0).1),
            Pointee::Family((*name).to_owned()),
        ));
    }
    Some(DrawnPicture {
        svg: chart.svg(|canvas| {
            draw_lines(canvas, selection, &placed);
            for (x, y) in rows.iter().enumerate().map(|(row, family)| chart.place(row, family.1)) {
                canvas.line(
                    &[(x, y - 6.5), (x, y + 6.5)],
                    Stroke {
                        colour: INK,
                        width: 2.0,
                        dash: None,
                    },
                );
            }
        }),
        caption: format!(
            "{which} by their mean {}, which is the bar. Beside each name is how many of its lines are chosen.",
            table.traits[of_trait].name
        ),
        spots: [spots, as_spots(placed)].concat(),
    })
}

impl SelectionPicture {
    /// Of a file, in pixels.
    pub const SAVED_WIDTH: f64 = 640.0;

    /// The two traits that count most, the weightiest first. With one trait, they are the same.
    pub fn usual_traits(selection: &Selection) -> [usize; 2] {
        let mut traits: Vec<usize> = (0..selection.aims.len()).collect();
        let say = |of_trait: usize| (selection.aims[of_trait].weight, selection.aims[of_trait].has_limits());
        traits.sort_by_key(|&of_trait| selection.is_incidental(of_trait));
        traits.sort_by(|&a, &b| say(b).0.total_cmp(&say(a).0).then(say(b).1.cmp(&say(a).1)));
        [traits.first(), traits.get(1).or(traits.first())].map(|it| it.copied().unwrap_or(0))
    }

    /// `None` if the selection has nothing for it to show.
    pub fn drawn(self, selection: &Selection, width: f64) -> Option<DrawnPicture> {
        let has = |of_trait: usize| of_trait < selection.table.traits.len();
        match self {
            Self::TwoTraits(upright, level) if has(upright) && has(level) => {
                two_traits(selection, [upright, level], width)
            }
            Self::Leaders(of_trait) if has(of_trait) => leaders(selection, of_trait, width),
            Self::Families(of_trait) if has(of_trait) => families(selection, of_trait, width),
            _ => None,
        }
    }

    /// Each kind for the usual traits, as a caption and its SVG.
    pub fn for_report(selection: &Selection) -> Vec<(String, String)> {
        let [first, second] = Self::usual_traits(selection);
        let pictures = [
            Self::TwoTraits(first, second),
            Self::Leaders(first),
            Self::Families(first),
        ];
        let drawn = pictures
            .into_iter()
            .filter_map(|picture| picture.drawn(selection, Self::SAVED_WIDTH));
        drawn.map(|picture| (picture.caption, picture.svg)).collect()
    }
}
