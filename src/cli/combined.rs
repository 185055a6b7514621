//! `twinplot evaluate --combined`: the figures of all sites together.

use super::{Outcome, progress};
use crate::limits::Limit;
use crate::sites::{Combined, Interaction, describe_unlinked};
use crate::trial::{Overview, Trial};
use serde_json::json;

/// From here on the figures take more than a few seconds.
const MANY_BLOCKS: usize = 3_000;

pub fn run(trial: &Trial, interaction: Interaction, as_json: bool) -> Outcome {
    let incidence = trial.incidence();
    if (MANY_BLOCKS..=Limit::CombinedBlocks.most()).contains(&incidence.site_of_block.len()) {
        eprintln!("twinplot: With so many blocks this will take a while, and minutes on a slow machine.");
    }
    let figures = progress::showing(|report| Combined::with_progress(&incidence, interaction, report))?;
    let groups = incidence.groups();
    let names = trial.site_names();
    if as_json {
        let named = |sites: &Vec<usize>| sites.iter().map(|&site| names[site]).collect();
        // These keys are an interface: later releases keep them. What is undefined is null.
        let object = json!({
            "interaction": interaction.get(),
            "connected": groups.len() == 1,
            "groups": groups.iter().map(named).collect::<Vec<Vec<&str>>>(),
            "mean_variance": figures.map(|it| it.mean),
            "mv": figures.map(|it| it.worst),
            "efficiency": figures.map(|it| it.efficiency()),
        });
        return Ok(format!("{object:#}\n").into_bytes());
    }
    let mut lines = vec![format!("All sites together, with a G×E variance of {interaction}")];
    if let Some(figures) = figures {
        lines.extend(figures.lines().map(|(name, value)| format!("  {name:<27} {value:>10}")));
        lines.extend([format!("\n{}", Combined::MEANING), figures.guarantee()]);
    } else {
        let too_few = || "There are no two test entries to compare.".to_owned();
        lines.push(describe_unlinked(&groups, &names).unwrap_or_else(too_few));
    }
    lines.push(Overview::of_trial(trial).to_string());
    Ok(lines.join("\n").into_bytes())
}
