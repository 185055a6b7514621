//! The block editor's mouse, touch and keyboard. A drag, two taps and two presses of Enter all make the same move.

use super::editor_state::{EditorState, Target};
use crate::app::prelude::*;
use crate::blocks::design::{Edit, Place};
use leptos::{ev, html};
use std::collections::HashSet;
use std::time::Duration;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

/// A press that travels fewer pixels than this is a click. A finger is less steady than a mouse.
const MOUSE_SLACK: i32 = 5;
const FINGER_SLACK: i32 = 10;
/// A finger that rests on a chip for this long lifts it, and can then drag it any way.
const LONG_PRESS: Duration = Duration::from_millis(350);
/// A drag this close to the top or bottom of the list scrolls it.
const EDGE: f64 = 28.0;

/// A press on a plot's chip.
#[derive(Clone, Copy, PartialEq)]
struct Press {
    place: Place,
    at: (i32, i32),
    pointer_id: i32,
    /// Tells it from an earlier press on the same spot.
    time: f64,
    slack: i32,
    /// What was in hand before it.
    held: Option<Place>,
    is_long: bool,
    has_travelled: bool,
}

#[derive(Clone, Copy)]
pub struct Dragging {
    editor: EditorState,
    list: NodeRef<html::Div>,
    opened: RwSignal<HashSet<usize>>,
    pressed: StoredValue<Option<Press>>,
    /// The pointer, during a drag.
    pointer: RwSignal<Option<(i32, i32)>>,
    /// When the last drag ended: the browser follows it with a click, which means nothing.
    dropped_at: StoredValue<f64>,
}

fn within(element: &Element, selector: &str) -> Option<Element> {
    element.closest(selector).ok()?
}

fn target_of(element: &Element) -> Option<Target> {
    let number = |name: &str| within(element, &format!("[{name}]"))?.get_attribute(name)?.parse().ok();
    let block = number("data-block")?;
    Some(number("data-plot").map_or(Target::Block(block), |plot| Target::Plot(Place { block, plot })))
}

fn source(event: &ev::Event) -> Option<Element> {
    event.target()?.dyn_into().ok()
}

fn buttons(parent: &Element) -> Vec<HtmlElement> {
    let Ok(nodes) = parent.query_selector_all("button") else {
        return Vec::new();
    };
    (0..nodes.length())
        .filter_map(|index| nodes.item(index)?.dyn_into().ok())
        .collect()
}

/// Gives the focus to a plot's chip, or else to its block, once the page has caught up with an edit.
pub fn focus_soon(place: Place) {
    let focus = move || {
        let find = |inner: &str| {
            document()
                .query_selector(&format!("[data-block='{}'] {inner}", place.block))
                .ok()?
        };
        let list = || document().query_selector(".blocks").ok()?;
        let element = find(&format!("[data-plot='{}']", place.plot))
            .or_else(|| find("[data-drop]"))
            .or_else(list);
        let _ = element.map(|element| element.unchecked_into::<HtmlElement>().focus());
    };
    set_timeout(focus, Duration::ZERO);
}

impl Dragging {
    pub fn new(editor: EditorState, list: NodeRef<html::Div>, opened: RwSignal<HashSet<usize>>) -> Self {
        let pressed = StoredValue::new(None);
        let pointer = RwSignal::new(None);
        let dropped_at = StoredValue::new(f64::MIN);
        Self {
            editor,
            list,
            opened,
            pressed,
            pointer,
            dropped_at,
        }
    }

    /// The chip that follows the pointer.
    pub fn ghost(self) -> impl IntoView {
        let name = move || {
            let entry = self.editor.held_entry()?;
            self.editor
                .with_design(|design| Some(design.entries().get(entry)?.name.clone()))
        };
        let style = move || self.pointer.get().map(|(x, y)| format!("left:{x}px;top:{y}px"));
        view! {
            <div class="chip held ghost" aria-hidden="true" hidden=move || self.pointer.read().is_none() style=style>
                {name}
            </div>
        }
    }

    pub fn point_at(self, target: Option<Target>) {
        if self.editor.over.get_untracked() != target {
            self.editor.over.set(target);
            self.editor
                .lit
                .set(target.map(|target| (target.block(), target.block())));
        }
    }

    pub fn focus(self, event: &ev::FocusEvent) {
        self.point_at(source(event).as_ref().and_then(target_of));
    }

    pub fn press(self, event: &ev::PointerEvent) {
        let target = source(event).as_ref().and_then(target_of);
        let Some(Target::Plot(place)) = target.filter(|_| event.button() == 0) else {
            return;
        };
        let is_mouse = event.pointer_type() == "mouse";
        let press = Press {
            place,
            at: (event.client_x(), event.client_y()),
            pointer_id: event.pointer_id(),
            time: event.time_stamp(),
            slack: if is_mouse { MOUSE_SLACK } else { FINGER_SLACK },
            held: self.editor.held.get_untracked(),
            is_long: false,
            has_travelled: false,
        };
        self.pressed.set_value(Some(press));
        let lift = move || {
            if self.pressed.try_get_value() == Some(Some(press)) {
                self.pressed.set_value(Some(Press { is_long: true, ..press }));
                self.lift(press);
            }
        };
        if !is_mouse {
            set_timeout(lift, LONG_PRESS);
        }
    }

    fn lift(self, press: Press) {
        if let Some(list) = self.list.get_untracked() {
            let _ = list.set_pointer_capture(press.pointer_id);
        }
        self.editor.pick_up(press.place);
        self.pointer.set(Some(press.at));
    }

    /// After a long press the finger moves the plot, and not the page.
    pub fn keep_from_scrolling(self, event: &ev::TouchEvent) {
        if self.pressed.get_value().is_some_and(|press| press.is_long) {
            event.prevent_default();
        }
    }

