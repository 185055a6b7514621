//! The harvest that is analysed: the open trial's, followed by those of any other trials that it names.

use crate::app::prelude::*;
use crate::app::saved::{Autosave, other_trials};
use crate::app::session::Session;
use crate::app::workers::Latest;
use crate::harvest::{Harvest, OtherTrial};
use std::sync::Arc;

/// A trial's present name and its harvest, or why there is none.
type LoadedTrial = Result<(String, Harvest), String>;

#[derive(Clone, Copy)]
pub struct Seasons {
    session: Session,
    asked: Memo<Vec<OtherTrial>>,
    /// Those that were last asked for, as they were found.
    loaded: RwSignal<(Vec<OtherTrial>, Vec<LoadedTrial>)>,
}

async fn load(autosave: Autosave, asked: &[OtherTrial]) -> Vec<LoadedTrial> {
    let cards = if asked.is_empty() {
        Vec::new()
    } else {
        other_trials::list(autosave).await
    };
    let mut all = Vec::new();
    for other in asked {
        let found = match other_trials::find(&cards, other) {
            Some(key) => other_trials::load(key).await.map_err(|error| error.to_string()),
            None => Err("It is not stored in this browser. Open its saved file once, and it will be.".to_owned()),
        };
        let harvest =
            found.and_then(|trial| Ok((trial.name().to_owned(), trial.harvest().ok_or("It has no harvest.")?)));
        all.push(harvest.map_err(|why| format!("“{}” is left out. {why}", other.name)));
    }
    all
}

impl Seasons {
    pub fn follow(session: Session) -> Self {
        let asked = Memo::new(move |_| session.trial().analysis().others.clone());
        let (loaded, work, autosave) = (RwSignal::default(), Latest::new(), Autosave::get());
        let seasons = Self { session, asked, loaded };
        Effect::new(move || {
            let asked = asked.get();
            if asked == seasons.loaded.read_untracked().0 {
                return work.cancel();
            }
            work.start(async move {
                let trials = load(autosave, &asked).await;
                loaded.set((asked, trials));
            });
        });
        seasons
    }

    /// Whether the other trials are still on their way from storage. Reactive.
    pub fn is_loading(self) -> bool {
        *self.asked.read() != self.loaded.read().0
    }

    /// The harvest, if the open trial has one, with what there is to say of the other trials. Reactive.
    pub fn harvest(self) -> Option<(Arc<Harvest>, Vec<String>)> {
        let (trial, loaded) = (self.session.trial(), self.loaded.read());
        let (own, (_, others)) = (trial.harvest()?, &*loaded);
        if others.is_empty() {
            return Some((Arc::new(own), Vec::new()));
        }
        let found: Vec<(&str, &Harvest)> = others
            .iter()
            .flatten()
            .map(|(name, harvest)| (name.as_str(), harvest))
            .collect();
        let (harvest, doubts) = own.with_trials(trial.name(), &found);
        let missing = others.iter().filter_map(|other| other.as_ref().err().cloned());
        Some((
            Arc::new(harvest),
            missing.chain(doubts.iter().map(ToString::to_string)).collect(),
        ))
    }
}
