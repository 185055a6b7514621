//! The trials in the browser's local storage, one under each key. Nothing here replaces what it cannot read.

use crate::app::storage::{local, of_tab, put_in, remove_from, value_in};
use crate::formats::saved::SavedError;
use crate::formats::stored::{self, Card};
use crate::trial::Trial;
use crate::words::grouped;
use wasm_bindgen::JsCast;
use web_sys::DomException;

/// Storage is shared with whatever else is on this origin, so every key of ours has a prefix.
const TRIAL: &str = "twinplot/trial/";
/// The key of the last trial that was open: in session storage for this tab, and in local storage for any.
const LAST: &str = "twinplot/last";
/// In session storage: the open trial while it is an unchanged sample, which is in no list but outlasts a reload.
const SAMPLE: &str = "twinplot/sample";
/// The address of the last screen on which a trial was open.
const SCREEN: &str = "twinplot/screen";

/// Writing a trial with more plots than this at every change would make the page stutter.
const MOST_PLOTS: usize = 50_000;

/// Why a trial is not kept in the browser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("this browser's storage is full")]
    Full,
    #[error("this browser does not let Twinplot store anything")]
    Blocked,
    #[error("the browser keeps trials of up to {} plots", grouped(MOST_PLOTS as u64))]
    TooLarge,
}

/// Why something could not be done with a stored trial.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("This trial has been deleted.")]
    Deleted,
    #[error(transparent)]
    Unreadable(#[from] SavedError),
    #[error("It was not renamed, as {0}.")]
    NotRenamed(Failure),
    #[error("It was not copied, as {0}.")]
    NotCopied(Failure),
    #[error("It cannot be put back, as {0}. Delete another trial first.")]
    NotRestored(Failure),
}

fn unique() -> String {
    format!(
        "{:x}-{:x}",
        js_sys::Date::now() as u64,
        (js_sys::Math::random() * 1e15) as u64
    )
}

/// A key that no trial has.
pub fn new_key() -> String {
    format!("{TRIAL}{}", unique())
}

/// The value under a key.
pub fn get(key: &str) -> Option<String> {
    value_in(local(), key)
}

/// The trial under a key, with its card if that can be read.
pub fn load(key: &str) -> Result<(Option<Card>, Trial), StoreError> {
    let value = get(key).ok_or(StoreError::Deleted)?;
    Ok((stored::card(&value), stored::read(&value)?))
}

/// Stores a value. If that fails, the one before it stays.
pub fn set(key: &str, value: &str) -> Result<(), Failure> {
    local().ok_or(Failure::Blocked)?.set_item(key, value).map_err(|error| {
        let is_quota = error
            .dyn_ref::<DomException>()
            .is_some_and(|error| error.name().contains("Quota"));
        if is_quota { Failure::Full } else { Failure::Blocked }
    })
}

/// Removes a value.
pub fn remove(key: &str) {
    remove_from(local(), key);
}

/// Stores `trial` in place of the one whose card is `before`, and gives its new card.
pub fn put(key: &str, trial: &Trial, before: &Card) -> Result<Card, Failure> {
    let card = Card {
        parent: before.revision.clone(),
        // To rename it is to take it as a trial in its own right.
        forked: before.forked && before.name == trial.name,
        before: before.before.clone().filter(|_| before.name == trial.name),
        ..new_card(trial)?
    };
    set(key, &stored::write(&card, trial)).map(|()| card)
}

/// Stores `trial` as the version from before a change, unless such a version of it is stored already.
pub fn put_earlier(trial: &Trial, before: &str) -> Result<(), Failure> {
    let value = stored::write(
        &Card {
            before: Some(before.to_owned()),
            ..new_card(trial)?
        },
        trial,
    );
    let is_same = |(key, card): &(String, Option<Card>)| {
        is_earlier(card.as_ref()) && get(key).is_some_and(|other| stored::body(&other) == stored::body(&value))
    };
    if list().iter().any(is_same) {
        Ok(())
    } else {
        set(&new_key(), &value)
    }
}

/// Whether a card is that of an earlier version.
pub fn is_earlier(card: Option<&Card>) -> bool {
    card.is_some_and(|card| card.before.is_some())
}

fn new_card(trial: &Trial) -> Result<Card, Failure> {
    if trial.plot_count() > MOST_PLOTS {
        return Err(Failure::TooLarge);
    }
    Ok(Card {
        name: trial.name.clone(),
        size: trial.describe_size(),
        time: js_sys::Date::now(),
        revision: unique(),
        ..Card::default()
    })
}

/// Every stored trial's key and card, the latest first. One whose card cannot be read has none.
pub fn list() -> Vec<(String, Option<Card>)> {
    let Some(storage) = local() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?);
    let card = |key: &str| stored::card(&get(key)?);
    let mut cards: Vec<_> = keys
        .filter(|key| key.starts_with(TRIAL))
        .map(|key| (key.clone(), card(&key)))
        .collect();
    cards.sort_unstable_by_key(|(_, card)| std::cmp::Reverse(card.as_ref().map_or(0, |card| card.time as u64)));
    cards
}

/// Notes the trial to come back to.
pub fn remember(key: &str) {
    remember_sample(None);
    for storage in [of_tab(), local()].into_iter().flatten() {
        // With no room for this, the latest trial is opened instead.
        let _ = storage.set_item(LAST, key);
    }
}

/// Notes that this tab is to come back to a `sample`, or to none. One that there is no room for is forgotten.
pub fn remember_sample(sample: Option<&Trial>) {
    remove_from(of_tab(), SAMPLE);
    if let Some((sample, Ok(card))) = sample.map(|sample| (sample, new_card(sample))) {
        put_in(of_tab(), SAMPLE, &stored::write(&card, sample));
    }
}

/// That sample, as it is stored.
pub fn last_sample() -> Option<String> {
    value_in(of_tab(), SAMPLE)
}

/// The trial to come back to: this tab's, or else the last that any tab had open, or else the latest.
pub fn last() -> Option<String> {
    let mut noted = [of_tab(), local()]
        .into_iter()
        .filter_map(|storage| storage?.get_item(LAST).ok()?);
    let latest = || Some(list().into_iter().find(|(_, card)| !is_earlier(card.as_ref()))?.0);
    noted
        .find(|key| key.starts_with(TRIAL) && get(key).is_some())
        .or_else(latest)
}

/// Notes the screen to come back to. With no room for that, the trial's furthest step is shown instead.
pub fn remember_screen(href: &str) {
    let _ = set(SCREEN, href);
}

/// The address of that screen.
pub fn last_screen() -> Option<String> {
    get(SCREEN)
}
