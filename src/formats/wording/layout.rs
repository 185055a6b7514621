//! Of layouts.

use super::phrases::{address, all_quoted, file_has, numbered, quoted};
use crate::formats::choices::{Choice, ColumnRole, FileForm};
use crate::formats::findings::{GridFinding, LayoutFinding, NoMap};
use crate::formats::reading::{Note, Setting};

pub fn of_grid(finding: GridFinding) -> Note {
    use GridFinding as F;
    match finding {
        F::RowsAsBlocks => {
            let text = "This is read as a grid of names with a block in each row. The blocks may be its columns.";
            Note::about(Setting::Form, text).or("Each column is a block", Choice::Form(FileForm::GridColumns))
        }
        F::Remarks(headings) => Note::plain(format!("Left out as not being a block: {}.", all_quoted(&headings))),
        F::SpreadsheetError(cell, text) => {
            let text = format!("Cell {} has {}, a spreadsheet's error.", address(cell), quoted(&text));
            Note::plain(text)
        }
        F::UnlabelledBlock(cell) => Note::plain(format!("The block of cell {} has no label.", address(cell))),
        F::Braces(error) => Note::plain(error.to_string()),
        F::WholeDesign { entry, plots } => Note::about(
            Setting::Form,
            format!("Entry {entry} is in {plots} of the plots, so this is read as a whole design, not a subdesign."),
        ),
        F::SmallBlocks { chosen, smallest } => Note::about(
            Setting::BlockSize,
            format!(
                "Blocks of {chosen} plots leave no room for an unreplicated entry. The smallest block size is {smallest}."
            ),
        ),
        F::FilledToSmallest(size) => Note::about(
            Setting::BlockSize,
            format!("This subdesign is filled with unreplicated entries to the smallest block size, {size} plots."),
        ),
    }
}

pub fn of_layout(finding: LayoutFinding) -> Note {
    use LayoutFinding as F;
    let at = |sites: &[String]| match sites {
        [] => String::new(),
        _ => format!(" at {}", all_quoted(sites)),
    };
    match finding {
        F::NoBlockColumn {
            headers,
            positions,
            replicates,
            is_one_block,
        } => {
            let text = match &positions {
                _ if is_one_block => {
                    "The file has no block column, so the whole field is read as one block.".to_owned()
                }
                Some([row, column]) => format!(
                    "The file has no block column. If the blocks are the field's rows or columns, choose {} or {} as \
                     the block.",
                    quoted(row),
                    quoted(column)
                ),
                None => format!("Choose the column that holds the blocks. {}", file_has(&headers)),
            };
            let lines = ["field row", "field column"].map(str::to_owned).into_iter();
            let lines = lines.zip(positions.into_iter().flatten());
            let offers = lines.chain(replicates.map(|header| (quoted(&header), header)));
            offers.fold(Note::about_column(ColumnRole::Block, text), |note, (name, header)| {
                note.or(
                    format!("Each {name} is a block"),
                    Choice::Columns(ColumnRole::Block, vec![header]),
                )
            })
        }
        F::UnblockedFillers { header, rows, block } => {
            let text = format!(
                "Read as a filler, as it has no block under {}: {}. Such plots are listed under “{block}”, and \
                 are not analysed.",
                quoted(&header),
                numbered(&rows)
            );
            Note::about_column(ColumnRole::Block, text)
        }
        F::ColumnsNotKept(headers) => Note::plain(format!(
            "Columns that differ between the plots of an entry are not kept: {}.",
            all_quoted(&headers)
        )),
        F::SharedNumbers { site } => {
            let text = format!("Different entries have the same number at {}.", quoted(&site));
            Note::about_needless(ColumnRole::Number, text)
        }
        F::Renumbered { sites } => Note::plain(format!(
            "Plot numbers{} repeat or are missing, so the plots are numbered afresh.",
            at(&sites)
        )),
        F::Unmapped { sites, why, is_pooled } => {
            let why = match why {
                NoMap::Unplaced(row) => format!("Row {row} of the file gives no field row and column."),
                NoMap::Field(error) => error.to_string(),
            };
            let text = format!("There is no field map{}. {why}", at(&sites));
            if !is_pooled {
                return Note::plain(text);
            }
            let text = format!("{text} So many positions repeat that several sites may have been read as one.");
            Note::about_column(ColumnRole::Site, text)
        }
        F::Design(error) => Note::plain(error.to_string()),
    }
}
