//! The records of a terrain, and of how plots are arranged for the field.

use super::mirror::mirror;
use super::origin::EffortRecord;
use crate::field::arrange::{Reach, Rules};
use crate::field::{Cell, FieldModel, Terrain};
use crate::trial::{Arrangement, PlotSize};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct TerrainRecord {
    unusable: Vec<(u32, u32)>,
    border: u32,
    guard_after: u32,
}

impl From<Terrain> for TerrainRecord {
    fn from(terrain: Terrain) -> Self {
        let unusable = terrain
            .unusable()
            .iter()
            .map(|&Cell(row, column)| (row, column))
            .collect();
        Self {
            unusable,
            border: terrain.border,
            guard_after: terrain.guard_after,
        }
    }
}

impl From<TerrainRecord> for Terrain {
    fn from(record: TerrainRecord) -> Self {
        let mut terrain = Self::without(
            record
                .unusable
                .into_iter()
                .map(|(row, column)| Cell(row, column))
                .collect(),
        );
        terrain.border = record.border;
        terrain.guard_after = record.guard_after;
        terrain
    }
}

#[derive(Serialize, Deserialize)]
pub struct RulesRecord {
    /// As its text, with every term.
    model: FieldModel,
    reach: ReachRecord,
    twin_distance: u32,
    effort: EffortRecord,
}
mirror!(struct RulesRecord, Rules: model, reach, twin_distance, effort);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ReachRecord {
    WithinBlocks,
    AcrossBlocks,
}
mirror!(enum ReachRecord, Reach: WithinBlocks, AcrossBlocks);

#[derive(Serialize, Deserialize)]
pub struct ArrangementRecord {
    rules: RulesRecord,
    stopped: bool,
}
mirror!(struct ArrangementRecord, Arrangement: rules, stopped);

#[derive(Serialize, Deserialize)]
pub struct PlotSizeRecord {
    length: f64,
    width: f64,
}
mirror!(struct PlotSizeRecord, PlotSize: length, width);
