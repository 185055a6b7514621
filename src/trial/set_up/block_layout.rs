//! Proposes blocks for a site's entries, in the field that the user has.

use crate::blocks::design::Size;
use crate::field::{BlockShape, Ground, area, divisors, elongation};
use crate::limits::Limit;
use crate::trial::{Obstacle, PlanError, Remedy, Room, Spare};
use crate::words::counted;

/// The most proposals for one field.
const MOST_PROPOSALS: usize = 6;

/// A number of blocks, and how they lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockLayout {
    /// The number of blocks, b.
    pub blocks: u32,
    /// The field and the blocks' shape.
    pub ground: Ground,
}

impl BlockLayout {
    /// The sizes of its blocks with `plots` in all: as equal as can be, larger ones first.
    pub fn block_sizes(&self, plots: usize) -> Vec<usize> {
        Size::holding(plots, 0, self.blocks as usize, 0).block_sizes
    }

    /// "6 blocks of 10 or 11", with `plots` in all.
    pub fn describe_blocks(&self, plots: usize) -> String {
        let blocks = self.blocks as usize;
        let least = plots / blocks;
        let most = plots.div_ceil(blocks);
        let sizes = if least == most {
            least.to_string()
        } else {
            format!("{least} or {most}")
        };
        format!("{} of {sizes}", counted(blocks, "block"))
    }

    /// The one of `layouts` that is most like this.
    pub fn nearest(self, layouts: impl Iterator<Item = Self>) -> Option<Self> {
        layouts.min_by(|a, b| a.unlike(&self).total_cmp(&b.unlike(&self)))
    }

    /// How far it is from `other`, first in the shape of its blocks and then in their number.
    fn unlike(&self, other: &Self) -> f64 {
        let kind = |layout: &Self| match layout.ground.shape {
            BlockShape::Rows => 0,
            BlockShape::Columns => 1,
            BlockShape::Rectangles(1, _) => 2,
            BlockShape::Rectangles(_, 1) => 3,
            BlockShape::Rectangles(high, wide) => 4 + u8::from(high > wide),
        };
        elongation(self.blocks, other.blocks) + f64::from(kind(self) != kind(other)) + 0.1 * f64::from(self != other)
    }
}

/// What a site's entries ask of a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Need {
    /// The blocks are shared equally among this many replicates, which is at least 1.
    pub replicates: usize,
    /// Plots that may go in any block.
    pub loose: usize,
    /// Check plots in every block.
    pub per_block: usize,
    /// Loose plots beyond each entry's first: each can link two blocks.
    pub links: usize,
    /// Test entries.
    pub tests: usize,
    /// Those with two or more plots.
    pub replicated: usize,
    /// Checks.
    pub checks: usize,
    /// The most plots in a block, if the user has said.
    pub largest_block: Option<usize>,
    /// The cells that are left for plots, in a field with guards or unusable ground. Blocks wind through those.
    pub usable: Option<usize>,
    /// Whether entries will be chosen to fill the field. Then `loose` is all its plots, with the checks' among them.
    pub fills: bool,
}

impl Need {
    /// The plots that the blocks of `layout` may take up.
    pub fn room(&self, layout: BlockLayout) -> usize {
        let blocks = layout.blocks as usize;
        self.usable.unwrap_or(layout.ground.room(blocks)).min(
            self.largest_block
                .map_or(usize::MAX, |plots| plots.saturating_mul(blocks)),
        )
    }

    /// The plots that it takes in `blocks` blocks.
    pub fn plots(&self, blocks: usize) -> usize {
        self.loose.saturating_add(self.beside_loose().saturating_mul(blocks))
    }

    /// The plots of each block that `loose` does not count.
    fn beside_loose(&self) -> usize {
        if self.fills { 0 } else { self.per_block }
    }

    /// The fewest blocks of at most `plots` plots that hold it.
    pub fn blocks_of(&self, plots: usize) -> usize {
        let blocks = self.loose.div_ceil(plots.saturating_sub(self.beside_loose()).max(1));
        blocks.next_multiple_of(self.replicates)
    }

