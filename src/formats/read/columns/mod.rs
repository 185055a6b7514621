//! Which column has which role: the user's choices first, then guesses from the headers and what stands under them.
//!
//! A known header is only a candidate, and a header that hints at a role needs values that bear it out.

mod entry;
mod marks;
mod measured;
mod nesting;
mod places;
mod plants;
mod pooling;

pub use measured::MainTrait;
pub use plants::PlotsOfRows;

use super::cells::{headers, numbers};
use super::table::DataTable;
use super::table::groups::{RowGroups, few_values};
use crate::formats::choices::{Choices, ColumnRole, FileForm};
use crate::formats::findings::{CellAddress, ColumnFinding, Nesting, ReadFinding, WorkbookFinding};
use crate::limits::Limit;

/// The columns that have a role. A field's row or column may be the block as well.
#[derive(Debug, Default)]
pub struct Columns {
    /// Each role with a column, outermost first where a role has several.
    pub roles: Vec<(ColumnRole, usize)>,
    /// Those whose role was told by their values. They go to the field book too, like the user's other columns.
    pub travelling: Vec<usize>,
    /// For each row, which of two block columns name its block, if that was guessed site by site.
    pub nesting: Vec<Nesting>,
    /// The values of the type column that mark checks, if only the entries' plots show it.
    pub check_values: Vec<String>,
    /// Whether the table has values, and so needs neither blocks nor positions.
    pub is_of_harvest: bool,
    /// In a harvest that has several rows to a plot, which those are.
    pub plots: Option<PlotsOfRows>,
}

impl Columns {
    /// The columns with `role`.
    pub fn all(&self, role: ColumnRole) -> impl Iterator<Item = usize> {
        self.roles
            .iter()
            .filter(move |(own, _)| *own == role)
            .map(|&(_, column)| column)
    }

    /// The column with `role`.
    pub fn get(&self, role: ColumnRole) -> Option<usize> {
        self.all(role).next()
    }

    /// Whether `column` has any role.
    pub fn uses(&self, column: usize) -> bool {
        self.roles.iter().any(|&(_, own)| own == column)
    }

    /// The chosen columns, and guesses for the other roles of `form`. A harvest has something `measured`.
    pub fn of(
        table: &DataTable,
        form: FileForm,
        measured: Option<&MainTrait>,
        choices: &Choices,
        warnings: &mut Vec<ReadFinding>,
    ) -> Result<Self, ReadFinding> {
        let mut guess = Guess {
            table,
            form,
            choices,
            measured,
            columns: Self {
                is_of_harvest: measured.is_some(),
                ..Self::default()
            },
            replicate: None,
            within_plots: Vec::new(),
            warnings,
        };
        for &role in form.roles() {
            for names in choices.columns(role) {
                guess
                    .columns
                    .roles
                    .extend(table.find_all(names, role)?.into_iter().map(|column| (role, column)));
            }
        }
        let entries: Vec<usize> = guess.columns.all(ColumnRole::Entry).collect();
        if entries.iter().any(|&column| column != entries[0]) {
            return Err(ColumnFinding::SeveralForEntries(table.headers_of(&entries)).into());
        }
        guess.check_formulas()?;
        if form == FileForm::List {
            guess.list()
        } else {
            guess.layout()
        }
        guess.entry_numbers();
        guess.kinds();
        Ok(guess.columns)
    }
}

fn has_values(table: &DataTable, column: usize) -> bool {
    table.values(column).any(|cell| !numbers::is_missing(cell))
}

/// The columns whose headers are known for `role`, the likeliest first.
fn headed(table: &DataTable, role: ColumnRole) -> Vec<usize> {
    let ranks = table
        .keys
        .iter()
        .enumerate()
        .filter_map(|(column, key)| Some((headers::rank(key, role)?, column)));
    let is_filled = |column| {
        if role == ColumnRole::Entry {
            table.values(column).next().is_some()
        } else {
            has_values(table, column)
        }
    };
    let mut ranked: Vec<_> = ranks
        .filter(|&(_, column)| is_filled(column) && !table.passed_over.contains(&column))
        .collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, column)| column).collect()
}

/// The other columns whose headers hint at `role`.
fn hinted(table: &DataTable, role: ColumnRole) -> Vec<usize> {
    let hints = |column: usize| {
        headers::rank(&table.keys[column], role).is_none() && headers::hints(&table.words[column], role)
    };
    (0..table.keys.len())
        .filter(|&column| hints(column) && has_values(table, column) && !table.passed_over.contains(&column))
        .collect()
}

/// The columns that may hold labels with `role`: the headed ones, then the hinted ones whose labels recur.
fn labelled(table: &DataTable, role: ColumnRole, limit: Limit) -> Vec<usize> {
    let most = (table.rows().len() / 2).min(limit.most());
    let are_labels = |&column: &usize| {
        few_values(table, column, most).is_some_and(|labels| !labels.into_iter().any(numbers::is_fraction))
    };
    headed(table, role)
        .into_iter()
        .chain(hinted(table, role).into_iter().filter(are_labels))
        .collect()
}

