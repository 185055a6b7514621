//! `twinplot evaluate`: the figures of a layout.

use super::layout_file::LayoutFile;
use super::under_model::SiteUnderModel;
use super::{Outcome, combined};
use crate::blocks::evaluate::terms::{terms, what_is_missing};
use crate::blocks::evaluate::{Evaluation, LOOSE, WorstPair, evaluate};
use crate::field::FieldModel;
use crate::sites::Interaction;
use crate::trial::{Fault, Site};
use clap::Args;
use serde_json::{Value, json};
use std::path::PathBuf;

/// Prints the variances and efficiencies of a layout.
#[derive(Args)]
pub struct EvaluateArguments {
    /// The layout: CSV, a workbook, BrAPI's JSON or a saved trial, or - for standard input.
    pub layout: PathBuf,
    /// Print one JSON object, or a list of them for several sites.
    #[arg(long)]
    json: bool,
    /// Add the figures under a field model: default, digger, brien or weak, and then any terms, as
    /// rho_row=0.6,blocks=inf.
    #[arg(long)]
    model: Option<FieldModel>,
    /// Print the figures of all sites together, in place of each site's.
    #[arg(long, conflicts_with_all = ["model", "site"])]
    combined: bool,
    /// The G×E variance for --combined, in units of the error variance [default: 0.5].
    #[arg(long, value_name = "GAMMA", requires = "combined", allow_negative_numbers = true)]
    interaction: Option<Interaction>,
    #[command(flatten)]
    file: LayoutFile,
}

pub fn run(arguments: EvaluateArguments) -> Outcome {
    let model = arguments.model.as_ref();
    let (trial, only) = arguments.file.read(&arguments.layout, model.is_some())?;
    if arguments.combined {
        return combined::run(&trial, arguments.interaction.unwrap_or_default(), arguments.json);
    }
    let sites: Vec<&Site> = trial
        .site_indices()
        .filter(|&site| only.is_none_or(|only| only == site))
        .map(|site| &*trial[site])
        .collect();
    let mut outputs = Vec::new();
    let mut objects = Vec::new();
    for site in sites {
        let under_model = model.map(|model| SiteUnderModel::of(site, model)).transpose()?;
        if arguments.json {
            let mut object = figures(site);
            if let Some(under_model) = under_model {
                object["field"] = under_model.figures();
            }
            objects.push(object);
        } else {
            outputs.push(report(site) + &under_model.map(|it| it.report()).unwrap_or_default());
        }
    }
    let output = match &objects[..] {
        [] => outputs.join("\n"),
        [object] => format!("{object:#}\n"),
        _ => format!("{:#}\n", Value::from(objects)),
    };
    Ok(output.into_bytes())
}

fn report(site: &Site) -> String {
    let evaluation = evaluate(site.design());
    let mut lines = vec![site.name.clone()];
    for (heading, terms) in terms(&evaluation, site.design()) {
        lines.push(format!("\n{heading}"));
        lines.extend(
            terms
                .iter()
                .map(|term| format!("  {:<8} {:>18}  {}", term.symbol, term.value, term.meaning)),
        );
    }
    let guarantee = evaluation.efficiencies.sharp.as_ref().map(|sharp| sharp.guarantee());
    lines.extend(
        guarantee
            .or_else(|| what_is_missing(&evaluation, site.design()))
            .map(|text| format!("\n{text}")),
    );
    lines.extend(evaluation.efficiencies.has_loose_bound().then(|| LOOSE.to_owned()));
    // The sentence above has named the groups that are cut off.
    for finding in site.findings().iter().filter(|finding| finding.fault != Fault::CutOff) {
        lines.push(format!("\n{}", finding.fault.describe()));
        lines.extend(finding.cases.iter().map(|case| format!("  {}", case.label)));
        lines.extend(finding.rest().map(|rest| format!("  {rest}")));
    }
    lines.join("\n") + "\n"
}

/// These keys are an interface: later releases keep them. What is undefined is null.
fn figures(site: &Site) -> Value {
    let evaluation = evaluate(site.design());
    let Evaluation {
        criteria, efficiencies, ..
    } = &evaluation;
    let criteria = criteria.as_ref();
    let paper = efficiencies.paper.as_ref();
    let sharp = efficiencies.sharp.as_ref();
    let variance = |pair: Option<WorstPair>| pair.map(|pair| pair.variance);
    let block_names = |group: &Vec<usize>| {
        group
            .iter()
            .map(|&block| site.design().blocks()[block].name.as_str())
            .collect()
    };
    json!({
        "site": site.name,
        "u": evaluation.replicated,
        "w": evaluation.singles,
        "v": evaluation.entries(),
        "b": evaluation.block_sizes.len(),
        "block_sizes": evaluation.block_sizes,
        "connected": evaluation.is_connected(),
        "groups": evaluation.groups.iter().map(block_names).collect::<Vec<Vec<&str>>>(),
        "mean_variance": evaluation.mean_variance(),
        "a": criteria.map(|it| it.a()),
        "a_uu": criteria.map(|it| it.a_uu),
        "a_uw": criteria.map(|it| it.a_uw),
        "a_ww": criteria.map(|it| it.a_ww),
        "mv": criteria.map(|it| it.mv.variance),
        "mv_uu": criteria.and_then(|it| variance(it.mv_uu)),
        "mv_uw": criteria.and_then(|it| variance(it.mv_uw)),
        "mv_ww": criteria.and_then(|it| variance(it.mv_ww)),
        "a_eff": paper.map(|it| it.a_eff),
        "mv_eff": paper.and_then(|it| it.mv_eff),
        "a2_eff": paper.map(|it| it.a2_eff),
        "a_eff_sharp": sharp.map(|it| it.a_eff),
        "sharp_bound": sharp.map(|it| it.proof.name()),
        "a1_eff_sharp": sharp.and_then(|it| it.a1_eff),
        "thresholds": paper.map(|it| [[Some(it.k0)].as_slice(), &it.thresholds.map(|k| k.as_printed())].concat()),
    })
}
