//! The choice against a slow exhaustive one, and the table's sorting, filters and marks.

use super::table::TabledLine;
use super::*;
use crate::harvest::Estimate;
use crate::numeric::random::Random;
use std::collections::HashMap;
use std::ops::Bound;
use std::sync::Arc;

/// Each row is a name, a family, and predictions of yield and of rust. A name that starts with "Check" is one.
fn table_of(rows: &[(&str, &str, [Option<f64>; 2])]) -> Arc<LineTable> {
    let of_trait = |name: &str| TabledTrait {
        name: name.to_owned(),
        title: name.to_owned(),
        is_lower_better: name == "rust",
        decimals: 1,
        ..TabledTrait::default()
    };
    let estimate = |prediction| Estimate {
        prediction,
        standard_error: None,
        effect: 0.0,
    };
    let line = |&(name, family, values): &(&str, &str, [Option<f64>; 2])| TabledLine {
        name: name.to_owned(),
        is_check: name.starts_with("Check"),
        plots: 1,
        estimates: values.map(|value| value.map(estimate)).to_vec(),
        labels: vec![family.to_owned()],
        ..TabledLine::default()
    };
    let table = LineTable {
        traits: vec![of_trait("yield"), of_trait("rust")],
        lines: rows.iter().map(line).collect(),
        headers: vec!["family".to_owned()],
        likely_family: Some(0),
        ..LineTable::default()
    };
    Arc::new(table.summed_up())
}

/// Yield has a mean of 7 and a standard deviation of √2; rust, without L10, one of 4 and √5.
fn five_lines() -> Arc<LineTable> {
    table_of(&[
        ("L10", "B", [Some(7.0), None]),
        ("L1", "A", [Some(9.0), Some(7.0)]),
        ("L2", "A", [Some(8.0), Some(1.0)]),
        ("L3", "B", [Some(6.0), Some(3.0)]),
        ("L4", "", [Some(5.0), Some(5.0)]),
        ("Check", "", [Some(8.0), Some(2.0)]),
    ])
}

fn weighted(weights: [f64; 2], keep: u32) -> SelectionRules {
    let mut rules = SelectionRules {
        keep: Some(keep),
        ..SelectionRules::default()
    };
    (rules.aim_mut("yield").weight, rules.aim_mut("rust").weight) = (weights[0], weights[1]);
    rules
}

fn names(selection: &Selection, lines: &[usize]) -> String {
    Vec::from_iter(lines.iter().map(|&line| selection.table.lines[line].name.as_str())).join(" ")
}

fn place(selection: &Selection, name: &str) -> usize {
    selection.table.lines.iter().position(|line| line.name == name).unwrap()
}

fn any_case(seed: u64) -> (Arc<LineTable>, SelectionRules) {
    let mut random = Random::new(seed);
    let names: Vec<String> = (0..3 + random.below(9))
        .map(|line| format!("{}{line}", if line == 0 { "Check" } else { "L" }))
        .collect();
    let mut row = |line: usize| {
        // Halves, so that some lines tie and some lie on a limit.
        let values = [(); 2].map(|()| (random.below(8) > 0).then(|| (4.0 * random.normal()).round() / 2.0));
        (names[line].as_str(), ["A", "B", "C", ""][random.below(4)], values)
    };
    let table = table_of(&Vec::from_iter((0..names.len()).map(&mut row)));
    let mut rules = weighted(
        [0.25 + random.below(4) as f64, random.below(3) as f64 / 2.0],
        random.below(8) as u32,
    );
    rules.per_family = [None, Some(1), Some(2), Some(3)][random.below(4)];
    for aim in &mut rules.aims {
        aim.target = (random.below(4) == 0).then_some(0.5);
        aim.limits =
            Allowed::typed(["<2", "<=1", ">-2", ">=-1", "-1..2", "", "", ""][random.below(8)]).unwrap_or_default();
    }
    for name in &names {
        if random.below(8) == 0 {
            rules = rules.with_word_on(name, |word| word.is_kept = Some(random.below(2) == 0));
        }
    }
    (table, rules)
}

