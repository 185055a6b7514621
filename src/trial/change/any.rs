//! A change of any kind, drawn at random, for the tests.

use crate::blocks::design::{Design, Edit, Entry, Keep, Kind, Place};
use crate::blocks::search;
use crate::field::arrange::Rules;
use crate::field::{Numbering, Randomisation};
use crate::harvest::{Between, Column, Measure, OtherTrial, RankedLines, Request, Value};
use crate::kinship::{Expected, Kinship, KinshipFile, KinshipSources, Pedigree};
use crate::numeric::random::Random;
use crate::selection::{Allowed, SelectionRules};
use crate::trial::*;
use std::sync::Arc;

/// Draws changes. Each name and each value that it makes up is one that it has not made before.
pub struct AnyChange {
    pub random: Random,
    count: u32,
}

impl AnyChange {
    pub fn new(seed: u32) -> Self {
        Self {
            random: Random::new(seed.into()),
            count: 0,
        }
    }

    fn next(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    fn name(&mut self) -> String {
        format!("New {}", self.next())
    }

    fn is_one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        (!all.is_empty()).then(|| all[self.random.below(all.len())].clone())
    }

    /// A change that the page could ask of `trial`. It may still be refused.
    pub fn of(&mut self, trial: &Trial) -> Option<Change> {
        let site = SiteIndex::new(self.random.below(trial.sites().len()));
        let only = (!self.is_one_in(4)).then_some(site);
        let design = trial[site].design();
        let [entry, other] = [(); 2].map(|()| self.pick(design.entries()).map(|entry| entry.name));
        let how = Randomisation::usual(self.next());
        let numbering = Numbering {
            by_block: self.is_one_in(2),
            by_column: self.is_one_in(2),
            ..Numbering::default()
        };
        let known = self.pick(trial.traits()).map(|known| known.name);
        Some(match self.random.below(49) {
            _ if trial[site].field().is_none() && self.is_one_in(2) => Change::Map {
                site,
                ground: self.pick(&trial.grounds_for(site, None))?,
                others: self.is_one_in(2),
                how: (!self.is_one_in(4)).then_some(how),
            },
            0 => Change::RenameTrial(self.name()),
            1 => Change::RenameSite(site, self.name()),
            2 => Change::Locate(site, Some(self.name())),
            3 => Change::SetYear {
                only,
                year: Some(2000 + how.seed % 50),
            },
            4 => Change::SetPlotSize(Some(PlotSize {
                length: 4.0,
                width: f64::from(1 + how.seed % 3),
            })),
            5 => Change::NamePlots(format!("{{site}}-{{plot:{}}}", 2 + how.seed % 3).parse().ok()?),
            6 => Change::OrderHarvest(Some(numbering)),
            7 => Change::Renumber { only, numbering },
            8 => Change::RenameEntry {
                old: entry?,
                new: self.name(),
            },
            9 if !trial.is_sketch() => Change::Mark {
                entry: entry?,
                kind: self.pick(&[Kind::Test, Kind::Check, Kind::Filler])?,
            },
            10..=12 => Change::Replace(Replacement {
                old: entry?,
                of_fillers: false,
                cells: vec!["F9".to_owned()],
                new: if self.is_one_in(2) { self.name() } else { other? },
                is_filler: self.is_one_in(4),
                only,
            }),
            13 => Change::Reshape(site, self.pick(&trial.grounds_for(site, None))?),
            14 => Change::Randomise {
                only,
                shuffle: self.pick(&[
                    Shuffle::Plain(how),
                    Shuffle::AsBefore(how),
                    Shuffle::RoundPins(how.seed),
                ])?,
            },
            15 => Change::KeepOrder { only },
            16 => {
                let mut arranged = design.clone();
                let [first, second] = [(); 2].map(|()| self.place(design));
                arranged.swap(first?, second?);
                trial[site].field()?;
                Change::Arrange(
                    site,
                    arranged,
                    Arrangement {
                        rules: Rules::default(),
                        stopped: false,
                    },
                )
            }
            17 if self.is_one_in(4) => Change::Rescale {
                trait_name: known?,
                site,
                // No product is another plot's value.
                factor: 0.370_001,
            },
            17 => Change::Exclude {
                trait_name: known?,
                plots: (0..3).map(|_| self.random.below(trial.plot_count())).collect(),
                reason: (!self.is_one_in(4)).then(|| self.name()),
            },
            18 => Change::DescribeTrait {
                old: known?,
                name: self.name(),
                measure: Measure {
                    unit: self.pick(&["t/ha", "g"])?.to_owned(),
                    is_lower_better: self.is_one_in(2),
                },
            },
            19 if self.is_one_in(2) => self.kinship(design, entry?)?,
            19 => Change::Analyse(Request {
                between: self.pick(&Between::ALL),
                others: vec![OtherTrial {
                    key: self.name(),
                    name: self.name(),
                }],
                ranked: self.pick(&[
                    RankedLines::All,
                    RankedLines::Sown,
                    RankedLines::OfSeason("2024".to_owned()),
                ])?,
                ..Request::of(&known?)
            }),
            20 if self.is_one_in(2) => Change::RemoveValues,
            21 => Change::Several(vec![
                Change::RenameSite(site, self.name()),
                Change::Renumber { only, numbering },
            ]),
            22..=28 => self.values(trial, site)?,
            29..=35 => self.revision(trial)?,
            36 if self.is_one_in(2) => Change::UnplanTrait(known?),
            36 => Change::PlanTrait(self.pick(&["height (cm)", "Yield", "rust"])?.to_owned()),
            37 => Change::DeriveYield(
                self.name(),
                YieldFormula {
                    weight: known?,
                    unit: self.pick(&WeightUnit::ALL)?,
                    area: self.pick(&[PlotArea::Same(7.5), PlotArea::Recorded("area".to_owned())])?,
                    moisture: self.is_one_in(2).then(|| "moisture".to_owned()),
                    standard_moisture: 15.0,
                },
            ),
            38 | 39 => {
                let mut rules = trial.selection().with_word_on(&entry?, |word| {
                    (word.is_kept, word.note) = (Some(how.seed.is_multiple_of(2)), self.name())
                });
                let aim = rules.aim_mut(&known?);
                (aim.weight, aim.target) = (0.35, self.is_one_in(2).then_some(2.5));
                aim.limits = Allowed::typed(self.pick(&["<110", ">=0.1", "5..7"])?)?;
                Change::Select(SelectionRules {
                    keep: Some(how.seed),
                    family: Some(self.name()),
                    per_family: Some(3),
                    ..rules
                })
            }
            40 if self.is_one_in(2) => Change::DescribeEntry {
                entry: entry?,
                column: 0,
                text: self.name(),
            },
            40 => {
                let plot = self.random.below(trial.plot_count());
                Change::Correct {
                    trait_name: self.pick(&trial.values_of_plot(plot))?.trait_name,
                    plot,
                    typed: if self.is_one_in(4) {
                        String::new()
                    } else {
                        self.next().to_string()
                    },
                }
            }
            _ => Change::Design(site, self.of_design(design, trial.keep())?),
        })
    }

