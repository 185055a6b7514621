//! Sharing entries out among sites: what every allocation holds, how even it is, and the refusals.

use crate::field::Terrain;
use crate::numeric::random::Random;
use crate::sites::{Combined, Interaction};
use crate::trial::examples::{built, lines};
use crate::trial::*;

/// `count` lines in `families` equal families, at `sites` sites.
fn draft(count: usize, families: usize, sites: usize, coverage: Coverage) -> Draft {
    let mut draft = lines(count, 5);
    let list = Arc::make_mut(&mut draft.list);
    list.other_columns = vec!["family".to_owned()];
    for (index, row) in list.entries.iter_mut().enumerate() {
        row.other = vec![format!("F{}", index * families / count)];
    }
    draft.plan.set_site_count(sites);
    draft.plan.set_coverage(coverage);
    draft.plan.sharing.family = Some(0);
    draft
}

/// Gives each line the seed for so many plots.
fn stock(draft: &mut Draft, mut plots: impl FnMut(usize) -> Option<usize>) {
    draft.plan.grams_per_plot = Some(10.0);
    for (index, row) in Arc::make_mut(&mut draft.list).entries.iter_mut().enumerate() {
        row.stock = plots(index).map(|plots| 10.0 * plots as f64 + 4.0);
    }
}

fn set_fields(draft: &mut Draft, rows: u32, columns: u32) {
    draft
        .plan
        .sites
        .iter_mut()
        .for_each(|site| site.room = Room::Field(rows, columns));
}

fn add_check(draft: &mut Draft) {
    let check = ListedEntry {
        name: "Check".to_owned(),
        check: true,
        ..ListedEntry::default()
    };
    Arc::make_mut(&mut draft.list).entries.push(check);
}

/// For each row of the list, its plots at each site.
fn plots(draft: &Draft) -> Vec<Vec<usize>> {
    let resolved = draft.resolve().unwrap();
    let mut plots = vec![vec![0; resolved.sites.len()]; draft.list.entries.len()];
    for (index, site) in resolved.sites.iter().enumerate() {
        site.members
            .iter()
            .for_each(|member| plots[member.row][index] = member.plots);
    }
    plots
}

fn gap(counts: impl Iterator<Item = usize> + Clone) -> usize {
    counts.clone().max().unwrap() - counts.min().unwrap()
}

fn total(row: &[usize]) -> usize {
    row.iter().sum()
}

fn sites_of(row: &[usize]) -> usize {
    row.iter().filter(|&&plots| plots > 0).count()
}

/// Fields of their own sizes, short stocks, and perhaps a check, guards and ties.
fn any_draft(random: &mut Random, with_ties: bool) -> Draft {
    let sites = 2 + random.below(5);
    let count = 30 + random.below(60);
    let coverage = [Coverage::Fill, Coverage::Sites(1 + random.below(sites.min(3)) as u32)][random.below(2)];
    let mut draft = draft(count, 1 + random.below(6), sites, coverage);
    draft.plan.randomisation.seed = random.below(1000) as u32;
    let richest = 3 + random.below(6);
    stock(&mut draft, |_| Some(1 + random.below(richest)));
    for site in &mut draft.plan.sites {
        site.room = Room::Field(5 + random.below(4) as u32, 5 + random.below(5) as u32);
        site.spare = Spare::ALL[random.below(4)];
        if random.below(6) == 0 {
            site.terrain = Terrain::without(vec![Cell(1, 1), Cell(2, 1)]);
        }
    }
    draft.plan.doubling = [
        Doubling::Share(10),
        Doubling::Share(30),
        Doubling::Drawn(4),
        Doubling::Stock,
    ][random.below(4)];
    if random.below(2) == 0 {
        add_check(&mut draft);
    }
    for _ in 0..random.below(8) * usize::from(with_ties) {
        let site = random.below(sites);
        let rule = [
            TieRule::Everywhere,
            TieRule::At(site),
            TieRule::At(site),
            TieRule::NotAt(site),
            TieRule::NotAt(site),
        ];
        let name = if random.below(8) == 0 {
            "F0".to_owned()
        } else {
            format!("L{}", 1 + random.below(count))
        };
        draft.tie(&name, rule[random.below(5)]).unwrap();
    }
    draft
}

