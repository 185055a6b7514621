//! Entries by sites, what each pair of sites shares, and the families, as tables.

use crate::app::prelude::*;
use crate::app::ui::{Segmented, download, file_stem, text_table};
use crate::formats::delimited;
use crate::trial::Overview;
use crate::words::counted;
use std::sync::Arc;

/// Rows are added to the page this many at a time.
const PAGE: usize = 50;

/// A table whose first column names its rows.
struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
}

fn headed(first: &str, overview: &Overview) -> Vec<String> {
    [&[first.to_owned()], &overview.sites[..]].concat()
}

fn entries(overview: &Overview, query: &str) -> Table {
    Table {
        headings: overview.entry_headings(),
        rows: overview.entry_cells(query).collect(),
    }
}

fn shared(overview: &Overview) -> Table {
    let row = |(site, counts): (&String, Vec<usize>)| {
        [site.clone()]
            .into_iter()
            .chain(counts.iter().map(usize::to_string))
            .collect()
    };
    Table {
        headings: headed("Site", overview),
        rows: overview.sites.iter().zip(overview.shared()).map(row).collect(),
    }
}

fn families(overview: &Overview) -> Table {
    let row = |(family, counts): (&str, Vec<[usize; 2]>)| {
        let cells = counts
            .into_iter()
            .map(|[entries, twins]| format!("{entries} ({twins})"));
        [family.to_owned()].into_iter().chain(cells).collect()
    };
    Table {
        headings: headed("Family", overview),
        rows: overview.families().into_iter().map(row).collect(),
    }
}

/// The row's cells are tinted by their plots, if `site_columns` says how many of them hold plots.
fn table_row(cells: &[String], site_columns: usize) -> impl IntoView + use<> {
    let cell = |(column, text): (usize, &String)| {
        let is_sown = column < site_columns && !text.is_empty();
        view! {
            <td class="number" class:sown=is_sown class:doubled=is_sown && text != "1">
                {text.clone()}
            </td>
        }
    };
    view! {
        <tr>
            <th scope="row">{cells[0].clone()}</th>
            {cells[1..].iter().enumerate().map(cell).collect_view()}
        </tr>
    }
}

#[component]
pub fn OverviewTables(overview: Memo<Option<Arc<Overview>>>, trial_name: Signal<String>) -> impl IntoView {
    let tab = RwSignal::new(0);
    let query = RwSignal::new(String::new());
    let most = RwSignal::new(PAGE);
    let table = move || {
        let overview = overview.get()?;
        let (table, site_columns) = match tab.get() {
            0 => (entries(&overview, &query.read()), overview.sites.len()),
            1 => (shared(&overview), 0),
            _ => (families(&overview), 0),
        };
        let heading = |(column, text): (usize, String)| view! { <th class:number=column != 0>{text}</th> };
        let rest = table.rows.len().saturating_sub(most.get());
        Some(view! {
            <table>
                <thead>
                    <tr>{table.headings.into_iter().enumerate().map(heading).collect_view()}</tr>
                </thead>
                <tbody>
                    {table.rows.iter().take(most.get()).map(|row| table_row(row, site_columns)).collect_view()}
                </tbody>
            </table>
            <p class="hint" hidden=!table.rows.is_empty()>
                "There are none."
            </p>
            <button class="quiet" hidden=rest == 0 on:click=move |_| *most.write() += 4 * PAGE>
                {format!("Show more ({} to go)", counted(rest, "row"))}
            </button>
        })
    };
    let save = move |_| {
        if let Some(Table { headings, rows }) = overview.get_untracked().map(|overview| entries(&overview, "")) {
            let text = format!("\u{feff}{}", delimited::write([headings].into_iter().chain(rows)));
            download(
                &format!("{}_entries_by_sites.csv", file_stem(&trial_name.get_untracked())),
                "text/csv",
                text.as_bytes(),
            );
        }
    };
    let summary = move || match overview.get() {
        Some(overview) => overview.tables().map(|it| text_table(&it.headings[0], &it)).into_any(),
        None => "This plan cannot be met yet.".into_any(),
    };
    let meaning = move || {
        [
            "Each entry’s plots at each site.",
            "The test entries that two sites have in common. The diagonal has a site’s own.",
            "A family’s entries at each site, with those that have two plots in brackets.",
        ][tab.get()]
    };
    view! {
        <div class="stack overview">
            <div id="overview-summary">{summary}</div>
            <div class="row apart">
                <Segmented label="Table" options=&["Entries", "Shared", "Families"] chosen=tab />
                <div class="row small-buttons" hidden=move || tab.get() != 0>
                    <input
                        type="search"
                        placeholder="Entry or family"
                        aria-label="Find an entry or a family"
                        prop:value=query
                        on:input=move |event| query.set(event_target_value(&event))
                    />
                    <button aria-label="CSV of entries by sites" on:click=save>
                        "CSV"
                    </button>
                </div>
            </div>
            <div class="scroll" tabindex="0" role="group" aria-label="Entries by sites">
                {table}
            </div>
            <p class="hint">{meaning}</p>
        </div>
    }
    .into_any()
}