    /// A matrix of a `design`'s entries, in which the `misspelt` one has another name; and a pedigree.
    fn kinship(&mut self, design: &Design, misspelt: String) -> Option<Change> {
        let (line, mut pedigree) = (self.name(), Pedigree::default());
        let name = |entry: &Entry| {
            if entry.name == misspelt {
                line.clone()
            } else {
                entry.name.clone()
            }
        };
        let families = design
            .entries()
            .iter()
            .map(|entry| (name(entry), (entry.name.len() % 2).to_string()));
        pedigree.add_string(&line, "A/B//C").ok()?;
        let expected = [
            Expected::Families("family".to_owned()),
            Expected::Strings("pedigree".to_owned()),
            Expected::Pedigree(KinshipFile {
                name: self.name(),
                notes: Vec::new(),
                contents: Arc::new(pedigree),
            }),
        ];
        Some(Change::Relate(KinshipSources {
            observed: Some(KinshipFile {
                contents: Arc::new(Kinship::of_families(&families.collect::<Vec<_>>()).ok()?.packed()),
                name: self.name(),
                notes: vec![self.name()],
            }),
            expected: self.pick(&expected),
            are_inbred: self.is_one_in(2),
            same: vec![(line, misspelt)],
        }))
    }

    fn place(&mut self, design: &Design) -> Option<Place> {
        self.pick(&Vec::from_iter(design.plots().map(|(place, _)| place)))
    }

