//! The maps for a printer. A large field is cut into pages, never shrunk until the names cannot be read.

use super::markup::document;
use super::svg::Drawing;
use crate::trial::Book;

/// The largest picture for a page. A4 or Letter, landscape, prints its names at 6.5 points or more.
const PAGE: (usize, usize) = (1200, 860);

const STYLE: &str = "@page { size: landscape; margin: 10mm; }
body { margin: 0; background: #fff; }
svg { display: block; max-width: 100%; height: auto; break-inside: avoid; }
svg + svg { break-before: page; }
@media print { svg { max-height: 186mm; } }
@media screen { svg { margin: 16px auto; outline: 1px solid #ccc; } }
";

/// Every site's pages.
pub fn html(book: &Book) -> String {
    let mut body = String::new();
    for site in &book.sites {
        let drawing = Drawing::new(book, site);
        let columns = drawing.map.columns.len();
        let rows = drawing.map.rows.len();
        let [most_wide, most_high] = drawing.capacity(PAGE.0, PAGE.1);
        let wide = columns.div_ceil(columns.div_ceil(most_wide).max(1));
        let high = rows.div_ceil(rows.div_ceil(most_high).max(1));
        let mut pages: Vec<_> = drawing
            .map
            .plots
            .iter()
            .map(|plot| (plot.y / high * high, plot.x / wide * wide))
            .collect();
        pages.sort_unstable();
        pages.dedup();
        for (index, &(y, x)) in pages.iter().enumerate() {
            let caption = if pages.len() > 1 {
                format!("Part {} of {}.", index + 1, pages.len())
            } else {
                String::new()
            };
            body += &drawing.part(x..columns.min(x + wide), y..rows.min(y + high), &caption);
        }
    }
    document(&format!("{}: field map", book.trial.name()), STYLE, &body)
}
