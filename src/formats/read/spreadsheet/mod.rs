//! From a workbook to cells: xlsx, the older xls, or OpenDocument's ods. A cell is read as the user sees it.

mod archive;
mod ods;
mod values;
mod xls;
mod xlsx;
mod xml;

use super::cells::Cells;
use crate::formats::findings::{ReadFinding, WorkbookDamage, WorkbookFinding};
use std::fmt::Display;

/// An open workbook.
pub trait OpenWorkbook {
    /// The sheets that have cells, hidden ones last.
    fn sheets(&self) -> Vec<String>;
    /// The cells of a sheet.
    fn cells(&mut self, sheet: &str) -> Result<Cells, ReadFinding>;
}

/// Opens the bytes, if they start as a workbook does.
pub fn open(bytes: &[u8]) -> Result<Option<Box<dyn OpenWorkbook + '_>>, ReadFinding> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Ok(Some(Box::new(xls::Xls::open(bytes)?)));
    } else if !bytes.starts_with(b"PK\x03\x04") {
        return Ok(None);
    }
    let archive = archive::Archive::open(bytes)?;
    if archive.find("workbook.xml").is_some() {
        Ok(Some(Box::new(xlsx::Xlsx::open(bytes, archive)?)))
    } else if archive.find(ods::CONTENT).is_some() {
        Ok(Some(Box::new(ods::Ods::open(archive)?)))
    } else {
        Err(WorkbookFinding::OtherArchive.into())
    }
}

/// The CSV files in `bytes`, each with its path, if those are a zip of them.
pub fn zipped_tables(bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>, ReadFinding> {
    if bytes.starts_with(b"PK\x03\x04") {
        archive::Archive::open(bytes)?.all(".csv")
    } else {
        Ok(Vec::new())
    }
}

fn damaged(error: impl Display) -> ReadFinding {
    WorkbookDamage::Reported(error.to_string()).into()
}

/// The worksheets among calamine's sheets, hidden ones last.
fn worksheets(sheets: &[calamine::Sheet]) -> Vec<String> {
    let mut sheets: Vec<_> = sheets
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
        .collect();
    sheets.sort_by_key(|sheet| sheet.visible != calamine::SheetVisible::Visible);
    sheets.into_iter().map(|sheet| sheet.name.clone()).collect()
}
