//! `analyse`, as a script uses it, and against lme4 and nlme.
//!
//! `scripts/test` installs R and runs those. By hand: `cargo test --test harvest -- --include-ignored`.
#![cfg(feature = "cli")]

mod common;

use common::{noise, printed, refusal};
use serde_json::Value;
use std::path::Path;
use std::process::Command;

/// A field book of 60 lines on 10 × 9 at each site, with a covariate and yields. The later lines are the better.
fn harvest(sites: usize) -> String {
    let list = (0..60).fold("entry\n".to_owned(), |list, line| format!("{list}L{line}\n"));
    let book = printed(
        &format!("fieldbook - --name T --seed 3 --field 10x9 -b 5 --twice 30 --sites {sites}"),
        &list,
    );
    let mut lines = book.lines();
    let mut text = format!("{},weed,yield\n", lines.next().unwrap());
    for (plot, line) in (0..).zip(lines) {
        let cells: Vec<&str> = line.split(',').collect();
        let [row, column, block, entry] =
            [cells[3], cells[4], cells[5], &cells[7][1..]].map(|cell| cell.parse::<f64>().unwrap());
        let weed = (4.0 * noise(plot + 999)).round();
        let soil = (row / 1.5).sin() + (column / 2.0 + row / 3.0).cos() + 3.0 * noise(block as u64 + 5000);
        let value = if plot % 40 == 7 {
            "NA".to_owned()
        } else {
            format!("{:.3}", 20.0 + entry / 15.0 + soil - 0.3 * weed + 1.5 * noise(plot))
        };
        text += &format!("{line},{weed},{value}\n");
    }
    text
}

fn analysis(flags: &str, harvest: &str) -> Value {
    serde_json::from_str(&printed(
        format!("analyse - --trait yield --json {flags}").trim(),
        harvest,
    ))
    .unwrap()
}

fn line_of(entry: &Value) -> usize {
    entry["entry"].as_str().unwrap()[1..].parse().unwrap()
}

#[test]
fn with_no_model_given_one_is_chosen_and_the_best_lines_come_first() {
    let found = analysis("", &harvest(1));
    assert!(
        found["model"].as_str().unwrap().contains("trend") && found["plots"] == 87,
        "{}",
        found["model"]
    );
    assert!(found["heritability"].as_f64().unwrap() > 0.6 && found["rho_row"].as_f64().unwrap() > 0.3);
    assert!(
        found["entries"].as_array().unwrap()[..5]
            .iter()
            .all(|entry| line_of(entry) >= 45)
    );
    let ranking = printed("analyse - --trait yield", &harvest(1));
    assert!(
        ranking.starts_with("rank,entry,type,prediction,standard_error,effect,")
            && ranking.contains(",-")
            && !ranking.contains('\'')
    );
}

#[test]
fn the_ranking_has_the_columns_that_describe_an_entry() {
    let described = |(index, line): (usize, &str)| match line.split(',').nth(7).filter(|_| index > 0) {
        Some(entry) => format!("{line},of {entry},x,note {index}\n"),
        None => format!("{line},family,Rank,remark\n"),
    };
    let book: String = harvest(1).lines().enumerate().map(described).collect();
    let ranking = printed("analyse - --trait yield", &book);
    let (header, rows) = ranking.split_once('\n').unwrap();
    assert!(
        header.trim_end().ends_with(",set_aside_plots,family,Rank_listed"),
        "{header}"
    );
    assert_eq!(rows.lines().count(), 60);
    for row in rows.lines() {
        assert!(
            row.ends_with(&format!(",of {},x", row.split(',').nth(1).unwrap())),
            "{row}"
        );
    }
}

