//! The report's part on sites that were arranged for the field: what was done, the figures, and the matching analysis.

use super::markup::escaped;
use super::mixed_model;
use crate::field::arrange::Reach;
use crate::field::{FIXED, FieldModel, FieldVariances, NOT_TOUCHING, SpacingFigures, Term};
use crate::trial::{Arrangement, Book, SiteBook};

/// The model in words and numbers.
fn describe(model: &FieldModel) -> String {
    let term = |term: Term| match model[term] {
        FIXED => format!("{} fixed", term.key()),
        value => format!("{} {value}", term.key()),
    };
    let used = Term::ALL
        .into_iter()
        .filter(|&term| model[term] != 0.0 && term != Term::Entries);
    used.map(term).collect::<Vec<_>>().join(", ")
}

/// What was done to a site's plots after their randomisation, if anything.
pub fn method(site: &SiteBook) -> Option<String> {
    let Arrangement { rules, stopped } = site.field.arranged?;
    let reach = match rules.reach {
        Reach::WithinBlocks => "within their blocks, which changes no figure of the block design",
        Reach::AcrossBlocks => "within and across blocks",
    };
    let apart = match rules.twin_distance {
        NOT_TOUCHING => "from touching".to_owned(),
        distance => format!("{distance} rows or columns apart"),
    };
    Some(format!(
        "From that random start, a {} search{} arranged the plots {reach}, for a low average variance with fixed \
         entries under a field model with an AR1 × AR1 trend ({}). It kept an entry’s plots {apart} where it could",
        rules.effort.word(),
        if stopped { ", which was stopped early," } else { "" },
        describe(&rules.model)
    ))
}

fn figures(site: &SiteBook, model: &FieldModel) -> Option<String> {
    let layout = site.site.layout()?;
    let variances = FieldVariances::of(&layout, &model.with_entries(FIXED)).ok()?;
    let figures = match variances.mean.zip(variances.worst) {
        Some((mean, worst)) => format!("the average variance is {mean:.4}, and the worst {worst:.4}"),
        None => "some entries cannot be compared".to_owned(),
    };
    let spacing = SpacingFigures::of(&layout).describe().unwrap_or_default();
    Some(format!("{}: {figures}. {spacing}", site.site.name))
}

/// The section, with the figures of the first `most` sites. It is empty if none was arranged.
pub fn section(book: &Book, most: usize) -> String {
    let arranged = || {
        book.sites
            .iter()
            .filter_map(|site| Some((site, site.field.arranged?.rules.model)))
    };
    let mut analyses: Vec<(String, Vec<&str>)> = Vec::new();
    for (site, model) in arranged() {
        let code = mixed_model::in_r(&model, site.site.design().groups().concat().len() > 1);
        match analyses.iter_mut().find(|(other, _)| *other == code) {
            Some((_, sites)) => sites.push(&site.site.name),
            None => analyses.push((code, vec![&site.site.name])),
        }
    }
    if analyses.is_empty() {
        return String::new();
    }
    let mut html = "<h2>Under the field model</h2>\n".to_owned();
    for text in arranged().take(most).filter_map(|(site, model)| figures(site, &model)) {
        html += &format!("<p>{}</p>\n", escaped(text.trim_end()));
    }
    html += "<p class=\"note\">No bound is proved under a field model, so there is no efficiency. The layout is not a \
             plain randomisation: analyse it with this mixed model, after the code above.</p>\n";
    for (code, sites) in &analyses {
        let which = if analyses.len() > 1 {
            format!("# For {}\n", sites.join(", ").replace(['\n', '\r'], " "))
        } else {
            String::new()
        };
        html += &format!("<pre>{}</pre>\n", escaped(&(which + code)));
    }
    html
}
