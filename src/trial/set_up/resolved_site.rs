//! One site of a draft, worked out: what its entries need, and the blocks that are proposed for them.

use crate::field::{Lie, area};
use crate::limits::{Limit, LimitError};
use crate::trial::set_up::block_layout::Need;
use crate::trial::set_up::roster::Member;
use crate::trial::{BlockLayout, Draft, Obstacle, PlanError, Room, Site, Spare};
use crate::words::counted;
use std::sync::Arc;

/// One site, worked out.
#[derive(Clone, Debug, PartialEq)]
pub struct ResolvedSite {
    /// The proposals for its field, the usual one first.
    pub layouts: Vec<BlockLayout>,
    /// The one that is taken.
    pub layout: BlockLayout,
    /// The plots that the entries leave over in it.
    pub left_over: usize,
    /// What becomes of them.
    pub spare: Spare,
    /// Its entries and their plots, after any doubling.
    pub members: Vec<Member>,
    /// Its counts, after any doubling.
    pub need: Need,
    /// Its counts before spare plots were given to second plots. Blocks are proposed for these.
    pub(super) asked: Need,
    /// Spare plots that go to the checks.
    pub more_checks: usize,
    /// Spare plots that go to fillers.
    pub fillers: usize,
    /// In a revision that does not lay the site out anew, the site with any plots added and removed.
    pub(in crate::trial) kept: Option<Arc<Site>>,
}

impl ResolvedSite {
    /// With no members yet.
    pub(super) fn new(need: Need, layouts: Vec<BlockLayout>, layout: BlockLayout, spare: Spare) -> Self {
        Self {
            layouts,
            layout,
            left_over: need.room(layout).saturating_sub(need.plots(layout.blocks as usize)),
            spare,
            members: Vec::new(),
            need,
            asked: need,
            more_checks: 0,
            fillers: 0,
            kept: None,
        }
    }

    /// All its plots.
    pub fn plots(&self) -> usize {
        match &self.kept {
            Some(site) => site.design().plot_count(),
            None => self.need.plots(self.layout.blocks as usize) + self.more_checks + self.fillers,
        }
    }

    /// Refuses a site that will be too large to arrange for a field model.
    pub(in crate::trial) fn check_model_limits(&self) -> Result<(), LimitError> {
        let plots = self.plots() - self.fillers;
        Limit::ModelPlots.check(plots as u64)?;
        Limit::ModelContrasts.check(plots.saturating_sub(self.members.len()) as u64)
    }

    /// Each proposal, and each other use for the spare plots of the one that is taken: all that the user can choose.
    pub fn variants(&self) -> Vec<(BlockLayout, Spare)> {
        let spares = self
            .spare_uses()
            .into_iter()
            .map(|spare| (self.layout_for(spare), spare));
        self.layouts
            .iter()
            .map(|&layout| (layout, self.spare))
            .chain(spares)
            .collect()
    }

    /// The uses for its spare plots that the page offers. Gaps inside the field are only for a plan that has them.
    pub fn spare_uses(&self) -> Vec<Spare> {
        let is_offered = |&spare: &Spare| match spare {
            _ if self.left_over == 0 => false,
            Spare::Checks => self.need.checks > 0,
            Spare::Empty | Spare::Usual => self.spare == spare,
            Spare::Doubled | Spare::Fillers | Spare::End => true,
        };
        Spare::ALL.into_iter().filter(is_offered).collect()
    }

    /// Its proposal, as that would lie under another use of the spare plots.
    pub fn layout_for(&self, spare: Spare) -> BlockLayout {
        self.asked.suited([self.layout], spare)[0]
    }

    /// The entries that owe their second plot to a spare one.
    pub fn spare_twins(&self) -> usize {
        if self.spare == Spare::Doubled {
            self.left_over.saturating_sub(self.fillers)
        } else {
            0
        }
    }

    /// What truly becomes of its spare plots, as a choice says it.
    pub fn describe_spare(&self) -> String {
        let fillers = counted(self.fillers, "filler");
        let twins = counted(self.spare_twins(), "more entry");
        match self.spare {
            Spare::Doubled if self.fillers == 0 => format!("Give two plots to {twins}"),
            Spare::Doubled if self.fillers < self.left_over => {
                format!("Give two plots to {twins}, which is all that can have them, and sow {fillers}")
            }
            Spare::Doubled => format!("Sow {fillers}, as no more entries can have two plots"),
            Spare::Checks => format!("Add {}", counted(self.more_checks, "check plot")),
            Spare::Fillers => format!("Spread {fillers} over the blocks"),
            Spare::End => "Leave the ground empty, at the field’s end".to_owned(),
            Spare::Empty | Spare::Usual => "Leave the ground empty, wherever the blocks fall short".to_owned(),
        }
    }

