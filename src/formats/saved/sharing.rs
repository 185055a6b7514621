//! The record of which entries go to which sites.

use super::mirror::mirror;
use crate::trial::{Coverage, Sharing, Tie, TieRule};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct SharingRecord {
    coverage: CoverageRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    family: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ties: Vec<TieRecord>,
}

impl From<Sharing> for SharingRecord {
    fn from(Sharing { coverage, family, ties }: Sharing) -> Self {
        Self {
            coverage: coverage.into(),
            family,
            ties: ties.into_iter().map(Into::into).collect(),
        }
    }
}

impl From<SharingRecord> for Sharing {
    fn from(SharingRecord { coverage, family, ties }: SharingRecord) -> Self {
        Self {
            coverage: coverage.into(),
            family,
            ties: ties.into_iter().map(Into::into).collect(),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum CoverageRecord {
    Everywhere,
    Sites(u32),
    Fill,
}
mirror!(enum CoverageRecord, Coverage: Everywhere, Sites(count), Fill);

#[derive(Serialize, Deserialize)]
struct TieRecord {
    row: usize,
    rule: TieRuleRecord,
}
mirror!(struct TieRecord, Tie: row, rule);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum TieRuleRecord {
    Everywhere,
    At(usize),
    NotAt(usize),
}
mirror!(enum TieRuleRecord, TieRule: Everywhere, At(site), NotAt(site));
