//! Runs the report's analysis in R, on field books as users save them once the yields are in.
//!
//! `scripts/test` installs R and runs these. By hand: `cargo test --test report_in_r -- --ignored`.
#![cfg(feature = "cli")]

use std::path::PathBuf;
use std::process::{Command, Output};

const NAMES: [&str; 8] = ["Blé", "-1", "NA", "007", "Émile", "F", "G", "H"];
/// Each site with its number of twins. The second has so few that it gets one block, and the third gets no yields.
const SITES: [(&str, usize); 3] = [("2026.1", 8), ("2026.10", 2), ("2027", 8)];

struct Trial {
    folder: PathBuf,
    /// The field book's rows, the header first.
    book: Vec<Vec<String>>,
    code: String,
}

fn unescaped(code: &str) -> String {
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&amp;", "&"),
    ];
    entities
        .into_iter()
        .fold(code.to_owned(), |code, (from, to)| code.replace(from, to))
}

fn trial(test: &str, flags: &[&str]) -> Trial {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(test);
    std::fs::create_dir_all(&folder).unwrap();
    let plots = |&(site, twins): &(&'static str, usize)| {
        NAMES
            .iter()
            .enumerate()
            .map(move |(index, name)| format!("{site},{name},{}\n", 1 + usize::from(index < twins)))
    };
    std::fs::write(
        folder.join("Blé.csv"),
        format!("site,name,reps\n{}", SITES.iter().flat_map(plots).collect::<String>()),
    )
    .unwrap();
    let export = |format| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_twinplot"));
        let output = command
            .current_dir(&folder)
            .args(["fieldbook", "Blé.csv", "--format", format])
            .args(flags)
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let book = export("plain")
        .lines()
        .map(|line| line.split(',').map(str::to_owned).collect())
        .collect();
    let report = export("report");
    let code = report.split_once("<pre>").unwrap().1.split_once("</pre>").unwrap().0;
    Trial {
        folder,
        book,
        code: unescaped(code),
    }
}

impl Trial {
    /// Saves the book with yields in which entry number n is worth 1.5 n, and runs the code and then `more`.
    fn analyse(&self, save: impl Fn(String) -> Vec<u8>, more: &str) -> Output {
        let with_yield = |(index, row): (usize, &Vec<String>)| {
            let value = match (index, &*row[0], &*row[7], &*row[6]) {
                (0, ..) => "yield".to_owned(),
                (_, "2027", ..) | (_, _, "G", "2") => String::new(),
                (_, _, "H", "2") => "NA".to_owned(),
                _ => (1.5 * row[8].parse::<f64>().unwrap() + 10.0 * row[5].parse::<f64>().unwrap()).to_string(),
            };
            format!("{},{value}\r\n", row.join(","))
        };
        let file = self.code.split('"').nth(1).unwrap();
        std::fs::write(
            self.folder.join(file),
            save(self.book.iter().enumerate().map(with_yield).collect()),
        )
        .unwrap();
        std::fs::write(self.folder.join("analysis.R"), format!("{}\n{more}\n", self.code)).unwrap();
        Command::new("Rscript")
            .arg("analysis.R")
            .current_dir(&self.folder)
            .env("LC_ALL", "C.UTF-8")
            .output()
            .expect("R is installed")
    }
}

/// For a fit: its plots, and by how much each entry's estimate passes that of Blé.
const SUMMARY: &str = r#"summarise <- function(fit) {
  entries <- c("Blé", "-1", "NA", "007", "Émile", "F", "G", "H")
  means <- predict(fit, data.frame(entry = entries, block = "1"))
  cat(nobs(fit), round(means - means[1], 6), "\n")
}"#;
const DIFFERENCES: &str = "0 1.5 3 4.5 6 7.5 9 10.5";

fn printed(output: Output) -> Vec<String> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(|line| line.trim().to_owned())
        .collect()
}

