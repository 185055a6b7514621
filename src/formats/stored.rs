//! Work as the browser keeps it: a card for the list of trials, and a body, which is the saved file.
//!
//! IndexedDB has the two side by side. Local and session storage have them as one value: the card as a line of JSON,
//! then the body, packed if it is long.

use super::link::{self, LinkError};
use super::saved::{self, Damage, SavedError};
use crate::limits::Limit;
use crate::trial::Trial;
use serde::{Deserialize, Serialize};

/// In one value, a body of more bytes than this is packed: local storage gives a site about five million in all.
const PACKED_FROM: usize = 30_000;
/// What joins a key and a writer in the key of a copy.
const COPY_MARK: char = '+';

/// What is known of a stored trial or set-up without opening it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Card {
    /// The trial's name.
    pub name: String,
    /// Its size, in words. Empty if its own card could not be read.
    pub size: String,
    /// When it was stored, in milliseconds since 1970.
    pub time: f64,
    /// `WRITER.COUNT`: who wrote it, and how many changes they had made by then. Releases 1 and 2 have no count, as
    /// each of their writes has a writer of its own.
    pub revision: String,
    /// The last revision that its writer had read or stored.
    pub parent: String,
    /// Whether it began as one tab's side of a conflict with another.
    pub forked: bool,
    /// For an earlier version that was kept when a change replaced it: that change, as in "adding a block".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<String>,
    /// The body's [`fingerprint`]. Releases 1 and 2 have none.
    pub fingerprint: String,
    /// For a set-up that revises a trial: that trial's key, and its fingerprint when the revision began.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revises: Option<(String, String)>,
}

/// How a write stands to what is stored under its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Succession {
    /// It comes after that, and may replace it.
    Follows,
    /// That is the same write, or one that came after it.
    IsStored,
    /// Someone else has written since, so both must be kept.
    Conflicts,
}

impl Card {
    /// The card in a line of JSON, or one that stands in for it.
    pub fn read(line: &str) -> Self {
        Self::sound(line).unwrap_or_else(|| Self::of_unreadable(line))
    }

    fn sound(line: &str) -> Option<Self> {
        serde_json::from_str(line).ok()
    }

    fn of_unreadable(text: &str) -> Self {
        Self {
            name: "Unreadable trial".to_owned(),
            revision: fingerprint(text),
            ..Self::default()
        }
    }

    /// The card as a line of JSON.
    pub fn write(&self) -> String {
        serde_json::to_string(self).expect("a card is plain data")
    }

    /// Who wrote it: one tab, for as long as it had the trial open.
    pub fn writer(&self) -> &str {
        self.revision.split('.').next().unwrap_or_default()
    }

    fn count(&self) -> u32 {
        let count = self.revision.split_once('.').and_then(|(_, count)| count.parse().ok());
        count.unwrap_or(0)
    }

    /// How the write with this card stands to the `stored` one. A write may arrive twice, late or out of order, since
    /// any tab may replay it from the journal.
    pub fn succession(&self, stored: Option<&Self>) -> Succession {
        let Some(stored) = stored else {
            return Succession::Follows;
        };
        let is_own = stored.writer() == self.writer();
        if stored.parent == self.revision || (is_own && stored.count() >= self.count()) {
            Succession::IsStored
        } else if is_own || stored.revision == self.parent {
            Succession::Follows
        } else {
            Succession::Conflicts
        }
    }
}

/// A stored trial or set-up.
#[derive(Clone, Debug, PartialEq)]
pub struct StoredWork {
    /// What the list shows.
    pub card: Card,
    /// The saved file, which may be packed, damaged or from a newer release. [`file`] unpacks it.
    pub body: String,
}

impl StoredWork {
    /// The work in one value. If its card cannot be read, all of the value is the body, so that none of it is lost.
    pub fn of_value(value: &str) -> Self {
        match card(value).filter(|card| !card.revision.is_empty() && !body(value).is_empty()) {
            Some(card) => Self {
                card,
                body: body(value).to_owned(),
            },
            None => Self {
                card: Card::of_unreadable(value),
                body: value.to_owned(),
            },
        }
    }

    /// The work as one value.
    pub fn value(&self) -> String {
        let Self { card, body } = self;
        match body.len() > PACKED_FROM {
            true => format!("{}\n{}", card.write(), link::pack(body, link::FAST)),
            false => format!("{}\n{body}", card.write()),
        }
    }

    /// Whether it only says that what it follows is to be deleted.
    pub fn is_deletion(&self) -> bool {
        self.body == DELETION
    }
}

/// The body of a write that deletes.
pub const DELETION: &str = "deleted";

