//! Proposes blocks for a site's entries, in the field that the user has.

use super::ground::{area, divisors, elongation};
use super::{Ground, Problem, Remedy, Room, Shape, Spare, describe_field};
use crate::design::Size;
use crate::limits::Limit;
use crate::words::counted;
use serde::{Deserialize, Serialize};

/// The most proposals for one field.
const MOST_PROPOSALS: usize = 6;

/// A number of blocks, and how they lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fit {
    /// The number of blocks, b.
    pub blocks: u32,
    /// The field and the blocks' shape.
    #[serde(flatten)]
    pub ground: Ground,
}

impl Fit {
    /// The sizes of its blocks with `plots` in all: as equal as can be, larger ones first.
    pub fn block_sizes(&self, plots: usize) -> Vec<usize> {
        Size::holding(plots, 0, self.blocks as usize, 0).block_sizes
    }

    /// "6 blocks of 10 or 11", with `plots` in all.
    pub fn describe_blocks(&self, plots: usize) -> String {
        let blocks = self.blocks as usize;
        let (least, most) = (plots / blocks, plots.div_ceil(blocks));
        let sizes = if least == most { least.to_string() } else { format!("{least} or {most}") };
        format!("{} of {sizes}", counted(blocks, "block"))
    }

    /// The one of `fits` that is most like this.
    pub fn nearest(self, fits: impl Iterator<Item = Self>) -> Option<Self> {
        fits.min_by(|a, b| a.unlike(&self).total_cmp(&b.unlike(&self)))
    }

    /// How far it is from `other`, first in the shape of its blocks and then in their number.
    fn unlike(&self, other: &Self) -> f64 {
        let kind = |fit: &Self| match fit.ground.shape {
            Shape::Rows => 0,
            Shape::Columns => 1,
            Shape::Rectangles(1, _) => 2,
            Shape::Rectangles(_, 1) => 3,
            Shape::Rectangles(high, wide) => 4 + u8::from(high > wide),
        };
        elongation(self.blocks, other.blocks) + f64::from(kind(self) != kind(other)) + 0.1 * f64::from(self != other)
    }
}

/// What a site's entries ask of a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Need {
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
}

impl Need {
    /// The plots that the blocks of `fit` may take up.
    pub fn room(&self, fit: Fit) -> usize {
        let blocks = fit.blocks as usize;
        fit.ground.room(blocks).min(self.largest_block.map_or(usize::MAX, |plots| plots.saturating_mul(blocks)))
    }

    /// The plots that it takes in `blocks` blocks.
    pub fn plots(&self, blocks: usize) -> usize {
        self.loose.saturating_add(self.per_block.saturating_mul(blocks))
    }

    /// The fewest blocks of at most `plots` plots that hold it.
    pub fn blocks_of(&self, plots: usize) -> usize {
        self.loose.div_ceil(plots.saturating_sub(self.per_block).max(1))
    }

    /// The most blocks that have two plots each, and a test entry.
    fn most_blocks(&self) -> usize {
        let filled = if self.per_block > 0 { self.loose } else { self.loose / 2 };
        filled.min(self.tests + self.replicated).clamp(1, Limit::Blocks.most())
    }

    /// The most blocks that can be linked, with `more` plots for the purpose.
    fn most_linked(&self, more: usize) -> usize {
        if self.per_block > 0 { self.most_blocks() } else { self.most_blocks().min(self.links + more + 1) }
    }

    /// About as many blocks as plots in each, but with four or more linking plots in a block.
    fn usual_blocks(&self) -> usize {
        let linked = if self.per_block > 0 { self.loose / (4 * self.per_block) } else { self.links / 2 };
        self.loose.isqrt().min(linked).clamp(1, self.most_blocks())
    }