    /// Some phones answer a long press with a menu.
    pub fn keep_menu_shut(self, event: &ev::MouseEvent) {
        if self.pressed.get_value().is_some() {
            event.prevent_default();
        }
    }

    pub fn travel(self, event: &ev::PointerEvent) {
        let x = event.client_x();
        let y = event.client_y();
        self.point_at(
            document()
                .element_from_point(x as f32, y as f32)
                .as_ref()
                .and_then(target_of),
        );
        let Some(press) = self.pressed.get_value().filter(|_| event.buttons() != 0) else {
            return;
        };
        if !press.has_travelled {
            if (x - press.at.0).abs().max((y - press.at.1).abs()) < press.slack {
                return;
            }
            self.pressed.set_value(Some(Press {
                has_travelled: true,
                ..press
            }));
            self.lift(press);
            request_animation_frame(move || self.scroll());
        }
        self.pointer.set(Some((x, y)));
    }

    /// Scrolls the list for as long as a drag rests at its edge.
    fn scroll(self) {
        let Some(((_, y), list)) = self
            .pointer
            .try_get_untracked()
            .flatten()
            .zip(self.list.try_get_untracked().flatten())
        else {
            return;
        };
        let area = list.get_bounding_client_rect();
        let y = f64::from(y);
        let past = (y - (area.bottom() - EDGE)).max(0.0) - (area.top() + EDGE - y).max(0.0);
        list.scroll_by_with_x_and_y(0.0, (past / 2.0).clamp(-30.0, 30.0));
        request_animation_frame(move || self.scroll());
    }

    pub fn release(self, event: &ev::PointerEvent) {
        if self.pointer.get_untracked().is_some() {
            self.dropped_at.set_value(event.time_stamp());
            // A long press that went nowhere is a slow tap.
            if let Some(press) = self.pressed.get_value().filter(|press| !press.has_travelled) {
                self.cancel();
                self.editor.held.set(press.held);
                self.tap(Target::Plot(press.place));
                return;
            }
            self.travel(event);
            if let Some(place) = self
                .editor
                .over
                .get_untracked()
                .and_then(|target| self.editor.drop_on(target))
            {
                focus_soon(place);
            }
        }
        self.cancel();
    }

    pub fn cancel(self) {
        self.pressed.set_value(None);
        if self.pointer.get_untracked().is_some() {
            self.pointer.set(None);
            self.editor.put_back();
        }
    }

    /// Drops the plot in hand, puts it back or picks one up. Says whether the tap meant any of those.
    fn tap(self, target: Target) -> bool {
        let editor = self.editor;
        match (editor.held.get_untracked(), target) {
            (Some(held), _) if held.block != target.block() => editor.drop_on(target).map_or((), focus_soon),
            (Some(held), Target::Plot(place)) if held == place => editor.put_back(),
            (_, Target::Plot(place)) => editor.pick_up(place),
            (_, Target::Block(_)) => return false,
        }
        true
    }

    pub fn click(self, event: &ev::MouseEvent) {
        let Some(element) = source(event).filter(|_| event.time_stamp() - self.dropped_at.get_value() > 50.0) else {
            return;
        };
        let Some(target) = target_of(&element) else { return };
        if self.tap(target) {
            return;
        }
        let editor = self.editor;
        let block = target.block();
        let is = |selector| within(&element, selector).is_some();
        match editor.held.get_untracked() {
            _ if is("[data-rest]") => self
                .opened
                .update(|opened| _ = opened.remove(&block) || opened.insert(block)),
            None if is("[data-remove]") => {
                editor.apply(Edit::RemoveBlock(block));
                focus_soon(Place {
                    block: block.saturating_sub(1),
                    plot: usize::MAX,
                });
            }
            _ => editor.put_back(),
        }
    }

    pub fn key(self, event: &ev::KeyboardEvent) {
        let Some(element) = source(event).filter(|_| !(event.ctrl_key() || event.meta_key() || event.alt_key())) else {
            return;
        };
        let row = within(&element, "[data-block]");
        let here = row.as_ref().map(buttons).unwrap_or_default();
        let at = here.iter().position(|button| **button == element).unwrap_or(0);
        // With a plot in hand, up and down go from block to block.
        let column = if self.editor.held.get_untracked().is_some() {
            0
        } else {
            at
        };
        let in_row = |row: Option<Element>| {
            let there = buttons(&row?);
            there.get(column.min(there.len().saturating_sub(2))).cloned()
        };
        let next = match (event.key().as_str(), row, target_of(&element)) {
            ("Escape", ..) => {
                self.cancel();
                self.editor.put_back();
                None
            }
            ("ArrowDown" | "ArrowRight" | "Enter", None, _) => buttons(&element).get(1).cloned(),
            ("ArrowRight", ..) => here.get(at + 1).cloned(),
            ("ArrowLeft", ..) => here.get(at.saturating_sub(1)).cloned(),
            ("Home", ..) => here.first().cloned(),
            ("End", ..) => here.last().cloned(),
            ("ArrowDown", Some(row), _) => in_row(row.next_element_sibling()),
            ("ArrowUp", Some(row), _) => in_row(row.previous_element_sibling()),
            (key @ ("p" | "P" | "Delete" | "Backspace"), _, Some(Target::Plot(place))) => {
                self.editor.apply(if key.len() == 1 {
                    Edit::TogglePin(place)
                } else {
                    Edit::RemovePlot(place)
                });
                focus_soon(place);
                None
            }
            _ => return,
        };
        event.prevent_default();
        let _ = next.map(|button| button.focus());
    }
}
