//! From bytes to text. An encoding that the file marks is used, and one that is guessed is reported.

use super::notes::quoted;
use crate::formats::reading::{Note, Preview, Setting};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The first bytes of files that people bring by mistake, and what each is.
const NOT_TEXT: [(&[u8], &str); 6] = [
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"\xff\xfe\0\0", "in UTF-32"),
];

/// The file's text, with a line feed at each line end. Records the encoding in `preview`.
pub fn decode(bytes: &[u8], label: Option<&str>, preview: &mut Preview) -> Result<String, Note> {
    if let Some((_, what)) = NOT_TEXT.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Note::plain(format!("This file is {what}. Save the table as xlsx or CSV, and open that.")));
    }
    let chosen = label.map(named).transpose()?;
    let (known, bytes) = match Encoding::for_bom(bytes) {
        Some((marked, length)) => (Some(marked), &bytes[length..]),
        None => (chosen.or_else(|| unmarked_utf16(bytes)).or_else(|| mostly_utf8(bytes).then_some(UTF_8)), bytes),
    };
    let encoding = known.unwrap_or(WINDOWS_1252);
    preview.encoding = Some(encoding.name().to_owned());
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    // DOS programs end a file with Ctrl+Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']).replace("\r\n", "\n").replace('\r', "\n");
    if let Some((line, _)) = find(&text, |c| c == '\0') {
        return Err(Note::plain(format!("This is not a text file or an xlsx workbook: line {line} has a zero byte.")));
    }
    if damaged && let Some((line, word)) = find(&text, |c| c == char::REPLACEMENT_CHARACTER) {
        let text =
            format!("Line {line} is not valid {}, at {word}. Retype it, or choose the encoding.", encoding.name());
        return Err(Note::about(Setting::Encoding, text));
    }
    if known.is_none()
        && let Some((line, word)) = find(&text, |c| !c.is_ascii())
    {
        let text = format!(
            "The file is not UTF-8, so it was read as Windows-1252: line {line} has {word}. \
             If that looks wrong, choose the encoding."
        );
        preview.warnings.push(Note::about(Setting::Encoding, text));
    }
    Ok(text)
}

fn named(label: &str) -> Result<&'static Encoding, Note> {
    let spellings = [label.to_owned(), label.replace(['-', '_'], ""), label.to_lowercase().replace("cp932", "sjis")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(|| {
        let text = format!("{} is not an encoding. Some that are: utf-8, utf-16, windows-1250, gbk.", quoted(label));
        Note::about(Setting::Encoding, text)
    })
}

/// In UTF-16, digits, separators and Latin letters all have a zero for their high byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(1_000);
    let mostly_zero = |high: usize| 2 * units().filter(|u| u[high] == 0 && u[1 - high] != 0).count() > units().count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(high, _)| mostly_zero(high)).map(|(_, encoding)| encoding)
}

/// Whether it is UTF-8, perhaps with stray bytes: reading that in a code page would spoil every accent.
fn mostly_utf8(bytes: &[u8]) -> bool {
    let (mut accents, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += usize::from(!chunk.invalid().is_empty());
    }
    accents >= strays
}

/// The first line with such a character, and the cell that holds it.
fn find(text: &str, wanted: impl Fn(char) -> bool) -> Option<(usize, String)> {
    let (index, line) = text.lines().enumerate().find(|(_, line)| line.contains(&wanted))?;
    Some((index + 1, quoted(line.split([',', ';', '\t']).find(|cell| cell.contains(&wanted))?)))
}
