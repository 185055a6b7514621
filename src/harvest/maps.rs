//! A site's values, trend and residuals on its grid, and the variogram of its errors.

use super::analysis::OUTLYING;
use super::lines::Lines;
use super::variogram::variogram;
use super::{Analysis, SiteAnalysis, Value};
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::limits::Limit;
use crate::words::significant;

/// A number for each cell, row by row, which is 0 where there is nothing to show.
#[derive(Clone, Debug, PartialEq)]
pub struct MapLayer {
    /// Each is its distance from `middle`.
    pub values: Vec<f64>,
    middle: f64,
    /// The distance at which a colour has its full strength.
    pub strongest: f64,
}

impl MapLayer {
    /// The numbers at the two ends and the middle of its colour scale, rising.
    pub fn scale(&self) -> [String; 3] {
        let decimals = (1.0 - libm::log10(self.strongest).floor()).clamp(0.0, 6.0) as usize;
        [-1.0, 0.0, 1.0].map(|side| format!("{:.decimals$}", self.middle + side * self.strongest))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Maps {
    /// Only the rows and columns that hold a plot.
    pub lines: Lines,
    /// Which of the harvest's plots each cell is, if any.
    pub plots: Vec<Option<usize>>,
    pub raw: MapLayer,
    pub trend: MapLayer,
    /// In standard errors.
    pub residuals: MapLayer,
    /// The cells, by their index, of the plots that are lost, of those that are set aside, and of the outliers.
    pub lost: Vec<usize>,
    pub set_aside: Vec<usize>,
    pub outliers: Vec<usize>,
    /// Between rows and between columns, as shares of the errors' mean square.
    pub variogram: [Vec<(f64, f64)>; 2],
}

impl Maps {
    /// The harvest's plots in the rectangle that has these two cells at its corners.
    pub fn plots_between(&self, from: usize, to: usize) -> Vec<usize> {
        let columns = self.lines.columns.len();
        let span = |first: usize, second: usize| first.min(second)..=first.max(second);
        let cells = span(from / columns, to / columns)
            .flat_map(|row| span(from % columns, to % columns).map(move |column| row * columns + column));
        cells.filter_map(|cell| *self.plots.get(cell)?).collect()
    }

    /// The place, the entry and the value of the plot in a `cell`, if it has one.
    pub fn describe(&self, analysis: &Analysis, cell: usize) -> Option<String> {
        let index = (*self.plots.get(cell)?)?;
        let (plot, column) = (analysis.harvest.plots.get(index)?, analysis.column());
        let Cell(row, across) = plot.cell?;
        let number = plot.number.map(|number| format!(", plot {number}")).unwrap_or_default();
        let state = match (&column.values[index], column.why_set_aside(index)) {
            (Value::Missing, _) => "lost".to_owned(),
            (Value::Text(text), _) => format!("“{text}”, and so lost"),
            (value, Some(reason)) => format!("{value}, excluded: {reason}"),
            (value, None) if self.residuals.values[cell] == 0.0 => value.to_string(),
            (value, None) => format!(
                "{value}. Trend {}, residual {:.1}",
                significant(self.trend.values[cell], 2),
                self.residuals.values[cell]
            ),
        };
        Some(format!("Row {row}, column {across}{number}: {}, {state}.", plot.entry))
    }
}

impl Analysis {
    /// `None` unless each plot that is in use has a place of its own, on a grid that is not too large.
    pub fn maps(&self, site: &SiteAnalysis) -> Option<Maps> {
        let all = &self.harvest.plots;
        let cells = super::sampling::positions(&self.harvest, &site.plots).ok()?;
        let sown = || (0..all.len()).filter(|&plot| all[plot].site == site.site && all[plot].kind != Kind::Filler);
        let lines = Lines::of(sown().filter_map(|plot| all[plot].cell));
        Limit::ModelGrid.check(lines.crossings()).ok()?;
        let index = |cell: Cell| {
            let (row, column) = lines.place_of(cell);
            row * lines.columns.len() + column
        };
        let mut plots = vec![None; lines.crossings() as usize];
        for plot in sown() {
            all[plot]
                .cell
                .into_iter()
                .for_each(|cell| plots[index(cell)] = Some(plot));
        }
        let layer = |values: &mut dyn Iterator<Item = f64>, middle: f64, strongest: f64| {
            let mut layer = vec![0.0; plots.len()];
            cells
                .iter()
                .zip(values)
                .for_each(|(&cell, value)| layer[index(cell)] = value);
            MapLayer {
                values: layer,
                middle,
                strongest,
            }
        };
        let indices =
            |plots: &mut dyn Iterator<Item = usize>| plots.filter_map(|plot| all[plot].cell).map(index).collect();

        let column = self.column();
        let values: Vec<f64> = site.plots.iter().filter_map(|&plot| column.in_use(plot)).collect();
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let fitted = site.best().map_or(&[][..], |(_, fit)| &fit.plots);
        let size = (fitted.iter().map(|plot| plot.error * plot.error).sum::<f64>() / count)
            .sqrt()
            .max(f64::MIN_POSITIVE);
        let [down, across] = lines.steps();
        let errors: Vec<(Cell, f64)> = cells
            .iter()
            .zip(fitted)
            .map(|(&cell, plot)| (Cell(cell.0 / down, cell.1 / across), plot.error / size))
            .collect();
        let spread = (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count).sqrt();
        let strongest = if spread > 0.0 { 2.5 * spread } else { 1.0 };
        Some(Maps {
            raw: layer(&mut values.iter().map(|value| value - mean), mean, strongest),
            trend: layer(&mut fitted.iter().map(|plot| plot.trend), 0.0, strongest),
            residuals: layer(
                &mut fitted.iter().map(|plot| plot.residual.unwrap_or(0.0)),
                0.0,
                OUTLYING,
            ),
            lost: indices(&mut sown().filter(|&plot| column.values[plot].number().is_none())),
            set_aside: indices(&mut sown().filter(|&plot| column.why_set_aside(plot).is_some())),
            outliers: indices(&mut site.outliers().into_iter().map(|outlier| outlier.0)),
            variogram: variogram(&errors),
            lines,
            plots,
        })
    }
}
