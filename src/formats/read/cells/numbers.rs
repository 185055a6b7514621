//! Numbers as people type them.

use crate::formats::choices::Decimal;
use unicode_normalization::UnicodeNormalization;

pub use crate::harvest::is_missing;

/// Whether a cell holds a spreadsheet's error, as a formula that failed leaves. Each new version and each language has
/// its own, so they are told by their form: #CALC!, #¿NOMBRE?, #N/A, Err:502.
pub fn is_error(cell: &str) -> bool {
    let is_word = |word: &str| word.starts_with(|c: char| !c.is_ascii_digit()) && !word.contains(char::is_lowercase);
    let is_excels = |word: &str| {
        is_word(word)
            && (word.ends_with(['!', '?']) || word.chars().nth(1) == Some('/') || matches!(word, "NV" | "GETTING_DATA"))
    };
    let is_libre_offices = |code: &str| code.len() == 3 && code.parse::<u16>().is_ok();
    cell.strip_prefix('#').is_some_and(is_excels) || cell.strip_prefix("Err:").is_some_and(is_libre_offices)
}

/// The cell as a number, if it is one when written with this decimal mark.
pub fn number(cell: &str, decimal: Decimal) -> Option<f64> {
    const LONGEST: usize = 100;
    if cell.len() > LONGEST {
        return None;
    }
    let (mark, other) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    // Full-width digits become plain ones, and every kind of space a plain space.
    let text: String = if cell.is_ascii() {
        cell.to_owned()
    } else {
        cell.nfkc().collect()
    };
    let (whole, fraction) = text
        .split_once(mark)
        .map_or((&*text, None), |(whole, rest)| (whole, Some(rest)));
    let groups: Vec<&str> = whole.split([other, ' ', '\'', '’']).collect();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let grouped_well = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
    if groups.len() > 1 && !grouped_well {
        return None;
    }
    let plain = groups.concat() + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Whether the cell is a number under either decimal mark.
pub fn is_number(cell: &str) -> bool {
    number(cell, Decimal::Point)
        .or_else(|| number(cell, Decimal::Comma))
        .is_some()
}

/// Whether the cell is a number, but not a count.
pub fn is_fraction(cell: &str) -> bool {
    is_number(cell) && whole(cell, Decimal::Point).is_none()
}

/// The decimal mark that a column shows, by a cell that is a number under one mark only.
pub fn shown_mark<'a>(mut column: impl Iterator<Item = &'a str>) -> Option<Decimal> {
    column.find_map(
        |cell| match (number(cell, Decimal::Point), number(cell, Decimal::Comma)) {
            (Some(_), None) => Some(Decimal::Point),
            (None, Some(_)) => Some(Decimal::Comma),
            _ => None,
        },
    )
}

/// A count or a position: 2, 2.0, 2,0 or 1,200. For 2.000, which is whole either way, `decimal` decides.
pub fn whole(cell: &str, decimal: Decimal) -> Option<u32> {
    let under = |mark| number(cell, mark).filter(|n| n.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(n));
    let any = || {
        [decimal, Decimal::Point, Decimal::Comma]
            .into_iter()
            .find_map(under)
            .map(|number| number as u32)
    };
    cell.parse().ok().or_else(any)
}

/// The decimal mark of a column of whole numbers. Beside a plain 999, the comma of 1,000 marks thousands.
pub fn mark_of_wholes<'a>(column: impl Iterator<Item = &'a str> + Clone) -> Decimal {
    shown_mark(column.clone()).unwrap_or_else(|| {
        let has_plain = column.clone().any(|cell| cell.parse::<u32>().is_ok());
        let has_comma = column.clone().any(|cell| cell.contains(','));
        if has_comma == has_plain {
            Decimal::Point
        } else {
            Decimal::Comma
        }
    })
}

/// A weight without its unit, and the grams in that unit if it has one.
pub fn without_unit(cell: &str) -> (&str, Option<f64>) {
    let amount = cell.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    match cell[amount.len()..].to_ascii_lowercase().as_str() {
        "g" | "gr" | "gram" | "grams" => (amount.trim_end(), Some(1.0)),
        "kg" => (amount.trim_end(), Some(1_000.0)),
        _ => (cell, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_read_under_its_own_mark_only() {
        let both = |cell| [Decimal::Point, Decimal::Comma].map(|mark| number(cell, mark));
        assert_eq!(both("12,5"), [None, Some(12.5)]);
        assert_eq!(both("0,125"), [None, Some(0.125)]);
        assert_eq!(both("1,234.5"), [Some(1234.5), None]);
        assert_eq!(both("1\u{202f}234,5"), [None, Some(1234.5)]);
        assert_eq!(both("1.234"), [Some(1.234), Some(1234.0)]);
        assert_eq!(both("１２"), [Some(12.0); 2]);
        assert_eq!(["inf", "NaN", "1,2,3", "", "1e999"].map(both), [[None; 2]; 5]);
    }

    #[test]
    fn an_error_is_told_by_its_form() {
        assert!(
            ["#N/A", "#N/D", "#DIV/0!", "#BLOCKED!", "#¡VALOR!", "#ИМЯ?", "Err:502"]
                .into_iter()
                .all(is_error)
        );
        assert!(
            !["#12", "#1/2", "#A1", "#Wow!", "N/A", "Err:x"]
                .into_iter()
                .any(is_error)
        );
    }

    #[test]
    fn a_column_settles_whether_three_zeros_are_thousands() {
        let read = |column: [&str; 2]| column.map(|cell| whole(cell, mark_of_wholes(column.into_iter())).unwrap());
        assert_eq!(read(["999", "1,000"]), [999, 1000]);
        assert_eq!(read(["999", "1.000"]), [999, 1000]);
        assert_eq!(read(["1.000", "2.000"]), [1, 2]);
        assert_eq!(read(["1,000", "2,000"]), [1, 2]);
        assert_eq!(read(["1.0", "2e0"]), [1, 2]);
        assert_eq!(["1.5", "-1", "two"].map(|cell| whole(cell, Decimal::Point)), [None; 3]);
    }
}
