//! A site's map as SVG. Twins, checks and fillers differ in mark as well as colour, so a grey printer keeps them.

use super::markup::escaped;
use crate::blocks::design::Design;
use crate::field::CellUse;
use crate::trial::{Book, Map, MapPlot, Role, SiteBook};
use std::ops::Range;

/// The room for the title and the columns' numbers, for the rows' numbers, and for the legend.
const TOP: usize = 62;
const LEFT: usize = 48;
const BOTTOM: usize = 56;
/// The narrowest picture, which holds the legend.
const NARROWEST: usize = 620;
/// A generous width for a letter of a name, in tenths of a pixel.
const LETTER: usize = 72;
/// A longer name takes two lines.
const LINE: usize = 16;
const INK: &str = "#1b2426";
const FAINT: &str = "#4d585a";

/// A role's colour on paper, 0xRRGGBB.
pub fn fill(role: Role) -> u32 {
    match role {
        Role::Single => 0xffffff,
        Role::Twin => 0xbfe3e0,
        Role::Check => 0xfbdca0,
        Role::Filler => 0xe6e6e6,
    }
}

/// A guard's colour on paper.
pub const GUARD_FILL: u32 = 0xdde8cf;

/// A plot's ground and its mark: a triangle in the corner of a twin, a dot in a check's, a cross in a filler's.
fn patch(role: Role, [x, y]: [usize; 2], [width, height]: [usize; 2]) -> String {
    let colour = fill(role);
    let right = x + width;
    let bottom = y + height;
    let ground =
        format!(r##"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#{colour:06x}" stroke="#b4bcbd"/>"##);
    ground
        + &match role {
            Role::Single => String::new(),
            Role::Twin => format!(r#"<path d="M{right} {bottom}h-10l10-10z"/>"#),
            Role::Check => format!(r#"<circle cx="{}" cy="{}" r="3"/>"#, right - 6, bottom - 6),
            Role::Filler => format!(
                r#"<path d="M{} {}l-6-6m6 0l-6 6" stroke="{INK}"/>"#,
                right - 3,
                bottom - 3
            ),
        }
}

/// Ground that is struck through as unusable, or else coloured as a guard's.
fn ground(used_as: CellUse, [x, y]: [usize; 2], [width, height]: [usize; 2]) -> String {
    match used_as {
        CellUse::Unusable => {
            format!(r##"<path d="M{x} {y}l{width} {height}m0-{height}l-{width} {height}" stroke="#b4bcbd"/>"##)
        }
        _ => format!(
            r##"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#{GUARD_FILL:06x}" stroke="#fff"/>"##
        ),
    }
}

/// One site's map, ready to be drawn whole or in parts.
pub struct Drawing<'a> {
    design: &'a Design,
    title: String,
    history: String,
    guard_variety: String,
    /// Its plots.
    pub map: Map,
    /// The width and height of a plot, which suit the longest name.
    cell: [usize; 2],
}

impl<'a> Drawing<'a> {
    /// The map of one of a book's sites.
    pub fn new(book: &Book, site: &SiteBook<'a>) -> Self {
        let design = site.site.design();
        let map = Map::of(site.site);
        let longest = design
            .entries()
            .iter()
            .map(|entry| entry.name.chars().count())
            .max()
            .unwrap_or(0);
        let label =
            |plot: &MapPlot| plot.number.to_string().len() + design.blocks()[plot.place.block].name.chars().count();
        let labels = map.plots.iter().map(label).max().unwrap_or(0);
        let letters = if longest > LINE {
            longest.div_ceil(2).min(2 * LINE)
        } else {
            longest
        };
        let cell = [
            (letters * LETTER / 10 + 10).max(labels.min(LINE) * 6 + 20).max(48),
            if longest > LINE { 52 } else { 40 },
        ];
        let title = format!("{} · {}", book.trial.name(), site.site.name);
        Self {
            design,
            title,
            history: site.field.history(),
            guard_variety: book.trial.guard_variety().to_owned(),
            map,
            cell,
        }
    }

    /// The most columns and rows that a picture of `width` × `height` holds.
    pub fn capacity(&self, width: usize, height: usize) -> [usize; 2] {
        [
            ((width - LEFT) / self.cell[0]).max(1),
            ((height - TOP - BOTTOM) / self.cell[1]).max(1),
        ]
    }

    /// The whole field.
    pub fn whole(&self) -> String {
        self.part(0..self.map.columns.len(), 0..self.map.rows.len(), "")
    }

    /// Some columns and rows, with a `caption` that says which part this is.
    pub fn part(&self, xs: Range<usize>, ys: Range<usize>, caption: &str) -> String {
        let at = |x: usize, y: usize| {
            [
                LEFT + (x - xs.start) * self.cell[0],
                TOP + (y - ys.start) * self.cell[1],
            ]
        };
        let [right, bottom] = at(xs.end, ys.end);
        let width = (right + 12)
            .max(NARROWEST)
            .max(LEFT + 10 * self.title.chars().count().min(200));
        let height = bottom + BOTTOM;
        let title = escaped(&self.title);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} \
                {height}\" \
             role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"11\" fill=\"{INK}\">\n\
             <title>{title}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
             <text x=\"{LEFT}\" y=\"20\" font-size=\"15\" font-weight=\"bold\">{title}</text>\n\
             <text x=\"{LEFT}\" y=\"36\" fill=\"{FAINT}\">{}. Rows run down and columns across. {caption}</text>\n\
             <g fill=\"{FAINT}\" text-anchor=\"middle\">",
            self.history
        );
        let columns = xs
            .clone()
            .map(|x| (self.map.columns[x], at(x, ys.start)[0] + self.cell[0] / 2, TOP - 7));
        let rows = ys
            .clone()
            .map(|y| (self.map.rows[y], LEFT / 2, at(xs.start, y)[1] + self.cell[1] / 2 + 4));
        for (line, x, y) in columns.chain(rows) {
            svg += &format!(
                r#"<text x="{x}" y="{y}">{}</text>"#,
                line.map_or("…".to_owned(), |line| line.to_string())
            );
        }
        svg += "</g>\n";
        for &([x, y], used_as) in &self.map.surroundings {
            if xs.contains(&x) && ys.contains(&y) {
                svg += &self.surrounding(used_as, at(x, y));
            }
        }
        let shown = || self.map.within(xs.clone(), ys.clone());
        let mut outlines = String::new();
        let labelled = self.map.labelled(shown());
        for index in shown() {
            let plot = &self.map.plots[index];
            svg += &self.plot(plot, at(plot.x, plot.y), labelled.binary_search(&index).is_ok());
            for [[x1, y1], [x2, y2]] in plot.outline().map(|ends| ends.map(|[x, y]| at(x, y))) {
                outlines += &format!("M{x1} {y1}L{x2} {y2}");
            }
        }
        svg += &format!("<path d=\"{outlines}\" stroke=\"{INK}\" stroke-width=\"2\" stroke-linecap=\"square\"/>\n");
        let is_shown = |&[x, y]: &[usize; 2]| (xs.start..=xs.end).contains(&x) && (ys.start..=ys.end).contains(&y);
        for ends in self
            .map
            .between_replicates(self.design)
            .into_iter()
            .filter(|ends| ends.iter().all(is_shown))
        {
            let [[x1, y1], [x2, y2]] = ends.map(|[x, y]| at(x, y));
            svg += &format!(
                "<path d=\"M{x1} {y1}L{x2} {y2}\" stroke=\"{INK}\" stroke-width=\"5\" stroke-linecap=\"square\"/>\n"
            );
        }
        for (role, x) in Role::ALL.into_iter().zip([0, 112, 212, 288].map(|start| LEFT + start)) {
            svg += &patch(role, [x, bottom + 10], [22, 16]);
            svg += &format!(r#"<text x="{}" y="{}">{}</text>"#, x + 27, bottom + 22, role.label());
        }
        let others = [(CellUse::Guard, "Guard"), (CellUse::Unusable, "Unusable ground")];
        let others = others
            .into_iter()
            .filter(|(used_as, _)| self.map.surroundings.iter().any(|cell| cell.1 == *used_as));
        for (index, (used_as, label)) in others.enumerate() {
            let x = LEFT + 112 * index;
            svg += &format!(
                r#"<g class="key">{}</g><text x="{}" y="{}">{label}</text>"#,
                ground(used_as, [x, bottom + 32], [22, 16]),
                x + 27,
                bottom + 44
            );
        }
        let replicates = if self.design.replicate_count() > 0 {
            "; heavier lines and R, replicates"
        } else {
            ""
        };
        svg + &format!(
            "<text x=\"{}\" y=\"{}\">Heavy lines and B mark blocks{replicates}</text>\n</svg>\n",
            LEFT + 360,
            bottom + 22
        )
    }

    /// A guard with its variety, or unusable ground struck through.
    fn surrounding(&self, used_as: CellUse, [x, y]: [usize; 2]) -> String {
        let [width, height] = self.cell;
        let ground = ground(used_as, [x, y], self.cell);
        if used_as == CellUse::Unusable {
            return format!("<g class=\"unusable\">{ground}</g>\n");
        }
        let name: String = self.guard_variety.chars().take(10 * width / LETTER).collect();
        format!(
            "<g class=\"guard\">{ground}<text x=\"{}\" y=\"{}\" text-anchor=\"middle\" font-style=\"italic\" fill=\"{FAINT}\">{}</text></g>\n",
            x + width / 2,
            y + height / 2 + 4,
            escaped(&name)
        )
    }

    fn plot(&self, plot: &MapPlot, [x, y]: [usize; 2], with_block: bool) -> String {
        let [width, height] = self.cell;
        let row = self.map.rows[plot.y].unwrap_or(0);
        let column = self.map.columns[plot.x].unwrap_or(0);
        let mut svg = format!(
            r#"<g data-plot="{}" data-row="{row}" data-column="{column}">"#,
            plot.number
        );
        svg += &patch(plot.role, [x, y], self.cell);
        svg += &format!(
            r#"<text x="{}" y="{}" font-size="10" fill="{FAINT}">{}</text>"#,
            x + 4,
            y + 12,
            plot.number
        );
        if with_block {
            let block = escaped(&self.design.blocks()[plot.place.block].tag());
            let x = x + width - 4;
            let y = y + 12;
            svg +=
                &format!(r#"<text x="{x}" y="{y}" font-size="10" font-weight="bold" text-anchor="end">{block}</text>"#);
        }
        let name: Vec<char> = self.design.entries()[plot.entry].name.chars().collect();
        let per_line = if name.len() * LETTER / 10 + 10 > width {
            name.len().div_ceil(2)
        } else {
            name.len()
        };
        let baseline = y + if per_line < name.len() { 27 } else { height / 2 + 8 };
        svg += r#"<text text-anchor="middle">"#;
        for (index, line) in name.chunks(per_line.max(1)).enumerate() {
            let squeezed = format!(r#" textLength="{}" lengthAdjust="spacingAndGlyphs""#, width - 6);
            let wide = line.iter().filter(|&&letter| letter >= '\u{2e80}').count();
            let fitted = if (line.len() + wide) * LETTER / 10 > width {
                &squeezed
            } else {
                ""
            };
            let x = x + width / 2;
            let y = baseline + 12 * index;
            let line = escaped(&line.iter().collect::<String>());
            svg += &format!(r#"<tspan x="{x}" y="{y}"{fitted}>{line}</tspan>"#);
        }
        svg + "</text></g>\n"
    }
}
