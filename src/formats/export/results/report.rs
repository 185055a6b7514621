//! The report of an analysis: the best entries, the method, each site's model, and the same model in R.

use super::super::markup::{self, document, escaped, heading, paragraph};
use super::super::report::STYLE;
use super::in_r;
use crate::harvest::{Analysis, Ranked, RankedLines, SiteAnalysis};
use crate::trial::Trial;
use crate::words::{TextTable, listed};

/// The entries that are listed. The ranking's own file has them all.
const BEST: usize = 30;

/// Its best entries are those `at` one site, or with none over them all. The rest of it has every site.
pub fn html(trial: &Trial, analysis: &Analysis, at: Option<&SiteAnalysis>, plots_file: &str) -> String {
    let title = format!("{}: {}", trial.name(), analysis.column().title());
    let best = if analysis.column().measure.is_lower_better {
        "lowest"
    } else {
        "highest"
    };
    let (harvest, column) = (&analysis.harvest, analysis.column());
    let mut body = format!("<h1>{}</h1>\n", escaped(&title));
    body += &paragraph(&format!("Read as {}.", trial.read_as().describe(harvest)));
    if analysis.ranked_lines() != RankedLines::All {
        body += &paragraph(&format!("Ranked: {}.", analysis.ranked_lines()));
    }
    for suspicion in harvest.suspicions(column) {
        body += &paragraph(&suspicion.describe(harvest, column));
    }
    let site = at
        .filter(|_| analysis.sites.len() > 1)
        .map(|site| format!(" at {}", analysis.site_name(site)));
    body += &(heading(2, &format!("The {best} entries{}", site.unwrap_or_default())) + &table(analysis, at));
    body += &(heading(2, "Variances") + &variances(analysis));
    for site in &analysis.sites {
        body += &(heading(2, analysis.site_name(site)) + &paragraph(&describe_site(analysis, site)));
    }
    body += &(heading(2, "Method") + &paragraph(&method(analysis)));
    body += &(heading(2, "The same model in R") + &code(analysis, plots_file));
    document(&title, STYLE, &body)
}

/// Those of the fit that ranks the entries, with what to know of it; then those of each site's own.
pub fn variances(analysis: &Analysis) -> String {
    let mut html = markup::table(&analysis.variances_as_ranked()) + &markup::table(&analysis.variances_at_sites());
    if let Some(over_sites) = &analysis.over_sites {
        let notes = over_sites
            .fit
            .as_ref()
            .err()
            .map(ToString::to_string)
            .into_iter()
            .chain(analysis.notes(None));
        html.extend(notes.map(|note| paragraph(&note)));
    }
    html
}

/// Each site's model in R, which reads the plots from `plots_file`.
pub fn code(analysis: &Analysis, plots_file: &str) -> String {
    let what = "Save the table of plots beside it. The second stage and any kinship are not in this code.";
    format!(
        "{}<pre>{}</pre>\n",
        paragraph(what),
        escaped(&in_r::code(analysis, plots_file))
    )
}

pub fn method(analysis: &Analysis) -> String {
    let request = &analysis.request;
    let mut text = format!(
        "A linear mixed model was fitted at each site by residual maximum likelihood (REML), with Twinplot {}. {} \
         Fillers and lost plots were left out. A spatial trend (AR1 × AR1) is a first-order autoregression along the rows and the \
         columns. ",
        env!("CARGO_PKG_VERSION"),
        request.describe()
    );
    if request.errors.is_none() {
        text += "Of the models that were tried, the one with the lowest AIC was kept. ";
    }
    text += "Predicted values are for the average plot, and their standard errors take the variances as known. ";
    if !request.entries_are_fixed {
        text += "The heritability is that of Cullis, Smith and Coombes (2006), with an interval from the profile likelihood. ";
    }
    let further = analysis
        .describe_second_stage()
        .into_iter()
        .chain(analysis.describe_kinship());
    text + &Vec::from_iter(further).join(" ")
}

fn describe_site(analysis: &Analysis, site: &SiteAnalysis) -> String {
    let harvest = &analysis.harvest;
    let column = analysis.column();
    let mut text = harvest.describe_lost(column, Some(site.site));
    let is_here = |(plot, _): &&(usize, String)| harvest.plots[*plot].site == site.site;
    let with_reason = |(plot, reason): &(usize, String)| format!("{} for “{reason}”", harvest.plots[*plot].label());
    let aside: Vec<String> = column.set_aside.iter().filter(is_here).map(with_reason).collect();
    let flagged = site
        .outliers()
        .into_iter()
        .map(|outlier| harvest.plots[outlier.0].label())
        .collect();
    for (plots, what) in [(aside, "Excluded by the user"), (flagged, "Outliers that were kept")] {
        if !plots.is_empty() {
            text += &format!(" {what}: plot {}.", listed(&plots, 20));
        }
    }
    let (candidate, fit) = match site.best() {
        Ok(best) => best,
        Err(error) => return format!("{text} No model could be fitted. {error}"),
    };
    text += &format!(
        " The model is {}, with a log-likelihood of {:.3} without the term in 2π. ",
        candidate.errors, fit.log_likelihood
    );

    text += &analysis.notes(Some(site)).join(" ");
    for other in site.candidates.iter().filter(|other| other.errors != candidate.errors) {
        text += &match &other.fit {
            Ok(its) => format!(
                " With {}, the AIC is {:.1} higher.",
                other.errors,
                its.aic() - fit.aic()
            ),
            Err(error) => format!(" With {} there is no fit. {error}", other.errors),
        };
    }
    text
}

fn table(analysis: &Analysis, at: Option<&SiteAnalysis>) -> String {
    let ranking = analysis.ranking(at.filter(|_| analysis.sites.len() > 1));
    let mut columns = ranking.columns();
    columns.retain(|column| column.0 < Ranked::HEADINGS.len());
    let row = |entry: &Ranked| {
        let figures = ranking.figures(entry);
        let mark = if entry.is_untested() { " (no plot)" } else { "" };
        let cells = columns.iter().map(|column| figures[column.0].clone());
        [format!("{}{mark}", entry.entry)].into_iter().chain(cells).collect()
    };
    let best = ranking.entries.iter().filter(|entry| entry.rank.is_some()).take(BEST);
    let headings = ["Entry"]
        .into_iter()
        .chain(columns.iter().map(|column| column.1.as_str()));
    let table = TextTable {
        rows: best.map(row).collect(),
        ..TextTable::headed(headings)
    };
    let flagged = ranking.describe_flagged().map(|text| paragraph(&text));
    flagged.unwrap_or_default() + &markup::table(&table)
}
