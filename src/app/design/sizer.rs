//! Turns a size that the user asks for, in the inputs or in a link, into a design.

use crate::app::route::Route;
use crate::app::session::{Session, UNTITLED};
use crate::app::workers::Channel;
use crate::design::{Edit, Keep, Size};
use crate::search::Settings;
use crate::search::tasks::Build;
use crate::trial::Trial;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[derive(Clone, Copy)]
pub struct Sizer {
    session: Session,
    /// A size that is being built, or that is impossible. While there is one, the inputs show it.
    pub wanted: RwSignal<Option<Size>>,
    worker: StoredValue<Channel, LocalStorage>,
}

impl Sizer {
    pub fn provide(session: Session) {
        let sizer =
            Self { session, wanted: RwSignal::new(None), worker: StoredValue::new_local(Channel::new("compute")) };
        Effect::new(move |before: Option<()>| {
            session.trial();
            before.into_iter().for_each(|()| sizer.abandon());
        });
        Effect::new(move || {
            if let Route::Design(query) = session.route.get()
                && !query.is_empty()
            {
                match Size::from_query(&query) {
                    Ok(size) => untrack(|| sizer.build(size, true)),
                    Err(why) => session.messages.error(format!("This link’s design cannot be built. {why}")),
                }
            }
        });
        provide_context(sizer);
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Goes back to the size of the current design.
    pub fn abandon(self) {
        if self.wanted.get_untracked().is_some() {
            self.worker.with_value(Channel::stop);
            self.wanted.set(None);
        }
    }

    /// Gives the trial this size. The twice-replicated entries stay where they are, if they can.
    pub fn ask(self, size: Size) {
        let (site, is_real) = (self.session.site_now(), self.session.trial_now().keep() == Keep::Entries);
        let is_alike = |now: Size| (now.twice, now.blocks(), now.checks) == (size.twice, size.blocks(), size.checks);
        let resize = Edit::Resize(size.block_sizes.clone());
        let resized = (!is_real && size.check().is_ok() && site.design.size().is_some_and(is_alike))
            .then(|| site.design.edited(&resize, Keep::BlockSizes).ok())
            .flatten();
        match resized.filter(|design| design.block_sizes() == size.block_sizes) {
            Some(_) => {
                self.abandon();
                self.session.edit(resize.label(), &resize);
            }
            None => self.build(size, is_real),
        }
    }

    fn build(self, size: Size, as_new_trial: bool) {
        self.abandon();
        self.wanted.set(Some(size.clone()));
        if size.check().is_err() {
            return;
        }
        let (session, settings, worker) = (self.session, Settings::quick(1), self.worker.get_value());
        spawn_local(async move {
            let answer = worker.run(Build(size.clone(), settings)).await;
            if self.wanted.read_untracked().as_ref() != Some(&size) {
                return;
            }
            self.wanted.set(None);
            match answer {
                Ok(Ok(design)) => {
                    let origin = settings.origin(&design);
                    match as_new_trial {
                        true => session.open_sample(Trial::sketch(UNTITLED, design, &origin)),
                        false => session.replace_design("the change of size", design, &origin),
                    }
                }
                Ok(Err(why)) => session.messages.error(why),
                Err(error) => session.messages.worker_failed(&error),
            }
        });
    }
}
