//! What the page asks of the file worker.

/// Choices as JSON and a file's bytes, answered with a `Reading` as JSON.
pub const READ: &str = "read";
/// A `Workbook` as JSON, answered with the bytes of an xlsx file.
pub const WRITE_XLSX: &str = "xlsx";

/// Runs the file worker.
#[cfg(feature = "files")]
pub fn serve() {
    use super::read::{Wanted, read};
    use super::workbook::Workbook;
    use crate::worker::Payload;

    crate::worker::serve(|name, request| {
        let garbled = |error: serde_json::Error| error.to_string();
        match name {
            READ => {
                let choices = serde_json::from_str(&request.text).map_err(garbled)?;
                let reading = read(&request.bytes, &choices, Wanted::Anything);
                serde_json::to_string(&reading).map(Payload::text).map_err(garbled)
            }
            WRITE_XLSX => {
                let workbook: Workbook = serde_json::from_str(&request.text).map_err(garbled)?;
                Ok(Payload { text: String::new(), bytes: workbook.to_xlsx()? })
            }
            _ => Err(format!("There is no request called “{name}”.")),
        }
    });
}
