//! Charts, drawn by plotters as SVG text.

mod canvas;
mod efficiency;
mod histogram;
mod legend;
mod lines;
mod trace;

pub use efficiency::{EfficiencyPlot, Series};
pub use histogram::Histogram;
pub use lines::LinePlot;
pub use trace::TracePlot;
