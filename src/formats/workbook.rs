//! A spreadsheet to be written. The page describes one, and the file worker turns it into xlsx.

use serde::{Deserialize, Serialize};

/// A spreadsheet's letters for a column: A for 0, AA for 26.
pub fn letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.to_string()
    } else {
        format!("{}{last}", letters(column / 26 - 1))
    }
}

/// Sheets, in the order of their tabs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Workbook {
    /// At least one.
    pub sheets: Vec<Sheet>,
}

/// One tab.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    /// Any text: it is made into a name that Excel accepts, and that no other tab has.
    pub name: String,
    /// Whether the first row is bold, and stays in view.
    pub header: bool,
    /// The widths of the first columns, in characters. The others fit their contents.
    pub widths: Vec<f64>,
    /// The cells, row by row.
    pub rows: Vec<Vec<CellValue>>,
}

impl Sheet {
    /// One whose first row is a header, and whose columns fit their contents.
    pub fn headed(name: &str, rows: Vec<Vec<CellValue>>) -> Self {
        Self {
            name: name.to_owned(),
            header: true,
            widths: Vec::new(),
            rows,
        }
    }
}

/// One cell. Text stays text, whatever it looks like.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum CellValue {
    /// Nothing.
    Empty,
    /// A number.
    Number(f64),
    /// Text.
    Text(String),
    /// Centred text on a colour, 0xRRGGBB, with a border.
    Filled(String, u32),
}

impl From<&str> for CellValue {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

#[cfg(feature = "files")]
pub use xlsx::WriteError;

#[cfg(feature = "files")]
mod xlsx {
    use super::{CellValue, Sheet, Workbook};
    use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

    /// Excel's limit on the name of a tab, in UTF-16 units.
    const NAME_LENGTH: usize = 31;
    /// The narrowest and the widest that a column is made to fit its contents.
    const FITTED_WIDTH: (usize, usize) = (6, 50);

    /// Why a workbook cannot be written.
    #[derive(Debug, thiserror::Error)]
    pub enum WriteError {
        /// A sheet is past one of Excel's limits.
        #[error("Sheet “{name}” cannot be written as xlsx. {cause}")]
        Sheet {
            /// Its tab's name.
            name: String,
            /// The limit.
            cause: XlsxError,
        },
        /// The sheets cannot be packed.
        #[error("The xlsx file cannot be written. {0}")]
        File(XlsxError),
    }

    impl Workbook {
        /// The bytes of an xlsx file.
        pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
            let mut book = rust_xlsxwriter::Workbook::new();
            let mut names = Vec::new();
            for sheet in &self.sheets {
                let name = tab_name(&sheet.name, &names);
                let written = book.add_worksheet().set_name(&name).and_then(|tab| fill(tab, sheet));
                written.map_err(|cause| WriteError::Sheet {
                    name: name.clone(),
                    cause,
                })?;
                names.push(name.to_lowercase());
            }
            book.save_to_buffer().map_err(WriteError::File)
        }
    }

    fn tab_name(wanted: &str, taken: &[String]) -> String {
        let wanted = wanted.replace(|c: char| c.is_control() || "[]:*?/\\".contains(c), " ");
        let mut copy = 1;
        loop {
            let suffix = if copy == 1 { String::new() } else { format!(" ({copy})") };
            let mut length = suffix.len();
            let fits = |c: &char| {
                length += c.len_utf16();
                length <= NAME_LENGTH
            };
            let stem: String = wanted.chars().take_while(fits).collect();
            let stem = stem.trim_matches([' ', '\'']);
            let name = format!("{}{suffix}", if stem.is_empty() { "Sheet" } else { stem });
            // Excel keeps "History" for itself.
            if !taken.contains(&name.to_lowercase()) && !name.eq_ignore_ascii_case("history") {
                return name;
            }
            copy += 1;
        }
    }

    fn fill(tab: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
        // The text format keeps "007" as it is even after the user edits the cell.
        let text = Format::new().set_num_format("@");
        let bold = Format::new().set_bold();
        let filled = text
            .clone()
            .set_align(FormatAlign::Center)
            .set_border(FormatBorder::Thin);
        let mut longest = Vec::new();
        for (row, cells) in (0..).zip(&sheet.rows) {
            let header = sheet.header && row == 0;
            longest.resize(longest.len().max(cells.len()), 0);
            for (index, cell) in cells.iter().enumerate() {
                let column = u16::try_from(index).map_err(|_| XlsxError::RowColumnLimitError)?;
                match cell {
                    CellValue::Number(number) if header => tab.write_number_with_format(row, column, *number, &bold)?,
                    CellValue::Number(number) => tab.write_number(row, column, *number)?,
                    CellValue::Text(words) if !words.is_empty() => {
                        tab.write_string_with_format(row, column, words, if header { &bold } else { &text })?
                    }
                    CellValue::Filled(words, colour) => {
                        tab.write_string_with_format(row, column, words, &filled.clone().set_background_color(*colour))?
                    }
                    CellValue::Empty | CellValue::Text(_) => continue,
                };
                if let CellValue::Text(words) | CellValue::Filled(words, _) = cell {
                    longest[index] = longest[index].max(words.chars().count());
                }
            }
        }
        for (column, length) in (0..=u16::MAX).zip(longest) {
            let fitted = (length.clamp(FITTED_WIDTH.0, FITTED_WIDTH.1) + 2) as f64;
            tab.set_column_width(column, sheet.widths.get(usize::from(column)).copied().unwrap_or(fitted))?;
        }
        if sheet.header {
            tab.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        }
        Ok(())
    }

    #[test]
    fn any_site_name_becomes_a_tab_name() {
        assert_eq!(tab_name("Map: North/South [2]", &[]), "Map  North South  2");
        assert_eq!(tab_name("''", &[]), "Sheet");
        assert_eq!(
            tab_name(&"X".repeat(40), &["x".repeat(31)]),
            format!("{} (2)", "X".repeat(27))
        );
    }
}
