//! `fieldbook` with its entries shared out among sites, and `evaluate --combined`, as a script uses them.
#![cfg(feature = "cli")]

mod common;

use common::{printed, refusal, twinplot};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Sixty lines of three families, with seed for two plots or three at 10 g each.
fn list() -> String {
    (0..60).fold("entry,Cross,stock\n".to_owned(), |list, line| {
        format!("{list}L{line},F{},{}\n", line % 3, 20 + 10 * (line % 2))
    })
}

/// The site of each plot of each line.
fn places(book: &str) -> BTreeMap<usize, Vec<&str>> {
    let mut places: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for row in book.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        places.entry(row[7][1..].parse().unwrap()).or_default().push(row[0]);
    }
    places
}

#[test]
fn each_entry_goes_to_its_number_of_sites_and_each_site_has_its_twins() {
    let book = printed(
        "fieldbook - --sites 5 --sites-per-entry 2 --twice 4 -b 2 --family cross",
        &list(),
    );
    let places = places(&book);
    assert!(
        places.len() == 60
            && places
                .values()
                .all(|at| BTreeSet::from_iter(at).len() == 2 && at.len() <= 3)
    );
    assert_eq!(places.values().flatten().filter(|&&site| site == "Site 3").count(), 28);
}

#[test]
fn a_sites_file_is_filled_within_the_seed_and_the_ties() {
    let sites = "Site;Rows;Columns;Plots\nNorth;5;10\nSouth;;;40\nHill;;;37\n";
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join("sites.csv"), sites).unwrap();
    let flags = "fieldbook - --sites-file sites.csv --sparse --grams 10 --family Cross --everywhere L1 --not-at \
        F2=hill --at L0=South";
    let book = printed(flags, &list());
    let places = places(&book);
    let plots = |site: &str| places.values().flatten().filter(|&&its| its == site).count();
    assert_eq!(["North", "South", "Hill"].map(plots), [50, 40, 37]);
    assert!(
        places
            .iter()
            .all(|(line, at)| (2..=2 + line % 2).contains(&at.len()) && !(line % 3 == 2 && at.contains(&"Hill")))
    );
    assert!(places[&1] == ["North", "South", "Hill"] && places[&0].contains(&"South"));
}

#[test]
fn what_cannot_be_met_is_refused_with_the_nearest_plans() {
    for (flags, words) in [
        (
            "--sites 3 --field 4x5 --sparse",
            "The entries need 60 plots, and the fields have 51 beside",
        ),
        ("--sites 3 --field 4x5 --sparse", "Possible: Use 4 sites."),
        ("--sites 3 --field 4x6", "Possible: Fill the fields"),
        ("--sites 3 --sparse --family farm", "“farm”. There are: Cross."),
        ("--sites 3 --sparse --at L1", "Write a site restriction as NAME=SITE"),
        (
            "--sites 3 --sparse --everywhere Nobody",
            "No entry or family is called “Nobody”.",
        ),
        ("--sites 3 --interaction 1", "needs --sparse or --sites-per-entry"),
    ] {
        let refusal = refusal(&format!("fieldbook - {flags}"), &list());
        assert!(refusal.contains(words), "{flags}: {refusal}");
    }
    let short = twinplot("fieldbook - --sites 4 --grams 10 --twice 0", &list());
    assert!(String::from_utf8_lossy(&short.stderr).contains("--sparse shares the entries out"));
}

#[test]
fn the_combined_figures_are_one_object_and_unlinked_sites_are_a_result() {
    let figures = |layout: &str| -> Value {
        serde_json::from_str(&printed("evaluate - --combined --interaction 1 --json", layout)).unwrap()
    };
    // Each entry has a variance of 2 at each of two sites.
    let linked = "site,block,entry\nA,1,x\nA,1,y\nB,1,x\nB,1,y\n";
    for (key, value) in [("mean_variance", 2.0), ("mv", 2.0), ("efficiency", 1.0)] {
        assert!((figures(linked)[key].as_f64().unwrap() - value).abs() < 1e-12, "{key}");
    }
    let apart = format!("{linked}C,1,z\nC,1,w\n");
    let found = figures(&apart);
    assert_eq!(
        [&found["connected"], &found["mv"], &found["groups"]],
        [&json!(false), &Value::Null, &json!([["A", "B"], ["C"]])]
    );
    assert!(printed("evaluate - --combined", &apart).contains("No entry links C to A and B."));
    assert!(refusal("evaluate - --combined --interaction -1", linked).contains("a number from 0 to 1000"));
}
