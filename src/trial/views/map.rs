//! A site as a picture: which plot is drawn where, and where the blocks' outlines run. Row 1 is at the top.

use crate::blocks::design::{Design, Kind, Place};
use crate::field::{Cell, CellUse};
use crate::trial::{Site, TrialError};
use crate::words::listed;
use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

/// What a plot is drawn as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The one plot of a test entry.
    Single,
    /// One of the two or more plots of a test entry.
    Twin,
    /// A check.
    Check,
    /// A filler.
    Filler,
}

impl Role {
    /// Every role, in the order of a legend.
    pub const ALL: [Self; 4] = [Self::Single, Self::Twin, Self::Check, Self::Filler];

    /// Its words in a legend.
    pub fn label(self) -> &'static str {
        ["Unreplicated", "Replicated", "Check", "Filler"][self as usize]
    }
}

/// The sides of a plot, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlotSize {
    /// From one row to the next: down the map.
    pub length: f64,
    /// From one column to the next.
    pub width: f64,
}

impl PlotSize {
    /// What a side may be.
    pub const METRES: RangeInclusive<f64> = 0.05..=1_000.0;

    /// Refuses a side that no plot has.
    pub fn check(self) -> Result<(), TrialError> {
        let is_sound = Self::METRES.contains(&self.length) && Self::METRES.contains(&self.width);
        if is_sound { Ok(()) } else { Err(TrialError::PlotSize) }
    }
}

/// One plot of a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MapPlot {
    /// An index into [`Map::columns`].
    pub x: usize,
    /// An index into [`Map::rows`].
    pub y: usize,
    /// Its place in the design.
    pub place: Place,
    /// An index into the design's entries.
    pub entry: usize,
    /// Its number.
    pub number: u32,
    /// What it is drawn as.
    pub role: Role,
    /// Whether its top, right, bottom and left sides are on its block's outline.
    pub edges: [bool; 4],
}

impl MapPlot {
    /// Its sides that are on its block's outline, each as [x, y] of both ends.
    pub fn outline(&self) -> impl Iterator<Item = [[usize; 2]; 2]> {
        let x = self.x;
        let y = self.y;
        let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]];
        (0..4)
            .filter(|&side| self.edges[side])
            .map(move |side| [corners[side], corners[side + 1]])
    }
}

/// A site's plots on a grid. A run of rows or columns with no plot is drawn as one, whose number is `None`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    /// The field's row at each y.
    pub rows: Vec<Option<u32>>,
    /// The field's column at each x.
    pub columns: Vec<Option<u32>>,
    /// The plots, row by row.
    pub plots: Vec<MapPlot>,
    /// The guards and the unusable ground, each with its [x, y].
    pub surroundings: Vec<([usize; 2], CellUse)>,
}

impl Map {
    /// The map of `site`, which is empty if that has no field.
    pub fn of(site: &Site) -> Self {
        let design = site.design();
        let cells: Vec<Cell> = site
            .placed_plots()
            .map(|plot| plot.cell)
            .chain(site.surroundings().map(|it| it.0))
            .collect();
        let (rows, ys) = axis(&cells, |cell| cell.0);
        let (columns, xs) = axis(&cells, |cell| cell.1);
        let around = xs.iter().zip(&ys).skip(design.plot_count()).zip(site.surroundings());
        let surroundings = around.map(|((&x, &y), (_, used_as))| ([x, y], used_as)).collect();
        let replications = design.replications();
        let mut plots = Vec::with_capacity(ys.len());
        for ((plot, y), x) in site.placed_plots().zip(ys).zip(xs) {
            let role = match design.entries()[plot.entry].kind {
                Kind::Test if replications[plot.entry] > 1 => Role::Twin,
                Kind::Test => Role::Single,
                Kind::Check => Role::Check,
                Kind::Filler => Role::Filler,
            };
            plots.push(MapPlot {
                x,
                y,
                place: plot.place,
                entry: plot.entry,
                number: plot.number,
                role,
                edges: [true; 4],
            });
        }
        plots.sort_unstable_by_key(|plot| (plot.y, plot.x));
        let mut map = Self {
            rows,
            columns,
            plots,
            surroundings,
        };
        for index in 0..map.plots.len() {
            let MapPlot { x, y, place, .. } = map.plots[index];
            let sides = [(x, y.wrapping_sub(1)), (x + 1, y), (x, y + 1), (x.wrapping_sub(1), y)];
            map.plots[index].edges = sides.map(|(x, y)| {
                map.at(x, y)
                    .is_none_or(|other| map.plots[other].place.block != place.block)
            });
        }
        map
    }

    /// The index of the plot at (x, y), if there is one.
    pub fn at(&self, x: usize, y: usize) -> Option<usize> {
        self.plots.binary_search_by_key(&(y, x), |plot| (plot.y, plot.x)).ok()
    }

    /// The indices of the plots in a window, row by row.
    pub fn within(&self, xs: Range<usize>, ys: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        let from = |x: usize, y: usize| self.plots.partition_point(|plot| (plot.y, plot.x) < (y, x));
        ys.flat_map(move |y| from(xs.start, y)..from(xs.end, y))
    }

