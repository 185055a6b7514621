//! Adding plots to a site and taking them away, while every other plot stays where it is.
//!
//! A new plot takes spare ground: a plot that is empty or only holds a filler, or a gap beside the sown plots. With
//! none left, it starts a row beyond the field's last. Cost: O(plots) for each plot that is added.

use super::{BlockLabel, Content, Order, Site, SitePlot};
use crate::blocks::design::{DesignError, Entry, Kind};
use crate::field::Cell;
use crate::harvest::Value;
use crate::numeric::order;
use crate::trial::{BlockIndex, EntryId, EntryTable, SiteEntry};
use std::collections::{HashMap, HashSet};

/// The block that a new plot is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// The one in which there is spare ground, and if possible no other plot of its entry, nor one in its replicate.
    AnyBlock,
    Block(BlockIndex),
}

/// Ground that a new plot could take.
#[derive(Clone, Copy)]
struct SpareGround {
    cell: Cell,
    /// The block that it lies in or beside.
    block: BlockIndex,
    /// The plot that is there now, as an index into the site's.
    plot: Option<usize>,
}

impl Site {
    /// Adds a plot of `entry`, which may be new to the trial's `table`.
    pub(in crate::trial) fn add_plot(
        &mut self,
        entry: &Entry,
        destination: Destination,
        table: &mut EntryTable,
    ) -> Result<(), DesignError> {
        let member = table.enter_members(std::slice::from_ref(entry))[0];
        let spare = self.field.and_then(|_| self.ground_for(member.entry, destination));
        let block = match destination {
            Destination::Block(block) => block,
            Destination::AnyBlock => spare.map_or_else(|| self.smallest_block(), |spare| spare.block),
        };
        self.put(member, block, spare);
        self.follow_plots(table)
    }

    /// Adds a block called `name`, with a plot for each of `entries`. In a field it lies beyond the last row.
    pub(in crate::trial) fn add_block(
        &mut self,
        name: &str,
        entries: &[Entry],
        table: &mut EntryTable,
    ) -> Result<(), DesignError> {
        let block = BlockIndex::new(self.blocks.len());
        self.blocks.push(BlockLabel {
            name: name.to_owned(),
            replicate: self.blocks.last().and_then(|last| last.replicate),
        });
        let mut cells = self.cells_beyond_the_edge().into_iter().flatten();
        for member in table.enter_members(entries) {
            let spare = cells.next().map(|cell| SpareGround {
                cell,
                block,
                plot: None,
            });
            self.put(member, block, spare);
        }
        self.follow_plots(table)
    }

    /// Takes `entry` out of its last plots, in one `block` or in any, until it has no more than `most` there. In a
    /// field those plots stay, empty.
    pub(in crate::trial) fn thin_out(
        &mut self,
        entry: SiteEntry,
        block: Option<BlockIndex>,
        most: usize,
        table: &EntryTable,
    ) -> Result<(), DesignError> {
        let is_there = |plot: &&mut SitePlot| {
            matches!(plot.content, Content::Sown { member, .. } if member == entry)
                && block.is_none_or(|block| block == plot.block)
        };
        for plot in self.plots.iter_mut().filter(is_there).skip(most) {
            plot.content = Content::Empty;
        }
        self.plots.retain(|plot| plot.is_sown() || plot.cell.is_some());
        self.follow_plots(table)
    }

    /// The cells in which a further plot could lie without enlarging the field.
    pub(in crate::trial) fn spare_plots(&self) -> usize {
        self.spare_ground().len()
    }

    fn put(&mut self, member: SiteEntry, block: BlockIndex, spare: Option<SpareGround>) {
        let earlier = spare.and_then(|spare| spare.plot).map(|index| self.plots.remove(index));
        let number = earlier.and_then(|plot| plot.number);
        let plot = SitePlot {
            id: earlier.map_or_else(|| self.new_plot_id(), |plot| plot.id),
            block,
            cell: spare.map(|spare| spare.cell),
            number: spare.map(|_| number.unwrap_or_else(|| self.next_number(block))),
            content: Content::Sown { member, pinned: false },
        };
        self.plots.push(plot);
        if !self.entries.contains(&member) {
            self.entries.push(member);
        }
    }

    /// Brings all else into line with plots that have been written.
    fn follow_plots(&mut self, table: &EntryTable) -> Result<(), DesignError> {
        order::sort_by_key(&mut self.plots, |plot| {
            (!plot.is_sown(), plot.is_sown().then_some(plot.block))
        });
        let sown = self.plots.iter().filter_map(|plot| match plot.content {
            Content::Sown { member, .. } => Some((member.entry, member.kind)),
            Content::Empty | Content::Unusable | Content::Guard => None,
        });
        let sown: HashSet<(EntryId, Kind)> = sown.collect();
        self.entries
            .retain(|member| sown.contains(&(member.entry, member.kind)));
        self.mark_edited();
        self.origin = self.origin.edited();
        self.follow_with_values();
        self.derive_view(table)
    }

    fn smallest_block(&self) -> BlockIndex {
        let sizes = self.design.block_sizes();
        BlockIndex::new((0..sizes.len()).min_by_key(|&block| sizes[block]).unwrap_or(0))
    }

    /// A number that no plot has: under numbering by block, the next in its `block`, or a new block's first.
    fn next_number(&self, block: BlockIndex) -> u32 {
        let numbers = || self.plots.iter().filter_map(|plot| plot.number);
        let last = numbers().max().unwrap_or(0);
        let is_by_block = self
            .field
            .and_then(|field| field.numbering)
            .is_some_and(|it| it.by_block);
        let in_block = self.plots.iter().filter(|plot| plot.block == block);
        let stride = 10_u32.pow(numbers().min().unwrap_or(0).max(100).ilog10());
        let after = match in_block.filter_map(|plot| plot.number).max() {
            Some(own) if is_by_block && numbers().all(|number| number != own.saturating_add(1)) => own,
            None if is_by_block => last.checked_next_multiple_of(stride).unwrap_or(last),
            _ => last,
        };
        after.saturating_add(1)
    }

