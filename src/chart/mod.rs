//! Charts, drawn by plotters as SVG text.

mod canvas;
mod efficiency;
mod trace;

pub use efficiency::{EfficiencyPlot, Series};
pub use trace::TracePlot;
