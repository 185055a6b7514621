//! The seed-packing list: a row a packet, with each entry's packets together, so that its bag is opened once; or in
//! the order of the plots, as the drill is loaded.

use super::plain;
use crate::formats::delimited;
use crate::formats::workbook::CellValue;
use crate::trial::{Book, Line, SiteBook, SiteIndex};
use std::collections::HashMap;

const COLUMNS: [&str; 11] = [
    "entry_number",
    "entry",
    "type",
    "packet",
    "packets",
    "site",
    "plot",
    "plot_name",
    "row",
    "column",
    "block",
];
const SEED_COLUMNS: [&str; 3] = ["grams", "grams_in_all", "grams_left"];
const DRILL_ORDER: &str = "drilling_order";

/// A packet's site and plot, and its cells.
type PacketRow = ((SiteIndex, u32), Vec<CellValue>);

/// Every plot, by entry number and then in walking order. Fillers come last.
pub fn by_entry<'a, 'b>(book: &'b Book<'a>) -> Vec<(&'b SiteBook<'a>, &'b Line<'a>)> {
    let mut plots: Vec<_> = book.lines().collect();
    plots.sort_by_key(|(_, line)| (line.entry_number.unwrap_or(u64::MAX), &line.entry.name));
    plots
}

/// Whether two plots hold one entry. A variety's filler plots have no number, and so are apart from its others.
pub fn is_same_entry(first: &Line, second: &Line) -> bool {
    (first.entry_number, &first.entry.name) == (second.entry_number, &second.entry.name)
}

/// The header, and then each packet's row with its site and its plot. If the seed for a plot is known, a row also says
/// what its entry's packets take, and what is left of its stock once every site is sown. The user's own columns end it.
fn rows(book: &Book) -> (Vec<CellValue>, Vec<PacketRow>) {
    let stocks = book.trial.stocks();
    let sown: HashMap<&str, usize> = book.trial.plots_of_varieties().into_iter().collect();
    let grams = |grams: f64| CellValue::Number((grams * 1e6).round() / 1e6 + 0.0);
    let has_replicates = book.has_replicates();
    let ours: Vec<&str> = COLUMNS
        .into_iter()
        .chain(stocks.iter().flat_map(|_| SEED_COLUMNS))
        .chain(has_replicates.then_some("rep"))
        .collect();
    let header = plain::headers(&ours, &["rep", DRILL_ORDER], book.other_columns().iter().cloned());
    let mut rows = Vec::new();
    for packets in by_entry(book).chunk_by(|a, b| is_same_entry(a.1, b.1)) {
        let name = packets[0].1.entry.name.as_str();
        let seed = stocks.as_ref().map(|stocks| {
            [
                grams(stocks.grams_per_plot),
                grams(stocks.grams_per_plot * packets.len() as f64),
                stocks.left(name, sown[name]).map_or(CellValue::Empty, grams),
            ]
        });
        for (packet, (site, line)) in packets.iter().enumerate() {
            let cells = [
                line.entry_number.map(|number| number.to_string()).unwrap_or_default(),
                line.entry.name.clone(),
                line.entry.kind.word().to_owned(),
                (packet + 1).to_string(),
                packets.len().to_string(),
                site.site.name.clone(),
                line.plot.to_string(),
                site.plot_name(line),
                line.cell.0.to_string(),
                line.cell.1.to_string(),
                site.block_name(line).to_owned(),
            ];
            let cells = (cells.into_iter().map(CellValue::Text))
                .chain(seed.iter().flatten().cloned())
                .chain(has_replicates.then(|| CellValue::Number(site.replicate(line).into())))
                .chain(book.other_cells(line).map(CellValue::from));
            rows.push(((site.index, line.plot), cells.collect()));
        }
    }
    (header.into_iter().map(CellValue::Text).collect(), rows)
}

/// The list, entry by entry.
pub fn csv(book: &Book) -> String {
    let (header, rows) = rows(book);
    delimited::write_values(&Vec::from_iter(
        [header].into_iter().chain(rows.into_iter().map(|row| row.1)),
    ))
}

/// The list, site by site along the plots' numbers, with each packet's place in its site's order first.
pub fn in_drilling_order(book: &Book) -> String {
    let (header, mut rows) = rows(book);
    rows.sort_by_key(|row| row.0);
    let mut all = vec![[vec![DRILL_ORDER.into()], header].concat()];
    for at_site in rows.chunk_by(|a, b| a.0.0 == b.0.0) {
        let numbered = at_site.iter().zip(1_u32..);
        all.extend(numbered.map(|((_, cells), order)| [&[CellValue::Number(order.into())], &cells[..]].concat()));
    }
    delimited::write_values(&all)
}
