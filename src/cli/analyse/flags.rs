//! The flags with which `analyse` and `select` read a harvest and fit its traits.

use super::model::Model;
use super::values::ValueFlags;
use super::yields::YieldFlags;
use super::{loading, years};
use crate::cli::input::{self, TableFlags};
use crate::cli::kinship::KinshipFlags;
use crate::cli::threads;
use crate::formats::Choices;
use crate::formats::choices::RowsAre;
use crate::formats::findings::UnreadCells;
use crate::harvest::{Analysis, Between, FitError, Fitting, Harvest, RankedLines, Request};
use crate::kinship::KinshipRecipe;
use crate::trial::Trial;
use clap::Args;
use std::error::Error;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Args)]
pub struct HarvestFlags {
    /// A field book with traits added, any table of plots, or a saved trial with its harvest; or - for standard input.
    harvest: PathBuf,
    /// The saved trial or field book to join the values to, if the file names only its plots.
    #[arg(long, value_name = "FILE")]
    book: Option<PathBuf>,
    /// Another year's harvest or saved trial, to analyse together with it. Repeat it for each.
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Rank only the lines that were sown in this year, or in the trial of this name if it has no year.
    #[arg(long, value_name = "YEAR")]
    year: Option<String>,
    /// Analyse only this site.
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    /// The result does not depend on it [default: one a core].
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(
        flatten,
        next_help_heading = "The model, which is chosen by AIC unless --random or --spatial is given"
    )]
    model: Model,
    /// The structure between sites [default: as AIC chooses].
    #[arg(long, value_enum, ignore_case = true)]
    between: Option<Between>,
    #[command(flatten, next_help_heading = "Kinship")]
    pub kinship: KinshipFlags,
    #[command(flatten, next_help_heading = "The values")]
    pub values: ValueFlags,
    #[command(flatten, next_help_heading = "Yield from plot weights")]
    yields: YieldFlags,
    #[command(flatten, next_help_heading = "Reading the file")]
    reading: TableFlags,
    /// The column of blocks, or several that name a block together, or none.
    #[arg(long, value_name = "COLUMN[,COLUMN]", value_delimiter = ',')]
    block: Vec<String>,
    /// What the rows are [default: as the file shows].
    #[arg(long, value_enum, ignore_case = true)]
    rows: Option<RowsAre>,
}

impl HarvestFlags {
    /// Those that are read.
    pub fn files(&self) -> Vec<&Path> {
        [self.harvest.as_path()]
            .into_iter()
            .chain(self.book.as_deref())
            .chain(self.with.iter().map(PathBuf::as_path))
            .chain(self.kinship.files())
            .collect()
    }

    /// The name of the trait that they derive, if they do.
    pub fn derived_trait(&self) -> Option<&'static str> {
        self.yields.trait_name()
    }

    fn load_from(
        &self,
        path: &Path,
        book: Option<&Path>,
        trait_name: Option<&str>,
    ) -> Result<(Trial, Vec<UnreadCells>), Box<dyn Error>> {
        let choices = Choices {
            blocks: self.block.clone(),
            rows_are: self.rows,
            missing: self.values.missing.clone(),
            trait_name: self.yields.weight().or(trait_name).map(str::to_owned),
            terms: self.model.headers().into_iter().chain(self.kinship.headers()).collect(),
            ..self.reading.choices()
        };
        let (trial, unread) = loading::load(choices, path, book)?;
        Ok((self.yields.applied(trial)?, unread))
    }

    /// The trial with its harvest, and the text under each trait that has any. The main trait may be known.
    pub fn load(&self, trait_name: Option<&str>) -> Result<(Trial, Vec<UnreadCells>), Box<dyn Error>> {
        self.load_from(&self.harvest, self.book.as_deref(), trait_name)
    }

    /// The `trial`'s harvest with any other years', once its values are corrected and those of the main `traits` have
    /// passed their checks.
    pub fn checked_harvest(
        &self,
        trial: &Trial,
        unread: &[UnreadCells],
        traits: &[String],
    ) -> Result<Arc<Harvest>, Box<dyn Error>> {
        let check_text = |trial: &Trial, unread: &[UnreadCells]| {
            let derived = trial
                .traits()
                .iter()
                .filter(|known| traits.contains(&known.name))
                .filter_map(|known| known.formula.as_ref());
            let sources = derived.flat_map(|formula| formula.sources()).map(|source| source.0);
            traits
                .iter()
                .map(String::as_str)
                .chain(sources)
                .try_for_each(|name| self.values.check_text(unread, name))
        };
        check_text(trial, unread)?;
        for other in trial.analysis().others.iter().filter(|_| self.with.is_empty()) {
            eprintln!(
                "twinplot: In the page it is analysed with “{}”. To do so here, give that trial with --with.",
                other.name
            );
        }
        let mut trials = vec![trial.clone()];
        for path in &self.with {
            let load = || -> Result<Trial, Box<dyn Error>> {
                let (other, unread) = self.load_from(path, None, traits.first().map(String::as_str))?;
                check_text(&other, &unread)?;
                Ok(Some(other)
                    .filter(Trial::has_values)
                    .ok_or("This trial was saved with no harvest.")?)
            };
            trials.push(load().map_err(|error| format!("{}: {error}", path.display()))?);
        }
        let mut harvest = years::corrected_harvest(trials, &self.values, traits)?;
        if let Some(name) = &self.site {
            harvest = harvest.of_site(input::position(
                &harvest.sites,
                name,
                "--site names no site of the file",
            )?);
        }
        eprintln!("Read as {}.", trial.read_as().describe(&harvest));
        for (column, place) in traits.iter().filter_map(|name| harvest.column(name)).zip(0..) {
            self.values.check(&harvest, column, place == 0)?;
        }
        trial.notes_on_harvest().for_each(|note| eprintln!("twinplot: {note}"));
        Ok(Arc::new(harvest))
    }

    /// The model that they ask for; or if they ask for none, the one that was saved with the `trial`.
    pub fn request(&self, trial: &Trial, harvest: &Harvest, trait_name: &str) -> Result<Request, Box<dyn Error>> {
        let saved = trial.analysis().or_usual(&harvest.traits());
        let mut request = match self.model == Model::default() {
            true => saved.for_trait(trait_name.to_owned()),
            false => self.model.request(harvest, trait_name)?,
        };
        request.between = self.between.or(request.between);
        if let Some(year) = &self.year {
            let seasons = harvest.seasons();
            let season = input::position(&seasons, year, "--year names none of several years of the harvest")?;
            request.ranked = RankedLines::OfSeason(seasons[season].clone());
        }
        Ok(request)
    }

    pub fn fitted(
        &self,
        harvest: Arc<Harvest>,
        request: Request,
        kinship: KinshipRecipe,
    ) -> Result<Analysis, Box<dyn Error>> {
        let mut fitting = Fitting::new(harvest, request, None)?.with_kinship(kinship);
        if fitting.is_long() {
            eprintln!(
                "twinplot: These models will take minutes to fit. --random block fits one with no trend at once."
            );
        }
        threads::finish_showing(&mut fitting, self.threads, Fitting::progress);
        let analysis = fitting.into_analysis();
        match self.between.is_some() && analysis.sole_site().is_some() {
            true => Err(format!("The model cannot be fitted. {}", FitError::TooFewSites).into()),
            false => Ok(analysis),
        }
    }
}
