//! One member of one family, named by its parameters.

use super::RecipeError;
use super::nearly::LinkChange;
use super::{Built, Scheme, Spectrum, catalogue, e_optimal, egd, linked, queen_bee};
use crate::blocks::design::Subdesign;
use crate::limits::Limit;
use serde::{Deserialize, Serialize};

/// The parameters of a construction. Check a user's with [`Recipe::check`] before anything else.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Recipe {
    /// A linked block design.
    Linked { blocks: usize, lambda: usize },
    /// d_cat(u, b), or the MV-optimal design of that size.
    Catalogue { twice: usize, blocks: usize, for_mv: bool },
    /// The dual of a two-associate PBIB design.
    Pbib { scheme: Scheme, lambdas: (usize, usize) },
    /// The dual of EGD(m₁, …, mₚ).
    Egd(Vec<usize>),
    /// A ring of blocks with the rest hung on it, and at most `most` twice-replicated plots in a block.
    QueenBee { blocks: usize, ring: usize, most: usize },
    /// One of the two E-optimal designs.
    EOptimal { blocks: usize },
}

impl Recipe {
    /// Says why these parameters give no connected subdesign within the limits, if they do not.
    pub fn check(&self) -> Result<(), RecipeError> {
        let blocks = self.blocks();
        Limit::Blocks.check(blocks as u64)?;
        let refusal = match *self {
            Self::Pbib { scheme, lambdas } => {
                scheme.check()?;
                let apart = lambdas.1 == 0 && (lambdas.0 == 0 || matches!(scheme, Scheme::GroupDivisible(..)));
                apart.then_some(RecipeError::NoSecondLambda)
            }
            Self::Egd(ref sides) if sides.len() < 2 || sides.iter().any(|&side| side < 2) => {
                Some(RecipeError::EgdSides)
            }
            _ if blocks < 2 => Some(RecipeError::TooFewBlocks),
            Self::Linked { lambda: 0, .. } => Some(RecipeError::NoLambda),
            Self::Catalogue { twice, .. } if catalogue::entry(twice, blocks).is_none() => {
                Some(RecipeError::NotCatalogued { blocks })
            }
            Self::QueenBee { ring, .. } if ring == 0 || ring > blocks => Some(RecipeError::RingSize),
            Self::QueenBee { ring, most, .. } if most < 2 + usize::from(1 < ring && ring < blocks) => {
                Some(RecipeError::NoRoomForRing)
            }
            Self::EOptimal { .. } if e_optimal::with(blocks).is_none() => Some(RecipeError::NoEOptimal),
            _ => None,
        };
        refusal.map_or(Ok(()), Err)?;
        Ok(Limit::Plots.check((self.twice() as u64).saturating_mul(2))?)
    }

    /// The number of blocks, b.
    pub fn blocks(&self) -> usize {
        match *self {
            Self::Linked { blocks, .. }
            | Self::Catalogue { blocks, .. }
            | Self::QueenBee { blocks, .. }
            | Self::EOptimal { blocks } => blocks,
            Self::Pbib { scheme, .. } => scheme.blocks(),
            Self::Egd(ref sides) => sides.iter().copied().fold(1, usize::saturating_mul),
        }
    }

    /// The number of twice-replicated entries, u.
    pub fn twice(&self) -> usize {
        let blocks = self.blocks();
        let degree = match *self {
            Self::Catalogue { twice, .. } => return twice,
            Self::QueenBee { ring, .. } => return blocks - usize::from(ring == 1),
            Self::Linked { lambda, .. } => lambda.saturating_mul(blocks - 1),
            Self::Pbib { scheme, lambdas } => scheme.degree(lambdas),
            Self::Egd(ref sides) => sides.iter().map(|side| side - 1).sum(),
            Self::EOptimal { .. } => 11 - blocks,
        };
        degree.saturating_mul(blocks) / 2
    }

    /// The spectrum, where a formula gives it.
    pub(super) fn spectrum(&self) -> Option<Spectrum> {
        match *self {
            Self::Linked { blocks, lambda } => Some(linked::spectrum(blocks, lambda)),
            Self::Pbib { scheme, lambdas } => Some(scheme.spectrum(lambdas)),
            Self::Egd(ref sides) => Some(egd::spectrum(sides)),
            _ => None,
        }
    }

    /// The twice-replicated entries.
    pub fn subdesign(&self) -> Subdesign {
        match *self {
            Self::Linked { blocks, lambda } => linked::build(blocks, lambda),
            Self::Catalogue { twice, blocks, for_mv } => {
                let entry = catalogue::entry(twice, blocks).expect("the recipe was checked");
                if for_mv { entry.mv_optimal } else { entry.d_cat }
            }
            Self::Pbib { scheme, lambdas } => scheme.build(lambdas),
            Self::Egd(ref sides) => egd::build(sides),
            Self::QueenBee { blocks, ring, most } => queen_bee::build(blocks, ring, most),
            Self::EOptimal { blocks } => e_optimal::build(blocks),
        }
    }

