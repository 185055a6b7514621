//! A made-up harvest for any trial, and how well a ranking of it finds the entries that are truly best.

use super::made_up_lines::MadeUpLines;
use super::soil;
use crate::harvest::{Column, Harvest, Ranked, Ranking, Value};
use crate::limits::Limit;
use crate::numeric::random::Random;
use crate::trial::Trial;
use std::collections::HashMap;

/// The yields' mean, and the standard deviation of the entries' merits. Each other variance is in units of its square.
const MEAN: f64 = 8.0;
const SPREAD: f64 = 0.5;

#[derive(Clone, Debug, PartialEq)]
pub struct Simulated {
    pub harvest: Harvest,
    pub lines: MadeUpLines,
    /// Each entry's true mean over sites.
    merits: HashMap<String, f64>,
}

/// How near one way of ranking comes to the truth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RankingScore {
    /// The correlation with the true merits.
    pub correlation: f64,
    /// How many of the truly best tenth it puts in its own.
    pub found: usize,
    /// How many that tenth has.
    pub of: usize,
}

impl Simulated {
    /// The header of its one trait.
    pub const TRAIT: &str = "Simulated yield";

    /// Grows `trial` on the field that it was arranged for, or on a usual one.
    pub fn of(trial: &Trial, season: u64) -> Self {
        let mut random = Random::new(season);
        let mut harvest = trial.unharvested();
        let lines = MadeUpLines(harvest.entry_names().into_iter().map(str::to_owned).collect());
        let merits: HashMap<String, f64> = lines.0.iter().cloned().zip(lines.merits(&mut random)).collect();
        harvest.listed.push(("Simulated family".to_owned(), lines.families()));
        let interaction = trial.plan().map(|plan| plan.interaction).unwrap_or_default().get();
        let interaction = if trial.sites().len() > 1 {
            interaction.sqrt()
        } else {
            0.0
        };
        let mut values = Vec::new();
        for (site, plots) in trial
            .sites()
            .iter()
            .zip(harvest.plots.chunk_by(|a, b| a.site == b.site))
        {
            let model = site
                .field()
                .and_then(|field| field.arranged)
                .map(|it| it.rules.model)
                .unwrap_or_default();
            let (rows, columns) = site.extent();
            let has_ground =
                site.field().is_some() && Limit::ModelGrid.check(u64::from(rows) * u64::from(columns)).is_ok();
            let ground = if has_ground {
                soil(&model, rows as usize, columns as usize, &mut random)
            } else {
                Vec::new()
            };
            let of_site = random.normal();
            let mut of_blocks = HashMap::new();
            let mut of_entries = HashMap::new();
            for plot in plots {
                let of_plot = match plot.cell.filter(|_| has_ground) {
                    Some(cell) => ground[((cell.0 - 1) * columns + cell.1 - 1) as usize],
                    None => *of_blocks.entry(&plot.block).or_insert_with(|| random.normal()) + random.normal(),
                };
                let here = *of_entries
                    .entry(&plot.entry)
                    .or_insert_with(|| interaction * random.normal());
                let merit = merits.get(&plot.entry).unwrap_or(&0.0);
                let value = MEAN + SPREAD * (of_site + merit + here + of_plot);
                values.push(Value::Number((value * 100.0).round() / 100.0));
            }
        }
        harvest.columns.push(Column {
            name: Self::TRAIT.to_owned(),
            values,
            ..Column::default()
        });
        Self { harvest, lines, merits }
    }

    /// The scores of the predictions and of the raw means. `None` if the ranking tells no entries apart.
    pub fn scores(&self, ranking: &Ranking) -> Option<[RankingScore; 2]> {
        let row = |it: &Ranked| Some([*self.merits.get(&it.entry)?, it.estimate?.prediction, it.raw_mean?]);
        let rows: Vec<[f64; 3]> = ranking.entries.iter().filter_map(row).collect();
        let of = rows.len().div_ceil(10);
        let best = |column: usize| {
            let mut order: Vec<usize> = (0..rows.len()).collect();
            order.sort_by(|&a, &b| rows[b][column].total_cmp(&rows[a][column]));
            order.truncate(of);
            order
        };
        let means = [0, 1, 2].map(|column| rows.iter().map(|row| row[column]).sum::<f64>() / rows.len() as f64);
        let product = |a: usize, b: usize| {
            rows.iter()
                .map(|row| (row[a] - means[a]) * (row[b] - means[b]))
                .sum::<f64>()
        };
        let truly = best(0);
        let score = |column: usize| RankingScore {
            correlation: product(0, column) / (product(0, 0) * product(column, column)).sqrt(),
            found: best(column).iter().filter(|entry| truly.contains(entry)).count(),
            of,
        };
        (product(1, 1) > 1e-12).then(|| [1, 2].map(score))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::search::Rounds;
    use crate::harvest::{Fitting, Request};
    use crate::kinship::KinshipRecipe;
    use crate::trial::examples;
    use std::sync::Arc;

    #[test]
    fn the_ranking_comes_nearer_to_the_truth_than_the_raw_means() {
        let trial = examples::built(&examples::lines(200, 1));
        let mut totals = [0.0; 2];
        for season in 0..5 {
            let simulated = Simulated::of(&trial, season);
            let mut fitting =
                Fitting::new(Arc::new(simulated.harvest.clone()), Request::of(Simulated::TRAIT), None).unwrap();
            fitting.finish();
            let scores = simulated.scores(&fitting.into_analysis().ranking(None)).unwrap();
            assert!(
                scores.iter().all(|score| score.of == 20) && scores[0].found > 2,
                "{scores:?}"
            );
            totals = [0, 1].map(|way| totals[way] + scores[way].correlation / 5.0);
        }
        assert!(totals[0] > totals[1] + 0.08, "{totals:?}");
    }

    #[test]
    fn its_markers_bring_the_ranking_nearer_still() {
        let trial = examples::built(&examples::lines(200, 1));
        let mut gain = 0.0;
        for season in 0..3 {
            let simulated = Simulated::of(&trial, season);
            let observed = Some(Arc::new(simulated.lines.kinship().unwrap()));
            let [plain, related] = [None, observed].map(|observed| {
                let fitting = Fitting::new(Arc::new(simulated.harvest.clone()), Request::of(Simulated::TRAIT), None);
                let mut fitting = fitting.unwrap().with_kinship(KinshipRecipe {
                    observed,
                    ..KinshipRecipe::default()
                });
                fitting.finish();
                simulated.scores(&fitting.into_analysis().ranking(None)).unwrap()[0].correlation
            });
            gain += (related - plain) / 3.0;
        }
        assert!(gain > 0.02, "{gain}");
    }
}