    fn of_design(&mut self, design: &Design, keep: Keep) -> Option<DesignChange> {
        let (first, second) = (self.place(design)?, self.place(design)?);
        let (entry, block) = (design.plot(first)?.entry, second.block);
        Some(DesignChange::Edit(match self.random.below(16) {
            0 => return Some(DesignChange::Found(search::quick(design, 1), Origin::SetUp)),
            1 => return design.linked_by_second_plots(keep).map(DesignChange::Repair),
            2 => return Some(DesignChange::Pattern(design.clone(), Origin::Typed)),
            3 if keep == Keep::BlockSizes => Edit::Resize(vec![6 + self.random.below(4); design.blocks().len()]),
            4..=6 => Edit::AddPlot { entry, block },
            7 | 8 => Edit::RemovePlot(first),
            9 => Edit::RemoveEntry(entry),
            10 => Edit::AddBlock,
            11 => Edit::RemoveBlock(block),
            12 => Edit::TogglePin(first),
            _ => Edit::Swap(first, second),
        }))
    }

    /// A file of one trait for the plots of one site, by their positions, with a few blanks.
    fn values(&mut self, trial: &Trial, site: SiteIndex) -> Option<Change> {
        trial[site].field()?;
        let key = |plot: crate::field::Cell| RowKey {
            site: Some(trial[site].name.clone()),
            cell: Some(plot),
            ..RowKey::default()
        };
        let keys: Vec<RowKey> = trial[site].placed_plots().map(|plot| key(plot.cell)).collect();
        let mut value = |_| match self.is_one_in(10) {
            true => Value::Missing,
            false => Value::Number(self.next().into()),
        };
        let values = keys.iter().map(&mut value).collect();
        let name = self.pick(&["yield", "height"])?.to_owned();
        let columns = vec![Column {
            name,
            values,
            ..Column::default()
        }];
        Some(Change::LoadValues(Box::new(Loading::of(vec![Observations {
            guessed_entries: None,
            keys,
            columns,
        }]))))
    }

    fn revision(&mut self, trial: &Trial) -> Option<Change> {
        let mut draft = Draft::revision_of(trial, 1);
        let (sites, rows) = (draft.plan.sites.len(), draft.list.entries.len());
        let (site, row) = (self.random.below(sites), self.random.below(rows));
        match self.random.below(13) {
            0 | 1 => draft.add_entry(&self.name(), Some(20.0)).unwrap(),
            2 => Arc::make_mut(&mut draft.list).entries[row].replications = Some(self.random.below(3) as u32),
            3 => Arc::make_mut(&mut draft.list).entries[row].check ^= true,
            4 if sites < 4 => draft.plan.set_site_count(sites + 1),
            5 if draft.list.sites().is_empty() => draft.plan.remove_site(site),
            6 => draft.plan.sites[site].pick = self.pick(&draft.resolve().ok()?.sites[site].layouts),
            7 => draft.plan.set_doubling(Doubling::Share(15)),
            10 => draft.plan.set_doubling(Doubling::Complete),
            11 => draft.plan.replicates = 1 + self.random.below(3) as u32,
            8 => draft.plan.randomisation.seed = self.next(),
            9 => draft.plan.is_afresh = true,
            _ => draft.plan.filler = Some(self.name()),
        }
        Some(Change::SetUp(Box::new(draft.making(&draft.resolve().ok()?))))
    }
}
