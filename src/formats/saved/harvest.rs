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
    /// Each is null, a number or text.
    values: Vec<serde_json::Value>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    of_layout: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    set_aside: Vec<usize>,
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
        let value = |value: &Value| match value {
            Value::Missing => serde_json::Value::Null,
            Value::Number(number) => (*number).into(),
            Value::Text(text) => text.as_str().into(),
        };
        let column = |Column {
                          name,
                          values,
                          is_of_layout,
                          set_aside,
                      }: &Column| ColumnRecord {
            name: name.clone(),
            values: values.iter().map(value).collect(),
            of_layout: *is_of_layout,
            set_aside: set_aside.clone(),
        };
        Self {
            sites: sites
                .iter()
                .map(|site| (site.name.clone(), site.plot_prefix.clone()))
                .collect(),
            plots: plots.iter().map(plot).collect(),
            columns: columns.iter().map(column).collect(),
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
        for ColumnRecord {
            name,
            values,
            of_layout,
            set_aside,
        } in record.columns
        {
            let mut column = Column {
                name,
                values: Vec::new(),
                is_of_layout: of_layout,
                set_aside,
            };
            for value in values {
                column.values.push(match value {
                    serde_json::Value::Null => Value::Missing,
                    serde_json::Value::String(text) => Value::Text(text),
                    other => Value::Number(other.as_f64().ok_or(HarvestError::Mismatch)?),
                });
            }
            harvest.columns.push(column);
        }
        Ok(harvest)
    }
}
