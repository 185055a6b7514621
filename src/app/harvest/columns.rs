//! The user's own say in which column of a file of values has which role.

use crate::app::prelude::*;
use crate::app::ui::inputs::NameSelect;
use crate::formats::Choices;
use crate::formats::choices::{Choice, ColumnRole, NO_COLUMN, RowsAre};
use crate::harvest::ReadAs;

/// Each role with its name in [`ReadAs`] and on screen, and whether several columns can have it together.
const ROLES: [(ColumnRole, &str, &str, bool); 6] = [
    (ColumnRole::Entry, "entry", "Entry name", false),
    (ColumnRole::Site, "site", "Site", true),
    (ColumnRole::Block, "block", "Block", true),
    (ColumnRole::Plot, "plot", "Plot number", false),
    (ColumnRole::Row, "row", "Field row", false),
    (ColumnRole::Column, "column", "Field column", false),
];

fn field(label: &'static str, selects: AnyView) -> AnyView {
    view! {
        <div class="field">
            <span aria-hidden="true">{label}</span>
            <div class="row">{selects}</div>
        </div>
    }
    .into_any()
}

/// Shows the `choices`, or else the columns that the file was `read_as`.
pub fn chooser(headers: &[String], choices: &Choices, read_as: &ReadAs, choose: Callback<Choice>) -> AnyView {
    let of_role = |(role, key, label, can_be_several): (ColumnRole, &str, &'static str, bool)| {
        let named = Some(choices.columns(role)).filter(|chosen| !chosen.is_empty());
        let named = named.unwrap_or_else(|| read_as.headers(key));
        let present: Vec<String> = named
            .into_iter()
            .filter(|&it| it != NO_COLUMN)
            .map(str::to_owned)
            .collect();
        let select = |place: usize| {
            let first = if place > 0 && place == present.len() {
                "and…"
            } else {
                "none"
            };
            let options = [&[first.to_owned()], headers].concat();
            let chosen = present
                .get(place)
                .and_then(|name| headers.iter().position(|own| own == name));
            let (headers, present) = (headers.to_vec(), present.clone());
            let changed = move |index: usize| {
                let mut columns = present.clone();
                let header = index.checked_sub(1).map(|at| headers[at].clone());
                columns.splice(place..present.len().min(place + 1), header);
                choose.run(Choice::Columns(role, columns));
            };
            let label = if place == 0 {
                label.to_owned()
            } else {
                format!("{label}, column {}", place + 1)
            };
            view! { <NameSelect label=label options=options value=chosen.map_or(0, |at| at + 1) on_change=changed /> }
        };
        let count = if can_be_several { present.len() + 1 } else { 1 };
        field(label, (0..count).map(select).collect_view().into_any())
    };
    let are_plants = choices
        .rows_are
        .map_or(read_as.has_plants(), |rows| rows == RowsAre::Plants);
    let rows = view! {
        <NameSelect
            label="Each row is"
            options=["a plot", "a plant, averaged into its plot"].map(str::to_owned).to_vec()
            value=usize::from(are_plants)
            on_change=move |index: usize| choose.run(Choice::RowsAre([RowsAre::Plots, RowsAre::Plants][index]))
        />
    };
    view! { <div class="stack column-roles">{ROLES.map(of_role)}{field("Each row is", rows.into_any())}</div> }
        .into_any()
}
