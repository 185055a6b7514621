//! Of markers, pedigrees and matrices.

use super::phrases::{all_quoted, each, quoted};
use crate::formats::findings::{KinshipFinding, TableCell};
use crate::kinship::{MarkerCounts, MarkerError};
use crate::words::{counted, grouped, listed, significant};

fn left_out(counts: &MarkerCounts) -> String {
    let kinds = [
        (counts.invariant, ["does not vary", "do not vary"]),
        (counts.rare, ["has a rare allele", "have a rare allele"]),
        (counts.often_missing, ["is mostly missing", "are mostly missing"]),
    ];
    let kind = |(count, verbs): (usize, [&str; 2])| {
        (count > 0).then(|| format!("{} that {}", grouped(count as u64), verbs[usize::from(count > 1)]))
    };
    match &Vec::from_iter(kinds.into_iter().filter_map(kind))[..] {
        [] => String::new(),
        kinds => format!(" Left out: {}.", listed(kinds, 3)),
    }
}

fn in_pairs(pairs: &[[String; 2]]) -> String {
    each(pairs, |[first, second]| {
        format!("{} with {}", quoted(first), quoted(second))
    })
}

pub fn of_kinship(finding: KinshipFinding) -> String {
    use KinshipFinding as F;
    match finding {
        F::Unreadable(cause) => format!("The file cannot be read to its end: {cause}."),
        F::NoTable => "The file has no table with names across the top and down the side.".to_owned(),
        F::LongRow { row, cells, expected } => format!("Row {row} has {cells} cells, but the header has {expected}."),
        F::NoCall(TableCell { row, header, text }) => format!(
            "Row {row} has {} under {}, which is neither a dosage nor a call such as A/G. Take out any column that is no \
             marker and no line.",
            quoted(&text),
            quoted(&header)
        ),
        F::Markers(MarkerError::Limit(error)) => error.to_string(),
        F::Markers(MarkerError::OutOfRange { dosage, ploidy }) => format!(
            "A dosage of {dosage} does not fit the other dosages, at a ploidy of {ploidy}. Give the ploidy, and write a \
             missing call as NA."
        ),
        F::Markers(MarkerError::NoneKept(counts)) => format!("No marker can be used.{}", left_out(&counts)),
        F::SideGuessed { rows_are_lines, first } => format!(
            "The lines are taken to be the {}, from {} on, as those are fewer. If they are not, write “{}” in the corner.",
            if rows_are_lines { "rows" } else { "columns" },
            quoted(&first),
            if rows_are_lines { "marker" } else { "line" }
        ),
        F::Shortened([sample, line]) => format!(
            "The samples’ codes are taken off their names: {} is {}.",
            quoted(&sample),
            quoted(&line)
        ),
        F::Resampled(names) => format!(
            "Each of these has several samples, which are averaged: {}.",
            all_quoted(&names)
        ),
        F::Uncalled(names) => format!(
            "With no call at any marker that is used, and so with no kinship: {}.",
            all_quoted(&names)
        ),
        F::Counted { lines, counts } => format!(
            "Kinship of {} from {}, at a ploidy of {}.{}",
            counted(lines, "line"),
            counted(counts.kept, "marker"),
            counts.ploidy,
            left_out(&counts)
        ),
        F::Duplicates(pairs) => format!("So alike that each pair may be one line: {}.", in_pairs(&pairs)),
        F::AlikeNames(pairs) => format!(
            "Kept as different lines, though their names are nearly the same: {}.",
            in_pairs(&pairs)
        ),
        F::Total { row } => format!("Row {row} is left out as a total."),
        F::NoNumber(TableCell { row, header, text }) => format!(
            "Row {row}, of {}, has {}, which is no number.",
            quoted(&header),
            quoted(&text)
        ),
        F::NotSquare { rows, columns } => format!(
            "The matrix has {}, but one of them has {} after its name. It must be square.",
            counted(rows, "row"),
            counted(columns, "number")
        ),
        F::Asymmetric([first, second]) => format!(
            "The matrix has two different numbers for {} and {}.",
            quoted(&first),
            quoted(&second)
        ),
        F::Distances => {
            "The matrix has nothing above 0 on its diagonal. It may hold distances, and not kinship.".to_owned()
        }
        F::Bent(added) => format!(
            "The matrix is no covariance as it stands, so {} is added to its diagonal.",
            significant(added, 2)
        ),
        F::NoParents => "The file needs columns called “parent1” and “parent2”, or one called “pedigree”.".to_owned(),
        F::PedigreeByPlace => {
            "No header was found, so the first column is read as the line, and the rest as its parentage.".to_owned()
        }
        F::Nameless { row } => format!("Row {row} has parents, but no line."),
        F::Pedigree(error) => error.to_string(),
    }
}
