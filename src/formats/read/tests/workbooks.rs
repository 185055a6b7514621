use super::*;
use crate::formats::workbook::{CellValue, Sheet, Workbook};
use std::io::{Cursor, Read, Write};

pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |text: &str| {
        text.strip_prefix('#')
            .map_or(text.into(), |number| CellValue::Number(number.parse().unwrap()))
    };
    let sheet = |&(name, cells): &(&str, &str)| Sheet {
        name: name.to_owned(),
        header: true,
        widths: Vec::new(),
        rows: cells.lines().map(|line| line.split(',').map(cell).collect()).collect(),
    };
    Workbook {
        sheets: sheets.iter().map(sheet).collect(),
    }
    .to_xlsx()
    .unwrap()
}

/// The workbook with each part as `change` leaves it.
pub fn repacked(workbook: &[u8], mut change: impl FnMut(&str, Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let mut part = old.by_index(index).unwrap();
        let mut bytes = Vec::new();
        part.read_to_end(&mut bytes).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        new.start_file(&*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        new.write_all(&change(&name, bytes)).unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn text_stays_text_and_numbers_are_read_either_way() {
    let file = workbook(&[(
        "List",
        "name,reps,stock\n=1+1,#2,#1.234\n007,2,#0.30000000000000004\n#15,#1,\n<b>x</b>,#1,",
    )]);
    assert_eq!(
        list(file),
        list("name,reps,stock\n=1+1,2,1.234\n007,2,0.3\n15,1,\n<b>x</b>,1,")
    );
}

#[test]
fn a_number_is_named_as_its_format_shows_it() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let format = |code| rust_xlsxwriter::Format::new().set_num_format(code);
    let sheet = book.add_worksheet().write(2, 3, "Name").unwrap();
    sheet
        .write_with_format(3, 3, 7, &format("000"))
        .unwrap()
        .write_with_format(4, 3, 46_082, &format("d-mmm"))
        .unwrap();
    let file = book.save_to_buffer().unwrap();
    assert_eq!(names(&file), ["007", "2026-03-01"]);
    assert_warns(&file, "into dates: “2026-03-01” (row 5)");
}

#[test]
fn the_sheet_that_holds_what_is_wanted_is_read() {
    let file = workbook(&[
        ("Notes", "Sown in May\nby drill"),
        ("Plots", "block,entry\n1,A\n2,A"),
        ("Entries", "name\nA\nB"),
    ]);
    assert_eq!(blocks(&layout(&file)), "1: A | 2: A");
    assert_warns(&file, "Sheet “Plots” was read");
    assert_eq!(
        read(&file, &Choices::default(), Wanted::List).preview.sheet.unwrap(),
        "Entries"
    );
    assert_eq!(
        list_with(
            &file,
            &Choices {
                sheet: Some("entries".to_owned()),
                ..Choices::default()
            }
        )
        .entries
        .len(),
        2
    );
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet()
        .write_column(0, 0, ["name", "A", "B"])
        .unwrap()
        .write(1_048_575, 16_383, "stray")
        .unwrap();
    let file = book.save_to_buffer().unwrap();
    assert_eq!(names(&file), ["A", "B"]);
    assert_warns(&file, "row 1048576");
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused_whatever_it_says_of_itself() {
    let file = repacked(&workbook(&[("List", "name\nA")]), |_, bytes| bytes);
    // The last entry of the archive's directory has its unpacked size at byte 24.
    let size = file.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    let stating = |bytes: u32| [&file[..size], &bytes.to_le_bytes(), &file[size + 4..]].concat();
    assert_eq!(
        refusal(stating(3_999_900_000)),
        "The limit is 200 MB unpacked, and this has 4,000 MB."
    );
    assert!(refusal(stating(10)).starts_with("This workbook is damaged"));
    assert!(refusal(&file[..file.len() / 2]).starts_with("This workbook is damaged or incomplete"));
}

#[test]
fn one_long_string_in_many_cells_counts_each_time() {
    let file = repacked(&workbook(&[("List", &"x".repeat(30_000))]), |name, bytes| match name {
        "xl/worksheets/sheet1.xml" => format!(
            "<worksheet><sheetData>{}</sheetData></worksheet>",
            "<row><c t=\"s\"><v>0</v></c></row>".repeat(100_000)
        )
        .into(),
        _ => bytes,
    });
    assert!(refusal(file).starts_with("The limit is 200 MB unpacked"));
}

#[test]
fn a_format_changes_a_name_but_not_a_number() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let format = |code| rust_xlsxwriter::Format::new().set_num_format(code);
    let sheet = book.add_worksheet().write_row(0, 0, ["name", "stock", "reps"]).unwrap();
    for (column, value, code) in [(0, 1.1, "0.00"), (1, 1234.56, "#,##0 \"g\""), (2, 2.0, "0.000")] {
        sheet.write_with_format(1, column, value, &format(code)).unwrap();
    }
    let entry = &list(book.save_to_buffer().unwrap()).entries[0];
    assert_eq!(
        (&*entry.name, entry.stock, entry.replications),
        ("1.10", Some(1234.56), Some(2))
    );
}

#[test]
fn a_formula_that_a_program_left_at_zero_is_refused_only_where_it_matters() {
    let with_formula = |header: &str| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet().write_row(0, 0, ["name", header]).unwrap();
        sheet
            .write_column(1, 0, ["A", "B"])
            .unwrap()
            .write_formula(1, 1, "=1+1")
            .unwrap();
        book.save_to_buffer().unwrap()
    };
    assert!(refusal(with_formula("reps")).starts_with("Cell B2 has a formula with no stored value"));
    assert_eq!(names(with_formula("notes")), ["A", "B"]);
    assert_warns(with_formula("notes"), "Cell B2 has a formula");
}

pub const XLS: &[u8] = include_bytes!("../../../../tests/fixtures/inputs/number-format.xls");
pub const ODS: &[u8] = include_bytes!("../../../../tests/fixtures/inputs/number-format.ods");

#[test]
fn a_repeated_cell_of_an_ods_sheet_counts_each_time() {
    let with_rows = |rows: &str| {
        let content = format!("<table:table table:name=\"S\">{rows}</table:table>");
        repacked(ODS, |name, bytes| {
            if name == "content.xml" {
                content.clone().into()
            } else {
                bytes
            }
        })
    };
    let row = |down: u32, across: u32, text: &str| {
        let cell = format!("<table:table-cell table:number-columns-repeated=\"{across}\">{text}</table:table-cell>");
        format!("<table:table-row table:number-rows-repeated=\"{down}\">{cell}</table:table-row>")
    };
    assert!(
        refusal(with_rows(&row(1_000_000, 16_000, "<text:p>x</text:p>"))).starts_with("The limit is 200 MB unpacked")
    );
    let noted = "<office:annotation><text:p>Resow</text:p></office:annotation><text:p>A<text:s/>&amp; B</text:p>";
    let rows = [
        row(1, 1, "<text:p>name</text:p>"),
        row(1_000_000, 16_000, ""),
        row(1, 1, noted),
    ]
    .concat();
    assert_eq!(names(with_rows(&rows)), ["A & B"]);
}
