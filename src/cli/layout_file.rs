//! Reading a layout, for the commands that take one.

use super::input;
use crate::formats::Choices;
use crate::formats::choices::FileForm;
use crate::formats::script::read_trial;
use crate::trial::{SiteIndex, Trial};
use crate::words::listed;
use clap::Args;
use std::error::Error;
use std::path::Path;

/// How to read it, and which of its sites to take.
#[derive(Args)]
pub struct LayoutFile {
    /// Take only this site.
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    #[command(flatten, next_help_heading = "Reading the file")]
    reading: input::TableFlags,
    /// The column of blocks, or several that name a block together.
    #[arg(long, value_name = "COLUMN[,COLUMN]", value_delimiter = ',')]
    block: Vec<String>,
    /// How the file is arranged.
    #[arg(long, value_enum, ignore_case = true)]
    form: Option<FileForm>,
    /// The size to which a subdesign's blocks are filled with unreplicated entries.
    #[arg(long, value_name = "K")]
    fill_to: Option<usize>,
    /// Read a plot that has no block as a filler.
    #[arg(long)]
    unblocked_fillers: bool,
}

impl LayoutFile {
    /// The trial at `path`, and the site that was asked for. For a field model it need have no blocks.
    pub fn read(&self, path: &Path, is_for_model: bool) -> Result<(Trial, Option<SiteIndex>), Box<dyn Error>> {
        let choices = Choices {
            blocks: self.block.clone(),
            form: self.form,
            block_size: self.fill_to,
            unblocked_fillers: self.unblocked_fillers,
            blocks_optional: is_for_model,
            ..self.reading.choices()
        };
        let trial = input::report(read_trial(&input::read_file(path)?, &choices))?;
        let Some(name) = &self.site else {
            return Ok((trial, None));
        };
        let names = trial.site_names();
        let loosely = || {
            names
                .iter()
                .position(|its| its.to_lowercase() == name.trim().to_lowercase())
        };
        let index = names.iter().position(|its| its == name).or_else(loosely);
        let index = index.ok_or(format!(
            "No site is called “{name}”. The file has {}.",
            listed(&names, 12)
        ))?;
        Ok((trial, Some(SiteIndex::new(index))))
    }
}
