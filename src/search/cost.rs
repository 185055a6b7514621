//! Work, the unit of a search's budget: the same on every machine, and about a nanosecond on a recent one.

use super::scan::MOST_IN_PLAY;

/// The work of scoring every move of one twice-replicated entry.
pub fn visit_cost(blocks: usize, entries: usize) -> u64 {
    (60 + 2 * entries.min(MOST_IN_PLAY) + 5 * blocks) as u64
}

/// The work of taking one move.
pub fn move_cost(blocks: usize, entries: usize) -> u64 {
    (250 + 20 * blocks + blocks * blocks / 2 + 2 * entries.min(MOST_IN_PLAY)) as u64
}
