//! Which column has which role: the user's choices first, then guesses from the headers and what stands under them.

mod nesting;

use super::notes::quoted;
use super::table::Table;
use super::{headers, numbers};
use crate::design::Kind;
use crate::formats::choices::{Choices, Decimal, Form, Role};
use crate::formats::reading::{Note, Setting};
use std::collections::HashSet;

/// The columns that have a role. A field's row or column may be the block as well.
#[derive(Debug, Default)]
pub struct Columns(pub Vec<(Role, usize)>);

impl Columns {
    /// The columns with `role`.
    pub fn all(&self, role: Role) -> impl Iterator<Item = usize> {
        self.0.iter().filter(move |(own, _)| *own == role).map(|&(_, column)| column)
    }

    /// The column with `role`.
    pub fn get(&self, role: Role) -> Option<usize> {
        self.all(role).next()
    }

    /// Whether `column` has any role.
    pub fn uses(&self, column: usize) -> bool {
        self.0.iter().any(|&(_, own)| own == column)
    }

    /// The chosen columns, and guesses for the other roles of `form`.
    pub fn of(table: &Table, form: Form, choices: &Choices, warnings: &mut Vec<Note>) -> Result<Self, Note> {
        let mut guess = Guess { table, form, columns: Self::default(), warnings };
        for &role in form.roles() {
            for name in choices.columns(role) {
                guess.columns.0.extend(table.find(name, role)?.map(|column| (role, column)));
            }
        }
        // Blocks come last: whether they lie within replicates is decided site by site.
        let mut open: Vec<Role> = form.roles().iter().copied().filter(|&r| choices.columns(r).is_empty()).collect();
        open.sort_by_key(|&role| role == Role::Block);
        for role in open {
            let found = guess.columns_for(role);
            guess.columns.0.extend(found.into_iter().map(|column| (role, column)));
        }
        if choices.columns(Role::Entry).is_empty() {
            guess.fall_back();
            guess.doubt_numbers();
        }
        if form == Form::List && choices.columns(Role::Reps).is_empty() {
            guess.unheaded_replications();
        }
        Ok(guess.columns)
    }
}

/// The columns whose headers suit `role`, the likeliest first.
fn headed(table: &Table, role: Role) -> Vec<usize> {
    let ranks = table.keys.iter().enumerate().filter_map(|(column, key)| Some((headers::rank(key, role)?, column)));
    let mut ranked: Vec<_> = ranks.filter(|&(_, column)| table.values(column).next().is_some()).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, column)| column).collect()
}

fn distinct(table: &Table, column: usize) -> usize {
    table.values(column).collect::<HashSet<_>>().len()
}

fn has_keys(table: &Table, keys: &[&str]) -> bool {
    keys.iter().all(|key| table.keys.iter().any(|own| own == key))
}

/// In a FielDHub field book, CHECKS marks every replicated entry.
fn is_fieldhub(table: &Table) -> bool {
    has_keys(table, &["plot", "checks", "entry", "treatment"])
}

/// The column that says which replicate a plot is in, as against how many plots an entry has.
fn replicate_column(table: &Table) -> Option<usize> {
    let is_singular = |column: &usize| table.keys[*column].starts_with("rep") && !table.keys[*column].ends_with('s');
    headed(table, Role::Reps).into_iter().find(is_singular)
}

/// Whether the rows are plots or entries.
pub fn guess_form(table: &Table, choices: &Choices) -> Form {
    let has = |role| !choices.columns(role).is_empty() || !headed(table, role).is_empty();
    let names_recur = || {
        let site = headed(table, Role::Site).first().copied();
        headed(table, Role::Entry).first().is_some_and(|&entry| {
            let name = |row| (site.map(|site| table.get(row, site)), table.get(row, entry));
            10 * table.rows().map(name).collect::<HashSet<_>>().len() < 9 * table.rows().len()
        })
    };
    let is_layout = has(Role::Block)
        || has(Role::Row) && has(Role::Column)
        || (has(Role::Plot) || replicate_column(table).is_some()) && names_recur();
    if is_layout { Form::Plots } else { Form::List }
}

struct Guess<'a> {
    table: &'a Table<'a>,
    form: Form,
    columns: Columns,
    warnings: &'a mut Vec<Note>,
}

