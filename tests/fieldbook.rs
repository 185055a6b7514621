//! `twinplot fieldbook`, as a script uses it.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::process::{Command, Output, Stdio};

type Row = BTreeMap<String, String>;

/// Runs it on a list of `count` lines, of which the first ten have 500 g of seed and the others 50 g.
fn fieldbook(count: usize, flags: &str) -> Output {
    let lines: String = (1..=count)
        .map(|line| format!("L{line},{},F{}\n", if line <= 10 { 500 } else { 50 }, line % 3))
        .collect();
    let mut command = Command::new(env!("CARGO_BIN_EXE_twinplot"));
    command.args(["fieldbook", "-"]).args(flags.split_whitespace());
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A refusal may come before the list is read.
    let _ = child
        .stdin
        .take()
        .unwrap()
        .write_all(format!("name,seed stock,family\n{lines}").as_bytes());
    child.wait_with_output().unwrap()
}

fn book(count: usize, flags: &str) -> Vec<Row> {
    let output = fieldbook(count, flags);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    csv::Reader::from_reader(&output.stdout[..])
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn values<'a>(rows: impl IntoIterator<Item = &'a Row>, column: &str) -> BTreeSet<&'a str> {
    rows.into_iter().map(|row| row[column].as_str()).collect()
}

#[test]
fn a_list_becomes_a_field_book_that_depends_only_on_the_seed() {
    let rows = book(48, "-b 6 --twice 13 --name Oats --seed 5");
    assert_eq!(
        (rows.len(), values(&rows, "entry").len(), values(&rows, "block").len()),
        (61, 48, 6)
    );
    assert_eq!(rows[0]["plot_name"], "Oats_Site_1_1");
    assert!(
        rows.iter()
            .all(|row| row["family"] == format!("F{}", row["entry_number"].parse::<u32>().unwrap() % 3))
    );
    assert_eq!(book(48, "-b 6 --twice 13 --name Oats --seed 5"), rows);
    assert_ne!(book(48, "-b 6 --twice 13 --name Oats --seed 6"), rows);
}

#[test]
fn sites_take_turns_to_double_the_entries() {
    let rows = book(40, "-b 5 --twice 10 --sites 4");
    assert_eq!(values(rows.iter().filter(|row| row["rep"] == "2"), "entry").len(), 40);
    let second: Vec<Row> = rows.into_iter().filter(|row| row["site"] == "Site 2").collect();
    assert_eq!(second.len(), 50);
}

#[test]
fn stocks_checks_fields_and_numbers_follow_their_flags() {
    let rows = book(
        40,
        "--grams 40 --by-stock --check L40 --check-plots 2 --field 8x8 -b 4 --shape rectangles --spare fillers \
         --by-block",
    );
    let of_type = |word: &'static str| rows.iter().filter(move |row| row["type"] == word);
    assert_eq!(
        ["test", "check", "filler"].map(|word| of_type(word).count()),
        [49, 8, 7]
    );
    assert!(
        of_type("test")
            .filter(|row| row["rep"] == "2")
            .all(|row| row["entry_number"].parse::<u32>().unwrap() <= 10)
    );
    let last: Vec<&Row> = rows.iter().filter(|row| row["block"] == "4").collect();
    assert_eq!(
        [values(last.clone(), "row"), values(last.clone(), "column")],
        [(); 2].map(|()| BTreeSet::from(["5", "6", "7", "8"]))
    );
    assert_eq!(last[15]["plot"], "416");
}

#[test]
fn each_format_is_written_to_standard_output() {
    let starts = [
        ("xlsx", "PK"),
        ("fieldbook", "plot_name,site"),
        ("breedbase", "plot_name,accession_name"),
        ("breedbase --sites 2", "trial_name,"),
        ("brapi", "[\n{\"observationUnitName\""),
        ("packing", "entry_number,"),
        ("map", "<svg"),
        ("report", "<!doctype html>"),
    ];
    for (format, start) in starts {
        assert!(
            fieldbook(20, &format!("-b 3 --format {format}"))
                .stdout
                .starts_with(start.as_bytes()),
            "{format}"
        );
    }
}

#[test]
fn a_refusal_names_its_cause_and_writes_nothing() {
    let refusals = [
        ("-b 6 --twice 2", "Linking 6 blocks takes at least 5 entries"),
        ("-b 6 --twice 2", "Possible: Use 3 blocks."),
        (
            "-b 3 --twice 21",
            "21 entries cannot have two plots: there are only 20.",
        ),
        ("-b 3 --twice 11 --grams 40", "there is seed for only 10."),
        ("-b 0", "cannot make 0 blocks"),
        ("-b 4000000000", "The limit is 1,000 blocks"),
        ("--sites 101", "The limit is 100 sites"),
        ("--field 4x5", "has 20 plots, and the entries need at least 24"),
        ("--check Nobody", "no entry “Nobody”"),
        ("--site Nowhere", "There is no site “Nowhere”"),
        ("--grams 0", "more than 0 grams"),
        ("--first 0", "The first plot number"),
    ];
    for (flags, cause) in refusals {
        let output = fieldbook(20, flags);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty() && message.contains(cause),
            "{flags}: {message}"
        );
    }
}
