//! Correcting one plot's values by hand, where a file would be too much trouble.

use crate::harvest::{Column, HarvestedPlot, Value};
use crate::trial::{ChangeError, SiteIndex, Trait, Trial};
use crate::words::typed_decimal;

/// One value of a plot, as it was recorded.
#[derive(Clone, Debug, PartialEq)]
pub struct PlotValue {
    pub trait_name: String,
    /// That name, with the unit.
    pub title: String,
    pub value: Value,
}

impl Trial {
    /// What can be corrected in a `plot` of its harvest. A derived yield is corrected through what it is made of.
    pub fn values_of_plot(&self, plot: usize) -> Vec<PlotValue> {
        let Some(harvest) = self.harvest_as_recorded().filter(|harvest| plot < harvest.plots.len()) else {
            return Vec::new();
        };
        let was_recorded = |(known, column): &(&Trait, Column)| match known.formula {
            _ if known.is_of_layout => false,
            Some(_) => column.values[plot] != Value::Missing,
            None => column.values.iter().any(|value| *value != Value::Missing),
        };
        let value = |(_, column): (&Trait, Column)| PlotValue {
            title: column.title(),
            value: column.values[plot].clone(),
            trait_name: column.name,
        };
        let columns = self.traits.iter().zip(harvest.columns);
        columns.filter(was_recorded).map(value).collect()
    }

    /// With what the user has `typed` as a trait's value in a `plot` of its harvest. A blank makes the plot lost.
    pub(in crate::trial) fn with_value(&self, trait_name: &str, plot: usize, typed: &str) -> Result<Self, ChangeError> {
        let (id, plots) = (self.trait_called(trait_name)?, self.identified_plots());
        let &(plot_id, HarvestedPlot { site, .. }) = plots.get(plot).ok_or(ChangeError::Overtaken)?;
        let value = match typed.trim() {
            "" => Value::Missing,
            text => typed_decimal(text).map_or_else(|| Value::Text(text.to_owned()), Value::Number),
        };
        let mut trial = self.clone();
        trial
            .site_mut(SiteIndex::new(site))
            .record(id, |recorded| recorded.set(plot_id, value));
        // As analysed, a date or a yes is a number too.
        let analysed = |trial: &Self| Some(trial.harvest()?.columns.swap_remove(id.index()));
        let is_text = analysed(&trial).is_some_and(|column| matches!(column.values[plot], Value::Text(_)));
        if is_text && analysed(self).is_some_and(|column| column.is_numeric()) {
            return Err(ChangeError::NotAValue {
                typed: typed.trim().to_owned(),
                trait_name: trait_name.to_owned(),
            });
        }
        Ok(trial)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harvest::OUTLIER;
    use crate::trial::examples::built;
    use crate::trial::{Change, Draft, Loading, Observations, PlotArea, RowKey, WeightUnit, YieldFormula};

    /// The sample trial, in which every plot weighs 5 kg on 10 m², headed on 1 June, and is noted as "good".
    fn harvested() -> Trial {
        let formula = YieldFormula {
            weight: "weight".to_owned(),
            unit: WeightUnit::Kg,
            area: PlotArea::Same(10.0),
            moisture: None,
            standard_moisture: 14.0,
        };
        let trial = built(&Draft::sample(1)).after(Change::DeriveYield("yield".to_owned(), formula));
        let key = |plot: &HarvestedPlot| RowKey {
            cell: plot.cell,
            ..RowKey::default()
        };
        let keys: Vec<RowKey> = trial.unharvested().plots.iter().map(key).collect();
        let column = |(name, value): (&str, Value)| Column {
            name: name.to_owned(),
            values: vec![value; keys.len()],
            ..Column::default()
        };
        let columns = [
            ("weight", Value::Number(5.0)),
            ("heading", Value::Text("2027-06-01".to_owned())),
            ("notes", Value::Text("good".to_owned())),
        ];
        let table = Observations {
            guessed_entries: None,
            columns: columns.map(column).to_vec(),
            keys,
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
    fn a_derived_yield_follows_its_corrected_weight_and_is_no_longer_an_outlier() {
        let trial = harvested().after(Change::Exclude {
            trait_name: "yield".to_owned(),
            plots: vec![3],
            reason: Some(OUTLIER.to_owned()),
        });
        let titles = Vec::from_iter(trial.values_of_plot(3).into_iter().map(|it| it.title));
        assert_eq!(titles, ["weight (kg)", "heading", "notes"]);
        assert_eq!(in_use(&trial, "yield", 3), None);
        let corrected = trial.after(correction("weight", " 6,5 "));
        assert_eq!(
            [3, 4].map(|plot| in_use(&corrected, "yield", plot)),
            [Some(6.5), Some(5.0)]
        );
        assert_eq!(in_use(&corrected.after(correction("weight", "")), "yield", 3), None);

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
        let noted = trial.after(correction("notes", "lodged"));
        assert_eq!(noted.values_of_plot(3)[2].value, Value::Text("lodged".to_owned()));
        for name in ["weight", "heading"] {
            let refusal = trial.apply(&correction(name, "soon")).unwrap_err();
            assert!(matches!(refusal, ChangeError::NotAValue { .. }), "{name}");
        }
    }
}
