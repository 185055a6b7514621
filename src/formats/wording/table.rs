//! Of a table and its rows.

use super::phrases::{file_has, numbered, quoted, row_has};
use crate::formats::choices::{Choice, ColumnRole};
use crate::formats::findings::{LeftOut, RowFinding, TableFinding};
use crate::formats::reading::{Note, Setting};

pub fn of_table(finding: TableFinding) -> Note {
    use TableFinding as F;
    match finding {
        F::EmptyHeader { row } => Note::about(Setting::HeaderRow, format!("Row {row} is empty: it is no header.")),
        F::NoHeader { row, first_cell } => {
            let first = quoted(&first_cell);
            let text = format!("No header was found, so row {row} ({first}) is read as data.");
            Note::about(Setting::HeaderRow, text).or(format!("Row {row} is the header"), Choice::HeaderRow(row))
        }
        F::OnlyHeader => Note::about(Setting::HeaderRow, "The file has a header, but no rows under it."),
        F::Titles { rows, first_cell } => {
            let first = quoted(&first_cell);
            let text = format!("Left out above the table: {}, starting {first}.", numbered(&rows));
            Note::about(Setting::HeaderRow, text)
        }
        F::LeftOut(why, rows) => left_out(&why, &rows),
        F::TooWide { columns, most } => Note::plain(format!("Only the first {most} of {columns} columns are read.")),
        F::LongRow {
            row,
            cells,
            expected,
            last_cell,
        } => {
            let text = format!(
                "Row {row} has {cells} cells, ending in {}, but the header has {expected}. \
                 Put quotation marks around a cell that holds the separator, or give the column a header.",
                quoted(&last_cell)
            );
            Note::about(Setting::Separator, text)
        }
        F::NoSuchColumn { role, chosen, headers } => {
            let text = format!("There is no column {}. {}", quoted(&chosen), file_has(&headers));
            Note::about_column(role, text)
        }
    }
}

fn left_out(why: &LeftOut, rows: &[u32]) -> Note {
    let reason = match why {
        LeftOut::Below => "as being below the table",
        LeftOut::RuledLine => "as a ruled line",
        LeftOut::Total => "as a total",
        LeftOut::RuledLineOrTotal => "as a ruled line or a total",
        LeftOut::HeaderAgain => "as the header again",
        LeftOut::Units => "as units",
        LeftOut::Remark => "as a remark below the table",
        LeftOut::Nameless(header) => &format!("with nothing under {}", quoted(header)),
    };
    let note = Note::plain(format!("Left out {reason}: {}.", numbered(rows)));
    match why {
        LeftOut::Total | LeftOut::Units | LeftOut::Remark => note.or("Read it as data", Choice::AllRows),
        _ => note,
    }
}

pub fn of_row(finding: RowFinding) -> Note {
    use RowFinding as F;
    match finding {
        F::NoEntryColumn { headers } => {
            let text = format!("Choose the column of entry names. {}", file_has(&headers));
            Note::about_column(ColumnRole::Entry, text)
        }
        F::NoNames { header } => Note::about_column(
            ColumnRole::Entry,
            format!("There are no names under {}.", quoted(&header)),
        ),
        F::NumbersEnd {
            header,
            last_row,
            next_entry,
        } => {
            let text = format!(
                "The numbers under {} end at row {last_row}, but the rows after it are read too, starting with {}.",
                quoted(&header),
                quoted(&next_entry)
            );
            Note::plain(text).or(format!("The table ends at row {last_row}"), Choice::LastRow(last_row))
        }
        F::SpreadsheetError(cell) => Note::plain(format!(
            "{}, which is a spreadsheet's error. Correct the formula, or type the value.",
            row_has(&cell)
        )),
        F::FilledDown { role, header } => {
            let header = quoted(&header);
            let note = Note::plain(format!("Blank cells under {header} were read as the cell above them."));
            match role {
                ColumnRole::Block => note.or("Those plots are fillers", Choice::UnblockedFillers),
                _ => note,
            }
        }
        F::Unlabelled { role, header, rows } => {
            let text = format!(
                "There is an entry but no {} under {} in {}. Fill it in, or delete the row.",
                role.label().to_lowercase(),
                quoted(&header),
                numbered(&rows)
            );
            match role {
                ColumnRole::Block => {
                    Note::about_column(role, text).or("Read those plots as fillers", Choice::UnblockedFillers)
                }
                _ => Note::about_needless(role, text),
            }
        }
        F::TooManySites(limit) => Note::about_needless(ColumnRole::Site, limit.to_string()),
        F::NotWhole(role, cell) => {
            Note::about_needless(role, format!("{}, which is not a whole number.", row_has(&cell)))
        }
        F::ColumnDropped(role, cell) => {
            let refusal = of_row(F::NotWhole(role, cell));
            Note::about_column(role, format!("{} That column is not used.", refusal.text))
        }
    }
}
