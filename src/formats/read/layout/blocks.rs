//! A layout from blocks as the paper writes them: a whole design, a subdesign to be filled, or a subdesign's dual.

use super::site::{self, Planted};
use crate::formats::braces::{self, BracesError};
use crate::formats::choices::{Choices, FileForm};
use crate::formats::findings::{GridFinding, LayoutFinding, ReadFinding};
use crate::formats::read::table::kinds;
use crate::formats::reading::Preview;
use crate::limits::Limit;
use crate::trial::{Origin, Trial};

/// Whether one of the first lines starts with a brace.
pub fn are_likely(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    lines
        .take(3)
        .any(|line| line.trim_start_matches([' ', '\t', '$', '\\', '"']).starts_with('{') && line.contains([',', ' ']))
}

/// The trial.
pub fn read(
    text: &str,
    choices: &Choices,
    preview: &mut Preview,
    warnings: &mut Vec<ReadFinding>,
) -> Result<Trial, ReadFinding> {
    let dual = choices.form == Some(FileForm::Dual);
    preview.form = Some(if dual { FileForm::Dual } else { FileForm::Blocks });
    let blocks = braces::blocks(text).map_err(GridFinding::Braces)?;
    preview.headers = vec![
        if dual {
            "Blocks of the entry"
        } else {
            "Entries of the block"
        }
        .to_owned(),
    ];
    preview.rows = (1..=8)
        .zip(&blocks)
        .map(|(number, labels)| (number, vec![labels[..labels.len().min(40)].join(", ")]))
        .collect();
    preview.row_count = blocks.len();
    let subdesign = match braces::read(text, dual) {
        Err(BracesError::NotTwice { entry, plots }) => {
            warnings.push(GridFinding::WholeDesign { entry, plots }.into());
            return whole_design(&blocks, choices, warnings);
        }
        other => other.map_err(GridFinding::Braces)?,
    };
    let smallest = subdesign.smallest_block_size();
    let size = choices.block_size.unwrap_or(smallest);
    if size < smallest {
        return Err(GridFinding::SmallBlocks { chosen: size, smallest }.into());
    }
    Limit::Plots.check((size as u64).saturating_mul(subdesign.blocks as u64))?;
    if choices.block_size.is_none() {
        warnings.push(GridFinding::FilledToSmallest(size).into());
    }
    let design = subdesign.filled(size).map_err(LayoutFinding::Design)?;
    kinds::marked(Trial::sketch("Loaded layout", design, Origin::Loaded), choices)
}

fn whole_design(
    blocks: &[Vec<&str>],
    choices: &Choices,
    warnings: &mut Vec<ReadFinding>,
) -> Result<Trial, ReadFinding> {
    let mut plots = Vec::new();
    for (number, labels) in (1..).zip(blocks) {
        let plot = |&entry| Planted {
            row: number,
            block: number.to_string(),
            entry,
            ..Planted::default()
        };
        plots.extend(labels.iter().map(plot));
    }
    site::of_names(plots, choices, warnings)
}
