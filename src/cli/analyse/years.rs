//! A trial with those that `--with` names, as one harvest. The flags that correct values reach all of them.

use super::{AnalyseArguments, loading};
use crate::harvest::{Harvest, SeasonDoubt};
use crate::trial::{Change, SiteIndex, Trial};
use std::error::Error;
use std::path::Path;

fn load(arguments: &AnalyseArguments, path: &Path, trait_name: &str) -> Result<Trial, Box<dyn Error>> {
    let (trial, unread) = loading::load(arguments, path, None)?;
    arguments.values.check_text(&unread, trait_name)?;
    Ok(Some(trial)
        .filter(Trial::has_values)
        .ok_or("This trial was saved with no harvest.")?)
}

/// The first of the `trials` is the one that the others are added to.
fn joined(trials: &[Trial]) -> (Harvest, Vec<SeasonDoubt>) {
    let harvests: Vec<Harvest> = trials[1..]
        .iter()
        .map(|trial| trial.harvest().unwrap_or_default())
        .collect();
    let others: Vec<(&str, &Harvest)> = trials[1..].iter().map(Trial::name).zip(&harvests).collect();
    trials[0].harvest_with(&others).unwrap_or_default()
}

/// The part of a `change` to the joined harvest that falls in a `trial`, which has so many plots and sites `before` it.
fn part_in(trial: &Trial, before: [usize; 2], change: &Change) -> Option<Change> {
    let own_name = |name: &str| Some(trial.harvest()?.column(name)?.name.clone());
    Some(match change {
        Change::Exclude {
            trait_name,
            plots,
            reason,
        } => Change::Exclude {
            trait_name: own_name(trait_name)?,
            plots: plots
                .iter()
                .filter_map(|plot| plot.checked_sub(before[0]))
                .filter(|&plot| plot < trial.plot_count())
                .collect(),
            reason: reason.clone(),
        },
        &Change::Rescale {
            ref trait_name,
            site,
            factor,
        } => Change::Rescale {
            trait_name: own_name(trait_name)?,
            site: SiteIndex::new(
                site.index()
                    .checked_sub(before[1])
                    .filter(|&site| site < trial.sites().len())?,
            ),
            factor,
        },
        of_the_trait => (before == [0; 2]).then(|| of_the_trait.clone())?,
    })
}

pub fn corrected_harvest(
    arguments: &AnalyseArguments,
    trial: &Trial,
    trait_name: &str,
) -> Result<Harvest, Box<dyn Error>> {
    for other in trial.analysis().others.iter().filter(|_| arguments.with.is_empty()) {
        eprintln!(
            "twinplot: In the page it is analysed with “{}”. To do so here, give that trial with --with.",
            other.name
        );
    }
    let mut trials = vec![trial.clone()];
    for path in &arguments.with {
        trials.push(load(arguments, path, trait_name).map_err(|error| format!("{}: {error}", path.display()))?);
    }
    let (harvest, doubts) = joined(&trials);
    if let Some(refusal) = doubts.iter().find(|doubt| doubt.is_refusal()) {
        return Err(format!("{refusal} Take it off --with.").into());
    }
    doubts.iter().for_each(|doubt| eprintln!("twinplot: {doubt}"));
    let changes = arguments.values.changes(
        &harvest,
        harvest.column(trait_name).expect("the first trial has the trait"),
    )?;
    if changes.is_empty() {
        return Ok(harvest);
    }
    let mut before = [0; 2];
    for trial in &mut trials {
        let own = changes
            .iter()
            .filter_map(|change| part_in(trial, before, change))
            .collect();
        before = [before[0] + trial.plot_count(), before[1] + trial.sites().len()];
        *trial = trial.apply(&Change::Several(own))?.into_trial();
    }
    Ok(joined(&trials).0)
}
