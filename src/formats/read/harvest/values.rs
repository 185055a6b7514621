//! A table's cells as numbers, text or nothing. Where a number could be read two ways, the user is told.

use crate::formats::choices::{Choices, Decimal};
use crate::formats::delimited::unguarded;
use crate::formats::findings::{HarvestFinding, ReadFinding, TableCell, UnreadCells, WorkbookFinding};
use crate::formats::read::cells::headers;
use crate::formats::read::cells::numbers::{is_missing, number, shown_mark};
use crate::formats::read::table::DataTable;
use crate::harvest::{Column, Value};
use crate::limits::Limit;

pub struct ReadValues {
    pub columns: Vec<Column>,
    /// For each column of numbers that has text too, that text.
    pub unread: Vec<UnreadCells>,
}

/// A cell with a plain minus sign, and without the apostrophe that keeps a spreadsheet from taking it for a formula.
fn plain(cell: &str) -> String {
    unguarded(cell).replace('−', "-")
}

/// The cell under a point, and under a comma. A sign does not hide the marks between its thousands.
fn readings(cell: &str) -> [Option<f64>; 2] {
    let (sign, digits) = cell
        .strip_prefix('-')
        .filter(|rest| !rest.starts_with(['-', '+']))
        .map_or((1.0, cell), |rest| (-1.0, rest));
    [Decimal::Point, Decimal::Comma].map(|mark| Some(sign * number(digits, mark)?))
}

/// Every column of `table`. `usual` is the decimal mark of such files, and `row_of` gives a
/// cell's row in the file.
pub fn read(
    table: &DataTable,
    choices: &Choices,
    usual: Option<Decimal>,
    row_of: &dyn Fn(usize, usize) -> u32,
    warnings: &mut Vec<ReadFinding>,
) -> Result<ReadValues, ReadFinding> {
    Limit::HarvestCells.check((table.rows().len() * table.headers.len()) as u64)?;
    let chosen = choices.decimal;
    let codes: Vec<(String, Option<f64>)> = (choices.missing.iter().map(|code| plain(code.trim())))
        .map(|code| (code.to_lowercase(), readings(&code).into_iter().flatten().next()))
        .collect();
    let valueless = table
        .valueless()
        .find(|(column, _)| column.is_some())
        .map(|(_, cell)| cell);
    warnings.extend(valueless.map(|cell| WorkbookFinding::Valueless(cell).into()));
    let of_column = |column: usize| table.rows().map(move |row| table.figure(row, column));
    let numeric = (0..table.headers.len()).filter(|&column| table.is_numeric(column));
    let of_file = shown_mark(numeric.flat_map(of_column));
    let mut read = ReadValues {
        columns: Vec::new(),
        unread: Vec::new(),
    };
    for (index, header) in table.headers.iter().enumerate() {
        let cells: Vec<String> = of_column(index).map(plain).collect();
        let readings: Vec<[Option<f64>; 2]> = cells.iter().map(|cell| readings(cell)).collect();
        // The cells that are numbers under only a point, and under only a comma.
        let shows = [0, 1].map(|mark| {
            readings
                .iter()
                .filter(|both| both[1 - mark].is_none() && both[mark].is_some())
                .count()
        });
        let shown = (shows != [0, 0]).then_some(if shows[0] >= shows[1] {
            Decimal::Point
        } else {
            Decimal::Comma
        });
        // With nothing else to go by, the one mark that a column has is its decimal mark.
        let written = if cells.iter().any(|cell| cell.contains(',')) {
            Decimal::Comma
        } else {
            Decimal::Point
        };
        let mark = chosen.or(shown).or(of_file).or(usual).unwrap_or(written);
        let is_of_layout = headers::has_role(&table.keys[index]);
        let first = usize::from(mark == Decimal::Comma);
        let value = |(row, both): (usize, &[Option<f64>; 2])| match both[first].or(both[1 - first]) {
            _ if is_missing(&cells[row]) => Value::Missing,
            number
                if !is_of_layout
                    && codes
                        .iter()
                        .any(|code| code.0 == cells[row].to_lowercase() || number.is_some() && code.1 == number) =>
            {
                Value::Missing
            }
            Some(number) => Value::Number(number),
            None => Value::Text(table.get(row, index).to_owned()),
        };
        let column = Column {
            name: header.clone(),
            values: readings.iter().enumerate().map(value).collect(),
            ..Column::default()
        };
        if column.is_numeric() {
            let two_ways = readings
                .iter()
                .position(|both| matches!(both, [Some(point), Some(comma)] if point != comma));
            let is_settled = |row: usize| match shown {
                Some(_) => shows.contains(&0),
                // Nobody writes a thousand as 1.000 in a file that has commas between its cells.
                None => usual == Some(Decimal::Point) && mark == Decimal::Point && !cells[row].contains(','),
            };
            if let Some(row) = two_ways.filter(|&row| chosen.is_none() && !is_settled(row)) {
                let cell = TableCell {
                    row: row_of(row, index),
                    header: header.clone(),
                    text: cells[row].clone(),
                };
                let [point, comma] = readings[row].map(Option::unwrap_or_default);
                warnings.push(
                    HarvestFinding::AmbiguousValue {
                        cell,
                        point,
                        comma,
                        taken: mark,
                    }
                    .into(),
                );
            }
            let texts = (0..cells.len()).filter(|&row| matches!(column.values[row], Value::Text(_)));
            let cells: Vec<_> = texts
                .map(|row| (row_of(row, index), table.get(row, index).to_owned()))
                .collect();
            if !cells.is_empty() {
                let header = header.clone();
                read.unread.push(UnreadCells { header, cells });
            }
        }
        read.columns.push(column);
    }
    Ok(read)
}
