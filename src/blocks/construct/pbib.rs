//! Duals of two-associate PBIB designs in blocks of two (Section 6).
//!
//! An association scheme on the blocks calls each two of them first or second associates. They then share λ₁ or λ₂
//! entries.

use super::RecipeError;
use super::latin::{self, smallest_factor};
use super::{Recipe, Spectrum, all_pairs, sharing};
use crate::blocks::design::Subdesign;
use crate::words::counted;
use serde::{Deserialize, Serialize};

/// The guideline tries λ₁ and λ₂ up to this far apart. Efficiency falls quickly with the gap.
const WIDEST_GAP: usize = 4;

/// A two-class association scheme on the blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scheme {
    /// This many groups of this many blocks. First associates are in one group.
    GroupDivisible(usize, usize),
    /// A block for each pair of this many symbols. First associates have a symbol in common.
    Triangular(usize),
    /// A square of this side, with this many constraints: rows, columns, and the letters of orthogonal Latin squares.
    /// First associates agree in one.
    LatinSquare(usize, usize),
    /// The residues modulo a prime of the form 4t + 1. First associates differ by a square.
    Cyclic(usize),
    /// The 16 strings of four bits. First associates differ in one bit or in all four.
    Clebsch,
}

use Scheme::{Clebsch, Cyclic, GroupDivisible, LatinSquare, Triangular};

/// The designs that the paper takes from Clatworthy (1973), under their labels there.
pub const LABELS: [(&str, Scheme, (usize, usize)); 17] = [
    ("R6", GroupDivisible(2, 2), (3, 2)),
    ("R10", GroupDivisible(2, 2), (2, 3)),
    ("R16", GroupDivisible(2, 2), (4, 3)),
    ("C6", Cyclic(5), (2, 1)),
    ("C9", Cyclic(5), (3, 2)),
    ("R18", GroupDivisible(3, 2), (0, 1)),
    ("R19", GroupDivisible(3, 2), (2, 1)),
    ("R20", GroupDivisible(2, 3), (2, 1)),
    ("R24", GroupDivisible(2, 3), (1, 2)),
    ("LS28", GroupDivisible(2, 4), (0, 1)),
    ("LS1", LatinSquare(3, 2), (1, 0)),
    ("T2", Triangular(5), (0, 1)),
    ("LS74", GroupDivisible(2, 6), (0, 1)),
    ("T8", Triangular(7), (0, 1)),
    ("LS137", GroupDivisible(2, 10), (0, 1)),
    ("LS5", LatinSquare(5, 2), (1, 0)),
    ("M1", Clebsch, (1, 0)),
];

/// With as many constraints as the side, the scheme would be group divisible.
fn most_constraints(side: usize) -> usize {
    (latin::most(side) + 2).min(side - 1)
}

impl Scheme {
    /// Every scheme on `blocks` blocks.
    pub fn all(blocks: usize) -> Vec<Self> {
        let divisors = (2..=blocks / 2).filter(|&groups| blocks.is_multiple_of(groups));
        let side = blocks.isqrt();
        let others = [Triangular((2 * blocks).isqrt() + 1), Cyclic(blocks), Clebsch];
        divisors
            .map(|groups| GroupDivisible(groups, blocks / groups))
            .chain((2..side).map(|constraints| LatinSquare(side, constraints)))
            .chain(others)
            .filter(|scheme| scheme.blocks() == blocks && scheme.check().is_ok())
            .collect()
    }

    /// Says what is wrong with the parameters, if anything is.
    pub fn check(self) -> Result<(), RecipeError> {
        Err(match self {
            GroupDivisible(groups, size) if groups < 2 || size < 2 => RecipeError::TooFewGroups,
            Triangular(symbols) if symbols < 5 => RecipeError::TooFewSymbols,
            LatinSquare(side, _) if side < 3 => RecipeError::SideTooShort,
            LatinSquare(side, constraints) if !(2..=most_constraints(side)).contains(&constraints) => {
                RecipeError::Constraints {
                    side,
                    most: most_constraints(side),
                }
            }
            Cyclic(blocks) if blocks < 5 || blocks % 4 != 1 || smallest_factor(blocks) != blocks => {
                RecipeError::NotCyclic { blocks }
            }
            _ => return Ok(()),
        })
    }

    /// The number of blocks, b.
    pub fn blocks(self) -> usize {
        match self {
            GroupDivisible(groups, size) => groups.saturating_mul(size),
            Triangular(symbols) => symbols.saturating_mul(symbols.saturating_sub(1)) / 2,
            LatinSquare(side, _) => side.saturating_mul(side),
            Cyclic(blocks) => blocks,
            Clebsch => 16,
        }
    }

    /// The number of first associates of a block, n₁.
    fn firsts(self) -> usize {
        match self {
            GroupDivisible(_, size) => size - 1,
            Triangular(symbols) => 2 * (symbols - 2),
            LatinSquare(side, constraints) => constraints * (side - 1),
            Cyclic(blocks) => blocks / 2,
            Clebsch => 5,
        }
    }

    /// The twice-replicated plots in each block, n₁λ₁ + n₂λ₂.
    pub fn degree(self, (first, second): (usize, usize)) -> usize {
        self.firsts()
            .saturating_mul(first)
            .saturating_add((self.blocks() - 1 - self.firsts()).saturating_mul(second))
    }

