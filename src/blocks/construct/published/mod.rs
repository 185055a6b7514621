//! The designs that the paper names: the rule for each, and the figures that the paper prints for it.
//!
//! The printed figures are only ever compared with. Everything that the Library shows as a result is computed.

pub mod tables;

use super::nearly::{LinkChange, in_words};
use super::pbib::LABELS;
use super::{Built, Recipe};
use crate::blocks::design::Size;

/// The paper's X: a level that is not reached by k = 20.
const X: usize = 0;

/// A design that the paper gives for every k is shown at the largest that its tables consider.
pub const USUAL_BLOCK_SIZE: usize = 20;

/// Table 1 and Appendix 2(A): (u, b), then k0 and each k_α, then MV_eff by (21).
const TABLE_1: [((usize, usize), [usize; 4], f64); 29] = [
    ((4, 4), [3, 3, 4, X], 1.0),
    ((5, 4), [3, 3, 6, X], 0.929),
    ((6, 4), [4, 4, 4, 4], 1.0),
    ((7, 4), [4, 4, 4, 6], 1.0),
    ((8, 4), [5, 5, 5, 6], 1.0),
    ((9, 4), [5, 5, 5, 7], 0.989),
    ((10, 4), [6, 6, 6, 6], 1.0),
    ((11, 4), [6, 6, 6, 7], 0.984),
    ((12, 4), [7, 7, 7, 7], 1.0),
    ((4, 5), [4, X, X, X], 1.0),
    ((5, 5), [3, 7, X, X], 1.0),
    ((6, 5), [3, 4, X, X], 1.0),
    ((7, 5), [3, 4, 7, X], 1.0),
    ((8, 5), [4, 4, 5, X], 1.0),
    ((9, 5), [4, 4, 5, 9], 0.956),
    ((10, 5), [5, 5, 5, 5], 1.0),
    ((11, 5), [5, 5, 5, 7], 1.0),
    ((5, 6), [5, X, X, X], 1.0),
    ((6, 6), [3, X, X, X], 1.0),
    ((7, 6), [3, 9, X, X], 1.0),
    ((8, 6), [3, 5, X, X], 0.889),
    ((9, 6), [4, 4, 5, X], 1.0),
    ((10, 6), [4, 4, 6, X], 1.0),
    ((6, 7), [6, X, X, X], 1.0),
    ((7, 7), [3, X, X, X], 1.0),
    ((8, 7), [3, X, X, X], 1.0),
    ((9, 7), [3, 11, X, X], 0.934),
    ((7, 8), [7, X, X, X], 1.0),
    ((8, 8), [3, X, X, X], 1.0),
];

/// Appendix 2(A), for some designs of Table 1: (u, b), k*, and MV_eff by (20).
const APPENDIX_2: [((usize, usize), usize, f64); 7] = [
    ((6, 4), 4, 1.0),
    ((8, 4), 6, 0.971),
    ((10, 4), 7, 0.975),
    ((11, 4), 8, 0.954),
    ((12, 4), 8, 1.0),
    ((10, 5), 5, 1.0),
    ((11, 5), 6, 0.974),
];

/// Tables 2 and A.1: the label, k0 and each k_α, k*, and MV_eff by (20).
const TABLE_2: [(&str, [usize; 4], usize, f64); 12] = [
    ("R6", [8, 8, 8, 8], 10, 0.991),
    ("R10", [9, 9, 9, 9], 11, 0.99),
    ("R16", [11, 11, 11, 11], 14, 0.996),
    ("C6", [7, 7, 7, 8], 8, 0.981),
    ("C9", [11, 11, 11, 11], 13, 0.993),
    ("R18", [5, 5, 5, 7], 5, 0.944),
    ("R19", [7, 7, 7, 8], 8, 0.989),
    ("R20", [8, 8, 8, 10], 9, 0.983),
    ("R24", [9, 9, 9, 10], 10, 0.989),
    ("LS28", [5, 5, 5, 13], 5, 0.958),
    ("LS1", [5, 5, 8, X], 5, 0.929),
    ("T2", [4, 6, X, X], 4, 0.889),
];

/// Where the paper has a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaperPart {
    /// Table 1.
    Table1,
    /// Tables 2 and A.1.
    Table2,
    /// Table 3.
    Table3,
    /// Examples 1 to 4.
    Examples,
    /// The rest of Section 9.
    Section9,
    /// Appendix 1.
    Appendix1,
}

/// The figures that the paper prints for a design.
#[derive(Clone, Debug, Default)]
pub struct Printed {
    /// A_eff at each of some block sizes.
    pub a_eff: Vec<(usize, f64)>,
    /// k0 and each k_α, with `None` for X.
    pub thresholds: Option<[Option<usize>; 4]>,
    /// k*.
    pub k_star: Option<usize>,
    /// MV_eff by (20).
    pub mv_eff_20: Option<f64>,
    /// MV_eff by (21).
    pub mv_eff_21: Option<f64>,
    /// The share of singles, f, at the block size at which it is shown.
    pub single_share: Option<f64>,
}

