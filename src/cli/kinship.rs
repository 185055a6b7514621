//! `twinplot kinship`, and the flags with which `analyse` and `select` take kinship too.

use super::input::warn;
use super::{Outcome, progress};
use crate::formats::kinship_file::KinshipForm;
use crate::formats::wording::flag;
use crate::formats::workbook::CellValue;
use crate::formats::{delimited, read_kinship};
use crate::harvest::Harvest;
use crate::kinship::{Expected, KinshipRecipe, KinshipSources, MarkerRules, Matching};
use crate::words::{counted, grouped, listed};
use clap::Args;
use std::error::Error;
use std::path::{Path, PathBuf};

#[derive(Args, Clone)]
pub struct KinshipFlags {
    /// Dosages or calls, VCF, HapMap, DArT or PLINK's .raw. It may be gzipped.
    #[arg(long, value_name = "FILE", conflicts_with = "kinship")]
    markers: Option<PathBuf>,
    /// That of the markers [default: as their calls show].
    #[arg(long, value_name = "N", requires = "markers", value_parser = ploidy)]
    ploidy: Option<u8>,
    /// Leave out markers whose rarer allele is less frequent than this.
    #[arg(long, value_name = "X", value_parser = frequency, default_value_t = MarkerRules::default().least_frequency)]
    min_maf: f64,
    /// A file of lines with their parents or pedigree strings; or the harvest's column of such strings.
    #[arg(long, value_name = "FILE|COLUMN")]
    pedigree: Option<String>,
    /// The pedigree's lines are fully inbred.
    #[arg(long, requires = "pedigree")]
    inbred: bool,
    /// The harvest's column of families.
    #[arg(long, value_name = "COLUMN")]
    pub family: Option<String>,
    /// A ready matrix, with names down the side.
    #[arg(long, value_name = "FILE")]
    kinship: Option<PathBuf>,
    /// The line that the kinship's file calls THEIRS is the entry OURS. Repeat it for each.
    #[arg(long, value_name = "THEIRS=OURS", value_parser = two_names)]
    same: Vec<(String, String)>,
}

fn ploidy(text: &str) -> Result<u8, &'static str> {
    text.parse()
        .ok()
        .filter(|it| [2, 4, 6, 8, 10, 12].contains(it))
        .ok_or("write an even number up to 12")
}

fn frequency(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|it| (0.0..0.5).contains(it))
        .ok_or("write a number from 0 to under 0.5")
}

fn two_names(text: &str) -> Result<(String, String), &'static str> {
    let (theirs, ours) = text.split_once('=').ok_or("write two names with = between")?;
    Ok((theirs.to_owned(), ours.to_owned()))
}

/// Adds the file at `path` to the `sources`. Its warnings are printed.
fn add_file(
    path: &Path,
    form: KinshipForm,
    entries: &[&str],
    sources: &mut KinshipSources,
) -> Result<(), Box<dyn Error>> {
    let name = path.display();
    let file = std::fs::File::open(path).map_err(|error| format!("{name} cannot be read: {error}"))?;
    let (length, mut warnings) = (file.metadata()?.len(), Vec::new());
    let found = progress::showing(|report| read_kinship((file, length), form, entries, report, &mut warnings));
    warn(warnings);
    let contents = found.map_err(|finding| format!("{name}: {}", finding.text()))?;
    contents.add_to(sources, name.to_string(), Vec::new());
    Ok(())
}

