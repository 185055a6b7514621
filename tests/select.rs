//! `select`, as a script uses it.
#![cfg(feature = "cli")]

mod common;

use calamine::{Data, Reader, Xlsx};
use common::{noise, printed, refusal, twinplot};
use std::collections::{BTreeMap, HashMap};

type Row = BTreeMap<String, String>;

/// The best line of all has a name that a spreadsheet would run, and a page would take for markup.
const AWKWARD: &str = "=<b>1</b>&";
const RULES: &str = "--weights yield=1,rust=-0.5 --require height<110 --keep 12 --family family --per-family 3";

fn rows(text: &str) -> Vec<Row> {
    let unguarded = |row: Row| {
        row.into_iter()
            .map(|(header, cell)| (header, cell.trim_start_matches('\'').to_owned()))
            .collect()
    };
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .map(unguarded)
        .collect()
}

fn column(rows: &[Row], header: &str) -> Vec<String> {
    rows.iter().map(|row| row[header].clone()).collect()
}

/// A field book of 60 lines in six families and a check, at two sites. The later lines and families yield more.
fn harvest() -> String {
    let name = |line: u64| {
        if line == 59 {
            AWKWARD.to_owned()
        } else {
            format!("L{line}")
        }
    };
    let list = String::from_iter((0..60).map(|line| format!("{},test,<i>F{},#{line}\n", name(line), line / 10)));
    let book = printed(
        "fieldbook - --name T --seed 3 -b 5 --twice 30 --sites 2",
        &format!("entry,type,family,lot\n{list}Old,check,,#30\n"),
    );
    let row = |(line, plot): (&str, u64)| {
        let merit: u64 = line.rsplit('#').next().unwrap().parse().unwrap();
        let own = |key: u64| if merit == 59 { -0.5 } else { noise(key + merit) };
        let values = [6.0 + merit as f64 / 20.0, 4.0 + 5.0 * own(100), 105.0 + 30.0 * own(200)]
            .map(|value| value + 0.4 * noise(plot + 7 * value as u64));
        format!("{line},{:.2},{:.2},{:.1}\n", values[0], values[1], values[2])
    };
    format!(
        "{},yield,rust,height (cm)\n{}",
        book.lines().next().unwrap(),
        String::from_iter(book.lines().skip(1).zip(1_000..).map(row))
    )
}

#[test]
fn the_chosen_lines_follow_from_the_predictions_of_analyse_and_make_the_next_field_book() {
    let harvest = harvest();
    let predicted = |name: &str| -> HashMap<String, f64> {
        let ranking = rows(&printed(&format!("analyse - --trait {name}"), &harvest));
        ranking
            .iter()
            .filter(|row| row["type"] == "test")
            .map(|row| (row["entry"].clone(), row["prediction"].parse().unwrap()))
            .collect()
    };
    let [yields, rusts, heights] = ["yield", "rust", "height"].map(predicted);
    let standardised = |all: &HashMap<String, f64>, line: &str| {
        let mean = all.values().sum::<f64>() / 60.0;
        (all[line] - mean) / (all.values().map(|value| (value - mean).powi(2)).sum::<f64>() / 60.0).sqrt()
    };
    let index = |line: &str| standardised(&yields, line) - 0.5 * standardised(&rusts, line);
    let mut expected = Vec::from_iter(yields.keys().filter(|line| heights[*line] < 110.0).cloned());
    expected.sort_by(|a, b| index(b).total_cmp(&index(a)));
    let mut in_families = [0; 6];
    expected.retain(|line| {
        let sisters = &mut in_families[line[1..].parse().unwrap_or(59) / 10];
        *sisters += 1;
        *sisters <= 3
    });

    let list = printed(&format!("select - {RULES}"), &harvest);
    assert!(list.starts_with("entry,index,yield,rust,height (cm),family"), "{list}");
    assert!(list.lines().nth(1).unwrap().starts_with("'=<b>"), "{list}");
    let chosen = rows(&list);
    assert_eq!(column(&chosen, "entry"), expected[..12]);
    assert!(
        chosen
            .iter()
            .all(|row| (row["index"].parse::<f64>().unwrap() - index(&row["entry"])).abs() < 1e-5)
    );

    let with_checks = printed(&format!("select - {RULES} --format list-with-checks"), &harvest);
    let book = rows(&printed("fieldbook - -r 2 --checks-per site", &with_checks));
    for replicate in ["1", "2"] {
        let mut sown = Vec::from_iter(
            book.iter()
                .filter(|row| row["rep"] == replicate)
                .map(|row| row["entry"].as_str()),
        );
        let mut wanted = Vec::from_iter(expected[..12].iter().map(String::as_str).chain(["Old"]));
        sown.sort_unstable();
        wanted.sort_unstable();
        assert_eq!(sown, wanted);
    }
    assert_eq!(rows(&printed("fieldbook -", &list)).len(), 12 + 3);
}