#[test]
#[ignore = "needs R"]
fn every_site_with_yields_is_fitted_however_the_book_was_saved() {
    let trial = trial("several-sites", &[]);
    let blocks = |site: &str| {
        trial
            .book
            .iter()
            .filter(|row| row[0] == site)
            .map(|row| &row[5])
            .max()
            .unwrap()
            .clone()
    };
    assert!(blocks("2026.10") == "1" && blocks("2026.1") != "1");
    let latin = |text: String| text.chars().map(|letter| letter as u8).collect();
    let continental = |text: String| text.replace(',', ";").replace(".5\r", ",5\r").into_bytes();
    let marked = |text: String| format!("\u{feff}{text}").into_bytes();
    let ways: [&dyn Fn(String) -> Vec<u8>; 4] = [&String::into_bytes, &marked, &latin, &continental];
    for save in ways {
        let output = trial.analyse(
            save,
            &format!("{SUMMARY}\ncat(names(fits), \"\\n\"); for (fit in fits) summarise(fit)"),
        );
        assert_eq!(
            printed(output),
            [
                "2026.1 2026.10".to_owned(),
                format!("14 {DIFFERENCES}"),
                format!("10 {DIFFERENCES}")
            ]
        );
    }
}

#[test]
#[ignore = "needs R"]
fn one_site_is_fitted_and_text_among_its_yields_stops_the_analysis() {
    let trial = trial("one-site", &["--site", "2026.1"]);
    assert_eq!(
        printed(trial.analyse(String::into_bytes, &format!("{SUMMARY}\nsummarise(fit)"))),
        [format!("14 {DIFFERENCES}")]
    );
    let refused = trial.analyse(|text| text.replace(",NA\r", ",hail\r").into_bytes(), "");
    assert!(!refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("a yield is not a number"));
}

#[test]
#[ignore = "needs R"]
fn the_mixed_model_of_an_arranged_trial_finds_the_entries_under_a_trend() {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("arranged");
    std::fs::create_dir_all(&folder).unwrap();
    let names: String = (1..=60).map(|number| format!("L{number}\n")).collect();
    std::fs::write(folder.join("Oats.csv"), format!("entry\n{names}")).unwrap();
    for model in ["default", "brien", "rows=0,columns=0,nugget=0", "spatial=0,columns=0"] {
        let export = |format| {
            let flags = [
                "fieldbook",
                "Oats.csv",
                "-u",
                "40",
                "-b",
                "2",
                "--field",
                "10x10",
                "--model",
                model,
            ];
            let mut command = Command::new(env!("CARGO_BIN_EXE_twinplot"));
            let output = command
                .current_dir(&folder)
                .args(flags)
                .args(["--format", format])
                .output()
                .unwrap();
            String::from_utf8(output.stdout).unwrap()
        };
        std::fs::write(folder.join("plain.csv"), export("plain")).unwrap();
        let report = export("report");
        let code = report
            .split("<pre>")
            .skip(1)
            .map(|part| unescaped(part.split_once("</pre>").unwrap().0));
        let script = format!(
            "set.seed(1)
            sown <- read.csv('plain.csv')
            sown$yield <- with(sown, entry_number / 10 + sin(row / 2) + cos(column / 2) + rnorm(100, sd = 0.2))
            write.csv(sown, 'Oats_field_book.csv', row.names = FALSE)
            {}
            estimates <- summary(with_nlme(book))$tTable[, 1]
            estimates <- estimates[startsWith(names(estimates), 'entry')]
            truth <- as.integer(sub('entryL', '', names(estimates))) / 10
            raw <- tapply(book$yield, paste0('entry', book$entry), mean)[names(estimates)]
            stopifnot(length(estimates) == 59, var(estimates - truth) < var(raw - truth))",
            code.collect::<Vec<_>>().join("\n")
        );
        std::fs::write(folder.join("analysis.R"), script).unwrap();
        let output = Command::new("Rscript")
            .current_dir(&folder)
            .arg("analysis.R")
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{model}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}
