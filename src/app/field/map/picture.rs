//! The map's picture, with its mouse, touch and keyboard.

use super::paint;
use super::shading::Layer;
use super::viewer::Viewer;
use crate::app::prelude::*;
use crate::app::ui::element_width;
use leptos::{ev, html};
use std::sync::Arc;
use wasm_bindgen::prelude::*;

/// One step of the zoom.
pub const STEP: f64 = 1.6;
/// A mouse that moves further than this while pressed is dragging the map, not clicking it.
const DRAG: f64 = 5.0;

/// Goes up whenever the colour scheme changes, which a canvas does not follow by itself.
fn theme_changes() -> Trigger {
    let changes = Trigger::new();
    let listener = Closure::<dyn Fn()>::new(move || changes.notify());
    let query = window().match_media("(prefers-color-scheme: dark)").ok().flatten();
    if let Some(query) = &query {
        query.set_onchange(Some(listener.as_ref().unchecked_ref()));
    }
    let kept = StoredValue::new_local((query, listener));
    on_cleanup(move || {
        kept.try_with_value(|(query, _)| {
            if let Some(query) = query {
                query.set_onchange(None);
            }
        });
    });
    changes
}

#[component]
pub fn Picture(viewer: Viewer, layer: Memo<Option<Arc<Layer>>>) -> impl IntoView {
    let frame = NodeRef::<html::Div>::new();
    let below = NodeRef::<html::Canvas>::new();
    let above = NodeRef::<html::Canvas>::new();
    let width = element_width(frame);
    let theme = theme_changes();
    Effect::new(move || {
        let window_height = window()
            .inner_height()
            .ok()
            .and_then(|height| height.as_f64())
            .unwrap_or(800.0);
        viewer
            .window
            .set([width.get().unwrap_or(300.0), (window_height - 270.0).max(280.0)]);
    });
    Effect::new(move || viewer.stretch());
    Effect::new(move || {
        theme.track();
        if let Some(canvas) = &below.get() {
            paint::field(canvas, viewer, layer.get().as_deref());
        }
    });
    Effect::new(move || {
        theme.track();
        if let Some(canvas) = &above.get() {
            paint::pointer(canvas, viewer);
        }
    });
    let on_picture = move |x: i32, y: i32| {
        let corner = frame
            .get_untracked()
            .map(|frame| frame.get_bounding_client_rect())
            .map_or([0.0; 2], |it| [it.left(), it.top()]);
        [f64::from(x) - corner[0], f64::from(y) - corner[1]]
    };
    let point = move |event: &ev::MouseEvent| on_picture(event.client_x(), event.client_y());
    // The point between two fingers, and how far apart they are. One finger is left to the browser, to scroll.
    let pinch = StoredValue::new(None::<([f64; 2], f64)>);
    let touched = move |event: ev::TouchEvent| {
        let finger = |index| {
            event
                .touches()
                .get(index)
                .map(|touch| on_picture(touch.client_x(), touch.client_y()))
        };
        let between = |(a, b): ([f64; 2], [f64; 2])| {
            (
                [0, 1].map(|axis| (a[axis] + b[axis]) / 2.0),
                (a[0] - b[0]).hypot(a[1] - b[1]).max(1.0),
            )
        };
        let now = finger(0).zip(finger(1)).map(between);
        if let Some(((from, before), (to, after))) = pinch.get_value().zip(now) {
            event.prevent_default();
            viewer.zoom_by(after / before, Some(from));
            let scroll = viewer.scroll.get_untracked();
            viewer.scroll_to([0, 1].map(|axis| scroll[axis] + from[axis] - to[axis]));
        }
        pinch.set_value(now);
    };
    // Where the mouse was pressed and how far the map was scrolled then; and whether it has dragged since.
    let pressed = StoredValue::new(None::<[[f64; 2]; 2]>);
    let dragged = StoredValue::new(false);
    let press = move |event: ev::PointerEvent| {
        dragged.set_value(false);
        pressed.set_value((event.pointer_type() == "mouse").then(|| [point(&event), viewer.scroll.get_untracked()]));
    };
    let moved = move |event: ev::PointerEvent| {
        let now = point(&event);
        if let Some([from, scroll]) = pressed.get_value().filter(|_| event.buttons() == 1) {
            *dragged.write_value() |= (now[0] - from[0]).abs() + (now[1] - from[1]).abs() > DRAG;
            viewer.scroll_to([0, 1].map(|axis| scroll[axis] + from[axis] - now[axis]));
        }
        let under = viewer.plot_at(now).filter(|_| event.pointer_type() != "touch");
        if under != viewer.hovered.get_untracked() {
            viewer.hovered.set(under);
        }
    };
    let click = move |event: ev::MouseEvent| match viewer.plot_at(point(&event)) {
        _ if dragged.get_value() => {}
        Some(plot) => viewer.choose(plot),
        None => viewer.selected.set(None),
    };
    let wheel = move |event: ev::WheelEvent| {
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            viewer.zoom_by(1.0 - event.delta_y().clamp(-25.0, 25.0) / 100.0, Some(point(&event)));
        }
    };
    let scrolled = move |event: ev::Event| {
        let scroller: web_sys::Element = event_target(&event);
        viewer
            .scroll
            .set([scroller.scroll_left().into(), scroller.scroll_top().into()]);
    };
    view! {
        <div
            class="map-frame"
            class:swapping=move || viewer.held.get().is_some()
            node_ref=frame
            style:height=move || format!("{}px", viewer.size()[1])
        >
            <canvas node_ref=below aria-hidden="true" />
            <canvas node_ref=above aria-hidden="true" />
            <div
                class="map-scroller"
                node_ref=viewer.scroller
                tabindex="0"
                role="application"
                aria-label="Field map. The arrow keys move between plots, Enter starts and ends a swap, and plus \
                and minus zoom."
                on:pointerdown=press
                on:pointermove=moved
                on:pointerleave=move |_| viewer.hovered.set(None)
                on:click=click
                on:wheel=wheel
                on:touchstart=touched
                on:touchmove=touched
                on:touchend=move |_| pinch.set_value(None)
                on:scroll=scrolled
                on:keydown=move |event| pressed_key(viewer, &event)
            >
                <div />
            </div>
        </div>
    }
    .into_any()
}

fn pressed_key(viewer: Viewer, event: &ev::KeyboardEvent) {
    let Some(scene) = viewer
        .scene
        .get_untracked()
        .filter(|_| !(event.ctrl_key() || event.meta_key() || event.alt_key()))
    else {
        return;
    };
    let selected = viewer.selected.get_untracked();
    let step = |x, y| viewer.select(selected.map_or(0, |plot| scene.map.next(plot, x, y)));
    match (event.key().as_str(), selected, viewer.held.get_untracked()) {
        ("ArrowLeft", ..) => step(-1, 0),
        ("ArrowRight", ..) => step(1, 0),
        ("ArrowUp", ..) => step(0, -1),
        ("ArrowDown", ..) => step(0, 1),
        ("+" | "=", ..) => viewer.zoom_by(STEP, None),
        ("-", ..) => viewer.zoom_by(1.0 / STEP, None),
        ("Enter" | " ", Some(plot), Some(_)) => viewer.choose(plot),
        ("Enter" | " ", Some(plot), None) => viewer.held.set(Some(plot)),
        ("Escape", _, Some(_)) => viewer.held.set(None),
        ("Escape", Some(_), None) => viewer.selected.set(None),
        _ => return,
    }
    event.prevent_default();
}
