//! One row of the block editor: a block, with a chip for each plot of a replicated entry.
//!
//! Rows only draw. `dragging.rs` handles all their events, by the `data-` attributes that they carry.

use super::rows::{Chip, ChipMark, LitBlock};
use crate::app::prelude::*;
use crate::app::ui::{Icon, icons};
use crate::blocks::design::Kind;
use crate::blocks::search::Tone;

fn mark_class(mark: ChipMark) -> &'static str {
    match mark {
        ChipMark::Plain => "",
        ChipMark::Held => "held",
        ChipMark::Twin => "twin",
        ChipMark::Suggested => "suggested",
        ChipMark::Pointed => "pointed",
        ChipMark::Better => "better",
    }
}

fn tone_class(tone: Tone) -> &'static str {
    match tone {
        Tone::Better => "better",
        Tone::Same => "same",
        Tone::Worse => "worse",
        Tone::Apart => "apart",
    }
}

/// The class of a name that may not fit.
fn length_class(name: &str) -> &'static str {
    if name.len() > 7 { " long" } else { "" }
}

fn chip((chip, mark): (Chip, ChipMark)) -> impl IntoView {
    let single = if chip.is_single { " single" } else { "" };
    let pinned = if chip.pinned { " pinned" } else { "" };
    let (kind, noun) = match chip.kind {
        Kind::Test => ("", "Entry"),
        Kind::Check => (" aside", "Check"),
        Kind::Filler => (" aside", "Filler"),
    };
    let class = format!(
        "chip {}{single}{kind}{pinned}{}",
        mark_class(mark),
        length_class(&chip.name)
    );
    let label = format!("{noun} {}{pinned}", chip.name);
    let is_held = (mark == ChipMark::Held).to_string();
    view! {
        <button class=class tabindex="-1" data-plot=chip.plot aria-label=label aria-pressed=is_held>
            {chip.name}
        </button>
    }
}

pub fn block_row(row: &LitBlock) -> AnyView {
    let contents = &row.contents;
    let name = &contents.name;
    let states = [
        (row.is_lit, " lit"),
        (contents.is_cut_off, " cut-off"),
        (contents.is_open, " open"),
    ];
    let states: String = states
        .into_iter()
        .filter(|state| state.0)
        .map(|state| state.1)
        .collect();
    let prefix = if name.starts_with(|first: char| first.is_ascii_digit()) {
        "B"
    } else {
        ""
    };
    let rest = format!("{} {}", if contents.is_open { "−" } else { "+" }, contents.rest);
    let (tone, change) = row
        .effect
        .clone()
        .map(|it| (tone_class(it.tone), it.change))
        .unwrap_or_default();
    view! {
        <div class=format!("block{states}") data-block=contents.block role="group" aria-label=format!("Block {name}")>
            <button class=format!("block-name quiet{}", length_class(name)) tabindex="-1" data-drop="">
                {format!("{prefix}{name}")}
                {contents.replicate.map(|number| view! { <small>{format!("rep {number}")}</small> })}
            </button>
            <div class="chips">
                {row.chips().into_iter().map(chip).collect_view()}
                <button class="rest quiet" tabindex="-1" data-rest="" aria-expanded=contents.is_open.to_string()>
                    {rest}
                </button>
            </div>
            <span class=format!("effect {tone}")>{change}</span>
            <button class="remove quiet" tabindex="-1" data-remove="" aria-label=format!("Remove block {name}")>
                <Icon path=icons::CLOSE />
            </button>
        </div>
    }
    .into_any()
}
