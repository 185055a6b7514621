//! A ready matrix: square, with names down the side, and perhaps across the top.

use super::calls::number;
use super::records::{FileRow, FileRows};
use crate::formats::findings::{KinshipFinding, ReadFinding, TableCell};
use crate::kinship::Kinship;
use crate::limits::Limit;
use nalgebra::DMatrix;
use std::collections::HashMap;
use std::io::Read;

/// How far a cell may differ from its mirror image, as a share of the usual diagonal.
const ROUNDING: f64 = 0.01;

pub fn read_matrix(source: impl Read, warnings: &mut Vec<ReadFinding>) -> Result<Kinship, ReadFinding> {
    let mut source = FileRows::of(source, warnings)?;
    source.pass_titles()?;
    let top = source.next()?.ok_or(KinshipFinding::NoTable)?;
    let (mut names, mut rows) = (Vec::new(), Vec::new());
    let numbers = |row: &FileRow| {
        let mut cells = row.cells.iter().skip_while(|cell| cell.is_empty());
        let name = cells.next().cloned().unwrap_or_default();
        let number = |cell: &String| {
            let cell_at = || TableCell {
                row: row.number,
                header: name.clone(),
                text: cell.clone(),
            };
            number(cell).ok_or_else(|| KinshipFinding::NoNumber(cell_at()))
        };
        Ok::<_, KinshipFinding>((cells.map(number).collect::<Result<Vec<f64>, _>>()?, name))
    };
    while let Some(row) = source.next()? {
        Limit::RelatedLines.check(rows.len() as u64 + 1)?;
        let (row, name) = numbers(&row)?;
        rows.push(row);
        names.push(name);
    }
    // The top row is a line's unless the rest are square without it.
    let side = rows.first().map_or(0, Vec::len);
    let across = if side == rows.len() + 1 {
        let (row, name) = numbers(&top)?;
        rows.insert(0, row);
        names.insert(0, name);
        &[]
    } else {
        &top.cells[top.cells.len().saturating_sub(side)..]
    };
    if let Some(row) = rows
        .iter()
        .find(|row| row.len() != rows.len())
        .or(rows.is_empty().then_some(&Vec::new()))
    {
        return Err(KinshipFinding::NotSquare {
            rows: rows.len(),
            columns: row.len(),
        }
        .into());
    }
    // The columns may be in another order. If they have other names, as R makes of some, they are in the same.
    let places: HashMap<&String, usize> = across.iter().zip(0..).collect();
    let columns: Option<Vec<usize>> = names.iter().map(|name| places.get(name).copied()).collect();
    let columns = columns
        .filter(|_| places.len() == side)
        .unwrap_or_else(|| (0..side).collect());
    let cell = |row: usize, column: usize| rows[row][columns[column]];
    let usual = (0..side).map(|line| cell(line, line)).sum::<f64>() / side as f64;
    let mut pairs = (0..side).flat_map(|row| (0..row).map(move |column| (row, column)));
    if usual <= 0.0 {
        return Err(KinshipFinding::Distances.into());
    } else if let Some((a, b)) = pairs.find(|&(a, b)| (cell(a, b) - cell(b, a)).abs() > ROUNDING * usual) {
        return Err(KinshipFinding::Asymmetric([a, b].map(|line| names[line].clone())).into());
    }
    let mut kinship = Kinship::of_samples(
        names,
        DMatrix::from_fn(side, side, |a, b| (cell(a, b) + cell(b, a)) / 2.0),
    );
    warnings.extend(kinship.bend().map(|added| KinshipFinding::Bent(added).into()));
    Ok(kinship)
}
