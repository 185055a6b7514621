//! Putting a finished design on the ground: one from the Design screen, or a layout that came without positions.

use super::arranger::Arranger;
use super::begun::{begin_new, fresh_seed};
use super::choices::GroundCard;
use super::together::SitesTogether;
use crate::app::prelude::*;
use crate::app::session::Session;
use crate::app::ui::inputs::{RANDOMISATION_NUMBER, TWINS_APART, Tick};
use crate::app::ui::{Dialog, Icon, LARGEST_SEED, NumberField, SiteChooser, icons};
use crate::field::{Ground, Randomisation, area, describe_field};
use crate::trial::{Change, Draft, Shuffle};
use crate::words::counted;

/// The screen while the site on show has no field.
#[component]
pub fn Unplaced() -> impl IntoView {
    let session = Session::get();
    let ground = RwSignal::new(None);
    let how = RwSignal::new(Randomisation::usual(fresh_seed()));
    let every = RwSignal::new(true);
    let others = move || {
        session
            .trial()
            .sites()
            .iter()
            .filter(|site| site.field().is_none())
            .count()
            > 1
    };
    let place = move |how: Option<Randomisation>| {
        let Some(ground) = ground.get_untracked() else { return };
        let (site, others) = (session.site_index_now(), every.get_untracked());
        session.commit(
            "mapping the field",
            Change::Map {
                site,
                ground,
                others,
                how,
            },
        );
    };
    let summary = move || {
        let site = session.site();
        let design = site.design();
        format!(
            "The open design has {} in {}.",
            counted(design.plot_count(), "plot"),
            counted(design.blocks().len(), "block")
        )
    };
    let unready = move || ground.get().is_none().to_string();
    view! {
        <div class="unplaced stack">
            <h1>"Lay out the field"</h1>
            <SitesTogether />
            <FromList />
            <section class="panel stack" aria-label="Map the open design">
                <div class="row apart">
                    <h2>"Or map the open design"</h2>
                    <SiteChooser />
                </div>
                <p>{summary}" Choose how they lie."</p>
                <GroundChoice chosen=ground />
                <div class="row apart">
                    <NumberField
                        label=RANDOMISATION_NUMBER
                        max=LARGEST_SEED
                        value=Signal::derive(move || how.get().seed as usize)
                        on_change=move |seed: usize| how.write().seed = seed as u32
                    />
                    <Tick
                        label=TWINS_APART
                        value=Signal::derive(move || how.get().twins_apart)
                        on_change=move |apart| how.write().twins_apart = apart
                    />
                </div>
                <div hidden=move || !others()>
                    <Tick
                        label="Also map the other sites that have no field"
                        value=every
                        on_change=move |all| every.set(all)
                    />
                </div>
                <div class="actions">
                    <button aria-disabled=unready on:click=move |_| place(None)>
                        "Map without randomising"
                    </button>
                    <button class="primary" aria-disabled=unready on:click=move |_| place(Some(how.get_untracked()))>
                        "Randomise and map"
                    </button>
                </div>
                <p class="hint">
                    "Map without randomising only if the layout was randomised elsewhere: the plots keep their \
                     present order."
                </p>
            </section>
        </div>
    }
    .into_any()
}

#[component]
fn FromList() -> impl IntoView {
    let session = Session::get();
    view! {
        <section class="panel stack" aria-label="Start from your entries">
            <h2>"Start from your entries"</h2>
            <p>
                "Open a spreadsheet of lines, drop it here or paste it. One column of names is enough; \
                 replications, checks, seed stocks and sites are read too."
            </p>
            <div class="row">
                <button class="primary" on:click=move |_| session.importing.set(true)>
                    <Icon path=icons::OPEN />
                    "Open a list"
                </button>
                <button on:click=move |_| begin_new(session, Draft::sample(fresh_seed()))>"Use a sample list"</button>
            </div>
        </section>
    }
    .into_any()
}

