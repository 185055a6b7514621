//! `kinship`, and `analyse` with kinship, as a script uses them.
#![cfg(feature = "cli")]

mod common;

use common::{printed, refusal, twinplot};
use serde_json::Value;
use std::path::Path;

/// A number from −0.5 to 0.5 that depends only on `key`.
fn noise(key: usize) -> f64 {
    let mixed = (0..3).fold(key as u64 + 1, |bits, _| {
        (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    });
    (mixed >> 11) as f64 / (1_u64 << 53) as f64 - 0.5
}

/// Six families of ten lines, of which the later are the better. Each family's last line has no plot.
fn harvest(sites: usize) -> String {
    let mut text = "site,block,entry,family,pedigree,yield\n".to_owned();
    for plot in (0..sites * 80).filter(|plot| plot % 10 < 9) {
        let (site, line) = (plot / 80, plot % 80 % 60);
        let value = 10.0 + site as f64 + (line / 10) as f64 + noise(line) + 3.0 * noise(plot + 100);
        text += &format!(
            "S{site},{},L{line},F{1},P{1}/Q{1},{value:.3}\n",
            plot % 80 / 60,
            line / 10
        );
    }
    text
}

fn write(name: &str, text: &str) {
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), text).unwrap();
}

fn analysis(flags: &str, harvest: &str) -> Value {
    serde_json::from_str(&printed(format!("analyse - --json {flags}").trim(), harvest)).unwrap()
}

fn entry<'a>(analysis: &'a Value, name: &str) -> &'a Value {
    analysis["entries"]
        .as_array()
        .unwrap()
        .iter()
        .find(|entry| entry["entry"] == name)
        .unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_pedigree_its_strings_and_its_printed_matrix_give_one_ranking() {
    let lines = (0..60).map(|line| format!("L{line},P{0},Q{0}\n", line / 10));
    write(
        "pedigree.csv",
        &format!("line,mother,father\n{}", lines.collect::<String>()),
    );
    write("matrix.csv", &printed("kinship --pedigree pedigree.csv --inbred", ""));
    let harvest = harvest(1);
    let found = analysis("--pedigree pedigree.csv --inbred", &harvest);
    for flags in ["--pedigree pedigree --inbred", "--kinship matrix.csv"] {
        assert!((number(&analysis(flags, &harvest)["log_likelihood"]) - number(&found["log_likelihood"])).abs() < 1e-6);
    }
    assert!(number(&found["log_likelihood"]) > number(&analysis("", &harvest)["log_likelihood"]) + 5.0);
    let [untested, tested] = ["L59", "L58"].map(|name| entry(&found, name));
    assert!(untested["plots"] == 0 && number(&untested["breeding_value"]) > 1.0);
    assert!(number(&untested["reliability"]) < number(&tested["reliability"]));
    assert!(
        printed("analyse - --family family", &harvest)
            .lines()
            .next()
            .unwrap()
            .contains(",breeding_value,reliability")
    );
}

#[test]
fn a_misspelt_name_is_offered_and_used_only_when_asked() {
    let markers = |line: usize| {
        (0..40)
            .map(|marker| {
                format!(
                    ",{}",
                    u8::from(noise(marker * 9 + line / 10) + 0.6 * noise(line * 99 + marker) > 0.0)
                )
            })
            .collect::<String>()
    };
    let rows: String = (0..60).map(|line| format!("L{line}{}\n", markers(line))).collect();
    let header: String = (0..40).map(|marker| format!(",m{marker}")).collect();
    write(
        "markers.csv",
        &format!("line{header}\n{}", rows.replace("L52,", "l-052,")),
    );
    let harvest = harvest(1);
    let said = String::from_utf8(twinplot("analyse - --markers markers.csv", &harvest).stderr).unwrap();
    assert!(
        said.contains("53 of 54 entries are in the markers") && said.contains("--same l-052=L52"),
        "{said}"
    );
    let [apart, mended] =
        ["", " --same l-052=L52"].map(|flag| analysis(&format!("--markers markers.csv{flag}"), &harvest));
    assert_eq!(
        [&entry(&apart, "l-052")["plots"], &entry(&apart, "L52")["plots"]],
        [0, 1]
    );
    assert_eq!(mended["entries"].as_array().unwrap().len(), 60);
    assert!(
        refusal("analyse - --markers markers.csv", &harvest.replace(",L", ",M"))
            .contains("are not those of the entries")
    );
    assert!(refusal("kinship --markers markers.csv --output markers.csv", "").contains("would be lost"));
}

#[test]
fn sites_have_correlations_and_checks_can_be_fixed() {
    let harvest = harvest(3);
    let found = analysis("--family family --checks fixed --check L0", &harvest);
    assert!(number(&found["variances"]["additive"]) > 1.0 && number(&found["site_correlations"]["S0"]["S2"]) > 0.8);
    assert!(entry(&found, "L0")["reliability"].is_null() && number(&entry(&found, "L0")["effect"]) < -1.0);
    assert_eq!(analysis("--between fa1", &harvest)["between"], "fa1");
    assert!(refusal("analyse - --between fa2", &harvest).contains("too few sites for the fa2 structure"));
}

