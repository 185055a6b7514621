//! `twinplot arrange`: a layout's own plots and entries, arranged for a field model.

use super::layout_file::LayoutFile;
use super::under_model::{SiteUnderModel, layout_of};
use super::{Outcome, threads};
use crate::blocks::evaluate::evaluate;
use crate::blocks::search::Effort;
use crate::field::arrange::{Arranging, Reach, Rules};
use crate::field::{FIXED, FieldModel, NOT_TOUCHING, Term, describe_change};
use crate::formats::export::{Details, Export, ExportContents, Format};
use crate::trial::{Arrangement, Change, Site};
use clap::Args;
use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Arranges a layout's plots for a field model, and prints its field book.
#[derive(Args)]
pub struct ArrangeArguments {
    /// The layout, with each plot's row and column: any that evaluate reads, or - for standard input.
    pub layout: PathBuf,
    /// The field: default, digger, brien or weak, and then any terms, as rho_row=0.6,blocks=inf.
    #[arg(long, default_value = "default")]
    model: FieldModel,
    #[command(flatten)]
    how: How,
    /// The randomisation number, for the random start and the search.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
    #[command(flatten)]
    file: LayoutFile,
}

/// How to arrange, for both commands that do.
#[derive(Args)]
pub struct How {
    /// Let test entries change blocks, at some cost to the block design.
    #[arg(long)]
    across_blocks: bool,
    /// The rows or columns wanted between an entry's plots [default: 2, so that they do not touch].
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(i64::from(NOT_TOUCHING)..=1_000))]
    twin_distance: Option<u32>,
    /// How hard to search [default: standard for arrange, and quick for fieldbook].
    #[arg(long, value_enum, ignore_case = true)]
    effort: Option<Effort>,
    /// Threads to search with. The layout does not depend on it [default: one a core].
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

impl How {
    /// Whether any flag asks for something.
    pub fn is_given(&self) -> bool {
        self.across_blocks || self.twin_distance.is_some() || self.effort.is_some()
    }

    /// Runs the `arranging` of a `site` to its end.
    pub fn finish(&self, arranging: &mut Arranging, site: &str) {
        if arranging.is_long() {
            eprintln!("twinplot: Arranging {site} will take minutes. --effort quick is the soonest done.");
        }
        threads::finish_showing(arranging, self.threads, Arranging::progress);
    }

    /// The rules that the flags give.
    pub fn rules(&self, model: FieldModel, usual_effort: Effort) -> Rules {
        if model[Term::Entries] != FIXED {
            eprintln!("twinplot: The plots are arranged as if the entries were fixed. Use evaluate for random ones.");
        }
        Rules {
            model: model.with_entries(FIXED),
            reach: if self.across_blocks {
                Reach::AcrossBlocks
            } else {
                Reach::WithinBlocks
            },
            twin_distance: self.twin_distance.unwrap_or(NOT_TOUCHING),
            effort: self.effort.unwrap_or(usual_effort),
        }
    }
}

pub fn run(arguments: &ArrangeArguments) -> Outcome {
    let (mut trial, only) = arguments.file.read(&arguments.layout, true)?;
    if trial.plan().is_none() && !trial.is_exported() {
        let stem = arguments
            .layout
            .file_stem()
            .filter(|&stem| stem != "-")
            .map(|stem| stem.to_string_lossy());
        trial = trial.renamed(stem.as_deref().unwrap_or("Trial"));
    }
    let rules = arguments.how.rules(arguments.model, Effort::Standard);
    let sites: Vec<_> = trial
        .site_indices()
        .filter(|&site| only.is_none_or(|only| only == site))
        .collect();
    for &site in &sites {
        layout_of(&trial[site])?;
    }
    for site in sites {
        let Some(mut arranging) = trial.arranging(site, rules, arguments.seed).transpose()? else {
            continue;
        };
        arguments.how.finish(&mut arranging, &trial[site].name);
        let Some(design) = arranging.design() else { continue };
        let arranged = trial
            .apply(&Change::Arrange(site, design, Arrangement { rules, stopped: false }))?
            .into_trial();
        let before = SiteUnderModel::of(&trial[site], &rules.model)?;
        let after = SiteUnderModel::of(&arranged[site], &rules.model)?;
        if before.spacing.keeps(rules.twin_distance) && before.variances.is_no_worse_than(&after.variances) {
            eprintln!(
                "{}: nothing better was found, so its plots stay as they are.",
                trial[site].name
            );
        } else {
            describe(&trial[site], &arranged[site], &rules)?;
            trial = arranged;
        }
    }
    let trial = trial.apply(&Change::KeepOrder { only })?.into_trial();
    match (Export {
        trial,
        site: only,
        format: Format::Plain,
        details: Details::default(),
    })
    .run()?
    {
        ExportContents::Text(text) => Ok(text.into_bytes()),
        ExportContents::Workbook(_) => unreachable!("the plain field book is text"),
    }
}

/// Says on standard error what arranging did to a site.
pub fn describe(before: &Site, after: &Site, rules: &Rules) -> Result<(), Box<dyn Error>> {
    let change = |before: Option<f64>, after: Option<f64>| match (before, after) {
        (Some(before), Some(after)) => format!(
            "is {after:.4}, {} than {before:.4}",
            describe_change(after / before - 1.0)
        ),
        (None, Some(after)) => format!("is {after:.4}, where there was none"),
        (_, None) => "does not exist, as some entries cannot be compared".to_owned(),
    };
    let arranged = SiteUnderModel::of(after, &rules.model)?;
    let in_field = change(
        SiteUnderModel::of(before, &rules.model)?.variances.mean,
        arranged.variances.mean,
    );
    eprintln!(
        "{}: under the field model {}, the average variance {in_field}.",
        after.name,
        rules.model.name()
    );
    if rules.reach == Reach::AcrossBlocks {
        let [before, after] = [before, after].map(|site| evaluate(site.design()).mean_variance());
        eprintln!(
            "  With fixed blocks and independent errors it {}.",
            change(before, after)
        );
    }
    if let Some(spacing) = arranged.spacing.describe() {
        eprintln!("  {spacing}");
    }
    Ok(())
}
