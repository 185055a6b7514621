//! Correcting one plot's values by hand, where a file would be too much trouble.

use crate::harvest::{Coding, Column, HarvestedPlot, Value, is_about_the_value, is_missing};
use crate::trial::{ChangeError, PlotId, SiteIndex, TraitId, Trial};
use crate::words::typed_decimal;

/// One value of a plot, as it was recorded.
#[derive(Clone, Debug, PartialEq)]
pub struct PlotValue {
    pub trait_name: String,
    /// That name, with the unit.
    pub title: String,
    pub value: Value,
}

/// Whether `text` is written as 8,123 is, which is two different numbers in different countries.
fn has_doubtful_comma(text: &str) -> bool {
    let parts = text.trim_start_matches(['-', '−']).split_once(',');
    parts.is_some_and(|(whole, rest)| (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}

impl Trial {
    /// What can be corrected in a `plot` of its harvest. A derived yield is corrected through what it is made of.
    pub fn values_of_plot(&self, plot: usize) -> Vec<PlotValue> {
        let Some(recorded) = self.harvest_as_recorded().filter(|harvest| plot < harvest.plots.len()) else {
            return Vec::new();
        };
        let analysed = recorded.clone().with_words_as_numbers();
        let is_offered = |&(id, column): &(usize, &Column)| {
            let is_derived = self.traits[id].formula.is_some() && column.values[plot] == Value::Missing;
            !column.is_of_layout && !is_derived && analysed.columns[id].is_numeric()
        };
        let value = |(_, column): (usize, &Column)| PlotValue {
            trait_name: column.name.clone(),
            title: column.title(),
            value: column.values[plot].clone(),
        };
        recorded
            .columns
            .iter()
            .enumerate()
            .filter(is_offered)
            .map(value)
            .collect()
    }

    /// With what the user has `typed` as a trait's value in a `plot` of its harvest. A blank makes the plot lost.
    pub(in crate::trial) fn with_value(&self, trait_name: &str, plot: usize, typed: &str) -> Result<Self, ChangeError> {
        let (id, plots, typed) = (self.trait_called(trait_name)?, self.identified_plots(), typed.trim());
        let &(plot_id, HarvestedPlot { site, .. }) = plots.get(plot).ok_or(ChangeError::Overtaken)?;
        let coding = self.harvest().and_then(|harvest| harvest.columns[id.index()].coding);
        let value = match (coding, typed_decimal(typed)) {
            _ if is_missing(typed) => Value::Missing,
            (Some(coding), _) if coding.reads(typed) => Value::Text(typed.to_owned()),
            (None, Some(_)) if has_doubtful_comma(typed) => return Err(ChangeError::DoubtfulComma(typed.to_owned())),
            (None, Some(number)) => Value::Number(number),
            _ => {
                return Err(ChangeError::NotAValue {
                    typed: typed.to_owned(),
                    trait_name: trait_name.to_owned(),
                    expected: coding.map_or("a number", Coding::expects),
                });
            }
        };
        let mut trial = self.clone();
        trial
            .site_mut(SiteIndex::new(site))
            .record(id, |recorded| recorded.set(plot_id, value));
        trial.include_yields_corrected_since(self);
        Ok(trial)
    }

    /// A derived yield is excluded through its weight. One that was excluded for its value comes back when its area or
    /// its moisture is corrected, as it does when that weight is.
    pub(super) fn include_yields_corrected_since(&mut self, before: &Self) {
        let formulas = Vec::from_iter((0..self.traits.len()).map(|id| self.sources_of(TraitId::new(id))));
        for (&weight, others) in formulas.iter().filter_map(|sources| sources.split_first()) {
            for (index, earlier) in before.site_indices().zip(&before.sites) {
                let site = &self[index];
                let is_corrected = |plot: PlotId, id: TraitId| {
                    let [was, is] = [&**earlier, site].map(|site| site.recorded(id).map(|it| it.value(plot)));
                    was.is_some_and(|was| *was != Value::Missing) && was != is
                };
                let Some(weights) = site.recorded(weight) else { continue };
                let mut plots = Vec::from_iter(weights.values().map(|(plot, _)| plot));
                plots.retain(|&plot| {
                    weights.exclusion(plot).is_some_and(is_about_the_value)
                        && others.iter().any(|&id| is_corrected(plot, id))
                });
                for plot in plots {
                    self.site_mut(index)
                        .record(weight, |weights| weights.exclude(plot, None));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harvest::OUTLIER;
    use crate::trial::examples::built;
    use crate::trial::{Change, Draft, Loading, Observations, PlotArea, RowKey, WeightUnit, YieldFormula};

    /// The sample trial, in which every plot weighs 5 kg on 10 m² at 14%, headed on 1 June, and is noted as "good".
    fn harvested() -> Trial {
        let formula = YieldFormula {
            weight: "weight".to_owned(),
            unit: WeightUnit::Kg,
            area: PlotArea::Same(10.0),
            moisture: Some("moisture".to_owned()),
            standard_moisture: 14.0,
        };
        let trial = built(&Draft::sample(1)).after(Change::DeriveYield("yield".to_owned(), formula));
        let values = [
            ("weight", Value::Number(5.0)),
            ("moisture", Value::Number(14.0)),
            ("heading", Value::Text("2027-06-01".to_owned())),
            ("notes", Value::Text("good".to_owned())),
        ];
        with_columns(
            &trial,
            values
                .map(|(name, value)| (name, vec![value; trial.plot_count()]))
                .to_vec(),
        )
    }

    fn with_columns(trial: &Trial, columns: Vec<(&str, Vec<Value>)>) -> Trial {
        let key = |plot: &HarvestedPlot| RowKey {
            cell: plot.cell,
            ..RowKey::default()
        };
        let column = |(name, values): (&str, Vec<Value>)| Column {
            name: name.to_owned(),
            values,
            ..Column::default()
        };
        let table = Observations {
            guessed_entries: None,
            columns: columns.into_iter().map(column).collect(),
            keys: trial.unharvested().plots.iter().map(key).collect(),
        };
        trial.after(Change::LoadValues(Box::new(Loading::of(vec![table]))))
    }

    fn correction(trait_name: &str, typed: &str) -> Change {
        Change::Correct {
            trait_name: trait_name.to_owned(),
            plot: 3,
            typed: typed.to_owned(),
        }
    }

    fn in_use(trial: &Trial, name: &str, plot: usize) -> Option<f64> {
        trial.harvest().unwrap().column(name).unwrap().in_use(plot)
    }

    #[test]
    fn a_derived_yield_follows_a_corrected_weight_or_moisture_and_is_no_longer_an_outlier() {
        let trial = harvested().after(Change::Exclude {
            trait_name: "yield".to_owned(),
            plots: vec![3],
            reason: Some(OUTLIER.to_owned()),
        });
        let titles = Vec::from_iter(trial.values_of_plot(3).into_iter().map(|it| it.title));
        assert_eq!(titles, ["weight (kg)", "moisture (%)", "heading"]);
        assert_eq!(in_use(&trial, "yield", 3), None);
        let corrected = trial.after(correction("weight", " 6,5 "));
        assert_eq!(
            [3, 4].map(|plot| in_use(&corrected, "yield", plot)),
            [Some(6.5), Some(5.0)]
        );
        assert_eq!(in_use(&corrected.after(correction("weight", "NA")), "yield", 3), None);
        assert_eq!(
            in_use(&trial.after(correction("moisture", "57")), "yield", 3),
            Some(2.5)
        );

        let [change] = &trial.changes_of_values(&corrected)[..] else {
            panic!("one trait has changed");
        };
        let plot = trial.unharvested().name_of(3);
        assert_eq!(change.replaced[0].to_string(), format!("{plot}, from 5 to 6.5"));
    }

    #[test]
    fn text_is_taken_only_where_the_trait_can_read_it() {
        let trial = harvested();
        assert_eq!(
            in_use(&trial.after(correction("heading", "2027-06-03")), "heading", 3),
            Some(154.0)
        );
        for (name, typed, why) in [
            ("weight", "heavy", "takes a number"),
            ("weight", "8,123", "thousands or decimals"),
            ("heading", "3.6.2027", "takes a date, as year-month-day"),
            ("heading", "3.6", "takes a date"),
        ] {
            let refusal = trial.apply(&correction(name, typed)).unwrap_err().to_string();
            assert!(refusal.contains(why), "{refusal}");
        }
        assert_eq!(
            in_use(&trial.after(correction("weight", "0,125")), "weight", 3),
            Some(0.125)
        );
    }

    #[test]
    fn a_family_that_is_given_after_the_harvest_is_a_term_of_the_line_s_plots() {
        let trial = built(&Draft::sample(1));
        let entry = trial
            .unharvested()
            .plots
            .into_iter()
            .map(|plot| plot.entry)
            .find(|name| name.starts_with("TP"));
        let describe = |text: &str| Change::DescribeEntry {
            entry: entry.clone().unwrap(),
            column: 0,
            text: text.to_owned(),
        };
        let trial = trial.after(describe(""));
        let plots = trial.unharvested().plots;
        let family = |plot: &HarvestedPlot| match trial.cells_of_entry(&plot.entry).swap_remove(0).1 {
            cell if cell.is_empty() => Value::Missing,
            cell => Value::Text(cell),
        };
        let values = plots.iter().map(family).collect();
        let trial = with_columns(
            &trial,
            vec![("family", values), ("yield", vec![Value::Number(5.0); plots.len()])],
        );
        let harvest = trial.after(describe("Cross 99")).harvest().unwrap();
        let plot = plots
            .iter()
            .position(|plot| Some(&plot.entry) == entry.as_ref())
            .unwrap();
        assert_eq!(
            harvest.column("family").unwrap().values[plot],
            Value::Text("Cross 99".to_owned())
        );
    }
}
