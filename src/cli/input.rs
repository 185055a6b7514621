//! Reading a user's file: its bytes, and the flags that correct a wrong guess about it.

use crate::blocks::design::Kind;
use crate::formats::choices::{Choices, ColumnRole, Decimal, HiddenRows, Repeats, Separator};
use crate::formats::findings::ReadFinding;
use crate::formats::reading::Reading;
use crate::formats::saved::size_limit;
use crate::formats::wording::with_flags;
use crate::words::listed;
use clap::{Args, ValueEnum};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The bytes of a file, or of standard input for `-`. One past the limit is refused without being read whole.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let unreadable = |error| format!("{} cannot be read: {error}", path.display());
    let (mut source, stated): (Box<dyn Read>, u64) = if path == Path::new("-") {
        (Box::new(std::io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let stated = file.metadata().map_err(unreadable)?.len();
        (Box::new(file), stated)
    };
    let mut bytes = Vec::new();
    source.by_ref().take(100).read_to_end(&mut bytes).map_err(unreadable)?;
    let limit = size_limit(&bytes);
    limit.check(stated)?;
    source
        .take(limit.most() as u64)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    limit.check(bytes.len() as u64)?;
    Ok(bytes)
}

/// How to read a table. A column is named by its header or its number from 1.
#[derive(Args)]
pub struct TableFlags {
    /// The column of entry names.
    #[arg(long, value_name = "COLUMN")]
    entry: Option<String>,
    /// The column of sites, or several that name a site together, or none.
    #[arg(long, value_name = "COLUMN[,COLUMN]")]
    site_column: Option<String>,
    /// The column for another role, or none. Repeat it for each.
    #[arg(long, value_name = "ROLE=COLUMN", value_parser = role_and_column)]
    column: Vec<(ColumnRole, String)>,
    /// The sheet of a workbook, by name or number.
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The encoding of a text file.
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What stands between its cells.
    #[arg(long, value_enum)]
    separator: Option<Separator>,
    /// The row of the header, or 0 for none.
    #[arg(long, value_name = "N")]
    header_row: Option<u32>,
    /// The last row of the table, where something else follows it.
    #[arg(long, value_name = "N")]
    last_row: Option<u32>,
    /// What stands before the fraction of a number.
    #[arg(long, value_enum)]
    decimal: Option<Decimal>,
    /// What to do with a name that a list repeats.
    #[arg(long, value_enum)]
    repeats: Option<Repeats>,
    /// What to do with the rows that a sheet hides [default: keep, with a warning].
    #[arg(long, value_enum, ignore_case = true)]
    hidden_rows: Option<HiddenRows>,
    /// Read names that differ only in case, spacing or a last full stop as one.
    #[arg(long)]
    merge_alike: bool,
    /// Read rows that look like a total, units or a remark as data.
    #[arg(long)]
    all_rows: bool,
    /// Make this entry a check. Repeat it for each.
    #[arg(long, value_name = "NAME")]
    check: Vec<String>,
    /// Make this entry a filler. Repeat it for each.
    #[arg(long, value_name = "NAME")]
    filler: Vec<String>,
    /// Make this entry a test entry, whatever the file or its name says. Repeat it for each.
    #[arg(long, value_name = "NAME")]
    test: Vec<String>,
}

/// Prints each with the flags that settle it.
pub fn warn(warnings: Vec<ReadFinding>) {
    for warning in warnings {
        eprintln!("twinplot: {}", with_flags(warning));
    }
}

/// Prints the warnings, which may explain a refusal too, and gives what was read.
pub fn report<T>(reading: Reading<ReadFinding, T>) -> Result<T, String> {
    warn(reading.warnings);
    reading.content.map_err(with_flags)
}

/// Where `name` is among `names`, in any letter case if not exactly.
pub fn position(names: &[String], name: &str, fault: &str) -> Result<usize, String> {
    let loosely = || {
        names
            .iter()
            .position(|its| its.to_lowercase() == name.trim().to_lowercase())
    };
    let known = if names.is_empty() {
        "none".to_owned()
    } else {
        listed(names, 12)
    };
    let found = names.iter().position(|its| its == name).or_else(loosely);
    found.ok_or_else(|| format!("{fault}: “{name}”. There are: {known}."))
}

impl TableFlags {
    /// What the flags say. The rest is guessed.
    pub fn choices(&self) -> Choices {
        let marks = [
            (&self.check, Kind::Check),
            (&self.filler, Kind::Filler),
            (&self.test, Kind::Test),
        ];
        Choices {
            entry: self.entry.clone(),
            site: self.site_column.clone(),
            others: self.column.clone(),
            sheet: self.sheet.clone(),
            encoding: self.encoding.clone(),
            separator: self.separator,
            header_row: self.header_row,
            last_row: self.last_row,
            decimal: self.decimal,
            repeats: self.repeats,
            hidden_rows: self.hidden_rows,
            merge_alike: self.merge_alike,
            all_rows: self.all_rows,
            marks: marks
                .into_iter()
                .flat_map(|(names, kind)| names.iter().map(move |name| (name.clone(), kind)))
                .collect(),
            ..Choices::default()
        }
    }
}

fn role_word(role: &ColumnRole) -> String {
    format!("{role:?}").to_lowercase()
}

/// The value of `--column` is not of its form.
#[derive(Debug, thiserror::Error)]
#[error("write a role, = and a column. The roles are {}",
    ColumnRole::value_variants().iter().map(role_word).collect::<Vec<_>>().join(", "))]
struct NotRoleAndColumn;

fn role_and_column(text: &str) -> Result<(ColumnRole, String), NotRoleAndColumn> {
    let (name, column) = text.split_once('=').ok_or(NotRoleAndColumn)?;
    let role = ColumnRole::value_variants()
        .iter()
        .find(|role| role_word(role).eq_ignore_ascii_case(name));
    Ok((*role.ok_or(NotRoleAndColumn)?, column.to_owned()))
}
