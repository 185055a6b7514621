//! What to come back to: the last trial, sample and screen. A note that there is no room for is done without.

use super::writer::Writer;
use crate::app::storage::{local, of_tab, put_in, remove_from, value_in};
use crate::formats::stored::{self, Card, StoredWork};
use crate::trial::Trial;

/// The last trial that was open: in session storage for this tab, and in local storage for any.
const LAST: &str = "twinplot/last";
/// In session storage: the open trial while it is an unchanged sample, which is in no list but outlasts a reload.
const SAMPLE: &str = "twinplot/sample";
/// The address of the last screen on which a trial was open.
const SCREEN: &str = "twinplot/screen";

/// Notes the trial to come back to, by its keeper's bookmark.
pub fn remember_trial(bookmark: &str) {
    forget_sample();
    for storage in [of_tab(), local()] {
        put_in(storage, LAST, bookmark);
    }
}

/// Releases 1 and 2 noted a trial's bare `key`. This sends such a note on to the `copy` that now has their work.
pub fn redirect(key: &str, copy: &str) {
    for storage in [of_tab, local] {
        if value_in(storage(), LAST).as_deref() == Some(key) {
            put_in(storage(), LAST, copy);
        }
    }
}

/// The bookmarks of this tab's trial, and of the last that any tab had open.
pub fn last_trials() -> Vec<String> {
    let noted = [of_tab(), local()].map(|storage| value_in(storage, LAST));
    noted.into_iter().flatten().collect()
}

/// The one of the `listed` that a `bookmark` stands for: its keeper's copy if there was a conflict, or else the original.
pub fn find<'a>(bookmark: &str, listed: &'a [(String, Card)]) -> Option<&'a (String, Card)> {
    let under = |wanted: &str| listed.iter().find(|(key, _)| key == wanted);
    under(bookmark).or_else(|| under(stored::original_key(bookmark)))
}

/// Notes that this tab is to come back to a `sample`.
pub fn remember_sample(sample: &Trial, write: Writer) {
    /// To pack a larger one would hold the page up, and it would hardly fit.
    const MOST_PLOTS: usize = 50_000;
    if sample.plot_count() <= MOST_PLOTS {
        let (card, body) = (Card::default(), (write.trial)(sample));
        put_in(of_tab(), SAMPLE, &(write.value)(&StoredWork { card, body }));
    }
}

/// Notes that it is to come back to none.
pub fn forget_sample() {
    remove_from(of_tab(), SAMPLE);
}

/// That sample, as it is stored.
pub fn last_sample() -> Option<String> {
    value_in(of_tab(), SAMPLE)
}

/// Notes the screen to come back to.
pub fn remember_screen(href: &str) {
    put_in(local(), SCREEN, href);
}

/// The address of that screen.
pub fn last_screen() -> Option<String> {
    value_in(local(), SCREEN)
}