#[test]
fn several_sites_are_combined_and_one_can_be_had_alone() {
    let harvest = harvest(3);
    let all = analysis("--threads 1", &harvest);
    assert_eq!(all, analysis("--threads 3", &harvest));
    // The entries' true variance is 1.36, and they do alike at every site.
    let [entries, interaction] = ["entry", "entry:site"].map(|key| all["variances"][key].as_f64().unwrap());
    assert!(
        (entries - 1.36).abs() < 0.3 && interaction < entries / 5.0,
        "{entries}, {interaction}"
    );
    assert!(
        all["entries"].as_array().unwrap()[..5]
            .iter()
            .all(|entry| line_of(entry) >= 48)
    );
    assert_eq!(
        analysis("--site B", &harvest.replace("Site 2", "B"))["variances"],
        all["sites"][1]["variances"]
    );
}

#[test]
fn values_that_name_only_their_plots_are_joined_to_the_book() {
    let harvest = harvest(1);
    let book: String = harvest
        .lines()
        .map(|line| line.rsplitn(3, ',').last().unwrap().to_owned() + "\n")
        .collect();
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join("sown.csv"), book).unwrap();
    let ends = |line: &str| {
        format!(
            "{};{}\n",
            line.split(',').nth(2).unwrap(),
            line.rsplit(',').next().unwrap().replace('.', ",")
        )
    };
    let values: String = harvest.lines().map(ends).collect();
    assert_eq!(
        analysis("--book sown.csv", &values)["log_likelihood"],
        analysis("", &harvest)["log_likelihood"]
    );
    assert!(refusal("analyse - --trait yield", &values).contains("give its trial with --book"));
}

#[test]
fn a_harvest_sheet_in_its_own_order_and_with_the_users_plot_names_comes_back() {
    let list = (0..20).fold("entry\n".to_owned(), |list, line| format!("{list}L{line}\n"));
    let flags =
        "fieldbook - --field 5x6 --twice 10 --plot-names {plot:4} --harvest-from bottom-left --harvest-by-column";
    let sheet = printed(&format!("{flags} --format harvest"), &list);
    let rows: Vec<Vec<&str>> = sheet.lines().skip(1).map(|line| line.split(',').collect()).collect();
    // The order, the plot's name, its row and its column.
    let walked = |step: usize| [1, 3, 4, 5].map(|cell| rows[step][cell]).join(" ");
    assert_eq!([0, 4, 5].map(walked), ["1 0025 5 1", "5 0001 1 1", "6 0002 1 2"]);

    let value = |row: &Vec<&str>| row[7][1..].parse::<f64>().unwrap() + noise(row[2].parse().unwrap());
    let filled = rows.iter().fold(sheet.lines().next().unwrap().to_owned(), |text, row| {
        format!("{text}\n{}{}", row.join(","), value(row))
    });
    let own = printed("analyse - --random block", &filled);
    assert!(own.lines().nth(1).unwrap().starts_with("1,L19,"));

    // A spreadsheet has taken the zeros off the names.
    let named = rows.iter().fold("plot_name,yield".to_owned(), |text, row| {
        format!("{text}\n{},{}", row[2], value(row))
    });
    let book = printed(flags, &list);
    assert!(book.starts_with("site,plot,plot_name,row,column,block,rep,entry,entry_number,type,harvest_order\n"));
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join("named.csv"), book).unwrap();
    assert!(
        printed("analyse - --random block --book named.csv", &named)
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("1,L19,")
    );
    assert!(refusal(&format!("{flags} --sites 2"), &list).contains("Two plots would both be called"));
}

#[test]
fn what_cannot_be_analysed_is_refused_with_its_cause() {
    let harvest = harvest(1);
    for (flags, words) in [
        ("", "The file’s traits are: yield and weed."),
        (" --trait entry", "“entry” holds more text than numbers"),
        (" --trait yield --random soil", "There is no column “soil”"),
        (
            " --trait yield --random plot",
            "cannot tell the variance of “plot” from the model’s other terms. Leave out --random",
        ),
        (" --trait yield --entries fixed --random entry", "both fixed and random"),
    ] {
        let refusal = refusal(&format!("analyse -{flags}"), &harvest);
        assert!(refusal.contains(words), "{flags}: {refusal}");
    }
    let with_text = harvest.replacen(",NA", ",mice", 1);
    assert!(refusal("analyse - --trait yield", &with_text).contains("Not a number, under “yield”: row 9 has “mice”."));
    assert_eq!(analysis("--text-as-lost", &with_text), analysis("", &harvest));
}

