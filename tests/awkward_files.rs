//! Files that are easily misread, and requests that are easily designed wrongly. Each stands for a whole kind.
//!
//! The expected figures come from inverting each layout's full information matrix.
#![cfg(feature = "cli")]

use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

type Row = BTreeMap<String, String>;

/// What a command printed.
struct Run {
    succeeded: bool,
    output: Vec<u8>,
    messages: String,
}

/// Runs `twinplot` in the folder of the inputs.
fn piped(arguments: &str, input: &[u8]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twinplot"));
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/inputs"));
    command
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let done = child.wait_with_output().unwrap();
    assert!(
        matches!(done.status.code(), Some(0 | 2)),
        "{arguments}: {}",
        String::from_utf8_lossy(&done.stderr)
    );
    Run {
        succeeded: done.status.success(),
        output: done.stdout,
        messages: String::from_utf8(done.stderr).unwrap(),
    }
}

fn evaluate(arguments: &str) -> Run {
    piped(&format!("evaluate --json {arguments}"), b"")
}

fn fieldbook(arguments: &str) -> Run {
    piped(&format!("fieldbook {arguments}"), b"")
}

fn list_of(prefix: &str, count: usize) -> Vec<u8> {
    (1..=count)
        .fold("name\n".to_owned(), |list, line| list + &format!("{prefix}{line}\n"))
        .into_bytes()
}

impl Run {
    #[track_caller]
    fn says(self, words: &str) -> Self {
        assert!(self.messages.contains(words), "no “{words}” in: {}", self.messages);
        self
    }

    #[track_caller]
    fn refuses_with(self, words: &str) {
        assert!(!self.succeeded && self.output.is_empty());
        self.says(words);
    }

    #[track_caller]
    fn sites(&self) -> Vec<Value> {
        assert!(self.succeeded, "{}", self.messages);
        match serde_json::from_slice(&self.output).unwrap() {
            Value::Array(sites) => sites,
            site => vec![site],
        }
    }

    /// Each site's entries, blocks and mean variance.
    #[track_caller]
    fn figures(&self) -> String {
        let mean = |site: &Value| {
            site["mean_variance"]
                .as_f64()
                .map_or("disconnected".to_owned(), |it| format!("{it:.6}"))
        };
        self.sites()
            .iter()
            .map(|site| format!("v {}, b {}, {}", site["v"], site["b"], mean(site)))
            .collect::<Vec<_>>()
            .join("; ")
    }

    #[track_caller]
    fn book(&self) -> Vec<Row> {
        assert!(self.succeeded, "{}", self.messages);
        csv::Reader::from_reader(&self.output[..])
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The entries of this type in a field book, with their plots.
    #[track_caller]
    fn plots_of(&self, kind: &str) -> BTreeMap<String, usize> {
        tally(self.book().iter().filter(|row| row["type"] == kind), "entry")
    }

    #[track_caller]
    fn block_sizes(&self) -> Vec<usize> {
        tally(self.book().iter(), "block").into_values().collect()
    }

    /// The file that was written, evaluated.
    fn evaluated(&self) -> Self {
        piped("evaluate - --json", &self.output)
    }
}

fn tally<'a>(rows: impl Iterator<Item = &'a Row>, column: &str) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    rows.for_each(|row| *counts.entry(row[column].clone()).or_default() += 1);
    counts
}

#[test]
fn each_layout_gives_its_figures() {
    for (arguments, figures) in [
        ("type-words.csv", "v 4, b 2, 3.333333"),
        ("check-header-letters.csv", "v 4, b 2, 3.333333"),
        ("checks-column-augmented.csv", "v 9, b 3, 2.750000"),
        ("desig-layout.csv", "v 11, b 3, 2.357576"),
        ("blank-as-entry.csv", "v 4, b 2, disconnected"),
        ("filler-column.csv", "v 4, b 2, disconnected"),
        ("one-uneven-site.csv", "v 12, b 6, 1.412121; v 12, b 6, 2.084481"),
        ("county-sites.csv", "v 5, b 2, 2.800000; v 5, b 2, 2.800000"),
        ("trial-instance.csv", "v 5, b 2, 2.800000; v 5, b 2, 2.800000"),
        ("seed-name.csv --block row", "v 3, b 2, 2.666667"),
        ("space-and-tabs.txt --block row", "v 3, b 2, 2.666667"),
        ("exp-block.csv", "v 9, b 3, 2.750000"),
        ("filler-without-block.csv --block rep", "v 3, b 2, 1.000000"),
        ("filler-without-block.csv", "v 3, b 2, 1.000000"),
        ("check-also-filler.csv", "v 3, b 2, 3.333333"),
        ("range-pass.csv --block Range", "v 3, b 2, 2.666667"),
    ] {
        assert_eq!(evaluate(arguments).figures(), figures, "{arguments}");
    }
    assert_eq!(evaluate("desig-layout.csv").sites()[0]["u"], 2);
    assert_eq!(
        evaluate("check-also-filler.csv").sites()[0]["block_sizes"],
        serde_json::json!([2, 3])
    );
}

