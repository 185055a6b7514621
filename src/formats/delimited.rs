//! Writing CSV that a spreadsheet opens without running any of it.
//!
//! A cell that a spreadsheet would take for a formula gets an apostrophe in front, which reading takes off again.

use super::workbook::CellValue;

/// Comma-separated text, with a line feed after each row. Rows may differ in length.
pub fn write<Row>(rows: impl IntoIterator<Item = Row>) -> String
where
    Row: IntoIterator<Item: AsRef<str>>,
{
    let mut text = String::new();
    for row in rows {
        for (column, cell) in row.into_iter().enumerate() {
            if column > 0 {
                text.push(',');
            }
            push_cell(&mut text, cell.as_ref());
        }
        text.push('\n');
    }
    text
}

/// The same for a sheet's rows, whose numbers are never guarded.
pub fn write_values(rows: &[Vec<CellValue>]) -> String {
    let cell = |value: &CellValue| {
        let mut text = String::new();
        match value {
            CellValue::Empty => {}
            CellValue::Number(number) => text = number.to_string(),
            CellValue::Text(own) | CellValue::Filled(own, _) => push_cell(&mut text, own),
        }
        text
    };
    rows.iter()
        .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n")
        .collect()
}

fn push_cell(text: &mut String, cell: &str) {
    let guard = if needs_guard(cell) { "'" } else { "" };
    // Semicolons and tabs are quoted too: many spreadsheets split at them.
    if cell.contains([',', ';', '\t', '"', '\n', '\r']) {
        text.extend(["\"", guard, &cell.replace('"', "\"\""), "\""]);
    } else {
        text.extend([guard, cell]);
    }
}

/// A cell that looks guarded already is guarded again, so that reading can always take one apostrophe off.
fn needs_guard(cell: &str) -> bool {
    cell.trim_start_matches('\'')
        .trim_start()
        .starts_with(['=', '+', '-', '@'])
}

/// The cell as it was before [`write`] guarded it.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded_and_separators_quoted() {
        let text = write([["=1+1", "-2", "'@x", "'t Hart"], ["007", "a;b", "+\"c\",d", ""]]);
        assert_eq!(text, "'=1+1,'-2,''@x,'t Hart\n007,\"a;b\",\"'+\"\"c\"\",d\",\n");
        assert_eq!(["'=1+1", "''@x", "'t Hart"].map(unguarded), ["=1+1", "'@x", "'t Hart"]);
    }
}
