//! Traits that are named before the harvest, from the sheet that goes out to the yield that is derived.

use super::*;
use crate::formats::export::{Details, Export, ExportContents, Format};
use crate::formats::reading::Taking;
use crate::harvest::Measure;
use crate::trial::examples::{built, lines};
use crate::trial::{Change, PlotArea, SiteIndex, WeightUnit, YieldFormula};

fn formula() -> YieldFormula {
    YieldFormula {
        weight: "weight".to_owned(),
        unit: WeightUnit::Kg,
        area: PlotArea::Same(7.5),
        moisture: Some("moisture".to_owned()),
        standard_moisture: 14.0,
    }
}

fn planned() -> Trial {
    let height = Change::PlanTrait("height (cm)".to_owned());
    built(&lines(12, 1))
        .after(height)
        .after(Change::DeriveYield("yield".to_owned(), formula()))
}

fn exported(trial: &Trial, format: Format) -> String {
    let export = Export {
        trial: trial.clone(),
        site: None,
        format,
        details: Details::default(),
    };
    let Ok(ExportContents::Text(text)) = export.run() else {
        panic!("it is text")
    };
    text
}

/// The harvest `sheet`, whose first rows get these `cells` and whose others get usual ones.
fn filled(sheet: &str, cells: &[&str]) -> String {
    let row = |(index, line): (usize, &str)| {
        let usual = format!("{},6.{index},1{}.5", 90 + index, index % 7);
        format!(
            "{},{}\n",
            line.trim_end_matches(','),
            cells.get(index).copied().unwrap_or(&usual)
        )
    };
    format!(
        "{}\n{}",
        sheet.lines().next().unwrap(),
        String::from_iter(sheet.lines().skip(1).enumerate().map(row))
    )
}

fn loaded(trial: &Trial, text: &str) -> Trial {
    trial.after(
        read(text)
            .taken_into(trial, "File", Taking::default())
            .unwrap()
            .change
            .unwrap(),
    )
}

/// Those of the first plots that are in use.
fn yields(trial: &Trial) -> [Option<f64>; 4] {
    [0, 1, 2, 3].map(|plot| trial.harvest().unwrap().column("yield").unwrap().in_use(plot))
}

fn refusal(trial: &Trial, change: Change) -> String {
    trial.apply(&change).unwrap_err().to_string()
}

#[test]
fn the_sheet_and_the_trait_file_have_what_is_to_be_recorded() {
    assert!(
        exported(&built(&lines(12, 1)), Format::Harvest)
            .lines()
            .next()
            .unwrap()
            .ends_with(",type,yield")
    );
    let trial = planned().after(Change::PlanTrait("=rust, \"brown\"".to_owned()));
    let header = ",type,height (cm),weight (kg),moisture (%),\"'=rust, \"\"brown\"\"\"";
    assert!(
        exported(&trial, Format::Harvest)
            .lines()
            .next()
            .unwrap()
            .ends_with(header)
    );
    assert_eq!(
        Vec::from_iter(exported(&trial, Format::Traits).lines())[..2],
        [
            "trait,format,defaultValue,minimum,maximum,details,categories,isVisible,realPosition",
            "height,numeric,,,,cm,,true,1"
        ]
    );
}

#[test]
fn a_yield_follows_its_weight_through_corrections_and_says_where_it_is_lost() {
    let (trial, sheet) = (planned(), exported(&planned(), Format::Harvest));
    let trial = loaded(&trial, &filled(&sheet, &["90,6,14", "91,6,22.6", "92,6,", "93,6,135"]));
    assert_eq!(
        trial.harvest().unwrap().traits(),
        ["yield", "height", "weight", "moisture"]
    );
    assert_eq!(yields(&trial), [Some(8.0), Some(7.2), None, None]);
    let notes = Vec::from_iter(trial.notes_on_harvest());
    assert!(
        notes.len() == 1 && notes[0].starts_with("“yield” is lost in 2 plots with a weight, but no moisture"),
        "{notes:?}"
    );

    let exclude = |name: &str, reason: Option<&str>| Change::Exclude {
        trait_name: name.to_owned(),
        plots: vec![0],
        reason: reason.map(str::to_owned),
    };
    for name in ["yield", "moisture"] {
        let aside = trial.after(exclude(name, Some("lodged")));
        assert_eq!(yields(&aside)[0], None);
        assert_eq!(aside.after(exclude("yield", None)), trial);
    }
    let rescale = Change::Rescale {
        trait_name: "yield".to_owned(),
        site: SiteIndex::FIRST,
        factor: 0.1,
    };
    assert_eq!(yields(&trial.after(rescale))[0], Some(0.8));

    let rename = Change::DescribeTrait {
        old: "weight".to_owned(),
        name: "grain".to_owned(),
        measure: trial.traits()[1].measure.clone(),
    };
    let mended = loaded(
        &trial.after(rename),
        &filled(&sheet, &["90,3,14", "91,6,22.6", "92,6,14", "93,6,14"]),
    );
    assert_eq!(
        (yields(&mended), mended.notes_on_harvest().count()),
        ([Some(4.0), Some(7.2), Some(8.0), Some(8.0)], 0)
    );
    let in_pounds = YieldFormula {
        weight: "Grain".to_owned(),
        unit: WeightUnit::Lb,
        moisture: None,
        ..formula()
    };
    assert_eq!(
        yields(&mended.after(Change::DeriveYield("yield".to_owned(), in_pounds)))[1],
        Some(3.6287)
    );
    assert_eq!(trial.after(Change::RemoveValues).traits(), planned().traits());
}

