//! The record of where a trial's kinship comes from.

use crate::kinship::{Expected, KinshipFile, KinshipSources, PackedKinship, Pedigree};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub struct KinshipRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<MatrixRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<ExpectedRecord>,
    inbred: bool,
    same: Vec<(String, String)>,
}

/// The file's name and the notes on it; the lines; and the cells of a [`PackedKinship`].
#[derive(Serialize, Deserialize)]
struct MatrixRecord(String, Vec<String>, Vec<String>, Arc<str>);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ExpectedRecord {
    Families(String),
    Strings(String),
    /// The file's name and the notes on it; and each member's name, if it has one, with its parents' places.
    Pedigree(String, Vec<String>, Arc<Pedigree>),
}

impl From<KinshipSources> for KinshipRecord {
    fn from(sources: KinshipSources) -> Self {
        let matrix = |KinshipFile { name, notes, contents }: KinshipFile<PackedKinship>| {
            MatrixRecord(name, notes, contents.names.clone(), contents.cells.clone())
        };
        Self {
            matrix: sources.observed.map(matrix),
            expected: sources.expected.map(|expected| match expected {
                Expected::Families(header) => ExpectedRecord::Families(header),
                Expected::Strings(header) => ExpectedRecord::Strings(header),
                Expected::Pedigree(file) => ExpectedRecord::Pedigree(file.name, file.notes, file.contents),
            }),
            inbred: sources.are_inbred,
            same: sources.same,
        }
    }
}

impl From<KinshipRecord> for KinshipSources {
    fn from(record: KinshipRecord) -> Self {
        let observed = |MatrixRecord(name, notes, names, cells)| KinshipFile {
            name,
            notes,
            contents: Arc::new(PackedKinship { names, cells }),
        };
        Self {
            observed: record.matrix.map(observed),
            expected: record.expected.map(|expected| match expected {
                ExpectedRecord::Families(header) => Expected::Families(header),
                ExpectedRecord::Strings(header) => Expected::Strings(header),
                ExpectedRecord::Pedigree(name, notes, contents) => {
                    Expected::Pedigree(KinshipFile { name, notes, contents })
                }
            }),
            are_inbred: record.inbred,
            same: record.same,
        }
    }
}
