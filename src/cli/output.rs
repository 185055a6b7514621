//! From a file that has been made to the bytes that a command prints.

use super::Outcome;
use crate::formats::export::ExportContents;
use std::io::IsTerminal;
use std::path::Path;

/// The ending of the file that `--output` names, in small letters. It is empty if there is none.
pub fn ending(output: Option<&Path>) -> String {
    let ending = output.and_then(Path::extension).and_then(|ending| ending.to_str());
    ending.unwrap_or_default().to_ascii_lowercase()
}

/// Refuses to print a workbook on a terminal. It could be called `name`.
pub fn check_workbook(output: Option<&Path>, name: &str) -> Result<(), String> {
    match output.is_none() && std::io::stdout().is_terminal() {
        true => Err(format!(
            "An xlsx file is not text. Send it to a file with --output {name}.xlsx."
        )),
        false => Ok(()),
    }
}

pub fn bytes(contents: ExportContents) -> Outcome {
    Ok(match contents {
        ExportContents::Text(text) => text.into_bytes(),
        ExportContents::Workbook(workbook) => workbook.to_xlsx()?,
    })
}
