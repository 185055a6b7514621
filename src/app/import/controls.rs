//! The import dialog's menus: what each offers for a reading, and what a pick does to the choices.

use crate::formats::Choices;
use crate::formats::choices::{Choice, ColumnRole, Decimal, FileForm, Separator};
use crate::formats::reading::{Preview, Reading, Setting};

const FORMS: [(FileForm, &str); 6] = [
    (FileForm::List, "Entry list"),
    (FileForm::Plots, "Layout, by plot"),
    (FileForm::GridRows, "Grid, block rows"),
    (FileForm::GridColumns, "Grid, block columns"),
    (FileForm::Blocks, "Blocks in braces"),
    (FileForm::Dual, "Each entry’s blocks (dual)"),
];
const SEPARATORS: [(Separator, &str); 6] = [
    (Separator::Comma, "Comma"),
    (Separator::Semicolon, "Semicolon"),
    (Separator::Tab, "Tab"),
    (Separator::Bar, "Vertical bar"),
    (Separator::Space, "Spaces"),
    (Separator::None, "None: one column"),
];
const ENCODINGS: [(&str, &str); 26] = [
    ("UTF-8", "UTF-8"),
    ("UTF-16LE", "UTF-16"),
    ("UTF-16BE", "UTF-16, big-endian"),
    ("windows-1252", "Western (Windows)"),
    ("macintosh", "Western (Mac)"),
    ("windows-1250", "Central European"),
    ("windows-1257", "Baltic"),
    ("windows-1251", "Cyrillic"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("windows-1256", "Arabic"),
    ("GBK", "Chinese, simplified"),
    ("Big5", "Chinese, traditional"),
    ("Shift_JIS", "Japanese"),
    ("EUC-KR", "Korean"),
    ("windows-1255", "Hebrew"),
    ("windows-1258", "Vietnamese"),
    ("windows-874", "Thai"),
    ("EUC-JP", "Japanese (EUC)"),
    ("KOI8-U", "Cyrillic (KOI8)"),
    ("IBM866", "Cyrillic (DOS)"),
    ("ISO-8859-2", "Central European (ISO)"),
    ("ISO-8859-4", "Baltic (ISO)"),
    ("ISO-8859-5", "Cyrillic (ISO)"),
    ("ISO-8859-6", "Arabic (ISO)"),
    ("ISO-8859-7", "Greek (ISO)"),
];
const DECIMALS: [(Option<Decimal>, &str); 3] = [
    (None, "From the file"),
    (Some(Decimal::Point), "Point: 1,234.5"),
    (Some(Decimal::Comma), "Comma: 1.234,5"),
];
/// The rows that are offered as the header, beside the one that was found.
const HEADER_ROWS: u32 = 20;

/// One menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Form,
    Sheet,
    HeaderRow,
    Separator,
    Encoding,
    Decimal,
    Column(ColumnRole),
    /// The column that the block lies within, such as the replicate.
    Within,
}

/// The menus about the file as a whole.
pub const OF_FILE: &[Control] = &[
    Control::Form,
    Control::Sheet,
    Control::HeaderRow,
    Control::Separator,
    Control::Encoding,
    Control::Decimal,
];

/// The menus about its columns.
pub const OF_COLUMNS: &[Control] = &[
    Control::Column(ColumnRole::Entry),
    Control::Column(ColumnRole::Block),
    Control::Within,
    Control::Column(ColumnRole::Reps),
    Control::Column(ColumnRole::Site),
    Control::Column(ColumnRole::Type),
    Control::Column(ColumnRole::Filler),
    Control::Column(ColumnRole::Stock),
    Control::Column(ColumnRole::Number),
    Control::Column(ColumnRole::Row),
    Control::Column(ColumnRole::Column),
    Control::Column(ColumnRole::Plot),
];

/// What a menu offers, and which of that is in force.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Menu {
    pub options: Vec<String>,
    pub chosen: usize,
    /// Whether what is in force is to do without.
    pub is_unused: bool,
}

impl Menu {
    fn of<T: PartialEq>(options: &[(T, &str)], chosen: &T) -> Self {
        let index = options.iter().position(|(option, _)| option == chosen).unwrap_or(0);
        Self {
            options: options.iter().map(|(_, text)| (*text).to_owned()).collect(),
            chosen: index,
            is_unused: false,
        }
    }
}

/// The columns that have `role`.
fn columns(preview: &Preview, role: ColumnRole) -> impl DoubleEndedIterator<Item = usize> {
    preview
        .roles
        .iter()
        .filter(move |(own, _)| *own == role)
        .map(|&(_, column)| column)
}

fn header_rows(preview: &Preview) -> Vec<u32> {
    (0..=HEADER_ROWS)
        .chain(Some(preview.header_row).filter(|&row| row > HEADER_ROWS))
        .collect()
}

