//! A trial as the browser keeps it: a line of JSON for the list of trials, then the saved file, packed if it is long.
//!
//! Both are one value, so that the browser stores all of a change or none of it.

use super::link::{self, LinkError};
use super::saved::{self, Damage, SavedError};
use crate::limits::Limit;
use crate::trial::Trial;
use serde::{Deserialize, Serialize};

/// A saved file of more bytes than this is packed: a browser gives a site about five million in all.
const PACKED_FROM: usize = 30_000;

/// What is known of a stored trial without opening it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Card {
    /// The trial's name.
    pub name: String,
    /// Its size, in words.
    pub size: String,
    /// When it was stored, in milliseconds since 1970.
    pub time: f64,
    /// Different at every write, so that a tab can tell whether another has written since.
    pub revision: String,
    /// The revision that this one replaced.
    pub parent: String,
    /// Whether it began as one tab's side of a conflict with another.
    pub forked: bool,
    /// For an earlier version that was kept when a change replaced it: that change, as in "adding a block".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<String>,
}

/// The value to store.
pub fn write(card: &Card, trial: &Trial) -> String {
    let file = saved::write(trial);
    let card = serde_json::to_string(card).expect("a card is plain data");
    format!(
        "{card}\n{}",
        if file.len() > PACKED_FROM {
            link::pack(&file, link::FAST)
        } else {
            file
        }
    )
}

/// The card of a stored value, if that much can be read.
pub fn card(value: &str) -> Option<Card> {
    serde_json::from_str(value.split_once('\n')?.0).ok()
}

/// A stored value without its card.
pub fn body(value: &str) -> &str {
    value.split_once('\n').map_or(value, |(_, body)| body)
}

/// The saved file in a stored value, which may be damaged or from a newer release.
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

/// The trial in a stored value.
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
            let value = write(&written, &trial);
            assert_eq!(value.len() < saved::write(&trial).len(), is_packed);
            assert_eq!((card(&value), read(&value)), (Some(written.clone()), Ok(trial.clone())));
            assert_eq!((card(&value[3..]), read(&value[3..])), (None, Ok(trial)));
            assert!(matches!(read(&value[..value.len() - 9]), Err(SavedError::Damaged(_))));
        }
    }
}
