//! Of files, their text, and workbooks.

use super::phrases::{address, all_quoted, each, file_has, numbered, quoted};
use crate::formats::choices::{Choice, HiddenRows};
use crate::formats::findings::{FileFinding, NotText, WorkbookDamage, WorkbookFinding};
use crate::formats::reading::{Note, Setting};
use crate::words::counted;

/// The most other sheets that a note offers.
const OFFERED_SHEETS: usize = 3;

pub fn of_file(finding: FileFinding) -> Note {
    use FileFinding as F;
    match finding {
        F::Empty => Note::plain("The file is empty."),
        F::NotText(found) => {
            let what = match found {
                NotText::Pdf => "a PDF document",
                NotText::Picture => "a picture",
                NotText::Gzip => "compressed with gzip",
                NotText::Utf32 => "in UTF-32",
            };
            Note::plain(format!(
                "This file is {what}. Save the table as xlsx or CSV, and open that."
            ))
        }
        F::Markup => Note::plain(
            "This file is a web page or a drawing, as a map and a report are. Open the field book or the saved \
             trial. If it is a table from a database, open it in a spreadsheet and save it as xlsx.",
        ),
        F::ZeroByte { line } => Note::plain(format!(
            "This is not a text file or a workbook: line {line} has a zero byte."
        )),
        F::UnknownEncoding { label } => {
            let label = quoted(&label);
            let text = format!("{label} is not an encoding. Some that are: utf-8, utf-16, windows-1250, gbk.");
            Note::about(Setting::Encoding, text)
        }
        F::InvalidText {
            line,
            cell,
            encoding,
            likeliest,
        } => {
            let cell = quoted(&cell);
            let text = format!("Line {line} is not valid {encoding}, at {cell}. Retype it, or choose the encoding.");
            about_encoding(text, encoding, likeliest)
        }
        F::GuessedEncoding {
            line,
            cell,
            encoding,
            usual,
        } => {
            let text = format!(
                "The file is not UTF-8, so it was read as {}: line {line} has {}. \
                 If that looks wrong, choose the encoding.",
                title(encoding),
                quoted(&cell)
            );
            about_encoding(text, encoding, usual)
        }
        F::UnclosedQuote { line } => {
            Note::plain(format!("Line {line} opens a quotation mark (\") that is never closed."))
        }
        F::UnreadableRow { row, cause } => {
            Note::about(Setting::Separator, format!("Row {row} cannot be read: {cause}."))
        }
        F::ForeignJson => Note::plain("This JSON is not a trial that Twinplot saved, nor BrAPI’s observation units."),
        F::Saved(error) => Note::plain(error.to_string()),
        F::NotMarked(error) => Note::plain(error.to_string()),
        F::UnitsLeftOut(units) => Note::plain(format!("Left out as not being a plot: {}.", counted(units, "unit"))),
        F::PagesMissing { pages, in_all } => Note::plain(format!(
            "Page {} of {in_all} is all that this file has, so plots are missing. Put the other pages after it in the \
             same file, or ask the server for a larger pageSize.",
            each(&pages, u32::to_string)
        )),
        F::NotALayout => Note::plain("An entry list has no blocks. A layout is needed here."),
        F::NotAList => Note::plain("This is a layout with no entry list. An entry list is needed here."),
    }
}

fn title(encoding: &str) -> String {
    encoding.replace("windows", "Windows")
}

/// Offers `other`, unless that is the encoding that was `used`.
fn about_encoding(text: String, used: &str, other: &str) -> Note {
    let note = Note::about(Setting::Encoding, text);
    if other == used {
        return note;
    }
    note.or(format!("Read as {}", title(other)), Choice::Encoding(other.to_owned()))
}

pub fn of_workbook(finding: WorkbookFinding) -> Note {
    use WorkbookFinding as F;
    match finding {
        F::OtherArchive => {
            Note::plain("This file is not an xlsx, xls or ods workbook. Save the table as xlsx or CSV, and open that.")
        }
        F::Damaged(damage) => {
            let how = match damage {
                WorkbookDamage::Reported(message) => message,
                WorkbookDamage::Understated => "it unpacks to more than it says".to_owned(),
                WorkbookDamage::MissingPart(ending) => format!("it has no {ending}"),
                WorkbookDamage::ShortRecord => "a record is cut short".to_owned(),
                WorkbookDamage::OutOfOrder(cell) => format!("cell {} is out of order", address(cell)),
            };
            Note::plain(format!(
                "This workbook is damaged or incomplete ({how}). Save it again, as xlsx or CSV."
            ))
        }
        F::Password => Note::plain("This workbook has a password. Save a copy without one, and open that."),
        F::FarCells(limit) => Note::plain(format!(
            "{limit} Save the workbook as xlsx, in which empty cells take no room."
        )),
        F::NoSheets => Note::plain("The workbook has no sheet with cells."),
        F::NoSuchSheet { chosen, sheets } => {
            let text = format!("There is no sheet {}. {}", quoted(&chosen), file_has(&sheets));
            Note::about(Setting::Sheet, text)
        }
        F::GuessedSheet { sheet, sheets, others } => {
            let text = format!("Sheet {} was read, of {}.", quoted(&sheet), all_quoted(&sheets));
            let offer = |note: Note, name: String| note.or(format!("Read {}", quoted(&name)), Choice::Sheet(name));
            let others = others.into_iter().take(OFFERED_SHEETS);
            others.fold(Note::about(Setting::Sheet, text), offer)
        }
        F::EmptySheet => Note::plain("The sheet is empty."),
        F::HiddenRowsRead(rows) => {
            let text = format!("Hidden in the sheet, but read like the rest: {}.", numbered(&rows));
            Note::plain(text).or("Leave out the hidden rows", Choice::HiddenRows(HiddenRows::Skip))
        }
        F::HiddenRowsLeftOut(rows) => {
            let text = format!("Left out as hidden in the sheet: {}.", numbered(&rows));
            Note::plain(text).or("Read the hidden rows", Choice::HiddenRows(HiddenRows::Keep))
        }
        F::Valueless(cell) => Note::plain(format!(
            "Cell {} has a formula with no stored value, as in a workbook that a program wrote. \
             Open the workbook in a spreadsheet and save it, which works the formulas out.",
            address(cell)
        )),
        F::BracesChosen => Note::about(
            Setting::Form,
            "Blocks in braces are read from text, not from a workbook.",
        ),
    }
}