#[test]
fn a_guess_is_reported_with_the_flag_that_undoes_it() {
    evaluate("blank-as-entry.csv")
        .says("Read as a filler by its name")
        .says("--test Blank");
    assert_eq!(
        evaluate("blank-as-entry.csv --test Blank").figures(),
        "v 5, b 2, 2.800000"
    );
    evaluate("county-sites.csv")
        .says("each “county” is read as a site")
        .says("--site-column none");
    assert_eq!(evaluate("county-sites.csv --site-column none").sites().len(), 1);
    evaluate("desig-layout.csv").says("--check Alder --check Birch");
    assert_eq!(
        evaluate("desig-layout.csv --check Alder --check Birch").figures(),
        "v 9, b 3, 2.750000"
    );
    evaluate("range-pass.csv --block Range").says("row and column were taken from “Range” and “Pass”");
    evaluate("seed-name.csv").refuses_with("Each field row is a block: --block row");
}

#[test]
fn checks_are_found_in_a_list_or_offered() {
    let typed = fieldbook("type-letters-list.csv -b 3");
    let checks = [("Alder".to_owned(), 3), ("Birch".to_owned(), 3)];
    assert_eq!(
        (typed.plots_of("test").len(), typed.plots_of("check")),
        (20, checks.into())
    );
    assert_eq!(
        tally(typed.book().iter().filter(|row| row["type"] == "check"), "block")
            .into_values()
            .collect::<Vec<_>>(),
        [2; 3]
    );

    let offered = fieldbook("named-checks-list.csv")
        .says("named like a check")
        .says("--check Check-1 --check Check-2");
    assert_eq!(offered.plots_of("check").len(), 0);
    let marked = fieldbook("named-checks-list.csv --check Check-1 --check Check-2");
    assert!(marked.plots_of("check").len() == 2 && !marked.messages.contains("named like"));
}

#[test]
fn the_summary_says_how_a_checks_plots_are_counted() {
    assert_eq!(
        fieldbook("check-reps-two.csv -b 4")
            .says("2 in each block, 8 in all")
            .plots_of("check")["Alder"],
        8
    );
    assert_eq!(
        fieldbook("check-reps-two.csv -b 4 --checks-per site")
            .says("Alder: 2 in all")
            .plots_of("check")["Alder"],
        2
    );
}

#[test]
fn names_are_those_that_the_user_sees() {
    let names = |arguments: &str| {
        fieldbook(arguments)
            .plots_of("test")
            .into_keys()
            .collect::<BTreeSet<_>>()
    };
    assert!(
        names("designation-list.csv")
            .into_iter()
            .eq(["Alder", "Birch", "Cedar", "Elm", "Fir"])
    );
    let cyrillic = names("windows-1251.csv");
    assert!(
        cyrillic.len() == 16
            && cyrillic
                .iter()
                .all(|name| name.starts_with(|c| ('А'..='Я').contains(&c))),
        "{cyrillic:?}"
    );
    for ending in ["xlsx", "xls", "ods"] {
        let formatted = names(&format!("number-format.{ending}"));
        assert!(
            formatted.contains("TP-001") && formatted.iter().all(|name| name.starts_with("TP-0")),
            "{ending}: {formatted:?}"
        );
        assert_eq!(
            names(&format!("description-sheet.{ending}")),
            (1..=20).map(|line| format!("L{line}")).collect()
        );
    }
}

#[test]
fn what_a_spreadsheet_hides_or_has_not_worked_out_is_named() {
    fieldbook("formulas-without-values.xlsx").refuses_with("Cell B2 has a formula with no stored value");
    fieldbook("error-cells.xlsx").refuses_with("Row 3 has “#CALC!” under “name”, which is a spreadsheet's error");
    for file in ["xlsx", "xls", "ods"].map(|ending| format!("hidden-rows.{ending}")) {
        let all = fieldbook(&file)
            .says("Hidden in the sheet, but read like the rest: rows 6")
            .says("--hidden-rows skip");
        let visible = fieldbook(&format!("{file} --hidden-rows skip"));
        assert!(all.plots_of("test").contains_key("L4") && visible.plots_of("test").contains_key("L3"));
        assert!(!visible.plots_of("test").contains_key("L4"));
    }
}

#[test]
fn a_stock_is_found_under_any_word_for_it_or_its_flag_is_named() {
    let doubled = fieldbook("available.csv --grams 35 --by-stock").plots_of("test");
    assert_eq!(doubled.values().filter(|&&plots| plots == 2).count(), 15);
    piped("fieldbook - --grams 35", b"name,g\nA,70\nB,80\n").refuses_with("The list has “g”. [--column stock=COLUMN]");
}

#[test]
fn our_file_for_breedbase_comes_back_with_its_blocks() {
    let exported = fieldbook("own-breedbase-file.csv -u 21 -b 3 --format breedbase");
    assert_eq!(exported.evaluated().figures(), "v 21, b 3, 1.033333");
}

