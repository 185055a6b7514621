//! The largest trial and file that Twinplot accepts. Check a limit before allocating for it.

use crate::words::grouped;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A quantity with an upper limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    /// Blocks at one site.
    Blocks,
    /// Sites in one trial.
    Sites,
    /// Plots over all sites.
    Plots,
    /// Bytes in a file.
    FileBytes,
    /// Bytes in a compressed file once it is unpacked.
    UnpackedBytes,
    /// Plots at a site under a field model.
    ModelPlots,
    /// Those beyond each entry's first. Memory grows with their square.
    ModelContrasts,
    /// The crossings of its rows and its columns.
    ModelGrid,
    /// The levels of its fixed factors.
    ModelEffects,
    /// Its entries, if they are random. Time grows with their cube.
    RandomEntries,
    /// Blocks over all sites, for the combined figures. Time grows with their cube.
    CombinedBlocks,
    /// The effects of a model that is fitted to a site, without the entries that have one plot.
    FittedEffects,
    /// Those times the cells of its field, which is the memory that the fit takes.
    FittedCells,
    /// The columns of a harvest, times its plots.
    HarvestCells,
    /// Bytes in a file of markers, or in a matrix.
    MarkerBytes,
    /// Lines times markers, in a file that has to be held whole.
    HeldCalls,
    /// Lines in a kinship matrix, with a pedigree's ancestors and crosses. Memory grows with their square.
    RelatedLines,
    /// The plots of one site, or the entries of each of several, in a fit whose covariance is dense.
    DenseValues,
}

const MEGABYTE: u64 = 1_000_000;
const UNDER_MODEL: &str = " a site under a field model";

impl Limit {
    /// The largest value allowed.
    pub const fn most(self) -> usize {
        match self {
            Self::Blocks => 1_000,
            Self::Sites => 100,
            Self::Plots => 200_000,
            Self::FileBytes => 20 * MEGABYTE as usize,
            Self::UnpackedBytes => 200 * MEGABYTE as usize,
            Self::ModelPlots => 12_000,
            Self::ModelContrasts => 2_500,
            Self::ModelGrid => 100_000,
            Self::ModelEffects => 2_000,
            Self::RandomEntries => 3_000,
            Self::CombinedBlocks => 4_000,
            Self::FittedEffects => 3_000,
            Self::FittedCells => 40_000_000,
            Self::HarvestCells => 5_000_000,
            Self::MarkerBytes => 4_000 * MEGABYTE as usize,
            Self::HeldCalls => 500_000_000,
            Self::RelatedLines => 8_000,
            Self::DenseValues => 6_000,
        }
    }

    /// Refuses `found` if it is past the limit.
    pub fn check(self, found: u64) -> Result<(), LimitError> {
        if found > self.most() as u64 {
            Err(LimitError { limit: self, found })
        } else {
            Ok(())
        }
    }
}

/// A request that is past a [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub struct LimitError {
    /// The limit that was passed.
    pub limit: Limit,
    /// What was asked for.
    pub found: u64,
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit, scope) = match self.limit {
            Limit::Blocks => (1, "blocks", " a site"),
            Limit::Sites => (1, "sites", ""),
            Limit::Plots => (1, "plots", " in all"),
            Limit::FileBytes => (MEGABYTE, "MB", " a file"),
            Limit::UnpackedBytes => (MEGABYTE, "MB", " unpacked"),
            Limit::ModelPlots => (1, "plots", UNDER_MODEL),
            Limit::ModelContrasts => (1, "second and further plots", UNDER_MODEL),
            Limit::ModelGrid => (1, "crossings of rows and columns", UNDER_MODEL),
            Limit::ModelEffects => (1, "fixed effects", UNDER_MODEL),
            Limit::RandomEntries => (1, "random entries", UNDER_MODEL),
            Limit::CombinedBlocks => (1, "blocks", " in all for the combined figures"),
            Limit::FittedEffects => (1, "replicated entries and other effects", " a site in a fit"),
            Limit::FittedCells => (1, "plots times effects", " a site in a fit"),
            Limit::HarvestCells => (1, "values", " in a harvest"),
            Limit::MarkerBytes => (MEGABYTE, "MB", " a file of markers"),
            Limit::HeldCalls => (1, "calls", " in a file that does not have a marker a row"),
            Limit::RelatedLines => (1, "lines", " with kinship"),
            Limit::DenseValues => (1, "values", " in a fit with kinship or a structure between sites"),
        };
        let most = grouped(self.limit.most() as u64 / scale);
        let found = grouped(self.found.div_ceil(scale));
        write!(f, "The limit is {most} {unit}{scope}, and this has {found} {unit}.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_names_the_limit_and_what_was_found() {
        assert_eq!(Limit::Blocks.check(1_000), Ok(()));
        let refusal = Limit::Blocks.check(1_001).unwrap_err().to_string();
        assert_eq!(refusal, "The limit is 1,000 blocks a site, and this has 1,001 blocks.");
        let refusal = Limit::FileBytes.check(20_000_001).unwrap_err().to_string();
        assert_eq!(refusal, "The limit is 20 MB a file, and this has 21 MB.");
    }
}
