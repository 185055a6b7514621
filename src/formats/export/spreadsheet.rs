//! The field book as a workbook: the plots first, then each site's map, the entries and the figures.

use super::{packing, plain, report, svg};
use crate::field::CellUse;
use crate::formats::workbook::{CellValue, Sheet, Workbook};
use crate::trial::{Book, Figures, Map, Overview, Role, SiteBook};

/// The most columns in a sheet, less one for the rows' numbers.
const MOST_COLUMNS: usize = 16_383;
/// A grid is left out if its plots are scattered more thinly than one to this many cells.
const SPARSEST: usize = 20;

/// The sheets.
pub fn workbook(book: &Book) -> Workbook {
    let mut sheets = vec![Sheet::headed("Field book", plain::rows(book).collect())];
    sheets.extend(
        book.sites
            .iter()
            .map(|site| Sheet::headed(&format!("Map {}", site.site.name), map(book, site))),
    );
    sheets.extend([
        Sheet::headed("Entries", entries(book)),
        Sheet {
            widths: vec![30.0],
            ..Sheet::headed("Figures", figures(book))
        },
    ]);
    Workbook { sheets }
}

/// The entries where they lie, and under them the same grid with the plot numbers, shaded block by block.
fn map(book: &Book, site: &SiteBook) -> Vec<Vec<CellValue>> {
    let design = site.site.design();
    let map = Map::of(site.site);
    if map.columns.len() > MOST_COLUMNS
        || map.rows.len().saturating_mul(map.columns.len()) > SPARSEST * map.plots.len() + 1000
    {
        return vec![vec![
            "This field is too wide or too scattered for a sheet. Export its map as SVG.".into(),
        ]];
    }
    let number = |line: &Option<u32>| line.map_or(CellValue::Empty, |line| CellValue::Number(line.into()));
    let grid = |title: &str| {
        let header = std::iter::once(title.into())
            .chain(map.columns.iter().map(number))
            .collect();
        let row = |row| {
            std::iter::once(number(row))
                .chain(map.columns.iter().map(|_| CellValue::Empty))
                .collect()
        };
        std::iter::once(header)
            .chain(map.rows.iter().map(row))
            .collect::<Vec<Vec<CellValue>>>()
    };
    let mut names = grid("row \\ column");
    let mut numbers = grid("plot (block)");
    for plot in &map.plots {
        let name = &design.entries()[plot.entry].name;
        let block = &design.blocks()[plot.place.block].name;
        names[plot.y + 1][plot.x + 1] = CellValue::Filled(name.clone(), svg::fill(plot.role));
        let shade = [0xffffff, 0xe3e3e3, 0xf2f2f2][plot.place.block % 3];
        numbers[plot.y + 1][plot.x + 1] = CellValue::Filled(format!("{} ({block})", plot.number), shade);
    }
    for ([x, y], _) in map
        .surroundings
        .iter()
        .filter(|(_, used_as)| *used_as == CellUse::Guard)
    {
        names[y + 1][x + 1] = CellValue::Filled(book.trial.guard_variety().to_owned(), svg::GUARD_FILL);
        numbers[y + 1][x + 1] = CellValue::Filled("guard".to_owned(), svg::GUARD_FILL);
    }
    let key = Role::ALL.map(|role| CellValue::Filled(role.label().to_owned(), svg::fill(role)));
    names.extend([
        Vec::new(),
        std::iter::once("key".into()).chain(key).collect(),
        Vec::new(),
    ]);
    names.extend(numbers);
    names
}

/// A row an entry, with its plots in all and at each site.
fn entries(book: &Book) -> Vec<Vec<CellValue>> {
    let plots = packing::by_entry(book);
    let entries = plots.chunk_by(|a, b| packing::is_same_entry(a.1, b.1));
    let by_site = book.sites.len() > 1 && entries.clone().count() * book.sites.len() <= SPARSEST * plots.len();
    let sites = book.sites.iter().filter(|_| by_site);
    let at_sites: Vec<String> = sites
        .clone()
        .map(|site| format!("plots at {}", site.site.name))
        .collect();
    let theirs = at_sites.into_iter().chain(book.other_columns().iter().cloned());
    let header = plain::headers(&["entry_number", "entry", "type", "plots"], &[], theirs);
    let mut rows = vec![header.into_iter().map(CellValue::Text).collect()];
    for plots in entries {
        let line = plots[0].1;
        let number = line
            .entry_number
            .map_or(CellValue::Empty, |number| CellValue::Number(number as f64));
        let ours = [
            number,
            line.entry.name.as_str().into(),
            line.entry.kind.word().into(),
            CellValue::Number(plots.len() as f64),
        ];
        let at =
            |site: &SiteBook| CellValue::Number(plots.iter().filter(|(at, _)| at.index == site.index).count() as f64);
        rows.push(
            ours.into_iter()
                .chain(sites.clone().map(at))
                .chain(book.other_cells(line).map(CellValue::from))
                .collect(),
        );
    }
    rows
}

/// A column a site.
fn figures(book: &Book) -> Vec<Vec<CellValue>> {
    let headings = std::iter::once("Site")
        .chain(Figures::HEADINGS)
        .chain(["Layout", "Design"]);
    let mut rows: Vec<Vec<CellValue>> = headings.map(|heading| vec![heading.into()]).collect();
    let value = |text: String| {
        text.replace(',', "")
            .parse()
            .map_or(CellValue::Text(text), CellValue::Number)
    };
    for site in &book.sites {
        let cells = Figures::of(site.site.design()).cells().map(value);
        let words = [
            CellValue::Text(site.field.history()),
            CellValue::Text(site.site.origin.to_string()),
        ];
        let column = std::iter::once(site.site.name.as_str().into())
            .chain(cells)
            .chain(words);
        rows.iter_mut().zip(column).for_each(|(row, cell)| row.push(cell));
    }
    rows.push(Vec::new());
    rows.push(vec![report::MEANING.into()]);
    if book.sites.len() > 1 {
        for table in Overview::of_trial(book.trial).tables() {
            rows.push(Vec::new());
            let cells = |row: Vec<String>| row.into_iter().map(CellValue::Text).collect();
            rows.extend([table.headings].into_iter().chain(table.rows).map(cells));
        }
    }
    rows
}
