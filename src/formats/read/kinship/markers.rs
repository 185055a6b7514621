//! A marker file of any format, to kinship. One with a marker a row is never held whole.

use super::calls::{self, MarkerCalls, Notation};
use super::header::{MarkerHeader, RowsHold};
use super::records::{FileRow, FileRows};
use crate::formats::findings::{KinshipFinding, ReadFinding, TableCell, if_any};
use crate::formats::read::table::heads_a_total;
use crate::kinship::{Kinship, MarkerRules, MarkerSum};
use crate::limits::Limit;
use std::collections::{BTreeSet, HashSet};
use std::io::Read;

/// A dosage that is held is a whole number of these parts, in two bytes.
const PARTS: f64 = 2_000.0;

/// Reads `source`. The trial's `entries` help to tell lines from markers, and may be none.
pub fn read_markers(
    source: impl Read,
    rules: MarkerRules,
    entries: &[&str],
    warnings: &mut Vec<ReadFinding>,
) -> Result<Kinship, ReadFinding> {
    let entries: HashSet<&str> = entries.iter().copied().collect();
    let mut rows = FileRows::of(source, warnings)?;
    let header = MarkerHeader::read(&mut rows, &entries, warnings)?;
    if header.columns.is_empty() || rows.peek().is_none() {
        return Err(KinshipFinding::NoTable.into());
    }
    let file = MarkerFile { header, rules, entries };
    let sum = match file.header.rows_hold {
        Some(RowsHold::Markers) => file.streamed(rows, warnings)?,
        Some(RowsHold::Lines) | None => file.held(rows, warnings)?,
    };
    let (kinship, mut counts) = sum.finish().map_err(KinshipFinding::Markers)?;
    warnings.extend(if_any(std::mem::take(&mut counts.uncalled), KinshipFinding::Uncalled));
    warnings.push(
        KinshipFinding::Counted {
            lines: kinship.names().len(),
            counts,
        }
        .into(),
    );
    let pairs = kinship
        .likely_duplicates()
        .into_iter()
        .map(|pair| pair.map(str::to_owned));
    warnings.extend(if_any(pairs.collect(), KinshipFinding::Duplicates));
    Ok(kinship)
}

struct MarkerFile<'a> {
    header: MarkerHeader,
    rules: MarkerRules,
    entries: HashSet<&'a str>,
}

/// Each row's name and cells, as numbers of the texts that occur, or as dosages.
#[derive(Default)]
struct HeldCalls {
    names: Vec<String>,
    rows: Vec<Vec<i16>>,
    /// The calls that are no plain numbers. Which allele they count cannot be told until the markers' side is known.
    texts: Vec<String>,
}

impl HeldCalls {
    /// Below any dosage. It and the next few hundred stand for `texts`.
    const FIRST_TEXT: i16 = i16::MIN;
    const MOST_TEXTS: usize = 500;

    fn code(&mut self, cell: &str) -> Option<i16> {
        if let Some(dosage) = calls::number(cell).filter(|dosage| (-8.0..16.0).contains(dosage)) {
            return Some((dosage * PARTS).round() as i16);
        }
        let place = self.texts.iter().position(|text| text == cell).or_else(|| {
            MarkerCalls::default()
                .plain(cell, Notation::Plain)
                .filter(|_| self.texts.len() < Self::MOST_TEXTS)?;
            self.texts.push(cell.to_owned());
            Some(self.texts.len() - 1)
        });
        Some(Self::FIRST_TEXT + place? as i16)
    }

    fn dosage(&self, code: i16, calls: &mut MarkerCalls) -> f64 {
        match self.texts.get(code.abs_diff(Self::FIRST_TEXT) as usize) {
            Some(text) => calls.plain(text, Notation::Plain).unwrap_or(f64::NAN),
            None => f64::from(code) / PARTS,
        }
    }
}

fn add(sum: &mut MarkerSum, dosages: Vec<f64>, calls: &MarkerCalls) -> Result<(), ReadFinding> {
    calls.alleles.into_iter().for_each(|alleles| sum.note_ploidy(alleles));
    Ok(sum.add(dosages).map_err(KinshipFinding::Markers)?)
}

