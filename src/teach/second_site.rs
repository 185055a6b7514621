//! Every entry's second plot, at the same site or at another. Each replicate is one complete block.

use crate::sites::Interaction;

/// The variance of a difference between two entries that each have two plots at one site.
pub fn at_one_site(interaction: Interaction) -> f64 {
    2.0 / interaction.worth(2)
}

/// The same with one plot at each of two sites, the second having `noise` times the first's error variance.
pub fn at_two_sites(interaction: Interaction, noise: f64) -> f64 {
    2.0 / (interaction.worth(1) + 1.0 / (interaction.get() + noise))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sites::{Combined, EntryPlots, Incidence};

    #[test]
    fn the_variances_are_the_combined_ones_and_a_noisy_site_pays_only_with_interaction() {
        let interaction = "0.7".parse().unwrap();
        let combined = |site_of_block| {
            let entries = vec![
                EntryPlots {
                    blocks: vec![0, 1],
                    is_check: false
                };
                3
            ];
            Combined::of(&Incidence { site_of_block, entries }, interaction)
                .unwrap()
                .unwrap()
                .mean
        };
        assert!((combined(vec![0, 0]) - at_one_site(interaction)).abs() < 1e-12);
        assert!((combined(vec![0, 1]) - at_two_sites(interaction, 1.0)).abs() < 1e-12);
        let [none, .., much] = Interaction::RANGE;
        assert!(at_two_sites(none, 3.0) > at_one_site(none) && at_two_sites(much, 3.0) < at_one_site(much));
    }
}
