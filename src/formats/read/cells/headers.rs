//! The words that head columns, and the row that holds them.

use super::Cells;
use super::numbers::is_number;
use super::words::{self, is_among};
use crate::formats::choices::ColumnRole;
use unicode_normalization::UnicodeNormalization;

/// The rows among which a header is looked for.
const SEARCHED: usize = 40;
/// A row with one known word is a header only this near the top.
const NEAR_TOP: usize = 8;

/// The headers of each role as [`key`] gives them, the likeliest first.
fn headers_of(role: ColumnRole) -> &'static str {
    match role {
        ColumnRole::Entry => {
            "entry entries accession germplasm genotype gen geno line breedingline variety varieties cultivar hybrid \
             clone name designation treatment material genotipo linea linhagem lignee variedad variete sorte entrada \
             nombre nome nom tratamiento tratamento gid id trt"
        }
        ColumnRole::Block => "iblock incompleteblock subblock iblk ibloc block blocks blk bloc bloque bloco blok",
        ColumnRole::Site => "site location loc environment env localidad local lieu standort ort trial study",
        ColumnRole::Row => "row fieldrow fila rangee reihe zeile y",
        ColumnRole::Column => "column col fieldcolumn range columna coluna colonne spalte x",
        ColumnRole::Plot => "plot parcela parcelle parzelle unit",
        ColumnRole::Type => {
            "entrytype isacontrol ischeck iscontrol check checks checkflag control type plottype kind role \
             testigo temoin"
        }
        ColumnRole::Filler => "isafiller isfiller filler fillerflag",
        ColumnRole::Number => "entrynumber entryno entrynum entrynr number no num nr",
        ColumnRole::Reps => {
            "reps nreps replications replicates plots nplots noofplots numberofplots plotspersite plotsperentry \
             noofreps numberofreps \
             numberofreplications copies rep replication replicate repl repeticiones repetition repeticion repeticao"
        }
        ColumnRole::Stock => {
            "seedstock stock seed seedg stockg seedstockg seedkg stockkg seedstockkg grams seedgrams \
             seedavailable availableseed seedamount seedquantity inventory saatgut saatgutmenge semences semilla semillas sementes"
        }
    }
}

const ROLES: [ColumnRole; 11] = {
    use ColumnRole::*;
    [Number, Entry, Block, Site, Row, Column, Plot, Type, Filler, Reps, Stock]
};

/// Common headers that have no role, but show that a row is a header.
const OTHER_WORDS: &str = "pedigree source origin family cross notes note comment comments yield year expt";

/// Headers of entries that as often head something else: a treatment, a plot's code or a person.
const UNSURE: &str = "name treatment material nombre nome nom tratamiento tratamento gid id trt";

/// Words for the things that are measured one by one within a plot.
const PLANT_WORDS: &str =
    "plant tree sample subsample subplot leaf ear spike stem fruit individual planta arvore amostra muestra";

/// Words that make a name that of an entry's parent.
const PARENT_WORDS: &str = "parent male female mother father";

