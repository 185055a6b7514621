//! A field for Field Book, the Android app: the plain field book with the identifier first, and plain headers.

use super::{exact_csv, plain};
use crate::trial::{Book, Trait, Trial, slug};

/// Where `plot_name` is among the plain columns.
const IDENTIFIER: usize = 2;

/// The names that the app keeps for itself, and those that its exports put beside a field's own columns.
const RESERVED: [&str; 17] = [
    "id",
    "rep",
    "trait",
    "value",
    "uservalue",
    "timestamp",
    "timetaken",
    "person",
    "location",
    "number",
    "photo_uri",
    "video_uri",
    "audio_uri",
    "attached_photo",
    "attached_video",
    "attached_audio",
    "device_name",
];

/// The file to import.
pub fn csv(book: &Book) -> String {
    let rep = if book.has_replicates() { "replicate" } else { "copy" };
    let renamed = |column| if column == "rep" { rep } else { column };
    let ours: Vec<&str> = plain::columns(book).into_iter().map(renamed).collect();
    let header = plain::headers(
        &ours,
        &RESERVED,
        book.other_columns().iter().map(|header| slug(header, "other")),
    );
    let plots = book
        .lines()
        .map(|(site, line)| plain::texts(plain::cells(book, site, line)));
    exact_csv(std::iter::once(header).chain(plots).map(|mut row| {
        row[..=IDENTIFIER].rotate_right(1);
        row
    }))
}

/// The traits to record, as the app's own export of traits has them. Each is a number, with its unit as the hint.
pub fn traits(trial: &Trial) -> String {
    let header = [
        "trait",
        "format",
        "defaultValue",
        "minimum",
        "maximum",
        "details",
        "categories",
        "isVisible",
        "realPosition",
    ];
    let row = |(known, position): (Trait, u32)| {
        [
            &known.name,
            "numeric",
            "",
            "",
            "",
            &known.measure.unit,
            "",
            "true",
            &position.to_string(),
        ]
        .map(str::to_owned)
        .to_vec()
    };
    let rows = trial.traits_to_record().into_iter().zip(1..).map(row);
    exact_csv(std::iter::once(header.map(str::to_owned).to_vec()).chain(rows))
}
