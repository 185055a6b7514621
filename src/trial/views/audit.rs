//! What an audit finds in a site's layout, the worst first, with the plots concerned.

use crate::blocks::design::{Design, Kind, Place};
use crate::field::{randomise, separate_twins};
use crate::trial::{Site, Trial};
use crate::words::{grouped, listed};
use std::collections::BTreeMap;

/// The most cases of one fault that are listed, and the most names in one case.
const MOST_CASES: usize = 6;
const MOST_NAMES: usize = 4;

/// Something that weakens a layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Blocks that share no entry with the rest.
    CutOff,
    /// Blocks that one lost plot would cut off.
    OneLink,
    /// A test entry that is replicated as a check would be.
    LikeACheck,
    /// A test entry with more plots in a block than an even spread would give it.
    RepeatedInBlock,
    /// The same, in a replicate.
    RepeatedInReplicate,
    /// Plots of one entry that share a side.
    Touching,
}

impl Fault {
    /// What it is and why it matters, as the heading of its cases.
    pub fn describe(self) -> &'static str {
        match self {
            Self::CutOff => "Cut off, so their entries cannot be compared with the rest:",
            Self::OneLink => "One lost plot would cut these off:",
            Self::LikeACheck => "Replicated like a check, but compared as a test entry:",
            Self::RepeatedInBlock => "Repeated within a block, where a second plot links nothing:",
            Self::RepeatedInReplicate => "Repeated within a replicate, and so missing from another:",
            Self::Touching => "Side by side, so one bad patch takes both plots:",
        }
    }
}

/// One place where a fault is found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// It, in a few words.
    pub label: String,
    /// The blocks concerned, rising.
    pub blocks: Vec<usize>,
    /// The plots concerned, rising.
    pub plots: Vec<Place>,
}

/// A fault with its cases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// The fault.
    pub fault: Fault,
    /// The first few cases.
    pub cases: Vec<Case>,
    /// How many there are in all.
    count: usize,
}

impl Finding {
    fn of(fault: Fault, cases: impl ExactSizeIterator<Item = Case>) -> Option<Self> {
        let count = cases.len();
        (count > 0).then(|| Self {
            fault,
            cases: cases.take(MOST_CASES).collect(),
            count,
        })
    }

    /// "and 12 more", if not all of its cases are listed.
    pub fn rest(&self) -> Option<String> {
        (self.count > self.cases.len()).then(|| format!("and {} more", grouped((self.count - self.cases.len()) as u64)))
    }
}

/// For entries with these numbers of plots, whether each has over twice as many as most have.
pub fn much_replicated(plots: &[usize]) -> Vec<bool> {
    let mut sorted = plots.to_vec();
    sorted.sort_unstable();
    let usual = sorted.get(sorted.len() / 2).copied().unwrap_or(0);
    plots.iter().map(|&plots| plots > 2 * usual).collect()
}

/// In a design with no check, the much-replicated test entries that have a plot for every other block.
pub fn likely_checks(design: &Design) -> Vec<usize> {
    let entries = design.entries();
    let plots = design.replications();
    if entries.iter().any(|entry| entry.kind == Kind::Check) {
        return Vec::new();
    }
    let is_much = much_replicated(&plots);
    let is_likely = |&entry: &usize| {
        is_much[entry] && entries[entry].kind == Kind::Test && 2 * plots[entry] >= design.blocks().len()
    };
    (0..entries.len()).filter(is_likely).collect()
}

fn case(label: String, plots: &[Place]) -> Case {
    let mut blocks: Vec<usize> = plots.iter().map(|plot| plot.block).collect();
    blocks.dedup();
    Case {
        label,
        blocks,
        plots: plots.to_vec(),
    }
}