impl MarkerFile<'_> {
    fn sum_for(&self, samples: &[String], warnings: &mut Vec<ReadFinding>) -> Result<MarkerSum, ReadFinding> {
        let names = self.header.lines_called(samples, &self.entries);
        let shortened = samples.iter().zip(&names).find(|(sample, name)| sample != name);
        warnings
            .extend(shortened.map(|(sample, name)| KinshipFinding::Shortened([sample.clone(), name.clone()]).into()));
        let mut seen = HashSet::new();
        let repeated: BTreeSet<&String> = names.iter().filter(|name| !seen.insert(*name)).collect();
        let repeated = repeated.into_iter().cloned().collect();
        warnings.extend(if_any(repeated, KinshipFinding::Resampled));
        Ok(MarkerSum::new(names, self.rules).map_err(KinshipFinding::Markers)?)
    }

    /// The next that is not a spreadsheet's total.
    fn next_row(&self, rows: &mut FileRows, warnings: &mut Vec<ReadFinding>) -> Result<Option<FileRow>, ReadFinding> {
        while let Some(row) = rows.next()? {
            if !heads_a_total(row.get(self.header.name_column)) {
                return Ok(Some(row));
            }
            warnings.push(KinshipFinding::Total { row: row.number }.into());
        }
        Ok(None)
    }

    /// What `read` makes of each of a `row`'s calls, which it is given by their columns.
    fn each_call<T>(&self, row: &FileRow, mut read: impl FnMut(usize) -> Option<T>) -> Result<Vec<T>, ReadFinding> {
        let MarkerHeader { columns, names, .. } = &self.header;
        let expected = columns.last().map_or(0, |last| last + 1);
        if row.cells.len() > expected && row.cells.len() > 1 + names.len() + columns[0] {
            return Err(KinshipFinding::LongRow {
                row: row.number,
                cells: row.cells.len(),
                expected,
            }
            .into());
        }
        let call = |(&column, header): (&usize, &String)| {
            let cell = || TableCell {
                row: row.number,
                header: header.clone(),
                text: row.get(column).to_owned(),
            };
            read(column).ok_or_else(|| KinshipFinding::NoCall(cell()).into())
        };
        columns.iter().zip(names).map(call).collect()
    }

    fn streamed(&self, mut rows: FileRows, warnings: &mut Vec<ReadFinding>) -> Result<MarkerSum, ReadFinding> {
        let mut sum = self.sum_for(&self.header.names, warnings)?;
        while let Some(row) = self.next_row(&mut rows, warnings)? {
            let mut calls = MarkerCalls::default();
            let dosages = match self.header.notation {
                Notation::Vcf => {
                    let places = ["GT", "DS"].map(|key| row.get(8).split(':').position(|own| own == key));
                    self.each_call(&row, |column| calls.of_vcf(row.cells.get(column)?, places))
                }
                Notation::DartTwoRows => {
                    let other = rows.next()?.unwrap_or_default();
                    self.each_call(&row, |column| calls::of_dart_pair([row.get(column), other.get(column)]))
                }
                notation => self.each_call(&row, |column| calls.plain(row.get(column), notation)),
            };
            add(&mut sum, dosages?, &calls)?;
        }
        Ok(sum)
    }

    fn held(&self, mut rows: FileRows, warnings: &mut Vec<ReadFinding>) -> Result<MarkerSum, ReadFinding> {
        let header = &self.header;
        let (mut held, width) = (HeldCalls::default(), header.columns.len());
        while let Some(row) = self.next_row(&mut rows, warnings)? {
            Limit::HeldCalls.check((held.rows.len() as u64 + 1) * width as u64)?;
            let codes = self.each_call(&row, |column| held.code(row.get(column)))?;
            held.rows.push(codes);
            held.names.push(row.get(header.name_column).to_owned());
        }
        let is_known = header.rows_hold.is_some() || header.has_entries(&held.names, &self.entries);
        let rows_are_lines = is_known || held.rows.len() <= width;
        let (lines, markers) = if rows_are_lines {
            (&held.names, width)
        } else {
            (&header.names, held.rows.len())
        };
        warnings.extend((!is_known).then(|| {
            KinshipFinding::SideGuessed {
                rows_are_lines,
                first: lines[0].clone(),
            }
            .into()
        }));
        let mut sum = self.sum_for(lines, warnings)?;
        for marker in 0..markers {
            let mut calls = MarkerCalls::default();
            let code = |line: usize| {
                if rows_are_lines {
                    held.rows[line][marker]
                } else {
                    held.rows[marker][line]
                }
            };
            let dosages = (0..lines.len())
                .map(|line| held.dosage(code(line), &mut calls))
                .collect();
            add(&mut sum, dosages, &calls)?;
        }
        Ok(sum)
    }
}
