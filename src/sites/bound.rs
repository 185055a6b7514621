//! A lower bound on the combined average variance. `docs/sites.md` has the proof.
//!
//! It holds for every trial in which each entry has the same numbers of plots at its sites, whichever sites those are,
//! and each block has the same number of test plots.

use super::{Incidence, Interaction};

/// The bound, for a trial with two or more test entries.
pub fn least_mean_variance(incidence: &Incidence, interaction: Interaction) -> f64 {
    let mut test_plots = vec![0.0; incidence.site_of_block.len()];
    // Each test plot's share of its entry.
    let mut shares = Vec::new();
    let mut entries = 0.0;
    let mut reciprocals = 0.0;
    // The most that tr D can be, which it is when no entry is twice in a block.
    let mut trace = 0.0;
    for entry in &incidence.entries {
        let total: f64 = incidence.by_site(entry).map(|at| interaction.worth(at.len())).sum();
        for at in incidence.by_site(entry) {
            let weight = interaction.worth(at.len()) / at.len() as f64;
            trace += at.len() as f64 * (1.0 - interaction.get() * weight - weight * weight / total);
            shares.extend(at.iter().filter(|_| !entry.is_check).map(|_| weight / total));
        }
        if !entry.is_check {
            entries += 1.0;
            reciprocals += 1.0 / total;
            entry.blocks.iter().for_each(|&block| test_plots[block] += 1.0);
        }
    }

    // The least sum of products gives the largest shares to the largest blocks, whose factors are the smallest.
    shares.sort_by(|a, b| b.total_cmp(a));
    test_plots.sort_by(|a: &f64, b| b.total_cmp(a));
    let factor = |plots: f64| (1.0 - plots / entries).max(0.0) / plots.sqrt();
    let factors = test_plots
        .iter()
        .flat_map(|&plots| std::iter::repeat_n(factor(plots), plots as usize));
    let root: f64 = shares.iter().zip(factors).map(|(share, factor)| share * factor).sum();
    let from_blocks = if root > 0.0 { root * root / trace } else { 0.0 };
    2.0 * reciprocals / entries + 2.0 * from_blocks / (entries - 1.0)
}