/// Each test entry that has more plots in a replicate than an even spread would give it, with that and those plots.
fn repeats_in_replicates(design: &Design) -> Vec<(usize, u32, Vec<Place>)> {
    let mut found: BTreeMap<(usize, u32), Vec<Place>> = BTreeMap::new();
    for (place, plot) in design
        .plots()
        .filter(|(_, plot)| design.entries()[plot.entry].kind == Kind::Test)
    {
        if let Some(replicate) = design.blocks()[place.block].replicate {
            found.entry((plot.entry, replicate)).or_default().push(place);
        }
    }
    let (replicates, replications) = (design.replicate_count(), design.replications());
    found.retain(|&(entry, _), plots| plots.len() > replications[entry].div_ceil(replicates));
    found
        .into_iter()
        .map(|((entry, replicate), plots)| (entry, replicate, plots))
        .collect()
}

/// The entries that are repeated in a replicate at these `sites`, each with its site.
pub(in crate::trial) fn repeated_in_replicates<'a>(sites: impl Iterator<Item = &'a Site>) -> Vec<String> {
    let at_site = |site: &'a Site| {
        let repeats = repeats_in_replicates(site.design()).into_iter();
        repeats.map(|(entry, ..)| format!("{} at {}", site.design().entries()[entry].name, site.name))
    };
    sites.flat_map(at_site).collect()
}

impl Trial {
    /// A warning, if a late entry or a swap has spoilt its replicates.
    pub fn describe_spoilt_replicates(&self) -> Option<String> {
        let names = repeated_in_replicates(self.sites().iter().map(|site| &**site));
        (!names.is_empty()).then(|| {
            format!(
                "{} {}.",
                Fault::RepeatedInReplicate.describe(),
                listed(&names, MOST_NAMES)
            )
        })
    }
}