    /// The proposals for the `site`th site, the usual one first.
    pub fn fits(&self, site: usize, room: Room, spare: Spare) -> Result<Vec<Fit>, Problem> {
        let instead = |room| Remedy::Room(site, room);
        let (blocks, block_size) = match room {
            Room::Field(rows, columns) => return self.in_field(site, rows, columns, spare),
            Room::Any => {
                let usual = self.usual_blocks();
                let near = usual - usual / 6..=(usual + usual / 6).min(self.most_linked(0));
                let left_over = |blocks: usize| self.loose.next_multiple_of(blocks) - self.loose;
                (near.min_by_key(|&blocks| left_over(blocks) + blocks.abs_diff(usual)).unwrap_or(usual), None)
            }
            Room::Blocks(blocks) => (blocks as usize, None),
            Room::BlockSize(plots) if plots as usize > self.per_block.max(1) => {
                let plots = (plots as usize).min(self.plots(1));
                (self.blocks_of(plots), Some(plots))
            }
            Room::BlockSize(plots) => {
                let beside = if self.per_block == 0 {
                    String::new()
                } else {
                    format!(" beside {}", counted(self.per_block, "check plot"))
                };
                let message =
                    format!("A block of {} has no room to compare entries{beside}.", counted(plots as usize, "plot"));
                let usual = self.plots(self.usual_blocks()).div_ceil(self.usual_blocks());
                return Err(Problem::new(message, [instead(Room::BlockSize(usual as u32))]));
            }
        };
        let fewer = instead(Room::Blocks(self.most_linked(0) as u32));
        if let Err(error) = Limit::Blocks.check(blocks as u64) {
            return Err(Problem::new(error.to_string(), [fewer, instead(Room::Any)]));
        } else if blocks == 0 || blocks > self.most_blocks() {
            let message = format!("{} cannot make {}.", counted(self.loose, "plot"), counted(blocks, "block"));
            return Err(Problem::new(message, [fewer, instead(Room::Any)]));
        } else if let Err(error) = Limit::Plots.check(self.plots(blocks) as u64) {
            return Err(Problem::new(error.to_string(), (room != Room::Any).then_some(instead(Room::Any))));
        }
        let plots = self.plots(blocks);
        let grounds = Ground::around(blocks, block_size.unwrap_or(plots.div_ceil(blocks)), plots);
        let mut fits: Vec<Fit> = grounds.into_iter().map(|ground| Fit { blocks: blocks as u32, ground }).collect();
        fits.retain(|fit| self.is_linked(fit, spare));
        if fits.is_empty() {
            let mut problem = self.unlinked(site, blocks);
            let more = (blocks <= self.tests && block_size.is_none()).then_some(Remedy::Twice(blocks as u32 - 1));
            problem.remedies.splice(..0, more);
            return Err(problem);
        }
        Ok(fits)
    }

    /// Whether `blocks` blocks can be linked.
    pub fn links(&self, blocks: usize) -> bool {
        blocks <= self.most_linked(0)
    }

    /// Why `blocks` blocks cannot be linked at the `site`th site.
    pub fn unlinked(&self, site: usize, blocks: usize) -> Problem {
        let message = format!(
            "Linking {} takes at least {} with two plots, or a check in every block, and this has {}.",
            counted(blocks, "block"),
            counted(blocks - 1, "entry"),
            self.replicated
        );
        Problem::new(message, [Remedy::Room(site, Room::Blocks(self.most_linked(0) as u32))])
    }

    /// Every way to have exactly `blocks` blocks in a field of `rows` × `columns`, whether it is proposed or not.
    pub fn with_blocks(&self, rows: u32, columns: u32, blocks: u32, spare: Spare) -> Vec<Fit> {
        let Ok(area) = area(rows, columns) else { return Vec::new() };
        let plots = self.plots(blocks as usize);
        if blocks == 0 || blocks as usize > self.most_blocks() || plots > area {
            return Vec::new();
        }
        let sizes = Size::holding(if spare == Spare::Empty { plots } else { area }, 0, blocks as usize, 0).block_sizes;
        let fits = Ground::within(rows, columns, &sizes).into_iter().map(|ground| Fit { blocks, ground });
        fits.filter(|fit| self.is_linked(fit, spare)).collect()
    }

