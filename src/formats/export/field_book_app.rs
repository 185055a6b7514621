//! A field for Field Book, the Android app: the plain field book with the identifier first, and plain headers.

use super::{exact_csv, plain};
use crate::trial::{Book, slug};

/// Where `plot_name` is among the plain columns.
const IDENTIFIER: usize = 2;

/// The file to import.
pub fn csv(book: &Book) -> String {
    let theirs = book.other_columns().iter().map(|header| slug(header, |c| c.is_ascii_alphanumeric(), "other"));
    // The app keeps "id" for itself.
    let header = plain::headers(&plain::COLUMNS, &["id"], theirs);
    let plots = book.lines().map(|(site, line)| plain::texts(plain::cells(book, site, line)));
    exact_csv(std::iter::once(header).chain(plots).map(|mut row| {
        row[..=IDENTIFIER].rotate_right(1);
        row
    }))
}
