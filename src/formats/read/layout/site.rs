//! A trial from its plots, whichever form of layout they came in.

use crate::blocks::design::{Block, Design, Entry, Kind, Plot};
use crate::field::Cell;
use crate::formats::choices::{Choices, FileForm};
use crate::formats::findings::{KindFinding, LayoutFinding, NoMap, ReadFinding, if_any};
use crate::formats::read::table::kinds::{self, KindMark};
use crate::formats::read::table::names;
use crate::trial::{Origin, Site, Trial, TrialParts};
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

/// One plot as a file gives it.
#[derive(Clone, Debug, Default)]
pub struct Planted<'a> {
    /// Its row in the file.
    pub row: u32,
    /// Its block's label.
    pub block: String,
    /// The number in its column of replicates, which may only count its entry's plots.
    pub replicate: Option<u32>,
    /// Its entry's name.
    pub entry: &'a str,
    /// What is known of its kind.
    pub mark: KindMark,
    /// Its entry's number.
    pub entry_number: Option<u32>,
    /// Where it lies.
    pub cell: Option<Cell>,
    /// Its own number.
    pub number: Option<u32>,
}

impl<'a> Planted<'a> {
    /// What tells its entry from the others. A variety may be an entry, and fill other plots as well.
    fn identity(&self) -> (&'a str, bool) {
        (self.entry, self.mark.kind() == Kind::Filler)
    }
}

/// What is wrong with the sites' plot numbers and positions. Each kind of flaw is told once, however many have it.
#[derive(Default)]
struct Flaws<'a> {
    renumbered: Vec<Option<&'a str>>,
    unmapped: Vec<Option<&'a str>>,
    /// Why the first of those has no map, and whether many of its positions repeat.
    first_unmapped: Option<(NoMap, bool)>,
}

impl Flaws<'_> {
    fn report(self, warnings: &mut Vec<ReadFinding>) {
        let named = |sites: Vec<Option<&str>>| sites.into_iter().flatten().map(str::to_owned).collect();
        warnings.extend(if_any(self.renumbered, |sites| LayoutFinding::Renumbered {
            sites: named(sites),
        }));
        if let Some((why, is_pooled)) = self.first_unmapped {
            let sites = named(self.unmapped);
            warnings.push(LayoutFinding::Unmapped { sites, why, is_pooled }.into());
        }
    }
}

/// A trial with these plots at each site. A site has a name if the file gives one.
pub fn trial(sites: &[(Option<&str>, Vec<Planted>)], warnings: &mut Vec<ReadFinding>) -> Result<Trial, ReadFinding> {
    let mut flaws = Flaws::default();
    let mut parts = TrialParts::called("Loaded layout");
    for (name, plots) in sites {
        add_site(&mut parts, *name, plots, &mut flaws, warnings)?;
    }
    flaws.report(warnings);
    let trial = parts.into_trial();
    let stated = sites
        .iter()
        .flat_map(|(_, plots)| plots)
        .filter(|plot| plot.mark == KindMark::Stated(Kind::Test));
    warnings.extend(kinds::doubt_replication(
        &trial,
        &stated.map(|plot| plot.entry).collect(),
    ));
    Ok(trial)
}

/// A trial at one site, from a file that says nothing of the kinds but by the names.
pub fn of_names(
    mut plots: Vec<Planted>,
    choices: &Choices,
    warnings: &mut Vec<ReadFinding>,
) -> Result<Trial, ReadFinding> {
    let mut names: Vec<&str> = plots.iter().map(|plot| plot.entry).collect();
    let mut marks = vec![KindMark::Unmarked; plots.len()];
    names::merge_alike(&mut names, choices);
    kinds::settle(&names, &mut marks, FileForm::Plots, choices, warnings)?;
    for ((plot, name), mark) in plots.iter_mut().zip(names).zip(marks) {
        plot.entry = name;
        plot.mark = mark;
    }
    trial(&[(None, plots)], warnings)
}

/// The kind of an entry with these plots. One that is called a check on any is a check. Where a flag is set on only
/// some, the majority has it.
fn kind(plots: &[&Planted], mixed: &mut Vec<(String, Kind)>) -> Kind {
    let checks = plots.iter().filter(|plot| plot.mark.kind() == Kind::Check).count();
    if checks == 0 || checks == plots.len() {
        return plots[0].mark.kind();
    }
    let is_stated = plots.iter().any(|plot| plot.mark == KindMark::Stated(Kind::Check));
    let kind = if is_stated || 2 * checks >= plots.len() {
        Kind::Check
    } else {
        Kind::Test
    };
    mixed.push((plots[0].entry.to_owned(), kind));
    kind
}