/// The shapes for the blocks of the site on show: in any field, or in the one that the user types.
#[component]
fn GroundChoice(chosen: RwSignal<Option<Ground>>) -> impl IntoView {
    let session = Session::get();
    let sizes = Memo::new(move |_| session.site().design().block_sizes());
    let typed = RwSignal::new(None::<[u32; 2]>);
    let terrain = Memo::new(move |_| {
        let trial = session.trial();
        trial
            .terrain_of(session.site_index())
            .map(|(field, terrain)| (field, terrain.clone()))
    });
    let grounds = Memo::new(move |_| session.trial().grounds_for(session.site_index(), typed.get()));
    let known = move || typed.get().or(terrain.read().as_ref().map(|terrain| terrain.0));
    let terrain = move || terrain.get().map(|terrain| terrain.1).unwrap_or_default();
    Effect::new(move || chosen.set(grounds.read().first().copied()));
    let field = move || {
        known()
            .or(chosen.get().map(|ground| [ground.rows, ground.columns]))
            .unwrap_or([1; 2])
    };
    let side = move |label, index: usize| {
        let changed = move |lines: usize| {
            let mut field = untrack(field);
            field[index] = lines as u32;
            typed.set(Some(field));
        };
        let lines = Signal::derive(move || field()[index] as usize);
        view! { <NumberField label=label min=1 value=lines on_change=changed /> }
    };
    let card = move |ground: Ground| {
        let is_chosen = Signal::derive(move || chosen.get() == Some(ground));
        let choose = move |()| chosen.set(Some(ground));
        view! { <GroundCard ground=ground terrain=terrain() sizes=sizes.get() chosen=is_chosen on_choose=choose /> }
    };
    let too_small = move || {
        let [rows, columns] = known().filter(|_| grounds.read().is_empty())?;
        let plots = sizes.read().iter().sum::<usize>() as u32;
        let offer = |field: [u32; 2]| {
            let size = describe_field(field[0], field[1]);
            view! { <button on:click=move |_| typed.set(Some(field))>"Use "{size}</button> }
        };
        let why = format!(
            "A field of {} has no room for {}.",
            describe_field(rows, columns),
            counted(plots as usize, "plot")
        );
        let set_aside = area(rows, columns).map_or(0, |cells| cells - terrain().room(rows, columns));
        let cells = plots + set_aside as u32;
        let offers = [
            offer([cells.div_ceil(columns), columns]),
            offer([rows, cells.div_ceil(rows)]),
        ];
        Some(
            view! {
                <div class="callout error" role="alert">
                    <p>{why}</p>
                    <div class="row">{offers}</div>
                </div>
            }
            .into_any(),
        )
    };
    view! {
        <div class="field-sizes">
            {side("Rows", 0)}{side("Columns", 1)}
            <button hidden=move || typed.get().is_none() on:click=move |_| typed.set(None)>
                "Propose again"
            </button>
        </div>
        {too_small}
        <fieldset class="ground-cards">
            <legend class="unseen">"Shape of the blocks"</legend>
            {move || grounds.get().into_iter().map(card).collect_view()}
        </fieldset>
    }
    .into_any()
}

/// Gives a mapped site another shape.
#[component]
pub fn Reshape(open: RwSignal<bool>) -> impl IntoView {
    let arranger = Arranger::get();
    let session = Session::get();
    let ground = RwSignal::new(None);
    let apply = move |_| {
        let Some(ground) = ground.get_untracked() else { return };
        open.set(false);
        let site = session.site_index_now();
        let reshape = Change::Reshape(site, ground);
        // An arrangement is for its own ground, so it is made again, unless that would undo a swap.
        let field = session.site_now().field().copied().filter(|field| !field.edited);
        match field.and_then(|field| field.randomisation().zip(field.arranged)) {
            Some((how, arranged)) => {
                let (only, shuffle) = (Some(site), Shuffle::RoundPins(how.seed));
                let start = Change::Several(vec![reshape, Change::Randomise { only, shuffle }]);
                arranger.arrange("reshaping the field", start, vec![(site, arranged.rules)])
            }
            None => _ = session.commit("reshaping the field", reshape),
        }
    };
    view! {
        <Dialog open=open title="Change the field’s shape" wide=true>
            <p>"Every block keeps its entries, so the figures stay as they are."</p>
            <GroundChoice chosen=ground />
            <footer class="actions">
                <button on:click=move |_| open.set(false)>"Cancel"</button>
                <button class="primary" aria-disabled=move || ground.get().is_none().to_string() on:click=apply>
                    "Use this shape"
                </button>
            </footer>
        </Dialog>
    }
    .into_any()
}
