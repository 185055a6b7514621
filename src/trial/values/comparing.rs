//! What a change adds to a trial's values, and which it changes or blanks.

use super::Trait;
use crate::harvest::Value;
use crate::trial::{TraitId, Trial};

/// What becomes of the values of one trait, in plots.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TraitChange {
    pub name: String,
    pub added: usize,
    pub changed: usize,
    pub blanked: usize,
    /// Those that are changed or blanked, or that fill a gap at a site that had the trait, in the order of the plots.
    pub replaced: Vec<ReplacedValue>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ReplacedValue {
    /// As a sentence names it.
    pub plot: String,
    pub was: Value,
    pub is: Value,
}

impl Trial {
    /// What becomes of each trait's values in going from this trial to the `next`, which has its sites, its plots and
    /// its traits first.
    pub fn changes_of_values(&self, next: &Self) -> Vec<TraitChange> {
        let (plots, named) = (next.identified_plots(), next.unharvested());
        let of_trait = |(id, known): (usize, &Trait)| {
            let mut change = TraitChange {
                name: known.name.clone(),
                ..TraitChange::default()
            };
            for (index, (plot_id, plot)) in plots.iter().enumerate() {
                let recorded = [self, next].map(|trial| trial.sites.get(plot.site)?.recorded(TraitId::new(id)));
                let [was, is] = recorded.map(|recorded| recorded.map_or(&Value::Missing, |it| it.value(*plot_id)));
                match (was, is) {
                    _ if was == is => continue,
                    (Value::Missing, _) => change.added += 1,
                    (_, Value::Missing) => change.blanked += 1,
                    _ => change.changed += 1,
                }
                if recorded[0].is_some() {
                    change.replaced.push(ReplacedValue {
                        plot: named.name_of(index),
                        was: was.clone(),
                        is: is.clone(),
                    });
                }
            }
            change
        };
        let traits = next.traits.iter().enumerate().filter(|(_, known)| !known.is_of_layout);
        traits
            .map(of_trait)
            .filter(|change| change.added + change.changed + change.blanked > 0)
            .collect()
    }
}
