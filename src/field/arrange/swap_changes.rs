//! What the map shows while a plot is in hand.

use super::state::ArrangingState;
use crate::blocks::design::Place;
use crate::field::layout::Grid;
use crate::field::{FieldModel, Layout};
use std::cell::Cell;

thread_local! {
    /// The last layout and model, with their state. It costs far more than the scores, and serves for every plot.
    static LAST: Cell<Option<(Layout, FieldModel, ArrangingState)>> = const { Cell::new(None) };
}

/// For each block and each of its plots, the share by which a swap with the plot at `held` would change the average
/// variance. There is none for a filler, which the model leaves out, nor for a plot of the same entry.
pub fn swap_changes(layout: &Layout, model: &FieldModel, held: Place) -> Vec<Vec<Option<f32>>> {
    let mut changes: Vec<Vec<Option<f32>>> = layout.cells.iter().map(|cells| vec![None; cells.len()]).collect();
    let Some(own) = layout.design.plot(held).filter(|_| layout.check_limits().is_ok()) else {
        return changes;
    };
    let grid = Grid::of(layout);
    let Some(spot) = grid.places.iter().position(|&place| place == Some(held)) else {
        return changes;
    };
    let known = LAST.take().filter(|last| last.0 == *layout && last.1 == *model);
    let mut state = known.map_or_else(|| ArrangingState::new(layout, &grid, model), |last| last.2);
    state.visit(spot);
    for (other, place) in grid.places.iter().enumerate() {
        if let Some(place) = place.filter(|_| state.tests >= 2.0 && !grid.spots_of[own.entry].contains(&other)) {
            changes[place.block][place.plot] = Some((state.score(other) / state.value) as f32);
        }
    }
    LAST.set(Some((layout.clone(), *model, state)));
    changes
}
