//! A list of sites with their fields, as a file gives it.

use super::reading::Note;
use crate::trial::{Draft, Plan, SitePlan};
use crate::words::listed;
use serde::{Deserialize, Serialize};

/// One line of the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ListedSite {
    pub name: String,
    /// Its rows and columns, if the file gives a size.
    pub field: Option<(u32, u32)>,
    /// The cells at the end of its last row that are not plots.
    pub short_by: u32,
}

/// The whole file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SiteList<F = Note> {
    pub sites: Vec<ListedSite>,
    /// What was guessed or passed over.
    pub warnings: Vec<F>,
}

/// A site of the file that an entry list with sites of its own does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("The entry list has no site “{name}”, only {}.", listed(.known, 12))]
pub struct UnknownSite {
    name: String,
    known: Vec<String>,
}

impl SiteList {
    /// Makes these the sites of `draft`, in order. If its entry list names the sites, they are matched by name. So are
    /// those of a trial that is being revised, which loses none.
    pub fn apply(&self, draft: &mut Draft) -> Result<(), UnknownSite> {
        let known: Vec<String> = draft.list.sites().into_iter().map(str::to_owned).collect();
        if known.is_empty() && draft.standing.is_some() {
            self.add_to(&mut draft.plan);
            return Ok(());
        }
        let place = |(rank, site): (usize, &ListedSite)| match known.iter().position(|name| *name == site.name) {
            _ if known.is_empty() => Ok(rank),
            found => found.ok_or_else(|| UnknownSite {
                name: site.name.clone(),
                known: known.clone(),
            }),
        };
        let places: Vec<usize> = self.sites.iter().enumerate().map(place).collect::<Result<_, _>>()?;
        draft.plan.set_site_count(self.sites.len().max(known.len()));
        for (site, place) in self.sites.iter().zip(places) {
            site.apply(&mut draft.plan.sites[place]);
        }
        Ok(())
    }

    fn add_to(&self, plan: &mut Plan) {
        for site in &self.sites {
            let index = plan.sites.iter().position(|known| known.name == site.name);
            let index = index.unwrap_or_else(|| {
                plan.sites.push(SitePlan {
                    site: None,
                    ..plan.sites[plan.sites.len() - 1].clone()
                });
                plan.sites.len() - 1
            });
            site.apply(&mut plan.sites[index]);
        }
    }
}

impl ListedSite {
    fn apply(&self, plan: &mut SitePlan) {
        plan.name.clone_from(&self.name);
        if let Some((rows, columns)) = self.field {
            let before = plan.clone();
            plan.set_short_field(rows, columns, self.short_by);
            if *plan != before {
                plan.pick = None;
            }
        }
    }
}
