//! Ways to draw less, so that an edit's first frame has only what the user is looking at.

use crate::app::prelude::*;
use std::time::Duration;

/// A wait that is shorter than this is not shown. To dim a picture and light it again costs more than to redraw it.
const NOTICEABLE: Duration = Duration::from_millis(150);

/// A copy of `source` that catches up once the next frame has been painted.
pub fn after_paint<T: Clone + Send + Sync + 'static>(source: Memo<T>) -> ReadSignal<T> {
    let (copy, set_copy) = signal(source.get_untracked());
    let catch_up = move || {
        if let Some(value) = source.try_get_untracked() {
            set_copy.set(value);
        }
    };
    // A frame's callbacks run before it is painted, so it is the second that comes after.
    let wait = move |_: &(), _: Option<&()>, _| request_animation_frame(move || request_animation_frame(catch_up));
    Effect::watch(move || source.track(), wait, false);
    copy
}

/// Whether `pending` has held for long enough to be noticed.
pub fn overdue(pending: Memo<bool>) -> Memo<bool> {
    let is_overdue = RwSignal::new(false);
    Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
        if let Some(timer) = timer.flatten() {
            timer.clear();
        }
        is_overdue.set(false);
        let wait = || set_timeout_with_handle(move || _ = is_overdue.try_set(true), NOTICEABLE).ok();
        pending.get().then(wait).flatten()
    });
    Memo::new(move |_| is_overdue.get())
}

/// A list in which only the items that change are drawn again. Hundreds of views that each read the document would
/// all be asked at every edit.
pub fn item_by_item<T>(items: Memo<Vec<T>>, draw: fn(&T) -> AnyView) -> AnyView
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let signals = StoredValue::new(Vec::<ArcRwSignal<T>>::new());
    let hand_out = move || {
        let (items, mut signals) = (items.read(), signals.write_value());
        signals.truncate(items.len());
        for (index, item) in items.iter().enumerate() {
            match signals.get(index) {
                Some(signal) if *signal.read_untracked() == *item => {}
                Some(signal) => signal.set(item.clone()),
                None => signals.push(ArcRwSignal::new(item.clone())),
            }
        }
        0..items.len()
    };
    let item = move |index: usize| {
        let signal = signals.read_value()[index].clone();
        move || draw(&signal.read())
    };
    view! { <For each=hand_out key=|&index| index children=item /> }.into_any()
}