#[test]
fn an_allocation_keeps_the_stocks_the_fields_and_the_ties() {
    let mut met = 0;
    for seed in 0..300 {
        let draft = any_draft(&mut Random::new(seed), true);
        let Ok(resolved) = draft.resolve() else { continue };
        met += 1;
        let plots = plots(&draft);
        for (row, plots) in draft.list.entries.iter().zip(&plots).filter(|(row, _)| !row.check) {
            assert!(
                (1..=row.stock.unwrap() as usize / 10).contains(&total(plots)),
                "seed {seed}: {}",
                row.name
            );
        }
        for tie in &draft.plan.sharing.ties {
            let is_barred = |site| {
                draft.plan.sharing.ties.contains(&Tie {
                    rule: TieRule::NotAt(site),
                    ..*tie
                })
            };
            let holds = match tie.rule {
                TieRule::Everywhere => plots[tie.row]
                    .iter()
                    .enumerate()
                    .all(|(site, &its)| its > 0 || is_barred(site)),
                TieRule::At(site) => plots[tie.row][site] > 0,
                TieRule::NotAt(site) => plots[tie.row][site] == 0,
            };
            assert!(holds, "seed {seed}: {tie:?}");
        }
        let designs = resolved.sites.iter().map(|site| draft.initial_allocation(site));
        let unimproved = |design| {
            Some(ChosenBlocks {
                design,
                is_earlier_pattern: false,
            })
        };
        let blocks = designs.map(unimproved).collect();
        let trial = Making {
            draft: draft.clone(),
            resolved: resolved.clone(),
            blocks,
        }
        .trial();
        trial.check().unwrap();
        for (site, plan) in trial.sites().iter().zip(&draft.plan.sites) {
            let Room::Field(rows, columns) = plan.room else {
                unreachable!()
            };
            assert_eq!(site.placed_plots().count(), site.design().plot_count(), "seed {seed}");
            assert!(
                site.design().plot_count() <= plan.terrain.room(rows, columns),
                "seed {seed}"
            );
        }
    }
    assert!(met > 120, "{met}");
}

#[test]
fn plots_in_all_are_as_even_as_the_stocks_allow() {
    let mut met = 0;
    for seed in 0..300 {
        let mut draft = any_draft(&mut Random::new(seed), false);
        set_fields(&mut draft, 7, 8);
        draft.plan.sites.iter_mut().for_each(|site| site.spare = Spare::Empty);
        if draft.obstacle().is_some() {
            continue;
        }
        met += 1;
        let plots = plots(&draft);
        let tests = || draft.list.entries.iter().zip(&plots).filter(|(row, _)| !row.check);
        let most = tests().map(|(_, plots)| total(plots)).max().unwrap();
        for (row, plots) in tests() {
            let seed_for = row.stock.unwrap() as usize / 10;
            assert!(
                total(plots) + 1 >= most || total(plots) == seed_for,
                "seed {seed}: {} {plots:?}",
                row.name
            );
            if let Coverage::Sites(count) = draft.plan.sharing.coverage {
                assert_eq!(sites_of(plots), seed_for.min(count as usize), "seed {seed}");
            }
        }
    }
    assert!(met > 150, "{met}");
}

#[test]
fn a_balanced_allocation_is_nearly_found() {
    for (seed, twice) in (0..12).zip([0, 6, 12].into_iter().cycle()) {
        let mut draft = draft(84, 7, 7, Coverage::Sites(3));
        draft.plan.doubling = Doubling::Drawn(twice);
        draft.plan.randomisation.seed = seed;
        let plots = plots(&draft);
        assert!(plots.iter().all(|row| sites_of(row) == 3));
        assert!(gap(plots.iter().map(|row| total(row))) <= usize::from(twice == 6));
        let overview = Overview::of_plan(&draft, &draft.resolve().unwrap());
        let shared = overview.shared();
        assert!((0..7).all(|site| shared[site][site] == 36));
        assert!((0..7).all(|site| plots.iter().filter(|row| row[site] == 2).count() == twice as usize));
        assert!(
            gap((0..7).flat_map(|site| shared[site][..site].iter().copied())) <= 2,
            "{shared:?}"
        );
        let families = overview.families();
        for part in [0, 1] {
            assert!(
                gap(families.iter().flat_map(|family| family.1.iter().map(|at| at[part]))) <= 2,
                "{families:?}"
            );
            assert!(
                gap(families.iter().map(|family| family.1.iter().map(|at| at[part]).sum())) <= 1,
                "{families:?}"
            );
        }
    }
}

