//! A site's values, trend and residuals on its grid, and the variogram of its errors.

use super::variogram::variogram;
use super::{Analysis, SiteAnalysis};
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::limits::Limit;

/// Each layer has a number for each cell, row by row, which is 0 where there is nothing to show.
#[derive(Clone, Debug, PartialEq)]
pub struct Maps {
    pub columns: usize,
    /// The values, less their mean.
    pub raw: Vec<f64>,
    /// The root mean square of those.
    pub spread: f64,
    pub trend: Vec<f64>,
    /// In standard errors.
    pub residuals: Vec<f64>,
    /// The cells, by their index, of the plots that are lost, of those that are set aside, and of the outliers.
    pub lost: Vec<usize>,
    pub set_aside: Vec<usize>,
    pub outliers: Vec<usize>,
    /// Between rows and between columns, as shares of the errors' mean square.
    pub variogram: [Vec<(f64, f64)>; 2],
}

impl Analysis {
    /// `None` unless each plot that is in use has a place of its own, on a grid that is not too large.
    pub fn maps(&self, site: &SiteAnalysis) -> Option<Maps> {
        let all = &self.harvest.plots;
        let cells = super::model::positions(&self.harvest, &site.plots).ok()?;
        let sown = || (0..all.len()).filter(|&plot| all[plot].site == site.site && all[plot].kind != Kind::Filler);
        let range = |along: fn(Cell) -> u32| {
            let lines = || sown().filter_map(|plot| all[plot].cell).map(along);
            Some((lines().min()?, u64::from(lines().max()? - lines().min()?) + 1))
        };
        let (top, rows) = range(|cell| cell.0)?;
        let (left, columns) = range(|cell| cell.1)?;
        Limit::ModelGrid.check(rows.saturating_mul(columns)).ok()?;
        let index = |cell: Cell| (cell.0 - top) as usize * columns as usize + (cell.1 - left) as usize;
        let layer = |values: &mut dyn Iterator<Item = f64>| {
            let mut layer = vec![0.0; (rows * columns) as usize];
            cells
                .iter()
                .zip(values)
                .for_each(|(&cell, value)| layer[index(cell)] = value);
            layer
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
        let errors: Vec<(Cell, f64)> = cells
            .iter()
            .zip(fitted)
            .map(|(&cell, plot)| (cell, plot.error / size))
            .collect();
        Some(Maps {
            columns: columns as usize,
            raw: layer(&mut values.iter().map(|value| value - mean)),
            spread: (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count).sqrt(),
            trend: layer(&mut fitted.iter().map(|plot| plot.trend)),
            residuals: layer(&mut fitted.iter().map(|plot| plot.residual.unwrap_or(0.0))),
            lost: indices(&mut sown().filter(|&plot| column.values[plot].number().is_none())),
            set_aside: indices(&mut sown().filter(|plot| column.set_aside.contains(plot))),
            outliers: indices(&mut site.outliers().into_iter().map(|outlier| outlier.0)),
            variogram: variogram(&errors),
        })
    }
}
