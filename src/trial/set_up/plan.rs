//! The choices that turn an entry list into a trial.

use super::revision::StandingSites;
use crate::field::arrange::Rules;
use crate::field::{Cell, Randomisation, Terrain};
use crate::harvest::FittedField;
use crate::limits::Limit;
use crate::numeric::random::Random;
use crate::sites::Interaction;
use crate::trial::{BlockLayout, EntryList, Inheritance, ListedEntry, Obstacle, Sharing, SiteId, TieRule};
use std::sync::Arc;

/// Who gets two plots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubling {
    /// Each entry has the plots that the list gives it, or one.
    Listed,
    /// This many at each site, drawn from those with enough seed and rotated over the sites.
    Drawn(u32),
    /// As many as the seed stocks allow, rotated over the sites.
    Stock,
    /// This percentage of each site's entries, or as many as have the seed.
    Share(u32),
    /// Every entry has a plot in each of the plan's replicates.
    Complete,
}

impl Doubling {
    /// A fifth.
    pub const USUAL_SHARE: Self = Self::Share(20);

    /// Whether Twinplot chooses the entries that get a second plot.
    pub fn is_drawn(self) -> bool {
        !matches!(self, Self::Listed | Self::Complete)
    }

    /// The twins that it asks for among a site's `entries`, if it asks for a number.
    pub fn twins_among(self, entries: usize) -> usize {
        match self {
            Self::Drawn(count) => count as usize,
            Self::Share(percent) => (entries * percent.min(100) as usize + 50) / 100,
            Self::Listed | Self::Stock | Self::Complete => 0,
        }
    }

    /// The most entries that fit in `plots` with those twins.
    pub fn entries_within(self, plots: usize) -> usize {
        (0..=plots)
            .rfind(|&entries| entries.saturating_add(self.twins_among(entries)) <= plots)
            .unwrap_or(0)
    }
}

/// What the user knows of a site's field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Room {
    /// Nothing: propose a field.
    #[default]
    Any,
    /// Its rows and columns.
    Field(u32, u32),
    /// The most plots in a block, checks included.
    BlockSize(u32),
    /// The number of blocks.
    Blocks(u32),
}

/// What becomes of the plots that are left over when the entries do not fill the blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Spare {
    /// Nothing is planted there, and blocks may differ by a plot. In rectangles, each block has its own gap.
    #[default]
    Empty,
    /// More entries get two plots.
    Doubled,
    /// The checks get more plots.
    Checks,
    /// Fillers, spread over the blocks.
    Fillers,
    /// Nothing is planted there, and the blocks wind so that it all lies at the field's end.
    End,
    /// Whichever of those suits the plan, until the user chooses. No site is resolved with it.
    #[cfg_attr(feature = "cli", value(skip))]
    Usual,
}

impl Spare {
    /// Every use that can be chosen.
    pub const ALL: [Self; 5] = [Self::Empty, Self::Doubled, Self::Checks, Self::Fillers, Self::End];

    /// Whether the plots are left bare.
    pub fn is_unsown(self) -> bool {
        matches!(self, Self::Empty | Self::End)
    }
}

/// The choices for one site.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SitePlan {
    /// In a revision, the site of the trial that it is. A new site has none.
    pub site: Option<SiteId>,
    /// What the user calls it.
    pub name: String,
    /// What is known of its field.
    pub room: Room,
    /// The proposal that the user picked. If it no longer fits, the one most like it is taken.
    pub pick: Option<BlockLayout>,
    /// What becomes of spare plots.
    pub spare: Spare,
    /// Its unusable ground and its guards, which count only in a [`Room::Field`].
    pub terrain: Terrain,
}

impl SitePlan {
    /// Gives it a field of this size with these `unusable` cells. It keeps its guards.
    pub fn set_field(&mut self, rows: u32, columns: u32, unusable: Vec<Cell>) {
        let earlier = std::mem::replace(&mut self.terrain, Terrain::without(unusable));
        self.terrain.border = earlier.border;
        self.terrain.guard_after = earlier.guard_after;
        self.room = Room::Field(rows, columns);
    }

    /// Gives it a field whose last row is `short_by` so many cells.
    pub fn set_short_field(&mut self, rows: u32, columns: u32, short_by: u32) {
        self.set_field(
            rows,
            columns,
            (0..short_by).rev().map(|back| Cell(rows, columns - back)).collect(),
        );
    }

    /// Whether it has the choices of field and blocks that `other` has.
    pub fn has_field_of(&self, other: &Self) -> bool {
        (self.room, self.pick, self.spare, &self.terrain) == (other.room, other.pick, other.spare, &other.terrain)
    }

    /// Makes its choices of field and blocks those of `other`.
    pub fn copy_field_of(&mut self, other: &Self) {
        (self.room, self.pick, self.spare) = (other.room, other.pick, other.spare);
        self.terrain.clone_from(&other.terrain);
    }

