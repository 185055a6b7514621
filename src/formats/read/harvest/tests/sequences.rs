//! A file after a file, and a change of the trial between two.

use super::*;
use crate::blocks::design::{Edit, Place};
use crate::field::Randomisation;
use crate::formats::export::results::ResultFormat;
use crate::formats::findings::JoinFinding;
use crate::formats::reading::{Note, Taken, Taking};
use crate::harvest::{Fitting, OUTLIER, Request};
use crate::trial::{Book, Change, Document, Draft, Replacement, Shuffle, SiteIndex};
use std::sync::Arc;

const SECOND: SiteIndex = SiteIndex::new(1);
const RANDOMISE_SECOND: Change = Change::Randomise {
    only: Some(SECOND),
    shuffle: Shuffle::Plain(Randomisation {
        seed: 9,
        twins_apart: true,
    }),
};

/// The field book of one site or of all as `plot_name` and `header`. Entry L7 has what `cell` makes of 7.
fn book(trial: &Trial, only: Option<SiteIndex>, header: &str, cell: impl Fn(u32) -> String) -> String {
    let book = Book::of(trial, only).unwrap();
    let lines = book.lines().map(|(site, line)| {
        format!(
            "{},{}\n",
            site.plot_name(line),
            cell(line.entry.name[1..].parse().unwrap())
        )
    });
    format!("plot_name,{header}\n{}", lines.collect::<String>())
}

/// In which each entry's value is its number.
fn true_book(trial: &Trial, only: Option<SiteIndex>) -> String {
    book(trial, only, "yield", |number| number.to_string())
}

fn taken(open: &Trial, text: &str) -> Taken {
    read(text).taken_into(open, "File", Taking::default()).unwrap()
}

fn texts(taken: &Taken) -> Vec<String> {
    taken
        .findings
        .iter()
        .map(|finding| Note::from(finding.clone()).text)
        .collect()
}

fn changes(taken: &Taken) -> Vec<(&str, [usize; 3])> {
    let changes = taken.changes.iter().flatten();
    changes
        .map(|it| (it.name.as_str(), [it.added, it.changed, it.blanked]))
        .collect()
}

/// Each yield that is in use, with its site and its entry.
fn yields(trial: &Trial) -> Vec<(String, String, f64)> {
    let harvest = trial.harvest().unwrap();
    let column = harvest.column("yield").unwrap();
    let of_plot = |(index, plot): (usize, &HarvestedPlot)| {
        Some((
            harvest.sites[plot.site].clone(),
            plot.entry.clone(),
            column.in_use(index)?,
        ))
    };
    harvest.plots.iter().enumerate().filter_map(of_plot).collect()
}

fn assert_true(trial: &Trial, count: usize) {
    let yields = yields(trial);
    assert_eq!(yields.len(), count);
    assert!(
        yields.iter().all(|(_, entry, value)| *entry == format!("L{value}")),
        "{yields:?}"
    );
}

fn harvested() -> Trial {
    taken(&trial(), &true_book(&trial(), None)).trial
}

fn question(from: &Trial, change: Change) -> Option<String> {
    let step = Document::new(from.clone()).step("", from.apply(&change).unwrap())?;
    step.needs_consent()
        .map(|loss| format!("{} {}", loss.question().0, loss.describe()))
}

#[test]
fn a_site_that_is_randomised_after_another_was_harvested_joins_to_its_new_book() {
    let first = taken(&trial(), &true_book(&trial(), Some(SiteIndex::FIRST))).trial;
    let again = first.after(RANDOMISE_SECOND);
    assert_eq!(question(&first, RANDOMISE_SECOND), None);
    assert_true(&taken(&again, &true_book(&again, Some(SECOND))).trial, 30);
}

#[test]
fn a_site_with_values_is_laid_out_anew_only_by_giving_them_up() {
    let before = harvested();
    let after = before.after(RANDOMISE_SECOND);
    assert_true(&after, 15);
    let asked = "Give up the values? The trial will lose 15 values at “Site 2”.";
    assert_eq!(question(&before, RANDOMISE_SECOND).unwrap(), asked);
    let asked = question(&before, Change::RemoveValues).unwrap();
    assert!(
        asked.ends_with("15 values at “Site 1” and 15 values at “Site 2”."),
        "{asked}"
    );
}

