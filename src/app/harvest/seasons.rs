//! The harvest that is analysed: the open trial's, followed by those of any other trials that it names.

use crate::app::prelude::*;
use crate::app::saved::{Autosave, other_trials};
use crate::app::session::Session;
use crate::app::workers::Latest;
use crate::formats::stored::Card;
use crate::harvest::{Harvest, OtherTrial};
use crate::trial::Trial;
use std::sync::Arc;

/// The trials that were last asked for, as they were found.
#[derive(Default)]
struct LoadedTrials {
    asked: Vec<OtherTrial>,
    /// The key and the card of each, if it is stored.
    cards: Vec<Option<(String, Card)>>,
    /// The present name and the harvest of each, or why there is none.
    harvests: Vec<Result<(String, Harvest), String>>,
}

#[derive(Clone, Copy)]
pub struct Seasons {
    asked: Memo<Vec<OtherTrial>>,
    loaded: RwSignal<LoadedTrials>,
}

async fn harvest_of(stored: Option<&(String, Card)>) -> Result<(String, Harvest), String> {
    let (key, _) = stored.ok_or("It is not stored in this browser. Open its saved file once, and it will be.")?;
    let trial = other_trials::load(key).await.map_err(|error| error.to_string())?;
    Ok((trial.name().to_owned(), trial.harvest().ok_or("It has no harvest.")?))
}

impl Seasons {
    /// Loads the other trials, and again whenever one is changed or deleted.
    pub fn follow(session: Session) -> Self {
        let asked = Memo::new(move |_| session.trial().analysis().others.clone());
        let (work, autosave) = (Latest::new(), Autosave::get());
        let seasons = Self {
            asked,
            loaded: RwSignal::default(),
        };
        Effect::new(move || {
            autosave.stored.track();
            work.start(seasons.load(autosave, asked.get()));
        });
        seasons
    }

    async fn load(self, autosave: Autosave, asked: Vec<OtherTrial>) {
        let all = if asked.is_empty() {
            Vec::new()
        } else {
            other_trials::list(autosave).await
        };
        let cards: Vec<_> = asked
            .iter()
            .map(|other| other_trials::find(&all, other).cloned())
            .collect();
        if self
            .loaded
            .with_untracked(|loaded| loaded.asked == asked && loaded.cards == cards)
        {
            return;
        }
        let mut harvests = Vec::new();
        for (other, card) in asked.iter().zip(&cards) {
            let harvest = harvest_of(card.as_ref()).await;
            harvests.push(harvest.map_err(|why| format!("“{}” is left out. {why}", other.name)));
        }
        self.loaded.set(LoadedTrials { asked, cards, harvests });
    }

    /// Whether the other trials are still on their way from storage. Reactive.
    pub fn is_loading(self) -> bool {
        *self.asked.read() != self.loaded.read().asked
    }

    /// The harvest, if the open `trial` has one, with what there is to say of the other trials. Reactive.
    pub fn harvest(self, trial: &Trial) -> Option<(Arc<Harvest>, Vec<String>)> {
        let others = &self.loaded.read().harvests;
        let found: Vec<(&str, &Harvest)> = others
            .iter()
            .flatten()
            .map(|(name, harvest)| (name.as_str(), harvest))
            .collect();
        let (harvest, doubts) = trial.harvest_with(&found)?;
        let missing = others.iter().filter_map(|other| other.as_ref().err().cloned());
        Some((
            Arc::new(harvest),
            missing.chain(doubts.iter().map(ToString::to_string)).collect(),
        ))
    }
}