#[test]
fn sites_have_their_full_information_unasked_until_they_are_large() {
    let found = analysis("", &harvest(3));
    let models = found["models"].as_array().unwrap();
    assert!(models.len() == 3 && found["between"] == "compound", "{models:?}");
    assert!(entry(&found, "L1")["reliability"].is_null() && found["without_kinship"].is_null());
    let site = &found["sites"][0];
    assert!((number(&site["cv"]) * number(&site["mean"]) - number(&site["variances"]["residual"]).sqrt()).abs() < 1e-9);

    let large = twinplot("analyse - --json", &harvest(19));
    assert!(
        String::from_utf8(large.stderr)
            .unwrap()
            .contains("For speed in a trial this large")
    );
    assert!(serde_json::from_slice::<Value>(&large.stdout).unwrap()["between"].is_null());
}

#[test]
fn what_kinship_changed_is_measured_against_the_ranking_without_it() {
    for (sites, flags) in [(1, ""), (3, " --between compound")] {
        let harvest = harvest(sites);
        let [plain, related] =
            ["", "--family family"].map(|kinship| analysis(format!("{kinship}{flags}").trim(), &harvest));
        let top = |found: &Value| -> Vec<Value> {
            found["entries"].as_array().unwrap()[..6]
                .iter()
                .map(|it| it["entry"].clone())
                .collect()
        };
        let entered: Vec<Value> = top(&related)
            .into_iter()
            .filter(|name| !top(&plain).contains(name))
            .collect();
        let without = &related["without_kinship"];
        assert_eq!(without["entered_top_tenth"], Value::from(entered));
        let aic = plain["models"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| number(&it["aic"]))
            .fold(f64::MAX, f64::min);
        assert!((number(&without["aic"]) - aic).abs() < 0.05 && number(&related["aic"]) < aic - 10.0);
    }
}

#[test]
fn two_years_files_give_the_ranking_of_one_stacked_table() {
    let all = harvest(4);
    let in_years = |text: &str| {
        let names = [
            ("S0", "East 2023"),
            ("S1", "West 2023"),
            ("S2", "East 2024"),
            ("S3", "West 2024"),
        ];
        names
            .iter()
            .fold(text.to_owned(), |text, (site, name)| text.replace(site, name))
    };
    // The first family is dropped after one year.
    let rows = |sites: [&str; 2]| -> String {
        let is_wanted = |row: &&str| sites.contains(&&row[..2]) && (sites[0] == "S0" || !row.contains(",F0,"));
        in_years(
            &all.lines()
                .filter(is_wanted)
                .map(|row| format!("{row}\n"))
                .collect::<String>(),
        )
    };
    let (header, [earlier, later]) = (all.lines().next().unwrap(), [["S0", "S1"], ["S2", "S3"]].map(rows));
    write("earlier.csv", &format!("{header}\n{earlier}"));
    let later = format!("{header}\n{later}");
    let together = analysis("--with earlier.csv --family family", &later);
    assert_eq!(
        together["entries"],
        analysis("--family family", &format!("{later}{earlier}"))["entries"]
    );
    assert!(
        number(&together["site_correlations"]["East"]["West"]) > 0.8 && together["variances"]["entry:year"].is_number()
    );

    let of_year = analysis("--with earlier.csv --family family --year 2024", &later);
    assert_eq!(
        [&together, &of_year].map(|it| it["entries"].as_array().unwrap().len()),
        [54, 45]
    );
    assert_eq!(
        entry(&of_year, "L58")["prediction"],
        entry(&together, "L58")["prediction"]
    );
    assert!(refusal("analyse - --with earlier.csv --year 2025", &later).contains("There are: 2023 and 2024"));
    write("again.csv", &later);
    assert!(refusal("analyse - --with again.csv", &later).contains("“again” is left out"));

    let flags = "--with earlier.csv --exclude entry=L20 --rescale 1=2";
    assert!(refusal(&format!("analyse - {flags}"), &later).contains("West 2024, East 2023"));
    let without = analysis("--with earlier.csv --exclude entry=L20", &later);
    assert_eq!([&together, &without].map(|it| &entry(it, "L20")["plots"]), [4, 0]);
}

#[test]
fn with_no_second_plots_a_family_s_lines_are_still_told_apart() {
    let row = |line: usize| format!("L{line},F{},{:.3}\n", line / 10, (line / 10) as f64 + 3.0 * noise(line));
    let found = analysis(
        "--family family",
        &format!("entry,family,yield\n{}", (0..60).map(row).collect::<String>()),
    );
    let ranks: Vec<&Value> = found["entries"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["rank"])
        .collect();
    assert!(ranks.windows(2).all(|pair| pair[0] != pair[1]) && found["notes"].to_string().contains("full sibs"));
}