#[test]
fn two_thousand_lines_fill_seven_fields_within_their_seed() {
    let mut draft = draft(2004, 20, 7, Coverage::Fill);
    stock(&mut draft, |line| Some(2 + line % 2));
    set_fields(&mut draft, 20, 20);
    let resolved = draft.resolve().unwrap();
    assert!(
        resolved
            .sites
            .iter()
            .all(|site| (site.plots(), site.need.replicated) == (400, 67))
    );
    assert_eq!(resolved.notes, []);
    let [.., plots, totals] = Overview::of_plan(&draft, &resolved).tables();
    assert_eq!(plots.rows, [["1 plot", "1,208"], ["2 plots", "796"]]);
    assert_eq!(
        totals.rows,
        [
            ["Entries that two sites share", "15 to 16"],
            ["Seed used", "28,000 g"],
            ["Seed left", "30,116 g"]
        ]
    );
}

#[test]
fn every_plot_of_seed_is_used_where_the_fields_need_it_all() {
    // Only the lines at one site have seed left for a twin, and each site needs ten of them.
    let mut draft = draft(100, 1, 5, Coverage::Fill);
    stock(&mut draft, |_| Some(2));
    set_fields(&mut draft, 5, 8);
    draft.plan.doubling = Doubling::Drawn(10);
    assert!(plots(&draft).iter().all(|row| total(row) == 2));
    // With no fields, the seed decides their size.
    draft.plan.sites.iter_mut().for_each(|site| site.room = Room::Any);
    assert!(draft.resolve().unwrap().sites.iter().all(|site| site.plots() == 40));
}

#[test]
fn short_seed_is_offered_the_allocation() {
    let mut draft = draft(60, 1, 4, Coverage::Everywhere);
    stock(&mut draft, |_| Some(3));
    assert_eq!(
        draft.resolve().unwrap_err().remedies[0],
        Remedy::Coverage(Coverage::Fill)
    );
    draft.plan.doubling = Doubling::Drawn(0);
    draft.resolve().unwrap().for_short_seed.unwrap().apply(&mut draft);
    assert!(plots(&draft).iter().all(|row| total(row) == 3));
    assert_eq!(draft.resolve().unwrap().for_short_seed, None);
}

#[test]
fn a_plan_that_cannot_be_met_says_why_and_each_remedy_meets_it() {
    type Change = fn(&mut Draft);
    let cases: [(Change, &str); 10] = [
        (
            |draft| set_fields(draft, 4, 6),
            "The entries need 120 plots, and the fields have 80 beside",
        ),
        (
            |draft| draft.plan.set_coverage(Coverage::Sites(5)),
            "An entry cannot go to 5 sites: the trial has 4.",
        ),
        (
            |draft| draft.plan.set_coverage(Coverage::Fill),
            "Filling the fields needs the rows and columns",
        ),
        (
            |draft| stock(draft, |_| Some(1)),
            "No entry has the seed for 2 sites. The most is 1.",
        ),
        (
            |draft| draft.plan.doubling = Doubling::Drawn(31),
            "31 entries cannot have two plots at each site",
        ),
        (
            |draft| draft.plan.doubling = Doubling::Listed,
            "The list’s numbers of plots cannot be kept",
        ),
        (
            |draft| draft.tie("L1", TieRule::At(9)).unwrap(),
            "A site restriction names a site",
        ),
        (
            |draft| {
                [TieRule::At(1), TieRule::NotAt(1)]
                    .into_iter()
                    .for_each(|rule| draft.tie("L1", rule).unwrap())
            },
            "“L1” is both sent to Site 2 and kept from it.",
        ),
        (
            |draft| {
                stock(draft, |_| Some(3));
                draft.tie("L7", TieRule::Everywhere).unwrap();
            },
            "“L7” must have 4 plots, and has the seed for 3.",
        ),
        (
            |draft| {
                add_check(draft);
                stock(draft, |_| Some(5));
            },
            "“Check” must have",
        ),
    ];
    for (change, cause) in cases {
        let mut draft = draft(60, 2, 4, Coverage::Sites(2));
        change(&mut draft);
        let error = draft.resolve().unwrap_err();
        assert!(
            error.to_string().starts_with(cause) && !error.remedies.is_empty(),
            "{error}"
        );
        for remedy in error.remedies {
            let mut mended = draft.clone();
            remedy.apply(&mut mended);
            assert_eq!(mended.obstacle(), None, "{cause}: {remedy:?}");
        }
    }
}

