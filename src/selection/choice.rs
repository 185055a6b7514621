//! The index of each line, and who is chosen.
//!
//! Lines are taken from the best index down, passing over those that miss a limit or whose family is full. The sets
//! that keep to a count and to a cap on each family form a matroid, so no other such set of that size has a higher total.

use super::table::mean;
use super::{Aim, ByHand, LineTable, SelectionRules};
use crate::words::listed;
use std::collections::HashMap;
use std::sync::Arc;

/// Why a line is in or out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineFate {
    Chosen,
    KeptByHand,
    /// It goes on to the next trial, and is not counted.
    Check,
    DroppedByHand,
    /// It has no prediction of any trait that has a weight.
    NoIndex,
    /// It misses the limits of this trait, or has no prediction of it.
    Misses(usize),
    FamilyFull,
    BelowTheCut,
}

impl LineFate {
    pub fn is_chosen(self) -> bool {
        matches!(self, Self::Chosen | Self::KeptByHand)
    }

    /// Whether the line is sown again, as a chosen line or as a check.
    pub fn goes_on(self) -> bool {
        self.is_chosen() || self == Self::Check
    }
}

/// The rules, followed. Whatever it has of each line is in the order of the table.
#[derive(Clone, Debug)]
pub struct Selection {
    pub table: Arc<LineTable>,
    pub rules: SelectionRules,
    /// One for each trait of the table.
    pub aims: Vec<Aim>,
    /// How many lines are wanted.
    pub keep: usize,
    /// Which of the table's columns has the families.
    pub family_column: Option<usize>,
    pub indices: Vec<Option<f64>>,
    /// From 1 for the best index. A check has none, and equal indices have one.
    pub ranks: Vec<Option<usize>>,
    pub fates: Vec<LineFate>,
    /// Every line, the best index first.
    pub order: Vec<usize>,
    /// Which of the rules' words by hand is on each line.
    words: Vec<Option<usize>>,
}

/// Whether the `rules` say nothing of any trait of the `table`.
fn has_no_aims(rules: &SelectionRules, table: &LineTable) -> bool {
    table
        .traits
        .iter()
        .all(|it| rules.aims.iter().all(|aim| aim.trait_name != it.name))
}

/// The sum of weight × standard deviations better than the lines' mean. A trait that a line lacks adds nothing.
fn indices(table: &LineTable, aims: &[Aim]) -> Vec<Option<f64>> {
    let mut indices = vec![None; table.lines.len()];
    for (of_trait, (figures, aim)) in table.traits.iter().zip(aims).enumerate() {
        if aim.weight == 0.0 || figures.spread == 0.0 {
            continue;
        }
        let merit = |value: f64| match aim.target {
            Some(target) => -(value - target).abs(),
            None if figures.is_lower_better => -value,
            None => value,
        };
        let candidates = table.lines.iter().filter(|line| !line.is_check);
        let average = mean(candidates.filter_map(|line| line.value(of_trait)).map(merit)).unwrap_or(0.0);
        for (line, index) in table.lines.iter().zip(&mut indices) {
            if let Some(value) = line.value(of_trait) {
                *index.get_or_insert(0.0) += aim.weight * (merit(value) - average) / figures.spread;
            }
        }
    }
    indices
}

impl Selection {
    pub fn of(table: Arc<LineTable>, rules: &SelectionRules) -> Self {
        let aim = |name: &String| {
            rules
                .aims
                .iter()
                .find(|aim| aim.trait_name == *name)
                .cloned()
                .unwrap_or_else(|| Aim::of(name))
        };
        let mut aims: Vec<Aim> = table.traits.iter().map(|it| aim(&it.name)).collect();
        if let Some(first) = aims.first_mut().filter(|_| has_no_aims(rules, &table)) {
            first.weight = 1.0;
        }
        let indices = indices(&table, &aims);
        let mut order: Vec<usize> = (0..indices.len()).collect();
        let worst_last = |line: usize| indices[line].map_or(f64::INFINITY, |index| 0.0 - index);
        order.sort_by(|&a, &b| worst_last(a).total_cmp(&worst_last(b)));
        let (mut ranks, mut before) = (vec![None; order.len()], (0, None));
        for (&line, place) in order.iter().filter(|&&line| !table.lines[line].is_check).zip(1..) {
            if indices[line] != before.1 {
                before = (place, indices[line]);
            }
            ranks[line] = indices[line].map(|_| before.0);
        }
        let words: HashMap<&String, usize> = rules.by_hand.iter().map(|word| &word.line).zip(0..).collect();
        let mut selection = Self {
            keep: rules.keep.map_or(table.candidates().div_ceil(10), |keep| keep as usize),
            family_column: rules
                .family
                .as_ref()
                .map_or(table.likely_family, |header| table.column_called(header)),
            words: table.lines.iter().map(|line| words.get(&line.name).copied()).collect(),
            fates: Vec::new(),
            rules: rules.clone(),
            table,
            aims,
            indices,
            ranks,
            order,
        };
        selection.fates = selection.fates_with(rules.per_family);
        selection
    }

