//! The seed-packing list: a row a packet, with each entry's packets together, so that its bag is opened once.

use crate::formats::delimited;
use crate::formats::workbook::CellValue;
use crate::trial::{Book, Line, SiteBook};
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

/// The list. If the seed for a plot is known, it also says what each entry's packets take, and what is left of its
/// stock once every site is sown.
pub fn csv(book: &Book) -> String {
    let stocks = book.trial.stocks();
    let sown: HashMap<&str, usize> = book.trial.plots_of_varieties().into_iter().collect();
    let grams = |grams: f64| CellValue::Number((grams * 1e6).round() / 1e6 + 0.0);
    let headers = COLUMNS.into_iter().chain(stocks.iter().flat_map(|_| SEED_COLUMNS));
    let mut rows: Vec<Vec<CellValue>> = vec![headers.map(|header| CellValue::Text(header.to_owned())).collect()];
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
            rows.push(
                cells
                    .into_iter()
                    .map(CellValue::Text)
                    .chain(seed.iter().flatten().cloned())
                    .collect(),
            );
        }
    }
    delimited::write_values(&rows)
}
