//! Labels for seed packets and for stakes, as pages to print on sheets of sticky labels.

mod drawing;
mod sheets;

use super::markup::document;
use super::{ExportError, packing};
use crate::blocks::design::Kind;
use crate::trial::{Book, Line, SiteBook};
use drawing::{PrintedLabel, TextLine};
pub use sheets::{LabelPaper, LabelSheet};

/// The most labels in one file. A browser takes minutes to print more.
pub const MOST: usize = 20_000;

/// The plot's number and its entry, large; where it lies; and its name, which the code has too.
fn label(site: &SiteBook, line: &Line, packet: Option<String>) -> PrintedLabel {
    let kind = Some(line.entry.kind)
        .filter(|&kind| kind != Kind::Test)
        .map(|kind| format!(" {}", kind.word()));
    let replicate = site
        .site
        .replicate_of(line.block)
        .map(|number| format!(" rep {number}"));
    let place = format!(
        "row {} col {} block {}",
        line.cell.0,
        line.cell.1,
        site.block_name(line)
    );
    let mut lines = vec![
        TextLine::large(format!("{}{}", line.plot, kind.unwrap_or_default())),
        TextLine::large(line.entry.name.clone()),
        TextLine::small(site.site.name.clone()),
        TextLine::small(place + &replicate.unwrap_or_default()),
    ];
    lines.extend(packet.map(TextLine::small));
    lines.push(TextLine::small(site.plot_name(line)));
    PrintedLabel {
        code: site.plot_name(line),
        lines,
    }
}

/// In the order of the packing list, or of the drill.
pub fn for_packets(book: &Book, paper: LabelPaper) -> Result<String, ExportError> {
    let grams = book
        .trial
        .stocks()
        .map(|stocks| format!(", {} g", stocks.grams_per_plot))
        .unwrap_or_default();
    let mut labels = Vec::new();
    for packets in packing::by_entry(book).chunk_by(|a, b| packing::is_same_entry(a.1, b.1)) {
        for (&(site, line), packet) in packets.iter().zip(1..) {
            let words = format!("packet {packet} of {}{grams}", packets.len());
            labels.push(((site.index, line.plot), label(site, line, Some(words))));
        }
    }
    if paper.is_in_drilling_order {
        labels.sort_by_key(|label| label.0);
    }
    pages(
        &format!("{}: packet labels", book.trial.name()),
        labels.into_iter().map(|label| label.1).collect(),
        paper,
    )
}

/// In walking order.
pub fn for_stakes(book: &Book, paper: LabelPaper) -> Result<String, ExportError> {
    let labels = book.lines().map(|(site, line)| label(site, line, None));
    pages(&format!("{}: stake labels", book.trial.name()), labels.collect(), paper)
}

fn pages(title: &str, labels: Vec<PrintedLabel>, paper: LabelPaper) -> Result<String, ExportError> {
    let grid = paper.sheet.grid();
    if labels.len() > MOST {
        return Err(ExportError::TooManyLabels(labels.len()));
    } else if paper.used >= grid.count() {
        return Err(ExportError::UsedLabels(grid.count()));
    }
    let mut body = format!(
        "<p>Print on {} at 100%, with no margins, and not “fit to page”. Try one page on plain paper first.</p>\n<section>\n",
        paper.sheet.title()
    );
    for (label, place) in labels.iter().zip(paper.used..) {
        if place > 0 && place.is_multiple_of(grid.count()) {
            body += "</section>\n<section>\n";
        }
        body += &label.svg(grid.corner(place % grid.count()), grid.label)?;
    }
    let [width, height] = grid.page;
    // A sheet is a little short of its page, so that rounding never spills it onto another.
    let style = format!(
        "@page {{ size: {width}mm {height}mm; margin: 0; }}
body {{ margin: 0; background: #fff; color: #000; }}
section {{ position: relative; width: {width}mm; height: {}mm; overflow: hidden; }}
section + section {{ break-before: page; }}
svg {{ position: absolute; }}
text {{ font-family: 'DejaVu Sans Mono', Menlo, Consolas, monospace; white-space: pre; }}
p {{ margin: 12px; font: 14px sans-serif; }}
@media print {{ p {{ display: none; }} }}
@media screen {{ section, svg {{ outline: 1px solid #ccc; }} section {{ margin: 12px; }} }}
",
        height - 2.0
    );
    Ok(document(title, &style, &(body + "</section>\n")))
}