    /// From the two other eigenvalues of the graph of first associates, which is strongly regular.
    pub fn spectrum(self, lambdas: (usize, usize)) -> Spectrum {
        let (high, times, low) = match self {
            GroupDivisible(groups, size) => (size as f64 - 1.0, groups - 1, -1.0),
            Triangular(symbols) => (symbols as f64 - 4.0, symbols - 1, -2.0),
            LatinSquare(side, constraints) => ((side - constraints) as f64, self.firsts(), -(constraints as f64)),
            Cyclic(blocks) => {
                let root = (blocks as f64).sqrt();
                ((root - 1.0) / 2.0, blocks / 2, (-root - 1.0) / 2.0)
            }
            Clebsch => (1.0, 10, -3.0),
        };
        let value = |of: f64| self.degree(lambdas) as f64 - lambdas.0 as f64 * of + lambdas.1 as f64 * (1.0 + of);
        vec![(value(high), times), (value(low), self.blocks() - 1 - times)]
    }

    /// The subdesign in which first associates share λ₁ entries and second associates λ₂.
    pub fn build(self, lambdas: (usize, usize)) -> Subdesign {
        let blocks = self.blocks();
        let by = |are_first: &dyn Fn(usize, usize) -> bool| {
            sharing(blocks, |a, b| if are_first(a, b) { lambdas.0 } else { lambdas.1 })
        };
        match self {
            GroupDivisible(_, size) => by(&|a, b| a / size == b / size),
            Triangular(symbols) => {
                let pairs: Vec<[usize; 2]> = all_pairs(symbols).map(Into::into).collect();
                by(&|a, b| pairs[a].iter().any(|symbol| pairs[b].contains(symbol)))
            }
            LatinSquare(side, constraints) => {
                let squares = latin::squares(side, constraints - 2);
                by(&|a, b| {
                    a / side == b / side
                        || a % side == b % side
                        || squares.iter().any(|letters| letters[a] == letters[b])
                })
            }
            Cyclic(_) => {
                let mut is_square = vec![false; blocks];
                (1..blocks).for_each(|root| is_square[root * root % blocks] = true);
                by(&|a, b| is_square[b - a])
            }
            Clebsch => by(&|a, b| matches!((a ^ b).count_ones(), 1 | 4)),
        }
    }

    /// "group divisible".
    fn kind(self) -> &'static str {
        match self {
            GroupDivisible(..) => "group divisible",
            Triangular(_) => "triangular",
            LatinSquare(..) => "Latin-square type",
            Cyclic(_) => "cyclic",
            Clebsch => "Clebsch",
        }
    }

    /// As the paper writes it. Three of its labels are of two-replicate designs, which are subdesigns as they stand.
    fn label(self, lambdas: (usize, usize)) -> Option<String> {
        let &(label, ..) = LABELS.iter().find(|known| (known.1, known.2) == (self, lambdas))?;
        Some(match label {
            "LS28" => "LS28 (dual of SR9)".to_owned(),
            "LS74" | "LS137" => label.to_owned(),
            _ => format!("Dual of {label}"),
        })
    }

    /// Its Clatworthy label where the paper gives one, and otherwise its scheme.
    pub fn name(self, lambdas: (usize, usize)) -> String {
        self.label(lambdas)
            .unwrap_or_else(|| format!("PBIB, {} (λ = {}, {})", self.kind(), lambdas.0, lambdas.1))
    }

    /// The construction in words.
    pub fn how(self, lambdas: (usize, usize)) -> String {
        let rule = match self {
            GroupDivisible(groups, size) => format!("form {groups} groups of {size}; two in one group"),
            Triangular(symbols) => format!("stand for the pairs of {symbols} symbols; two with a symbol in common"),
            LatinSquare(side, 2) => format!("fill a square of side {side}; two in one row or column"),
            LatinSquare(side, constraints) => format!(
                "fill a square of side {side}, overlaid with {}; two with the same row, column or letter",
                counted(constraints - 2, "Latin square")
            ),
            Cyclic(blocks) => format!("stand in a ring; two whose numbers differ by a square modulo {blocks}"),
            Clebsch => "stand for the 16 strings of four bits; two that differ in one bit or in all four".to_owned(),
        };
        let label = self
            .label(lambdas)
            .map(|label| format!(" By Clatworthy’s labels it is {label}."));
        let [first, second] = [lambdas.0, lambdas.1].map(|n| {
            if n == 0 {
                "no entry".to_owned()
            } else {
                counted(n, "entry")
            }
        });
        format!(
            "The dual of a {} PBIB design. The blocks {rule} share {first}, and any other two share {second}.{}",
            self.kind(),
            label.unwrap_or_default().replace("Dual", "the dual")
        )
    }
}

/// The connected members on either side of `twice`, for each scheme and each gap between λ₁ and λ₂.
pub fn near(twice: usize, blocks: usize) -> Vec<Recipe> {
    let mut members = Vec::new();
    for scheme in Scheme::all(blocks) {
        for (first, second) in (1..=WIDEST_GAP).flat_map(|gap| [(gap, 0), (0, gap)]) {
            let below = (2 * twice / blocks).saturating_sub(scheme.degree((first, second))) / (blocks - 1);
            let lambdas = (below..=below + 1).map(|common| (first + common, second + common));
            let connected = lambdas.filter(|lambdas| lambdas.1 > 0 || !matches!(scheme, GroupDivisible(..)));
            members.extend(connected.map(|lambdas| Recipe::Pbib { scheme, lambdas }));
        }
    }
    members
}