    /// The most blocks, up to so many, that the replicates can share; but at least one each.
    fn shared_evenly(&self, blocks: usize) -> usize {
        (blocks / self.replicates).max(1) * self.replicates
    }

    /// The most blocks that have two plots each, and a test entry.
    fn most_blocks(&self) -> usize {
        let filled = match self.per_block {
            0 => self.loose / 2,
            checks if self.fills => self.loose / (checks + 1),
            _ => self.loose,
        };
        let test_plots = self.tests + self.replicated * (self.replicates - 1).max(1);
        filled.min(test_plots).clamp(1, Limit::Blocks.most())
    }

    /// The most blocks that can be linked, with `more` plots for the purpose.
    fn most_linked(&self, more: usize) -> usize {
        if self.per_block > 0 {
            self.most_blocks()
        } else {
            self.most_blocks().min(self.links + more + 1)
        }
    }

    /// About as many blocks as plots in each, but with four or more linking plots in a block.
    fn usual_blocks(&self) -> usize {
        let linked = if self.per_block > 0 {
            self.loose / (4 * self.per_block)
        } else {
            self.links / 2
        };
        self.shared_evenly(self.loose.isqrt().min(linked).min(self.most_blocks()))
    }

    /// The proposals for the `site`th site, the usual one first.
    pub fn layouts(&self, site: usize, room: Room, spare: Spare) -> Result<Vec<BlockLayout>, PlanError> {
        let instead = |room| Remedy::Room(site, room);
        if self.most_linked(0) < self.replicates {
            return Err(self.unlinked(site, self.replicates));
        }
        let (blocks, block_size) = match room {
            Room::Field(rows, columns) => return self.in_field(site, rows, columns, spare),
            Room::Any => {
                let usual = self.usual_blocks();
                // Replicates share the blocks, so the next counts that suit them may be further off.
                let reach = (usual / 6).max(if self.replicates > 1 { self.replicates } else { 0 });
                let near = (usual - reach).max(1)..=(usual + reach).min(self.most_linked(0));
                let near = near.filter(|blocks| blocks.is_multiple_of(self.replicates));
                let left_over = |blocks: usize| self.loose.next_multiple_of(blocks) - self.loose;
                (
                    near.min_by_key(|&blocks| left_over(blocks) + blocks.abs_diff(usual))
                        .unwrap_or(usual),
                    None,
                )
            }
            Room::Blocks(blocks) => (blocks as usize, None),
            Room::BlockSize(plots) if plots as usize > self.per_block.max(1) => {
                let plots = (plots as usize).min(self.plots(1));
                (self.blocks_of(plots), Some(plots))
            }
            Room::BlockSize(plots) => {
                let obstacle = Obstacle::BlockTooSmall {
                    plots: plots as usize,
                    check_plots: self.per_block,
                };
                let usual = self.plots(self.usual_blocks()).div_ceil(self.usual_blocks());
                return Err(PlanError::new(obstacle, [instead(Room::BlockSize(usual as u32))]));
            }
        };
        let fewer = instead(Room::Blocks(self.shared_evenly(self.most_linked(0)) as u32));
        if let Err(error) = Limit::Blocks.check(blocks as u64) {
            return Err(PlanError::new(error, [fewer, instead(Room::Any)]));
        } else if blocks == 0 || blocks > self.most_blocks() {
            let obstacle = Obstacle::TooManyBlocks {
                plots: self.loose,
                blocks,
            };
            return Err(PlanError::new(obstacle, [fewer, instead(Room::Any)]));
        } else if !blocks.is_multiple_of(self.replicates) {
            let replicates = self.replicates;
            let mut nearest = vec![self.shared_evenly(blocks), blocks.next_multiple_of(replicates)];
            nearest.dedup();
            let remedies = nearest.into_iter().map(|blocks| instead(Room::Blocks(blocks as u32)));
            return Err(PlanError::new(
                Obstacle::UnevenReplicates { blocks, replicates },
                remedies,
            ));
        } else if let Err(error) = Limit::Plots.check(self.plots(blocks) as u64) {
            return Err(PlanError::new(error, (room != Room::Any).then_some(instead(Room::Any))));
        }
        let plots = self.plots(blocks);
        let grounds = Ground::around(blocks, block_size.unwrap_or(plots.div_ceil(blocks)), plots);
        let mut layouts: Vec<BlockLayout> = grounds
            .into_iter()
            .map(|ground| BlockLayout {
                blocks: blocks as u32,
                ground,
            })
            .collect();
        layouts.retain(|layout| self.is_linked(layout, spare));
        if layouts.is_empty() {
            let mut error = self.unlinked(site, blocks);
            let more = (blocks <= self.tests && block_size.is_none()).then_some(Remedy::Twice(blocks as u32 - 1));
            error.remedies.splice(..0, more);
            return Err(error);
        }
        Ok(layouts)
    }

