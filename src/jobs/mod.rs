//! Everything that the two calculating workers can do, in a list for each. `files.rs` has the file worker's.
//!
//! Only a list makes a type a [`Job`], and the page can send nothing else, so a job that is left out does not
//! compile.

#[cfg(feature = "worker")]
pub mod files;
#[cfg(feature = "worker")]
pub mod worker;

use crate::blocks::construct::alternatives::{Alternatives, alternatives};
use crate::blocks::construct::{
    Advice, CardRequest, DesignCard, Proved, PublishedTable, RecipeError, published_tables,
};
use crate::blocks::design::{Design, Place, Size, SizeError, Spot, Subdesign};
use crate::blocks::evaluate::{Criterion, Inspected};
use crate::blocks::search::{self, Gain, ScoredAssignment, SearchJob, Settings, Suggestion, SwapScores};
use crate::field::arrange::{self, ArrangeJob, Arranged, Rules};
use crate::field::{ArrangingGain, FieldModel, FieldVariances, GainRow, Layout};
use crate::formats::export::{Export, ExportContents, ExportError};
use crate::harvest::{FitAnswer, FitJob};
use crate::kinship::PackedKinship;
use crate::limits::LimitError;
use crate::sites::{Combined, Curve, Incidence, Interaction};
use crate::teach::made_up_lines::MadeUpLines;
use crate::teach::trend::{Placing, UniformityTrial};
use crate::trial::{BlockChoice, ChosenBlocks, Draft, Figures, Outlook, Prospect};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A worker's program, in `src/bin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    /// What the Design screen needs. The first edit fetches it, so it is kept small.
    Compute,
    /// What only the other screens need.
    Engines,
}

/// A request to a worker. It and its answer travel as JSON.
pub trait Job: Serialize + DeserializeOwned + 'static {
    /// Tells this job from the others in a message.
    const NAME: &'static str;
    /// Where it runs.
    const PROGRAM: Program;
    /// What comes back.
    type Answer: Serialize + DeserializeOwned + 'static;
    /// Does the work.
    fn run(self) -> Self::Answer;
}