fn has_keys(table: &DataTable, keys: &[&str]) -> bool {
    keys.iter().all(|key| table.keys.iter().any(|own| own == key))
}

/// Whether it is our field book or our harvest sheet.
pub fn is_our_export(table: &DataTable) -> bool {
    is_our_book(table) || has_keys(table, &["plotname", "harvestorder", "type"])
}

fn is_our_book(table: &DataTable) -> bool {
    has_keys(table, &["plotname", "entrynumber", "type"])
}

/// In a FielDHub field book, CHECKS may mark every replicated entry, and REP counts an entry's plots.
fn is_fieldhub(table: &DataTable) -> bool {
    has_keys(table, &["plot", "checks", "entry", "treatment"])
}

/// The column that says which replicate a plot is in, as against how many plots an entry has.
pub fn replicate_column(table: &DataTable) -> Option<usize> {
    let is_singular = |word: &String| word.starts_with("rep") && !word.ends_with('s');
    labelled(table, ColumnRole::Reps, Limit::Blocks)
        .into_iter()
        .find(|&column| table.words[column].iter().any(is_singular))
}

/// Whether the rows are plots or entries.
pub fn guess_form(table: &DataTable, choices: &Choices) -> FileForm {
    let has = |role| !choices.columns(role).is_empty() || !headed(table, role).is_empty();
    let names_recur = || {
        let sites = RowGroups::by(table, headed(table, ColumnRole::Site).first().copied());
        let names = headed(table, ColumnRole::Entry)
            .into_iter()
            .chain(hinted(table, ColumnRole::Entry))
            .take(1);
        names
            .into_iter()
            .any(|column| 10 * sites.split(table, column).repeats() > table.rows().len())
    };
    let may_be_plots = || {
        [ColumnRole::Plot, ColumnRole::Row, ColumnRole::Column]
            .into_iter()
            .any(has)
            || replicate_column(table).is_some()
            || !hinted(table, ColumnRole::Block).is_empty()
    };
    let is_layout =
        has(ColumnRole::Block) || has(ColumnRole::Row) && has(ColumnRole::Column) || may_be_plots() && names_recur();
    if is_layout { FileForm::Plots } else { FileForm::List }
}

struct Guess<'a> {
    table: &'a DataTable<'a>,
    form: FileForm,
    choices: &'a Choices,
    measured: Option<&'a MainTrait>,
    columns: Columns,
    /// In a layout, the column of replicates.
    replicate: Option<usize>,
    /// In a harvest, the columns that tell a plot's rows apart.
    within_plots: Vec<usize>,
    warnings: &'a mut Vec<ReadFinding>,
}

