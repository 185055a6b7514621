//! The analysis of the plain field book in R, for the report.

use crate::trial::Figures;

/// Reads the book as a spreadsheet may have saved it again: in Windows-1252, or with semicolons and decimal commas.
/// Every column is text, so that sites 2026.1 and 2026.10 stay apart and an entry may be called NA.
const READING: &str = r#"text <- iconv(text, if (all(validUTF8(text))) "UTF-8" else "windows-1252", "UTF-8")
sep <- if (grepl("site\"?;", text[1])) ";" else ","
book <- read.csv(text = sub("^\ufeff", "", text), sep = sep, colClasses = "character", na.strings = NULL)
book[] <- lapply(book, sub, pattern = "^'(?='*\\s*[-=+@])", replacement = "", perl = TRUE)
if (sep == ";") book$yield <- sub(",", ".", book$yield)
book$yield <- type.convert(trimws(book$yield), na.strings = c("", "NA", "."), as.is = TRUE)
stopifnot("a yield is not a number" = is.numeric(book$yield))
book <- subset(book, type != "filler" & !is.na(yield))"#;

/// A site with no yields has no fit, and one with a single block has no block term.
const AT_EACH_SITE: &str = r#"fits <- lapply(split(book, book$site), function(site) if (length(unique(site$entry)) > 1)
  lm(if (length(unique(site$block)) > 1) yield ~ block + entry else yield ~ entry, data = site))"#;

/// The code, for the book that is saved as `book_file` and has sites with these figures.
pub fn in_r(book_file: &str, figures: &[Figures]) -> String {
    let fit = match figures {
        [site] if site.blocks == 1 => "fit <- lm(yield ~ entry, data = book)",
        [_] => "fit <- lm(yield ~ block + entry, data = book)",
        _ => AT_EACH_SITE,
    };
    format!(
        "# Add a column called yield to the field book. Leave a lost plot blank, or write NA.\n\
         text <- readLines(\"{book_file}\", warn = FALSE)\n{READING}\n{fit}"
    )
}
