//! Charts, drawn by plotters as SVG text.

mod canvas;
mod efficiency;
mod genetic;
mod histogram;
mod legend;
mod lines;
mod scatter;
mod selection;
mod trace;

pub use efficiency::{EfficiencyPlot, Series};
pub use histogram::Histogram;
pub use lines::LinePlot;
pub use scatter::{ScatterPlot, ScatterPoint};
pub use selection::{Pointee, SelectionPicture};
pub use trace::TracePlot;
