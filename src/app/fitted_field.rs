//! Carries a fitted field from the Harvest screen to the set-up of each new trial, until the user forgets it.

use super::messenger::Messenger;
use super::storage::{local, put_in, remove_from, value_in};
use crate::formats::saved::fitted_field::{self, KEY};
use crate::harvest::FittedField;
use crate::trial::Draft;

/// Stores the field of the trial called `from`, and says whether the browser took it.
pub fn keep(from: &str, field: FittedField) -> bool {
    put_in(local(), KEY, &fitted_field::write(from, field))
}

/// The button of the notice that a set-up starts from the stored field.
pub const FORGET: &str = "Stop using it for new trials";

/// `draft` on the stored field, if there is one. The user is told.
pub fn applied(draft: Draft, messages: Messenger) -> Draft {
    let Some((from, field)) = value_in(local(), KEY).and_then(|value| fitted_field::read(&value)) else {
        return draft;
    };
    let forget = || remove_from(local(), KEY);
    messages.offer(
        format!("This set-up uses the field model that was fitted to “{from}”."),
        FORGET,
        forget,
    );
    draft.on(field)
}
