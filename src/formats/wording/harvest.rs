//! Of a file of values, and of taking it into a trial.

use super::notes;
use super::phrases::{all_quoted, each, quoted};
use crate::formats::choices::{Choice, Decimal, RowsAre};
use crate::formats::findings::{HarvestFinding, JoinFinding, ReadFinding, UnreadCells};
use crate::formats::reading::{HarvestFile, Note, Setting, Taken};
use crate::words::listed;

pub fn of_harvest(finding: HarvestFinding) -> Note {
    use HarvestFinding as F;
    match finding {
        F::Json => Note::plain("This is JSON, and not a table of values. A saved trial opens with Open."),
        F::NoRows => Note::plain("The file has no rows under a header."),
        F::SeveralTables => Note::plain("A zip of several exports can only be joined to its trial. Open that first."),
        F::RepeatedTraits(names) => Note::plain(format!(
            "Some plots have several observations of {}. The later ones are \
             traits of their own, marked (2), (3) and so on.",
            all_quoted(&names)
        )),
        F::Averaged { rows, plots } => Note::plain(format!(
            "The {rows} rows are plants or samples within {plots} plots, so each plot’s values are averaged."
        ))
        .or("Each row is a plot", Choice::RowsAre(RowsAre::Plots)),
        F::CodeAmongPlants { header, code } => Note::plain(format!(
            "Under {}, {code} looks like a typo, or a code for a lost plant. It would be averaged with the others.",
            quoted(&header)
        ))
        .or(format!("{code} means lost"), Choice::Missing(code.to_string()))
        .or("Each row is a plot", Choice::RowsAre(RowsAre::Plots))
        .into_question(),
        F::TableOfDatabase(name) => Note::plain(format!(
            "{} is passed over: the database file beside it has the same values, and every repeated one too.",
            quoted(&name)
        )),
        F::PassedOver(name, cause) => {
            let cause = cause.map(|cause| format!(" {}", cause.text())).unwrap_or_default();
            Note::plain(format!(
                "{} is passed over, as it is no table of plots.{cause}",
                quoted(&name)
            ))
        }
        F::AmbiguousValue {
            cell,
            point,
            comma,
            taken,
        } => {
            let (taken, other, other_mark) = match taken {
                Decimal::Point => (point, comma, Decimal::Comma),
                Decimal::Comma => (comma, point, Decimal::Point),
            };
            let text = format!(
                "Under {}, row {} has {}, which is read as {taken}. It could be {other}.",
                quoted(&cell.header),
                cell.row,
                quoted(&cell.text)
            );
            Note::about(Setting::Decimal, text).or(format!("It is {other}"), Choice::Decimal(other_mark))
        }
        F::Trial(error) => Note::plain(error.to_string()),
    }
}

impl UnreadCells {
    /// A sentence that names the rows.
    pub fn text(&self) -> String {
        let cells = each(&self.cells, |(row, text)| format!("row {row} has {}", quoted(text)));
        format!("Not a number, under {}: {cells}.", quoted(&self.header))
    }
}

impl HarvestFile<ReadFinding> {
    /// With a note for each finding.
    pub fn worded(self) -> HarvestFile {
        HarvestFile {
            tables: self.tables,
            warnings: notes(self.warnings),
            unread: self.unread,
            own: self.own.map(|(trial, more)| (trial, notes(more))).map_err(Note::from),
        }
    }
}

impl<F: Into<Note>> From<JoinFinding<F>> for Note {
    fn from(finding: JoinFinding<F>) -> Self {
        match finding {
            JoinFinding::Read(finding) => finding.into(),
            JoinFinding::Unread(cells) => Self::plain(format!("{} Such a plot counts as lost.", cells.text())),
            JoinFinding::Doubt(doubt) => Self::plain(doubt.to_string()),
            JoinFinding::NotJoined(error) => Self::plain(error.to_string()),
            JoinFinding::NoLayout(finding) => {
                let refusal: Self = finding.into();
                let text = format!("Nor is the file a layout by itself. {}", refusal.text);
                Self { text, ..refusal }
            }
            JoinFinding::NoTraits => {
                Self::plain("The file has no column of numbers to analyse. Add one for each trait, with a header.")
            }
        }
    }
}

impl<F> Taken<F> {
    /// What was done, as a sentence.
    pub fn summary(&self) -> String {
        match &self.joined {
            None => format!(
                "The file is read as a trial of its own: {}.",
                self.trial.read_as().describe(&self.trial.harvest().unwrap_or_default())
            ),
            Some(joined) if self.new_sites.is_empty() => joined.summary(),
            Some(joined) => {
                let sites = listed(&self.new_sites, 8);
                format!("New sites of “{}”: {sites}. {}", self.trial.name(), joined.summary())
            }
        }
    }
}
