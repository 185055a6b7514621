//! BrAPI 2.1: the body of `POST /observationunits`, a unit a line.

use crate::trial::Book;
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ObservationUnit<'a> {
    observation_unit_name: String,
    germplasm_name: &'a str,
    study_db_id: String,
    location_name: &'a str,
    observation_unit_position: UnitPosition,
    #[serde(skip_serializing_if = "Option::is_none")]
    additional_info: Option<AdditionalInfo>,
}

/// BrAPI has no field of its own for this.
#[derive(Serialize)]
struct AdditionalInfo {
    entry_number: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct UnitPosition {
    entry_type: String,
    position_coordinate_x: String,
    position_coordinate_x_type: &'static str,
    position_coordinate_y: String,
    position_coordinate_y_type: &'static str,
    observation_level: ObservationLevel,
    observation_level_relationships: [ObservationLevel; 2],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ObservationLevel {
    level_name: &'static str,
    level_order: u32,
    level_code: String,
}

/// The array of units. `studies` has the `studyDbId` of each of the trial's sites.
pub fn json(book: &Book, studies: &[String]) -> String {
    let level = |level_name, level_order, level_code| ObservationLevel {
        level_name,
        level_order,
        level_code,
    };
    let mut text = String::from("[");
    for (index, (site, line)) in book.lines().enumerate() {
        let study = studies
            .get(site.index.index())
            .map(|study| study.trim())
            .filter(|study| !study.is_empty());
        let unit = ObservationUnit {
            observation_unit_name: site.plot_name(line),
            germplasm_name: &line.entry.name,
            study_db_id: study.map_or_else(|| site.stem.to_string(), str::to_owned),
            location_name: site.site.location_or_name(),
            additional_info: line.entry_number.map(|number| AdditionalInfo {
                entry_number: number.to_string(),
            }),
            observation_unit_position: UnitPosition {
                entry_type: line.entry.kind.word().to_ascii_uppercase(),
                position_coordinate_x: line.cell.1.to_string(),
                position_coordinate_x_type: "GRID_COL",
                position_coordinate_y: line.cell.0.to_string(),
                position_coordinate_y_type: "GRID_ROW",
                observation_level: level("plot", 2, line.plot.to_string()),
                observation_level_relationships: [
                    level("rep", 0, site.replicate(line).to_string()),
                    level("block", 1, site.block_name(line).to_owned()),
                ],
            },
        };
        text.push_str(if index == 0 { "\n" } else { ",\n" });
        text.push_str(&serde_json::to_string(&unit).expect("a unit is only strings and numbers"));
    }
    text + "\n]\n"
}
