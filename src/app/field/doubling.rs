//! The set-up's choice of who gets two plots, and of how checks are counted.

use super::inputs::{Radio, Select, TextField};
use super::setup::Form;
use crate::app::session::Session;
use crate::app::ui::NumberField;
use crate::trial::Doubling;
use crate::words::counted;
use leptos::prelude::*;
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
    let choose = move |doubling| form.draft.write().plan.doubling = doubling;
    let option = move |label: &str, way: Doubling| {
        let chosen = Signal::derive(move || discriminant(&doubling.get()) == discriminant(&way));
        view! { <Radio group="doubling" label=label.to_owned() chosen=chosen on_choose=move |()| choose(way) /> }
    };
    let drawn = Memo::new(move |_| {
        if let Doubling::Drawn(twice) = doubling.get() {
            Some(twice as usize)
        } else {
            None
        }
    });
    let is_drawn = Memo::new(move |_| drawn.get().is_some());
    let has_checks = Memo::new(move |_| counts.get().1 > 0);
    let usual = match doubling.get_untracked() {
        Doubling::Drawn(twice) => twice,
        _ => form.draft.read_untracked().usual_twice(),
    };
    let twice = move || {
        let value = Signal::derive(move || drawn.get().unwrap_or(0));
        view! {
            <NumberField
                label="Entries with two plots"
                symbol="u"
                value=value
                on_change=move |n: usize| choose(Doubling::Drawn(n as u32))
            />
        }
    };
    let checks = move || {
        view! {
            <Select
                label="A check’s plots, below, are"
                options=&["in each block", "at the whole site"]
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
            <legend>"Who gets two plots?"</legend>
            {option("Those ticked in the list", Doubling::Listed)}
            {option("A random draw, rotated over the sites", Doubling::Drawn(usual))}
            {has_stock.then(|| option("As many as the seed stocks allow", Doubling::Stock))}
        </fieldset>
        {move || is_drawn.get().then(twice)}
        {has_stock.then(|| view! { <Grams form=form /> })}
        {move || has_checks.get().then(checks)}
        <p class="hint when-filled" id="check-plots">
            {move || {
                form.with_site(|site| form.draft.read().describe_checks(site)).filter(|_| form.outcome.read().is_ok())
            }}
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
        <div class="grams">
            <TextField label="Grams of seed for one plot" value=value on_change=changed />
        </div>
        <p class="hint">
            "Only an entry with enough seed is given a second plot. Leave this blank to ignore the stocks."
        </p>
    }
}
