//! Yield in t/ha, worked out from a plot's weight, its area and its moisture. It is derived with each view of the
//! harvest, so it follows every correction of those.

use crate::harvest::{Column, Harvest, Measure, Value};
use crate::trial::{TraitId, Trial, TrialError};
use crate::words::{counted, listed};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum WeightUnit {
    #[default]
    Kg,
    G,
    Lb,
}

impl WeightUnit {
    pub const ALL: [Self; 3] = [Self::Kg, Self::G, Self::Lb];
    /// That of each of [`Self::ALL`].
    pub const SYMBOLS: [&str; 3] = ["kg", "g", "lb"];

    pub fn symbol(self) -> &'static str {
        Self::SYMBOLS[self as usize]
    }

    /// The one that has this `symbol`, in any letter case.
    pub fn of(symbol: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|unit| unit.symbol().eq_ignore_ascii_case(symbol))
    }

    /// The one that a trait is in, by its unit or else by its header.
    pub fn of_trait(name: &str, measure: &Measure) -> Option<Self> {
        Self::of(Measure::in_title(&measure.title_of(name)).1)
    }

    fn kilograms(self) -> f64 {
        match self {
            Self::Kg => 1.0,
            Self::G => 0.001,
            Self::Lb => 0.453_592_37,
        }
    }
}

/// The harvested area of a plot, in square metres.
#[derive(Clone, Debug, PartialEq)]
pub enum PlotArea {
    Same(f64),
    /// The name of the trait that has each plot's.
    Recorded(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct YieldFormula {
    /// The name of the trait that has each plot's weight.
    pub weight: String,
    pub unit: WeightUnit,
    pub area: PlotArea,
    /// That of the one with its moisture, in percent. With none, the weights are taken as they are.
    pub moisture: Option<String>,
    /// The moisture that yields are given at.
    pub standard_moisture: f64,
}

/// Why a plot that was weighed has no yield.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum YieldGap {
    Weight,
    Area,
    Moisture,
}

impl YieldFormula {
    /// Of what it gives.
    pub const UNIT: &str = "t/ha";
    pub const USUAL_MOISTURE: f64 = 14.0;

    /// The traits that it is made of, each with its unit. The weight is the first.
    pub fn sources(&self) -> Vec<(&str, &'static str)> {
        let area = match &self.area {
            PlotArea::Recorded(name) => Some((name.as_str(), "m²")),
            PlotArea::Same(_) => None,
        };
        let moisture = self.moisture.as_deref().map(|name| (name, "%"));
        [(self.weight.as_str(), self.unit.symbol())]
            .into_iter()
            .chain(area)
            .chain(moisture)
            .collect()
    }

    pub(super) fn rename_source(&mut self, old: &str, new: &str) {
        let area = match &mut self.area {
            PlotArea::Recorded(name) => Some(name),
            PlotArea::Same(_) => None,
        };
        let names = [&mut self.weight].into_iter().chain(area).chain(&mut self.moisture);
        names.filter(|name| *name == old).for_each(|name| new.clone_into(name));
    }

    /// As "“weight” in kg on 7.5 m², at 14% moisture by “moisture”".
    pub fn describe(&self) -> String {
        let area = match &self.area {
            PlotArea::Same(area) => format!("{area} m²"),
            PlotArea::Recorded(name) => format!("the m² under “{name}”"),
        };
        let moisture = self
            .moisture
            .iter()
            .map(|name| format!(", brought from “{name}” to {}% moisture", self.standard_moisture));
        format!(
            "“{}” in {} on {area}{}",
            self.weight,
            self.unit.symbol(),
            String::from_iter(moisture)
        )
    }

    /// The yield of a plot that has this `weight`. `recorded` gives its number under another trait.
    fn of_plot(&self, weight: f64, recorded: impl Fn(&str) -> Option<f64>) -> Result<f64, YieldGap> {
        let area = match &self.area {
            PlotArea::Same(area) => *area,
            PlotArea::Recorded(name) => recorded(name).filter(|&area| area > 0.0).ok_or(YieldGap::Area)?,
        };
        let moisture = match &self.moisture {
            Some(name) => recorded(name)
                .filter(|it| (0.0..100.0).contains(it))
                .ok_or(YieldGap::Moisture)?,
            None => self.standard_moisture,
        };
        // A kilogram on a square metre is ten tonnes on a hectare.
        let tonnes =
            10.0 * weight * self.unit.kilograms() / area * (100.0 - moisture) / (100.0 - self.standard_moisture);
        Some((tonnes * 1e4).round() / 1e4)
            .filter(|tonnes| tonnes.is_finite() && weight >= 0.0)
            .ok_or(YieldGap::Weight)
    }

