//! The dialog in which one plot's values are corrected by hand.

use super::analyser::Analyser;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::Dialog;
use crate::app::ui::inputs::focus_on;
use crate::trial::{Change, PlotValue};
use leptos::ev;

#[derive(Clone, Copy)]
pub struct Corrector {
    analyser: Analyser,
    is_open: RwSignal<bool>,
    /// An index into the harvest.
    plot: RwSignal<usize>,
    /// The id of what takes the focus after a correction, since the button that began it may then go.
    next_focus: StoredValue<&'static str>,
}

impl Corrector {
    pub fn provide(analyser: Analyser) {
        provide_context(Self {
            analyser,
            is_open: RwSignal::default(),
            plot: RwSignal::default(),
            next_focus: StoredValue::default(),
        });
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// A button that opens the dialog for a `plot`. It is absent unless that plot is the open trial's.
    pub fn button(self, plot: usize, next_focus: &'static str) -> Option<AnyView> {
        let name = self.name_of(plot).filter(|_| self.analyser.is_own(plot))?;
        let open = move |_| {
            self.plot.set(plot);
            self.next_focus.set_value(next_focus);
            self.is_open.set(true);
        };
        let button = view! {
            <button type="button" aria-label=format!("Correct {name}") on:click=open>
                "Correct…"
            </button>
        };
        (!self.analyser.is_simulated.get()).then(|| button.into_any())
    }

    fn name_of(self, plot: usize) -> Option<String> {
        let harvest = self.analyser.harvest.get()?;
        (plot < harvest.plots.len()).then(|| harvest.name_of(plot))
    }

    pub fn dialog(self) -> AnyView {
        let title = move || format!("Correct {}", self.name_of(self.plot.get()).unwrap_or_default());
        // It shows the values as they were when it was opened.
        Effect::watch(
            move || self.analyser.trial.track(),
            move |_, _, _| self.is_open.set(false),
            false,
        );
        view! {
            <Dialog open=self.is_open title=Signal::derive(title)>
                {self.form()}
            </Dialog>
        }
        .into_any()
    }

    fn form(self) -> AnyView {
        let (session, plot) = (Session::get(), self.plot.get_untracked());
        let recorded = session.trial_now().values_of_plot(plot);
        let typed = RwSignal::new(Vec::from_iter(recorded.iter().map(|it| it.value.to_string())));
        let refusal = RwSignal::new(None::<String>);
        let field = |(index, PlotValue { title, value, .. }): (usize, &PlotValue)| {
            view! {
                <label class="field text">
                    <span>{title.clone()}</span>
                    <input
                        type="text"
                        prop:value=value.to_string()
                        on:input=move |event| typed.write()[index] = event_target_value(&event)
                    />
                </label>
            }
        };
        let fields = recorded.iter().enumerate().map(field).collect_view();
        let submit = move |event: ev::SubmitEvent| {
            event.prevent_default();
            let changed = recorded.iter().zip(typed.get_untracked());
            let changed = changed.filter(|(was, typed)| was.value.to_string() != *typed);
            let correction = |(was, typed): (&PlotValue, String)| Change::Correct {
                trait_name: was.trait_name.clone(),
                plot,
                typed,
            };
            let (before, change) = (session.trial_now(), Change::Several(changed.map(correction).collect()));
            match before.apply(&change) {
                Err(why) => refusal.set(Some(why.to_string())),
                Ok(applied) => {
                    let done = before.changes_of_values(&applied.into_trial());
                    let done = Vec::from_iter(done.iter().filter_map(|it| it.describe_replaced()));
                    self.is_open.set(false);
                    if session.commit("correcting a plot", change) && !done.is_empty() {
                        session.messages.tell(done.join(" "));
                        let id = self.next_focus.get_value();
                        // The dialog gives the focus back as it closes.
                        request_animation_frame(move || focus_on(id));
                    }
                }
            }
        };
        view! {
            <form class="stack" on:submit=submit on:input=move |_| refusal.set(None)>
                {fields}
                <p class="hint">
                    "Leave a value blank if it is lost. Your own file does not change, so correct that too."
                </p>
                <p class="callout error" role="alert" hidden=move || refusal.read().is_none()>
                    {refusal}
                </p>
                <footer class="actions">
                    <button type="button" on:click=move |_| self.is_open.set(false)>
                        "Cancel"
                    </button>
                    <button class="primary">"Correct"</button>
                </footer>
            </form>
        }
        .into_any()
    }
}
