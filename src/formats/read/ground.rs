//! A field's ground as a grid, with a mark for each cell that says whether it can be used.

use super::cells::{Cells, numbers};
use super::plain_cells;
use crate::field::{Cell, area};
use crate::formats::choices::Decimal;
use crate::formats::findings::{CellAddress, GroundFinding, ReadFinding};
use crate::formats::reading::GroundGrid;

const USABLE: [&str; 8] = ["1", ".", "o", "y", "yes", "true", "plot", "ok"];
const UNUSABLE: [&str; 8] = ["0", "x", "#", "-", "n", "no", "false", "na"];

/// Whether `mark` says that a cell can be used, if it is a mark at all.
fn says_usable(mark: &str) -> Option<bool> {
    let is_among = |marks: [&str; 8]| marks.iter().any(|known| known.eq_ignore_ascii_case(mark));
    (is_among(USABLE) || is_among(UNUSABLE)).then(|| is_among(USABLE))
}

/// Reads a sheet, separated text, or lines of marks with nothing between them.
///
/// A blank cell is usable in a grid that marks only unusable ones, and otherwise is not.
pub fn read_ground(bytes: &[u8]) -> Result<GroundGrid, ReadFinding> {
    let (cells, lines_before) = plain_cells(bytes, &mut Vec::new())?;
    let marks = marks(&cells, lines_before)?;
    let rows = marks.iter().map(|(cell, _)| cell.0).max().ok_or(GroundFinding::Empty)?;
    let stated = (0..cells.row_count()).filter_map(|row| cells.fields(row));
    let columns = marks.iter().map(|(cell, _)| cell.1).chain(stated).max().unwrap_or(1);
    let blank_is_usable = marks.iter().all(|&(_, is_usable)| !is_usable);
    let mut is_usable = vec![blank_is_usable; area(rows, columns)?];
    for (Cell(row, column), mark) in marks {
        is_usable[((row - 1) * columns + column - 1) as usize] = mark;
    }
    let all = (1..=rows).flat_map(|row| (1..=columns).map(move |column| Cell(row, column)));
    let unusable = all
        .zip(is_usable)
        .filter(|(_, is_usable)| !is_usable)
        .map(|(cell, _)| cell)
        .collect();
    Ok(GroundGrid {
        rows,
        columns,
        unusable,
    })
}

/// Each cell that has a mark, and whether that says usable.
fn marks(cells: &Cells, lines_before: u32) -> Result<Vec<(Cell, bool)>, ReadFinding> {
    let is_drawn = (0..cells.row_count()).all(|row| cells.row(row).all(|(column, _)| column == 0));
    let mut marks = Vec::new();
    for row in 0..cells.row_count() {
        let number = cells.number(row) - lines_before;
        for (column, text) in cells.row(row).filter(|(_, text)| !text.is_empty()) {
            let run = text
                .chars()
                .filter(|it| !it.is_whitespace())
                .map(|it| says_usable(it.encode_utf8(&mut [0; 4])));
            // A spreadsheet may write 1 as 1.0. In lines of marks, that is three of them.
            let figure = numbers::whole(text, Decimal::Point).filter(|&figure| figure <= 1 && !is_drawn);
            let read = match says_usable(text).or(figure.map(|figure| figure == 1)) {
                Some(is_usable) => Some(vec![is_usable]),
                None => run.collect::<Option<Vec<bool>>>().filter(|_| is_drawn),
            };
            let refusal = || GroundFinding::NotAMark(CellAddress { row: number, column }, text.to_owned());
            marks.extend(
                (column + 1..)
                    .map(|column| Cell(number, column))
                    .zip(read.ok_or_else(refusal)?),
            );
        }
    }
    Ok(marks)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_ground_is_read_however_it_is_marked() {
        let expected = GroundGrid {
            rows: 3,
            columns: 3,
            unusable: vec![Cell(1, 2), Cell(1, 3), Cell(3, 1)],
        };
        for text in [
            "1,0,0\n1,1,1\n0,1,1\n",
            "\u{feff}YES;no;No\r\nyes;yes;yes\r\nNO;yes;yes",
            "1\n1\t1\t1\n\t1\t1\n",
            ",x,x\n,,\nx,,\n",
            ".xx\n...\nx..\n",
            "sep=;\n1,0;0,0;0,0\n1E+00;1;1\n0;1;1\n",
            "1 0 0\n1 1 1\n0 1 1\n",
        ] {
            assert_eq!(read_ground(text.as_bytes()), Ok(expected.clone()), "{text}");
        }
        assert_eq!(
            read_ground(b"1,1\n1,1\n0,0\n").unwrap().unusable,
            [Cell(3, 1), Cell(3, 2)]
        );
    }

    #[test]
    fn anything_but_a_mark_is_refused_with_its_cell() {
        let refusal = read_ground(b"1,1\n1,wet\n").unwrap_err();
        let cell = CellAddress { row: 2, column: 1 };
        assert_eq!(refusal, GroundFinding::NotAMark(cell, "wet".to_owned()).into());
        assert!(refusal.text().starts_with("Cell B2 of the grid holds “wet”."));
        assert_eq!(read_ground(b"\n").unwrap_err().text(), "The grid is empty.");
    }
}
