//! The charts of a further fit: the lines' principal components, and their performance against their stability.

use super::{ScatterPlot, ScatterPoint};
use crate::harvest::Analysis;
use crate::kinship::Components;
use std::collections::HashMap;

/// How many of the best lines are named.
const NAMED: usize = 12;

impl ScatterPlot {
    /// Each line is coloured by its family among `families`, whose name stands at its centre.
    pub fn of_components(components: &Components, families: &[(String, String)]) -> Self {
        let families: HashMap<&String, &String> = families.iter().map(|(line, family)| (line, family)).collect();
        let mut groups = HashMap::new();
        // Each family, with the count of its lines and the sums of their scores.
        let mut sums: Vec<(&String, [f64; 3])> = Vec::new();
        let mut points = Vec::new();
        for (name, [x, y]) in &components.lines {
            let family = families.get(name).copied();
            let group = family.map(|family| {
                let group = *groups.entry(family).or_insert(sums.len());
                sums.resize(groups.len(), (family, [0.0; 3]));
                let [count, across, down] = &mut sums[group].1;
                (*count, *across, *down) = (*count + 1.0, *across + x, *down + y);
                group
            });
            let name = family.map_or(name.clone(), |family| format!("{name} ({family})"));
            points.push(ScatterPoint {
                name,
                at: (*x, *y),
                group,
            });
        }
        sums.sort_by(|a, b| b.1[0].total_cmp(&a.1[0]));
        let centre =
            |(family, [count, across, down]): (&String, [f64; 3])| (family.clone(), (across / count, down / count));
        let axis = |name: &str, share: f64| format!("{name} component, {:.0}%", 100.0 * share);
        Self {
            title: axis("Second", components.shares[1]),
            against: axis("First", components.shares[0]),
            points,
            labels: sums.into_iter().map(centre).collect(),
        }
    }

    /// Of the ranked lines that were grown at two or more locations, if there are any. The best tenth are coloured.
    pub fn of_stability(analysis: &Analysis) -> Option<Self> {
        let genetics = analysis.genetics()?;
        let instability: HashMap<&String, &Option<f64>> = genetics
            .names
            .iter()
            .zip(&genetics.fit.between.as_ref()?.instability)
            .collect();
        let mut points = Vec::new();
        for entry in analysis.ranking(None).entries {
            if let Some((Some(instability), estimate)) = instability.get(&entry.entry).copied().zip(entry.estimate) {
                points.push(ScatterPoint {
                    name: entry.entry,
                    at: (*instability, estimate.prediction),
                    group: None,
                });
            }
        }
        let tenth = points.len().div_ceil(10);
        points[..tenth].iter_mut().for_each(|point| point.group = Some(0));
        // Where the sites agree wholly, what is left is the rounding of a variance of zero.
        let spread = (points.first()?.at.1 - points.last()?.at.1).abs();
        points.iter().any(|point| point.at.0 > 1e-4 * spread).then_some(())?;
        Some(Self {
            title: "BLUP over all sites".to_owned(),
            against: "Instability (0 is stable)".to_owned(),
            labels: points
                .iter()
                .take(NAMED.min(tenth))
                .map(|point| (point.name.clone(), point.at))
                .collect(),
            points,
        })
    }
}
