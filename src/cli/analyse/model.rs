//! The flags that give a model.

use crate::harvest::{Harvest, RandomPart, Request};
use clap::{Args, ValueEnum};
use std::error::Error;

#[derive(Args, Default, PartialEq)]
pub struct Model {
    /// Whether entries are predicted or estimated [default: random].
    #[arg(long, value_enum, ignore_case = true)]
    entries: Option<Entries>,
    /// Whether the checks are fixed while the other entries are random [default: random].
    #[arg(long, value_enum, ignore_case = true)]
    checks: Option<Entries>,
    /// Fixed terms. A column of numbers is a covariate, but for replicates and blocks; factor(x) and line(x) overrule that.
    #[arg(long, value_name = "TERMS", value_delimiter = ',')]
    fixed: Vec<String>,
    /// Random factors: headers, rep:row for one within another, nugget, or none.
    #[arg(long, value_name = "TERMS", value_delimiter = ',')]
    random: Option<Vec<String>>,
    /// A separable autoregression over rows and columns, or none.
    #[arg(long, value_enum, ignore_case = true)]
    spatial: Option<Spatial>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Entries {
    Random,
    Fixed,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Spatial {
    Ar1,
    None,
}

fn is(word: &str, term: &str) -> bool {
    term.trim().eq_ignore_ascii_case(word)
}

impl Model {
    /// The headers that its terms name.
    pub fn headers(&self) -> Vec<String> {
        let terms = self.fixed.iter().chain(self.random.iter().flatten());
        terms
            .flat_map(|term| [term.as_str()].into_iter().chain(term.split([':', '(', ')'])))
            .filter(|it| !it.is_empty())
            .map(str::to_owned)
            .collect()
    }

    pub fn request(&self, harvest: &Harvest, trait_name: &str) -> Result<Request, Box<dyn Error>> {
        let random = self.random.as_deref().unwrap_or_default();
        let has = |terms: &[String], word: &str| terms.iter().any(|term| is(word, term));
        let entries_are_fixed = self.entries == Some(Entries::Fixed) || has(&self.fixed, "entry");
        if entries_are_fixed && (self.entries == Some(Entries::Random) || has(random, "entry")) {
            return Err("The entries cannot be both fixed and random.".into());
        }
        let is_term = |term: &&String| !["none", "entry"].iter().any(|word| is(word, term));
        let factors = random.iter().filter(is_term).filter(|term| !is("nugget", term));
        let errors = RandomPart {
            factors: factors.map(|term| harvest.factor(term)).collect::<Result<_, _>>()?,
            has_trend: self.spatial == Some(Spatial::Ar1),
            has_nugget: has(random, "nugget"),
        };
        Ok(Request {
            entries_are_fixed,
            checks_are_fixed: self.checks == Some(Entries::Fixed),
            fixed: self
                .fixed
                .iter()
                .filter(is_term)
                .map(|term| harvest.fixed_term(term))
                .collect::<Result<_, _>>()?,
            errors: (self.random.is_some() || self.spatial.is_some()).then_some(errors),
            ..Request::of(trait_name)
        })
    }
}
