//! A file with a line for each site: its name, and its rows and columns or its plots.

use super::cells::{Cells, headers, numbers, words};
use super::{plain_cells, table};
use crate::field::{area, divisors};
use crate::formats::choices::ColumnRole;
use crate::formats::findings::{LeftOut, ReadFinding, SitesFinding, if_any};
use crate::formats::site_list::{ListedSite, SiteList};
use crate::limits::Limit;

/// The headers of a site's rows, its columns and its plots.
const SIZES: [&str; 3] = [
    "rows row nrows numberofrows filas linhas reihen",
    "columns column cols ncols ncolumns numberofcolumns ranges columnas colunas colonnes spalten",
    "plots nplots numberofplots size capacity parcelas parcelles parzellen",
];

/// Where the columns are.
struct Header {
    row: usize,
    name: u32,
    sizes: [Option<u32>; 3],
}

impl Header {
    /// If `row` is one.
    fn at(cells: &Cells, row: usize) -> Option<Self> {
        let keys = || cells.row(row).map(|(column, text)| (column, headers::key(text)));
        let among = |list: &str| Some(keys().find(|(_, key)| words::is_among(key, list))?.0);
        let likeliest = keys()
            .filter_map(|(column, key)| Some((headers::rank(&key, ColumnRole::Site)?, column)))
            .min();
        let name = likeliest
            .map(|found| found.1)
            .or_else(|| among("name sitename sites locations"))?;
        Some(Self {
            row,
            name,
            sizes: SIZES.map(among),
        })
    }
}

/// Reads a sheet or separated text.
pub fn read_sites(bytes: &[u8]) -> Result<SiteList<ReadFinding>, ReadFinding> {
    let mut warnings = Vec::new();
    let (cells, _) = plain_cells(bytes, &mut warnings)?;
    let header = (0..cells.row_count())
        .find_map(|row| Header::at(&cells, row))
        .ok_or(SitesFinding::NoHeader)?;
    let (left_out, body): (Vec<usize>, Vec<usize>) = (header.row + 1..cells.row_count())
        .partition(|&row| table::is_rule(&cells, row) || table::is_total(&cells, row));
    warnings.extend(table::left_out(
        LeftOut::RuledLineOrTotal,
        left_out.into_iter().map(|row| cells.number(row)).collect(),
    ));
    Limit::Sites.check(body.len() as u64)?;
    let mut sites = Vec::new();
    let mut shaped = Vec::new();
    for &row in &body {
        let line = cells.number(row);
        let name = cells.get(row, header.name).to_owned();
        if name.is_empty() {
            return Err(SitesFinding::Nameless { row: line }.into());
        } else if sites.iter().any(|site: &ListedSite| site.name == name) {
            return Err(SitesFinding::Repeated { row: line, name }.into());
        }
        let [rows, columns, plots] = header.sizes.map(|column| count(&cells, &body, row, column));
        let (field, short_by) = match (rows?.zip(columns?), plots?) {
            (Some((rows, columns)), plots) => {
                let cells = area(rows, columns)? as u32;
                if let Some(plots) = plots.filter(|&plots| plots > cells || cells - plots >= columns) {
                    let field = (rows, columns);
                    return Err(SitesFinding::PlotsDoNotFit {
                        row: line,
                        plots,
                        field,
                    }
                    .into());
                }
                (Some((rows, columns)), cells - plots.unwrap_or(cells))
            }
            (None, _)
                if header.sizes[..2]
                    .iter()
                    .flatten()
                    .any(|&column| !cells.get(row, column).is_empty()) =>
            {
                return Err(SitesFinding::HalfAField { row: line }.into());
            }
            (None, Some(plots)) => {
                Limit::Plots.check(plots.into())?;
                shaped.push(name.clone());
                let (rows, columns) = nearly_square(plots);
                (Some((rows, columns)), rows * columns - plots)
            }
            (None, None) => (None, 0),
        };
        sites.push(ListedSite { name, field, short_by });
    }
    if sites.is_empty() {
        return Err(SitesFinding::NoSites.into());
    }
    warnings.extend(if_any(shaped, SitesFinding::Squared));
    let is_used = |column| column == header.name || header.sizes.contains(&Some(column));
    let unused: Vec<String> = cells
        .row(header.row)
        .filter(|cell| !is_used(cell.0))
        .map(|cell| cell.1.to_owned())
        .collect();
    warnings.extend(if_any(unused, SitesFinding::UnusedColumns));
    Ok(SiteList { sites, warnings })
}

