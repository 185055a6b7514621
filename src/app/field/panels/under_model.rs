//! The site on show under a field model: the model that is chosen, its live figures, and the panel that shows them.

use crate::app::field::arranger::Arranger;
use crate::app::field::begun::fresh_seed;
use crate::app::field::rules_editor::RulesEditor;
use crate::app::inspection::Inspection;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::fold;
use crate::app::workers::{self, Channel, Derived};
use crate::field::arrange::Rules;
use crate::field::{FieldModel, FieldVariances, GainRow, Layout, Preset, SpacingFigures};
use crate::jobs::{CompareWithPlain, EvaluateField};
use crate::limits::LimitError;
use std::sync::Arc;

/// What the map and the panels share.
#[derive(Clone, Copy)]
pub struct UnderModel {
    /// They start as those that the site was arranged by.
    pub rules: RwSignal<Rules>,
    pub model: Memo<FieldModel>,
    pub layout: Memo<Option<Arc<Layout>>>,
    pub variances: Derived<Result<FieldVariances, LimitError>>,
}

impl UnderModel {
    pub fn provide(session: Session) {
        let site = Inspection::get().site;
        let arranged_by = Memo::new(move |_| Some(site.read().field()?.arranged?.rules));
        let planned = session.trial_now().plan().as_ref().and_then(|plan| plan.arranging);
        let rules = RwSignal::new(arranged_by.get_untracked().or(planned).unwrap_or_default());
        Effect::new(move || {
            if let Some(own) = arranged_by.get() {
                rules.set(own);
            }
        });
        let model = Memo::new(move |_| rules.get().model);
        let layout = Memo::new(move |_| site.read().layout().map(Arc::new));
        let variances = workers::derive(Channel::own(), move || {
            Some(EvaluateField(Layout::clone(&*layout.get()?), model.get()))
        });
        provide_context(Self {
            rules,
            model,
            layout,
            variances,
        });
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Whether work under the model is quick enough to start unasked. Reactive.
    pub fn takes_a_moment(self) -> bool {
        self.layout
            .read()
            .as_ref()
            .is_some_and(|layout| layout.takes_a_moment())
    }
}

#[component]
pub fn ModelPanel() -> impl IntoView {
    let session = Session::get();
    let arranger = Arranger::get();
    let UnderModel {
        rules,
        model,
        layout,
        variances,
    } = UnderModel::get();
    let figures = move || match &*variances.value.get()? {
        Ok(FieldVariances {
            mean: Some(mean),
            worst: Some(worst),
            ..
        }) => Some(
            view! {
                <dl>
                    <div class="field">
                        <dt>"Average variance with the trend"</dt>
                        <dd id="field-variance">{format!("{mean:.4}")}</dd>
                    </div>
                    <div class="field">
                        <dt>"Worst variance with the trend"</dt>
                        <dd>{format!("{worst:.4}")}</dd>
                    </div>
                </dl>
            }
            .into_any(),
        ),
        Ok(_) => Some(view! { <p>"Some entries cannot be compared under this model."</p> }.into_any()),
        Err(limit) => Some(view! { <p>{limit.to_string()}</p> }.into_any()),
    };
    let is_too_large = move || matches!(variances.value.get().as_deref(), Some(Err(_)));
    let spacing = move || SpacingFigures::of(&*layout.get().filter(|_| !is_too_large())?).describe();
    let is_running = move || arranger.progress.get().is_some();
    let is_done = move || {
        session
            .site()
            .field()
            .and_then(|it| it.arranged)
            .is_some_and(|it| it.rules == rules.get())
    };
    let arrange = move |_| {
        if untrack(is_running) {
            return arranger.stop();
        }
        // The same rules and seed would only give the same layout again.
        let made = session
            .site_now()
            .field()
            .and_then(|field| field.randomisation())
            .filter(|_| !untrack(is_done));
        let seed = made.map_or_else(fresh_seed, |made| made.seed);
        arranger.start("arranging", session.site_index_now(), seed, rules.get_untracked());
    };
    let label = move || match (is_running(), is_done()) {
        (true, _) => "Stop, and keep the best so far",
        (false, true) => "Arrange again",
        (false, false) => "Arrange for the field",
    };
    view! {
        <section class="panel stack model-figures" aria-label="Under the field model">
            <h2>"Under the field model"</h2>
            <div class="stack" class:stale=variances.pending>
                {figures}
            </div>
            <p class="hint">
                "The figure beside the map allows only for the blocks. These also allow for the rows, the columns and \
                 the spatial trend, so compare them only with another layout of this field."
            </p>
            {fold("Against plain randomisation", false, gains)}
            <details>
                <summary>"Where the replicated entries lie"</summary>
                <p class="hint">{spacing}</p>
            </details>
            <details>
                <summary>
                    {move || format!("Model: {}", model.get().preset().map_or("Your own", Preset::title))}
                </summary>
                <div class="stack">
                    <RulesEditor rules=rules on_change=move |changed| rules.set(changed) />
                </div>
            </details>
            <progress
                aria-label="Arranging"
                hidden=move || !is_running()
                value=move || arranger.progress.get().filter(|&share| share > 0.0)
            />
            <button class:primary=move || !is_done() hidden=is_too_large on:click=arrange>
                {label}
            </button>
        </section>
    }
    .into_any()
}

/// The layout against plain randomisation.
fn gains() -> AnyView {
    let UnderModel { model, layout, .. } = UnderModel::get();
    let gains = workers::derive(Channel::own(), move || {
        Some(CompareWithPlain(Layout::clone(&*layout.get()?), model.get()))
    });
    let row = |row: &GainRow| {
        view! {
            <tr>
                <th scope="row">{row.judged_by.clone()}</th>
                <td class="number">{row.describe_change()}</td>
            </tr>
        }
    };
    let rows = move || gains.value.get().map(|rows| rows.iter().map(row).collect_view());
    let reliability = move || {
        let reliability = gains.value.get()?.iter().find_map(|row| row.reliability)?;
        Some(format!(
            "Random entries, of variance 1, have an expected reliability of {reliability:.2}. "
        ))
    };
    view! {
        <table class="gains" class:stale=gains.pending>
            <thead>
                <tr>
                    <th>"Judged by"</th>
                    <th class="number">"Variance"</th>
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
        <p class="hint">{reliability}"No bound is proved under a field model, so there is no efficiency."</p>
    }
    .into_any()
}
