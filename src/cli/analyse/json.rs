//! An analysis as JSON. These keys are an interface: later releases keep them. What is undefined is null.

use crate::harvest::{Analysis, Candidate, Genetics, Parameter, Ranked, ReadAs, SiteAnalysis};
use serde_json::{Map, Value, json};

/// The object of the only site; or that of the second stage, with each site's under `sites`.
pub fn of(analysis: &Analysis, read_as: &ReadAs) -> Value {
    let mut object = analysis
        .sole_site()
        .map_or_else(|| over_sites(analysis), |site| of_site(analysis, site));
    if analysis.over_sites.is_some() {
        object["sites"] = analysis.sites.iter().map(|site| of_site(analysis, site)).collect();
        object["notes"] = [
            analysis.notes(None),
            analysis
                .sole_site()
                .map(|site| analysis.notes(Some(site)))
                .unwrap_or_default(),
        ]
        .concat()
        .into();
    }
    if let Some(genetics) = analysis.genetics() {
        add_genetics(analysis, genetics, &mut object);
    }
    let (harvest, column) = (&analysis.harvest, analysis.column());
    object["suspicions"] = harvest
        .suspicions(column)
        .iter()
        .map(|it| it.describe(harvest, column))
        .collect();
    object["read_as"] = ReadAs::ROLES
        .into_iter()
        .map(|role| (role, read_as.headers(role)))
        .collect();
    object["read_as"]["summary"] = read_as.describe(harvest).into();
    object
}

/// Puts the further fit's figures in place of the earlier ones.
fn add_genetics(analysis: &Analysis, genetics: &Genetics, object: &mut Value) {
    let Genetics { fit, locations, .. } = genetics;
    object["log_likelihood"] = fit.log_likelihood.into();
    object["aic"] = fit.aic.into();
    object["variances"] = fit.variances.iter().cloned().collect();
    object["difference_error_variance"] = fit.error_of_difference.into();
    object["entries"] = entries(analysis, None);
    if let Some(gain) = analysis.kinship_gain() {
        object["without_kinship"] = json!({
            "aic": fit.aic + gain.aic,
            "mean_reliability": gain.reliabilities.0,
            "entered_top_tenth": gain.entered,
            "left_top_tenth": gain.left,
        });
    }
    let Some(between) = &fit.between else {
        [object["rho_row"], object["rho_column"]] = [0, 1].map(|axis| fit.correlations.map(|rhos| rhos[axis]).into());
        return;
    };
    let by_site = |value: &dyn Fn(usize) -> Value| -> Value {
        locations
            .iter()
            .enumerate()
            .map(|(at, name)| (name, value(at)))
            .collect()
    };
    object["between"] = between.structure.to_string().into();
    object["site_correlations"] = by_site(&|first| by_site(&|second| between.correlation(first, second).into()));
    object["explained"] = by_site(&|site| between.explained[site].into());
    let tried = between.tried.iter().map(|(structure, aic)| {
        json!({ "model": structure.to_string(), "aic": aic.as_ref().ok(), "error": aic.as_ref().err().map(ToString::to_string) })
    });
    object["models"] = tried.collect();
}

fn over_sites(analysis: &Analysis) -> Value {
    let Some(fit) = analysis.together() else {
        return json!({});
    };
    json!({
        "trait": analysis.column().name,
        "log_likelihood": fit.log_likelihood,
        "variances": { "entry": fit.of_entries, "entry:site": fit.interaction },
        "heritability": fit.heritability,
        "heritability_interval": fit.interval,
        "entries": entries(analysis, None),
    })
}

fn of_site(analysis: &Analysis, site: &SiteAnalysis) -> Value {
    let (candidate, fit) = match site.best() {
        Ok(best) => best,
        Err(_) if site.has_ranking() => {
            return json!({
                "site": analysis.site_name(site),
                "trait": analysis.column().name,
                "plots": site.plots.len(),
                "heritability": null,
                "notes": analysis.notes(Some(site)),
                "entries": entries(analysis, Some(site)),
            });
        }
        Err(error) => return json!({ "site": analysis.site_name(site), "error": error.to_string() }),
    };
    let variances = fit
        .parameters
        .iter()
        .filter(|(parameter, _)| !parameter.is_correlation());
    let variances: Map<String, Value> = variances
        .map(|&(parameter, value)| (candidate.sample.key(parameter).to_owned(), value.into()))
        .collect();
    let tried = |other: &Candidate| {
        json!({
            "model": other.errors.key(),
            "aic": other.fit.as_ref().ok().map(|fit| fit.aic()),
            "error": other.fit.as_ref().err().map(ToString::to_string),
        })
    };
    let outlier = |(plot, residual): (usize, f64)| {
        let plot = &analysis.harvest.plots[plot];
        let cell = plot.cell;
        json!({
            "plot": plot.number,
            "row": cell.map(|it| it.0),
            "column": cell.map(|it| it.1),
            "entry": plot.entry,
            "residual": residual,
        })
    };
    json!({
        "site": analysis.site_name(site),
        "trait": analysis.column().name,
        "plots": site.plots.len(),
        "mean": site.mean(analysis.column()),
        "cv": site.coefficient_of_variation(analysis.column()),
        "model": candidate.errors.key(),
        "models": site.candidates.iter().map(tried).collect::<Value>(),
        "log_likelihood": fit.log_likelihood,
        "variances": variances,
        "rho_row": fit.get(Parameter::RhoRow),
        "rho_column": fit.get(Parameter::RhoColumn),
        "heritability": fit.heritability,
        "heritability_interval": candidate.interval,
        "notes": analysis.notes(Some(site)),
        "difference_error_variance": fit.error_of_difference,
        "entries": entries(analysis, Some(site)),
        "outliers": site.outliers().into_iter().map(outlier).collect::<Value>(),
    })
}

fn entries(analysis: &Analysis, at: Option<&SiteAnalysis>) -> Value {
    let entry = |it: &Ranked| {
        json!({
            "entry": it.entry,
            "rank": it.rank,
            "check": it.is_check,
            "prediction": it.estimate.map(|its| its.prediction),
            "standard_error": it.estimate.and_then(|its| its.standard_error),
            "effect": it.estimate.map(|its| its.effect),
            "breeding_value": it.breeding_value,
            "reliability": it.reliability,
            "from_checks": it.from_checks,
            "raw_mean": it.raw_mean,
            "plots": it.plots,
        })
    };
    analysis.ranking(at).entries.iter().map(entry).collect()
}
