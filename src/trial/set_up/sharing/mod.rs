//! The user's choices about which entries go to which sites.

pub mod lines;
pub mod settling;
#[cfg(test)]
mod tests;

use crate::trial::{Doubling, Draft, EntryList, Plan};
use crate::words::{counted, listed};

/// How many sites an entry goes to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Coverage {
    /// All, or those that the list gives it, whatever its seed.
    #[default]
    Everywhere,
    /// This many, or as many as it has the seed for.
    Sites(u32),
    /// As many as fill the fields, within the seed stocks.
    Fill,
}

/// What the user asks for one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TieRule {
    /// It goes to every site that it is not kept from.
    Everywhere,
    /// It goes to this site.
    At(usize),
    /// It is kept from this site.
    NotAt(usize),
}

impl TieRule {
    /// The site that it names.
    pub fn site(self) -> Option<usize> {
        match self {
            Self::Everywhere => None,
            Self::At(site) | Self::NotAt(site) => Some(site),
        }
    }
}

/// A rule for the entry in a row of the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tie {
    pub row: usize,
    pub rule: TieRule,
}

/// Which entries go to which sites. The families and the ties count only if it [`Self::is_sparse`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sharing {
    pub coverage: Coverage,
    /// Which of the list's other columns holds the families.
    pub family: Option<usize>,
    pub ties: Vec<Tie>,
}

impl Sharing {
    /// Whether Twinplot chooses the entries of each site.
    pub fn is_sparse(&self) -> bool {
        self.coverage != Coverage::Everywhere
    }
}

/// A name that a tie cannot be made for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("No entry or family is called “{0}”.")]
pub struct UnknownName(String);

impl Plan {
    /// Changes the coverage. Twins that were counted for the whole list become a share of each site's entries.
    pub fn set_coverage(&mut self, coverage: Coverage) {
        if coverage != Coverage::Everywhere && !self.sharing.is_sparse() && !matches!(self.doubling, Doubling::Share(_))
        {
            self.set_doubling(Doubling::USUAL_SHARE);
        }
        self.sharing.coverage = coverage;
    }
}

impl EntryList {
    /// The other column whose header says that it holds families.
    pub fn likely_family_column(&self) -> Option<usize> {
        let headed = |word| {
            self.other_columns
                .iter()
                .position(|header| header.eq_ignore_ascii_case(word))
        };
        ["family", "cross", "population"].into_iter().find_map(headed)
    }

    /// The family of a row, by the other column numbered `column`. A blank is none.
    pub fn family(&self, row: usize, column: Option<usize>) -> Option<&str> {
        Some(self.entries[row].other.get(column?)?.as_str()).filter(|family| !family.is_empty())
    }
}

impl Draft {
    /// Gives `rule` to the entry called `name`, or else to every entry of the family that is.
    pub fn tie(&mut self, name: &str, rule: TieRule) -> Result<(), UnknownName> {
        let list = &self.list;
        let sharing = &mut self.plan.sharing;
        let all = 0..list.entries.len();
        let mut rows: Vec<usize> = all.clone().filter(|&row| list.entries[row].name == name).collect();
        if rows.is_empty() {
            rows = all
                .filter(|&row| list.family(row, sharing.family) == Some(name))
                .collect();
        }
        if rows.is_empty() {
            return Err(UnknownName(name.to_owned()));
        }
        sharing
            .ties
            .retain(|tie| tie.rule != rule || rows.binary_search(&tie.row).is_err());
        sharing.ties.extend(rows.into_iter().map(|row| Tie { row, rule }));
        Ok(())
    }

    /// Each rule that is in use, with a sentence that says whom it is for.
    pub fn describe_ties(&self) -> Vec<(TieRule, String)> {
        let mut rules: Vec<(TieRule, Vec<&str>)> = Vec::new();
        for tie in &self.plan.sharing.ties {
            let name = self.list.entries.get(tie.row).map_or("?", |row| &row.name);
            match rules.iter_mut().find(|known| known.0 == tie.rule) {
                Some((_, names)) => names.push(name),
                None => rules.push((tie.rule, vec![name])),
            }
        }
        let site = |site: usize| {
            self.plan
                .sites
                .get(site)
                .map_or(format!("site {}", site + 1), |it| it.name.clone())
        };
        let sentence = |(rule, names): (TieRule, Vec<&str>)| {
            let what = match rule {
                TieRule::Everywhere => "At every site".to_owned(),
                TieRule::At(index) => format!("At {}", site(index)),
                TieRule::NotAt(index) => format!("Kept from {}", site(index)),
            };
            (rule, format!("{what}: {}.", listed(&names, 5)))
        };
        rules.into_iter().map(sentence).collect()
    }
}

impl Coverage {
    /// What choosing it does, as a button says it.
    pub fn label(self) -> String {
        match self {
            Self::Everywhere => "Send every entry to every site".to_owned(),
            Self::Sites(count) => format!("Send each entry to {}", counted(count as usize, "site")),
            Self::Fill => "Fill the fields, as the seed allows".to_owned(),
        }
    }
}
