//! A site's field: giving its plots positions and numbers, and randomising what they hold.

use super::{BlockLabel, Content, Site, SitePlot};
use crate::blocks::design::{Design, Place};
use crate::field::arrange::{Reach, Rules};
use crate::field::{Cell, FieldError, Ground, Numbering, Randomisation, check_positions, randomise, separate_twins};
use crate::field::{CellUse, Laid, Layout, Terrain};
use crate::trial::BlockIndex;

/// How the entries came to be in their plots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// As the user gave them.
    Given,
    /// Randomised here.
    Randomised(Randomisation),
    /// As a search or a construction left them. Such a field cannot be exported.
    Unrandomised,
}

/// How the plots were arranged for the field, after their randomisation and with its seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrangement {
    /// What for.
    pub rules: Rules,
    /// Whether it was cut short, so that the seed would not give it again.
    pub stopped: bool,
}

/// How a site's plots came by their numbers and their entries. The plots themselves know where they lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The rule that gave the numbers, unless a loaded file gave them.
    pub numbering: Option<Numbering>,
    /// How the entries came to be in their plots.
    pub order: Order,
    /// How they were then arranged for the field, if they were.
    pub arranged: Option<Arrangement>,
    /// Whether plots were changed by hand since.
    pub edited: bool,
}

impl Field {
    /// The randomisation, if it was made here.
    pub fn randomisation(&self) -> Option<Randomisation> {
        match self.order {
            Order::Randomised(how) => Some(how),
            Order::Given | Order::Unrandomised => None,
        }
    }

    /// Whether it was loaded with no plot numbers, and has been given ours.
    pub fn came_without_numbers(&self) -> bool {
        self.order == Order::Given && self.numbering.is_some()
    }

    /// How the entries came to be in their plots, in a few words.
    pub fn history(&self) -> String {
        let start = match self.order {
            Order::Given => "In the order given, not randomised here".to_owned(),
            Order::Randomised(how) => format!("Randomised with number {}", how.seed),
            Order::Unrandomised => return "Not randomised".to_owned(),
        };
        let start = match self.arranged.map(|arranged| arranged.rules.reach) {
            Some(Reach::WithinBlocks) => format!("{start} and arranged for the field"),
            Some(Reach::AcrossBlocks) => format!("{start} and arranged for the field across blocks"),
            None => start,
        };
        if self.edited {
            format!("{start}, then changed by hand")
        } else {
            start
        }
    }
}

/// A sown plot of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlacedPlot {
    /// Its place in the site's design.
    pub place: Place,
    /// An index into that design's entries.
    pub entry: usize,
    /// Where it lies.
    pub cell: Cell,
    /// Its number.
    pub number: u32,
}

impl Site {
    /// Its field, if it has one.
    pub fn field(&self) -> Option<&Field> {
        self.field.as_ref()
    }

    /// Its field, if that is ready to be planted.
    pub fn ready_field(&self) -> Option<&Field> {
        self.field().filter(|field| field.order != Order::Unrandomised)
    }

    /// Whether it has plot numbers that its user knows: their own, or ours from a randomisation or an export.
    pub fn has_known_numbers(&self) -> bool {
        self.field
            .is_some_and(|field| !field.came_without_numbers() || self.stem.is_some())
    }

