//! From bytes to text. An encoding that the file marks is used, and one that is guessed is reported.
//!
//! The files beside this one make cells of that text.

pub mod brapi;
pub mod separated;

use crate::formats::findings::{FileFinding, NotText, ReadFinding};
use crate::formats::reading::Preview;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The first bytes of files that people bring by mistake, and what each is.
const NOT_TEXT: [(&[u8], NotText); 5] = [
    (b"%PDF-", NotText::Pdf),
    (b"\x89PNG", NotText::Picture),
    (b"\xff\xd8\xff", NotText::Picture),
    (b"\x1f\x8b", NotText::Gzip),
    (b"\xff\xfe\0\0", NotText::Utf32),
];

/// The file's text, with a line feed at each line end. Records the encoding in `preview`.
pub fn decode(
    bytes: &[u8],
    label: Option<&str>,
    preview: &mut Preview,
    warnings: &mut Vec<ReadFinding>,
) -> Result<String, ReadFinding> {
    if let Some((_, what)) = NOT_TEXT.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(FileFinding::NotText(*what).into());
    }
    let chosen = label.map(named).transpose()?;
    let (known, bytes) = match Encoding::for_bom(bytes) {
        Some((marked, length)) => (Some(marked), &bytes[length..]),
        None => (
            chosen
                .or_else(|| unmarked_utf16(bytes))
                .or_else(|| mostly_utf8(bytes).then_some(UTF_8)),
            bytes,
        ),
    };
    let encoding = known.unwrap_or_else(|| legacy_encoding(bytes));
    preview.encoding = Some(encoding.name().to_owned());
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    // DOS programs end a file with Ctrl+Z.
    let text = text
        .trim_end_matches(['\u{1a}', '\0'])
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if let Some((line, _)) = find(&text, |c| c == '\0') {
        return Err(FileFinding::ZeroByte { line }.into());
    }
    if damaged && let Some((line, cell)) = find(&text, |c| c == char::REPLACEMENT_CHARACTER) {
        return Err(ReadFinding::from(FileFinding::InvalidText {
            line,
            cell,
            encoding: encoding.name(),
            likeliest: legacy_encoding(bytes).name(),
        }));
    }
    if is_markup(&text) {
        return Err(FileFinding::Markup.into());
    }
    if known.is_none()
        && let Some((line, cell)) = find(&text, |c| !c.is_ascii())
    {
        warnings.push(ReadFinding::from(FileFinding::GuessedEncoding {
            line,
            cell,
            encoding: encoding.name(),
            usual: WINDOWS_1252.name(),
        }));
    }
    Ok(text)
}

/// The code page that the bytes read best in.
fn legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 200_000;
    let start = bytes
        .iter()
        .position(|byte| !byte.is_ascii())
        .unwrap_or(0)
        .saturating_sub(100);
    let end = bytes.len().min(start + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

fn is_markup(text: &str) -> bool {
    let start: String = text.trim_start().chars().take(10).collect::<String>().to_lowercase();
    ["<!doctype", "<html", "<?xml", "<svg", "<table"]
        .iter()
        .any(|tag| start.starts_with(tag))
}

fn named(label: &str) -> Result<&'static Encoding, ReadFinding> {
    let spellings = [
        label.to_owned(),
        label.replace(['-', '_'], ""),
        label.to_lowercase().replace("cp932", "sjis"),
    ];
    spellings
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| {
            FileFinding::UnknownEncoding {
                label: label.to_owned(),
            }
            .into()
        })
}

/// In UTF-16, digits, separators and Latin letters all have a zero for their high byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(1_000);
    let mostly_zero = |high: usize| 2 * units().filter(|u| u[high] == 0 && u[1 - high] != 0).count() > units().count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(high, _)| mostly_zero(high))
        .map(|(_, encoding)| encoding)
}

/// Whether it is UTF-8, perhaps with stray bytes: reading that in a code page would spoil every accent.
fn mostly_utf8(bytes: &[u8]) -> bool {
    let mut accents = 0;
    let mut strays = 0;
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += usize::from(!chunk.invalid().is_empty());
    }
    accents >= strays
}

/// The first line with such a character, and the cell that holds it.
fn find(text: &str, wanted: impl Fn(char) -> bool) -> Option<(usize, String)> {
    let (index, line) = text.lines().enumerate().find(|(_, line)| line.contains(&wanted))?;
    Some((
        index + 1,
        line.split([',', ';', '\t'])
            .find(|cell| cell.contains(&wanted))?
            .to_owned(),
    ))
}
