//! Naming the traits that are to be recorded, before there are values.

use super::{PlotArea, Trait, WeightUnit, YieldFormula};
use crate::harvest::{Column, Measure};
use crate::trial::{ChangeError, TraitId, Trial};
use std::sync::Arc;

/// Refuses the header of one of a field book's own columns, which would not come back as a trait.
pub(super) fn check_name(name: &str) -> Result<(), ChangeError> {
    let is_ours = ["rep", "replicate", "copy", "harvest_order"].contains(&name.to_lowercase().as_str());
    match is_ours || Column::describes_the_plot(name) {
        true => Err(ChangeError::NameOfColumn(name.to_owned())),
        false => Ok(()),
    }
}

impl Trial {
    /// The traits that the crew is to record: those that are planned and not derived. With none planned, a yield.
    pub fn traits_to_record(&self) -> Vec<Trait> {
        let planned = self
            .traits
            .iter()
            .filter(|known| known.is_planned && known.formula.is_none());
        let usual = || {
            vec![Trait {
                name: "yield".to_owned(),
                ..Trait::default()
            }]
        };
        Some(Vec::from_iter(planned.cloned()))
            .filter(|traits| !traits.is_empty())
            .unwrap_or_else(usual)
    }

    /// Plans the trait that has this `name` in any letter case, or a new one. It gets the `unit`, unless it has one.
    fn plan_trait(&mut self, name: &str, unit: &str) -> Result<&mut Trait, ChangeError> {
        check_name(name)?;
        let known = self
            .traits
            .iter()
            .position(|known| known.name.to_lowercase() == name.to_lowercase());
        let index = known.unwrap_or_else(|| self.add_trait(name, false).index());
        let planned = &mut Arc::make_mut(&mut self.traits)[index];
        if planned.is_of_layout {
            return Err(ChangeError::NameOfColumn(name.to_owned()));
        }
        planned.is_planned = true;
        if planned.measure.unit.is_empty() && Measure::in_title(&planned.name).1.is_empty() {
            unit.clone_into(&mut planned.measure.unit);
        }
        Ok(planned)
    }

    /// With a trait to record, given by its name and perhaps its unit: "height (cm)".
    pub(in crate::trial) fn with_planned_trait(&self, title: &str) -> Result<Self, ChangeError> {
        let (name, unit) = match self.trait_called(title) {
            Ok(_) => (title, ""),
            Err(_) => Measure::in_title(title),
        };
        if self
            .traits
            .iter()
            .any(|known| known.is_planned && known.name.to_lowercase() == name.to_lowercase())
        {
            return Err(ChangeError::NameInUse(name.to_owned()));
        }
        let mut trial = self.clone();
        trial.plan_trait(name, unit)?;
        Ok(trial)
    }

    /// With a trait no longer to be recorded or derived. Any values that were loaded for it stay.
    pub(in crate::trial) fn without_planned_trait(&self, name: &str) -> Result<Self, ChangeError> {
        let id = self.trait_called(name)?;
        let needs_it = |known: &&Trait| {
            known
                .formula
                .iter()
                .flat_map(YieldFormula::sources)
                .any(|source| source.0 == name)
        };
        if let Some(derived) = self.traits.iter().find(needs_it) {
            return Err(ChangeError::SourceOfYield {
                source_name: name.to_owned(),
                derived: derived.name.clone(),
            });
        }
        let mut trial = self.clone();
        let traits = Arc::make_mut(&mut trial.traits);
        (traits[id.index()].is_planned, traits[id.index()].formula) = (false, None);
        // A trait's place is its identity, which only values need.
        if !self.has_values() {
            traits.remove(id.index());
        }
        Ok(trial)
    }

    /// The name and the formula of its derived yield; or if it has none, those to start from. An area of 0 is not known.
    pub fn proposed_yield(&self) -> (String, YieldFormula) {
        if let Some(derived) = self
            .traits
            .iter()
            .find_map(|known| Some((known.name.clone(), known.formula.clone()?)))
        {
            return derived;
        }
        let likely = |words: [&str; 3]| {
            let has_word = |known: &&Trait| words.iter().any(|word| known.name.to_lowercase().contains(word));
            self.traits.iter().filter(|known| !known.is_of_layout).find(has_word)
        };
        let weight = likely(["weight", "gewicht", "peso"]);

        let moisture = likely(["moist", "feucht", "humed"]).map(|known| known.name.clone());
        let formula = YieldFormula {
            weight: weight.map_or("weight".to_owned(), |known| known.name.clone()),
            unit: weight
                .and_then(|known| WeightUnit::of_trait(&known.name, &known.measure))
                .unwrap_or_default(),
            area: PlotArea::Same(
                self.plot_size
                    .map_or(0.0, |size| (size.length * size.width * 1e6).round() / 1e6),
            ),
            moisture: moisture.or((!self.has_values()).then(|| "moisture".to_owned())),
            standard_moisture: YieldFormula::USUAL_MOISTURE,
        };
        ("yield".to_owned(), formula)
    }

    /// With the trait called `name` worked out by a `formula`. It is planned, and so are the traits that it needs.
    pub(in crate::trial) fn with_derived_yield(&self, name: &str, formula: &YieldFormula) -> Result<Self, ChangeError> {
        let (mut trial, mut own) = (self.clone(), formula.clone());
        for (source, unit) in formula.sources() {
            own.rename_source(source, &trial.plan_trait(source, unit)?.name);
        }
        let weight = &mut trial.plan_trait(&own.weight, "")?.measure.unit;
        if WeightUnit::of(weight).is_some() {
            own.unit.symbol().clone_into(weight);
        }
        // Values that were loaded under that name, in no known unit, must not be mixed with derived ones.
        let has_values = |id| self.sites.iter().any(|site| site.recorded(id).is_some());
        let is_it = |known: &Trait| known.name.to_lowercase() == name.to_lowercase();
        let is_loaded = self
            .traits
            .iter()
            .position(is_it)
            .map(TraitId::new)
            .is_some_and(has_values);
        let derived = trial.plan_trait(name, if is_loaded { "" } else { YieldFormula::UNIT })?;
        let unit = Some(derived.measure.unit.as_str()).filter(|unit| !unit.is_empty());
        if unit.unwrap_or(Measure::in_title(&derived.name).1).to_lowercase() != YieldFormula::UNIT {
            return Err(ChangeError::NotInTonnes(derived.name.clone()));
        }
        derived.formula = Some(own);
        Ok(trial)
    }
}
