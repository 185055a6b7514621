//! The combined figures against the full matrices, and the bound against every trial of small classes.

use super::incidence::EntryPlots;
use super::reference::{self, any_trial};
use super::*;
use crate::limits::Limit;
use crate::numeric::random::Random;
use std::collections::HashMap;

fn combined(incidence: &Incidence, interaction: f64) -> Option<Combined> {
    Combined::of(incidence, interaction.try_into().unwrap()).unwrap()
}

fn trial(site_of_block: &[usize], entries: &[&[usize]]) -> Incidence {
    let entry = |blocks: &&[usize]| EntryPlots {
        blocks: blocks.to_vec(),
        is_check: false,
    };
    Incidence {
        site_of_block: site_of_block.to_vec(),
        entries: entries.iter().map(entry).collect(),
    }
}

#[test]
fn the_variances_are_those_of_the_full_matrices_and_never_under_the_bound() {
    let mut connected = 0;
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let incidence = any_trial(&mut random);
        let interaction = [0.0, 0.5, 3.0 * random.unit(), 40.0][random.below(4)];
        let found = combined(&incidence, interaction);
        let expected = reference::variances(&incidence, interaction);
        assert_eq!(found.is_some(), expected.is_some(), "seed {seed}");
        if let Some((found, (mean, worst))) = found.zip(expected) {
            assert!(
                (found.mean / mean - 1.0).abs() < 1e-8 && (found.worst / worst - 1.0).abs() < 1e-8,
                "seed {seed}"
            );
            assert!(found.bound <= mean * (1.0 + 1e-12), "seed {seed}");
            connected += 1;
        }
    }
    assert!((300..550).contains(&connected), "{connected}");
}

#[test]
fn every_trial_of_a_class_has_the_same_bound_and_none_passes_it() {
    // Nine plots of five entries, the last a check, put in every way into two sites of two blocks.
    let owners = [0, 0, 0, 1, 1, 2, 3, 4, 4];
    let mut bounds = HashMap::new();
    for code in (0..4_usize.pow(9)).filter(|code| code % 4 == 0) {
        let mut incidence = trial(&[0, 0, 1, 1], &[&[][..]; 5]);
        incidence.entries[4].is_check = true;
        let mut test_plots = [0; 4];
        for (plot, &entry) in owners.iter().enumerate() {
            let block = (code >> (2 * plot)) & 3;
            incidence.entries[entry].blocks.push(block);
            test_plots[block] += usize::from(entry != 4);
        }
        let is_in_order = incidence.entries.iter().all(|entry| entry.blocks.is_sorted());
        let Some(found) = is_in_order.then(|| combined(&incidence, 0.7)).flatten() else {
            continue;
        };
        let sites: Vec<usize> = incidence
            .entries
            .iter()
            .map(|entry| incidence.by_site(entry).count())
            .collect();
        let three = incidence.by_site(&incidence.entries[0]).map(<[usize]>::len).max();
        let bound = *bounds.entry((test_plots, sites, three)).or_insert(found.bound);
        assert!(
            (found.bound - bound).abs() < 1e-12 && bound <= found.mean,
            "{incidence:?}"
        );
    }
    assert!(bounds.len() > 100, "{}", bounds.len());
}

#[test]
fn complete_blocks_attain_the_bound() {
    let found = combined(&trial(&[0, 0, 1], &[&[0, 1, 2][..]; 4]), 0.5).unwrap();
    // The entry is worth 2/2 plots at the first site, and 1/1.5 at the second.
    assert!((found.mean - 1.2).abs() < 1e-12);
    assert!(found.guarantee().contains("no choice of sites and blocks has a lower"));
}

#[test]
fn what_is_not_linked_is_named() {
    let names = ["North", "South", "Hill"];
    let describe = |entries: &[&[usize]]| describe_unlinked(&trial(&[0, 0, 1, 2], entries).groups(), &names);
    assert_eq!(describe(&[&[0, 2], &[1, 3], &[2, 3]]), None);
    assert!(
        describe(&[&[0, 1, 2], &[3]])
            .unwrap()
            .starts_with("No entry links Hill to North and South. So")
    );
    assert!(
        describe(&[&[0, 2, 3], &[1]])
            .unwrap()
            .starts_with("Some blocks at North share no entry")
    );
}

#[test]
fn too_many_blocks_are_refused_and_so_is_an_interaction_that_is_no_variance() {
    let large = trial(&vec![0; Limit::CombinedBlocks.most() + 1], &[]);
    assert_eq!(
        Combined::of(&large, Interaction::default()).unwrap_err().limit,
        Limit::CombinedBlocks
    );
    assert_eq!(" 0,25".parse::<Interaction>().map(Interaction::get), Ok(0.25));
    for text in ["-1", "inf", "NaN", "", "high"] {
        assert!(
            text.parse::<Interaction>()
                .unwrap_err()
                .to_string()
                .ends_with(&format!("not “{text}”."))
        );
    }
    assert!(serde_json::from_str::<Interaction>("-1").is_err());
}
