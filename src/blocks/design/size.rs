//! The size of a trial, whether a connected design of that size exists, and the nearest sizes where one does.

use super::{Design, Kind};
use crate::limits::{Limit, LimitError};
use crate::words::counted;
use serde::{Deserialize, Serialize};

/// A request for a design in which test entries have one plot or two, and each check has one in every block.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Size {
    /// Entries with two plots, u.
    pub twice: usize,
    /// All the plots of each block, checks included.
    pub block_sizes: Vec<usize>,
    /// Checks, c.
    pub checks: usize,
}

/// Why no connected design has a size.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum SizeError {
    /// It is too large.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// There is nothing to compare.
    #[error("A trial needs at least one block and two entries to compare.")]
    TooSmall,
    /// A block has no room for a test entry.
    #[error("A block of {} has no room for an entry{}.", counted(*.plots, "plot"), beside(*.checks))]
    NoRoom {
        /// The smallest block.
        plots: usize,
        /// The checks that it must hold.
        checks: usize,
    },
    /// The twice-replicated entries do not fit.
    #[error("Two plots each for {} make {}, but the blocks have only {} for entries.",
        counted(*.twice, "entry"), counted(.twice.saturating_mul(2), "plot"), counted(*.plots, "plot"))]
    TooManyTwice {
        /// Entries with two plots.
        twice: usize,
        /// Plots for test entries.
        plots: usize,
    },
    /// The twice-replicated entries cannot link the blocks.
    #[error("Linking {} takes at least {} with two plots, or a check in every block; there {} only {}.",
        counted(*.blocks, "block"), counted(.blocks - 1, "entry"), if *.twice == 1 { "is" } else { "are" }, .twice)]
    TooFewTwice {
        /// Entries with two plots.
        twice: usize,
        /// Blocks.
        blocks: usize,
    },
}

fn beside(checks: usize) -> String {
    if checks == 0 {
        String::new()
    } else {
        format!(" beside {}", counted(checks, "check"))
    }
}

impl Size {
    /// The paper's (u, b, k). Check the limit on blocks first if the number is a user's.
    pub fn equal(twice: usize, blocks: usize, block_size: usize) -> Self {
        Self {
            twice,
            block_sizes: vec![block_size; blocks],
            checks: 0,
        }
    }

    /// The size that holds `entries` test entries in blocks that differ by at most one plot, larger ones first.
    pub fn holding(entries: usize, twice: usize, blocks: usize, checks: usize) -> Self {
        let plots = entries.saturating_add(twice);
        let size = |block| (plots / blocks + usize::from(block < plots % blocks)).saturating_add(checks);
        Self {
            twice,
            block_sizes: (0..blocks).map(size).collect(),
            checks,
        }
    }

    /// The number of blocks, b.
    pub fn blocks(&self) -> usize {
        self.block_sizes.len()
    }

    /// The block size k, if all blocks have the same.
    pub fn block_size(&self) -> Option<usize> {
        self.block_sizes
            .first()
            .copied()
            .filter(|first| self.block_sizes.iter().all(|size| size == first))
    }

    /// The mean of its blocks' sizes, to the nearest plot.
    pub fn mean_block_size(&self) -> usize {
        (self.block_sizes.iter().sum::<usize>() + self.blocks() / 2) / self.blocks().max(1)
    }

    /// Each block's plots for test entries.
    pub fn test_plots(&self) -> Vec<usize> {
        self.block_sizes
            .iter()
            .map(|size| size.saturating_sub(self.checks))
            .collect()
    }

    /// The number of test entries, v.
    pub fn entries(&self) -> usize {
        self.test_plots()
            .into_iter()
            .fold(0, usize::saturating_add)
            .saturating_sub(self.twice)
    }

    /// Refuses a size that is past the limits.
    pub fn check_limits(&self) -> Result<(), LimitError> {
        Limit::Blocks.check(self.blocks() as u64)?;
        Limit::Plots.check(
            self.block_sizes
                .iter()
                .fold(0, |sum: u64, &size| sum.saturating_add(size as u64)),
        )
    }

    /// Says why no connected design has this size, if none has.
    pub fn check(&self) -> Result<(), SizeError> {
        self.check_limits()?;
        let twice = self.twice;
        let blocks = self.blocks();
        let smallest = *self.block_sizes.iter().min().ok_or(SizeError::TooSmall)?;
        let plots = self.test_plots().iter().sum();
        if smallest <= self.checks {
            Err(SizeError::NoRoom {
                plots: smallest,
                checks: self.checks,
            })
        } else if twice > plots / 2 {
            Err(SizeError::TooManyTwice { twice, plots })
        } else if self.checks == 0 && twice + 1 < blocks {
            Err(SizeError::TooFewTwice { twice, blocks })
        } else if self.entries() < 2 {
            Err(SizeError::TooSmall)
        } else {
            Ok(())
        }
    }