/// The number in a cell, unless it is blank or there is no such column.
fn count(cells: &Cells, body: &[usize], row: usize, column: Option<u32>) -> Result<Option<u32>, ReadFinding> {
    let Some(column) = column.filter(|&column| !cells.get(row, column).is_empty()) else {
        return Ok(None);
    };
    let text = cells.figure(row, column);
    let decimal = numbers::mark_of_wholes(body.iter().map(|&row| cells.figure(row, column)));
    let refusal = || SitesFinding::NotACount(cells.address(row, column), text.to_owned()).into();
    // A lone 1.000 may be a thousand, and no field has one plot. A single row or column is written as 1.
    let is_clear = |&count: &u32| count > 1 || text == "1";
    numbers::whole(text, decimal)
        .filter(is_clear)
        .map(Some)
        .ok_or_else(refusal)
}

/// The rows and columns of a field for `plots`, which is exactly full unless it would then be a long strip.
fn nearly_square(plots: u32) -> (u32, u32) {
    let side = plots.isqrt();
    let exact = divisors(plots)
        .filter(|&columns| columns <= side && 2 * columns >= side)
        .last();
    let columns = exact.unwrap_or(side);
    (plots.div_ceil(columns), columns)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Cell, Terrain};
    use crate::trial::{Room, examples};

    #[test]
    fn a_site_has_its_rows_and_columns_or_a_field_for_its_plots() {
        let text = "Our farms\n\nLocation;Rows;Columns;Plots;Soil\nNorth;10;40;;clay\nSouth;;;400\nHill;;;397\nBog\n";
        let list = read_sites(text.as_bytes()).unwrap().worded();
        let mut draft = examples::lines(10, 1);
        list.apply(&mut draft).unwrap();
        let sites: Vec<_> = draft
            .plan
            .sites
            .iter()
            .map(|site| (site.name.as_str(), site.room))
            .collect();
        let fields = [("North", 10, 40), ("South", 20, 20), ("Hill", 21, 19)];
        assert_eq!(
            sites[..3],
            fields.map(|(name, rows, columns)| (name, Room::Field(rows, columns)))
        );
        assert_eq!(sites[3], ("Bog", Room::Any));
        assert_eq!(
            draft.plan.sites[2].terrain,
            Terrain::without(vec![Cell(21, 18), Cell(21, 19)])
        );
        assert!(
            list.describe()
                .ends_with("a nearly square field is taken: South and Hill. Not used: “Soil”.")
        );
    }

    #[test]
    fn a_line_that_is_not_a_site_is_refused_with_its_place() {
        for (text, cause) in [
            ("farm,area\nA,2", "needs a column headed “site”"),
            ("site,rows,columns\nA,2,wide", "Cell C2 of the sites file holds “wide”"),
            ("site,rows,columns\nA,2,", "Row 2 of the sites file needs both"),
            ("site,plots\nA,20\nA,30", "Row 3 of the sites file repeats “A”"),
            ("site,plots\n,20", "Row 2 of the sites file has no name"),
            ("site,plots\nA,1.000", "holds “1.000”"),
            (
                "site,rows,columns,plots\nA,4,5,12",
                "gives 12 plots to a field of 4 × 5",
            ),
            ("site,plots", "no site below"),
        ] {
            let refusal = read_sites(text.as_bytes()).unwrap_err().text();
            assert!(refusal.contains(cause), "{refusal}");
        }
    }

    #[test]
    fn a_total_is_no_site() {
        let list = read_sites(b"site,plots\nNorth,80\nSouth,60\nTotal,140\n").unwrap();
        assert_eq!(
            Vec::from_iter(list.sites.iter().map(|site| site.name.as_str())),
            ["North", "South"]
        );
        assert!(
            list.warnings
                .contains(&table::left_out(LeftOut::RuledLineOrTotal, vec![4]).unwrap())
        );
    }
}
