//! The choice among the moves that one visit scores.

use super::state::Move;

/// The search shuns moves that nearly disconnect the design, as they magnify rounding error.
pub const LEAST_RATIO: f64 = 1e-4;
/// A change in the value below this share of it is rounding error.
pub const NEGLIGIBLE: f64 = 1e-12;

/// The best move so far. Each move's change is lowered by its own random amount, so that at a temperature above zero
/// the winner is drawn from the Boltzmann distribution over the moves and staying put.
pub struct Contest {
    /// What a move's change, less its noise, must be under.
    pub bar: f64,
    /// A change no larger than this is no move.
    pub negligible: f64,
    /// The move that leads, with its change.
    pub winner: Option<(Move, f64)>,
}

impl Contest {
    /// Enters a move.
    #[inline]
    pub fn enter(&mut self, step: Move, change: f64, noise: f64) {
        if change - noise < self.bar && change.abs() > self.negligible {
            self.bar = change - noise;
            self.winner = Some((step, change));
        }
    }
}