/// Runs the report's code for a model, and then `more`. Returns our analysis and the numbers that R prints.
fn in_r(name: &str, flags: &str, more: &str) -> (Value, Vec<f64>) {
    let harvest = harvest(1);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    let file = |format: &str| printed(&format!("analyse - --trait yield {flags} --format {format}"), &harvest);
    std::fs::write(folder.join("Trial_yield_plots.csv"), file("plots")).unwrap();
    let report = file("report");
    let code = report
        .split("<pre>")
        .nth(1)
        .unwrap()
        .split("</pre>")
        .next()
        .unwrap()
        .replace("&lt;", "<")
        .replace("&quot;", "\"");
    // R's likelihood has the term in 2π, for the plots less the fixed effects.
    let likelihood = "fit <- fits[[1]]\nfixed <- length(if (inherits(fit, 'gls')) coef(fit) else nlme::fixef(fit))\n\
        show <- function(x) cat(format(x, digits = 12), '')\nshow(as.numeric(logLik(fit)) + (nrow(site) - fixed) * \
        log(2 * pi) / 2)";
    std::fs::write(folder.join("fit.R"), format!("{code}\n{likelihood}\n{more}\n")).unwrap();
    let output = Command::new("Rscript")
        .arg("fit.R")
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let numbers = String::from_utf8(output.stdout)
        .unwrap()
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    (analysis(flags, &harvest), numbers)
}

fn assert_agree(ours: &[&Value], theirs: &[f64]) {
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().map(|value| value.as_f64().unwrap()).zip(theirs) {
        assert!((ours - theirs).abs() < 2e-3, "{ours} against {theirs}");
    }
}

fn entry<'a>(analysis: &'a Value, name: &str) -> &'a Value {
    analysis["entries"]
        .as_array()
        .unwrap()
        .iter()
        .find(|entry| entry["entry"] == name)
        .unwrap()
}

#[test]
#[ignore = "needs R"]
fn crossed_random_factors_agree_with_lme4() {
    let more =
        "v <- lme4::VarCorr(fit)\nshow(c(v$entry, v$term2, v$term3, sigma(fit)^2, lme4::ranef(fit)$entry['L9', 1]))";
    let (ours, theirs) = in_r("lme4", "--fixed weed --random row,column", more);
    let [entries, rows, columns, residual] = ["entry", "row", "column", "residual"].map(|key| &ours["variances"][key]);
    assert_agree(
        &[
            &ours["log_likelihood"],
            entries,
            rows,
            columns,
            residual,
            &entry(&ours, "L9")["effect"],
        ],
        &theirs,
    );
}

#[test]
#[ignore = "needs R"]
fn a_trend_with_random_entries_and_a_nugget_agrees_with_nlme() {
    let more = "k <- coef(fit$modelStruct$corStruct, unconstrained = FALSE)\nshow(c(k[['range']], fit$sigma^2 * \
        k[['nugget']]))";
    let (ours, theirs) = in_r("lme", "--fixed weed --random nugget --spatial ar1", more);
    // The code scales the distances so that our correlations are a range of 1.
    assert_agree(
        &[&ours["log_likelihood"], &1.into(), &ours["variances"]["nugget"]],
        &theirs,
    );
}

#[test]
#[ignore = "needs R"]
fn a_trend_with_fixed_entries_agrees_with_nlme() {
    let more = "show(c(fit$sigma^2, coef(fit)[[1]], sqrt(vcov(fit)[1, 1])))";
    let (ours, theirs) = in_r("gls", "--entries fixed --spatial ar1", more);
    let first = entry(&ours, "L0");
    assert_agree(
        &[
            &ours["log_likelihood"],
            &ours["variances"]["spatial"],
            &first["prediction"],
            &first["standard_error"],
        ],
        &theirs,
    );
}
