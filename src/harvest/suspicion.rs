//! What is checked before a trait is fitted: slips that would spoil a ranking, and that no residual would show.

use super::lines::Lines;
use super::{Column, Harvest, OUTLIER};
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::words::{counted, listed, significant};

/// With fewer values, nothing can be said to be unlike the rest.
const FEWEST: usize = 6;
/// The numbers that people write for a lost plot.
const CODES: [f64; 13] = [
    -1.0, -9.0, -9.9, -9.99, -99.0, -99.9, -999.0, -9999.0, -99999.0, 99.0, 999.0, 9999.0, 99999.0,
];
/// A value is wild if it lies beyond the rest by this many times their whole range: for a measurement, and for a score.
const WILD: [f64; 2] = [5.0, 25.0];
/// Sites that differ by the first factor may be in other units. By the second, weather cannot explain it.
const FACTORS: [f64; 2] = [7.0, 40.0];

#[derive(Clone, Debug, PartialEq)]
pub enum Suspicion {
    /// These plots have a number that stands for a lost one.
    MissingCode {
        code: f64,
        plots: Vec<usize>,
    },
    /// These plots have 0, far from every other value.
    Zeros(Vec<usize>),
    Wild(usize),
    /// This site's values are a `ratio` times as large as the others'.
    OtherUnits {
        site: usize,
        ratio: f64,
    },
    /// This plot lies far from every other.
    Stray(usize),
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Whether `values` have `code`, and the others lie well to one side of it.
fn stands_apart(code: f64, values: &[f64]) -> bool {
    let others = || {
        values
            .iter()
            .copied()
            .filter(move |&value| value != code && !CODES[1..9].contains(&value))
    };
    if !values.contains(&code) || others().count() < FEWEST {
        return false;
    }
    let others = sorted(others());
    let (least, most) = (others[0], others[others.len() - 1]);
    let middle_half = others[others.len() * 3 / 4] - others[others.len() / 4];
    let gap = (least - code).max(code - most);
    match code {
        -1.0 => least > 0.0 && gap > middle_half,
        ..0.0 => least >= 0.0 || gap > most - least,
        // Counts that are mostly alike may have a long tail that is true.
        _ => gap > most - least && (middle_half > 0.0 || code > 99.0 || code > 0.0 && most <= 10.0),
    }
}

/// A number among `values` that stands for a lost plot, or that is wild all by itself.
pub fn slip_among(values: &[f64]) -> Option<f64> {
    let lone_wild = || match wild(values.iter().copied().zip(0..).collect())[..] {
        [only] => Some(values[only]),
        _ => None,
    };
    CODES
        .into_iter()
        .find(|&code| stands_apart(code, values))
        .or_else(lone_wild)
}

/// The plots whose `values` are wild: a few at either end, with a wide gap between them and the rest.
fn wild(mut values: Vec<(f64, usize)>) -> Vec<usize> {
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let few = (values.len() / 10).clamp(1, 20);
    if values.len() < FEWEST + 2 * few {
        return Vec::new();
    }
    let (mut low, mut high) = (few, values.len() - 1 - few);
    // Scores and counts are often mostly alike, with a long tail that is true. Only its very end is judged.
    let is_score = values[low..=high].chunk_by(|a, b| a.0 == b.0).count() < 4 || values[low].0 == 0.0;
    if is_score {
        (low, high) = (0, values.len() - 2);
    }
    if values[low].0 == values[high].0 {
        return Vec::new();
    }
    loop {
        let reach = WILD[usize::from(is_score)] * (values[high].0 - values[low].0);
        if low > 0 && values[low].0 - values[low - 1].0 <= reach {
            low -= 1;
        } else if high + 1 < values.len() && values[high + 1].0 - values[high].0 <= reach {
            high += 1;
        } else {
            return values[..low].iter().chain(&values[high + 1..]).map(|it| it.1).collect();
        }
    }
}

/// The `plots`, three at most, that lie beyond a gap as wide as the field.
fn strays(plots: &[(Cell, usize)]) -> Vec<usize> {
    const MOST: usize = 3;
    let lines = Lines::of(plots.iter().map(|plot| plot.0));
    let [rows, columns] = [&lines.rows, &lines.columns].map(|lines| {
        let gaps = sorted(lines.windows(2).map(|pair| f64::from(pair[1] - pair[0])));
        let field = gaps
            .get(gaps.len().saturating_sub(1) / 2)
            .map_or(0.0, |usual| usual * lines.len().max(10) as f64);
        let parts = lines.chunk_by(|a, b| f64::from(b - a) <= field);
        parts.max_by_key(|part| part.len()).unwrap_or_default()
    });
    let is_stray =
        |(cell, _): &&(Cell, usize)| rows.binary_search(&cell.0).is_err() || columns.binary_search(&cell.1).is_err();
    let strays: Vec<usize> = plots.iter().filter(is_stray).map(|plot| plot.1).collect();
    if strays.len() <= MOST && plots.len() >= FEWEST * strays.len() {
        strays
    } else {
        Vec::new()
    }
}

/// The sites whose `values` differ from the usual site's by one large factor, in their size and in their spread.
fn other_units(values: &[Vec<(f64, usize)>]) -> Vec<Suspicion> {
    let scale = |(site, values): (usize, &Vec<(f64, usize)>)| {
        let values = sorted(values.iter().map(|it| it.0));
        let at = |quarters: usize| values.get(values.len() * quarters / 4).copied();
        Some((site, at(2)?, at(3)? - at(1)?)).filter(|&(_, size, spread)| size > 0.0 && spread > 0.0)
    };
    let scales: Vec<(usize, f64, f64)> = values.iter().enumerate().filter_map(scale).collect();
    let is_far = |ratio: f64| ratio.max(1.0 / ratio) >= FACTORS[0];
    // The usual site is the first of those that most others are near.
    let near = |own: &&(usize, f64, f64)| scales.iter().filter(|other| !is_far(other.1 / own.1)).count();
    let Some(&(_, usual_size, usual_spread)) = scales.iter().rev().max_by_key(near) else {
        return Vec::new();
    };
    let suspicion = |&(site, size, spread): &(usize, f64, f64)| {
        let ratio = size / usual_size;
        let is_alike_once_scaled = (0.2..5.0).contains(&(spread / usual_spread / ratio));
        (is_far(ratio) && is_alike_once_scaled).then_some(Suspicion::OtherUnits { site, ratio })
    };
    scales.iter().filter_map(suspicion).collect()
}

impl Harvest {
    /// What is suspicious in the values of `column` that are in use.
    pub fn suspicions(&self, column: &Column) -> Vec<Suspicion> {
        let mut at_sites = vec![Vec::new(); self.sites.len()];
        for (index, plot) in self
            .plots
            .iter()
            .enumerate()
            .filter(|(_, plot)| plot.kind != Kind::Filler)
        {
            at_sites[plot.site].extend(column.in_use(index).map(|value| (value, index)));
        }
        let units = other_units(&at_sites);
        let mut found = Vec::new();
        let mut groups = judged_together(&at_sites, &units);
        for code in CODES.into_iter().chain([0.0]) {
            let mut plots = Vec::new();
            for values in groups.iter_mut().filter(|values| values.iter().any(|it| it.0 == code)) {
                if stands_apart(code, &Vec::from_iter(values.iter().map(|it| it.0))) {
                    let coded = values.iter().filter(|it| it.0 == code).map(|it| it.1).collect();
                    // 99 may be a percentage.
                    plots.extend(if code == 99.0 {
                        self.not_borne_out(coded, values)
                    } else {
                        coded
                    });
                    values.retain(|it| it.0 != code);
                }
            }
            match code {
                _ if plots.is_empty() => {}
                0.0 => found.push(Suspicion::Zeros(plots)),
                _ => found.push(Suspicion::MissingCode { code, plots }),
            }
        }
        found.extend(units);
        for values in &groups {
            found.extend(
                self.not_borne_out(wild(values.clone()), values)
                    .into_iter()
                    .map(Suspicion::Wild),
            );
        }
        for values in at_sites {
            let placed = values
                .iter()
                .filter_map(|&(_, plot)| Some((self.plots[plot].cell?, plot)));
            found.extend(strays(&Vec::from_iter(placed)).into_iter().map(Suspicion::Stray));
        }
        found
    }

