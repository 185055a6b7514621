//! Which of a harvest's columns were measured, before any is given a role. A trait is never a key.

use crate::formats::choices::{Choices, ColumnRole};
use crate::formats::findings::{ReadFinding, RowFinding};
use crate::formats::read::cells::{headers, numbers};
use crate::formats::read::columns::{Columns, MainTrait, PlotsOfRows};
use crate::formats::read::table::DataTable;
use crate::harvest::{Column, Value, speaks_of_yield};

/// The other headers of our exports.
const OURS: [&str; 11] = [
    "harvestorder",
    "drillingorder",
    "rep",
    "copy",
    "repnumber",
    "type",
    "entrynumber",
    "isacontrol",
    "rangenumber",
    "packet",
    "packets",
];

/// The last words of headers over numbers that were not measured on the plot.
const LABELS: [&str; 4] = ["id", "gid", "latitude", "longitude"];

const MOST_RATES: usize = 8;

fn is_asked_for(table: &DataTable, column: usize, choices: &Choices) -> bool {
    let is_named = |name: &String| name.trim().to_lowercase() == table.headers[column].to_lowercase();
    choices.trait_name.as_ref().is_some_and(is_named) && table.is_numeric(column)
}

/// Whether a column is plainly a trait: by the user's word, by its header, or by its fractions.
fn is_measured(table: &DataTable, column: usize, choices: &Choices) -> bool {
    let has_fractions = || {
        table
            .rows()
            .map(|row| table.figure(row, column))
            .take(1_000)
            .any(numbers::is_fraction)
    };
    // A treatment's rates are few, and each is on as many plots.
    let are_rates = || {
        let levels = table.groups(column);
        (2..=MOST_RATES).contains(&levels.count)
            && levels.balance() >= 0.9
            && table.rows().len() >= MOST_RATES * levels.count
    };
    let could_be = table.is_numeric(column) && !headers::has_role(&table.keys[column]);
    is_asked_for(table, column, choices)
        || could_be && (speaks_of_yield(&table.headers[column]) || has_fractions() && !are_rates())
}

/// Whether a column's labels stand only on the first of their rows, as in merged cells.
fn is_written_once(table: &DataTable, column: usize) -> bool {
    let is_headed = headers::has_role(&table.keys[column]);
    let starts: Vec<usize> = table.rows().filter(|&row| !table.get(row, column).is_empty()).collect();
    let ends = starts.iter().skip(1).copied().chain([table.rows().len()]);
    let mut lengths: Vec<usize> = starts.iter().zip(ends).map(|(start, end)| end - start).collect();
    lengths.sort_unstable();
    let is_regular =
        |&usual: &usize| usual > 1 && 4 * lengths.iter().filter(|&&it| it == usual).count() >= 3 * lengths.len();
    let is_flag = [ColumnRole::Type, ColumnRole::Filler]
        .iter()
        .any(|&role| headers::rank(&table.keys[column], role).is_some());
    let are_names = || 2 * table.groups(column).count > starts.len() && starts.len() >= 4 && !table.is_numeric(column);
    starts.first() == Some(&0)
        && starts.len() > 1
        && lengths.get(lengths.len() / 2).is_some_and(is_regular)
        && !is_flag
        && (is_headed || are_names())
}

/// Keeps the traits and the plots' names from being taken for anything else, and fills merged cells down.
pub fn prepare(table: &mut DataTable, choices: &Choices, warnings: &mut Vec<ReadFinding>) {
    for column in 0..table.headers.len() {
        if is_measured(table, column, choices) || PlotsOfRows::is_plot_name(&table.keys[column]) {
            table.passed_over.push(column);
        } else if !choices.unblocked_fillers && is_written_once(table, column) {
            table.fill_down(column);
            let (role, header) = (ColumnRole::Entry, table.header(column));
            warnings.push(RowFinding::FilledDown { role, header }.into());
        }
    }
}

/// The trait that speaks for the rest: the one that is asked for, or a yield, or else the last that is plainly one.
pub fn witness(table: &DataTable, columns: &[Column], choices: &Choices) -> MainTrait {
    let merit = |&column: &usize| {
        let is_measured = is_measured(table, column, choices);
        (
            is_asked_for(table, column, choices),
            is_measured && speaks_of_yield(&table.headers[column]),
            is_measured,
        )
    };
    let main = (0..table.headers.len())
        .filter(|&column| columns[column].is_numeric())
        .max_by_key(merit);
    MainTrait(
        table
            .rows()
            .map(|row| Value::number(&columns[main?].values[row]))
            .collect(),
    )
}

/// Marks the columns that say where a plot is and what it holds, so that they are not offered as traits.
pub fn mark_layout(table: &DataTable, roles: &Columns, columns: &mut [Column]) {
    for (index, column) in columns.iter_mut().enumerate().take(table.headers.len()) {
        let key = table.keys[index].as_str();
        // Numbers that were only guessed to be the entries are a trait, if the file turns out to name only its plots.
        let is_guess = roles.get(ColumnRole::Entry) == Some(index) && column.is_numeric() && !headers::has_role(key);
        column.is_of_layout |= roles.uses(index) && !is_guess
            || roles.plots.as_ref().is_some_and(|plots| plots.told_by.contains(&index))
            || PlotsOfRows::is_plot_name(key)
            || OURS.contains(&key)
            || [ColumnRole::Reps, ColumnRole::Block]
                .iter()
                .any(|&role| headers::rank(key, role).is_some())
            || column.is_numeric()
                && table.words[index]
                    .last()
                    .is_some_and(|word| LABELS.contains(&word.as_str()));
    }
}
