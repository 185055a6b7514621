//! BrAPI's observation units, as Twinplot writes them or a server answers with them, as a table with a row a plot.

use crate::formats::findings::{FileFinding, ReadFinding};
use crate::formats::read::cells::Cells;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ReceivedUnit {
    germplasm_name: Option<String>,
    location_name: Option<String>,
    study_name: Option<String>,
    study_db_id: Option<Code>,
    additional_info: Option<ReceivedInfo>,
    observation_unit_position: ReceivedPosition,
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
type Code = serde_json::Value;

#[derive(Deserialize)]
struct Answer {
    result: Page,
}

#[derive(Deserialize)]
struct Page {
    data: Vec<ReceivedUnit>,
}

const HEADERS: [&str; 10] = [
    "location",
    "study",
    "plot",
    "row",
    "column",
    "rep",
    "block",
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

    fn cells(self) -> [String; 10] {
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
            self.germplasm_name.unwrap_or_default(),
            text(self.additional_info.and_then(|it| it.entry_number).as_ref()),
            position.entry_type.as_deref().unwrap_or_default().to_lowercase(),
        ]
    }
}

/// The table, with a header and then a row for each unit that is a plot. `None` for any other JSON.
pub fn cells(json: &str, warnings: &mut Vec<ReadFinding>) -> Result<Option<Cells>, ReadFinding> {
    let answered = || serde_json::from_str(json).map(|answer: Answer| answer.result.data);
    let Ok(units) = serde_json::from_str::<Vec<ReceivedUnit>>(json).or_else(|_| answered()) else {
        return Ok(None);
    };
    let (plots, others): (Vec<ReceivedUnit>, Vec<ReceivedUnit>) = units.into_iter().partition(ReceivedUnit::is_plot);
    if !others.is_empty() {
        warnings.push(FileFinding::UnitsLeftOut(others.len()).into());
    }
    let rows = std::iter::once(HEADERS.map(str::to_owned)).chain(plots.into_iter().map(ReceivedUnit::cells));
    let mut cells = Cells::default();
    for (number, row) in (1..).zip(rows) {
        for (column, cell) in (0..).zip(row) {
            cells.push(number, column, &cell)?;
        }
    }
    Ok(Some(cells.within_limits()?))
}
