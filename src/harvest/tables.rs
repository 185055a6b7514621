//! An analysis in small tables, for the page and the reports alike.

use super::{Analysis, SiteAnalysis};
use crate::words::{NO_FIGURE, TextTable, significant};

impl Analysis {
    /// The headings of [`Self::site_figures`].
    pub const SITE_FIGURES: [&str; 3] = ["Mean", "CV", "Heritability (95% interval)"];

    /// How a site has grown, and how far it can be trusted.
    pub fn site_figures(&self, site: &SiteAnalysis) -> [String; 3] {
        let variation = site.coefficient_of_variation(self.column());
        [
            significant(site.mean(self.column()), 3),
            variation.map_or(NO_FIGURE.to_owned(), |it| format!("{:.1}%", 100.0 * it)),
            match site.best() {
                Ok((best, _)) => best.heritability().map_or(NO_FIGURE.to_owned(), |it| it.to_string()),
                Err(_) => "no fit".to_owned(),
            },
        ]
    }

    /// The heritability and the variances of the fit that ranks the entries, unless that is a site's own.
    pub fn variances_as_ranked(&self) -> TextTable {
        let lines = match self.genetics().filter(|_| self.sole_site().is_some()) {
            Some(genetics) => genetics.parameter_lines(),
            None => self.lines_over_sites(),
        };
        TextTable {
            rows: lines.into_iter().map(|(name, value)| vec![name, value]).collect(),
            ..TextTable::headed(["Term", "Estimate"])
        }
    }

    /// A row for each site that has a fit, and a column for each term that any of their models has.
    pub fn variances_at_sites(&self) -> TextTable {
        let of_site =
            |site: &SiteAnalysis| Some((self.site_name(site).to_owned(), site.best().ok()?.0.parameter_lines()));
        let sites: Vec<_> = self.sites.iter().filter_map(of_site).collect();
        let mut table = TextTable::headed(["Site"]);
        for (term, _) in sites.iter().flat_map(|site| &site.1) {
            if !table.headings[1..].contains(term) {
                table.headings.push(term.clone());
            }
        }
        for (site, lines) in sites {
            let cell = |term: &String| {
                lines
                    .iter()
                    .find(|line| line.0 == *term)
                    .map_or(NO_FIGURE, |line| &line.1)
                    .to_owned()
            };
            table
                .rows
                .push([site].into_iter().chain(table.headings[1..].iter().map(cell)).collect());
        }
        table
    }

    /// Whether its predictions are drawn towards the mean as far as their data are weak. Only then is the mean of the
    /// best of them what those lines can be expected to do again.
    pub fn is_shrunken(&self) -> bool {
        let has_heritability = |site: &SiteAnalysis| site.best().is_ok_and(|(_, fit)| fit.heritability.is_some());
        self.genetics().is_some() || self.sole_site().is_none_or(has_heritability)
    }
}