    /// The plots that it would have under another proposal.
    pub fn plots_in(&self, layout: BlockLayout) -> usize {
        if self.kept.is_some() && layout == self.layout {
            self.plots()
        } else if self.spare.is_unsown() && !self.asked.fills {
            self.need.plots(layout.blocks as usize)
        } else {
            self.need.room(layout)
        }
    }

    /// Every way to have exactly `blocks` blocks in a field of `rows` × `columns`, whether it is proposed or not.
    pub fn with_blocks(&self, rows: u32, columns: u32, blocks: u32) -> Vec<BlockLayout> {
        self.asked.with_blocks(rows, columns, blocks, self.spare)
    }

    /// The same, for the fewest blocks of at most `plots` plots.
    pub fn with_block_size(&self, rows: u32, columns: u32, plots: u32) -> Vec<BlockLayout> {
        self.with_blocks(
            rows,
            columns,
            self.asked.blocks_in_field(rows, columns, plots, self.spare),
        )
    }

    /// The first fit that has this many `blocks` and lies this way, where either is asked for.
    pub fn pick(&self, room: Room, blocks: Option<u32>, lie: Option<Lie>) -> Option<BlockLayout> {
        let layouts = match (room, blocks) {
            (Room::Field(rows, columns), Some(blocks)) => self.with_blocks(rows, columns, blocks),
            (Room::Field(rows, columns), None) => [
                self.layouts.clone(),
                self.with_blocks(rows, columns, self.layout.blocks),
            ]
            .concat(),
            _ => self.layouts.clone(),
        };
        let Some(lie) = lie else {
            return layouts.first().copied();
        };
        let plainly = layouts.iter().find(|layout| layout.ground.lie() == lie);
        plainly
            .or_else(|| layouts.iter().find(|layout| layout.ground.is_banded(lie)))
            .copied()
    }
}

impl Draft {
    /// What `members` ask of the field of the `index`th site.
    pub(in crate::trial) fn need(&self, index: usize, members: &[Member]) -> Need {
        let site = &self.plan.sites[index];
        let mut need = Need {
            replicates: self.plan.replicates as usize,
            ..Need::default()
        };
        match site.room {
            Room::BlockSize(plots) => need.largest_block = Some(plots as usize),
            Room::Field(rows, columns) if !site.terrain.is_plain() && area(rows, columns).is_ok() => {
                need.usable = Some(site.terrain.room(rows, columns));
            }
            _ => {}
        }
        for member in members {
            if member.check && self.plan.checks_per_block {
                need.per_block += member.plots;
            } else {
                need.loose += member.plots;
                need.links += member.plots - 1;
            }
            need.checks += usize::from(member.check);
            need.tests += usize::from(!member.check);
            need.replicated += usize::from(!member.check && member.plots > 1);
        }
        need
    }

    /// The blocks of the `index`th site for `need`. Its members are yet to be put in.
    pub(in crate::trial) fn resolve_site(&self, index: usize, need: Need) -> Result<ResolvedSite, PlanError> {
        let site = &self.plan.sites[index];
        if need.tests < 2 {
            return Err(self.at_site(index, Obstacle::TooFewEntries(need.tests).into()));
        }
        let spare = self.plan.spare_at(index, need.checks > 0);
        let proposed = need.layouts(index, site.room, spare);
        let mut layouts = need.suited(proposed.map_err(|error| self.at_site(index, error))?, spare);
        if let (Room::Field(rows, columns), Some(pick)) = (site.room, site.pick.filter(|pick| !layouts.contains(pick)))
        {
            // The user may have asked for a number of blocks that is not among the proposals.
            let asked = need.with_blocks(rows, columns, pick.blocks, spare);
            layouts.extend(asked.into_iter().find(|&layout| layout == pick));
        }
        let layout = site
            .pick
            .and_then(|pick| pick.nearest(layouts.iter().copied()))
            .unwrap_or(layouts[0]);
        Ok(ResolvedSite::new(need, layouts, layout, spare))
    }
}
