//! Harvests that are easily misread, or ranked wrongly. Each made-up file stands for a whole kind.
//!
//! The figures for families and for plants were computed apart from Twinplot. The others are its own, with every column
//! named by a flag.
#![cfg(feature = "cli")]

use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;

/// The exit code, and what was printed on standard output and on standard error.
fn run(arguments: &str) -> (Option<i32>, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_twinplot"))
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/harvests"))
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code(), printed, said)
}

struct Analysed {
    json: Value,
    said: String,
}

#[track_caller]
fn analysed(arguments: &str) -> Analysed {
    let (code, printed, said) = run(&format!("analyse {arguments} --json"));
    assert_eq!(code, Some(0), "{arguments}: {said}");
    Analysed {
        json: serde_json::from_str(&printed).unwrap(),
        said,
    }
}

#[track_caller]
fn assert_refused(arguments: &str, words: &[&str]) {
    let (code, _, said) = run(&format!("analyse {arguments}"));
    assert!(
        code == Some(2) && words.iter().all(|word| said.contains(word)),
        "{arguments}: {said}"
    );
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, within: f64) {
    assert!(
        (found.as_f64().unwrap() - expected).abs() <= within,
        "{found}, not {expected}"
    );
}

impl Analysed {
    fn entries(&self) -> &[Value] {
        self.json["entries"].as_array().unwrap()
    }

    #[track_caller]
    fn begins_with(&self, names: &[&str]) -> &Self {
        let first = self
            .entries()
            .iter()
            .take(names.len())
            .map(|entry| entry["entry"].as_str().unwrap());
        assert_eq!(Vec::from_iter(first), names);
        self
    }

    #[track_caller]
    fn has_heritability(&self, expected: f64) -> &Self {
        assert_near(&self.json["heritability"], expected, 0.0006);
        let [low, high] = [0, 1].map(|end| self.json["heritability_interval"][end].as_f64().unwrap());
        assert!(low < expected - 0.005 && expected < high, "{low} to {high}");
        self
    }

    #[track_caller]
    fn has_plots(&self, expected: u64) -> &Self {
        assert_eq!(
            self.entries()
                .iter()
                .map(|entry| entry["plots"].as_u64().unwrap())
                .sum::<u64>(),
            expected
        );
        self
    }

    #[track_caller]
    fn reads(&self, role: &str, headers: &[&str]) -> &Self {
        assert_eq!(self.json["read_as"][role], json!(headers));
        self
    }

    #[track_caller]
    fn says(&self, words: &str) -> &Self {
        assert!(self.said.contains(words), "no “{words}” in {}", self.said);
        self
    }
}

#[test]
fn a_term_that_goes_with_the_entries_is_part_of_their_value() {
    let random = analysed("family-effect.csv --random block,family");
    random.begins_with(&["F4-1", "F4-3", "F4-4"]).has_heritability(0.986);
    for (entry, expected) in random.entries().iter().zip([55.98, 55.11, 54.02]) {
        assert_near(&entry["prediction"], expected, 0.006);
    }
    analysed("family-effect.csv --fixed family").begins_with(&["F4-1", "F4-3", "F4-4"]);
}

#[test]
fn a_field_with_no_replicates_has_no_heritability() {
    let found = analysed("unreplicated-field.csv");
    found.says("No entry has a second plot");
    assert!(found.json["heritability"].is_null() && found.json["heritability_interval"].is_null());
}

#[test]
fn a_slip_in_the_values_is_named_with_a_remedy_that_works() {
    assert_refused("missing-code.csv", &["is -9 in 5 plots", "--missing=-9"]);
    analysed("missing-code.csv --missing -9")
        .has_plots(31)
        .has_heritability(0.970)
        .begins_with(&["W10"]);
    analysed("missing-code.csv --trust-values").has_plots(36);
    assert_refused("site-in-other-units.csv", &["At S2", "--rescale S2=1000"]);
    let rescaled = analysed("site-in-other-units.csv --rescale S2=1000");
    assert_eq!(
        (&rescaled.entries()[129]["rank"], &rescaled.json["suspicions"]),
        (&json!(130), &json!([]))
    );
    assert_refused(
        "one-wild-value.csv",
        &["117550 in plot 1 (L105)", "--exclude yield=117550"],
    );
    analysed("one-wild-value.csv --exclude yield=117550").has_plots(299);
    analysed("stray-position.csv").says("Row 300, column 300 is given for plot 38");
    analysed("stray-position.csv --exclude row=300,column=300").has_plots(299);
}

