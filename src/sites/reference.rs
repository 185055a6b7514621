//! The combined variances from the full matrices, and random trials to compare on. Only tests use it.

use super::incidence::{EntryPlots, Incidence};
use crate::numeric::random::Random;
use nalgebra::DMatrix;

/// The average and the largest variance by generalised least squares over every plot. `None` if disconnected.
pub fn variances(incidence: &Incidence, interaction: f64) -> Option<(f64, f64)> {
    let entries = incidence.entries.len();
    let blocks = incidence.site_of_block.len();
    let each = incidence.entries.iter().enumerate();
    let plots: Vec<(usize, usize)> = each
        .flat_map(|(at, it)| it.blocks.iter().map(move |&block| (at, block)))
        .collect();
    let effect = |plot: usize| (plots[plot].0, incidence.site_of_block[plots[plot].1]);
    let covariance = DMatrix::from_fn(plots.len(), plots.len(), |a, b| {
        f64::from(a == b) + interaction * f64::from(effect(a) == effect(b))
    });
    // The last block's effect is zero.
    let model = DMatrix::from_fn(plots.len(), entries + blocks - 1, |plot, column| {
        f64::from(column == plots[plot].0 || column == entries + plots[plot].1)
    });
    let information = model.transpose() * covariance.try_inverse()? * &model;
    if information.symmetric_eigenvalues().min() < 1e-9 {
        return None;
    }
    let inverse = information.try_inverse()?;
    let tests: Vec<usize> = (0..entries)
        .filter(|&entry| !incidence.entries[entry].is_check)
        .collect();
    let mut variances = Vec::new();
    for (rank, &i) in tests.iter().enumerate() {
        variances.extend(
            tests[..rank]
                .iter()
                .map(|&j| inverse[(i, i)] + inverse[(j, j)] - 2.0 * inverse[(i, j)]),
        );
    }
    let worst = variances.iter().copied().reduce(f64::max)?;
    Some((variances.iter().sum::<f64>() / variances.len() as f64, worst))
}

/// Up to four sites of up to four blocks, with checks, entries twice in a block, and any replications.
pub fn any_trial(random: &mut Random) -> Incidence {
    let sites = 1 + random.below(4);
    let site_of_block: Vec<usize> = (0..sites).flat_map(|site| vec![site; 1 + random.below(4)]).collect();
    let blocks = site_of_block.len();
    let most_plots = 1 + random.below(5);
    let entry = |index: usize| {
        let further = (0..random.below(most_plots)).map(|_| random.below(blocks));
        let mut at: Vec<usize> = further.chain([index % blocks]).collect();
        at.sort_unstable();
        EntryPlots {
            blocks: at,
            is_check: index > 1 && random.below(8) == 0,
        }
    };
    Incidence {
        entries: (0..blocks + 6).map(entry).collect(),
        site_of_block,
    }
}
