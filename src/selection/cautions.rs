//! Where a selection is not what its rules seem to ask for, or rests on less than it seems to.

use super::{Aim, LineFate, Selection};
use crate::words::{counted, grouped, listed};
use std::collections::{BTreeMap, HashSet};

impl Selection {
    /// What to know of the choice, in sentences.
    pub fn cautions(&self) -> Vec<String> {
        let chosen = self.chosen();
        let of_choice = [
            self.describe_count(chosen.len()),
            self.describe_families(&chosen),
            self.describe_tie(),
            self.describe_lacking(&chosen),
            self.describe_earlier_lines(&chosen),
            self.describe_unknown_lines(),
        ];
        let faults = self.table.traits.iter().zip(&self.aims).flat_map(|(of_trait, aim)| {
            let spoilt = if aim.is_in_use() {
                "the choice is"
            } else {
                "its predicted values are"
            };
            of_trait
                .faults
                .iter()
                .map(move |fault| format!("{fault} If so, {spoilt} wrong until that is corrected."))
        });
        faults
            .chain(self.describe_unused_traits())
            .chain(of_choice.into_iter().flatten())
            .collect()
    }

    /// What to know of the values and the fits of the traits that have a say in it.
    pub fn cautions_on_traits(&self) -> Vec<String> {
        let in_use = self
            .table
            .traits
            .iter()
            .zip(&self.aims)
            .filter(|(_, aim)| aim.is_in_use());
        in_use.flat_map(|(of_trait, _)| of_trait.cautions.clone()).collect()
    }

    /// The aims that ask something of a trait that the table does not have.
    pub fn idle_aims(&self) -> impl Iterator<Item = &Aim> {
        self.rules
            .aims
            .iter()
            .filter(|aim| aim.is_in_use() && !self.aims.contains(aim))
    }

    /// The chosen lines that escape the limit on a family, as their family is blank.
    pub fn chosen_with_no_family(&self) -> Vec<usize> {
        let is_limited = self.rules.per_family.is_some() && self.family_column.is_some();
        let mut lines = self.chosen();
        lines.retain(|&line| is_limited && self.family_of(line).is_none());
        lines
    }

    fn names_of(&self, lines: &[usize]) -> String {
        listed(
            &Vec::from_iter(lines.iter().map(|&line| &self.table.lines[line].name)),
            4,
        )
    }

    fn describe_unused_traits(&self) -> Vec<String> {
        let table = &self.table;
        let left_out = table
            .left_out
            .iter()
            .map(|(name, why)| format!("“{name}” is not in the table. {why}"));
        let absent = self.idle_aims().map(|aim| {
            format!(
                "“{}” has a weight or a limit but no predicted values, so it plays no part in the choice.",
                aim.trait_name
            )
        });
        let flat = table
            .traits
            .iter()
            .zip(&self.aims)
            .filter(|(it, aim)| aim.weight > 0.0 && it.spread == 0.0);
        let flat = flat.map(|(it, _)| format!("The lines do not differ in “{}”, so its weight does nothing.", it.name));
        left_out.chain(absent).chain(flat).collect()
    }

    fn describe_count(&self, chosen: usize) -> Option<String> {
        let (lines, wanted) = (counted(chosen, "line"), grouped(self.keep as u64));
        if self.indices.iter().all(Option::is_none) {
            Some("No line has an index. Give a weight to a trait in which the lines differ.".to_owned())
        } else if chosen > self.keep {
            Some(format!(
                "You have kept {lines} by hand, which is more than the {wanted} that are wanted."
            ))
        } else if chosen < self.keep {
            let causes = [
                (
                    self.fates.iter().any(|fate| matches!(fate, LineFate::Misses(_))),
                    "miss a limit",
                ),
                (
                    self.fates.contains(&LineFate::FamilyFull),
                    "are in a family that is full",
                ),
                (self.fates.contains(&LineFate::NoIndex), "have no index"),
                (self.fates.contains(&LineFate::DroppedByHand), "were dropped by hand"),
            ];
            let causes = Vec::from_iter(causes.into_iter().filter(|cause| cause.0).map(|cause| cause.1));
            let why = match causes.is_empty() {
                true => "There are no more.".to_owned(),
                false => format!("The others {}.", causes.join(", or ")),
            };
            Some(format!(
                "Only {lines} can be chosen, of the {wanted} that are wanted. {why}"
            ))
        } else {
            None
        }
    }

