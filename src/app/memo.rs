//! A derived value that tells every one of its readers when it changes.
//!
//! Leptos 0.8's own memo can lose a change. Say that a view reads `marks` and then `row`, and that `marks` is derived
//! from `row`. To learn whether it must run again, the view asks each in turn. Asking `marks` brings `row` up to date,
//! and `row` then tells all its readers but the one that is asking. If `marks` comes out the same, the view goes on to
//! ask `row`, which has no news by now. So the view stays as it was.
//!
//! Here Leptos's memo only decides when to compute. The news goes by a trigger, which leaves no reader out.

use leptos::prelude::{DefinedAt, Get, GetUntracked, Notify, ReadUntracked, ReadValue, Signal, StoredValue};
use leptos::prelude::{SetValue, Track, Trigger, UpdateValue};
use leptos::reactive::signal::guards::{Plain, ReadGuard};
use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::Location;

/// A memo's value, once it has one. Its type is erased, so that the download has one copy of the machinery.
type Slot = Option<Box<dyn Any + Send + Sync>>;

/// Brings a slot up to date, and says whether its value has changed.
type Compute = Box<dyn Fn(&mut Slot) -> bool + Send + Sync>;

#[derive(Clone, Copy)]
struct Node {
    slot: StoredValue<Slot>,
    refresher: leptos::prelude::Memo<()>,
    changed: Trigger,
}

impl Node {
    fn new(compute: Compute) -> Self {
        let slot = StoredValue::new(None);
        let changed = Trigger::new();
        let refresher = leptos::prelude::Memo::new(move |_| {
            let mut value = slot.try_update_value(Option::take).flatten();
            let is_new = compute(&mut value);
            slot.set_value(value);
            if is_new {
                changed.notify();
            }
        });
        Self {
            slot,
            refresher,
            changed,
        }
    }

    fn read(self) -> Option<ReadGuard<Slot, Plain<Slot>>> {
        self.refresher.try_get_untracked()?;
        self.slot.try_read_value()
    }

    fn track(self) {
        // A reader is about to see this value, and must not be told of it as news.
        self.refresher.try_get_untracked();
        self.refresher.track();
        self.changed.track();
    }
}

/// A value that is computed when it is read and what it reads has changed. Its readers run again only if it differs.
///
/// It may be computed for a reader that would not have read it this time, so it must not panic in any state.
pub struct Memo<T>(Node, PhantomData<fn() -> T>);

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Memo<T> {}

impl<T: Send + Sync + 'static> Memo<T> {
    /// `compute` is given the last value.
    pub fn new(compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static) -> Self
    where
        T: PartialEq,
    {
        Self::with_sameness(compute, T::eq)
    }

    /// The same, with a test of whether two values are alike that is cheaper than `==`.
    pub fn with_sameness(
        compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static,
        is_same: fn(&T, &T) -> bool,
    ) -> Self {
        let node = Node::new(Box::new(move |slot| {
            let last = slot.as_ref().and_then(|value| value.downcast_ref());
            let value = compute(last);
            let is_new = last.is_none_or(|last| !is_same(last, &value));
            *slot = Some(Box::new(value));
            is_new
        }));
        Self(node, PhantomData)
    }
}

/// A memo's value, borrowed.
pub struct Borrowed<T>(ReadGuard<Slot, Plain<Slot>>, PhantomData<T>);

impl<T: 'static> Deref for Borrowed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        let value = self.0.as_ref().and_then(|value| value.downcast_ref());
        value.expect("a memo is computed before it is read")
    }
}

impl<T: 'static> ReadUntracked for Memo<T> {
    type Value = Borrowed<T>;

    fn try_read_untracked(&self) -> Option<Borrowed<T>> {
        Some(Borrowed(self.0.read()?, PhantomData))
    }
}

impl<T> Track for Memo<T> {
    fn track(&self) {
        self.0.track();
    }
}

impl<T> DefinedAt for Memo<T> {
    fn defined_at(&self) -> Option<&'static Location<'static>> {
        None
    }
}

/// Each read of the signal copies the value. Pass a large one as a `Memo`.
impl<T: Clone + Send + Sync + 'static> From<Memo<T>> for Signal<T> {
    fn from(memo: Memo<T>) -> Self {
        Self::derive(move || memo.get())
    }
}
