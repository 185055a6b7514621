//! What the breeder asks of the lines. It is saved with the trial, and names traits, lines and columns by their names.

use super::Allowed;

/// What is wanted of one trait. Its direction is the trait's own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Aim {
    pub trait_name: String,
    /// What one standard deviation of the trait is worth in the index. It is never negative.
    pub weight: f64,
    /// The value that is best, in place of the highest or the lowest.
    pub target: Option<f64>,
    /// The predictions with which a line can be chosen.
    pub limits: Allowed,
}

impl Aim {
    /// With no weight and no limit.
    pub fn of(trait_name: &str) -> Self {
        Self {
            trait_name: trait_name.to_owned(),
            ..Self::default()
        }
    }

    pub fn has_limits(&self) -> bool {
        self.limits != Allowed::ALL
    }

    /// Whether it has any say in the choice.
    pub fn is_in_use(&self) -> bool {
        self.weight > 0.0 || self.has_limits()
    }
}

/// The user's word on one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ByHand {
    pub line: String,
    /// With none, the rules decide.
    pub is_kept: Option<bool>,
    pub note: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SelectionRules {
    /// If none is for a trait of the harvest, its first trait has all the weight.
    pub aims: Vec<Aim>,
    /// How many lines to choose, with those that are kept by hand and without the checks. With none, a tenth.
    pub keep: Option<u32>,
    /// The header of the column of families. With none, the likeliest.
    pub family: Option<String>,
    /// The most lines from one family.
    pub per_family: Option<u32>,
    pub by_hand: Vec<ByHand>,
}

/// Why rules cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RulesError {
    #[error("The weight of “{0}” must be a number from 0 to 1,000. To favour low values, choose “Lower is better”.")]
    Weight(String),
    #[error("The target of “{0}” must be a number.")]
    Target(String),
    #[error("No value of “{0}” lies between its limits.")]
    Limits(String),
}

impl SelectionRules {
    pub fn check(&self) -> Result<(), RulesError> {
        for aim in &self.aims {
            let fault = match aim {
                _ if !(0.0..=1_000.0).contains(&aim.weight) => RulesError::Weight,
                Aim {
                    target: Some(target), ..
                } if !target.is_finite() => RulesError::Target,
                _ if !aim.limits.is_sound() => RulesError::Limits,
                _ => continue,
            };
            return Err(fault(aim.trait_name.clone()));
        }
        Ok(())
    }

    /// The aim for a trait, which is added if there is none.
    pub fn aim_mut(&mut self, trait_name: &str) -> &mut Aim {
        match self.aims.iter().position(|aim| aim.trait_name == trait_name) {
            Some(index) => &mut self.aims[index],
            None => self.aims.push_mut(Aim::of(trait_name)),
        }
    }

    /// With a `change` to the user's word on a `line`.
    pub fn with_word_on(&self, line: &str, change: impl FnOnce(&mut ByHand)) -> Self {
        let mut rules = self.clone();
        change(match rules.by_hand.iter().position(|word| word.line == line) {
            Some(index) => &mut rules.by_hand[index],
            None => rules.by_hand.push_mut(ByHand {
                line: line.to_owned(),
                ..ByHand::default()
            }),
        });
        rules
            .by_hand
            .retain(|word| word.is_kept.is_some() || !word.note.is_empty());
        rules
    }

    /// With no line kept or dropped by hand. The notes stay.
    pub fn by_rule_alone(&self) -> Self {
        let notes = self.by_hand.iter().filter(|word| !word.note.is_empty());
        Self {
            by_hand: notes
                .map(|word| ByHand {
                    is_kept: None,
                    ..word.clone()
                })
                .collect(),
            ..self.clone()
        }
    }

    /// What holds in another season too: the weights, the targets and the column of families. A limit does not, as a
    /// trait's level changes with the year.
    pub fn for_next_season(&self) -> Self {
        let aim = |aim: &Aim| Aim {
            limits: Allowed::ALL,
            ..aim.clone()
        };
        Self {
            aims: self.aims.iter().map(aim).collect(),
            family: self.family.clone(),
            ..Self::default()
        }
    }

    /// Follows a column that was called `old`, and is now called `new`.
    pub fn rename_column(&mut self, old: &str, new: &str) {
        if old != new && self.aims.iter().any(|aim| aim.trait_name == old) {
            self.aims.retain(|aim| aim.trait_name != new);
        }
        let names = self
            .aims
            .iter_mut()
            .map(|aim| &mut aim.trait_name)
            .chain(&mut self.family);
        names.filter(|name| *name == old).for_each(|name| new.clone_into(name));
    }

    /// The same, for a line.
    pub fn rename_line(&mut self, old: &str, new: &str) {
        let words = self.by_hand.iter_mut().filter(|word| word.line == old);
        words.for_each(|word| new.clone_into(&mut word.line));
    }
}
