//! What is checked and coded before a fit, how plots are picked out, and checks that are fixed.

use super::*;

fn with_values(harvest: &Harvest, change: impl Fn(usize, f64) -> f64) -> Harvest {
    let mut harvest = harvest.clone();
    for (plot, value) in harvest.columns[0].values.iter_mut().enumerate() {
        *value = Value::Number(change(plot, value.number().unwrap()));
    }
    harvest
}

fn suspicions(harvest: &Harvest) -> Vec<Suspicion> {
    harvest.suspicions(&harvest.columns[0])
}

#[test]
fn slips_are_found_and_ordinary_values_are_not_suspected() {
    let plain = with_values(&harvest(3), |_, value| value + 50.0);
    assert_eq!(suspicions(&plain), []);
    // Differences from a mean have true values of −1 and 0, and a rare disease has a long tail.
    assert_eq!(
        suspicions(&with_values(&plain, |plot, value| (value
            - 52.0
            - (plot / 120 * 10) as f64)
            .round())),
        []
    );
    assert_eq!(
        suspicions(&with_values(&plain, |plot, _| if plot % 60 == 0 { 80.0 } else { 0.0 })),
        []
    );

    let with = |plots: &'static [usize], value: f64| {
        with_values(&plain, move |plot, own| if plots.contains(&plot) { value } else { own })
    };
    let coded = Suspicion::MissingCode {
        code: -99.0,
        plots: vec![4, 130],
    };
    assert_eq!(suspicions(&with(&[4, 130], -99.0)), [coded]);
    assert_eq!(suspicions(&with(&[7], 0.0)), [Suspicion::Zeros(vec![7])]);
    assert_eq!(suspicions(&with(&[200], 613.0)), [Suspicion::Wild(200)]);
    assert_eq!(
        suspicions(&with(&[200], 613.0).with_set_aside("yield", &[200], Some("slip"))),
        []
    );

    let scores = with_values(&plain, |plot, _| if plot == 9 { 333.0 } else { (plot % 6) as f64 });
    assert_eq!(suspicions(&scores), [Suspicion::Wild(9)]);
    let is_susceptible = |plot: usize| plain.plots[plot].entry == "E3" && plot < 120;
    assert_eq!(
        suspicions(&with_values(&plain, |plot, own| if is_susceptible(plot) {
            600.0 + own
        } else {
            own
        })),
        []
    );
    let mut small_sites = with(&[200], -9.0);
    small_sites.sites = (0..72).map(|site| site.to_string()).collect();
    (0..360).for_each(|plot| small_sites.plots[plot].site = plot / 5);
    assert_eq!(
        suspicions(&small_sites),
        [Suspicion::MissingCode {
            code: -9.0,
            plots: vec![200]
        }]
    );

    let in_kilograms = with_values(&plain, |plot, value| if plot < 120 { 1000.0 * value } else { value });
    let [Suspicion::OtherUnits { site: 0, ratio }] = suspicions(&in_kilograms)[..] else {
        panic!("{:?}", suspicions(&in_kilograms))
    };
    assert_eq!(Suspicion::factor_for(ratio), 0.001);
}

#[test]
fn dates_are_days_in_the_order_that_keeps_them_together() {
    let days = |dates: [&str; 3]| {
        let mut harvest = harvest(1);
        harvest.columns[0].values = (0..120).map(|plot| Value::Text(dates[plot % 3].to_owned())).collect();
        let harvest = harvest.with_words_as_numbers();
        [0, 1, 2].map(|plot| harvest.columns[0].values[plot].number())
    };
    let early_june = [153.0, 154.0, 156.0].map(Some);
    assert_eq!(days(["2026-06-02", "2026-06-03 10:15", "2026/6/5"]), early_june);
    assert_eq!(days(["2.6.2026", "3.6.2026", "5.6.2026"]), early_june);
    assert_eq!(days(["6/2/2026", "6/3/2026", "6/5/2026"]), early_june);
    assert_eq!(
        days(["2027-12-30", "2028-01-02", "2028-03-01"]),
        [364.0, 367.0, 426.0].map(Some)
    );
    assert_eq!(days(["early", "2026-06-03", "late"]), [None; 3]);
}

#[test]
fn plots_are_picked_out_by_a_column_or_on_the_map() {
    let mut harvest = harvest(2);
    let note = |plot| {
        if [3, 125].contains(&plot) {
            Value::Text("Flooded".to_owned())
        } else {
            Value::Missing
        }
    };
    harvest.columns.push(Column {
        name: "notes".to_owned(),
        values: (0..240).map(note).collect(),
        ..Column::default()
    });
    let is = |column: &str, value: &str| Condition {
        column: column.to_owned(),
        value: value.to_owned(),
    };
    assert_eq!(harvest.columns_to_pick_by()[..3], ["notes", "yield", "site"]);
    assert_eq!(harvest.choices_under("row", Some(1))[8..], ["9", "10", "11", "12"]);
    assert_eq!(harvest.plots_where(&[is("Notes", "flooded")]), Ok(vec![3, 125]));
    assert_eq!(
        harvest.plots_where(&[is("site", "S1"), is("row", "2")]),
        Ok((130..140).collect())
    );

    let analysis = analysed(
        &harvest.with_set_aside("yield", &[125], Some("flooded")),
        Request::of("yield"),
    );
    let maps = analysis.maps(&analysis.sites[1]).unwrap();
    assert_eq!(maps.plots_between(21, 10), [130, 131, 140, 141]);
    let text = maps.describe(&analysis, 5).unwrap();
    assert!(
        text.starts_with("Row 1, column 6, plot 6: E") && text.ends_with("excluded: flooded."),
        "{text}"
    );
}

#[test]
fn a_fixed_check_far_from_the_lines_does_not_swell_their_variance() {
    for sites in [1, 3] {
        let plain = harvest(sites);
        let apart = with_values(&plain, |plot, value| {
            value + 40.0 * f64::from(plain.plots[plot].kind == Kind::Check)
        });
        let of_entries = |harvest: &Harvest, checks_are_fixed| {
            let analysis = analysed(
                harvest,
                Request {
                    checks_are_fixed,
                    ..Request::of("yield")
                },
            );
            let at_site = || analysis.sites[0].best().unwrap().1.get(Parameter::Entries).unwrap();
            analysis.together().map_or_else(at_site, |fit| fit.of_entries)
        };
        assert!((of_entries(&apart, true) / of_entries(&plain, true) - 1.0).abs() < 1e-3);
        assert!(of_entries(&apart, false) > 10.0 * of_entries(&apart, true));
    }
}
