//! Several trials as one harvest. They are linked by their entries' names, and their traits by their headers.

use super::labels::speaks_of_descent;
use super::{Column, Harvest, HarvestError, HarvestedPlot, Value};
use crate::kinship::Matching;
use crate::words::listed;
use std::collections::HashMap;

/// Two sites with the same entries are one site, twice over, if this share of their values agree.
const MOSTLY: f64 = 0.9;

/// What to know of a trial that was to be added.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SeasonDoubt {
    #[error("“{trial}” is left out, since its “{site}” has the plots and the values of “{same}”.")]
    Copy { trial: String, site: String, same: String },
    #[error("“{0}” is left out, since it has no trait under the same name as this trial has.")]
    NoSharedTrait(String),
    #[error("“{0}” is left out. {1}")]
    TooLarge(String, HarvestError),
    #[error("“{trial}” has “{header}” in {}, and not in {}, so those values are left out.", .units[1], .units[0])]
    OtherUnit {
        trial: String,
        header: String,
        units: [String; 2],
    },
    #[error("“{trial}” has another “{header}” for {}. That is not used.", listed(.entries, 4))]
    OtherDescent {
        trial: String,
        header: String,
        entries: Vec<String>,
    },
    #[error("“{0}” has no entry of the same name as the other trials have, so only kinship can link it to them.")]
    NoSharedEntry(String),
    /// Each pair is a name in that trial, and one in the others.
    #[error("“{0}” has names that may be another spelling, and are ranked as other lines: {pairs}. To link them, give them one name.", pairs = in_pairs(.1))]
    NearNames(String, Vec<(String, String)>),
}

impl SeasonDoubt {
    /// Whether the whole trial is left out.
    pub fn is_refusal(&self) -> bool {
        matches!(self, Self::Copy { .. } | Self::NoSharedTrait(_) | Self::TooLarge(..))
    }
}

fn in_pairs(pairs: &[(String, String)]) -> String {
    listed(
        &Vec::from_iter(pairs.iter().map(|(theirs, ours)| format!("“{theirs}” beside “{ours}”"))),
        6,
    )
}

impl Harvest {
    /// Gives each site a season, which is failing all else its `trial`'s name, and has its name say which.
    fn dated(mut self, trial: &str) -> Self {
        self.environments = (0..self.sites.len()).map(|site| self.environment(site)).collect();
        for (name, grown) in self.sites.iter_mut().zip(&mut self.environments) {
            if grown.season.is_empty() {
                trial.clone_into(&mut grown.season);
            }
            if !name.contains(&grown.season) {
                *name = format!("{name} ({})", grown.season);
            }
        }
        self
    }

    /// Whether its `site` is the `other` harvest's site `theirs` again, as in a backup.
    fn is_copied(&self, site: usize, other: &Self, theirs: usize) -> bool {
        let pairs: Vec<(usize, usize)> = self.plots_at(site).zip(other.plots_at(theirs)).collect();
        let is_mostly = |count: usize, of: usize| of > 0 && count as f64 > MOSTLY * of as f64;
        let agrees = |name: &&str| {
            let Some((own, its)) = self.column(name).zip(other.column(name)) else {
                return true;
            };
            let numbers = || {
                pairs
                    .iter()
                    .filter_map(|&(a, b)| own.values[a].number().zip(its.values[b].number()))
            };
            numbers().next().is_none() || is_mostly(numbers().filter(|(a, b)| a == b).count(), numbers().count())
        };
        let same_entries = pairs
            .iter()
            .filter(|&&(a, b)| self.plots[a].entry == other.plots[b].entry);
        is_mostly(same_entries.count(), pairs.len())
            && self.has_values_at(site)
            && other.has_values_at(theirs)
            && self.traits().iter().all(agrees)
    }

    fn refusal_of(&self, trial: &str, other: &Self) -> Option<SeasonDoubt> {
        if !self
            .traits()
            .iter()
            .any(|name| other.column(name).is_some_and(Column::is_numeric))
        {
            return Some(SeasonDoubt::NoSharedTrait(trial.to_owned()));
        }
        let mut pairs = (0..self.sites.len()).flat_map(|site| (0..other.sites.len()).map(move |theirs| (site, theirs)));
        let (site, theirs) = pairs.find(|&(site, theirs)| self.is_copied(site, other, theirs))?;
        Some(SeasonDoubt::Copy {
            trial: trial.to_owned(),
            site: other.sites[theirs].clone(),
            same: self.sites[site].clone(),
        })
    }

