//! From a harvest to a ranking: the choice of model, lost plots, outliers, several sites, and the next trial's field.

mod values;

use super::*;
use crate::blocks::design::Kind;
use crate::blocks::search::Rounds;
use crate::field::{self, Cell};
use crate::numeric::random::Random;
use std::sync::Arc;

/// At each site, 80 entries and a check on 12 × 10, with strong row effects. Entry i's merit is i/20, and the check's
/// 2.
fn harvest(sites: usize) -> Harvest {
    let mut random = Random::new(4);
    let mut harvest = Harvest::default();
    let mut values = Vec::new();
    for site in 0..sites {
        harvest.sites.push(format!("S{site}"));
        let mut entries: Vec<usize> = (0..120)
            .map(|plot| if plot < 112 { (plot + 30 * site) % 80 } else { 80 })
            .collect();
        random.shuffle(&mut entries);
        let rows: Vec<f64> = (0..12).map(|_| 3.0 * random.normal()).collect();
        for (plot, entry) in entries.into_iter().enumerate() {
            let (kind, merit) = if entry == 80 {
                (Kind::Check, 2.0)
            } else {
                (Kind::Test, entry as f64 / 20.0)
            };
            values.push(Value::Number(
                10.0 * site as f64 + merit + rows[plot / 10] + 0.3 * random.normal(),
            ));
            harvest.plots.push(HarvestedPlot {
                site,
                number: Some(plot as u32 + 1),
                entry: format!("E{entry}"),
                kind,
                block: (plot % 10 / 5).to_string(),
                replicate: None,
                cell: Some(Cell(1 + plot as u32 / 10, 1 + plot as u32 % 10)),
            });
        }
    }
    harvest.columns.push(Column {
        name: "yield".to_owned(),
        values,
        ..Column::default()
    });
    harvest
}

fn analysed(harvest: &Harvest, request: Request) -> Analysis {
    let mut fitting = Fitting::new(Arc::new(harvest.clone()), request, None).unwrap();
    fitting.finish();
    fitting.into_analysis()
}

fn merit_rank(entry: &Ranked) -> usize {
    entry.entry[1..].parse().unwrap()
}

#[test]
fn the_rows_are_found_and_the_best_entries_come_first() {
    let mut harvest = harvest(1);
    let lost: Vec<usize> = (0..120).filter(|&plot| harvest.plots[plot].entry == "E50").collect();
    harvest.columns[0].values[lost[0]] = Value::Text("mice".to_owned());
    let analysis = analysed(&harvest, Request::of("Yield"));
    let site = &analysis.sites[0];
    assert_eq!(
        (site.candidates.len(), site.best().unwrap().0.errors.key()),
        (4, "block + row + column + noise".to_owned())
    );
    let ranking = analysis.ranking(None);
    assert!(
        ranking.entries[..8]
            .iter()
            .all(|entry| (60..80).contains(&merit_rank(entry)))
    );
    let [first, .., last] = &ranking.entries[..] else {
        unreachable!()
    };
    assert!(first.rank == Some(1) && (1.4..2.6).contains(&first.from_checks.unwrap()));
    assert_eq!(
        (&*last.entry, last.rank, last.plots, last.raw_mean),
        ("E50", None, 0, None)
    );
    assert!(
        harvest
            .describe_lost(analysis.column(), None)
            .starts_with("119 plots in use, 1 lost. Counted as lost, as it is not a number: “mice”")
    );
    let field = analysis.fitted_field(None).unwrap();
    assert!(
        field.model[field::Term::Rows] > 30.0 && field.model[field::Term::Nugget] == 1.0 && field.interaction.is_none()
    );
}

#[test]
fn an_outlier_is_flagged_and_once_set_aside_is_as_if_lost() {
    let mut harvest = harvest(1);
    let plot = harvest.plots.iter().position(|plot| plot.kind == Kind::Check).unwrap();
    assert_eq!(analysed(&harvest, Request::of("yield")).sites[0].outliers(), []);
    harvest.columns[0].values[plot] = Value::Number(harvest.columns[0].values[plot].number().unwrap() + 6.0);
    let analysis = analysed(&harvest, Request::of("yield"));
    assert_eq!(analysis.maps(&analysis.sites[0]).unwrap().outliers[0], plot);
    let aside = harvest.with_set_aside("yield", &[plot], Some(OUTLIER));
    assert_eq!(aside.with_set_aside("yield", &[plot], None), harvest);
    harvest.columns[0].values[plot] = Value::Missing;
    assert_eq!(
        analysed(&aside, Request::of("yield")).sites,
        analysed(&harvest, Request::of("yield")).sites
    );
}

