//! Blocks as the paper writes them: `{1, 2, 3}, {1, 4, 5}`.
//!
//! Commas are optional, round and square brackets do as well as braces, and TeX's `\{` and `$` are passed over.
//! Text with no brackets has a block on each line.

use crate::blocks::design::Subdesign;
use crate::limits::{Limit, LimitError};
use crate::words::counted;
use std::collections::BTreeMap;

/// Why text is not a list of blocks. Blocks are counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BracesError {
    /// It is too large.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// It has no block.
    #[error("There are no blocks here. Write them like this: {{1, 2, 3}}, {{1, 4, 5}}.")]
    Empty,
    /// A bracket is opened and not closed.
    #[error("Block {0} has no closing brace.")]
    Unclosed(usize),
    /// Something stands between the blocks.
    #[error("“{found}” on line {line} is outside the braces.")]
    Outside {
        /// What stands there.
        found: String,
        /// Its line, from 1.
        line: usize,
    },
    /// An entry of a subdesign does not have two plots.
    #[error("Entry {entry} has {}, but each entry of a subdesign has two.", counted(*.plots, "plot"))]
    NotTwice {
        /// The entry.
        entry: String,
        /// How often it is written.
        plots: usize,
    },
    /// A block of a dual is not a pair.
    #[error("Block {block} holds {}, but each block of a dual holds two.", counted(*.size, "number"))]
    NotPair {
        /// The block.
        block: usize,
        /// What it holds.
        size: usize,
    },
}

const OPENING: [char; 3] = ['{', '(', '['];
const CLOSING: [char; 3] = ['}', ')', ']'];

fn labels(text: &str) -> impl Iterator<Item = &str> {
    let apart = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\\' | '$' | '"' | '\u{feff}');
    text.split(apart)
        .map(|label| label.trim_end_matches('.'))
        .filter(|label| !label.is_empty())
}

/// The labels in each block, whatever they stand for.
pub fn blocks(text: &str) -> Result<Vec<Vec<&str>>, BracesError> {
    let is_bracket = |c: char| OPENING.contains(&c) || CLOSING.contains(&c);
    Limit::Plots.check(text.split(is_bracket).flat_map(labels).count() as u64)?;
    Limit::Plots.check(text.matches(OPENING).count() as u64)?;
    let mut blocks: Vec<Vec<&str>> = Vec::new();
    if !text.contains(is_bracket) {
        blocks.extend(
            text.split(['\n', '\r'])
                .map(|line| labels(line).collect::<Vec<_>>())
                .filter(|b| !b.is_empty()),
        );
        return if blocks.is_empty() {
            Err(BracesError::Empty)
        } else {
            Ok(blocks)
        };
    }
    let mut rest = without_outer_pair(text);
    let mut line = 1;
    loop {
        let (between, inside) = rest
            .split_once(OPENING)
            .map_or((rest, None), |(before, after)| (before, Some(after)));
        for (offset, part) in between.split('\n').enumerate() {
            if let Some(found) = labels(part).find(|&label| label != "and") {
                return Err(BracesError::Outside {
                    found: found.chars().take(30).collect(),
                    line: line + offset,
                });
            }
        }
        let Some(inside) = inside else { return Ok(blocks) };
        let closed = inside.split_once(CLOSING).filter(|(block, _)| !block.contains(OPENING));
        let (block, after) = closed.ok_or(BracesError::Unclosed(blocks.len() + 1))?;
        blocks.push(labels(block).collect());
        line += between.matches('\n').count() + block.matches('\n').count();
        rest = after;
    }
}

/// The inside of `{{1, 2}, {1, 2}}`; any other text as it is.
fn without_outer_pair(text: &str) -> &str {
    let inside = text
        .trim()
        .strip_prefix(OPENING)
        .and_then(|text| text.strip_suffix(CLOSING));
    inside
        .filter(|inside| inside.trim_start().starts_with(OPENING))
        .unwrap_or(text)
}

/// Numbers in order of size, then any other labels.
fn rank(label: &str) -> (u64, &str) {
    label.parse().map_or((u64::MAX, label), |number| (number, ""))
}

/// Reads a subdesign, whose blocks hold entries, or its dual, whose blocks are the pairs of blocks of each entry.
pub fn read(text: &str, dual: bool) -> Result<Subdesign, BracesError> {
    let blocks = blocks(text)?;
    if dual { of_dual(&blocks) } else { of_blocks(&blocks) }
}