    /// Its trait's `own` column with the yields filled in, and what the user must know of them.
    fn applied(&self, own: &Column, harvest: &Harvest) -> (Column, Vec<String>) {
        let source = |name: &str| harvest.columns.iter().find(|column| column.name == name);
        let sources: Vec<&Column> = self
            .sources()
            .into_iter()
            .filter_map(|(name, _)| source(name))
            .collect();
        let (mut column, mut gaps, mut given) = (own.clone(), BTreeMap::<_, Vec<usize>>::new(), 0);
        for plot in 0..harvest.plots.len() {
            let recorded = |name: &str| source(name)?.values[plot].number();
            match recorded(&self.weight).map(|weight| self.of_plot(weight, recorded)) {
                None => {}
                Some(_) if own.values[plot] != Value::Missing => given += 1,
                Some(Err(gap)) => gaps.entry(gap).or_default().push(plot),
                Some(Ok(tonnes)) => {
                    column.values[plot] = Value::Number(tonnes);
                    let reason = sources.iter().find_map(|source| source.why_set_aside(plot));
                    column.set_aside.extend(reason.map(|reason| (plot, reason.to_owned())));
                }
            }
        }
        column.set_aside.sort_unstable();
        let name = &own.name;
        let of_gap = |(gap, plots): (YieldGap, Vec<usize>)| {
            let why = match gap {
                YieldGap::Weight => "a weight below 0",
                YieldGap::Area => "a weight, but no area above 0",
                YieldGap::Moisture => "a weight, but no moisture from 0 to 100%",
            };
            let named = listed(&Vec::from_iter(plots.iter().map(|&plot| harvest.name_of(plot))), 3);
            format!(
                "“{name}” is lost in {} with {why}: {named}.",
                counted(plots.len(), "plot")
            )
        };
        let mut notes: Vec<String> = gaps.into_iter().map(of_gap).collect();
        if !column.is_numeric() && !source(&self.weight).is_some_and(Column::is_numeric) {
            let is_alike = |other: &&Column| {
                other.is_numeric() && Measure::in_title(&other.name).0.eq_ignore_ascii_case(&self.weight)
            };
            let alike = harvest.columns.iter().find(is_alike).map(|other| {
                format!(
                    " The harvest has “{}”, in another unit. If that is the weight, choose it in the formula.",
                    other.name
                )
            });
            notes.push(format!(
                "There is no “{name}” yet, since no plot has its “{}”.{}",
                self.weight,
                alike.unwrap_or_default()
            ));
        }
        if given > 0 {
            notes.push(format!(
                "In {}, “{name}” was loaded as such. That value is used, and not the one from the weight.",
                counted(given, "plot")
            ));
        }
        let moistures = self
            .moisture
            .as_deref()
            .and_then(source)
            .into_iter()
            .flat_map(|column| &column.values);
        if moistures
            .filter_map(Value::number)
            .reduce(f64::max)
            .is_some_and(|wettest| wettest < 1.0)
        {
            notes.push(format!(
                "Every moisture is under 1. “{name}” takes them as percentages, so write 13.5 and not 0.135."
            ));
        }
        (column, notes)
    }
}

impl Trial {
    /// For a trait that is derived, what was recorded for it in one `plot` of its harvest, as a sentence.
    pub fn describe_sources(&self, name: &str, plot: usize) -> Option<String> {
        let formula = self.traits.iter().find(|known| known.name == name)?.formula.as_ref()?;
        let harvest = self
            .harvest_as_recorded()
            .filter(|harvest| plot < harvest.plots.len())?;
        if harvest.column(name).is_some_and(|loaded| loaded.in_use(plot).is_some()) {
            return None;
        }
        let recorded = |(source, _): (&str, &str)| {
            let column = harvest.column(source)?;
            Some(format!("{} under “{}”", column.in_use(plot)?, column.title()))
        };
        let parts: Vec<String> = formula.sources().into_iter().map(recorded).collect::<Option<_>>()?;
        Some(format!("It is derived from that plot’s {}.", listed(&parts, 3)))
    }

    /// Fills in each derived trait of its `harvest`, and says where that could not be done.
    pub(in crate::trial) fn derive_yields(&self, harvest: &mut Harvest) -> Vec<String> {
        let mut notes = Vec::new();
        for (index, known) in self.traits.iter().enumerate() {
            if let Some(formula) = &known.formula {
                let (column, more) = formula.applied(&harvest.columns[index], harvest);
                harvest.columns[index] = column;
                notes.extend(more);
            }
        }
        notes
    }

    /// What the reader of a ranking must know of its derived traits.
    pub(in crate::trial) fn notes_on_yields(&self) -> Vec<String> {
        let has_any = self.traits.iter().any(|known| known.formula.is_some());
        let harvest = has_any.then(|| self.harvest_as_recorded()).flatten();
        harvest
            .map(|mut harvest| self.derive_yields(&mut harvest))
            .unwrap_or_default()
    }

    /// The traits that one is derived from, if it is. The weight is the first.
    pub(super) fn sources_of(&self, id: TraitId) -> Vec<TraitId> {
        let sources = self.traits[id.index()].formula.iter().flat_map(YieldFormula::sources);
        sources.filter_map(|(name, _)| self.trait_called(name).ok()).collect()
    }

    pub(in crate::trial) fn check_formulas(&self) -> Result<(), TrialError> {
        for formula in self.traits.iter().filter_map(|known| known.formula.as_ref()) {
            let sources = formula.sources();
            let is_recorded = |name: &str| {
                self.traits
                    .iter()
                    .any(|known| known.name == name && known.formula.is_none())
            };
            let is_once = |name: &str| sources.iter().filter(|source| source.0 == name).count() == 1;
            let weight = self.traits.iter().find(|known| known.name == formula.weight);
            let stated_unit = weight.and_then(|known| WeightUnit::of_trait(&known.name, &known.measure));
            if !sources.iter().all(|source| is_recorded(source.0) && is_once(source.0)) {
                return Err(TrialError::YieldSources);
            } else if let Some(unit) = stated_unit.filter(|&unit| unit != formula.unit) {
                return Err(TrialError::WeightUnit {
                    weight: formula.weight.clone(),
                    unit: unit.symbol(),
                });
            } else if matches!(formula.area, PlotArea::Same(area) if !(area > 0.0 && area.is_finite())) {
                return Err(TrialError::YieldArea);
            } else if !(0.0..100.0).contains(&formula.standard_moisture) {
                return Err(TrialError::StandardMoisture);
            }
        }
        Ok(())
    }
}
