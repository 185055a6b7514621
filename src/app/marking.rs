//! Marking a trial's entries as checks or fillers.

use super::lazy;
use super::session::Session;
use super::ui::Dialog;
use crate::app::prelude::*;
use crate::blocks::design::Kind;
use crate::trial::{Change, Marked};
use crate::words::{counted, grouped};

/// The most entries that are listed at once.
const SHOWN: usize = 50;
const KINDS: [(Kind, &str); 3] = [(Kind::Test, "Test"), (Kind::Check, "Check"), (Kind::Filler, "Filler")];

/// The button, with the dialog that it opens.
#[component]
pub fn MarkButton() -> impl IntoView {
    let open = RwSignal::new(false);
    view! {
        <button on:click=move |_| open.set(true)>"Mark checks and fillers…"</button>
        <Dialog open title="Checks and fillers">
            {marks(open)}
        </Dialog>
    }
}

#[component]
pub fn Marks(open: RwSignal<bool>) -> impl IntoView {
    let session = Session::get();
    let query = RwSignal::new(String::new());
    let entries = Memo::new(move |_| session.trial().marked());
    let found = Memo::new(move |_| {
        let query = query.read().trim().to_lowercase();
        let entries = entries.read();
        let matching = (0..entries.len()).filter(|&index| entries[index].name.to_lowercase().contains(&query));
        matching.collect::<Vec<_>>()
    });
    let shown = move || found.read().iter().copied().take(SHOWN).collect::<Vec<_>>();
    let rest = move || match found.read().len() {
        0 => Some("No entry has that in its name.".to_owned()),
        count => (count > SHOWN).then(|| format!("Type a name to find the other {}.", counted(count - SHOWN, "entry"))),
    };
    let tally = move || {
        let count = |kind| entries.read().iter().filter(|entry| entry.kind == kind).count();
        format!(
            "{}, {}",
            counted(count(Kind::Check), "check"),
            counted(count(Kind::Filler), "filler")
        )
    };
    view! {
        <p>
            "A check links the blocks, but is not compared. A filler only takes up ground. A mark holds at every \
             site, and moves no plot."
        </p>
        <input
            type="search"
            placeholder="Find an entry"
            aria-label="Find an entry"
            on:input=move |event| query.set(event_target_value(&event))
        />
        <div class="scroll marks" tabindex="0" role="group" aria-label="Entries, those with the most plots first">
            <table>
                <thead>
                    <tr>
                        <th>"Entry"</th>
                        <th class="number">"Plots"</th>
                        <th>"Is a"</th>
                    </tr>
                </thead>
                <tbody>
                    <For each=shown key=|&index| index children=move |index| row(session, entries, index) />
                </tbody>
            </table>
            <p class="hint when-filled">{rest}</p>
        </div>
        <footer class="actions">
            <p class="hint share-outcome" role="status">
                {tally}
            </p>
            <button class="primary" on:click=move |_| open.set(false)>
                "Done"
            </button>
        </footer>
    }
}

/// A mark changes no entry's plots, so each keeps its `index`.
fn row(session: Session, entries: Memo<Vec<Marked>>, index: usize) -> AnyView {
    let Some(Marked { name, plots, .. }) = entries.read_untracked().get(index).cloned() else {
        return ().into_any();
    };
    let button = |(kind, label): (Kind, &'static str)| {
        let name = name.clone();
        let mark = move |_| {
            _ = session.commit(
                &format!("marking {name}"),
                Change::Mark {
                    entry: name.clone(),
                    kind,
                },
            )
        };
        let is_pressed = move || {
            entries
                .read()
                .get(index)
                .is_some_and(|entry| entry.kind == kind)
                .to_string()
        };
        view! {
            <button aria-pressed=is_pressed on:click=mark>
                {label}
            </button>
        }
    };
    let buttons = KINDS.map(button);
    view! {
        <tr>
            <th scope="row">{name.clone()}</th>
            <td class="number">{grouped(plots as u64)}</td>
            <td>
                <div class="segmented" role="group" aria-label=name>
                    {buttons}
                </div>
            </td>
        </tr>
    }
    .into_any()
}

lazy::parts! {
    /// The list in which checks and fillers are marked.
    marks(open: RwSignal<bool>) => view! { <Marks open /> };
}