#[test]
fn a_value_that_is_corrected_to_a_blank_is_lost_and_the_file_says_so_first() {
    let before = harvested();
    let sevens = yields(&before).iter().filter(|it| it.1 == "L7").count();
    for blank in ["", "NA"] {
        let text = book(&before, None, "yield", |number| {
            if number == 7 {
                blank.to_owned()
            } else {
                number.to_string()
            }
        });
        let after = taken(&before, &text);
        assert_eq!(changes(&after), [("yield", [0, 0, sevens])]);
        assert_true(&after.trial, 30 - sevens);
        let keeping = Taking {
            blanks: Blanks::Keep,
            ..Taking::default()
        };
        assert_eq!(read(&text).taken_into(&before, "", keeping).unwrap().trial, before);
    }
}

#[test]
fn a_site_that_a_file_leaves_wholly_blank_keeps_its_values() {
    let before = harvested();
    let blank = book(&before, Some(SECOND), "yield", |_| String::new());
    let text = true_book(&before, Some(SiteIndex::FIRST)) + blank.split_once('\n').unwrap().1;
    assert_eq!(taken(&before, &text).trial, before);
}

#[test]
fn next_seasons_copy_has_no_values_and_a_backup_has_all() {
    let before = harvested().as_exported(None);
    assert_eq!(before.backup().renamed(before.name()), before);
    let next = before.for_next_season();
    assert!(next.harvest().is_none() && !next.is_exported() && next.same_layout(&before));
    let text = book(&next, None, "yield", |number| {
        if number > 5 { number.to_string() } else { String::new() }
    });
    assert!(yields(&taken(&next, &text).trial).iter().all(|it| it.2 > 5.0));
}

#[test]
fn a_trait_is_one_in_any_letter_case() {
    let first = taken(
        &trial(),
        &book(&trial(), Some(SiteIndex::FIRST), "Yield", |it| it.to_string()),
    )
    .trial;
    let both = taken(&first, &true_book(&first, Some(SECOND)));
    assert_eq!(changes(&both), [("Yield", [15, 0, 0])]);
    assert_eq!(both.trial.harvest().unwrap().traits(), ["Yield"]);
}

#[test]
fn a_corrected_entry_or_site_reaches_the_harvest_and_its_rows_are_taken() {
    let before = harvested();
    let replacement = Replacement {
        old: "L7".to_owned(),
        of_fillers: false,
        cells: Vec::new(),
        new: "L70".to_owned(),
        is_filler: false,
        only: None,
    };
    let replaced = before.after(Change::Replace(replacement.clone()));
    let asked = question(&before, Change::Replace(replacement)).unwrap();
    assert!(asked.starts_with("Correct harvested plots? The values of"), "{asked}");
    assert!(yields(&replaced).iter().all(|it| (it.1 == "L70") == (it.2 == 7.0)));

    let renamed = replaced.after(Change::RenameSite(SECOND, "Hill".to_owned()));
    let plot = renamed
        .unharvested()
        .plots
        .into_iter()
        .rfind(|plot| plot.entry == "L70")
        .unwrap();
    let after = taken(
        &renamed,
        &format!("site,plot,entry,yield\nHill,{},L70,70\n", plot.number.unwrap()),
    );
    assert!(yields(&after.trial).contains(&("Hill".to_owned(), "L70".to_owned(), 70.0)));

    let mut draft = Draft::revision_of(&before, 0);
    draft.plan.set_site_count(1);
    assert_true(&examples::built(&draft), 15);
}

#[test]
fn a_corrected_name_and_a_traits_direction_reach_the_ranking() {
    let rename = Change::RenameEntry {
        old: "L1".to_owned(),
        new: "Right".to_owned(),
    };
    assert_eq!(question(&harvested(), rename.clone()), None);
    let first = |trial: &Trial| {
        let mut fitting = Fitting::new(Arc::new(trial.harvest().unwrap()), trial.analysis().clone(), None).unwrap();
        crate::blocks::search::Rounds::finish(&mut fitting);
        fitting.into_analysis().ranking(None).entries[0].entry.clone()
    };
    // Twins that agree exactly leave no error to fit.
    let plots = std::cell::Cell::new(0);
    let noisy = book(&harvested(), None, "yield", |number| {
        format!("{number}.0{}", plots.replace(plots.get() + 1) % 7)
    });
    let renamed = taken(&harvested(), &noisy)
        .trial
        .after(rename)
        .after(Change::Analyse(Request::of("yield")));
    let measure = crate::harvest::Measure {
        unit: "%".to_owned(),
        is_lower_better: true,
    };
    let lower = renamed.after(Change::DescribeTrait {
        old: "yield".to_owned(),
        name: "rust".to_owned(),
        measure,
    });
    assert_eq!([first(&renamed), first(&lower)], ["L12", "Right"]);
}

