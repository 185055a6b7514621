//! A subdesign as a graph: blocks on a ring, which stays still while edits move the lines, or at spots of their own.

use crate::app::prelude::*;
use crate::blocks::design::{Spot, Subdesign};
use leptos::ev;
use std::collections::HashMap;
use std::f64::consts::TAU;
use std::fmt::Write;

/// The picture runs from −`HALF` to `HALF` both ways.
const HALF: f64 = 150.0;
/// Up to this many blocks have their names inside them; more are dots, named around the ring.
pub const MOST_NAMED: usize = 30;

type GraphPoint = (f64, f64);

/// An entry's line: a quadratic curve.
type Arc = [GraphPoint; 3];

fn radius(blocks: usize) -> f64 {
    if blocks <= MOST_NAMED {
        (340.0 / blocks as f64).min(15.0)
    } else {
        (260.0 / blocks as f64).clamp(0.8, 5.0)
    }
}

fn around(block: usize, blocks: usize, distance: f64) -> GraphPoint {
    let angle = TAU * block as f64 / blocks as f64;
    (distance * angle.sin(), -distance * angle.cos())
}

/// Where each block is drawn: at its spot, if there is one for each.
fn centres(blocks: usize, spots: &[Spot]) -> Vec<GraphPoint> {
    if spots.len() == blocks {
        return spots
            .iter()
            .map(|(x, y)| (x * (HALF - 10.0), y * (HALF - 10.0)))
            .collect();
    }
    let distance = HALF - if blocks <= MOST_NAMED { 20.0 } else { 26.0 };
    (0..blocks).map(|block| around(block, blocks, distance)).collect()
}

/// Entries in the same two blocks bow apart, and one that lies twice in a block is a spur toward the middle.
fn arcs(subdesign: &Subdesign, centres: &[GraphPoint]) -> Vec<Arc> {
    let mut copies = HashMap::new();
    let mut drawn = HashMap::new();
    for &pair in subdesign.pairs.iter() {
        *copies.entry(pair).or_insert(0.0) += 1.0;
    }
    let arc = |&pair: &(usize, usize)| {
        let count: f64 = copies[&pair];
        let index: &mut f64 = drawn.entry(pair).or_insert(-1.0);
        *index += 1.0;
        let from = centres[pair.0];
        let to = centres[pair.1];
        let bow = (*index - (count - 1.0) / 2.0) * (70.0 / count).min(18.0);
        let length = (to.0 - from.0).hypot(to.1 - from.1).max(1e-9);
        let control = match pair.0 == pair.1 {
            true => (
                from.0 * 0.45 - from.1 * bow / 100.0,
                from.1 * 0.45 + from.0 * bow / 100.0,
            ),
            false => (
                (from.0 + to.0) / 2.0 - bow * (to.1 - from.1) / length,
                (from.1 + to.1) / 2.0 + bow * (to.0 - from.0) / length,
            ),
        };
        [from, control, to]
    };
    subdesign.pairs.iter().map(arc).collect()
}

fn path<'a>(arcs: impl IntoIterator<Item = &'a Arc>) -> String {
    // Whole tenths are much quicker to print than floats; the group that holds the paths scales them back.
    arcs.into_iter().fold(String::new(), |mut path, arc| {
        let [(a, b), (c, d), (e, f)] = arc.map(|(x, y)| ((x * 10.0) as i32, (y * 10.0) as i32));
        let _ = write!(path, "M{a} {b}Q{c} {d} {e} {f}");
        path
    })
}

/// One path for many blocks, in the same units.
fn circles(centres: &[GraphPoint], radius: f64) -> String {
    let r = (radius * 10.0) as i32;
    centres.iter().fold(String::new(), |mut path, (x, y)| {
        let (x, y, across) = ((x * 10.0) as i32 - r, (y * 10.0) as i32, 2 * r);
        let _ = write!(path, "M{x} {y}a{r} {r} 0 0 0 {across} 0a{r} {r} 0 0 0 -{across} 0");
        path
    })
}

