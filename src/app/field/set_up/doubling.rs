//! The set-up's choice of which entries are replicated, and of how checks are counted.

use super::form::Form;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::NumberField;
use crate::app::ui::inputs::{Radio, Select, TextField, Tick};
use crate::trial::{Doubling, Plan};
use crate::words::counted;
use std::collections::HashSet;
use std::mem::discriminant;

#[component]
pub fn WhoIsDoubled(form: Form) -> impl IntoView {
    let counts = Memo::new(move |_| {
        let list = form.draft.read().list.clone();
        let names = |check| {
            list.entries
                .iter()
                .filter(|row| row.check == check)
                .map(|row| &row.name)
                .collect::<HashSet<_>>()
                .len()
        };
        (names(false), names(true))
    });
    let has_stock = form.draft.read_untracked().list.has_stock();
    let doubling = form.read(|plan| plan.doubling);
    let choose = move |doubling| form.draft.write().plan.set_doubling(doubling);
    let option = move |label: &str, way: Doubling| {
        let chosen = Signal::derive(move || discriminant(&doubling.get()) == discriminant(&way));
        view! { <Radio group="doubling" label=label.to_owned() chosen=chosen on_choose=move |()| choose(way) /> }
    };
    let is_sparse = Memo::new(move |_| form.draft.read().plan.sharing.is_sparse());
    let way = Memo::new(move |_| discriminant(&doubling.get()));
    let has_checks = Memo::new(move |_| counts.get().1 > 0);
    let usual = Memo::new(move |_| match doubling.get() {
        Doubling::Drawn(twice) => twice,
        _ if is_sparse.get() => form.with_site(|site| site.need.replicated as u32).unwrap_or(0),
        _ => form.draft.read().usual_twice(),
    });
    let amount = Signal::derive(move || match doubling.get() {
        Doubling::Drawn(amount) | Doubling::Share(amount) => amount as usize,
        Doubling::Complete => form.draft.read().plan.replicates as usize,
        Doubling::Listed | Doubling::Stock => 0,
    });
    let how_many = move || {
        // The input is made afresh only when the kind of choice changes, so that it keeps the focus.
        way.with(|_| ());
        match doubling.get_untracked() {
            Doubling::Drawn(_) => view! {
                <NumberField
                    label="Entries with two plots"
                    symbol="u"
                    value=amount
                    on_change=move |count: usize| choose(Doubling::Drawn(count as u32))
                />
            }
            .into_any(),
            Doubling::Share(_) => view! {
                <NumberField
                    label="Percentage with two plots"
                    max=100
                    value=amount
                    on_change=move |percent: usize| choose(Doubling::Share(percent as u32))
                />
            }
            .into_any(),
            Doubling::Complete => view! {
                <NumberField
                    label="Replicates"
                    symbol="r"
                    min=2
                    max=Plan::MOST_REPLICATES as usize
                    value=amount
                    on_change=move |count: usize| form.draft.write().plan.replicates = count as u32
                />
            }
            .into_any(),
            Doubling::Listed | Doubling::Stock => ().into_any(),
        }
    };
    let spare_twins = move || form.draft.read().describe_more_twins(&*form.outcome.get().ok()?);
    let check_plots = move || {
        let draft = form.draft.read();
        let (resolved, site) = (form.outcome.get().ok()?, form.site_index());
        let anywhere = |site| draft.describe_checks(site, "each site");
        let are_alike = resolved
            .sites
            .windows(2)
            .all(|pair| anywhere(&pair[0]) == anywhere(&pair[1]));
        let name = if are_alike {
            "each site"
        } else {
            &draft.plan.sites[site].name
        };
        draft.describe_checks(resolved.sites.get(site)?, name)
    };
    let checks = move || {
        view! {
            <Select
                label="A check’s plots are counted"
                options=&["per block", "per site"]
                value=form.read(|plan| usize::from(!plan.checks_per_block))
                on_change=move |index: usize| form.draft.write().plan.checks_per_block = index == 0
            />
        }
    };
    view! {
        <div class="row apart">
            <h2>"Entries"</h2>
            <span class="muted">
                {move || counted(counts.get().0, "entry")}
                {move || has_checks.get().then(|| format!(" and {}", counted(counts.get().1, "check")))}
            </span>
        </div>
        <fieldset>
            <legend>"Which entries are replicated?"</legend>
            <div hidden=move || is_sparse.get()>{option("Those ticked in the list", Doubling::Listed)}</div>
            <Radio
                group="doubling"
                label="A random draw, rotated over the sites"
                chosen=Signal::derive(move || matches!(doubling.get(), Doubling::Drawn(_)))
                on_choose=move |()| choose(Doubling::Drawn(usual.get_untracked()))
            />
            {option("A share of each site’s entries", Doubling::USUAL_SHARE)}
            {has_stock.then(|| option("As many as the seed stocks allow", Doubling::Stock))}
            <div hidden=move || {
                is_sparse.get()
            }>{option("Every entry, in complete replicates", Doubling::Complete)}</div>
        </fieldset>
        {how_many}
        <p class="callout when-filled" id="more-replicated">
            {spare_twins}
        </p>
        <div hidden=move || doubling.get() == Doubling::Complete>
            <Tick
                label="Split the field in two halves, with a replicated entry once in each"
                value=form.read(|plan| plan.replicates > 1)
                on_change=move |is_split| form.draft.write().plan.replicates = 1 + u32::from(is_split)
            />
        </div>

        {has_stock.then(|| view! { <Grams form=form /> })}
        {move || has_checks.get().then(checks)}
        <p class="hint when-filled" id="check-plots">
            {check_plots}
        </p>
    }
    .into_any()
}

#[component]
fn Grams(form: Form) -> impl IntoView {
    let messages = Session::get().messages;
    let changed = move |text: String| {
        let grams = text
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|grams: &f64| *grams > 0.0 && grams.is_finite());
        if grams.is_some() || text.is_empty() {
            form.draft.write().plan.grams_per_plot = grams;
        } else {
            messages.tell(format!(
                "The seed for one plot is a number of grams above 0, not “{text}”."
            ));
        }
    };
    let value = form.read(|plan| plan.grams_per_plot.map(|grams| grams.to_string()).unwrap_or_default());
    view! {
        <div class="short-number">
            <TextField label="Grams of seed for one plot" value=value on_change=changed />
        </div>
        <p class="hint">
            "Only an entry with enough seed gets a second plot. A warning names any entry that is short even for one. Leave this blank to ignore the stocks."
        </p>
    }
}