#[test]
fn the_data_decide_which_column_has_the_entries() {
    analysed("management-as-entry.csv --trait Yield")
        .says("Read as 102 entries (PanelNr) at 2 sites (Treatment), 2 blocks each (Block).")
        .has_heritability(0.915)
        .begins_with(&["Mg"]);
    let found = analysed("unit-as-entry.csv --trait height");
    assert_eq!(
        found
            .reads("entry", &["accession_name"])
            .begins_with(&["Arvel"])
            .entries()
            .len(),
        6
    );
    analysed("trait-as-entry.csv --trait VR")
        .reads("entry", &["Tesi"])
        .has_heritability(0.929);
    analysed("names-written-once.csv")
        .says("read as the cell above")
        .has_plots(24)
        .has_heritability(0.900)
        .begins_with(&["H01"]);
    analysed("check-on-half.csv")
        .says("read as a check: “CV04”")
        .has_heritability(0.965)
        .begins_with(&["CV02"]);
}

#[test]
fn the_data_decide_what_the_environments_and_the_blocks_are() {
    analysed("environments-pooled.csv --trait Prod")
        .reads("site", &["Local", "Safra"])
        .has_heritability(0.952)
        .begins_with(&["M05"]);
    analysed("stand-as-site.csv --trait yield").reads("site", &[]);
    assert_refused("stand-as-site.csv", &["traits are: yield and Stand"]);
    analysed("no-known-block.csv")
        .reads("block", &["Replicates"])
        .has_heritability(0.968)
        .begins_with(&["R02"]);
    analysed("no-known-block.csv --block none")
        .reads("block", &[])
        .has_heritability(0.968);
    analysed("site-without-repeats.csv")
        .has_plots(40)
        .begins_with(&["E10", "E08", "E06"]);
    analysed("site-without-repeats.csv --block none --exclude block=2")
        .says("No site has the replicates")
        .has_plots(30);
}

#[test]
fn plants_are_averaged_into_their_plots() {
    analysed("plants-in-plots.csv --trait height")
        .has_plots(24)
        .has_heritability(0.300)
        .begins_with(&["S03"]);
    analysed("plants-in-plots.csv --trait height --rows plots --site-column none").has_plots(96);
    analysed("breedbase-plants-only.csv")
        .says("plants averaged into plots")
        .has_plots(8);
    assert_refused(
        "breedbase-one-plant-a-plot.csv",
        &["within 8 plots, so each plot’s values are averaged", "--trait"],
    );
}

#[test]
fn only_what_was_measured_is_a_trait() {
    for (file, name) in [
        ("yield-plot.csv", "yield_plot"),
        ("breedbase-plots.csv", "Plant height - cm|CO_350:0000232"),
        ("bms-fieldmap.csv", "GY_M_tha"),
        ("brapi-table.csv", "f959a77d"),
    ] {
        assert_eq!(
            analysed(file).has_plots(12).says("in rows and columns").json["trait"],
            name
        );
    }
    analysed("brapi-units-with-observations.json").has_plots(8);
    analysed("lower-is-better.csv --lower-is-better").begins_with(&["D04"]);
}

