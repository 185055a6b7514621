//! The parts that every screen is made of. `style/base.css` has their looks, and the classes for plain elements.

mod chart;
mod controls;
mod dialog;
mod download;
mod graph;
pub mod icons;
pub mod inputs;
mod line_chart;
mod messages;
mod pacing;
mod page_class;
mod row_window;
mod scatter_chart;
mod shaded_grid;
mod text_table;
mod variance_map;

pub use chart::{EfficiencyChart, element_width};
pub use controls::{LARGEST_SEED, NumberField, Segmented, SiteChooser, afresh_for_each, for_each_trial, typed_number};
pub use dialog::Dialog;
pub use download::{download, download_results, download_workbook, file_stem, object_url};
pub use graph::{DesignGraph, MOST_NAMED};
pub use icons::Icon;
pub use line_chart::LineChart;
pub use messages::Messages;
pub use pacing::{after_paint, item_by_item, overdue};
pub use page_class::page_class;
pub use row_window::RowWindow;
pub use scatter_chart::scatter_chart;
pub use shaded_grid::shaded_grid;
pub use text_table::text_table;
pub use variance_map::VarianceMap;