impl KinshipFlags {
    /// The files that they name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [
            self.markers.as_deref(),
            self.kinship.as_deref(),
            self.pedigree.as_deref().map(Path::new),
        ]
        .into_iter()
        .flatten()
    }

    /// The harvest's columns that they may name.
    pub fn headers(&self) -> impl Iterator<Item = String> {
        self.family.iter().chain(&self.pedigree).cloned()
    }

    /// The sources that they name; or if they name none, those that were `saved` with the trial.
    pub fn sources(&self, entries: &[&str], saved: &KinshipSources) -> Result<KinshipSources, Box<dyn Error>> {
        if self.pedigree.is_some() && self.family.is_some() {
            return Err("--pedigree cannot be used with --family: each says how the lines are related.".into());
        }
        let mut sources = KinshipSources {
            are_inbred: self.inbred,
            ..KinshipSources::default()
        };
        let rules = MarkerRules {
            ploidy: self.ploidy,
            least_frequency: self.min_maf,
        };
        let pedigree = self.pedigree.as_deref().map(Path::new).filter(|path| path.is_file());
        let column = self.pedigree.clone().map(Expected::Strings);
        sources.expected = column.or(self.family.clone().map(Expected::Families));
        for (path, form) in [
            (self.markers.as_deref(), KinshipForm::Markers(rules)),
            (self.kinship.as_deref(), KinshipForm::Matrix),
            (pedigree, KinshipForm::Pedigree),
        ] {
            path.map_or(Ok(()), |path| add_file(path, form, entries, &mut sources))?;
        }
        if sources.is_empty() {
            sources.clone_from(saved);
        }
        sources.same.splice(0..0, self.same.clone());
        Ok(sources)
    }

    /// What K is made from. It says how the names match those of the `harvest`'s entries, if that has any.
    pub fn read(&self, harvest: &Harvest, saved: &KinshipSources) -> Result<KinshipRecipe, Box<dyn Error>> {
        self.recipe(harvest, &self.sources(&harvest.entry_names(), saved)?)
    }

    /// The same, from `sources` that have been read.
    pub fn recipe(&self, harvest: &Harvest, sources: &KinshipSources) -> Result<KinshipRecipe, Box<dyn Error>> {
        let entries = harvest.entry_names();
        let header = sources.expected.as_ref().and_then(Expected::header);
        let recipe = harvest.kinship_recipe(sources).map_err(|error| match header {
            Some(header) if entries.is_empty() => {
                format!("There is no file “{header}”. A column can be named only with analyse.")
            }
            Some(_) if self.pedigree.is_some() => format!("--pedigree names no file, and so a column. {error}"),
            _ => error.to_string(),
        })?;
        let is_known = |name: &str| recipe.lines().iter().flatten().any(|lines| lines.contains(&name));
        if let Some((name, _)) = self.same.iter().find(|pair| !is_known(&pair.0)) {
            return Err(format!("--same names no line of the kinship: “{name}”.").into());
        }
        if !entries.is_empty() {
            for (matching, part) in recipe.matchings(&entries).iter().zip(KinshipRecipe::PARTS) {
                matching.iter().for_each(|matching| report(matching, part));
            }
            recipe.check_names(&entries)?;
        }
        Ok(recipe)
    }
}

/// Says which entries have no kinship from one `part` of it.
fn report(matching: &Matching, part: &str) {
    let Matching { matched, unmatched, .. } = matching;
    let all = counted(matched + unmatched.len(), "entry");
    eprintln!("twinplot: {} of {all} are in the {part}.", grouped(*matched as u64));
    if !unmatched.is_empty() {
        let names: Vec<String> = unmatched.iter().map(|(name, _)| format!("“{name}”")).collect();
        eprintln!("  Not there, and ranked all the same: {}.", listed(&names, 30));
    }
    for (line, entry) in matching.near_names().iter().take(30) {
        eprintln!(
            "  If “{line}” is “{entry}”: {}",
            flag("same", &format!("{line}={entry}"))
        );
    }
}

/// The matrix as CSV, with names across the top and down the side.
pub fn run(flags: &KinshipFlags) -> Outcome {
    let recipe = flags.read(&Harvest::default(), &KinshipSources::default())?;
    let kinship = recipe.kinship()?.ok_or("Give --markers, --pedigree or --kinship.")?;
    let names = || kinship.names().iter().map(|name| CellValue::from(name.as_str()));
    let mut text = delimited::write_values(&[["line".into()].into_iter().chain(names()).collect()]);
    for (name, column) in names().zip(kinship.matrix().column_iter()) {
        let numbers = column
            .iter()
            .map(|value| CellValue::Number((value * 1e6).round() / 1e6 + 0.0));
        text += &delimited::write_values(&[[name].into_iter().chain(numbers).collect()]);
    }
    Ok(text.into_bytes())
}
