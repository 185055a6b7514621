//! The ranking, which can be sorted by any column and searched.

use super::analyser::Analyser;
use super::trait_editor;
use crate::app::prelude::*;
use crate::app::ui::inputs::NameSelect;
use crate::harvest::{Analysis, Ranked, Ranking};
use crate::words::counted;

/// Rows are added to the page this many at a time.
const PAGE: usize = 100;

/// Which of an entry's numbers the rows are sorted by, or none for its name; and whether the lowest comes first.
type RankingOrder = (Option<usize>, bool);

/// The entries with `query` in their names. Those that lack the number come last either way.
fn sorted<'a>(ranking: &'a Ranking, query: &str, (column, is_rising): RankingOrder) -> Vec<&'a Ranked> {
    let query = query.trim().to_lowercase();
    let found = ranking
        .entries
        .iter()
        .filter(|entry| entry.entry.to_lowercase().contains(&query));
    let mut rows: Vec<(Option<f64>, &Ranked)> = found
        .map(|entry| (column.and_then(|at| *entry.numbers().get(at)?), entry))
        .collect();
    rows.sort_by(|a, b| {
        let order = match column {
            None => a.1.entry.cmp(&b.1.entry),
            Some(_) => a.0.unwrap_or(0.0).total_cmp(&b.0.unwrap_or(0.0)),
        };
        a.0.is_none()
            .cmp(&b.0.is_none())
            .then(if is_rising { order } else { order.reverse() })
    });
    rows.into_iter().map(|row| row.1).collect()
}

fn heading(order: RwSignal<RankingOrder>, column: Option<usize>, text: String) -> AnyView {
    let direction = move || {
        let (by, is_rising) = order.get();
        (by == column).then_some(if is_rising { "ascending" } else { "descending" })
    };
    // Ranks and names start from the lowest, and figures from the highest.
    let sort = move |_| {
        order.update(|order| {
            *order = (
                column,
                if order.0 == column {
                    !order.1
                } else {
                    column.unwrap_or(0) == 0
                },
            )
        })
    };
    view! {
        <th class:number=column.is_some() aria-sort=direction>
            <button class="quiet" on:click=sort>
                {text}
            </button>
        </th>
    }
    .into_any()
}

/// Limits the ranking to one year's lines, or to those with plots.
pub fn line_chooser(analyser: Analyser) -> AnyView {
    let choices = Memo::new(move |_| {
        analyser
            .analysis
            .get()
            .map(|it| it.choices_of_lines())
            .unwrap_or_default()
    });
    let chosen = move || {
        choices
            .read()
            .iter()
            .position(|it| *it == analyser.request.read().ranked)
            .unwrap_or(0)
    };
    let choose = move |index: usize| {
        let ranked = choices.read_untracked()[index].clone();
        analyser.ask(|request| request.ranked = ranked);
    };
    view! {
        <div hidden=move || choices.read().len() <= 1>
            <NameSelect
                label="Lines to rank"
                options=Signal::derive(move || choices.read().iter().map(ToString::to_string).collect::<Vec<_>>())
                value=Signal::derive(chosen)
                on_change=choose
            />
        </div>
    }
    .into_any()
}

pub fn panel(analyser: Analyser) -> AnyView {
    let order: RwSignal<RankingOrder> = RwSignal::new((Some(0), true));
    let query = RwSignal::new(String::new());
    let most = RwSignal::new(PAGE);
    let columns = Memo::new(move |_| {
        analyser
            .ranking
            .get()
            .map(|ranking| ranking.columns())
            .unwrap_or_default()
    });
    let flagged = move || analyser.ranking.get()?.describe_flagged();
    let notes = move || {
        let notes = analyser.with_shown(Analysis::notes).unwrap_or_default();
        let note = |text: String| view! { <p class="callout warning note">{text}</p> };
        notes.into_iter().map(note).collect_view()
    };
    let to_outliers = |_| {
        if let Some(list) = document().get_element_by_id("outliers") {
            list.scroll_into_view();
        }
    };
    let difference = move || analyser.with_shown(Analysis::describe_difference).flatten();
    let body = move || {
        let ranking = analyser.ranking.get()?;
        let entries = sorted(&ranking, &query.read(), order.get());
        let row = |entry: &&Ranked| {
            let figures = ranking.figures(entry);
            let cell =
                |(column, _): &(usize, String)| view! { <td class="number">{figures.get(*column).cloned()}</td> };
            view! {
                <tr class:check=entry.is_check>
                    <th scope="row">
                        {entry.entry.clone()}
                        <span class="muted">
                            {entry.is_check.then_some(" check")}{entry.is_untested().then_some(" no plot")}
                        </span> <span class="flag" role="img" aria-label="with an outlier" hidden=entry.flagged == 0 />
                    </th>
                    {columns.read().iter().map(cell).collect_view()}
                </tr>
            }
        };
        let rest = entries.len().saturating_sub(most.get());
        Some(view! {
            {entries.iter().take(most.get()).map(row).collect_view()}
            <tr hidden=rest == 0>
                <td colspan="4">
                    <button class="quiet" on:click=move |_| *most.write() += 4 * PAGE>
                        {format!("Show more ({} to go)", counted(rest, "row"))}
                    </button>
                </td>
            </tr>
        })
    };
    let unit = move || {
        let unit = analyser.with_shown(|analysis, _| analysis.column().measure.unit.clone())?;
        (!unit.is_empty()).then(|| format!("in {unit}"))
    };
    let meaning = move || analyser.ranking.get().map(|ranking| ranking.estimator.meaning());
    view! {
        <section class="panel stack ranking" aria-label="Ranking">
            <div class="row apart">
                <div class="row ranking-title">
                    <h2>"Ranking"</h2>
                    <span class="muted when-filled">{unit}</span>
                    {trait_editor::direction(analyser)}
                    {line_chooser(analyser)}
                </div>
                <input
                    type="search"
                    placeholder="Find an entry"
                    aria-label="Find an entry"
                    prop:value=query
                    on:input=move |event| query.set(event_target_value(&event))
                />
            </div>
            {notes}
            <div class="callout warning" id="flagged" hidden=move || flagged().is_none()>
                <div class="row apart small-buttons">
                    <p>{flagged}</p>
                    <button on:click=to_outliers>"Review the outliers"</button>
                </div>
            </div>
            <div class="scroll" tabindex="0" role="group" aria-label="The entries">
                <table>
                    <thead>
                        <tr>
                            {heading(order, None, "Entry".to_owned())}
                            {move || {
                                columns
                                    .get()
                                    .into_iter()
                                    .map(|(column, text)| heading(order, Some(column), text))
                                    .collect_view()
                            }}
                        </tr>
                    </thead>
                    <tbody>{body}</tbody>
                </table>
            </div>
            <p class="hint">{meaning}" "{difference}</p>
        </section>
    }
    .into_any()
}
