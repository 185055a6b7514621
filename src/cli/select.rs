//! `twinplot select`: from a harvest to next season's entry list.

use super::analyse::{HarvestFlags, chosen_trait, refuse_failure};
use super::{Outcome, output};
use crate::chart::SelectionPicture;
use crate::formats::export::results::selection::SelectionFormat;
use crate::harvest::{Harvest, Measure};
use crate::selection::{Allowed, LineTable, Selection, SelectionRules, traits_to_select};
use crate::trial::{Change, OwnColumns, Trial};
use crate::words::typed_decimal;
use clap::Args;
use std::error::Error;
use std::ops::Bound;
use std::path::Path;
use std::sync::Arc;

/// Chooses lines on an index of their traits, and prints them as an entry list.
#[derive(Args)]
pub struct SelectArguments {
    /// What a standard deviation of each trait is worth. Below 0, lower is better [default: as the trial was saved].
    #[arg(long, value_name = "TRAIT=W[,…]", value_delimiter = ',', value_parser = trait_and_number)]
    weights: Vec<(String, f64)>,
    /// A limit that a line's predicted value must pass, as 'height<110' or 'protein>=12'. Repeat it for each.
    #[arg(long, value_name = "TRAIT<X", value_parser = trait_and_limit)]
    require: Vec<(String, Allowed)>,
    /// The best value of a trait that has a weight, in place of its highest. Repeat it for each.
    #[arg(long, value_name = "TRAIT=X", value_parser = trait_and_number)]
    target: Vec<(String, f64)>,
    /// How many lines to choose, beside the checks [default: a tenth].
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    keep: Option<u32>,
    /// The most lines from one family. With this, --family says which those are, and is not taken as kinship.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    per_family: Option<u32>,
    /// Take --family as kinship too.
    #[arg(long, requires = "family")]
    family_kinship: bool,
    /// The kind of file to write [default: list, or as the ending of --output says].
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<SelectionFormat>,
    #[command(flatten)]
    pub flags: HarvestFlags,
}

fn trait_and_number(text: &str) -> Result<(String, f64), &'static str> {
    let parts = text
        .rsplit_once('=')
        .and_then(|(name, number)| Some((name.trim().to_owned(), typed_decimal(number)?)));
    parts.ok_or("write a trait, = and a number, as yield=1")
}

fn trait_and_limit(text: &str) -> Result<(String, Allowed), &'static str> {
    let parts = text.rfind(['<', '>', '≤', '≥']).map(|at| text.split_at(at));
    let parts = parts.and_then(|(name, limit)| Some((name.trim().to_owned(), Allowed::typed(limit)?)));
    parts.ok_or("write a trait, then <, <=, > or >=, and a number, all in quotes, as 'height<110'")
}

impl SelectArguments {
    /// The `trial` with the rules and the directions that the flags ask for. What they leave unsaid is as it was saved.
    fn applied(&self, trial: &Trial, harvest: &Harvest) -> Result<Trial, Box<dyn Error>> {
        let (mut rules, mut changes) = (SelectionRules::clone(trial.selection()), Vec::new());
        if self.flags.values.lower_is_better {
            return Err("With select, give a trait a weight below 0 in place of --lower-is-better.".into());
        } else if !self.weights.is_empty() {
            rules.aims.clear();
        } else if rules.aims.is_empty() {
            let only = chosen_trait(harvest, self.flags.derived_trait()).map_err(|_| {
                format!(
                    "Give each trait that counts a weight, as --weights yield=1,rust=-0.5. The file’s traits are: {}.",
                    harvest.traits().join(", ")
                )
            })?;
            rules.aim_mut(&only.name).weight = 1.0;
        }
        for (name, weight) in &self.weights {
            let column = chosen_trait(harvest, Some(name))?;
            if rules.aims.iter().any(|aim| aim.trait_name == column.name) {
                return Err(format!("--weights has “{name}” twice.").into());
            } else if column.measure.is_lower_better && *weight > 0.0 {
                eprintln!(
                    "twinplot: The trial has “{name}” as better when lower, but its weight here is above 0, which favours high values."
                );
            }
            rules.aim_mut(&column.name).weight = weight.abs();
            let measure = Measure {
                is_lower_better: *weight < 0.0,
                ..column.measure.clone()
            };
            let (old, name) = (column.name.clone(), column.name.clone());
            changes.extend((*weight != 0.0).then_some(Change::DescribeTrait { old, name, measure }));
        }
        for (name, target) in &self.target {
            let aim = rules.aim_mut(&chosen_trait(harvest, Some(name))?.name);
            if aim.weight == 0.0 {
                return Err(format!("--target needs a weight for “{name}” in --weights.").into());
            }
            aim.target = Some(*target);
        }
        let mut given = Vec::new();
        for (name, Allowed { low, high }) in &self.require {
            let aim = rules.aim_mut(&chosen_trait(harvest, Some(name))?.name);
            let end = (aim.trait_name.clone(), *low == Bound::Unbounded);
            if given.contains(&end) {
                return Err(format!("--require limits “{name}” twice from the same side.").into());
            }
            aim.limits = if end.1 {
                Allowed {
                    high: *high,
                    ..aim.limits
                }
            } else {
                Allowed {
                    low: *low,
                    ..aim.limits
                }
            };
            given.push(end);
        }
        if let Some(header) = &self.flags.kinship.family {
            harvest.labels_of_entries(header)?;
            rules.family = Some(header.clone());
        }
        (rules.keep, rules.per_family) = (self.keep.or(rules.keep), self.per_family.or(rules.per_family));
        changes.push(Change::Select(rules));
        Ok(trial.apply(&Change::Several(changes))?.into_trial())
    }
}

