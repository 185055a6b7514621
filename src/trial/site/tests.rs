//! The laws of the model, over any sequence of changes. A failure shrinks to the shortest.

use crate::blocks::design::{Design, Edit, Kind, Place, Size};
use crate::blocks::search;
use crate::field::{Ground, Numbering, Randomisation};
use crate::formats::saved;
use crate::trial::examples::{any_trial, built, lines};
use crate::trial::{Book, Change, Content, Document, Origin, Site, SiteIndex, Trial};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeSet;

/// Something that a user does to a site. Its numbers are taken modulo whatever the site has by then.
#[derive(Clone, Copy, Debug)]
enum Gesture {
    Swap(usize, usize),
    Pin(usize),
    AddPlot(usize, usize),
    RemovePlot(usize),
    RemoveEntry(usize),
    AddBlock,
    RemoveBlock(usize),
    Mark(usize, Kind),
    Randomise(u32),
    Renumber { by_block: bool },
    LayOut,
}

fn any_gesture() -> impl Strategy<Value = Gesture> {
    let index = || 0..200_usize;
    let kind = prop_oneof![Just(Kind::Test), Just(Kind::Check), Just(Kind::Filler)];
    prop_oneof![
        3 => (index(), index()).prop_map(|(first, second)| Gesture::Swap(first, second)),
        1 => index().prop_map(Gesture::Pin),
        1 => (index(), index()).prop_map(|(entry, block)| Gesture::AddPlot(entry, block)),
        3 => index().prop_map(Gesture::RemovePlot),
        2 => index().prop_map(Gesture::RemoveEntry),
        1 => Just(Gesture::AddBlock),
        1 => index().prop_map(Gesture::RemoveBlock),
        2 => (index(), kind).prop_map(|(entry, kind)| Gesture::Mark(entry, kind)),
        2 => (0..9_u32).prop_map(Gesture::Randomise),
        2 => any::<bool>().prop_map(|by_block| Gesture::Renumber { by_block }),
        2 => Just(Gesture::LayOut),
    ]
}

impl Gesture {
    fn as_edit(self, design: &Design) -> Option<Edit> {
        let places: Vec<Place> = design.plots().map(|(place, _)| place).collect();
        let place = |index: usize| places[index % places.len()];
        let entry = |index: usize| index % design.entries().len();
        let block = |index: usize| index % design.blocks().len();
        Some(match self {
            Self::Swap(first, second) => Edit::Swap(place(first), place(second)),
            Self::Pin(index) => Edit::TogglePin(place(index)),
            Self::AddPlot(of, to) => Edit::AddPlot {
                entry: entry(of),
                block: block(to),
            },
            Self::RemovePlot(index) => Edit::RemovePlot(place(index)),
            Self::RemoveEntry(index) => Edit::RemoveEntry(entry(index)),
            Self::AddBlock => Edit::AddBlock,
            Self::RemoveBlock(index) => Edit::RemoveBlock(block(index)),
            Self::Mark(..) | Self::Randomise(_) | Self::Renumber { .. } | Self::LayOut => return None,
        })
    }

    fn applied(self, trial: &Trial, site: SiteIndex) -> Option<Trial> {
        let design = trial[site].design();
        Some(match self {
            Self::Mark(entry, kind) => trial.with_kind(&design.entries()[entry % design.entries().len()].name, kind),
            Self::Randomise(seed) => trial.shuffled(Some(site), Randomisation::usual(seed)),
            Self::Renumber { by_block } => trial.with_sites(Some(site), |_, site| {
                site.renumber(Numbering {
                    by_block,
                    ..Numbering::default()
                })
            }),
            Self::LayOut => trial
                .placed(site, Ground::for_blocks(&design.block_sizes())[0], false, None)
                .unwrap(),
            _ => trial.edited(site, &self.as_edit(design)?).ok()?,
        })
    }
}

/// That the table has each name once, and that each site's view says what its plots and the table do.
fn assert_consistent(trial: &Trial) {
    for site in trial.sites() {
        let design = site.design();
        let of_view = design.plots().map(|(place, plot)| {
            let entry = &design.entries()[plot.entry];
            (
                design.blocks()[place.block].name.as_str(),
                entry.name.as_str(),
                entry.kind,
                plot.pinned,
            )
        });
        let of_plots = site.plots().iter().filter_map(|plot| match plot.content {
            Content::Sown { member, pinned } => Some((
                site.block_name(plot.block),
                &trial.entries()[member.entry],
                member.kind,
                pinned,
            )),
            Content::Empty | Content::Unusable | Content::Guard => None,
        });
        assert_eq!(of_view.collect::<Vec<_>>(), of_plots.collect::<Vec<_>>());
        assert_eq!(
            site.placed_plots().count(),
            site.field().map_or(0, |_| design.plot_count())
        );
    }
    let names = trial.entries().names();
    assert_eq!(BTreeSet::from_iter(names).len(), names.len());
    assert_eq!(trial.check(), Ok(()));
}