    fn describe_families(&self, chosen: &[usize]) -> Option<String> {
        let most = self.rules.per_family? as usize;
        if self.family_column.is_none() {
            return Some("There is no column of families, so the limit on a family does nothing.".to_owned());
        }
        let mut families: BTreeMap<Option<&str>, Vec<usize>> = BTreeMap::new();
        for &line in chosen {
            families.entry(self.family_of(line)).or_default().push(line);
        }
        let without = self.chosen_with_no_family();
        let without = (!without.is_empty()).then(|| {
            format!(
                "These chosen lines have no family, and so no limit: {}.",
                self.names_of(&without)
            )
        });
        let over: Vec<&str> = families
            .iter()
            .filter(|family| family.1.len() > most)
            .filter_map(|family| *family.0)
            .collect();
        let over = (!over.is_empty()).then(|| {
            format!(
                "The lines that are kept by hand pass the limit of {most} in {}.",
                listed(&over, 4)
            )
        });
        without
            .into_iter()
            .chain(over)
            .reduce(|first, second| format!("{first} {second}"))
    }

    fn describe_tie(&self) -> Option<String> {
        let mark = |line: usize| self.indices[line].map(f64::to_bits);
        let chosen = self.lines_where(|fate| fate == LineFate::Chosen);
        let marks: HashSet<_> = chosen.iter().map(|&line| mark(line)).collect();
        let of_families: HashSet<_> = chosen.iter().map(|&line| (mark(line), self.family_of(line))).collect();
        let is_tied = |&line: &usize| match self.fates[line] {
            LineFate::BelowTheCut => marks.contains(&mark(line)),
            LineFate::FamilyFull => of_families.contains(&(mark(line), self.family_of(line))),
            _ => false,
        };
        let tied: Vec<usize> = self.order.iter().copied().filter(is_tied).collect();
        (!tied.is_empty()).then(|| {
            format!(
                "Lines with equal indices are taken in the order of their names. That alone leaves out {}.",
                self.names_of(&tied)
            )
        })
    }

    fn describe_lacking(&self, chosen: &[usize]) -> Option<String> {
        let lacking: Vec<usize> = chosen
            .iter()
            .copied()
            .filter(|&line| !self.lacking(line).is_empty())
            .collect();
        (!lacking.is_empty()).then(|| {
            format!(
                "These chosen lines lack a trait, which their index counts as average: {}.",
                self.names_of(&lacking)
            )
        })
    }

    fn describe_earlier_lines(&self, chosen: &[usize]) -> Option<String> {
        let earlier = Vec::from_iter(
            chosen
                .iter()
                .copied()
                .filter(|&line| self.table.lines[line].is_of_earlier_season),
        );
        let season = self.table.season.as_ref().filter(|_| !earlier.is_empty())?;
        Some(format!(
            "These chosen lines were not sown in {season}: {}. To leave such lines out, rank only the lines of {season}.",
            self.names_of(&earlier)
        ))
    }

    fn describe_unknown_lines(&self) -> Option<String> {
        let found: HashSet<&String> = (0..self.order.len())
            .filter_map(|line| Some(&self.word_on(line)?.line))
            .collect();
        let kept = self
            .rules
            .by_hand
            .iter()
            .filter(|word| word.is_kept == Some(true) && !found.contains(&word.line));
        let names: Vec<&String> = kept.map(|word| &word.line).collect();
        (!names.is_empty()).then(|| {
            format!(
                "Kept by hand, but not among these lines, and so not chosen: {}.",
                listed(&names, 4)
            )
        })
    }
}
