//! Between a site's plots and the view of them: writing a block design into the plots, and reading one off.

use super::{BlockLabel, Content, Site, SitePlot};
use crate::blocks::design::{Block, Design, DesignError, Entry, Kind, Place, Plot};
use crate::trial::{BlockIndex, EntryTable, PlotId, SiteEntry};

impl Site {
    /// Sows `design`, whose entries may be new. They go into the trial's `table`.
    pub(in crate::trial) fn replant(&mut self, design: &Design, table: &mut EntryTable) {
        self.entries = table.enter_members(design.entries());
        self.sow(design);
        self.derive_view(table).expect("the plots were sown from a design");
    }

    /// Reads the view off the plots, with the names that the trial's `table` has.
    pub(in crate::trial) fn derive_view(&mut self, table: &EntryTable) -> Result<(), DesignError> {
        let named = |member: &SiteEntry| Entry {
            name: table[member.entry].to_owned(),
            kind: member.kind,
        };
        let entries: Vec<Entry> = self.entries.iter().map(named).collect();
        self.design = Design::new(entries, self.blocks_of_plots())?;
        Ok(())
    }

    /// Sows `design`, which has the site's own entries.
    pub fn rearrange(&mut self, design: &Design) {
        assert!(
            design.has_same_entries(&self.design),
            "other entries must go through the trial's table"
        );
        self.sow(design);
        self.design = self
            .design
            .with_blocks(self.blocks_of_plots())
            .expect("the plots were sown from a design");
    }

    /// Takes the entries out of the plots for which `is_cleared` holds. In a field those plots stay, empty.
    ///
    /// The view is then out of date, until the design without them is sown.
    pub(in crate::trial) fn clear_plots(&mut self, is_cleared: impl Fn(Place, Plot) -> bool) {
        for (plot, (place, held)) in self.plots.iter_mut().zip(self.design.plots()) {
            if is_cleared(place, held) {
                plot.content = Content::Empty;
            }
        }
    }

    /// Gives each of `design`'s plots to the sown plot at its place. If the blocks' sizes change, plots are added or
    /// dropped at their ends, and the field and the values go.
    pub(super) fn sow(&mut self, design: &Design) {
        let mut earlier = vec![Vec::new(); self.blocks.len()];
        for plot in self.plots.iter().filter(|plot| plot.is_sown()) {
            earlier[plot.block.index()].push(*plot);
        }
        if !earlier.iter().map(Vec::len).eq(design.block_sizes()) {
            self.field = None;
            self.drop_values();
        }

        let mut plots = Vec::with_capacity(self.plots.len());
        for (index, block) in design.blocks().iter().enumerate() {
            // Blocks may be relabelled, or come and go, but not both at once.
            let same_block = match earlier.len() == design.blocks().len() {
                true => Some(index),
                false => self.blocks.iter().position(|label| label.name == block.name),
            };
            let mut ground = same_block.map_or(&[][..], |block| &earlier[block]).iter();
            for held in &block.plots {
                let plot = ground.next();
                let in_field = self.field.and(plot);
                plots.push(SitePlot {
                    id: plot.map_or_else(|| self.new_plot_id(), |plot| plot.id),
                    block: BlockIndex::new(index),
                    cell: in_field.and_then(|plot| plot.cell),
                    number: in_field.and_then(|plot| plot.number),
                    content: Content::Sown {
                        member: self.entries[held.entry],
                        pinned: held.pinned,
                    },
                });
            }
        }
        if self.field.is_some() {
            plots.extend(self.plots.iter().filter(|plot| !plot.is_sown()));
        }
        self.plots = plots;
        self.follow_with_values();
        let label = |block: &Block| BlockLabel {
            name: block.name.clone(),
            replicate: block.replicate,
        };
        self.blocks = design.blocks().iter().map(label).collect();
    }

    pub(super) fn new_plot_id(&mut self) -> PlotId {
        let id = self.next_plot;
        self.next_plot = PlotId::new(id.index().saturating_add(1));
        id
    }

    /// The blocks of the view.
    fn blocks_of_plots(&self) -> Vec<Block> {
        // A variety has up to two places among the design's entries: one as a filler, and one as anything else.
        let key = |member: &SiteEntry| 2 * member.entry.index() + usize::from(member.kind == Kind::Filler);
        let mut in_design = vec![0; self.entries.iter().map(key).max().map_or(0, |last| last + 1)];
        for (index, member) in self.entries.iter().enumerate() {
            in_design[key(member)] = index;
        }
        let mut blocks: Vec<Block> = self
            .blocks
            .iter()
            .map(|label| Block {
                replicate: label.replicate,
                ..Block::called(&label.name)
            })
            .collect();
        for plot in &self.plots {
            if let Content::Sown { member, pinned } = plot.content {
                blocks[plot.block.index()].plots.push(Plot {
                    entry: in_design[key(&member)],
                    pinned,
                });
            }
        }
        blocks
    }
}
