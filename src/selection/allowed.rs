//! The values that a limit or a filter lets through.

use crate::words::typed_decimal;
use std::fmt;
use std::ops::{Bound, RangeBounds};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowed {
    pub low: Bound<f64>,
    pub high: Bound<f64>,
}

impl Default for Allowed {
    fn default() -> Self {
        Self::ALL
    }
}

fn value_of(bound: Bound<f64>) -> Option<f64> {
    match bound {
        Bound::Included(value) | Bound::Excluded(value) => Some(value),
        Bound::Unbounded => None,
    }
}

impl Allowed {
    pub const ALL: Self = Self {
        low: Bound::Unbounded,
        high: Bound::Unbounded,
    };

    /// What `text` allows: "<110", ">= 5", "5..7", or one number.
    pub fn typed(text: &str) -> Option<Self> {
        let text = text.trim().replace('≤', "<=").replace('≥', ">=");
        let bound = |rest: &str| match rest.strip_prefix('=') {
            Some(number) => typed_decimal(number).map(Bound::Included),
            None => typed_decimal(rest).map(Bound::Excluded),
        };
        if let Some(rest) = text.strip_prefix('<') {
            return Some(Self {
                high: bound(rest)?,
                ..Self::ALL
            });
        } else if let Some(rest) = text.strip_prefix('>') {
            return Some(Self {
                low: bound(rest)?,
                ..Self::ALL
            });
        }
        let text = text.trim_start_matches('=');
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        Some(Self {
            low: Bound::Included(typed_decimal(low)?),
            high: Bound::Included(typed_decimal(high)?),
        })
    }

    /// Its lower and its upper end.
    pub fn ends(self) -> [Option<f64>; 2] {
        [self.low, self.high].map(value_of)
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low, self.high).contains(&value)
    }

    /// Whether its ends are numbers, and some value lies between them.
    pub fn is_sound(self) -> bool {
        match self.ends() {
            [Some(low), Some(high)] if low >= high && !self.contains(low) => false,
            ends => ends.into_iter().flatten().all(f64::is_finite),
        }
    }

    /// How a `value` that it does not allow misses it: "over 110".
    pub fn describe_miss(self, value: f64) -> String {
        let is_too_low = !(self.low, Bound::Unbounded).contains(&value);
        match (is_too_low, self.low, self.high) {
            (true, Bound::Included(low), _) => format!("under {low}"),
            (true, Bound::Excluded(low), _) => format!("not over {low}"),
            (false, _, Bound::Included(high)) => format!("over {high}"),
            (false, _, Bound::Excluded(high)) => format!("not under {high}"),
            _ => String::new(),
        }
    }
}

/// "at least 90 and under 110".
impl fmt::Display for Allowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = |bound, [included, excluded]: [&str; 2]| match bound {
            Bound::Included(value) => Some(format!("{included} {value}")),
            Bound::Excluded(value) => Some(format!("{excluded} {value}")),
            Bound::Unbounded => None,
        };
        let parts = [
            words(self.low, ["at least", "over"]),
            words(self.high, ["at most", "under"]),
        ];
        f.write_str(&Vec::from_iter(parts.into_iter().flatten()).join(" and "))
    }
}
