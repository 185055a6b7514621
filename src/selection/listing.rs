//! A selection as one table of lines, which can be sorted and filtered by any column.

use super::table::in_natural_order;
use super::{Allowed, Selection};
use crate::words::{NO_FIGURE, TextTable, typed_decimal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LineColumn {
    Name,
    Rank,
    Index,
    Trait(usize),
    Plots,
    /// One of the user's own.
    Label(usize),
    Why,
    Note,
}

impl LineColumn {
    pub fn has_numbers(self) -> bool {
        matches!(self, Self::Rank | Self::Index | Self::Trait(_) | Self::Plots)
    }
}

/// How the user is looking at the table. It changes nothing of the choice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineListing {
    /// The column that the rows are sorted by, and whether its lowest comes first.
    pub sorted_by: (LineColumn, bool),
    /// What was typed under each column.
    pub filters: Vec<(LineColumn, String)>,
    /// Whether a trait is shown as a percentage of the checks, where it can be.
    pub is_percent: bool,
    /// Whether only the chosen lines and the checks are shown.
    pub is_chosen_only: bool,
}

impl Default for LineListing {
    fn default() -> Self {
        Self {
            sorted_by: (LineColumn::Index, false),
            filters: Vec::new(),
            is_percent: false,
            is_chosen_only: false,
        }
    }
}

impl Selection {
    /// Whether a trait was only recorded to derive another, and plays no part in the choice.
    pub fn is_incidental(&self, of_trait: usize) -> bool {
        self.table.traits[of_trait].is_ingredient && !self.aims[of_trait].is_in_use()
    }

    /// The family comes early. The user's other columns and the incidental traits come last.
    pub fn columns(&self) -> Vec<LineColumn> {
        let others = (0..self.table.headers.len()).filter(|&column| Some(column) != self.family_column);
        let (incidental, traits): (Vec<_>, Vec<_>) =
            (0..self.table.traits.len()).partition(|&it| self.is_incidental(it));
        [LineColumn::Name]
            .into_iter()
            .chain(self.family_column.map(LineColumn::Label))
            .chain([LineColumn::Rank, LineColumn::Index])
            .chain(traits.into_iter().map(LineColumn::Trait))
            .chain([LineColumn::Plots, LineColumn::Why])
            .chain(others.map(LineColumn::Label))
            .chain([LineColumn::Note])
            .chain(incidental.into_iter().map(LineColumn::Trait))
            .collect()
    }

    /// The same for a narrow screen, with the family and the rank after the reason.
    pub fn columns_with_traits_first(&self) -> Vec<LineColumn> {
        let mut columns = self.columns();
        columns.sort_by_key(|&column| match column {
            LineColumn::Name | LineColumn::Index | LineColumn::Plots | LineColumn::Why => false,
            LineColumn::Trait(of_trait) => self.is_incidental(of_trait),
            LineColumn::Rank | LineColumn::Label(_) | LineColumn::Note => true,
        });
        columns
    }

    /// Some `lines` for a report, without the incidental traits, or the user's columns but the family.
    pub fn table_of(&self, lines: &[usize]) -> TextTable {
        let listing = LineListing::default();
        let mut columns = self.columns();
        columns.retain(|&column| match column {
            LineColumn::Label(label) => Some(label) == self.family_column,
            LineColumn::Trait(of_trait) => !self.is_incidental(of_trait),
            _ => true,
        });
        let row = |&line: &usize| columns.iter().map(|&column| listing.cell(self, line, column)).collect();
        TextTable {
            headings: columns.iter().map(|&column| listing.heading(self, column)).collect(),
            rows: lines.iter().map(row).collect(),
        }
        .trimmed()
    }
}

impl LineListing {
    /// Sorts by a `column`, the best first; or if it is sorted so, the other way round.
    pub fn sort_by(&mut self, selection: &Selection, column: LineColumn) {
        let is_rising = match column {
            _ if self.sorted_by.0 == column => !self.sorted_by.1,
            LineColumn::Trait(of_trait) => selection.table.traits[of_trait].is_lower_better,
            column => column != LineColumn::Index,
        };
        self.sorted_by = (column, is_rising);
    }

    /// Shows the traits as percentages, or as they are. Their filters go, as those were typed for the other numbers.
    pub fn show_percent(&mut self, is_percent: bool) {
        self.is_percent = is_percent;
        self.filters.retain(|filter| !matches!(filter.0, LineColumn::Trait(_)));
    }

    pub fn filter(&self, column: LineColumn) -> &str {
        self.filters
            .iter()
            .find(|filter| filter.0 == column)
            .map_or("", |filter| &filter.1)
    }

    pub fn set_filter(&mut self, column: LineColumn, text: String) {
        self.filters.retain(|filter| filter.0 != column);
        self.filters.extend((!text.is_empty()).then_some((column, text)));
    }

