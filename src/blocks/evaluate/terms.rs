//! Every figure of an evaluation, named and in order, for the page and the command line to list.

use super::{Evaluation, WorstPair};
use crate::blocks::design::Design;
use crate::words;
use crate::words::LEVELS;

/// One figure.
#[derive(Clone, Debug, PartialEq)]
pub struct ExplainedFigure {
    /// The paper's symbol. An underscore starts a subscript.
    pub symbol: String,
    /// What it is.
    pub meaning: String,
    /// Its value, as text.
    pub value: String,
}

/// The terms that exist for `evaluation`, under their headings. `design` names the worst pairs.
pub fn terms(evaluation: &Evaluation, design: &Design) -> Vec<(&'static str, Vec<ExplainedFigure>)> {
    let term = |symbol: &str, meaning: &str, value: Option<String>| {
        value.map(|value| ExplainedFigure {
            symbol: symbol.to_owned(),
            meaning: meaning.to_owned(),
            value,
        })
    };
    let count = |count: usize| Some(count.to_string());
    let sum = |sum: f64| Some(format!("{sum:.4}"));
    let efficiency = |value: Option<f64>| value.map(|value| words::efficiency(value, 6));
    let name = |entry: usize| design.entries().get(entry).map_or("", |entry| &entry.name);
    let worst = |symbol, meaning: &str, pair: Option<WorstPair>| {
        let WorstPair {
            variance,
            entries: (first, second),
        } = pair?;
        term(
            symbol,
            &format!("{meaning}: {} and {}", name(first), name(second)),
            Some(format!("{variance:.6}")),
        )
    };

    let size = vec![
        term("v", "Entries compared", count(evaluation.entries())),
        term("u", "Replicated", count(evaluation.replicated)),
        term("w", "Unreplicated", count(evaluation.singles)),
        term(
            "f",
            "Share unreplicated, w/v",
            evaluation.single_share().map(|share| format!("{share:.3}")),
        ),
        term("b", "Blocks", count(evaluation.block_sizes.len())),
    ];
    let variances = evaluation.criteria.iter().flat_map(|it| {
        [
            term(
                "",
                "Average over all pairs",
                evaluation.mean_variance().map(|mean| format!("{mean:.6}")),
            ),
            term("A", "Sum over all pairs", sum(it.a())),
            term("A_UU", "Both replicated", sum(it.a_uu)),
            term("A_UW", "One of each", sum(it.a_uw)),
            term("A_WW", "Both unreplicated, A₁", sum(it.a_ww)),
            term("A_2", "Either unreplicated", sum(it.a_uw + it.a_ww)),
            worst("MV", "Worst pair", Some(it.mv)),
            worst("MV_UU", "Both replicated", it.mv_uu),
            worst("MV_UW", "One of each", it.mv_uw),
            worst("MV_WW", "Both unreplicated", it.mv_ww),
        ]
    });
    let paper = evaluation.efficiencies.paper.iter().flat_map(|it| {
        let thresholds = LEVELS.into_iter().zip(it.thresholds).map(|(level, k)| {
            term(
                &format!("k_{level:.2}"),
                &format!("A-efficiency is {level:.2} or more from"),
                Some(k.to_string()),
            )
        });
        let figures = [
            term("A_bound", "Bound on A, equation (9)", sum(it.a_bound)),
            term("A_eff", "A-efficiency, equation (10)", efficiency(Some(it.a_eff))),
            term("A_2eff", "A₂-efficiency", efficiency(Some(it.a2_eff))),
            term("MV_eff", "MV-efficiency, equation (20)", efficiency(it.mv_eff)),
            term("k#", "Theorem 2(a) holds from", count(it.k_hash)),
            term("k*", "Equation (20) holds from", count(it.k_star)),
            term("k⁺", "Equation (21) holds from", count(it.k_plus)),
            term("k_0", "Smallest block size", count(it.k0)),
        ];
        figures.into_iter().chain(thresholds)
    });
    let sharp = evaluation.efficiencies.sharp.iter().flat_map(|it| {
        [
            term(
                "",
                &format!("Bound on A: the {} bound", it.proof.name()),
                sum(it.a_bound),
            ),
            term("", "A-efficiency", efficiency(Some(it.a_eff))),
            term("", "A₁-efficiency", efficiency(it.a1_eff)),
            term("", "MV-efficiency", efficiency(Some(it.mv_eff))),
        ]
    });
    let sections: [(&str, Vec<ExplainedFigure>); 4] = [
        ("Size", size.into_iter().flatten().collect()),
        (
            "Variances of differences, in units of σ²",
            variances.flatten().collect(),
        ),
        ("By the paper’s bounds", paper.flatten().collect()),
        ("By Twinplot’s sharper bounds", sharp.flatten().collect()),
    ];
    sections.into_iter().filter(|(_, terms)| !terms.is_empty()).collect()
}

/// Why a design has no variances or no efficiency, if it lacks either.
pub fn what_is_missing(evaluation: &Evaluation, design: &Design) -> Option<String> {
    let names = |group: &Vec<usize>| design.describe_blocks(group, 12);
    let why = match &evaluation.groups[..] {
        [_, cut_off @ ..] if !cut_off.is_empty() => {
            let shown: Vec<String> = cut_off.iter().take(8).map(names).collect();
            let more = if cut_off.len() > 8 {
                format!("; and {} more groups", cut_off.len() - 8)
            } else {
                String::new()
            };
            return Some(format!(
                "These share no entry with the rest, so their entries cannot be compared with it: {}{more}.",
                shown.join("; ")
            ));
        }
        _ if evaluation.criteria.is_none() => "There are fewer than two entries to compare.",
        _ if evaluation.efficiencies.sharp.is_some() => return None,
        _ => "With one block there is nothing to choose, and so no efficiency.",
    };
    Some(why.to_owned())
}