#[test]
fn entries_with_three_plots_and_checks_of_the_whole_site_are_searched() {
    let mean = |arguments| {
        fieldbook(arguments).evaluated().sites()[0]["mean_variance"]
            .as_f64()
            .unwrap()
    };
    assert!(mean("three-plot-entries.csv -b 4") <= 2.116);
    assert!(mean("checks-at-site-level.csv -b 16") <= 3.653);
}

#[test]
fn a_report_claims_no_search_where_there_was_nothing_to_choose() {
    let report =
        |flags| String::from_utf8(fieldbook(&format!("type-letters-list.csv --format report {flags}")).output).unwrap();
    assert!(report("-u 6 -b 3").contains("Found by a quick search"));
    assert!(
        ["-u 0 -b 3", "-u 6 -b 1"]
            .into_iter()
            .all(|flags| report(flags).contains("Made without a search"))
    );
}

#[test]
fn a_check_does_not_touch_itself() {
    for seed in 1..=20 {
        let book = fieldbook(&format!(
            "checks-touch.csv --check Alder --check Birch -u 0 --field 6x12 -b 6 --seed {seed}"
        ))
        .book();
        let place = |row: &Row| ["row", "column"].map(|line| row[line].parse::<i32>().unwrap());
        let touch = |a: &Row, b: &Row| (0..2).map(|axis| (place(a)[axis] - place(b)[axis]).abs()).sum::<i32>() == 1;
        assert!(
            book.iter()
                .all(|a| book.iter().all(|b| a["entry"] != b["entry"] || !touch(a, b))),
            "seed {seed}"
        );
    }
}

#[test]
fn the_blocks_are_those_that_were_asked_for() {
    for spare in ["fillers", "doubled"] {
        assert_eq!(
            fieldbook(&format!("seventy.csv -k 22 --spare {spare}")).block_sizes(),
            [22; 4]
        );
    }
    fieldbook("twelve.csv --field 8x13 -b 11 -u 4 --spare doubled").refuses_with("Possible: ");
    for blocks in 1..=8 {
        let book = fieldbook(&format!("twelve.csv --field 8x13 -b {blocks} -u 4 --spare doubled"));
        assert_eq!(book.block_sizes().len(), blocks);
    }
    let bands = piped("fieldbook - --field 60x12 -u 144 -b 2 --shape rows", &list_of("L", 576)).book();
    assert_eq!(bands.len(), 720);
    assert!(
        bands
            .iter()
            .all(|row| (row["row"].parse::<u32>().unwrap() <= 30) == (row["block"] == "1"))
    );
}

#[test]
fn with_no_seed_a_list_repeats_its_layout_and_another_list_has_another() {
    let layout = |prefix, flags: &str| {
        let book = piped(&format!("fieldbook - {flags}"), &list_of(prefix, 40)).book();
        book.into_iter()
            .map(|row| row["entry_number"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(layout("A", ""), layout("A", "--format fieldbook"));
    assert_ne!(layout("A", ""), layout("B", ""));
    assert_ne!(layout("A", "--name 2026"), layout("A", "--name 2027"));
}

#[test]
fn a_result_can_go_to_a_file_but_not_over_its_input() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let [list, book] = ["output-list.csv", "output-book.xlsx"].map(|name| folder.join(name));
    std::fs::write(&list, list_of("L", 20)).unwrap();
    let run = |output: &Path| {
        Command::new(env!("CARGO_BIN_EXE_twinplot"))
            .arg("fieldbook")
            .arg(&list)
            .arg("--output")
            .arg(output)
            .output()
            .unwrap()
    };
    assert!(run(&book).stdout.is_empty());
    let written = std::fs::read(&book).unwrap();
    assert!(written.starts_with(b"PK") && piped("evaluate - --json", &written).sites()[0]["v"] == 20);
    assert_eq!(
        (run(&list).status.code(), std::fs::read(&list).unwrap()),
        (Some(2), list_of("L", 20))
    );
}

#[test]
fn release_2s_commands_print_the_same_bytes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release-2/printed");
    for (file, command) in [
        ("design.csv", "design -u 20 -b 8 -k 9 --seed 7 --effort quick"),
        (
            "design-mv.csv",
            "design -u 13 -b 6 -k 10 --seed 1 --effort quick --criterion mv",
        ),
        ("book.csv", "fieldbook seventy.csv --twice 14 --seed 2"),
        (
            "sparse-book.csv",
            "fieldbook seventy.csv --sites 3 --sites-per-entry 2 --seed 5",
        ),
        (
            "arranged-breedbase.csv",
            "fieldbook named-checks-list.csv --check-plots 2 --twice 6 --model default --effort quick --format breedbase --year 2026",
        ),
        (
            "packing.csv",
            "fieldbook type-letters-list.csv --sites 2 --format packing",
        ),
    ] {
        assert!(
            piped(command, b"").output == std::fs::read(folder.join(file)).unwrap(),
            "{command}"
        );
    }
}