#[test]
fn a_site_that_gets_too_few_entries_is_offered_the_nearest_plan_with_enough() {
    let error = draft(6, 1, 8, Coverage::Sites(1)).resolve().unwrap_err();
    assert!(matches!(error.obstacle, Obstacle::TooFewEntries(_)), "{error}");
    assert_eq!(error.remedies, [Remedy::Coverage(Coverage::Sites(3))]);

    let mut tied = draft(6, 1, 2, Coverage::Sites(1));
    for line in 1..=5 {
        tied.tie(&format!("L{line}"), TieRule::NotAt(1)).unwrap();
    }
    assert_eq!(tied.resolve().unwrap_err().remedies, [Remedy::ForgetTies]);
}

#[test]
fn a_want_of_seed_for_second_plots_names_the_want_for_first_ones_too() {
    let mut draft = draft(30, 1, 3, Coverage::Everywhere);
    draft.plan.doubling = Doubling::Drawn(6);
    stock(&mut draft, |line| Some(if line < 20 { 2 } else { 4 }));
    assert_eq!(
        draft.resolve().unwrap_err().to_string(),
        "6 entries cannot have two plots at each site: there is seed for only 3. Even with no second plots, the seed \
         is too little for 20 entries."
    );
}

#[test]
fn the_summary_calls_fillers_by_their_name() {
    let mut draft = draft(30, 1, 1, Coverage::Everywhere);
    draft.plan.doubling = Doubling::Drawn(6);
    draft.plan.sites[0].spare = Spare::Doubled;
    set_fields(&mut draft, 6, 8);
    stock(&mut draft, |line| Some(if line < 10 { 2 } else { 1 }));
    assert_eq!(
        draft.resolve().unwrap().describe(),
        "48 plots at 1 site, with 4 spare plots used for more replication and 8 fillers"
    );
}

#[test]
fn what_is_left_out_or_cut_off_is_named() {
    let mut draft = draft(40, 1, 2, Coverage::Sites(1));
    stock(&mut draft, |line| (line != 1).then_some(if line == 0 { 0 } else { 2 }));
    let notes = draft
        .resolve()
        .unwrap()
        .notes
        .iter()
        .map(|note| format!("{note} "))
        .collect::<String>();
    for part in [
        "not planted: L1.",
        "No seed stock given, so not drawn for a second plot: L2.",
        "No entry links Site 2 to Site 1.",
    ] {
        assert!(notes.contains(part), "{notes}");
    }
}

#[test]
fn rotation_and_one_design_everywhere_have_their_known_variances() {
    let mut draft = lines(100, 1);
    draft.plan.set_site_count(5);
    draft.plan.sites.iter_mut().for_each(|site| site.room = Room::Blocks(6));
    let trial = built(&draft);
    let mean = |incidence| Combined::of(&incidence, Interaction::default()).unwrap().unwrap().mean;
    assert!((mean(trial.incidence()) - 0.5688).abs() < 0.002);
    assert!((mean(Incidence::of([trial.sites()[0].design(); 5])) - 0.6363).abs() < 0.002);
}

#[test]
fn a_compared_plan_has_the_same_plots_and_the_figures_of_the_trial_that_it_makes() {
    let mut draft = draft(90, 3, 4, Coverage::Fill).for_the_field();
    add_check(&mut draft);
    set_fields(&mut draft, 6, 10);
    let resolved = draft.resolve().unwrap();
    for (question, count) in [(Question::Sites, 4), (Question::Twins, 2), (Question::Checks, 1)] {
        let alternatives = draft.alternatives(&resolved, question);
        assert_eq!(alternatives.len(), count, "{question:?}");
        for Alternative { label, draft } in alternatives {
            let outlook = draft.outlook().unwrap().unwrap();
            assert!(outlook.plots == 240, "{label}: {}", outlook.plots);
            let made = Combined::of(&built(&draft).incidence(), draft.plan.interaction).unwrap();
            assert!(made.is_some() && outlook.figures == made, "{label}");
        }
    }
}

#[test]
fn the_sharing_is_saved_with_the_trial() {
    let mut draft = draft(30, 3, 3, Coverage::Sites(2));
    draft.tie("F1", TieRule::NotAt(2)).unwrap();
    draft.tie("L1", TieRule::Everywhere).unwrap();
    draft.plan.interaction = "1.5".parse().unwrap();
    let trial = built(&draft);
    assert_eq!(
        serde_json::from_str::<Trial>(&serde_json::to_string(&trial).unwrap()).unwrap(),
        trial
    );
    assert_eq!(trial.draw_seed(), Some(5));
    assert_eq!(draft.describe_ties()[1].1, "At every site: L1.");
}