    /// The fewest blocks of at most `plots` plots in a field of `rows` × `columns`, whose spare plots may be planted.
    pub fn blocks_in_field(&self, rows: u32, columns: u32, plots: u32, spare: Spare) -> u32 {
        let planted = if spare == Spare::Empty { 0 } else { rows.saturating_mul(columns) };
        (self.blocks_of(plots as usize) as u32).max(planted.div_ceil(plots.max(1)))
    }

    fn is_linked(&self, fit: &Fit, spare: Spare) -> bool {
        let left_over = self.room(*fit).saturating_sub(self.plots(fit.blocks as usize));
        let more = if spare == Spare::Doubled { left_over.min(self.tests - self.replicated) } else { 0 };
        fit.blocks as usize <= self.most_linked(more)
    }

    fn in_field(&self, site: usize, rows: u32, columns: u32, spare: Spare) -> Result<Vec<Fit>, Problem> {
        let instead = |rows: usize, columns: usize| Remedy::Room(site, Room::Field(rows as u32, columns as u32));
        let any = Remedy::Room(site, Room::Any);
        let area = area(rows, columns).map_err(|error| Problem::new(error.to_string(), [any]))?;
        let usual = self.usual_blocks();
        let possible = |fit: &Fit| self.plots(fit.blocks as usize) <= area && self.is_linked(fit, spare);
        let fit = |blocks: u32, shape| Fit { blocks, ground: Ground { rows, columns, shape } };
        if area < self.plots(1) {
            let (needed, field) = (self.plots(usual), describe_field(rows, columns));
            let (has, least) = (counted(area, "plot"), counted(self.plots(1), "plot"));
            let message = format!("A field of {field} has {has}, and the entries need at least {least}.");
            let (rows, columns) = (rows.max(1) as usize, columns.max(1) as usize);
            let twice = self.replicated.checked_sub(needed - area).filter(|_| self.links == self.replicated);
            let larger = [instead(needed.div_ceil(columns), columns), instead(rows, needed.div_ceil(rows))];
            return Err(Problem::new(message, larger.into_iter().chain(twice.map(|n| Remedy::Twice(n as u32)))));
        }
        let wides: Vec<u32> = divisors(columns).collect();
        let mut tilings = Vec::new();
        for high in divisors(rows) {
            tilings
                .extend(wides.iter().map(|&wide| fit(rows / high * (columns / wide), Shape::Rectangles(high, wide))));
        }
        tilings.retain(possible);
        // Near the usual number of blocks, and compact or else whole rows or columns.
        let cost = |fit: &Fit| match fit.ground.shape {
            Shape::Rectangles(high, wide) if wide < columns && high < rows => 0.1 * elongation(high, wide),
            _ => 0.2,
        } + elongation(fit.blocks, usual as u32);
        tilings.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        let mut fits: Vec<Fit> = Vec::new();
        for tiling in tilings {
            if fits.iter().filter(|fit| fit.blocks == tiling.blocks).count() < 2 {
                fits.push(tiling);
            }
        }
        // Winding blocks come in any number, and leave spare plots together at the end of the field.
        let blocks = (1..=usual as u32).rev().find(|&blocks| possible(&fit(blocks, Shape::Rows))).unwrap_or(1);
        let gaping = |fit: &Fit| spare == Spare::Empty && area - self.plots(fit.blocks as usize) > area / 5;
        let poor = fits.first().is_none_or(|best| elongation(best.blocks, blocks) > 2.0 || gaping(best));
        if poor || (spare == Spare::Empty && area > self.plots(blocks as usize)) {
            fits.truncate(MOST_PROPOSALS - 2);
            let at = if poor { 0 } else { fits.len() };
            fits.splice(at..at, [Shape::Rows, Shape::Columns].map(|shape| fit(blocks, shape)));
        }
        fits.truncate(MOST_PROPOSALS);
        Ok(fits)
    }
}
