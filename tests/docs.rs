//! Runs the commands that the docs show, and follows their links.
#![cfg(all(feature = "cli", unix))]

use std::path::{Path, PathBuf};
use std::process::Command;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let in_folder = |folder: &str| std::fs::read_dir(root.join(folder)).unwrap();
    let docs = in_folder("docs")
        .chain(in_folder("docs/guides"))
        .map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([root.join("README.md")]);
    pages
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// The PATH, with the command line first.
fn search_path() -> String {
    let programs = Path::new(env!("CARGO_BIN_EXE_twinplot")).parent().unwrap();
    format!("{}:{}", programs.display(), std::env::var("PATH").unwrap())
}

/// A folder to run an example in.
fn folder(name: impl AsRef<Path>) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// In a `console` block, a line that starts with `$` must succeed, and print each line that follows it.
#[test]
fn every_command_runs_and_prints_what_is_shown() {
    let mut commands = 0;
    for (path, text) in pages() {
        let folder = folder(path.file_stem().unwrap());
        let mut printed = String::new();
        for line in text
            .split("```console\n")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines())
        {
            let Some(command) = line.strip_prefix("$ ") else {
                assert!(
                    printed.lines().any(|it| it == line),
                    "{}: “{line}” is not in\n{printed}",
                    path.display()
                );
                continue;
            };
            let output = Command::new("sh")
                .args(["-c", command])
                .env("PATH", search_path())
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{command}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            printed = String::from_utf8_lossy(&output.stdout).into_owned();
            commands += 1;
        }
    }
    assert!(commands >= 8);
}

/// A block of R or of Python must run, and print what the `text` block after it shows.
#[test]
#[ignore = "needs R and Python"]
fn the_examples_in_r_and_in_python_print_what_is_shown() {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/command-line.md")).unwrap();
    for (language, program) in [("r", "Rscript"), ("python", "python3")] {
        let (_, rest) = page.split_once(&format!("```{language}\n")).unwrap();
        let (code, rest) = rest.split_once("```").unwrap();
        let shown = rest.split_once("```text\n").unwrap().1.split("```").next().unwrap();
        let folder = folder(language);
        std::fs::write(folder.join("example"), code).unwrap();
        let output = Command::new(program)
            .arg("example")
            .env("PATH", search_path())
            .current_dir(folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(String::from_utf8_lossy(&output.stdout), shown);
    }
}

#[test]
fn every_link_to_a_file_leads_to_one() {
    for (path, text) in pages() {
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                path.parent().unwrap().join(target).exists(),
                "{} links to {target}",
                path.display()
            );
        }
    }
}
