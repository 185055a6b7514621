//! The heat map of the variances between blocks, with the worst pair marked.

use super::graph::{share_of_square, tail};
use crate::app::prelude::*;
use crate::blocks::evaluate::HeatMap;
use leptos::ev;
use std::fmt::Write;

/// Shades of one colour, so that the order survives colour blindness and a grey printer.
const SHADES: usize = 8;
/// The share of the picture that the block names take, at its top and left.
const MARGIN: f64 = 0.08;
/// Up to this many blocks, each cell shows its value.
const MOST_WITH_VALUES: usize = 8;

fn range(map: &HeatMap) -> (f32, f32) {
    let values = || map.cells.iter().copied().filter(|&value| value > 0.0);
    (values().fold(f32::MAX, f32::min), values().fold(0.0, f32::max))
}

fn shade(value: f32, (least, most): (f32, f32)) -> usize {
    // Differences this small are rounding error, and must not show as a pattern.
    if most - least < 1e-5 {
        0
    } else {
        (((value - least) / (most - least) * SHADES as f32) as usize).min(SHADES - 1)
    }
}

/// One path for the cells of each shade.
fn paths(map: &HeatMap) -> Vec<String> {
    let range = range(map);
    let mut paths = vec![String::new(); SHADES];
    for (index, &value) in map.cells.iter().enumerate().filter(|(_, value)| **value > 0.0) {
        let _ = write!(
            paths[shade(value, range)],
            "M{} {}h1v1h-1z",
            index % map.side,
            index / map.side
        );
    }
    paths
}

#[component]
pub fn VarianceMap(
    /// `None` while the design has no variances.
    #[prop(into)]
    map: Signal<Option<HeatMap>>,
    #[prop(into)] names: Signal<Vec<String>>,
    /// The one or two blocks to light up. Pointing at a cell sets it.
    lit: RwSignal<Option<(usize, usize)>>,
) -> impl IntoView {
    let name = move |block: usize| names.read().get(block).cloned().unwrap_or_default();
    let hover = move |event: Option<&ev::MouseEvent>| {
        let pair = event
            .map(share_of_square)
            .filter(|(x, y)| x.min(*y) > MARGIN)
            .and_then(|(x, y)| {
                let (side, step) = map
                    .read_untracked()
                    .as_ref()
                    .map(|map| (map.side, map.blocks_per_cell))?;
                let block =
                    |share: f64| (((share - MARGIN) / (1.0 - MARGIN) * side as f64) as usize).min(side - 1) * step;
                Some((block(y), block(x)))
            });
        lit.maybe_update(|lit| std::mem::replace(lit, pair) != pair);
    };
    let picture = move || map.read().as_ref().map(|map| picture(map, &names.read()));
    let outline = move || {
        let (first, second) = lit.get()?;
        let (side, step) = map.read().as_ref().map(|map| (map.side, map.blocks_per_cell))?;
        Some(format!(
            "M0 {}h{side}v1h-{side}zM{} 0h1v{side}h-1z",
            first / step,
            second / step
        ))
    };
    let caption = move || {
        let map = map.read();
        let Some(map) = map.as_ref() else {
            return "There are no variances between blocks to show.".to_owned();
        };
        let pointed = lit
            .get()
            .and_then(|(first, second)| Some(((first, second), map.between(first, second)?)));
        let ((first, second), value) = pointed.unwrap_or((map.worst, range(map).1));
        let start = match (pointed, map.is_of_singles, map.blocks_per_cell) {
            (None, true, _) if map.worst_elsewhere.is_some() => "The worst unreplicated pair, outlined, is",
            (None, true, _) => "The worst pair, outlined, is",
            (None, false, _) => {
                "With no unreplicated entries to compare, these are differences between the blocks themselves. The worst is"
            }
            (_, true, 1) => "An unreplicated entry from each of",
            (_, false, 1) => "The difference between",
            _ => "The worst in the cell that starts at",
        };
        let elsewhere = map.worst_elsewhere.filter(|_| pointed.is_none());
        let elsewhere = elsewhere.map(|worst| format!(" A pair with a replicated entry has {worst:.3} σ²."));
        format!(
            "{start} blocks {} and {}: variance {value:.3} σ².{}",
            name(first),
            name(second),
            elsewhere.unwrap_or_default()
        )
    };
    let frame = move || {
        let side = map.read().as_ref().map_or(1.0, |map| map.side as f64);
        let margin = side * MARGIN / (1.0 - MARGIN);
        format!("{0} {0} {1} {1}", -margin, side + margin)
    };
    let end =
        move |end: fn((f32, f32)) -> f32| move || map.read().as_ref().map(|map| format!("{:.3}", end(range(map))));
    view! {
        <svg
            class="variance-map"
            class:empty=move || map.read().is_none()
            viewBox=frame
            role="img"
            aria-label="A heat map of the variances between blocks"
            on:pointermove=move |event| hover(Some(&event))
            on:pointerleave=move |_| hover(None)
        >
            <g>{picture}</g>
            <path class="lit" d=outline />
        </svg>
        <div class="scale hint" hidden=move || map.read().is_none()>
            {end(|range| range.0)}
            <span />
            {end(|range| range.1)}
        </div>
        <p class="hint" id="worst-pair">
            {caption}
        </p>
    }
}

fn picture(map: &HeatMap, names: &[String]) -> impl IntoView + use<> {
    let side = map.side;
    let step = map.blocks_per_cell;
    let range = range(map);
    let cells = paths(map).into_iter().enumerate().map(|(shade, path)| {
        view! { <path class="cells" d=path fill-opacity=0.12 + 0.88 * shade as f64 / (SHADES - 1) as f64 /> }
    });
    let size = side as f64 * 0.04;
    let gap = side as f64 * -0.045;
    let mut texts: Vec<(f64, f64, String, &str)> = Vec::new();
    for cell in (0..side).step_by(side.div_ceil(if names.len() > 99 { 7 } else { 12 })) {
        let at = cell as f64 + 0.5;
        let name = names.get(cell * step).map(|name| tail(name)).unwrap_or_default();
        texts.extend([(at, gap, name.clone(), "axis"), (gap, at, name, "axis")]);
    }
    for (index, &value) in map
        .cells
        .iter()
        .enumerate()
        .filter(|(_, value)| side <= MOST_WITH_VALUES && **value > 0.0)
    {
        let class = if shade(value, range) >= SHADES * 5 / 8 {
            "on-dark"
        } else {
            ""
        };
        texts.push((
            (index % side) as f64 + 0.5,
            (index / side) as f64 + 0.5,
            format!("{value:.2}"),
            class,
        ));
    }
    // Browsers will not draw type as small as these units make it, so it is drawn large and scaled down.
    let texts = texts.into_iter().map(move |(x, y, text, class)| {
        view! {
            <text class=class x=x * 100.0 y=y * 100.0>
                {text}
            </text>
        }
    });
    let reach = (side as f64 * 0.016).max(0.5);
    let row = map.worst.0 / step;
    let column = map.worst.1 / step;
    let corner = |cell: usize| cell as f64 + 0.5 - reach;
    let worst = [(row, column), (column, row)]
        .map(|(y, x)| view! { <rect class="worst" x=corner(x) y=corner(y) width=2.0 * reach height=2.0 * reach /> });
    view! {
        <g>{cells.collect_view()}</g>
        <g transform="scale(0.01)" font-size=size * 100.0>
            {texts.collect_view()}
        </g>
        <g>{worst}</g>
    }
}
