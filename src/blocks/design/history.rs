//! Undo and redo, as snapshots.

use std::collections::VecDeque;

/// Old steps are forgotten once the steps' weights add up to this. With plots as weights it is about 250 MB at worst.
const MOST_WEIGHT: usize = 4_000_000;

#[derive(Clone, Debug)]
struct HistoryStep<T> {
    state: T,
    label: String,
    weight: usize,
}

/// A current state, with the steps that led to it and those that were undone.
#[derive(Clone, Debug)]
pub struct History<T> {
    current: T,
    past: VecDeque<HistoryStep<T>>,
    future: Vec<HistoryStep<T>>,
    weight: usize,
}

impl<T> History<T> {
    /// A history that starts at `state`.
    pub fn new(state: T) -> Self {
        Self {
            current: state,
            past: VecDeque::new(),
            future: Vec::new(),
            weight: 0,
        }
    }

    /// The current state.
    pub fn current(&self) -> &T {
        &self.current
    }

    /// Changes the current state without making a step.
    pub fn amend(&mut self, state: T) {
        self.current = state;
    }

    /// Takes a step to `state`. `weight` stands for the memory that remembering it costs.
    pub fn push(&mut self, label: &str, state: T, weight: usize) {
        self.weight -= self.future.drain(..).map(|step| step.weight).sum::<usize>();
        self.past.push_back(HistoryStep {
            state: std::mem::replace(&mut self.current, state),
            label: label.into(),
            weight,
        });
        self.weight += weight;
        while self.weight > MOST_WEIGHT && self.past.len() > 1 {
            self.weight -= self.past.pop_front().map_or(0, |step| step.weight);
        }
    }

    /// The step that [`Self::undo`] would take back, and the state before it.
    pub fn behind(&self) -> Option<(&str, &T)> {
        self.past.back().map(|step| (step.label.as_str(), &step.state))
    }

    /// The step that [`Self::redo`] would take again, and the state after it.
    pub fn ahead(&self) -> Option<(&str, &T)> {
        self.future.last().map(|step| (step.label.as_str(), &step.state))
    }

    /// Takes the last step back, if there is one.
    pub fn undo(&mut self) {
        if let Some(mut step) = self.past.pop_back() {
            std::mem::swap(&mut self.current, &mut step.state);
            self.future.push(step);
        }
    }

    /// Takes the last undone step again, if there is one.
    pub fn redo(&mut self) {
        if let Some(mut step) = self.future.pop() {
            std::mem::swap(&mut self.current, &mut step.state);
            self.past.push_back(step);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_step_clears_redo() {
        let mut history = History::new(0);
        history.push("one", 1, 1);
        history.undo();
        assert_eq!((history.current(), history.ahead()), (&0, Some(("one", &1))));
        history.push("two", 2, 1);
        assert_eq!((history.behind(), history.ahead()), (Some(("two", &0)), None));
    }

    #[test]
    fn the_oldest_steps_go_when_memory_runs_short() {
        let mut history = History::new(0);
        (1..=5).for_each(|state| history.push("step", state, MOST_WEIGHT / 2));
        (1..=5).for_each(|_| history.undo());
        assert_eq!(history.current(), &3);
    }
}
