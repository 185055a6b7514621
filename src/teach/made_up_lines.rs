//! Made-up families and markers for a simulated harvest: doubled haploids from a ring of crosses.

use crate::kinship::{MarkerError, MarkerRules, MarkerSum, PackedKinship};
use crate::limits::{Limit, LimitError};
use crate::numeric::random::Random;
use serde::{Deserialize, Serialize};

const MARKERS: usize = 300;
/// The markers of a chromosome, and the chance of a crossover between two neighbours.
const LINKED: usize = 30;
const CROSSOVER: f64 = 0.05;
/// The share of the lines' variance that the markers cause.
const ADDITIVE: f64 = 0.8;

/// The lines' names. Their families and markers depend on nothing else, and so are the same in every season.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MadeUpLines(pub Vec<String>);

impl MadeUpLines {
    /// 1,000 lines make 25 families.
    fn family_count(&self) -> usize {
        (self.0.len() * 5 / 8).isqrt().max(3)
    }

    /// Each line with its family.
    pub fn families(&self) -> Vec<(String, String)> {
        let family = |(line, name): (usize, &String)| (name.clone(), format!("F{}", 1 + line % self.family_count()));
        self.0.iter().enumerate().map(family).collect()
    }

    /// Whether each line has the second allele at each marker.
    fn genotypes(&self) -> impl Iterator<Item = [bool; MARKERS]> {
        let (mut random, families) = (Random::new(1), self.family_count());
        let parents: Vec<[bool; MARKERS]> = (0..families)
            .map(|_| std::array::from_fn(|_| random.unit() < 0.5))
            .collect();
        (0..self.0.len()).map(move |line| {
            let mut side = false;
            std::array::from_fn(|marker| {
                side ^= random.unit() < if marker % LINKED == 0 { 0.5 } else { CROSSOVER };
                parents[(line + usize::from(side)) % families][marker]
            })
        })
    }

    /// Each line's true value of some trait, with a variance of about 1.
    pub fn merits(&self, random: &mut Random) -> Vec<f64> {
        let size = (ADDITIVE / MARKERS as f64).sqrt();
        let effects: [f64; MARKERS] = std::array::from_fn(|_| size * random.normal());
        let merit = |genotype: [bool; MARKERS]| {
            let each = genotype
                .into_iter()
                .zip(effects)
                .map(|(has, effect)| if has { effect } else { -effect });
            each.sum::<f64>() + (1.0 - ADDITIVE).sqrt() * random.normal()
        };
        self.genotypes().map(merit).collect()
    }

    /// K from their markers.
    pub fn kinship(&self) -> Result<PackedKinship, LimitError> {
        Limit::RelatedLines.check(self.0.len() as u64)?;
        let genotypes: Vec<[bool; MARKERS]> = self.genotypes().collect();
        let summed = || -> Result<_, MarkerError> {
            let mut sum = MarkerSum::new(self.0.clone(), MarkerRules::default())?;
            for marker in 0..MARKERS {
                sum.add(genotypes.iter().map(|line| 2.0 * f64::from(line[marker])))?;
            }
            Ok(sum.finish()?.0.packed())
        };
        Ok(summed().expect("a trial that can be analysed has two lines, and their markers differ"))
    }
}
