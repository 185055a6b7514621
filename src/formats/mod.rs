//! The files that users bring and take away, one format a file.

pub mod braces;
pub mod delimited;
pub mod layout;
pub mod workbook;
