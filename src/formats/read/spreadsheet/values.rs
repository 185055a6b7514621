//! A cell's value as text: as its number format shows it, and in full.

use crate::formats::read::cells::Cells;
use crate::limits::LimitError;
use calamine::{DataRef, ExcelDateTime};
use ssfmt::{FormatOptions, NumberFormat};
use std::borrow::Cow;

/// The serial number of 31 December 9999.
const LAST_DAY: f64 = 2_958_465.0;
/// Excel refuses a longer format.
const LONGEST_FORMAT: usize = 255;
/// A larger number has lost digits, and is no name.
const LARGEST_FORMATTED: f64 = 1e15;

/// The format with this code, unless it shows a number as it is.
pub fn number_format(code: &str) -> Option<NumberFormat> {
    let is_plain = code.eq_ignore_ascii_case("general") || code == "@" || code.len() > LONGEST_FORMAT;
    (!is_plain).then(|| NumberFormat::parse(code).ok())?
}

/// Adds a cell to row `number`. So 7 in the format `"TP-"000` is the name TP-007, and still the number 7.
pub fn push(
    cells: &mut Cells,
    (number, column): (u32, u32),
    value: &DataRef,
    format: Option<&NumberFormat>,
) -> Result<(), LimitError> {
    let figure = match *value {
        DataRef::Int(figure) => Some(figure as f64),
        DataRef::Float(figure) => Some(figure),
        _ => None,
    };
    let formatted = figure.filter(|figure| figure.abs() < LARGEST_FORMATTED).zip(format);
    match formatted.and_then(|(figure, format)| format.try_format(figure, &FormatOptions::default()).ok()) {
        Some(shown) => cells.push_figure(number, column, &shown, &in_full(value)),
        None => cells.push(number, column, &in_full(value)),
    }
}

/// A number with the 15 digits that a spreadsheet keeps, which hides the rounding error of its formulas.
pub fn digits(number: f64) -> String {
    if number.fract() == 0.0 {
        number
    } else {
        format!("{number:.14e}").parse().unwrap_or(number)
    }
    .to_string()
}

fn in_full<'a>(value: &'a DataRef<'_>) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => digits(*number).into(),
        DataRef::Bool(flag) => if *flag { "TRUE" } else { "FALSE" }.into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::DateTime(date) => date_in_full(date).into(),
    }
}

fn date_in_full(date: &ExcelDateTime) -> String {
    if date.is_duration() || !(0.0..=LAST_DAY).contains(&date.as_f64()) {
        return date.as_f64().to_string();
    }
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