impl Site {
    /// Its faults, the worst first. Cost: O(plots), and O(b²) if many blocks hang on one link.
    pub fn findings(&self) -> Vec<Finding> {
        let design = self.design();
        let block_names = |blocks: &[usize]| design.describe_blocks(blocks, MOST_NAMES);
        let entry_at = |place: Place| design.blocks()[place.block].plots[place.plot].entry;
        let name = |entry: usize| &design.entries()[entry].name;
        let places_of = design.places_of_entries();

        let groups = design.groups();
        let informing: usize = groups.iter().map(Vec::len).sum();
        let cut_off = groups.into_iter().skip(1).map(|blocks| Case {
            label: block_names(&blocks),
            blocks,
            plots: Vec::new(),
        });

        let hanging = design.only_links().into_iter().map(|link| {
            let entry = entry_at(link.plot);
            let all = &places_of[entry_at(link.plot)];
            let plots = if all.len() == 2 { all.clone() } else { vec![link.plot] };
            Case {
                label: format!("{}, on {}", block_names(&link.blocks), name(entry)),
                blocks: link.blocks,
                plots,
            }
        });

        let like_checks = likely_checks(design).into_iter().map(|entry| {
            case(
                format!("{}, with {} plots", name(entry), places_of[entry].len()),
                &places_of[entry],
            )
        });

        let mut repeats: Vec<&[Place]> = Vec::new();
        for (places, _) in places_of
            .iter()
            .zip(design.entries())
            .filter(|(_, entry)| entry.kind == Kind::Test)
        {
            let in_blocks = places.chunk_by(|a, b| a.block == b.block);
            repeats.extend(in_blocks.filter(|plots| plots.len() > places.len().div_ceil(informing)));
        }
        repeats.sort_by_key(|plots| std::cmp::Reverse(plots.len()));
        let repeats = repeats.into_iter().map(|plots| {
            case(
                format!("{} in {}", name(entry_at(plots[0])), block_names(&[plots[0].block])),
                plots,
            )
        });

        let crowded = repeats_in_replicates(design)
            .into_iter()
            .map(|(entry, replicate, plots)| case(format!("{} in replicate {replicate}", name(entry)), &plots));

        let has_known_numbers = self.has_known_numbers();
        let placed = self.by_block(|plot| plot);
        let mut touching: BTreeMap<usize, Vec<Place>> = BTreeMap::new();
        for place in separate_twins::touching(design.blocks(), &self.cells(), &randomise::repeated(design)) {
            touching.entry(entry_at(place)).or_default().push(place);
        }
        let touching = touching.into_iter().map(|(entry, plots)| {
            let position = |place: &Place| match placed[place.block][place.plot] {
                plot if has_known_numbers => plot.number.to_string(),
                plot => format!("row {} column {}", plot.cell.0, plot.cell.1),
            };
            let positions = listed(&plots.iter().map(position).collect::<Vec<_>>(), MOST_NAMES);
            let lead = if has_known_numbers { "plots" } else { "at" };
            case(format!("{}, {lead} {positions}", name(entry)), &plots)
        });

        let findings = [
            Finding::of(Fault::CutOff, cut_off),
            Finding::of(Fault::OneLink, hanging),
            Finding::of(Fault::LikeACheck, like_checks),
            Finding::of(Fault::RepeatedInBlock, repeats),
            Finding::of(Fault::RepeatedInReplicate, crowded),
            Finding::of(Fault::Touching, touching),
        ];
        findings.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;
    use crate::field::{Cell, Numbering};
    use crate::trial::examples::site_of;

    /// A site with a block for each word, in a field row of its own, and an entry for each letter.
    fn site(blocks: &str) -> Site {
        let names: Vec<String> = (1..=9).map(|number| number.to_string()).collect();
        let letters = |word: &'_ str| (0..word.len()).map(|at| word[at..=at].to_owned()).collect::<Vec<_>>();
        let blocks: Vec<Vec<String>> = blocks.split(' ').map(letters).collect();
        let plots = blocks
            .iter()
            .zip(&names)
            .flat_map(|(entries, block)| entries.iter().map(move |it| (block, it)));
        let design = Design::from_plots(plots.map(|(block, entry)| (block.as_str(), entry.as_str(), Kind::Test)));
        let row = |(row, entries): (u32, &Vec<String>)| (1..=entries.len() as u32).map(|at| Cell(row, at)).collect();
        let numbering = Numbering {
            serpentine: false,
            ..Numbering::default()
        };
        let cells: Vec<Vec<Cell>> = (1..).zip(&blocks).map(row).collect();
        let mut site = site_of(design.unwrap());
        site.lay_out_as_given(&cells, Some(numbering.numbers(&cells))).unwrap();
        site
    }

    #[test]
    fn each_fault_is_found_with_its_plots_and_the_worst_comes_first() {
        let findings = site("XabA cAdX XeBB fCXg hiCj klmn").findings();
        let labels = |finding: &Finding| {
            finding
                .cases
                .iter()
                .map(|case| case.label.clone())
                .collect::<Vec<_>>()
                .join("; ")
        };
        assert_eq!(
            findings
                .iter()
                .map(|finding| (finding.fault, labels(finding)))
                .collect::<Vec<_>>(),
            [
                (Fault::CutOff, "block 6"),
                (Fault::OneLink, "blocks 4 and 5, on X; block 3, on X; block 5, on C"),
                (Fault::LikeACheck, "X, with 4 plots"),
                (Fault::RepeatedInBlock, "B in block 3"),
                (Fault::Touching, "B, plots 11 and 12"),
            ]
            .map(|(fault, labels)| (fault, labels.to_owned()))
        );
        assert_eq!(
            findings[3].cases[0].plots,
            [Place { block: 2, plot: 2 }, Place { block: 2, plot: 3 }]
        );
        assert_eq!(
            findings[1].cases[2].plots,
            [Place { block: 3, plot: 1 }, Place { block: 4, plot: 2 }]
        );
    }

    #[test]
    fn a_layout_without_plot_numbers_has_its_plots_told_by_position() {
        let mut site = site("aBBc Bdef");
        site.lay_out_as_given(&site.cells(), None).unwrap();
        let touching = site.findings().pop().unwrap();
        assert_eq!(touching.cases[0].label, "B, at row 1 column 2 and row 1 column 3");
    }

    #[test]
    fn a_sound_layout_has_none_and_a_long_list_is_counted() {
        assert_eq!(site("AaBb cBdC CeAf").findings(), []);
        let star = Subdesign {
            blocks: 10,
            pairs: (1..10).map(|block| (0, block)).collect(),
        }
        .filled(12)
        .unwrap();
        let findings = site_of(star).findings();
        assert_eq!(
            (findings[0].cases.len(), findings[0].rest()),
            (6, Some("and 3 more".to_owned()))
        );
    }
}