    /// The terrain that counts.
    pub fn terrain_in_use(&self) -> Terrain {
        if matches!(self.room, Room::Field(..)) {
            self.terrain.clone()
        } else {
            Terrain::default()
        }
    }
}

/// The choices for a whole trial.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// Who gets two plots.
    pub doubling: Doubling,
    /// How many replicates each site's blocks are grouped into. With 1 they are not.
    pub replicates: u32,
    /// The seed that one plot takes. Without it, stocks limit nothing.
    pub grams_per_plot: Option<f64>,
    /// Whether a check's replications count its plots in each block, and not at the whole site.
    pub checks_per_block: bool,
    /// The sites. If the list names sites, these are they, in its order.
    pub sites: Vec<SitePlan>,
    /// The first randomisation, whose seed also draws the doubled entries.
    pub randomisation: Randomisation,
    /// How the plots are then arranged for the field. Without it they stay as they were randomised.
    pub arranging: Option<Rules>,
    /// The variety that fillers and guards are sown with, if the user has named one.
    pub filler: Option<String>,
    /// Which entries go to which sites.
    pub sharing: Sharing,
    /// The entry-by-site variance that the sharing is steered by, and that plans are compared at.
    pub interaction: Interaction,
    /// In a revision, whether every site is drawn anew from the list, as in a new trial.
    pub is_afresh: bool,
}

impl Plan {
    pub const MOST_REPLICATES: u32 = 20;

    /// Says what is wrong with a plan that came from outside. Whether it can be carried out is another matter.
    pub fn check(&self) -> Result<(), Obstacle> {
        Limit::Sites.check(self.sites.len() as u64)?;
        if self.sites.is_empty() {
            Err(Obstacle::NoSites)
        } else if !(1..=Self::MOST_REPLICATES).contains(&self.replicates) {
            Err(Obstacle::Replicates)
        } else if self
            .grams_per_plot
            .is_some_and(|grams| !(grams > 0.0 && grams.is_finite()))
        {
            Err(Obstacle::NoGrams)
        } else {
            Ok(())
        }
    }

    /// Changes who gets two plots. Complete replicates start as two, and end with that choice.
    pub fn set_doubling(&mut self, doubling: Doubling) {
        match (self.doubling, doubling) {
            (_, Doubling::Complete) => self.replicates = self.replicates.max(2),
            (Doubling::Complete, _) => self.replicates = 1,
            _ => {}
        }
        self.doubling = doubling;
    }

    /// The plots that a `row` of the list asks for at a site, or for a check that is counted so, in each block.
    pub fn listed_plots(&self, row: &ListedEntry) -> u32 {
        let listed = row.replications.unwrap_or(1);
        match self.doubling {
            Doubling::Complete if !row.check => listed.min(1) * self.replicates,
            Doubling::Complete if !self.checks_per_block => {
                listed.div_ceil(self.replicates).saturating_mul(self.replicates)
            }
            _ => listed,
        }
    }

    /// What becomes of the spare plots of its `site`th site, which may have checks.
    pub(in crate::trial) fn spare_at(&self, site: usize, has_checks: bool) -> Spare {
        let SitePlan { spare, room, .. } = self.sites[site];
        match spare {
            // A list that says who has two plots has likely counted the seed. With no field given, nothing need be
            // filled.
            Spare::Usual if self.doubling.is_drawn() => Spare::Doubled,
            Spare::Usual if !matches!(room, Room::Field(..)) => Spare::End,
            Spare::Usual | Spare::Checks if has_checks => Spare::Checks,
            Spare::Usual | Spare::Checks => Spare::Fillers,
            chosen => chosen,
        }
    }

    /// Adds or removes sites at the end. A new site is like the last.
    pub fn set_site_count(&mut self, count: usize) {
        self.sites.truncate(count.max(1));
        let mut number = self.sites.len();
        while self.sites.len() < count.min(Limit::Sites.most()) {
            number += 1;
            let name = format!("Site {number}");
            if self.sites.iter().all(|site| site.name != name) {
                self.sites.push(SitePlan {
                    site: None,
                    name,
                    ..self.sites.last().cloned().unwrap_or_default()
                });
            }
        }
    }

    /// Removes its `index`th site, with the ties to that site, unless it is the only one.
    pub fn remove_site(&mut self, index: usize) {
        if self.sites.len() == 1 || index >= self.sites.len() {
            return;
        }
        self.sites.remove(index);
        self.sharing.ties.retain(|tie| tie.rule.site() != Some(index));
        for tie in &mut self.sharing.ties {
            if let TieRule::At(site) | TieRule::NotAt(site) = &mut tie.rule {
                *site -= usize::from(*site > index);
            }
        }
    }

    /// The name of the variety in its fillers. The usual one is no entry's of the `list`.
    pub(super) fn filler_name(&self, list: &EntryList) -> String {
        let mut usual = "Filler".to_owned();
        while list.entries.iter().any(|row| row.name == usual) {
            usual.push('_');
        }
        self.filler.clone().unwrap_or(usual)
    }
}

