//! K from a pedigree: the numerator relationship matrix of a diploid, by the tabular method. Cost: members².

use super::Kinship;
use crate::limits::{Limit, LimitError};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum PedigreeError {
    #[error(transparent)]
    Limit(LimitError),
    #[error("“{0}” is given twice, with other parents.")]
    TwoParentages(String),
    /// Each of these is a child of the next, and the last of the first.
    #[error("The pedigree has a loop: “{}”.", in_a_circle(.0))]
    Loop(Vec<String>),
}

fn in_a_circle(names: &[String]) -> String {
    Vec::from_iter(names.iter().chain(names.first()).map(String::as_str)).join("”, from “")
}

/// Each parent's place among the members, if it is known.
pub(super) type Parents = [Option<usize>; 2];

/// A member's name, which a cross within a pedigree string lacks, and its parents.
pub type PedigreeMember = (Option<String>, Parents);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Individual {
    name: Option<String>,
    parents: Parents,
}

/// Lines with their parents, in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Vec<PedigreeMember>", try_from = "Vec<PedigreeMember>")]
pub struct Pedigree {
    members: Vec<Individual>,
    by_name: HashMap<String, usize>,
    crosses: HashMap<Parents, usize>,
}

impl From<Pedigree> for Vec<PedigreeMember> {
    fn from(pedigree: Pedigree) -> Self {
        pedigree.members.into_iter().map(|it| (it.name, it.parents)).collect()
    }
}

impl TryFrom<Vec<PedigreeMember>> for Pedigree {
    type Error = &'static str;

    fn try_from(members: Vec<PedigreeMember>) -> Result<Self, Self::Error> {
        let (count, mut pedigree) = (members.len(), Self::default());
        for (place, (name, parents)) in members.into_iter().enumerate() {
            let earlier = match &name {
                Some(name) => pedigree.by_name.insert(name.clone(), place),
                None => pedigree.crosses.insert(parents, place),
            };
            if earlier.is_some() || parents.iter().flatten().any(|&parent| parent >= count) {
                return Err("the members of its pedigree do not agree");
            }
            pedigree.members.push(Individual { name, parents });
        }
        Ok(pedigree)
    }
}

/// Whether a parent's cell says that it is not known.
pub fn is_unknown_parent(cell: &str) -> bool {
    matches!(
        &*cell.trim().to_lowercase(),
        "" | "0" | "na" | "n/a" | "." | "-" | "?" | "*" | "unknown"
    )
}

impl Pedigree {
    /// The place of the line with this `name`, which is added if it is new.
    pub(super) fn line(&mut self, name: &str) -> usize {
        *self.by_name.entry(name.to_owned()).or_insert_with(|| {
            self.members.push(Individual {
                name: Some(name.to_owned()),
                parents: [None; 2],
            });
            self.members.len() - 1
        })
    }

    /// The place of the first generation of a cross, unless neither parent is known.
    pub(super) fn cross(&mut self, mut parents: Parents) -> Option<usize> {
        parents.sort_unstable();
        parents[1]?;
        Some(*self.crosses.entry(parents).or_insert_with(|| {
            self.members.push(Individual { name: None, parents });
            self.members.len() - 1
        }))
    }

    pub(super) fn set_parents(&mut self, name: &str, mut parents: Parents) -> Result<(), PedigreeError> {
        parents.sort_unstable();
        let line = self.line(name);
        let own = &mut self.members[line].parents;
        if *own == [None; 2] {
            *own = parents;
        } else if *own != parents && parents != [None; 2] {
            return Err(PedigreeError::TwoParentages(name.to_owned()));
        }
        Ok(())
    }

    /// Adds a line with its two `parents`' names.
    pub fn add(&mut self, name: &str, parents: [&str; 2]) -> Result<(), PedigreeError> {
        self.line(name);
        let parents = parents.map(|parent| (!is_unknown_parent(parent)).then(|| self.line(parent)));
        self.set_parents(name, parents)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().filter_map(|member| member.name.as_deref())
    }

    /// Each line that has a known parent, with its parents: "A × (B × C)".
    pub fn parentages(&self) -> impl Iterator<Item = (&str, String)> {
        let known = self.members.iter().filter(|member| member.parents != [None; 2]);
        known.filter_map(|member| Some((member.name.as_deref()?, self.written(member.parents, 0))))
    }

    fn written(&self, parents: Parents, depth: usize) -> String {
        const DEEPEST: usize = 4;
        let parent = |parent: Option<usize>| match parent.map(|place| &self.members[place]) {
            None => "?".to_owned(),
            Some(Individual { name: Some(name), .. }) => name.clone(),
            Some(_) if depth == DEEPEST => "…".to_owned(),
            Some(cross) => format!("({})", self.written(cross.parents, depth + 1)),
        };
        parents.map(parent).join(" × ")
    }

    /// Refuses one that is too large, or has a loop.
    pub fn check(&self) -> Result<(), PedigreeError> {
        self.in_order().map(drop)
    }

    /// The members, each after its parents.
    fn in_order(&self) -> Result<Vec<usize>, PedigreeError> {
        Limit::RelatedLines
            .check(self.members.len() as u64)
            .map_err(PedigreeError::Limit)?;
        let (mut order, mut is_placed) = (Vec::new(), vec![false; self.members.len()]);
        for member in 0..self.members.len() {
            let mut path = Vec::from_iter((!is_placed[member]).then_some(member));
            while let Some(&last) = path.last() {
                let Some(parent) = self.members[last]
                    .parents
                    .into_iter()
                    .flatten()
                    .find(|&it| !is_placed[it])
                else {
                    is_placed[last] = true;
                    order.extend(path.pop());
                    continue;
                };
                if let Some(start) = path.iter().position(|&it| it == parent) {
                    let names = path[start..].iter().filter_map(|&it| self.members[it].name.clone());
                    return Err(PedigreeError::Loop(names.collect()));
                }
                path.push(parent);
            }
        }
        Ok(order)
    }

    /// Of every line that is named. If they `are_inbred`, each is a pure line drawn from its parents' cross.
    pub fn kinship(&self, are_inbred: bool) -> Result<Kinship, PedigreeError> {
        let count = self.members.len();
        let order = self.in_order()?;
        let mut matrix = DMatrix::zeros(count, count);
        for (done, &member) in order.iter().enumerate() {
            let Individual { name, parents } = &self.members[member];
            for &earlier in &order[..done] {
                let shared = parents
                    .iter()
                    .flatten()
                    .map(|&parent| matrix[(earlier, parent)])
                    .sum::<f64>()
                    / 2.0;
                (matrix[(earlier, member)], matrix[(member, earlier)]) = (shared, shared);
            }
            matrix[(member, member)] = match parents[0].zip(parents[1]) {
                _ if are_inbred && name.is_some() => 2.0,
                Some(both) => 1.0 + matrix[both] / 2.0,
                None => 1.0,
            };
        }
        let named = self
            .members
            .iter()
            .enumerate()
            .filter_map(|(place, member)| Some((place, member.name.clone()?)));
        let (places, names): (Vec<usize>, Vec<String>) = named.unzip();
        let matrix = DMatrix::from_fn(places.len(), places.len(), |a, b| matrix[(places[a], places[b])]);
        Ok(Kinship { names, matrix })
    }
}