#[test]
fn a_sheet_that_went_out_before_a_trait_was_renamed_still_fills_it() {
    let (trial, sheet) = (planned().as_exported(None), exported(&planned(), Format::Harvest));
    let measure = Measure {
        unit: "cm".to_owned(),
        is_lower_better: true,
    };
    let renamed = trial.after(Change::DescribeTrait {
        old: "height".to_owned(),
        name: "straw".to_owned(),
        measure,
    });
    assert_eq!(
        loaded(&renamed, &filled(&sheet, &[])).harvest().unwrap().traits(),
        ["yield", "straw", "weight", "moisture"]
    );
}

#[test]
fn what_could_not_be_recorded_or_derived_is_refused() {
    let trial = planned();
    let derive = |formula| Change::DeriveYield("yield".to_owned(), formula);
    assert!(refusal(&trial, Change::PlanTrait("Block".to_owned())).contains("a column of the field book"));
    assert!(refusal(&trial, Change::PlanTrait("HEIGHT (m)".to_owned())).contains("already has one"));
    assert!(refusal(&trial, Change::UnplanTrait("weight".to_owned())).contains("“yield” is derived from “weight”"));
    assert!(
        refusal(
            &trial,
            derive(YieldFormula {
                area: PlotArea::Same(0.0),
                ..formula()
            })
        )
        .contains("area")
    );
    assert!(
        refusal(
            &trial,
            derive(YieldFormula {
                standard_moisture: 100.0,
                ..formula()
            })
        )
        .contains("moisture")
    );
    assert!(
        refusal(
            &trial,
            derive(YieldFormula {
                weight: "yield".to_owned(),
                ..formula()
            })
        )
        .contains("yield")
    );
    let plain = built(&lines(12, 1));
    let with_yields = loaded(
        &plain,
        &filled(
            &exported(&plain, Format::Harvest).replace(",yield", ",yield,weight,moisture"),
            &[],
        ),
    );
    assert!(refusal(&with_yields, derive(formula())).contains("not known to be in t/ha"));
}

#[test]
fn a_weight_in_another_unit_is_followed_or_named() {
    let in_unit = |unit: &str| {
        let measure = Measure {
            unit: unit.to_owned(),
            is_lower_better: false,
        };
        Change::DescribeTrait {
            old: "weight".to_owned(),
            name: "weight".to_owned(),
            measure,
        }
    };
    let in_grams = planned().after(in_unit("g"));
    assert_eq!(
        yields(&loaded(
            &in_grams,
            &filled(&exported(&in_grams, Format::Harvest), &["90,6000,14"])
        ))[0],
        Some(8.0)
    );
    assert!(refusal(&in_grams, in_unit("t")).contains("must be kg, g or lb"));

    let mixed = loaded(&in_grams, &filled(&exported(&planned(), Format::Harvest), &["90,6,14"]));
    assert!(
        mixed
            .notes_on_harvest()
            .any(|note| note.starts_with("There is no “yield” yet") && note.contains("“weight (kg)”"))
    );
    let derive = |unit| {
        Change::DeriveYield(
            "yield".to_owned(),
            YieldFormula {
                weight: "weight (kg)".to_owned(),
                unit,
                ..formula()
            },
        )
    };
    assert!(refusal(&mixed, derive(WeightUnit::G)).contains("is in kg"));
    assert_eq!(yields(&mixed.after(derive(WeightUnit::Kg)))[0], Some(8.0));
}

#[test]
fn a_derived_value_is_traced_to_what_was_recorded() {
    let trial = planned();
    let trial = loaded(&trial, &filled(&exported(&trial, Format::Harvest), &["90,56.1,15"]));
    assert_eq!(
        trial.describe_sources("yield", 0).unwrap(),
        "It is derived from that plot’s 56.1 under “weight (kg)” and 15 under “moisture (%)”."
    );
    assert_eq!(trial.describe_sources("height", 0), None);
    let columns = trial.harvest().unwrap().columns;
    let ingredients = columns.iter().filter(|column| column.is_ingredient);
    assert_eq!(
        Vec::from_iter(ingredients.map(|column| &*column.name)),
        ["weight", "moisture"]
    );
}

#[test]
fn a_sheet_from_before_a_replacement_is_used_for_the_new_entry_only_if_asked() {
    let file = read(&filled(&exported(&planned(), Format::Harvest), &["90,6,14"]));
    let trial = planned().after(Change::Replace(crate::trial::Replacement {
        old: planned().unharvested().plots[0].entry.clone(),
        of_fillers: false,
        new: "Reserve".to_owned(),
        cells: Vec::new(),
        is_filler: false,
        only: None,
    }));
    for (trusts_plots, first_yield) in [(false, None), (true, Some(8.0))] {
        let how = Taking {
            trusts_plots,
            ..Taking::default()
        };
        let taken = file.taken_into(&trial, "File", how).unwrap();
        assert_eq!(taken.findings.is_empty(), trusts_plots);
        let harvested = trial.after(taken.change.unwrap());
        assert_eq!(harvested.unharvested().plots[0].entry, "Reserve");
        assert_eq!(yields(&harvested)[0], first_yield);
    }
}