    /// Whether `blocks` blocks can be linked.
    pub fn links(&self, blocks: usize) -> bool {
        blocks <= self.most_linked(0)
    }

    /// Why `blocks` blocks cannot be linked at the `site`th site.
    pub fn unlinked(&self, site: usize, blocks: usize) -> PlanError {
        let obstacle = Obstacle::Unlinked {
            blocks,
            replicated: self.replicated,
        };
        let remedy = match self.most_linked(0) {
            most if most < self.replicates => Remedy::NoReplicates,
            most => Remedy::Room(site, Room::Blocks(self.shared_evenly(most) as u32)),
        };
        PlanError::new(obstacle, [remedy])
    }

    /// Every way to have exactly `blocks` blocks in a field of `rows` × `columns`, whether it is proposed or not.
    pub fn with_blocks(&self, rows: u32, columns: u32, blocks: u32, spare: Spare) -> Vec<BlockLayout> {
        let Ok(area) = area(rows, columns) else {
            return Vec::new();
        };
        let area = self.usable.unwrap_or(area);
        let plots = self.plots(blocks as usize);
        if blocks == 0 || blocks as usize > self.most_blocks() || plots > area {
            return Vec::new();
        }
        let sizes = Size::holding(if spare.is_unsown() { plots } else { area }, 0, blocks as usize, 0).block_sizes;
        let grounds = match self.usable {
            Some(_) => [BlockShape::Rows, BlockShape::Columns]
                .map(|shape| Ground { rows, columns, shape })
                .to_vec(),
            None => Ground::within(rows, columns, &sizes),
        };
        let layouts = grounds.into_iter().map(|ground| BlockLayout { blocks, ground });
        self.suited(layouts.filter(|layout| self.is_linked(layout, spare)), spare)
    }

    /// Those `layouts` as they lie under this use of their spare plots, once each.
    pub fn suited(&self, layouts: impl IntoIterator<Item = BlockLayout>, spare: Spare) -> Vec<BlockLayout> {
        let mut suited = Vec::new();
        for mut layout in layouts {
            if spare == Spare::End && self.room(layout) > self.plots(layout.blocks as usize) {
                layout.ground = layout.ground.wound();
            }
            if spare != Spare::End || !suited.contains(&layout) {
                suited.push(layout);
            }
        }
        suited
    }

    /// The fewest blocks of at most `plots` plots in a field of `rows` × `columns`, whose spare plots may be planted.
    pub fn blocks_in_field(&self, rows: u32, columns: u32, plots: u32, spare: Spare) -> u32 {
        let planted = if spare.is_unsown() {
            0
        } else {
            self.usable.map_or(rows.saturating_mul(columns), |cells| cells as u32)
        };
        let blocks = (self.blocks_of(plots as usize) as u32).max(planted.div_ceil(plots.max(1)));
        blocks.next_multiple_of(self.replicates as u32)
    }

