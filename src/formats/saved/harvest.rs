//! The record of a harvest. It is kept by column, which packs well.

use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::harvest::{Column, Harvest, HarvestError, HarvestedPlot, HarvestedSite, Value};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct HarvestRecord {
    /// Each site's name, and the prefix of its plots' names.
    sites: Vec<(String, String)>,
    plots: Vec<PlotRecord>,
    columns: Vec<ColumnRecord>,
}

/// Its site, number, entry, kind, block and cell.
type PlotRecord = (usize, Option<u32>, String, String, String, Option<(u32, u32)>);

#[derive(Serialize, Deserialize)]
struct ColumnRecord {
    name: String,
    /// Each plot's number, if it has one.
    numbers: Vec<Option<f64>>,
    /// The plots that have text instead.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    texts: Vec<(usize, String)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    of_layout: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    set_aside: Vec<usize>,
}

impl From<&Column> for ColumnRecord {
    fn from(column: &Column) -> Self {
        let text = |(plot, value): (usize, &Value)| match value {
            Value::Text(text) => Some((plot, text.clone())),
            Value::Missing | Value::Number(_) => None,
        };
        Self {
            name: column.name.clone(),
            numbers: column.values.iter().map(Value::number).collect(),
            texts: column.values.iter().enumerate().filter_map(text).collect(),
            of_layout: column.is_of_layout,
            set_aside: column.set_aside.clone(),
        }
    }
}

impl TryFrom<ColumnRecord> for Column {
    type Error = HarvestError;

    fn try_from(record: ColumnRecord) -> Result<Self, HarvestError> {
        let value = |number: Option<f64>| number.map_or(Value::Missing, Value::Number);
        let mut values: Vec<Value> = record.numbers.into_iter().map(value).collect();
        for (plot, text) in record.texts {
            *values.get_mut(plot).ok_or(HarvestError::Mismatch)? = Value::Text(text);
        }
        Ok(Self {
            name: record.name,
            values,
            is_of_layout: record.of_layout,
            set_aside: record.set_aside,
        })
    }
}

const KINDS: [(Kind, &str); 3] = [(Kind::Test, "test"), (Kind::Check, "check"), (Kind::Filler, "filler")];

impl From<&Harvest> for HarvestRecord {
    fn from(Harvest { sites, plots, columns }: &Harvest) -> Self {
        let plot = |plot: &HarvestedPlot| {
            let HarvestedPlot {
                site,
                number,
                entry,
                kind,
                block,
                cell,
            } = plot.clone();
            let word = KINDS.iter().find(|known| known.0 == kind).map_or("", |known| known.1);
            (
                site,
                number,
                entry,
                word.to_owned(),
                block,
                cell.map(|Cell(row, column)| (row, column)),
            )
        };
        Self {
            sites: sites
                .iter()
                .map(|site| (site.name.clone(), site.plot_prefix.clone()))
                .collect(),
            plots: plots.iter().map(plot).collect(),
            columns: columns.iter().map(ColumnRecord::from).collect(),
        }
    }
}

impl TryFrom<HarvestRecord> for Harvest {
    type Error = HarvestError;

    fn try_from(record: HarvestRecord) -> Result<Self, HarvestError> {
        let mut harvest = Self::default();
        for (name, plot_prefix) in record.sites {
            harvest.sites.push(HarvestedSite { name, plot_prefix });
        }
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
                cell,
            });
        }
        for column in record.columns {
            harvest.columns.push(column.try_into()?);
        }
        Ok(harvest)
    }
}
