//! Field Book's database export, which has a row for each observation, as a table with a row for each plot.

use crate::formats::findings::{HarvestFinding, ReadFinding, if_any};
use crate::formats::read::cells::Cells;
use crate::formats::read::cells::headers::unused_name;
use crate::formats::read::table::DataTable;
use crate::formats::read::table::groups::RowGroups;
use crate::limits::Limit;
use std::collections::{BTreeSet, HashMap};

/// A column for each trait, after those that came before `trait`. Each plot's row has the number of its first.
pub struct Wide {
    pub cells: Cells,
    /// For each plot, the row of the file that gave each of its traits.
    sources: Vec<HashMap<String, u32>>,
}

impl Wide {
    /// The row of the file that a cell came from.
    pub fn row_of(&self, plot: usize, header: &str) -> u32 {
        self.sources
            .get(plot)
            .and_then(|traits| traits.get(header))
            .copied()
            .unwrap_or(self.cells.number(plot + 1))
    }
}

/// For each row of a trait that was scored more than once, which time that was, from 1, by its `number`.
fn rounds(table: &DataTable, of_trait: usize, number: Option<usize>) -> HashMap<usize, usize> {
    let observed = RowGroups::by(table, 0..=of_trait);
    let sizes = observed.sizes();
    let number = |row: usize| table.get(row, number?).parse::<u32>().ok();
    let mut rounds = HashMap::new();
    for rows in table.groups(of_trait).members() {
        let numbers: BTreeSet<u32> = rows.iter().filter_map(|&row| number(row)).collect();
        let numbers = Vec::from_iter(numbers);
        if rows.iter().any(|&row| sizes[observed.of_row[row]] > 1) {
            rounds.extend(
                rows.iter()
                    .filter_map(|&row| Some((row, 1 + numbers.binary_search(&number(row)?).ok()?))),
            );
        }
    }
    rounds
}

/// `None` if `table` is not of that form. A trait's second observation of a plot goes to the column "trait (2)".
pub fn widened(table: &DataTable, warnings: &mut Vec<ReadFinding>) -> Result<Option<Wide>, ReadFinding> {
    let find = |key: &str| table.keys.iter().position(|own| own == key);
    let Some((of_trait, of_value)) = find("trait")
        .zip(find("value"))
        .filter(|&(name, value)| 0 < name && name < value)
    else {
        return Ok(None);
    };
    let rounds = rounds(table, of_trait, find("number").filter(|&column| column > of_value));
    let mut traits: Vec<String> = Vec::new();
    let mut repeated: Vec<String> = Vec::new();
    let mut index_of = HashMap::new();
    // Each plot's first row, and its row for each trait.
    let mut plots: Vec<(usize, HashMap<String, usize>)> = Vec::new();
    for row in table.rows() {
        let identity: Vec<&str> = (0..of_trait).map(|column| table.get(row, column)).collect();
        let plot = *index_of.entry(identity).or_insert(plots.len());
        plots.resize_with(index_of.len(), || (row, HashMap::new()));
        let name = table.get(row, of_trait);
        let round = rounds.get(&row).copied().unwrap_or(1);
        let header = unused_name(name, round, |header| !plots[plot].1.contains_key(header)).0;
        if header != name && !repeated.iter().any(|known| known == name) {
            repeated.push(name.to_owned());
        }
        if !traits.contains(&header) {
            traits.push(header.clone());
            Limit::HarvestCells.check((traits.len() * traits.len()) as u64)?;
        }
        plots[plot].1.insert(header, row);
    }
    warnings.extend(if_any(repeated, HarvestFinding::RepeatedTraits));
    Limit::HarvestCells.check((plots.len() * traits.len()) as u64)?;
    let mut cells = Cells::default();
    for (column, header) in (0..).zip(table.headers[..of_trait].iter().chain(&traits)) {
        cells.push(1, column, header)?;
    }
    for (first, rows) in &plots {
        let identity = (0..of_trait).map(|column| table.get(*first, column));
        let values = traits
            .iter()
            .map(|header| rows.get(header).map_or("", |&row| table.figure(row, of_value)));
        for (column, text) in (0..).zip(identity.chain(values)) {
            cells.push(table.number(*first).max(2), column, text)?;
        }
    }
    let numbered = |(_, rows): (usize, HashMap<String, usize>)| {
        rows.into_iter()
            .map(|(header, row)| (header, table.number(row)))
            .collect()
    };
    Ok(Some(Wide {
        cells,
        sources: plots.into_iter().map(numbered).collect(),
    }))
}