/// Why a worker turned a message down.
#[derive(Debug, thiserror::Error)]
pub enum JobError {
    /// No job has this name.
    #[error("There is no job called “{0}”.")]
    Unknown(String),
    /// The request is not that job's.
    #[error(transparent)]
    Garbled(#[from] serde_json::Error),
    /// A workbook cannot be written.
    #[cfg(feature = "files")]
    #[error(transparent)]
    Xlsx(#[from] crate::formats::workbook::WriteError),
}

/// Makes a type for each line `"name": Type(arguments) -> Answer = work;`, and a function that answers them.
macro_rules! jobs {
    ($program:expr, $answer_in:ident; $(
        $(#[$doc:meta])*
        $name:literal: $job:ident $(($($argument:ident: $type:ty),*))? -> $answer:ty = $work:expr;
    )*) => {
        $(
            $(#[$doc])*
            #[derive(Serialize, Deserialize)]
            pub struct $job $(($(pub $type),*))?;

            impl Job for $job {
                const NAME: &'static str = $name;
                const PROGRAM: Program = $program;
                type Answer = $answer;

                fn run(self) -> $answer {
                    let Self $(($($argument),*))? = self;
                    $work
                }
            }
        )*

        /// As [`answer`], for this program's jobs alone.
        pub fn $answer_in(name: &str, request: &str) -> Result<String, JobError> {
            match name {
                $($name => run::<$job>(request),)*
                _ => Err(JobError::Unknown(name.to_owned())),
            }
        }
    };
}

/// Runs the job called `name` on a request in JSON, and answers in JSON.
pub fn answer(name: &str, request: &str) -> Result<String, JobError> {
    match answer_in_compute(name, request) {
        Err(JobError::Unknown(_)) => answer_in_engines(name, request),
        answer => answer,
    }
}

fn run<T: Job>(request: &str) -> Result<String, JobError> {
    let job: T = serde_json::from_str(request)?;
    Ok(serde_json::to_string(&job.run())?)
}

jobs! {
    Program::Compute, answer_in_compute;

    /// Evaluates a design, and maps the variances between its blocks.
    "inspect": Inspect(design: Design) -> Inspected = Inspected::of(&design);

    /// Lists every design of a size, to find the optima.
    "prove": Prove(size: Size) -> Proved = Proved::by_enumeration(size);

    /// Does one share of a search.
    "search": RunSearchJob(job: SearchJob) -> Option<ScoredAssignment> = job.run();

    /// Finds a design of a size, in one go.
    "build": Build(size: Size, settings: Settings) -> Result<Design, SizeError> =
        search::any_design(&size).map(|start| search::improve(&start, settings));

    /// Improves a design in one go, and measures it before and after.
    "improve": Improve(design: Design, settings: Settings) -> Gain = Gain::of(&design, settings);

    /// Scores the swaps of one plot.
    "score swaps": ScoreSwaps(design: Design, place: Place) -> SwapScores = SwapScores::of(&design, place);

    /// Finds the best single swap.
    "suggest": Suggest(design: Design) -> Option<Suggestion> = Suggestion::best(&design);

    /// Finds places for a sparse graph's blocks, starting from those that they had.
    "draw": DrawGraph(subdesign: Subdesign, earlier: Vec<Spot>) -> Vec<Spot> = subdesign.drawing(&earlier);
}

jobs! {
    Program::Engines, answer_in_engines;

    /// Computes the paper's tables and examples.
    "tabulate": Tabulate -> Vec<PublishedTable> = published_tables();

    /// Builds one member of a family.
    "construct": Construct(request: CardRequest) -> Result<DesignCard, RecipeError> =
        DesignCard::made_to_order(request);

    /// Follows each route of the guideline for a size.
    "advise": FollowGuideline(size: Size, criterion: Criterion) -> Result<Advice, SizeError> =
        Advice::of(&size, criterion);

    /// Finds Section 9.1's alternatives to a size.
    "vary": FindAlternatives(size: Size) -> Alternatives = alternatives(&size);

    /// Improves a site's first allocation to blocks, and keeps the pattern that it had if that is no worse.
    "choose blocks": ChooseBlocks(choice: BlockChoice) -> ChosenBlocks = choice.made();

    /// Says what average variance a site would have.
    "try site": TrySite(prospect: Prospect) -> Option<f64> = prospect.mean_variance();

    /// Evaluates one site.
    "measure": Measure(design: Design) -> Figures = Figures::of(&design);

    /// Evaluates a layout under a field model.
    "field variances": EvaluateField(layout: Layout, model: FieldModel) -> Result<FieldVariances, LimitError> =
        FieldVariances::of(&layout, &model);

    /// Arranges a layout for a field model, in one go.
    "arrange": Arrange(layout: Layout, rules: Rules, seed: u64) -> Result<Design, LimitError> =
        arrange::arranged(layout, rules, seed);

    /// Scores the swaps of one plot under a field model.
    "score field swaps": ScoreFieldSwaps(layout: Layout, model: FieldModel, held: Place) -> Vec<Vec<Option<f32>>> =
        arrange::swap_changes(&layout, &model, held);

    /// Compares a layout with plain randomisations.
    "compare": CompareWithPlain(layout: Layout, model: FieldModel) -> Vec<GainRow> = GainRow::table(&layout, &model);

    /// Says what a quick arranging would gain.
    "try arranging": TryArranging(layout: Layout, model: FieldModel) -> Result<ArrangingGain, LimitError> =
        ArrangingGain::of(&layout, &model);

    /// Does one share of an arranging.
    "arrange share": RunArrangeJob(job: ArrangeJob) -> Arranged = job.run();

    /// Evaluates the sites together, at each of some entry-by-site variances.
    "combine": Combine(incidence: Incidence, interactions: Vec<Interaction>) -> Result<Curve, LimitError> =
        Combined::curve(&incidence, &interactions);

    /// Says what a plan would give over all its sites.
    "try plan": TryPlan(draft: Draft) -> Option<Result<Outlook, LimitError>> = draft.outlook();

    /// Takes one fit of a harvest on.
    "fit": RunFitJob(job: FitJob) -> FitAnswer = job.run();

    /// Makes the kinship of a simulated harvest's lines from their markers.
    "genotype": Genotype(lines: MadeUpLines) -> Result<PackedKinship, LimitError> = lines.kinship();

    /// Sows and harvests the field of the lesson on trend.
    "sow": SowTrend(placing: Placing, season: u64) -> UniformityTrial = UniformityTrial::of(placing, season);

    /// Makes a file of a trial.
    "export": MakeFile(export: Export) -> Result<ExportContents, ExportError> = export.run();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_answered_or_refused_with_its_cause() {
        let request = serde_json::to_string(&Build(Size::equal(1, 3, 4), Settings::quick(1))).unwrap();
        let refusal: <Build as Job>::Answer = serde_json::from_str(&answer(Build::NAME, &request).unwrap()).unwrap();
        assert_eq!(refusal, Err(SizeError::TooFewTwice { twice: 1, blocks: 3 }));
        assert!(matches!(answer(Inspect::NAME, &request), Err(JobError::Garbled(_))));
        assert!(matches!(answer("harvest", &request), Err(JobError::Unknown(name)) if name == "harvest"));
    }
}