    /// A name that fits in a table or a legend.
    pub fn name(&self) -> String {
        match *self {
            Self::Linked { lambda: 0, .. } => "Augmented design".to_owned(),
            Self::Linked { lambda, .. } => format!("Linked block (λ = {lambda})"),
            Self::Catalogue {
                twice,
                blocks,
                for_mv: false,
            } => format!("Catalogue ({twice}, {blocks})"),
            Self::Catalogue {
                twice,
                blocks,
                for_mv: true,
            } => format!("MV catalogue ({twice}, {blocks})"),
            Self::Pbib { scheme, lambdas } => scheme.name(lambdas),
            Self::Egd(ref sides) => egd::name(sides),
            Self::QueenBee { blocks, ring, .. } => queen_bee::name(blocks, ring),
            Self::EOptimal { .. } => "E-optimal design".to_owned(),
        }
    }

    /// The name with the numbers of entries deleted and added: "EGD(3, 3, 3) + 2".
    pub(super) fn name_with(&self, changes: &[LinkChange]) -> String {
        let added = changes.iter().filter(|change| change.added).count();
        let term = |sign: char, count: usize| {
            if count == 0 {
                String::new()
            } else {
                format!(" {sign} {count}")
            }
        };
        self.name() + &term('−', changes.len() - added) + &term('+', added)
    }

    /// The subdesign with its construction in words.
    pub fn build(&self) -> Built {
        let how = match *self {
            Self::Linked { blocks, lambda } => linked::how(blocks, lambda),
            Self::Catalogue { twice, blocks, for_mv } => catalogue::how(twice, blocks, for_mv),
            Self::Pbib { scheme, lambdas } => scheme.how(lambdas),
            Self::Egd(ref sides) => egd::how(sides),
            Self::QueenBee { blocks, ring, most } => queen_bee::how(blocks, ring, most),
            Self::EOptimal { blocks } => e_optimal::how(blocks).to_owned(),
        };
        Built {
            subdesign: self.subdesign(),
            how,
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::super::guideline::GuidelineRoute;
    use super::*;
    use crate::blocks::design::Size;
    use crate::blocks::evaluate::reference::assert_close;
    use nalgebra::DMatrix;

    /// The Laplacian's eigenvalues after the first, rising.
    pub fn eigenvalues(subdesign: &Subdesign) -> Vec<f64> {
        let mut laplacian = DMatrix::<f64>::zeros(subdesign.blocks, subdesign.blocks);
        for &(a, b) in &subdesign.pairs {
            for (place, step) in [((a, a), 1.0), ((b, b), 1.0), ((a, b), -1.0), ((b, a), -1.0)] {
                laplacian[place] += step;
            }
        }
        let mut values: Vec<f64> = laplacian.symmetric_eigenvalues().iter().copied().collect();
        values.sort_by(f64::total_cmp);
        values.split_off(1)
    }

    #[test]
    fn every_member_has_the_counts_and_the_spectrum_of_its_formulas() {
        let mut with_spectrum = 0;
        for blocks in (2..=17).chain([21, 25, 29, 36, 49, 64]) {
            let size = Size::equal(2 * blocks, blocks, 5);
            for recipe in GuidelineRoute::ALL.into_iter().flat_map(|route| route.members(&size)) {
                assert_eq!(recipe.check(), Ok(()), "{recipe:?}");
                let subdesign = recipe.subdesign();
                assert_eq!(
                    (subdesign.blocks, subdesign.pairs.len()),
                    (blocks, recipe.twice()),
                    "{recipe:?}"
                );
                assert!(subdesign.is_connected(), "{recipe:?}");
                let Some(spectrum) = recipe.spectrum() else { continue };
                let mut claimed: Vec<f64> = spectrum.iter().flat_map(|&(value, times)| vec![value; times]).collect();
                claimed.sort_by(f64::total_cmp);
                assert_eq!(claimed.len(), blocks - 1);
                claimed
                    .into_iter()
                    .zip(eigenvalues(&subdesign))
                    .for_each(|(claimed, found)| assert_close(claimed, found));
                with_spectrum += 1;
            }
        }
        assert!(with_spectrum > 500);
    }

    #[test]
    fn bad_parameters_are_refused_with_their_cause() {
        let pbib = |scheme, lambdas| Recipe::Pbib { scheme, lambdas };
        for (recipe, cause) in [
            (Recipe::Linked { blocks: 1, lambda: 1 }, "at least 2 blocks"),
            (Recipe::Linked { blocks: 5, lambda: 0 }, "λ at least 1"),
            (
                Recipe::Linked {
                    blocks: 1_000,
                    lambda: usize::MAX,
                },
                "200,000 plots",
            ),
            (Recipe::Egd(vec![usize::MAX, 7]), "1,000 blocks"),
            (Recipe::Egd(vec![4, 1]), "each at least 2"),
            (
                Recipe::Catalogue {
                    twice: 30,
                    blocks: 6,
                    for_mv: false,
                },
                "from u = 5 to",
            ),
            (
                Recipe::Catalogue {
                    twice: 30,
                    blocks: 26,
                    for_mv: false,
                },
                "up to 12 blocks",
            ),
            (
                Recipe::QueenBee {
                    blocks: 5,
                    ring: 6,
                    most: 5,
                },
                "at most all",
            ),
            (pbib(Scheme::Cyclic(9), (1, 0)), "not 9"),
            (pbib(Scheme::LatinSquare(6, 4), (1, 0)), "at most 3"),
            (pbib(Scheme::Triangular(0), (1, 0)), "at least 5"),
            (pbib(Scheme::GroupDivisible(3, 3), (2, 0)), "not all linked"),
        ] {
            let refusal = recipe.check().unwrap_err().to_string();
            assert!(refusal.contains(cause), "{recipe:?}: {refusal}");
        }
    }
}