/// A line's index, from its definition.
fn index_of(table: &LineTable, rules: &SelectionRules, line: usize) -> Option<f64> {
    let part = |of_trait: usize| {
        let aim = &rules.aims[of_trait];
        let values = Vec::from_iter(
            table
                .lines
                .iter()
                .filter(|it| !it.is_check)
                .filter_map(|it| it.value(of_trait)),
        );
        let mean = |of: &dyn Fn(f64) -> f64| values.iter().map(|&value| of(value)).sum::<f64>() / values.len() as f64;
        let deviation = (mean(&|value| value * value) - mean(&|value| value).powi(2)).sqrt();
        let merit = |value: f64| {
            aim.target
                .map_or([value, -value][of_trait], |target| -(value - target).abs())
        };
        let own = table.lines[line]
            .value(of_trait)
            .filter(|_| aim.weight > 0.0 && deviation > 1e-6)?;
        Some(aim.weight * (merit(own) - mean(&merit)) / deviation)
    };
    (0..2).filter_map(part).reduce(|a, b| a + b)
}

#[test]
fn no_set_that_keeps_to_the_rules_is_larger_or_has_a_higher_index() {
    let (mut capped, mut limited, mut short) = (0, 0, 0);
    for seed in 0..600 {
        let (table, rules) = any_case(seed);
        let (lines, keep) = (&table.lines, rules.keep.unwrap() as usize);
        let word = |line: usize| {
            rules
                .by_hand
                .iter()
                .find(|word| word.line == lines[line].name)
                .and_then(|word| word.is_kept)
        };
        let kept = Vec::from_iter((0..lines.len()).filter(|&line| word(line) == Some(true) && !lines[line].is_check));
        let indices = Vec::from_iter((0..lines.len()).map(|line| index_of(&table, &rules, line)));
        let passes = |line: usize| {
            let is_within = |(aim, estimate): (&Aim, &Option<Estimate>)| {
                !aim.has_limits() || estimate.is_some_and(|it| aim.limits.contains(it.prediction))
            };
            !lines[line].is_check
                && word(line).is_none()
                && indices[line].is_some()
                && rules.aims.iter().zip(&lines[line].estimates).all(is_within)
        };
        // Whether the rules could add these lines to those that are kept by hand.
        let is_allowed = |added: &[usize]| {
            let mut in_families = HashMap::new();
            kept.iter()
                .chain(added)
                .for_each(|&line| *in_families.entry(&lines[line].labels[0]).or_insert(0) += 1);
            let has_room = |line: usize| {
                lines[line].labels[0].is_empty()
                    || rules
                        .per_family
                        .is_none_or(|most| in_families[&lines[line].labels[0]] <= most)
            };
            added.len() <= keep.saturating_sub(kept.len()) && added.iter().all(|&line| passes(line) && has_room(line))
        };
        let merit = |added: &[usize]| (added.len(), added.iter().filter_map(|&line| indices[line]).sum::<f64>());
        let sets = (0..1 << lines.len())
            .map(|set: usize| Vec::from_iter((0..lines.len()).filter(|line| set >> line & 1 == 1)));
        let best = sets
            .filter(|set| is_allowed(set))
            .map(|set| merit(&set))
            .max_by(|a, b| a.partial_cmp(b).unwrap())
            .unwrap();

        let selection = Selection::of(table.clone(), &rules);
        let added = selection.lines_where(|fate| fate == LineFate::Chosen);
        assert!(is_allowed(&added), "seed {seed}");
        assert!(
            merit(&added).0 == best.0 && (merit(&added).1 - best.1).abs() < 1e-9,
            "seed {seed}"
        );
        assert_eq!(selection.chosen().len(), added.len() + kept.len(), "seed {seed}");
        for (ours, defined) in selection.indices.iter().zip(&indices) {
            assert!(
                ours.is_some() == defined.is_some() && (ours.unwrap_or(0.0) - defined.unwrap_or(0.0)).abs() < 1e-9,
                "seed {seed}"
            );
        }
        if selection.chosen().len() != keep {
            assert_ne!(selection.cautions(), [""; 0], "seed {seed}");
            short += 1;
        }
        capped += usize::from(selection.fates.contains(&LineFate::FamilyFull));
        limited += usize::from(selection.fates.iter().any(|fate| matches!(fate, LineFate::Misses(_))));
    }
    assert!(
        [capped, limited, short].iter().all(|&count| count > 40),
        "{capped} {limited} {short}"
    );
}