#[test]
fn the_workbook_and_the_report_name_the_same_lines_as_text() {
    let harvest = harvest();
    let chosen = column(&rows(&printed(&format!("select - {RULES}"), &harvest)), "entry");
    let bytes = twinplot(&format!("select - {RULES} --format xlsx"), &harvest).stdout;
    let mut workbook = Xlsx::new(std::io::Cursor::new(bytes)).unwrap();
    let names = workbook.sheet_names();
    assert!(
        ["yield", "rust", "height (cm)"]
            .iter()
            .all(|name| names.contains(&format!("Ranking {name}"))),
        "{names:?}"
    );
    assert!(
        names
            .iter()
            .all(|name| workbook.worksheet_formula(name).unwrap().is_empty())
    );
    let [short, all] = ["Chosen", "All lines"].map(|name| workbook.worksheet_range(name).unwrap());
    let name = |row: &[Data]| row[0].to_string();
    assert_eq!(Vec::from_iter(short.rows().skip(1).map(name)), chosen);
    assert_eq!(
        Vec::from_iter(all.rows().filter(|row| row[1] == "chosen").map(name)),
        chosen
    );

    let report = printed(&format!("select - {RULES} --format report"), &harvest);
    let table = report
        .split_once("The chosen lines</h3>")
        .unwrap()
        .1
        .split_once("</table>")
        .unwrap()
        .0;
    let cells = table
        .split("<th scope=\"row\">")
        .skip(1)
        .map(|row| row.split_once("</th>").unwrap().0);
    assert_eq!(
        Vec::from_iter(cells.map(|name| name.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"))),
        chosen
    );
    assert!(!report.contains("<b>1<") && !report.contains("<i>F") && report.matches("<svg").count() == 3);
    let parts = Vec::from_iter(
        report
            .split("<h2>")
            .skip(1)
            .map(|part| part.split_once("</h2>").unwrap().0),
    );
    assert_eq!(
        parts,
        [
            "The decision",
            "Pictures",
            "The checks",
            "The sites",
            "Variances",
            "Method",
            "The same models in R"
        ]
    );
}

#[test]
fn families_are_kinship_only_when_that_is_asked() {
    let list = |flags: &str| printed(&format!("select - --weights yield=1 --keep 3 {flags}"), &harvest());
    assert_eq!(list("--family family --per-family 9"), list("--threads 1"));
    assert_eq!(
        list("--family family --per-family 9 --family-kinship"),
        list("--family family")
    );
    assert_ne!(list("--family family"), list("--threads 1"));
}

#[test]
fn a_yield_is_derived_from_weights() {
    let weighed = harvest().replace(",yield,rust,", ",grain,water,");
    let best = |flags: &str| {
        rows(&printed(&format!("analyse - {flags}"), &weighed))[0]["raw_mean"]
            .parse::<f64>()
            .unwrap()
    };
    assert!((best("--yield-from grain --plot-area 5") - 2.0 * best("--trait grain")).abs() < 1e-6);
    assert!(refusal("analyse - --yield-from grain --plot-area 5 --moisture wet", &weighed).contains("no column “wet”"));
}

#[test]
fn rules_that_cannot_be_followed_are_refused_with_the_cause() {
    let harvest = harvest();
    for (flags, cause) in [
        ("--keep 5", "Give each trait that counts a weight"),
        ("--weights yeild=1", "no column “yeild”"),
        ("--weights yield", "write a trait, = and a number"),
        ("--weights yield=1,Yield=2", "twice"),
        ("--weights yield=1 --require height", "then <, <=, > or >="),
        (
            "--weights yield=1 --require rust<2 --require rust>3",
            "between its limits",
        ),
        ("--weights yield=1 --target rust=3", "needs a weight"),
        ("--weights yield=1 --family cross --per-family 2", "cross"),
    ] {
        let said = refusal(&format!("select - {flags}"), &harvest);
        assert!(said.contains(cause), "{flags}: {said}");
    }
}

#[test]
fn a_trait_with_no_weight_is_corrected_and_checked_too() {
    let harvest = harvest();
    let rusts = |flags: &str| {
        let list = rows(&printed(
            &format!("select - --keep 60 --exclude row=1 {flags}"),
            &harvest,
        ));
        BTreeMap::from_iter(list.iter().map(|row| (row["entry"].clone(), row["rust"].clone())))
    };
    assert_eq!(rusts("--weights yield=1"), rusts("--weights rust=1"));
    let coded = format!("{},-99\n", harvest.trim_end().rsplit_once(',').unwrap().0);
    let said = String::from_utf8(twinplot("select - --weights yield=1", &coded).stderr).unwrap();
    assert!(
        said.contains("is -99 in 1 plot") && said.contains("its predicted values are wrong"),
        "{said}"
    );
}
