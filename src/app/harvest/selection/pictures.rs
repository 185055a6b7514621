//! The selection's three pictures. A line that is pointed at, there or in the table, is ringed in all of them.

use super::selector::Selector;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::NameSelect;
use crate::app::ui::{Icon, download, element_width, file_stem, icons};
use crate::chart::{Pointee, SelectionPicture};
use crate::selection::{LineColumn, Selection};
use leptos::{ev, html};
use std::sync::Arc;
use std::time::Duration;

/// How long the rules must rest before the pictures follow, so that they never hold up the table.
const REST: Duration = Duration::from_millis(150);

type Drawable = ReadSignal<Option<Arc<Selection>>>;

pub fn panel(selector: Selector) -> AnyView {
    let (selection, set_selection) = signal(None);
    Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
        timer.flatten().into_iter().for_each(|timer| timer.clear());
        let next = selector.settled.get();
        set_timeout_with_handle(move || _ = set_selection.try_set(next), REST).ok()
    });
    let names = Memo::new(move |_| {
        selector
            .with(|it| Vec::from_iter(it.table.traits.iter().map(|it| it.name.clone())))
            .unwrap_or_default()
    });
    // Until the user picks a trait, it is one of those that count most.
    let picked = RwSignal::new([None::<String>, None]);
    let traits = Memo::new(move |_| {
        let usual = selection.get().map_or([0, 0], |it| SelectionPicture::usual_traits(&it));
        let [first, second] = picked
            .get()
            .map(|name| names.read().iter().position(|it| Some(it) == name.as_ref()));
        let first = first.unwrap_or(usual[0]);
        [
            first,
            second
                .filter(|&second| second != first)
                .unwrap_or(usual[usize::from(usual[1] != first)]),
        ]
    });
    let chooser = move |label: &'static str, which: usize| {
        view! {
            <div class="field">
                <span>{label}</span>
                <NameSelect
                    label=label
                    options=names
                    value=Signal::derive(move || traits.get()[which])
                    on_change=move |index: usize| picked.write()[which] = names.read_untracked().get(index).cloned()
                />
            </div>
        }
    };
    let kind = move |make: fn([usize; 2]) -> SelectionPicture| Signal::derive(move || make(traits.get()));
    view! {
        <section class="panel stack selection-pictures" aria-label="Pictures">
            <div class="row" hidden=move || names.read().len() <= 1>
                {chooser("Pictures of", 0)}
                {chooser("against", 1)}
            </div>
            <div class="three-pictures">
                {picture(
                    selector,
                    selection,
                    "Two traits",
                    kind(|[first, second]| SelectionPicture::TwoTraits(first, second)),
                )}
                {picture(selector, selection, "The leading lines", kind(|[first, _]| SelectionPicture::Leaders(first)))}
                {picture(selector, selection, "The families", kind(|[first, _]| SelectionPicture::Families(first)))}
            </div>
        </section>
    }
    .into_any()
}

fn picture(selector: Selector, selection: Drawable, title: &'static str, kind: Signal<SelectionPicture>) -> AnyView {
    let session = Session::get();
    let area = NodeRef::<html::Div>::new();
    let width = element_width(area);
    let drawn = Memo::new(move |_| {
        kind.get()
            .drawn(&*selection.get()?, width.get().unwrap_or(320.0).max(280.0))
    });
    let under = move |event: &ev::MouseEvent| {
        // A picture that is wider than its box is shrunk into it.
        let scale = (280.0 / width.get_untracked()?).max(1.0);
        let place = (scale * f64::from(event.offset_x()), scale * f64::from(event.offset_y()));
        drawn.read_untracked().as_ref()?.nearest(place).cloned()
    };
    let point = move |event: ev::PointerEvent| {
        let line = match under(&event) {
            Some(Pointee::Line(line)) => Some(line),
            _ => None,
        };
        if line != selector.pointed.get_untracked() {
            selector.pointed.set(line);
        }
    };
    let press = move |event: ev::MouseEvent| match (
        under(&event),
        untrack(|| selector.with(|it| it.family_column)).flatten(),
    ) {
        (Some(Pointee::Line(line)), _) => selector.open(line),
        (Some(Pointee::Family(name)), Some(column)) => {
            selector
                .listing
                .write()
                .set_filter(LineColumn::Label(column), format!("={name}"));
            document()
                .query_selector(".selection .lines")
                .ok()
                .flatten()
                .into_iter()
                .for_each(|table| table.scroll_into_view());
        }
        _ => {}
    };
    let ring = move || {
        let line = selector.pointed.get()?;
        let (x, y) = drawn.read().as_ref()?.place_of(&Pointee::Line(line))?;
        let (name, is_left) = (
            selection.get()?.table.lines.get(line)?.name.clone(),
            x < width.get()? / 2.0,
        );
        Some(view! {
            <div class="ring" class:named-left=!is_left style=format!("left:{x}px;top:{y}px")>
                <span>{name}</span>
            </div>
        })
    };
    let save = move |_| {
        let picture = selection
            .get_untracked()
            .and_then(|it| kind.get_untracked().drawn(&it, SelectionPicture::SAVED_WIDTH));
        let name = format!(
            "{}.svg",
            file_stem(&format!(
                "{} {}",
                file_stem(session.trial_now().name()),
                title.to_lowercase()
            ))
        );
        picture
            .into_iter()
            .for_each(|picture| download(&name, "image/svg+xml", picture.svg.as_bytes()));
    };
    let caption = move || drawn.read().as_ref().map(|it| it.caption.clone());
    view! {
        <figure class="stack" aria-label=title hidden=move || drawn.read().is_none()>
            <div class="row apart small-buttons">
                <h3>{title}</h3>
                <button class="quiet" aria-label=format!("Download “{title}” as SVG") on:click=save>
                    <Icon path=icons::DOWNLOAD />
                    "SVG"
                </button>
            </div>
            <div
                class="chart picks scatter"
                node_ref=area
                on:pointermove=point
                on:pointerleave=move |_| selector.pointed.set(None)
                on:click=press
            >
                <div
                    role="img"
                    aria-label=caption
                    inner_html=move || drawn.read().as_ref().map(|it| it.svg.clone()).unwrap_or_default()
                />
                {ring}
            </div>
            <figcaption class="hint">{caption}</figcaption>
        </figure>
    }
    .into_any()
}