#[test]
fn a_removed_plot_takes_only_its_own_value() {
    let removed = harvested().after_edit(SECOND, Edit::RemovePlot(Place { block: 0, plot: 1 }));
    assert_true(&removed, 29);
}

#[test]
fn a_list_with_last_years_yields_does_not_hide_this_years() {
    let mut draft = examples::lines(12, 1);
    draft.plan.set_site_count(2);
    let list = Arc::make_mut(&mut draft.list);
    list.other_columns.push("yield".to_owned());
    list.entries
        .iter_mut()
        .zip(101..)
        .for_each(|(row, old)| row.other.push(format!("{old}")));
    let trial = examples::built(&draft);
    let old = |only| book(&trial, only, "yield", |number| (100 + number).to_string());
    let refusal = read(&old(None)).taken_into(&trial, "", Taking::default()).unwrap_err();
    assert_eq!(refusal[0], JoinFinding::NoTraits);

    let half = taken(
        &trial,
        &(true_book(&trial, Some(SiteIndex::FIRST)) + old(Some(SECOND)).split_once('\n').unwrap().1),
    );
    assert!(texts(&half)[0].starts_with("At Site 2, “yield” only repeats the entry list’s"));
    assert_true(&half.trial, 15);

    let whole = taken(&half.trial, &true_book(&trial, None)).trial;
    let mut fitting = Fitting::new(Arc::new(whole.harvest().unwrap()), Request::of("yield"), None).unwrap();
    crate::blocks::search::Rounds::finish(&mut fitting);
    let ExportContents::Text(ranking) = ResultFormat::Ranking.contents(&whole, &fitting.into_analysis(), None) else {
        panic!("a CSV file is text")
    };
    assert!(ranking.lines().next().unwrap().ends_with(",yield_listed"), "{ranking}");
}

/// Sites with no plot numbers and no positions, in which the first entry has `first`.
fn table(sites: &[&str], first: u32) -> String {
    let plots = |site: &&str| {
        let row = |(block, entry): (u32, u32)| {
            format!("{site},L{entry},{block},{}\n", if entry == 1 { first } else { entry })
        };
        [(1, 2), (2, 1), (1, 1), (2, 2), (1, 3), (2, 3), (2, 3)]
            .map(row)
            .concat()
    };
    format!("env,id,block,yield\n{}", sites.iter().map(plots).collect::<String>())
}

#[test]
fn a_table_of_its_own_takes_a_further_site_and_a_correction_and_keeps_its_exclusions() {
    let first = taken(&trial(), &table(&["North", "South"], 1));
    assert!(first.joined.is_none());
    let order: Vec<f64> = yields(&first.trial).iter().map(|it| it.2).take(7).collect();
    assert_eq!(order, [2.0, 1.0, 1.0, 2.0, 3.0, 3.0, 3.0]);
    let excluded = first.trial.after(Change::Exclude {
        trait_name: "yield".to_owned(),
        plots: vec![0],
        reason: Some(OUTLIER.to_owned()),
    });

    let more = taken(&excluded, &table(&["West"], 1));
    assert_eq!(
        (more.trial.site_names(), changes(&more)),
        (vec!["North", "South", "West"], vec![("yield", [7, 0, 0])])
    );
    assert_true(&more.trial, 20);

    let corrected = taken(&more.trial, &table(&["North", "South", "West"], 9));
    assert_eq!(
        (changes(&corrected), yields(&corrected.trial).len()),
        (vec![("yield", [0, 6, 0])], 20)
    );
    assert_eq!(saved::read(&saved::write(&corrected.trial)), Ok(corrected.trial));

    let apart = Taking {
        is_own_trial: true,
        ..Taking::default()
    };
    assert_eq!(
        read(&table(&["West"], 1))
            .taken_into(&excluded, "", apart)
            .unwrap()
            .trial
            .site_names(),
        ["West"]
    );
}

#[test]
fn two_tablets_that_each_leave_the_others_half_blank_make_one_harvest() {
    let half = |rest: u32| {
        let cell = |number: u32| {
            if number % 2 == rest {
                number.to_string()
            } else {
                String::new()
            }
        };
        read(&book(&trial(), None, "yield", cell)).tables
    };
    assert_true(
        &trial().loaded(&Loading::of([half(0), half(1)].concat())).unwrap().trial,
        30,
    );
}

