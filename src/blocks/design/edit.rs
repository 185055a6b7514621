//! The edits that a user makes by hand.

use super::{Block, Design, DesignError, Entry, Kind, Place, Plot, Size};
use crate::limits::Limit;
use std::collections::{HashMap, VecDeque};

/// What an edit leaves alone when it cannot leave both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// Singles come and go, so that blocks keep their size: for a sketch, whose entries stand for none in particular.
    BlockSizes,
    /// Blocks grow and shrink, so that no entry is lost or made up: for real entries.
    Entries,
}

/// A change to a design.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Exchanges two plots.
    Swap(Place, Place),
    /// Pins a plot, or frees it.
    TogglePin(Place),
    /// Frees every plot.
    UnpinAll,
    /// Gives an entry another plot, in this block.
    AddPlot { entry: usize, block: usize },
    /// Takes a plot away from its entry, and with its last plot the entry too.
    RemovePlot(Place),
    /// Takes an entry away.
    RemoveEntry(usize),
    /// Adds a block of singles, with the checks of the last block.
    AddBlock,
    /// Takes a block away.
    RemoveBlock(usize),
    /// Adds or removes singles until the blocks have these sizes, or have no single left to give up.
    Resize(Vec<usize>),
}

impl Edit {
    /// Finishes "Undo …".
    pub fn label(&self) -> &'static str {
        match self {
            Self::Swap(..) => "moving a plot",
            Self::TogglePin(_) | Self::UnpinAll => "the change of pins",
            Self::AddPlot { .. } => "adding a plot",
            Self::RemovePlot(_) => "removing a plot",
            Self::RemoveEntry(_) => "removing an entry",
            Self::AddBlock => "adding a block",
            Self::RemoveBlock(_) => "removing a block",
            Self::Resize(_) => "the change of block size",
        }
    }
}

impl Design {
    /// The design with the entry called `name` made a `kind`. No plot moves. Plots that its variety only fills stay
    /// fillers, unless it has no others.
    pub fn with_kind(&self, name: &str, kind: Kind) -> Self {
        let named = |is_filler| {
            self.entries
                .iter()
                .position(|it| it.name == name && (it.kind == Kind::Filler) == is_filler)
        };
        let mut design = self.clone();
        let filler = named(true);
        match (named(false), filler) {
            (Some(entry), Some(filler)) if kind == Kind::Filler => {
                let plots = design.blocks.iter_mut().flat_map(|block| &mut block.plots);
                plots
                    .filter(|plot| plot.entry == entry)
                    .for_each(|plot| plot.entry = filler);
            }
            (Some(entry), _) | (None, Some(entry)) => std::sync::Arc::make_mut(&mut design.entries)[entry].kind = kind,
            (None, None) => {}
        }
        design
            .without_unplanted()
            .expect("a change of kind keeps a design valid")
    }

    /// The same blocks, in which each plot that `earlier` had in a block of the same size has the place that it had.
    pub fn aligned_with(mut self, earlier: &Self) -> Self {
        let same_size = |(block, was): &(&mut Block, &Block)| block.plots.len() == was.plots.len();
        for (block, was) in self.blocks.iter_mut().zip(&earlier.blocks).filter(same_size) {
            let mut places: HashMap<&Entry, VecDeque<usize>> = HashMap::new();
            for (place, plot) in was.plots.iter().enumerate() {
                places.entry(&earlier.entries[plot.entry]).or_default().push_back(place);
            }
            let mut aligned = vec![None; block.plots.len()];
            let mut newcomers = VecDeque::new();
            for &plot in &block.plots {
                match places.get_mut(&self.entries[plot.entry]).and_then(VecDeque::pop_front) {
                    Some(place) => aligned[place] = Some(plot),
                    None => newcomers.push_back(plot),
                }
            }
            block.plots = aligned
                .into_iter()
                .filter_map(|plot| plot.or_else(|| newcomers.pop_front()))
                .collect();
        }
        self
    }

    /// The last unpinned single of each block, where it has one.
    pub fn spare_singles(&self) -> Vec<Option<Place>> {
        let is_spare = self.spare_test();
        let mut spare = vec![None; self.blocks.len()];
        for (place, _) in self.plots().filter(|(_, plot)| is_spare(plot)) {
            spare[place.block] = Some(place);
        }
        spare
    }

    /// A test of whether a plot of the design as it is now is an unpinned single, which an edit may move or drop.
    fn spare_test(&self) -> impl Fn(&Plot) -> bool + use<> {
        let entries = self.entries.iter().zip(self.replications());
        let is_single: Vec<bool> = entries
            .map(|(entry, plots)| entry.kind == Kind::Test && plots == 1)
            .collect();
        move |plot| !plot.pinned && is_single[plot.entry]
    }

    /// The design after `edit`, whose places and indices must be this design's.
    pub fn edited(&self, edit: &Edit, keep: Keep) -> Result<Self, DesignError> {
        let mut design = self.clone();
        let sizes = self.block_sizes();
        match *edit {
            Edit::Swap(first, second) => design.swap(first, second),
            Edit::TogglePin(place) => design.blocks[place.block].plots[place.plot].pinned ^= true,
            Edit::UnpinAll => design
                .blocks
                .iter_mut()
                .flat_map(|b| &mut b.plots)
                .for_each(|plot| plot.pinned = false),
            Edit::AddPlot { entry, block } => design.blocks[block].plots.push(Plot::of(entry)),
            Edit::RemovePlot(place) => _ = design.blocks[place.block].plots.remove(place.plot),
            Edit::RemoveEntry(entry) => design
                .blocks
                .iter_mut()
                .for_each(|b| b.plots.retain(|it| it.entry != entry)),
            Edit::AddBlock => design.add_block(keep),
            Edit::RemoveBlock(block) => design.remove_block(block, keep),
            Edit::Resize(ref sizes) => design.resize(sizes)?,
        }
        match edit {
            Edit::Swap(..) | Edit::TogglePin(_) | Edit::UnpinAll => return Ok(design),
            Edit::AddBlock if keep == Keep::BlockSizes => {
                design.resize(&[&sizes[..], &sizes[sizes.len() - 1..]].concat())?
            }
            Edit::AddPlot { .. } | Edit::RemovePlot(_) | Edit::RemoveEntry(_) if keep == Keep::BlockSizes => {
                design.resize(&sizes)?
            }
            _ => {}
        }
        design.without_unplanted()
    }