impl Guess<'_> {
    /// Whether the user has left `role` to the guess.
    fn is_open(&self, role: ColumnRole) -> bool {
        self.choices.columns(role).is_empty()
    }

    fn free(&self, columns: Vec<usize>) -> impl Iterator<Item = usize> + use<> {
        let free: Vec<usize> = columns
            .into_iter()
            .filter(|&column| !self.columns.uses(column))
            .collect();
        free.into_iter()
    }

    /// The columns that have no role yet.
    fn spare(&self) -> impl Iterator<Item = usize> + use<> {
        self.free(
            (0..self.table.headers.len())
                .filter(|&column| Some(column) != self.replicate && !self.table.passed_over.contains(&column))
                .collect(),
        )
    }

    /// Gives `role` to `column`, unless the user has chosen.
    fn assign(&mut self, role: ColumnRole, column: Option<usize>) {
        if self.is_open(role) {
            self.columns.roles.extend(column.map(|column| (role, column)));
        }
    }

    fn warn(&mut self, finding: ColumnFinding) {
        self.warnings.push(finding.into());
    }

    fn sites(&self) -> RowGroups {
        RowGroups::by(self.table, self.columns.all(ColumnRole::Site))
    }

    /// Refuses formulas with no value where the result may depend on them, and points out any others.
    fn check_formulas(&mut self) -> Result<(), ReadFinding> {
        let matters = |column: usize| {
            let suits =
                |&role: &ColumnRole| self.is_open(role) && headers::rank(&self.table.keys[column], role).is_some();
            self.columns.uses(column) || self.form.roles().iter().any(suits)
        };
        let (mattering, others): (Vec<_>, Vec<_>) = self.table.valueless().partition(|it| it.0.is_some_and(matters));
        let finding = |&(_, cell): &(_, CellAddress)| ReadFinding::from(WorkbookFinding::Valueless(cell));
        mattering.first().map(finding).map_or(Ok(()), Err)?;
        self.warnings.extend(others.first().map(finding));
        Ok(())
    }

    fn list(&mut self) {
        let table = self.table;
        // In a list, these say where an entry came from.
        let is_source = |column: usize| {
            ["trial", "study"]
                .iter()
                .any(|word| table.keys[column].starts_with(word))
        };
        self.assign(
            ColumnRole::Site,
            self.free(headed(table, ColumnRole::Site))
                .find(|&column| !is_source(column)),
        );
        self.assign(ColumnRole::Reps, self.free(headed(table, ColumnRole::Reps)).next());
        self.stock();
        self.entry();
        self.other_replications();
    }

    fn layout(&mut self) {
        self.replicate = replicate_column(self.table)
            .or_else(|| self.plural_replicates())
            .filter(|&column| !self.columns.uses(column));
        self.assign(
            ColumnRole::Site,
            self.free(labelled(self.table, ColumnRole::Site, Limit::Sites))
                .find(|&it| self.may_be_sites(it)),
        );
        self.places();
        self.ask_which_entries();
        if self.is_open(ColumnRole::Site) {
            self.part_pooled_sites();
        }
        self.ask_which_entries();
        self.entry();
        self.partner_of_a_place();
        self.columns.plots = self.plots_of_rows();
        if self.is_open(ColumnRole::Block) && self.columns.get(ColumnRole::Block).is_none() {
            self.blocks();
        }
    }

    /// A harvest's "Replicates", unless it goes with the entries, and so says how many plots each has.
    fn plural_replicates(&self) -> Option<usize> {
        let table = self.table;
        let mut headed = headed(table, ColumnRole::Reps)
            .into_iter()
            .filter(|_| self.measured.is_some());
        let column = headed.find(|&column| table.keys[column].starts_with("rep"))?;
        (!self.likely_entries()?.settle(table, column)).then_some(column)
    }

    fn stock(&mut self) {
        let table = self.table;
        let figures = |column| {
            table
                .rows()
                .map(move |row| table.figure(row, column))
                .filter(|it| !numbers::is_missing(it))
        };
        let is_weight = |cell| numbers::is_number(numbers::without_unit(cell).0);
        let may_be_lots = |column: usize| matches!(&*table.keys[column], "seed" | "stock");
        let known = self
            .free(headed(table, ColumnRole::Stock))
            .find(|&it| !may_be_lots(it) || figures(it).take(50).any(is_weight));
        let is_plain_weight = |cell: &str| {
            numbers::without_unit(cell)
                .0
                .parse::<f64>()
                .is_ok_and(|it| it >= 0.0 && it.is_finite())
        };
        let hinted = self
            .free(hinted(table, ColumnRole::Stock))
            .find(|&column| figures(column).all(is_plain_weight));
        if let Some(column) = hinted.filter(|_| known.is_none() && self.is_open(ColumnRole::Stock)) {
            self.columns.travelling.push(column);
            let header = table.header(column);
            self.warn(ColumnFinding::Stocks { header });
        }
        self.assign(ColumnRole::Stock, known.or(hinted));
    }

    /// A column of mostly ones and twos gives the replications, under no header or one that hints at them.
    fn other_replications(&mut self) {
        let table = self.table;
        let fits = |&column: &usize| {
            let count = |digit| table.values(column).filter(|&cell| cell == digit).count();
            let is_usual = count("1") > 1 && count("2") > 0 && 5 * (count("1") + count("2")) >= 4 * table.rows().len();
            is_usual && table.is_numeric(column)
        };
        if !self.is_open(ColumnRole::Reps) || self.columns.get(ColumnRole::Reps).is_some() {
            return;
        }
        let is_likely = |&column: &usize| {
            table.keys.iter().all(String::is_empty) || headers::hints(&table.words[column], ColumnRole::Reps)
        };
        if let Some(column) = self.spare().filter(fits).find(is_likely) {
            self.assign(ColumnRole::Reps, Some(column));
            let header = table.header(column);
            self.warn(ColumnFinding::Replications { header });
        } else if let Some(column) = self.spare().find(fits) {
            let header = table.header(column);
            self.warn(ColumnFinding::MaybeReplications { header });
        }
    }

    /// Entry numbers go with the names: a number that differs on every plot of an entry is none.
    fn entry_numbers(&mut self) {
        let table = self.table;
        let is_entry = |&column: &usize| table.keys[column].starts_with("entr");
        let is_serial = |column: usize| {
            let repeats = |column| self.sites().split(table, column).repeats();
            self.form == FileForm::Plots
                && repeats(column) == 0
                && self.columns.get(ColumnRole::Entry).is_some_and(|it| repeats(it) > 0)
        };
        let numbers = self
            .free(headed(table, ColumnRole::Number))
            .filter(|column| self.form == FileForm::List || is_entry(column));
        let mut numbers = numbers.chain(self.free(headed(table, ColumnRole::Entry)).filter(is_entry));
        let found = numbers.find(|&column| table.is_numeric(column) && !is_serial(column));
        self.assign(ColumnRole::Number, found);
    }
}
