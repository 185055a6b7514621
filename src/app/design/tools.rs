//! The buttons above the blocks.

use super::bench::Bench;
use super::typed::TypedBlocks;
use crate::app::session::Session;
use crate::app::ui::{Icon, icons};
use crate::app::workers;
use crate::design::Edit;
use crate::search::tasks::Suggest;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;

/// A block with a single to spare that is as badly linked to `from` as any: the best home for a second plot.
pub fn farthest_block(bench: Bench, from: usize) -> usize {
    let figures = bench.inspection.figures.get_untracked();
    let distance = |block: usize| match figures.as_deref() {
        _ if block == from => -1.0,
        Some((_, Some(map))) => map.between(from, block).unwrap_or(0.0),
        Some((evaluation, None)) => {
            f32::from(!evaluation.groups.iter().any(|it| it.contains(&from) && it.contains(&block)))
        }
        None => 0.0,
    };
    let spare = bench.with_design(|design| design.spare_singles());
    let rank = |block: usize| (block != from && spare[block].is_some(), distance(block));
    (0..spare.len()).max_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal)).unwrap_or(from)
}

#[component]
pub fn Tools() -> impl IntoView {
    let (bench, messages, typing) = (Bench::get(), Session::get().messages, RwSignal::new(false));
    let site = bench.inspection.site;
    let suggest = move |_| {
        let asked = site.get_untracked();
        bench.put_back();
        spawn_local(async move {
            match workers::live().run(Suggest(asked.design.clone())).await {
                _ if bench.suggestion.is_disposed() || !Arc::ptr_eq(&asked, &site.get_untracked()) => {}
                Ok(None) if asked.design.groups().len() > 1 => {
                    messages.tell("Link the blocks first: there is no average variance to lower yet.")
                }
                Ok(None) => messages
                    .tell("No single move lowers the average variance. A search may still find a better design."),
                Ok(suggestion) => bench.suggestion.set(suggestion),
                Err(error) => messages.worker_failed(&error),
            }
        });
    };
    let add_twin = move |_| {
        let figures = bench.inspection.figures.get_untracked();
        let needy = figures
            .as_deref()
            .and_then(|(it, map)| map.as_ref().map(|map| map.worst.0).or(it.groups.last().map(|group| group[0])));
        let spare = bench.with_design(|design| design.spare_singles());
        let single = needy.and_then(|block| *spare.get(block)?).or(spare.into_iter().flatten().next());
        let Some((from, plot)) = single.and_then(|place| Some((place.block, bench.with_design(|it| it.plot(place))?)))
        else {
            return messages.tell("There is no single left to give a second plot to.");
        };
        let block = farthest_block(bench, from);
        let done = bench.with_design(|design| {
            let (entry, blocks) = (&design.entries()[plot.entry].name, design.blocks());
            format!("Entry {entry} of block {} gets a second plot, in block {}.", blocks[from].name, blocks[block].name)
        });
        if bench.apply(Edit::AddPlot { entry: plot.entry, block }) {
            messages.tell(done);
        }
    };
    let pins = Memo::new(move |_| site.read().design.plots().filter(|(_, plot)| plot.pinned).count());
    view! {
        <div class="row apart">
            <h2>"Blocks"</h2>
            <div class="row small-buttons">
                <button on:click=suggest>"Best single move"</button>
                <button aria-label="Add an entry with two plots" title="Add an entry with two plots" on:click=add_twin><Icon path=icons::PLUS />"Entry"</button>
                <button aria-label="Add a block" on:click=move |_| _ = bench.apply(Edit::AddBlock)><Icon path=icons::PLUS />"Block"</button>
                <button on:click=move |_| typing.set(true)>"Type blocks…"</button>
                <button hidden=move || pins.get() == 0 on:click=move |_| _ = bench.apply(Edit::UnpinAll)>{move || format!("Unpin {}", pins.get())}</button>
            </div>
        </div>
        <TypedBlocks open=typing />
    }
}