    /// The best ground for a plot of `entry`, in a site that has a field.
    fn ground_for(&self, entry: EntryId, destination: Destination) -> Option<SpareGround> {
        let mut spare = self.spare_ground();
        if spare.is_empty() {
            spare = self.first_row_beyond_the_edge();
        }
        let cells_of = |is_wanted: &dyn Fn(&SitePlot) -> bool| -> Vec<(Cell, BlockIndex)> {
            let plots = self.sown_plots().iter().filter(|plot| is_wanted(plot));
            plots.filter_map(|plot| Some((plot.cell?, plot.block))).collect()
        };
        let own = cells_of(&|plot| plot.entry() == Some(entry));
        match destination {
            Destination::AnyBlock => {
                let has_twin = |spare: &SpareGround| own.iter().any(|plot| plot.1 == spare.block);
                let has_twin_in_replicate = |spare: &SpareGround| {
                    let replicate = self.replicate_of(spare.block);
                    replicate.is_some() && own.iter().any(|plot| self.replicate_of(plot.1) == replicate)
                };
                spare
                    .into_iter()
                    .min_by_key(|spare| (has_twin_in_replicate(spare), has_twin(spare), spare.cell))
            }
            Destination::Block(block) => {
                let in_block = cells_of(&|plot| plot.block == block);
                let away = |spare: &SpareGround| match spare.block == block {
                    true => None,
                    false => in_block.iter().map(|plot| plot.0.distance(spare.cell)).min(),
                };
                spare.into_iter().min_by_key(|spare| (away(spare), spare.cell))
            }
        }
    }

    fn spare_ground(&self) -> Vec<SpareGround> {
        let has_value = |plot: &SitePlot| {
            self.recorded_traits()
                .any(|(_, it)| *it.value(plot.id) != Value::Missing)
        };
        let mut spare = Vec::new();
        for (index, plot) in self.plots.iter().enumerate() {
            let is_spare = match plot.content {
                Content::Empty => true,
                Content::Sown { member, pinned } => member.kind == Kind::Filler && !pinned && !has_value(plot),
                Content::Unusable | Content::Guard => false,
            };
            spare.extend(plot.cell.filter(|_| is_spare).map(|cell| SpareGround {
                cell,
                block: plot.block,
                plot: Some(index),
            }));
        }
        // A gap in a layout that was made elsewhere may be an alley or a wet patch.
        if self.field.is_some_and(|field| field.order != Order::Given) {
            spare.extend(self.gaps());
        }
        spare
    }

    /// The cells within the field's edges that are no plot of any kind, and lie beside a sown one.
    fn gaps(&self) -> Vec<SpareGround> {
        let Some([Cell(top, left), Cell(bottom, right)]) = self.corners() else {
            return Vec::new();
        };
        let mut taken: HashSet<Cell> = self.plots.iter().filter_map(|plot| plot.cell).collect();
        let mut gaps = Vec::new();
        for (block, Cell(row, column)) in self.sown_plots().iter().filter_map(|it| Some((it.block, it.cell?))) {
            for (row, column) in [
                (row, column + 1),
                (row, column - 1),
                (row + 1, column),
                (row - 1, column),
            ] {
                let cell = Cell(row, column);
                if (top..=bottom).contains(&row) && (left..=right).contains(&column) && taken.insert(cell) {
                    gaps.push(SpareGround {
                        cell,
                        block,
                        plot: None,
                    });
                }
            }
        }
        gaps
    }

    /// Each cell of that row counts with the block of the last sown plot in its column.
    fn first_row_beyond_the_edge(&self) -> Vec<SpareGround> {
        let mut last: HashMap<u32, (u32, BlockIndex)> = HashMap::new();
        for plot in self.placed_plots() {
            let here = (plot.cell.0, BlockIndex::new(plot.place.block));
            last.entry(plot.cell.1)
                .and_modify(|last| *last = here.max(*last))
                .or_insert(here);
        }
        let spare = |cell: Cell| SpareGround {
            cell,
            block: last.get(&cell.1).map_or(BlockIndex::new(0), |last| last.1),
            plot: None,
        };
        let row = self.cells_beyond_the_edge().into_iter().flatten();
        row.take(last.len().max(1)).map(spare).collect()
    }

    /// The cells of the rows after the field's last, in the columns that have sown plots. `None` without a field.
    fn cells_beyond_the_edge(&self) -> Option<impl Iterator<Item = Cell> + use<>> {
        let bottom = self.field.map(|_| self.corners().map_or(0, |corners| corners[1].0))?;
        let mut columns: Vec<u32> = self.placed_plots().map(|plot| plot.cell.1).collect();
        order::sort(&mut columns, Ord::cmp);
        columns.dedup();
        if columns.is_empty() {
            columns.push(1);
        }
        Some((bottom + 1..).flat_map(move |row| columns.clone().into_iter().map(move |column| Cell(row, column))))
    }

    /// The first row and column that any of its plots lies in, and the last.
    pub(in crate::trial) fn corners(&self) -> Option<[Cell; 2]> {
        let cells = || self.plots.iter().filter_map(|plot| plot.cell);
        let (rows, columns) = (|| cells().map(|cell| cell.0), || cells().map(|cell| cell.1));
        Some([
            Cell(rows().min()?, columns().min()?),
            Cell(rows().max()?, columns().max()?),
        ])
    }
}