    /// What becomes of each line with at most so many `per_family`.
    pub(super) fn fates_with(&self, per_family: Option<u32>) -> Vec<LineFate> {
        let first_fate = |line: usize| match self.word_on(line).and_then(|word| word.is_kept) {
            Some(false) => LineFate::DroppedByHand,
            _ if self.table.lines[line].is_check => LineFate::Check,
            Some(true) => LineFate::KeptByHand,
            None if self.indices[line].is_none() => LineFate::NoIndex,
            None => self.missed_limit(line).map_or(LineFate::BelowTheCut, LineFate::Misses),
        };
        let mut fates: Vec<LineFate> = (0..self.order.len()).map(first_fate).collect();
        let having = |fate| Vec::from_iter(self.order.iter().copied().filter(|&line| fates[line] == fate));
        let (by_hand, others) = (having(LineFate::KeptByHand), having(LineFate::BelowTheCut));
        let mut in_families: HashMap<&str, u32> = HashMap::new();
        for family in by_hand.iter().filter_map(|&line| self.family_of(line)) {
            *in_families.entry(family).or_default() += 1;
        }
        let mut chosen = by_hand.len();
        for line in others {
            if chosen >= self.keep {
                break;
            }
            let sisters = self
                .family_of(line)
                .map(|family| in_families.entry(family).or_default());
            if sisters
                .as_ref()
                .zip(per_family)
                .is_some_and(|(sisters, most)| **sisters >= most)
            {
                fates[line] = LineFate::FamilyFull;
            } else {
                fates[line] = LineFate::Chosen;
                chosen += 1;
                sisters.into_iter().for_each(|sisters| *sisters += 1);
            }
        }
        fates
    }

    /// The first trait whose limits a line is not known to pass.
    fn missed_limit(&self, line: usize) -> Option<usize> {
        let passes = |of_trait: usize, aim: &Aim| {
            self.table.lines[line]
                .value(of_trait)
                .is_some_and(|value| aim.limits.contains(value))
        };
        (self.aims.iter().enumerate()).position(|(of_trait, aim)| aim.has_limits() && !passes(of_trait, aim))
    }

    pub fn word_on(&self, line: usize) -> Option<&ByHand> {
        Some(&self.rules.by_hand[self.words[line]?])
    }

    /// A line with a blank there has none, and is under no cap.
    pub fn family_of(&self, line: usize) -> Option<&str> {
        Some(self.table.lines[line].labels[self.family_column?].as_str()).filter(|family| !family.is_empty())
    }

    /// The lines whose fate is wanted, the best first.
    pub fn lines_where(&self, is_wanted: impl Fn(LineFate) -> bool) -> Vec<usize> {
        self.order
            .iter()
            .copied()
            .filter(|&line| is_wanted(self.fates[line]))
            .collect()
    }

    /// The best first.
    pub fn chosen(&self) -> Vec<usize> {
        self.lines_where(LineFate::is_chosen)
    }

    /// The traits that a line's index takes as average, since it has no prediction of them.
    pub fn lacking(&self, line: usize) -> Vec<&str> {
        let is_lacking = |(aim, estimate): &(&Aim, &Option<_>)| aim.weight > 0.0 && estimate.is_none();
        let traits = self
            .aims
            .iter()
            .zip(&self.table.lines[line].estimates)
            .filter(is_lacking);
        traits
            .filter(|_| self.indices[line].is_some())
            .map(|(aim, _)| aim.trait_name.as_str())
            .collect()
    }

    /// Why a line is in or out, in a few words.
    pub fn why(&self, line: usize) -> String {
        let miss = |of_trait: usize| {
            let Aim { trait_name, limits, .. } = &self.aims[of_trait];
            match self.table.lines[line].value(of_trait) {
                Some(value) => format!("{trait_name} is {}", limits.describe_miss(value)),
                None => format!("no {trait_name} to hold to its limit"),
            }
        };
        let mut why = match self.fates[line] {
            LineFate::Chosen => "In: by its index".to_owned(),
            LineFate::KeptByHand => match self.missed_limit(line) {
                Some(of_trait) => format!("In: kept by hand; {}", miss(of_trait)),
                None => "In: kept by hand".to_owned(),
            },
            LineFate::Check => "Check".to_owned(),
            LineFate::DroppedByHand => "Out: dropped by hand".to_owned(),
            LineFate::NoIndex => "Out: no index".to_owned(),
            LineFate::Misses(of_trait) => format!("Out: {}", miss(of_trait)),
            LineFate::FamilyFull => "Out: its family is full".to_owned(),
            LineFate::BelowTheCut => "Out: below the cut".to_owned(),
        };
        if let lacking @ [_, ..] = &self.lacking(line)[..] {
            why += &format!("; lacks {}, counted as average", listed(lacking, 3));
        }
        if self.table.lines[line].plots == 0 && self.indices[line].is_some() {
            why += "; predicted from relatives only";
        }
        if let Some(season) = self
            .table
            .season
            .as_ref()
            .filter(|_| self.table.lines[line].is_of_earlier_season)
        {
            why += &format!("; not sown in {season}");
        }
        why
    }

    /// Its rules, with a `change` to the aim for one trait. A weight that was only the default becomes the user's.
    pub fn with_aim(&self, of_trait: usize, change: impl FnOnce(&mut Aim)) -> SelectionRules {
        let mut rules = self.rules.clone();
        if has_no_aims(&rules, &self.table) {
            rules.aims.push(self.aims[0].clone());
        }
        change(rules.aim_mut(&self.aims[of_trait].trait_name));
        rules
    }

    /// Its rules, with a line that is in put out, or the reverse. The rules decide again where they would do that.
    pub fn with_line_turned(&self, line: usize) -> SelectionRules {
        let (name, is_wanted) = (&self.table.lines[line].name, !self.fates[line].goes_on());
        let by_rule = self.rules.with_word_on(name, |word| word.is_kept = None);
        match Self::of(self.table.clone(), &by_rule).fates[line].goes_on() == is_wanted {
            true => by_rule,
            false => self.rules.with_word_on(name, |word| word.is_kept = Some(is_wanted)),
        }
    }
}