/// Adds the site. Blocks keep the file's order, and entries that of their numbers, or else the file's.
///
/// Positions that make no map cost only the map: the design can still be evaluated.
fn add_site<'a>(
    parts: &mut TrialParts,
    name: Option<&'a str>,
    plots: &[Planted],
    flaws: &mut Flaws<'a>,
    warnings: &mut Vec<ReadFinding>,
) -> Result<(), ReadFinding> {
    let mut by_entry = grouped(plots, Planted::identity);
    let blocks = grouped(plots, |plot| &plot.block);
    by_entry.sort_by_key(|plots| {
        plots[0]
            .entry_number
            .filter(|_| !plots[0].identity().1)
            .unwrap_or(u32::MAX)
    });
    let index: HashMap<_, usize> = by_entry
        .iter()
        .enumerate()
        .map(|(index, plots)| (plots[0].identity(), index))
        .collect();
    let mut mixed = Vec::new();
    let entry = |plots: &Vec<&Planted>| Entry {
        name: plots[0].entry.to_owned(),
        kind: kind(plots, &mut mixed),
    };
    let entries: Vec<Entry> = by_entry.iter().map(entry).collect();
    for taken in [Kind::Check, Kind::Test] {
        let names = mixed
            .iter()
            .filter(|(_, kind)| *kind == taken)
            .map(|(name, _)| name.clone())
            .collect();
        let site = name.map(str::to_owned);
        warnings.extend(if_any(names, |names| KindFinding::PartlyMarked { site, names, taken }));
    }
    let has_replicates = are_in_replicates(&blocks, &by_entry);
    let block = |plots: &Vec<&Planted>| Block {
        name: plots[0].block.clone(),
        replicate: plots[0].replicate.filter(|_| has_replicates),
        plots: plots.iter().map(|plot| Plot::of(index[&plot.identity()])).collect(),
    };
    let design = Design::new(entries, blocks.iter().map(block).collect()).map_err(LayoutFinding::Design)?;
    let mut taken = HashSet::new();
    let is_numbered = plots
        .iter()
        .all(|plot| plot.number.is_some_and(|number| number > 0 && taken.insert(number)));
    if !is_numbered && plots.iter().any(|plot| plot.number.and(plot.cell).is_some()) {
        flaws.renumbered.push(name);
    }
    let site = parts.add_site(name.unwrap_or("Site 1"), &design, Origin::Loaded);
    if let Err(why) = lay_out(site, &blocks, is_numbered) {
        let cells: Vec<Cell> = plots.iter().filter_map(|plot| plot.cell).collect();
        let is_pooled = !cells.is_empty() && 4 * cells.iter().collect::<HashSet<_>>().len() <= 3 * cells.len();
        flaws.unmapped.push(name);
        flaws.first_unmapped.get_or_insert((why, is_pooled));
    }
    Ok(())
}

/// Whether the plots' numbers are of true replicates: there are several, each of the `blocks` lies in one, and hardly
/// any of the test `entries` is in one twice.
fn are_in_replicates(blocks: &[Vec<&Planted>], entries: &[Vec<&Planted>]) -> bool {
    let replicates = |plots: &Vec<&Planted>| plots.iter().map(|plot| plot.replicate).collect::<HashSet<_>>().len();
    let all: HashSet<u32> = blocks.iter().filter_map(|plots| plots[0].replicate).collect();
    let tests = entries
        .iter()
        .filter(|plots| plots[0].mark.kind() == Kind::Test && plots.len() > 1);
    let repeated = tests
        .clone()
        .filter(|plots| replicates(plots) < plots.len().min(all.len()));
    all.len() > 1 && blocks.iter().all(|plots| replicates(plots) == 1) && 5 * repeated.count() < tests.count()
}

/// The plots that have each `key`, in order of first appearance.
fn grouped<'a, 'b, K: Eq + Hash>(
    plots: &'a [Planted<'b>],
    key: impl Fn(&'a Planted<'b>) -> K,
) -> Vec<Vec<&'a Planted<'b>>> {
    let mut groups = Vec::<Vec<&Planted>>::new();
    let mut index = HashMap::new();
    for plot in plots {
        let group = *index.entry(key(plot)).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(plot);
    }
    groups
}

/// Gives `site` the positions of its plots, if the file has any.
fn lay_out(site: &mut Site, blocks: &[Vec<&Planted>], is_numbered: bool) -> Result<(), NoMap> {
    fn of_each<T>(blocks: &[Vec<&Planted>], value: impl Fn(&Planted) -> Option<T>) -> Option<Vec<Vec<T>>> {
        blocks
            .iter()
            .map(|plots| plots.iter().map(|plot| value(plot)).collect())
            .collect()
    }
    let plots = || blocks.iter().flatten();
    let Some(cells) = of_each(blocks, |plot| plot.cell) else {
        let unplaced = plots().filter(|plot| plot.cell.is_none()).map(|plot| plot.row).min();
        return match unplaced.filter(|_| plots().any(|plot| plot.cell.is_some())) {
            Some(row) => Err(NoMap::Unplaced(row)),
            None => Ok(()),
        };
    };
    let numbers = of_each(blocks, |plot| plot.number).filter(|_| is_numbered);
    site.lay_out_as_given(&cells, numbers).map_err(NoMap::Field)
}
