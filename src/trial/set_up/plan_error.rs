//! Why a plan cannot be carried out, and the nearest plans that can.

use crate::blocks::design::DesignError;
use crate::field::describe_field;
use crate::limits::LimitError;
use crate::trial::{Coverage, Doubling, Draft, Plan, Room};
use crate::words::{counted, grouped, listed};
use std::fmt;
use std::sync::Arc;

/// One change to a draft.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Draw this many entries for two plots.
    Twice(u32),
    /// Give this site another field.
    Room(usize, Room),
    /// Have this many sites.
    Sites(usize),
    /// Let the seed stocks limit nothing.
    IgnoreStock,
    /// Tell repeated names apart.
    RenameRepeats,
    /// Do without arranging for the field.
    OnlyRandomise,
    /// Send entries to this many sites.
    Coverage(Coverage),
    /// Give two plots to this percentage of each site's entries.
    Share(u32),
    /// Drop every tie of an entry to a site.
    ForgetTies,
    /// Count a check's plots at the whole site, and not in each block.
    ChecksAtSite,
    /// Group the blocks into no replicates.
    NoReplicates,
    /// In a revision, draw every site anew from the list.
    Afresh,
}

impl Remedy {
    /// What it does, as a button says it.
    pub fn label(self) -> String {
        match self {
            Self::Twice(0) | Self::Share(0) => "Give every entry one plot".to_owned(),
            Self::Twice(count) => format!("Give two plots to {}", counted(count as usize, "entry")),
            Self::Room(_, Room::Any) => "Propose a field".to_owned(),
            Self::Room(_, Room::Field(rows, columns)) => format!("Use {}", describe_field(rows, columns)),
            Self::Room(_, Room::BlockSize(plots)) => format!("Use blocks of {}", counted(plots as usize, "plot")),
            Self::Room(_, Room::Blocks(blocks)) => format!("Use {}", counted(blocks as usize, "block")),
            Self::Sites(count) => format!("Use {}", counted(count, "site")),
            Self::IgnoreStock => "Ignore the seed stocks".to_owned(),
            Self::OnlyRandomise => "Randomise within blocks".to_owned(),
            Self::RenameRepeats => "Add (2), (3) and so on to the repeats".to_owned(),
            Self::Coverage(coverage) => coverage.label(),
            Self::Share(percent) => format!("Give two plots to {percent}% of each site’s entries"),
            Self::ForgetTies => "Remove the site restrictions".to_owned(),
            Self::NoReplicates => "Do without replicates".to_owned(),
            Self::Afresh => "Draw every site anew".to_owned(),
            Self::ChecksAtSite => "Count the checks’ plots at the whole site".to_owned(),
        }
    }

    /// Makes the change. New sites that had the same field as the one at fault change with it.
    pub fn apply(self, draft: &mut Draft) {
        match self {
            Self::Twice(count) => draft.plan.set_doubling(Doubling::Drawn(count)),
            Self::Room(site, room) => {
                let faulty = draft.plan.sites.get(site).map(|site| site.room);
                for (index, other) in draft.plan.sites.iter_mut().enumerate() {
                    if index == site || (Some(other.room) == faulty && other.site.is_none()) {
                        other.room = room;
                    }
                }
            }
            Self::Sites(count) => draft.plan.set_site_count(count),
            Self::IgnoreStock => draft.plan.grams_per_plot = None,
            Self::OnlyRandomise => draft.plan.arranging = None,
            Self::RenameRepeats => Arc::make_mut(&mut draft.list).rename_repeats(),
            Self::Coverage(coverage) => draft.plan.set_coverage(coverage),
            Self::Share(percent) => draft.plan.set_doubling(Doubling::Share(percent)),
            Self::ForgetTies => draft.plan.sharing.ties.clear(),
            Self::NoReplicates => draft.plan.replicates = 1,
            Self::Afresh => draft.plan.is_afresh = true,
            Self::ChecksAtSite => draft.plan.checks_per_block = false,
        }
    }
}

