//! A proposed field as a card to pick, with a sketch of its blocks.

use crate::app::prelude::*;
use crate::field::{BlockShape, Cell, Ground, Terrain, describe_field};
use crate::words::counted;

/// The blocks as a path on the field's own grid: rectangles to fill, or winding lines to stroke.
fn sketch(ground: Ground, terrain: &Terrain, sizes: &[usize]) -> [String; 2] {
    let mut paths = [String::new(), String::new()];
    for (block, cells) in terrain
        .lay(ground, sizes)
        .map(|laid| laid.cells)
        .unwrap_or_default()
        .iter()
        .enumerate()
    {
        let (Some(&Cell(top, left)), Some(&Cell(last_row, last_column))) = (cells.first(), cells.last()) else {
            continue;
        };
        if let BlockShape::Rectangles(high, wide) = ground.shape {
            let shade = ((top - 1) / high + (left - 1) / wide) as usize % 2;
            paths[shade] += &format!("M{} {}h{wide}v{high}h-{wide}z", left - 1, top - 1);
        } else if !terrain.is_plain() {
            // A line would run through the ground that the block passes over.
            paths[block % 2].extend(cells.iter().map(|cell| format!("M{}.5 {}.5h0", cell.1 - 1, cell.0 - 1)));
        } else {
            let turns = cells
                .windows(3)
                .filter(|run| run[0].0 != run[2].0 && run[0].1 != run[2].1)
                .map(|run| run[1]);
            let points = turns
                .chain([Cell(last_row, last_column)])
                .map(|Cell(row, column)| format!("L{}.5 {}.5", column - 1, row - 1));
            paths[block % 2] += &format!("M{}.5 {}.5{}", left - 1, top - 1, points.collect::<String>());
        }
    }
    paths
}

/// One of a group of radio buttons.
#[component]
pub fn GroundCard(
    ground: Ground,
    #[prop(optional)] terrain: Terrain,
    /// The plots of each block.
    sizes: Vec<usize>,
    /// What its blocks are, where the cards differ in that.
    #[prop(optional)]
    blocks: Option<String>,
    /// The entries that the site would get, where the cards may differ in that.
    #[prop(optional, into)]
    entries: Signal<Option<usize>>,
    #[prop(optional, into)] detail: Signal<String>,
    #[prop(into)] chosen: Signal<bool>,
    #[prop(into)] on_choose: Callback<()>,
) -> impl IntoView {
    let [even, odd] = sketch(ground, &terrain, &sizes);
    let rows = ground.rows;
    let columns = ground.columns;
    let winding = if matches!(ground.shape, BlockShape::Rectangles(..)) {
        ""
    } else {
        "winding"
    };
    let picture = format!(
        "<svg class=\"{winding}\" viewBox=\"0 0 {columns} {rows}\"><rect width=\"{columns}\" height=\"{rows}\"/>\
         <path d=\"{even}\"/><path d=\"{odd}\"/></svg>"
    );
    view! {
        <label class="ground-card">
            <input type="radio" name="ground" prop:checked=chosen on:change=move |_| on_choose.run(()) />
            <span class="sketch" aria-hidden="true" inner_html=picture />
            <span class="ground-words">
                {blocks.map(|blocks| view! { <b>{blocks}</b> })} <span>{ground.describe_shape()}</span>
                <span class="hint">{format!("Field: {}", describe_field(rows, columns))}</span>
                {move || entries.get().map(|count| view! { <span class="entries">{counted(count, "entry")}</span> })}
                <span class="hint variance">{detail}</span>
            </span>
        </label>
    }
    .into_any()
}