fn sketch() -> Trial {
    Trial::sketch(
        "Sketch",
        search::any_design(&Size::equal(6, 4, 7)).unwrap(),
        Origin::Unknown,
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_view_follows_the_plots_and_a_plot_keeps_its_identity(
        seed in 0..40_u32,
        changes in prop::collection::vec((0..4_usize, any_gesture()), 1..14),
    ) {
        let mut trial = if seed % 4 == 0 { sketch() } else { any_trial(seed).1 };
        let mut retired = BTreeSet::new();
        for (site, change) in changes {
            let site = SiteIndex::new(site % trial.sites().len());
            let before = trial[site].clone();
            if before.design().plot_count() == 0 {
                continue;
            }
            let Some(next) = change.applied(&trial, site) else {
                let always_can = matches!(change, Gesture::Swap(..) | Gesture::Pin(_) | Gesture::AddBlock);
                prop_assert!(!always_can, "{change:?} was refused");
                continue;
            };
            assert_consistent(&next);
            if let Some(edit) = change.as_edit(before.design()).filter(|_| before.field().is_none()) {
                prop_assert_eq!(next[site].design(), &before.design().edited(&edit, trial.keep()).unwrap());
            }

            let ids = |site: &Site| -> BTreeSet<_> { site.plots().iter().map(|plot| plot.id).collect() };
            let (were, are) = (ids(&before), ids(&next[site]));
            prop_assert!(are.iter().all(|&id| !retired.contains(&(site, id))), "an identity was used again");
            retired.extend(were.difference(&are).map(|&id| (site, id)));
            if next[site].field().is_some() && !matches!(change, Gesture::LayOut) {
                let ground = |trial: &Trial| -> BTreeSet<_> {
                    trial[site].plots().iter().map(|plot| (plot.id, plot.cell)).collect()
                };
                let may_grow = matches!(change, Gesture::AddPlot(..) | Gesture::AddBlock);
                prop_assert!(ground(&next) == ground(&trial) || may_grow && ground(&next).is_superset(&ground(&trial)));
            }
            trial = next;
        }
        prop_assert_eq!(saved::read(&saved::write(&trial)), Ok(trial));
    }
}

#[test]
fn a_plot_that_loses_its_entry_stays_in_the_field_with_its_number() {
    let trial = built(&lines(20, 1));
    let before = trial[SiteIndex::FIRST].plots()[1];
    let edited = trial
        .edited(SiteIndex::FIRST, &Edit::RemovePlot(Place { block: 0, plot: 1 }))
        .unwrap();
    let unsown: Vec<_> = edited[SiteIndex::FIRST]
        .plots()
        .iter()
        .filter(|plot| !plot.is_sown())
        .collect();
    assert_eq!(
        unsown,
        [&super::SitePlot {
            content: Content::Empty,
            ..before
        }]
    );
    assert!(
        Book::of(&edited, None)
            .unwrap()
            .lines()
            .all(|(_, line)| Some(line.plot) != before.number)
    );
}

#[test]
fn a_plots_name_once_exported_survives_renaming_and_its_undo_but_not_copying() {
    let prefixes = |trial: &Trial| {
        trial
            .stems()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let rename = |document: &mut Document, name: &str| {
        let renamed = document.trial().apply(&Change::RenameTrial(name.to_owned())).unwrap();
        let step = document.step("renaming", renamed).unwrap();
        document.take(&step, false).unwrap();
    };
    let mut draft = lines(12, 1);
    draft.plan.set_site_count(2);
    let mut document = Document::new(built(&draft));
    rename(&mut document, "Oats");
    document.mark_exported(&document.trial().clone(), Some(SiteIndex::FIRST));
    rename(&mut document, "Rye");
    assert_eq!(prefixes(document.trial()), "Oats_Site_1 Rye_Site_2");
    assert_eq!(
        prefixes(&document.trial().for_next_season()),
        "Rye_next_season_Site_1 Rye_next_season_Site_2"
    );
    for _ in 0..2 {
        document.take(&document.undo().unwrap(), false).unwrap();
    }
    assert_eq!(prefixes(document.trial()), "Oats_Site_1 Test_Site_2");

    // Another site cannot take the name that the first was exported under.
    let swapped = document.trial().renamed("Oats").with_sites(None, |index, site| {
        site.name = format!("Site {}", 2 - index.index());
    });
    assert_eq!(prefixes(&swapped), "Oats_Site_1 Oats_Site_1_2");
}
