//! The flags that correct a trait's values, and the checks that they must then pass.

use crate::cli::input::position;
use crate::formats::findings::UnreadCells;
use crate::formats::wording::flag;
use crate::harvest::{Column, Condition, Harvest, Measure, Suspicion};
use crate::trial::{Change, SiteIndex};
use clap::Args;
use std::error::Error;

#[derive(Args)]
pub struct ValueFlags {
    /// Rank the lowest value first, as for a disease's score.
    #[arg(long)]
    pub lower_is_better: bool,
    /// What stands for a lost plot, beside a blank and NA. Repeat it for each.
    #[arg(long, value_name = "CODE", allow_hyphen_values = true)]
    pub missing: Vec<String>,
    /// Exclude the plots with this value in a column, as notes=flooded or site=North,row=3. Repeat it for each.
    #[arg(long, value_name = "COLUMN=VALUE[,…]")]
    exclude: Vec<String>,
    /// Multiply the trait at a site that has it in another unit; with select, the first trait. Repeat it for each.
    #[arg(long, value_name = "SITE=FACTOR")]
    rescale: Vec<String>,
    /// Count text among the trait's numbers as lost plots, in place of refusing it.
    #[arg(long)]
    text_as_lost: bool,
    /// Take the values as they are, in place of refusing what looks like a code, a typo or another unit.
    #[arg(long)]
    trust_values: bool,
}

/// The conditions in `text`. A comma parts two only where another = follows it.
fn conditions(text: &str) -> Result<Vec<Condition>, String> {
    let mut conditions: Vec<Condition> = Vec::new();
    for part in text.split(',') {
        match (part.split_once('='), conditions.last_mut()) {
            (Some((column, value)), _) => conditions.push(Condition {
                column: column.trim().to_owned(),
                value: value.trim().to_owned(),
            }),
            (None, Some(last)) => last.value += &format!(",{part}"),
            (None, None) => return Err(format!("--exclude takes a column, = and a value, and not “{text}”.")),
        }
    }
    Ok(conditions)
}

impl ValueFlags {
    /// What they change in the trial, whose `harvest` has a trait in `column`. It may be the first of several.
    pub fn changes(&self, harvest: &Harvest, column: &Column, is_first: bool) -> Result<Vec<Change>, Box<dyn Error>> {
        let trait_name = || column.name.clone();
        let exclusion = |plots, reason: String| Change::Exclude {
            trait_name: trait_name(),
            plots,
            reason: Some(reason),
        };
        let mut changes = Vec::new();
        // A table has been read without its codes, but a saved trial still has them.
        for code in &self.missing {
            let plots = harvest.plots_where(&[Condition {
                column: trait_name(),
                value: code.clone(),
            }])?;
            changes.extend((!plots.is_empty()).then(|| exclusion(plots, Suspicion::CODE.to_owned())));
        }
        for text in &self.exclude {
            let conditions = conditions(text)?;
            let plots = harvest.plots_where(&conditions)?;
            if plots.is_empty() {
                return Err(format!("--exclude {text} names no plot.").into());
            }
            changes.push(exclusion(
                plots,
                Vec::from_iter(conditions.iter().map(Condition::to_string)).join(", "),
            ));
        }
        for text in self.rescale.iter().filter(|_| is_first) {
            let parts = text
                .rsplit_once('=')
                .and_then(|(site, factor)| Some((site, factor.trim().parse::<f64>().ok()?)));
            let (site, factor) = parts
                .filter(|(_, factor)| factor.is_normal() && *factor > 0.0)
                .ok_or(format!(
                    "--rescale takes a site, = and a number above 0, and not “{text}”."
                ))?;
            let site = SiteIndex::new(position(&harvest.sites, site, "--rescale names no site of the file")?);
            changes.push(Change::Rescale {
                trait_name: trait_name(),
                site,
                factor,
            });
        }
        if self.lower_is_better && is_first {
            let measure = Measure {
                is_lower_better: true,
                ..column.measure.clone()
            };
            changes.push(Change::DescribeTrait {
                old: trait_name(),
                name: trait_name(),
                measure,
            });
        }
        Ok(changes)
    }

    /// Refuses text among a trait's numbers, unless it is to count as lost.
    pub fn check_text(&self, unread: &[UnreadCells], trait_name: &str) -> Result<(), String> {
        if let Some(cells) = unread
            .iter()
            .find(|cells| cells.header.to_lowercase() == trait_name.to_lowercase())
        {
            let text = cells.text();
            if !self.text_as_lost {
                return Err(format!(
                    "{text} Correct that, or count such plots as lost with --text-as-lost."
                ));
            }
            eprintln!("twinplot: {text}");
        }
        Ok(())
    }

    /// Prints what is suspicious, with its remedy, and refuses to go on if any is grave.
    pub fn check(&self, harvest: &Harvest, column: &Column, is_first: bool) -> Result<(), String> {
        let suspicions = harvest.suspicions(column);
        for suspicion in &suspicions {
            eprintln!(
                "twinplot: {}\n  {}",
                suspicion.describe(harvest, column),
                remedy(suspicion, harvest, column, is_first)
            );
        }
        match !self.trust_values && suspicions.iter().any(Suspicion::is_grave) {
            true => Err(
                "That would spoil the ranking. Correct it, or take the values as they are with --trust-values."
                    .to_owned(),
            ),
            false => Ok(()),
        }
    }
}

fn remedy(suspicion: &Suspicion, harvest: &Harvest, column: &Column, is_first: bool) -> String {
    let exclusion = |text: String| format!("Exclude it: {}", flag("exclude", &text));
    let as_lost = |code: f64| format!("Count them as lost: {}", flag("missing", &code.to_string()));
    match *suspicion {
        Suspicion::MissingCode { code, .. } => as_lost(code),
        Suspicion::Zeros(_) => as_lost(0.0),
        Suspicion::Wild(plot) => exclusion(format!("{}={}", column.name, column.values[plot])),
        Suspicion::Stray(plot) => {
            let cell = harvest.plots[plot].cell;
            exclusion(
                cell.map(|cell| format!("row={},column={}", cell.0, cell.1))
                    .unwrap_or_default(),
            )
        }
        Suspicion::OtherUnits { .. } if !is_first => {
            "Put this trait first in --weights, and --rescale applies to it.".to_owned()
        }
        Suspicion::OtherUnits { site, ratio } => {
            let text = format!("{}={}", harvest.sites[site], Suspicion::factor_for(ratio));
            format!("Rescale it: {}", flag("rescale", &text))
        }
    }
}
