//! BrAPI's observation units, as Twinplot writes them or a server answers with them, as a table with a row a plot.

use crate::formats::findings::{FileFinding, ReadFinding};
use crate::formats::read::cells::Cells;
use crate::formats::read::cells::headers::unused_name;
use crate::limits::Limit;
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ReceivedUnit {
    germplasm_name: Option<String>,
    location_name: Option<String>,
    study_name: Option<String>,
    study_db_id: Option<Code>,
    additional_info: Option<ReceivedInfo>,
    observation_unit_position: ReceivedPosition,
    observations: Option<Vec<ReceivedObservation>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ReceivedObservation {
    observation_variable_name: Option<Code>,
    observation_variable_db_id: Option<Code>,
    value: Option<Code>,
}

#[derive(Deserialize)]
struct ReceivedInfo {
    entry_number: Option<Code>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ReceivedPosition {
    entry_type: Option<String>,
    position_coordinate_x: Option<Code>,
    position_coordinate_x_type: Option<String>,
    position_coordinate_y: Option<Code>,
    observation_level: Option<ReceivedLevel>,
    observation_level_relationships: Option<Vec<ReceivedLevel>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ReceivedLevel {
    level_name: Option<String>,
    level_code: Option<Code>,
}

/// BrAPI asks for text, and some servers send a number.
type Code = Value;

#[derive(Deserialize)]
struct Answer {
    #[serde(default)]
    metadata: Value,
    result: Page,
}

#[derive(Deserialize)]
struct Page {
    data: Vec<ReceivedUnit>,
}

const HEADERS: [&str; 12] = [
    "location",
    "study",
    "plot",
    "row",
    "column",
    "rep",
    "block",
    "sub_block",
    "plant",
    "entry",
    "entry_number",
    "type",
];

fn text(code: Option<&Code>) -> String {
    code.map(|code| code.as_str().map_or_else(|| code.to_string(), str::to_owned))
        .unwrap_or_default()
}

impl ReceivedLevel {
    fn is(&self, name: &str) -> bool {
        self.level_name
            .as_ref()
            .is_some_and(|own| own.eq_ignore_ascii_case(name))
    }
}

impl ReceivedUnit {
    fn is_plot(&self) -> bool {
        self.observation_unit_position
            .observation_level
            .as_ref()
            .is_none_or(|level| level.is("plot"))
    }

    /// Each trait's name with its value. A second observation of one is under "name (2)".
    fn values(&self) -> Vec<(String, String)> {
        let mut values: Vec<(String, String)> = Vec::new();
        for observation in self.observations.iter().flatten() {
            let name = observation.observation_variable_name.as_ref();
            let name = text(name.or(observation.observation_variable_db_id.as_ref()));
            let header = unused_name(&name, 1, |header| values.iter().all(|own| own.0 != header)).0;
            values.push((header, text(observation.value.as_ref())));
        }
        values
    }

    fn cells(self) -> [String; 12] {
        let position = self.observation_unit_position;
        let levels = || {
            position
                .observation_level
                .iter()
                .chain(position.observation_level_relationships.iter().flatten())
        };
        let level = |name| {
            text(
                levels()
                    .find(|level| level.is(name))
                    .and_then(|level| level.level_code.as_ref()),
            )
        };
        let [mut row, mut column] =
            [&position.position_coordinate_y, &position.position_coordinate_x].map(|it| text(it.as_ref()));
        if position
            .position_coordinate_x_type
            .as_ref()
            .is_some_and(|axis| axis.ends_with("_ROW"))
        {
            std::mem::swap(&mut row, &mut column);
        }
        [
            self.location_name.unwrap_or_default(),
            self.study_name.unwrap_or_else(|| text(self.study_db_id.as_ref())),
            level("plot"),
            row,
            column,
            level("rep"),
            level("block"),
            level("sub-block"),
            level("plant"),
            self.germplasm_name.unwrap_or_default(),
            text(self.additional_info.and_then(|it| it.entry_number).as_ref()),
            position.entry_type.as_deref().unwrap_or_default().to_lowercase(),
        ]
    }
}

/// The units of a list, or of a server's answers: one, a list of them, or several one after another.
fn units(json: &str, warnings: &mut Vec<ReadFinding>) -> Option<Vec<ReceivedUnit>> {
    if let Ok(units) = serde_json::from_str(json) {
        return Some(units);
    }
    let in_turn = || serde_json::Deserializer::from_str(json).into_iter().collect();
    let answers: Vec<Answer> = serde_json::from_str(json).or_else(|_| in_turn()).ok()?;
    let paging = |answer: &Answer, key: &str| u32::try_from(answer.metadata["pagination"][key].as_u64()?).ok();
    let page = |answer: &Answer| paging(answer, "currentPage").unwrap_or(0).saturating_add(1);
    let pages: Vec<u32> = answers.iter().map(page).collect();
    if let Some(in_all) = paging(answers.first()?, "totalPages").filter(|&in_all| in_all as usize > pages.len()) {
        warnings.push(FileFinding::PagesMissing { pages, in_all }.into());
    }
    Some(answers.into_iter().flat_map(|answer| answer.result.data).collect())
}

/// The table, with a header and then a row for each unit that is a plot. `None` for any other JSON.
///
/// `with_values`, it has a column for each trait, and a row for each plant that was observed.
pub fn cells(json: &str, with_values: bool, warnings: &mut Vec<ReadFinding>) -> Result<Option<Cells>, ReadFinding> {
    let Some(units) = units(json, warnings) else {
        return Ok(None);
    };
    let values = |unit: &ReceivedUnit| if with_values { unit.values() } else { Vec::new() };
    let is_row = |unit: &ReceivedUnit| unit.is_plot() || !values(unit).is_empty();
    let (rows, others): (Vec<ReceivedUnit>, Vec<ReceivedUnit>) = units.into_iter().partition(is_row);
    if !others.is_empty() {
        warnings.push(FileFinding::UnitsLeftOut(others.len()).into());
    }
    let mut traits: Vec<String> = Vec::new();
    for (name, _) in rows.iter().flat_map(values) {
        if !traits.contains(&name) {
            traits.push(name);
            Limit::HarvestCells.check((traits.len() * rows.len().max(traits.len())) as u64)?;
        }
    }
    let row = |unit: ReceivedUnit| -> Vec<String> {
        let own = values(&unit);
        let value = |name: &String| {
            own.iter()
                .find(|it| it.0 == *name)
                .map(|it| it.1.clone())
                .unwrap_or_default()
        };
        unit.cells().into_iter().chain(traits.iter().map(value)).collect()
    };
    let mut rows: Vec<Vec<String>> = rows.into_iter().map(row).collect();
    let is_used = |&column: &usize| {
        !["sub_block", "plant"].contains(HEADERS.get(column).unwrap_or(&""))
            || rows.iter().any(|row| !row[column].is_empty())
    };
    let used: Vec<usize> = (0..HEADERS.len() + traits.len()).filter(is_used).collect();
    rows.insert(0, HEADERS.map(str::to_owned).into_iter().chain(traits).collect());
    let mut cells = Cells::default();
    for (number, row) in (1..).zip(rows) {
        for (column, &at) in (0..).zip(&used) {
            cells.push(number, column, &row[at])?;
        }
    }
    Ok(Some(cells.within_limits()?))
}