#[test]
fn a_tick_always_turns_its_line_and_a_second_one_leaves_no_trace() {
    for seed in 0..200 {
        let (table, rules) = any_case(seed);
        let before = Selection::of(table.clone(), &rules);
        for line in 0..table.lines.len() {
            let after = Selection::of(table.clone(), &before.with_line_turned(line));
            assert_ne!(after.fates[line].goes_on(), before.fates[line].goes_on(), "seed {seed}");
            assert!(
                before.word_on(line).is_some() || after.with_line_turned(line) == rules,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn with_no_rules_the_best_tenth_for_the_first_trait_is_chosen() {
    let selection = Selection::of(five_lines(), &SelectionRules::default());
    assert_eq!(names(&selection, &selection.chosen()), "L1");
    assert_eq!(selection.describe(), "1 of 5 lines chosen, from 1 of 2 families.");
    let rules = selection.with_aim(1, |aim| aim.weight = 0.5);
    assert_eq!(Vec::from_iter(rules.aims.iter().map(|aim| aim.weight)), [1.0, 0.5]);
}

#[test]
fn each_line_says_why_and_one_that_lacks_a_trait_is_marked() {
    let mut rules = SelectionRules {
        per_family: Some(1),
        ..weighted([1.0, 0.5], 2)
    };
    let whys = |rules: &SelectionRules| {
        let selection = Selection::of(five_lines(), rules);
        Vec::from_iter(
            selection
                .order
                .iter()
                .map(|&line| format!("{} {}", names(&selection, &[line]), selection.why(line))),
        )
    };
    let expected = [
        "L2 In: by its index",
        "Check Check",
        "L1 Out: its family is full",
        "L10 In: by its index; lacks rust, counted as average",
        "L3 Out: below the cut",
        "L4 Out: below the cut",
    ];
    assert_eq!(whys(&rules), expected);
    let selection = Selection::of(five_lines(), &rules);
    assert_eq!(
        selection.cautions(),
        ["These chosen lines lack a trait, which their index counts as average: L10."]
    );
    assert_eq!(
        selection.gains().rows,
        [
            ["yield", "7.0", "8.0", "7.5", "+0.5", "+1.5"],
            ["rust", "4.0", "2.0", "1.0", "-3.0", "0.0"]
        ]
    );
    assert_eq!(
        selection.describe_costs().unwrap(),
        "The limit of 1 per family keeps out 1 of the 2 lines that would be chosen without it. The mean index of the chosen \
         lines is 0.69, and would be 1.06 with no limit."
    );

    rules.aim_mut("rust").limits.high = Bound::Included(5.0);
    let rules = rules.with_word_on("L1", |word| word.is_kept = Some(true));
    let whys = whys(&rules);
    assert_eq!(whys[0], "L2 Out: its family is full");
    assert_eq!(whys[2], "L1 In: kept by hand; rust is over 5");
    assert!(whys[3].starts_with("L10 Out: no rust to hold to its limit"));
}

#[test]
fn a_weighted_trait_that_goes_the_wrong_way_is_named() {
    let costs = |weight_of_rust| Selection::of(five_lines(), &weighted([1.0, weight_of_rust], 1)).describe_costs();
    assert_eq!(
        costs(0.01).unwrap(),
        "The chosen lines are worse than the average line in “rust”."
    );
    assert_eq!(costs(0.0), None);
}

#[test]
fn nothing_is_settled_by_chance_or_left_unused_in_silence() {
    let cautions = |table, rules: &SelectionRules| Selection::of(table, rules).cautions().join(" ");
    let tied = table_of(&[
        ("L10", "", [Some(2.0), Some(3.0)]),
        ("L9", "", [Some(2.0), Some(3.0)]),
        ("L1", "", [Some(1.0), Some(3.0)]),
    ]);
    assert!(cautions(tied.clone(), &weighted([1.0, 0.0], 1)).ends_with("That alone leaves out L10."));
    assert!(
        cautions(tied, &weighted([0.0, 1.0], 1))
            .starts_with("The lines do not differ in “rust”, so its weight does nothing. No line has an index.")
    );
    let mut rules = weighted([1.0, 0.0], 1).with_word_on("Gone", |word| word.is_kept = Some(true));
    rules.aim_mut("height").weight = 1.0;
    (rules.family, rules.per_family) = (Some("cross".to_owned()), Some(1));
    let said = cautions(five_lines(), &rules);
    assert!(
        ["“height” has a weight", "no column of families", "not chosen: Gone"]
            .iter()
            .all(|part| said.contains(part)),
        "{said}"
    );
}

#[test]
fn the_table_sorts_and_filters_by_what_it_shows() {
    let selection = Selection::of(five_lines(), &weighted([1.0, 0.0], 2));
    let rows = |change: &dyn Fn(&mut LineListing)| {
        let mut listing = LineListing::default();
        change(&mut listing);
        names(&selection, &listing.rows(&selection))
    };
    let filtered = |column, text: &str| rows(&|it| it.set_filter(column, text.to_owned()));
    assert_eq!(
        rows(&|it| it.sort_by(&selection, LineColumn::Name)),
        "Check L1 L2 L3 L4 L10"
    );
    assert_eq!(
        rows(&|it| it.sort_by(&selection, LineColumn::Trait(1))),
        "L2 Check L3 L4 L1 L10"
    );
    assert_eq!(
        rows(&|it| it.sorted_by = (LineColumn::Trait(1), false)),
        "L1 L4 L3 Check L2 L10"
    );
    assert_eq!(rows(&|it| it.is_chosen_only = true), "L1 Check L2");
    assert_eq!(filtered(LineColumn::Trait(1), "2,5..5"), "L3 L4");
    assert_eq!(filtered(LineColumn::Trait(0), "> 8"), "L1");
    assert_eq!(filtered(LineColumn::Trait(0), ">"), "L1 Check L2 L10 L3 L4");
    assert_eq!(
        [filtered(LineColumn::Name, "l1"), filtered(LineColumn::Name, "=l1")],
        ["L1 L10", "L1"]
    );
    let percent = LineListing {
        is_percent: true,
        ..LineListing::default()
    };
    assert_eq!(
        percent.cell(&selection, place(&selection, "L1"), LineColumn::Trait(0)),
        "112.5"
    );
}

#[test]
fn limits_are_read_as_they_are_typed() {
    let passes = |text: &str| [109.0, 110.0, 111.0].map(|value| Allowed::typed(text).unwrap().contains(value));
    assert_eq!(
        [passes("<110"), passes("≤ 110"), passes("110")],
        [[true, false, false], [true, true, false], [false, true, false]]
    );
    assert!(
        ["", "<", "tall", "<nan", "1..", "<inf"]
            .iter()
            .all(|text| Allowed::typed(text).is_none())
    );
    assert!(!Allowed::typed("7..5").unwrap().is_sound() && Allowed::typed("5..5").unwrap().is_sound());
}
