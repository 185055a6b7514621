//! How much work each effort gets. Work is about a nanosecond, and the yardstick is one descent from a random start.
//!
//! The numbers were tuned against the marks of `benches/search.js`. Changing one changes the design that a seed gives.

use super::Effort;

pub const MILLISECOND: u64 = 1_000_000;
pub const SECOND: u64 = 1_000 * MILLISECOND;

/// Work that grows with the design: many descents while they are cheap, then a flat time, then a few descents.
pub struct Budget {
    /// The descents that a small design gets. More would find nothing new.
    pub ample: u64,
    /// The time that a middling design gets.
    pub flat: u64,
    /// The descents that a large design gets, however long they take. Fewer would leave it unfinished.
    pub fewest: u64,
    /// The time at which even those are cut short.
    pub cap: u64,
}

impl Budget {
    /// The work for a design in which the yardstick takes `descent`.
    pub fn work(&self, descent: u64) -> u64 {
        (self.ample * descent)
            .min(self.flat)
            .max(self.fewest * descent)
            .min(self.cap)
    }
}

/// A quick search follows each keystroke in a size, so it must feel instant.
const QUICK: Budget = Budget {
    ample: 200,
    flat: 6 * MILLISECOND,
    fewest: 2,
    cap: 2 * SECOND,
};
/// Yet an annealing needs about eight descents to beat a plain descent, and gets them while the wait is short.
const QUICK_ANNEALING: Budget = Budget {
    ample: 8,
    flat: 150 * MILLISECOND,
    fewest: 0,
    cap: u64::MAX,
};
/// A standard search is waited for, with a progress bar.
const STANDARD: Budget = Budget {
    ample: 3_000,
    flat: 600 * MILLISECOND,
    fewest: 30,
    cap: 10 * SECOND,
};
/// Even the smallest design gets this, so that each of a standard search's jobs has something to spend.
const LEAST_STANDARD: u64 = 20 * MILLISECOND;
/// A thorough search gets this many times a standard one's work, up to a wait that a user will sit through.
const THOROUGH_TIMES: u64 = 16;
const MOST_THOROUGH: u64 = 80 * SECOND;

/// The least work for which an annealing for MV finds its temperature.
pub const LEAST_MINIMAX: u64 = 4 * MILLISECOND;
/// The work allowed for the last descent in MV. A move costs b² there, so a large design goes without.
pub const LAST_MINIMAX_DESCENT: u64 = 200 * MILLISECOND;

/// The work of a search, where one descent takes `descent`.
pub fn of_search(effort: Effort, descent: u64) -> u64 {
    let standard = STANDARD.work(descent).max(LEAST_STANDARD);
    match effort {
        Effort::Quick => QUICK.work(descent).max(QUICK_ANNEALING.work(descent)),
        Effort::Standard => standard,
        Effort::Thorough => (THOROUGH_TIMES * standard).min(MOST_THOROUGH),
    }
}

/// The work allowed for the last descent in a sum. It ends long before, except in the largest designs.
pub fn of_last_descent(descent: u64) -> u64 {
    const LAST: Budget = Budget {
        ample: 20,
        flat: 2 * SECOND,
        fewest: 0,
        cap: u64::MAX,
    };
    LAST.work(descent)
}