/// A header in small letters and digits, without accents or a unit in brackets: "Seed stock (g)" is "seedstock".
pub fn key(header: &str) -> String {
    let before_unit = header.nfkd().take_while(|c| !matches!(c, '(' | '[')).take(100);
    let spelled = before_unit.collect::<String>().replace('#', "no");
    spelled
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// How likely a header with this key is to have `role`: 0 is likeliest.
pub fn rank(key: &str, role: ColumnRole) -> Option<usize> {
    let endings: &[&str] = match role {
        ColumnRole::Entry => &["", "s", "name", "id", "code"],
        ColumnRole::Site | ColumnRole::Block => &["", "name", "number", "no", "num", "nr", "id", "code"],
        ColumnRole::Row | ColumnRole::Column | ColumnRole::Plot | ColumnRole::Reps => {
            &["", "number", "no", "num", "nr", "id"]
        }
        ColumnRole::Type | ColumnRole::Filler | ColumnRole::Number | ColumnRole::Stock => &[""],
    };
    let ranks = endings.iter().enumerate().filter_map(|(ending, text)| {
        let stem = key.strip_suffix(text)?;
        Some(headers_of(role).split(' ').position(|word| word == stem)? * endings.len() + ending)
    });
    ranks.min()
}

/// The words of a header, without a unit in brackets.
pub fn split(header: &str) -> Vec<String> {
    let mut depth = 0_usize;
    let is_outside = |&letter: &char| {
        let was = depth;
        depth =
            (depth + usize::from(matches!(letter, '(' | '['))).saturating_sub(usize::from(matches!(letter, ')' | ']')));
        was == 0 && depth == 0
    };
    words::split(
        &header
            .replace('/', " per ")
            .chars()
            .filter(is_outside)
            .collect::<String>(),
    )
}

/// Whether `word` is `full`, or is short for it: "desig", "cult", "rept".
fn is_short_for(word: &str, full: &str) -> bool {
    let mut letters = full.chars();
    word == full
        || word.len() > 3 && word.get(..3) == full.get(..3) && word.chars().all(|own| letters.any(|it| it == own))
}

/// Whether a header that [`rank`] does not know may still have `role`, if its values bear that out. It may be
/// shortened, or have other words before its own: "DESIG", "Exp Block #", "seed_name".
pub fn hints(words: &[String], role: ColumnRole) -> bool {
    let (stem, endings) = without_endings(words);
    let Some(last) = stem.last().filter(|_| !words::any_among(words, "per por par")) else {
        return false;
    };
    let is_word_of = |role| last.len() > 2 && headers_of(role).split(' ').any(|full| is_short_for(last, full));
    match role {
        ColumnRole::Entry => {
            let is_of_other = [
                ColumnRole::Block,
                ColumnRole::Site,
                ColumnRole::Plot,
                ColumnRole::Row,
                ColumnRole::Column,
            ]
            .into_iter()
            .any(is_word_of);
            !words::any_among(stem, PARENT_WORDS) && (is_word_of(role) || endings == ["name"] && !is_of_other)
        }
        ColumnRole::Type => {
            words::speak_of_checks(words) || is_among(last, "type kind role class status category tipo typ")
        }
        ColumnRole::Filler => words::speak_of_fillers(words),
        ColumnRole::Stock => {
            let is_amount = words::any_among(words, "stock available avail inventory amount quantity qty disponible");
            let is_seed_in_store = words::any_among(words, "seed seeds")
                && words::any_among(words, "store stored storage hand left remaining");
            (is_amount || is_seed_in_store) && !words::any_among(words, "id code no number lot needed required")
        }
        ColumnRole::Number => false,
        _ => is_word_of(role),
    }
}

/// What a header may say that a column tells apart, the least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Apart {
    /// Nothing that we know.
    Unknown,
    /// Trials, which may share a field.
    Trials,
    /// Places or times, which cannot.
    Sites,
}

/// What the last word of a header says that its column tells apart.
pub fn tells_apart(words: &[String]) -> Apart {
    match without_endings(words).0.last() {
        Some(word) if is_among(word, "trial study expt experiment instance occ occurrence") => Apart::Trials,
        Some(word)
            if is_among(word, headers_of(ColumnRole::Site))
                || is_among(word, "field year season ano annee jahr")
                || word.ends_with("year") =>
        {
            Apart::Sites
        }
        _ => Apart::Unknown,
    }
}

/// A header's words, and those at its end that only say that it is a name or a number.
fn without_endings(words: &[String]) -> (&[String], &[String]) {
    let endings = words
        .iter()
        .rev()
        .take_while(|word| is_among(word, "name id code no number num nr"))
        .count();
    words.split_at(words.len() - endings)
}

/// Whether a header with this key can hardly head anything but entries.
pub fn is_sure_of_entries(key: &str) -> bool {
    let is_unsure = |word: &str| matches!(key.strip_prefix(word), Some("" | "s" | "name" | "id" | "code"));
    rank(key, ColumnRole::Entry).is_some() && !UNSURE.split(' ').any(is_unsure)
}

/// Whether a header says that its column numbers a plot's plants, or says which rows are plants.
pub fn counts_plants(words: &[String]) -> bool {
    matches!(without_endings(words).0, [only] if is_among(only, PLANT_WORDS)) || words == ["observation", "level"]
}

/// Whether a header speaks of something about an entry that is not its name.
pub fn describes_entries(words: &[String]) -> bool {
    words::any_among(words, OTHER_WORDS) || words::any_among(words, PARENT_WORDS)
}

/// Whether a header with this key is known for any role. With no x beside it, y is the yield.
pub fn has_role(key: &str) -> bool {
    key.len() > 1 && ROLES.iter().any(|&role| rank(key, role).is_some())
}