    /// Gives another trial's `cells` this harvest's family or pedigree wherever they differ, and says for which entries.
    fn overrule_descent(&self, header: &str, cells: &mut [(String, String)]) -> Vec<String> {
        let own = speaks_of_descent(header)
            .then(|| self.labels_of_entries(header).ok())
            .flatten();
        let own: HashMap<String, String> = own.into_iter().flatten().collect();
        let mut entries = Vec::new();
        for (entry, cell) in cells {
            if let Some(own) = own.get(entry).filter(|&own| own != cell) {
                cell.clone_from(own);
                entries.push(entry.clone());
            }
        }
        entries.dedup();
        entries
    }

    fn followed_by(&self, trial: &str, other: &Self, doubts: &mut Vec<SeasonDoubt>) -> Self {
        let (mut joined, other) = (self.clone(), other.clone().dated(trial));
        for column in &mut joined.columns {
            let mut theirs = other.column(&column.name);
            let units = theirs.map(|theirs| [column.measure.unit.clone(), theirs.measure.unit.clone()]);
            if let Some(units) =
                units.filter(|[own, its]| !own.is_empty() && !its.is_empty() && !own.eq_ignore_ascii_case(its))
            {
                let (trial, header) = (trial.to_owned(), column.name.clone());
                doubts.push(SeasonDoubt::OtherUnit { trial, header, units });
                theirs = None;
            }
            let aside = theirs.iter().flat_map(|theirs| &theirs.set_aside);
            column
                .set_aside
                .extend(aside.map(|(plot, reason)| (self.plots.len() + plot, reason.clone())));
            column
                .values
                .extend(theirs.map_or(vec![Value::Missing; other.plots.len()], |theirs| theirs.values.clone()));
        }
        let only_theirs = other
            .columns
            .iter()
            .filter(|it| !it.is_numeric() && self.column(&it.name).is_none());
        let labels = only_theirs.filter_map(|it| Some((it.name.clone(), other.labels_of_entries(&it.name).ok()?)));
        for (header, mut cells) in labels.chain(other.listed.clone()) {
            let entries = self.overrule_descent(&header, &mut cells);
            if !entries.is_empty() {
                let (trial, header) = (trial.to_owned(), header.clone());
                doubts.push(SeasonDoubt::OtherDescent { trial, header, entries });
            }
            joined.listed.push((header, cells));
        }
        for name in &other.sites {
            let names = [name.clone(), format!("{name}, {trial}")].into_iter();
            let mut names = names.chain((2..).map(|count| format!("{name}, {trial} {count}")));
            let free = names.find(|name| !joined.sites.contains(name));
            joined.sites.extend(free);
        }
        joined.environments.extend(other.environments);
        let moved = |plot: HarvestedPlot| HarvestedPlot {
            site: self.sites.len() + plot.site,
            ..plot
        };
        joined.plots.extend(other.plots.into_iter().map(moved));
        joined
    }