fn of_blocks(blocks: &[Vec<&str>]) -> Result<Subdesign, BracesError> {
    Limit::Blocks.check(blocks.len() as u64)?;
    let mut entries = BTreeMap::new();
    for (block, labels) in blocks.iter().enumerate() {
        for &label in labels.iter() {
            entries.entry(rank(label)).or_insert((label, Vec::new())).1.push(block);
        }
    }
    let pairs = entries.into_values().map(|(entry, at)| match at[..] {
        [first, second] => Ok((first, second)),
        _ => Err(BracesError::NotTwice {
            entry: entry.to_owned(),
            plots: at.len(),
        }),
    });
    Ok(Subdesign {
        blocks: blocks.len(),
        pairs: pairs.collect::<Result<_, _>>()?,
    })
}

fn of_dual(pairs: &[Vec<&str>]) -> Result<Subdesign, BracesError> {
    if let Some(block) = pairs.iter().position(|pair| pair.len() != 2) {
        return Err(BracesError::NotPair {
            block: block + 1,
            size: pairs[block].len(),
        });
    }
    let mut index: BTreeMap<_, u64> = pairs.iter().flatten().map(|label| (rank(label), 0)).collect();
    // Blocks numbered from 1 keep their numbers, even if one of them is in no pair.
    let numbered = index.keys().all(|&(number, label)| number > 0 && label.is_empty());
    for (position, (&(number, _), block)) in (0..).zip(&mut index) {
        *block = if numbered { number - 1 } else { position };
    }
    let blocks = index.values().max().ok_or(BracesError::Empty)? + 1;
    Limit::Blocks.check(blocks)?;
    let block = |label| index[&rank(label)] as usize;
    Ok(Subdesign {
        blocks: blocks as usize,
        pairs: pairs.iter().map(|pair| (block(pair[0]), block(pair[1]))).collect(),
    })
}

/// The subdesign's blocks, or its dual's, numbered from 1.
pub fn write(subdesign: &Subdesign, dual: bool) -> String {
    let mut blocks = vec![Vec::new(); if dual { subdesign.pairs.len() } else { subdesign.blocks }];
    for (entry, &(first, second)) in subdesign.pairs.iter().enumerate() {
        for block in [first, second] {
            let (holder, held) = if dual { (entry, block) } else { (block, entry) };
            blocks[holder].push((held + 1).to_string());
        }
    }
    blocks
        .iter()
        .map(|labels| format!("{{{}}}", labels.join(", ")))
        .collect::<Vec<_>>()
        .join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triangle() -> Subdesign {
        Subdesign {
            blocks: 3,
            pairs: vec![(0, 1), (0, 2), (1, 2)],
        }
    }

    #[test]
    fn blocks_are_read_however_they_are_typed() {
        for text in [
            "{1, 2}, {1, 3}, {2, 3}",
            "$$\\{1, 2\\}, \\{1, 3\\},$$\n$$\\{2, 3\\}.$$",
            "(1 2) (1 3) and (2 3)",
            "[[1,2],[1,3],[2,3]]",
            "1\t2\r\n\r\n1\t3\r\n2\t3\r\n",
            "{a, b}; {a, c}; {b, c}",
            "{9, 10}, {9, 11}, {10, 11}",
        ] {
            assert_eq!(read(text, false), Ok(triangle()), "{text}");
        }
        assert_eq!(read("{0, 1}, {0, 2}, {1, 2}", true), Ok(triangle()));
    }

    #[test]
    fn a_subdesign_and_its_dual_come_back_as_written() {
        let subdesign = Subdesign {
            blocks: 4,
            pairs: vec![(0, 1), (0, 1), (1, 3), (3, 3)],
        };
        assert_eq!(write(&subdesign, false), "{1, 2}, {1, 2, 3}, {}, {3, 4, 4}");
        assert_eq!(write(&subdesign, true), "{1, 2}, {1, 2}, {2, 4}, {4, 4}");
        for dual in [false, true] {
            assert_eq!(read(&write(&subdesign, dual), dual), Ok(subdesign.clone()));
        }
    }

    #[test]
    fn a_mistake_is_named() {
        let refusal = |text, dual| read(text, dual).unwrap_err().to_string();
        assert_eq!(
            refusal("{1, 2}, {1, 3}, {2}", false),
            "Entry 3 has 1 plot, but each entry of a subdesign has two."
        );
        assert_eq!(refusal("{1, 2}, {1, 3, {2, 3}", false), "Block 2 has no closing brace.");
        assert_eq!(refusal("{1, 2},\n1, 3}", false), "“1” on line 2 is outside the braces.");
        assert_eq!(
            refusal("{1, 2}, {1, 2, 3}", true),
            "Block 2 holds 3 numbers, but each block of a dual holds two."
        );
        assert!(refusal("{1, 4000000000}", true).starts_with("The limit is 1,000 blocks"));
        assert_eq!(read(" \n", false), Err(BracesError::Empty));
    }
}
