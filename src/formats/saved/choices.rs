//! The records of an entry list and of the user's choices. Their keys are those of `docs/saving.md`, for good.

use super::field::{RulesRecord, TerrainRecord};
use super::mirror::mirror;
use super::sharing::SharingRecord;
use crate::field::{BlockShape, Corner, Ground, Numbering, Randomisation};
use crate::sites::Interaction;
use crate::trial::{
    BlockLayout, Doubling, EntryList, ListedEntry, Order, Plan, Room, Sharing, SiteId, SitePlan, Spare,
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct ListRecord {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other_columns: Vec<String>,
    entries: Vec<RowRecord>,
}

impl From<&EntryList> for ListRecord {
    fn from(EntryList { other_columns, entries }: &EntryList) -> Self {
        Self {
            other_columns: other_columns.clone(),
            entries: entries.iter().cloned().map(Into::into).collect(),
        }
    }
}

impl From<ListRecord> for EntryList {
    fn from(ListRecord { other_columns, entries }: ListRecord) -> Self {
        Self {
            other_columns,
            entries: entries.into_iter().map(Into::into).collect(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct RowRecord {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replications: Option<u32>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    check: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    stock: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    site: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other: Vec<String>,
}
mirror!(struct RowRecord, ListedEntry: name, number, replications, check, stock, site, other);

#[derive(Serialize, Deserialize)]
pub struct PlanRecord {
    doubling: DoublingRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    replicates: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    grams_per_plot: Option<f64>,
    checks_per_block: bool,
    sites: Vec<SitePlanRecord>,
    randomisation: RandomisationRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    arranging: Option<RulesRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    filler: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sharing: Option<SharingRecord>,
    /// A plain number.
    #[serde(skip_serializing_if = "Option::is_none")]
    interaction: Option<Interaction>,
    /// Only in a revision that is unfinished.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    afresh: bool,
}

impl From<&Plan> for PlanRecord {
    fn from(plan: &Plan) -> Self {
        let Plan {
            doubling,
            replicates,
            grams_per_plot,
            checks_per_block,
            sites,
            randomisation,
            arranging,
            filler,
            sharing,
            interaction,
            is_afresh,
        } = plan.clone();
        Self {
            doubling: doubling.into(),
            replicates: (replicates > 1).then_some(replicates),
            grams_per_plot,
            checks_per_block,
            sites: sites.into_iter().map(Into::into).collect(),
            randomisation: randomisation.into(),
            arranging: arranging.map(Into::into),
            filler,
            sharing: (sharing != Sharing::default()).then(|| sharing.into()),
            interaction: (interaction != Interaction::default()).then_some(interaction),
            afresh: is_afresh,
        }
    }
}

impl From<PlanRecord> for Plan {
    fn from(record: PlanRecord) -> Self {
        Self {
            doubling: record.doubling.into(),
            replicates: record.replicates.unwrap_or(1),
            grams_per_plot: record.grams_per_plot,
            checks_per_block: record.checks_per_block,
            sites: record.sites.into_iter().map(Into::into).collect(),
            randomisation: record.randomisation.into(),
            arranging: record.arranging.map(Into::into),
            filler: record.filler,
            sharing: record.sharing.map(Into::into).unwrap_or_default(),
            interaction: record.interaction.unwrap_or_default(),
            is_afresh: record.afresh,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct SitePlanRecord {
    /// Only in a revision that is unfinished.
    #[serde(skip_serializing_if = "Option::is_none")]
    site_id: Option<u32>,
    name: String,
    room: RoomRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    pick: Option<PickRecord>,
    spare: SpareRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    terrain: Option<TerrainRecord>,
}

impl From<SitePlan> for SitePlanRecord {
    fn from(site: SitePlan) -> Self {
        let SitePlan {
            site: id,
            name,
            room,
            pick,
            spare,
            terrain,
        } = site;
        let terrain = (!terrain.is_plain()).then(|| terrain.into());
        Self {
            site_id: id.map(|id| id.index() as u32),
            name,
            room: room.into(),
            pick: pick.map(Into::into),
            spare: spare.into(),
            terrain,
        }
    }
}

impl From<SitePlanRecord> for SitePlan {
    fn from(record: SitePlanRecord) -> Self {
        Self {
            site: record.site_id.map(|id| SiteId::new(id as usize)),
            name: record.name,
            room: record.room.into(),
            pick: record.pick.map(Into::into),
            spare: record.spare.into(),
            terrain: record.terrain.map(Into::into).unwrap_or_default(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct PickRecord {
    blocks: u32,
    rows: u32,
    columns: u32,
    shape: ShapeRecord,
}

impl From<BlockLayout> for PickRecord {
    fn from(
        BlockLayout {
            blocks,
            ground: Ground { rows, columns, shape },
        }: BlockLayout,
    ) -> Self {
        Self {
            blocks,
            rows,
            columns,
            shape: shape.into(),
        }
    }
}

impl From<PickRecord> for BlockLayout {
    fn from(
        PickRecord {
            blocks,
            rows,
            columns,
            shape,
        }: PickRecord,
    ) -> Self {
        Self {
            blocks,
            ground: Ground {
                rows,
                columns,
                shape: shape.into(),
            },
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum DoublingRecord {
    Listed,
    Drawn(u32),
    Stock,
    Share(u32),
    Complete,
}
mirror!(enum DoublingRecord, Doubling: Listed, Drawn(count), Stock, Share(percent), Complete);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum RoomRecord {
    Any,
    Field(u32, u32),
    BlockSize(u32),
    Blocks(u32),
}
mirror!(enum RoomRecord, Room: Any, Field(rows, columns), BlockSize(plots), Blocks(blocks));

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SpareRecord {
    Empty,
    Doubled,
    Checks,
    Fillers,
    End,
    Usual,
}
mirror!(enum SpareRecord, Spare: Empty, Doubled, Checks, Fillers, End, Usual);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ShapeRecord {
    Rows,
    Columns,
    Rectangles(u32, u32),
}
mirror!(enum ShapeRecord, BlockShape: Rows, Columns, Rectangles(rows, columns));

#[derive(Serialize, Deserialize)]
pub struct RandomisationRecord {
    seed: u32,
    twins_apart: bool,
}
mirror!(struct RandomisationRecord, Randomisation: seed, twins_apart);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OrderRecord {
    Given,
    Randomised(RandomisationRecord),
    Unrandomised,
}
mirror!(enum OrderRecord, Order: Given, Randomised(how), Unrandomised);

#[derive(Serialize, Deserialize)]
pub struct NumberingRecord {
    corner: CornerRecord,
    by_column: bool,
    serpentine: bool,
    by_block: bool,
    first: u32,
}
mirror!(struct NumberingRecord, Numbering: corner, by_column, serpentine, by_block, first);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum CornerRecord {
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
}
mirror!(enum CornerRecord, Corner: TopLeft, TopRight, BottomLeft, BottomRight);
