//! Handing a file to the user.

use crate::app::prelude::*;
use crate::app::workers::{self, WorkerError};
use crate::formats::export::{ExportContents, Format};
use crate::formats::workbook::Workbook;
use crate::jobs::files::FileJob;
use crate::jobs::worker::Payload;
use js_sys::{Array, Uint8Array};
use std::time::Duration;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

/// An address for `bytes`, until it is revoked.
pub fn object_url(bytes: &[u8], media_type: &str) -> Result<String, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let blob = Blob::new_with_u8_array_sequence_and_options(&Array::of1(&Uint8Array::from(bytes)), &options)?;
    Url::create_object_url_with_blob(&blob)
}

/// Saves `bytes` as a file called `name`.
pub fn download(name: &str, media_type: &str, bytes: &[u8]) {
    let url = object_url(bytes, media_type).expect("a browser that runs wasm has blobs");
    let link: HtmlAnchorElement = document()
        .create_element("a")
        .expect("it is a valid tag")
        .unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), Duration::from_secs(60));
}

/// A user's name for something, made safe as the start of a file name.
pub fn file_stem(name: &str) -> String {
    crate::trial::slug(name, "trial").chars().take(80).collect()
}

/// Has the file worker write `workbook`, and saves it.
pub async fn download_workbook(name: &str, workbook: &Workbook) -> Result<(), WorkerError> {
    let request = serde_json::to_string(workbook).map_err(|_| WorkerError::Crashed)?;
    let answer = workers::files()
        .call(FileJob::WriteXlsx.name(), Payload::text(request))
        .await?;
    download(name, Format::Xlsx.media_type(), &answer.bytes);
    Ok(())
}

/// Saves a file of results: a workbook, or text that is a page or a table as its `name` says.
pub async fn download_results(name: &str, contents: ExportContents) -> Result<(), WorkerError> {
    let like = if name.ends_with(".html") {
        Format::Report
    } else {
        Format::Plain
    };
    match contents {
        ExportContents::Text(text) => download(name, like.media_type(), like.for_download(&text).as_bytes()),
        ExportContents::Workbook(workbook) => download_workbook(name, &workbook).await?,
    }
    Ok(())
}
