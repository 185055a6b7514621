//! The set-up's choice of which entries go to which sites.

use super::file_button::file_button;
use super::form::Form;
use crate::app::field::overview::OverviewTables;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::NumberField;
use crate::app::ui::inputs::{NameSelect, Radio, fold};
use crate::app::workers::Latest;
use crate::formats::site_list::SiteList;
use crate::jobs::files::FileJob;
use crate::limits::Limit;
use crate::trial::{Coverage, Overview, TieRule};
use leptos::ev;
use std::mem::discriminant;
use std::sync::Arc;

#[component]
pub fn SitesButton(form: Form) -> impl IntoView {
    let messages = Session::get().messages;
    file_button(
        "Load sites…",
        FileJob::ReadSites,
        Latest::new(),
        move |list: SiteList| {
            let applied = list.apply(&mut form.draft.write());
            form.notice_fields();
            match applied {
                Ok(()) => messages.tell(list.describe()),
                Err(unknown) => messages.error(unknown.to_string()),
            }
        },
    )
}

/// It is absent while there is nothing to choose: at one site, or where the list has chosen.
#[component]
pub fn WhoGoesWhere(form: Form) -> impl IntoView {
    let from_list = !form.draft.read_untracked().list.sites().is_empty();
    let is_sparse = Memo::new(move |_| form.draft.read().plan.sharing.is_sparse());
    let several = Memo::new(move |_| form.draft.read().plan.sites.len() > 1);
    let has_choice = Memo::new(move |_| is_sparse.get() || (several.get() && !from_list));
    let tables = move || {
        let overview = Memo::new(move |_| {
            Some(Arc::new(Overview::of_plan(
                &form.draft.read(),
                &*form.outcome.get().ok()?,
            )))
        });
        let name = Signal::derive(move || form.draft.read().name.clone());
        view! { <OverviewTables overview=overview trial_name=name /> }.into_any()
    };
    view! {
        {move || has_choice.get().then(|| coverage(form))}
        {move || {
            is_sparse.get().then(|| fold("Families and site restrictions", false, move || families_and_ties(form)))
        }}
        {move || several.get().then(|| fold("See who goes where", false, tables))}
    }
    .into_any()
}

fn coverage(form: Form) -> AnyView {
    let coverage = Memo::new(move |_| form.draft.read().plan.sharing.coverage);
    let messages = Session::get().messages;
    let choose = move |coverage| {
        let doubling = form.draft.read_untracked().plan.doubling;
        form.draft.write().plan.set_coverage(coverage);
        if form.draft.read_untracked().plan.doubling != doubling {
            messages.tell("The sites now have different entries, so a share of each site’s entries is now replicated.");
        }
    };
    let option = move |label: &'static str, way: Coverage| {
        let chosen = Signal::derive(move || discriminant(&coverage.get()) == discriminant(&way));
        view! { <Radio group="coverage" label=label chosen=chosen on_choose=move |()| choose(way) /> }
    };
    let count = Signal::derive(move || {
        if let Coverage::Sites(count) = coverage.get() {
            count as usize
        } else {
            0
        }
    });
    view! {
        <fieldset>
            <legend>"Who goes where?"</legend>
            {option("Every entry to every site", Coverage::Everywhere)}
            <div class="row apart">
                {option("Sparse testing: each entry to some sites", Coverage::Sites(2))}
                <div hidden=move || count.get() == 0>
                    <NumberField
                        label="Sites for each entry"
                        min=1
                        max=Limit::Sites.most()
                        value=count
                        on_change=move |count: usize| choose(Coverage::Sites(count as u32))
                    />
                </div>
            </div>
            {option("Fill the fields, as the seed allows", Coverage::Fill)}
        </fieldset>
    }
    .into_any()
}

fn families_and_ties(form: Form) -> AnyView {
    let columns = form.draft.read_untracked().list.other_columns.clone();
    let has_columns = !columns.is_empty();
    let ties = move || {
        let item = |(rule, sentence): (TieRule, String)| {
            let forget = move |_| form.draft.write().plan.sharing.ties.retain(|tie| tie.rule != rule);
            let label = format!("Remove: {sentence}");
            view! {
                <li class="row apart">
                    <span>{sentence}</span>
                    <button aria-label=label on:click=forget>
                        "Remove"
                    </button>
                </li>
            }
        };
        form.draft.read().describe_ties().into_iter().map(item).collect_view()
    };
    view! {
        <div class="stack ties">
            <div class="field" hidden=!has_columns>
                <span aria-hidden="true">"Spread the families of"</span>
                <NameSelect
                    label="Spread the families of"
                    options=[vec!["no column".to_owned()], columns].concat()
                    value=form.read(|plan| plan.sharing.family.map_or(0, |column| column + 1))
                    on_change=move |index: usize| form.draft.write().plan.sharing.family = index.checked_sub(1)
                />
            </div>
            {new_tie(form)}
            <ul class="stack small-buttons">{ties}</ul>
        </div>
    }
    .into_any()
}

fn new_tie(form: Form) -> AnyView {
    let messages = Session::get().messages;
    let name = RwSignal::new(String::new());
    let way = RwSignal::new(0);
    let site = RwSignal::new(0);
    let sites = form.site_names();
    let chosen_site = Signal::derive(move || site.get().min(sites.read().len() - 1));
    let add = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let site = chosen_site.get_untracked();
        let rule = [TieRule::Everywhere, TieRule::At(site), TieRule::NotAt(site)][way.get_untracked()];
        let tied = form.draft.write().tie(name.get_untracked().trim(), rule);
        match tied {
            Ok(()) => name.set(String::new()),
            Err(unknown) => messages.tell(unknown.to_string()),
        }
    };
    view! {
        <form class="row" on:submit=add>
            <input
                type="text"
                aria-label="An entry or a family"
                placeholder="An entry or a family"
                prop:value=name
                on:input=move |event| name.set(event_target_value(&event))
            />
            <NameSelect
                label="Where it goes"
                options=["goes everywhere", "goes to", "is kept from"].map(str::to_owned).to_vec()
                value=way
                on_change=move |index| way.set(index)
            />
            <div hidden=move || way.get() == 0>
                <NameSelect
                    label="The site of the restriction"
                    options=sites
                    value=chosen_site
                    on_change=move |index| site.set(index)
                />
            </div>
            <button type="submit">"Add the restriction"</button>
        </form>
    }
    .into_any()
}