    fn add_block(&mut self, keep: Keep) {
        let is_check = |plot: &&Plot| self.entries[plot.entry].kind == Kind::Check;
        let checks = self.blocks[self.blocks.len() - 1]
            .plots
            .iter()
            .filter(is_check)
            .map(|plot| Plot::of(plot.entry));
        let is_free = |name: &String| self.blocks.iter().all(|block| block.name != *name);
        let name = (self.blocks.len() + 1..)
            .map(|number| number.to_string())
            .find(is_free)
            .unwrap_or_default();
        let mut added = Block {
            name,
            replicate: self.blocks[self.blocks.len() - 1].replicate,
            plots: checks.collect(),
        };
        // Real entries cannot be made up, so the largest blocks give up singles until the new one is as large.
        let is_spare = self.spare_test();
        let can_give = |block: &&mut Block| keep == Keep::Entries && block.replicate == added.replicate;
        let mut givers: Vec<&mut Block> = self.blocks.iter_mut().filter(can_give).collect();
        while let Some(largest) = (0..givers.len()).max_by_key(|&giver| givers[giver].plots.len()) {
            let plots = &mut givers[largest].plots;
            match plots
                .iter()
                .rposition(&is_spare)
                .filter(|_| plots.len() > added.plots.len() + 1)
            {
                Some(single) => added.plots.push(plots.remove(single)),
                None => _ = givers.swap_remove(largest),
            }
        }
        self.blocks.push(added);
    }

    fn remove_block(&mut self, block: usize, keep: Keep) {
        let removed = self.blocks.remove(block);
        let kept = removed
            .plots
            .iter()
            .filter(|plot| keep == Keep::Entries && self.entries[plot.entry].kind == Kind::Test);
        for plot in kept {
            let unfitness = |block: &&mut Block| (block.replicate != removed.replicate, block.plots.len());
            if let Some(smallest) = self.blocks.iter_mut().min_by_key(unfitness) {
                smallest.plots.push(Plot::of(plot.entry));
            }
        }
    }

    fn resize(&mut self, sizes: &[usize]) -> Result<(), DesignError> {
        Limit::Plots.check(sizes.iter().map(|&size| size as u64).sum())?;
        let is_spare = self.spare_test();
        let entries = std::sync::Arc::make_mut(&mut self.entries);
        let mut number = entries
            .iter()
            .filter_map(|entry| entry.name.parse::<u32>().ok())
            .max()
            .map_or(0, u64::from);
        for (block, &size) in self.blocks.iter_mut().zip(sizes) {
            for at in (0..block.plots.len()).rev() {
                if block.plots.len() > size && is_spare(&block.plots[at]) {
                    block.plots.remove(at);
                }
            }
            while block.plots.len() < size {
                number += 1;
                block.plots.push(Plot::of(entries.len()));
                entries.push(Entry {
                    name: number.to_string(),
                    kind: Kind::Test,
                });
            }
        }
        Ok(())
    }

    fn without_unplanted(mut self) -> Result<Self, DesignError> {
        let mut entries = Vec::new();
        let mut index = Vec::new();
        for (entry, plots) in self.entries.iter().zip(self.replications()) {
            index.push(entries.len());
            entries.extend((plots > 0).then(|| entry.clone()));
        }
        self.blocks
            .iter_mut()
            .flat_map(|block| &mut block.plots)
            .for_each(|plot| plot.entry = index[plot.entry]);
        Self::new(entries, self.blocks)
    }

    /// The edit that gives a sketch `size` and leaves its twice-replicated entries where they are, if there is one.
    pub fn resizing_to(&self, size: &Size) -> Option<Edit> {
        size.check().ok()?;
        let now = self.size()?;
        if now.twice != size.twice || now.blocks() != size.blocks() || now.checks != size.checks {
            return None;
        }
        let edit = Edit::Resize(size.block_sizes.clone());
        let resized = self.edited(&edit, Keep::BlockSizes).ok()?;
        (resized.block_sizes() == size.block_sizes).then_some(edit)
    }

    /// The design with a second plot for as many singles as it takes to link all its groups of blocks, if it has them.
    pub fn linked_by_second_plots(&self, keep: Keep) -> Option<Self> {
        let groups = self.groups();
        let mut design = self.clone();
        let sizes = self.block_sizes();
        let spare = self.spare_singles();
        let mut linked = groups.first()?.clone();
        let mut load = vec![0; sizes.len()];
        for group in &groups[1..] {
            let single = self.plot(group.iter().find_map(|&block| spare[block])?)?;
            let block = linked.iter().copied().min_by_key(|&block| load[block])?;
            design.blocks[block].plots.push(Plot::of(single.entry));
            load[block] += 1;
            linked.extend(group);
        }
        if keep == Keep::BlockSizes {
            design.resize(&sizes).ok()?;
        }
        design.without_unplanted().ok()
    }
}

#[cfg(test)]
mod tests;
