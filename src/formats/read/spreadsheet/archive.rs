//! The zip archive that an xlsx or ods workbook is, within the limit on what it unpacks to.

use super::damaged;
use crate::formats::findings::{ReadFinding, WorkbookDamage};
use crate::limits::Limit;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// An archive whose parts are known to be as small as it says.
pub struct Archive<'a> {
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// The path of each part, in small letters.
    paths: Vec<String>,
}

impl<'a> Archive<'a> {
    /// Refuses an archive that is too large, before any of it is held unpacked.
    pub fn open(bytes: &'a [u8]) -> Result<Self, ReadFinding> {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut stated = Vec::new();
        let mut paths = Vec::new();
        for index in 0..zip.len() {
            let part = zip.by_index_raw(index).map_err(damaged)?;
            paths.push(
                String::from_utf8_lossy(part.name_raw())
                    .replace('\\', "/")
                    .to_lowercase(),
            );
            stated.push(part.size());
        }
        Limit::UnpackedBytes.check(stated.iter().fold(0, |sum: u64, &size| sum.saturating_add(size)))?;
        // The sizes that an archive states need not be true.
        for (index, size) in stated.into_iter().enumerate() {
            let mut part = zip.by_index(index).map_err(damaged)?.take(size + 1);
            if io::copy(&mut part, &mut io::sink()).map_err(damaged)? > size {
                return Err(WorkbookDamage::Understated.into());
            }
        }
        Ok(Self { zip, paths })
    }

    /// The index of the part with the shortest path that ends like this, in any case.
    pub fn find(&self, ending: &str) -> Option<usize> {
        let ending = ending.trim_start_matches(['/', '.']).to_lowercase();
        let matching = (0..self.paths.len()).filter(|&index| self.paths[index].ends_with(&ending));
        matching.min_by_key(|&index| self.paths[index].len())
    }

    /// The path and the bytes of each part whose path ends like this, which is in small letters.
    pub fn all(&mut self, ending: &str) -> Result<Vec<(String, Vec<u8>)>, ReadFinding> {
        let mut parts = Vec::new();
        // A Mac adds a hidden file beside each.
        let is_wanted = |path: &str| path.ends_with(ending) && !path.starts_with("__macosx");
        for index in (0..self.paths.len()).filter(|&index| is_wanted(&self.paths[index])) {
            let mut part = self.zip.by_index(index).map_err(damaged)?;
            let path = String::from_utf8_lossy(part.name_raw()).replace('\\', "/");
            part.read_to_end(&mut parts.push_mut((path, Vec::new())).1)
                .map_err(damaged)?;
        }
        Ok(parts)
    }

    /// The part that [`Self::find`] finds.
    pub fn part(&mut self, ending: &str) -> Result<impl BufRead, ReadFinding> {
        let index = self
            .find(ending)
            .ok_or_else(|| WorkbookDamage::MissingPart(ending.to_owned()))?;
        self.zip.by_index(index).map(BufReader::new).map_err(damaged)
    }
}