    /// The sown plots of its field, block by block. Without a field there are none.
    pub fn placed_plots(&self) -> impl Iterator<Item = PlacedPlot> + '_ {
        self.design.plots().zip(&self.plots).map_while(|((place, held), plot)| {
            Some(PlacedPlot {
                place,
                entry: held.entry,
                cell: plot.cell?,
                number: plot.number?,
            })
        })
    }

    /// Something of each of those, for each block.
    pub fn by_block<T>(&self, part: impl Fn(PlacedPlot) -> T) -> Vec<Vec<T>> {
        let mut blocks: Vec<Vec<T>> = self.blocks.iter().map(|_| Vec::new()).collect();
        for plot in self.placed_plots() {
            blocks[plot.place.block].push(part(plot));
        }
        blocks
    }

    /// For each block, the cell of each of its sown plots.
    pub fn cells(&self) -> Vec<Vec<Cell>> {
        self.by_block(|plot| plot.cell)
    }

    /// Its design with the cells of its plots, if it has a field.
    pub fn layout(&self) -> Option<Layout> {
        self.field.map(|_| Layout {
            design: self.design.clone(),
            cells: self.cells(),
        })
    }

    /// The cells of its guards and of its unusable ground.
    pub fn surroundings(&self) -> impl Iterator<Item = (Cell, CellUse)> + '_ {
        self.plots.iter().filter_map(|plot| match plot.content {
            Content::Guard => Some((plot.cell?, CellUse::Guard)),
            Content::Unusable => Some((plot.cell?, CellUse::Unusable)),
            Content::Sown { .. } | Content::Empty => None,
        })
    }

    /// The number of its guards.
    pub fn guards(&self) -> usize {
        self.plots.iter().filter(|plot| plot.content == Content::Guard).count()
    }

    /// The rows and columns that its sown plots span, with their surroundings.
    pub fn extent(&self) -> (u32, u32) {
        let span = |line: fn(Cell) -> u32| {
            let lines = || {
                self.plots
                    .iter()
                    .filter(|plot| plot.content != Content::Empty)
                    .filter_map(|plot| plot.cell)
                    .map(line)
            };
            lines()
                .max()
                .zip(lines().min())
                .map_or(0, |(last, first)| last - first + 1)
        };
        (span(|cell| cell.0), span(|cell| cell.1))
    }

    /// The number of test entries and checks with two plots that share a side.
    pub fn twins_side_by_side(&self) -> usize {
        separate_twins::side_by_side(self.design.blocks(), &self.cells(), &randomise::repeated(&self.design))
    }

    /// Says what is wrong with positions or numbers that came from outside.
    pub(in crate::trial) fn check_field(&self) -> Result<(), FieldError> {
        check_positions(self.plots.iter().filter_map(|plot| Some((plot.cell?, plot.number))))?;
        self.field
            .and_then(|field| field.numbering)
            .map_or(Ok(()), |numbering| numbering.check())
    }

    /// Gives it a new `field`, with a cell and a number for each plot of each block. Plots that hold nothing go,
    /// and so do the values.
    pub fn set_field(&mut self, field: Field, cells: &[Vec<Cell>], numbers: &[Vec<u32>]) {
        self.drop_values();
        self.plots.retain(SitePlot::is_sown);
        for (plot, (place, _)) in self.plots.iter_mut().zip(self.design.plots()) {
            plot.cell = Some(cells[place.block][place.plot]);
            plot.number = Some(numbers[place.block][place.plot]);
        }
        self.field = Some(field);
    }

    /// Gives it the positions of a loaded layout, and the plot numbers if the file has any. Faulty ones are refused.
    pub fn lay_out_as_given(&mut self, cells: &[Vec<Cell>], numbers: Option<Vec<Vec<u32>>>) -> Result<(), FieldError> {
        let numbering = numbers.is_none().then(Numbering::default);
        let numbers = numbers.unwrap_or_else(|| Numbering::default().numbers(cells));
        check_positions(
            cells
                .iter()
                .flatten()
                .copied()
                .zip(numbers.iter().flatten().copied().map(Some)),
        )?;
        self.set_field(
            Field {
                numbering,
                order: Order::Given,
                arranged: None,
                edited: false,
            },
            cells,
            &numbers,
        );
        Ok(())
    }

    /// Puts the blocks on `ground`, each with its plots in their present order. Does nothing if they do not fit.
    #[cfg(test)]
    pub fn lay_out(&mut self, ground: Ground) {
        self.lay_out_on(ground, &Terrain::default());
    }

    /// The same, round the guards and the unusable cells of `terrain`, which become plots with no entry.
    pub fn lay_out_on(&mut self, ground: Ground, terrain: &Terrain) {
        let Some(Laid { cells, others }) = terrain.lay(ground, &self.design.block_sizes()) else {
            return;
        };
        let earlier = self.field.unwrap_or(Field {
            numbering: None,
            order: Order::Unrandomised,
            arranged: None,
            edited: false,
        });
        let numbering = earlier.numbering.unwrap_or_default();
        self.set_field(
            Field {
                numbering: Some(numbering),
                arranged: None,
                ..earlier
            },
            &cells,
            &numbering.numbers(&cells),
        );
        for (cell, used_as, block) in others {
            let content = if used_as == CellUse::Guard {
                Content::Guard
            } else {
                Content::Unusable
            };
            let id = self.new_plot_id();
            self.plots.push(SitePlot {
                id,
                block: BlockIndex::new(block),
                cell: Some(cell),
                number: None,
                content,
            });
        }
        self.label_blocks();
    }

    /// Randomises it, on its own stream of the seed. Does nothing if it has no field.
    pub fn randomise(&mut self, how: Randomisation) {
        let Some(field) = self.field else { return };
        let earlier = field.randomisation().map(|earlier| earlier.seed);
        self.rearrange(&randomise::randomised(
            &self.design,
            &self.cells(),
            self.id.index(),
            earlier,
            how,
        ));
        self.set_order(Order::Randomised(how));
        self.label_blocks();
    }

    /// The same, and every pinned plot stays where it lies: the start of an arranging.
    pub fn randomise_round_pins(&mut self, seed: u32) {
        let pins: Vec<_> = self.design.plots().filter(|(_, plot)| plot.pinned).collect();
        self.randomise(Randomisation::usual(seed));
        let mut design = self.design.clone();
        for (index, &(home, pinned)) in pins.iter().enumerate() {
            let plots = (0..design.blocks()[home.block].plots.len()).map(|plot| Place {
                block: home.block,
                plot,
            });
            let is_settled = |place: Place| pins[..index].iter().any(|&(settled, _)| settled == place);
            if let Some(now) = plots
                .filter(|&place| design.plot(place) == Some(pinned))
                .find(|&it| !is_settled(it))
            {
                design.swap(home, now);
            }
        }
        self.rearrange(&design);
    }

    /// Sows the `design` that an arranging gave.
    pub fn take_arrangement(&mut self, design: &Design, arrangement: Arrangement) {
        self.drop_values();
        self.rearrange(design);
        self.field = self.field.map(|field| Field {
            arranged: Some(arrangement),
            ..field
        });
    }

    /// Takes the user's word that the plots are in the order wanted, as in a layout that was randomised elsewhere.
    pub fn keep_order(&mut self) {
        if let Some(field) = self.field.as_mut().filter(|field| field.order == Order::Unrandomised) {
            field.order = Order::Given;
        }
    }

    /// Records that the entries have been put in their plots anew. No value is of such a plot.
    pub(in crate::trial) fn set_order(&mut self, order: Order) {
        self.drop_values();
        self.field = self.field.map(|field| Field {
            order,
            arranged: None,
            edited: false,
            ..field
        });
    }

    /// Records that some have been moved by hand.
    pub(in crate::trial) fn mark_edited(&mut self) {
        self.field = self.field.map(|field| Field { edited: true, ..field });
    }

    /// Numbers the sown plots anew. No entry moves.
    pub fn renumber(&mut self, numbering: Numbering) {
        let Some(field) = self.field else { return };
        let mut numbers = numbering.numbers(&self.cells()).into_iter().flatten();
        let is_in_use = self.stem.is_some() || self.has_values();
        for plot in &mut self.plots {
            let number = numbers.next();
            self.has_outdated_book |= is_in_use && plot.is_sown() && plot.number != number;
            plot.number = number;
        }
        self.field = Some(Field {
            numbering: Some(numbering),
            ..field
        });
        self.label_blocks();
    }

    /// Under numbering by block, makes plot 101 lie in block 1, and so on. Labels that are the user's own are kept.
    fn label_blocks(&mut self) {
        let is_by_block = |field: Field| field.order != Order::Given && field.numbering.is_some_and(|it| it.by_block);
        let is_ours = |block: &BlockLabel| {
            block
                .name
                .parse()
                .is_ok_and(|label| (1..=self.blocks.len()).contains(&label))
        };
        if !self.field.is_some_and(is_by_block) || !self.blocks.iter().all(is_ours) {
            return;
        }
        let numbers = self.by_block(|plot| plot.number);
        let mut walked: Vec<usize> = (0..numbers.len()).collect();
        walked.sort_by_key(|&block| numbers[block].first().copied().unwrap_or(u32::MAX));
        let mut blocks = self.design.blocks().to_vec();
        for (block, label) in walked.into_iter().zip(1_usize..) {
            blocks[block].name = label.to_string();
        }
        self.rearrange(&self.design.with_blocks(blocks).expect("the labels differ"));
    }
}
