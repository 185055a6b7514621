//! Each site's chosen model as R code: for lme4, or for nlme if it has a trend.

use super::tables::{PLOT_COLUMNS, term_columns, terms};
use crate::formats::export::mixed_model::nlme_control;
use crate::harvest::{Analysis, Fit, Parameter, Regressor, Sample};

/// nlme's spatial correlations are positive. A weaker one than this is given as this.
const WEAKEST: f64 = 0.001;

/// The code, which reads the table of plots from `plots_file` and leaves each site's fit in `fits`.
pub fn code(analysis: &Analysis, plots_file: &str) -> String {
    let headers = term_columns(analysis);
    let names = PLOT_COLUMNS
        .into_iter()
        .map(str::to_owned)
        .chain((1..=headers.len()).map(|term| format!("term{term}")));
    let names: Vec<String> = names.map(|name| format!("\"{name}\"")).collect();
    let mut lines = vec![
        format!(
            "plots <- read.csv(\"{plots_file}\", check.names = FALSE, encoding = \"UTF-8\", colClasses \
             = \"character\", na.strings = NULL)"
        ),
        format!("names(plots) <- c({})", names.join(", ")),
        "plots[-c(1, 3, 6)] <- lapply(plots[-c(1, 3, 6)], as.numeric)".to_owned(),
        "sites <- split(plots, factor(plots$site, unique(plots$site)))".to_owned(),
        "fits <- list()".to_owned(),
    ];
    for (number, site) in (1..).zip(&analysis.sites) {
        let Ok((candidate, fit)) = site.best() else { continue };
        let sample = &candidate.sample;
        let mut names = Vec::new();
        let mut factors = vec!["entry = factor(entry)".to_owned()];
        for (header, regressor) in terms(sample) {
            let name = format!("term{}", 1 + headers.iter().position(|own| *own == header).unwrap_or(0));
            factors.extend(matches!(regressor, Regressor::Levels(_)).then(|| format!("{name} = factor({name})")));
            names.push(name);
        }
        let (fixed, random) = names.split_at(sample.fixed.len());
        let with_entries =
            |has: bool, terms: &[String]| [&Vec::from_iter(has.then(|| "entry".to_owned())), terms].concat();
        let fixed = [vec!["1".to_owned()], with_entries(sample.entries_are_fixed, fixed)]
            .concat()
            .join(" + ");
        let random = with_entries(fit.get(Parameter::Entries).is_some(), random);
        lines.push(format!(
            "\nsite <- transform(sites[[{number}]], field = 1, {})",
            factors.join(", ")
        ));
        lines.push(format!(
            "fits[[{number}]] <- {}",
            call(
                sample,
                fit,
                &format!("value ~ {fixed}"),
                &random,
                analysis.harvest.steps_at(site.site)
            )
        ));
    }
    lines.join("\n")
}

/// The numbers of neighbouring rows, and of neighbouring columns, are `steps` apart.
fn call(sample: &Sample, fit: &Fit, formula: &str, random: &[String], steps: [u32; 2]) -> String {
    let spatial = fit.get(Parameter::Spatial).unwrap_or(0.0);
    if spatial == 0.0 {
        let terms: String = random.iter().map(|factor| format!(" + (1 | {factor})")).collect();
        return format!(
            "{}({formula}{terms}, data = site)",
            if random.is_empty() { "lm" } else { "lme4::lmer" }
        );
    }
    // AR1 × AR1 is an exponential decay with the city-block distance, once each axis is scaled by its correlation.
    let rhos = [Parameter::RhoRow, Parameter::RhoColumn].map(|rho| fit.get(rho).unwrap_or(0.5));
    let [down, across] = [0, 1].map(|axis| -rhos[axis].max(WEAKEST).ln() / f64::from(steps[axis]));
    let start = match fit
        .get(Parameter::Nugget)
        .filter(|&nugget| sample.has_nugget && nugget > 0.0)
    {
        Some(nugget) => format!(
            "c(1, {:.3}), nugget = TRUE",
            (nugget / (nugget + spatial)).clamp(0.01, 0.99)
        ),
        None => "1".to_owned(),
    };
    let blocks: Vec<String> = random
        .iter()
        .map(|factor| format!("nlme::pdIdent(~ 0 + {factor})"))
        .collect();
    let (function, random) = match &blocks[..] {
        [] => ("gls", String::new()),
        [only] => ("lme", format!("\n  random = list(field = {only}),")),
        _ => (
            "lme",
            format!(
                "\n  random = list(field = nlme::pdBlocked(list({}))),",
                blocks.join(", ")
            ),
        ),
    };
    let note = if rhos.iter().any(|&rho| rho < 0.0) {
        "\n# nlme has no negative correlations here, so its fit will differ from Twinplot's."
    } else {
        "\n# nlme fits one range, so the ratio of the correlations' logarithms is held at Twinplot's estimate."
    };
    let control = nlme_control(blocks.len());
    format!(
        "nlme::{function}({formula}, data = site,{random}\n  correlation = nlme::corExp({start}, metric \
         = \"manhattan\", \
         form = ~ I({down:.6} * row) + I({across:.6} * column) | field),\n  control = {control}){note}"
    )
}
