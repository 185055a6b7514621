//! Seed stocks: how many plots each can sow, and which entries are given more. Every screen and export asks here.

use crate::blocks::design::Design;
use crate::trial::{EntryList, Plan, Trial};
use std::collections::HashMap;

/// Allows for 0.3 / 0.1 coming out just under 3.
const ROUNDING: f64 = 1e-9;

/// The stocks of a list, for a plan that says what a plot takes.
pub struct Stocks<'a> {
    pub grams_per_plot: f64,
    grams: HashMap<&'a str, f64>,
}

/// An entry that has more plots than its seed can sow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortfall {
    pub entry: String,
    /// Its plots at all sites.
    pub plots: usize,
    /// The plots that it has seed for.
    pub sowable: usize,
}

/// Each variety with its plots in all the `designs`, in order of first appearance. Plots that it only fills count.
pub fn plots_of_varieties<'a>(designs: impl IntoIterator<Item = &'a Design>) -> Vec<(&'a str, usize)> {
    let mut varieties = Vec::new();
    let mut index_of = HashMap::new();
    for design in designs {
        for (entry, plots) in design.entries().iter().zip(design.replications()) {
            let index = *index_of.entry(&entry.name).or_insert_with(|| {
                varieties.push((entry.name.as_str(), 0));
                varieties.len() - 1
            });
            varieties[index].1 += plots;
        }
    }
    varieties
}

impl<'a> Stocks<'a> {
    /// An entry that is listed at several sites has the first stock that is given for it.
    pub fn of(list: &'a EntryList, plan: &Plan) -> Option<Self> {
        let given = list
            .entries
            .iter()
            .rev()
            .filter_map(|row| Some((row.name.as_str(), row.stock?)));
        Some(Self {
            grams_per_plot: plan.grams_per_plot?,
            grams: given.collect(),
        })
    }

    /// The plots that an entry has seed for, if its stock is known.
    pub fn sowable(&self, entry: &str) -> Option<usize> {
        Some((self.grams.get(entry)? / self.grams_per_plot + ROUNDING) as usize)
    }

    /// The grams that it has left after so many `plots`.
    pub fn left(&self, entry: &str, plots: usize) -> Option<f64> {
        Some(self.grams.get(entry)? - self.grams_per_plot * plots as f64)
    }

    /// Those of the `sown` entries, each with its plots, that are over their stock.
    pub fn shortfalls<'b>(&self, sown: impl IntoIterator<Item = (&'b str, usize)>) -> Vec<Shortfall> {
        let shortfall = |(entry, plots): (&str, usize)| {
            let sowable = self.sowable(entry).filter(|&sowable| sowable < plots)?;
            let entry = entry.to_owned();
            Some(Shortfall { entry, plots, sowable })
        };
        sown.into_iter().filter_map(shortfall).collect()
    }
}

impl Trial {
    pub fn stocks(&self) -> Option<Stocks<'_>> {
        Stocks::of(self.list.as_deref()?, self.plan.as_deref()?)
    }

    /// Each variety with its plots at all sites.
    pub fn plots_of_varieties(&self) -> Vec<(&str, usize)> {
        plots_of_varieties(self.sites.iter().map(|site| site.design()))
    }

    /// The entries and checks that its sites give more plots than they have seed for.
    pub fn over_stock(&self) -> Vec<Shortfall> {
        self.stocks()
            .map_or(Vec::new(), |stocks| stocks.shortfalls(self.plots_of_varieties()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::export::{Details, Export, ExportContents, Format};
    use crate::trial::examples::{any_trial, built};
    use crate::trial::{Draft, Overview, Replacement, Room, SiteIndex};
    use std::sync::Arc;

    fn packing_list(trial: &Trial, site: Option<SiteIndex>) -> String {
        let (trial, format, details) = (trial.clone(), Format::Packing, Details::default());
        match (Export {
            trial,
            site,
            format,
            details,
        })
        .run()
        {
            Ok(ExportContents::Text(text)) => text,
            other => panic!("there is no packing list: {other:?}"),
        }
    }

    #[test]
    fn a_check_that_is_short_of_seed_is_named_in_the_set_up_the_trial_and_the_packing_list() {
        let mut draft = Draft::sample(1);
        Arc::make_mut(&mut draft.list).entries[0].stock = Some(300.0);
        draft.plan.sites[0].room = Room::Blocks(7);
        draft.plan.set_site_count(2);
        let warning = "Too little seed for their plots: Early check (14 plots, seed for 6).";
        assert_eq!(
            Vec::from_iter(draft.resolve().unwrap().notes.iter().map(ToString::to_string)),
            [warning]
        );
        let trial = built(&draft);
        assert_eq!(Shortfall::describe(&trial.over_stock()).unwrap(), warning);
        let [.., totals] = Overview::of_trial(&trial).tables();
        assert_eq!(totals.rows.last().unwrap(), &["Entries short of seed", "1"]);
        for site in [None, Some(SiteIndex::FIRST)] {
            let list = packing_list(&trial, site);
            assert!(list.lines().nth(1).unwrap().contains(",-400,"), "{list}");
        }
    }

    #[test]
    fn a_replacement_that_is_short_of_seed_is_found() {
        let mut draft = Draft::sample(1);
        Arc::make_mut(&mut draft.list).entries[2].stock = Some(50.0);
        let trial = built(&draft);
        assert_eq!(trial.over_stock(), []);
        let replacement = Replacement {
            old: "TP-007".to_owned(),
            of_fillers: false,
            cells: Vec::new(),
            new: "TP-001".to_owned(),
            is_filler: false,
            only: None,
        };
        let over = trial.with_replacement(&replacement).unwrap().over_stock();
        assert_eq!((over.len(), over[0].entry.as_str(), over[0].sowable), (1, "TP-001", 1));
    }

    #[test]
    fn a_set_up_warns_of_just_what_its_trial_is_short_of() {
        let mut warned = 0;
        for (draft, trial) in (0..80).map(any_trial) {
            let notes = draft.resolve().unwrap().notes;
            let warning = notes
                .iter()
                .map(ToString::to_string)
                .find(|note| note.starts_with("Too little seed"));
            assert_eq!(warning, Shortfall::describe(&trial.over_stock()));
            warned += usize::from(warning.is_some());
        }
        assert!((10..70).contains(&warned), "{warned}");
    }
}
