//! The field that a harvest was fitted with, as the browser keeps it for the next trial.

use crate::field::FieldModel;
use crate::harvest::FittedField;
use crate::sites::Interaction;
use serde::{Deserialize, Serialize};

/// Where it is stored. The last part is the version of the value.
pub const KEY: &str = "twinplot/fitted-field/1";

#[derive(Serialize, Deserialize)]
struct FittedFieldRecord {
    /// The name of the trial that it was fitted to.
    from: String,
    /// As `--model` takes it.
    model: FieldModel,
    interaction: Option<Interaction>,
}

/// The value to store.
pub fn write(from: &str, FittedField { model, interaction }: FittedField) -> String {
    serde_json::to_string(&FittedFieldRecord {
        from: from.to_owned(),
        model,
        interaction,
    })
    .expect("it has only text keys")
}

/// The trial's name and the field in a stored value, if it is sound.
pub fn read(value: &str) -> Option<(String, FittedField)> {
    let FittedFieldRecord {
        from,
        model,
        interaction,
    } = serde_json::from_str(value).ok()?;
    Some((from, FittedField { model, interaction }))
}
