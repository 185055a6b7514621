//! The harvest of version 2, which had a copy of the layout beside its values. It is only read.

use super::values::values_of;
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::harvest::{Column, Harvest, HarvestError, HarvestedPlot, OUTLIER};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct HarvestRecord {
    /// Each site's name, and the prefix of its plots' names.
    sites: Vec<(String, String)>,
    plots: Vec<PlotRecord>,
    columns: Vec<ColumnRecord>,
}

/// Its site, number, entry, kind, block and cell.
type PlotRecord = (usize, Option<u32>, String, String, String, Option<(u32, u32)>);

#[derive(Deserialize)]
struct ColumnRecord {
    name: String,
    /// Each plot's number, if it has one.
    numbers: Vec<Option<f64>>,
    /// The plots that have text instead.
    #[serde(default)]
    texts: Vec<(usize, String)>,
    #[serde(default)]
    of_layout: bool,
    #[serde(default)]
    set_aside: Vec<usize>,
}

impl TryFrom<ColumnRecord> for Column {
    type Error = HarvestError;

    fn try_from(record: ColumnRecord) -> Result<Self, HarvestError> {
        Ok(Self {
            name: record.name,
            values: values_of(record.numbers, record.texts)?,
            is_of_layout: record.of_layout,
            set_aside: record
                .set_aside
                .into_iter()
                .map(|plot| (plot, OUTLIER.to_owned()))
                .collect(),
            ..Self::default()
        })
    }
}

const KINDS: [(Kind, &str); 3] = [(Kind::Test, "test"), (Kind::Check, "check"), (Kind::Filler, "filler")];

impl TryFrom<HarvestRecord> for Harvest {
    type Error = HarvestError;

    fn try_from(record: HarvestRecord) -> Result<Self, HarvestError> {
        let mut harvest = Self::default();
        harvest.sites.extend(record.sites.into_iter().map(|(name, _)| name));
        for (site, number, entry, word, block, cell) in record.plots {
            let &(kind, _) = KINDS
                .iter()
                .find(|known| known.1 == word)
                .ok_or(HarvestError::Mismatch)?;
            let cell = cell.map(|(row, column)| Cell(row, column));
            harvest.plots.push(HarvestedPlot {
                site,
                number,
                entry,
                kind,
                block,
                replicate: None,
                cell,
            });
        }
        for column in record.columns {
            harvest.columns.push(column.try_into()?);
        }
        Ok(harvest)
    }
}
