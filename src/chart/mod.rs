//! Charts, drawn by plotters as SVG text.

mod canvas;
mod efficiency;
mod histogram;
mod interaction;
mod trace;

pub use efficiency::{EfficiencyPlot, Series};
pub use histogram::Histogram;
pub use interaction::InteractionPlot;
pub use trace::TracePlot;