    /// The `far` plots, but for those of an entry that has several among `values`, all of which are far.
    fn not_borne_out(&self, far: Vec<usize>, values: &[(f64, usize)]) -> Vec<usize> {
        let is_alone = |&plot: &usize| {
            let own: Vec<usize> = values
                .iter()
                .map(|it| it.1)
                .filter(|&other| self.plots[other].entry == self.plots[plot].entry)
                .collect();
            own.len() == 1 || own.iter().any(|other| !far.contains(other))
        };
        far.iter().copied().filter(is_alone).collect()
    }
}

/// Each site's values; but those of the sites that are too small to judge, and share their `units`, as one.
fn judged_together(at_sites: &[Vec<(f64, usize)>], units: &[Suspicion]) -> Vec<Vec<(f64, usize)>> {
    let mut groups = vec![Vec::new()];
    for (index, values) in at_sites.iter().enumerate() {
        let has_own_units = units
            .iter()
            .any(|it| matches!(it, Suspicion::OtherUnits { site, .. } if *site == index));
        match values.len() < FEWEST + 2 && !has_own_units {
            true => groups[0].extend(values),
            false => groups.push(values.clone()),
        }
    }
    groups
}

/// Whether a `reason` for setting a plot aside is about its value, and so does not hold for a corrected one.
pub fn is_about_the_value(reason: &str) -> bool {
    [OUTLIER, Suspicion::CODE, Suspicion::WILD].contains(&reason)
}

impl Suspicion {
    /// Why a plot that has a code is set aside.
    pub const CODE: &str = "a code for a lost plot";
    const WILD: &str = "a wild value";

