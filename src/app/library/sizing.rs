//! The guideline for a size that the user types, starting from the open design's.

use super::{Guideline, open_in_editor};
use crate::app::prelude::*;
use crate::app::session::{Session, UNTITLED};
use crate::app::ui::NumberField;
use crate::blocks::design::{Design, Size};
use crate::limits::Limit;
use crate::trial::Origin;

const FIELDS: [(&str, &str); 4] = [
    ("Entries with two plots", "u"),
    ("Blocks", "b"),
    ("Block size", "k"),
    ("Checks in every block", ""),
];

const BLOCKS: usize = 1;

/// The paper's own illustration, for an open design that has no (u, b, k).
const ILLUSTRATION: [usize; 4] = [83, 27, 42, 0];

fn numbers(size: &Size) -> Option<[usize; 4]> {
    Some([size.twice, size.blocks(), size.block_size()?, size.checks])
}

#[component]
pub fn GuidelineForAnySize() -> impl IntoView {
    let session = Session::get();
    let typed = RwSignal::new(
        session
            .site_now()
            .design()
            .size()
            .as_ref()
            .and_then(numbers)
            .unwrap_or(ILLUSTRATION),
    );
    let size = Memo::new(move |_| {
        let [twice, blocks, block_size, checks] = typed.get();
        Size {
            checks,
            ..Size::equal(twice, blocks, block_size)
        }
    });
    let field = move |(index, (label, symbol)): (usize, (&'static str, &'static str))| {
        let set = move |number: usize| match Limit::Blocks.check(number as u64) {
            Err(refusal) if index == BLOCKS => session.messages.tell(refusal.to_string()),
            _ => typed.update(|typed| typed[index] = number),
        };
        let number = Signal::derive(move || typed.get()[index]);
        view! { <NumberField label=label symbol=symbol value=number on_change=set /> }
    };
    let offer = move |other: Size| {
        let text = other.describe();
        view! {
            <button on:click=move |_| {
                if let Some(numbers) = numbers(&other) {
                    typed.set(numbers)
                }
            }>{text}</button>
        }
    };
    let open = move |(design, origin): (Design, Origin)| open_in_editor(session, UNTITLED, design, origin);
    // Each size gets a guideline of its own, which ends the work on the last one.
    let advice = move || match size.get().check().err() {
        None => view! { <Guideline size=size.get() on_load=open /> }.into_any(),
        Some(why) => view! {
            <div class="callout error" role="alert">
                <p>{why.to_string()}</p>
                <div class="row">{size.read().nearest().into_iter().map(offer).collect_view()}</div>
            </div>
        }
        .into_any(),
    };
    view! {
        <h2>"Guideline"</h2>
        <div class="sizing">{FIELDS.into_iter().enumerate().map(field).collect_view()}</div>
        {advice}
    }
}
