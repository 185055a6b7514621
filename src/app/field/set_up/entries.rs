//! The set-up's entry list, where checks are marked and second plots are ticked.

use super::form::Form;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::fold;
use crate::app::ui::typed_number;
use crate::limits::Limit;
use crate::trial::{Doubling, EntryList, ListedEntry};
use crate::words::{counted, grouped, listed};
use leptos::ev;
use std::sync::Arc;

/// Rows are added to the page this many at a time.
const PAGE: usize = 50;

#[component]
pub fn EntryTable(form: Form) -> impl IntoView {
    let query = RwSignal::new(String::new());
    let most = RwSignal::new(PAGE);
    let list = form.draft.read_untracked().list.clone();
    let has_site = !list.sites().is_empty();
    let has_stock = list.has_stock();
    let original = StoredValue::new(list);
    let found = Memo::new(move |_| {
        let query = query.read().trim().to_lowercase();
        let list = form.draft.read().list.clone();
        let matches = |row: &usize| query.is_empty() || list.entries[*row].name.to_lowercase().contains(&query);
        (0..list.entries.len()).filter(matches).collect::<Vec<_>>()
    });
    let shown = move || found.read().iter().copied().take(most.get()).collect::<Vec<_>>();
    let more = move || {
        let rest = found.read().len().checked_sub(most.get()).filter(|&rest| rest > 0)?;
        Some(format!("Show more ({} to go)", counted(rest, "row")))
    };
    view! {
        <input
            type="search"
            placeholder="Find an entry"
            aria-label="Find an entry in the list"
            prop:value=query
            on:input=move |event| query.set(event_target_value(&event))
        />
        <div class="scroll entry-table" tabindex="0" role="group" aria-label="The entry list">
            <table>
                <thead>
                    <tr>
                        <th>"Entry"</th>
                        {has_site.then(|| view! { <th>"Site"</th> })}
                        {has_stock.then(|| view! { <th class="number">"Seed, g"</th> })}
                        <th>"Check"</th>
                        <th>"Plots"</th>
                    </tr>
                </thead>
                <tbody>
                    <For
                        each=shown
                        key=|row| *row
                        children=move |row| entry_row(form, original, row, has_site, has_stock)
                    />
                </tbody>
            </table>
            <p class="hint" hidden=move || !found.read().is_empty()>
                "No entry has that in its name."
            </p>
            <button
                class="quiet"
                hidden=move || more().is_none()
                on:click=move |_| most.update(|most| *most += 4 * PAGE)
            >
                {more}
            </button>
        </div>
        {fold("Add an entry", false, move || new_entry(form, query, has_stock))}
    }
    .into_any()
}

/// The form that adds a row. The table then shows it, as what has been found.
fn new_entry(form: Form, query: RwSignal<String>, has_stock: bool) -> AnyView {
    let messages = Session::get().messages;
    let (name, grams) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let add = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let (entry, typed) = (
            name.read_untracked().trim().to_owned(),
            grams.read_untracked().trim().to_owned(),
        );
        let stock = typed
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|grams: &f64| *grams >= 0.0 && grams.is_finite());
        if stock.is_none() && !typed.is_empty() {
            return messages.tell(format!("A seed stock is a number of grams, not “{typed}”."));
        }
        let added = form.draft.write().add_entry(&entry, stock);
        match added {
            Ok(()) => {
                query.set(entry);
                [name, grams].iter().for_each(|text| text.set(String::new()));
            }
            Err(why) => messages.tell(why.to_string()),
        }
    };
    let input = move |label: &'static str, text: RwSignal<String>| {
        view! {
            <input
                type="text"
                aria-label=label
                placeholder=label
                prop:value=text
                on:input=move |event| text.set(event_target_value(&event))
            />
        }
    };
    view! {
        <form class="row new-entry" on:submit=add>
            {input("Name of the new entry", name)}
            {has_stock.then(|| input("Its seed, g", grams))}
            <button type="submit">"Add"</button>
        </form>
    }
    .into_any()
}

/// What a row's last cell is.
#[derive(Clone, Copy, PartialEq)]
enum Plots {
    Typed,
    Ticked,
    Drawn,
}

