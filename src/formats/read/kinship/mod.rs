//! Files that say how lines are related: markers, a pedigree, or the matrix itself.

mod calls;
mod header;
mod markers;
mod matrix;
mod pedigree;
mod records;

#[cfg(test)]
mod tests;

use crate::formats::findings::{KinshipFinding, ReadFinding};
use crate::formats::kinship_file::{KinshipContents, KinshipForm};
use crate::limits::Limit;
use markers::read_markers;
use matrix::read_matrix;
use pedigree::read_pedigree;
use std::io::Read;
use std::sync::Arc;

/// A file that reports the share of it that has been read.
struct Reporting<'a, R> {
    source: R,
    done: u64,
    length: u64,
    report: &'a mut dyn FnMut(f64),
}

impl<R: Read> Read for Reporting<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.done += count as u64;
        (self.report)((self.done as f64 / self.length as f64).min(0.99));
        Ok(count)
    }
}

/// Reads a `source` of this `length` in pieces, and `reports` the share that it has read. The trial's `entries` help
/// to tell lines from markers, and may be none.
pub fn read_kinship(
    (source, length): (impl Read, u64),
    form: KinshipForm,
    entries: &[&str],
    report: &mut dyn FnMut(f64),
    warnings: &mut Vec<ReadFinding>,
) -> Result<KinshipContents, ReadFinding> {
    Limit::MarkerBytes.check(length)?;
    let source = Reporting {
        source,
        done: 0,
        length,
        report,
    };
    let observed = match form {
        KinshipForm::Markers(rules) => read_markers(source, rules, entries, warnings)?,
        KinshipForm::Matrix => read_matrix(source, warnings)?,
        KinshipForm::Pedigree => {
            let pedigree = read_pedigree(source, warnings)?;
            pedigree.check().map_err(KinshipFinding::Pedigree)?;
            return Ok(KinshipContents::Pedigree(Arc::new(pedigree)));
        }
    };
    Ok(KinshipContents::Observed(Arc::new(observed.packed())))
}
