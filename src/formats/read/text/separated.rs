//! From text to cells: finds the separator, and splits at it.

use crate::formats::choices::Separator;
use crate::formats::delimited::unguarded;
use crate::formats::findings::{FileFinding, ReadFinding};
use crate::formats::read::cells::numbers::is_number;
use crate::formats::read::cells::{Cells, headers};

/// The lines from which the separator is guessed.
const SAMPLE_LINES: usize = 200;

fn byte(separator: Separator) -> u8 {
    match separator {
        Separator::Comma => b',',
        Separator::Semicolon => b';',
        Separator::Tab => b'\t',
        Separator::Bar => b'|',
        Separator::Space => b' ',
        // Decoding has refused any text that has one.
        Separator::None => 0,
    }
}

/// The separator that Excel's first line `sep=;` declares.
pub fn declared(text: &str) -> Option<Separator> {
    let line = text.lines().next()?.trim_matches('"').to_ascii_lowercase();
    let mark = *line.strip_prefix("sep=")?.as_bytes().first()?;
    [Separator::Comma, Separator::Semicolon, Separator::Tab, Separator::Bar]
        .into_iter()
        .find(|&s| byte(s) == mark)
}

/// The separator under which the text makes the most sense as a table.
pub fn guess(text: &str) -> Separator {
    if let Some(separator) = declared(text) {
        return separator;
    }
    let sample: String = text
        .split_inclusive('\n')
        .filter(|line| !line.trim().is_empty())
        .take(SAMPLE_LINES)
        .collect();
    let tried = |separator| {
        (
            separator,
            records(&tidied(&sample, separator).0, separator).unwrap_or_default(),
        )
    };
    let tries = [
        Separator::Bar,
        Separator::Semicolon,
        Separator::Comma,
        Separator::Tab,
        Separator::None,
    ]
    .map(tried);
    // Of equals, the last is taken.
    let headed = tries
        .iter()
        .filter_map(|(separator, cells)| Some((fit_to_header(cells)?, *separator)));
    let best = headed.max_by_key(|(fit, _)| *fit);
    if let Some((_, separator)) = best.filter(|((_, _, percent), _)| *percent >= 50) {
        return separator;
    }
    // The header may have a space where the rows have a tab.
    if fit_to_header(&tried(Separator::Space).1).is_some_and(|(words, _, percent)| words >= 2 && percent == 100) {
        return Separator::Space;
    } else if let Some((_, separator)) = best {
        return separator;
    }
    let splits = |(separator, cells): &&(Separator, Cells)| {
        let is_split = |row: &usize| cells.fields(*row) > Some(1);
        let split_rows = (0..cells.row_count()).filter(is_split).count();
        let titles = (0..cells.row_count())
            .find(is_split)
            .filter(|&titles| 2 * titles <= split_rows)
            .unwrap_or(0);
        let rows = (cells.row_count() - titles).max(1);
        match separator {
            Separator::Tab => 2 * split_rows > rows,
            Separator::Semicolon if are_names_with_semicolons(cells) => false,
            Separator::Comma | Separator::Semicolon => 4 * split_rows >= 3 * rows,
            _ => false,
        }
    };
    // Where both would do, the commas are decimal commas.
    [&tries[3], &tries[1], &tries[2]]
        .into_iter()
        .find(splits)
        .map_or(Separator::None, |(separator, _)| *separator)
}

/// The header's known words, whether it heads several columns, and the percentage of rows that are as long as it is.
fn fit_to_header(cells: &Cells) -> Option<(usize, bool, usize)> {
    let (header, words) = headers::recognised(cells)?;
    let below = header + 1..cells.row_count();
    let named_rows = u32::from(has_row_names(cells));
    let fitting = below
        .clone()
        .filter(|&row| cells.fields(row) == cells.fields(header).map(|n| n + named_rows))
        .count();
    let percent = (100 * fitting).checked_div(below.len()).unwrap_or(100);
    Some((words, cells.fields(header) > Some(1) && percent > 0, percent))
}

/// Selection numbers such as CLS21-0142;028 are names, not two columns.
fn are_names_with_semicolons(cells: &Cells) -> bool {
    let rows = || 0..cells.row_count();
    let is_padded = |part: &str| part.len() > 1 && part.starts_with('0') && part.bytes().all(|b| b.is_ascii_digit());
    let is_selection =
        |row| cells.get(row, 0).contains('-') && cells.get(row, 1).len() == 3 && is_number(cells.get(row, 1));
    rows().all(|row| cells.fields(row) <= Some(2))
        && (rows().any(|row| is_padded(cells.get(row, 1))) || rows().all(is_selection))
}

