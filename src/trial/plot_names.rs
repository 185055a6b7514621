//! The names of plots: a prefix for the site, and the plot's number.
//!
//! The harvest is joined on them, so a prefix is fixed when it is first exported, whatever is renamed later.

use super::{SiteIndex, Trial};
use std::collections::HashSet;

/// `text` with each run of anything but letters and digits made one `_`; or `otherwise`, if it has none.
pub fn slug(text: &str, otherwise: &str) -> String {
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

impl Trial {
    /// Each site's prefix: the one that was exported, or else the trial's name and the site's. No two are alike.
    pub fn plot_prefixes(&self) -> Vec<String> {
        let name = slug(&self.name, "Trial");
        let mut prefixes = vec![String::new(); self.sites.len()];
        let mut taken = HashSet::new();
        // Those that were exported choose first.
        for is_fixed in [true, false] {
            for (index, site) in self
                .sites
                .iter()
                .enumerate()
                .filter(|it| it.1.plot_prefix.is_some() == is_fixed)
            {
                let mut prefix = site
                    .plot_prefix
                    .clone()
                    .unwrap_or_else(|| format!("{name}_{}", slug(&site.name, "Site")));
                while !taken.insert(prefix.to_lowercase()) {
                    prefix = format!("{prefix}_{}", index + 1);
                }
                prefixes[index] = prefix;
            }
        }
        prefixes
    }

    /// As it is once the field book of one site, or of all, has been exported.
    pub fn as_exported(&self, only: Option<SiteIndex>) -> Self {
        let mut trial = Self {
            exported: true,
            ..self.clone()
        };
        for (index, prefix) in self.site_indices().zip(self.plot_prefixes()) {
            if only.is_none_or(|only| only == index) && self[index].ready_field().is_some() {
                trial.fix_prefix(index, Some(&prefix));
            }
        }
        trial
    }

    /// Takes over what `other`, which has the same layout, knows of having been exported.
    pub(super) fn inherit_export(&mut self, other: &Self) {
        self.exported |= other.exported;
        for index in other.site_indices() {
            self.fix_prefix(index, other[index].plot_prefix.as_ref());
        }
    }

    fn fix_prefix(&mut self, site: SiteIndex, prefix: Option<&String>) {
        if prefix.is_some() && self[site].plot_prefix.as_ref() != prefix {
            self.site_mut(site).plot_prefix = prefix.cloned();
        }
    }
}
