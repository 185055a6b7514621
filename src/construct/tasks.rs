//! This folder's work for the compute worker.

use super::alternatives::{Alternatives, alternatives};
use super::catalogue::{self, Enumerated};
use super::guideline::Route;
use super::{Card, Recipe, Table, published};
use crate::design::Size;
use crate::evaluate::Criterion;
use crate::task::{Answer, Task, attempt};
use serde::{Deserialize, Serialize};

/// Finds what a complete enumeration proves about a size. It takes up to a few seconds, and past the catalogue's
/// reach answers at once with nothing.
#[derive(Serialize, Deserialize)]
pub struct Prove(pub Size);

/// The optima among the designs of a size that have no entry twice in a block.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Proved {
    /// The size that was asked about.
    pub size: Option<Size>,
    /// The least A.
    pub a: Option<Enumerated>,
    /// The least MV.
    pub mv: Option<Enumerated>,
    /// MV_min of equation (21), for a size without checks. The equation holds for k ≥ k⁺.
    pub mv_min: Option<f64>,
}

impl Task for Prove {
    const NAME: &'static str = "prove";
    type Output = Proved;

    fn run(self) -> Proved {
        let Self(size) = self;
        let [a, mv] = catalogue::proofs(&size, [Criterion::A, Criterion::Mv]).map_or([None, None], |p| p.map(Some));
        let entry = catalogue::entry(size.twice, size.blocks()).filter(|_| size.checks == 0);
        Proved { size: Some(size), a, mv, mv_min: entry.map(|entry| entry.mv_min) }
    }
}

/// Computes the paper's tables and examples.
#[derive(Serialize, Deserialize)]
pub struct Tabulate;

impl Task for Tabulate {
    const NAME: &'static str = "tabulate";
    type Output = Vec<Table>;

    fn run(self) -> Vec<Table> {
        published::tables::compute()
    }
}

/// Builds one member of a family.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Construct {
    /// The member.
    pub recipe: Recipe,
    /// The u to bring it to, if not its own.
    pub twice: Option<usize>,
    /// The block size, which grows if it must.
    pub block_size: usize,
    /// Checks in every block.
    pub checks: usize,
}

impl Task for Construct {
    const NAME: &'static str = "construct";
    type Output = Result<Card, String>;

    fn run(self) -> Self::Output {
        Card::made_to_order(self.recipe, self.twice, self.block_size, self.checks)
    }
}

/// Follows each route of the guideline for a size.
#[derive(Serialize, Deserialize)]
pub struct Advise(pub Size, pub Criterion);

/// What the guideline says about a size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Advice {
    /// Each route's title, with its design or the reason for none.
    pub routes: Vec<(String, Result<Card, String>)>,
    /// The route with the best design.
    pub best: Option<usize>,
}

impl Task for Advise {
    const NAME: &'static str = "advise";
    type Output = Result<Advice, String>;

    fn run(self) -> Self::Output {
        let Self(size, criterion) = self;
        size.check().map_err(|error| error.to_string())?;
        let found = Route::ALL.map(|route| route.follow(&size, criterion));
        let recipe =
            super::guideline::least(found.iter().flatten().cloned().collect(), &size, criterion).map(|f| f.recipe);
        let best =
            found.iter().position(|found| found.as_ref().is_ok_and(|found| Some(&found.recipe) == recipe.as_ref()));
        let mut cards =
            found.map(|found| Card::of(found?, size.clone()).ok_or_else(|| "It cannot be evaluated.".to_owned()));
        Card::enumerate_all(&mut cards.iter_mut().flatten().collect::<Vec<_>>());
        Ok(Advice { routes: Route::ALL.iter().map(|route| route.title().to_owned()).zip(cards).collect(), best })
    }
}

/// Finds Section 9.1's alternatives to a size.
#[derive(Serialize, Deserialize)]
pub struct Vary(pub Size);

impl Task for Vary {
    const NAME: &'static str = "vary";
    type Output = Alternatives;

    fn run(self) -> Alternatives {
        alternatives(&self.0)
    }
}

/// Runs the request if it is one of this folder's.
pub fn dispatch(name: &str, request: &str) -> Answer {
    attempt::<Prove>(name, request)
        .or_else(|| attempt::<Tabulate>(name, request))
        .or_else(|| attempt::<Construct>(name, request))
        .or_else(|| attempt::<Advise>(name, request))
        .or_else(|| attempt::<Vary>(name, request))
}