/// `original` is the list as the set-up found it.
fn entry_row(
    form: Form,
    original: StoredValue<Arc<EntryList>>,
    row: usize,
    has_site: bool,
    has_stock: bool,
) -> AnyView {
    // A row may go before its view does, when a revision follows a change to its trial.
    let entry = Memo::new(move |_| form.draft.read().list.entries.get(row).cloned().unwrap_or_default());
    let first = move |row: usize| original.read_value().entries.get(row).cloned();
    let ListedEntry {
        number,
        site,
        stock,
        replications,
        ..
    } = first(row).unwrap_or_else(|| entry.get_untracked());
    let name = move || entry.read().name.clone();
    let plots = move || form.draft.read().plan.listed_plots(&entry.read());
    let set_plots = move |plots| Arc::make_mut(&mut form.draft.write().list).entries[row].replications = Some(plots);
    // A check is a check at every site.
    let mark = move |event| {
        let check = event_target_checked(&event);
        let name = untrack(name);
        let mut draft = form.draft.write();
        let per_block = draft.plan.checks_per_block;
        let rows = Arc::make_mut(&mut draft.list).entries.iter_mut();
        for (row, other) in rows.enumerate().filter(|(_, other)| other.name == name) {
            let was = first(row).unwrap_or_default();
            other.check = check;
            if per_block {
                // Two plots at the site must not turn into two in every block, nor the reverse.
                other.replications = was.replications.filter(|&plots| check == was.check || plots == 0);
            }
        }
    };
    let kind = Memo::new(move |_| match form.draft.read().plan.doubling {
        _ if entry.read().check || replications == Some(0) => Plots::Typed,
        Doubling::Complete => Plots::Drawn,
        _ if form.draft.read().is_late(row) => Plots::Typed,
        Doubling::Listed if replications.is_some_and(|plots| !(1..=2).contains(&plots)) || plots() > 2 => Plots::Typed,
        Doubling::Listed => Plots::Ticked,
        _ => Plots::Drawn,
    });
    let messages = Session::get().messages;
    let typed = move |event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        if let Some(plots) = typed_number(&input, "Plots", 0..=Limit::Plots.most(), messages) {
            set_plots(plots as u32);
        }
        input.set_value(&untrack(plots).to_string());
    };
    let last = move || match kind.get() {
        Plots::Typed => view! {
            <input
                type="number"
                min="0"
                aria-label=move || format!("Plots of {}", name())
                prop:value=move || plots().to_string()
                on:change=typed
            />
        }
        .into_any(),
        Plots::Ticked => view! {
            <label class="tick">
                <input
                    type="checkbox"
                    aria-label=move || format!("two plots for {}", name())
                    prop:checked=move || plots() == 2
                    on:change=move |event| set_plots(1 + u32::from(event_target_checked(&event)))
                />
                "two"
            </label>
        }
        .into_any(),
        Plots::Drawn => (move || drawn(form, row)).into_any(),
    };
    view! {
        <tr>
            <th scope="row">
                <span class="muted">{number.map(|number| format!("{number} "))}</span>
                {name}
            </th>
            {has_site.then(|| view! { <td>{site.unwrap_or_else(|| "all".to_owned())}</td> })}
            {has_stock.then(|| view! { <td class="number">{stock.map(|grams| grams.to_string())}</td> })}
            <td>
                <label class="tick">
                    <input
                        type="checkbox"
                        aria-label=move || format!("{} is a check", name())
                        prop:checked=move || entry.read().check
                        on:change=mark
                    />
                </label>
            </td>
            <td>{last}</td>
        </tr>
    }
    .into_any()
}

/// What the draw gave a row: "1", "2", or "2 at North and South".
fn drawn(form: Form, row: usize) -> String {
    let draft = form.draft.read();
    let Ok(resolved) = form.outcome.get() else {
        return "–".to_owned();
    };
    let mut plots = Vec::new();
    for (site, plan) in resolved.sites.iter().zip(&draft.plan.sites) {
        let member = site.members.binary_search_by_key(&row, |member| member.row);
        plots.extend(member.map(|member| (site.members[member].plots, plan.name.as_str())));
    }
    if draft.plan.sharing.is_sparse() {
        let sites: Vec<&str> = plots.iter().map(|(_, site)| *site).collect();
        return match (plots.iter().map(|(plots, _)| plots).sum::<usize>(), &sites[..]) {
            (0, _) => "0".to_owned(),
            (plots, [site]) => format!("{plots} at {site}"),
            (plots, _) => format!("{plots} in all, at {} sites", sites.len()),
        };
    }
    let doubled: Vec<&str> = plots
        .iter()
        .filter(|(plots, _)| *plots > 1)
        .map(|(_, site)| *site)
        .collect();
    match doubled.len() {
        0 => grouped(plots.len().min(1) as u64),
        sites if sites == plots.len() => plots[0].0.to_string(),
        _ => format!("2 at {}", listed(&doubled, 2)),
    }
}
