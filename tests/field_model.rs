//! `evaluate --model`, `arrange`, and `fieldbook --model` and `--ground`, as a script uses them.
#![cfg(feature = "cli")]

mod common;

use common::{printed, refusal};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::PathBuf;

fn figures(book: &str, model: &str) -> Value {
    serde_json::from_str(&printed(&format!("evaluate - --json --model {model}"), book)).unwrap()
}

fn list(entries: usize) -> String {
    (1..=entries).fold("entry\n".to_owned(), |list, number| format!("{list}L{number}\n"))
}

/// The book's rows, with only these columns, in order.
fn sorted(book: &str, columns: &[usize]) -> Vec<String> {
    let row = |line: &str| {
        columns
            .iter()
            .map(|&column| line.split(',').nth(column).unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut rows: Vec<String> = book.lines().skip(1).map(row).collect();
    rows.sort();
    rows
}

#[test]
fn a_layout_needs_no_blocks_for_a_model_and_is_as_before_without_one() {
    let pair = "row,column,entry\n1,1,A\n1,2,B\n";
    // Two neighbours in a row differ by 2(1 − 0.5) of the trend, two nuggets and two columns.
    let field = &figures(pair, "default")["field"];
    assert_eq!(
        (field["mean_variance"].as_f64(), field["mv"].as_f64()),
        (Some(3.0), Some(3.0))
    );
    assert_eq!(figures(pair, "columns=inf")["field"]["connected"], false);
    // With entries of variance 1.5, their difference has 3 of its own against 3 of error.
    let reliability = figures(pair, "entries=1.5")["field"]["reliability"].as_f64().unwrap();
    assert!((reliability - 0.5).abs() < 1e-12);
    assert!(refusal("evaluate -", pair).contains("no block column"));
    assert!(
        refusal("evaluate - --model default", "block,entry\n1,A\n1,B\n").contains("needs each plot’s row and column")
    );
    assert!(refusal("evaluate - --model rho_row=2", pair).contains("rho_row must be a correlation"));
}

#[test]
fn arranging_keeps_the_plots_and_each_entrys_blocks_and_lowers_the_variance() {
    let book = printed("fieldbook - -u 30 -b 6 --seed 2", &list(90));
    let arranged = printed("arrange - --effort quick", &book);
    assert_eq!(sorted(&arranged, &[1, 3, 4, 5]), sorted(&book, &[1, 3, 4, 5]));
    assert_eq!(sorted(&arranged, &[5, 7, 8]), sorted(&book, &[5, 7, 8]));
    let [before, after] = [&book, &arranged].map(|book| figures(book, "default"));
    let of = |figures: &Value| [&figures["a"], &figures["field"]["mean_variance"]].map(|value| value.as_f64().unwrap());
    assert!((of(&after)[0] / of(&before)[0] - 1.0).abs() < 1e-12 && of(&after)[1] < 0.97 * of(&before)[1]);
    assert_eq!(after["field"]["twins_touching"], 0);
    assert_eq!(printed("arrange - --effort quick --threads 3", &book), arranged);

    let across = printed("arrange - --effort quick --across-blocks", &book);
    assert_ne!(sorted(&across, &[5, 7]), sorted(&book, &[5, 7]));
    assert_eq!(sorted(&across, &[7]), sorted(&book, &[7]));
}

#[test]
fn a_field_book_keeps_off_unusable_ground_and_inside_its_border() {
    let grid = [["1,1,1,1,1,0,0,0,0,0\n"; 4], ["1,1,1,1,1,1,1,1,1,1\n"; 4]]
        .concat()
        .concat();
    std::fs::write(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("l-shape.csv"), grid).unwrap();
    let flags =
        "fieldbook - -u 6 --ground l-shape.csv --border 1 --spare fillers --filler-variety Alder --model digger";
    let book = printed(flags, &list(20));
    let inside = (2..=7).flat_map(|row| (2..=if row < 6 { 4 } else { 9 }).map(move |column| format!("{row} {column}")));
    assert_eq!(BTreeSet::from_iter(sorted(&book, &[3, 4])), inside.collect());
    assert_eq!(book.matches(",Alder,,filler").count(), 2);
    assert!(refusal(flags, &list(30)).contains("has 28 plots besides its guards and its unusable ground"));
    assert!(refusal("fieldbook - --border 1", &list(20)).contains("give --field or --ground"));
    assert!(refusal("fieldbook - --across-blocks", &list(20)).contains("need --model"));
}
