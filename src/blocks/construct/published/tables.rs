//! The paper's tables and examples, computed afresh and set beside its printed figures.

use super::super::card::DesignCard;
use super::super::catalogue;
use super::{PaperPart, Published};
use crate::blocks::evaluate::{Evaluation, Threshold, evaluate};
use crate::words::{efficiency, grouped};
use serde::{Deserialize, Serialize};

/// The tables list the rivals of a design only up to this many, so that they come within a second or two.
const MOST_COMPARED: usize = 30_000;

/// A computed figure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    /// As we find it.
    pub computed: String,
    /// As the paper prints it, if that is different.
    pub printed: Option<String>,
    /// What it holds for: "k = 5".
    pub condition: Option<String>,
}

/// A design and its figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PublishedRow {
    /// The design.
    pub card: DesignCard,
    /// The name of its construction, where the paper knows it by another.
    pub construction: Option<String>,
    /// The figures under each column.
    pub cells: Vec<Vec<Figure>>,
}

/// One table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PublishedTable {
    /// "Table 1".
    pub name: String,
    /// What it lists.
    pub about: String,
    /// The headings after the design's name. An underscore starts a subscript.
    pub columns: Vec<String>,
    /// The designs.
    pub rows: Vec<PublishedRow>,
}

#[derive(Clone, Copy)]
enum PublishedColumn {
    Twice,
    Blocks,
    BlockSize,
    Entries,
    SingleShare,
    /// k0, then each k_α.
    Threshold(usize),
    AEff,
    SharpAEff,
    KStar,
    Mv20,
    KPlus,
    Mv21,
    Classes,
}

use PublishedColumn::{
    AEff, BlockSize, Blocks, Classes, Entries, KPlus, KStar, Mv20, Mv21, SharpAEff, SingleShare, Twice,
};

const THRESHOLDS: [PublishedColumn; 4] = [
    PublishedColumn::Threshold(0),
    PublishedColumn::Threshold(1),
    PublishedColumn::Threshold(2),
    PublishedColumn::Threshold(3),
];

fn figure(computed: String, printed: Option<String>) -> Figure {
    Figure {
        printed: printed.filter(|printed| *printed != computed),
        computed,
        condition: None,
    }
}

fn count(number: usize) -> Figure {
    figure(grouped(number as u64), None)
}

/// To as many decimals as the paper gives, and at least three.
fn ratio(computed: f64, printed: Option<f64>) -> Figure {
    let decimals = printed
        .map_or(0, |printed| printed.to_string().len().saturating_sub(2))
        .max(3);
    figure(
        efficiency(computed, decimals),
        printed.map(|printed| efficiency(printed, decimals)),
    )
}

impl PublishedColumn {
    fn heading(self) -> &'static str {
        match self {
            Twice => "u",
            Blocks => "b",
            BlockSize => "k",
            Entries => "v",
            SingleShare => "f",
            Self::Threshold(level) => ["k_0", "k_0.90", "k_0.95", "k_0.98"][level],
            AEff => "A_eff",
            SharpAEff => "Sharper",
            KStar => "k*",
            Mv20 => "MV_eff (20)",
            KPlus => "k⁺",
            Mv21 => "MV_eff (21)",
            Classes => "Compared",
        }
    }

    fn cell(self, design: &Published, card: &DesignCard, evaluation: &Evaluation) -> Option<Vec<Figure>> {
        let size = &card.size;
        let printed = &design.printed;
        let paper = evaluation.efficiencies.paper.as_ref();
        // The paper's figures for unequal blocks rest on a bound that it leaves out, so they can only be quoted.
        let quoted = |printed: Option<f64>| Some(vec![figure("–".to_owned(), Some(efficiency(printed?, 3)))]);
        let one = match self {
            Twice => count(size.twice),
            Blocks => count(size.blocks()),
            BlockSize if design.larger_blocks > 0 => {
                figure(format!("{}, {}", design.block_size + 1, design.block_size), None)
            }
            BlockSize => count(design.block_size),
            Entries => count(size.entries()),
            SingleShare => {
                let shown = |share: f64| format!("{share:.2}");
                figure(shown(evaluation.single_share()?), printed.single_share.map(shown))
            }
            Self::Threshold(level) => {
                let found = if level == 0 {
                    Threshold(Some(paper?.k0))
                } else {
                    paper?.thresholds[level - 1]
                };
                let printed = printed
                    .thresholds
                    .map(|all| all[level])
                    .filter(|&k| k != found.as_printed());
                figure(
                    found.to_string(),
                    printed.map(|k| k.map_or("X".to_owned(), |k| k.to_string())),
                )
            }
            AEff if paper.is_none() => return quoted(printed.a_eff.first().map(|printed| printed.1)),
            AEff if design.part == PaperPart::Examples => {
                let at = |&(k, a_eff): &(usize, f64)| {
                    let computed = ratio(evaluation.curve.as_ref()?.efficiency(k)?, Some(a_eff));
                    Some(Figure {
                        condition: Some(format!("k = {k}")),
                        ..computed
                    })
                };
                let shown = Figure {
                    condition: Some(format!("k = {}", design.block_size)),
                    ..ratio(paper?.a_eff, None)
                };
                return printed.a_eff.iter().map(at).chain([Some(shown)]).collect();
            }
            AEff => ratio(paper?.a_eff, printed.a_eff.first().map(|printed| printed.1)),
            SharpAEff => ratio(evaluation.efficiencies.sharp.as_ref()?.a_eff, None),
            KStar => figure(paper?.k_star.to_string(), printed.k_star.map(|k| k.to_string())),
            Mv20 if paper.is_none() => return quoted(printed.mv_eff_20),
            Mv20 => ratio(paper?.mv_eff?, printed.mv_eff_20),
            KPlus => count(paper?.k_plus),
            Mv21 => {
                let at_k_plus = evaluate(&card.built.subdesign.filled(paper?.k_plus).ok()?).criteria?;
                let mv_min = catalogue::entry(size.twice, size.blocks())?.mv_min;
                ratio((2.0 + mv_min) / at_k_plus.mv.variance, printed.mv_eff_21)
            }
            Classes => count(catalogue::entry(size.twice, size.blocks())?.classes),
        };
        Some(vec![one])
    }
}

