//! Turns a size that the user asks for, in the inputs or in a link, into a design.

use crate::app::prelude::*;
use crate::app::route::Route;
use crate::app::session::{Session, UNTITLED};
use crate::app::workers::{Channel, Latest};
use crate::blocks::design::{Keep, Size};
use crate::blocks::search::Settings;
use crate::jobs::Build;
use crate::trial::{DesignChange, Trial};

#[derive(Clone, Copy)]
pub struct SizeBuilder {
    session: Session,
    /// A size that is being built, or that is impossible. While there is one, the inputs show it.
    pub wanted: RwSignal<Option<Size>>,
    worker: StoredValue<Channel, LocalStorage>,
    work: Latest,
}

impl SizeBuilder {
    pub fn provide(session: Session) {
        let wanted = RwSignal::new(None);
        let work = Latest::until(
            move || drop(session.trial()),
            move || wanted.maybe_update(|it| it.take().is_some()),
        );
        let builder = Self {
            session,
            wanted,
            worker: StoredValue::new_local(Channel::own()),
            work,
        };
        Effect::new(move || {
            if let Route::Design(query) = session.route.get()
                && !query.is_empty()
            {
                match Size::from_query(&query) {
                    Ok(size) => untrack(|| builder.build(size, true)),
                    Err(why) => session
                        .messages
                        .error(format!("This link’s design cannot be built. {why}")),
                }
            }
        });
        provide_context(builder);
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Goes back to the size of the current design.
    pub fn abandon(self) {
        self.work.cancel();
        self.wanted.maybe_update(|wanted| wanted.take().is_some());
    }

    /// Gives the trial this size. The twice-replicated entries stay where they are, if they can.
    pub fn ask(self, size: Size) {
        let is_real = self.session.trial_now().keep() == Keep::Entries;
        let resize = if is_real {
            None
        } else {
            self.session.site_now().design().resizing_to(&size)
        };
        match resize {
            Some(resize) => {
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
        let session = self.session;
        let settings = Settings::quick(1);
        let worker = self.worker.get_value();
        self.work.start(async move {
            let answer = worker.run(Build(size, settings)).await;
            self.wanted.set(None);
            match answer {
                Ok(Ok(design)) => {
                    let origin = settings.origin(&design).into();
                    match as_new_trial {
                        true => session.open_sample(Trial::sketch(UNTITLED, design, origin)),
                        false => {
                            let found = DesignChange::Found(design, origin);
                            session.commit_design("the change of size", session.site_index_now(), found);
                        }
                    }
                }
                Ok(Err(why)) => session.messages.error(why.to_string()),
                Err(error) => session.messages.worker_failed(&error),
            }
        });
    }
}
