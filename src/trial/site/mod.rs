//! One site: its plots, and the block design that is a view of them.
//!
//! Only this folder writes a plot. Whatever changes what is sown ends by deriving the view again.

mod field;
mod ground;
mod growing;
pub mod origin;
mod sowing;
mod values;

pub use field::{Arrangement, Field, Order};
pub use growing::Destination;
pub use values::{AsRead, Recorded};

use super::{BlockIndex, EntryId, EntryTable, Origin, PlotId, SiteEntry, SiteId, Stem};
use crate::blocks::design::Design;
use crate::field::Cell;

/// What a plot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// An entry. The search leaves it in this block if it is `pinned`.
    Sown { member: SiteEntry, pinned: bool },
    /// Nothing, though it could be sown.
    Empty,
    /// Nothing, as the ground is unfit.
    Unusable,
    /// A variety that shelters the trial, and is no part of it.
    Guard,
}

/// A piece of ground. Entries move between plots; a plot keeps its identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SitePlot {
    /// Which it is.
    pub id: PlotId,
    /// Its block; or, for a guard or unusable ground, the block in whose stretch of the field it lies.
    pub block: BlockIndex,
    /// Where it lies, once the site has a field. Stored, never derived, so that no release can move a planted plot.
    pub cell: Option<Cell>,
    /// Its number, which every sown plot of a field has. Rising numbers are the walking order.
    pub number: Option<u32>,
    /// What it holds.
    pub content: Content,
}

impl SitePlot {
    /// Whether it holds an entry.
    pub fn is_sown(&self) -> bool {
        self.entry().is_some()
    }

    /// That entry.
    pub fn entry(&self) -> Option<EntryId> {
        match self.content {
            Content::Sown { member, .. } => Some(member.entry),
            Content::Empty | Content::Unusable | Content::Guard => None,
        }
    }
}

/// What a block is called, and the replicate that it lies in.
#[derive(Clone, Debug, PartialEq)]
struct BlockLabel {
    name: String,
    replicate: Option<u32>,
}

/// One place where the trial is grown.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    /// Which it is.
    pub id: SiteId,
    /// What the user calls it.
    pub name: String,
    /// Where it is grown, if its name does not say.
    pub location: Option<String>,
    /// The year of its harvest, if the user has given it.
    pub year: Option<u32>,
    /// How its design was made.
    pub origin: Origin,
    /// The names in its plots' names, once those have been exported. Until then they follow the trial's and its own.
    pub stem: Option<Stem>,
    /// Whether it has been renumbered or laid out anew since a field book was exported, or values were loaded.
    pub has_outdated_book: bool,
    /// What is sown here, in the user's order.
    entries: Vec<SiteEntry>,
    /// The blocks' labels.
    blocks: Vec<BlockLabel>,
    /// The sown plots block by block, as the view has them; then the others, which only a field has.
    plots: Vec<SitePlot>,
    /// No plot has had this identity or a later one.
    next_plot: PlotId,
    /// How the plots came by their positions, if they have any.
    field: Option<Field>,
    /// What was recorded on the plots.
    records: values::Records,
    /// The view.
    design: Design,
}

impl Site {
    /// The years that databases take.
    pub const YEARS: std::ops::RangeInclusive<u32> = 1000..=9999;

    /// A site with a plot for each of `design`'s, and no field. Its entries go into the trial's `table`.
    pub(super) fn new(id: SiteId, name: &str, design: &Design, origin: Origin, table: &mut EntryTable) -> Self {
        let mut site = Self {
            id,
            name: name.to_owned(),
            location: None,
            year: None,
            origin,
            stem: None,
            has_outdated_book: false,
            entries: table.enter_members(design.entries()),
            blocks: Vec::new(),
            plots: Vec::new(),
            next_plot: PlotId::new(0),
            field: None,
            records: values::Records::default(),
            design: design.clone(),
        };
        site.sow(design);
        site
    }

    /// Which entries are in which block: all that the paper's mathematics needs.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// What is sown here, in the order of the design's entries.
    pub fn entries(&self) -> &[SiteEntry] {
        &self.entries
    }

    /// Every plot: the sown ones in the order of the design's, and then the others.
    pub fn plots(&self) -> &[SitePlot] {
        &self.plots
    }

    /// The sown ones.
    pub fn sown_plots(&self) -> &[SitePlot] {
        &self.plots[..self.design.plot_count()]
    }

    /// The label of a block.
    pub fn block_name(&self, block: BlockIndex) -> &str {
        &self.blocks[block.index()].name
    }

    /// The replicate of a block, if the blocks are grouped.
    pub fn replicate_of(&self, block: BlockIndex) -> Option<u32> {
        self.blocks[block.index()].replicate
    }

    /// The identity that the next new plot will get.
    pub fn next_plot(&self) -> PlotId {
        self.next_plot
    }

    /// Gives the sown plots the `ids` that a saved file has for them, one each, and adds its `unsown` plots.
    pub fn restore_plots(&mut self, ids: Option<Vec<PlotId>>, unsown: Vec<SitePlot>, next: Option<PlotId>) {
        for (plot, id) in self.plots.iter_mut().zip(ids.into_iter().flatten()) {
            plot.id = id;
        }
        self.plots.extend(unsown);
        self.next_plot = next.unwrap_or(PlotId::new(self.plots.len()));
    }

    /// Whether its plots have identities of their own, and those without an entry have a block and a position.
    pub(super) fn has_sound_plots(&self) -> bool {
        let mut ids: Vec<usize> = self.plots.iter().map(|plot| plot.id.index()).collect();
        ids.sort_unstable();
        let is_placed = |plot: &SitePlot| plot.block.index() < self.blocks.len() && self.field.and(plot.cell).is_some();
        ids.is_sorted_by(|earlier, later| earlier < later)
            && ids.last().is_none_or(|&last| last < self.next_plot.index())
            && self.plots.iter().all(|plot| plot.is_sown() || is_placed(plot))
    }

    /// Where it is grown.
    pub fn location_or_name(&self) -> &str {
        self.location.as_deref().unwrap_or(&self.name)
    }

    /// The entry of each sown plot, block by block.
    pub(super) fn sown_entries(&self) -> impl Iterator<Item = EntryId> {
        self.plots.iter().filter_map(SitePlot::entry)
    }
}

#[cfg(test)]
mod tests;
