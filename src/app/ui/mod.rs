//! The parts that every screen is made of. `style/base.css` has their looks, and the classes for plain elements.

mod chart;
mod controls;
mod dialog;
mod download;
pub mod icons;
mod messages;

pub use chart::{EfficiencyChart, element_width};
pub use controls::{NumberField, Segmented, SiteChooser};
pub use dialog::Dialog;
pub use download::{download, file_stem, object_url};
pub use icons::Icon;
pub use messages::{Messages, Messenger};
