//! What a marker file's header says: its format, which columns have calls, and whether those are lines or markers.

use super::calls::Notation;
use super::records::{FileRow, FileRows};
use crate::formats::choices::ColumnRole;
use crate::formats::findings::{KinshipFinding, ReadFinding, TableFinding};
use crate::formats::read::cells::{headers, words};
use std::collections::HashSet;

/// The headers of a column of markers' names.
const MARKER_WORDS: &str = "marker markers markername markerid snp snps snpid snpname rs rsno rsid locus loci alleleid";
/// Those of the columns that describe a marker or a line.
const ANNOTATIONS: &str =
    "chrom chr chromosome lg position pos bp cm ref alt allele alleles strand pop population family";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowsHold {
    Markers,
    Lines,
}

pub struct MarkerHeader {
    pub notation: Notation,
    /// `None` if only the names down the side, or the table's shape, can tell.
    pub rows_hold: Option<RowsHold>,
    /// The column that names each row.
    pub name_column: usize,
    /// The columns of calls, and their names.
    pub columns: Vec<usize>,
    pub names: Vec<String>,
    /// Whether the lines' names end in a full stop and a laboratory's code.
    has_lab_codes: bool,
}

impl MarkerHeader {
    fn from_column(first: usize, row: &FileRow, notation: Notation, rows_hold: RowsHold) -> Self {
        Self {
            notation,
            rows_hold: Some(rows_hold),
            name_column: 0,
            columns: (first..row.cells.len()).collect(),
            names: row.cells.iter().skip(first).cloned().collect(),
            has_lab_codes: false,
        }
    }

    /// Reads it. The names of the trial's `entries`, if there are any, show which side has the lines.
    pub fn read(
        rows: &mut FileRows,
        entries: &HashSet<&str>,
        warnings: &mut Vec<ReadFinding>,
    ) -> Result<Self, ReadFinding> {
        let titles = rows.pass_titles()?;
        warnings.extend(titles.first().map(|first| {
            let rows = titles.iter().map(|row| row.number).collect();
            TableFinding::Titles {
                rows,
                first_cell: first.get(0).to_owned(),
            }
            .into()
        }));
        let row = rows.next()?.ok_or(KinshipFinding::NoTable)?;
        let key = |column: usize| headers::key(row.get(column));
        Ok(if row.get(0) == "*" {
            Self::of_dart(row, rows)?
        } else if key(8) == "format" && key(1) == "pos" {
            Self::from_column(9, &row, Notation::Vcf, RowsHold::Markers)
        } else if key(1) == "alleles" && key(10) == "qccode" {
            Self::from_column(11, &row, Notation::HapMap, RowsHold::Markers)
        } else if key(1) == "iid" && key(5) == "phenotype" {
            Self {
                name_column: 1,
                ..Self::from_column(6, &row, Notation::Plain, RowsHold::Lines)
            }
        } else {
            Self::of_grid(row, rows.peek(), entries)
        })
    }

    /// Its first rows have a star over each column that describes the markers.
    fn of_dart(mut above: FileRow, rows: &mut FileRows) -> Result<Self, ReadFinding> {
        let first = above
            .cells
            .iter()
            .rposition(|cell| cell == "*")
            .map_or(0, |last| last + 1);
        let mut row = rows.next()?.ok_or(KinshipFinding::NoTable)?;
        while row.get(0) == "*" {
            above = std::mem::replace(&mut row, rows.next()?.ok_or(KinshipFinding::NoTable)?);
        }
        let column_of = |key: &str| (0..first).find(|&column| headers::key(row.get(column)) == key);
        let is_of_reference = |column| rows.peek().is_some_and(|next| next.get(column).is_empty());
        let (names, notation) = match column_of("snp").or(column_of("alleleid")) {
            // DArTag has dosages, and the lines' names above its header.
            _ if column_of("markerid").is_some() => (&above, Notation::Plain),
            Some(column) if is_of_reference(column) => (&row, Notation::DartTwoRows),
            Some(_) => (&row, Notation::DartOneRow),
            None => (&row, Notation::Plain),
        };
        Ok(Self::from_column(first, names, notation, RowsHold::Markers))
    }

    /// Names across the top and down the side.
    fn of_grid(mut row: FileRow, next: Option<&FileRow>, entries: &HashSet<&str>) -> Self {
        // R writes no corner cell over its rows' names.
        if next.is_some_and(|next| next.cells.len() == row.cells.len() + 1) {
            row.cells.insert(0, String::new());
        }
        let is_blank =
            |&column: &usize| row.get(column).is_empty() && next.is_none_or(|next| next.get(column).is_empty());
        let mut columns = (0..row.cells.len()).filter(|column| !is_blank(column)).peekable();
        let mut name_column = columns.next().unwrap_or(0);
        let key = |column: usize| headers::key(row.get(column));
        let names_lines = |column: usize| headers::rank(&key(column), ColumnRole::Entry).is_some();
        let names_markers = |column: usize| words::is_among(&key(column), MARKER_WORDS);
        // R may also number the rows, before the column that names them.
        if let Some(second) = columns
            .next_if(|&it| key(name_column).is_empty() && (names_lines(it) || names_markers(it)) && key(it).len() > 1)
        {
            name_column = second;
        }
        let columns: Vec<usize> = columns
            .filter(|&it| !row.get(it).is_empty() && !words::is_among(&key(it), ANNOTATIONS))
            .collect();
        let names: Vec<String> = columns.iter().map(|&column| row.get(column).to_owned()).collect();
        let has_lab_codes = key(name_column) == "samplenamelabid";
        let is_of_lines = has_lab_codes
            || headers::is_sure_of_entries(&key(name_column))
            || key(name_column).starts_with("accession");
        let mut header = Self {
            notation: Notation::Plain,
            rows_hold: None,
            name_column,
            columns,
            names,
            has_lab_codes,
        };
        header.rows_hold = match () {
            () if is_of_lines => Some(RowsHold::Lines),
            () if names_markers(name_column) || header.has_entries(&header.names, entries) => Some(RowsHold::Markers),
            () => None,
        };
        header
    }

    /// Whether several of `names` are those of the trial's `entries`.
    pub fn has_entries(&self, names: &[String], entries: &HashSet<&str>) -> bool {
        let names = self.lines_called(names, entries);
        names.iter().filter(|name| entries.contains(name.as_str())).count() > 1
    }

    /// The samples' `names` without what laboratories add: `NAME|id`, `NAME:flowcell:lane:id` or `NAME.code`.
    pub fn lines_called(&self, names: &[String], entries: &HashSet<&str>) -> Vec<String> {
        let line = |name: &String| {
            let with_id = name.rsplit_once('|').filter(|(_, id)| id.parse::<u64>().is_ok());
            let with_lane = name.split_once(':').filter(|(_, run)| run.split(':').count() == 3);
            let with_code = name.rsplit_once('.').filter(|_| self.has_lab_codes);
            let parts = with_id
                .or(with_lane)
                .or(with_code)
                .filter(|_| !entries.contains(name.as_str()));
            parts.map_or(name.as_str(), |(line, _)| line).to_owned()
        };
        names.iter().map(line).collect()
    }
}
