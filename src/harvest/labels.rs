//! Columns that say something of each entry, such as its family, and the kinship that they give.

use super::typed_terms::TermError;
use super::{Harvest, Value};
use crate::blocks::design::Kind;
use crate::kinship::{Expected, KinshipRecipe, KinshipSources, Pedigree, PedigreeError, Relatives};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// A header that has one of these in it is offered as the lines' families or pedigrees.
const WORDS_OF_DESCENT: [&str; 8] = [
    "famil",
    "pedig",
    "purdy",
    "parentage",
    "cross",
    "popul",
    "kreuz",
    "crois",
];

/// Whether a `header` says that its column has families or pedigrees.
pub(super) fn speaks_of_descent(header: &str) -> bool {
    let header = header.to_lowercase();
    WORDS_OF_DESCENT.iter().any(|word| header.contains(word)) || ["fam", "ped", "pop"].contains(&header.as_str())
}

/// Why a column gives no kinship.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LabelError {
    #[error(transparent)]
    Column(#[from] TermError),
    #[error("“{entry}” has both “{}” and “{}” under “{header}”.", .labels[0], .labels[1])]
    Two {
        header: String,
        entry: String,
        labels: [String; 2],
    },
    #[error("No entry has anything under “{0}”.")]
    Empty(String),
    #[error(transparent)]
    Pedigree(#[from] PedigreeError),
}

/// Each entry's one label among `all` that stand under `header`.
fn one_each<'a>(
    header: &str,
    all: impl Iterator<Item = (&'a str, String)>,
) -> Result<HashMap<&'a str, String>, LabelError> {
    let mut labels = HashMap::new();
    for (entry, label) in all {
        let first = labels.entry(entry).or_insert_with(|| label.clone());
        if *first != label {
            let (header, entry) = (header.to_owned(), entry.to_owned());
            return Err(LabelError::Two {
                header,
                entry,
                labels: [first.clone(), label],
            });
        }
    }
    Ok(labels)
}

impl Harvest {
    /// Each entry and check, once.
    pub fn entry_names(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let sown = self.plots.iter().filter(|plot| plot.kind != Kind::Filler);
        sown.map(|plot| plot.entry.as_str())
            .filter(|&name| seen.insert(name))
            .collect()
    }

    /// Each entry that has something under `header`, with that. The list's own word comes before that of its plots.
    pub fn labels_of_entries(&self, header: &str) -> Result<Vec<(String, String)>, LabelError> {
        let listed = || {
            self.listed
                .iter()
                .filter(|column| column.0.to_lowercase() == header.to_lowercase())
        };
        let cells = listed().flat_map(|column| &column.1);
        let mut labels = one_each(header, cells.map(|(entry, label)| (entry.as_str(), label.clone())))?;
        match self.source(header) {
            Ok(source) => {
                let plots = self.plots.iter().enumerate();
                let plots =
                    plots.filter(|(_, plot)| plot.kind != Kind::Filler && !labels.contains_key(plot.entry.as_str()));
                let cells = plots.map(|(index, plot)| (plot.entry.as_str(), source.value(self, index)));
                let cells = cells
                    .filter(|cell| cell.1 != Value::Missing)
                    .map(|(entry, value)| (entry, value.to_string()));
                labels.extend(one_each(header, cells)?);
            }
            Err(error) if listed().next().is_none() => return Err(error.into()),
            Err(_) => {}
        }
        let labelled = |name: &str| Some((name.to_owned(), labels.remove(name)?));
        let labels: Vec<(String, String)> = self.entry_names().into_iter().filter_map(labelled).collect();
        Some(labels)
            .filter(|labels| !labels.is_empty())
            .ok_or(LabelError::Empty(header.to_owned()))
    }

    /// The headers of the list's columns and of the plots', each once.
    fn all_headers(&self) -> impl Iterator<Item = &String> {
        let mut seen = HashSet::new();
        let headers = self
            .listed
            .iter()
            .map(|column| &column.0)
            .chain(self.columns.iter().map(|column| &column.name));
        headers.filter(move |header| seen.insert(header.to_lowercase()))
    }

    /// What the column under `header` would be used as, if it has one label an entry, and is not the same for all.
    fn as_kinship(&self, header: &str) -> Option<Expected> {
        let labels = self.labels_of_entries(header).ok()?;
        let is_cross = |label: &str| label.contains(['/', '×']) || label.to_lowercase().contains(" x ");
        let different = labels.iter().map(|it| &it.1).collect::<HashSet<_>>().len();
        match 2 * labels.iter().filter(|it| is_cross(&it.1)).count() > labels.len() {
            _ if different < 2 => None,
            true => Some(Expected::Strings(header.to_owned())),
            false => (different < labels.len()).then(|| Expected::Families(header.to_owned())),
        }
    }

    /// The columns that could give kinship: all of them, or only those whose headers say so.
    pub fn kinship_columns(&self, only_likely: bool) -> Vec<Expected> {
        let headers = self
            .all_headers()
            .filter(|header| !only_likely || speaks_of_descent(header));
        headers.filter_map(|header| self.as_kinship(header)).collect()
    }

    /// Each entry's family, by the column that is `chosen` for kinship, or else by the likeliest one.
    pub fn families(&self, chosen: Option<&Expected>) -> Vec<(String, String)> {
        let mut columns = self.kinship_columns(true);
        columns.splice(0..0, chosen.cloned());
        columns.sort_by_key(|column| !matches!(column, Expected::Families(_)));
        let labels = |column: &Expected| self.labels_of_entries(column.header()?).ok();
        columns.iter().find_map(labels).unwrap_or_default()
    }

    /// What these `sources` make K from.
    pub fn kinship_recipe(&self, sources: &KinshipSources) -> Result<KinshipRecipe, LabelError> {
        let of_pedigree = |pedigree: Arc<Pedigree>| {
            let are_inbred = sources.are_inbred;
            pedigree.check().map(|()| Relatives::Pedigree { pedigree, are_inbred })
        };
        let expected = match &sources.expected {
            None => None,
            Some(Expected::Families(header)) => Some(Relatives::Families(self.labels_of_entries(header)?)),
            Some(Expected::Pedigree(file)) => Some(of_pedigree(file.contents.clone())?),
            Some(Expected::Strings(header)) => {
                let mut pedigree = Pedigree::default();
                for (name, string) in self.labels_of_entries(header)? {
                    pedigree.add_string(&name, &string)?;
                }
                Some(of_pedigree(Arc::new(pedigree))?)
            }
        };
        Ok(KinshipRecipe {
            observed: sources.observed.as_ref().map(|file| file.contents.clone()),
            expected,
            same: sources.same.clone(),
        })
    }
}
