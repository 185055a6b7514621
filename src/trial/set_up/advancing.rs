//! From a selection to the set-up of next season's trial.

use crate::harvest::{RankedLines, year_in};
use crate::kinship::KinshipSources;
use crate::selection::{LineFate, Selection, SelectionRules};
use crate::trial::{Doubling, Draft, EntryList, ListedEntry, Origin, PlotSize, Site, SitePlan, Trait, Trial};
use crate::words::listed;
use std::sync::Arc;

/// What a new trial takes over from the one that its lines were chosen in, beside its list and its plan.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inheritance {
    /// The name of that trial.
    pub from: String,
    /// Whether the set-up began with the field model that its harvest was fitted with.
    pub has_field: bool,
    pub kinship: KinshipSources,
    /// All are planned.
    pub traits: Vec<Trait>,
    pub selection: SelectionRules,
    pub plot_size: Option<PlotSize>,
    /// That of the new trial.
    pub year: Option<u32>,
    /// Each site that has a location, by its name in the new trial.
    pub locations: Vec<(String, String)>,
}

/// A `name` with the year in it made the next, if it has one.
fn a_year_on(name: &str) -> Option<String> {
    let year = year_in(name)?;
    Some(name.replacen(year, &(year.parse::<u32>().ok()? + 1).to_string(), 1))
}

impl Inheritance {
    /// Gives it to a `trial` that has just been made.
    pub(in crate::trial) fn pass_to(&self, trial: Trial) -> Trial {
        let mut trial = trial.with_sites(None, |_, site| {
            site.year = self.year;
            site.location = self
                .locations
                .iter()
                .find(|known| known.0 == site.name)
                .map(|known| known.1.clone());
        });
        trial.kinship = Arc::new(self.kinship.clone());
        trial.traits = Arc::new(self.traits.clone());
        trial.selection = Arc::new(self.selection.clone());
        trial.plot_size = self.plot_size;
        if !self.kinship.is_empty() {
            // The kinship still has the lines that were dropped.
            trial.analysis.ranked = RankedLines::Sown;
        }
        trial
    }

    /// What the set-up has taken over, and what not, as sentences.
    pub fn describe(&self) -> String {
        let parts = [
            (true, "its sites".to_owned()),
            (self.has_field, "the field model that fits its harvest".to_owned()),
            (!self.kinship.is_empty(), "the lines’ kinship".to_owned()),
            (!self.traits.is_empty(), "the traits to record".to_owned()),
            (self.year.is_some(), format!("the year {}", self.year.unwrap_or(0))),
        ];
        let parts = Vec::from_iter(parts.into_iter().filter(|part| part.0).map(|part| part.1));
        format!(
            "These are the lines that were chosen in “{}”, and its checks. The new trial also gets {}. Last season’s \
             seed stocks and entry numbers are not carried over.",
            self.from,
            listed(&parts, parts.len())
        )
    }
}

impl Trial {
    /// Those of its latest year, if they have years.
    fn latest_sites(&self) -> Vec<&Site> {
        let year = |site: &Site| site.year.or_else(|| year_in(&site.name)?.parse().ok());
        let sites = self
            .sites
            .iter()
            .map(|site| &**site)
            .filter(|site| *site.origin.before_edits() != Origin::AsHarvested);
        let latest = sites.clone().filter_map(year).max();
        sites
            .filter(|site| year(site).is_none() || year(site) == latest)
            .collect()
    }

    /// Those that were planned, and those that were measured as numbers.
    fn traits_to_record_again(&self) -> Vec<Trait> {
        let harvest = self.harvest().unwrap_or_default();
        let measured = crate::selection::traits_to_select(&harvest);
        let is_measured =
            |name: &String| measured.contains(name) && harvest.column(name).is_some_and(|it| it.coding.is_none());
        let traits = self
            .traits
            .iter()
            .filter(|known| known.is_planned || is_measured(&known.name));
        traits
            .map(|known| Trait {
                is_planned: true,
                ..known.clone()
            })
            .collect()
    }

    /// The set-up of next season's trial: the checks and the lines of a `selection`, the best first, in two complete
    /// replicates at this trial's sites, on the field that its harvest shows.
    pub fn advanced(&self, selection: &Selection) -> Draft {
        let table = &selection.table;
        let row = |line: usize| ListedEntry {
            name: table.lines[line].name.clone(),
            check: table.lines[line].is_check,
            replications: table.lines[line].is_check.then_some(2),
            other: table.lines[line].labels.clone(),
            ..ListedEntry::default()
        };
        let lines = [
            selection.lines_where(|fate| fate == LineFate::Check),
            selection.chosen(),
        ]
        .concat();
        let list = EntryList {
            other_columns: table.headers.clone(),
            entries: lines.into_iter().map(row).collect(),
        };
        let name = a_year_on(&self.name).unwrap_or_else(|| format!("{} (next season)", self.name));
        let seed = Draft::seed_for(&list, &name);
        let mut draft = Draft::new(&name, Arc::new(list), seed);

        let sites = self.latest_sites();
        let next_name = |site: &Site| a_year_on(&site.name).unwrap_or_else(|| site.name.clone());
        if !sites.is_empty() {
            draft.plan.sites = sites
                .iter()
                .map(|site| SitePlan {
                    name: next_name(site),
                    ..SitePlan::default()
                })
                .collect();
        }
        draft.plan.set_doubling(Doubling::Complete);
        draft.plan.checks_per_block = false;
        draft.plan.filler = self.plan().and_then(|plan| plan.filler.clone());
        // The field is that of the trait with the most weight.
        let by_weight = table.analyses.iter().zip(&selection.aims).rev();
        let field = by_weight
            .max_by(|a, b| a.1.weight.total_cmp(&b.1.weight))
            .and_then(|(it, _)| it.fitted_field(None));
        draft.inheritance = Some(Arc::new(Inheritance {
            from: self.name.clone(),
            has_field: field.is_some(),
            kinship: KinshipSources::clone(&self.kinship),
            traits: self.traits_to_record_again(),
            selection: SelectionRules {
                family: selection.family_column.map(|column| table.headers[column].clone()),
                ..selection.rules.for_next_season()
            },
            plot_size: self.plot_size,
            year: sites
                .iter()
                .filter_map(|site| site.year)
                .max()
                .map(|year| year + 1)
                .filter(|year| Site::YEARS.contains(year)),
            locations: sites
                .iter()
                .filter_map(|site| Some((next_name(site), site.location.clone()?)))
                .collect(),
        }));

        field.into_iter().fold(draft.for_the_field(), Draft::on)
    }
}
