//! Plots that are picked out by what a column holds, as by `notes = flooded`.

use super::typed_terms::TermError;
use super::{Coding, Column, Harvest, Source, Value, yes_or_no};
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    /// A header, or one of the layout's own: site, block, row, column, plot and entry.
    pub column: String,
    pub value: String,
}

impl Condition {
    /// What any plot can be picked out by, whatever its file called them.
    const OF_THE_LAYOUT: [&str; 6] = ["site", "block", "row", "column", "plot", "entry"];
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.column, self.value)
    }
}

impl Harvest {
    /// Each plot's value under the column called `name`.
    fn values_under(&self, name: &str) -> Result<Vec<Value>, TermError> {
        let plots = self.plots.iter();
        Ok(match (self.source(name), &*name.trim().to_lowercase()) {
            (Ok(source), _) => (0..self.plots.len())
                .map(|plot| Source::value(&source, self, plot))
                .collect(),
            (_, "site") => plots.map(|plot| Value::Text(self.sites[plot.site].clone())).collect(),
            (_, "entry") => plots.map(|plot| Value::Text(plot.entry.clone())).collect(),
            (_, "plot") => plots
                .map(|plot| plot.number.map_or(Value::Missing, |it| Value::Number(it.into())))
                .collect(),
            (Err(unknown), _) => return Err(unknown),
        })
    }

    /// The names that a condition can have and that some plot has a value under: remarks first, and the layout last.
    pub fn columns_to_pick_by(&self) -> Vec<String> {
        let mut own: Vec<&Column> = self
            .columns
            .iter()
            .filter(|it| !Column::describes_the_plot(&it.name))
            .collect();
        own.sort_by_key(|column| (column.is_of_layout, column.is_numeric()));
        let names = own
            .into_iter()
            .map(|column| column.name.as_str())
            .chain(Condition::OF_THE_LAYOUT);
        let is_filled = |name: &&str| {
            self.values_under(name)
                .is_ok_and(|all| all.iter().any(|it| *it != Value::Missing))
        };
        names.filter(is_filled).map(str::to_owned).collect()
    }

    /// The different values under the column called `name`, in order, at one `site` or at any.
    pub fn choices_under(&self, name: &str, site: Option<usize>) -> Vec<String> {
        let values = self.values_under(name).unwrap_or_default().into_iter().zip(&self.plots);
        let here = values.filter(|(value, plot)| *value != Value::Missing && site.is_none_or(|site| site == plot.site));
        let key = |(value, _): (Value, _)| (value.number().unwrap_or(f64::INFINITY), value.to_string());
        let mut values: Vec<(f64, String)> = here.map(key).collect();
        values.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        values.dedup();
        values.into_iter().map(|value| value.1).collect()
    }

    /// The plots that meet all the `conditions`. Letter case does not matter.
    pub fn plots_where(&self, conditions: &[Condition]) -> Result<Vec<usize>, TermError> {
        let mut plots: Vec<usize> = (0..self.plots.len()).collect();
        for Condition { column, value } in conditions {
            let values = self.values_under(column)?;
            let text = value.trim().to_lowercase();
            let is_yes_or_no = self.column(column).is_some_and(|it| it.coding == Some(Coding::YesOrNo));
            let answer = yes_or_no(&text).filter(|_| is_yes_or_no).map(f64::from);
            let number = answer.or(text.replace(',', ".").parse().ok());
            plots.retain(|&plot| match &values[plot] {
                Value::Missing => text.is_empty(),
                Value::Number(own) => number == Some(*own),
                Value::Text(own) => own.to_lowercase() == text,
            });
        }
        Ok(plots)
    }
}
