//! Makes a file in a worker and hands it over: to the disk, as a picture, or to the printer.

use crate::app::prelude::*;
use crate::app::saved::remind_to_keep_file;
use crate::app::session::Session;
use crate::app::ui::{download, download_workbook, object_url};
use crate::app::workers::{self, WorkerError};
use crate::formats::export::{Details, Export, ExportContents, ExportError, Format};
use crate::jobs::MakeFile;
use crate::trial::{SiteIndex, Trial};
use base64::Engine;
use js_sys::Promise;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, HtmlIFrameElement, HtmlImageElement, Url};

/// The largest picture that every browser can make: its pixels, and its longer side.
const MOST_PIXELS: f64 = 16e6;
const LONGEST_SIDE: f64 = 16_000.0;
const PRINT_FRAME: &str = "print-frame";

/// What becomes of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// It is saved as it is.
    Save,
    /// An SVG is saved as PNG.
    Png,
    /// A page is printed.
    Print,
}

/// Why the user did not get a file.
#[derive(Debug, thiserror::Error)]
pub enum DeliveryError {
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error(transparent)]
    Worker(#[from] WorkerError),
    #[error("This browser could not make a picture so large. Take the SVG.")]
    Picture,
    #[error("This browser could not print. Save the file, and print that.")]
    Printer,
}

/// Exports one site of the open trial or all, and records that its layout may now be planted.
pub async fn deliver(
    session: Session,
    format: Format,
    way: Way,
    site: Option<SiteIndex>,
    details: Details,
) -> Result<(), DeliveryError> {
    let trial = session.trial_now();
    let name = format.file_name(&trial, site);
    let export = Export {
        trial: Trial::clone(&trial),
        site,
        format,
        details,
    };
    match (workers::background().run(MakeFile(export)).await??, way) {
        (ExportContents::Workbook(workbook), _) => download_workbook(&name, &workbook).await?,
        (ExportContents::Text(text), Way::Save) => {
            download(&name, format.media_type(), format.for_download(&text).as_bytes())
        }
        (ExportContents::Text(svg), Way::Png) => {
            let png = png(&svg).await.ok().flatten().ok_or(DeliveryError::Picture)?;
            download(&name.replace(".svg", ".png"), "image/png", &png);
        }
        (ExportContents::Text(page), Way::Print) => print(&page).await.map_err(|_| DeliveryError::Printer)?,
    }
    if format.shows_plots() {
        let was_exported = session.trial_now().is_exported();
        session.mark_exported(&trial, site);
        if !was_exported && session.trial_now().is_exported() {
            remind_to_keep_file();
        }
    }
    Ok(())
}

async fn png(svg: &str) -> Result<Option<Vec<u8>>, JsValue> {
    let image = HtmlImageElement::new()?;
    let url = object_url(svg.as_bytes(), Format::Map.media_type())?;
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;
    let width = f64::from(image.natural_width());
    let height = f64::from(image.natural_height());
    let scale = (MOST_PIXELS / (width * height))
        .sqrt()
        .min(LONGEST_SIDE / width.max(height))
        .min(2.0);
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width((width * scale) as u32);
    canvas.set_height((height * scale) as u32);
    let pen: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    pen.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width * scale, height * scale)?;
    Url::revoke_object_url(&url)?;
    let address = canvas.to_data_url()?;
    Ok(address
        .strip_prefix("data:image/png;base64,")
        .and_then(|data| base64::prelude::BASE64_STANDARD.decode(data).ok()))
}

/// Prints from a frame out of sight, which stays until the next one: some browsers print after the call returns.
async fn print(page: &str) -> Result<(), JsValue> {
    if let Some(earlier) = document().get_element_by_id(PRINT_FRAME) {
        earlier.remove();
    }
    let frame: HtmlIFrameElement = document().create_element("iframe")?.unchecked_into();
    for (name, value) in [
        ("id", PRINT_FRAME),
        ("aria-hidden", "true"),
        ("tabindex", "-1"),
        ("srcdoc", page),
    ] {
        frame.set_attribute(name, value)?;
    }
    let loaded = Promise::new(&mut |resolve, _| frame.set_onload(Some(&resolve)));
    document().body().ok_or(JsValue::NULL)?.append_child(&frame)?;
    JsFuture::from(loaded).await?;
    frame.content_window().ok_or(JsValue::NULL)?.print()
}
