//! Setting plots aside: those that are selected on a map or by a column, and the outliers. Each can be brought back.

use super::analyser::Analyser;
use super::correcting::Corrector;
use crate::app::prelude::*;
use crate::app::ui::inputs::{NameSelect, Tick, focus_on, fold};
use crate::field::Cell;
use crate::harvest::{Analysis, Condition, OUTLIER, SiteAnalysis};
use crate::words::{counted, listed};
use leptos::ev;

/// The most outliers that are listed.
const LISTED: usize = 30;
/// More plots than this with one reason are listed together.
const LISTED_SINGLY: usize = 5;

/// The plots that the user has picked out, as indices into the harvest on show.
#[derive(Clone, Copy)]
pub struct PlotSelection {
    /// Rising.
    pub plots: RwSignal<Vec<usize>>,
    reason: RwSignal<String>,
}

impl PlotSelection {
    /// It is emptied whenever another analysis or another site is shown.
    pub fn following(analyser: Analyser) -> Self {
        let selection = Self {
            plots: RwSignal::default(),
            reason: RwSignal::default(),
        };
        Effect::new(move || {
            analyser.analysis.track();
            analyser.site.track();
            selection.plots.set(Vec::new());
        });
        selection
    }

    /// Adds `plots`, or takes them out if it has them all.
    pub fn toggle(self, plots: &[usize]) {
        self.plots.update(|selected| {
            if plots.iter().all(|plot| selected.binary_search(plot).is_ok()) {
                selected.retain(|plot| !plots.contains(plot));
            } else {
                selected.extend(plots);
                selected.sort_unstable();
                selected.dedup();
            }
        });
    }
}

/// What can be done with the selected plots.
pub fn selection_bar(analyser: Analyser, selection: PlotSelection) -> AnyView {
    let is_for_every_trait = RwSignal::new(false);
    let named = move || {
        analyser.with_shown(|analysis, _| {
            let plots = selection.plots.read();
            let known = plots.iter().filter(|&&plot| plot < analysis.harvest.plots.len());
            let names: Vec<String> = known.map(|&plot| analysis.harvest.name_of(plot)).collect();
            format!("{} selected: {}.", counted(names.len(), "plot"), listed(&names, 3))
        })
    };
    let has_some_aside = move || {
        let is_aside = |analysis: &Analysis, plot: usize| analysis.column().why_set_aside(plot).is_some();
        analyser.with_shown(|it, _| selection.plots.read().iter().any(|&plot| is_aside(it, plot))) == Some(true)
    };
    let act = move |reason: Option<&str>| {
        let traits = match is_for_every_trait.get_untracked() {
            true => analyser.traits.get_untracked(),
            false => vec![analyser.request.get_untracked().trait_name],
        };
        if analyser.set_aside_for(traits, &selection.plots.get_untracked(), reason) {
            selection.plots.set(Vec::new());
            selection.reason.set(String::new());
        }
    };
    let corrector = Corrector::get();
    let correct = move || match selection.plots.read()[..] {
        [plot] => corrector.button(plot, "outliers"),
        _ => None,
    };
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        act(Some(selection.reason.get_untracked().trim()));
    };
    view! {
        <form class="callout" id="selected-plots" hidden=move || selection.plots.read().is_empty() on:submit=submit>
            <p role="status">{named}</p>
            <div class="row">
                <input
                    type="text"
                    aria-label="Reason"
                    placeholder="Reason, such as flooded"
                    required
                    pattern=".*\\S.*"
                    prop:value=selection.reason
                    on:input=move |event| selection.reason.set(event_target_value(&event))
                />
                <div hidden=move || analyser.traits.read().len() == 1>
                    <Tick
                        label="For every trait"
                        value=is_for_every_trait
                        on_change=move |is_on| is_for_every_trait.set(is_on)
                    />
                </div>
                <button class="primary">"Exclude them"</button>
                {correct}
                <button type="button" hidden=move || !has_some_aside() on:click=move |_| act(None)>
                    "Include them again"
                </button>
                <button type="button" class="quiet" on:click=move |_| selection.plots.set(Vec::new())>
                    "Clear the selection"
                </button>
            </div>
        </form>
    }
    .into_any()
}

