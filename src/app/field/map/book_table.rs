//! The field book of the site on show, beside its map. Each follows the other's selection, and the search narrows both.
//!
//! Only the rows near the view are on the page, as a site may have many thousands.

use super::viewer::Viewer;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::RowWindow;
use crate::blocks::design::Block;
use crate::trial::MapPlot;

/// A row's height in pixels, as in `style/field.css`.
const ROW: usize = 26;

/// Its name, or where there are replicates its mark on the map.
fn block_label(block: &Block) -> String {
    block.replicate.map_or_else(|| block.name.clone(), |_| block.tag())
}

#[component]
pub fn BookTable(viewer: Viewer) -> impl IntoView {
    let session = Session::get();
    let walk = Memo::new(move |_| session.trial().harvest_order());
    let harvested = Memo::new(move |_| Some(walk.get()?.steps(&viewer.scene.get()?.site.cells())));
    let plots = Memo::new(move |_| {
        let all = || viewer.scene.get().map(|scene| scene.map.in_walking_order());
        viewer.found.get().or_else(all).unwrap_or_default()
    });
    let window = RowWindow::new(Signal::derive(move || plots.read().len()), ROW);
    Effect::new(move || {
        let selected = viewer.selected.get();
        let row = plots.read_untracked().iter().position(|&plot| Some(plot) == selected);
        if let Some(row) = row {
            window.reveal(row, 1);
        }
    });
    let row = move |at: usize| {
        let index = Memo::new(move |_| plots.read().get(at).copied());
        let cells = move || {
            let scene = viewer.scene.get()?;
            let plot: &MapPlot = scene.map.plots.get(index.get()?)?;
            let name = scene.name(plot).to_owned();
            let order = harvested
                .read()
                .as_ref()
                .and_then(|steps| steps.get(plot.place.block)?.get(plot.place.plot).copied());
            Some(view! {
                <td class="number">{plot.number}</td>
                <th scope="row" title=name.clone()>
                    <span class=format!("swatch role-{}", plot.role as usize) role="img" aria-label=plot.role.label() />
                    {name.clone()}
                </th>
                <td class="number">{scene.map.rows[plot.y]}</td>
                <td class="number">{scene.map.columns[plot.x]}</td>
                <td class="number">{block_label(&scene.site.design().blocks()[plot.place.block])}</td>
                {order.map(|order| view! { <td class="number">{order}</td> })}
            })
        };
        let choose = move |_| {
            if let Some(index) = index.get_untracked() {
                viewer.choose(index);
                viewer.select(index);
            }
        };
        view! {
            <tr aria-rowindex=at + 2 class:chosen=move || viewer.selected.get() == index.get() on:click=choose>
                {cells}
            </tr>
        }
    };
    view! {
        <div class="book no-print">
            <div
                class="scroll"
                node_ref=window.area
                tabindex="0"
                role="group"
                aria-label="Field book"
                on:scroll=move |_| window.follow()
            >
                <div style=move || window.margins()>
                    <table aria-rowcount=move || plots.read().len() + 1>
                        <thead>
                            <tr aria-rowindex="1">
                                <th class="number">"Plot"</th>
                                <th>"Entry"</th>
                                <th class="number">"Row"</th>
                                <th class="number">
                                    <abbr title="Column">"Col."</abbr>
                                </th>
                                <th class="number">"Block"</th>
                                {move || walk.get().map(|_| view! { <th class="number">"Harvest"</th> })}
                            </tr>
                        </thead>
                        <tbody>
                            <For each=move || window.shown.get() key=|&at| at children=row />
                        </tbody>
                    </table>
                </div>
            </div>
        </div>
    }
    .into_any()
}