impl Guess<'_> {
    fn free(&self, role: Role) -> impl Iterator<Item = usize> {
        let may_share = matches!(role, Role::Row | Role::Column);
        headed(self.table, role).into_iter().filter(move |&column| may_share || !self.columns.uses(column))
    }

    fn columns_for(&mut self, role: Role) -> Vec<usize> {
        let table = self.table;
        let column = match role {
            Role::Block => return self.blocks(),
            Role::Entry => self.entry(),
            Role::Type => {
                // Our own column wins over one of the user's that travelled with it.
                let is_word = |cell| [Kind::Test, Kind::Check, Kind::Filler].map(Kind::word).contains(&cell);
                let is_ours = |&column: &usize| table.keys[column] == "type" && table.values(column).all(is_word);
                self.free(role).find(is_ours).or_else(|| self.free(role).find(|&column| self.holds_kinds(column)))
            }
            Role::Number => {
                let is_entry = |&column: &usize| table.keys[column].starts_with("entr");
                let numbers = self.free(role).filter(|column| self.form == Form::List || is_entry(column));
                numbers.chain(self.free(Role::Entry).filter(is_entry)).find(|&column| table.is_numeric(column))
            }
            Role::Row | Role::Column | Role::Plot => {
                // With no x beside it, y is the yield.
                let is_place = |column: usize| table.keys[column].len() > 1 || has_keys(table, &["x", "y"]);
                self.free(role).find(|&column| is_place(column) && table.is_numeric(column))
            }
            Role::Stock => self.free(role).find(|&column| {
                table.keys[column] != "seed" && table.keys[column] != "stock"
                    || table.values(column).take(50).any(|cell| numbers::is_number(numbers::without_unit(cell).0))
            }),
            // In a list, these say where an entry came from.
            Role::Site => self.free(role).find(|&column| {
                self.form == Form::Plots || !["trial", "study"].iter().any(|word| table.keys[column].starts_with(word))
            }),
            Role::Reps => self.free(role).next(),
        };
        column.into_iter().collect()
    }

    /// The likeliest column, unless it holds numbers and another holds the names that go with them.
    fn entry(&self) -> Option<usize> {
        let table = self.table;
        let candidates: Vec<usize> = self.free(Role::Entry).collect();
        let (&first, rest) = candidates.split_first()?;
        if !table.is_numeric(first) || has_keys(table, &["entry", "entrynumber"]) {
            return Some(first);
        }
        let (entries, rows) = (distinct(table, first), table.values(first).count());
        let names_them = |&column: &usize| {
            let names = distinct(table, column);
            let numbers_rows = names >= rows && entries < rows && self.form == Form::Plots;
            let is_serial = matches!(&*table.keys[column], "id" | "gid" | "trt") && table.is_numeric(column);
            2 * names >= entries && !numbers_rows && !is_serial
        };
        Some(rest.iter().copied().find(names_them).unwrap_or(first))
    }

    /// With no header for the names, they are the column of text with the most different values.
    fn fall_back(&mut self) {
        let table = self.table;
        if self.columns.get(Role::Entry).is_some() {
            return;
        }
        let free = (0..table.headers.len()).rev().filter(|&column| !self.columns.uses(column));
        let varied = |column: usize| !table.is_numeric(column) && 4 * distinct(table, column) > table.rows().len();
        let best =
            free.max_by_key(|&column| (varied(column), 10 * distinct(table, column) / table.rows().len().max(1)));
        let number = || self.columns.0.iter().position(|(role, _)| *role == Role::Number);
        match (best.filter(|&column| varied(column) || number().is_none()), number()) {
            (Some(column), _) => {
                self.columns.0.push((Role::Entry, column));
                if table.headers.len() > 1 {
                    let text = format!("The names of the entries were taken from {}.", quoted(&table.headers[column]));
                    self.warnings.push(Note::about(Setting::Column(Role::Entry), text));
                }
            }
            (None, Some(index)) => self.columns.0[index].0 = Role::Entry,
            (None, None) => {}
        }
    }

    /// Says so if entries go by their numbers because the column for their names is empty.
    fn doubt_numbers(&mut self) {
        let table = self.table;
        let is_empty = |&column: &usize| {
            headers::rank(&table.keys[column], Role::Entry).is_some() && table.values(column).next().is_none()
        };
        let numbers = self.columns.get(Role::Entry).filter(|&entry| table.is_numeric(entry));
        if let Some((numbers, empty)) = numbers.zip((0..table.keys.len()).find(is_empty)) {
            let [numbers, empty] = [numbers, empty].map(|column| quoted(&table.headers[column]));
            let text = format!("There is nothing under {empty}, so the entries are named by {numbers}.");
            self.warnings.push(Note::about(Setting::Column(Role::Entry), text));
        }
    }

    /// In a list with no header, a column of mostly ones and twos gives the replications.
    fn unheaded_replications(&mut self) {
        let table = self.table;
        let fits = |&column: &usize| {
            let count = |digit| table.values(column).filter(|&cell| cell == digit).count();
            let is_usual = count("1") > 1 && count("2") > 0 && 5 * (count("1") + count("2")) >= 4 * table.rows().len();
            !self.columns.uses(column) && is_usual && table.is_numeric(column)
        };
        if table.keys.iter().all(String::is_empty)
            && let Some(column) = (0..table.keys.len()).find(fits)
        {
            self.columns.0.push((Role::Reps, column));
            let text = format!("The replications were taken from {}.", quoted(&table.headers[column]));
            self.warnings.push(Note::about(Setting::Column(Role::Reps), text));
        }
    }

    /// A column called "type" may as well hold spring and winter, or 1 and 2.
    fn holds_kinds(&self, column: usize) -> bool {
        let table = self.table;
        if is_flag(&table.keys[column]) {
            return !(is_fieldhub(table) && table.keys[column] == "checks");
        }
        let is_word = |cell: &str| cell.len() > 1 && !numbers::is_number(cell);
        table.values(column).all(|cell| numbers::kind(cell).is_some() && is_word(cell))
            || table.values(column).any(|cell| is_word(cell) && numbers::kind(cell).is_some_and(|k| k != Kind::Test))
    }
}

/// Whether a header asks a question, so that any number but 0 under it says yes.
fn is_flag(key: &str) -> bool {
    ["check", "control", "testigo", "temoin"].iter().any(|word| key.contains(word))
}

/// The kind that `cell` gives to the entry `name`, under a header with this key.
pub fn kind_under(key: &str, cell: &str, name: &str) -> Option<Kind> {
    let says_yes = || cell == name || cell.eq_ignore_ascii_case("t") || numbers::whole(cell, Decimal::Point).is_some();
    let flag = || if cell.eq_ignore_ascii_case("f") { Some(Kind::Test) } else { says_yes().then_some(Kind::Check) };
    numbers::kind(cell).or_else(|| is_flag(key).then(flag)?)
}
