//! A site from its plots, whichever form of layout they came in.

use super::notes::quoted;
use crate::design::{Block, Design, Entry, Kind, Plot};
use crate::formats::reading::Note;
use crate::trial::{Cell, Field, Site, Trial};
use std::collections::{HashMap, HashSet};

/// How a loaded design was made, as far as we know.
pub const ORIGIN: &str = "Loaded from a file.";

/// One plot as a file gives it.
#[derive(Clone, Debug, Default)]
pub struct Planted<'a> {
    /// Its row in the file.
    pub row: u32,
    /// Its block's label.
    pub block: String,
    /// Its entry's name.
    pub entry: &'a str,
    /// Its entry's kind.
    pub kind: Kind,
    /// Its entry's number.
    pub entry_number: Option<u32>,
    /// Where it lies.
    pub cell: Option<Cell>,
    /// Its own number.
    pub number: Option<u32>,
}

/// A trial of these sites.
pub fn trial(sites: Vec<Site>) -> Trial {
    Trial::of_sites("Loaded layout", sites)
}

/// The site. Blocks keep the file's order, and entries that of their numbers, or else the file's.
///
/// Positions that make no map cost only the map: the design can still be evaluated.
pub fn site(name: Option<&str>, plots: &[Planted], warnings: &mut Vec<Note>) -> Result<Site, Note> {
    let place = name.map_or(String::new(), |name| format!(" at site {}", quoted(name)));
    let mut firsts: Vec<&Planted> = Vec::new();
    let mut first_of = HashMap::new();
    let (mut blocks, mut block_index) = (Vec::<Vec<&Planted>>::new(), HashMap::new());
    for plot in plots {
        let first = *first_of.entry(plot.entry).or_insert_with(|| {
            firsts.push(plot);
            plot
        });
        if first.kind != plot.kind {
            let (entry, was, is) = (quoted(plot.entry), first.kind.word(), plot.kind.word());
            return Err(Note::plain(format!(
                "Entry {entry} is a {was} in row {} and a {is} in row {}.",
                first.row, plot.row
            )));
        }
        let block = *block_index.entry(&plot.block).or_insert(blocks.len());
        blocks.resize(blocks.len().max(block + 1), Vec::new());
        blocks[block].push(plot);
    }
    firsts.sort_by_key(|plot| plot.entry_number.filter(|_| plot.kind != Kind::Filler).unwrap_or(u32::MAX));
    let index: HashMap<&str, usize> = firsts.iter().enumerate().map(|(index, plot)| (plot.entry, index)).collect();
    let entries: Vec<Entry> =
        firsts.iter().map(|plot| Entry { name: plot.entry.to_owned(), kind: plot.kind }).collect();
    let block = |plots: &Vec<&Planted>| Block {
        name: plots[0].block.clone(),
        plots: plots.iter().map(|plot| Plot::of(index[plot.entry])).collect(),
    };
    let design = Design::new(entries, blocks.iter().map(block).collect()).map_err(|e| Note::plain(e.to_string()))?;
    let mut taken = HashSet::new();
    let is_numbered = plots.iter().all(|plot| plot.number.is_some_and(|number| number > 0 && taken.insert(number)));
    if !is_numbered && plots.iter().any(|plot| plot.number.and(plot.cell).is_some()) {
        warnings
            .push(Note::plain(format!("Plot numbers{place} repeat or are missing, so the plots are numbered afresh.")));
    }
    let field = field(&blocks, is_numbered).unwrap_or_else(|why| {
        warnings.push(Note::plain(format!("There is no field map{place}. {why}")));
        None
    });
    Ok(Site { name: name.unwrap_or("Site 1").to_owned(), design, origin: ORIGIN.to_owned(), field })
}

fn field(blocks: &[Vec<&Planted>], is_numbered: bool) -> Result<Option<Field>, String> {
    fn of_each<T>(blocks: &[Vec<&Planted>], value: impl Fn(&Planted) -> Option<T>) -> Option<Vec<Vec<T>>> {
        blocks.iter().map(|plots| plots.iter().map(|plot| value(plot)).collect()).collect()
    }
    let plots = || blocks.iter().flatten();
    let Some(cells) = of_each(blocks, |plot| plot.cell) else {
        let unplaced = plots().filter(|plot| plot.cell.is_none()).map(|plot| plot.row).min();
        return match unplaced.filter(|_| plots().any(|plot| plot.cell.is_some())) {
            Some(row) => Err(format!("Row {row} of the file gives no field row and column.")),
            None => Ok(None),
        };
    };
    Field::from_layout(cells, of_each(blocks, |plot| plot.number).filter(|_| is_numbered)).map(Some)
}
