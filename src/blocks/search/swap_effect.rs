//! What a swap would do, as the editor says it.

use super::SwapOutcome;
use crate::blocks::evaluate::{Evaluation, pair_count};
use crate::words;

/// A change below this would show as 0 with four decimals, and gets six.
const SMALL_CHANGE: f64 = 0.000_05;

/// Whether a swap is for the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Better,
    Same,
    Worse,
    /// It leaves the design disconnected.
    Apart,
}

/// A swap's outcome beside the design as it is.
#[derive(Clone, Debug, PartialEq)]
pub struct SwapEffect {
    /// The figure afterwards, with its name, if there would be one.
    pub figure: Option<String>,
    /// The change, in a few characters.
    pub change: String,
    /// Its direction.
    pub tone: Tone,
}

impl SwapEffect {
    /// In terms of the efficiency if there is one, and otherwise of the average variance.
    pub fn of(outcome: SwapOutcome, now: &Evaluation) -> Self {
        let said = |figure, change: &str, tone| Self {
            figure,
            change: change.to_owned(),
            tone,
        };
        let a = match outcome {
            SwapOutcome::Gives(a) => a,
            SwapOutcome::Links => return said(None, "links", Tone::Better),
            SwapOutcome::Apart if now.is_connected() => return said(None, "disconnects", Tone::Apart),
            SwapOutcome::Apart => return said(None, "still apart", Tone::Apart),
        };
        let by_paper = now.efficiencies.paper.as_ref().map(|paper| paper.a_bound);
        // A swap that moves a check would have another bound.
        let ours = now
            .efficiencies
            .sharp
            .as_ref()
            .filter(|sharp| !sharp.proof.holds_checks());
        let bound = by_paper.or(ours.map(|sharp| sharp.a_bound));
        let figure = Some(match bound {
            Some(bound) => format!("A-efficiency {}", words::efficiency(bound / a, 4)),
            None => format!("average variance {:.4}", a / pair_count(now.entries())),
        });
        let Some(before) = now.criteria.as_ref().map(|criteria| criteria.a()) else {
            return said(figure, "connects", Tone::Better);
        };
        let (arrow, tone) = match a / before - 1.0 {
            rise if rise.abs() < words::ATTAINED => return said(figure, "no change", Tone::Same),
            rise if rise < 0.0 => ("▲", Tone::Better),
            _ => ("▼", Tone::Worse),
        };
        let (size, unit) = match bound {
            Some(bound) => ((bound / a - bound / before).abs(), ""),
            None => ((100.0 * (before / a - 1.0)).abs(), "%"),
        };
        let decimals = if size < SMALL_CHANGE { 6 } else { 4 };
        said(figure, &format!("{arrow} {size:.decimals$}{unit}"), tone)
    }

    /// The figure and the change together.
    pub fn describe(&self) -> String {
        match &self.figure {
            Some(figure) => format!("{figure} ({})", self.change),
            None => self.change.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;
    use crate::blocks::evaluate::evaluate;

    #[test]
    fn a_swap_is_told_in_efficiency_or_else_by_what_it_links() {
        let of = |pairs| evaluate(&Subdesign { blocks: 3, pairs }.filled(5).unwrap());
        let said = |outcome, now| {
            let effect = SwapEffect::of(outcome, now);
            (effect.tone, effect.describe())
        };
        let mut now = of(vec![(0, 1), (1, 2), (0, 2)]);
        let a = now.criteria.as_ref().unwrap().a();
        now.efficiencies.paper.as_mut().unwrap().a_bound = 0.5 * a;
        assert_eq!(
            said(SwapOutcome::Gives(2.0 * a), &now),
            (Tone::Worse, "A-efficiency 0.2500 (▼ 0.2500)".into())
        );
        assert_eq!(
            said(SwapOutcome::Gives(a), &now),
            (Tone::Same, "A-efficiency 0.5000 (no change)".into())
        );
        assert_eq!(
            said(SwapOutcome::Gives(0.99999 * a), &now).1,
            "A-efficiency 0.5000 (▲ 0.000005)"
        );
        assert_eq!(said(SwapOutcome::Apart, &now), (Tone::Apart, "disconnects".into()));
        let apart = of(vec![(0, 1)]);
        assert_eq!(said(SwapOutcome::Apart, &apart), (Tone::Apart, "still apart".into()));
        assert_eq!(
            said(SwapOutcome::Gives(91.0), &apart),
            (Tone::Better, "average variance 1.0000 (connects)".into())
        );
    }
}
