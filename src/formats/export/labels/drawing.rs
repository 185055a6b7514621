//! One label as SVG: a QR code, and beside it lines of text that are fitted to the room and never cut.
//!
//! The letters are monospaced, so that their width is known without a browser. Lengths are in millimetres.

use crate::formats::export::ExportError;
use crate::formats::export::markup::escaped;
use fast_qr::{ECL, QRBuilder};

/// What is left blank at each edge, since printers feed a sheet a little askew.
const MARGIN: f64 = 2.0;
/// The width of a letter and the height of a line, in units of the font's size.
const ADVANCE: f64 = 0.62;
const LEADING: f64 = 1.2;

pub struct TextLine {
    text: String,
    is_large: bool,
}

pub struct PrintedLabel {
    /// What its QR code says.
    pub code: String,
    pub lines: Vec<TextLine>,
}

/// In letters of the usual width. Those of East Asian scripts, and pictures, take two.
fn breadth(letter: char) -> usize {
    if letter < '\u{1100}' { 1 } else { 2 }
}

impl TextLine {
    pub fn large(text: String) -> Self {
        Self { text, is_large: true }
    }

    pub fn small(text: String) -> Self {
        Self { text, is_large: false }
    }

    /// Its share of the label's height.
    fn share(&self) -> f64 {
        if self.is_large { 1.8 } else { 1.0 }
    }

    /// Its text in as many rows as let it be largest in a box of this size, with that size of font.
    fn fitted(&self, [width, height]: [f64; 2]) -> (Vec<String>, f64) {
        let letters = self
            .text
            .chars()
            .map(|letter| if letter.is_control() { ' ' } else { letter });
        let whole = letters.clone().map(breadth).sum::<usize>().max(1);
        let in_rows = |count: usize| {
            let mut rows = vec![(String::new(), 0)];
            for letter in letters.clone() {
                if rows.last().is_some_and(|row| row.1 >= whole.div_ceil(count)) {
                    rows.push((String::new(), 0));
                }
                rows.last_mut().into_iter().for_each(|row| {
                    row.0.push(letter);
                    row.1 += breadth(letter);
                });
            }
            let longest = rows.iter().map(|row| row.1).max().unwrap_or(0).max(1);
            let size = (height / (LEADING * rows.len() as f64)).min(width / (ADVANCE * longest as f64));
            (rows.into_iter().map(|row| row.0).collect(), size)
        };
        // A name is easier to read unbroken, so another row must gain much.
        (2..=6).map(in_rows).fold(
            in_rows(1),
            |best, next| if next.1 > 1.15 * best.1 { next } else { best },
        )
    }
}

impl PrintedLabel {
    /// With its top left at a `corner` of the page.
    pub fn svg(&self, corner: [f64; 2], [width, height]: [f64; 2]) -> Result<String, ExportError> {
        let code = QRBuilder::new(self.code.as_str())
            .ecl(ECL::M)
            .build()
            .map_err(|_| ExportError::LongPlotName)?;
        let side = (height - 2.0 * MARGIN).min(0.32 * width);
        let module = side / code.size as f64;
        let mut path = String::new();
        for (row, modules) in code.data[..code.size * code.size].chunks(code.size).enumerate() {
            let mut column = 0;
            for run in modules.chunk_by(|a, b| a.value() == b.value()) {
                if run[0].value() {
                    path += &format!("M{column} {row}h{0}v1h-{0}z", run.len());
                }
                column += run.len();
            }
        }
        let mut svg = format!(
            "<svg style=\"left:{:.2}mm;top:{:.2}mm\" width=\"{width}mm\" height=\"{height}mm\" viewBox=\"0 0 {width} {height}\">\
             <path transform=\"translate({MARGIN} {:.2}) scale({module:.4})\" d=\"{path}\"/>",
            corner[0],
            corner[1],
            (height - side) / 2.0
        );
        // A scanner needs a blank zone beside the code.
        let left = MARGIN + side + (3.0 * module).max(1.5);
        let unit = (height - 2.0 * MARGIN) / self.lines.iter().map(TextLine::share).sum::<f64>();
        let mut top = MARGIN;
        for line in &self.lines {
            let room = unit * line.share();
            let (rows, size) = line.fitted([width - MARGIN - left, room]);
            let weight = if line.is_large { " font-weight=\"bold\"" } else { "" };
            let first = top + (room - LEADING * size * rows.len() as f64) / 2.0 + 0.95 * size;
            for (index, row) in rows.iter().enumerate() {
                let baseline = first + LEADING * size * index as f64;
                svg += &format!(
                    "<text x=\"{left:.2}\" y=\"{baseline:.2}\" font-size=\"{size:.2}\"{weight}>{}</text>",
                    escaped(row)
                );
            }
            top += room;
        }
        Ok(svg + "</svg>\n")
    }
}
