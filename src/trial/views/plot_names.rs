//! The trial's name and the site's, as they stand in the names of plots.
//!
//! The harvest is joined on those, so a site's stem is fixed when it is first exported, whatever is renamed later.

use crate::trial::{SiteIndex, Trial};
use std::collections::HashSet;
use std::fmt;

/// `text` with each run of anything but letters and digits made one `_`; or `otherwise`, if it has none.
pub fn slug(text: &str, otherwise: &str) -> String {
    // An accent that is written after its letter, as on a Mac, does not end a word.
    let text = text.replace(|character| ('\u{300}'..='\u{36f}').contains(&character), "");
    let words: Vec<&str> = text
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    if words.is_empty() {
        otherwise.to_owned()
    } else {
        words.join("_")
    }
}

/// The two names, in letters, digits and `_`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stem {
    pub trial: String,
    pub site: String,
}

/// The site's code, with which its plots' names usually begin.
impl fmt::Display for Stem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.trial, self.site)
    }
}

impl Trial {
    /// Each site's stem: the one that was exported, or else the trial's name and the site's. No two are alike.
    pub fn stems(&self) -> Vec<Stem> {
        let mut stems = vec![Stem::default(); self.sites.len()];
        let mut taken = HashSet::new();
        // Those that were exported choose first.
        for is_fixed in [true, false] {
            for (index, site) in self
                .sites
                .iter()
                .enumerate()
                .filter(|it| it.1.stem.is_some() == is_fixed)
            {
                let mut stem = site.stem.clone().unwrap_or_else(|| Stem {
                    trial: slug(&self.name, "Trial"),
                    site: slug(&site.name, "Site"),
                });
                while !taken.insert(stem.to_string().to_lowercase()) {
                    stem.site = format!("{}_{}", stem.site, index + 1);
                }
                stems[index] = stem;
            }
        }
        stems
    }

    /// As it is once the field book of one site, or of all, has been exported.
    pub fn as_exported(&self, only: Option<SiteIndex>) -> Self {
        let mut trial = Self {
            exported: true,
            ..self.clone()
        };
        for (index, stem) in self.site_indices().zip(self.stems()) {
            if only.is_none_or(|only| only == index) && self[index].ready_field().is_some() {
                trial.fix_stem(index, Some(&stem));
            }
        }
        trial
    }

    /// Takes over what `other`, an earlier state of it, knows of having been exported.
    pub(in crate::trial) fn inherit_export(&mut self, other: &Self) {
        self.exported |= other.exported;
        for site in &other.sites {
            if let Some(index) = self.index_of(site.id) {
                self.fix_stem(index, site.stem.as_ref());
            }
        }
    }

    fn fix_stem(&mut self, site: SiteIndex, stem: Option<&Stem>) {
        if stem.is_some() && self[site].stem.as_ref() != stem {
            self.site_mut(site).stem = stem.cloned();
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_decomposed_accent_does_not_break_a_name() {
        assert_eq!(super::slug("Svalo\u{308}v, Ble\u{301} 2", "Site"), "Svalov_Ble_2");
    }
}
