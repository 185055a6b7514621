//! What a selection gains in each trait, and what its cap on a family costs.

use super::table::mean;
use super::{Aim, LineFate, Selection};
use crate::words::{NO_FIGURE, TextTable, counted, grouped, listed};
use std::collections::HashSet;

impl Selection {
    /// What [`Self::gains`] shows.
    pub const MEANING_OF_GAIN: &str = "The expected gain is the mean predicted value of the chosen lines, less that of all lines. Checks count in neither.";

    /// The decision, as a sentence.
    pub fn describe(&self) -> String {
        let chosen = self.chosen();
        let families =
            |lines: &[usize]| HashSet::<&str>::from_iter(lines.iter().filter_map(|&line| self.family_of(line))).len();
        let candidates = Vec::from_iter((0..self.order.len()).filter(|&line| !self.table.lines[line].is_check));
        let from = match families(&candidates) {
            0 => String::new(),
            all => format!(
                ", from {} of {}",
                grouped(families(&chosen) as u64),
                counted(all, "family")
            ),
        };
        format!(
            "{} of {} chosen{from}.",
            grouped(chosen.len() as u64),
            counted(candidates.len(), "line")
        )
    }

    /// The expected gain in a trait from choosing these `lines`.
    pub fn gain_of(&self, lines: &[usize], of_trait: usize) -> Option<f64> {
        Some(self.table.mean_of(lines, of_trait)? - self.table.traits[of_trait].mean)
    }

    /// The lines that would be chosen with no cap on a family, if there is a cap.
    fn uncapped(&self) -> Option<Vec<usize>> {
        self.rules.per_family.and(self.family_column)?;
        let fates = self.fates_with(None);
        Some(
            self.order
                .iter()
                .copied()
                .filter(|&line| fates[line].is_chosen())
                .collect(),
        )
    }

    /// A row a trait: its means, and its expected gain with and without the cap.
    pub fn gains(&self) -> TextTable {
        let (chosen, uncapped) = (self.chosen(), self.uncapped().unwrap_or_default());
        let mut table = TextTable::headed([
            "Trait",
            "All lines",
            "Checks",
            "Chosen",
            "Expected gain",
            "With no family limit",
        ]);
        for (index, of_trait) in self
            .table
            .traits
            .iter()
            .enumerate()
            .filter(|it| !self.is_incidental(it.0))
        {
            table.rows.push(vec![
                of_trait.title.clone(),
                of_trait.written(Some(of_trait.mean)),
                of_trait.written(of_trait.of_checks),
                of_trait.written(self.table.mean_of(&chosen, index)),
                of_trait.written_change(self.gain_of(&chosen, index)),
                of_trait.written_change(self.gain_of(&uncapped, index)),
            ]);
        }
        table.trimmed()
    }

    /// What the choice gives up, as sentences: to the cap on a family, and in the traits that have a weight.
    pub fn describe_costs(&self) -> Option<String> {
        let costs = Vec::from_iter(self.describe_cost_of_cap().into_iter().chain(self.describe_losses()));
        (!costs.is_empty()).then(|| costs.join(" "))
    }

    /// The traits with a weight whose expected gain, as it is written, goes the wrong way.
    fn describe_losses(&self) -> Option<String> {
        let chosen = self.chosen();
        let is_loss = |index: usize| {
            let (of_trait, aim) = (&self.table.traits[index], &self.aims[index]);
            let gain = of_trait.written_change(self.gain_of(&chosen, index));
            let wrong_sign = if of_trait.is_lower_better { '+' } else { '-' };
            aim.weight > 0.0 && aim.target.is_none() && gain.starts_with(wrong_sign)
        };
        let losses = (0..self.aims.len()).filter(|&index| is_loss(index));
        let names = Vec::from_iter(losses.map(|index| format!("“{}”", self.table.traits[index].name)));
        (!names.is_empty()).then(|| {
            format!(
                "The chosen lines are worse than the average line in {}.",
                listed(&names, 5)
            )
        })
    }

    fn describe_cost_of_cap(&self) -> Option<String> {
        let (uncapped, most) = (self.uncapped()?, self.rules.per_family?);
        let passed_over = uncapped
            .iter()
            .filter(|&&line| self.fates[line] == LineFate::FamilyFull)
            .count();
        if passed_over == 0 {
            return Some(format!(
                "The limit of {most} per family costs nothing: the same lines would be chosen without it."
            ));
        }
        let index = |lines: &[usize]| {
            mean(lines.iter().filter_map(|&line| self.indices[line]))
                .map_or(NO_FIGURE.to_owned(), |it| format!("{it:.2}"))
        };
        Some(format!(
            "The limit of {most} per family keeps out {} of the {} that would be chosen without it. The mean index of the chosen lines is {}, and would be {} with no limit.",
            grouped(passed_over as u64),
            counted(uncapped.len(), "line"),
            index(&self.chosen()),
            index(&uncapped)
        ))
    }

    /// A row for each trait that has a say in the choice.
    pub fn aims_in_use(&self) -> TextTable {
        let mut table = TextTable::headed(["Trait", "Weight", "Best", "Limits"]);
        for (of_trait, aim) in self
            .table
            .traits
            .iter()
            .zip(&self.aims)
            .filter(|(_, aim)| aim.is_in_use())
        {
            let best = match aim {
                Aim { weight: 0.0, .. } => String::new(),
                Aim {
                    target: Some(target), ..
                } => format!("near {target}"),
                _ if of_trait.is_lower_better => "lowest".to_owned(),
                _ => "highest".to_owned(),
            };
            table.rows.push(vec![
                of_trait.title.clone(),
                aim.weight.to_string(),
                best,
                aim.limits.to_string(),
            ]);
        }
        table.trimmed()
    }
}