/// Every table, in the paper's order.
pub fn compute() -> Vec<PublishedTable> {
    let evaluated = |design: Published| {
        let built = design.build();
        let size = design.size();
        let evaluation = evaluate(&built.subdesign.filled_to(&size).ok()?);
        let mut card = DesignCard::evaluated(design.name(), built, size, &evaluation)?;
        if catalogue::entry(card.size.twice, card.size.blocks()).is_some_and(|entry| entry.classes <= MOST_COMPARED) {
            card.enumerate();
        }
        Some((design, card, evaluation))
    };
    let designs: Vec<(Published, DesignCard, Evaluation)> = super::all().into_iter().filter_map(evaluated).collect();
    let table = |part: PaperPart, name: &str, about: &str, columns: &[&[PublishedColumn]]| {
        let columns = [&[Twice, Blocks], &columns.concat()[..]].concat();
        let row = |(design, card, evaluation): &(Published, DesignCard, Evaluation)| PublishedRow {
            card: card.clone(),
            construction: (!design.label.is_empty()).then(|| design.recipe.name_with(&design.changes)),
            cells: columns
                .iter()
                .map(|column| column.cell(design, card, evaluation).unwrap_or_default())
                .collect(),
        };
        PublishedTable {
            name: name.to_owned(),
            about: about.to_owned(),
            columns: columns.iter().map(|column| column.heading().to_owned()).collect(),
            rows: designs
                .iter()
                .filter(|(design, ..)| design.part == part)
                .map(row)
                .collect(),
        }
    };
    let large = [BlockSize, Entries, SingleShare, AEff, SharpAEff, Mv20];
    vec![
        table(
            PaperPart::Table1,
            "Table 1",
            "The catalogue’s designs, which the paper calls d_cat(u, b). Each is compared here with every other \
             subdesign of its size that has no entry \
             twice in a block. An X beside a proof shows that the bound is at fault: it is loose when 2u/b is small.",
            &[&THRESHOLDS, &[Classes]],
        ),
        table(
            PaperPart::Table2,
            "Table 2",
            "Partially balanced (PBIB) designs, under Clatworthy’s labels.",
            &[&THRESHOLDS],
        ),
        table(
            PaperPart::Table3,
            "Table 3",
            "Trials of a thousand entries and more.",
            &[&large],
        ),
        table(
            PaperPart::Table2,
            "Table A.1",
            "The worst comparison in each design of Table 2, for k ≥ k*.",
            &[&[KStar, Mv20]],
        ),
        table(
            PaperPart::Examples,
            "Examples",
            "Linked block and PBIB designs, some with a few entries added or deleted. The share f is for k = 20.",
            &[&THRESHOLDS, &[AEff, SingleShare, KStar, Mv20]],
        ),
        table(
            PaperPart::Section9,
            "Section 9",
            "Large trials in smaller blocks. The blocks of d* are unequal, which (9) and (20) do not cover; the \
             paper’s figures for it rest on a bound that it does not state.",
            &[&large],
        ),
        table(
            PaperPart::Appendix1,
            "Appendix 1",
            "A queen bee, two E-optimal designs, and a linked block design with one plot moved.",
            &[&[BlockSize], &THRESHOLDS, &[AEff, SharpAEff]],
        ),
        table(
            PaperPart::Table1,
            "Appendix 2",
            "The worst comparison in each design of Table 1: by (20) for k ≥ k*, and by (21), which uses the \
             enumerated MV_min, for k ≥ k⁺.",
            &[&[KStar, Mv20, KPlus, Mv21]],
        ),
    ]
}