/// One of the paper's designs.
#[derive(Clone, Debug)]
pub struct Published {
    /// Where it is.
    pub part: PaperPart,
    /// Its label there, if it has one beside its construction's name.
    pub label: &'static str,
    /// Its construction.
    pub recipe: Recipe,
    /// The paper's changes to that.
    pub changes: Vec<LinkChange>,
    /// The block size at which it is shown.
    pub block_size: usize,
    /// How many of its blocks have one more plot.
    pub larger_blocks: usize,
    /// The paper's figures.
    pub printed: Printed,
}

impl Published {
    fn new(part: PaperPart, label: &'static str, recipe: Recipe) -> Self {
        let (changes, printed) = Default::default();
        Self {
            part,
            label,
            recipe,
            changes,
            block_size: USUAL_BLOCK_SIZE,
            larger_blocks: 0,
            printed,
        }
    }

    /// Blocks count from 1 here, as in the paper.
    fn changed(mut self, added: bool, pairs: &[(usize, usize)]) -> Self {
        self.changes.extend(pairs.iter().map(|&(a, b)| LinkChange {
            pair: (a.min(b) - 1, a.max(b) - 1),
            added,
        }));
        self
    }

    fn plus(self, pairs: &[(usize, usize)]) -> Self {
        self.changed(true, pairs)
    }

    fn less(self, pairs: &[(usize, usize)]) -> Self {
        self.changed(false, pairs)
    }

    fn a_eff(mut self, figures: &[(usize, f64)]) -> Self {
        self.printed.a_eff = figures.to_vec();
        self
    }

    /// For a design that the paper gives at one block size.
    fn at(self, block_size: usize, a_eff: f64) -> Self {
        Self {
            block_size,
            ..self.a_eff(&[(block_size, a_eff)])
        }
    }

    fn thresholds(mut self, figures: [usize; 4]) -> Self {
        self.printed.thresholds = Some(figures.map(|k| (k != X).then_some(k)));
        self
    }

    fn single_share(mut self, figure: f64) -> Self {
        self.printed.single_share = Some(figure);
        self
    }

    fn mv_eff(mut self, figure: f64) -> Self {
        self.printed.mv_eff_20 = Some(figure);
        self
    }

    fn mv_eff_from(mut self, k_star: usize, figure: f64) -> Self {
        self.printed.k_star = Some(k_star);
        self.mv_eff(figure)
    }

    /// Its label, or else its construction's name.
    pub fn name(&self) -> String {
        if self.label.is_empty() {
            self.recipe.name()
        } else {
            self.label.to_owned()
        }
    }

    /// The subdesign.
    pub fn build(&self) -> Built {
        let Built { mut subdesign, how } = self.recipe.build();
        for change in self.changes.iter() {
            change.apply(&mut subdesign);
        }
        Built {
            subdesign,
            how: how + &in_words(&self.changes),
        }
    }

    /// The size at which it is shown.
    pub fn size(&self) -> Size {
        let mut size = Size::equal(
            self.build().subdesign.pairs.len(),
            self.recipe.blocks(),
            self.block_size,
        );
        size.block_sizes[..self.larger_blocks]
            .iter_mut()
            .for_each(|plots| *plots += 1);
        size
    }
}

fn linked(blocks: usize, lambda: usize) -> Recipe {
    Recipe::Linked { blocks, lambda }
}

fn clatworthy(label: &str) -> Recipe {
    let &(_, scheme, lambdas) = LABELS
        .iter()
        .find(|known| known.0 == label)
        .expect("a label that the paper uses");
    Recipe::Pbib { scheme, lambdas }
}

fn table_1() -> impl Iterator<Item = Published> {
    TABLE_1.into_iter().map(|((twice, blocks), thresholds, mv_eff_21)| {
        let mut design = Published::new(
            PaperPart::Table1,
            "",
            Recipe::Catalogue {
                twice,
                blocks,
                for_mv: false,
            },
        );
        design.printed.mv_eff_21 = Some(mv_eff_21);
        if let Some(&(_, k_star, mv_eff)) = APPENDIX_2.iter().find(|quoted| quoted.0 == (twice, blocks)) {
            design = design.mv_eff_from(k_star, mv_eff);
        }
        design.thresholds(thresholds)
    })
}

fn table_2() -> impl Iterator<Item = Published> {
    TABLE_2.into_iter().map(|(label, thresholds, k_star, mv_eff)| {
        Published::new(PaperPart::Table2, "", clatworthy(label))
            .thresholds(thresholds)
            .mv_eff_from(k_star, mv_eff)
    })
}

fn table_3() -> Vec<Published> {
    let row = |label, recipe| Published::new(PaperPart::Table3, label, recipe);
    vec![
        row("Table 3(a)", linked(14, 1)).at(105, 0.999).mv_eff(1.0),
        row("Table 3(b)", linked(20, 1)).at(120, 0.999).mv_eff(1.0),
        row("Table 3(c)", clatworthy("T8")).at(80, 0.993).mv_eff(0.987),
        row("Table 3(d)", clatworthy("LS137")).at(80, 0.996).mv_eff(0.992),
        row("Table 3(e)", clatworthy("LS5")).at(64, 0.979).mv_eff(0.969),
        row("Table 3(f)", clatworthy("LS74")).at(90, 0.991).mv_eff(0.979),
        row("Table 3(g)", clatworthy("M1"))
            .at(67, 0.971)
            .mv_eff(0.956)
            .single_share(0.96),
    ]
}