/// Whether a cell is a header that we know. "Name:" is the label of a fact above the table, and "x" and "no" are
/// more often the values of a flag.
fn is_known(cell: &str) -> bool {
    let key = key(cell);
    !cell.ends_with(':')
        && !matches!(key.as_str(), "x" | "y" | "no")
        && (has_role(&key) || OTHER_WORDS.split(' ').any(|word| word == key))
}

/// Whether some cell of a row heads the names of entries.
pub fn names_entries(cells: &Cells, row: usize) -> bool {
    cells
        .row(row)
        .any(|(_, cell)| rank(&key(cell), ColumnRole::Entry).is_some())
}

/// The first row that is nearly as full as most: titles and notes above a table are shorter.
pub fn first_full_row(cells: &Cells) -> usize {
    let mut widths: Vec<usize> = (0..cells.row_count().min(5 * SEARCHED))
        .map(|row| cells.row(row).len())
        .collect();
    widths.sort_unstable();
    let usual = widths.get(widths.len() / 2).copied().unwrap_or(0);
    let is_full = |row: &usize| 2 * cells.row(*row).len() > usual && cells.row(*row).all(|(_, c)| !c.ends_with(':'));
    (0..cells.row_count().min(SEARCHED)).find(is_full).unwrap_or(0)
}

/// Whether `row` is set off from a header below it: by its words, by its width, or by a blank row.
fn is_title(cells: &Cells, row: usize, header: usize) -> bool {
    cells.row(row).any(|(_, cell)| cell.contains([' ', ':', '#', '`']))
        || cells.row(row).len() != cells.row(header).len()
        || (cells.number(header) - cells.number(row)) as usize > header - row
}

/// The row with the most known headers, and how many it has.
pub fn recognised(cells: &Cells) -> Option<(usize, usize)> {
    const WIDEST: usize = 200;
    let top = 0..cells.row_count().min(SEARCHED);
    let full = first_full_row(cells);
    let same = |first: usize, second: usize| cells.row(first).eq(cells.row(second));
    let mut best: Option<(usize, usize)> = None;
    for row in top.clone() {
        // "check" in a type column comes again in other rows. A header comes again only as a whole.
        let recurs = |column, cell| {
            top.clone()
                .any(|other| cells.get(other, column) == cell && !same(row, other))
        };
        let known = cells.row(row).take(WIDEST).filter(|&(_, cell)| is_known(cell));
        let (lone, recurring): (Vec<_>, Vec<_>) = known.partition(|&(column, cell)| !recurs(column, cell));
        let words = if lone.len() > 1 || row == full && recurring.len() > 1 {
            lone.len() + recurring.len()
        } else {
            lone.len()
        };
        // In a bare column, "Control" is an entry, and so is "Hybrid" below other names.
        let heads_names =
            || row < NEAR_TOP && names_entries(cells, row) && (0..row).all(|above| is_title(cells, above, row));
        let is_header = words > 1 || words == 1 && (row == full && cells.row(row).len() > 1 || heads_names());
        let is_better = |(held, most): (usize, usize)| words > most || words == most && held < full && !same(held, row);
        if is_header && best.is_none_or(is_better) {
            best = Some((row, words));
        }
    }
    best
}

/// The header: a row of known words, or else a first row that has text above a column of numbers.
pub fn find(cells: &Cells) -> Option<usize> {
    recognised(cells).map(|(row, _)| row).or_else(|| {
        let row = first_full_row(cells);
        let below = row + 1..cells.row_count().min(row + SEARCHED);
        let has_numbers = |column| below.clone().all(|row| is_number(cells.get(row, column)));
        let is_header = below.len() > 1 && cells.row(row).len() > 1 && cells.row(row).all(|(_, cell)| !is_number(cell));
        (is_header && cells.row(row).any(|(column, _)| has_numbers(column))).then_some(row)
    })
}

/// The first of `name`, `name (2)`, `name (3)` and so on from copy `first` that is free, and which copy it is.
pub fn unused_name(name: &str, first: usize, mut is_free: impl FnMut(&str) -> bool) -> (String, usize) {
    let mut copy = first;
    loop {
        let candidate = if copy == 1 {
            name.to_owned()
        } else {
            format!("{name} ({copy})")
        };
        if is_free(&candidate) {
            return (candidate, copy);
        }
        copy += 1;
    }
}

#[test]
fn seed_in_store_is_a_stock_and_the_store_is_not() {
    let headers = ["Seed in store (g)", "Seed on hand", "Store", "Seed store no"];
    assert_eq!(
        headers.map(|header| hints(&split(header), ColumnRole::Stock)),
        [true, true, false, false]
    );
}