    /// Whether what is typed under a `column` of numbers says nothing of numbers, and so lets every line through.
    pub fn is_unread(&self, column: LineColumn) -> bool {
        let text = self.filter(column).trim();
        column.has_numbers() && !text.is_empty() && Allowed::typed(text).is_none()
    }

    fn shows_percent(&self, selection: &Selection, of_trait: usize) -> bool {
        self.is_percent && selection.table.traits[of_trait].percent_of_checks(0.0).is_some()
    }

    pub fn heading(&self, selection: &Selection, column: LineColumn) -> String {
        let traits = &selection.table.traits;
        match column {
            LineColumn::Name => "Line".to_owned(),
            LineColumn::Rank => "Rank".to_owned(),
            LineColumn::Index => "Index".to_owned(),
            LineColumn::Trait(index) if self.shows_percent(selection, index) => {
                format!("{} (% of checks)", traits[index].name)
            }
            LineColumn::Trait(index) => traits[index].title.clone(),
            LineColumn::Label(index) => selection.table.headers[index].clone(),
            LineColumn::Plots => "Plots".to_owned(),
            LineColumn::Why => "Why".to_owned(),
            LineColumn::Note => "Note".to_owned(),
        }
    }

    /// A line's number in a column of numbers, with the decimals that it is shown to.
    fn number(&self, selection: &Selection, line: usize, column: LineColumn) -> Option<(f64, usize)> {
        match column {
            LineColumn::Rank => Some((selection.ranks[line]? as f64, 0)),
            LineColumn::Index => Some((selection.indices[line]?, 2)),
            LineColumn::Plots => Some((selection.table.lines[line].plots as f64, 0)),
            LineColumn::Trait(index) => {
                let (figures, value) = (
                    &selection.table.traits[index],
                    selection.table.lines[line].value(index)?,
                );
                let percent = figures.percent_of_checks(value).filter(|_| self.is_percent);
                Some(percent.map_or((value, figures.decimals), |percent| (percent, 1)))
            }
            _ => None,
        }
    }

    pub fn cell(&self, selection: &Selection, line: usize, column: LineColumn) -> String {
        match column {
            LineColumn::Name => selection.table.lines[line].name.clone(),
            LineColumn::Label(index) => selection.table.lines[line].labels[index].clone(),
            LineColumn::Why => selection.why(line),
            LineColumn::Note => selection
                .word_on(line)
                .map(|word| word.note.clone())
                .unwrap_or_default(),
            LineColumn::Rank | LineColumn::Index | LineColumn::Trait(_) | LineColumn::Plots => {
                match self.number(selection, line, column) {
                    Some((number, decimals)) => format!("{number:.decimals$}"),
                    None => NO_FIGURE.to_owned(),
                }
            }
        }
    }

    /// The lines that pass every filter, in order. Those with nothing in the sorted column come last either way.
    pub fn rows(&self, selection: &Selection) -> Vec<usize> {
        let mut rows = selection.lines_where(|fate| !self.is_chosen_only || fate.goes_on());
        let columns = selection.columns();
        for (column, text) in self
            .filters
            .iter()
            .filter(|filter| columns.contains(&filter.0) && !self.is_unread(filter.0))
        {
            let passes = test_of(text, column.has_numbers());
            rows.retain(|&line| passes(&self.cell(selection, line, *column)));
        }
        let (column, is_rising) = self.sorted_by;
        if !columns.contains(&column) {
            return rows;
        }
        // A cell of text that is a number sorts as one, before the others.
        let key = |line: usize| match column.has_numbers() {
            true => Some((self.number(selection, line, column)?.0, String::new())),
            false => {
                let cell = Some(self.cell(selection, line, column)).filter(|cell| !cell.is_empty())?;
                Some(typed_decimal(&cell).map_or_else(
                    || (f64::INFINITY, in_natural_order(&cell)),
                    |number| (number, String::new()),
                ))
            }
        };
        let mut keyed: Vec<_> = rows.into_iter().map(|line| (key(line), line)).collect();
        keyed.sort_by(|(a, _), (b, _)| match a.as_ref().zip(b.as_ref()) {
            Some((a, b)) => {
                let order = a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1));
                if is_rising { order } else { order.reverse() }
            }
            None => a.is_none().cmp(&b.is_none()),
        });
        keyed.into_iter().map(|row| row.1).collect()
    }
}

/// Whether a cell passes the filter `text`. Text passes if it has that in it, or after "=" is just that.
fn test_of(text: &str, is_of_numbers: bool) -> impl Fn(&str) -> bool {
    let text = text.trim().to_lowercase();
    let compares = is_of_numbers || text.starts_with(['<', '>', '≤', '≥']) || text.contains("..");
    let allowed = Allowed::typed(&text).filter(|_| compares);
    move |cell| match (allowed, text.strip_prefix('=')) {
        (Some(allowed), _) => typed_decimal(cell).is_some_and(|number| allowed.contains(number)),
        (None, Some(whole)) => cell.to_lowercase() == whole.trim(),
        (None, None) => cell.to_lowercase().contains(&text),
    }
}