/// R's `write.table` numbers the rows, in a first column that has no header, not even a blank one.
pub fn has_row_names(cells: &Cells) -> bool {
    let is_numbered =
        |row| cells.fields(row) == cells.fields(0).map(|fields| fields + 1) && cells.get(row, 0).parse::<u32>().is_ok();
    let last_is_used = |row| cells.fields(0).is_some_and(|last| !cells.get(row, last).is_empty());
    let mut names = std::collections::HashSet::new();
    let below = 1..cells.row_count();
    cells.row_count() > 2
        && cells.fields(0) > Some(1)
        && below
            .clone()
            .all(|row| is_numbered(row) && names.insert(cells.get(row, 0)))
        && below.clone().any(last_is_used)
}

/// The cells of the text.
pub fn split(text: &str, separator: Separator) -> Result<Cells, ReadFinding> {
    let (text, unclosed) = tidied(text, separator);
    if let Some(line) = unclosed {
        return Err(FileFinding::UnclosedQuote { line }.into());
    }
    records(&text, separator)
}

/// The text as the `csv` crate needs it, with no spaces before an opening quote and single spaces as separators;
/// and the line of a quote that is left open, or that runs on to the opening quote of a later row.
fn tidied(text: &str, separator: Separator) -> (String, Option<usize>) {
    let separator = char::from(byte(separator));
    let skipped = if declared(text).is_some() {
        text.find('\n').unwrap_or(text.len())
    } else {
        0
    };
    let mut tidy = String::with_capacity(text.len());
    let mut line = 1;
    let mut opened = None;
    let mut runaway = None;
    // Where the current cell starts in `tidy`, while it has nothing but spaces.
    let mut blank_from = Some(0);
    let mut characters = text[skipped..].chars().peekable();
    while let Some(c) = characters.next() {
        line += usize::from(c == '\n');
        let c = if c == '\t' && separator == ' ' && opened.is_none() {
            ' '
        } else {
            c
        };
        match (opened, blank_from) {
            (Some(_), _) if c == '"' && characters.next_if_eq(&'"').is_some() => tidy.push('"'),
            (Some(start), _) if c == '"' => {
                if start < line
                    && characters
                        .peek()
                        .is_some_and(|&next| next != separator && !next.is_whitespace())
                {
                    runaway = runaway.or(Some(start));
                }
                opened = None;
            }
            (Some(_), _) => {}
            (None, Some(_)) if c == ' ' && separator == ' ' => continue,
            (None, _) if c == separator || c == '\n' => blank_from = Some(tidy.len() + 1),
            (None, Some(start)) if c == '"' => {
                tidy.truncate(start);
                opened = Some(line);
                blank_from = None;
            }
            (None, _) => blank_from = blank_from.filter(|_| c == ' '),
        }
        tidy.push(c);
    }
    (tidy, runaway.or(opened))
}

fn records(text: &str, separator: Separator) -> Result<Cells, ReadFinding> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .flexible(true)
        .delimiter(byte(separator))
        .from_reader(text.as_bytes());
    let mut cells = Cells::default();
    let mut record = csv::StringRecord::new();
    let mut number = 0;
    loop {
        // The reader passes over empty lines, which a spreadsheet counts as rows.
        let rest = text
            .as_bytes()
            .get(reader.position().byte() as usize..)
            .unwrap_or_default();
        number += 1 + rest.iter().take_while(|&&byte| byte == b'\n').count() as u32;
        match reader.read_record(&mut record) {
            Ok(true) => {}
            Ok(false) => return Ok(cells.within_limits()?),
            Err(error) => {
                let cause = error.to_string();
                return Err(FileFinding::UnreadableRow { row: number, cause }.into());
            }
        }
        for (column, field) in (0..).zip(&record) {
            cells.push(number, column, plain(field))?;
        }
        cells.end_row(number, record.len());
    }
}

/// A field without what keeps it text in a spreadsheet: our apostrophe, or the `="007"` of other programs.
fn plain(field: &str) -> &str {
    let inside = field
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|text| !text.contains('"'));
    inside.unwrap_or_else(|| unguarded(field))
}
