//! What was recorded on a site's plots. Each value is kept under its plot's identity and its trait's.
//!
//! A value follows its plot through any change of its entry or its number. Whatever lays the site out anew drops them
//! all, and the [`Document`](crate::trial::Document) lets that happen only with the user's consent.

use super::Site;
use crate::field::Cell;
use crate::harvest::{Value, is_about_the_value};
use crate::trial::{PlotId, TraitId};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// One trait at one site.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recorded {
    /// None is missing: such a plot is left out.
    values: HashMap<PlotId, Value>,
    /// The plots whose values are not to be used, each with the reason.
    excluded: HashMap<PlotId, String>,
}

impl Recorded {
    pub fn value(&self, plot: PlotId) -> &Value {
        self.values.get(&plot).unwrap_or(&Value::Missing)
    }

    /// In no particular order.
    pub fn values(&self) -> impl Iterator<Item = (PlotId, &Value)> {
        self.values.iter().map(|(&plot, value)| (plot, value))
    }

    /// Why the plot's value is not to be used, if it is not.
    pub fn exclusion(&self, plot: PlotId) -> Option<&str> {
        self.excluded.get(&plot).map(String::as_str)
    }

    /// Gives a plot its value. An exclusion of the earlier value goes with it, and one of the plot itself
    /// stays while there is a value to exclude.
    pub fn set(&mut self, plot: PlotId, value: Value) {
        let is_corrected = *self.value(plot) != value && self.exclusion(plot).is_some_and(is_about_the_value);
        if is_corrected || value == Value::Missing {
            self.excluded.remove(&plot);
        }
        match value {
            Value::Missing => self.values.remove(&plot),
            value => self.values.insert(plot, value),
        };
    }

    /// Multiplies its numbers, to the digits that a typed number can have.
    pub fn rescale(&mut self, factor: f64) {
        for value in self.values.values_mut() {
            let scaled = value
                .number()
                .and_then(|number| format!("{:.14e}", number * factor).parse().ok());
            if let Some(scaled) = scaled.filter(|scaled: &f64| scaled.is_finite()) {
                *value = Value::Number(scaled);
            }
        }
    }

    /// Excludes a plot's value for a `reason`, or with none brings it back.
    pub fn exclude(&mut self, plot: PlotId, reason: Option<&str>) {
        match reason.filter(|_| self.values.contains_key(&plot)) {
            Some(reason) => self.excluded.insert(plot, reason.to_owned()),
            None => self.excluded.remove(&plot),
        };
    }
}

/// A plot's row in the table that its site was read from. Its number and position count only where the site has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AsRead {
    /// Its place among the site's rows, which results keep.
    pub order: u32,
    pub number: Option<u32>,
    pub cell: Option<Cell>,
}

/// All that a site has of its harvest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Records {
    /// In the order of the traits. None is empty.
    traits: Vec<(TraitId, Arc<Recorded>)>,
    as_read: Arc<HashMap<PlotId, AsRead>>,
}

impl Site {
    /// Whether anything was recorded here.
    pub fn has_values(&self) -> bool {
        !self.records.traits.is_empty()
    }

    /// Each trait that was recorded here.
    pub fn recorded_traits(&self) -> impl Iterator<Item = (TraitId, &Arc<Recorded>)> {
        self.records.traits.iter().map(|(id, recorded)| (*id, recorded))
    }

    /// One of those.
    pub fn recorded(&self, id: TraitId) -> Option<&Arc<Recorded>> {
        Some(self.recorded_traits().find(|known| known.0 == id)?.1)
    }

    /// Changes what is recorded of a trait.
    pub fn record(&mut self, id: TraitId, change: impl FnOnce(&mut Recorded)) {
        let traits = &mut self.records.traits;
        let at = traits.partition_point(|known| known.0 < id);
        if traits.get(at).is_none_or(|known| known.0 != id) {
            traits.insert(at, (id, Arc::default()));
        }
        change(Arc::make_mut(&mut traits[at].1));
        traits.retain(|(_, recorded)| !recorded.values.is_empty());
    }

    /// What a table said of a plot, if the site was read from one together with its values.
    pub fn as_read(&self, plot: PlotId) -> Option<AsRead> {
        self.records.as_read.get(&plot).copied()
    }

    pub fn set_as_read(&mut self, plots: impl Iterator<Item = (PlotId, AsRead)>) {
        self.records.as_read = Arc::new(plots.collect());
    }

    pub(in crate::trial) fn drop_values(&mut self) {
        self.records = Records::default();
    }

    /// Drops the values of the plots that are no longer sown. A new plot comes after any that were read from a table.
    pub(super) fn follow_with_values(&mut self) {
        if self.records == Records::default() {
            return;
        }
        let sown: HashSet<PlotId> = self
            .plots
            .iter()
            .filter(|plot| plot.is_sown())
            .map(|plot| plot.id)
            .collect();
        let unsown = |(id, recorded): (TraitId, &Arc<Recorded>)| {
            let plots = recorded.values.keys().filter(|plot| !sown.contains(plot));
            plots.map(|&plot| (id, plot)).collect::<Vec<_>>()
        };
        for (id, plot) in self.recorded_traits().flat_map(unsown).collect::<Vec<_>>() {
            self.record(id, |recorded| recorded.set(plot, Value::Missing));
        }
        let as_read = Arc::make_mut(&mut self.records.as_read);
        as_read.retain(|plot, _| sown.contains(plot));
        if let Some(mut order) = as_read.values().map(|read| read.order).max() {
            for plot in self.plots.iter().filter(|plot| plot.is_sown()) {
                as_read.entry(plot.id).or_insert_with(|| {
                    order = order.saturating_add(1);
                    AsRead {
                        order,
                        number: None,
                        cell: None,
                    }
                });
            }
        }
    }
}
