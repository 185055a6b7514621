//! Terms as a script writes them: a header, `rep:row` for one within another, `factor(x)` or `line(x)`.

use super::Value;
use super::{Column, Harvest, ModelTerm, Source};
use crate::words::listed;

/// Why text is no term of this harvest.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TermError {
    #[error("There is no column “{name}”. The file has {}.", listed(.known, 20))]
    Unknown { name: String, known: Vec<String> },
    #[error("“{0}” cannot be a covariate: only a fixed term of one column can.")]
    NoLine(String),
}

impl Column {
    /// Whether a `header` is one of those under which a field book says where a plot is and what it holds.
    pub fn describes_the_plot(header: &str) -> bool {
        let ours = [
            "site",
            "plot",
            "plot_name",
            "row",
            "column",
            "block",
            "entry",
            "entry_number",
            "type",
        ];
        ours.contains(&header.to_lowercase().as_str())
    }

    /// Whether it is a covariate unless the user says otherwise. Numbered replicates and blocks are not.
    pub fn is_likely_line(&self) -> bool {
        let name = self.name.to_lowercase();
        self.is_numeric()
            && self.coding.is_none()
            && !name.starts_with("rep")
            && !["bloc", "bloq", "blk"].iter().any(|word| name.contains(word))
    }
}

impl Harvest {
    /// The column called `name`, or else the layout's own row, column, block or replicate.
    pub fn source(&self, name: &str) -> Result<Source, TermError> {
        if let Some(column) = self.column(name) {
            return Ok(Source::Named(column.name.clone()));
        }
        match name.trim().to_lowercase().as_str() {
            "row" => Ok(Source::Row),
            "column" => Ok(Source::Column),
            "block" => Ok(Source::Block),
            "replicate" if self.has_replicates() => Ok(Source::Replicate),
            _ => Err(TermError::Unknown {
                name: name.to_owned(),
                known: self.columns.iter().map(|it| it.name.clone()).collect(),
            }),
        }
    }

    /// The columns that could be terms beside the layout's own, in a model for the trait called `trait_name`.
    pub fn other_sources(&self, trait_name: &str) -> Vec<Source> {
        let is_other = |column: &&Column| {
            let has_values = column.values.iter().any(|value| *value != Value::Missing);
            has_values && column.name != trait_name && !Column::describes_the_plot(&column.name)
        };
        self.columns
            .iter()
            .filter(is_other)
            .map(|column| Source::Named(column.name.clone()))
            .collect()
    }

    /// The sources of the factor that `text` names.
    pub fn factor(&self, text: &str) -> Result<Vec<Source>, TermError> {
        if self.column(text).is_some() {
            return Ok(vec![self.source(text)?]);
        } else if within(text, "line").is_some() {
            return Err(TermError::NoLine(text.to_owned()));
        }
        within(text, "factor")
            .unwrap_or(text)
            .split(':')
            .map(|name| self.source(name))
            .collect()
    }

    /// The fixed term that `text` names. A column of numbers is a line, unless it numbers replicates or blocks.
    pub fn fixed_term(&self, text: &str) -> Result<ModelTerm, TermError> {
        if let Some(name) = within(text, "line").filter(|_| self.column(text).is_none()) {
            return self.source(name).map(ModelTerm::Line);
        }
        let sources = self.factor(text)?;
        let is_line = |source: &Source| match source {
            Source::Named(name) => self.column(name).is_some_and(Column::is_likely_line),
            other => matches!(other, Source::Row | Source::Column),
        };
        Ok(match &sources[..] {
            [only] if is_line(only) && within(text, "factor").is_none() => ModelTerm::Line(only.clone()),
            _ => ModelTerm::Factor(sources),
        })
    }
}

/// The x of `word(x)`.
fn within<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.trim().strip_prefix(word)?.strip_prefix('(')?.strip_suffix(')')
}