    /// That of the trial called `name`, followed by those of the `others`. Its own sites and plots keep their numbers.
    /// `renamed` has the former and the present name of each of its entries that had another.
    pub fn with_trials(
        self,
        name: &str,
        renamed: &[(String, String)],
        others: &[(&str, &Self)],
    ) -> (Self, Vec<SeasonDoubt>) {
        let (mut joined, mut doubts) = (self.clone().dated(name), Vec::new());
        for &(trial, other) in others {
            if let Some(refusal) = joined.refusal_of(trial, other) {
                doubts.push(refusal);
                continue;
            }
            let longer = joined.followed_by(trial, other, &mut doubts);
            if let Err(error) = longer.check() {
                doubts.push(SeasonDoubt::TooLarge(trial.to_owned(), error));
                continue;
            }
            let matching = Matching::of(&other.entry_names(), &joined.entry_names());
            doubts.extend((matching.matched == 0).then(|| SeasonDoubt::NoSharedEntry(trial.to_owned())));
            let mut pairs = matching.near_names();
            let is_stale = |pair: &&(String, String)| matching.spare.contains(&pair.0) && !pairs.contains(pair);
            pairs.extend(renamed.iter().filter(is_stale).cloned().collect::<Vec<_>>());
            doubts.extend((!pairs.is_empty()).then(|| SeasonDoubt::NearNames(trial.to_owned(), pairs)));
            joined = longer;
        }
        (
            if joined.sites.len() > self.sites.len() {
                joined
            } else {
                self
            },
            doubts,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Kind;
    use crate::harvest::{Environment, Measure};

    /// Ten lines from `first` on, at one site.
    fn season(site: &str, first: usize, level: f64, unit: &str) -> Harvest {
        let plot = |line: usize| HarvestedPlot {
            site: 0,
            number: None,
            entry: format!("L{}", first + line),
            kind: Kind::Test,
            block: String::new(),
            replicate: None,
            cell: None,
        };
        Harvest {
            sites: vec![site.to_owned()],
            plots: (0..10).map(plot).collect(),
            columns: vec![Column {
                name: if first == 0 { "yield" } else { "Yield" }.to_owned(),
                values: (0..10).map(|line| Value::Number(level + f64::from(line))).collect(),
                measure: Measure {
                    unit: unit.to_owned(),
                    is_lower_better: false,
                },
                set_aside: vec![(1, "mice".to_owned())],
                ..Column::default()
            }],
            ..Harvest::default()
        }
    }

    #[test]
    fn a_site_s_name_gives_its_location_and_its_year() {
        for (name, location, season) in [
            ("CA_2011", "CA", "2011"),
            ("2024: Svalöv", "Svalöv", "2024"),
            ("Field 12011", "Field 12011", ""),
        ] {
            let found = Environment::of(name, None, None);
            assert_eq!([&found.location, &found.season], [location, season]);
        }
    }

    #[test]
    fn trials_are_stacked_with_their_exclusions_and_a_backup_is_not() {
        let (own, earlier) = (season("North", 0, 5.0, "t/ha"), season("North 2023", 5, 7.0, ""));
        let (joined, doubts) = own
            .clone()
            .with_trials("Oats", &[], &[("Old", &earlier), ("Backup", &own)]);
        assert_eq!(joined.sites, ["North (Oats)", "North 2023"]);
        assert_eq!(joined.seasons(), ["2023", "Oats"]);
        assert_eq!([10, 11].map(|plot| joined.columns[0].in_use(plot)), [Some(7.0), None]);
        assert_eq!(
            (joined.entry_names().len(), joined.environment(0).location),
            (15, joined.environment(1).location)
        );
        assert!(matches!(&doubts[..], [SeasonDoubt::Copy { trial, .. }] if trial == "Backup"));
        assert_eq!(own.clone().with_trials("Oats", &[], &[("Backup", &own)]).0, own);
    }

    #[test]
    fn values_in_another_unit_are_left_out_and_unlinked_entries_are_named() {
        let other = season("North", 20, 5_000.0, "kg/ha");
        let (joined, doubts) = season("North", 0, 5.0, "t/ha").with_trials("Oats", &[], &[("Oats", &other)]);
        assert!(!joined.has_values_at(1) && joined.sites[0] != joined.sites[1]);
        assert!(matches!(
            doubts[..],
            [SeasonDoubt::OtherUnit { .. }, SeasonDoubt::NoSharedEntry(_)]
        ));
    }

    #[test]
    fn the_open_trial_s_family_overrules_another_year_s_and_that_is_said() {
        let (mut own, mut other) = (season("North", 0, 5.0, ""), season("North", 5, 7.0, ""));
        let cells = |cells: &[(&str, &str)]| Vec::from_iter(cells.iter().map(|&(a, b)| (a.to_owned(), b.to_owned())));
        own.listed = vec![("family".to_owned(), cells(&[("L5", "F9"), ("L6", "F1")]))];
        other.listed = vec![("Family".to_owned(), cells(&[("L5", "F1"), ("L6", "F1"), ("L12", "F2")]))];
        let (joined, doubts) = own.with_trials("Oats", &[], &[("Old", &other)]);
        assert_eq!(
            joined.labels_of_entries("family").unwrap(),
            cells(&[("L5", "F9"), ("L6", "F1"), ("L12", "F2")])
        );
        assert!(matches!(&doubts[..], [SeasonDoubt::OtherDescent { entries, .. }] if entries == &["L5"]));
    }

    #[test]
    fn names_that_differ_between_years_are_pointed_out_and_not_joined() {
        let (mut own, mut other) = (season("North", 0, 5.0, ""), season("North", 5, 7.0, ""));
        (own.plots[6].entry, other.plots[0].entry) = ("Alder".to_owned(), "l-05".to_owned());
        let pair = |theirs: &str, ours: &str| (theirs.to_owned(), ours.to_owned());
        let (joined, doubts) = own.with_trials("Oats", &[pair("L6", "Alder"), pair("Ash", "L1")], &[("Old", &other)]);
        assert_eq!(joined.entry_names().len(), 17);
        assert_eq!(
            doubts,
            [SeasonDoubt::NearNames(
                "Old".to_owned(),
                vec![pair("l-05", "L5"), pair("L6", "Alder")]
            )]
        );
    }
}