#[test]
fn sites_are_combined_and_one_that_cannot_be_fitted_is_named() {
    let mut harvest = harvest(4);
    harvest.columns[0].values[360..].fill(Value::Number(1.0));
    let analysis = analysed(&harvest, Request::of("yield"));
    assert!(
        analysis.notes(None)[0].starts_with("Left out of the ranking over sites: S3 (All its values are the same)")
    );
    let ranking = analysis.ranking(None);
    let error = |entry: &Ranked| entry.estimate.unwrap().effect - (merit_rank(entry) as f64 - 39.5) / 20.0;
    assert!(
        ranking
            .entries
            .iter()
            .filter(|entry| !entry.is_check)
            .all(|entry| error(entry).abs() < 0.6)
    );
    assert_eq!(
        ranking.entries[0]
            .at_sites
            .iter()
            .map(Option::is_some)
            .collect::<Vec<_>>(),
        [true, true, true, false]
    );
    assert!(
        analysis.together().unwrap().heritability > 0.95 && analysis.fitted_field(None).unwrap().interaction.is_some()
    );

    // Setting a plot aside fits only its own site again.
    let changed = Arc::new(harvest.with_set_aside("yield", &[0], Some(OUTLIER)));
    let mut again = Fitting::new(changed, Request::of("yield"), Some(&analysis)).unwrap();
    assert_eq!(again.next_round().unwrap().len(), 4);
}

#[test]
fn every_ranking_has_the_error_of_a_difference_and_one_that_looks_too_small_is_explained() {
    const SHARED: &str = "which all entries share";
    let described = |analysis: &Analysis, site: Option<usize>| {
        let text = analysis.describe_difference(site.map(|site| &analysis.sites[site]));
        text.filter(|text| text.contains("The average standard error of a difference is 0."))
    };
    let random = analysed(&harvest(2), Request::of("yield"));
    assert!(described(&random, Some(0)).unwrap().contains(SHARED));
    assert!(!described(&random, None).unwrap().contains(SHARED));
    let fixed = Request {
        entries_are_fixed: true,
        ..Request::of("yield")
    };
    assert!(described(&analysed(&harvest(1), fixed), Some(0)).is_some());
}

#[test]
fn entries_that_do_not_differ_have_effects_of_exactly_zero() {
    let mut harvest = harvest(1);
    let mut seen = std::collections::HashMap::new();
    for (plot, value) in harvest.plots.iter().zip(&mut harvest.columns[0].values) {
        // An entry's plots lie on opposite sides of the mean.
        let sign = seen
            .entry(&plot.entry)
            .or_insert(f64::from(plot.number.unwrap() % 2) * 2.0 - 1.0);
        *sign = -*sign;
        *value = Value::Number(7.3 + *sign * (1.0 + f64::from(plot.number.unwrap() % 7) / 9.0));
    }
    let ranking = analysed(&harvest, Request::of("yield")).ranking(None);
    assert!(ranking.entries.iter().all(|it| it.estimate.unwrap().effect == 0.0));
}

#[test]
fn the_count_of_plots_includes_fillers_and_names_the_site_of_a_bad_value() {
    let mut harvest = harvest(2);
    harvest.plots[0].kind = Kind::Filler;
    harvest.plots[120].entry = "E1".to_owned();
    harvest.columns[0].values[120] = Value::Text("mice".to_owned());
    assert_eq!(
        harvest.describe_lost(&harvest.columns[0], None),
        "238 plots in use, 1 lost, 1 filler left out. Counted as lost, as it is not a number: “mice” in plot 1 (E1) \
         at S1."
    );
    assert_eq!(
        harvest.describe_lost(&harvest.columns[0], Some(0)),
        "119 plots in use, 1 filler left out."
    );
}

#[test]
fn a_request_that_fails_has_a_simpler_one_that_does_not() {
    let mut harvest = harvest(1);
    harvest.plots[7].cell = harvest.plots[8].cell;
    let errors = RandomPart {
        has_trend: true,
        ..RandomPart::default()
    };
    let request = Request {
        errors: Some(errors),
        ..Request::of("yield")
    };
    let analysis = analysed(&harvest, request.clone());
    assert!(
        analysis.sites[0]
            .best()
            .unwrap_err()
            .to_string()
            .contains("no two plots in one place")
    );
    assert!(
        analysis
            .ranking(None)
            .entries
            .iter()
            .all(|entry| entry.estimate.is_none() && entry.rank.is_none())
    );
    assert!(analysed(&harvest, request.simpler().unwrap().1).sites[0].best().is_ok());
}

#[test]
fn a_factor_that_is_fixed_is_not_tried_as_random_too() {
    let request = Request {
        fixed: vec![ModelTerm::of(Source::Block)],
        ..Request::of("yield")
    };
    let analysis = analysed(&harvest(1), request);
    assert_eq!(analysis.sites[0].best().unwrap().0.errors.key(), "row + column + noise");
}

#[test]
fn typed_terms_are_lines_or_factors() {
    let mut harvest = harvest(1);
    harvest.columns.push(Column {
        name: "Rep".to_owned(),
        ..harvest.columns[0].clone()
    });
    let named = |name: &str| Source::Named(name.to_owned());
    for (text, term) in [
        ("yield", ModelTerm::Line(named("yield"))),
        ("factor(row)", ModelTerm::of(Source::Row)),
        ("rep", ModelTerm::of(named("Rep"))),
        ("line(rep)", ModelTerm::Line(named("Rep"))),
        ("rep:column", ModelTerm::Factor(vec![named("Rep"), Source::Column])),
    ] {
        assert_eq!(harvest.fixed_term(text), Ok(term));
    }
    assert_eq!(
        harvest.factor("rep:soil").unwrap_err().to_string(),
        "There is no column “soil”. The file has yield and Rep."
    );
}