fn distance(point: GraphPoint, [from, control, to]: &Arc) -> f64 {
    let at = |t: f64| {
        let mix = |a: f64, b: f64, c: f64| (1.0 - t) * (1.0 - t) * a + 2.0 * t * (1.0 - t) * b + t * t * c;
        (mix(from.0, control.0, to.0) - point.0).hypot(mix(from.1, control.1, to.1) - point.1)
    };
    (0..=48)
        .map(|step| at(f64::from(step) / 48.0))
        .fold(f64::INFINITY, f64::min)
}

/// Where the pointer is in the square that is listening, from 0 to 1 both ways.
pub fn share_of_square(event: &ev::MouseEvent) -> GraphPoint {
    let area = event_target::<web_sys::Element>(event).get_bounding_client_rect();
    (
        (f64::from(event.client_x()) - area.left()) / area.width(),
        (f64::from(event.client_y()) - area.top()) / area.height(),
    )
}

#[component]
pub fn DesignGraph(
    #[prop(into)] subdesign: Signal<Subdesign>,
    #[prop(into)] names: Signal<Vec<String>>,
    /// The one or two blocks to light up. Pointing at a block sets it.
    lit: RwSignal<Option<(usize, usize)>>,
    /// Blocks that are not linked to the rest.
    #[prop(optional, into)]
    cut_off: Signal<Vec<usize>>,
    /// Blocks to fill in.
    #[prop(optional, into)]
    chosen: Signal<Vec<usize>>,
    /// An index into the subdesign's pairs.
    #[prop(optional, into)]
    marked_edge: Signal<Option<usize>>,
    /// A weight from 0 to 1 for each pair, drawn as the width of its line.
    #[prop(optional, into)]
    weights: Signal<Vec<f64>>,
    /// Where to draw the blocks, if not on a ring.
    #[prop(optional, into)]
    spots: Signal<Vec<Spot>>,
    /// If there are any, only the lines of these blocks are drawn, beside those that are lit.
    #[prop(optional, into)]
    only: Signal<Vec<usize>>,
    #[prop(optional, into)] on_edge: Option<Callback<usize>>,
    #[prop(optional, into)] on_block: Option<Callback<usize>>,
) -> impl IntoView {
    let blocks = Memo::new(move |_| subdesign.read().blocks);
    let centres = Memo::new(move |_| centres(blocks.get(), &spots.read()));
    let arcs = Memo::new(move |_| arcs(&subdesign.read(), &centres.read()));
    let drawn = move || -> Vec<usize> {
        let only = only.read();
        let pairs = &subdesign.read().pairs;
        let is_drawn =
            |&edge: &usize| only.is_empty() || only.contains(&pairs[edge].0) || only.contains(&pairs[edge].1);
        (0..pairs.len()).filter(is_drawn).collect()
    };
    let point = |event: &ev::MouseEvent| {
        let (x, y) = share_of_square(event);
        ((2.0 * x - 1.0) * HALF, (2.0 * y - 1.0) * HALF)
    };
    let block_at = move |(x, y): GraphPoint| {
        let centres = centres.read_untracked();
        let away = |block: usize| (centres[block].0 - x).hypot(centres[block].1 - y);
        let nearest = (0..centres.len()).min_by(|&a, &b| away(a).total_cmp(&away(b)));
        nearest.filter(|&block| away(block) < radius(centres.len()) + 7.0)
    };
    let hover = move |block: Option<usize>| {
        lit.maybe_update(|lit| std::mem::replace(lit, block.zip(block)) != block.zip(block))
    };
    let click = move |event: ev::MouseEvent| {
        let at = point(&event);
        let nearest = || {
            let distances = arcs
                .read_untracked()
                .iter()
                .map(|arc| distance(at, arc))
                .collect::<Vec<_>>();
            untrack(drawn)
                .into_iter()
                .filter(|&edge| distances[edge] < 9.0)
                .min_by(|&a, &b| distances[a].total_cmp(&distances[b]))
        };
        let picked = block_at(at).map_or_else(|| on_edge.zip(nearest()), |block| on_block.zip(Some(block)));
        if let Some((callback, index)) = picked {
            callback.run(index);
        }
    };
    let lit_edges = move || {
        let (first, second) = lit.get()?;
        let is_lit = |&(a, b): &(usize, usize)| {
            if first == second {
                a == first || b == first
            } else {
                (a, b) == (first, second) || (b, a) == (first, second)
            }
        };
        Some(path(
            arcs.read()
                .iter()
                .zip(&subdesign.read().pairs)
                .filter(|(_, pair)| is_lit(pair))
                .map(|(arc, _)| arc),
        ))
    };
    let weighted = move || {
        let line =
            |(arc, weight): (&Arc, &f64)| view! { <path class="weighted" d=path([arc]) stroke-width=90.0 * weight /> };
        arcs.read().iter().zip(weights.read().iter()).map(line).collect_view()
    };
    let vertex = move |block: usize, class: &'static str| {
        let (x, y) = *centres.read().get(block)?;
        let radius = radius(blocks.get());
        let radius = if class.is_empty() { radius } else { radius.max(3.5) };
        let name = (blocks.get() <= MOST_NAMED)
            .then(|| names.read().get(block).map(|name| tail(name)))
            .flatten();
        Some(view! {
            <g class=format!("vertex {class}")>
                <circle cx=x cy=y r=radius />
                <text x=x y=y font-size=(radius * 0.9).min(12.0)>
                    {name}
                </text>
            </g>
        })
    };
    let named = Memo::new(move |_| Some(blocks.get()).filter(|&count| count <= MOST_NAMED).unwrap_or(0));
    let dots = move || circles(&centres.read()[named.get()..], radius(blocks.get()));
    let ring_names = move || {
        let count = Some(blocks.get()).filter(|&count| count > MOST_NAMED && spots.read().len() != count)?;
        let name = |block: usize| {
            let (x, y) = around(block, count, HALF - 10.0);
            view! {
                <text class="around" x=x y=y>
                    {names.read().get(block).map(|name| tail(name))}
                </text>
            }
        };
        Some((0..12).map(|twelfth| name(twelfth * count / 12)).collect_view())
    };
    let thinness = move || (14.0 * (40.0 / drawn().len().max(1) as f64).sqrt()).clamp(2.0, 14.0);
    let edges = move || arcs.with(|arcs| path(drawn().into_iter().map(|edge| &arcs[edge])));
    let label =
        move || subdesign.with(|it| format!("A graph of {} blocks, linked by {} entries", it.blocks, it.pairs.len()));
    view! {
        <svg
            class="graph"
            viewBox="-150 -150 300 300"
            role="img"
            aria-label=label
            on:pointermove=move |event| hover(block_at(point(&event)))
            on:pointerleave=move |_| hover(None)
            on:click=click
        >
            <g transform="scale(0.1)">
                <path class="edges" d=edges stroke-width=thinness />
                <path class="lit" d=lit_edges />
                {weighted}
                <path
                    class="marked"
                    d=move || path(marked_edge.get().and_then(|edge| arcs.read().get(edge).copied()).iter())
                />
                <path class="dots" d=dots />
            </g>
            <g>{move || (0..named.get()).map(|block| vertex(block, "")).collect_view()}</g>
            <g>{move || cut_off.get().into_iter().map(|block| vertex(block, "cut-off")).collect_view()}</g>
            <g>{move || lit.get().map(|(first, second)| [first, second].map(|block| vertex(block, "lit")))}</g>
            <g>{move || chosen.get().into_iter().map(|block| vertex(block, "lit")).collect_view()}</g>
            <g>{ring_names}</g>
        </svg>
    }
}

/// The last three characters of a name, which are the ones that tell blocks apart.
pub fn tail(name: &str) -> String {
    name.chars().skip(name.chars().count().saturating_sub(3)).collect()
}