    /// The nearest plot from the one at `index`, in steps of (`right`, `down`); or the same, at the field's edge.
    pub fn next(&self, index: usize, right: isize, down: isize) -> usize {
        let step = |&(x, y): &(usize, usize)| Some((x.checked_add_signed(right)?, y.checked_add_signed(down)?));
        let path = std::iter::successors(self.plots.get(index).map(|plot| (plot.x, plot.y)), step).skip(1);
        let mut inside = path.take_while(|&(x, y)| x < self.columns.len() && y < self.rows.len());
        inside.find_map(|(x, y)| self.at(x, y)).unwrap_or(index)
    }

    /// The plots that `query` names, by entry in any case or by number; or else those whose entry's name contains it.
    /// They come in walking order, an entry's before a number's. `None` for a blank query.
    pub fn find(&self, design: &Design, query: &str) -> Option<Vec<usize>> {
        let query = Some(query.trim().to_lowercase()).filter(|query| !query.is_empty())?;
        let names: Vec<String> = design.entries().iter().map(|entry| entry.name.to_lowercase()).collect();
        let plots = |matches: &dyn Fn(&MapPlot) -> bool| {
            let mut found: Vec<usize> = (0..self.plots.len())
                .filter(|&index| matches(&self.plots[index]))
                .collect();
            found.sort_by_key(|&index| self.plots[index].number);
            found
        };
        let number = query.parse().ok();
        let mut found = plots(&|plot| names[plot.entry] == query);
        found.extend(plots(&|plot| Some(plot.number) == number && names[plot.entry] != query));
        Some(if found.is_empty() {
            plots(&|plot| names[plot.entry].contains(&query))
        } else {
            found
        })
    }

    /// The index of every plot, by its number.
    pub fn in_walking_order(&self) -> Vec<usize> {
        let mut indices: Vec<usize> = (0..self.plots.len()).collect();
        indices.sort_unstable_by_key(|&index| self.plots[index].number);
        indices
    }

    /// The other plots of the entry in the plot at `index`. A filler has none.
    pub fn twins(&self, index: usize) -> Vec<usize> {
        let Some(plot) = self
            .plots
            .get(index)
            .filter(|plot| matches!(plot.role, Role::Twin | Role::Check))
        else {
            return Vec::new();
        };
        (0..self.plots.len())
            .filter(|&other| other != index && self.plots[other].entry == plot.entry)
            .collect()
    }

    /// Where the plot at `index` is and where its twins are, in sentences.
    pub fn describe(&self, design: &Design, index: usize) -> Option<String> {
        let plot = self.plots.get(index)?;
        let mut twins: Vec<u32> = self
            .twins(index)
            .into_iter()
            .map(|twin| self.plots[twin].number)
            .collect();
        twins.sort_unstable();
        let others = listed(&twins.iter().map(u32::to_string).collect::<Vec<_>>(), 4);
        let role = match (plot.role, twins.len()) {
            (Role::Single, _) => "Its only plot".to_owned(),
            (Role::Twin, 1) => format!("Its other plot is {others}"),
            (Role::Twin, _) => format!("Its other plots are {others}"),
            (Role::Check, 0) => "A check".to_owned(),
            (Role::Check, _) => format!("A check, also in {others}"),
            (Role::Filler, _) => "A filler".to_owned(),
        };
        let row = self.rows[plot.y]?;
        let column = self.columns[plot.x]?;
        let block = &design.blocks()[plot.place.block].name;
        let replicate = design.blocks()[plot.place.block].replicate;
        let replicate = replicate
            .map(|number| format!(", replicate {number}"))
            .unwrap_or_default();
        Some(format!(
            "Plot {}, row {row}, column {column}, block {block}{replicate}. {role}.",
            plot.number
        ))
    }

    /// The sides along which two of the `design`'s replicates meet, each as [x, y] of both ends.
    pub fn between_replicates(&self, design: &Design) -> Vec<[[usize; 2]; 2]> {
        let replicate = |plot: &MapPlot| design.blocks()[plot.place.block].replicate;
        let mut sides = Vec::new();
        for (index, plot) in self
            .plots
            .iter()
            .enumerate()
            .filter(|(_, plot)| replicate(plot).is_some())
        {
            // The next plot may lie beyond guards or unusable ground.
            for (right, down, start) in [(1, 0, [plot.x + 1, plot.y]), (0, 1, [plot.x, plot.y + 1])] {
                if replicate(&self.plots[self.next(index, right, down)]) != replicate(plot) {
                    sides.push([start, [plot.x + 1, plot.y + 1]]);
                }
            }
        }
        sides
    }

    /// The first plot of each block among `indices`, which carries the block's label there.
    pub fn labelled(&self, indices: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut seen = BTreeSet::new();
        indices
            .filter(|&index| seen.insert(self.plots[index].place.block))
            .collect()
    }
}

/// The lines along one axis, and each plot's index among them.
fn axis(cells: &[Cell], line: fn(&Cell) -> u32) -> (Vec<Option<u32>>, Vec<usize>) {
    let mut used: Vec<u32> = cells.iter().map(line).collect();
    used.sort_unstable();
    used.dedup();
    let mut lines = Vec::new();
    let mut indices = Vec::new();
    for (rank, &number) in used.iter().enumerate() {
        if rank > 0 && used[rank - 1] + 1 < number {
            lines.push(None);
        }
        indices.push(lines.len());
        lines.push(Some(number));
    }
    (
        lines,
        cells
            .iter()
            .map(|cell| indices[used.partition_point(|&it| it < line(cell))])
            .collect(),
    )
}