/// Where a `writer`'s work goes if it conflicts with what is under `key`. All of its writes go to the same copy.
pub fn copy_key(key: &str, writer: &str) -> String {
    format!("{key}{COPY_MARK}{writer}")
}

/// The key that a [`copy_key`] was made from. Any other key is its own.
pub fn original_key(copy_key: &str) -> &str {
    copy_key.rsplit_once(COPY_MARK).map_or(copy_key, |(key, _)| key)
}

/// Tells one text from another: its 64-bit FNV-1a hash, which is the same in every release.
pub fn fingerprint(text: &str) -> String {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

/// The card of a stored value, if that much can be read.
pub fn card(value: &str) -> Option<Card> {
    Card::sound(value.split_once('\n')?.0)
}

/// A stored value without its card.
pub fn body(value: &str) -> &str {
    value.split_once('\n').map_or(value, |(_, body)| body)
}

/// The saved file in a value or a body, which may be damaged or from a newer release.
pub fn file(value: &str) -> Result<String, SavedError> {
    let body = body(value);
    if body.starts_with('{') {
        return Ok(body.to_owned());
    }
    link::unpack(body, Limit::UnpackedBytes).map_err(|error| match error {
        LinkError::Newer => SavedError::Newer(saved::VERSION + 1),
        _ => SavedError::Damaged(Damage::Packing),
    })
}

/// The trial in a value or a body.
pub fn read(value: &str) -> Result<Trial, SavedError> {
    saved::read(&file(value)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;

    #[test]
    fn a_trial_comes_back_packed_or_not_and_even_without_its_card() {
        let written = Card {
            name: "Two\nlines".to_owned(),
            revision: "a".to_owned(),
            ..Card::default()
        };
        for (block_size, is_packed) in [(5, false), (5_000, true)] {
            let design = Subdesign {
                blocks: 2,
                pairs: vec![(0, 1)],
            }
            .filled(block_size)
            .unwrap();
            let trial = Trial::of_design(&written.name, design, Default::default());
            let (label, body) = (written.clone(), saved::write(&trial));
            let value = StoredWork { card: label, body }.value();
            assert_eq!(value.len() < saved::write(&trial).len(), is_packed);
            assert_eq!((card(&value), read(&value)), (Some(written.clone()), Ok(trial.clone())));
            assert_eq!((card(&value[3..]), read(&value[3..])), (None, Ok(trial)));
            assert!(matches!(read(&value[..value.len() - 9]), Err(SavedError::Damaged(_))));
        }
    }

    fn written(revision: &str, parent: &str) -> Card {
        Card {
            revision: revision.to_owned(),
            parent: parent.to_owned(),
            ..Card::default()
        }
    }

    #[test]
    fn a_write_replaces_only_what_it_follows_from() {
        use Succession::*;
        assert_eq!(written("a.1", "gone").succession(None), Follows);
        for (arriving, stored, expected) in [
            (("a.1", "old"), ("old", ""), Follows),
            // Its writer did not live to hear that a.9 was stored.
            (("a.10", "old"), ("a.9", "old"), Follows),
            (("a.9", "old"), ("a.9", "old"), IsStored),
            (("a.9", "old"), ("a.10", "old"), IsStored),
            (("a.9", "old"), ("b.1", "a.9"), IsStored),
            (("old", "older"), ("old", "older"), IsStored),
            (("a.1", "old"), ("b.1", "old"), Conflicts),
            (("a.3", "a.2"), ("b.1", "a.2"), Conflicts),
            (("newer", "old"), ("a.1", "old"), Conflicts),
        ] {
            let found = written(arriving.0, arriving.1).succession(Some(&written(stored.0, stored.1)));
            assert_eq!(found, expected, "{arriving:?} onto {stored:?}");
        }
    }

    #[test]
    fn a_value_with_no_sound_card_is_kept_whole_and_told_from_others() {
        let values = ["???", "{\"na\n{}", "{}\n{}", "{\"revision\":\"a\"}\n"];
        let works = values.map(StoredWork::of_value);
        assert_eq!(works.clone().map(|work| work.body), values);
        for pair in works.windows(2) {
            assert_eq!(pair[0].card.succession(Some(&pair[0].card)), Succession::IsStored);
            assert_eq!(pair[0].card.succession(Some(&pair[1].card)), Succession::Conflicts);
        }
    }

    /// The expected hash is one of FNV's own test vectors.
    #[test]
    fn fingerprints_do_not_change_between_releases() {
        assert_eq!(fingerprint("foobar"), "85944171f73967e8");
    }
}