#[test]
fn a_file_that_may_be_of_an_earlier_numbering_or_season_is_doubted() {
    let before = harvested();
    let doubt = |open: &Trial, text: &str| texts(&taken(open, text)).concat();
    assert_eq!(doubt(&before, &true_book(&before, None)), "");
    let numbering = crate::field::Numbering {
        serpentine: false,
        ..Default::default()
    };
    let renumbered = before.after(Change::Renumber {
        only: Some(SECOND),
        numbering,
    });
    let renumbered = saved::read(&saved::write(&renumbered)).unwrap();
    assert_true(&renumbered, 30);
    assert!(doubt(&renumbered, &true_book(&before, None)).starts_with("The plots of “Site 2” were renumbered"));

    let with_entries = book(&before, None, "entry,yield", |number| format!("L{number},{number}"));
    assert!(doubt(&before.for_next_season(), &with_entries).starts_with("The file’s plot names begin “Test_Site_1”"));
}

#[test]
fn plot_numbers_outrank_entries_and_blocks() {
    let file = |plots: &[(u32, &str)]| {
        let row = |(plot, entry): &(u32, &str)| format!("{plot},1,{entry},{plot}\n");
        format!("plot,block,entry,yield\n{}", plots.iter().map(row).collect::<String>())
    };
    let first = taken(&trial(), &file(&[(1, "A"), (2, "B"), (3, "C"), (4, "D"), (5, "A")])).trial;
    let again = taken(&first, &file(&[(5, "A"), (4, "D"), (3, "B"), (2, "C"), (1, "A")]));
    assert_eq!((changes(&again), &again.trial), (vec![], &first));
    assert!(texts(&again)[0].contains("row 4 has “B”, where the trial has “C”"));
    assert!(
        taken(
            &first.after(Change::RemoveValues),
            &file(&[(11, "A"), (12, "B"), (13, "C"), (14, "D"), (15, "A")])
        )
        .joined
        .is_none()
    );
}

#[test]
fn a_corrected_plot_has_its_new_entrys_family() {
    let mut draft = examples::lines(12, 1);
    let list = Arc::make_mut(&mut draft.list);
    list.other_columns.push("family".to_owned());
    list.entries
        .iter_mut()
        .zip(1..)
        .for_each(|(row, number)| row.other.push(format!("F{number}")));
    let trial = examples::built(&draft);
    let loaded = taken(
        &trial,
        &book(&trial, None, "family,yield", |number| format!("F{number},{number}")),
    )
    .trial;
    let replacement = Replacement {
        old: "L7".to_owned(),
        of_fillers: false,
        cells: Vec::new(),
        new: "L2".to_owned(),
        is_filler: false,
        only: None,
    };
    let harvest = loaded.after(Change::Replace(replacement)).harvest().unwrap();
    for (plot, family) in harvest.plots.iter().zip(&harvest.column("family").unwrap().values) {
        assert_eq!(family.to_string(), plot.entry.replace('L', "F"));
    }
}

#[test]
fn values_that_an_older_file_kept_with_their_own_layout_are_not_doubled_in_silence() {
    let open = saved::read(include_str!(
        "../../../../../tests/fixtures/release-2/changed.twinplot.json"
    ))
    .unwrap();
    let notes = texts(&taken(&open, "site,plot,yield\nSite 2,1,20\n"));
    assert!(notes.iter().any(|note| note.contains("would count twice")));
    let corrected = taken(&open, "site,plot,yield\n\"Site 2, as harvested\",1,99\n");
    assert_eq!(changes(&corrected), [("yield", [0, 1, 0])]);
}

#[test]
fn tables_of_one_file_that_disagree_are_pointed_out() {
    let tables = ["4", "4", "5"].map(|value| read(&format!("plot_name,yield\nTest_Site_1_1,{value}\n")).tables);
    let joined = trial().loaded(&Loading::of(tables.concat())).unwrap();
    let doubts = joined
        .doubts
        .iter()
        .map(ToString::to_string)
        .filter(|doubt| doubt.contains("different"));
    let expected = "The file’s tables give 1 plot different values of “yield”. Those of the last table are used.";
    assert_eq!(doubts.collect::<Vec<_>>(), [expected]);
}
