//! An analysis taken on with kinship, or with a structure between its sites. That fit then gives the whole ranking.

use super::reml::{Between, FitError, GeneticFit, GeneticValue, SiteValues};
use super::typed_terms::TermError;
use super::{Analysis, Genetics, Harvest, Value};
use crate::blocks::design::Kind;
use crate::kinship::Kinship;
use crate::limits::Limit;
use crate::words::significant;
use nalgebra::{DMatrix, DVector};
use std::collections::{HashMap, HashSet};

/// Why a column gives no label for each entry.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LabelError {
    #[error(transparent)]
    Column(#[from] TermError),
    #[error("“{entry}” has both “{}” and “{}” under “{header}”.", .labels[0], .labels[1])]
    Two {
        header: String,
        entry: String,
        labels: [String; 2],
    },
}

impl Harvest {
    /// Each entry and check, once.
    pub fn entry_names(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let sown = self.plots.iter().filter(|plot| plot.kind != Kind::Filler);
        sown.map(|plot| plot.entry.as_str())
            .filter(|&name| seen.insert(name))
            .collect()
    }

    /// Each entry that has something under `header`, such as its family, with that.
    pub fn labels_of_entries(&self, header: &str) -> Result<Vec<(String, String)>, LabelError> {
        let source = self.source(header)?;
        let mut labels: HashMap<&str, String> = HashMap::new();
        for (index, plot) in self
            .plots
            .iter()
            .enumerate()
            .filter(|(_, plot)| plot.kind != Kind::Filler)
        {
            let Some(label) = Some(source.value(self, index)).filter(|it| *it != Value::Missing) else {
                continue;
            };
            let first = labels.entry(&plot.entry).or_insert_with(|| label.to_string());
            if *first != label.to_string() {
                let (header, entry) = (header.to_owned(), plot.entry.clone());
                return Err(LabelError::Two {
                    header,
                    entry,
                    labels: [first.clone(), label.to_string()],
                });
            }
        }
        Ok(self
            .entry_names()
            .into_iter()
            .filter_map(|name| Some((name.to_owned(), labels.remove(name)?)))
            .collect())
    }
}

impl Genetics {
    pub fn lines(&self) -> impl Iterator<Item = (&str, &GeneticValue)> {
        self.names.iter().map(String::as_str).zip(&self.fit.lines)
    }

    /// Its variances and correlations, each with its name, as a user reads them.
    pub fn parameter_lines(&self) -> Vec<(String, String)> {
        let variances = self
            .fit
            .variances
            .iter()
            .map(|(key, value)| (format!("Variance: {key}"), significant(*value, 4)));
        let axes = self
            .fit
            .correlations
            .iter()
            .flat_map(|rhos| ["row to row", "column to column"].into_iter().zip(rhos));
        variances
            .chain(axes.map(|(axis, rho)| (format!("Correlation from {axis}"), format!("{rho:.3}"))))
            .collect()
    }
}

impl Analysis {
    /// What each site of the second stage says of its entries. One with no errors of its own has the weights it had.
    fn site_values(&self) -> Result<Vec<SiteValues>, FitError> {
        let over = self.over_sites.as_ref().ok_or(FitError::TooFewSites)?;
        over.fit.as_ref().map_err(Clone::clone)?;
        Limit::DenseValues.check(over.estimates.len() as u64)?;
        let analysed = self.sites.iter().filter(|site| over.sites.contains(&site.site));
        let mut all = Vec::new();
        for (own, site) in over.estimates.chunk_by(|a, b| a.site == b.site).zip(analysed) {
            let errors = match site.best() {
                Ok((best, fit)) if !over.without_error.contains(&site.site) => best.sample.errors_of_entries(fit)?,
                _ => DMatrix::from_diagonal(&DVector::from_fn(own.len(), |at, _| own[at].variance)),
            };
            let (entries, values) = own.iter().map(|it| (it.entry, it.value)).unzip();
            all.push(SiteValues {
                entries,
                values,
                errors,
            });
        }
        Ok(all)
    }

    /// Fits it again with a `kinship`, and over several sites with the structure `between` them, or the best one.
    pub fn fit_genetics(&mut self, kinship: Option<&Kinship>, between: Option<Between>) -> Result<(), FitError> {
        if self.request.entries_are_fixed && self.sole_site().is_some() {
            return Err(FitError::EntriesAreFixed);
        }
        let mut names: Vec<String> = match (self.sole_site(), &self.over_sites) {
            (Some(site), _) => site.entry_names(&self.harvest).into_iter().map(str::to_owned).collect(),
            (None, over) => over.iter().flat_map(|over| over.entries.clone()).collect(),
        };
        let tested: HashSet<String> = names.iter().cloned().collect();
        names.extend(
            kinship
                .iter()
                .flat_map(|it| it.names())
                .filter(|name| !tested.contains(*name))
                .cloned(),
        );
        Limit::RelatedLines.check(names.len() as u64)?;
        let kinship = kinship.map(|kinship| kinship.among(&names));
        let fit = match (self.sole_site(), &kinship, between) {
            (Some(site), Some(kinship), None) => {
                let (best, fit) = site.best().map_err(Clone::clone)?;
                best.sample.with_kinship(fit, kinship)?
            }
            (Some(_), ..) => return Err(FitError::TooFewSites),
            (None, kinship, between) => {
                let estimates = self.over_sites.iter().flat_map(|over| &over.estimates);
                let mut checks: Vec<usize> = estimates.filter(|it| it.is_fixed).map(|it| it.entry).collect();
                checks.sort_unstable();
                checks.dedup();
                GeneticFit::over_sites(&self.site_values()?, kinship.as_ref(), &checks, between)?
            }
        };
        self.genetics = Some(Genetics { names, fit });
        Ok(())
    }

    /// What the fit with kinship or with a structure is, and what it has changed, as sentences.
    pub fn describe_genetics(&self) -> Option<String> {
        let Genetics { fit, .. } = self.genetics.as_ref()?;
        let has_kinship = fit.variances.iter().any(|(key, _)| key == "additive");
        let mut text = "The ranking is from a further fit".to_owned();
        text += if has_kinship {
            ", with the lines’ kinship."
        } else {
            "."
        };
        if let Some(between) = &fit.between {
            text += &format!(
                " It has each site’s full information, and the {} structure between sites.",
                between.structure
            );
        }
        if let Some((_, plain)) = self.sole_site().and_then(|site| site.best().ok()) {
            let gain = plain.aic() - fit.aic;
            text += &format!(
                " Its AIC is {:.1} {} than without.",
                gain.abs(),
                if gain > 0.0 { "lower" } else { "higher" }
            );
        }
        Some(text + " Each site’s own figures, the heritabilities and the residuals are from the fits before it.")
    }
}
