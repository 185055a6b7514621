//! A small table of figures.

use crate::app::prelude::*;
use crate::words::TextTable;

/// Nothing, if it has no rows. `label` says what it is.
pub fn text_table(label: &str, table: &TextTable) -> AnyView {
    let class = |column: usize| if table.is_of_words(column) { "" } else { "number" };
    let classes: Vec<&str> = (0..table.headings.len()).map(class).collect();
    let heading = |(text, &class): (&String, &&'static str)| {
        view! {
            <th scope="col" class=class>
                {text.clone()}
            </th>
        }
    };
    let cell = |(text, &class): (&String, &&'static str)| view! { <td class=class>{text.clone()}</td> };
    let row = |cells: &Vec<String>| {
        view! {
            <tr>
                <th scope="row">{cells[0].clone()}</th>
                {cells.iter().zip(&classes).skip(1).map(cell).collect_view()}
            </tr>
        }
    };
    view! {
        <div
            class="scroll text-table"
            tabindex="0"
            role="group"
            aria-label=label.to_owned()
            hidden=table.rows.is_empty()
        >
            <table>
                <thead>
                    <tr>{table.headings.iter().zip(&classes).map(heading).collect_view()}</tr>
                </thead>
                <tbody>{table.rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}