    /// Whether its blocks can be linked, and shared among the replicates.
    fn is_linked(&self, layout: &BlockLayout, spare: Spare) -> bool {
        let left_over = self.room(*layout).saturating_sub(self.plots(layout.blocks as usize));
        let more = if spare == Spare::Doubled {
            left_over.min(self.tests - self.replicated)
        } else {
            0
        };
        let blocks = layout.blocks as usize;
        blocks <= self.most_linked(more) && blocks.is_multiple_of(self.replicates)
    }

    fn in_field(&self, site: usize, rows: u32, columns: u32, spare: Spare) -> Result<Vec<BlockLayout>, PlanError> {
        let instead = |rows: usize, columns: usize| Remedy::Room(site, Room::Field(rows as u32, columns as u32));
        let any = Remedy::Room(site, Room::Any);
        let area = area(rows, columns).map_err(|error| PlanError::new(error, [any]))?;
        let set_aside = area - self.usable.unwrap_or(area);
        let area = area - set_aside;
        let usual = self.usual_blocks();
        let possible =
            |layout: &BlockLayout| self.plots(layout.blocks as usize) <= area && self.is_linked(layout, spare);
        let layout = |blocks: u32, shape| BlockLayout {
            blocks,
            ground: Ground { rows, columns, shape },
        };
        if area < self.plots(self.replicates) {
            let needed = self.plots(usual);
            let obstacle = Obstacle::FieldTooSmall {
                per_block: self.per_block,
                rows,
                columns,
                usable: self.usable,
                needed: self.plots(self.replicates),
            };
            let rows = rows.max(1) as usize;
            let columns = columns.max(1) as usize;
            let twice = self
                .replicated
                .checked_sub(needed - area)
                .filter(|_| self.links == self.replicated && self.replicates == 1);
            let larger = [
                instead((needed + set_aside).div_ceil(columns), columns),
                instead(rows, (needed + set_aside).div_ceil(rows)),
            ];
            return Err(PlanError::new(
                obstacle,
                larger.into_iter().chain(twice.map(|n| Remedy::Twice(n as u32))),
            ));
        }
        let wides: Vec<u32> = divisors(columns).collect();
        let mut tilings = Vec::new();
        for high in divisors(rows) {
            tilings.extend(
                wides
                    .iter()
                    .map(|&wide| layout(rows / high * (columns / wide), BlockShape::Rectangles(high, wide))),
            );
        }
        tilings.retain(|tiling| self.usable.is_none() && possible(tiling));
        // Near the usual number of blocks, and compact or else whole rows or columns.
        let cost = |layout: &BlockLayout| match layout.ground.shape {
            BlockShape::Rectangles(high, wide) if wide < columns && high < rows => 0.1 * elongation(high, wide),
            _ => 0.2,
        } + elongation(layout.blocks, usual as u32);
        tilings.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        let mut layouts: Vec<BlockLayout> = Vec::new();
        for tiling in tilings {
            if layouts.iter().filter(|layout| layout.blocks == tiling.blocks).count() < 2 {
                layouts.push(tiling);
            }
        }
        // Winding blocks come in any number, and leave spare plots together at the end of the field.
        let blocks = (1..=usual as u32)
            .rev()
            .find(|&blocks| possible(&layout(blocks, BlockShape::Rows)))
            .unwrap_or(self.replicates as u32);
        let gaping = |layout: &BlockLayout| spare.is_unsown() && area - self.plots(layout.blocks as usize) > area / 5;
        let poor = layouts
            .first()
            .is_none_or(|best| elongation(best.blocks, blocks) > 2.0 || gaping(best));
        if poor || (spare.is_unsown() && area > self.plots(blocks as usize)) {
            layouts.truncate(MOST_PROPOSALS - 2);
            let at = if poor { 0 } else { layouts.len() };
            layouts.splice(
                at..at,
                [BlockShape::Rows, BlockShape::Columns].map(|shape| layout(blocks, shape)),
            );
        }
        layouts.truncate(MOST_PROPOSALS);
        Ok(layouts)
    }
}