    /// Whether a ranking that ignores it is all but certain to be wrong.
    pub fn is_grave(&self) -> bool {
        match self {
            Self::MissingCode { .. } | Self::Wild(_) => true,
            Self::OtherUnits { ratio, .. } => ratio.max(1.0 / ratio) >= FACTORS[1],
            Self::Zeros(_) | Self::Stray(_) => false,
        }
    }

    /// The plots that could be set aside, with the reason.
    pub fn plots(&self) -> Option<(&[usize], &'static str)> {
        match self {
            Self::MissingCode { plots, .. } | Self::Zeros(plots) => Some((plots, Self::CODE)),
            Self::Wild(plot) => Some((std::slice::from_ref(plot), Self::WILD)),
            Self::Stray(plot) => Some((std::slice::from_ref(plot), "a stray position")),
            Self::OtherUnits { .. } => None,
        }
    }

    /// The nearest power of ten that would undo a site's `ratio` to the others.
    pub fn factor_for(ratio: f64) -> f64 {
        format!("1e{}", -libm::log10(ratio).round() as i32)
            .parse()
            .unwrap_or(1.0)
    }

    /// In sentences.
    pub fn describe(&self, harvest: &Harvest, column: &Column) -> String {
        let name = &column.name;
        let named = |plots: &[usize]| listed(&Vec::from_iter(plots.iter().map(|&plot| harvest.name_of(plot))), 3);
        match self {
            Self::MissingCode { code, plots } => format!(
                "“{name}” is {code} in {}, which looks like a code for a lost plot: {}.",
                counted(plots.len(), "plot"),
                named(plots)
            ),
            Self::Zeros(plots) => format!(
                "“{name}” is 0 in {}, far from every other value: {}. A zero counts as a value, and not as lost.",
                counted(plots.len(), "plot"),
                named(plots)
            ),
            Self::Wild(plot) => format!(
                "“{name}” is {} in {}, far beyond every other value. It may be a typo.",
                column.values[*plot],
                named(&[*plot])
            ),
            Self::OtherUnits { site, ratio } => format!(
                "At {}, “{name}” is about {} times {} than elsewhere. It may be in other units there.",
                harvest.sites[*site],
                significant(ratio.max(1.0 / ratio), 2),
                if *ratio > 1.0 { "larger" } else { "smaller" }
            ),
            Self::Stray(plot) => {
                let Cell(row, column) = harvest.plots[*plot].cell.unwrap_or(Cell(0, 0));
                format!(
                    "Row {row}, column {column} is given for {}, far from every other plot. If that is a typo, correct it: \
                     there the plot has no neighbours to correct it for the field’s trend.",
                    named(&[*plot])
                )
            }
        }
    }
}
