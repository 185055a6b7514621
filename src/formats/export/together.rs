//! The report's section on the sites together.

use super::markup::{heading, paragraph, table};
use crate::sites::{Combined, Incidence, Interaction, describe_unlinked};
use crate::trial::{Overview, Trial};

/// Who is where, and the combined figures at the trial's own interaction and at each end of the range.
pub fn section(trial: &Trial) -> String {
    let tables = Overview::of_trial(trial).tables();
    let mut section = heading(2, "Across the sites") + &String::from_iter(tables.iter().map(table));
    let incidence = trial.incidence();
    if let Some(unlinked) = describe_unlinked(&incidence.groups(), &trial.site_names()) {
        return section + &paragraph(&unlinked);
    } else if !Incidence::takes_a_moment(trial.block_count()) {
        return section + &paragraph("With so many blocks, the combined figures are left to the Field screen.");
    }
    let [lowest, .., highest] = Interaction::RANGE;
    let own = trial.plan().map(|plan| plan.interaction).unwrap_or_default();
    let mut interactions = vec![lowest, own, highest];
    interactions.dedup();
    for (interaction, figures) in Combined::curve(&incidence, &interactions).unwrap_or_default() {
        let lines = figures
            .lines()
            .map(|(name, value)| format!("{}: {value}", name.to_lowercase()));
        section += &paragraph(&format!("With a G×E variance of {interaction}, {}.", lines.join("; ")));
    }
    section + &format!("<p class=\"note\">{}</p>\n", Combined::MEANING)
}