/// What stands in the way of a plan, in the user's numbers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("A trial needs at least one site.")]
    NoSites,
    #[error("Every site needs a name.")]
    UnnamedSite,
    #[error("An entry needs a name.")]
    UnnamedEntry,
    #[error("The list already has “{0}”.")]
    AlreadyListed(String),
    #[error("At most {} can be added while the others stay where they are.", counted(*.0, "plot"))]
    TooManyToAdd(usize),
    #[error(transparent)]
    Design(#[from] DesignError),
    #[error("Two sites are called “{0}”.")]
    SameSiteName(String),
    #[error("The list names {}, not {planned}.", counted(*.listed, "site"))]
    SiteCount { listed: usize, planned: usize },
    #[error("The list repeats {}. Each entry needs its own name at a site.", listed(.0, 5))]
    Repeats(Vec<String>),
    #[error("The seed for one plot must be more than 0 grams.")]
    NoGrams,
    #[error("To replicate entries by their seed stock, say how many grams one plot takes.")]
    GramsNeeded,
    /// Only `most` entries can have two plots, for want of seed or else of entries.
    #[error("{} cannot have two plots{}: {} {}.{}", counted(*.wanted, "entry"),
        if *.at_each_site { " at each site" } else { "" },
        if *.for_want_of_seed { "there is seed for only" } else { "there are only" }, grouped(*.most as u64),
        even_for_one(*.short_for_one))]
    TooManyTwice {
        wanted: usize,
        most: usize,
        at_each_site: bool,
        for_want_of_seed: bool,
        /// The entries that lack the seed for their plots before any is doubled.
        short_for_one: usize,
    },
    #[error("A trial needs two or more entries besides the checks, and this has {0}.")]
    TooFewEntries(usize),
    #[error("A block of {} has no room to compare entries{}.", counted(*.plots, "plot"), beside(*.check_plots))]
    BlockTooSmall { plots: usize, check_plots: usize },
    #[error("{} cannot make {}.", counted(*.plots, "plot"), counted(*.blocks, "block"))]
    TooManyBlocks { plots: usize, blocks: usize },
    #[error("Linking {} takes at least {} with two plots, or a check in every block, and this has {replicated}.",
        counted(*.blocks, "block"), counted(.blocks - 1, "entry"))]
    Unlinked { blocks: usize, replicated: usize },
    #[error("A field of {} has {}{}, and the entries need at least {}.{}", describe_field(*.rows, *.columns),
        counted(.usable.unwrap_or(*.rows as usize * *.columns as usize), "plot"),
        if .usable.is_some() { " besides its guards and its unusable ground" } else { "" }, counted(*.needed, "plot"),
        for_further_blocks(*.per_block))]
    FieldTooSmall {
        /// The checks' plots in each block.
        per_block: usize,
        rows: u32,
        columns: u32,
        usable: Option<usize>,
        needed: usize,
    },
    #[error("A trial has from 1 to {} replicates.", Plan::MOST_REPLICATES)]
    Replicates,
    #[error("{} cannot be shared equally among {replicates} replicates.", counted(*.blocks, "block"))]
    UnevenReplicates { blocks: usize, replicates: usize },
    #[error("Complete replicates need every entry at every site, or at those that the list gives it.")]
    CompleteIsShared,
    #[error("The list already says which entries go to which site.")]
    SitesAreListed,
    #[error("The list’s numbers of plots cannot be kept when entries are shared out among the sites.")]
    PlotsAreListed,
    #[error("An entry cannot go to {}: the trial has {sites}.", counted(*.wanted, "site"))]
    SitesAnEntry { wanted: usize, sites: usize },
    #[error("No entry has the seed for {}. The most is {most}.", counted(*.wanted, "site"))]
    NoSeedForSites { wanted: usize, most: usize },
    #[error("Filling the fields needs the rows and columns of every site{}.",
        if *.stocks_would_do { ", or else seed stocks and the grams for one plot" } else { "" })]
    FieldsNeeded { stocks_would_do: bool },
    #[error("The entries need {}, and the fields have {} beside their checks and second plots.",
        counted(*.needed, "plot"), grouped(*.room as u64))]
    NoRoom { needed: usize, room: usize },
    #[error("A site restriction names a site or an entry that the trial no longer has.")]
    StrayTie,
    #[error("“{entry}” is both sent to {site} and kept from it.")]
    TiedAndKept { entry: String, site: String },
    #[error("“{0}” is kept from every site.")]
    KeptFromAll(String),
    #[error("The sites that are allowed have no room for {}.", listed(.0, 5))]
    CrowdedByTies(Vec<String>),
    #[error("“{entry}” must have {}, and has the seed for {}.", counted(*.plots, "plot"), grouped(*.seed as u64))]
    ShortOfSeed { entry: String, plots: usize, seed: usize },
}

impl Obstacle {
    /// Whether it is a want of seed or of ground, which sending each entry to fewer sites may mend.
    pub(in crate::trial) fn is_shortage(&self) -> bool {
        matches!(
            self,
            Self::TooManyTwice {
                for_want_of_seed: true,
                ..
            } | Self::FieldTooSmall { .. }
                | Self::Limit(_)
        )
    }
}

fn even_for_one(short: usize) -> String {
    if short == 0 {
        String::new()
    } else {
        format!(
            " Even with no second plots, the seed is too little for {}.",
            counted(short, "entry")
        )
    }
}

fn for_further_blocks(check_plots: usize) -> String {
    match check_plots {
        0 => String::new(),
        plots => format!(
            " Each further block takes {} for the checks, which the remedies allow for.",
            counted(plots, "more plot")
        ),
    }
}

fn beside(check_plots: usize) -> String {
    if check_plots == 0 {
        String::new()
    } else {
        format!(" beside {}", counted(check_plots, "check plot"))
    }
}

/// Why a plan cannot be carried out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct PlanError {
    /// The cause.
    pub obstacle: Obstacle,
    /// The name of the site at fault, in a plan with several.
    pub site: Option<String>,
    /// Changes that remove it.
    pub remedies: Vec<Remedy>,
}

impl PlanError {
    /// An obstacle with its remedies.
    pub fn new(obstacle: impl Into<Obstacle>, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        Self {
            obstacle: obstacle.into(),
            site: None,
            remedies: remedies.into_iter().collect(),
        }
    }
}

impl fmt::Display for PlanError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.site {
            Some(site) => write!(f, "{site}: {}", self.obstacle),
            None => self.obstacle.fmt(f),
        }
    }
}

impl<T: Into<Obstacle>> From<T> for PlanError {
    fn from(obstacle: T) -> Self {
        Self::new(obstacle, [])
    }
}