impl Control {
    pub fn label(self) -> &'static str {
        match self {
            Self::Form => "Read as",
            Self::Sheet => "Sheet",
            Self::HeaderRow => "Header",
            Self::Separator => "Separator",
            Self::Encoding => "Encoding",
            Self::Decimal => "Decimal mark",
            Self::Column(role) => role.label(),
            Self::Within => "Block is within",
        }
    }

    /// The menu in which `setting` is chosen, if there is one.
    pub fn of(setting: Setting) -> Option<Self> {
        Some(match setting {
            Setting::Form => Self::Form,
            Setting::Sheet => Self::Sheet,
            Setting::HeaderRow => Self::HeaderRow,
            Setting::Separator => Self::Separator,
            Setting::Encoding => Self::Encoding,
            Setting::Decimal => Self::Decimal,
            Setting::Column(role) => Self::Column(role),
            Setting::Repeats | Setting::BlockSize => return None,
        })
    }

    /// Whether it is the menu that a refusal asks the user to look at.
    pub fn settles(self, reading: &Reading) -> bool {
        reading
            .content
            .as_ref()
            .is_err_and(|note| note.setting.and_then(Self::of) == Some(self))
    }

    /// Its menu, unless it has no bearing on this file.
    pub fn menu(self, reading: &Reading, choices: &Choices) -> Option<Menu> {
        let preview = &reading.preview;
        let has = |role| preview.form.is_some_and(|form| form.roles().contains(&role));
        let of_columns = |column: Option<usize>| Menu {
            options: ["None".to_owned()]
                .into_iter()
                .chain(preview.headers.iter().cloned())
                .collect(),
            chosen: column.map_or(0, |column| column + 1),
            is_unused: column.is_none(),
        };
        match self {
            Self::Form => {
                let forms = if preview.sheet.is_some() { &FORMS[..4] } else { &FORMS };
                Some(Menu::of(forms, &preview.form.or(choices.form)?))
            }
            Self::Sheet => {
                let chosen = preview
                    .sheets
                    .iter()
                    .position(|sheet| Some(sheet) == preview.sheet.as_ref())?;
                (preview.sheets.len() > 1).then(|| Menu {
                    options: preview.sheets.clone(),
                    chosen,
                    is_unused: false,
                })
            }
            Self::HeaderRow => (preview.separator.is_some() || preview.sheet.is_some()).then(|| {
                let rows = header_rows(preview);
                let own = choices.header_row.unwrap_or(preview.header_row);
                let text = |&row: &u32| {
                    if row == 0 {
                        "None".to_owned()
                    } else {
                        format!("Row {row}")
                    }
                };
                Menu {
                    options: rows.iter().map(text).collect(),
                    chosen: rows.iter().position(|&row| row == own).unwrap_or(0),
                    is_unused: own == 0,
                }
            }),
            Self::Separator => Some(Menu::of(&SEPARATORS, &preview.separator?)),
            Self::Encoding => {
                let used = preview.encoding.as_deref()?;
                let unlisted = ENCODINGS.iter().all(|(name, _)| *name != used).then_some((used, used));
                Some(Menu::of(
                    &ENCODINGS.into_iter().chain(unlisted).collect::<Vec<_>>(),
                    &used,
                ))
            }
            Self::Decimal => columns(preview, ColumnRole::Stock)
                .next()
                .map(|_| Menu::of(&DECIMALS, &choices.decimal)),
            Self::Column(role) => has(role).then(|| of_columns(columns(preview, role).next_back())),
            Self::Within => {
                has(ColumnRole::Block).then(|| of_columns(columns(preview, ColumnRole::Block).rev().nth(1)))
            }
        }
    }

    /// Makes the choice that option `index` of its menu stands for.
    pub fn pick(self, index: usize, preview: &Preview, choices: &mut Choices) {
        let name = |column: usize| preview.headers.get(column).cloned();
        let picked = index.checked_sub(1).and_then(name);
        let block = |from_last| columns(preview, ColumnRole::Block).rev().nth(from_last).and_then(name);
        let blocks = |outer: Option<String>, inner: Option<String>| {
            let outer = outer.filter(|outer| Some(outer) != inner.as_ref());
            Choice::Columns(ColumnRole::Block, outer.into_iter().chain(inner).collect())
        };
        let choice = match self {
            Self::Form => Some(Choice::Form(FORMS[index].0)),
            Self::Sheet => preview.sheets.get(index).cloned().map(Choice::Sheet),
            Self::HeaderRow => header_rows(preview).get(index).copied().map(Choice::HeaderRow),
            Self::Encoding => ENCODINGS
                .get(index)
                .map(|(name, _)| Choice::Encoding((*name).to_owned())),
            Self::Within => Some(blocks(picked, block(0))),
            Self::Column(ColumnRole::Block) => Some(blocks(block(1), picked)),
            Self::Column(role) => Some(Choice::Columns(role, picked.into_iter().collect())),
            Self::Separator => return choices.forgetting_columns().separator = Some(SEPARATORS[index].0),
            Self::Decimal => return choices.decimal = DECIMALS[index].0,
        };
        if let Some(choice) = choice {
            make(choice, preview, choices);
        }
    }
}

/// Makes a choice about the file in `preview`. One of columns must not turn a list into a layout, or the reverse.
pub fn make(choice: Choice, preview: &Preview, choices: &mut Choices) {
    if matches!(choice, Choice::Columns(..)) {
        choices.form = preview.form;
    }
    choices.make(choice);
}