    /// Possible sizes near an impossible one, each changing as little as it can.
    pub fn nearest(&self) -> Vec<Size> {
        let blocks = self.blocks().clamp(1, Limit::Blocks.most());
        let checks = self.checks.min(100);
        let largest = self
            .block_sizes
            .iter()
            .copied()
            .max()
            .unwrap_or(0)
            .min(Limit::Plots.most());
        let make = |twice, blocks, block_size| Self {
            checks,
            ..Self::equal(twice, blocks, block_size)
        };
        let linking = |blocks: usize| if checks == 0 { blocks - 1 } else { 0 };
        let twice = self.twice.min(Limit::Plots.most() / 2);
        let roomy = (2 * twice.max(linking(blocks))).div_ceil(blocks).max(2) + checks;
        let capped = largest
            .max(checks + 2 + usize::from(blocks == 1))
            .min(Limit::Plots.most() / blocks);
        let fitting = (blocks * capped.saturating_sub(checks) / 2)
            .min(twice)
            .max(linking(blocks));
        let fewer = blocks
            .min(Limit::Plots.most() / largest.max(1))
            .min(if checks == 0 { twice + 1 } else { blocks });
        let more = (2 * twice)
            .div_ceil(largest.saturating_sub(checks).max(1))
            .clamp(1, Limit::Blocks.most());
        let candidates = [
            make(fitting, blocks, capped),
            make(twice, blocks, roomy.max(capped)),
            make(twice, fewer, largest),
            make(twice, more.max(blocks), largest),
            Self {
                checks: 1,
                ..make(twice, blocks, largest + 1)
            },
        ];
        let mut nearest = Vec::new();
        for (rank, size) in candidates.into_iter().enumerate() {
            let helps = rank < 4 || matches!(self.check(), Err(SizeError::TooFewTwice { .. }));
            if helps && size.check().is_ok() && !nearest.contains(&size) {
                nearest.push(size);
            }
        }
        nearest
    }

    /// In a user's words: "13 entries with two plots, 6 blocks of 10".
    pub fn describe(&self) -> String {
        let least = self.block_sizes.iter().min().unwrap_or(&0);
        let most = self.block_sizes.iter().max().unwrap_or(&0);
        let sizes = if least == most {
            least.to_string()
        } else {
            format!("{least} to {most}")
        };
        let checks = if self.checks == 0 {
            String::new()
        } else {
            format!(", {}", counted(self.checks, "check"))
        };
        format!(
            "{} with two plots, {} of {sizes}{checks}",
            counted(self.twice, "entry"),
            counted(self.blocks(), "block")
        )
    }
}

impl Design {
    /// Its size without the fillers, if no test entry has more than two plots and each check has equally many in
    /// every block. A check with two plots a block counts as two checks, which informs the blocks alike.
    pub fn size(&self) -> Option<Size> {
        let mut block_sizes = vec![0; self.blocks.len()];
        let informs = |entry: usize| self.entries[entry].kind != Kind::Filler;
        self.plots()
            .filter(|(_, plot)| informs(plot.entry))
            .for_each(|(place, _)| block_sizes[place.block] += 1);
        block_sizes.retain(|&size| size > 0);
        let mut size = Size {
            twice: 0,
            block_sizes,
            checks: 0,
        };
        for (entry, blocks) in self.entries.iter().zip(self.blocks_of_entries()) {
            match (entry.kind, blocks.len()) {
                (Kind::Filler, _) | (Kind::Test, 1) => {}
                (Kind::Test, 2) => size.twice += 1,
                (Kind::Test, _) => return None,
                (Kind::Check, plots) => {
                    if !blocks
                        .chunk_by(|a, b| a == b)
                        .all(|run| run.len() * size.blocks() == plots)
                    {
                        return None;
                    }
                    size.checks += plots / size.blocks();
                }
            }
        }
        Some(size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn an_impossible_size_says_why_in_the_users_numbers() {
        let why = |size: Size| size.check().unwrap_err().to_string();
        assert_eq!(
            why(Size::equal(3, 6, 10)),
            "Linking 6 blocks takes at least 5 entries with two plots, or a check in every block; there are only 3."
        );
        assert_eq!(
            why(Size::equal(40, 6, 10)),
            "Two plots each for 40 entries make 80 plots, but the blocks have only 60 plots for entries."
        );
        assert_eq!(
            why(Size {
                checks: 3,
                ..Size::equal(0, 6, 3)
            }),
            "A block of 3 plots has no room for an entry beside 3 checks."
        );
        assert_eq!(
            Size {
                checks: 1,
                ..Size::equal(0, 6, 3)
            }
            .check(),
            Ok(())
        );
    }

    #[test]
    fn no_impossible_size_is_a_dead_end() {
        let mut random = Random::new(1);
        let mut number = || {
            let scale = [3, 12, 1_500, 400_000][random.below(4)];
            random.below(scale)
        };
        for _ in 0..2_000 {
            let size = Size {
                checks: number() % 7,
                ..Size::equal(number(), number() % 2_000, number())
            };
            assert!(
                size.check().is_ok() || !size.nearest().is_empty(),
                "{}",
                size.describe()
            );
        }
    }

    #[test]
    fn entries_that_do_not_divide_get_unequal_blocks() {
        let size = Size::holding(48, 13, 6, 1);
        assert_eq!(size.block_sizes, [12, 11, 11, 11, 11, 11]);
        assert_eq!(size.entries(), 48);
    }
}