pub fn run(arguments: &SelectArguments, output: Option<&Path>) -> Outcome {
    let format = arguments.format.unwrap_or(match output::ending(output).as_str() {
        "xlsx" => SelectionFormat::Xlsx,
        "html" => SelectionFormat::Report,
        _ => SelectionFormat::List,
    });
    if format == SelectionFormat::Xlsx {
        output::check_workbook(output, "selection")?;
    }
    let flags = &arguments.flags;
    let (trial, unread) = flags.load(arguments.weights.first().map(|weight| weight.0.as_str()))?;
    let trial = arguments.applied(&trial, &trial.harvest().ok_or("This trial was saved with no harvest.")?)?;
    let rules = trial.selection();
    let in_use = Vec::from_iter(
        rules
            .aims
            .iter()
            .filter(|aim| aim.is_in_use())
            .map(|aim| aim.trait_name.clone()),
    );
    let harvest = flags.checked_harvest(&trial, &unread, &in_use)?;
    unread
        .iter()
        .filter(|cells| !in_use.contains(&cells.header))
        .for_each(|cells| eprintln!("twinplot: {}", cells.text()));
    let mut kinship = flags.kinship.clone();
    kinship
        .family
        .take_if(|_| rules.per_family.is_some() && !arguments.family_kinship);
    let sources = kinship.sources(&harvest.entry_names(), trial.kinship())?;
    let recipe = kinship.recipe(&harvest, &sources)?;

    let mut traits = traits_to_select(&harvest);
    let is_unlisted = |name: &&String| !traits.contains(name) && harvest.column(name).is_some_and(|it| it.is_numeric());
    traits.extend(Vec::from_iter(in_use.iter().filter(is_unlisted).cloned()));
    let mut fitted = Vec::new();
    for name in traits {
        let fit = || -> Result<_, Box<dyn Error>> {
            let analysis = flags.fitted(harvest.clone(), flags.request(&trial, &harvest, &name)?, recipe.clone())?;
            refuse_failure(&analysis)?;
            Ok(Arc::new(analysis))
        };
        match fit() {
            Err(error) if in_use.contains(&name) => return Err(format!("“{name}”: {error}").into()),
            analysis => fitted.push((name, analysis.map_err(|error| error.to_string()))),
        }
    }
    let columns = OwnColumns::of_lines(&trial, &harvest, &sources, rules.family.as_deref());
    let selection = Selection::of(Arc::new(LineTable::of(fitted, columns)), rules);
    if arguments.per_family.is_some() && selection.family_column.is_none() {
        return Err("--per-family needs the column of families. Name it with --family.".into());
    }
    eprintln!("{}", selection.describe());
    eprint!("{}", selection.gains());
    let notes = selection
        .describe_costs()
        .into_iter()
        .chain(selection.cautions())
        .chain(selection.cautions_on_traits());
    notes.for_each(|note| eprintln!("twinplot: {note}"));
    output::bytes(format.contents(&trial, &selection, SelectionPicture::for_report))
}
