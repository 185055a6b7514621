//! Where a trial's kinship comes from. It keeps K, and not the markers.

use super::{PackedKinship, Pedigree, present_name};
use std::sync::Arc;

/// What was read from a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KinshipFile<T> {
    pub name: String,
    /// What its reader said of it: the markers that were left out, say, and likely duplicates.
    pub notes: Vec<String>,
    pub contents: Arc<T>,
}

/// Kinship as descent lets one expect it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    /// The header of a column of families.
    Families(String),
    /// That of a column of pedigree strings.
    Strings(String),
    Pedigree(KinshipFile<Pedigree>),
}

impl Expected {
    /// If it is a column.
    pub fn header(&self) -> Option<&str> {
        match self {
            Self::Families(header) | Self::Strings(header) => Some(header),
            Self::Pedigree(_) => None,
        }
    }

    /// As "the families under “cross”".
    pub fn describe(&self) -> String {
        match self {
            Self::Families(header) => format!("the families under “{header}”"),
            Self::Strings(header) => format!("the pedigrees under “{header}”"),
            Self::Pedigree(file) => format!("the pedigree in “{}”", file.name),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KinshipSources {
    /// From markers, or a ready matrix.
    pub observed: Option<KinshipFile<PackedKinship>>,
    pub expected: Option<Expected>,
    /// Whether a pedigree's lines are fully inbred.
    pub are_inbred: bool,
    /// Lines of the files, each with the entry that the user has said it is.
    pub same: Vec<(String, String)>,
}

impl KinshipSources {
    pub fn is_empty(&self) -> bool {
        self.observed.is_none() && self.expected.is_none()
    }

    /// The lines of each of its files, as that calls them.
    fn files(&self) -> Vec<Vec<&str>> {
        let observed = self
            .observed
            .iter()
            .map(|file| file.contents.names.iter().map(String::as_str).collect());
        let pedigree = match &self.expected {
            Some(Expected::Pedigree(file)) => Some(file.contents.names().collect()),
            _ => None,
        };
        observed.chain(pedigree).collect()
    }

    /// Each line's parents, under its entry's name, if a file of pedigrees gives them.
    pub fn parentages(&self) -> Vec<(String, String)> {
        let Some(Expected::Pedigree(file)) = &self.expected else {
            return Vec::new();
        };
        let of_entry = |(line, parents)| (present_name(line, &self.same).to_owned(), parents);
        file.contents.parentages().map(of_entry).collect()
    }

    /// Keeps only the mended names that a file still needs: it has the line, and nothing under the entry's own name.
    pub fn with_needed_names(mut self) -> Self {
        let files = self.files();
        let is_needed = |(line, entry): &&(String, String)| {
            files
                .iter()
                .any(|names| names.contains(&line.as_str()) && !names.contains(&entry.as_str()))
        };
        self.same = self.same.iter().filter(is_needed).cloned().collect();
        self
    }

    /// After the entry called `old` has been called `new`. It keeps its line, unless the files have one of its new name.
    pub fn with_entry_renamed(&self, old: &str, new: &str) -> Self {
        let mut lines: Vec<&str> = self.files().concat();
        lines.retain(|line| present_name(line, &self.same) == old);
        lines.dedup();
        let mut renamed = self.clone();
        renamed.same.retain(|pair| pair.1 != old);
        renamed
            .same
            .extend(lines.into_iter().map(|line| (line.to_owned(), new.to_owned())));
        renamed.with_needed_names()
    }

    /// The same, for a column's header.
    pub fn rename_column(&mut self, old: &str, new: &str) {
        if let Some(Expected::Families(header) | Expected::Strings(header)) = &mut self.expected
            && header == old
        {
            new.clone_into(header);
        }
    }
}