/// A trial in the making.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    /// What the user calls it.
    pub name: String,
    /// Its entries.
    pub list: Arc<EntryList>,
    /// The choices so far.
    pub plan: Plan,
    /// In a revision, the trial that it changes.
    pub standing: Option<Arc<StandingSites>>,
    /// If its lines were chosen in an earlier trial, what else it takes over from that.
    pub inheritance: Option<Arc<Inheritance>>,
}

impl Draft {
    /// A check that is listed with more plots than this is taken to have them at the site, not in each block.
    const MOST_IN_A_BLOCK: u32 = 3;
    /// The seeds that Twinplot chooses among, which are short enough to write down.
    pub const SEEDS: std::ops::Range<u32> = 1_000..1_000_000;

    /// The usual choices for `list`: its own replications and sites, or else two plots for a fifth of the entries.
    pub fn new(name: &str, list: Arc<EntryList>, seed: u32) -> Self {
        let named = |name: &&str| SitePlan {
            name: (*name).to_owned(),
            ..SitePlan::default()
        };
        let rows = |check: bool| list.entries.iter().filter(move |row| row.check == check);
        let listed = rows(false).any(|row| row.replications.is_some());
        let mut plan = Plan {
            doubling: Doubling::Listed,
            replicates: 1,
            grams_per_plot: None,
            checks_per_block: rows(true).all(|row| row.replications.unwrap_or(1) <= Self::MOST_IN_A_BLOCK),
            sites: list.sites().iter().map(named).collect(),
            randomisation: Randomisation::usual(seed),
            arranging: None,
            filler: None,
            sharing: Sharing::default(),
            interaction: Interaction::default(),
            is_afresh: false,
        };
        if plan.sites.is_empty() {
            plan.set_site_count(1);
        }
        let mut draft = Self {
            name: name.to_owned(),
            list,
            plan,
            standing: None,
            inheritance: None,
        };
        if !listed {
            draft.plan.doubling = Doubling::Drawn(draft.usual_twice());
        }
        draft
    }

    /// As a new trial in the page starts: to be arranged for the usual field, with its spare plots sown and its column
    /// of families found.
    pub fn for_the_field(mut self) -> Self {
        for site in &mut self.plan.sites {
            site.spare = Spare::Usual;
        }
        // A list that counts every entry's plots counts its checks' in the same way.
        let has_counted_checks = self
            .list
            .entries
            .iter()
            .any(|row| row.check && row.replications > Some(1));
        self.plan.checks_per_block &= !(has_counted_checks && self.plan.doubling == Doubling::Listed);
        self.plan.arranging = Some(Rules::default());
        self.plan.sharing.family = self.list.likely_family_column();
        self
    }

    /// To be arranged for a `field` that a harvest was fitted with.
    pub fn on(mut self, field: FittedField) -> Self {
        self.plan.arranging = Some(Rules {
            model: field.model,
            ..self.plan.arranging.unwrap_or_default()
        });
        self.plan.interaction = field.interaction.unwrap_or(self.plan.interaction);
        self
    }

    /// The sample list, with 50 g of seed to a plot.
    pub fn sample(seed: u32) -> Self {
        let mut draft = Self::new("Sample trial", Arc::new(EntryList::sample()), seed);
        draft.plan.grams_per_plot = Some(50.0);
        draft
    }

    /// Adds an entry to the list, with one plot at a site and this `stock` of seed.
    pub fn add_entry(&mut self, name: &str, stock: Option<f64>) -> Result<(), Obstacle> {
        if name.is_empty() {
            return Err(Obstacle::UnnamedEntry);
        } else if self.list.entries.iter().any(|row| row.name == name) {
            return Err(Obstacle::AlreadyListed(name.to_owned()));
        }
        Arc::make_mut(&mut self.list).entries.push(ListedEntry {
            name: name.to_owned(),
            stock,
            ..ListedEntry::default()
        });
        Ok(())
    }

    /// A seed for a user who gives none: the same for the same entries and `label` in every release, and otherwise
    /// different, so that two trials of one size do not share a layout.
    pub fn seed_for(list: &EntryList, label: &str) -> u32 {
        // FNV-1a, with a byte that no text has after each name.
        let names = list.entries.iter().map(|row| row.name.as_str()).chain([label]);
        let bytes = names.flat_map(|name| name.bytes().chain([0xff]));
        let hash = bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        Self::SEEDS.start + Random::new(hash).below(Self::SEEDS.len()) as u32
    }

    /// A fifth of a site's test entries.
    pub fn usual_twice(&self) -> u32 {
        let tests = self.list.entries.iter().filter(|row| !row.check).count();
        (tests / self.list.sites().len().max(1)).div_ceil(5) as u32
    }
}
