//! Known trials, written in many shapes under unhelpful headers. Each must be read rightly, or asked about.

use crate::formats::reading::Note;
use crate::formats::{Choices, read_harvest};
use crate::numeric::random::Random;
use std::collections::HashSet;

const TRAIT: &str = "GY";

#[derive(Debug)]
struct KnownTrial {
    entries: usize,
    /// The levels of each column that names an environment.
    environments: Vec<usize>,
    blocks: usize,
    plants: usize,
    has_plain_headers: bool,
}

impl KnownTrial {
    fn any(random: &mut Random) -> Self {
        let environments: Vec<usize> = (0..random.below(3)).map(|_| 2 + random.below(2)).collect();
        // A table of means has one row for each entry in each environment.
        let blocks = if environments.is_empty() {
            2 + random.below(3)
        } else {
            1 + random.below(3)
        };
        Self {
            entries: 8 + random.below(40),
            environments,
            blocks,
            plants: if blocks > 1 && random.below(4) == 0 { 3 } else { 1 },
            has_plain_headers: random.below(5) == 0,
        }
    }

    fn environment_count(&self) -> usize {
        self.environments.iter().product()
    }

    /// Its columns, each with its header first.
    fn columns(&self, random: &mut Random) -> Vec<Vec<String>> {
        let mut header = |plain: &str, others: &[&str]| {
            vec![
                if self.has_plain_headers {
                    plain
                } else {
                    others[random.below(others.len())]
                }
                .to_owned(),
            ]
        };
        let mut columns = vec![
            header("entry", &["Tesi", "PanelNr", "Odmiana", "Cv", "V1"]),
            header("block", &["Wdh", "Ripetizione", "R", "Rep"]),
            header("plant", &["Pianta", "n"]),
            header("location", &["Luogo", "Treatment", "Farm", "V2"]),
            header("year", &["Safra", "Rok", "N_level"]),
            header("stand", &["Stand", "Lodging", "Score"]),
            header("family", &["Cross", "Gruppo"]),
            vec![TRAIT.to_owned()],
        ];
        let [has_numbered_entries, has_numbered_seasons] = [(); 2].map(|()| random.below(3) == 0);
        let merits: Vec<f64> = (0..self.entries).map(|_| random.normal()).collect();
        for environment in 0..self.environment_count() {
            let level = 30.0 + 4.0 * random.normal();
            let places = self.environments.first().copied().unwrap_or(1);
            for block in 0..self.blocks {
                let soil = 0.5 * random.normal();
                let mut order: Vec<usize> = (0..self.entries).collect();
                random.shuffle(&mut order);
                for entry in order {
                    let plot = level + soil + merits[entry] + random.normal();
                    for plant in 0..self.plants {
                        let season = environment / places;
                        let cells = [
                            if has_numbered_entries {
                                (101 + entry).to_string()
                            } else {
                                format!("KW{entry}")
                            },
                            (block + 1).to_string(),
                            (plant + 1).to_string(),
                            ["North", "South", "Lake"][environment % places].to_owned(),
                            if has_numbered_seasons {
                                (2024 + season).to_string()
                            } else {
                                ["wet", "dry", "late"][season].to_owned()
                            },
                            ((5.0 + 1.5 * random.normal()).round().clamp(1.0, 9.0)).to_string(),
                            format!("F{}", entry % 4),
                            format!("{:.2}", plot + 0.5 * random.normal()),
                        ];
                        columns
                            .iter_mut()
                            .zip(cells)
                            .for_each(|(column, cell)| column.push(cell));
                    }
                }
            }
        }
        let factors = self.environments.len();
        let [has_score, has_family] = [(); 2].map(|()| random.below(2) == 0);
        let mut is_kept = [
            true,
            self.blocks > 1,
            self.plants > 1,
            factors > 0,
            factors > 1,
            has_score,
            has_family,
            true,
        ]
        .into_iter();
        columns.retain(|_| is_kept.next() == Some(true));
        columns
    }

    /// With its columns in any order, and its rows as they were sown, by entry, or in any order.
    fn written(&self, random: &mut Random) -> String {
        let mut columns = self.columns(random);
        let mut rows: Vec<usize> = (1..columns[0].len()).collect();
        match random.below(4) {
            0 => rows.sort_by_key(|&row| columns[0][row].clone()),
            1 => random.shuffle(&mut rows),
            _ => {}
        }
        random.shuffle(&mut columns);
        let separator = [",", ";", "\t"][random.below(3)];
        let line =
            |row: usize| Vec::from_iter(columns.iter().map(|column| column[row].as_str())).join(separator) + "\n";
        [0].into_iter().chain(rows).map(line).collect()
    }
}

/// The entries, the environments, the blocks and the plots that are read; or `None` if the user is asked.
fn counts(file: &str) -> Option<[usize; 4]> {
    let choices = Choices {
        trait_name: Some(TRAIT.to_owned()),
        ..Choices::default()
    };
    let file = read_harvest(file.as_bytes(), &choices).unwrap();
    let (trial, more) = file.own.ok()?;
    if file
        .warnings
        .into_iter()
        .chain(more)
        .any(|finding| Note::from(finding).is_question)
    {
        return None;
    }
    let harvest = trial.harvest().unwrap();
    let entries: HashSet<&String> = harvest.plots.iter().map(|plot| &plot.entry).collect();
    let blocks: HashSet<_> = harvest.plots.iter().map(|plot| (plot.site, &plot.block)).collect();
    Some([entries.len(), harvest.sites.len(), blocks.len(), harvest.plots.len()])
}

#[test]
fn a_known_trial_is_read_rightly_or_asked_about() {
    const TRIALS: u64 = 400;
    let (mut asked, mut wrong) = (0, Vec::new());
    for seed in 0..TRIALS {
        let mut random = Random::new(seed);
        let trial = KnownTrial::any(&mut random);
        let file = trial.written(&mut random);
        let blocks = trial.environment_count() * trial.blocks;
        let Some([entries, sites, read_blocks, plots]) = counts(&file) else {
            assert!(!trial.has_plain_headers, "seed {seed}: a plain file is asked about");
            asked += 1;
            continue;
        };
        // Under unknown headers, complete blocks and environments look alike, and give the same order of entries.
        let has_right_sites = sites == trial.environment_count() || !trial.has_plain_headers;
        if [entries, read_blocks, plots] != [trial.entries, blocks, blocks * trial.entries] || !has_right_sites {
            let top: Vec<&str> = file.lines().take(2).collect();
            wrong.push(format!(
                "seed {seed}: {trial:?} {top:?} as {:?}",
                [entries, sites, read_blocks, plots]
            ));
        }
    }
    assert!(wrong.is_empty(), "{} are misread:\n{}", wrong.len(), wrong.join("\n"));
    println!("{asked} of {TRIALS} are asked about.");
    assert!(5 * asked <= TRIALS);
}
