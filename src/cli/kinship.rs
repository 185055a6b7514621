//! `twinplot kinship`, and the flags with which `analyse` takes kinship too.

use super::input::warn;
use super::{Outcome, progress};
use crate::formats::findings::{KinshipFinding, ReadFinding};
use crate::formats::wording::flag;
use crate::formats::workbook::CellValue;
use crate::formats::{delimited, read_markers, read_matrix, read_pedigree};
use crate::harvest::Harvest;
use crate::kinship::{Kinship, MarkerRules, Matching, Pedigree};
use crate::limits::Limit;
use crate::words::{counted, grouped, listed};
use clap::Args;
use std::error::Error;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(Args)]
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
    #[arg(long, value_name = "FILE|COLUMN", conflicts_with = "family")]
    pedigree: Option<String>,
    /// The pedigree's lines are fully inbred.
    #[arg(long, requires = "pedigree")]
    inbred: bool,
    /// The harvest's column of families.
    #[arg(long, value_name = "COLUMN")]
    family: Option<String>,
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

/// A file that reports the share of it that has been read.
struct ReportingFile<'a> {
    file: std::fs::File,
    done: u64,
    length: u64,
    report: &'a mut dyn FnMut(f64),
}

impl Read for ReportingFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.done += count as u64;
        (self.report)((self.done as f64 / self.length as f64).min(0.99));
        Ok(count)
    }
}

/// What `reader` makes of the file at `path`. Its warnings are printed.
fn read<T>(
    path: &Path,
    reader: impl FnOnce(ReportingFile, &mut Vec<ReadFinding>) -> Result<T, ReadFinding>,
) -> Result<T, Box<dyn Error>> {
    let name = path.display();
    let file = std::fs::File::open(path).map_err(|error| format!("{name} cannot be read: {error}"))?;
    let length = file.metadata()?.len();
    Limit::MarkerBytes.check(length)?;
    let mut warnings = Vec::new();
    let found = progress::showing(|report| {
        reader(
            ReportingFile {
                file,
                done: 0,
                length,
                report,
            },
            &mut warnings,
        )
    });
    warn(warnings);
    Ok(found.map_err(|finding| format!("{name}: {}", finding.text()))?)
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

    fn expected(&self, harvest: Option<&Harvest>) -> Result<Option<Kinship>, Box<dyn Error>> {
        let labels = |header: &str| -> Result<_, Box<dyn Error>> {
            let harvest = harvest.ok_or(format!(
                "There is no file “{header}”. A column can be named only with analyse."
            ))?;
            Ok(harvest.labels_of_entries(header)?)
        };
        let worded = |error| ReadFinding::from(KinshipFinding::Pedigree(error)).text();
        let pedigree = match (&self.pedigree, &self.family) {
            (None, None) => return Ok(None),
            (None, Some(header)) => return Ok(Some(Kinship::of_families(&labels(header)?)?)),
            (Some(path), _) if Path::new(path).is_file() => {
                read(Path::new(path), |file, warnings| read_pedigree(file, warnings))?
            }
            (Some(header), _) => {
                let mut pedigree = Pedigree::default();
                let lines = labels(header).map_err(|error| format!("--pedigree names no file. {error}"))?;
                lines
                    .iter()
                    .try_for_each(|(name, string)| pedigree.add_string(name, string))
                    .map_err(worded)?;
                pedigree
            }
        };
        Ok(Some(pedigree.kinship(self.inbred).map_err(worded)?))
    }

    /// The kinship that they give, if any. With a `harvest`, it says how the names match.
    pub fn read(&self, harvest: Option<&Harvest>) -> Result<Option<Kinship>, Box<dyn Error>> {
        let entries = harvest.map(Harvest::entry_names).unwrap_or_default();
        let rules = MarkerRules {
            ploidy: self.ploidy,
            least_frequency: self.min_maf,
        };
        let observed = match (&self.markers, &self.kinship) {
            (Some(path), _) => Some(read(path, |file, warnings| {
                read_markers(file, rules, &entries, warnings)
            })?),
            (_, Some(path)) => Some(read(path, |file, warnings| read_matrix(file, warnings))?),
            (None, None) => None,
        };
        let sources = [observed, self.expected(harvest)?];
        let is_known = |name: &String| sources.iter().flatten().any(|kinship| kinship.names().contains(name));
        if let Some((name, _)) = self.same.iter().find(|pair| !is_known(&pair.0)) {
            return Err(format!("--same names no line of the kinship: “{name}”.").into());
        }
        let sources = sources.map(|kinship| Some(kinship?.renamed(&self.same)).filter(|it| !it.names().is_empty()));
        if sources.iter().all(Option::is_none) && self.headers().next().is_some() {
            return Err("The pedigree or the column of families is empty.".into());
        }
        for (kinship, source) in sources.iter().zip(["markers or matrix", "pedigree or families"]) {
            kinship
                .iter()
                .filter(|_| harvest.is_some())
                .try_for_each(|kinship| report(&Matching::of(kinship, &entries), source))?;
        }
        Ok(match sources {
            [Some(observed), Some(expected)] => Some(observed.joined_to(&expected)?),
            [observed, expected] => observed.or(expected),
        })
    }
}

/// Says which entries have no kinship from a `source`, and refuses to go on if hardly any has.
fn report(Matching { matched, unmatched }: &Matching, source: &str) -> Result<(), String> {
    let all = counted(matched + unmatched.len(), "entry");
    eprintln!("twinplot: {} of {all} are in the {source}.", grouped(*matched as u64));
    if !unmatched.is_empty() {
        let names: Vec<String> = unmatched.iter().map(|(name, _)| format!("“{name}”")).collect();
        eprintln!("  Not there, and ranked all the same: {}.", listed(&names, 30));
    }
    for (name, near) in unmatched
        .iter()
        .filter_map(|(name, near)| Some((name, near.as_ref()?)))
        .take(30)
    {
        eprintln!("  If “{near}” is “{name}”: {}", flag("same", &format!("{near}={name}")));
    }
    if *matched < 2 {
        Err(format!("The names in the {source} are not those of the entries."))
    } else {
        Ok(())
    }
}

/// The matrix as CSV, with names across the top and down the side.
pub fn run(flags: &KinshipFlags) -> Outcome {
    let kinship = flags.read(None)?.ok_or("Give --markers, --pedigree or --kinship.")?;
    let names = || kinship.names().iter().map(|name| CellValue::from(name.as_str()));
    let mut text = delimited::write_values(&[["line".into()].into_iter().chain(names()).collect()]);
    for (name, column) in names().zip(kinship.matrix().column_iter()) {
        let numbers = column
            .iter()
            .map(|value| CellValue::Number((value * 1e9).round() / 1e9 + 0.0));
        text += &delimited::write_values(&[[name].into_iter().chain(numbers).collect()]);
    }
    Ok(text.into_bytes())
}
