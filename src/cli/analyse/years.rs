//! A trial with those that `--with` names, as one harvest. The flags that correct values reach all of them.

use super::values::ValueFlags;
use crate::harvest::{Harvest, SeasonDoubt};
use crate::trial::{Change, SiteIndex, Trial};
use std::error::Error;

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

/// That of all the `trials`, with every trait as the flags correct it. The first of the main `traits` may be rescaled.
pub fn corrected_harvest(
    mut trials: Vec<Trial>,
    values: &ValueFlags,
    traits: &[String],
) -> Result<Harvest, Box<dyn Error>> {
    let (harvest, doubts) = joined(&trials);
    if let Some(refusal) = doubts.iter().find(|doubt| doubt.is_refusal()) {
        return Err(format!("{refusal} Take it off --with.").into());
    }
    doubts.iter().for_each(|doubt| eprintln!("twinplot: {doubt}"));
    let mut changes = Vec::new();
    let others = harvest
        .traits()
        .into_iter()
        .filter(|name| traits.iter().all(|main| main != name));
    for (column, place) in traits
        .iter()
        .map(String::as_str)
        .chain(others)
        .filter_map(|name| harvest.column(name))
        .zip(0..)
    {
        changes.extend(values.changes(&harvest, column, place == 0)?);
    }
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
