//! A layout from blocks as the paper writes them: a whole design, a subdesign to be filled, or a subdesign's dual.

use super::site::{self, Planted};
use crate::formats::braces::{self, BracesError};
use crate::formats::choices::{Choices, Form};
use crate::formats::reading::{Note, Preview, Setting};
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
pub fn read(text: &str, choices: &Choices, preview: &mut Preview) -> Result<Trial, Note> {
    let dual = choices.form == Some(Form::Dual);
    preview.form = Some(if dual { Form::Dual } else { Form::Blocks });
    let refusal = |error: BracesError| Note::plain(error.to_string());
    let blocks = braces::blocks(text).map_err(refusal)?;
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
            let text = format!(
                "Entry {entry} is in {plots} of the plots, so this is read as a whole design, not a subdesign."
            );
            preview.warnings.push(Note::about(Setting::Form, text));
            return whole_design(&blocks, choices, &mut preview.warnings);
        }
        other => other.map_err(refusal)?,
    };
    let smallest = subdesign.smallest_block_size();
    let size = choices.block_size.unwrap_or(smallest);
    if size < smallest {
        let text = format!("Blocks of {size} plots leave no room for a single. The smallest block size is {smallest}.");
        return Err(Note::about(Setting::BlockSize, text));
    }
    Limit::Plots.check((size as u64).saturating_mul(subdesign.blocks as u64))?;
    if choices.block_size.is_none() {
        let text = format!("This subdesign is filled with singles to the smallest block size, {size} plots.");
        preview.warnings.push(Note::about(Setting::BlockSize, text));
    }
    let design = subdesign.filled(size).map_err(|error| Note::plain(error.to_string()))?;
    super::kinds::marked(Trial::sketch("Loaded layout", design, Origin::Loaded), choices)
}

fn whole_design(blocks: &[Vec<&str>], choices: &Choices, warnings: &mut Vec<Note>) -> Result<Trial, Note> {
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