#[test]
fn the_files_of_scoring_apps_are_joined_to_the_book() {
    let with_book = |file: &str, name: &str| analysed(&format!("{file} --trait {name} --book book.csv"));
    let both = with_book("fieldbook-both.zip", "height");
    both.begins_with(&["Ash", "Birch", "Cedar", "Dock", "Elm", "Fir"]);
    assert_near(&both.json["variances"]["residual"], 4.83, 0.005);
    assert!(!both.said.contains("Make sure that it is the same trial"));
    // Plot 5 has only its second score, so the first is that of the whole file with that plot lost.
    let without_fifth = analysed("fieldbook-both.zip --trait height --book book.csv --exclude plot=5");
    assert_eq!(
        with_book("fieldbook-first-deleted.csv", "height").json["variances"],
        without_fifth.json["variances"]
    );
    with_book("fieldbook-bundled-spectra.zip", "yield")
        .says("spectral_file.csv” is passed over")
        .has_plots(12);
    for file in ["gridscore-wide.txt", "gridscore-long.txt"] {
        with_book(file, "Yield").has_plots(12).begins_with(&["Fir"]);
        analysed(&format!("{file} --trait Yield"))
            .has_plots(12)
            .begins_with(&["Fir"]);
    }
    // 17 and 18 June.
    assert_eq!(
        with_book("fieldbook-kinds_table.csv", "heading").entries()[0]["raw_mean"],
        168.5
    );
    let lodged = with_book("fieldbook-kinds_table.csv", "lodged");
    assert_eq!(
        Value::from_iter(lodged.entries().iter().map(|it| it["prediction"].clone())),
        json!([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])
    );
    assert_refused("another-trial.csv --book book.csv", &["not the plots of"]);
}

#[test]
fn brapi_pages_and_sub_blocks_are_seen() {
    let (_, _, said) = run("evaluate brapi-page-1-of-2.json");
    assert!(
        said.contains("Page 1 of 2") && said.contains("Put the other pages after it"),
        "{said}"
    );
    let (_, printed, _) = run("evaluate brapi-sub-block.json --json");
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["b"], 2, "{printed}");
}

#[test]
fn what_is_left_out_is_named_with_its_true_cause() {
    analysed("one-constant-site.csv").says("Left out of the ranking over sites: S (All its values are the same)");
    analysed("blank-covariate.csv --trait yield --fixed moist").says("plot 6 (L0) at S1 has no “moist”");
}

#[test]
fn rows_that_are_numbered_in_tens_are_neighbours() {
    // The same field, with its rows numbered from 1 and one value spoilt.
    let [tens, ones] =
        ["positions-in-tens.csv", "one-wild-value.csv"].map(|file| analysed(&format!("{file} --exclude plot=1")).json);
    assert!(tens["rho_row"].as_f64().unwrap() > 0.2);
    assert_eq!(tens["log_likelihood"], ones["log_likelihood"]);
}

#[test]
#[ignore = "needs R"]
fn the_reports_code_runs_with_more_effects_than_plots() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("many-effects");
    std::fs::create_dir_all(&folder).unwrap();
    let file = |format: &str| run(&format!("analyse nlme-too-many-effects.csv --format {format}")).1;
    let report = file("report");
    let code = report.split_once("<pre>").unwrap().1.split_once("</pre>").unwrap().0;
    let code = code.replace("&lt;", "<").replace("&quot;", "\"");
    std::fs::write(folder.join(code.split('"').nth(1).unwrap()), file("plots")).unwrap();
    let shown = "cat(as.numeric(logLik(fits[[1]])) + (nrow(site) - 1) * log(2 * pi) / 2)";
    std::fs::write(folder.join("fit.R"), format!("{code}\n{shown}\n")).unwrap();
    let output = Command::new("Rscript")
        .arg("fit.R")
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let theirs = String::from_utf8(output.stdout).unwrap().parse().unwrap();
    assert_near(
        &analysed("nlme-too-many-effects.csv").json["log_likelihood"],
        theirs,
        2e-3,
    );
}

#[test]
fn what_is_scored_does_not_split_a_field_and_what_is_applied_does() {
    analysed("our-book-with-lodging.csv --trait yield").says("at 1 site");
    analysed("our-book-with-season.csv --trait yield").says("at 1 site");
    analysed("fractional-rates.csv --trait yield").says("at 3 sites");
    assert_refused("lines-within-families.csv", &["If lines are numbered within it"]);
    assert_refused(
        "lines-within-families.csv --entry family,line",
        &["must be in one column"],
    );
    assert_refused("wild-plant.csv", &["1010 looks like a typo", "--missing 1010"]);
}
