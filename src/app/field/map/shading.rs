//! The map's two layers of colour: what each swap of the plot in hand would do, and where comparisons are weakest.

use super::viewer::{Scene, Viewer};
use crate::app::field::panels::under_model::UnderModel;
use crate::app::prelude::*;
use crate::app::workers::{self, Channel};
use crate::blocks::design::Place;
use crate::field::{Layout, describe_change};
use crate::jobs::ScoreFieldSwaps;
use std::sync::Arc;

/// What a layer shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// The share by which a swap would change the average variance.
    Swap,
    /// The average variance of the comparisons of the plot's entry.
    Weakness,
}

/// A value for each plot of the map that has one.
#[derive(PartialEq)]
pub struct Layer {
    pub meaning: Meaning,
    values: Vec<Option<f32>>,
    /// The lowest of them and the highest.
    range: [f32; 2],
}

impl Layer {
    fn new(meaning: Meaning, values: Vec<Option<f32>>) -> Arc<Self> {
        let widen = |[low, high]: [f32; 2], &value: &f32| [low.min(value), high.max(value)];
        let range = values.iter().flatten().fold([f32::INFINITY, f32::NEG_INFINITY], widen);
        Arc::new(Self { meaning, values, range })
    }

    /// How strongly a plot is shaded: from −1 for the best swap, through 0, to 1 for the worst or the weakest.
    pub fn shade(&self, plot: usize) -> Option<f64> {
        let value = (*self.values.get(plot)?)?;
        let [low, high] = self.range;
        let shade = match self.meaning {
            Meaning::Swap if value < 0.0 => -(value / low).sqrt(),
            Meaning::Swap => value / high,
            Meaning::Weakness => (value - low) / (high - low),
        };
        Some(f64::from(shade)).filter(|shade| shade.is_finite())
    }

    /// A plot's value, as a sentence.
    pub fn describe(&self, plot: usize) -> Option<String> {
        let value = f64::from((*self.values.get(plot)?)?);
        Some(match self.meaning {
            Meaning::Swap if value == 0.0 => " The swap would change nothing under the field model.".to_owned(),
            Meaning::Swap => format!(
                " After the swap, the field’s variance would be {}.",
                describe_change(value)
            ),
            Meaning::Weakness => format!(" Its comparisons have an average variance of {value:.3}."),
        })
    }

    /// What its colours mean.
    pub fn key(&self) -> String {
        let [low, high] = self.range;
        match self.meaning {
            Meaning::Swap => {
                "Under the field model, a swap with a teal plot is a gain, and with a brown one a loss.".to_owned()
            }
            Meaning::Weakness => {
                format!("The darker a plot, the weaker its comparisons: variances from {low:.2} to {high:.2}.")
            }
        }
    }
}

/// The layer on show, if any. `shows_weakness` asks for that layer while no plot is in hand.
pub fn layer(viewer: Viewer, shows_weakness: RwSignal<bool>) -> Memo<Option<Arc<Layer>>> {
    let under_model = UnderModel::get();
    // A selected plot is likely to be picked up next, so its swaps are scored ahead where that is quick.
    let place = Memo::new(move |_| {
        let plot = viewer
            .held
            .get()
            .or(viewer.selected.get().filter(|_| under_model.takes_a_moment()))?;
        Some(viewer.scene.get()?.map.plots.get(plot)?.place)
    });
    let swaps = workers::derive(Channel::own(), move || {
        Some(ScoreFieldSwaps(
            Layout::clone(&*under_model.layout.get()?),
            under_model.model.get(),
            place.get()?,
        ))
    });
    let of_swaps = move |scene: &Scene| {
        let changes = swaps.fresh()?;
        let change = |place: Place| *changes.get(place.block)?.get(place.plot)?;
        Some(Layer::new(
            Meaning::Swap,
            scene.map.plots.iter().map(|plot| change(plot.place)).collect(),
        ))
    };
    let of_weakness = move |scene: &Scene| {
        let variances = under_model.variances.fresh()?;
        let of_entries = &(*variances).as_ref().ok()?.of_entries;
        Some(Layer::new(
            Meaning::Weakness,
            scene
                .map
                .plots
                .iter()
                .map(|plot| *of_entries.get(plot.entry)?)
                .collect(),
        ))
    };
    Memo::new(move |_| {
        let scene = viewer.scene.get()?;
        let layer = match viewer.held.get() {
            Some(_) => of_swaps(&scene),
            None => shows_weakness.get().then(|| of_weakness(&scene)).flatten(),
        };
        layer.filter(|layer| layer.values.iter().any(Option::is_some))
    })
}
