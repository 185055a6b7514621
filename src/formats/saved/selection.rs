//! The record of how a trial's lines are chosen.

use crate::selection::{Aim, Allowed, ByHand, SelectionRules};
use serde::{Deserialize, Serialize};
use std::ops::Bound;

#[derive(Serialize, Deserialize)]
pub struct SelectionRecord {
    aims: Vec<AimRecord>,
    keep: Option<u32>,
    family: Option<String>,
    per_family: Option<u32>,
    /// Each is a line; whether it is kept or dropped, if either; and a note.
    by_hand: Vec<(String, Option<bool>, String)>,
}

/// A trait, its weight, any target, and any lower and upper limit.
#[derive(Serialize, Deserialize)]
struct AimRecord(String, f64, Option<f64>, LimitRecord, LimitRecord);

/// A number, and whether that itself passes.
type LimitRecord = Option<(f64, bool)>;

fn record_of(limit: Bound<f64>) -> LimitRecord {
    match limit {
        Bound::Included(value) => Some((value, true)),
        Bound::Excluded(value) => Some((value, false)),
        Bound::Unbounded => None,
    }
}

fn limit_of(record: LimitRecord) -> Bound<f64> {
    match record {
        Some((value, true)) => Bound::Included(value),
        Some((value, false)) => Bound::Excluded(value),
        None => Bound::Unbounded,
    }
}

impl From<SelectionRules> for SelectionRecord {
    fn from(
        SelectionRules {
            aims,
            keep,
            family,
            per_family,
            by_hand,
        }: SelectionRules,
    ) -> Self {
        let aim = |Aim {
                       trait_name,
                       weight,
                       target,
                       limits,
                   }| {
            AimRecord(
                trait_name,
                weight,
                target,
                record_of(limits.low),
                record_of(limits.high),
            )
        };
        let word = |ByHand { line, is_kept, note }| (line, is_kept, note);
        Self {
            aims: aims.into_iter().map(aim).collect(),
            keep,
            family,
            per_family,
            by_hand: by_hand.into_iter().map(word).collect(),
        }
    }
}

impl From<SelectionRecord> for SelectionRules {
    fn from(
        SelectionRecord {
            aims,
            keep,
            family,
            per_family,
            by_hand,
        }: SelectionRecord,
    ) -> Self {
        let aim = |AimRecord(trait_name, weight, target, low, high)| Aim {
            trait_name,
            weight,
            target,
            limits: Allowed {
                low: limit_of(low),
                high: limit_of(high),
            },
        };
        let word = |(line, is_kept, note)| ByHand { line, is_kept, note };
        Self {
            aims: aims.into_iter().map(aim).collect(),
            keep,
            family,
            per_family,
            by_hand: by_hand.into_iter().map(word).collect(),
        }
    }
}
