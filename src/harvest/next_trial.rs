//! The fitted field, as the model that the next trial is designed for.

use super::{Analysis, Parameter, SiteAnalysis, Source};
use crate::field::{FieldModel, Term};
use crate::sites::Interaction;

/// What a harvest says of the next trial's field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FittedField {
    pub model: FieldModel,
    /// If it had several sites.
    pub interaction: Option<Interaction>,
}

/// The terms that a site's fit has, with their values.
type Terms = Vec<(Term, f64)>;

/// The field model's term for a random factor, if it has one.
fn term_of(sources: &[Source]) -> Option<Term> {
    match sources {
        [Source::Row] => Some(Term::Rows),
        [Source::Column] => Some(Term::Columns),
        [Source::Block] => Some(Term::Blocks),
        [Source::Block, Source::Row] => Some(Term::BlockRows),
        [Source::Block, Source::Column] => Some(Term::BlockColumns),
        _ => None,
    }
}

fn terms(site: &SiteAnalysis) -> Option<Terms> {
    // Where no entry has a second plot, the noise has the entries' variance in it.
    let (candidate, fit) = site.best().ok().filter(|(best, _)| best.sample.further_plots() > 0)?;
    let term = |&(parameter, _): &(Parameter, f64)| {
        let term = match parameter {
            Parameter::Entries => None,
            Parameter::Factor(factor) => term_of(&candidate.errors.factors[factor]),
            Parameter::Nugget => Some(Term::Nugget),
            Parameter::Spatial => Some(Term::Spatial),
            Parameter::RhoRow => Some(Term::RhoRow),
            Parameter::RhoColumn => Some(Term::RhoColumn),
        };
        term.zip(fit.get(parameter))
    };
    Some(fit.parameters.iter().filter_map(term).collect())
}

impl Analysis {
    /// The field of one site, or the average of all, in units of a plot's trend and noise together.
    pub fn fitted_field(&self, at: Option<&SiteAnalysis>) -> Option<FittedField> {
        let all: Vec<Terms> = self.sites.iter().filter_map(terms).collect();
        let chosen = at.map_or(all.clone(), |site| Vec::from_iter(terms(site)));
        let get = |site: &Terms, term: Term| site.iter().find(|own| own.0 == term).map_or(0.0, |own| own.1);
        let share = |site: &Terms, term: Term| get(site, term) / (get(site, Term::Spatial) + get(site, Term::Nugget));
        let total = |part: &dyn Fn(&Terms) -> f64| chosen.iter().map(part).sum::<f64>();
        let trends = total(&|site| share(site, Term::Spatial));
        let value = |term: Term| match term {
            // A site's correlations count for as much as its trend does.
            Term::RhoRow | Term::RhoColumn => {
                total(&|site| get(site, term) * share(site, Term::Spatial)) / trends.max(1e-9)
            }
            _ => (total(&|site| share(site, term)) / chosen.len() as f64).min(1_000.0),
        };
        let typed: Vec<String> = Term::ALL
            .into_iter()
            .filter(|&term| term != Term::Entries)
            .map(|term| format!("{}={:.3}", term.key(), value(term)))
            .collect();

        // A design's error variance is that of a plot within its block.
        let within_blocks = [
            Term::Spatial,
            Term::Nugget,
            Term::Rows,
            Term::Columns,
            Term::BlockRows,
            Term::BlockColumns,
        ];
        let error = all
            .iter()
            .flat_map(|site| within_blocks.map(|term| get(site, term)))
            .sum::<f64>()
            / all.len() as f64;
        let interaction = self
            .together()
            .and_then(|fit| format!("{:.2}", fit.interaction / error).parse().ok());
        (!chosen.is_empty()).then_some(FittedField {
            model: typed.join(",").parse().ok()?,
            interaction,
        })
    }
}