/// Selects the plots that have a value under a column, as `notes = flooded`.
pub fn by_column(analyser: Analyser, selection: PlotSelection) -> AnyView {
    let form = move || {
        let columns = Memo::new(move |_| {
            let columns = analyser.with_shown(|analysis, _| analysis.harvest.columns_to_pick_by());
            columns.unwrap_or_default()
        });
        let [column, value] = [(); 2].map(|()| RwSignal::new(String::new()));
        let index = |names: &[String], name: &str| names.iter().position(|own| own == name).unwrap_or(0);
        let column_index = Memo::new(move |_| index(&columns.read(), &column.read()));
        let values = Memo::new(move |_| {
            let column = columns.read().get(column_index.get()).cloned().unwrap_or_default();
            let of_site =
                |it: &Analysis, at: Option<&SiteAnalysis>| it.harvest.choices_under(&column, at.map(|at| at.site));
            analyser.with_shown(of_site).unwrap_or_default()
        });
        let value_index = Memo::new(move |_| index(&values.read(), &value.read()));
        let select = move |_| {
            untrack(|| {
                let condition = Condition {
                    column: columns.read().get(column_index.get())?.clone(),
                    value: values.read().get(value_index.get())?.clone(),
                };
                let reason = condition.to_string();
                let plots = analyser.with_shown(|analysis, at| {
                    let mut plots = analysis.harvest.plots_where(&[condition]).unwrap_or_default();
                    plots.retain(|&plot| at.is_none_or(|at| at.site == analysis.harvest.plots[plot].site));
                    plots
                })?;
                selection.plots.set(plots);
                selection.reason.set(reason);
                Some(())
            });
        };
        view! {
            <div class="row">
                <NameSelect
                    label="Column to select by"
                    options=columns
                    value=column_index
                    on_change=move |index: usize| column.set(columns.read_untracked()[index].clone())
                />
                "is"
                <NameSelect
                    label="Value to select by"
                    options=values
                    value=value_index
                    on_change=move |index: usize| value.set(values.read_untracked()[index].clone())
                />
                <button on:click=select>"Select those plots"</button>
            </div>
        }
        .into_any()
    };
    fold("Select plots by a column, such as notes", false, form)
}

/// A line of the list, with the button that sets its `plots` aside for a `reason`, or with none brings them back.
fn item(analyser: Analyser, name: &str, text: String, plots: Vec<usize>, reason: Option<&'static str>) -> AnyView {
    let verb = if reason.is_some() { "Exclude" } else { "Include again" };
    let correct = match plots[..] {
        [plot] => Corrector::get().button(plot, "outliers"),
        _ => None,
    };
    // By the second click of a double one, another plot has moved under the pointer.
    let act = move |event: ev::MouseEvent| {
        if event.detail() < 2 {
            analyser.set_aside(&plots, reason);
            // The button goes with its line.
            focus_on("outliers");
        }
    };
    view! {
        <li class="row apart">
            <span>{text}</span>
            <div class="row">
                {correct}<button aria-label=format!("{verb}: {name}") on:click=act>
                    {verb}
                </button>
            </div>
        </li>
    }
    .into_any()
}

/// The flagged plots, and then those that are set aside.
pub fn list(analyser: Analyser, analysis: &Analysis, at: Option<&SiteAnalysis>) -> AnyView {
    let (harvest, column) = (&analysis.harvest, analysis.column());
    let is_shown = |site: usize| at.is_none_or(|at| at.site == site);
    let single = |index: usize, state: String, reason| {
        let plot = &harvest.plots[index];
        let name = match at {
            None => format!("{}, plot {}", harvest.sites[plot.site], plot.label()),
            Some(_) => format!("Plot {}", plot.label()),
        };
        let place = plot.cell.filter(|_| plot.number.is_some());
        let place = place.map(|Cell(row, column)| format!(", row {row}, column {column}"));
        let value = &column.values[index];
        let text = format!("{name}{}. Its value is {value}, {state}.", place.unwrap_or_default());
        item(analyser, &name, text, vec![index], reason)
    };
    let sites = analysis.sites.iter().filter(|site| is_shown(site.site));
    let flagged: Vec<(usize, f64)> = sites.flat_map(SiteAnalysis::outliers).collect();
    let of_outlier = |&(plot, residual): &(usize, f64)| {
        let side = if residual > 0.0 { "high" } else { "low" };
        let state = format!("which is {:.1} standard errors too {side}", residual.abs());
        single(plot, state, Some(OUTLIER))
    };
    let mut items: Vec<AnyView> = flagged.iter().take(LISTED).map(of_outlier).collect();
    for (reason, mut plots) in column.set_aside_by_reason() {
        plots.retain(|&plot| is_shown(harvest.plots[plot].site));
        if plots.len() <= LISTED_SINGLY {
            let aside = |&plot: &usize| single(plot, format!("and is excluded: {reason}"), None);
            items.extend(plots.iter().map(aside));
        } else {
            let names: Vec<String> = plots.iter().map(|&plot| harvest.name_of(plot)).collect();
            let name = format!("{} ({reason})", counted(plots.len(), "plot"));
            let text = format!("{name} are excluded: {}.", listed(&names, 3));
            items.push(item(analyser, &name, text, plots, None));
        }
    }
    let hint = match flagged.len() {
        0 => "No plot in use is an outlier.".to_owned(),
        1..=LISTED => {
            "Look for a typo before you exclude a plot. A very good entry with one plot also shows as an outlier, and a typo in one \
                 plot of a replicated entry can make its other plot look wrong."
                .to_owned()
        }
        all => format!("There are {} more outliers.", all - LISTED),
    };
    view! {
        <ul class="stack small-buttons outliers">{items}</ul>
        <p class="hint">{hint}</p>
    }
    .into_any()
}