fn examples() -> Vec<Published> {
    let row = |label, recipe| Published::new(PaperPart::Examples, label, recipe);
    vec![
        row("Example 1, b = 3", linked(3, 1))
            .a_eff(&[(3, 1.0)])
            .mv_eff_from(3, 1.0),
        row("Example 1, b = 4", linked(4, 2))
            .a_eff(&[(7, 0.986)])
            .mv_eff_from(8, 1.0),
        row("Example 1, b = 5", linked(5, 1))
            .mv_eff_from(5, 1.0)
            .single_share(0.89),
        row("Example 1, b = 6", linked(6, 1))
            .mv_eff_from(6, 1.0)
            .single_share(0.86),
        row("Example 1, b = 7", linked(7, 1))
            .mv_eff_from(7, 1.0)
            .single_share(0.82),
        row("Example 2(a)", linked(6, 1))
            .less(&[(1, 2), (5, 6)])
            .a_eff(&[(5, 0.952), (6, 0.971), (7, 0.978)])
            .thresholds([5, 5, 5, 8])
            .mv_eff_from(6, 0.923)
            .single_share(0.88),
        row("Example 2(b)", linked(6, 1))
            .plus(&[(1, 2), (5, 6)])
            .a_eff(&[(6, 0.952), (7, 0.974)])
            .mv_eff_from(7, 0.971)
            .single_share(0.84),
        row("Example 2(c)", linked(4, 1))
            .plus(&[(1, 2), (3, 4)])
            .a_eff(&[(5, 0.975)])
            .mv_eff_from(6, 0.971)
            .single_share(0.89),
        row("Example 3", clatworthy("LS74"))
            .thresholds([7, 7, 7, 11])
            .mv_eff_from(7, 0.979)
            .single_share(0.82),
        // The paper numbers R19's groups {1, 4}, {2, 5} and {3, 6}, and adds to blocks {1, 2} and {5, 6}.
        row("Example 4(a)", clatworthy("R19"))
            .plus(&[(1, 3), (4, 6)])
            .thresholds([7, 7, 7, 9])
            .mv_eff_from(8, 0.968)
            .single_share(0.8),
        row("Example 4(b)", clatworthy("LS28"))
            .plus(&[(1, 2), (3, 4), (5, 6), (7, 8)])
            .thresholds([6, 6, 6, 10])
            .mv_eff_from(6, 0.953)
            .single_share(0.86),
    ]
}

fn section_9() -> Vec<Published> {
    let row = |label, recipe| Published::new(PaperPart::Section9, label, recipe);
    vec![
        row("Section 9.1 (a*)", Recipe::Egd(vec![7, 3]))
            .plus(&[(1, 5), (4, 8), (7, 11), (10, 14), (13, 17), (16, 20), (19, 2)])
            .at(70, 0.979)
            .mv_eff(0.956),
        row("Section 9.1 (b*)", Recipe::Egd(vec![3, 4, 4]))
            .less(&[(1, 2), (32, 48)])
            .at(50, 0.968)
            .mv_eff(0.933),
        row("Section 9.1 (c*)", Recipe::Egd(vec![2, 3, 5]))
            .at(56, 0.961)
            .mv_eff(0.938),
        Published {
            larger_blocks: 12,
            ..row("Section 9.1, d*", clatworthy("M1")).at(67, 0.965).mv_eff(0.956)
        },
        row("Section 9.1, larger u", linked(30, 1))
            .at(80, 0.999)
            .mv_eff(1.0)
            .single_share(0.78),
        row("Section 9.2", Recipe::Egd(vec![3, 3, 3]))
            .plus(&[(1, 18), (10, 27)])
            .at(42, 0.961)
            .mv_eff(0.933)
            .single_share(0.94),
    ]
}

fn appendix_1() -> Vec<Published> {
    let row = |label, recipe| Published::new(PaperPart::Appendix1, label, recipe);
    vec![
        row(
            "Appendix 1(A)",
            Recipe::QueenBee {
                blocks: 9,
                ring: 1,
                most: 9,
            },
        )
        .at(20, 0.719),
        row("Appendix 1(C), first", Recipe::EOptimal { blocks: 8 }).thresholds([4, 5, X, X]),
        row("Appendix 1(C), second", Recipe::EOptimal { blocks: 7 }).thresholds([5, 6, 6, X]),
        row("Appendix 1(D)", linked(5, 3))
            .less(&[(1, 5)])
            .plus(&[(1, 3)])
            .at(30, 0.9983),
    ]
}

/// Every design that the paper gives figures for.
pub fn all() -> Vec<Published> {
    table_1()
        .chain(table_2())
        .chain([table_3(), examples(), section_9(), appendix_1()].concat())
        .collect()
}

#[cfg(test)]
mod tests;
